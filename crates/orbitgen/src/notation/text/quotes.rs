//! Quoted labels, as CSV defines them.
//!
//! A label may hold anything: separators, brackets, line breaks. Those are replaced by `_`, byte for
//! byte, so that the later readers see one harmless word and offsets stay true.

use super::{CLOSING, OPENING, is_blank, is_missing, is_numeric, words};
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use std::ops::Range;

const SEPARATORS: [u8; 5] = [b',', b';', b'\t', b'|', b' '];
/// A quote that stays open for more lines is a slip.
pub(crate) const MOST_LINES: usize = 100;

pub(crate) enum Record {
    /// With its labels made harmless.
    Whole(String),
    /// A quoted cell goes on in the next line.
    Open,
    /// No separator makes CSV of it.
    Irregular,
}

/// A reader for each separator, made on first use.
#[derive(Default)]
pub(crate) struct Quotes(Vec<Reader>);

impl Quotes {
    /// `is_code` tells the quoted cells that are data although they have words.
    pub fn mask(&mut self, text: &str, is_code: fn(&str) -> bool) -> Record {
        if self.0.is_empty() {
            self.0.extend(SEPARATORS.map(|each| ReaderBuilder::new().delimiter(each).build()));
        }
        let (ended, mut outcome) = (format!("{text}\n"), Record::Irregular);
        for (reader, separator) in self.0.iter_mut().zip(SEPARATORS) {
            let Some(fields) = fields(reader, ended.as_bytes()) else {
                outcome = if separator == b' ' { outcome } else { Record::Open };
                continue;
            };
            let cells = || fields.iter().map(|field| text.get(field.clone()).unwrap_or("\""));
            if cells().all(is_regular) && cells().any(|cell| cell.starts_with('"')) {
                return Record::Whole(masked(text, &fields, is_code));
            }
        }
        outcome
    }
}

/// Where each field of the record stands, with its quotes. `None` if the record does not end.
fn fields(reader: &mut Reader, text: &[u8]) -> Option<Vec<Range<usize>>> {
    reader.reset();
    let (mut fields, mut start, mut end, mut unquoted) = (Vec::new(), 0, 0, [0; 256]);
    while end < text.len() {
        let (result, taken, _) = reader.read_field(&text[end..], &mut unquoted);
        end += taken;
        if let ReadFieldResult::Field { record_end } = result {
            fields.push(std::mem::replace(&mut start, end)..end - 1);
            if record_end {
                return Some(if end == text.len() { fields } else { Vec::new() });
            }
        }
    }
    None
}

/// The reader forgives text after a closing quote, which would hide a quote that was lost.
fn is_regular(cell: &str) -> bool {
    let Some(rest) = cell.strip_prefix('"') else { return true };
    rest.trim_end()
        .strip_suffix('"')
        .is_some_and(|inside| !inside.replace("\"\"", "").contains('"'))
}

fn masked(text: &str, fields: &[Range<usize>], is_code: fn(&str) -> bool) -> String {
    let is_data = |cell: &str| {
        let mut pieces =
            words(cell).flat_map(|word| word.split(OPENING)).flat_map(|word| word.split(CLOSING));
        pieces.all(|piece| piece.is_empty() || is_numeric(piece) || is_missing(piece))
    };
    let is_number = |field: &Range<usize>| is_numeric(text[field.clone()].trim().trim_matches('"'));
    let has_numbers = fields.iter().any(is_number);
    let mut masked = text.to_owned();
    for field in fields.iter().filter(|&field| text[field.clone()].starts_with('"')) {
        let inside = field.start + 1..field.start + text[field.clone()].trim_end().len() - 1;
        let cell = &text[inside.clone()];
        let may_be_vector = cell.contains(OPENING) && words(cell).count() > 1;
        if !is_data(cell) && (has_numbers || !is_code(cell) && !may_be_vector) && fields.len() > 1 {
            let harmless = |each: char| match each {
                _ if is_blank(each) || each.is_ascii_punctuation() || each == '，' => {
                    "_".repeat(each.len_utf8())
                }
                _ => each.into(),
            };
            masked.replace_range(
                inside,
                &cell
                    .trim_matches(' ')
                    .chars()
                    .map(harmless)
                    .chain([" ".repeat(cell.len() - cell.trim_matches(' ').len())])
                    .collect::<String>(),
            );
        }
    }
    masked
}

/// Where a cell opens a quote that nothing closes.
pub(crate) fn unclosed(line: &str) -> Option<usize> {
    let starts_cell = |&offset: &usize| {
        line[..offset].chars().next_back().is_none_or(|before| ",;\t|".contains(before))
    };
    let quotes = || line.match_indices('"').map(|(offset, _)| offset);
    quotes().find(starts_cell).filter(|_| quotes().count() % 2 == 1)
}
