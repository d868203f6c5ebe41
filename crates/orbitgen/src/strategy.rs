//! The places where the engine chooses between methods that give the same answer.
//!
//! Each choice goes through [`Strategy::is_chosen`], and each method reports with
//! [`Strategy::ran`]. Outside tests both vanish. A test can force a choice on its own thread, and
//! then see that the method really ran.

/// A fast path that has a plainer twin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Strategy {
    /// One search of the chain for a batch. Its twin searches for each vector.
    Sliced,
    /// That search hands lanes over to the one-vector search.
    GivingUp,
    /// It skips branches that only permute equal entries.
    LocalLevels,
    /// The one-vector test takes a leading run as a set.
    LeadingRun,
    /// Matrices have their columns sorted, not searched.
    Grid,
    /// A 0/1 matrix has a word for each row.
    BitGrid,
    /// A simple graph has a word for each vertex, and its twins stay in cells.
    BitGraph,
    /// One batch search finds the vectors whose orbit is as large as the group.
    Rigid,
    /// Under a small group, each element is tried on a batch, to count the stabilisers.
    Fixers,
    /// Children with few values are written without a branch.
    QuickChildren,
    /// All completions of a row are tested at once.
    Tail,
    /// Under a group small enough to list, their prefix first rules out most elements.
    Listed,
    /// The room for a sum is only worked out near the end of a row.
    NearRoom,
    /// Bounds on a polynomial are propagated in words. Its twin uses big integers.
    Sums,
    /// A condition becomes its few nogoods.
    Nogoods,
    /// Degrees and margins have their residual tests.
    Margins,
    /// The solver compares a vector with its images under a few elements.
    LexLeaders,
    /// A matrix is walked as a multiset of its rows.
    Lines,
    /// A 0/1 matrix grows by whole rows, which are tested together.
    Rows,
    /// Graphs in any form grow by whole vertices.
    Augmentation,
    /// Vectors in any form are lifted from their supports.
    Lifting,
    /// A graded list is found for several sums in one walk.
    Bands,
    /// A node is dropped if its candidates have no large enough clique.
    Cliques,
    /// The lines that can follow some lines of a table are listed, and inherited.
    Candidates,
    /// Dense vectors are walked in the complement.
    Complement,
    /// Where any form will do, the points are filled in an order that suits the group.
    Reordering,
    /// Vectors are rearranged by byte shuffles.
    Shuffles,
    /// A sorted list takes several passes, as if memory were short.
    Passes,
    /// A short graded list with conditions is found in one walk, and sorted.
    Gathering,
    /// A few changes of the values, and the plain methods. Its twin searches the pairs.
    Renamings,
    /// Values that are all alike first appear in decreasing order, and the plain walk does the rest.
    FirstAppearance,
    /// Independent groups are counted by de Bruijn's theorem, and not element by element.
    DeBruijn,
    /// A large group's chain is proved by reaching a bound on its order.
    Bounding,
    /// Any form is found on the vertices of a graph or matrix, and not on its points.
    Vertices,
    /// The forms of a table come from applying each element of a small group to a batch.
    ListedForms,
    /// The same finds the orbits that are not in a sector.
    SectorPlanes,
    /// Whether a 0/1 vector is maximal is seen from its conditions' forbidden parts, in words.
    Blockers,
    /// Local search finds good vectors before the best are walked for.
    Annealing,
    /// The best value comes from tables, where the objective and the conditions have a small width.
    BestByTables,
    /// The walk for the best is given the objective as a condition. Its twin judges every vector.
    Cutoff,
    /// A quadratic objective is bounded by a convex one.
    Convex,
    /// A long sum of squares is not multiplied out.
    Squares,
    /// The best sum on fewer vertices bounds the degrees.
    Deletion,
    /// Cycle types come from the conjugacy classes.
    Classes,
    /// They come from the quotient by what acts on each block alone.
    Layers,
    /// A content is sampled from its table, and not from a generating function.
    Sharing,
    /// Generators of the invariants are found modulo their ideal. Its twin spans each degree.
    Ideal,
    /// That ideal keeps the normal forms of one degree for the next.
    NormalForms,
    /// Orbit sums at roots of unity are evaluated in bytes.
    RootBytes,
    /// They are evaluated along the chain, with partial sums shared.
    Diagram,
    /// A primitive invariant's search skips the contents in which the two groups have as many orbits.
    Jumping,
    /// Classes come from a product of symmetric groups in disguise.
    Induced,
    /// A grid is counted by Newton's identities on its columns, and not class by class.
    Columns,
    /// One content is counted from the cycle index.
    OneContent,
    /// A dense count is made in the complement, and a sparse one on fewer vertices.
    ShortSeries,
    /// A sum is counted from Molien's fraction.
    LargeSum,
    /// A long backtrack search starts again with a better base, and visits each coset once.
    Rebasing,
    /// The stabiliser of an orbit is found among cosets, without listing the orbit.
    Cosets,
}

#[cfg(not(test))]
impl Strategy {
    /// `pays` is the engine's own estimate. Call this only where the method is right.
    #[inline(always)]
    pub fn is_chosen(self, pays: bool) -> bool {
        pays
    }

    #[inline(always)]
    pub fn ran(self) {}
}

/// What a test has forced, on its way to another thread.
pub(crate) struct Forced(#[cfg(test)] forcing::Choices);

#[cfg(not(test))]
impl Forced {
    pub fn take() -> Self {
        Self()
    }

    pub fn put(self) {}
}

#[cfg(test)]
mod forcing {
    use super::{Forced, Strategy};
    use rustc_hash::FxHashMap;
    use std::cell::RefCell;

    /// For each forced strategy, whether it is on, and how often it has run.
    pub type Choices = FxHashMap<Strategy, (bool, u64)>;

    thread_local! {
        static FORCED: RefCell<Choices> = RefCell::default();
    }

    impl Forced {
        pub fn take() -> Self {
            Self(FORCED.take())
        }

        pub fn put(self) {
            FORCED.set(self.0);
        }
    }

    impl Strategy {
        pub fn is_chosen(self, pays: bool) -> bool {
            FORCED.with_borrow(|forced| forced.get(&self).map_or(pays, |&(is_on, _)| is_on))
        }

        pub fn ran(self) {
            FORCED.with_borrow_mut(|forced| forced.get_mut(&self).map(|(_, runs)| *runs += 1));
        }

        /// The result of `work` with this strategy on or off, and how often the strategy ran.
        pub fn forced<T>(self, is_on: bool, work: impl FnOnce() -> T) -> (T, u64) {
            FORCED.with_borrow_mut(|forced| forced.insert(self, (is_on, 0)));
            let result = work();
            (
                result,
                FORCED.with_borrow_mut(|forced| forced.remove(&self)).map_or(0, |(_, runs)| runs),
            )
        }
    }
}
