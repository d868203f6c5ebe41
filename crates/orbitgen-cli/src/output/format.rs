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
    /// Each small number and its separator, with their length in the last byte.
    numerals: Vec<[u8; 8]>,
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

fn numeral(number: u32, separator: u8) -> [u8; 8] {
    let (mut numeral, mut buffer) = ([separator; 8], itoa::Buffer::new());
    let digits = buffer.format(number).as_bytes();
    numeral[..digits.len()].copy_from_slice(digits);
    numeral[7] = digits.len() as u8 + 1;
    numeral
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
                let mut encoder = Self {
                    format,
                    degree,
                    entry_bytes: vectors.entry_bytes(),
                    has_orbit_sizes,
                    numerals: Vec::new(),
                };
                encoder.numerals = (0..=vectors.largest_entry().min(9999))
                    .map(|number| numeral(number, encoder.separator()))
                    .collect();
                return Ok(encoder);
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

    /// Replaces `bytes`. `sizes` has the orbit sizes, if they are wanted.
    pub fn encode(
        &self,
        entries: Entries<'_>,
        rows: usize,
        sizes: &[BigUint],
        bytes: &mut Vec<u8>,
    ) {
        let is_plain_text = matches!(self.format, Format::Text | Format::Csv)
            && !self.has_orbit_sizes
            && self.degree > 0;
        bytes.clear();
        match (self.format, entries) {
            (Format::Raw | Format::Npy, Entries::Bytes(entries)) => {
                bytes.extend_from_slice(entries)
            }
            (Format::Raw | Format::Npy, Entries::Words(words)) => match self.entry_bytes {
                1 => bytes.extend(words.iter().map(|&word| word as u8)),
                2 => bytes.extend(words.iter().flat_map(|&word| (word as u16).to_le_bytes())),
                _ => bytes.extend(words.iter().flat_map(|word| word.to_le_bytes())),
            },
            (_, Entries::Bytes(entries)) if is_plain_text => self.plain_text(entries, rows, bytes),
            (_, Entries::Words(entries)) if is_plain_text => self.plain_text(entries, rows, bytes),
            (_, Entries::Bytes(entries)) => self.lines(entries, rows, sizes, bytes),
            (_, Entries::Words(entries)) => self.lines(entries, rows, sizes, bytes),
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

    /// The same as `lines`, without a branch for each entry.
    fn plain_text<T: Copy + Ord + Default + Into<u32>>(
        &self,
        entries: &[T],
        rows: usize,
        text: &mut Vec<u8>,
    ) {
        let largest: u32 =
            entries.iter().fold(T::default(), |largest, &entry| entry.max(largest)).into();
        if largest < 10 {
            let separator = u16::from(self.separator()) << 8;
            text.resize(2 * entries.len(), 0);
            let pairs = text.as_chunks_mut().0.iter_mut().zip(entries);
            pairs.for_each(|(pair, &digit)| {
                *pair = (separator | (u16::from(b'0') + digit.into() as u16)).to_le_bytes()
            });
            return text
                .chunks_exact_mut(2 * self.degree)
                .for_each(|line| line[line.len() - 1] = b'\n');
        }
        if largest as usize >= self.numerals.len() {
            return self.lines(entries, rows, &[], text);
        }
        text.resize((largest.ilog10() as usize + 2) * entries.len() + 8, 0);
        let mut end = 0;
        for vector in entries.chunks_exact(self.degree) {
            for &entry in vector {
                let numeral = self.numerals[entry.into() as usize];
                text[end..end + 8].copy_from_slice(&numeral);
                end += usize::from(numeral[7]);
            }
            text[end - 1] = b'\n';
        }
        text.truncate(end);
    }

    fn lines<T: Copy + Into<u32>>(
        &self,
        entries: &[T],
        rows: usize,
        sizes: &[BigUint],
        text: &mut Vec<u8>,
    ) {
        let vertices = graph6_vertices(self.degree).unwrap_or(0);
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
                Format::Monomial => push_monomial(vector, text),
                Format::Graph6 => write_graph6(vertices, vector, text),
                _ => push_numbers(vector, self.separator(), text),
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
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use orbitgen::{Constraints, Group};

    #[test]
    fn plain_text_is_written_as_any_other_lines() {
        for (format, degree, bound) in [
            (Format::Text, 1, 10),
            (Format::Text, 33, 200),
            (Format::Csv, 7, 10),
            (Format::Csv, 3, 10_000),
        ] {
            let vectors = Group::parse(&format!("trivial:{degree}"))
                .unwrap()
                .vectors(&Constraints::new())
                .unwrap();
            let encoder = Encoder::new(format, &vectors, false).unwrap();
            let seeded = std::iter::successors(Some(1u32), |state| {
                Some(state.wrapping_mul(69_069).wrapping_add(1))
            });
            let entries: Vec<u32> =
                seeded.map(|state| (state >> 12) % bound).take(100 * degree).collect();
            let (mut quick, mut plain) = (Vec::new(), Vec::new());
            encoder.plain_text(&entries, 100, &mut quick);
            encoder.lines(&entries, 100, &[], &mut plain);
            assert_eq!(quick, plain);
        }
    }
}
