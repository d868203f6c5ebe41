//! `group`, and the description of a group that other commands share.

use crate::Context;
use crate::flags::GroupArgs;
use crate::output::print;
use crate::progress::Progress;
use clap::Args;
use orbitgen::{CycleIndex, Group, Result};
use serde_json::{Value, json};

#[derive(Args)]
pub(crate) struct Describe {
    #[command(flatten)]
    group: GroupArgs,
    /// Print the cycle index, in p1, p2, … for cycles of length 1, 2, …
    #[arg(long)]
    cycle_index: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Describe {
    pub fn run(self, context: &Context) -> Result<()> {
        let group = self.group.read()?;
        let progress = Progress::start(&context.control);
        let index = self.cycle_index.then(|| group.cycle_index(&context.control)).transpose()?;
        drop(progress);
        describe(&group, index.as_ref(), self.json)
    }
}

/// In cycles. The trivial group has the one generator `()`.
pub(super) fn generators(group: &Group) -> Vec<String> {
    group
        .generators()
        .iter()
        .map(ToString::to_string)
        .chain(group.generators().is_empty().then(|| "()".into()))
        .collect()
}

/// The fields that every JSON result starts with.
pub(super) fn json_head(group: &Group) -> Value {
    json!({"format": 1, "degree": group.degree(), "order": group.order().to_string()})
}

fn from_one(points: impl IntoIterator<Item = usize>) -> Vec<usize> {
    points.into_iter().map(|point| point + 1).collect()
}

pub(super) fn json_generators(group: &Group) -> Value {
    group.generators().iter().map(|each| from_one(each.images())).collect()
}

/// `1-4,9`, as the constraints take it.
fn ranges(points: &[usize]) -> String {
    let range = |run: &[usize]| {
        if run.len() == 1 {
            (run[0] + 1).to_string()
        } else {
            format!("{}-{}", run[0] + 1, run[run.len() - 1] + 1)
        }
    };
    points.chunk_by(|point, next| point + 1 == *next).map(range).collect::<Vec<_>>().join(",")
}

pub(super) fn describe(group: &Group, index: Option<&CycleIndex>, as_json: bool) -> Result<()> {
    let labels: Vec<String> = (0..group.degree()).map(|point| group.label(point)).collect();
    if as_json {
        let mut object = json_head(group);
        object["generators"] = json_generators(group);
        object["orbits"] = group.orbits().into_iter().map(from_one).collect();
        object["chain"] = group
            .basic_orbits()
            .iter()
            .map(|orbit| json!({"point": orbit[0] + 1, "orbit_size": orbit.len()}))
            .collect();
        object["positions"] = labels.into();
        if let Some(index) = index {
            object["cycle_index"] = index
                .terms()
                .into_iter()
                .map(|(cycles, count)| json!({"cycles": cycles, "count": count.to_string()}))
                .collect();
        }
        return print(|out| writeln!(out, "{object}"));
    }
    print(|out| {
        if let Some(index) = index {
            return writeln!(out, "{index}");
        }
        writeln!(out, "degree: {}\norder: {}\ngenerators:", group.degree(), group.order())?;
        generators(group).iter().try_for_each(|generator| writeln!(out, "  {generator}"))?;
        writeln!(
            out,
            "orbits:{}",
            group
                .orbits()
                .iter()
                .map(|orbit| format!(" {{{}}}", ranges(orbit)))
                .collect::<String>()
        )?;
        writeln!(out, "chain:")?;
        for orbit in group.basic_orbits() {
            writeln!(
                out,
                "  point {} has {} images: {}",
                orbit[0] + 1,
                orbit.len(),
                ranges(&orbit)
            )?;
        }
        if (1..).zip(&labels).all(|(number, label): (usize, _)| number.to_string() == *label) {
            return writeln!(
                out,
                "positions: entry i of a vector stands for point i, counting from 1"
            );
        }
        writeln!(out, "positions:")?;
        (1..)
            .zip(&labels)
            .try_for_each(|(number, label): (usize, _)| writeln!(out, "  {number}: {label}"))
    })
}
