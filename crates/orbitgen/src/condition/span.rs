//! Exact interval arithmetic on a condition, term by term.

use super::{Condition, Monomial, Test};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

/// As the upper end of a range, none.
pub(super) const NO_BOUND: u64 = u64::MAX;

/// The least and greatest value, where there is one.
type Span = (Option<BigInt>, Option<BigInt>);

fn span_of(monomial: &Monomial, range: &impl Fn(usize) -> (u64, u64)) -> (BigInt, Option<BigInt>) {
    let (mut least, mut greatest, mut is_open) = (BigInt::from(1), BigInt::from(1), false);
    for &(variable, power) in monomial {
        let (low, high) = range(variable.into());
        least *= BigInt::from(low).pow(power);
        greatest *= BigInt::from(high).pow(power);
        is_open |= high == NO_BOUND;
    }
    (least, Some(greatest).filter(|greatest| !is_open || greatest.is_zero()))
}

impl Condition {
    fn span(&self, range: impl Fn(usize) -> (u64, u64)) -> Span {
        let add = |sum: Option<BigInt>, term: Option<BigInt>| Some(sum? + term?);
        self.terms.iter().fold((Some(0.into()), Some(0.into())), |sum, (monomial, factor)| {
            let (least, greatest) = span_of(monomial, &range);
            let ends = (Some(least * factor), greatest.map(|greatest| greatest * factor));
            let (low, high) = if factor.is_negative() { (ends.1, ends.0) } else { ends };
            (add(sum.0, low), add(sum.1, high))
        })
    }

    /// The sum of the terms' greatest absolute values. Every range must be finite.
    pub fn magnitude(&self, range: impl Fn(usize) -> (u64, u64)) -> BigInt {
        let at_least_one = |variable| (0, range(variable).1.max(1));
        let size = |(monomial, factor): &(Monomial, BigInt)| {
            span_of(monomial, &at_least_one).1.unwrap_or_default() * factor.abs()
        };
        self.terms.iter().map(size).sum()
    }

    /// Whether it is seen to hold, or to fail, for all entries in these ranges. Single values always tell.
    pub fn verdict(&self, range: impl Fn(usize) -> (u64, u64)) -> Option<bool> {
        let (least, greatest) = self.span(range);
        if let Some(value) = least.as_ref().filter(|_| least == greatest) {
            return Some(self.test.accepts(value));
        }
        let is_less = |left: Option<&BigInt>, right: Option<&BigInt>| {
            left.zip(right).is_some_and(|(left, right)| left < right)
        };
        let (least, greatest) = (least.as_ref(), greatest.as_ref());
        match &self.test {
            Test::Within(low, high) => {
                let (low, high) = (low.as_ref(), high.as_ref());
                if is_less(greatest, low) || is_less(high, least) || is_less(high, low) {
                    return Some(false);
                }
                let is_above = low.is_none_or(|low| least.is_some_and(|least| low <= least));
                let is_below = high.is_none_or(|high| greatest.is_some_and(|top| top <= high));
                (is_above && is_below).then_some(true)
            }
            Test::Differs(other) => {
                (is_less(greatest, Some(other)) || is_less(Some(other), least)).then_some(true)
            }
            Test::Residue { .. } => None,
        }
    }

    /// The range of `variable`, less the ends in which the condition is seen to fail.
    /// `None` if nothing is left.
    pub fn shaved(
        &self,
        variable: usize,
        range: impl Fn(usize) -> (u64, u64),
    ) -> Option<(u64, u64)> {
        let fails = |own: (u64, u64)| {
            self.verdict(|other| if other == variable { own } else { range(other) }) == Some(false)
        };
        let (low, high) = range(variable);
        if fails((low, high)) {
            return None;
        }
        let top = high.min(NO_BOUND - 1);
        let high = if fails((top, high)) {
            first_where(low, top, |from| fails((from, high))) - 1
        } else {
            high
        };
        if !fails((low, low)) {
            return Some((low, high));
        }
        let top = high.min(NO_BOUND - 1);
        Some((first_where(low, top, |to| !fails((low, to))), high))
    }
}

/// Bisection, for a test that is false at `low` and stays true once it is. `high` if it never is before.
fn first_where(mut low: u64, mut high: u64, test: impl Fn(u64) -> bool) -> u64 {
    while high - low > 1 {
        // Bounds are mostly small, so a wide range is cut near its start.
        let middle = low + ((high - low) / 2).min(low.max(4));
        *(if test(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}
