//! Sharing the walk between threads, in order and in bounded memory.
//!
//! The unfinished work is a list of pieces in output order. An idle thread steals the front of the
//! earliest piece that waits, walks it for a while, and puts back its results and what is left.
//! So the threads stay close to the point being written, and few results have to wait.

use super::walk::Task;
use crate::error::{Error, Result};
use crate::kernel::Entry;
use std::any::Any;
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Past this many bytes of waiting results, only the piece at the front is worked on.
const MOST_WAITING_BYTES: usize = 16 << 20;
/// The same for the nodes of waiting tasks.
const MOST_TASK_BYTES: usize = 48 << 20;

/// What a thread made of a task in one turn, and the size of the vectors behind it.
pub(crate) struct Harvest<R> {
    pub results: Vec<R>,
    pub bytes: usize,
}

enum Piece<T, R> {
    Waiting(Task<T>),
    Running { thread: usize },
    Done(Harvest<R>),
}

struct Queue<T, R, I> {
    pieces: VecDeque<Piece<T, R>>,
    later_tasks: std::iter::Fuse<I>,
    is_stopped: bool,
    error: Option<Error>,
    /// A worker's panic, which goes on in the calling thread.
    panic: Option<Box<dyn Any + Send>>,
}

struct Shared<T, R, I> {
    queue: Mutex<Queue<T, R, I>>,
    changed: Condvar,
}

impl<T: Entry, R, I: Iterator<Item = Task<T>>> Queue<T, R, I> {
    /// Makes sure that a piece waits, unless all the work has been handed out.
    fn first_waiting(&mut self) -> Option<usize> {
        self.pieces.iter().position(|piece| matches!(piece, Piece::Waiting(_))).or_else(|| {
            self.pieces.push_back(Piece::Waiting(self.later_tasks.next()?));
            Some(self.pieces.len() - 1)
        })
    }

    fn is_full(&self) -> bool {
        let (mut results, mut tasks) = (0, 0);
        for piece in &self.pieces {
            match piece {
                Piece::Waiting(task) => {
                    tasks +=
                        size_of_val(&task.stack.blocks[..]) + size_of_val(&task.stack.nodes[..])
                }
                Piece::Running { .. } => {}
                // An empty harvest counts for something, so that the list stays short.
                Piece::Done(harvest) => results += harvest.bytes.max(MOST_WAITING_BYTES / 256),
            }
        }
        results > MOST_WAITING_BYTES || tasks > MOST_TASK_BYTES
    }

    fn steal(&mut self, thread: usize, in_order: bool) -> Option<Task<T>> {
        let index = self.first_waiting().filter(|&index| index == 0 || !self.is_full())?;
        let Piece::Waiting(mut rest) =
            std::mem::replace(&mut self.pieces[index], Piece::Running { thread })
        else {
            unreachable!("the piece was waiting")
        };
        // Out of order there is no front to stay near, and a piece is only cut to leave one waiting.
        if !in_order && self.pieces.iter().any(|piece| matches!(piece, Piece::Waiting(_))) {
            return Some(rest);
        }
        let stolen = Task { sums: rest.sums, stack: rest.stack.split_off(rest.stack.len() / 2) };
        if rest.stack.len() > 0 {
            self.pieces.insert(index + 1, Piece::Waiting(rest));
        }
        Some(stolen)
    }

    fn hand_in(&mut self, thread: usize, harvest: Harvest<R>, rest: Task<T>) {
        let is_ours = |piece: &Piece<T, R>| matches!(piece, Piece::Running { thread: owner } if *owner == thread);
        let index =
            self.pieces.iter().position(is_ours).expect("a running piece stays in the list");
        self.pieces[index] = Piece::Done(harvest);
        if rest.stack.len() > 0 {
            self.pieces.insert(index + 1, Piece::Waiting(rest));
        }
    }
}

impl<T, R, I> Shared<T, R, I> {
    fn lock(&self) -> MutexGuard<'_, Queue<T, R, I>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until `attempt` gives something, or the run is stopped.
    fn wait_for<V>(&self, mut attempt: impl FnMut(&mut Queue<T, R, I>) -> Option<V>) -> Option<V> {
        let mut queue = self.lock();
        while !queue.is_stopped {
            if let Some(found) = attempt(&mut queue) {
                self.changed.notify_all();
                return Some(found);
            }
            queue = self.changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }
}

/// Stops every thread when one of them leaves, even by a panic in the caller's closure.
struct StopOnExit<'a, T, R, I>(&'a Shared<T, R, I>);

impl<T, R, I> Drop for StopOnExit<'_, T, R, I> {
    fn drop(&mut self) {
        self.0.lock().is_stopped = true;
        self.0.changed.notify_all();
    }
}

/// Runs a clone of `turn` on each thread, and `consume` on the calling one.
pub(crate) fn run<T: Entry, R: Send>(
    threads: usize,
    in_order: bool,
    tasks: impl Iterator<Item = Task<T>> + Send,
    turn: impl FnMut(&mut Task<T>) -> Result<Harvest<R>> + Clone + Send,
    mut consume: impl FnMut(R) -> ControlFlow<()>,
) -> Result<()> {
    let queue = Queue {
        pieces: VecDeque::new(),
        later_tasks: tasks.fuse(),
        is_stopped: false,
        error: None,
        panic: None,
    };
    let shared = &Shared { queue: Mutex::new(queue), changed: Condvar::new() };
    let outcome = std::thread::scope(|scope| {
        let _stop = StopOnExit(shared);
        for thread in 0..threads {
            let mut turn = turn.clone();
            let work = move || {
                let _stop = StopOnExit(shared);
                while let Some(mut task) = shared.wait_for(|queue| queue.steal(thread, in_order)) {
                    match catch_unwind(AssertUnwindSafe(|| turn(&mut task))) {
                        Ok(Ok(harvest)) => shared.lock().hand_in(thread, harvest, task),
                        Ok(Err(error)) => return shared.lock().error = Some(error),
                        Err(panic) => return shared.lock().panic = Some(panic),
                    }
                    shared.changed.notify_all();
                }
            };
            std::thread::Builder::new()
                .spawn_scoped(scope, work)
                .map_err(|error| Error::io("starting threads", error))?;
        }
        // The outer `Some` ends the wait; the inner `None` means that all is done.
        let next_piece = |queue: &mut Queue<T, R, _>| {
            if queue.pieces.is_empty() && queue.first_waiting().is_none() {
                return Some(None);
            }
            let reach = if in_order { 1 } else { usize::MAX };
            let index = queue
                .pieces
                .iter()
                .take(reach)
                .position(|piece| matches!(piece, Piece::Done(_)))?;
            Some(queue.pieces.remove(index))
        };
        while let Some(Some(Piece::Done(harvest))) = shared.wait_for(next_piece) {
            if harvest.results.into_iter().try_for_each(&mut consume).is_break() {
                return Ok(());
            }
        }
        shared.lock().error.take().map_or(Ok(()), Err)
    });
    let panic = shared.lock().panic.take();
    panic.map_or(outcome, |panic| resume_unwind(panic))
}
