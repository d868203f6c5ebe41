//! `group`, and the description of a group that other commands share.

use crate::Context;
use crate::flags::GroupArgs;
use crate::messages::tell;
use crate::output::print;
use crate::progress::Progress;
use clap::Args;
use orbitgen::{CycleIndex, Error, Group, Perm, Result};
use orbitgen_io::results::{CosetsResult, GroupResult, write_json};

#[derive(Args)]
pub(crate) struct Describe {
    #[command(flatten)]
    group: GroupArgs,
    /// Print the cycle index, in p1, p2, … for cycles of length 1, 2, …
    #[arg(long)]
    cycle_index: bool,
    /// Print the name of a transitive group in the catalog, such as 14T61, however its points are numbered
    #[arg(long)]
    identify: bool,
    /// Renumber the points so that GROUP becomes a subgroup of H, and show that conjugate
    #[arg(long, value_name = "H")]
    conjugate_into: Option<String>,
    /// Print an element of H from each right coset of GROUP
    #[arg(long, value_name = "H", conflicts_with_all = ["cycle_index", "identify", "conjugate_into"])]
    cosets_in: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Describe {
    pub fn run(self, context: &Context) -> Result<()> {
        if let Some(text) = &self.cosets_in {
            return self.cosets(text, context);
        }
        let (group, names) = match &self.conjugate_into {
            Some(text) => {
                let (group, overgroup) = with_overgroup(&self.group, text)?;
                conjugate_into(&group, &overgroup, context)
                    .map(|(conjugate, names)| (conjugate, Some(names)))?
            }
            None => (self.group.read()?, None),
        };
        let (control, progress) = (&context.control, Progress::start(context));
        let number = self.identify.then(|| group.identify(control)).transpose()?;
        let name = number.map(|number| format!("{}T{number}", group.degree()));
        let index = self.cycle_index.then(|| group.cycle_index(control)).transpose()?;
        drop(progress);
        if let Some(size) = group.alphabet() {
            tell(format_args!(
                "this is the group on pairs of a position and a value: use it with --alphabet {size}"
            ));
        }
        if self.json {
            let result =
                GroupResult::new(group.on_points(), index.as_ref()).with(name, names.as_ref());
            return print(|out| write_json(&result, out));
        }
        names.iter().for_each(|names| tell(format_args!("the points were renumbered by {names}")));
        if let Some(name) = &name {
            print(|out| writeln!(out, "{name}"))?;
        }
        if name.is_some() && index.is_none() {
            return Ok(());
        }
        describe(group.on_points(), index.as_ref(), false)
    }

    fn cosets(&self, overgroup: &str, context: &Context) -> Result<()> {
        let ((group, overgroup), progress) =
            (with_overgroup(&self.group, overgroup)?, Progress::start(context));
        let cosets = overgroup.cosets(&group, &context.control)?;
        drop(progress);
        print(|out| {
            if self.json {
                return write_json(&CosetsResult::new(&group, &cosets), out);
            }
            cosets.iter().try_for_each(|element| writeln!(out, "{element}"))
        })
    }
}

/// Generators need not name the last points, so the two groups get the larger of their degrees.
pub(super) fn with_overgroup(group: &GroupArgs, overgroup: &str) -> Result<(Group, Group)> {
    let (group, overgroup) = (group.read()?, group.reading.read(overgroup)?);
    let degree = group.degree().max(overgroup.degree());
    Ok((group.with_degree(degree)?, overgroup.with_degree(degree)?))
}

/// A conjugate of the group inside the overgroup, and the renaming that gives it.
pub(super) fn conjugate_into(
    group: &Group,
    overgroup: &Group,
    context: &Context,
) -> Result<(Group, Perm)> {
    let _progress = Progress::start(context);
    let Some(names) = group.conjugator_into(overgroup, &context.control)? else {
        return Err(Error::Input(
            "no conjugate of the group is a subgroup of the larger group".into(),
        ));
    };
    Ok((group.conjugated(&names)?, names))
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
