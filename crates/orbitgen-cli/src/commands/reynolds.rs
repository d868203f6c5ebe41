//! `reynolds`.

use crate::Context;
use crate::flags::GroupArgs;
use crate::output::print;
use crate::progress::Progress;
use clap::Args;
use orbitgen::{Polynomial, Result};

#[derive(Args)]
pub(crate) struct Reynolds {
    #[command(flatten)]
    group: GroupArgs,
    /// A polynomial such as 'x1^2*x2 - 1/2*x3', or @FILE
    #[arg(allow_hyphen_values = true)]
    polynomial: String,
    /// Replace each term by its orbit sum, without dividing by the size of the orbit
    #[arg(long)]
    orbit_sum: bool,
}

impl Reynolds {
    pub fn run(self, context: &Context) -> Result<()> {
        let (group, polynomial) = (self.group.read()?, Polynomial::parse(&self.polynomial)?);
        let progress = Progress::start(context);
        let invariant = if self.orbit_sum {
            group.orbit_sums(&polynomial)?
        } else {
            group.reynolds(&polynomial)?
        };
        drop(progress);
        print(|out| writeln!(out, "{invariant}"))
    }
}
