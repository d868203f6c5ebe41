//! The one parser of polynomials. Conditions and invariants are its two dialects.
//!
//! ```text
//! sum     = product (("+" | "-") product)*
//! product = signed (["*" | "/"] signed)*          the dialect says where "*" may be left out
//! signed  = ("+" | "-")* atom ["^" signed]
//! atom    = number | "(" sum ")" | name           the dialect reads what starts with a letter
//! ```

mod squares;
pub(crate) mod sum;
pub(crate) mod value;

use crate::error::{Error, Result};
use crate::limits;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};
use sum::{Arithmetic, Rational, Sum};
use value::Value;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
pub(crate) const DIGITS: &str = "0123456789";
const MINUS: [&str; 3] = ["-", "−", "–"];

/// An error has its offset in the text.
pub(crate) type Parsed<T> = std::result::Result<T, (usize, Error)>;

pub(crate) fn wrong<T>(at: usize, cause: impl Into<String>) -> Parsed<T> {
    Err((at, Error::Input(cause.into())))
}

fn past<T>(at: usize, what: &str) -> Parsed<T> {
    Err((at, Error::Limit(format!("{what}, which is past the limit"))))
}

/// What differs between the languages that have polynomials in them.
pub(crate) trait Dialect {
    /// Reads an atom that is neither a number nor a bracket.
    fn name(&mut self, parser: &mut Parser<'_>) -> Parsed<Value>;

    /// Whether `rest` starts with a further factor, though no `*` stands before it.
    fn is_juxtaposed(&self, rest: &str, follows_number: bool) -> bool;

    fn has_fractions(&self) -> bool;
}

pub(crate) struct Parser<'a> {
    pub text: &'a str,
    pub at: usize,
    pub arithmetic: Arithmetic,
    depth: usize,
    /// Where the last number ended.
    number_end: Option<usize>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, arithmetic: Arithmetic) -> Self {
        Self { text, at: 0, arithmetic, depth: 0, number_end: None }
    }

    /// Skips blanks, continued lines and comments, and gives what follows.
    pub fn rest(&mut self) -> &'a str {
        loop {
            let is_blank =
                |each: char| each.is_whitespace() || "\\\u{feff}\u{200b}\u{1a}".contains(each);
            let rest = self.text[self.at..].trim_start_matches(is_blank);
            let follows_number = self.number_end == Some(self.at);
            self.at = self.text.len() - rest.len();
            if follows_number {
                self.number_end = Some(self.at);
            }
            if !rest.starts_with('#') {
                return rest;
            }
            self.at += rest.find('\n').unwrap_or(rest.len());
        }
    }

    /// The offset of the next token.
    pub fn offset(&mut self) -> usize {
        self.rest();
        self.at
    }

    /// Takes the first of these symbols that comes next.
    pub fn eat(&mut self, symbols: &[&str]) -> bool {
        let rest = self.rest();
        let found = symbols.iter().find(|symbol| rest.starts_with(**symbol));
        self.at += found.map_or(0, |symbol| symbol.len());
        found.is_some()
    }

    pub fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(&[symbol]) { Ok(()) } else { wrong(self.at, format!("expected \"{symbol}\"")) }
    }

    /// A run of digits from this alphabet, right here. Huge numbers become `u64::MAX`.
    pub fn digits(&mut self, alphabet: &str) -> Option<u64> {
        let mut number = None;
        for character in self.text[self.at..].chars() {
            let Some(digit) = alphabet.chars().position(|digit| digit == character) else { break };
            number = Some(number.unwrap_or(0u64).saturating_mul(10).saturating_add(digit as u64));
            self.at += character.len_utf8();
        }
        number
    }

    /// Does arithmetic for the operator at this offset.
    pub fn compute<T>(
        &mut self,
        at: usize,
        work: impl FnOnce(&mut Arithmetic) -> Result<T>,
    ) -> Parsed<T> {
        work(&mut self.arithmetic).map_err(|error| (at, error))
    }

    pub fn difference(&mut self, at: usize, left: Value, right: Value) -> Parsed<Value> {
        self.compute(at, |exact| {
            left.zip(right, &mut |left, right| exact.plus(left, right.negated()))
        })
    }

    pub fn sum(&mut self, dialect: &mut dyn Dialect) -> Parsed<Value> {
        let mut total = self.product(dialect)?;
        loop {
            let at = self.offset();
            if self.eat(&MINUS) {
                let term = self.product(dialect)?;
                total = self.difference(at, total, term)?;
            } else if self.eat(&["+"]) {
                let term = self.product(dialect)?;
                total = self
                    .compute(at, |exact| total.zip(term, &mut |all, own| exact.plus(all, own)))?;
            } else {
                return Ok(total);
            }
        }
    }

    fn product(&mut self, dialect: &mut dyn Dialect) -> Parsed<Value> {
        let mut total = self.signed(dialect)?;
        loop {
            let (rest, at) = (self.rest(), self.at);
            let factor = if self.eat(&["/"]) {
                self.reciprocal(at, dialect)?
            } else if self.eat(&["*", "·", "⋅", "×"])
                || dialect.is_juxtaposed(rest, self.number_end == Some(at))
            {
                self.signed(dialect)?
            } else {
                return Ok(total);
            };
            total = self
                .compute(at, |exact| total.zip(factor, &mut |all, own| exact.times(&all, &own)))?;
        }
    }

    fn reciprocal(&mut self, at: usize, dialect: &mut dyn Dialect) -> Parsed<Value> {
        if !dialect.has_fractions() {
            return wrong(at, "numbers must be whole: multiply the fractions out");
        }
        match self.signed(dialect)?.as_number() {
            Some(divisor) if divisor.is_zero() => wrong(at, "division by zero"),
            Some(divisor) => Ok(Value::One(Sum::number(divisor.recip()))),
            None => wrong(at, "a polynomial can only be divided by a number"),
        }
    }

    fn signed(&mut self, dialect: &mut dyn Dialect) -> Parsed<Value> {
        let (at, mut is_negative) = (self.offset(), false);
        if self.depth > limits::NESTING {
            return past(at, &format!("brackets are nested more than {} deep", limits::NESTING));
        }
        loop {
            if self.eat(&MINUS) {
                is_negative = !is_negative;
            } else if !self.eat(&["+"]) {
                break;
            }
        }
        self.depth += 1;
        let value = self.power(dialect)?;
        self.depth -= 1;
        if is_negative {
            self.compute(at, |_| value.map(&mut |sum| Ok(sum.negated())))
        } else {
            Ok(value)
        }
    }

    fn power(&mut self, dialect: &mut dyn Dialect) -> Parsed<Value> {
        let base = self.atom(dialect)?;
        let superscript = self.digits(SUPERSCRIPTS);
        if superscript.is_none() && !self.eat(&["^", "**"]) {
            return Ok(base);
        }
        let at = self.offset();
        let exponent = match superscript {
            Some(exponent) => BigInt::from(exponent),
            None => self.exponent(at, dialect)?,
        };
        let Some(exponent) = exponent.to_u32() else {
            return past(at, &format!("an exponent is above {}", u32::MAX));
        };
        self.compute(at, |exact| base.map(&mut |sum| exact.power(&sum, exponent)))
    }

    fn exponent(&mut self, at: usize, dialect: &mut dyn Dialect) -> Parsed<BigInt> {
        let brackets = [("{", "}"), ("[", "]")].into_iter().find(|(open, _)| self.eat(&[open]));
        let number = self.signed(dialect)?.as_number();
        brackets.map_or(Ok(()), |(_, close)| self.expect(close))?;
        match number {
            Some(number) if number.is_integer() && !number.is_negative() => Ok(number.to_integer()),
            _ => wrong(at, "an exponent must be a whole number from 0 up"),
        }
    }

    fn atom(&mut self, dialect: &mut dyn Dialect) -> Parsed<Value> {
        if self.eat(&["("]) {
            let inside = self.sum(dialect)?;
            return self.expect(")").map(|()| inside);
        }
        let rest = self.rest();
        let length =
            rest.find(|each: char| !each.is_ascii_digit() && each != '.').unwrap_or(rest.len());
        if length == 0 {
            return dialect.name(self);
        }
        let (number, after) = rest.split_at(length);
        if length > limits::COEFFICIENT_BITS * 3 / 10 {
            return past(self.at, "a coefficient has too many digits");
        }
        if let Some(point) = number.find('.').filter(|_| !dialect.has_fractions()) {
            return wrong(self.at + point, "numbers must be whole: multiply the fractions out");
        }
        let is_scientific = after.strip_prefix(['e', 'E']).is_some_and(|power| {
            power.trim_start_matches(['+', '-']).starts_with(|each: char| each.is_ascii_digit())
        });
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let (Ok(digits), false) = (format!("{whole}{fraction}").parse::<BigInt>(), is_scientific)
        else {
            return wrong(self.at, "write numbers as integers, fractions or plain decimals");
        };
        self.at += length;
        self.number_end = Some(self.at);
        let scale = BigInt::from(10).pow(fraction.len() as u32);
        let number = if fraction.is_empty() { digits.into() } else { Rational::new(digits, scale) };
        Ok(Value::One(Sum::number(number)))
    }
}
