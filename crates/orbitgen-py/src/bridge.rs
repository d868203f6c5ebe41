//! Big integers, and long calls that leave Python free and answer Ctrl-C.

use crate::gate;
use crate::messages::{raise, raise_failure};
use orbitgen::{BigUint, Control};
use orbitgen_io::Background;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};
use std::task::Poll;
use std::time::Duration;

/// Python's signal handlers only run when it is asked.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Becomes a Python `int`. It goes by bytes, since Python limits the digits of a decimal string.
pub(crate) struct Natural(pub BigUint);

impl<'py> IntoPyObject<'py> for Natural {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match u64::try_from(&self.0) {
            Ok(small) => Ok(PyInt::new(py, small).into_any()),
            Err(_) => py
                .get_type::<PyInt>()
                .call_method1("from_bytes", (PyBytes::new(py, &self.0.to_bytes_le()), "little")),
        }
    }
}

/// Waits without the GIL. `None` means that the work has ended well.
pub(crate) fn receive<T: Send + 'static>(
    py: Python<'_>,
    work: &mut Background<T>,
    watch: Option<&Py<PyAny>>,
) -> PyResult<Option<T>> {
    gate::opened(py, || {
        loop {
            py.check_signals()?;
            watch.map(|watch| watch.call0(py)).transpose()?;
            let work = &mut *work;
            if let Poll::Ready(outcome) = py.detach(move || work.poll(SIGNAL_INTERVAL)) {
                return outcome.transpose().map_err(raise_failure);
            }
        }
    })
}

/// Runs `work` on another thread. Ctrl-C cancels it, and returns even if it is slow to notice.
pub(crate) fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(&Control) -> orbitgen::Result<T> + Send + 'static,
) -> PyResult<T> {
    let control = Control::new().with_threads(threads);
    let mut running = Background::spawn(control, |control, send| work(control).map(send).map(drop))
        .map_err(raise)?;
    let outcome = receive(py, &mut running, None).inspect_err(|_| {
        running.cancel();
        // A file that is being written must be let go before the caller can resume it.
        py.detach(move || drop(running.poll(6 * SIGNAL_INTERVAL)));
    });
    outcome?.ok_or_else(|| PyRuntimeError::new_err("the computation ended without a result"))
}
