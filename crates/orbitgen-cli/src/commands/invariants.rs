//! `invariants`.

use super::group::json_head;
use crate::Context;
use crate::flags::GroupArgs;
use crate::output::{monomial, print};
use crate::progress::Progress;
use clap::Args;
use orbitgen::{BigUint, Group, InvariantRing, Result};
use serde_json::{Value, json};
use std::io::{self, Write};

#[derive(Args)]
pub(crate) struct Invariants {
    #[command(flatten)]
    group: GroupArgs,
    /// Print only the Hilbert series, which any group has, however many its secondaries
    #[arg(long, conflicts_with_all = ["fundamental", "expand"])]
    series: bool,
    /// Also print a minimal set of generators of the ring
    #[arg(long)]
    fundamental: bool,
    /// Write the orbit sums out, for SymPy, Sage, Singular or Magma
    #[arg(long)]
    expand: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// Orbit sums, by their canonical monomials and, if asked, written out.
struct Family {
    monomials: Vec<Vec<u32>>,
    expanded: Option<Vec<String>>,
}

impl Family {
    fn new(group: &Group, monomials: Vec<Vec<u32>>, expand: bool) -> Result<Self> {
        let expanded = expand.then(|| group.expanded_orbit_sums(&monomials)).transpose()?;
        Ok(Self {
            monomials,
            expanded: expanded.map(|sums| sums.iter().map(ToString::to_string).collect()),
        })
    }

    fn to_json(&self) -> Value {
        let member = |(index, monomial)| match &self.expanded {
            Some(expanded) => json!({"monomial": monomial, "polynomial": expanded[index]}),
            None => json!({"monomial": monomial}),
        };
        self.monomials.iter().enumerate().map(member).collect()
    }

    fn write(&self, title: &str, letter: char, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{title} ({}):", self.monomials.len())?;
        self.monomials.iter().enumerate().try_for_each(|(index, exponents)| match &self.expanded {
            Some(expanded) => writeln!(out, "  {letter}{} = {}", index + 1, expanded[index]),
            None => writeln!(out, "  {letter}{} = orbit_sum({})", index + 1, monomial(exponents)),
        })
    }
}

fn power(base: &str, exponent: usize) -> String {
    if exponent == 1 { base.into() } else { format!("{base}^{exponent}") }
}

fn series(numerator: &[BigUint], degree: usize) -> String {
    let term = |(exponent, count): (usize, &BigUint)| match (exponent, count.bits()) {
        (_, 0) => None,
        (0, _) => Some(count.to_string()),
        (_, 1) => Some(power("t", exponent)),
        _ => Some(format!("{count}*{}", power("t", exponent))),
    };
    let above: Vec<String> = numerator.iter().enumerate().filter_map(term).collect();
    let below: Vec<String> =
        (1..=degree).map(|exponent| format!("(1 - {})", power("t", exponent))).collect();
    format!(
        "({}) / ({})",
        above.join(" + "),
        if degree == 0 { "1".into() } else { below.join("*") }
    )
}

fn json_series(group: &Group, numerator: &[BigUint]) -> Value {
    let mut object = json_head(group);
    object["numerator"] = numerator.iter().map(ToString::to_string).collect();
    object["secondary_count"] = numerator.iter().sum::<BigUint>().to_string().into();
    object
}

fn write_secondaries(ring: &InvariantRing, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "Secondary invariants ({}):", ring.secondaries().count())?;
    ring.secondaries().enumerate().try_for_each(|(index, factors)| {
        let powers: Vec<String> = factors
            .chunk_by(|first, second| first == second)
            .map(|run| power(&format!("f{}", run[0] + 1), run.len()))
            .collect();
        writeln!(
            out,
            "  s{} = {}",
            index + 1,
            if powers.is_empty() { "1".into() } else { powers.join("*") }
        )
    })
}

impl Invariants {
    pub fn run(self, Context { control, .. }: &Context) -> Result<()> {
        let (group, progress) = (self.group.read()?, Progress::start(control));
        let degree = group.degree();
        if self.series {
            let numerator = group.hilbert_numerator(control)?;
            drop(progress);
            return print(|out| {
                if self.json {
                    writeln!(out, "{}", json_series(&group, &numerator))
                } else {
                    writeln!(out, "{}", series(&numerator, degree))
                }
            });
        }
        let ring = group.invariants(control)?;
        let squarefree = (1..=degree)
            .filter(|_| self.expand)
            .map(|size| (0..degree).map(|variable| u32::from(variable < size)).collect());
        let primary = Family::new(
            &Group::parse(&format!("symmetric:{degree}"))?,
            squarefree.collect(),
            self.expand,
        )?;
        let irreducible = Family::new(&group, ring.irreducible().to_vec(), self.expand)?;
        let fundamental = self
            .fundamental
            .then(|| Family::new(&group, ring.fundamental(control)?, self.expand))
            .transpose()?;
        drop(progress);
        if self.json {
            let mut object = json_series(&group, ring.numerator());
            primary
                .expanded
                .iter()
                .for_each(|expanded| object["primaries"] = expanded.clone().into());
            object["irreducible"] = irreducible.to_json();
            object["secondaries"] = ring.secondaries().collect();
            fundamental.iter().for_each(|family| object["fundamental"] = family.to_json());
            return print(|out| writeln!(out, "{object}"));
        }
        print(|out| {
            writeln!(out, "Hilbert series:\n  {}", series(ring.numerator(), degree))?;
            if self.expand {
                primary.write("Primary invariants", 'e', out)?;
            } else {
                writeln!(
                    out,
                    "Primary invariants ({degree}):\n  the elementary symmetric polynomials"
                )?;
            }
            irreducible.write("Irreducible secondary invariants", 'f', out)?;
            write_secondaries(&ring, out)?;
            fundamental
                .iter()
                .try_for_each(|family| family.write("Fundamental invariants", 'g', out))
        })
    }
}
