//! Listing a set of vectors: as an iterator, in batches, or on all cores.

use super::batch::{Batch, Output, Stored};
use super::ending::Ending;
use super::first_cut::FirstCut;
use super::interval::{self, Interval};
use super::rules::Rules;
use super::stack::Stack;
use super::threads::{self, Harvest};
use super::walk::{Task, Walker};
use super::{Order, Vectors};
use crate::canon::tester::Tester;
use crate::constraint::asked::Constraints;
use crate::control::Control;
use crate::error::{Result, past_limit, refuse};
use crate::group::Group;
use crate::setting::Setting::{After, GradedOrder, LexOrder, MaxPart};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Entries in a batch: enough to make its overhead small, and few enough to stay in cache.
const BATCH_ENTRIES: usize = 1 << 16;
/// A thread hands in its results after this long, or when all threads' could take this many bytes.
const TURN_BYTES: usize = 8 << 20;
const TURN_TIME: Duration = Duration::from_millis(40);

type Tasks<T> = Box<dyn Iterator<Item = Task<T>> + Send>;

/// A walker and its output.
#[derive(Clone)]
struct Producer<T> {
    group: Group,
    rules: Arc<Rules>,
    walker: Walker<T>,
    output: Output<T>,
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
                self.walker.advance(task, &mut self.output);
            }
            Ok(())
        })?;
        control.advance(self.output.len as u64);
        Ok(self.output.take(&self.rules, &self.group))
    }
}

struct Run<T> {
    producer: Producer<T>,
    tasks: Tasks<T>,
    current: Option<Task<T>>,
}

impl<T: Stored> Run<T> {
    fn next_batch(&mut self, control: &Control) -> Result<Option<Batch<'_>>> {
        self.current =
            self.current.take().filter(|task| task.stack.len() > 0).or_else(|| self.tasks.next());
        self.current.as_mut().map(|task| self.producer.next_batch(task, control)).transpose()
    }

    fn pipe<R: Send>(
        mut self,
        in_order: bool,
        control: &Control,
        map: impl Fn(Batch<'_>) -> R + Sync,
        mut consume: impl FnMut(R) -> ControlFlow<()>,
    ) -> Result<()> {
        // Small jobs are over before threads would have started.
        let (started, threads) = (Instant::now(), control.threads());
        while threads == 1 || started.elapsed() < Duration::from_millis(2) {
            let Some(batch) = self.next_batch(control)? else { return Ok(()) };
            if !batch.is_empty() && consume(map(batch)).is_break() {
                return Ok(());
            }
        }
        let (mut producer, map) = (self.producer, &map);
        let turn = move |task: &mut Task<T>| {
            let (started, mut harvest) =
                (Instant::now(), Harvest { results: Vec::new(), bytes: 0 });
            while task.stack.len() > 0
                && harvest.bytes < TURN_BYTES / threads.max(if in_order { 2 } else { 8 })
                && started.elapsed() < TURN_TIME
            {
                let batch = producer.next_batch(task, control)?;
                harvest.bytes += batch.len() * (batch.degree() + 8) * size_of::<T>();
                harvest.results.extend((!batch.is_empty()).then(|| map(batch)));
            }
            Ok(harvest)
        };
        threads::run(threads, in_order, self.current.into_iter().chain(self.tasks), turn, consume)
    }
}

enum AnyRun {
    Bytes(Run<u8>),
    Words(Run<u32>),
}

/// A lazy iterator over canonical vectors, from [`Vectors::iter`]. It uses the calling thread.
pub struct Iter {
    run: AnyRun,
    /// In reverse.
    ready: Vec<Vec<u32>>,
}

impl Iterator for Iter {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        while self.ready.is_empty() {
            let batch = match &mut self.run {
                AnyRun::Bytes(run) => run.next_batch(&Control::new()),
                AnyRun::Words(run) => run.next_batch(&Control::new()),
            };
            self.ready.extend(
                batch.expect("only cancelling fails, and nobody has this control")?.vectors().rev(),
            );
        }
        self.ready.pop()
    }
}

/// The canonical vectors of `group` that satisfy `constraints`, one by one.
pub(crate) fn of(group: &Group, constraints: &Constraints, order: Order) -> Result<Iter> {
    iter(&super::vectors(group, constraints)?, order)
}

pub(crate) fn iter(vectors: &Vectors, order: Order) -> Result<Iter> {
    Ok(Iter { run: vectors.start(order, &Control::new())?, ready: Vec::new() })
}

pub(crate) fn for_each_batch<R: Send>(
    vectors: &Vectors,
    order: Order,
    control: &Control,
    map: impl Fn(Batch<'_>) -> R + Sync,
    consume: impl FnMut(R) -> ControlFlow<()>,
) -> Result<()> {
    match vectors.start(order, control)? {
        AnyRun::Bytes(run) => run.pipe(order != Order::Any, control, map, consume),
        AnyRun::Words(run) => run.pipe(order != Order::Any, control, map, consume),
    }
}

pub(crate) fn map_reduce<R: Send>(
    vectors: &Vectors,
    control: &Control,
    map: impl Fn(Batch<'_>) -> R + Sync,
    mut reduce: impl FnMut(R, R) -> R,
) -> Result<Option<R>> {
    let mut total = None;
    for_each_batch(vectors, vectors.walking_order()?, control, map, |value| {
        total = Some(match total.take() {
            Some(total) => reduce(total, value),
            None => value,
        });
        ControlFlow::Continue(())
    })?;
    Ok(total)
}

pub(crate) fn count_by_walking(vectors: &Vectors, control: &Control) -> Result<u64> {
    Ok(map_reduce(vectors, control, |batch| batch.len() as u64, |first, second| first + second)?
        .unwrap_or(0))
}

pub(crate) fn strategy(vectors: &Vectors) -> Result<String> {
    Ok(vectors.engine()?.1.describe())
}

pub(crate) fn check_order(vectors: &Vectors, order: Order) -> Result<()> {
    if order != Order::Graded {
        vectors.check_finite()?;
    }
    if order == Order::Any && vectors.after.is_some() {
        refuse!("{After} needs an order: use {GradedOrder} or {LexOrder}");
    }
    let first_sum = vectors.domain.sums.0.saturating_sub(vectors.domain.base_sum());
    if if vectors.is_finite() { vectors.domain.largest_entry() } else { first_sum }
        > u32::MAX.into()
    {
        past_limit!("the sum allows entries above {}, which is the limit; add {MaxPart}", u32::MAX);
    }
    Ok(())
}

pub(crate) fn intervals(vectors: &Vectors, control: &Control) -> Result<Option<Vec<Interval>>> {
    if !vectors.is_part() || !vectors.is_finite() {
        return Ok(None);
    }
    if vectors.domain.is_evidently_empty() {
        return Ok(Some(Vec::new()));
    }
    let (rules, tester) = vectors.engine()?;
    let (least, greatest) = vectors.domain.sums;
    let sums = (least - rules.base_sum, greatest - rules.base_sum);
    Ok(Some(interval::from_stack(&vectors.roots(&rules, &tester, sums, control)?, &rules)))
}

impl Vectors {
    /// The quickest order for a walk to the end. What comes after a vector is meant in graded order.
    pub(crate) fn walking_order(&self) -> Result<Order> {
        self.check_finite().map(|()| if self.after.is_some() { Order::Graded } else { Order::Any })
    }

    /// The nodes under which this part of the list lies.
    fn roots(
        &self,
        rules: &Rules,
        tester: &Tester,
        sums: (u64, u64),
        control: &Control,
    ) -> Result<Stack<u32>> {
        let roots = match &self.within {
            Some(intervals) => interval::to_stack(intervals, rules, &mut tester.clone()),
            None => Stack::root(rules.degree()),
        };
        if self.shards.is_empty() {
            return Ok(roots);
        }
        let mut cut = FirstCut::new(rules, &self.domain, tester, sums);
        self.shards
            .iter()
            .try_fold(roots, |stack, &(index, count)| cut.shard(stack, index, count, control))
    }

    fn engine(&self) -> Result<(Arc<Rules>, Tester)> {
        let rules = Rules::new(&self.group, &self.domain)?;
        let tester = Tester::new(self.kernel, &rules.group.chain);
        Ok((Arc::new(rules), tester))
    }

    fn start(&self, order: Order, control: &Control) -> Result<AnyRun> {
        check_order(self, order)?;
        Ok(if self.entry_bytes() == 1 {
            AnyRun::Bytes(self.start_with(order, control)?)
        } else {
            AnyRun::Words(self.start_with(order, control)?)
        })
    }

    fn start_with<T: Stored>(&self, order: Order, control: &Control) -> Result<Run<T>> {
        let (rules, tester) = self.engine()?;
        let walker = Walker::new(&rules, &tester, order != Order::Any);
        let producer = Producer {
            group: self.group.clone(),
            rules: Arc::clone(&rules),
            walker,
            output: Output::new(rules.degree()),
        };
        if self.domain.is_evidently_empty() {
            return Ok(Run { producer, tasks: Box::new(std::iter::empty()), current: None });
        }
        let base_sum = rules.base_sum;
        let shift = move |(low, high): (u64, u64)| {
            (low.saturating_sub(base_sum), high.saturating_sub(base_sum))
        };
        let after = self.after.as_ref().map(|vector| rules.reduce(vector));
        let after_sum = after.iter().flatten().map(|&entry| u64::from(entry)).sum::<u64>();
        let own = self.clone();
        let mut ending = Ending::new(self, &rules, &tester, control);
        let cut =
            move |sums: (u64, u64), control: &Control| own.roots(&rules, &tester, sums, control);
        // A finite set is cut once, so that a shard is the same set in every order.
        let whole = self.is_finite().then(|| cut(shift(self.domain.sums), control)).transpose()?;
        let ranges: Box<dyn Iterator<Item = (u64, u64)> + Send> = match order {
            Order::Graded => {
                let intervals = self.domain.possible_sums().into_iter().map(shift);
                Box::new(
                    intervals
                        .flat_map(move |(low, high)| low.max(after_sum)..=high)
                        .take_while(move |&sum| ending.reaches(sum))
                        .map(|sum| (sum, sum)),
                )
            }
            Order::Lex | Order::Any => Box::new(std::iter::once(shift(self.domain.sums))),
        };
        let tasks = ranges.map(move |sums| {
            let stack = whole.clone().unwrap_or_else(|| {
                cut(sums, &Control::new()).expect("nobody can cancel this control")
            });
            match &after {
                Some(vector) if sums.0 <= after_sum => {
                    Task { sums, stack: stack.after(vector).converted() }
                }
                _ => Task { sums, stack: stack.converted() },
            }
        });
        Ok(Run { producer, tasks: Box::new(tasks), current: None })
    }
}
