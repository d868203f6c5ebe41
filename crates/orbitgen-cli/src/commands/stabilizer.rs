//! `stabilizer`.

use crate::Context;
use crate::progress::Progress;
use clap::Args;
use orbitgen::{Polynomial, Result};

#[derive(Args)]
pub(crate) struct Stabilizer {
    /// A polynomial such as 'x1*x2 + x3*x4', or @FILE, or - for standard input
    #[arg(allow_hyphen_values = true)]
    polynomial: String,
    /// The number of variables [default: the last one named]
    #[arg(long, value_name = "N")]
    degree: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Stabilizer {
    pub fn run(self, context: &Context) -> Result<()> {
        let polynomial = Polynomial::parse(&self.polynomial)?;
        let progress = Progress::start(context);
        let group = polynomial.stabilizer(self.degree, &context.control)?;
        drop(progress);
        super::group::describe(&group, None, self.json)
    }
}
