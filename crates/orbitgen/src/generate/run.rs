//! Running a walk: batch by batch on this thread, or on several.

use super::batch::{Batch, Output, Stored};
use super::bookmark::{Bookmark, Stage};
use super::engine::{AnyWalker, Engine, Purpose, Tasks};
use super::rules::Rules;
use super::threads::{self, Harvest};
use super::walk::Task;
use super::{Order, Vectors};
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Entries in a batch: enough to make its overhead small, and few enough to stay in cache.
const BATCH_ENTRIES: usize = 1 << 16;
/// A thread hands in its results after this long, or when all threads' could take this many bytes.
const TURN_BYTES: usize = 8 << 20;
const TURN_TIME: Duration = Duration::from_millis(40);

/// A walker and its output.
#[derive(Clone)]
struct Producer<T: Stored> {
    group: Group,
    rules: Arc<Rules>,
    walker: AnyWalker<T>,
    output: Output<T>,
    order: Order,
}

impl<T: Stored> Producer<T> {
    /// Walks until a batch is full, the task is done, or the reader has waited long enough.
    fn next_batch(&mut self, task: &mut Task<T>, control: &Control) -> Result<Batch<'_>> {
        let started = Instant::now();
        control.watch(|| {
            while task.stack.len() > 0
                && self.output.len * self.group.degree() < BATCH_ENTRIES
                && started.elapsed() < TURN_TIME
            {
                control.check()?;
                control.note_steps(self.walker.advance(task, &mut self.output));
            }
            self.walker.flush(&mut self.output);
            Ok(())
        })?;
        control.advance(self.output.len as u64);
        Ok(self.output.take(&self.rules, &self.group))
    }

    /// Where a task stands. Only a solver can go on from any place.
    fn bookmark(&self, task: &Task<T>) -> Option<Bookmark> {
        let is_kept = matches!(self.walker, AnyWalker::Solving(_)) && self.order != Order::Any;
        let top = task.stack.nodes.last().filter(|_| is_kept)?;
        let is_start = top.position == 0 && top.ceiling == u32::MAX;
        let passed = if is_start { None } else { Some(task.stack.passed(self.rules.degree())?) };
        let sum = (self.order == Order::Graded).then_some(task.sums.0);
        Some(Bookmark { sum, passed, found: Vec::new() })
    }

    /// The place before the next batch, and what `map` makes of that batch. Also its size in bytes.
    fn next_stages<R>(
        &mut self,
        task: &mut Task<T>,
        control: &Control,
        map: impl Fn(Batch<'_>) -> R,
    ) -> Result<(Vec<Stage<R>>, usize)> {
        let place = self.bookmark(task);
        let batch = self.next_batch(task, control)?;
        let bytes = batch.len() * (batch.degree() + 8) * size_of::<T>();
        let mapped = (!batch.is_empty()).then(|| Stage::Batch(map(batch)));
        Ok((place.map(Stage::Reached).into_iter().chain(mapped).collect(), bytes))
    }
}

pub(super) struct Run<T: Stored> {
    producer: Producer<T>,
    tasks: Tasks<T>,
    current: Option<Task<T>>,
}

impl<T: Stored> Run<T> {
    fn new(vectors: &Vectors, purpose: Purpose, control: &Control) -> Result<Self> {
        let order = if let Purpose::List(order) = purpose { order } else { Order::Any };
        let engine = control.watch(|| Engine::new(vectors, purpose))?;
        let producer = Producer {
            group: vectors.group.clone(),
            rules: Arc::clone(&engine.rules),
            walker: engine.walker(order != Order::Any),
            output: Output::new(engine.rules.degree()),
            order,
        };
        Ok(Self { producer, tasks: engine.tasks(order == Order::Graded, control)?, current: None })
    }

    fn next_task(&mut self) -> Option<(&mut Producer<T>, &mut Task<T>)> {
        self.current =
            self.current.take().filter(|task| task.stack.len() > 0).or_else(|| self.tasks.next());
        Some((&mut self.producer, self.current.as_mut()?))
    }

    fn next_vectors(&mut self) -> Option<Vec<Vec<u32>>> {
        let (producer, task) = self.next_task()?;
        let batch = producer.next_batch(task, &Control::new());
        Some(batch.expect("only cancelling fails, and nobody has this control").vectors().collect())
    }

    fn pipe<R: Send>(
        mut self,
        control: &Control,
        map: impl Fn(Batch<'_>) -> R + Sync,
        mut consume: impl FnMut(Stage<R>) -> ControlFlow<()>,
    ) -> Result<()> {
        // Small jobs are over before threads would have started.
        let (started, threads) = (Instant::now(), control.threads());
        while threads == 1 || started.elapsed() < Duration::from_millis(2) {
            let Some((producer, task)) = self.next_task() else { return Ok(()) };
            if producer
                .next_stages(task, control, &map)?
                .0
                .into_iter()
                .try_for_each(&mut consume)
                .is_break()
            {
                return Ok(());
            }
        }
        let (in_order, mut producer, map) =
            (self.producer.order != Order::Any, self.producer, &map);
        let turn = move |task: &mut Task<T>| {
            let (started, mut harvest) =
                (Instant::now(), Harvest { results: Vec::new(), bytes: 0 });
            while task.stack.len() > 0
                && harvest.bytes < TURN_BYTES / threads.max(if in_order { 2 } else { 8 })
                && started.elapsed() < TURN_TIME
            {
                let (stages, bytes) = producer.next_stages(task, control, map)?;
                harvest.bytes += bytes;
                harvest.results.extend(stages);
            }
            Ok(harvest)
        };
        threads::run(threads, in_order, self.current.into_iter().chain(self.tasks), turn, consume)
    }
}

pub(super) enum AnyRun {
    Bytes(Run<u8>),
    Words(Run<u32>),
}

impl AnyRun {
    pub fn new(vectors: &Vectors, purpose: Purpose, control: &Control) -> Result<Self> {
        Ok(if vectors.entry_bytes() == 1 {
            Self::Bytes(Run::new(vectors, purpose, control)?)
        } else {
            Self::Words(Run::new(vectors, purpose, control)?)
        })
    }

    /// The next batch, which may be empty. `None` at the end.
    pub fn next_vectors(&mut self) -> Option<Vec<Vec<u32>>> {
        match self {
            Self::Bytes(run) => run.next_vectors(),
            Self::Words(run) => run.next_vectors(),
        }
    }

    pub fn pipe<R: Send>(
        self,
        control: &Control,
        map: impl Fn(Batch<'_>) -> R + Sync,
        consume: impl FnMut(Stage<R>) -> ControlFlow<()>,
    ) -> Result<()> {
        match self {
            Self::Bytes(run) => run.pipe(control, map, consume),
            Self::Words(run) => run.pipe(control, map, consume),
        }
    }
}
