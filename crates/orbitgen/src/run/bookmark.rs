//! How far a search with conditions has come, while it finds nothing.

/// A place in a listing, between two of its vectors. [`Vectors::resumed`](crate::Vectors::resumed) goes on from it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bookmark {
    /// The sum that is being searched, if the search goes sum by sum.
    pub sum: Option<u64>,
    /// The search has passed this vector and all greater ones. `None` at its start.
    pub passed: Option<Vec<u32>>,
    /// Vectors that it has found and not yet given, since they are still to be sorted.
    pub found: Vec<Vec<u32>>,
}

/// What [`Vectors::for_each_stage`](crate::Vectors::for_each_stage) gives.
#[derive(Debug)]
pub enum Stage<R> {
    /// What was made of a batch.
    Batch(R),
    /// All batches before this place have been given, and none after it.
    Reached(Bookmark),
}
