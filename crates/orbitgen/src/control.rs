//! Cancellation, progress and thread count, shared by every long computation.

use crate::error::{Error, Result};
use crate::strategy::Forced;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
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
    state: Arc<State>,
}

#[derive(Debug, Default)]
struct State {
    cancelled: AtomicBool,
    done: AtomicU64,
    steps: AtomicU64,
    stage: Mutex<String>,
}

thread_local! {
    static WATCHER: RefCell<Option<Control>> = const { RefCell::new(None) };
}

struct Cancelled;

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

/// [`poll`], when a count of cheap steps has come round.
#[inline(always)]
pub(crate) fn poll_at(steps: u64) {
    if steps % 4096 == 4095 {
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

    /// The number of vectors produced so far.
    pub fn done(&self) -> u64 {
        self.state.done.load(Relaxed)
    }

    /// What the computation is working on, in words. It may be empty.
    pub fn stage(&self) -> String {
        match self.state.steps.load(Relaxed) {
            0 => self.state.stage.lock().unwrap_or_else(PoisonError::into_inner).clone(),
            steps => format!("{} vectors, after {steps} steps of search", self.done()),
        }
    }

    /// Runs `work` for at most `budget`. `None` if that was not enough.
    pub(crate) fn within<T>(
        &self,
        budget: Duration,
        work: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let deadline = self.deadline.into_iter().chain(Instant::now().checked_add(budget)).min();
        let inner = Self { deadline, ..self.clone() };
        match inner.watch(|| work(&inner)) {
            Err(Error::Interrupted) => self.check().map(|()| None),
            outcome => outcome.map(Some),
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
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

    /// A search with conditions may find nothing for long, so its steps are its progress.
    pub(crate) fn note_steps(&self, steps: u64) {
        if steps > 0 {
            self.state.steps.fetch_add(steps, Relaxed);
        }
    }

    pub(crate) fn set_stage(&self, stage: String) {
        *self.state.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage;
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
