//! Words in generators: products, powers, inverses and conjugates.
//!
//! GAP, Magma, Sage and SymPy all read `a*b` as first a, then b, and `a^b` as b⁻¹ab. The base is not
//! settled yet, so the arithmetic is on the numbers as written.

use super::generators::{Interpreter, Read, Value};
use super::tokens::{Kind, Token};
use super::written::{Written, check_size};
use crate::notation::text::wrong;
use crate::perm::Perm;

/// A permutation of the numbers from 0 to the largest that its word names.
struct Element {
    perm: Perm,
    names_zero: bool,
}

pub(super) fn is_operator(token: &Token<'_>) -> bool {
    matches!(token.kind, Kind::Power(_) | Kind::Mark('*' | '^' | '~'))
}

impl Element {
    fn of(written: &Written) -> Read<Self> {
        let names_zero = written.numbers.contains(&0);
        let base = usize::from(!names_zero);
        let degree = written.degree(base)?;
        let perm = written.to_perm(base, degree)?;
        Ok(Self {
            perm: perm.embedded(&Vec::from_iter(base..degree + base), degree + base),
            names_zero,
        })
    }

    fn then(&self, next: &Self) -> Self {
        let at =
            |own: &Self, point| if point < own.perm.degree() { own.perm.at(point) } else { point };
        let size = self.perm.degree().max(next.perm.degree());
        let perm = Perm::from_fn(size, |point| at(next, at(self, point)));
        Self { perm, names_zero: self.names_zero || next.names_zero }
    }

    fn power(&self, exponent: i64) -> Self {
        let mut perm = self.perm.clone();
        for cycle in self.perm.cycles() {
            let steps = exponent.rem_euclid(cycle.len() as i64) as usize;
            for (index, &point) in cycle.iter().enumerate() {
                perm.0[point] = cycle[(index + steps) % cycle.len()] as u16;
            }
        }
        Self { perm, ..*self }
    }

    fn conjugate(&self, by: &Self) -> Self {
        by.power(-1).then(self).then(by)
    }

    /// The least and the largest number stay named, since they decide the base and the degree.
    fn written(&self, at: usize) -> Written {
        let mut written = Written::cycle(at, &[]);
        for cycle in self.perm.cycles() {
            let is_named =
                if cycle == [0] { self.names_zero } else { cycle[0] + 1 == self.perm.degree() };
            if cycle.len() > 1 || is_named {
                written.push_cycle(at, &Vec::from_iter(cycle.iter().map(|&point| point as u16)));
            }
        }
        written
    }
}

impl<'a> Interpreter<'a> {
    /// Adds the one generator that `tokens`, of which there are some, multiply out to.
    pub(super) fn word(&mut self, tokens: &[Token<'a>], into: &mut Value) -> Read<()> {
        let at = tokens[0].at;
        // In Python `^` binds more loosely than `*`. Only SymPy conjugates with it there.
        let is_python = self.is_sympy || self.names_zero || self.imports_sympy;
        let mut parts = tokens.split(|token| is_python && token.is('^'));
        let first = self.product(at, parts.next().unwrap_or_default(), into)?;
        let element =
            parts.try_fold(first, |all, by| Ok(all.conjugate(&self.product(at, by, into)?)))?;
        into.generators.push(element.written(at));
        Ok(())
    }

    fn product(&mut self, at: usize, tokens: &[Token<'a>], into: &mut Value) -> Read<Element> {
        let identity = Element { perm: Perm::identity(0), names_zero: false };
        tokens.split(|token| token.is('*')).try_fold(identity, |product, factor| {
            self.copied_cells += product.perm.degree();
            Ok(product.then(&self.factor(at, factor, into)?))
        })
    }

    fn factor(&mut self, at: usize, tokens: &[Token<'a>], into: &mut Value) -> Read<Element> {
        let is_raised = |token: &Token<'_>| token.is('^') || matches!(token.kind, Kind::Power(_));
        let (base, raised) =
            tokens.split_at(tokens.iter().position(is_raised).unwrap_or(tokens.len()));
        let base = self.operand(at, base, into)?;
        match raised {
            [] => Ok(base),
            [_, rest @ ..] if rest.iter().any(is_raised) => wrong(
                raised[0].at,
                "systems group a chain of powers in opposite ways: add brackets",
            ),
            [Token { kind: Kind::Power(exponent), .. }, rest @ ..] => {
                match rest.iter().find(|token| !token.is('\n')) {
                    Some(stray) => wrong(stray.at, "expected * or a comma after the exponent"),
                    None => Ok(base.power(*exponent)),
                }
            }
            [mark, by @ ..] => Ok(base.conjugate(&self.operand(mark.at, by, into)?)),
        }
    }

    fn operand(&mut self, at: usize, tokens: &[Token<'a>], into: &mut Value) -> Read<Element> {
        let signs = tokens.iter().take_while(|token| token.is('~') || token.is('\n'));
        let (inverses, rest) =
            (signs.clone().filter(|token| token.is('~')).count(), &tokens[signs.count()..]);
        if let Some(stray) = rest.iter().find(|token| is_operator(token)) {
            return wrong(stray.at, "expected * before this sign");
        }
        let mut value = Value::default();
        self.item(rest, 0, &mut value)?;
        let at = tokens.first().map_or(at, |token| token.at);
        let ([written], false) = (&value.generators[..], value.is_group) else {
            return wrong(at, "each factor of a product must be one permutation");
        };
        into.degree = into.degree.max(value.degree);
        let element = Element::of(written)?.power(if inverses % 2 == 1 { -1 } else { 1 });
        self.copied_cells += 4 * element.perm.degree();
        check_size(self.copied_cells / 64, 0).map(|()| element)
    }
}
