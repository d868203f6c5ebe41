//! `optimize`.

use crate::Context;
use crate::flags::{ConstraintArgs, SymmetryArgs, parser};
use crate::messages::{listing_error, notify, tell};
use crate::output::print;
use crate::progress::Progress;
use clap::{ArgGroup, Args};
use orbitgen::notation::read_conditions;
use orbitgen::{Control, Error, Optimum, Result};
use orbitgen_io::{Form, Goal, Job, Optimizing, grammar};
use std::path::PathBuf;
use std::time::Duration;

/// After Ctrl-C, finding the greatest vectors may take this long.
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Args)]
#[command(group(ArgGroup::new("objective").required(true).args(["maximize", "minimize"])))]
pub(crate) struct Optimize {
    /// A polynomial that the group preserves, as in 'sum(x[:])' or '0.5*orbit_sum(x1*x2)'
    #[arg(long, value_name = "EXPR|@FILE", allow_hyphen_values = true)]
    maximize: Option<String>,
    /// The same, to be made least
    #[arg(long, value_name = "EXPR|@FILE", allow_hyphen_values = true)]
    minimize: Option<String>,
    /// Every optimal orbit, in decreasing lexicographic order
    #[arg(long, conflicts_with = "number")]
    all: bool,
    /// The K best orbits, the best first
    #[arg(short = 'n', long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    number: Option<u32>,
    /// Settle for the best that is found in about S seconds
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    time: Option<f64>,
    /// The seed of the local search
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Which vector stands for each orbit
    #[arg(long, default_value = "greatest")]
    form: Form,
    /// Search only part I of N of the list, counting from 0
    #[arg(long, value_name = "I/N", value_parser = parser(grammar::shard))]
    shard: Option<(u64, u64)>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write to a file, which appears whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Continue a run with -o that was stopped or killed
    #[arg(long, requires = "output")]
    resume: bool,
    #[command(flatten)]
    group: SymmetryArgs,
    #[command(flatten)]
    constraints: ConstraintArgs,
}

impl Optimize {
    pub fn run(self, context: &Context) -> Result<()> {
        let whole = self.constraints.job(self.group.read()?)?;
        let job = Job { shards: self.shard.into_iter().collect(), form: self.form, ..whole };
        let text = self.maximize.as_ref().or(self.minimize.as_ref()).map_or("", String::as_str);
        let optimizing = Optimizing {
            job: &job,
            vectors: &job.vectors()?,
            goal: Goal::Text(read_conditions(text)?.join("\n")),
            is_minimized: self.minimize.is_some(),
            all: self.all,
            count: self.number.map(|count| count as usize),
            seconds: self.time,
            seed: self.seed,
            json: self.json,
            resume: self.resume,
        };
        let mut search = optimizing.search(&context.control)?;
        let progress = Progress::start(context);
        #[cfg(unix)]
        crate::signals::cancel_first(&context.control);
        // Standard output is written once the progress line has gone.
        let outcome = match &self.output {
            Some(path) => optimizing
                .write(&mut search, Some(path), &context.control, &mut notify)
                .map_err(listing_error),
            None => search
                .run(&context.control, &mut |_| Ok(()))
                .and_then(|()| search.optimum(&context.control)),
        };
        drop(progress);
        let is_interrupted = matches!(outcome, Err(Error::Interrupted));
        let optimum = if is_interrupted {
            search.optimum_within(PATIENCE, &Control::new())?
        } else {
            outcome?
        };
        if self.output.is_none() || is_interrupted {
            print(|out| out.write_all(&optimizing.bytes(&optimum)))?;
        }
        if optimum.has_other_form {
            tell("the greatest vectors were too slow to find, so these are as with --form any");
        }
        if self.time.is_some() || !optimum.is_proved || optimum.vectors.is_empty() {
            tell(verdict(&optimum));
        }
        if is_interrupted { Err(Error::Interrupted) } else { Ok(()) }
    }
}

fn verdict(optimum: &Optimum) -> String {
    let bound = optimum.bound.as_ref().map(ToString::to_string).unwrap_or_default();
    match (optimum.is_proved, optimum.vectors.is_empty()) {
        (true, true) => "no vector satisfies the constraints: the set is empty".into(),
        (true, false) => "proved best".into(),
        (false, true) => "no vector was found so far, but the set is not proved empty".into(),
        (false, false) => format!(
            "not proved best: the search is unfinished, and no value can be better than {bound}"
        ),
    }
}
