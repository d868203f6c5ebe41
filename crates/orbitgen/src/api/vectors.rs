//! Cutting, listing, counting and sampling a set of vectors.

use crate::best::Search;
use crate::best::objective::Objective;
use crate::best::optimum::{Optimization, Optimum};
use crate::control::Control;
use crate::count::sample::Sampling;
use crate::error::Result;
use crate::index::{Index, streaming};
use crate::run::batch::Batch;
use crate::run::bookmark::Stage;
use crate::run::explain::{self, Plan};
use crate::run::iter::{self, Iter};
use crate::run::place::{Frontier, Place};
use crate::run::sampling::{self, Draw};
use crate::run::vectors::{Order, Vectors};
use crate::run::{Delivery, Job, Purpose, counting, parts};
use crate::walk::interval::Interval;
use num_bigint::BigUint;
use std::ops::ControlFlow;

impl Vectors {
    /// How the list in this order would be made, and what it would take. Finding that out takes up
    /// to about two seconds.
    ///
    /// ```
    /// use orbitgen::{Constraints, Control, Group, Order};
    ///
    /// let graphs = Group::parse("graphs:12")?.vectors(&Constraints::new().max_part(1))?;
    /// let plan = graphs.in_any_form()?.plan(Order::Any, &Control::new())?;
    /// assert_eq!(plan.methods[0], "vertices");
    /// assert_eq!(plan.forecast.vectors, Some(165_091_172_592u64.into()));
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn plan(&self, order: Order, control: &Control) -> Result<Plan> {
        explain::plan(self, order, control)
    }

    /// The vectors, one by one.
    pub fn iter(&self, order: Order) -> Result<Iter> {
        iter::iter(self, order)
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
        self.walk((order, Purpose::List), control, map, consume)
    }

    /// As [`for_each_batch`](Self::for_each_batch), but a search with conditions also tells how
    /// far it has come, unless the order is [`Order::Any`].
    pub fn for_each_stage<R: Send>(
        &self,
        order: Order,
        control: &Control,
        map: impl Fn(Batch<'_>) -> R + Sync,
        mut consume: impl FnMut(Stage<R>) -> ControlFlow<()>,
    ) -> Result<()> {
        let purpose = if order == Order::Any { Purpose::List } else { Purpose::Bookmarked };
        Job::new(self, order, purpose, control)?.run(control, map, |step| match step {
            Delivery::Batch(value) => consume(Stage::Batch(value)),
            Delivery::Reached(place) => match place() {
                Place::InOrder { bookmark: Some(bookmark), .. } => {
                    consume(Stage::Reached(bookmark))
                }
                _ => ControlFlow::Continue(()),
            },
        })
    }

    /// As [`for_each_batch`](Self::for_each_batch), but every method also tells where it stands, so
    /// that another process can go on from there. The vectors come in one fixed order, even if that
    /// is [`Order::Any`]. A list that took the planner no time to find tells no places.
    pub fn for_each_delivery<R: Send>(
        &self,
        order: Order,
        control: &Control,
        map: impl Fn(Batch<'_>) -> R + Sync,
        consume: impl FnMut(Delivery<'_, R>) -> ControlFlow<()>,
    ) -> Result<()> {
        Job::new(self, order, Purpose::Resumable, control)?.run(control, map, consume)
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
        mut reduce: impl FnMut(R, R) -> R,
    ) -> Result<Option<R>> {
        let mut total = None;
        self.for_each_batch(self.walking_order()?, control, map, |value| {
            total = Some(total.take().into_iter().fold(value, |value, total| reduce(total, value)));
            ControlFlow::Continue(())
        })?;
        Ok(total)
    }

    /// Whether there is no vector. It takes the quickest way to one, in any form and any order.
    pub fn is_empty(&self, control: &Control) -> Result<bool> {
        let order = if self.is_finite() { self.walking_order()? } else { Order::Graded };
        let mut is_empty = true;
        self.expecting(1).walk(
            (order, Purpose::Count),
            control,
            |_| (),
            |()| {
                is_empty = false;
                ControlFlow::Break(())
            },
        )?;
        Ok(is_empty)
    }

    /// The number of vectors, found by visiting them all.
    pub fn count_by_walking(&self, control: &Control) -> Result<u64> {
        counting::count_by_walking(self, control)
    }

    /// The method and kernel of a list in graded order, in words. [`plan`](Self::plan) tells more.
    pub fn strategy(&self) -> Result<String> {
        Ok(Job::new(self, Order::Graded, Purpose::List, &Control::new())?.description())
    }

    /// The intervals of lexicographic order that a shard covers, increasing: see
    /// [`within`](Self::within). A whole set has none, and nor has a shard of an endless one, which
    /// is cut anew for each sum. In any form, they are those of the same shard of the greatest vectors.
    pub fn intervals(&self, control: &Control) -> Result<Option<Vec<Interval>>> {
        parts::intervals(self, control)
    }

    /// The intervals of `count` parts of a finite set, up to 512, each for [`within`](Self::within).
    /// They are not its [shards](Self::shard): one cut gives them all, where each shard cuts anew.
    pub fn split(&self, count: usize, control: &Control) -> Result<Vec<Vec<Interval>>> {
        parts::split(self, count, control)
    }

    /// As [`split`](Self::split), but by whichever method is the quickest. Each part is for
    /// [`below`](Self::below), in this release.
    pub fn frontiers(&self, count: usize, control: &Control) -> Result<Vec<Frontier>> {
        parts::frontiers(self, count, control)
    }

    /// The exact number of vectors. Nothing is listed where Pólya's theorem applies, nor for connected
    /// graphs, nor under conditions of small width.
    ///
    /// ```
    /// use orbitgen::{Constraints, Control, Group};
    ///
    /// let graphs = Group::parse("graphs:12")?.vectors(&Constraints::new().max_part(1))?;
    /// assert_eq!(graphs.count(&Control::new())?, 165_091_172_592u64.into());
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn count(&self, control: &Control) -> Result<BigUint> {
        counting::count(self, control)
    }

    /// The count by Pólya's theorem, or `None` where that does not apply: under conditions or a filter, in a shard,
    /// after a vector, or where the group moves one content onto another.
    pub fn count_by_formula(&self, control: &Control) -> Result<Option<BigUint>> {
        counting::count_by_formula(self, control)
    }

    /// The count for each sum that occurs, by increasing sum.
    pub fn count_by_sum(&self, control: &Control) -> Result<Vec<(u64, BigUint)>> {
        let mut counts = Vec::new();
        self.for_each_sum(false, control, |sum, count| {
            counts.push((sum, count));
            ControlFlow::Continue(())
        })?;
        Ok(counts)
    }

    /// Gives `report` each sum that occurs and its count, by increasing sum, as soon as that is
    /// known. With `walks`, no formula is used.
    pub fn for_each_sum(
        &self,
        walks: bool,
        control: &Control,
        mut report: impl FnMut(u64, BigUint) -> ControlFlow<()>,
    ) -> Result<()> {
        counting::for_each_sum(self, !walks, control, &mut report)
    }

    /// The count for each sum that occurs, found by visiting every vector.
    pub fn count_by_sum_by_walking(&self, control: &Control) -> Result<Vec<(u64, u64)>> {
        counting::sums_by_walking(self, control)
    }

    /// `size` independent canonical vectors. A seed gives the same ones on every machine.
    ///
    /// Where [`count_by_formula`](Self::count_by_formula) gives `None`, a set of up to 10⁹ orbits is
    /// walked. A larger one is not, if its conditions have a small width or a fair share of vectors pass them.
    pub fn sample(
        &self,
        size: usize,
        seed: u64,
        sampling: Sampling,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        sampling::sample(self, Draw { size, seed, sampling, is_approximate: false }, control)
    }

    /// The same by a Markov chain, for sets that no exact method reaches. The vectors satisfy the
    /// constraints. They are not promised to be independent or evenly spread, and some orbits may be
    /// out of the chain's reach.
    pub fn sample_approximately(
        &self,
        size: usize,
        seed: u64,
        sampling: Sampling,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        sampling::sample(self, Draw { size, seed, sampling, is_approximate: true }, control)
    }

    /// The list in memory, or its first `limit` vectors. [`Order::Any`] counts as [`Order::Lex`], and a set in
    /// any form has its own order. An index that would not fit is refused with its size.
    pub fn index(&self, order: Order, limit: Option<u64>, control: &Control) -> Result<Index> {
        Index::new(self, order, limit, control)
    }

    /// The place of each vector's orbit in the list of greatest vectors, counting from 0. It walks the list
    /// up to the last of them, so many lookups need an [`index`](Self::index).
    pub fn ranks<V: AsRef<[u32]> + Sync>(
        &self,
        order: Order,
        vectors: &[V],
        control: &Control,
    ) -> Result<Vec<Option<u64>>> {
        streaming::ranks(&self.in_greatest_form(), order, vectors, control)
    }

    /// The vectors at these places, likewise.
    pub fn at_ranks(
        &self,
        order: Order,
        ranks: &[u64],
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        streaming::at_ranks(&self.in_greatest_form(), order, ranks, control)
    }

    /// The vectors at which an objective is best. If `control` stops the search, the best so far are
    /// lost; [`Search`] keeps them.
    ///
    /// ```
    /// use orbitgen::{Constraints, Control, Group, Objective, Optimization};
    ///
    /// let graphs = Group::parse("graphs:10")?;
    /// let edges = Objective::maximize("sum(x[:])", &graphs)?;
    /// let no_short_cycle = graphs.vectors(&Constraints::new().girth(5))?;
    /// let best = no_short_cycle.optimize(&edges, &Optimization::new(), &Control::new())?;
    /// assert!(best.is_proved);
    /// assert_eq!(best.values[0].to_string(), "15");
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn optimize(
        &self,
        objective: &Objective,
        asked: &Optimization,
        control: &Control,
    ) -> Result<Optimum> {
        let mut search = Search::new(self, objective, asked, control)?;
        search.run(control, &mut |_| Ok(()))?;
        search.optimum(control)
    }
}
