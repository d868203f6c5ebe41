//! What a reader has to say about input that it accepts.

use crate::setting::{self, Setting};
use std::fmt;

/// Something that was passed over, or that may have been meant otherwise. Users should see it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark(pub(crate) String);

impl Remark {
    /// As [`Error::worded`](crate::Error::worded).
    pub fn worded(&self, name: impl Fn(Setting) -> Option<&'static str>) -> String {
        setting::worded(&self.0, name)
    }

    /// One remark for all that was passed over, if anything was.
    pub(crate) fn passed_over(things: Vec<String>) -> Option<Self> {
        (!things.is_empty()).then(|| Self(format!("passed over {}", things.join("; "))))
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// "1 line", "2 lines".
pub(crate) fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
