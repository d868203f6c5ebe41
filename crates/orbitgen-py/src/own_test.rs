//! A Python function as the user's own test.

use crate::gate::Pass;
use numpy::IntoPyArray;
use orbitgen::Prune;
use orbitgen_io::Raised;
use pyo3::prelude::*;

/// `judge` takes the prefixes end to end and their lengths, and says which are rejected.
pub(crate) struct Judge(pub Py<PyAny>);

impl Prune for Judge {
    fn rejects(&self, prefix: &[u32]) -> bool {
        self.rejects_each(&[prefix])[0]
    }

    fn rejects_each(&self, prefixes: &[&[u32]]) -> Vec<bool> {
        let (entries, lengths) =
            (prefixes.concat(), Vec::from_iter(prefixes.iter().map(|each| each.len())));
        let call =
            |py: Python<'_>| self.0.call1(py, (entries.into_pyarray(py), lengths))?.extract(py);
        let _pass = Pass::wait();
        match Python::try_attach(call) {
            Some(Ok(rejected)) => rejected,
            Some(Err::<_, PyErr>(error)) => Raised::throw(error),
            None => Raised::throw("Python has shut down"),
        }
    }
}
