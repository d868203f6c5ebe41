//! Text to groups: names, generators in the notation of any system, and tables of images.

mod calls;
mod commands;
mod constructors;
mod generators;
pub(crate) mod graph;
mod images;
mod json;
mod names;
mod orbit_line;
mod pasted;
mod peers;
mod settle;
mod spins;
mod statements;
mod tokens;
mod transcript;
mod words;
mod written;

use crate::error::{Result, past_limit, refuse};
use crate::group::Group;
use crate::limits;
use crate::notation::remark::Remark;
use crate::notation::text::{self, is_blank, npy};
use crate::search::graphs::automorphisms;
use std::cell::RefCell;

/// What the text of a group leaves open.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct GroupOptions {
    degree: Option<usize>,
    base: Option<usize>,
    has_only_images: bool,
    names_values: bool,
}

impl GroupOptions {
    /// `degree` adds fixed points. `base`, 0 or 1, is the number of the first point; by default
    /// it is 1, unless a 0 appears or the notation is SymPy's.
    pub fn new(degree: Option<usize>, base: Option<usize>) -> Result<Self> {
        if let Some(base @ 2..) = base {
            refuse!("points count from 0 or from 1, not from {base}");
        }
        Ok(Self {
            degree: degree.map(|degree| limits::check_degree(degree as u128)).transpose()?,
            base,
            ..Self::default()
        })
    }

    /// For a group on values: its cycles name the values themselves, which count from 0.
    pub fn for_values() -> Self {
        Self { names_values: true, ..Self::default() }
    }

    /// Reads numbers in round brackets as rows of images, as Python writes them, and not as cycles.
    pub fn images(self) -> Self {
        Self { has_only_images: true, ..self }
    }
}

pub(crate) fn parse(text: &str, options: GroupOptions) -> Result<(Group, Vec<Remark>)> {
    let remarks = RefCell::default();
    let reader = Reader { options, opens_files: true, depth: 0, remarks: &remarks };
    Ok((reader.text(&text::decode(text.as_bytes())?)?, remarks.take()))
}

pub(crate) fn from_bytes(bytes: &[u8], options: GroupOptions) -> Result<Group> {
    let remarks = RefCell::default();
    let reader = Reader { options, opens_files: false, depth: 0, remarks: &remarks };
    reader.bytes(bytes)
}

pub(crate) fn from_rows(rows: Vec<Vec<u32>>, options: GroupOptions) -> Result<Group> {
    pasted::from_rows(rows, options)?.padded(options)
}

impl Group {
    fn padded(self, options: GroupOptions) -> Result<Self> {
        self.with_degree(options.degree.unwrap_or(self.degree()))
    }
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    options: GroupOptions,
    opens_files: bool,
    depth: usize,
    remarks: &'a RefCell<Vec<Remark>>,
}

impl Reader<'_> {
    fn bytes(self, mut bytes: &[u8]) -> Result<Group> {
        if !bytes.starts_with(npy::MAGIC) {
            return Self { opens_files: false, depth: 0, ..self }.text(&text::decode(bytes)?);
        }
        let mut array = npy::Array::open(&mut bytes)?;
        written::check_size(array.rows.try_into().unwrap_or(usize::MAX), array.columns)
            .map_err(|(_, error)| error)?;
        let rows = std::iter::from_fn(|| array.next_row(&mut bytes).transpose());
        from_rows(rows.collect::<Result<_>>()?, self.options)
    }

    fn graph(self, path: &str) -> Result<Group> {
        if !self.opens_files {
            refuse!("a group's own text may not open the file of a graph");
        }
        let bytes = text::read_bytes(path)?;
        let read = || {
            let edges = graph::read(&text::decode(&bytes)?)?;
            self.remarks.borrow_mut().extend(edges.remark);
            automorphisms(&vec![0; edges.vertices], &edges.ends)
        };
        read().map_err(|error| error.within(if path == "-" { "standard input" } else { path }))
    }

    fn text(self, text: &str) -> Result<Group> {
        if self.depth > limits::NESTING {
            past_limit!(
                "constructors are nested more than {} deep, which is the limit",
                limits::NESTING
            );
        }
        let trimmed = text.trim_matches(is_blank);
        let path = trimmed
            .strip_prefix('@')
            .filter(|path| !path.starts_with("permutation_group(") && !path.starts_with("perm "));
        if let Some(path) = path.or((trimmed == "-").then_some("-")).filter(|_| self.opens_files) {
            let name = if path == "-" { "standard input" } else { path };
            return self.bytes(&text::read_bytes(path)?).map_err(|error| error.within(name));
        }
        let mut lines = trimmed
            .lines()
            .map(|line| line.trim_matches(is_blank))
            .filter(|line| !line.is_empty() && !line.starts_with('#'));
        let only_line = lines.next().filter(|line| line.len() < 1 << 20 && lines.next().is_none());
        let inner = Self {
            options: GroupOptions { degree: None, ..self.options },
            depth: self.depth + 1,
            ..self
        };
        let named = only_line
            .and_then(|line| names::read(line, &|part| inner.text(part), &|path| self.graph(path)));
        let unnamed = || {
            let (text, remarks) =
                (text.trim_start_matches('\u{feff}'), &mut self.remarks.borrow_mut());
            let read =
                if text::json::starts_with_object(trimmed) { json::read } else { pasted::read };
            let GroupOptions { base, names_values, .. } = self.options;
            let spins =
                (base != Some(1) && !names_values).then(|| spins::read(text, remarks)).flatten();
            spins
                .or_else(|| peers::read(text, self.options, remarks))
                .unwrap_or_else(|| read(text, self.options, remarks))
        };
        named.unwrap_or_else(unnamed)?.padded(self.options)
    }
}
