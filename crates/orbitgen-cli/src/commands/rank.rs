//! `rank` and `unrank`.

use super::canon::open;
use crate::Context;
use crate::flags::{ConstraintArgs, SymmetryArgs, vectors_for};
use crate::messages::remark;
use crate::output::print;
use crate::progress::Progress;
use clap::Args;
use orbitgen::notation::VectorReader;
use orbitgen::{Entries, Error, Result};
use orbitgen_io::{Destination, Encoder, Job, Order, grammar};
use std::io::Read;
use std::path::{Path, PathBuf};

/// The list, and where the questions about it come from.
#[derive(Args)]
struct Asked {
    #[command(flatten)]
    group: SymmetryArgs,
    /// The order of the list. Any counts as lex
    #[arg(long, default_value = "graded")]
    order: Order,
    /// Read them from this file [default: the arguments, or else standard input]
    #[arg(long, short, value_name = "FILE", conflicts_with = "given")]
    input: Option<PathBuf>,
    #[command(flatten)]
    constraints: ConstraintArgs,
}

impl Asked {
    /// The job, and the input unless there are arguments.
    fn read(self, has_arguments: bool) -> Result<(Job, Option<Box<dyn Read>>)> {
        let path = self.input.as_deref().filter(|path| *path != Path::new("-"));
        if self.group.plain.group == "-" && !has_arguments && path.is_none() {
            let message = "the group and the input cannot both come from standard input: use @FILE or --input FILE";
            return Err(Error::Input(message.into()));
        }
        let job = Job { order: self.order, ..self.constraints.job(self.group.read()?)? };
        Ok((job, (!has_arguments).then(|| open(path)).transpose()?))
    }
}

#[derive(Args)]
pub(crate) struct Rank {
    #[command(flatten)]
    asked: Asked,
    /// Vectors such as 0,1,2, in any form
    #[arg(value_name = "VECTOR", allow_negative_numbers = true, help_heading = None)]
    given: Vec<String>,
}

impl Rank {
    pub fn run(self, context: &Context) -> Result<()> {
        let (job, input) = self.asked.read(!self.given.is_empty())?;
        let (vectors, mut given) = (job.vectors()?, vectors_for(&self.given, &job.group)?);
        if let Some(input) = input {
            let mut reader = VectorReader::for_group(input, &job.group)?;
            given = reader.by_ref().collect::<Result<_>>()?;
            remark(&reader.remarks());
        }
        let progress = Progress::start(context);
        let ranks = vectors.ranks(job.order.into(), &given, &context.control)?;
        drop(progress);
        print(|out| {
            ranks.iter().try_for_each(|rank| match rank {
                Some(rank) => writeln!(out, "{rank}"),
                None => writeln!(out, "none"),
            })
        })
    }
}

#[derive(Args)]
pub(crate) struct Unrank {
    #[command(flatten)]
    asked: Asked,
    /// Places in the list, counting from 0
    #[arg(value_name = "RANK", allow_negative_numbers = true, help_heading = None)]
    given: Vec<String>,
    #[command(flatten)]
    output: super::list::OutputArgs,
}

impl Unrank {
    pub fn run(self, context: &Context) -> Result<()> {
        let ((job, input), mut text) =
            (self.asked.read(!self.given.is_empty())?, self.given.join(" "));
        if let Some(mut input) = input {
            input
                .read_to_string(&mut text)
                .map_err(|error| Error::io("cannot read the ranks", error))?;
        }
        let (vectors, ranks) = (job.vectors()?, grammar::ranks(&text)?);
        let encoder =
            Encoder::new(self.output.format(), &job.group, &vectors, self.output.orbit_size)?;
        encoder.check_rows(ranks.len())?;
        let progress = Progress::start(context);
        let found = vectors.at_ranks(job.order.into(), &ranks, &context.control)?;
        let sizes = found
            .iter()
            .filter(|_| self.output.orbit_size)
            .map(|own| vectors.group().orbit_size(own));
        let (sizes, mut bytes) =
            (sizes.collect::<Result<Vec<_>>>()?, encoder.header(found.len() as u64));
        drop(progress);
        encoder.encode(Entries::Words(&found.concat()), found.len(), &sizes, &mut bytes);
        Destination::fill(self.output.output.as_deref(), |destination| destination.write(&bytes))
    }
}
