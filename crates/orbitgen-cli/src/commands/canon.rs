//! `canon`.

use crate::Context;
use crate::flags::GroupArgs;
use crate::progress::Progress;
use clap::Args;
use orbitgen::notation::{VectorReader, parse_vector};
use orbitgen::{Control, Error, Group, Representative, Result};
use orbitgen_io::{Destination, push_numbers};
use std::collections::HashSet;
use std::fs::File;
use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};

/// Entries that are read before any are canonicalised, unless the input pauses.
const CHUNK_ENTRIES: usize = 1 << 19;

#[derive(Args)]
pub(crate) struct Canon {
    #[command(flatten)]
    group: GroupArgs,
    /// Vectors such as 0,1,2 [default: the rows of --input, or of standard input]
    #[arg(value_name = "VECTOR", allow_negative_numbers = true)]
    vectors: Vec<String>,
    /// Read the vectors from this file: a table, or any format that list writes but raw
    #[arg(long, short, value_name = "FILE", conflicts_with = "vectors")]
    input: Option<PathBuf>,
    /// Write to a file, which appears whole or not at all
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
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
}

impl Canon {
    pub fn run(self, context: &Context) -> Result<()> {
        let path = self.input.as_deref().filter(|path| *path != Path::new("-"));
        if self.group.group == "-" && self.vectors.is_empty() && path.is_none() {
            let message = "the group and the vectors cannot both come from standard input: \
                           use @FILE or --input FILE";
            return Err(Error::Input(message.into()));
        }
        let (group, control, mut seen) = (self.group.read()?, &context.control, HashSet::new());
        if !self.vectors.is_empty() {
            let vectors =
                self.vectors.iter().map(|text| parse_vector(text)).collect::<Result<Vec<_>>>()?;
            let lines = self.lines(&group, &vectors, &mut seen, control)?;
            return Destination::fill(self.output.as_deref(), |destination| {
                destination.write(&lines)
            });
        }
        let source: Box<dyn Read> = match path {
            Some(path) => Box::new(File::open(path).map_err(|error| {
                Error::io(format_args!("cannot read {}", path.display()), error)
            })?),
            None => Box::new(std::io::stdin()),
        };
        let mut reader = VectorReader::new(source, group.degree())?;
        let _progress = (self.output.is_some() || !std::io::stdout().is_terminal())
            .then(|| Progress::start(control));
        Destination::fill(self.output.as_deref(), |destination| {
            let mut chunk = Vec::new();
            while let Some(vector) = reader.next() {
                chunk.push(vector?);
                if chunk.len() * (group.degree() + 8) >= CHUNK_ENTRIES
                    || path.is_none() && reader.would_wait()
                {
                    destination.write(&self.lines(
                        &group,
                        &std::mem::take(&mut chunk),
                        &mut seen,
                        control,
                    )?)?;
                }
            }
            destination.write(&self.lines(&group, &chunk, &mut seen, control)?)
        })
    }

    fn lines(
        &self,
        group: &Group,
        vectors: &[Vec<u32>],
        seen: &mut HashSet<Vec<u32>>,
        control: &Control,
    ) -> Result<Vec<u8>> {
        let end = if self.least { Representative::Least } else { Representative::Greatest };
        let mut text = Vec::new();
        for (vector, witness) in vectors.iter().zip(group.witnesses(vectors, end, control)?) {
            let form = witness.act(vector);
            if self.unique && !seen.insert(form.clone()) {
                continue;
            }
            if self.check {
                text.extend((form == *vector).to_string().bytes());
            } else {
                push_numbers(&form, b' ', &mut text);
            }
            if self.witness {
                text.extend(
                    format!(
                        "\t{}",
                        if form == *vector { "()".into() } else { witness.to_string() }
                    )
                    .bytes(),
                );
            }
            text.push(b'\n');
        }
        Ok(text)
    }
}
