//! `stats`.

use crate::Context;
use crate::flags::{ReadingArgs, parser};
use crate::output::print;
use crate::progress::Progress;
use clap::Args;
use orbitgen::paper::Stats;
use orbitgen::{Group, Result};
use orbitgen_io::grammar;
use orbitgen_io::pictures::write_plots;
use std::path::PathBuf;

#[derive(Args)]
pub(crate) struct Benchmark {
    /// The groups
    #[arg(value_name = "GROUP", required_unless_present = "transitive")]
    groups: Vec<String>,
    /// Also all transitive groups of these degrees
    #[arg(long, value_name = "A..B", value_parser = parser(grammar::range))]
    transitive: Option<(u64, Option<u64>)>,
    /// Write err.svg, ratio.svg and complexity.svg into this directory
    #[arg(long, value_name = "DIR")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingArgs,
}

/// A spreadsheet would run `@FILE` or `-` as a formula. An apostrophe in front keeps it text.
fn csv_field(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

fn six_digits(ratio: f64) -> String {
    let decimals = if ratio > 0.0 { (5.0 - ratio.log10().floor()) as usize } else { 0 };
    format!("{ratio:.decimals$}")
}

impl Benchmark {
    pub fn run(self, context: &Context) -> Result<()> {
        let mut groups =
            self.groups.iter().map(|text| self.reading.read(text)).collect::<Result<Vec<_>>>()?;
        let mut names = self.groups;
        for degree in self
            .transitive
            .into_iter()
            .flat_map(|(low, high)| low.max(1)..=high.unwrap_or(u64::MAX))
            .map(|degree| degree as usize)
        {
            Stats::check_degree(degree)?;
            for number in 1..=Group::transitive_count(degree)? {
                names.push(format!("{degree}T{number}"));
                groups.push(Group::transitive(degree, number)?);
            }
        }
        let progress = Progress::start(context);
        let rows = Stats::of_all(&groups, &context.control)?;
        drop(progress);
        self.plot.iter().try_for_each(|directory| write_plots(&rows, directory))?;
        print(|out| {
            writeln!(
                out,
                "group,order,index,canonicals,tests,total_orbits,total_explored,err,ratio,complexity"
            )?;
            names.iter().zip(&rows).try_for_each(|(name, row)| {
                let Stats { order, index, canonicals, tests, total_orbits, total_explored, .. } =
                    row;
                let ratios = [row.err(), row.ratio(), row.complexity()].map(six_digits);
                writeln!(
                    out,
                    "{},{order},{index},{canonicals},{tests},{total_orbits},{total_explored},{}",
                    csv_field(name),
                    ratios.join(",")
                )
            })
        })
    }
}
