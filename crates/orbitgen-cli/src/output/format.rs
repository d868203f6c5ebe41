//! Vectors to bytes.

use clap::ValueEnum;
use orbitgen::notation::{graph6_vertices, write_graph6};
use orbitgen::{BigUint, Entries, Error, Result, Vectors};
use std::io::Write;
use std::path::Path;

/// The header always has this length, so that the number of rows can be filled in at the end.
const NPY_HEADER_BYTES: usize = 128;

/// How vectors are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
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
    /// Entries back to back, little-endian, in 1, 2 or 4 bytes
    Raw,
}

impl Format {
    /// The format with this name.
    pub fn named(name: &str) -> Result<Self> {
        Self::from_str(name, true).map_err(|_| {
            Error::Input(format!(
                "unknown format \"{name}\": use text, csv, jsonl, npy, monomial, graph6 or raw"
            ))
        })
    }

    /// The format that a file's extension names, or else text.
    pub fn of_path(path: Option<&Path>) -> Self {
        match path
            .and_then(|path| path.extension()?.to_str())
            .unwrap_or_default()
            .to_lowercase()
            .as_str()
        {
            "g6" => Self::Graph6,
            "bin" => Self::Raw,
            "ndjson" => Self::Jsonl,
            extension => Self::named(extension).unwrap_or(Self::Text),
        }
    }

    pub(crate) fn name(self) -> String {
        self.to_possible_value().map_or_else(String::new, |value| value.get_name().to_owned())
    }
}

pub(crate) struct Encoder {
    pub format: Format,
    degree: usize,
    entry_bytes: usize,
    pub has_orbit_sizes: bool,
}

pub(crate) fn push_numbers<T: Copy + Into<u32>>(vector: &[T], separator: u8, text: &mut Vec<u8>) {
    text.reserve(4 * vector.len());
    for entry in vector.iter().map(|&entry| entry.into()) {
        match entry as u8 {
            digit if entry < 10 => text.extend_from_slice(&[b'0' + digit, separator]),
            digits if entry < 100 => {
                text.extend_from_slice(&[b'0' + digits / 10, b'0' + digits % 10, separator])
            }
            _ => {
                text.extend_from_slice(itoa::Buffer::new().format(entry).as_bytes());
                text.push(separator);
            }
        }
    }
    text.truncate(text.len() - usize::from(!vector.is_empty()));
}

fn push_monomial<T: Copy + Into<u32>>(exponents: &[T], text: &mut Vec<u8>) {
    let (start, mut number) = (text.len(), itoa::Buffer::new());
    for (variable, exponent) in (1u32..)
        .zip(exponents.iter().map(|&exponent| exponent.into()))
        .filter(|&(_, exponent)| exponent > 0)
    {
        text.extend_from_slice(if text.len() == start { b"x" } else { b"*x" });
        text.extend_from_slice(number.format(variable).as_bytes());
        if exponent > 1 {
            text.push(b'^');
            text.extend_from_slice(number.format(exponent).as_bytes());
        }
    }
    text.extend((text.len() == start).then_some(b'1'));
}

pub(crate) fn monomial(exponents: &[u32]) -> String {
    let mut text = Vec::new();
    push_monomial(exponents, &mut text);
    String::from_utf8_lossy(&text).into()
}

impl Encoder {
    pub fn new(format: Format, vectors: &Vectors, has_orbit_sizes: bool) -> Result<Self> {
        let degree = vectors.group().degree();
        let refusal = match format {
            Format::Raw | Format::Npy if has_orbit_sizes => format!(
                "the {} format has no room for --orbit-size: use text, csv or jsonl",
                format.name()
            ),
            Format::Graph6 if graph6_vertices(degree).is_none() => format!(
                "graph6 needs an entry for each pair of vertices, as under graphs:N, and {degree} is not a number of pairs"
            ),
            Format::Graph6 if vectors.largest_entry() > 1 => {
                "graph6 holds only entries 0 and 1: add --max-part 1".into()
            }
            _ => {
                return Ok(Self {
                    format,
                    degree,
                    entry_bytes: vectors.entry_bytes(),
                    has_orbit_sizes,
                });
            }
        };
        Err(Error::Input(refusal))
    }

    /// What comes before `rows` vectors.
    pub fn header(&self, rows: u64) -> Vec<u8> {
        match self.format {
            Format::Npy => {
                let order = if self.entry_bytes == 1 { '|' } else { '<' };
                let fields = format!(
                    "{{'descr': '{order}u{}', 'fortran_order': False, 'shape': ({rows}, {}), }}",
                    self.entry_bytes, self.degree
                );
                let length = NPY_HEADER_BYTES - 10;
                [
                    b"\x93NUMPY\x01\x00",
                    &(length as u16).to_le_bytes()[..],
                    format!("{fields:<0$}\n", length - 1).as_bytes(),
                ]
                .concat()
            }
            // Without a heading, the size could not be told from an entry.
            Format::Csv if self.has_orbit_sizes => {
                ((1..=self.degree).map(|point| format!("x{point},")).collect::<String>()
                    + "orbit_size\n")
                    .into()
            }
            _ => Vec::new(),
        }
    }

    /// `sizes` has the orbit sizes, if they are wanted.
    pub fn encode(&self, entries: Entries<'_>, rows: usize, sizes: &[BigUint]) -> Vec<u8> {
        match (self.format, entries) {
            (Format::Raw | Format::Npy, Entries::Bytes(bytes)) => bytes.to_vec(),
            (Format::Raw | Format::Npy, Entries::Words(words)) => match self.entry_bytes {
                1 => words.iter().map(|&word| word as u8).collect(),
                2 => words.iter().flat_map(|&word| (word as u16).to_le_bytes()).collect(),
                _ => words.iter().flat_map(|word| word.to_le_bytes()).collect(),
            },
            (Format::Text | Format::Csv, Entries::Bytes(bytes))
                if !self.has_orbit_sizes
                    && bytes.iter().max().is_some_and(|&largest| largest < 10) =>
            {
                self.digits(bytes)
            }
            (_, Entries::Bytes(bytes)) => self.lines(bytes, rows, sizes),
            (_, Entries::Words(words)) => self.lines(words, rows, sizes),
        }
    }

    /// The bytes that the first `rows` of some encoded vectors take.
    pub fn length_of(&self, encoded: &[u8], rows: usize) -> usize {
        match self.format {
            Format::Raw | Format::Npy => rows * self.degree * self.entry_bytes,
            _ => encoded.split_inclusive(|&byte| byte == b'\n').take(rows).map(<[u8]>::len).sum(),
        }
    }

    fn separator(&self) -> u8 {
        if self.format == Format::Text { b' ' } else { b',' }
    }

    /// With one digit for each entry, the whole batch is one loop that vectorises.
    fn digits(&self, entries: &[u8]) -> Vec<u8> {
        let separator = u16::from(self.separator()) << 8;
        let pairs: Vec<[u8; 2]> = entries
            .iter()
            .map(|&digit| (separator | u16::from(b'0' + digit)).to_le_bytes())
            .collect();
        let mut text = pairs.into_flattened();
        text.chunks_exact_mut(2 * self.degree).for_each(|line| line[line.len() - 1] = b'\n');
        text
    }

    fn lines<T: Copy + Into<u32>>(&self, entries: &[T], rows: usize, sizes: &[BigUint]) -> Vec<u8> {
        let (mut text, vertices) = (Vec::new(), graph6_vertices(self.degree).unwrap_or(0));
        let (before, after, before_size, after_size): (&[u8], &[u8], _, _) = match self.format {
            Format::Jsonl if self.has_orbit_sizes => {
                (b"{\"vector\":[", b"]", ",\"orbit_size\":\"", "\"}")
            }
            Format::Jsonl => (b"[", b"]", "", ""),
            Format::Csv => (b"", b"", if self.degree == 0 { "" } else { "," }, ""),
            _ => (b"", b"", "\t", ""),
        };
        for row in 0..rows {
            let vector = &entries[row * self.degree..][..self.degree];
            text.extend(before);
            match self.format {
                Format::Monomial => push_monomial(vector, &mut text),
                Format::Graph6 => write_graph6(vertices, vector, &mut text),
                _ => push_numbers(vector, self.separator(), &mut text),
            }
            text.extend(after);
            if let Some(size) = sizes.get(row) {
                let written = match u64::try_from(size) {
                    Ok(small) => write!(text, "{before_size}{small}{after_size}"),
                    Err(_) => write!(text, "{before_size}{size}{after_size}"),
                };
                written.expect("memory takes every write");
            }
            text.push(b'\n');
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn single_digits_are_written_as_any_others() {
        for (format, degree) in [(Format::Text, 1), (Format::Text, 33), (Format::Csv, 7)] {
            let encoder = Encoder { format, degree, entry_bytes: 1, has_orbit_sizes: false };
            let seeded = std::iter::successors(Some(1u32), |state| {
                Some(state.wrapping_mul(69_069).wrapping_add(1))
            });
            let entries: Vec<u8> =
                seeded.map(|state| (state >> 24) as u8 % 10).take(100 * degree).collect();
            assert_eq!(encoder.digits(&entries), encoder.lines(&entries, 100, &[]));
        }
    }
}
