//! `list`.

use crate::flags::{self, ConstraintArgs, GroupArgs};
use crate::output::{Format, Listing};
use crate::progress::{Goal, Progress};
use crate::{Context, tell};
use clap::{Args, ValueEnum};
use orbitgen::{Order, Result};
use serde_json::json;
use std::io::IsTerminal;
use std::path::PathBuf;

#[derive(Clone, Copy, ValueEnum)]
enum OrderName {
    /// Increasing sum, then decreasing lexicographic, as in Sage
    Graded,
    /// Decreasing lexicographic
    Lex,
    /// Whatever is fastest
    Any,
}

/// How `list` and `sample` write vectors.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs {
    /// How vectors are written [default: by the extension of -o, or else text]
    #[arg(long)]
    format: Option<Format>,
    /// Add each orbit's size
    #[arg(long)]
    pub orbit_size: bool,
    /// Write to a file, which appears whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl OutputArgs {
    pub fn format(&self) -> Format {
        self.format.unwrap_or_else(|| Format::of_path(self.output.as_deref()))
    }
}

#[derive(Args)]
pub(crate) struct List {
    /// The order of the vectors
    #[arg(long, default_value = "graded")]
    order: OrderName,
    /// Stop after K vectors
    #[arg(long, value_name = "K")]
    limit: Option<u64>,
    /// Start just after this vector of the list
    #[arg(long, value_name = "VECTOR", value_parser = flags::vector)]
    after: Option<Box<[u32]>>,
    /// List part I of N, counting from 0
    #[arg(long, value_name = "I/N", value_parser = flags::shard)]
    shard: Option<(u64, u64)>,
    /// Continue a run with -o that was stopped or killed
    #[arg(long, requires = "output")]
    resume: bool,
    #[command(flatten)]
    group: GroupArgs,
    #[command(flatten)]
    constraints: ConstraintArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl List {
    pub fn run(self, context: &Context) -> Result<()> {
        let mut vectors = self.constraints.vectors(&self.group.read()?)?;
        vectors = self
            .shard
            .into_iter()
            .try_fold(vectors, |all, (index, count)| all.shard(index, count))?;
        vectors = self.after.iter().try_fold(vectors, |all, vector| all.after(vector))?;
        if context.verbose {
            tell(format_args!("{}, {} threads", vectors.strategy()?, context.control.threads()));
        }
        let listing = Listing {
            vectors: &vectors,
            selection: json!({"flags": self.constraints.to_json(), "shard": self.shard, "after": self.after}),
            order: match self.order {
                OrderName::Graded => Order::Graded,
                OrderName::Lex => Order::Lex,
                OrderName::Any => Order::Any,
            },
            format: self.output.format(),
            orbit_size: self.output.orbit_size,
            limit: self.limit,
            path: self.output.output.as_deref(),
            resume: self.resume,
        };
        // Vectors that scroll past are their own progress, and a bar would garble them.
        let is_watched = listing.path.is_none() && std::io::stdout().is_terminal();
        let _progress = (!is_watched).then(|| {
            Progress::towards(
                &context.control,
                Some(Goal { vectors: vectors.clone(), limit: self.limit }),
            )
        });
        listing.write(&context.control).map(drop)
    }
}
