//! The names in a condition: entries, slices of them, and functions.
//!
//! ```text
//! name  = x7 | "x[" index ("," index)* "]" | "x[" ("line" | "plane" | "hyperplane") "]"
//!       | "sum(" sum ")" | "orbit_sum(" sum ")"
//! index = number | number ".." number | ":"
//! ```

use crate::error::{Result, refuse};
use crate::expression::sum::{Arithmetic, Monomial, Rational, Sum};
use crate::expression::value::{Index, Value};
use crate::expression::{DIGITS, Dialect, Parsed, Parser, wrong};
use crate::group::Group;
use crate::group::closure::{Closure, Turn};
use crate::perm::Perm;
use indexmap::IndexSet;
use std::collections::BTreeMap;

pub(super) struct Entries<'a> {
    pub group: &'a Group,
    pub has_fractions: bool,
}

/// What stands between two commas.
#[derive(Clone, Copy, PartialEq)]
enum Subscript {
    One(u64),
    /// With both ends.
    Range(u64, u64),
    All,
    /// The first subspace with this dimension, or with one less than the space's.
    Subspace(Option<usize>),
}

impl Dialect for Entries<'_> {
    fn name(&mut self, parser: &mut Parser<'_>) -> Parsed<Value> {
        let (rest, at) = (parser.rest(), parser.at);
        let is_in_word = |each: char| each.is_alphabetic() || each.is_ascii_digit() || each == '_';
        let word = &rest[..rest.find(|each| !is_in_word(each)).unwrap_or(rest.len())];
        parser.at += word.len();
        let index = word.strip_prefix(['x', 'X']).map(|own| own.strip_prefix('_').unwrap_or(own));
        match (word, index) {
            ("", _) => wrong(at, "expected a number, an entry such as x1, or a bracket"),
            ("x" | "X", _) => {
                let subscripts = subscripts(parser)?;
                let name = &parser.text[at..parser.at];
                parser.compute(at, |exact| self.select(&subscripts, name, exact))
            }
            (_, Some(digits))
                if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                parser.compute(at, |_| self.entry(digits.parse().unwrap_or(u64::MAX), word))
            }
            ("sum", _) => {
                let terms = self.argument(parser)?.into_sums();
                let total = parser.compute(at, |exact| {
                    terms.into_iter().try_fold(Sum::default(), |all, own| exact.plus(all, own))
                });
                total.map(Value::One)
            }
            ("orbit_sum", _) => {
                let argument = self.argument(parser)?;
                parser.compute(at, |exact| argument.map(&mut |own| self.orbit_sum(own, exact)))
            }
            _ => wrong(
                at,
                format!(
                    "unknown name \"{word}\": a condition has entries such as x1 or x[1,2], sum, orbit_sum and mod"
                ),
            ),
        }
    }

    fn is_juxtaposed(&self, rest: &str, follows_number: bool) -> bool {
        follows_number
            && !rest.starts_with("mod")
            && rest.starts_with(|each: char| each.is_alphabetic() || each == '(')
    }

    fn has_fractions(&self) -> bool {
        self.has_fractions
    }
}

fn subscripts(parser: &mut Parser<'_>) -> Parsed<Vec<Subscript>> {
    parser.expect("[")?;
    for (word, dimension) in [("line", Some(1)), ("plane", Some(2)), ("hyperplane", None)] {
        if parser.eat(&[word]) {
            return parser.expect("]").map(|()| vec![Subscript::Subspace(dimension)]);
        }
    }
    let mut all = Vec::new();
    while all.is_empty() || parser.eat(&[","]) {
        if parser.eat(&[":"]) {
            all.push(Subscript::All);
        } else if let Some(number) = parser.digits(DIGITS) {
            if !parser.eat(&[".."]) {
                all.push(Subscript::One(number));
                continue;
            }
            match parser.digits(DIGITS) {
                Some(last) if last >= number => all.push(Subscript::Range(number, last)),
                Some(_) => {
                    return wrong(parser.at - 1, "this range is empty: the smaller end goes first");
                }
                None => return wrong(parser.at, "expected the end of the range"),
            }
        } else {
            return wrong(parser.at, "expected a number or \":\", or a range such as 1..4");
        }
    }
    parser.expect("]").map(|()| all)
}

/// Some consecutive entries, named by their places among them.
fn run(points: std::ops::Range<usize>, exact: &mut Arithmetic) -> Result<Value> {
    exact.spend(points.len())?;
    let index = index(&[Subscript::Range(1, points.len() as u64)], 1);
    Ok(Value::Slice(
        index,
        points.enumerate().map(|(at, point)| (vec![at], Sum::variable(point))).collect(),
    ))
}

/// Slices can be paired if their indices are equal.
fn index(subscripts: &[Subscript], free: usize) -> Index {
    if !subscripts.iter().any(|each| matches!(each, Subscript::Range(..))) {
        return Index::Free(free);
    }
    let append = |digits: u128, digit: u64| digits.wrapping_mul(8191).wrapping_add(digit.into());
    Index::Ranges(subscripts.iter().fold(0, |digits, own| match *own {
        Subscript::Range(first, last) => append(digits, last - first + 2),
        Subscript::All => append(digits, 1),
        _ => digits,
    }))
}

impl Entries<'_> {
    fn argument(&mut self, parser: &mut Parser<'_>) -> Parsed<Value> {
        parser.expect("(")?;
        let value = parser.sum(self)?;
        parser.expect(")").map(|()| value)
    }

    /// The sum of a polynomial's distinct images, as the group permutes the positions.
    fn orbit_sum(&self, polynomial: Sum, exact: &mut Arithmetic) -> Result<Sum> {
        let sorted = |mut terms: Vec<(Monomial, usize)>| {
            terms.iter_mut().for_each(|term| term.0.sort_unstable());
            terms.sort_unstable();
            terms
        };
        // Equal coefficients get one number, so that an image is made without big integers.
        let mut coefficients = IndexSet::<Rational>::new();
        let numbered = |(monomial, factor)| (monomial, coefficients.insert_full(factor).0);
        let first = sorted(polynomial.0.into_iter().map(numbered).collect());
        let image = |element: &Perm, terms: &Vec<(Monomial, usize)>| {
            let moved = |&(point, power): &(u16, u32)| (element.0[usize::from(point)], power);
            sorted(terms.iter().map(|term| (term.0.iter().map(moved).collect(), term.1)).collect())
        };
        let (mut closure, mut total) = (Closure::new(first, Turn::Oldest), Sum::default());
        while let Some(terms) = closure.step(self.group.generators_on_positions(), image) {
            exact.spend(terms.iter().map(|term| 1 + term.0.len() / 4).sum())?;
            for (monomial, number) in terms {
                total.add_term(monomial.clone(), coefficients[*number].clone());
            }
        }
        Ok(total)
    }

    fn entry(&self, number: u64, name: &str) -> Result<Value> {
        let length = self.group.degree();
        if !(1..=length as u64).contains(&number) {
            refuse!("there is no {name}: the {length} entries count from x1");
        }
        Ok(Value::One(Sum::variable(number as usize - 1)))
    }

    /// The entry or slice that these subscripts name.
    fn select(
        &self,
        subscripts: &[Subscript],
        name: &str,
        exact: &mut Arithmetic,
    ) -> Result<Value> {
        match subscripts {
            [Subscript::One(number)] => self.entry(*number, name),
            [Subscript::All] => {
                exact.spend(self.group.degree())?;
                let entries =
                    (0..self.group.degree()).map(|point| (vec![point], Sum::variable(point)));
                Ok(Value::Slice(Index::Points, entries.collect()))
            }
            &[Subscript::Range(first, last)] => {
                self.entry(first, name).and(self.entry(last, name))?;
                run(first as usize - 1..last as usize, exact)
            }
            &[Subscript::Subspace(dimension)] => run(0..self.subspace(dimension, name)?, exact),
            _ => self.by_coordinates(subscripts, name, exact),
        }
    }

    /// The number of points in a subspace.
    fn subspace(&self, dimension: Option<usize>, name: &str) -> Result<usize> {
        let Some((space, whole)) = self.group.space().and_then(|own| Some((own, own.dimension()?)))
        else {
            refuse!("{name} needs the points of projective:D,Q or affine:D,Q");
        };
        match dimension.unwrap_or(whole - 1) {
            dimension if dimension > whole => {
                refuse!("there is no {name} in a space of dimension {whole}")
            }
            dimension => Ok(space.subspace(dimension)),
        }
    }

    fn by_coordinates(
        &self,
        subscripts: &[Subscript],
        name: &str,
        exact: &mut Arithmetic,
    ) -> Result<Value> {
        let Some(all) = self.group.coordinates() else {
            refuse!(
                "{name} needs points with coordinates, as under graphs:N or matrices:R,C. Here the entries are x1, x2, …"
            );
        };
        if subscripts.len() != all.arity() {
            refuse!("there is no {name}: a point has {} coordinates", all.arity());
        }
        let mut tuples = vec![Vec::new()];
        for (axis, subscript) in subscripts.iter().enumerate() {
            let extent = all.extent(axis);
            let values = match *subscript {
                Subscript::All => 1..=extent,
                Subscript::One(value) if (1..=extent as u64).contains(&value) => {
                    value as usize..=value as usize
                }
                Subscript::Range(first, last) if first >= 1 && last <= extent as u64 => {
                    first as usize..=last as usize
                }
                _ => {
                    refuse!("there is no {name}: coordinate {} runs from 1 to {extent}", axis + 1)
                }
            };
            exact.spend(tuples.len() * values.clone().count())?;
            let longer = |start: &Vec<usize>| {
                Vec::from_iter(values.clone().map(|value| [&start[..], &[value]].concat()))
            };
            tuples = tuples.iter().flat_map(longer).collect();
        }
        let mut entries = BTreeMap::<Vec<usize>, Sum>::new();
        for tuple in tuples {
            let place = |(&value, own): (&usize, &Subscript)| match *own {
                Subscript::All => Some(value),
                Subscript::Range(first, _) => Some(value - first as usize),
                _ => None,
            };
            let key = tuple.iter().zip(subscripts).filter_map(place).collect();
            entries.extend(all.point(tuple).map(|point| (key, Sum::variable(point))));
        }
        match entries.keys().next().map(Vec::len) {
            None => refuse!("there is no {name}: the coordinates of a point differ"),
            Some(0) => Ok(Value::One(entries.remove(&Vec::new()).unwrap_or_default())),
            Some(free) => Ok(Value::Slice(index(subscripts, free), entries)),
        }
    }
}
