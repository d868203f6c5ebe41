//! Formats with one vector a line, and perhaps its orbit's size.

use super::monomial::push_monomial;
use super::numbers::{push_numbers, write_digits};
use orbitgen::notation::{write_digraph6, write_graph6};
use std::fmt::Display;
use std::io::Write;

pub(super) enum Syntax {
    Numbers { separator: u8 },
    Monomial,
    Graph6 { vertices: usize },
    Digraph6 { vertices: usize },
}

pub(super) struct Lines {
    pub degree: usize,
    pub syntax: Syntax,
    pub around_vector: [&'static str; 2],
    pub around_size: [&'static str; 2],
}

impl Lines {
    /// Bare vectors, with a tab before the size.
    pub fn new(degree: usize, syntax: Syntax) -> Self {
        Self { degree, syntax, around_vector: ["", ""], around_size: ["\t", ""] }
    }

    pub fn csv(degree: usize) -> Self {
        let around_size = [if degree == 0 { "" } else { "," }, ""];
        Self { around_size, ..Self::new(degree, Syntax::Numbers { separator: b',' }) }
    }

    pub fn json(degree: usize, has_orbit_sizes: bool) -> Self {
        Self {
            around_vector: [if has_orbit_sizes { "{\"vector\":[" } else { "[" }, "]"],
            around_size: [",\"orbit_size\":\"", "\"}"],
            ..Self::csv(degree)
        }
    }

    pub fn write<T: Copy + Ord + Default + Into<u32>, N: Display + PartialEq>(
        &self,
        entries: &[T],
        rows: usize,
        sizes: &[N],
        text: &mut Vec<u8>,
    ) {
        let largest =
            entries.iter().fold(T::default(), |largest, &entry| entry.max(largest)).into();
        let mut end = LineEnd::new(self);
        if let Syntax::Numbers { separator } = self.syntax
            && largest < 10
            && self.degree > 0
        {
            return self.write_in_pieces(entries, separator, sizes, text);
        }
        for row in 0..rows {
            let vector = &entries[row * self.degree..][..self.degree];
            if !self.around_vector[0].is_empty() {
                text.extend(self.around_vector[0].as_bytes());
            }
            match self.syntax {
                Syntax::Numbers { separator } => push_numbers(vector, separator, text),
                Syntax::Monomial => push_monomial(vector, text),
                Syntax::Graph6 { vertices } => write_graph6(vertices, vector, text),
                Syntax::Digraph6 { vertices } => write_digraph6(vertices, vector, text),
            }
            text.extend_from_slice(end.of(sizes.get(row)).0);
        }
    }

    /// For entries of one digit. All is copied in whole pieces, and each spills into what comes next.
    fn write_in_pieces<T: Copy + Into<u32>, N: Display + PartialEq>(
        &self,
        entries: &[T],
        separator: u8,
        sizes: &[N],
        text: &mut Vec<u8>,
    ) {
        let (mut end, length, mut at) = (LineEnd::new(self), 2 * self.degree, 0);
        let start = [self.around_vector[0].as_bytes(), &[0; PIECE]].concat();
        let mut digits = Vec::with_capacity(2 * entries.len() + PIECE);
        write_digits(entries, separator, &mut digits);
        digits.extend([0; PIECE]);
        for row in 0..entries.len() / self.degree {
            let (own, padded) = end.of(sizes.get(row));
            let line = start.len() + length + padded.len();
            if text.len() < at + line {
                text.resize(at + line + (1 << 14), 0);
            }
            at = copy_in_pieces(&start, start.len() - PIECE, text, at);
            at = copy_in_pieces(&digits[row * length..], length - 1, text, at);
            at = copy_in_pieces(padded, own.len(), text, at);
        }
        text.truncate(at);
    }
}

const PIECE: usize = 32;

/// Copies `length` bytes to `at`, and returns their end. Both sides have a piece to spare.
#[inline(always)]
fn copy_in_pieces(from: &[u8], length: usize, text: &mut [u8], at: usize) -> usize {
    for start in (0..length).step_by(PIECE) {
        text[at + start..][..PIECE].copy_from_slice(&from[start..][..PIECE]);
    }
    at + length
}

/// What follows a vector. Few orbit sizes occur, and mostly in runs, so the last one's text is kept.
struct LineEnd<'a, N> {
    lines: &'a Lines,
    size: Option<&'a N>,
    text: Vec<u8>,
}

impl<'a, N: Display + PartialEq> LineEnd<'a, N> {
    fn new(lines: &'a Lines) -> Self {
        Self {
            lines,
            size: None,
            text: format!("{}\n{:PIECE$}", lines.around_vector[1], "").into(),
        }
    }

    /// The text, and the same with a piece to spare.
    #[inline(always)]
    fn of(&mut self, size: Option<&'a N>) -> (&[u8], &[u8]) {
        if let Some(own) = size.filter(|_| size != self.size) {
            let ([_, close], [before, after]) = (self.lines.around_vector, self.lines.around_size);
            self.text.clear();
            writeln!(self.text, "{close}{before}{own}{after}").expect("memory takes every write");
            self.text.extend([0; PIECE]);
            self.size = size;
        }
        (&self.text[..self.text.len() - PIECE], &self.text)
    }
}

/// Lines of graph6 for vectors of 0 and 1 on the pairs of 2 to 62 vertices.
pub(super) fn write_simple_graphs(vertices: usize, entries: &[u8], text: &mut Vec<u8>) {
    /// It moves the low bit of each of six bytes into the top six bits, the first byte's highest.
    const GATHER: u64 = 0x8040_2010_0804_0201;
    let (degree, padded) = (vertices * (vertices - 1) / 2, [entries, &[0; 8]].concat());
    let sextets = degree.div_ceil(6);
    text.resize(entries.len() / degree * (sextets + 2), b'\n');
    for (row, line) in text.chunks_exact_mut(sextets + 2).enumerate() {
        line[0] = 63 + vertices as u8;
        for (index, byte) in line[1..=sextets].iter_mut().enumerate() {
            let word = padded[row * degree + 6 * index..].first_chunk().expect("it is padded");
            let own =
                u64::from_le_bytes(*word) & u64::MAX >> (64 - 8 * (degree - 6 * index).min(6));
            *byte = 63 + (own.wrapping_mul(GATHER) >> 58) as u8;
        }
    }
}

/// Without a heading, the size could not be told from an entry.
pub(super) fn csv_heading_with_size(degree: usize) -> Vec<u8> {
    ((1..=degree).map(|point| format!("x{point},")).collect::<String>() + "orbit_size\n").into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn simple_graphs_are_written_as_any_other_lines() {
        for vertices in [2, 3, 4, 10, 13, 62] {
            let degree = vertices * (vertices - 1) / 2;
            let seeded = std::iter::successors(Some(1u32), |state| {
                Some(state.wrapping_mul(69_069).wrapping_add(1))
            });
            let entries: Vec<u8> =
                seeded.map(|state| (state >> 31) as u8).take(9 * degree).collect();
            let (mut quick, mut plain) = (Vec::new(), Vec::new());
            write_simple_graphs(vertices, &entries, &mut quick);
            Lines::new(degree, Syntax::Graph6 { vertices }).write::<_, u64>(
                &entries,
                9,
                &[],
                &mut plain,
            );
            assert_eq!(quick, plain);
        }
    }
}
