//! Big integers, and long calls that leave Python free and answer Ctrl-C.

use crate::gate;
use crate::messages::{raise, raise_failure};
use orbitgen::{BigUint, Control};
use orbitgen_io::Background;
use orbitgen_io::outlook::Lookout;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};
use std::any::Any;
use std::task::Poll;
use std::time::Duration;

/// Python's signal handlers only run when it is asked.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
const WAITS_BEFORE_A_FORECAST: u32 = 20;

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

/// Warns of a hopeless job, once Python has waited for it a while.
pub(crate) struct Warner {
    /// `None` if there is to be no forecast.
    control: Option<Control>,
    waits: u32,
    lookout: Option<Lookout>,
}

impl Warner {
    pub fn new(control: &Control, forecasts: bool) -> Self {
        Self { control: forecasts.then(|| control.clone()), waits: 0, lookout: None }
    }

    fn waited(&mut self, py: Python<'_>) -> PyResult<()> {
        self.waits += 1;
        if self.waits == WAITS_BEFORE_A_FORECAST {
            self.lookout = self.control.as_ref().map(Lookout::start);
        }
        if let Some(news) = self.lookout.as_ref().and_then(Lookout::news) {
            py.import("orbitgen._warn")?.call_method1("warn", (news,))?;
        }
        Ok(())
    }
}

/// Waits without the GIL. `None` means that the work has ended well.
pub(crate) fn receive<T: Send + 'static>(
    py: Python<'_>,
    work: &mut Background<T>,
    warner: &mut Warner,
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
            warner.waited(py)?;
        }
    })
}

/// Runs `work` on another thread. Ctrl-C cancels it, and returns even if it is slow to notice.
pub(crate) fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(&Control) -> orbitgen::Result<T> + Send + 'static,
) -> PyResult<T> {
    watched(py, threads, false, None, work)
}

/// The same, with a warning if `forecasts` and a walk is going to take too long.
/// `watch` is called while Python waits, and may raise.
pub(crate) fn watched<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    forecasts: bool,
    watch: Option<&Py<PyAny>>,
    work: impl FnOnce(&Control) -> orbitgen::Result<T> + Send + 'static,
) -> PyResult<T> {
    // With its result in a box, all that runs and waits is compiled once.
    let boxed =
        move |control: &Control| work(control).map(|value| Box::new(value) as Box<dyn Any + Send>);
    let value = run(py, Control::new().with_threads(threads), forecasts, watch, Box::new(boxed))?;
    Ok(*value.downcast().expect("the work gave this type"))
}

type Work = Box<dyn FnOnce(&Control) -> orbitgen::Result<Box<dyn Any + Send>> + Send>;

fn run(
    py: Python<'_>,
    control: Control,
    forecasts: bool,
    watch: Option<&Py<PyAny>>,
    work: Work,
) -> PyResult<Box<dyn Any + Send>> {
    let mut warner = Warner::new(&control, forecasts);
    let mut running = Background::spawn(control, |control, send| work(control).map(send).map(drop))
        .map_err(raise)?;
    let outcome = receive(py, &mut running, &mut warner, watch).inspect_err(|_| {
        running.cancel();
        // A file that is being written must be let go before the caller can resume it.
        py.detach(move || drop(running.poll(6 * SIGNAL_INTERVAL)));
    });
    outcome?.ok_or_else(|| PyRuntimeError::new_err("the computation ended without a result"))
}
