//! `list`.

use crate::Context;
use crate::flags::{ConstraintArgs, SymmetryArgs, parser, vector};
use crate::messages::{listing_error, notify, tell};
use crate::progress::Progress;
use clap::Args;
use orbitgen::{Error, Result};
use orbitgen_io::{Form, Format, Job, Listing, Order, grammar};
use std::path::PathBuf;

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
        let extension = self.output.as_deref().and_then(|path| path.extension()?.to_str());
        let extension = extension.unwrap_or_default().to_lowercase();
        if self.format.is_none() && ["png", "pdf", "jpg", "jpeg", "gif"].contains(&&*extension) {
            tell(format_args!("a .{extension} file gets text; for a picture, use .svg"));
        }
        self.format.unwrap_or_else(|| Format::of_path(self.output.as_deref()))
    }
}

#[derive(Args)]
pub(crate) struct List {
    /// The order of the vectors [default: graded, or any with --form any]
    #[arg(long)]
    order: Option<Order>,
    /// Which vector stands for each orbit
    #[arg(long, default_value = "greatest")]
    form: Form,
    /// Stop after K vectors
    #[arg(long, value_name = "K")]
    limit: Option<u64>,
    /// Start just after this vector of the list
    #[arg(long, value_name = "VECTOR", value_parser = parser(vector))]
    after: Option<Box<[u32]>>,
    /// List part I of N, counting from 0
    #[arg(long, value_name = "I/N", value_parser = parser(grammar::shard))]
    shard: Option<(u64, u64)>,
    /// Continue a run with -o that was stopped or killed
    #[arg(long, requires = "output")]
    resume: bool,
    #[command(flatten)]
    group: SymmetryArgs,
    #[command(flatten)]
    constraints: ConstraintArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl List {
    /// The job, where it is written, and whether it resumes.
    pub(super) fn read(self) -> Result<(Job, OutputArgs, bool)> {
        let order = match (self.form, self.order) {
            (Form::Greatest, order) => order.unwrap_or_default(),
            (Form::Any, None | Some(Order::Any)) => Order::Any,
            (Form::Any, _) => {
                return Err(Error::Input(
                    "--form any lists in no fixed order: leave out --order".into(),
                ));
            }
        };
        let job = Job {
            form: self.form,
            order,
            shards: self.shard.into_iter().collect(),
            after: self.after.map(Vec::from),
            limit: self.limit,
            ..self.constraints.job(self.group.read()?)?
        };
        Ok((job, self.output, self.resume))
    }

    pub fn run(self, context: &Context) -> Result<()> {
        let (job, output, resume) = self.read()?;
        let (vectors, path) = (job.vectors()?, output.output.as_deref());
        let listing = Listing {
            job: &job,
            vectors: &vectors,
            format: output.format(),
            orbit_size: output.orbit_size,
            path,
            resume,
        };
        let _progress = Progress::beside_output(context, path.is_some());
        listing.write(&context.control, notify).map(drop).map_err(listing_error)
    }
}
