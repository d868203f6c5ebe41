//! Rows whose label holds a mark that otherwise starts a comment, as in `#1,0,2` or `run #1,0,2`.

use super::row::{Row, comment_start};
use super::{is_blank, is_numeric};

/// A line that reads both as a comment and as a label with numbers after it.
pub(crate) struct Marked {
    /// The line, with the marks of its label made letters. Offsets stay as they are.
    pub row: String,
    /// How many cells follow the label, and whether they are all numbers.
    pub width: usize,
    pub is_numeric: bool,
    /// Whether the mark starts the line, which may then be a row that was commented out.
    pub is_leading: bool,
    /// Whether the label is `#` and a number.
    pub is_numbered: bool,
}

impl Marked {
    pub fn of(line: &str) -> Option<Self> {
        let mark = comment_start(line)?;
        let (before, rest) = line.split_at(mark);
        let end = rest.find([',', ';', '\t']).or_else(|| rest.find(' '))?;
        let (label, numbers) = (&rest[..end], Row::new(line, &rest[end + 1..]));
        let is_leading = before.trim_matches(is_blank).is_empty();
        let is_numbered = label.strip_prefix('#').is_some_and(is_numeric);
        let is_prose = label[1..].starts_with(is_blank)
            || is_leading && (label.len() < 2 || !label.starts_with('#'))
            || numbers.separator == ' ' && !is_numbered;
        let follows_data = before.contains([',', ';', '\t', '(', '[', '{'])
            || before.split(is_blank).filter(|word| is_numeric(word)).count() > 1;
        let width = numbers.cells.len();
        let is_numeric = numbers.count(is_numeric) == width;
        // A row such as `#1,NA,2` must be seen, so that its fault is told.
        let is_damaged_row = is_numbered && numbers.separator != ' ';
        if is_prose || follows_data || width == 0 || !is_numeric && !is_damaged_row {
            return None;
        }
        let letters = label.replace(['#', '%', '/', '\\'], "_");
        Some(Self {
            row: [before, &letters, &rest[end..]].concat(),
            width,
            is_numeric,
            is_leading,
            is_numbered,
        })
    }

    /// Whether it is a row, in a table whose other rows start with `first_cell`. Beside rows that are
    /// labelled by words, `#2` is one more label. Beside `1` and `3`, it is row 2 commented out.
    pub fn is_row_beside(&self, first_cell: &str) -> bool {
        !self.is_leading || self.is_numbered && !is_numeric(first_cell)
    }
}
