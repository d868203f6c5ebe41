//! `invariants`.

use crate::Context;
use crate::flags::GroupArgs;
use crate::output::print;
use crate::progress::Progress;
use clap::{Args, ValueEnum};
use orbitgen::{BigUint, Group, InvariantRing, Language, Result};
use orbitgen_io::monomial;
use orbitgen_io::results::{GeneratorsResult, OrbitSums, RingResult, SeriesResult, write_json};
use std::io::{self, Write};

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    C,
    Fortran,
    Numpy,
}

impl From<Emit> for Language {
    fn from(emit: Emit) -> Self {
        match emit {
            Emit::C => Self::C,
            Emit::Fortran => Self::Fortran,
            Emit::Numpy => Self::NumPy,
        }
    }
}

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
    /// Print a minimal set of generators alone, which needs no secondaries
    #[arg(long, conflicts_with_all = ["fundamental", "series"])]
    generators: bool,
    /// With --generators, stop at this degree
    #[arg(long, value_name = "D", requires = "generators")]
    max_degree: Option<usize>,
    /// With --generators, print a function for their values and one for their gradients
    #[arg(long, value_name = "LANGUAGE", requires = "generators", conflicts_with_all = ["expand", "json"])]
    emit: Option<Emit>,
    /// Write the orbit sums out, for Sage, Singular or Magma; SymPy takes a long one term by term
    #[arg(long)]
    expand: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn write_sums(sums: &OrbitSums, title: &str, letter: char, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{title} ({}):", sums.iter().len())?;
    (1..).zip(sums.iter()).try_for_each(|(number, sum): (usize, _)| match sum {
        (_, Some(polynomial)) => writeln!(out, "  {letter}{number} = {polynomial}"),
        (exponents, None) => {
            writeln!(out, "  {letter}{number} = orbit_sum({})", monomial(exponents))
        }
    })
}

/// The elementary symmetric polynomials, written out.
fn primaries(degree: usize) -> Result<OrbitSums> {
    let squarefree = |size| (0..degree).map(|variable| u32::from(variable < size)).collect();
    let symmetric = Group::parse(&format!("symmetric:{degree}"))?;
    OrbitSums::new(&symmetric, (1..=degree).map(squarefree).collect(), true)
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
    pub fn run(self, context: &Context) -> Result<()> {
        let control = &context.control;
        let (group, progress) = (self.group.read()?, Progress::start(context));
        let degree = group.degree();
        if self.generators {
            let found = group.fundamental_invariants(self.max_degree, control)?;
            if let Some(language) = self.emit {
                let source = group.evaluator(found.monomials())?.source(language.into());
                drop(progress);
                return print(|out| out.write_all(source.as_bytes()));
            }
            let sums = OrbitSums::new(&group, found.monomials().to_vec(), self.expand)?;
            drop(progress);
            if self.json {
                return print(|out| {
                    write_json(&GeneratorsResult::new(&group, &sums, found.is_complete()), out)
                });
            }
            let title = match self.max_degree.filter(|_| !found.is_complete()) {
                Some(top) => format!("Fundamental invariants up to degree {top}"),
                None => "Fundamental invariants".into(),
            };
            return print(|out| write_sums(&sums, &title, 'g', out));
        }
        if self.series {
            let numerator = group.hilbert_numerator(control)?;
            drop(progress);
            return print(|out| {
                if self.json {
                    write_json(&SeriesResult::new(&group, &numerator), out)
                } else {
                    writeln!(out, "{}", series(&numerator, degree))
                }
            });
        }
        let ring = group.invariants(control)?;
        let primary = self.expand.then(|| primaries(degree)).transpose()?;
        let irreducible = OrbitSums::new(&group, ring.irreducible().to_vec(), self.expand)?;
        let fundamental = self
            .fundamental
            .then(|| OrbitSums::new(&group, ring.fundamental(control)?, self.expand))
            .transpose()?;
        drop(progress);
        if self.json {
            let result = RingResult::new(
                &group,
                &ring,
                primary.as_ref(),
                &irreducible,
                fundamental.as_ref(),
            );
            return print(|out| write_json(&result, out));
        }
        print(|out| {
            writeln!(out, "Hilbert series:\n  {}", series(ring.numerator(), degree))?;
            if let Some(primary) = &primary {
                write_sums(primary, "Primary invariants", 'e', out)?;
            } else {
                writeln!(
                    out,
                    "Primary invariants ({degree}):\n  the elementary symmetric polynomials"
                )?;
            }
            write_sums(&irreducible, "Irreducible secondary invariants", 'f', out)?;
            write_secondaries(&ring, out)?;
            fundamental
                .iter()
                .try_for_each(|family| write_sums(family, "Fundamental invariants", 'g', out))
        })
    }
}
