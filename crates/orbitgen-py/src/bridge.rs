//! Errors, big integers, and long calls that leave Python free and answer Ctrl-C.

use orbitgen::{BigUint, Control, Error};
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// Python's signal handlers only run when it is asked.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

pub(crate) fn raise(error: Error) -> PyErr {
    match &error {
        Error::Io { source, .. } => std::io::Error::new(source.kind(), error.to_string()).into(),
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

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

/// Waits without the GIL. `None` means that the sender has gone.
pub(crate) fn receive<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>) -> PyResult<Option<T>> {
    loop {
        py.check_signals()?;
        let receiver = &mut *receiver;
        match py.detach(move || receiver.recv_timeout(SIGNAL_INTERVAL)) {
            Err(RecvTimeoutError::Timeout) => {}
            received => return Ok(received.ok()),
        }
    }
}

/// Runs `work` on another thread. Ctrl-C cancels it, and returns even if it is slow to notice.
pub(crate) fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(&Control) -> orbitgen::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (control, (sender, mut receiver)) = (Control::new().with_threads(threads), mpsc::channel());
    let theirs = control.clone();
    std::thread::Builder::new()
        .stack_size(8 << 20)
        .spawn(move || drop(sender.send(work(&theirs))))?;
    let outcome = receive(py, &mut receiver).inspect_err(|_| {
        control.cancel();
        // A file that is being written must be let go before the caller can resume it.
        py.detach(move || drop(receiver.recv_timeout(6 * SIGNAL_INTERVAL)));
    });
    outcome?
        .ok_or_else(|| PyRuntimeError::new_err("the computation ended without a result"))?
        .map_err(raise)
}
