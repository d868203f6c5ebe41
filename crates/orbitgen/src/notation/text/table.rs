//! One row of a table of numbers, as spreadsheets and programs export it.

use super::{Located, NotWhole, is_blank, is_quote, whole_number};
use crate::error::Error;

/// Headings that mark their column as labels, even if the labels are numbers.
const LABEL_HEADINGS: [&str; 16] = [
    "",
    "id",
    "name",
    "label",
    "index",
    "row",
    "no",
    "nr",
    "number",
    "generator",
    "gen",
    "op",
    "operation",
    "element",
    "vector",
    "sample",
];

/// A row's cells, as slices of its line.
pub(crate) struct Row<'a> {
    line: &'a str,
    pub cells: Vec<&'a str>,
}

/// What a header says about the rows below it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Header {
    pub columns: usize,
    pub starts_with_labels: bool,
    pub ends_with_orbit_size: bool,
}

/// Reads a line of plain integers with one kind of separator. Most lines are such, and this is
/// the quick way; on anything else it returns false and `Row` decides.
pub(crate) fn plain_numbers(line: &[u8], numbers: &mut Vec<u32>) -> bool {
    numbers.clear();
    let (mut value, mut digits, mut separator) = (0u32, 0, None);
    for &byte in line {
        if byte.is_ascii_digit() && digits < 9 {
            (value, digits) = (10 * value + u32::from(byte - b'0'), digits + 1);
        } else if matches!(byte, b' ' | b',' | b'\t' | b';')
            && digits > 0
            && numbers.len() <= crate::limits::DEGREE
            && *separator.get_or_insert(byte) == byte
        {
            numbers.push(value);
            (value, digits) = (0, 0);
        } else {
            return false;
        }
    }
    numbers.push(value);
    digits > 0
}

/// Where a comment starts. A spreadsheet's `#N/A` or `#REF!` is a bad cell, and must be seen.
pub(crate) fn comment_start(line: &str) -> Option<usize> {
    let is_bad_cell = |rest: &str| {
        rest.starts_with("#N/A")
            || rest[1..]
                .trim_start_matches(|each: char| each.is_ascii_uppercase() || "/0".contains(each))
                .starts_with(['!', '?'])
                && !rest.starts_with("#!")
    };
    line.match_indices(['#', '%', '/', '\\']).map(|(offset, _)| offset).find(|&offset| {
        let (before, rest) = line.split_at(offset);
        let follows_gap = before.chars().next_back().is_none_or(is_blank);
        match rest.as_bytes() {
            [b'#', ..] => {
                !is_bad_cell(rest)
                    && (follows_gap
                        || before.ends_with([')', ']', ';']) && before.contains(['(', '[']))
            }
            [b'%', ..] => follows_gap,
            [first, second, ..] => first == second,
            _ => false,
        }
    })
}

fn is_numeric(cell: &str) -> bool {
    whole_number(cell) != Err(NotWhole::NoNumber)
}

fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|each| is_blank(each) || is_quote(each))
}

/// Splits at separators that are not between double quotes.
fn fields<'a>(text: &'a str, separators: &'a [char]) -> impl Iterator<Item = &'a str> {
    let mut is_quoted = false;
    text.split(move |each: char| {
        is_quoted ^= each == '"';
        !is_quoted && separators.contains(&each)
    })
}

impl<'a> Row<'a> {
    /// Splits `text`, which is a slice of `line`.
    pub fn new(line: &'a str, text: &'a str) -> Self {
        let mut cells = Vec::new();
        let mut text = text.trim_matches(|each| each != '\t' && is_blank(each));
        if let Some((label, rest)) =
            text.split_once([':', '=']).filter(|(label, _)| !label.contains([',', ';', '\t']))
        {
            cells.push(&text[..=label.len()]);
            text = rest.trim_start_matches(|each| each == '=' || is_blank(each));
        }
        // In `1,0;2,0` the commas are decimal points.
        let is_decimal = |cell: &str| {
            !cell.contains(',') || cell.contains(char::is_alphabetic) || is_numeric(trimmed(cell))
        };
        let has_decimal_commas = text.trim_end_matches([';', '\t']).contains([';', '\t'])
            && fields(text, &[';', '\t']).all(is_decimal);
        let separators: &[char] =
            if has_decimal_commas { &[';', '\t'] } else { &[',', ';', '\t', '|', '，'] };
        let is_delimited = text.contains(separators);
        for field in fields(text.trim_matches('|'), separators).map(trimmed) {
            let words = || {
                field
                    .split(|each| is_blank(each) || each == ',' && !has_decimal_commas)
                    .filter(|word| !word.is_empty())
                    .map(trimmed)
            };
            let is_padding = field.is_empty() && text.contains('\t') && text.contains([',', ';']);
            if !is_delimited || !field.is_empty() && words().all(is_numeric) {
                cells.extend(words());
            } else if !is_padding {
                cells.push(field);
            }
        }
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Self { line, cells }
    }

    pub fn offset(&self, cell: &str) -> usize {
        cell.as_ptr() as usize - self.line.as_ptr() as usize
    }

    /// The row as a title or a header, if it is one. A row of data with a slip in it is not.
    pub fn as_header(&self) -> Option<Header> {
        let (first, rest) = self.cells.split_first()?;
        let starts_with_labels =
            LABEL_HEADINGS.contains(&first.trim_end_matches('.').to_lowercase().as_str());
        let counts_from = |start: u64| {
            rest.iter().zip(start..).all(|(cell, number)| whole_number(cell) == Ok(number))
        };
        let numeric = self.cells.iter().filter(|cell| is_numeric(cell)).count();
        let is_damaged_data = self.cells.iter().any(|cell| cell.len() > 1 && cell.starts_with('#'))
            || numeric > 1 && self.line.contains([';', '\t', ',']) && !self.line.contains(", ");
        let is_words = !is_damaged_data
            && 2 * numeric <= self.cells.len()
            && (!is_numeric(first) || numeric == 1 && self.cells.len() > 2);
        let ends_with_orbit_size = self.cells.last().is_some_and(|last| *last == "orbit_size");
        (is_words || starts_with_labels && (counts_from(0) || counts_from(1))).then_some(Header {
            columns: self.cells.len(),
            starts_with_labels,
            ends_with_orbit_size,
        })
    }

    /// Drops the cells that are not entries: labels, notes under a header, and the columns that
    /// `header` names so. Where `expected` entries need them, bad cells stay, to be reported.
    pub fn keep_entries(&mut self, header: Header, expected: usize) -> Result<(), Located> {
        let is_total = |cell: &&&str| {
            ["total", "totals", "sum", "grand total"]
                .contains(&cell.trim_end_matches(':').to_lowercase().as_str())
        };
        if let Some(cell) = self.cells.first().filter(is_total) {
            return Err((
                self.offset(cell),
                Error::Input("this row holds totals, not data: delete it".into()),
            ));
        }
        let fits_header = self.cells.len() == header.columns;
        if fits_header && header.ends_with_orbit_size {
            self.cells.pop();
        }
        let is_text = |cell: &&&str| !is_numeric(cell);
        let named = usize::from(fits_header && header.starts_with_labels);
        let labels = self
            .cells
            .iter()
            .take_while(is_text)
            .count()
            .min(self.cells.len().saturating_sub(expected))
            .max(named);
        if labels < self.cells.len() {
            self.cells.drain(..labels);
            let notes =
                if fits_header { self.cells.iter().rev().take_while(is_text).count() } else { 0 };
            self.cells.truncate((self.cells.len() - notes).max(expected).max(1));
        }
        Ok(())
    }

    pub fn numbers(&self) -> Result<Vec<u64>, Located> {
        let number = |cell: &&str| match whole_number(cell) {
            _ if cell.is_empty() => Err((
                self.offset(cell),
                Error::Input("a cell is empty: write 0 if that is meant".into()),
            )),
            result => result.map_err(|why| (self.offset(cell), why.explain(cell))),
        };
        self.cells.iter().map(number).collect()
    }
}
