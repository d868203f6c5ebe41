//! Polynomials as people type them: `1/2*x1^2*x2`, `(x[1] - x[2])**3`, `2 x_1 x_2²`, `x*y + z`.

use crate::error::Result;
use crate::expression::sum::{Arithmetic, Sum};
use crate::expression::value::Value;
use crate::expression::{DIGITS, Dialect, Parsed, Parser, wrong};
use crate::limits;
use crate::notation::text::{decode, excerpt, place, point, read_bytes};
use crate::polynomial::Polynomial;

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
/// The place of x in the alphabet.
const X: u16 = 23;

impl Polynomial {
    /// Reads a polynomial, or `@FILE`, or `-` for standard input.
    ///
    /// Variables are one name with indices, which count from 1 unless a 0 appears; or the letters
    /// x, y, z; or the letters from a on.
    pub fn parse(text: &str) -> Result<Self> {
        match text.strip_prefix('@').or((text == "-").then_some(text)) {
            Some(path) => Self::from_bytes(&read_bytes(path)?).map_err(|error| error.within(path)),
            None => Self::from_bytes(text.as_bytes()),
        }
    }

    /// Reads the contents of a file, in any common encoding.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (text, mut variables) = (decode(bytes)?, Variables::default());
        let polynomial = whole(&text, &mut variables).and_then(|sum| variables.renumbered(sum));
        polynomial.map_err(|(offset, error)| error.within(place(&text, 1, offset)))
    }
}

/// A text that is one polynomial, perhaps in an assignment such as `f := …;` or `poly f = …;`.
pub(super) fn whole(text: &str, dialect: &mut dyn Dialect) -> Parsed<Sum> {
    // The text itself pays for plain terms, so only real expansion runs into the limit.
    let budget = limits::POLYNOMIAL_WORK + 4 * text.len();
    let mut parser = Parser::new(text, Arithmetic { budget, degree: u64::MAX });
    if let Some((name, _)) = parser.rest().split_once('=')
        && name.chars().all(|each| each.is_alphanumeric() || " _:".contains(each))
    {
        parser.at += name.len() + 1;
    }
    let value = parser.sum(dialect)?;
    while parser.eat(&[";"]) {}
    match parser.rest() {
        "" => Ok(value.into_sums().pop().unwrap_or_default()),
        rest => wrong(parser.at, format!("expected + or - before \"{}\"", excerpt(rest))),
    }
}

#[derive(Default)]
struct Variables {
    /// The name that the indices belong to; empty for bare letters.
    name: Option<String>,
    /// The least and greatest index or letter so far.
    range: Option<(u16, u16)>,
}

impl Variables {
    fn renumbered(&self, Sum(terms): Sum) -> Parsed<Polynomial> {
        let Some((least, greatest)) = self.range else {
            return Ok(Polynomial { terms, variables: 0 });
        };
        let first = match (self.name.as_deref(), least) {
            (Some(""), X..) => X,
            (Some(""), 1..) => {
                return wrong(
                    0,
                    "it is not clear which point each letter stands for: write x1, x2, …, or x, y, z, or letters from a on",
                );
            }
            (Some(""), 0) if greatest >= X => {
                return wrong(0, "the letters mix a, b, … with x, y, z: write x1, x2, …");
            }
            _ => least.min(1),
        };
        let variables =
            limits::check_degree((greatest - first + 1).into()).map_err(|error| (0, error))?;
        let terms = terms.into_iter().map(|(mut term, coefficient)| {
            term.iter_mut().for_each(|(variable, _)| *variable -= first);
            (term, coefficient)
        });
        Ok(Polynomial { terms: terms.collect(), variables })
    }
}

fn bracketed_index(parser: &mut Parser<'_>) -> Parsed<u64> {
    let brackets =
        [("(", ")"), ("[", "]"), ("{", "}")].into_iter().find(|(open, _)| parser.eat(&[open]));
    parser.rest();
    let Some(index) = parser.digits(DIGITS) else {
        return wrong(parser.at, "expected the index of the variable");
    };
    brackets.map_or(Ok(()), |(_, close)| parser.expect(close)).map(|()| index)
}

impl Dialect for Variables {
    fn name(&mut self, parser: &mut Parser<'_>) -> Parsed<Value> {
        let (rest, at) = (parser.rest(), parser.at);
        let (mut name, after) =
            rest.split_at(rest.find(|each: char| !each.is_alphabetic()).unwrap_or(rest.len()));
        if name.is_empty() {
            return wrong(at, "expected a number, a variable such as x1, or a bracket");
        }
        parser.at += name.len() + usize::from(after.starts_with('_'));
        let is_call = after.strip_prefix('(').is_some_and(|inside| {
            inside.trim_start_matches(|each: char| each.is_ascii_digit()).starts_with(')')
        });
        // Up to three letters in a row are a product.
        let is_letter = name.as_bytes()[0].is_ascii_alphabetic()
            && (name.len() == 1 || name.len() <= 3 && !after.starts_with('('));
        let index = match parser.digits(DIGITS).or_else(|| parser.digits(SUBSCRIPTS)) {
            Some(index) => index,
            None if after.starts_with(['_', '[']) || is_call => bracketed_index(parser)?,
            None if is_letter => {
                let letter = name.as_bytes()[0].to_ascii_lowercase() - b'a';
                (parser.at, name) = (at + 1, "");
                letter.into()
            }
            None => {
                return wrong(
                    at,
                    format!("unknown name \"{}\": write the variables as x1, x2, …", excerpt(name)),
                );
            }
        };
        if self.name.get_or_insert_with(|| name.into()) != name {
            return wrong(at, "the variables have different names: write them all as x1, x2, …");
        }
        let index = point(at, index)?;
        let (least, greatest) = self.range.unwrap_or((index, index));
        self.range = Some((least.min(index), greatest.max(index)));
        Ok(Value::One(Sum::variable(index.into())))
    }

    fn is_juxtaposed(&self, rest: &str, _: bool) -> bool {
        rest.starts_with(|each: char| each.is_alphabetic() || each == '(')
    }

    fn has_fractions(&self) -> bool {
        true
    }
}
