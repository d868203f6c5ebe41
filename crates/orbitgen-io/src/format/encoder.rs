//! A format, fitted to one set of vectors.

use super::lines::{Lines, Syntax, csv_heading_with_size, write_simple_graphs};
use super::numbers::Table;
use super::{Format, npy, raw};
use crate::pictures::{Gallery, check_pictures};
use orbitgen::notation::{digraph_order, graph_order};
use orbitgen::{Batch, BigUint, Entries, Error, Group, Result, Setting, Vectors};

/// Turns the vectors of one set into bytes.
pub struct Encoder {
    format: Format,
    degree: usize,
    entry_bytes: usize,
    has_orbit_sizes: bool,
    layout: Layout,
}

enum Layout {
    Raw,
    Table(Table),
    Lines(Lines),
    Gallery(Gallery),
}

impl Encoder {
    /// Refuses a format that cannot hold these vectors, or their orbits' sizes. `group` is the
    /// job's own, since a subgroup may no longer show what the points stand for.
    pub fn new(
        format: Format,
        group: &Group,
        vectors: &Vectors,
        has_orbit_sizes: bool,
    ) -> Result<Self> {
        let encoder = Self::for_entries(format, group, vectors.largest_entry(), has_orbit_sizes)?;
        if format.is_for_graphs() && vectors.largest_entry() > 1 {
            let message =
                format!("{} holds only entries 0 and 1: add {} 1", format.name(), Setting::MaxPart);
            return Err(Error::Input(message));
        }
        Ok(encoder)
    }

    pub(super) fn for_entries(
        format: Format,
        group: &Group,
        largest: u32,
        has_orbit_sizes: bool,
    ) -> Result<Self> {
        let layout = Self::layout(format, group, largest, has_orbit_sizes)?;
        if has_orbit_sizes && matches!(layout, Layout::Raw) {
            return Err(Error::Input(format!(
                "the {} format has no room for {}: use text, csv or jsonl",
                format.name(),
                Setting::OrbitSize
            )));
        }
        let (degree, entry_bytes) =
            (group.degree(), (largest.max(1).ilog2() as usize / 8 + 1).next_power_of_two());
        Ok(Self { format, degree, entry_bytes, has_orbit_sizes, layout })
    }

    fn layout(
        format: Format,
        group: &Group,
        largest: u32,
        has_orbit_sizes: bool,
    ) -> Result<Layout> {
        let degree = group.degree();
        let is_plain = !has_orbit_sizes && degree > 0;
        let table = |separator| Layout::Table(Table::new(degree, separator, largest));
        let lines = |syntax| Layout::Lines(Lines::new(degree, syntax));
        Ok(match format {
            Format::Text if is_plain => table(b' '),
            Format::Text => lines(Syntax::Numbers { separator: b' ' }),
            Format::Csv if is_plain => table(b','),
            Format::Csv => Layout::Lines(Lines::csv(degree)),
            Format::Jsonl => Layout::Lines(Lines::json(degree, has_orbit_sizes)),
            Format::Monomial => lines(Syntax::Monomial),
            Format::Graph6 => lines(Syntax::Graph6 { vertices: graph_order(group)? }),
            Format::Digraph6 => lines(Syntax::Digraph6 { vertices: digraph_order(group)? }),
            Format::Npy | Format::Raw => Layout::Raw,
            Format::Svg => Layout::Gallery(Gallery::new(group)),
        })
    }

    /// Refuses more vectors than the format holds.
    pub fn check_rows(&self, rows: usize) -> Result<()> {
        if self.format == Format::Svg { check_pictures(rows) } else { Ok(()) }
    }

    /// What comes before `rows` vectors. Its length does not depend on `rows`.
    pub fn header(&self, rows: u64) -> Vec<u8> {
        match self.format {
            Format::Npy => npy::header(rows, self.degree, self.entry_bytes),
            Format::Csv if self.has_orbit_sizes => csv_heading_with_size(self.degree),
            _ => Vec::new(),
        }
    }

    pub(crate) fn header_counts_rows(&self) -> bool {
        self.header(0) != self.header(1)
    }

    /// Replaces `bytes`. `sizes` has the orbit sizes, if they are wanted. A gallery takes all its
    /// vectors in one call.
    pub fn encode(
        &self,
        entries: Entries<'_>,
        rows: usize,
        sizes: &[BigUint],
        bytes: &mut Vec<u8>,
    ) {
        bytes.clear();
        match (&self.layout, entries) {
            (
                Layout::Lines(Lines {
                    syntax: Syntax::Graph6 { vertices: vertices @ 2..=62 }, ..
                }),
                Entries::Bytes(all),
            ) if sizes.is_empty() && all.iter().fold(0, |bits, entry| bits | entry) <= 1 => {
                write_simple_graphs(*vertices, all, bytes)
            }
            (Layout::Raw, entries) => raw::push_entries(entries, self.entry_bytes, bytes),
            (Layout::Table(table), Entries::Bytes(entries)) => table.write(entries, bytes),
            (Layout::Table(table), Entries::Words(entries)) => table.write(entries, bytes),
            (Layout::Gallery(gallery), entries) => {
                let words = match entries {
                    Entries::Bytes(all) => all.iter().copied().map(u32::from).collect(),
                    Entries::Words(all) => all.to_vec(),
                };
                bytes.extend(gallery.svg(None, &words, rows, sizes).bytes());
            }
            (Layout::Lines(lines), Entries::Bytes(all)) => lines.write(all, rows, sizes, bytes),
            (Layout::Lines(lines), Entries::Words(all)) => lines.write(all, rows, sizes, bytes),
        }
    }

    /// Replaces `bytes` by a batch, with its orbit sizes if they are wanted.
    pub(crate) fn encode_batch(&self, batch: Batch<'_>, bytes: &mut Vec<u8>) {
        let (entries, rows) = (batch.entries(), batch.len());
        if !self.has_orbit_sizes {
            return self.encode(entries, rows, &[], bytes);
        }
        if let (Layout::Lines(lines), Entries::Bytes(all)) = (&self.layout, entries)
            && let Some(sizes) = batch.small_orbit_sizes()
        {
            bytes.clear();
            return lines.write(all, rows, &sizes, bytes);
        }
        self.encode(entries, rows, &batch.orbit_sizes(), bytes);
    }

    /// The bytes that the first `rows` of some encoded vectors take.
    pub(crate) fn length_of(&self, encoded: &[u8], rows: usize) -> usize {
        match self.layout {
            Layout::Raw => rows * self.degree * self.entry_bytes,
            _ => encoded.split_inclusive(|&byte| byte == b'\n').take(rows).map(<[u8]>::len).sum(),
        }
    }
}
