//! One line of a table as cells, however spreadsheets and programs part them.

use super::{Located, is_blank, is_numeric, is_quote, whole_number};
use crate::error::Error;

const SEPARATORS: [char; 5] = [',', ';', '\t', '|', '，'];

/// A row's cells, as slices of its line.
pub(crate) struct Row<'a> {
    pub line: &'a str,
    pub cells: Vec<&'a str>,
    /// What parts the cells: a space if nothing else does.
    pub separator: char,
    /// Whether it is the inside of a bracket, and not a whole line.
    pub is_bracketed: bool,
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

/// Whether digits are grouped in threes, as in `1.000`, `12,500` or `1 000 000`.
pub(crate) fn may_be_thousands(cell: &str) -> bool {
    let mut groups = cell.split(|each| is_blank(each) || ".,'’".contains(each));
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = |group: &str| (1..=3).contains(&group.len()) && !group.starts_with('0');
    groups.next().is_some_and(|first| leads(first) && is_digits(first) && first != cell)
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|each| is_blank(each) || is_quote(each))
}

/// Splits at separators that are not between double quotes. A quote inside a word opens nothing.
fn fields<'a>(text: &'a str, separators: &'a [char]) -> impl Iterator<Item = &'a str> {
    let (mut is_quoted, mut may_open) = (false, true);
    text.split(move |each: char| {
        let is_mark = each == '"' && (is_quoted || may_open);
        is_quoted ^= is_mark;
        let parts = !is_quoted && separators.contains(&each);
        may_open = parts || is_mark || is_blank(each);
        parts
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
        // In `a;b,1,0` the semicolon is part of a label.
        let is_in_label = text.rsplit_once(',').is_some_and(|(_, last)| is_numeric(trimmed(last)))
            && !fields(text, &[';', '\t']).any(|field| is_numeric(trimmed(field)));
        let has_decimal_commas = text.trim_end_matches([';', '\t']).contains([';', '\t'])
            && fields(text, &[';', '\t']).all(is_decimal)
            && !is_in_label;
        let separators: &[char] = if has_decimal_commas { &[';', '\t'] } else { &SEPARATORS };
        let separator = text.chars().find(|each| separators.contains(each)).unwrap_or(' ');
        let fields = || fields(text.trim_matches('|'), separators).map(trimmed);
        let has_digit = |field: &&str| field.starts_with(|each: char| each.is_ascii_digit());
        let has_several_numbers = fields().filter(has_digit).nth(1).is_some();
        for field in fields() {
            let words = field
                .split(|each| is_blank(each) || each == ',' && !has_decimal_commas)
                .filter(|word| !word.is_empty())
                .map(trimmed);
            let is_list = !field.is_empty()
                && words.clone().all(is_numeric)
                && !(has_several_numbers && may_be_thousands(field));
            let is_padding = field.is_empty() && text.contains('\t') && text.contains([',', ';']);
            if separator == ' ' || is_list {
                cells.extend(words);
            } else if !is_padding {
                cells.push(field);
            }
        }
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Self { line, cells, separator, is_bracketed: false }
    }

    pub fn offset(&self, cell: &str) -> usize {
        cell.as_ptr() as usize - self.line.as_ptr() as usize
    }

    pub fn count(&self, kind: fn(&str) -> bool) -> usize {
        self.cells.iter().filter(|cell| kind(cell)).count()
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
