//! `group`, and the description of a group that other commands share.

use crate::Context;
use crate::flags::GroupArgs;
use crate::messages::tell;
use crate::output::print;
use crate::progress::Progress;
use clap::Args;
use orbitgen::{CycleIndex, Group, Result};
use orbitgen_io::results::{GroupResult, write_json};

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
        let progress = Progress::start(context);
        let index = self.cycle_index.then(|| group.cycle_index(&context.control)).transpose()?;
        drop(progress);
        if let Some(size) = group.alphabet() {
            tell(format_args!(
                "this is the group on pairs of a position and a value: use it with --alphabet {size}"
            ));
        }
        describe(group.on_points(), index.as_ref(), self.json)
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
    if as_json {
        return print(|out| write_json(&GroupResult::new(group, index), out));
    }
    let labels: Vec<String> = (0..group.degree()).map(|point| group.label(point)).collect();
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
