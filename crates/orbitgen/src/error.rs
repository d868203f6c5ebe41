//! The one error type of the crate.

use crate::setting::{self, Setting};

/// Why a call gave no result. The message names the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is wrong or ambiguous.
    #[error("{0}")]
    Input(String),
    /// The input is past one of the stated limits.
    #[error("{0}")]
    Limit(String),
    /// The system failed.
    #[error("{context}: {source}")]
    Io {
        /// What was being read or written.
        context: String,
        /// The system's report.
        source: std::io::Error,
    },
    /// [`Control::cancel`](crate::Control::cancel) was called.
    #[error("interrupted")]
    Interrupted,
}

/// A result whose error is an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// A failure of the system while working on `context`, such as a file's name.
    pub fn io(context: impl std::fmt::Display, source: std::io::Error) -> Self {
        Self::Io { context: context.to_string(), source }
    }

    /// The message, with each [`Setting`] that it names in a front end's own words.
    /// Where `name` gives none, this crate's stay.
    ///
    /// ```
    /// use orbitgen::{Constraints, Control, Group, Setting};
    ///
    /// let endless = Group::parse("cyclic:3")?.vectors(&Constraints::new())?;
    /// let error = endless.count(&Control::new()).unwrap_err();
    /// assert!(error.settings().contains(&Setting::MaxPart));
    /// let name = |setting| (setting == Setting::Sum).then_some("the Total field");
    /// assert!(error.worded(name).contains("bound it with the Total field"));
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn worded(&self, name: impl Fn(Setting) -> Option<&'static str>) -> String {
        setting::worded(&self.to_string(), name)
    }

    /// The settings that the message names, as its cause or as a way out.
    pub fn settings(&self) -> Vec<Setting> {
        setting::named_in(&self.to_string())
    }

    /// Says where a wrong input was found.
    pub(crate) fn within(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            Self::Limit(message) => Self::Limit(format!("{place}: {message}")),
            other => other,
        }
    }
}

/// Returns an [`Error::Input`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::error::Error::Input(format!($($message)*))) };
}

/// Returns an [`Error::Limit`] with a formatted message.
macro_rules! past_limit {
    ($($message:tt)*) => { return Err($crate::error::Error::Limit(format!($($message)*))) };
}

pub(crate) use {past_limit, refuse};
