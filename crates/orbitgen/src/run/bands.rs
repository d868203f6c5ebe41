//! Graded order from few walks.
//!
//! A walk for one sum visits many prefixes of other sums. So neighbouring sums are taken together,
//! as a *band*: one walk in lexicographic order deals its vectors to a packed list for each sum,
//! and those lists are then written in turn. Pólya's theorem tells how many sums fit in memory.
//! The bands never show in the result, so the clock may have a say in them.

use super::direct::{Places, Run, Tasks};
use super::{Consume, Delivery, Job, Map, Slots};
use crate::control::{Control, locked};
use crate::count::{Formula, formula_for};
use crate::error::Result;
use crate::kernel::packed::Packing;
use crate::plan::Source;
use crate::strategy::Strategy;
use crate::walk::output::{Entries, Output};
use crate::walk::stack::{Node, Stack};
use crate::walk::{Mode, Task, Tree, Walk};
use num_traits::ToPrimitive;
use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const MOST_BYTES: f64 = (128 << 20) as f64;
/// Nothing is written during a band's walk, so it should not take longer than this.
const LONGEST_BAND: Duration = Duration::from_secs(8);
/// The list goes sum by sum for this long, so that its start comes at once.
const HEAD_START: Duration = Duration::from_millis(4);
const TIME_TO_COUNT: Duration = Duration::from_millis(20);
/// A band pays if it has this many times the vectors of its largest sum. The benchmark `typed` set it.
const LEAST_SPREAD: f64 = 1.8;
const MOST_SUMS: u64 = 4096;
const ROWS_IN_A_NODE: usize = 2048;

impl Job {
    /// Whether this graded list, which is walked in intervals, may go by bands.
    pub(super) fn has_bands(&self) -> bool {
        let (vectors, problem) = (&self.vectors, &self.vectors.problem);
        let (low, high) = problem.domain.sums;
        let is_whole = vectors.is_whole() && vectors.resumption.is_none();
        is_whole
            && vectors.limit.is_none()
            && (low + 1..low + MOST_SUMS).contains(&high)
            && problem.has_bytes()
            && formula_for(problem) == Some(Formula::Polya)
            && Strategy::Bands.is_chosen(true)
    }

    /// The vectors of each sum, unless they take long to count.
    fn counts(&self, control: &Control) -> Option<Vec<f64>> {
        let (problem, low) = (&self.vectors.problem, self.vectors.problem.domain.sums.0);
        let counted = control.within(TIME_TO_COUNT, |own| problem.polya_by_sum(true, own));
        let mut counts = vec![0.0; (problem.domain.sums.1 - low) as usize + 1];
        for (sum, count) in counted.ok()?? {
            counts[(sum - low) as usize] = count.to_f64()?;
        }
        Some(counts)
    }

    pub(super) fn pipe_in_bands(
        &self,
        tree: &Arc<dyn Tree<u8>>,
        control: &Control,
        map: Map<'_>,
        consume: Consume<'_>,
    ) -> Result<()> {
        let ((run, _), problem) = (self.start(tree, control)?, &self.vectors.problem);
        let prefixes = tree.prefixes().expect("only intervals go sum by sum");
        let walk = |sums| -> Tasks<u8> {
            Box::new(std::iter::once(Task { sums: prefixes.shifted(sums), ..tree.root() }))
        };
        let is_stopped = Cell::new(false);
        let consume: Consume<'_> = &mut |event| {
            let flow = consume(event);
            is_stopped.set(flow.is_break());
            flow
        };
        let packing = Packing::new(problem.kernel, problem.degree(), problem.largest_entry() as u8);
        let (started, done, least) = (Instant::now(), control.done(), problem.domain.sums.0);
        let (mut low, mut counts) = (least, None);
        let possible = problem.domain.possible_sums();
        while let Some(next) =
            possible.iter().find(|sums| sums.1 >= low).filter(|_| !is_stopped.get())
        {
            low = low.max(next.0);
            control.note_sum(low);
            let mut high = low;
            if Strategy::Bands.is_chosen(started.elapsed() > HEAD_START) {
                let pace = (control.done() - done) as f64 / started.elapsed().as_secs_f64();
                let fitting = MOST_BYTES / (size_of::<u32>() * packing.words()) as f64;
                let most = fitting.min(pace * LONGEST_BAND.as_secs_f64());
                if let Some(counts) = counts.get_or_insert_with(|| self.counts(control)) {
                    high += band_length(&counts[(low - least) as usize..], most) as u64 - 1;
                }
            }
            match counts.as_ref().and_then(Option::as_ref).filter(|_| low < high) {
                None => run.pipe(walk((low, low)), control, map, consume)?,
                Some(counts) => {
                    Strategy::Bands.ran();
                    let counts = &counts[(low - least) as usize..=(high - least) as usize];
                    let band =
                        Band::fill(&run, walk((low, high)), (low, counts), packing, control)?;
                    let source = Source { ways_back: Vec::new(), ..run.source.clone() };
                    let tasks = Box::new(std::iter::once(band.root()));
                    Run { tree: Arc::new(band), source, ..run.clone() }
                        .pipe(tasks, control, map, consume)?;
                }
            }
            low = high + 1;
        }
        Ok(())
    }
}

/// How many of these sums to take together, with at most `most` vectors.
fn band_length(counts: &[f64], most: f64) -> usize {
    let (mut length, mut all, mut largest) = (0, 0.0, 0.0f64);
    while let Some(&count) = counts.get(length).filter(|&&count| all + count <= most) {
        (length, all, largest) = (length + 1, all + count, largest.max(count));
    }
    if Strategy::Bands.is_chosen(all >= LEAST_SPREAD * largest) { length.max(1) } else { 1 }
}

/// The packed vectors of each sum. A node has a sum's number, and its first row as `floor`.
struct Band {
    degree: usize,
    packing: Packing,
    lists: Vec<Vec<u32>>,
}

impl Band {
    fn fill(
        run: &Run<u8>,
        tasks: Tasks<u8>,
        (least, counts): (u64, &[f64]),
        packing: Packing,
        control: &Control,
    ) -> Result<Self> {
        let room = |count: &f64| Vec::with_capacity(*count as usize * packing.words());
        let (mut lists, dealt, done) =
            (Vec::from_iter(counts.iter().map(room)), Slots::default(), control.done());
        let spare = Mutex::new(Vec::new());
        Run { places: Places::Untold, ..run.clone() }.pipe(
            tasks,
            control,
            &|batch| {
                let Entries::Bytes(entries) = batch.entries else {
                    unreachable!("a band has bytes")
                };
                let own = locked(&spare).pop();
                let mut own = own.unwrap_or_else(|| vec![Vec::new(); counts.len()]);
                packing.pack(entries, least, &mut own);
                dealt.put(own)
            },
            &mut |event| {
                if let Delivery::Batch(token) = event {
                    let mut own: Vec<Vec<u32>> = dealt.take(token);
                    lists.iter_mut().zip(&mut own).for_each(|(all, own)| all.append(own));
                    locked(&spare).push(own);
                }
                ControlFlow::Continue(())
            },
        )?;
        control.go_back_to(done);
        Ok(Self { degree: run.group.degree(), packing, lists })
    }
}

impl Tree<u8> for Band {
    fn root(&self) -> Task<u8> {
        let mut stack = Stack::new(0);
        for (sum, list) in self.lists.iter().enumerate().rev() {
            for floor in (0..list.len() / self.packing.words()).step_by(ROWS_IN_A_NODE).rev() {
                stack.push_entries(Node { floor: floor as u32, ..Node::open(sum as u64, 0) }, &[]);
            }
        }
        Task { sums: (0, u64::MAX), stack }
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn walk(self: Arc<Self>, _: Mode) -> Box<dyn Walk<u8>> {
        Box::new(self)
    }
}

impl Walk<u8> for Arc<Band> {
    fn advance(&mut self, task: &mut Task<u8>, output: &mut Output<u8>) {
        let (top, length) = (task.stack.len() - 1, self.packing.words());
        let node = task.stack.nodes[top];
        task.stack.truncate(top);
        let words = &self.lists[node.sum as usize][node.floor as usize * length..];
        let words = &words[..words.len().min(ROWS_IN_A_NODE * length)];
        self.packing.unpack(words, output.claim(words.len() / length).0);
    }
}
