//! Formats with one vector a line, and perhaps its orbit's size.

use super::monomial::push_monomial;
use super::numbers::push_numbers;
use orbitgen::BigUint;
use orbitgen::notation::{write_digraph6, write_graph6};
use std::io::Write;

pub(super) enum Spelling {
    Numbers { separator: u8 },
    Monomial,
    Graph6 { vertices: usize },
    Digraph6 { vertices: usize },
}

pub(super) struct Lines {
    pub degree: usize,
    pub spelling: Spelling,
    pub around_vector: [&'static str; 2],
    pub around_size: [&'static str; 2],
}

impl Lines {
    /// Bare vectors, with a tab before the size.
    pub fn new(degree: usize, spelling: Spelling) -> Self {
        Self { degree, spelling, around_vector: ["", ""], around_size: ["\t", ""] }
    }

    pub fn csv(degree: usize) -> Self {
        let around_size = [if degree == 0 { "" } else { "," }, ""];
        Self { around_size, ..Self::new(degree, Spelling::Numbers { separator: b',' }) }
    }

    pub fn json(degree: usize, has_orbit_sizes: bool) -> Self {
        Self {
            around_vector: [if has_orbit_sizes { "{\"vector\":[" } else { "[" }, "]"],
            around_size: [",\"orbit_size\":\"", "\"}"],
            ..Self::csv(degree)
        }
    }

    pub fn write<T: Copy + Into<u32>>(
        &self,
        entries: &[T],
        rows: usize,
        sizes: &[BigUint],
        text: &mut Vec<u8>,
    ) {
        let [before, after] = self.around_vector.map(str::as_bytes);
        for row in 0..rows {
            let vector = &entries[row * self.degree..][..self.degree];
            text.extend(before);
            match self.spelling {
                Spelling::Numbers { separator } => push_numbers(vector, separator, text),
                Spelling::Monomial => push_monomial(vector, text),
                Spelling::Graph6 { vertices } => write_graph6(vertices, vector, text),
                Spelling::Digraph6 { vertices } => write_digraph6(vertices, vector, text),
            }
            text.extend(after);
            if let Some(size) = sizes.get(row) {
                self.push_size(size, text);
            }
            text.push(b'\n');
        }
    }

    fn push_size(&self, size: &BigUint, text: &mut Vec<u8>) {
        let [before, after] = self.around_size;
        let written = match u64::try_from(size) {
            Ok(small) => write!(text, "{before}{small}{after}"),
            Err(_) => write!(text, "{before}{size}{after}"),
        };
        written.expect("memory takes every write");
    }
}

/// Without a heading, the size could not be told from an entry.
pub(super) fn csv_heading_with_size(degree: usize) -> Vec<u8> {
    ((1..=degree).map(|point| format!("x{point},")).collect::<String>() + "orbit_size\n").into()
}
