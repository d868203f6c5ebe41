//! Small monomials, which permutations move without allocating.

use orbitgen::Perm;

/// The variables of a term. Every primitive group up to degree 31 that does not contain the alternating group
/// has a base of this size.
pub(crate) const MOST_FACTORS: usize = 8;

/// Each factor is 16 times its point plus its exponent. They are decreasing, and padded with zeros.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term([u16; MOST_FACTORS]);

impl Term {
    /// From distinct points, each with an exponent from 1 to 15.
    pub fn new(factors: impl IntoIterator<Item = (usize, u32)>) -> Self {
        let mut packed = [0; MOST_FACTORS];
        for (place, (point, exponent)) in factors.into_iter().enumerate() {
            packed[place] = (point << 4) as u16 | exponent as u16;
        }
        packed.sort_unstable_by(|first, second| second.cmp(first));
        Self(packed)
    }

    /// The product of these points.
    pub fn of_set(points: &[usize]) -> Self {
        Self::new(points.iter().map(|&point| (point, 1)))
    }

    pub fn factors(self) -> impl Iterator<Item = (usize, u32)> {
        self.0
            .into_iter()
            .take_while(|&factor| factor != 0)
            .map(|factor| (usize::from(factor >> 4), u32::from(factor & 15)))
    }

    pub fn renamed(self, name: impl Fn(usize) -> usize) -> Self {
        Self::new(self.factors().map(|(point, exponent)| (name(point), exponent)))
    }

    /// In the order that [`orbit`](super::orbit) takes an action.
    pub fn moved(element: &Perm, term: &Self) -> Self {
        term.renamed(|point| element.at(point))
    }

    /// An exponent for each of `degree` points.
    pub fn exponents(self, degree: usize) -> Vec<u32> {
        let mut exponents = vec![0; degree];
        self.factors().for_each(|(point, exponent)| exponents[point] = exponent);
        exponents
    }
}
