//! Errors and notices, in Python's words.

use orbitgen::{Error, Setting};
use orbitgen_io::{Failure, ListingError, Notice, Raised};
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pub(crate) fn keyword(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::Sum => "sum",
        Setting::MaxPart => "max_part",
        Setting::Lower => "lower",
        Setting::Upper => "upper",
        Setting::Content => "content",
        Setting::Allow => "allow",
        Setting::Staircase => "staircase=True",
        Setting::Every => "every",
        Setting::Where => "where",
        Setting::Degrees => "degrees",
        Setting::RowSums => "row_sums",
        Setting::ColumnSums => "column_sums",
        Setting::Connected => "connected=True",
        Setting::MinDistance => "min_distance",
        Setting::Strength => "strength",
        Setting::Proper => "proper=True",
        Setting::Independent => "independent=True",
        Setting::Girth => "girth",
        Setting::Bipartite => "bipartite=True",
        Setting::MaxClique => "max_clique",
        Setting::MaxIndependent => "max_independent",
        Setting::Forbid => "forbid",
        Setting::ForbidInduced => "forbid_induced",
        Setting::Law => "law",
        Setting::Maximal => "maximal=True",
        Setting::Approximate => "approximate=True",
        Setting::Time => "time",
        Setting::Character => "character",
        Setting::Fermions => "fermions=True",
        Setting::Sector => "Group.sector",
        Setting::Stabilize => "stabilize=True",
        Setting::Filter => "filter=True",
        Setting::After => "after",
        Setting::AnyForm => "form='any'",
        Setting::Limit => "limit",
        Setting::Resume => "resume=True",
        Setting::OrbitSize => "orbit_size=True",
        Setting::GradedOrder => "order='graded'",
        Setting::LexOrder => "order='lex'",
        Setting::BaseOne => "base=1",
        Setting::Images => "images=True",
        Setting::Base => "base",
        Setting::Degree => "degree",
        Setting::Enumerate => "count(enumerate=True)",
        Setting::Series => "hilbert_numerator",
        Setting::Generators => "generators=True",
        Setting::MaxDegree => "max_degree",
        Setting::Fundamental => "fundamental=True",
        Setting::Conjugate => "conjugate=True",
        Setting::Coefficients => "coefficients='ascending' or 'descending'",
        _ => return None,
    })
}

pub(crate) fn raise(error: Error) -> PyErr {
    let message = error.worded(keyword);
    match error {
        Error::Io { source, .. } => std::io::Error::new(source.kind(), message).into(),
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        _ => PyValueError::new_err(message),
    }
}

pub(crate) fn raise_failure(failure: Failure) -> PyErr {
    match failure {
        Failure::Error(error) => raise(error),
        Failure::Raised(Raised(error)) => error
            .downcast()
            .map_or_else(|other| PyRuntimeError::new_err(other.to_string()), |own| *own),
        Failure::Panic(message) => PyRuntimeError::new_err(format!("a bug in orbitgen: {message}")),
    }
}

pub(crate) fn listing_error(error: ListingError) -> Error {
    match error {
        ListingError::NotResumable => {
            Error::Input("resume=True needs the path of an ordinary file".into())
        }
        ListingError::Other(error) => error,
    }
}

pub(crate) fn warning(notice: Notice) -> String {
    match notice {
        Notice::StartingAfresh(path) => format!(
            "started {} afresh; resume=True would have continued the unfinished run",
            path.display()
        ),
        Notice::EditedTest => "the code of prune or keep has changed since this run began, \
                               and the vectors that were already written are not tested again"
            .into(),
    }
}
