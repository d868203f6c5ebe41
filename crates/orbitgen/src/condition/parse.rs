//! The language of conditions. The [parser of polynomials](crate::expression) reads each sum.
//!
//! ```text
//! condition = sum (comparison sum)+ ["mod" sum]
//! ```

use super::entries::Entries;
use super::{Condition, Test};
use crate::error::{Error, Result};
use crate::expression::sum::{Arithmetic, Rational, Sum};
use crate::expression::value::Value;
use crate::expression::{Parsed, Parser, wrong};
use crate::group::Group;
use crate::limits;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

/// Each with its plain spelling. Longer ones come before their beginnings.
const COMPARISONS: [(&str, &str); 10] = [
    ("==", "="),
    ("!=", "!="),
    ("<=", "<="),
    (">=", ">="),
    ("≠", "!="),
    ("≤", "<="),
    ("≥", ">="),
    ("=", "="),
    ("<", "<"),
    (">", ">"),
];

/// The conditions that one text states, on the vectors of this group.
pub(crate) fn parse(text: &str, group: &Group) -> Result<Vec<Condition>> {
    let degree = limits::CONDITION_DEGREE as u64;
    let mut parser = Parser::new(text, Arithmetic { budget: limits::CONDITION_WORK, degree });
    conditions(&mut parser, &mut Entries { group, has_fractions: false })
        .map_err(|fault| pointing(text, "a condition", fault))
}

/// For objectives.
pub(crate) fn arithmetic() -> Arithmetic {
    Arithmetic { budget: limits::POLYNOMIAL_TERMS, degree: limits::CONDITION_DEGREE as u64 }
}

/// The weights and bases of an objective that is written as a sum of squares.
pub(crate) fn parse_squares(text: &str, group: &Group) -> Option<Vec<(Rational, Sum)>> {
    Parser::new(text, arithmetic()).squares(&mut Entries { group, has_fractions: true })
}

/// A polynomial in the same language, whose coefficients may be decimals and fractions.
pub(crate) fn parse_objective(text: &str, group: &Group) -> Result<Sum> {
    let mut parser = Parser::new(text, arithmetic());
    let mut read = || match parser.sum(&mut Entries { group, has_fractions: true })? {
        _ if !parser.rest().is_empty() => {
            wrong(parser.at, "expected an operator, or the end of the objective")
        }
        Value::One(sum) => Ok(sum),
        Value::Slice(..) => wrong(0, "this is a slice, and not one number: put it in sum(…)"),
    };
    read().map_err(|fault| pointing(text, "the objective", fault))
}

/// The cause, and the text around its place with a mark under that.
pub(crate) fn pointing(text: &str, what: &str, (offset, error): (usize, Error)) -> Error {
    let column = text[..offset].chars().count() + 1;
    let skipped = column.saturating_sub(60);
    let visible = |each: char| if each.is_control() { ' ' } else { each };
    let line: String = text.chars().skip(skipped).take(90).map(visible).collect();
    let width = column - skipped;
    let message = format!("column {column} of {what}: {error}\n  {line}\n  {:>width$}", "^");
    if matches!(error, Error::Limit(_)) { Error::Limit(message) } else { Error::Input(message) }
}

fn conditions(parser: &mut Parser<'_>, entries: &mut Entries<'_>) -> Parsed<Vec<Condition>> {
    let (mut left, mut differences) = (parser.sum(entries)?, Vec::new());
    loop {
        let at = parser.offset();
        let Some((_, sign)) = COMPARISONS.iter().find(|(spelling, _)| parser.eat(&[spelling]))
        else {
            break;
        };
        let right = parser.sum(entries)?;
        differences.push((*sign, parser.difference(at, left, right.clone())?));
        left = right;
    }
    let (at, mut modulus) = (parser.offset(), None);
    if differences.is_empty() {
        return wrong(at, "expected a comparison: =, !=, <, <=, > or >=");
    }
    if parser.eat(&["mod"]) {
        modulus = parser
            .sum(entries)?
            .as_number()
            .filter(Signed::is_positive)
            .map(|own| own.to_integer());
        if !differences.iter().all(|(sign, _)| matches!(*sign, "=" | "!=")) {
            return wrong(at, "mod goes only with = and !=");
        }
        if modulus.is_none() {
            return wrong(at, "mod needs a positive number");
        }
    }
    if !parser.rest().is_empty() {
        return wrong(parser.at, "expected an operator, or the end of the condition");
    }
    let mut all = Vec::new();
    for (sign, value) in differences {
        all.extend(
            value
                .into_sums()
                .into_iter()
                .map(|sum| compared_with_zero(sum, sign, modulus.as_ref())),
        );
    }
    Ok(all)
}

/// The coefficients are whole.
fn compared_with_zero(sum: Sum, sign: &str, modulus: Option<&BigInt>) -> Condition {
    let (constant, terms) = sum.into_integers();
    let bound = -constant;
    let test = match (sign, modulus) {
        (_, Some(modulus)) => Test::Residue {
            modulus: modulus.clone(),
            residue: bound.mod_floor(modulus),
            is_equal: sign == "=",
        },
        ("=", _) => Test::Within(Some(bound.clone()), Some(bound)),
        ("!=", _) => Test::Differs(bound),
        ("<", _) => Test::Within(None, Some(bound - 1)),
        ("<=", _) => Test::Within(None, Some(bound)),
        (">", _) => Test::Within(Some(bound + 1), None),
        _ => Test::Within(Some(bound), None),
    };
    Condition::new(terms, test)
}
