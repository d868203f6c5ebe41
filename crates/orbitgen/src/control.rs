//! Cancellation, progress and thread count, shared by every long computation.

use crate::error::{Error, Result};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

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
    state: Arc<State>,
}

#[derive(Debug, Default)]
struct State {
    cancelled: AtomicBool,
    done: AtomicU64,
    stage: Mutex<String>,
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
        self.state.stage.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.state.cancelled.load(Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }

    pub(crate) fn advance(&self, vectors: u64) {
        self.state.done.fetch_add(vectors, Relaxed);
    }

    pub(crate) fn set_stage(&self, stage: String) {
        *self.state.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage;
    }

    /// Runs `work` so that the parallel iterators inside it use this handle's thread count.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads()).build();
        pool.map_err(|error| Error::io("starting threads", std::io::Error::other(error)))?
            .install(work)
    }
}
