//! Cancellation, progress and thread count, shared by every long computation.

use crate::error::{Error, Result};
use crate::strategy::Forced;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A handle on a long computation. Clones share their state, so another thread can watch or stop it.
///
/// ```
/// use orbitgen::{Constraints, Control, Error, Group};
///
/// let graphs = Group::parse("graphs:7")?.vectors(&Constraints::new().max_part(1))?;
/// let control = Control::new().with_threads(1);
/// control.cancel();
/// assert!(matches!(graphs.count_by_walking(&control), Err(Error::Interrupted)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Control {
    threads: usize,
    deadline: Option<Instant>,
    /// Whether the work may be given up for another method.
    is_trial: bool,
    state: Arc<State>,
}

#[derive(Debug, Default)]
struct State {
    cancelled: AtomicBool,
    done: AtomicU64,
    work: AtomicU64,
    /// One more than the sum that a list has come to.
    sums: AtomicU64,
    stage: Mutex<String>,
    remark: Mutex<Option<String>>,
    method: Mutex<Option<String>>,
    forecaster: Mutex<Option<Forecaster>>,
}

/// What a walk is expected to take, from [`Control::forecast`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Forecast {
    /// The number of vectors. `None` if they are infinitely many, or nothing is known.
    pub vectors: Option<BigUint>,
    /// Whether that is a count, rather than an estimate.
    pub is_exact: bool,
    /// The time on one thread.
    pub seconds: Option<f64>,
    pub(crate) work: Option<f64>,
}

impl Forecast {
    /// The share of the walk that `control` has seen done, from 0 to 1.
    pub fn share_done(&self, control: &Control) -> Option<f64> {
        // Few vectors may all come at the start, or at the end.
        let many =
            self.vectors.as_ref().and_then(BigUint::to_f64).filter(|&vectors| vectors >= 1e4);
        let share = match many {
            Some(vectors) => control.done() as f64 / vectors,
            None => control.state.work.load(Relaxed) as f64 / self.work?,
        };
        Some(share.min(if self.is_exact { 1.0 } else { 0.99 }))
    }
}

/// It takes the work that it may spend.
#[derive(Clone)]
pub(crate) struct Forecaster(pub Arc<Estimation>);

type Estimation = dyn Fn(u64, &Control) -> Result<Forecast> + Send + Sync;

impl fmt::Debug for Forecaster {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Forecaster")
    }
}

thread_local! {
    static WATCHER: RefCell<Option<Control>> = const { RefCell::new(None) };
    /// The work that this thread has done, and where the innermost `metered` stops it.
    static SPENT: Cell<u64> = const { Cell::new(0) };
    static METER: Cell<u64> = const { Cell::new(u64::MAX) };
}

struct Cancelled;
struct OverBudget;

/// Counts work, in units of about a nanosecond on the benchmark's machine. Choices rest on this
/// count and never on a clock, so that all machines choose alike.
#[inline]
pub(crate) fn spend(work: u64) {
    SPENT.set(SPENT.get() + work);
    if SPENT.get() > METER.get() && cfg!(panic = "unwind") {
        resume_unwind(Box::new(OverBudget));
    }
}

/// The work that this thread has done so far.
pub(crate) fn spent() -> u64 {
    SPENT.get()
}

/// Runs `work` until it has spent `budget`. `None` if that was not enough, and what it has
/// borrowed is then in no known state.
pub(crate) fn metered<T>(budget: u64, work: impl FnOnce() -> T) -> Option<T> {
    let outer = METER.get();
    METER.set(outer.min(spent().saturating_add(budget)));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    METER.set(outer);
    match outcome {
        Ok(value) => Some(value),
        Err(cause) if cause.is::<OverBudget>() && spent() <= outer => None,
        Err(cause) => resume_unwind(cause),
    }
}

/// Runs `work` as if it cost nothing. That is for set-up which only the first caller pays for.
pub(crate) fn unmetered<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(u64, u64);
    impl Drop for Restore {
        fn drop(&mut self) {
            SPENT.set(self.0);
            METER.set(self.1);
        }
    }
    let _restore = Restore(spent(), METER.replace(u64::MAX));
    work()
}

/// Leaves the innermost [`Control::watch`] of this thread, if it is cancelled. The searches that
/// call this keep no state that outlives them, so they need not return errors.
#[cold]
pub(crate) fn poll() {
    let is_cancelled =
        WATCHER.with_borrow(|watcher| watcher.as_ref().is_some_and(|own| own.check().is_err()));
    if is_cancelled && cfg!(panic = "unwind") {
        resume_unwind(Box::new(Cancelled));
    }
}

/// Counts one cheap step of a search, and polls when their number has come round.
#[inline(always)]
pub(crate) fn poll_at(steps: u64) {
    if steps % 4096 == 4095 {
        spend(4096 * 15);
        poll();
    }
}

impl Control {
    /// A handle that uses all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this many threads; 0 means all cores.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Acts as if cancelled once `limit` has passed from now.
    #[must_use]
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(limit), ..self }
    }

    /// Runs `work` so that this handle also stops the calls in it that take no handle, such as
    /// [`Group::canonical`](crate::Group::canonical). They leave by unwinding, so where panics
    /// abort, they run to their end.
    ///
    /// ```
    /// use orbitgen::{Control, Error, Group};
    ///
    /// let (graphs, control) = (Group::parse("graphs:8")?, Control::new());
    /// control.cancel();
    /// let weights: Vec<u32> = (0..28).collect();
    /// assert!(matches!(control.watch(|| graphs.orbit(&weights)), Err(Error::Interrupted)));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn watch<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let outer = WATCHER.replace(Some(self.clone()));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        WATCHER.set(outer);
        outcome.unwrap_or_else(|cause| {
            if cause.is::<Cancelled>() { Err(Error::Interrupted) } else { resume_unwind(cause) }
        })
    }

    /// The number of threads to use.
    pub fn threads(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        }
    }

    /// Makes the computation return [`Error::Interrupted`] soon.
    pub fn cancel(&self) {
        self.state.cancelled.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.state.cancelled.load(Relaxed)
    }

    /// The number of vectors produced so far.
    pub fn done(&self) -> u64 {
        self.state.done.load(Relaxed)
    }

    /// What the computation is working on, in words. It may be empty.
    pub fn stage(&self) -> String {
        locked(&self.state.stage).clone()
    }

    /// Something that a user who waits should know, such as why a count has to walk. It is given once.
    pub fn take_remark(&self) -> Option<String> {
        locked(&self.state.remark).take()
    }

    pub(crate) fn remark(&self, remark: String) {
        *locked(&self.state.remark) = Some(remark);
    }

    /// The sum that a listing has come to, if it goes sum by sum.
    pub fn sum(&self) -> Option<u64> {
        self.state.sums.load(Relaxed).checked_sub(1)
    }

    /// The method that is running, or that ran last, in words. It starts with the method's name.
    pub fn method(&self) -> Option<String> {
        locked(&self.state.method).clone()
    }

    /// Estimates the whole of the walk that is running, from random parts of it. This takes about
    /// as long as `effort`, on the calling thread. `None` if no walk is running.
    pub fn forecast(&self, effort: Duration, control: &Self) -> Result<Option<Forecast>> {
        let forecaster = locked(&self.state.forecaster).clone();
        forecaster.map(|own| control.watch(|| own.0(effort.as_nanos() as u64, control))).transpose()
    }

    /// Tells what begins to run. A walk that is only being tried has no forecast.
    pub(crate) fn announce(&self, method: String, forecaster: Option<Forecaster>) {
        *locked(&self.state.method) = Some(method);
        if !self.is_trial {
            *locked(&self.state.forecaster) = forecaster;
        }
    }

    /// Lets go of the walk that has ended.
    pub(crate) fn retire(&self) {
        if !self.is_trial {
            *locked(&self.state.forecaster) = None;
        }
    }

    /// Runs `work` for at most `budget`. `None` if that was not enough.
    pub(crate) fn within<T>(
        &self,
        budget: Duration,
        work: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let end = Instant::now().checked_add(budget);
        let deadline = self.deadline.into_iter().chain(end).min();
        let inner = Self { deadline, is_trial: self.is_trial || end.is_some(), ..self.clone() };
        match inner.watch(|| work(&inner)) {
            Err(Error::Interrupted) => self.check().map(|()| None),
            outcome => outcome.map(Some),
        }
    }

    /// [`Error::Interrupted`] if the handle is cancelled or its time is up. A long computation that is built
    /// on this crate should call it now and then.
    pub fn check(&self) -> Result<()> {
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() > deadline);
        if is_late || self.state.cancelled.load(Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }

    pub(crate) fn advance(&self, vectors: u64) {
        self.state.done.fetch_add(vectors, Relaxed);
    }

    /// Takes back the vectors of a walk that is begun again.
    pub(crate) fn go_back_to(&self, done: u64) {
        self.state.done.store(done, Relaxed);
    }

    pub(crate) fn note_sum(&self, sum: u64) {
        self.state.sums.store(sum + 1, Relaxed);
    }

    pub(crate) fn note_work(&self, work: u64) {
        self.state.work.fetch_add(work, Relaxed);
    }

    /// Sets the [`stage`](Self::stage).
    pub fn set_stage(&self, stage: String) {
        *locked(&self.state.stage) = stage;
    }

    /// Runs `work` so that the parallel iterators inside it use this handle's thread count.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads()).build();
        let pool =
            pool.map_err(|error| Error::io("starting threads", std::io::Error::other(error)))?;
        let forced = Forced::take();
        let (outcome, forced) = pool.install(|| {
            forced.put();
            (work(), Forced::take())
        });
        forced.put();
        outcome
    }
}

/// What is behind these locks is whole even after a panic.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
