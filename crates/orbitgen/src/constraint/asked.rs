//! What the user asks of the vectors.

use super::own::{OwnTest, Prune};
use crate::condition::Condition;
use crate::setting::Setting;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

/// What to do when the group does not preserve the constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Stabilize,
    Filter,
}

/// What a graph may not contain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Forbidden {
    Cycles { girth: usize },
    OddCycles,
    Cliques { most: usize, of_edges: bool },
    Graph { vertices: usize, edges: Vec<[usize; 2]>, is_induced: bool },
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
    pub(crate) every: Vec<String>,
    /// More of those, which a reduction states.
    pub(crate) stated: Vec<Condition>,
    pub(crate) local: Vec<String>,
    /// Degrees, row sums or column sums.
    pub(crate) margins: Vec<(Setting, Vec<u64>)>,
    pub(crate) connected: bool,
    pub(crate) min_distance: Option<u64>,
    pub(crate) strength: Option<usize>,
    pub(crate) proper: bool,
    pub(crate) independent: bool,
    pub(crate) degree_range: Option<(u64, u64)>,
    pub(crate) forbidden: Vec<Forbidden>,
    pub(crate) laws: Vec<String>,
    pub(crate) maximal: bool,
    pub(crate) character: Option<Vec<(i64, u64)>>,
    pub(crate) fermions: bool,
    pub(crate) own_tests: Vec<OwnTest>,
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

    /// Every vector of the orbit satisfies `condition`: state it once, and the group carries it
    /// everywhere. In its text, entries count from 1. `docs/conditions.md` has the language.
    ///
    /// ```
    /// use orbitgen::{Constraints, Control, Group};
    ///
    /// let no_triangle = Constraints::new().max_part(1).every("x[1,2] + x[1,3] + x[2,3] <= 2");
    /// let graphs = Group::parse("graphs:9")?.vectors(&no_triangle)?;
    /// assert_eq!(graphs.count(&Control::new())?, 1897u32.into());
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn every(mut self, condition: &str) -> Self {
        self.every.push(condition.into());
        self
    }

    /// The vector itself satisfies `condition`. The group must preserve the set of these conditions.
    #[doc(alias = "where")]
    pub fn satisfying(mut self, condition: &str) -> Self {
        self.local.push(condition.into());
        self
    }

    /// The degrees of a graph or hypergraph: one for all vertices, or one for each.
    /// Implies [`stabilize`](Self::stabilize), as row and column sums do.
    pub fn degrees(self, degrees: &[u64]) -> Self {
        self.margin(Setting::Degrees, degrees)
    }

    /// The sums of a matrix's rows, or the out-degrees of a digraph: one for all, or one for each.
    pub fn row_sums(self, sums: &[u64]) -> Self {
        self.margin(Setting::RowSums, sums)
    }

    /// The same for columns, or in-degrees.
    pub fn column_sums(self, sums: &[u64]) -> Self {
        self.margin(Setting::ColumnSums, sums)
    }

    fn margin(mut self, setting: Setting, sums: &[u64]) -> Self {
        self.margins.push((setting, sums.to_vec()));
        self
    }

    /// The graph, hypergraph or digraph is connected, whatever the directions. A matrix is a
    /// bipartite graph on its rows and columns.
    pub fn connected(self) -> Self {
        Self { connected: true, ..self }
    }

    /// Under `hamming` and `hypercube`, the vector is a set of words, no two of which are closer than
    /// `distance`. Under `projective` it needs one [`sum`](Self::sum), and the vector is the columns
    /// of a linear code of that length with at least this distance.
    ///
    /// ```
    /// use orbitgen::{Constraints, Control, Group};
    ///
    /// let perfect = Group::parse("hamming:7,2")?.vectors(&Constraints::new().sum(16).min_distance(3))?;
    /// assert_eq!(perfect.count(&Control::new())?, 1u8.into());
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn min_distance(self, distance: u64) -> Self {
        Self { min_distance: self.min_distance.max(Some(distance)), ..self }
    }

    /// Under `arrays`, any `strength` columns show each tuple of symbols equally often.
    pub fn strength(self, strength: usize) -> Self {
        Self { strength: self.strength.max(Some(strength)), ..self }
    }

    /// On the vertices or edges of a given graph, neighbours have different entries.
    pub fn proper(self) -> Self {
        Self { proper: true, ..self }
    }

    /// On the vertices or edges of a given graph, no two neighbours are both non-zero.
    pub fn independent(self) -> Self {
        Self { independent: true, ..self }
    }

    /// Every degree of a graph or hypergraph is from `least` to `greatest`.
    pub fn degrees_between(self, least: u64, greatest: u64) -> Self {
        let (low, high) = self.degree_range.unwrap_or((0, u64::MAX));
        Self { degree_range: Some((low.max(least), high.min(greatest))), ..self }
    }

    /// The graph has no shorter cycle. A repeated edge is a cycle of length 2.
    ///
    /// ```
    /// use orbitgen::{Constraints, Control, Group};
    ///
    /// let petersen = Group::parse("graphs:10")?.vectors(&Constraints::new().degrees(&[3]).girth(5))?;
    /// assert_eq!(petersen.count(&Control::new())?, 1u8.into());
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn girth(self, girth: usize) -> Self {
        let own = self.without(Forbidden::Cycles { girth });
        if girth > 2 { own.max_part(1) } else { own }
    }

    /// The graph has no cycle of odd length.
    pub fn bipartite(self) -> Self {
        self.without(Forbidden::OddCycles)
    }

    /// The graph has no larger clique.
    pub fn max_clique(self, most: usize) -> Self {
        self.without(Forbidden::Cliques { most, of_edges: true })
    }

    /// The graph has no larger independent set.
    pub fn max_independent(self, most: usize) -> Self {
        self.without(Forbidden::Cliques { most, of_edges: false })
    }

    /// The graph has no such subgraph. [`read_graph6`](crate::notation::read_graph6) gives both arguments.
    pub fn forbid(self, vertices: usize, edges: &[[usize; 2]]) -> Self {
        self.without(Forbidden::Graph { vertices, edges: edges.to_vec(), is_induced: false })
    }

    /// The graph has no such induced subgraph.
    pub fn forbid_induced(self, vertices: usize, edges: &[[usize; 2]]) -> Self {
        self.without(Forbidden::Graph { vertices, edges: edges.to_vec(), is_induced: true })
    }

    fn without(mut self, part: Forbidden) -> Self {
        self.forbidden.push(part);
        self
    }

    /// Under `operations`, the law holds for all values of its letters. A number in it names that
    /// element, which the symmetry then keeps fixed.
    ///
    /// ```
    /// use orbitgen::{Constraints, Control, Group};
    ///
    /// let semigroups = Group::parse("operations:4")?.vectors(&Constraints::new().law("(a*b)*c = a*(b*c)"))?;
    /// assert_eq!(semigroups.count(&Control::new())?, 188u8.into());
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn law(mut self, law: &str) -> Self {
        self.laws.push(law.into());
        self
    }

    /// No entry can be raised by one without breaking another constraint. The sum plays no part in that.
    ///
    /// ```
    /// use orbitgen::{Constraints, Control, Group};
    ///
    /// let saturated = Constraints::new().max_part(1).max_clique(2).maximal();
    /// assert_eq!(Group::parse("graphs:8")?.vectors(&saturated)?.count(&Control::new())?, 10u8.into());
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn maximal(self) -> Self {
        Self { maximal: true, ..self }
    }

    /// The orbits on whose stabilisers a one-dimensional character is 1: the basis of a symmetry sector.
    /// `turns` has its value on each generator, as the numerator and denominator of a fraction of a turn,
    /// so that `(1, 4)` is i. It replaces any earlier character.
    pub fn character(self, turns: &[(i64, u64)]) -> Self {
        Self { character: Some(turns.to_vec()), ..self }
    }

    /// In that, an element also carries the sign of its reordering of the occupied sites. The entries must
    /// be bounded by 1.
    pub fn fermions(self) -> Self {
        Self { fermions: true, ..self }
    }

    /// A test of your own rejects no start of the canonical vector.
    pub fn prune(mut self, test: impl Prune + 'static) -> Self {
        self.own_tests.push(OwnTest(Arc::new(test)));
        self
    }

    /// The reading that is asked for, or else implied.
    pub(crate) fn reading(&self) -> Option<Reading> {
        let by_margins = (!self.margins.is_empty()).then_some(Reading::Stabilize);
        self.reading.or(self.staircase.then_some(Reading::Filter)).or(by_margins)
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
