//! The arguments that several commands share: the group, and the constraints.

use clap::Args;
use orbitgen::notation::{GroupOptions, parse_vector};
use orbitgen::{Constraints, Group, Result, Vectors};
use serde_json::{Value, json};

/// A range of points cannot usefully be longer than the largest degree, nor a list of values than this.
const MOST_LISTED: u32 = 1 << 20;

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
}

impl GroupArgs {
    pub fn read(&self) -> Result<Group> {
        self.reading.read(&self.group)
    }
}

impl ReadingArgs {
    pub fn read(&self, text: &str) -> Result<Group> {
        Group::parse_with(text, GroupOptions::new(self.degree, self.base)?)
    }
}

/// Points from 1, or all of them, and a list of numbers.
type OnPoints = (Option<Vec<u32>>, Vec<u32>);

#[derive(Args)]
#[command(next_help_heading = "Constraints")]
pub(crate) struct ConstraintArgs {
    /// The sum of the entries; a range includes both ends
    #[arg(long, value_name = "D|A..B", value_parser = range, allow_hyphen_values = true)]
    sum: Option<(u64, Option<u64>)>,
    /// Every entry is at most M
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    max_part: Option<u32>,
    /// Every entry is at least M
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    min_part: Option<u32>,
    /// How many 0s, 1s, 2s, …: 2,1,1, or on some points 1-4,9:3,2. Repeatable
    #[arg(long, value_name = "[POINTS:]COUNTS", value_parser = content)]
    content: Vec<OnPoints>,
    /// Only these values on these points, as in 9-12:2,3. Repeatable
    #[arg(long, value_name = "POINTS:VALUES", value_parser = allowed)]
    allow: Vec<(Vec<u32>, Vec<u32>)>,
    /// A lower bound for each entry, as in 0,1,0,1
    #[arg(long, value_name = "VECTOR", value_parser = vector)]
    lower: Option<Box<[u32]>>,
    /// An upper bound for each entry
    #[arg(long, value_name = "VECTOR", value_parser = vector)]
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
    pub fn vectors(&self, group: &Group) -> Result<Vectors> {
        let from_zero =
            |points: &[u32]| points.iter().map(|&point| point as usize - 1).collect::<Vec<_>>();
        let (least, greatest) = self.sum.unwrap_or_default();
        let mut asked = Constraints::new().sums(least..).min_part(self.min_part.unwrap_or(0));
        asked = greatest.into_iter().fold(asked, |asked, greatest| asked.sums(..=greatest));
        asked = self.max_part.into_iter().fold(asked, Constraints::max_part);
        asked = self.lower.as_deref().into_iter().fold(asked, Constraints::lower);
        asked = self.upper.as_deref().into_iter().fold(asked, Constraints::upper);
        asked = self
            .allow
            .iter()
            .fold(asked, |asked, (points, values)| asked.allow(&from_zero(points), values));
        for (points, counts) in &self.content {
            let counts: Vec<usize> = counts.iter().map(|&count| count as usize).collect();
            asked = match points {
                Some(points) => asked.content_on(&from_zero(points), &counts),
                None => asked.content(&counts),
            };
        }
        let switches: [(bool, fn(_) -> _); 3] = [
            (self.staircase, Constraints::staircase),
            (self.stabilize, Constraints::stabilize),
            (self.filter, Constraints::filter),
        ];
        group.vectors(
            &switches
                .into_iter()
                .filter(|(is_set, _)| *is_set)
                .fold(asked, |asked, (_, set)| set(asked)),
        )
    }

    /// The flags that were given, as the state of an unfinished run records them.
    pub fn to_json(&self) -> Value {
        let mut all = json!({
            "sum": self.sum, "max_part": self.max_part, "min_part": self.min_part, "content": self.content, "allow": self.allow,
            "lower": self.lower, "upper": self.upper, "staircase": self.staircase, "stabilize": self.stabilize, "filter": self.filter,
        });
        all.as_object_mut().into_iter().for_each(|flags| {
            flags.retain(|_, value| ![json!(null), json!(false), json!([])].contains(value))
        });
        all
    }
}

type Parsed<T> = std::result::Result<T, String>;

/// `D`, `A..B`, `A..` or `..B`.
pub(crate) fn range(text: &str) -> Parsed<(u64, Option<u64>)> {
    let number = |text: &str| {
        text.trim().parse::<u64>().map_err(|_| {
            format!("write a whole number from 0 to {}, or a range such as 2..5", u64::MAX)
        })
    };
    let Some((low, high)) = text.split_once("..") else {
        return number(text).map(|only| (only, Some(only)));
    };
    let end = |text: &str| Some(text).filter(|text| !text.is_empty()).map(number).transpose();
    Ok((end(low)?.unwrap_or(0), end(high.strip_prefix('=').unwrap_or(high))?))
}

pub(crate) fn vector(text: &str) -> Parsed<Box<[u32]>> {
    parse_vector(text).map(Vec::into_boxed_slice).map_err(|error| error.to_string())
}

/// `I/N`.
pub(crate) fn shard(text: &str) -> Parsed<(u64, u64)> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
    numbers.ok_or_else(|| "write I/N, such as 0/16 for the first of 16 shards".into())
}

/// `1-4,9`.
fn listed(text: &str) -> Parsed<Vec<u32>> {
    let mut all = Vec::new();
    for item in text.split(',') {
        let (low, high) = item.split_once("..").or(item.split_once('-')).unwrap_or((item, item));
        let ends = low
            .trim()
            .parse::<u32>()
            .ok()
            .zip(high.trim().parse::<u32>().ok())
            .filter(|(low, high)| low <= high);
        let (low, high) = ends.ok_or_else(|| {
            format!("\"{item}\" is not a whole number or an increasing range such as 1-4")
        })?;
        if (high - low).saturating_add(all.len() as u32) >= MOST_LISTED {
            return Err(format!("a list may have {MOST_LISTED} numbers, which is the limit"));
        }
        all.extend(low..=high);
    }
    Ok(all)
}

fn points(text: &str) -> Parsed<Vec<u32>> {
    Some(listed(text)?)
        .filter(|points| !points.contains(&0))
        .ok_or_else(|| "points count from 1 here".into())
}

fn content(text: &str) -> Parsed<OnPoints> {
    let (on, counts) = text.split_once(':').map_or((None, text), |(on, counts)| (Some(on), counts));
    Ok((on.map(points).transpose()?, vector(counts)?.into()))
}

fn allowed(text: &str) -> Parsed<(Vec<u32>, Vec<u32>)> {
    let (on, values) = text.split_once(':').ok_or("write POINTS:VALUES, such as 9-12:2,3")?;
    Ok((points(on)?, listed(values)?))
}
