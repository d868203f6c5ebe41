//! Reading a sum of squares without multiplying it out.

use super::sum::{Rational, Sum};
use super::value::Value;
use super::{Dialect, Parser};
use num_traits::{One, Signed};

impl Parser<'_> {
    /// The weight and the base of each square, if the whole text is like `2*(…)^2 + (…)^2/3`. Otherwise `None`, and the
    /// text must be read again as an ordinary sum, which also reports any mistake in it.
    pub fn squares(&mut self, dialect: &mut dyn Dialect) -> Option<Vec<(Rational, Sum)>> {
        let mut squares = vec![self.square(dialect)?];
        while self.eat(&["+"]) {
            squares.push(self.square(dialect)?);
        }
        self.rest().is_empty().then_some(squares)
    }

    fn square(&mut self, dialect: &mut dyn Dialect) -> Option<(Rational, Sum)> {
        let (mut weight, mut base, mut is_divisor) = (Rational::one(), None, false);
        loop {
            let atom = self.atom(dialect).ok()?;
            match (atom.as_number().filter(Signed::is_positive), atom) {
                (Some(number), _) if is_divisor => weight /= number,
                (Some(number), _) => weight *= number,
                (None, Value::One(sum))
                    if base.is_none() && !is_divisor && self.eat(&["^2", "**2", "²"]) =>
                {
                    base = Some(sum)
                }
                _ => return None,
            }
            is_divisor = self.eat(&["/"]);
            if !is_divisor && !self.eat(&["*"]) {
                return Some((weight, base?));
            }
        }
    }
}
