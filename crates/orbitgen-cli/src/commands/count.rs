//! `count`.

use crate::Context;
use crate::flags::{ConstraintArgs, SymmetryArgs, parser};
use crate::messages::tell;
use crate::output::print;
use crate::progress::{Goal, Progress};
use clap::Args;
use orbitgen::Result;
use orbitgen_io::{Job, grammar};

#[derive(Args)]
pub(crate) struct Count {
    /// Print each sum that occurs, a tab, and its count
    #[arg(long)]
    by_sum: bool,
    /// Count by walking the tree, and not by Pólya's theorem
    #[arg(long)]
    enumerate: bool,
    /// Count part I of N of the list, by walking it
    #[arg(long, value_name = "I/N", value_parser = parser(grammar::shard))]
    shard: Option<(u64, u64)>,
    #[command(flatten)]
    group: SymmetryArgs,
    #[command(flatten)]
    constraints: ConstraintArgs,
}

impl Count {
    pub fn run(self, Context { control, verbose }: &Context) -> Result<()> {
        let whole = self.constraints.job(self.group.read()?)?;
        let vectors = Job { shards: self.shard.into_iter().collect(), ..whole }.vectors()?;
        if *verbose {
            tell(format_args!(
                "{}{}",
                if self.enumerate { "" } else { "Pólya's theorem where it applies, or else " },
                vectors.strategy()?
            ));
        }
        let progress = Progress::towards(
            control,
            self.enumerate.then(|| Goal { vectors: vectors.clone(), limit: None }),
        );
        let lines: Vec<String> = match (self.by_sum, self.enumerate) {
            (false, false) => vec![vectors.count(control)?.to_string()],
            (false, true) => vec![vectors.count_by_walking(control)?.to_string()],
            (true, false) => vectors
                .count_by_sum(control)?
                .into_iter()
                .map(|(sum, count)| format!("{sum}\t{count}"))
                .collect(),
            (true, true) => vectors
                .count_by_sum_by_walking(control)?
                .into_iter()
                .map(|(sum, count)| format!("{sum}\t{count}"))
                .collect(),
        };
        drop(progress);
        print(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))
    }
}
