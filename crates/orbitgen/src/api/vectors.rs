//! Cutting, listing, counting and sampling a set of vectors.

use crate::control::Control;
use crate::count::sample::Sampling;
use crate::count::{self, sample};
use crate::error::Result;
use crate::generate::batch::Batch;
use crate::generate::bookmark::{self, Bookmark, Stage};
use crate::generate::interval::Interval;
use crate::generate::listing::Iter;
use crate::generate::{self, Order, Vectors, listing};
use num_bigint::BigUint;
use std::ops::ControlFlow;

impl Vectors {
    /// Whether `vector` is canonical and satisfies the constraints. Shards and
    /// [`after`](Self::after) are not considered. In any form, it need not be canonical.
    pub fn contains(&self, vector: &[u32]) -> bool {
        generate::contains(self, vector)
    }

    /// Part `index` of `count`, from 0. The parts are disjoint and cover the set. Within one
    /// version they are the same on every machine, in every order and for any number of threads.
    pub fn shard(&self, index: u64, count: u64) -> Result<Self> {
        generate::shard(self, index, count)
    }

    /// The same set, with its shards cut as release 0.1.0 cut them. Unfinished runs of that
    /// release recorded no intervals, and need this.
    #[must_use]
    pub fn with_first_cut(&self) -> Self {
        generate::with_first_cut(self)
    }

    /// The vectors in these increasing intervals, in place of any shards.
    pub fn within(&self, intervals: Vec<Interval>) -> Result<Self> {
        generate::within(self, intervals)
    }

    /// Makes listings start just after `vector`, without walking what comes before it.
    pub fn after(&self, vector: &[u32]) -> Result<Self> {
        generate::after(self, vector)
    }

    /// Lets the engine choose the vector that stands for each orbit, which lifts the cost of finding
    /// the greatest. Samples are then in [any form](crate::Group::any_form), and a list in
    /// [`Order::Any`] has some vector of each orbit.
    pub fn in_any_form(&self) -> Result<Self> {
        generate::in_any_form(self)
    }

    /// The vectors, one by one.
    pub fn iter(&self, order: Order) -> Result<Iter> {
        listing::iter(self, order)
    }

    /// Calls `map` on each batch, on several threads, and `consume` on its results, on the
    /// calling thread and in `order`. It stops early when `consume` breaks.
    ///
    /// The order of the vectors does not depend on the threads; where batches end does.
    pub fn for_each_batch<R: Send>(
        &self,
        order: Order,
        control: &Control,
        map: impl Fn(Batch<'_>) -> R + Sync,
        consume: impl FnMut(R) -> ControlFlow<()>,
    ) -> Result<()> {
        listing::for_each_batch(self, order, control, map, consume)
    }

    /// As [`for_each_batch`](Self::for_each_batch), but a search with conditions also tells how
    /// far it has come, unless the order is [`Order::Any`].
    pub fn for_each_stage<R: Send>(
        &self,
        order: Order,
        control: &Control,
        map: impl Fn(Batch<'_>) -> R + Sync,
        consume: impl FnMut(Stage<R>) -> ControlFlow<()>,
    ) -> Result<()> {
        listing::for_each_stage(self, order, control, map, consume)
    }

    /// Makes a listing go on from a bookmark that this set gave, in the same order.
    pub fn resumed(&self, bookmark: Bookmark) -> Result<Self> {
        bookmark::resumed(self, bookmark)
    }

    /// Maps the batches on several threads and combines the values, in no fixed order.
    /// An empty set gives `None`.
    ///
    /// ```
    /// use orbitgen::{Constraints, Control, Group};
    ///
    /// let graphs = Group::parse("graphs:4")?.vectors(&Constraints::new().max_part(1))?;
    /// let edges = |batch: orbitgen::Batch| batch.vectors().flatten().sum::<u32>();
    /// assert_eq!(graphs.map_reduce(&Control::new(), edges, |a, b| a + b)?, Some(33));
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn map_reduce<R: Send>(
        &self,
        control: &Control,
        map: impl Fn(Batch<'_>) -> R + Sync,
        reduce: impl FnMut(R, R) -> R,
    ) -> Result<Option<R>> {
        listing::map_reduce(self, control, map, reduce)
    }

    /// The number of vectors, found by visiting them all.
    pub fn count_by_walking(&self, control: &Control) -> Result<u64> {
        listing::count_by_walking(self, control)
    }

    /// The kernel and the canonical test that listing uses, in words.
    pub fn strategy(&self) -> Result<String> {
        listing::strategy(self)
    }

    /// Fails as listing in this order would, but at once.
    pub fn check_order(&self, order: Order) -> Result<()> {
        listing::check_order(self, order)
    }

    /// The intervals of lexicographic order that a shard covers, increasing: see
    /// [`within`](Self::within). A whole set has none, and nor has a shard of an endless one, which
    /// is cut anew for each sum.
    pub fn intervals(&self, control: &Control) -> Result<Option<Vec<Interval>>> {
        listing::intervals(self, control)
    }

    /// The intervals of `count` parts of a finite set, up to 512, each for [`within`](Self::within).
    /// They are not its [shards](Self::shard): one cut gives them all, where each shard cuts anew.
    pub fn split(&self, count: usize, control: &Control) -> Result<Vec<Vec<Interval>>> {
        listing::split(self, count, control)
    }

    /// The exact number of vectors, by Pólya's theorem where that applies.
    ///
    /// ```
    /// use orbitgen::{Constraints, Control, Group};
    ///
    /// let graphs = Group::parse("graphs:12")?.vectors(&Constraints::new().max_part(1))?;
    /// assert_eq!(graphs.count(&Control::new())?, 165_091_172_592u64.into());
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn count(&self, control: &Control) -> Result<BigUint> {
        count::count(self, control)
    }

    /// The count, or `None` if only a walk can find it: under conditions or a filter, in a shard,
    /// after a vector, or where the group moves one content onto another.
    pub fn count_by_formula(&self, control: &Control) -> Result<Option<BigUint>> {
        count::count_by_formula(self, control)
    }

    /// The count for each sum that occurs, by increasing sum.
    pub fn count_by_sum(&self, control: &Control) -> Result<Vec<(u64, BigUint)>> {
        count::count_by_sum(self, control)
    }

    /// The same, found by visiting every vector.
    pub fn count_by_sum_by_walking(&self, control: &Control) -> Result<Vec<(u64, u64)>> {
        count::count_by_sum_by_walking(self, control)
    }

    /// `size` independent canonical vectors. A seed gives the same ones on every machine.
    ///
    /// Nothing is listed, unless [`count_by_formula`](Self::count_by_formula) would give `None`.
    pub fn sample(
        &self,
        size: usize,
        seed: u64,
        sampling: Sampling,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        sample::sample(self, size, seed, sampling, control)
    }
}
