//! `plan`.

use super::list::List;
use crate::Context;
use crate::output::print;
use clap::Args;
use orbitgen::Result;
use orbitgen_io::outlook::{amount, duration};
use orbitgen_io::results::{PlanResult, write_json};

#[derive(Args)]
pub(crate) struct Plan {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    list: List,
}

impl Plan {
    pub fn run(self, context: &Context) -> Result<()> {
        let (job, output, _) = self.list.read()?;
        let (vectors, order) = (
            job.vectors()?,
            if output.output.is_some() { job.order_in_a_file() } else { job.order },
        );
        let plan = job.plan(&vectors, order, &context.control)?;
        if self.json {
            return print(|out| write_json(&PlanResult::new(&plan), out));
        }
        let number = match &plan.forecast.vectors {
            Some(number) => amount(number, plan.forecast.is_exact),
            None if vectors.is_finite() => "not known".into(),
            None => "no bound".into(),
        };
        let time =
            plan.forecast.seconds.map(|seconds| format!("{} on one thread", duration(seconds)));
        print(|out| {
            writeln!(out, "method: {}", plan.description)?;
            if plan.methods.len() > 1 {
                writeln!(out, "also possible: {}", plan.methods[1..].join(", "))?;
            }
            for (method, reason) in &plan.declined {
                writeln!(out, "declined: {method}, since {reason}")?;
            }
            writeln!(out, "vectors: {number}")?;
            writeln!(out, "time: {}", time.as_deref().unwrap_or("not known"))
        })
    }
}
