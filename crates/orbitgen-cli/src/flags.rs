//! The arguments that several commands share: the group, and the constraints.

use crate::messages::{remark, worded};
use clap::Args;
use clap::builder::{StringValueParser, TypedValueParser};
use orbitgen::notation::{GroupOptions, parse_vector};
use orbitgen::{Group, Result};
use orbitgen_io::{Allowed, Constraints, Content, Job, grammar};

#[derive(Args)]
pub(crate) struct GroupArgs {
    /// Generators, @FILE, - for standard input, or a name such as cyclic:4 or 14T61
    #[arg(value_name = "GROUP")]
    pub group: String,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Args)]
pub(crate) struct ReadingArgs {
    /// The number of points [default: the largest named]
    #[arg(long, value_name = "N", help_heading = "Reading the group")]
    degree: Option<usize>,
    /// The number of the first point [default: 1, unless a 0 appears or the notation is SymPy's]
    #[arg(long, value_name = "0|1", help_heading = "Reading the group")]
    base: Option<usize>,
    /// Numbers in round brackets are rows of images, as in Python, and not cycles
    #[arg(long, help_heading = "Reading the group")]
    images: bool,
}

impl GroupArgs {
    pub fn read(&self) -> Result<Group> {
        self.reading.read(&self.group)
    }
}

impl ReadingArgs {
    pub fn read(&self, text: &str) -> Result<Group> {
        let options = GroupOptions::new(self.degree, self.base)?;
        let (group, remarks) =
            Group::parse_with_remarks(text, if self.images { options.images() } else { options })?;
        remark(&remarks);
        Ok(group)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Constraints")]
pub(crate) struct ConstraintArgs {
    /// The sum of the entries; a range includes both ends
    #[arg(long, value_name = "D|A..B", value_parser = parser(grammar::range), allow_hyphen_values = true)]
    sum: Option<(u64, Option<u64>)>,
    /// Every entry is at most M
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    max_part: Option<u32>,
    /// Every entry is at least M
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    min_part: Option<u32>,
    /// How many 0s, 1s, 2s, …: 2,1,1, or on some points 1-4,9:3,2. Repeatable
    #[arg(long, value_name = "[POINTS:]COUNTS", value_parser = parser(grammar::content))]
    content: Vec<Content>,
    /// Only these values on these points, as in 9-12:2,3. Repeatable
    #[arg(long, value_name = "POINTS:VALUES", value_parser = parser(grammar::allowed))]
    allow: Vec<Allowed>,
    /// A lower bound for each entry, as in 0,1,0,1
    #[arg(long, value_name = "VECTOR", value_parser = parser(vector))]
    lower: Option<Box<[u32]>>,
    /// An upper bound for each entry
    #[arg(long, value_name = "VECTOR", value_parser = parser(vector))]
    upper: Option<Box<[u32]>>,
    /// Entry i is at most n−i. Implies --filter
    #[arg(long)]
    staircase: bool,
    /// If the group does not preserve the constraints, use the subgroup that does
    #[arg(long, conflicts_with = "filter")]
    stabilize: bool,
    /// If the group does not preserve the constraints, keep its canonical vectors that satisfy them
    #[arg(long)]
    filter: bool,
}

impl ConstraintArgs {
    /// The whole list, in graded order.
    pub fn job(self, group: Group) -> Job {
        let (least_sum, greatest_sum) = self.sum.unwrap_or_default();
        let constraints = Constraints {
            least_sum,
            greatest_sum,
            min_part: self.min_part.unwrap_or(0),
            max_part: self.max_part,
            lower: self.lower.map(Vec::from),
            upper: self.upper.map(Vec::from),
            content: self.content,
            allow: self.allow,
            staircase: self.staircase,
            stabilize: self.stabilize,
            filter: self.filter,
        };
        Job::new(group, constraints)
    }
}

/// Reads a flag's value, with errors in the command's words.
pub(crate) fn parser<T: Clone + Send + Sync + 'static>(
    read: fn(&str) -> Result<T>,
) -> impl TypedValueParser<Value = T> {
    StringValueParser::new().try_map(move |text| read(&text).map_err(|error| worded(&error)))
}

/// Boxed, since clap takes a `Vec` for a flag that repeats.
pub(crate) fn vector(text: &str) -> Result<Box<[u32]>> {
    parse_vector(text).map(Vec::into_boxed_slice)
}
