//! `canon`.

use crate::Context;
use crate::flags::{SymmetryArgs, vectors_for};
use crate::messages::{remark, tell};
use crate::progress::Progress;
use clap::Args;
use orbitgen::notation::VectorReader;
use orbitgen::{Control, Error, Group, Perm, Representative, Result};
use orbitgen_io::{Destination, Form, FormWriter, Format, Forms};
use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// Entries that are read before any are canonicalised, unless the input pauses.
const CHUNK_ENTRIES: usize = 1 << 19;
/// If greatest forms take longer than this, any form is tried beside them.
const PATIENCE: Duration = Duration::from_secs(2);
/// It is worth a word if it is this many times as quick.
const WORTHWHILE_GAIN: f64 = 10.0;
const VECTORS_TRIED: usize = 8;

#[derive(Args)]
pub(crate) struct Canon {
    #[command(flatten)]
    group: SymmetryArgs,
    /// Vectors such as 0,1,2, bit strings, nested matrices or graph6 [default: the rows of --input, or of standard input]
    #[arg(value_name = "VECTOR", allow_negative_numbers = true)]
    vectors: Vec<String>,
    /// Read the vectors from this file: a table, or any format that list writes but raw
    #[arg(long, short, value_name = "FILE", conflicts_with = "vectors")]
    input: Option<PathBuf>,
    /// Write to a file, which appears whole or not at all
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How the forms are written [default: by the extension of -o, or else text]
    #[arg(long)]
    format: Option<Format>,
    /// Print true or false: whether each vector is canonical already
    #[arg(long)]
    check: bool,
    /// Add a tab and an element that takes the vector to its canonical form
    #[arg(long)]
    witness: bool,
    /// Print each class once, as first met
    #[arg(long)]
    unique: bool,
    /// Use the least vector of each orbit, and not the greatest
    #[arg(long)]
    least: bool,
    /// Which vector stands for each orbit
    #[arg(long, default_value = "greatest")]
    form: Form,
}

impl Canon {
    pub fn run(self, context: &Context) -> Result<()> {
        let path = self.input.as_deref().filter(|path| *path != Path::new("-"));
        if self.group.plain.group == "-" && self.vectors.is_empty() && path.is_none() {
            let message = "the group and the vectors cannot both come from standard input: \
                           use @FILE or --input FILE";
            return Err(Error::Input(message.into()));
        }
        if self.least && self.form == Form::Any {
            return Err(Error::Input("--least and --form any are two forms: choose one".into()));
        }
        let (group, control) = (self.group.read()?, &context.control);
        let format = self.format.unwrap_or_else(|| Format::of_path(self.output.as_deref()));
        let writer = Forms { format, check: self.check, witness: self.witness }.writer(&group)?;
        let mut work = Work {
            asked: &self,
            group: &group,
            control,
            writer,
            seen: HashSet::new(),
            has_compared: false,
        };
        if !self.vectors.is_empty() {
            let vectors = vectors_for(&self.vectors, &group)?;
            let bytes = [work.bytes(&vectors)?, work.writer.finish()?].concat();
            return Destination::fill(self.output.as_deref(), |destination| {
                destination.write(&bytes)
            });
        }
        let mut reader = VectorReader::for_group(open(path)?, &group)?;
        let progress = Progress::beside_output(context, self.output.is_some());
        Destination::fill(self.output.as_deref(), |destination| {
            let mut chunk = Vec::new();
            while let Some(vector) = reader.next() {
                chunk.push(vector?);
                if chunk.len() * (group.degree() + 8) >= CHUNK_ENTRIES
                    || path.is_none() && reader.would_wait()
                {
                    destination.write(&work.bytes(&std::mem::take(&mut chunk))?)?;
                }
            }
            destination.write(&work.bytes(&chunk)?)?;
            destination.write(&work.writer.finish()?)
        })?;
        drop(progress);
        remark(&reader.remarks());
        Ok(())
    }
}

pub(super) fn open(path: Option<&Path>) -> Result<Box<dyn Read>> {
    let Some(path) = path else { return Ok(Box::new(std::io::stdin())) };
    let unreadable = |error| Error::io(format_args!("cannot read {}", path.display()), error);
    Ok(Box::new(File::open(path).map_err(unreadable)?))
}

struct Work<'a> {
    asked: &'a Canon,
    group: &'a Group,
    control: &'a Control,
    writer: FormWriter,
    seen: HashSet<Vec<u32>>,
    has_compared: bool,
}

impl Work<'_> {
    /// Says so, once, if any form would be far quicker.
    fn extreme_witnesses(&mut self, vectors: &[Vec<u32>]) -> Result<Vec<Perm>> {
        let end = if self.asked.least { Representative::Least } else { Representative::Greatest };
        let (group, has_compared) = (self.group, &mut self.has_compared);
        let ((running, ended), trial) = (mpsc::channel::<()>(), Control::new().with_threads(1));
        let own = trial.clone().with_time_limit(2 * PATIENCE);
        let compare = move || {
            if *has_compared || ended.recv_timeout(PATIENCE) != Err(RecvTimeoutError::Timeout) {
                return;
            }
            *has_compared = true;
            let (some, started) = (&vectors[..vectors.len().min(VECTORS_TRIED)], Instant::now());
            let is_found = group.any_witnesses(some, &own).is_ok();
            let seconds =
                started.elapsed().as_secs_f64() * vectors.len() as f64 / some.len() as f64;
            if is_found && WORTHWHILE_GAIN * seconds < PATIENCE.as_secs_f64() {
                tell(
                    "this form is slow to find. --form any is far quicker here, and also gives one vector for each orbit",
                );
            }
        };
        std::thread::scope(|scope| {
            let _ = std::thread::Builder::new().spawn_scoped(scope, compare);
            let witnesses = group.witnesses(vectors, end, self.control);
            trial.cancel();
            drop(running);
            witnesses
        })
    }

    fn bytes(&mut self, vectors: &[Vec<u32>]) -> Result<Vec<u8>> {
        let witnesses = match self.asked.form {
            Form::Greatest => self.extreme_witnesses(vectors)?,
            Form::Any => self.group.any_witnesses(vectors, self.control)?,
        };
        let mut bytes = Vec::new();
        for (vector, witness) in vectors.iter().zip(witnesses) {
            let form = self.group.act(&witness, vector)?;
            if !self.asked.unique || self.seen.insert(form.clone()) {
                self.writer.push(vector, &form, &witness, &mut bytes)?;
            }
        }
        Ok(bytes)
    }
}
