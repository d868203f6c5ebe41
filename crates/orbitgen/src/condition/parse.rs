//! The language of conditions.
//!
//! ```text
//! condition = sum (comparison sum)+ ["mod" sum]
//! sum       = product (("+" | "-") product)*
//! product   = signed ("*" signed)*                a number may stand before its factor, as in 2x1
//! signed    = ("+" | "-")* atom ["^" signed]
//! atom      = number | x7 | "x[" index ("," index)* "]" | "(" sum ")" | "sum(" sum ")"
//! ```

use super::coordinates::Coordinates;
use super::expression::{Index, Refusal, Sum, Value, Work};
use super::tokens::{Token, tokens};
use super::{Condition, Test};
use crate::error::{Error, Result};
use crate::limits;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};
use std::collections::BTreeMap;

/// A refusal has its column.
pub(super) type Parsed<T> = std::result::Result<T, (usize, Refusal)>;

pub(super) fn wrong<T>(column: usize, cause: impl Into<String>) -> Parsed<T> {
    Err((column, Refusal::Wrong(cause.into())))
}

const COMPARISONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];

/// The conditions that one text states, on vectors of this length.
pub(crate) fn parse(
    text: &str,
    length: usize,
    coordinates: Option<&Coordinates>,
) -> Result<Vec<Condition>> {
    let parsed = tokens(text).and_then(|tokens| {
        Parser { tokens, next: 0, depth: 0, work: Work::default(), length, coordinates }.condition()
    });
    parsed.map_err(|(column, refusal)| match refusal {
        Refusal::Wrong(cause) => Error::Input(pointing(text, column, &cause)),
        Refusal::PastLimit(cause) => Error::Limit(pointing(text, column, &cause)),
    })
}

/// The cause, and the text around the column with a mark under it.
fn pointing(text: &str, column: usize, cause: &str) -> String {
    let skipped = column.saturating_sub(60);
    let visible = |each: char| if each.is_control() { ' ' } else { each };
    let line: String = text.chars().skip(skipped).take(90).map(visible).collect();
    let width = column - skipped;
    format!("column {column} of a condition: {cause}\n  {line}\n  {:>width$}", "^")
}

struct Parser<'a> {
    tokens: Vec<(Token, usize)>,
    next: usize,
    depth: usize,
    work: Work,
    length: usize,
    coordinates: Option<&'a Coordinates>,
}

impl Parser<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.next].0
    }

    fn column(&self) -> usize {
        self.tokens[self.next].1
    }

    /// Takes the next token if it is one of `signs`.
    fn take(&mut self, signs: &[&str]) -> Option<&'static str> {
        let &Token::Sign(sign) = self.peek() else { return None };
        signs.contains(&sign).then(|| self.next += 1).map(|()| sign)
    }

    fn expect(&mut self, sign: &str) -> Parsed<()> {
        match self.take(&[sign]) {
            Some(_) => Ok(()),
            None => wrong(self.column(), format!("expected \"{sign}\"")),
        }
    }

    fn condition(mut self) -> Parsed<Vec<Condition>> {
        let (mut left, mut differences) = (self.sum()?, Vec::new());
        while let (column, Some(sign)) = (self.column(), self.take(&COMPARISONS)) {
            let right = self.sum()?;
            let difference = left.zip(&right, |left, right| left.plus(-1, right, &mut self.work));
            differences.push((sign, difference.map_err(|cause| (column, cause))?));
            left = right;
        }
        if differences.is_empty() {
            return wrong(self.column(), "expected a comparison: =, !=, <, <=, > or >=");
        }
        let modulus = self.modulus(differences.iter().all(|each| matches!(each.0, "=" | "!=")))?;
        if *self.peek() != Token::End {
            return wrong(self.column(), "expected an operator, or the end of the condition");
        }
        let each_entry = |(sign, value): (&'static str, Value)| {
            value.into_sums().into_iter().map(move |sum| (sign, sum))
        };
        let all = differences.into_iter().flat_map(each_entry);
        Ok(all.map(|(sign, sum)| compared_with_zero(sum, sign, modulus.as_ref())).collect())
    }

    fn modulus(&mut self, is_allowed: bool) -> Parsed<Option<BigInt>> {
        let column = self.column();
        if self.take(&["mod"]).is_none() {
            return Ok(None);
        }
        match self.sum()?.as_number().filter(Signed::is_positive) {
            _ if !is_allowed => wrong(column, "mod goes only with = and !="),
            None => wrong(column, "mod needs a positive number"),
            modulus => Ok(modulus),
        }
    }

    fn sum(&mut self) -> Parsed<Value> {
        let mut total = self.product()?;
        while let (column, Some(sign)) = (self.column(), self.take(&["+", "-"])) {
            let (term, sign) = (self.product()?, if sign == "-" { -1 } else { 1 });
            let sum = total.zip(&term, |total, term| total.plus(sign, term, &mut self.work));
            total = sum.map_err(|cause| (column, cause))?;
        }
        Ok(total)
    }

    fn product(&mut self) -> Parsed<Value> {
        let mut total = self.signed()?;
        loop {
            let column = self.column();
            let is_juxtaposed = matches!(self.tokens[self.next - 1].0, Token::Number(_))
                && matches!(self.peek(), Token::Entry(_) | Token::Sign("x" | "(" | "sum"));
            if !is_juxtaposed && self.take(&["*"]).is_none() {
                return Ok(total);
            }
            let factor = self.signed()?;
            let product = total.zip(&factor, |total, factor| total.times(factor, &mut self.work));
            total = product.map_err(|cause| (column, cause))?;
        }
    }

    fn signed(&mut self) -> Parsed<Value> {
        let column = self.column();
        self.depth += 1;
        if self.depth > limits::NESTING {
            let cause = format!("it nests deeper than {}, which is the limit", limits::NESTING);
            return Err((column, Refusal::PastLimit(cause)));
        }
        let value = match self.take(&["+", "-"]) {
            Some("-") => self.signed()?.map(|sum| Sum::default().plus(-1, &sum, &mut self.work)),
            Some(_) => Ok(self.signed()?),
            None => Ok(self.power()?),
        };
        self.depth -= 1;
        value.map_err(|cause| (column, cause))
    }

    fn power(&mut self) -> Parsed<Value> {
        let base = self.atom()?;
        if self.take(&["^"]).is_none() {
            return Ok(base);
        }
        let column = self.column();
        let Some(exponent) = self.signed()?.as_number().and_then(|number| number.to_u32()) else {
            return wrong(column, format!("an exponent must be a number from 0 to {}", u32::MAX));
        };
        base.map(|sum| sum.power(exponent, &mut self.work)).map_err(|cause| (column, cause))
    }

    fn atom(&mut self) -> Parsed<Value> {
        let (token, column) = self.tokens[self.next].clone();
        self.next += usize::from(token != Token::End);
        match token {
            Token::Number(number) => Ok(Value::One(Sum::number(number))),
            Token::Entry(digits) => self.entry(digits.parse().ok(), &format!("x{digits}"), column),
            Token::Sign("x") => self.indexed(column),
            Token::Sign("(") => self.sum().and_then(|value| self.expect(")").map(|()| value)),
            Token::Sign("sum") => {
                self.expect("(")?;
                let terms = self.sum()?.into_sums();
                let add = |total: Sum, term| total.plus(1, term, &mut self.work);
                let total = terms.iter().try_fold(Sum::default(), add);
                self.expect(")").and(total.map(Value::One).map_err(|cause| (column, cause)))
            }
            _ => wrong(column, "expected a number, an entry such as x1, or a bracket"),
        }
    }

    fn entry(&self, number: Option<usize>, name: &str, column: usize) -> Parsed<Value> {
        match number.filter(|number| (1..=self.length).contains(number)) {
            Some(number) => Ok(Value::One(Sum::entry(number - 1))),
            None => wrong(
                column,
                format!("there is no {name}: the {} entries count from x1", self.length),
            ),
        }
    }

    /// What follows an `x`. `None` stands for a colon.
    fn indices(&mut self) -> Parsed<Vec<Option<BigInt>>> {
        self.expect("[")?;
        let mut indices = Vec::new();
        while indices.is_empty() || self.take(&[","]).is_some() {
            indices.push(match self.peek() {
                Token::Number(number) => Some(number.clone()),
                Token::Sign(":") => None,
                _ => return wrong(self.column(), "expected a number or \":\""),
            });
            self.next += 1;
        }
        self.expect("]").map(|()| indices)
    }

    fn indexed(&mut self, column: usize) -> Parsed<Value> {
        let indices = self.indices()?;
        let written = |index: &Option<BigInt>| index.as_ref().map_or(":".into(), BigInt::to_string);
        let name = format!("x[{}]", Vec::from_iter(indices.iter().map(written)).join(","));
        match (&indices[..], self.coordinates) {
            ([Some(number)], _) => self.entry(number.to_usize(), &name, column),
            ([None], _) => {
                self.work.spend(self.length).map_err(|cause| (column, cause))?;
                let entries = (0..self.length).map(|point| (vec![point], Sum::entry(point)));
                Ok(Value::Slice(Index::Points, entries.collect()))
            }
            (_, None) => wrong(
                column,
                format!(
                    "{name} needs points with coordinates, as under graphs:N or matrices:R,C. Here the entries are x1, x2, …"
                ),
            ),
            (_, Some(all)) => {
                select(all, &indices, &name, &mut self.work).map_err(|cause| (column, cause))
            }
        }
    }
}

/// The entry or slice that these indices name.
fn select(
    all: &Coordinates,
    indices: &[Option<BigInt>],
    name: &str,
    work: &mut Work,
) -> std::result::Result<Value, Refusal> {
    let refuse = |why: String| Err(Refusal::Wrong(format!("there is no {name}: {why}")));
    if indices.len() != all.arity() {
        return refuse(format!("a point has {} coordinates", all.arity()));
    }
    let mut tuples = vec![Vec::new()];
    for (axis, index) in indices.iter().enumerate() {
        let extent = all.extent(axis);
        let values = match index.as_ref().map(BigInt::to_usize) {
            None => 1..=extent,
            Some(Some(value)) if (1..=extent).contains(&value) => value..=value,
            Some(_) => return refuse(format!("coordinate {} runs from 1 to {extent}", axis + 1)),
        };
        work.spend(tuples.len() * values.clone().count())?;
        let longer = |start: &Vec<usize>| {
            Vec::from_iter(values.clone().map(|value| [&start[..], &[value]].concat()))
        };
        tuples = tuples.iter().flat_map(longer).collect();
    }
    let entry = |tuple: Vec<usize>| {
        let free = tuple.iter().zip(indices).filter(|(_, index)| index.is_none());
        Some((free.map(|(&value, _)| value).collect(), Sum::entry(all.point(tuple)?)))
    };
    let mut entries: BTreeMap<Vec<usize>, Sum> = tuples.into_iter().filter_map(entry).collect();
    match entries.keys().next().map(Vec::len) {
        None => refuse("the coordinates of a point differ".into()),
        Some(0) => Ok(Value::One(entries.remove(&Vec::new()).unwrap_or_default())),
        Some(colons) => Ok(Value::Slice(Index::Colons(colons), entries)),
    }
}

fn compared_with_zero(Sum(mut terms): Sum, sign: &str, modulus: Option<&BigInt>) -> Condition {
    let bound = -terms.remove(&Vec::new()).unwrap_or_default();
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
    Condition::new(terms.into_iter().collect(), test)
}
