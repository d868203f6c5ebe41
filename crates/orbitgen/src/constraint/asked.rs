//! What the user asks of the vectors.

use std::ops::{Bound, RangeBounds};

/// What to do when the group does not preserve the constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Stabilize,
    Filter,
}

/// Conditions on vectors. They combine freely: each call narrows the set. Points count from 0.
///
/// ```
/// use orbitgen::{Constraints, Group};
///
/// let two_of_each = Constraints::new().content(&[2, 2]);
/// assert_eq!(Group::parse("cyclic:4")?.vectors(&two_of_each)?.iter(Default::default())?.count(), 2);
/// # Ok::<(), orbitgen::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Constraints {
    pub(crate) least_sum: u64,
    pub(crate) greatest_sum: Option<u64>,
    pub(crate) min_part: u32,
    pub(crate) max_part: Option<u32>,
    pub(crate) lower: Vec<Vec<u32>>,
    pub(crate) upper: Vec<Vec<u32>>,
    /// Points, or all of them, and how often each value occurs there.
    pub(crate) contents: Vec<(Option<Vec<usize>>, Vec<usize>)>,
    pub(crate) allowed: Vec<(Vec<usize>, Vec<u32>)>,
    pub(crate) staircase: bool,
    pub(crate) reading: Option<Reading>,
}

impl Constraints {
    /// No constraint: every vector.
    pub fn new() -> Self {
        Self::default()
    }

    /// The entries add up to `sum`.
    pub fn sum(self, sum: u64) -> Self {
        self.sums(sum..=sum)
    }

    /// The sum of the entries is in `range`.
    pub fn sums(mut self, range: impl RangeBounds<u64>) -> Self {
        let mut least = match range.start_bound() {
            Bound::Included(&least) => least,
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let greatest = match range.end_bound() {
            Bound::Included(&greatest) => Some(greatest),
            Bound::Excluded(&above) => {
                least = least.max(u64::from(above == 0));
                Some(above.saturating_sub(1))
            }
            Bound::Unbounded => None,
        };
        self.least_sum = self.least_sum.max(least);
        self.greatest_sum = self.greatest_sum.into_iter().chain(greatest).min();
        self
    }

    /// Every entry is at most `bound`.
    pub fn max_part(self, bound: u32) -> Self {
        Self { max_part: Some(self.max_part.map_or(bound, |old| old.min(bound))), ..self }
    }

    /// Every entry is at least `bound`.
    pub fn min_part(self, bound: u32) -> Self {
        Self { min_part: self.min_part.max(bound), ..self }
    }

    /// Entry i is at least `bounds[i]`.
    pub fn lower(mut self, bounds: &[u32]) -> Self {
        self.lower.push(bounds.to_vec());
        self
    }

    /// Entry i is at most `bounds[i]`.
    pub fn upper(mut self, bounds: &[u32]) -> Self {
        self.upper.push(bounds.to_vec());
        self
    }

    /// The value k occurs `counts[k]` times.
    pub fn content(mut self, counts: &[usize]) -> Self {
        self.contents.push((None, counts.to_vec()));
        self
    }

    /// On `points`, the value k occurs `counts[k]` times.
    pub fn content_on(mut self, points: &[usize], counts: &[usize]) -> Self {
        self.contents.push((Some(points.to_vec()), counts.to_vec()));
        self
    }

    /// Only `values` occur on `points`.
    pub fn allow(mut self, points: &[usize], values: &[u32]) -> Self {
        self.allowed.push((points.to_vec(), values.to_vec()));
        self
    }

    /// The entries are at most n−1, n−2, …, 0. Implies [`filter`](Self::filter), unless
    /// [`stabilize`](Self::stabilize) is given.
    pub fn staircase(self) -> Self {
        Self { staircase: true, ..self }
    }

    /// If the group does not preserve the constraints, use the subgroup that does.
    pub fn stabilize(self) -> Self {
        Self { reading: Some(Reading::Stabilize), ..self }
    }

    /// If the group does not preserve the constraints, keep its canonical vectors that satisfy them.
    pub fn filter(self) -> Self {
        Self { reading: Some(Reading::Filter), ..self }
    }
}
