//! Sharing work between threads, in order and in bounded memory.
//!
//! The unfinished work is a list of pieces in output order. An idle thread takes the front of the
//! earliest piece that waits, works on it for a turn, and puts back its results and what is left.
//! So the threads stay close to the point being written, and few results have to wait. The calling
//! thread works too, and between its turns it hands on the results that are next.

use crate::control::locked;
use crate::error::{Error, Result};
use std::any::Any;
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, PoisonError};

/// Past this many bytes of waiting results, only the piece at the front is worked on.
const MOST_WAITING_BYTES: usize = 16 << 20;
/// The same for waiting work.
const MOST_WORK_BYTES: usize = 48 << 20;

/// Something to be done in order, from its front.
pub(super) trait Work: Clone + Send {
    fn is_done(&self) -> bool;

    /// Takes away about half, from the front.
    fn split_front(&mut self) -> Self;

    fn bytes(&self) -> usize;
}

/// What a thread made in one turn, and the size of the vectors behind it.
pub(super) struct Harvest<R> {
    pub results: Vec<R>,
    pub bytes: usize,
}

/// One thread's way to take a turn.
pub(super) type Worker<'a, W, R> = Box<dyn FnMut(&mut W) -> Result<Harvest<R>> + 'a>;
/// It gets some results, and a function for all the work that was to come after them, in order.
pub(super) type Consumer<'a, W, R> = dyn FnMut(Vec<R>, &dyn Fn() -> Vec<W>) -> ControlFlow<()> + 'a;

#[derive(Clone, Copy)]
pub(super) struct Sharing {
    pub threads: usize,
    pub in_order: bool,
    /// Whether the consumer will ask for the work that is left.
    pub is_resumable: bool,
}

struct Piece<W, R> {
    state: State<W, R>,
    /// The turns whose work, as it was at their start, includes this piece.
    within: Vec<u64>,
}

enum State<W, R> {
    Waiting(W),
    /// The number of the turn, and the work as it was at its start, if that may be asked for.
    Running(u64, Option<W>),
    Done(u64, Option<W>, Harvest<R>),
}

struct Queue<'a, W, R> {
    pieces: VecDeque<Piece<W, R>>,
    later: std::iter::Fuse<&'a mut (dyn Iterator<Item = W> + Send)>,
    sharing: Sharing,
    turns: u64,
    is_stopped: bool,
    error: Option<Error>,
    /// A worker's panic, which goes on in the calling thread.
    panic: Option<Box<dyn Any + Send>>,
}

impl<W: Work, R> Queue<'_, W, R> {
    fn waiting(&self) -> Option<usize> {
        self.pieces.iter().position(|piece| matches!(piece.state, State::Waiting(_)))
    }

    /// Makes sure that a piece waits, unless all the work has been handed out.
    fn first_waiting(&mut self) -> Option<usize> {
        self.waiting().or_else(|| {
            let work = self.later.find(|work| !work.is_done())?;
            self.pieces.push_back(Piece { state: State::Waiting(work), within: Vec::new() });
            Some(self.pieces.len() - 1)
        })
    }

    fn is_full(&self) -> bool {
        let (mut results, mut waiting) = (0, 0);
        for piece in &self.pieces {
            match &piece.state {
                State::Waiting(work) => waiting += work.bytes(),
                State::Running(..) => {}
                // An empty harvest counts for something, so that the list stays short.
                State::Done(.., harvest) => results += harvest.bytes.max(MOST_WAITING_BYTES / 256),
            }
        }
        results > MOST_WAITING_BYTES || waiting > MOST_WORK_BYTES
    }

    /// The number of a new turn, and its work.
    fn take_work(&mut self) -> Option<(u64, W)> {
        let index = self.first_waiting().filter(|&index| index == 0 || !self.is_full())?;
        self.turns += 1;
        let running = State::Running(self.turns, None);
        let State::Waiting(mut work) = std::mem::replace(&mut self.pieces[index].state, running)
        else {
            unreachable!("the piece was waiting")
        };
        // Out of order there is no front to stay near, and a piece is only cut to leave one waiting.
        if self.sharing.in_order || self.waiting().is_none() {
            let front = work.split_front();
            let rest = std::mem::replace(&mut work, front);
            if !rest.is_done() {
                let within = self.pieces[index].within.clone();
                self.pieces.insert(index + 1, Piece { state: State::Waiting(rest), within });
            }
        }
        if self.sharing.is_resumable {
            self.pieces[index].state = State::Running(self.turns, Some(work.clone()));
        }
        Some((self.turns, work))
    }

    fn hand_in(&mut self, turn: u64, harvest: Harvest<R>, rest: W) {
        let is_ours =
            |piece: &Piece<W, R>| matches!(piece.state, State::Running(own, _) if own == turn);
        let index =
            self.pieces.iter().position(is_ours).expect("a running piece stays in the list");
        let piece = &mut self.pieces[index];
        if let State::Running(_, start) = &mut piece.state {
            piece.state = State::Done(turn, start.take(), harvest);
        }
        if !rest.is_done() {
            let within = piece.within.iter().copied().chain([turn]).collect();
            self.pieces.insert(index + 1, Piece { state: State::Waiting(rest), within });
        }
    }

    fn take_results(&mut self) -> Option<Vec<R>> {
        let reach = if self.sharing.in_order { 1 } else { usize::MAX };
        let index = self
            .pieces
            .iter()
            .take(reach)
            .position(|piece| matches!(piece.state, State::Done(..)))?;
        let State::Done(turn, _, harvest) = self.pieces.remove(index)?.state else { return None };
        self.pieces.iter_mut().for_each(|piece| piece.within.retain(|&own| own != turn));
        Some(harvest.results)
    }

    /// All the work whose results have not been taken, in order.
    fn work_left(&self) -> Vec<W> {
        let work = |piece: &Piece<W, R>| match &piece.state {
            State::Waiting(work) => Some(work.clone()),
            State::Running(_, start) | State::Done(_, start, _) => start.clone(),
        };
        self.pieces.iter().filter(|piece| piece.within.is_empty()).filter_map(work).collect()
    }
}

struct Shared<'a, W, R> {
    queue: Mutex<Queue<'a, W, R>>,
    changed: Condvar,
}

impl<'a, W: Work, R> Shared<'a, W, R> {
    /// Waits until `attempt` gives something, or the run is stopped.
    fn wait_for<V>(&self, mut attempt: impl FnMut(&mut Queue<'a, W, R>) -> Option<V>) -> Option<V> {
        let mut queue = locked(&self.queue);
        while !queue.is_stopped {
            if let Some(found) = attempt(&mut queue) {
                self.changed.notify_all();
                return Some(found);
            }
            queue = self.changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    fn take_turn(&self, worker: &mut Worker<'_, W, R>, (turn, mut work): (u64, W)) -> Result<()> {
        let harvest = worker(&mut work)?;
        locked(&self.queue).hand_in(turn, harvest, work);
        self.changed.notify_all();
        Ok(())
    }

    fn help(&self, mut worker: Worker<'_, W, R>) -> Result<()> {
        while let Some(turn) = self.wait_for(Queue::take_work) {
            self.take_turn(&mut worker, turn)?;
        }
        Ok(())
    }

    fn lead(&self, mut worker: Worker<'_, W, R>, consume: &mut Consumer<'_, W, R>) -> Result<()> {
        enum Next<W, R> {
            Results(Vec<R>),
            Turn((u64, W)),
            End,
        }
        let next = |queue: &mut Queue<'a, W, R>| {
            let found = queue
                .take_results()
                .map(Next::Results)
                .or_else(|| queue.take_work().map(Next::Turn));
            found.or_else(|| queue.pieces.is_empty().then_some(Next::End))
        };
        loop {
            match self.wait_for(next) {
                Some(Next::Results(results)) => {
                    if consume(results, &|| locked(&self.queue).work_left()).is_break() {
                        return Ok(());
                    }
                }
                Some(Next::Turn(turn)) => self.take_turn(&mut worker, turn)?,
                Some(Next::End) | None => {
                    return locked(&self.queue).error.take().map_or(Ok(()), Err);
                }
            }
        }
    }
}

/// Stops every thread when one of them leaves, even by a panic in the caller's closure.
struct StopOnExit<'s, 'a, W, R>(&'s Shared<'a, W, R>);

impl<W, R> Drop for StopOnExit<'_, '_, W, R> {
    fn drop(&mut self) {
        locked(&self.0.queue).is_stopped = true;
        self.0.changed.notify_all();
    }
}

/// The calling thread goes on with its `own` worker, and each other thread makes one.
pub(super) fn run<'w, W: Work, R: Send>(
    sharing: Sharing,
    works: &mut (dyn Iterator<Item = W> + Send),
    own: Worker<'w, W, R>,
    new_worker: &(dyn Fn() -> Worker<'w, W, R> + Sync),
    consume: &mut Consumer<'_, W, R>,
) -> Result<()> {
    let (pieces, error, panic) = Default::default();
    let queue =
        Queue { pieces, later: works.fuse(), sharing, turns: 0, is_stopped: false, error, panic };
    let shared = &Shared { queue: Mutex::new(queue), changed: Condvar::new() };
    let outcome = std::thread::scope(|scope| {
        let _stop = StopOnExit(shared);
        for _ in 1..sharing.threads {
            let help = || {
                let _stop = StopOnExit(shared);
                match catch_unwind(AssertUnwindSafe(|| shared.help(new_worker()))) {
                    Ok(outcome) => {
                        _ = outcome.map_err(|error| locked(&shared.queue).error = Some(error))
                    }
                    Err(panic) => locked(&shared.queue).panic = Some(panic),
                }
            };
            let thread = std::thread::Builder::new().spawn_scoped(scope, help);
            thread.map_err(|error| Error::io("starting threads", error))?;
        }
        shared.lead(own, consume)
    });
    let panic = locked(&shared.queue).panic.take();
    panic.map_or(outcome, |panic| resume_unwind(panic))
}
