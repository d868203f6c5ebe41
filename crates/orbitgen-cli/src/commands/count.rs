//! `count`.

use crate::Context;
use crate::flags::{ConstraintArgs, SymmetryArgs, parser};
use crate::output::print;
use crate::progress::Progress;
use clap::Args;
use orbitgen::Result;
use orbitgen_io::{Form, Job, grammar};
use std::ops::ControlFlow;

#[derive(Args)]
pub(crate) struct Count {
    /// Print each sum that occurs, a tab, and its count, as soon as that is known
    #[arg(long)]
    by_sum: bool,
    /// Count by walking the tree, and not by a formula
    #[arg(long)]
    enumerate: bool,
    /// Count part I of N of the list, by walking it
    #[arg(long, value_name = "I/N", value_parser = parser(grammar::shard))]
    shard: Option<(u64, u64)>,
    /// The form of the list that --shard cuts. Any form may be far quicker
    #[arg(long, default_value = "greatest")]
    form: Form,
    #[command(flatten)]
    group: SymmetryArgs,
    #[command(flatten)]
    constraints: ConstraintArgs,
}

impl Count {
    pub fn run(self, context: &Context) -> Result<()> {
        let whole = self.constraints.job(self.group.read()?)?;
        let vectors =
            Job { shards: self.shard.into_iter().collect(), form: self.form, ..whole }.vectors()?;
        let (control, progress) = (&context.control, Progress::start(context));
        if self.by_sum {
            let mut printed = Ok(());
            vectors.for_each_sum(self.enumerate, control, |sum, count| {
                printed = progress.suspend(|| print(|out| writeln!(out, "{sum}\t{count}")));
                if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
            return printed;
        }
        let count = if self.enumerate {
            vectors.count_by_walking(control)?.into()
        } else {
            vectors.count(control)?
        };
        drop(progress);
        print(|out| writeln!(out, "{count}"))
    }
}
