//! Keeps the engine's threads out of Python while it shuts down.
//!
//! Python kills a thread that asks for the interpreter after a certain point, and unwinding through
//! Rust then aborts the process. So from `atexit` on, a thread may call the user's test only while
//! the main thread waits for it. Other threads sleep until the process ends.

use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

/// There is no lock, since a fork could copy one that is held.
static IS_CLOSED: AtomicBool = AtomicBool::new(false);
static INSIDE: AtomicUsize = AtomicUsize::new(0);
const NAP: Duration = Duration::from_millis(1);

/// The right to call Python, until it is dropped.
pub(crate) struct Pass(());

impl Pass {
    pub fn wait() -> Self {
        loop {
            INSIDE.fetch_add(1, SeqCst);
            let pass = Self(());
            if !IS_CLOSED.load(SeqCst) {
                return pass;
            }
            drop(pass);
            std::thread::sleep(NAP);
        }
    }
}

impl Drop for Pass {
    fn drop(&mut self) {
        INSIDE.fetch_sub(1, SeqCst);
    }
}

/// Waits for the calls that are under way, and lets no other begin.
#[pyfunction]
pub(crate) fn close(py: Python<'_>) -> PyResult<()> {
    IS_CLOSED.store(true, SeqCst);
    while INSIDE.load(SeqCst) > 0 {
        py.check_signals()?;
        py.detach(|| std::thread::sleep(NAP));
    }
    Ok(())
}

/// The threads that were inside stayed in the parent.
#[pyfunction]
pub(crate) fn forget_threads() {
    INSIDE.store(0, SeqCst);
}

/// Lets threads in while `wait` runs, if it is another exit handler that waits for them.
pub(crate) fn opened<T>(py: Python<'_>, wait: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    if !IS_CLOSED.load(SeqCst) || !is_main_thread(py)? {
        return wait();
    }
    IS_CLOSED.store(false, SeqCst);
    let outcome = wait();
    close(py).and(outcome)
}

fn is_main_thread(py: Python<'_>) -> PyResult<bool> {
    let threading = py.import("threading")?;
    Ok(threading.call_method0("current_thread")?.is(&threading.call_method0("main_thread")?))
}
