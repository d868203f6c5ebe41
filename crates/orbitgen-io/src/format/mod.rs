//! Vectors to bytes. A new format is a variant here, a file beside this one, and an arm in
//! `Encoder::layout`.

mod encoder;
mod forms;
mod lines;
mod monomial;
mod npy;
mod numbers;
pub(crate) mod raw;

pub use encoder::Encoder;
pub use forms::{FormWriter, Forms};
pub use monomial::monomial;
pub use numbers::push_numbers;

use orbitgen::{Error, Result};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// How vectors are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Format {
    /// One vector a line, entries separated by a space
    Text,
    /// Entries separated by commas
    Csv,
    /// One JSON array a line
    Jsonl,
    /// A NumPy array
    Npy,
    /// Monomials such as x1^2*x3
    Monomial,
    /// Graphs, for nauty
    Graph6,
    /// Digraphs, for nauty
    Digraph6,
    /// Entries back to back, little-endian, in 1, 2 or 4 bytes
    Raw,
    /// A gallery of pictures
    Svg,
}

impl Format {
    /// The format with this name, in any case.
    pub fn named(name: &str) -> Result<Self> {
        serde_json::from_value(name.to_lowercase().into()).map_err(|_| {
            Error::Input(format!(
                "unknown format \"{name}\": use text, csv, jsonl, npy, monomial, graph6, digraph6, raw or svg"
            ))
        })
    }

    /// The format that a file's extension names, or else text.
    pub fn of_path(path: Option<&Path>) -> Self {
        let extension = path.and_then(|path| path.extension()?.to_str()).unwrap_or_default();
        match extension.to_lowercase().as_str() {
            "g6" => Self::Graph6,
            "d6" => Self::Digraph6,
            "bin" => Self::Raw,
            "ndjson" => Self::Jsonl,
            extension => Self::named(extension).unwrap_or(Self::Text),
        }
    }

    fn is_for_graphs(self) -> bool {
        matches!(self, Self::Graph6 | Self::Digraph6)
    }

    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}
