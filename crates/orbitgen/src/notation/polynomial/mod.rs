//! Polynomials as people type them: `1/2*x1^2*x2`, `(x[1] - x[2])**3`, `2 x_1 x_2²`, `x*y + z`.

use crate::error::{Error, Result};
use crate::limits;
use crate::notation::text::{Located, decode, excerpt, is_blank, place, read_bytes, wrong};
use crate::polynomial::{Polynomial, Rational};
use crate::search::terms::Term;
use num_bigint::BigInt;
use num_traits::One;

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

type Read<T> = std::result::Result<T, Located>;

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
        let text = decode(bytes)?;
        // The text itself pays for plain terms, so only real expansion runs into the limit.
        let budget = limits::POLYNOMIAL_WORK + 4 * text.len();
        let mut parser = Parser { text: &text, at: 0, depth: 0, budget, name: None, range: None };
        parser.whole().map_err(|(offset, error)| error.within(place(&text, 1, offset)))
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    budget: usize,
    /// The name that the indices belong to; empty for bare letters.
    name: Option<&'a str>,
    /// The least and greatest index or letter so far.
    range: Option<(u16, u16)>,
}

fn past<T>(at: usize, what: &str) -> Read<T> {
    Err((at, Error::Limit(format!("{what}, which is past the limit"))))
}

fn single(term: Term, coefficient: Rational) -> Polynomial {
    let mut single = Polynomial::default();
    single.add_term(term, coefficient);
    single
}

impl<'a> Parser<'a> {
    fn rest(&mut self) -> &'a str {
        loop {
            let rest =
                self.text[self.at..].trim_start_matches(|each| is_blank(each) || each == '\\');
            self.at = self.text.len() - rest.len();
            if !rest.starts_with('#') {
                return rest;
            }
            self.at += rest.find('\n').unwrap_or(rest.len());
        }
    }

    fn eat(&mut self, symbols: &[&str]) -> bool {
        let rest = self.rest();
        symbols
            .iter()
            .find(|symbol| rest.starts_with(**symbol))
            .map(|symbol| self.at += symbol.len())
            .is_some()
    }

    fn expect(&mut self, symbol: &str) -> Read<()> {
        if self.eat(&[symbol]) { Ok(()) } else { wrong(self.at, format!("expected \"{symbol}\"")) }
    }

    fn whole(&mut self) -> Read<Polynomial> {
        // `f := …` or `poly f = …`
        if let Some((name, _)) = self.rest().split_once('=').filter(|(name, _)| {
            name.chars().all(|each| each.is_alphanumeric() || " _:".contains(each))
        }) {
            self.at += name.len() + 1;
        }
        let polynomial = self.sum()?;
        while self.eat(&[";"]) {}
        if !self.rest().is_empty() {
            return wrong(self.at, format!("expected + or - before \"{}\"", excerpt(self.rest())));
        }
        let Some((least, greatest)) = self.range else { return Ok(polynomial) };
        let first = match (self.name, least) {
            (Some(""), 23..) => 23,
            (Some(""), 1..) => {
                return wrong(
                    0,
                    "it is not clear which point each letter stands for: write x1, x2, …, or x, y, z, or letters from a on",
                );
            }
            (Some(""), 0) if greatest >= 23 => {
                return wrong(0, "the letters mix a, b, … with x, y, z: write x1, x2, …");
            }
            _ => least.min(1),
        };
        let variables =
            limits::check_degree((greatest - first + 1).into()).map_err(|error| (0, error))?;
        let renumbered = |(term, coefficient): (Term, Rational)| {
            (
                term.into_iter().map(|(variable, exponent)| (variable - first, exponent)).collect(),
                coefficient,
            )
        };
        Ok(Polynomial { terms: polynomial.terms.into_iter().map(renumbered).collect(), variables })
    }

    fn sign(&mut self) -> Option<bool> {
        let mut is_negative = None;
        while let Some(flip) =
            self.eat(&["-", "−", "–"]).then_some(true).or_else(|| self.eat(&["+"]).then_some(false))
        {
            is_negative = Some(is_negative.unwrap_or(false) != flip);
        }
        is_negative
    }

    fn sum(&mut self) -> Read<Polynomial> {
        let (mut sum, mut sign) = (Polynomial::default(), self.sign().or(Some(false)));
        while let Some(is_negative) = sign {
            let term = self.product()?;
            self.spend(term.terms.len())?;
            term.terms.into_iter().for_each(|(term, coefficient)| {
                sum.add_term(term, if is_negative { -coefficient } else { coefficient })
            });
            if sum.terms.len() > limits::POLYNOMIAL_TERMS {
                return past(
                    self.at,
                    &format!("the polynomial has more than {} terms", limits::POLYNOMIAL_TERMS),
                );
            }
            sign = self.sign();
        }
        Ok(sum)
    }

    fn product(&mut self) -> Read<Polynomial> {
        let mut product = self.power()?;
        loop {
            let divides = self.eat(&["/"]);
            let is_explicit = divides || self.eat(&["*", "·", "⋅", "×"]);
            if !is_explicit
                && !self.rest().starts_with(|each: char| each.is_alphabetic() || each == '(')
            {
                return Ok(product);
            }
            let (at, is_negative) = (self.at, self.sign() == Some(true));
            let mut factor = self.power()?;
            if divides {
                let Some(divisor) =
                    factor.terms.get(&Term::new()).filter(|_| factor.terms.len() == 1)
                else {
                    return wrong(
                        at,
                        if factor.terms.is_empty() {
                            "division by zero"
                        } else {
                            "a polynomial can only be divided by a number"
                        },
                    );
                };
                factor = single(Term::new(), divisor.recip());
            }
            factor
                .terms
                .values_mut()
                .filter(|_| is_negative)
                .for_each(|coefficient| *coefficient = -&*coefficient);
            product = self.multiply(&product, &factor)?;
        }
    }

    fn power(&mut self) -> Read<Polynomial> {
        let base = self.atom()?;
        let exponent = match self.digits(SUPERSCRIPTS) {
            Some(exponent) => exponent,
            None if self.eat(&["^", "**"]) => self.bracketed_number()?.map_or_else(
                || wrong(self.at, "an exponent must be a whole number from 0 up"),
                Ok,
            )?,
            None => return Ok(base),
        };
        if exponent > u32::MAX.into() {
            return past(self.at, &format!("an exponent is above {}", u32::MAX));
        }
        if base.terms.len() > 1 {
            // The terms of the partial powers bound the work, in the worst case and in the dense one.
            let sparse = crate::numbers::binomial(base.terms.len() as u64 + exponent, exponent);
            if exponent > 1000
                || sparse > limits::POLYNOMIAL_WORK as u128
                    && base
                        .terms
                        .keys()
                        .all(|term| term.len() < 2 && term.iter().all(|&(_, power)| power == 1))
            {
                return past(self.at, "this power would have too many terms");
            }
            return (0..exponent).try_fold(single(Term::new(), Rational::one()), |power, _| {
                self.multiply(&power, &base)
            });
        }
        (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(
            single(Term::new(), Rational::one()),
            |power, bit| {
                let square = self.multiply(&power, &power)?;
                if exponent >> bit & 1 == 1 { self.multiply(&square, &base) } else { Ok(square) }
            },
        )
    }

    /// A run of digits from this alphabet, right here. Huge numbers become `u64::MAX`.
    fn digits(&mut self, alphabet: &str) -> Option<u64> {
        let mut number = None;
        for character in self.text[self.at..].chars() {
            let Some(digit) = alphabet.chars().position(|digit| digit == character) else { break };
            number = Some(number.unwrap_or(0u64).saturating_mul(10).saturating_add(digit as u64));
            self.at += character.len_utf8();
        }
        number
    }

    fn bracketed_number(&mut self) -> Read<Option<u64>> {
        let close = [("(", ")"), ("[", "]"), ("{", "}")]
            .into_iter()
            .find(|(open, _)| self.eat(&[open]))
            .map(|(_, close)| close);
        self.rest();
        let number = self.digits("0123456789").filter(|_| !self.text[self.at..].starts_with('.'));
        close.filter(|_| number.is_some()).map(|close| self.expect(close)).transpose()?;
        Ok(number)
    }

    fn atom(&mut self) -> Read<Polynomial> {
        if self.eat(&["("]) {
            self.depth += 1;
            if self.depth > limits::NESTING {
                return past(
                    self.at,
                    &format!("brackets are nested more than {} deep", limits::NESTING),
                );
            }
            let inside = self.sum()?;
            self.depth -= 1;
            return self.expect(")").map(|()| inside);
        }
        let rest = self.rest();
        let number = &rest
            [..rest.find(|each: char| !each.is_ascii_digit() && each != '.').unwrap_or(rest.len())];
        if number.is_empty() {
            return self.variable();
        }
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        if number.len() > limits::COEFFICIENT_BITS / 4 {
            return past(self.at, "a coefficient has too many digits");
        }
        let is_scientific = rest[number.len()..].strip_prefix(['e', 'E']).is_some_and(|power| {
            power.trim_start_matches(['+', '-']).starts_with(|each: char| each.is_ascii_digit())
        });
        let Some(digits) =
            format!("{whole}{fraction}").parse::<BigInt>().ok().filter(|_| !is_scientific)
        else {
            return wrong(self.at, "write numbers as integers, fractions or plain decimals");
        };
        self.at += number.len();
        Ok(single(Term::new(), Rational::new(digits, BigInt::from(10).pow(fraction.len() as u32))))
    }

    fn variable(&mut self) -> Read<Polynomial> {
        let (rest, at) = (self.rest(), self.at);
        let mut name = &rest[..rest.find(|each: char| !each.is_alphabetic()).unwrap_or(rest.len())];
        if name.is_empty() {
            return wrong(at, "expected a number, a variable such as x1, or a bracket");
        }
        self.at += name.len();
        let after = &rest[name.len()..];
        let inside = after.strip_prefix('(').and_then(|inside| {
            inside.trim_start_matches(|each: char| each.is_ascii_digit()).strip_prefix(')')
        });
        self.at += usize::from(after.starts_with('_'));
        let index = match self.digits("0123456789").or_else(|| self.digits(SUBSCRIPTS)) {
            Some(index) => index,
            None if after.starts_with(['_', '[']) || inside.is_some() => {
                self.bracketed_number()?
                    .map_or_else(|| wrong(self.at, "expected the index of the variable"), Ok)?
            }
            None if name.as_bytes()[0].is_ascii_alphabetic()
                && (name.len() <= 3 && !after.starts_with('(') || name.len() == 1) =>
            {
                let letter = name.as_bytes()[0].to_ascii_lowercase() - b'a';
                (self.at, name) = (at + 1, "");
                letter.into()
            }
            None => {
                return wrong(
                    at,
                    format!("unknown name \"{}\": write the variables as x1, x2, …", excerpt(name)),
                );
            }
        };
        if *self.name.get_or_insert(name) != name {
            return wrong(at, "the variables have different names: write them all as x1, x2, …");
        }
        let index = crate::notation::text::point(at, index)?;
        self.range =
            Some(self.range.map_or((index, index), |(least, greatest)| {
                (least.min(index), greatest.max(index))
            }));
        Ok(single(vec![(index, 1)], Rational::one()))
    }

    fn spend(&mut self, work: usize) -> Read<()> {
        self.budget
            .checked_sub(work)
            .map(|left| self.budget = left)
            .map_or_else(|| past(self.at, "expanding this would take too many terms"), Ok)
    }

    fn multiply(&mut self, first: &Polynomial, second: &Polynomial) -> Read<Polynomial> {
        let bits = |polynomial: &Polynomial| {
            polynomial
                .terms
                .values()
                .map(|each| (each.numer().bits() + each.denom().bits()) as usize)
                .max()
                .unwrap_or(0)
        };
        let length =
            |polynomial: &Polynomial| polynomial.terms.keys().map(Vec::len).max().unwrap_or(0);
        let (bits, length) = (bits(first) + bits(second), length(first) + length(second));
        if bits > limits::COEFFICIENT_BITS {
            return past(self.at, "a coefficient has too many digits");
        }
        // Fractions are reduced at every step, which takes far longer than the product.
        let are_whole = first.terms.values().chain(second.terms.values()).all(Rational::is_integer);
        let each = 1
            + length / 256
            + if are_whole { (bits / 2048).pow(2) } else { 1 + bits / 8 + (bits / 128).pow(2) };
        self.spend(first.terms.len().saturating_mul(second.terms.len()).saturating_mul(each))?;
        let mut product = Polynomial::default();
        for (left, left_coefficient) in &first.terms {
            for (right, right_coefficient) in &second.terms {
                let (mut term, mut overflows) = ([&left[..], right].concat(), false);
                term.sort_unstable();
                term.dedup_by(|later, kept| {
                    let is_same = later.0 == kept.0;
                    overflows |=
                        is_same && kept.1.checked_add(later.1).map(|sum| kept.1 = sum).is_none();
                    is_same
                });
                if overflows {
                    return past(self.at, &format!("an exponent is above {}", u32::MAX));
                }
                let coefficient = if are_whole {
                    (left_coefficient.numer() * right_coefficient.numer()).into()
                } else {
                    left_coefficient * right_coefficient
                };
                product.add_term(term, coefficient);
            }
        }
        Ok(product)
    }
}
