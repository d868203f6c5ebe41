//! Running a tree as it is: batch by batch on this thread, or on several.

use super::batch::Batch;
use super::bookmark::Bookmark;
use super::place::{Frontier, Place};
use super::threads::{self, Harvest, Sharing, Work, Worker};
use super::{Consume, Event, Map, Token};
use crate::control::{Control, spent};
use crate::error::Result;
use crate::group::Group;
use crate::plan::{Promise, Source};
use crate::reduce::Buffer;
use crate::walk::interval::Interval;
use crate::walk::output::{Output, Stored};
use crate::walk::{Mode, Task, Tree, Walk};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Entries in a batch: enough to make its overhead small, and few enough to stay in cache.
const BATCH_ENTRIES: usize = 1 << 16;
/// A thread hands in its results after this long, or when they have this many bytes. The benchmark
/// `threads` set both.
const TURN_TIME: Duration = Duration::from_millis(20);
const TURN_BYTES: usize = 1 << 20;
/// Small jobs are over before threads would have started.
const TIME_ALONE: Duration = Duration::from_millis(2);

pub(super) type Tasks<T> = Box<dyn Iterator<Item = Task<T>> + Send>;

impl<T: Stored> Work for Task<T> {
    fn is_done(&self) -> bool {
        self.stack.len() == 0
    }

    fn split_front(&mut self) -> Self {
        Self { sums: self.sums, stack: self.stack.split_off(self.stack.len() / 2) }
    }

    fn bytes(&self) -> usize {
        self.stack.bytes()
    }
}

/// How a run tells where it stands.
#[derive(Clone)]
pub(super) enum Places {
    Untold,
    /// By its vectors, which come in order within these intervals. A search also gives bookmarks.
    InOrder {
        intervals: Option<Arc<[Interval]>>,
        has_bookmarks: bool,
        is_graded: bool,
    },
    /// By the nodes that are left, in a frontier like this one.
    Frontiers(Frontier),
}

#[derive(Clone)]
pub(super) struct Run<T> {
    pub group: Group,
    pub source: Source,
    pub tree: Arc<dyn Tree<T>>,
    pub mode: Mode,
    pub places: Places,
}

enum Made {
    Batch(Token),
    Bookmark(Bookmark),
}

/// One thread's walk and its output.
pub(super) struct Producer<T> {
    run: Run<T>,
    walk: Box<dyn Walk<T>>,
    output: Output<T>,
    restored: Option<Buffer>,
}

impl<T: Stored> Producer<T> {
    pub fn new(run: Run<T>) -> Self {
        let (walk, output) = (Arc::clone(&run.tree).walk(run.mode), Output::new(run.tree.degree()));
        Self { run, walk, output, restored: None }
    }

    /// Walks until a batch is full, the task is done, or the reader has waited long enough.
    pub fn next_batch(&mut self, task: &mut Task<T>, control: &Control) -> Result<Batch<'_>> {
        let Self { run, walk, output, restored } = self;
        let (started, first_work, degree) =
            (Instant::now(), spent(), run.group.degree().max(run.tree.degree()));
        control.watch(|| {
            while task.stack.len() > 0
                && output.len * degree < BATCH_ENTRIES
                && started.elapsed() < TURN_TIME
            {
                control.check()?;
                walk.advance(task, output);
            }
            walk.flush(output);
            Ok(())
        })?;
        control.note_work(spent() - first_work);
        let (len, rows) = (output.len, T::entries(output.take()));
        *restored = control.watch(|| Ok(run.source.restore(rows, len)))?;
        control.advance(len as u64);
        let entries = restored.as_ref().map_or(rows, Buffer::entries);
        Ok(Batch {
            group: &run.group,
            entries,
            len,
            is_greatest: run.source.promise > Promise::AnyForm,
        })
    }

    /// Where a task stands, for a search that can go on from any place.
    fn bookmark(&self, task: &Task<T>) -> Option<Bookmark> {
        let Places::InOrder { has_bookmarks: true, is_graded, .. } = self.run.places else {
            return None;
        };
        let top = task.stack.nodes.last()?;
        let is_start = top.position == 0 && top.ceiling == u32::MAX;
        let passed = if is_start { None } else { Some(task.stack.passed(self.run.tree.degree())?) };
        Some(Bookmark { sum: is_graded.then_some(task.sums.0), passed, found: Vec::new() })
    }

    /// Makes batches until they have `bytes`, and at least one.
    fn turn(
        &mut self,
        task: &mut Task<T>,
        bytes: usize,
        control: &Control,
        map: Map<'_>,
    ) -> Result<Harvest<Made>> {
        let (started, mut harvest) = (Instant::now(), Harvest { results: Vec::new(), bytes: 0 });
        loop {
            harvest.results.extend(self.bookmark(task).map(Made::Bookmark));
            let batch = self.next_batch(task, control)?;
            harvest.bytes += batch.len() * (batch.degree() + 8) * size_of::<T>();
            if !batch.is_empty() {
                harvest.results.push(Made::Batch(control.watch(|| Ok(map(batch)))?));
            }
            if task.is_done() || harvest.bytes >= bytes || started.elapsed() >= TURN_TIME {
                return Ok(harvest);
            }
        }
    }
}

impl<T: Stored> Run<T> {
    fn in_order_at(&self, bookmark: Option<Bookmark>) -> Place {
        let intervals = if let Places::InOrder { intervals, .. } = &self.places {
            intervals.clone()
        } else {
            None
        };
        Place::InOrder { intervals, bookmark }
    }

    /// `left` gives the work that comes after these results.
    fn hand_on(
        &self,
        results: Vec<Made>,
        left: &dyn Fn() -> Vec<Task<T>>,
        consume: Consume<'_>,
    ) -> ControlFlow<()> {
        for made in results {
            match made {
                Made::Batch(token) => consume(Event::Batch(token))?,
                Made::Bookmark(bookmark) => {
                    consume(Event::Reached(&|| self.in_order_at(Some(bookmark.clone()))))?
                }
            }
        }
        match &self.places {
            Places::Frontiers(like) => {
                consume(Event::Reached(&|| Place::Frontier(like.with_nodes(&left()))))
            }
            _ => ControlFlow::Continue(()),
        }
    }

    /// A run that tells its places by frontiers has one task.
    pub fn pipe(
        &self,
        mut tasks: Tasks<T>,
        control: &Control,
        map: Map<'_>,
        consume: Consume<'_>,
    ) -> Result<()> {
        let (started, threads) = (Instant::now(), control.threads());
        let (mut producer, mut current) = (Producer::new(self.clone()), tasks.next());
        let first = match &self.places {
            Places::Untold => ControlFlow::Continue(()),
            Places::InOrder { .. } => consume(Event::Reached(&|| self.in_order_at(None))),
            Places::Frontiers(_) => {
                self.hand_on(Vec::new(), &|| current.iter().cloned().collect(), consume)
            }
        };
        if first.is_break() {
            return Ok(());
        }
        while threads == 1 || started.elapsed() < TIME_ALONE {
            let Some(task) = &mut current else { return Ok(()) };
            if task.is_done() {
                control.check()?;
                current = tasks.next();
                continue;
            }
            let results = producer.turn(task, 0, control, map)?.results;
            if self.hand_on(results, &|| vec![task.clone()], consume).is_break() {
                return Ok(());
            }
        }
        let worker = |mut producer: Producer<T>| -> Worker<'_, Task<T>, Made> {
            Box::new(move |task| producer.turn(task, TURN_BYTES, control, map))
        };
        let is_resumable = matches!(self.places, Places::Frontiers(_));
        threads::run(
            Sharing { threads, in_order: self.mode.in_order, is_resumable },
            &mut current.into_iter().chain(tasks),
            worker(producer),
            &|| worker(Producer::new(self.clone())),
            &mut |results, left| self.hand_on(results, left, consume),
        )
    }
}
