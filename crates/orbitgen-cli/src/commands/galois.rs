//! `galois`.

use crate::Context;
use crate::messages::tell;
use crate::output::print;
use crate::progress::Progress;
use clap::{Args, ValueEnum};
use orbitgen::notation::{Listed, Univariate};
use orbitgen::{Error, Result};
use orbitgen_galois::{Proof, galois_group, root_count};
use orbitgen_io::results::{GaloisResult, write_json};
use std::ffi::OsString;

/// Stands before an argument that starts with a minus, so that clap does not take it for flags.
const SHIELD: char = '\u{200b}';

/// The arguments of any command, with those of `galois` shielded that can only be polynomials, such as `-x^2+2`.
/// Clap's own setting for such values would swallow the flags that follow them.
pub(crate) fn shielded(arguments: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut arguments = Vec::from_iter(arguments);
    let is_word = |each: &OsString| each.to_string_lossy().starts_with(char::is_alphabetic);
    let command = arguments.iter().skip(1).position(is_word).map_or(0, |place| place + 1);
    if arguments.get(command).is_some_and(|name| name == "galois") {
        for argument in &mut arguments[command..] {
            let text =
                argument.to_str().filter(|text| text.starts_with('-') && !text.starts_with("--"));
            if let Some(text) = text.filter(|text| !["-", "-h", "-i", "-v"].contains(text)) {
                *argument = format!("{SHIELD}{text}").into();
            }
        }
    }
    arguments
}

#[derive(Clone, Copy, ValueEnum)]
enum Coefficients {
    /// The constant comes first, as in Sage and Magma
    Ascending,
    /// The constant comes last, as in PARI, SymPy and NumPy
    Descending,
}

#[derive(Args)]
pub(crate) struct Galois {
    /// Polynomials in one variable with rational coefficients, such as 'x^12 - 2'; or @FILE for a long one
    #[arg(value_name = "POLY", required_unless_present = "input")]
    polynomials: Vec<String>,
    /// Read a polynomial from each line of this file, or of standard input for -
    #[arg(long, short, value_name = "FILE", conflicts_with = "polynomials")]
    input: Option<String>,
    /// Each polynomial is a list of coefficients, in this order
    #[arg(long, value_name = "ORDER")]
    coefficients: Option<Coefficients>,
    /// Prove every step, however long that takes
    #[arg(long)]
    prove: bool,
    /// Print a JSON object for each, with the generators, the prime and the steps of the descent
    #[arg(long)]
    json: bool,
}

impl Galois {
    /// Each polynomial, with the words that say which it is.
    fn read(&self) -> Result<Vec<(String, Univariate)>> {
        let lists = self.coefficients.map(|order| match order {
            Coefficients::Ascending => Listed::Ascending,
            Coefficients::Descending => Listed::Descending,
        });
        if let Some(path) = &self.input {
            let lines = Univariate::read_file(path, lists)?;
            if lines.is_empty() {
                tell("the input has no polynomial");
            }
            return Ok(lines
                .into_iter()
                .map(|(line, each)| (format!("line {line}: "), each))
                .collect());
        }
        let read = |(number, text): (usize, &String)| {
            let text = text.trim_start_matches(SHIELD);
            let place = if self.polynomials.len() > 1 {
                format!("polynomial {number}: ")
            } else {
                String::new()
            };
            let polynomial = lists.map_or_else(
                || Univariate::parse(text),
                |order| Univariate::from_list(text, order),
            );
            polynomial.map_err(|error| placed(&place, error)).map(|polynomial| (place, polynomial))
        };
        (1..).zip(&self.polynomials).map(read).collect()
    }

    pub fn run(self, context: &Context) -> Result<()> {
        let (control, all) = (&context.control, self.read()?);
        let progress = Progress::start(context);
        // A bad line is refused before any time goes into the others.
        for (place, polynomial) in &all {
            root_count(polynomial, control).map_err(|error| placed(place, error))?;
        }
        for (place, polynomial) in &all {
            let proof = if self.prove { Proof::Always } else { Proof::IfCheap };
            let found =
                galois_group(polynomial, proof, control).map_err(|error| placed(place, error))?;
            let result = self.json.then(|| GaloisResult::new(&found, control)).transpose()?;
            progress.suspend(|| {
                if found.repeated_roots() > 0 {
                    tell(format_args!(
                        "{place}repeated factors were dropped, which leaves degree {}",
                        found.group().degree()
                    ));
                }
                let status = if found.is_proved() { "proved" } else { "probable" };
                print(|out| match &result {
                    Some(result) => write_json(result, out),
                    None => writeln!(out, "{}\t{}\t{status}", found.name(), found.group().order()),
                })
            })?;
        }
        Ok(())
    }
}

fn placed(place: &str, error: Error) -> Error {
    match error {
        Error::Input(message) => Error::Input(format!("{place}{message}")),
        Error::Limit(message) => Error::Limit(format!("{place}{message}")),
        other => other,
    }
}
