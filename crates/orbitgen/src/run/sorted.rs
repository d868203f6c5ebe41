//! Lists that are found in a quicker order than they are wanted in, and then sorted.
//!
//! A pass walks the whole tree, and keeps the first vectors that fit in memory. If it had to leave
//! some out, another pass finds the next ones.

use super::batch::Batch;
use super::bookmark::Bookmark;
use super::place::{Place, Sorting};
use super::{Event, Job, Order, Slots};
use crate::control::Control;
use crate::error::Result;
use crate::walk::output::Stored;
use std::cmp::Ordering;
use std::ops::ControlFlow;

pub(super) struct Pass<T> {
    degree: usize,
    is_graded: bool,
    /// Only what comes after this vector is wanted.
    pub after: Option<Vec<T>>,
    /// End to end, and their number.
    pub found: Vec<T>,
    pub count: usize,
    /// Once some have been left out: the last vector that this pass still takes.
    last: Option<Vec<T>>,
}

/// Why a pass ended.
#[derive(PartialEq)]
pub(super) enum End {
    /// Its vectors are the last of the list.
    Whole,
    /// More come after its vectors.
    Truncated,
    /// It was only to go on while the vectors were few.
    GivenUp,
    Stopped,
}

fn narrowed<T: Stored>(entries: &[u32]) -> Vec<T> {
    entries.iter().map(|&entry| T::narrow(entry)).collect()
}

fn widened<T: Stored>(entries: &[T]) -> Vec<u32> {
    entries.iter().map(|entry| entry.value()).collect()
}

impl<T: Stored> Pass<T> {
    /// The first pass, with what an earlier run had found.
    pub fn new(job: &Job) -> Self {
        let (vectors, degree) = (&job.vectors, job.vectors.problem.degree());
        let saved = vectors.resumption.as_ref().map(|frontier| &frontier.sorting);
        let after =
            saved.map(|own| &own.after).filter(|own| !own.is_empty()).or(vectors.after.as_ref());
        let bookmarked = vectors.bookmark.iter().flat_map(|bookmark| bookmark.found.concat());
        let found =
            Vec::from_iter(bookmarked.chain(saved.iter().flat_map(|own| own.found.clone())));
        let mut pass = Self {
            degree,
            is_graded: job.order == Order::Graded,
            after: after.map(|vector| narrowed(vector)),
            count: 0,
            found: Vec::new(),
            last: None,
        };
        pass.add(&narrowed(&found), found.len() / degree.max(1));
        if saved.is_some_and(|own| own.is_truncated) {
            pass.keep_first(pass.count);
        }
        pass
    }

    /// Forgets the vectors that have been given.
    pub fn begin_next(&mut self) {
        (self.after, self.count) = (self.last.take(), 0);
        self.found.clear();
    }

    fn compare(&self, first: &[T], second: &[T]) -> Ordering {
        let sum = |vector: &[T]| vector.iter().map(|entry| u64::from(entry.value())).sum::<u64>();
        let by_sum = if self.is_graded { sum(first).cmp(&sum(second)) } else { Ordering::Equal };
        by_sum.then_with(|| second.cmp(first))
    }

    fn add(&mut self, entries: &[T], count: usize) {
        for row in 0..count {
            let vector = &entries[row * self.degree..][..self.degree];
            if self.after.iter().all(|after| self.compare(vector, after).is_gt())
                && self.last.iter().all(|last| self.compare(vector, last).is_le())
            {
                self.found.extend_from_slice(vector);
                self.count += 1;
            }
        }
    }

    fn sort(&mut self) {
        let vector = |row: u32| &self.found[row as usize * self.degree..][..self.degree];
        let sum = |row: u32| vector(row).iter().map(|entry| u64::from(entry.value())).sum::<u64>();
        let mut rows = Vec::from_iter(
            (0..self.count as u32).map(|row| (if self.is_graded { sum(row) } else { 0 }, row)),
        );
        rows.sort_unstable_by(|first, second| {
            first.0.cmp(&second.0).then_with(|| vector(second.1).cmp(vector(first.1)))
        });
        self.found = rows.iter().flat_map(|&(_, row)| vector(row)).copied().collect();
    }

    fn keep_first(&mut self, count: usize) {
        self.sort();
        self.found.truncate(count * self.degree);
        self.last = Some(self.found[(count - 1) * self.degree..].to_vec());
        self.count = count;
    }

    fn holding_back(&self, place: Place) -> Place {
        match place {
            Place::InOrder { intervals, bookmark } => {
                let found = || self.found.chunks(self.degree.max(1)).map(widened).collect();
                Place::InOrder {
                    intervals,
                    bookmark: bookmark.map(|own| Bookmark { found: found(), ..own }),
                }
            }
            Place::Frontier(mut frontier) => {
                let after = self.after.as_deref().map_or_else(Vec::new, widened);
                frontier.sorting = Sorting {
                    after,
                    found: widened(&self.found),
                    is_truncated: self.last.is_some(),
                };
                Place::Frontier(frontier)
            }
        }
    }

    /// Runs `walk`, and sorts what it finds. With more than `most_entries` it gives up if it may.
    pub fn gather(
        &mut self,
        walk: &Job,
        (most_entries, may_give_up): (usize, bool),
        control: &Control,
        reached: &mut dyn FnMut(&dyn Fn() -> Place) -> ControlFlow<()>,
    ) -> Result<End> {
        let (batches, mut end) = (Slots::default(), End::Whole);
        let map = |batch: Batch<'_>| {
            let mut entries = Vec::with_capacity(batch.len() * batch.degree());
            batch.entries().for_each(|entry| entries.push(T::narrow(entry)));
            batches.put((entries, batch.len()))
        };
        walk.pipe_directly(control, &map, &mut |event| {
            match event {
                Event::Batch(token) => {
                    let (entries, count) = batches.take(token);
                    self.add(&entries, count);
                }
                Event::Reached(place) if reached(&|| self.holding_back(place())).is_break() => {
                    end = End::Stopped
                }
                Event::Reached(_) => {}
            }
            // The index by which they are sorted takes memory too.
            if self.count > 1 && self.count * (self.degree * size_of::<T>() + 8) > most_entries {
                if may_give_up {
                    end = End::GivenUp;
                } else {
                    self.keep_first(self.count - self.count.div_ceil(4));
                }
            }
            if end == End::Whole { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        if end == End::Whole {
            self.sort();
        }
        Ok(if end == End::Whole && self.last.is_some() { End::Truncated } else { end })
    }
}
