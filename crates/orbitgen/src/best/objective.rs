//! What is to be made greatest or least, and the integer polynomial that stands for it.

use super::optimum::Value;
use super::rounding;
use super::squares::{self, Square};
use crate::condition::Monomial;
use crate::condition::parse::{arithmetic, parse_objective, parse_squares};
use crate::condition::valued::greatest_change;
use crate::condition::words::WordPolynomial;
use crate::error::{Result, past_limit, refuse};
use crate::expression::sum::{Rational, Sum};
use crate::group::Group;
use crate::perm::Perm;
use crate::problem::Problem;
use crate::sorting::Sorting;
use crate::strategy::Strategy;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;
use rustc_hash::FxHashMap;
use std::fmt;

/// A sum of squares that takes fewer products of terms is multiplied out, since more bounds apply to it then.
const FEW_PRODUCTS: usize = 5000;

/// A polynomial in the entries, to be made greatest or least. The group must preserve it.
#[derive(Clone)]
pub struct Objective {
    given: Given,
    is_minimized: bool,
    degree: usize,
}

#[derive(Clone)]
enum Given {
    Exact(Sum),
    /// Each with its weight. It is to be made least.
    Squares(Vec<(Rational, Sum)>),
    Floats {
        matrix: Vec<f64>,
        linear: Vec<f64>,
    },
}

impl fmt::Debug for Objective {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Objective")
    }
}

impl Objective {
    /// `text` is in the language of conditions on the vectors of `group`. Its coefficients may be
    /// decimals and fractions, which are exact.
    pub fn maximize(text: &str, group: &Group) -> Result<Self> {
        let given = Given::Exact(parse_objective(text, group)?);
        Ok(Self { given, is_minimized: false, degree: group.degree() })
    }

    /// The same, to be made least. A long sum of squares, such as `(…)^2 + 3*(…)^2`, is not multiplied out.
    pub fn minimize(text: &str, group: &Group) -> Result<Self> {
        if let Some(squares) = parse_squares(text, group) {
            let products: usize = squares.iter().map(|(_, base)| base.0.len().pow(2)).sum();
            if Strategy::Squares.is_chosen(products > FEW_PRODUCTS) {
                return Ok(Self {
                    given: Given::Squares(squares),
                    is_minimized: true,
                    degree: group.degree(),
                });
            }
        }
        Ok(Self { is_minimized: true, ..Self::maximize(text, group)? })
    }

    /// xᵀ `matrix` x + `linear` · x, where the symmetric matrix is given row by row. Values that differ
    /// by at most [`Optimum::tolerance`](crate::Optimum::tolerance) count as equal.
    pub fn maximize_quadratic(matrix: &[f64], linear: &[f64]) -> Result<Self> {
        rounding::check(matrix, linear)?;
        let given = Given::Floats { matrix: matrix.to_vec(), linear: linear.to_vec() };
        Ok(Self { given, is_minimized: false, degree: linear.len() })
    }

    /// The same, to be made least.
    pub fn minimize_quadratic(matrix: &[f64], linear: &[f64]) -> Result<Self> {
        Ok(Self { is_minimized: true, ..Self::maximize_quadratic(matrix, linear)? })
    }
}

/// The objective is `constant + unit × score`, and a greater score is always better.
pub(super) struct Score {
    /// In order, and none is constant.
    pub terms: Vec<(Monomial, BigInt)>,
    pub polynomial: WordPolynomial,
    /// The score is the polynomial less these. If there are any, it has no terms.
    pub squares: Vec<Square>,
    unit: Rational,
    constant: Rational,
    /// Scores that differ by at most this are equal. It is 0 unless floats were rounded.
    pub slack: i128,
    /// False if the rounding of floats may make the score differ within an orbit.
    pub is_invariant: bool,
}

impl Score {
    pub fn new(objective: &Objective, problem: &Problem) -> Result<Self> {
        if objective.degree != problem.degree() {
            refuse!(
                "the objective is of {} entries, but the vectors have {}",
                objective.degree,
                problem.degree()
            );
        }
        match &objective.given {
            Given::Exact(sum) => Self::of_sum(sum.clone(), None, objective.is_minimized, problem),
            Given::Floats { matrix, linear } => {
                let (sum, slack) = rounding::rounded(matrix, linear, problem)?;
                Self::of_sum(sum, Some(slack), objective.is_minimized, problem)
            }
            Given::Squares(squares) => match Self::of_squares(squares, problem) {
                Some(score) => Ok(score),
                None => Self::of_sum(multiplied_out(squares)?, None, true, problem),
            },
        }
    }

    /// `None` unless the group preserves each base, and all values fit machine words.
    fn of_squares(given: &[(Rational, Sum)], problem: &Problem) -> Option<Self> {
        let (mut weights, mut squares, highs) = (Vec::new(), Vec::new(), problem.highs_of_images());
        for (weight, base) in given {
            let Self { terms, polynomial, unit, constant, .. } =
                Self::of_sum(base.clone(), None, false, problem).ok()?;
            // The base is unit·P + constant, and the ratio of those two is offset / slope.
            let ratio = constant / &unit;
            let (slope, offset) = (ratio.denom().try_into().ok()?, ratio.numer().try_into().ok()?);
            weights.push(weight * (unit / ratio.denom()).pow(2));
            squares.push(Square { weight: 0, slope, offset, terms, polynomial });
        }
        let (denominator, mut size) =
            (weights.iter().fold(BigInt::from(1), |all, own| all.lcm(own.denom())), BigInt::ZERO);
        for (square, weight) in squares.iter_mut().zip(weights) {
            if square.terms.is_empty()
                || highs.iter().any(|&high| u64::from(high) > square.polynomial.largest_entry)
            {
                return None;
            }
            let (least, greatest) = square.polynomial.span(&vec![0; highs.len()], &highs);
            square.weight = (weight * &denominator).to_integer().try_into().ok()?;
            size += (BigInt::from(square.slope) * (greatest - least + 1) + square.offset.abs())
                .pow(2)
                * square.weight;
        }
        let none = Self::of_sum(Sum::default(), None, true, problem)
            .ok()
            .filter(|_| size.bits() <= 120)?;
        Strategy::Squares.ran();
        Some(Self { squares, unit: Rational::new((-1).into(), denominator), ..none })
    }

    fn of_sum(
        given: Sum,
        slack: Option<Rational>,
        is_minimized: bool,
        problem: &Problem,
    ) -> Result<Self> {
        let (highs, mut sum) = (problem.highs_of_images(), Sum::default());
        for (mut monomial, coefficient) in given.0 {
            monomial
                .iter_mut()
                .filter(|own| highs[usize::from(own.0)] <= 1)
                .for_each(|own| own.1 = 1);
            sum.add_term(monomial, coefficient);
        }
        let constant = sum.0.remove(&Vec::new()).unwrap_or_default();
        let denominator = sum.0.values().fold(BigInt::from(1), |all, own| all.lcm(own.denom()));
        let whole = |(monomial, own): (Monomial, Rational)| {
            (monomial, own.numer() * (&denominator / own.denom()))
        };
        let mut terms = Vec::from_iter(sum.0.into_iter().map(whole));
        terms.order_by(Ord::cmp);
        let divisor = terms.iter().fold(BigInt::ZERO, |all, term| all.gcd(&term.1)).max(1.into());
        let divisor = if is_minimized { -divisor } else { divisor };
        terms.iter_mut().for_each(|term| term.1 /= &divisor);
        let unit = Rational::new(divisor, denominator);
        let slack = slack.map(|own| (own / unit.abs()).to_integer().try_into().unwrap_or(0));
        let Some(polynomial) = WordPolynomial::new(&terms, problem.degree()) else {
            past_limit!(
                "the objective's coefficients need over 120 bits, which is the limit: round them"
            );
        };
        let mut score = Self {
            terms,
            polynomial,
            squares: Vec::new(),
            unit,
            constant,
            slack: slack.unwrap_or(0),
            is_invariant: true,
        };
        score.check_invariance(&problem.group)?;
        Ok(score)
    }

    fn check_invariance(&mut self, group: &Group) -> Result<()> {
        if let Some(size) = group.alphabet() {
            for element in group.generators() {
                let change = greatest_change(&self.terms, element, size)?;
                if change > self.slack.into() {
                    refuse!(
                        "the group does not preserve the objective, as it moves the positions and renames the values. \
                         Write it in a form that renaming keeps, such as orbit_sum((2*x1 - 1)*(2*x2 - 1)) for a swap of 0 and 1"
                    );
                }
                self.is_invariant &= change == BigInt::ZERO;
            }
            return Ok(());
        }
        let coefficients =
            FxHashMap::from_iter(self.polynomial.terms.iter().map(|term| (&term.0, term.1)));
        let moved = |monomial: &Monomial, element: &Perm| {
            let mut image = Monomial::from_iter(
                monomial.iter().map(|own| (element.0[usize::from(own.0)], own.1)),
            );
            image.sort_unstable();
            image
        };
        for element in group.generators() {
            let mut terms = self.polynomial.terms.iter();
            if let Some((lost, _)) =
                terms.find(|term| coefficients.get(&moved(&term.0, element)) != Some(&term.1))
            {
                let (lost, image) = (written(lost), written(&moved(lost, element)));
                refuse!(
                    "the group does not preserve the objective: it takes {lost} to {image}, which has another \
                     coefficient. Write orbit_sum({lost}) for the sum of all its images"
                );
            }
        }
        Ok(())
    }

    pub fn check_range(&self, problem: &Problem) -> Result<()> {
        if problem.domain.largest_entry() > self.polynomial.largest_entry {
            past_limit!("the objective's values may need over 120 bits, which is the limit");
        }
        Ok(())
    }

    pub fn of(&self, vector: &[u32]) -> i128 {
        self.polynomial.value(|point| vector[point])
            - squares::total(&self.squares, &squares::bases(&self.squares, vector))
    }

    /// 1 or −1, if the score is that times the sum of the entries.
    pub fn sign_of_sum(&self, degree: usize) -> Option<i128> {
        let (terms, sign) = (&self.polynomial.terms, self.polynomial.terms.first()?.1);
        let is_sum = terms.len() == degree
            && terms.iter().all(|term| matches!(term.0[..], [(_, 1)]) && term.1 == sign);
        (is_sum && sign.abs() == 1).then_some(sign)
    }

    pub fn value(&self, score: i128) -> Value {
        Value(&self.constant + &self.unit * BigInt::from(score))
    }

    pub fn tolerance(&self) -> f64 {
        Value(self.unit.abs() * BigInt::from(self.slack)).to_f64()
    }
}

fn multiplied_out(squares: &[(Rational, Sum)]) -> Result<Sum> {
    let (mut exact, mut total) = (arithmetic(), Sum::default());
    for (weight, base) in squares {
        let square = exact
            .times(base, base)
            .and_then(|square| exact.times(&square, &Sum::number(weight.clone())))?;
        total = exact.plus(total, square)?;
    }
    Ok(total)
}

fn written(monomial: &Monomial) -> String {
    let factor = |&(point, power): &(u16, u32)| match power {
        1 => format!("x{}", point + 1),
        _ => format!("x{}^{power}", point + 1),
    };
    Vec::from_iter(monomial.iter().map(factor)).join("*")
}
