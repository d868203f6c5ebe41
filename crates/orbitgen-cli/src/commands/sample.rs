//! `sample`.

use super::list::OutputArgs;
use crate::Context;
use crate::flags::{ConstraintArgs, SymmetryArgs};
use crate::messages::tell;
use crate::progress::Progress;
use clap::Args;
use orbitgen::{Entries, Result, Sampling, Vectors};
use orbitgen_io::{Destination, Encoder, Form, Job};
use std::hash::{BuildHasher, RandomState};

#[derive(Args)]
pub(crate) struct Sample {
    /// The number of vectors
    #[arg(short = 'n', long, value_name = "K", default_value_t = 1)]
    number: usize,
    /// The same seed gives the same sample on every machine [default: a new one, told on standard error]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Draw each orbit in proportion to its size
    #[arg(long)]
    weighted: bool,
    /// Use a Markov chain, for sets that no exact method reaches. It does not promise uniformity
    #[arg(long)]
    approximate: bool,
    /// Which vector stands for each orbit
    #[arg(long, default_value = "greatest")]
    form: Form,
    #[command(flatten)]
    group: SymmetryArgs,
    #[command(flatten)]
    constraints: ConstraintArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Sample {
    pub fn run(self, context: &Context) -> Result<()> {
        let job = Job { form: self.form, ..self.constraints.job(self.group.read()?)? };
        let vectors = job.vectors()?;
        let encoder =
            Encoder::new(self.output.format(), &job.group, &vectors, self.output.orbit_size)?;
        encoder.check_rows(self.number)?;
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(()) >> 32);
        let progress = Progress::start(context);
        let draw = if self.approximate { Vectors::sample_approximately } else { Vectors::sample };
        let sample = draw(
            &vectors,
            self.number,
            seed,
            if self.weighted { Sampling::Weighted } else { Sampling::Uniform },
            &context.control,
        )?;
        let sizes = sample
            .iter()
            .filter(|_| self.output.orbit_size)
            .map(|vector| vectors.group().orbit_size(vector))
            .collect::<Result<Vec<_>>>()?;
        drop(progress);
        if self.seed.is_none() {
            tell(format_args!("--seed {seed} repeats this sample"));
        }
        let mut bytes = Vec::new();
        encoder.encode(Entries::Words(&sample.concat()), sample.len(), &sizes, &mut bytes);
        Destination::fill(self.output.output.as_deref(), |destination| {
            destination.write(&encoder.header(sample.len() as u64))?;
            destination.write(&bytes)
        })
    }
}
