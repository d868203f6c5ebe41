//! What surrounds the numbers of a table: titles, a header, labels and notes.
//!
//! Each is passed over only if it cannot be damaged data, and all but one header are counted, so
//! that the user is told. Whether a title could be a damaged row is known at the first true row.

use super::row::{Row, may_be_thousands};
use super::{Located, NotWhole, excerpt, is_missing, is_numeric, whole_number, words, wrong};
use crate::error::{Result, refuse};
use crate::notation::remark::{Remark, counted};

/// Headings that mark their column as labels, even if the labels are numbers.
const LABEL_HEADINGS: &str =
    "id name label index row no nr number generator gen op operation element vector sample";

pub(crate) fn is_label_heading(cell: &str) -> bool {
    let heading = cell.trim_end_matches('.');
    heading.is_empty() || LABEL_HEADINGS.split(' ').any(|word| word.eq_ignore_ascii_case(heading))
}

/// A line before the data.
#[derive(Clone, Default)]
pub(crate) struct Title {
    pub number: usize,
    pub text: String,
    columns: usize,
    separator: char,
    /// Whether it has a number, other than those that count the columns.
    has_numbers: bool,
    is_prose: bool,
    is_bracketed: bool,
    starts_with_labels: bool,
    ends_with_orbit_size: bool,
    /// Whether it is such as `x2,x1,x3`.
    is_out_of_order: bool,
}

impl Title {
    /// The row as a title or a header, if it can be one. A row of data with a slip in it cannot.
    pub fn of(row: &Row<'_>, number: usize) -> Option<Self> {
        let ((first, rest), columns) = (row.cells.split_first()?, row.cells.len());
        let (numeric, missing) = (row.count(is_numeric), row.count(is_missing));
        let counts_from = |start: u64| {
            rest.iter().zip(start..).all(|(cell, number)| whole_number(cell) == Ok(number))
        };
        let counts_columns = is_label_heading(first) && (counts_from(0) || counts_from(1));
        let is_spaced = row.separator == ' ' || row.line.contains(", ");
        let is_damaged = row.cells.iter().any(|cell| cell.len() > 1 && cell.starts_with('#'))
            || numeric > 1 && !is_spaced
            || missing > 0 && (2 * (numeric + missing) >= columns || numeric > 0 && !is_spaced);
        let is_words = !is_damaged
            && 2 * numeric <= columns
            && (!is_numeric(first) || numeric == 1 && columns > 2);
        let is_word = |word: &&str| word.chars().filter(|each| each.is_alphabetic()).count() > 1;
        (is_words || counts_columns).then(|| Self {
            number,
            text: excerpt(row.line.trim()),
            columns,
            separator: row.separator,
            has_numbers: numeric > 0 && !counts_columns,
            is_prose: is_spaced && words(row.line).filter(is_word).count() > 1,
            is_bracketed: row.is_bracketed,
            starts_with_labels: is_label_heading(first),
            ends_with_orbit_size: row.cells.last() == Some(&"orbit_size"),
            is_out_of_order: !row
                .cells
                .iter()
                .filter_map(|cell| cell.strip_prefix('x')?.parse::<u32>().ok())
                .is_sorted(),
        })
    }

    fn could_be_row(&self, separator: char, width: usize) -> bool {
        self.has_numbers && !self.is_prose && self.separator == separator && self.columns >= width
    }

    pub fn refuse_as_row<T>(&self) -> Result<T> {
        refuse!(
            "line {}: \"{}\" could be a damaged row of data: mend it, or start it with # if it is a title",
            self.number,
            self.text
        )
    }
}

#[derive(Default)]
pub(crate) struct Table {
    pub has_data: bool,
    /// The last of the titles.
    header: Option<Title>,
    pub first_title: Option<Title>,
    titles: usize,
    /// For each separator, the widest title that might be a row.
    suspects: Vec<Title>,
    is_header_plain: bool,
    /// The rows that had a label or a note.
    pub asides: usize,
    /// The comments that could also be rows with a label.
    pub commented_rows: usize,
    /// The first cell such as `1.000`, and whether any cell had no such mark.
    doubtful_cell: Option<String>,
    has_bare_cell: bool,
}

impl Table {
    pub fn pass_over(&mut self, title: Title) {
        if title.could_be_row(title.separator, 0)
            && !self.suspects.iter().any(|known| known.could_be_row(title.separator, title.columns))
        {
            self.suspects.retain(|known| known.separator != title.separator);
            self.suspects.push(title.clone());
        }
        self.first_title.get_or_insert_with(|| title.clone());
        self.titles += 1;
        self.is_header_plain = !title.has_numbers && (title.columns == 1 || title.separator != ' ');
        self.header = Some(title);
    }

    /// Judges the titles by the first row of data, which has `width` entries.
    pub fn begin(&mut self, separator: char, width: usize) -> Result<()> {
        if std::mem::replace(&mut self.has_data, true) {
            return Ok(());
        }
        self.is_header_plain |= self.header.as_ref().is_some_and(|header| {
            !header.has_numbers && header.separator == separator && header.columns >= width
        });
        let suspect = self.suspects.iter().find(|title| title.could_be_row(separator, width));
        suspect.map_or(Ok(()), Title::refuse_as_row)
    }

    /// Whether the header has a column of labels before `width` entries.
    pub fn expects_labels(&self, width: usize) -> bool {
        let has_labels = |header: &Title| header.starts_with_labels || header.columns > width;
        self.header.as_ref().is_some_and(|header| header.separator != ' ' && has_labels(header))
    }

    /// A doubt about the order of the columns, if the header numbers them in another.
    pub fn doubt(&self) -> Option<Remark> {
        let header = self.header.as_ref().filter(|header| header.is_out_of_order)?;
        Some(Remark(format!(
            "the columns are read from left to right, although the header is \"{}\"",
            header.text
        )))
    }

    /// A table without rows may have a header, and is otherwise no table.
    pub fn check_empty(&self, width: usize) -> Result<()> {
        let is_header = |last: &Title| !last.has_numbers && last.columns >= width.max(2);
        match &self.first_title {
            Some(Title { number, text, .. }) if !self.header.as_ref().is_some_and(is_header) => {
                refuse!(
                    "line {number}, column 1: \"{text}\" is not a vector of {width} entries, and none follows"
                )
            }
            _ => Ok(()),
        }
    }

    /// Takes a later row of `width` plain integers, unless it needs a closer look.
    pub fn takes_plain_row(&mut self, width: usize) -> bool {
        let names_asides = |header: &Title| {
            header.columns >= width && (header.starts_with_labels || header.ends_with_orbit_size)
        };
        let takes = self.doubtful_cell.is_none() && !self.header.as_ref().is_some_and(names_asides);
        self.has_bare_cell |= takes;
        takes
    }

    /// Drops the cells that are not entries: labels, notes under a header, and the columns that it
    /// names so. Where `expected` entries need them, bad cells stay, to be reported.
    pub fn keep_entries(
        &mut self,
        row: &mut Row<'_>,
        expected: usize,
    ) -> std::result::Result<(), Located> {
        if let Some(cell) = row.cells.first().filter(|cell| is_total(cell)) {
            return wrong(row.offset(cell), "this row holds totals, not data: delete it");
        }
        let absent = Title::default();
        let header = self
            .header
            .as_ref()
            .filter(|header| header.is_bracketed == row.is_bracketed)
            .unwrap_or(&absent);
        // A row that is short of a cell must not pass its label off as an entry.
        let is_short = (row.cells.len() + 1..).contains(&header.columns)
            && header.columns > expected
            && header.separator == row.separator
            && (row.separator != ' ' || !header.is_prose || header.text.starts_with("id "));
        let is_headed = row.cells.len() == header.columns || is_short;
        if is_headed && header.ends_with_orbit_size {
            row.cells.pop();
        }
        let (cells, is_text) = (row.cells.len(), |cell: &&&str| !is_numeric(cell));
        // Before the width is known, only a header can show that `NA` is a label.
        let is_label = |cell: &&&str| is_text(cell) && (expected > 0 || !is_missing(cell));
        let labels = row.cells.iter().take_while(is_label).count();
        // Under a heading that does not name labels, an empty cell is a missing entry.
        if is_headed
            && expected == 0
            && !header.starts_with_labels
            && labels == 1
            && row.cells[0].is_empty()
        {
            return wrong(
                row.offset(row.cells[0]),
                "a cell is empty: fill it, or head its column \"label\"",
            );
        }
        let labels = labels
            .min(cells.saturating_sub(expected))
            .max(usize::from(is_headed && header.starts_with_labels));
        if labels < cells {
            row.cells.drain(..labels);
            let notes = row.cells.iter().rev().take_while(|cell| is_headed && is_label(cell));
            row.cells.truncate((row.cells.len() - notes.count()).max(expected).max(1));
        }
        self.asides += usize::from(row.cells.len() < cells);
        self.check_thousands(row)
    }

    /// Where commas part the cells, a point is a decimal point. Elsewhere `1.000` is 1 only if
    /// every cell has decimals.
    pub fn check_thousands(&mut self, row: &Row<'_>) -> std::result::Result<(), Located> {
        for cell in row.cells.iter().filter(|cell| is_numeric(cell)) {
            let is_doubtful = (matches!(row.separator, ';' | '\t') || cell.contains(','))
                && may_be_thousands(cell);
            if is_doubtful {
                self.doubtful_cell.get_or_insert_with(|| cell.to_string());
            }
            self.has_bare_cell |= !cell.contains(['.', ',']);
            if let Some(doubtful) = self.doubtful_cell.as_ref().filter(|_| self.has_bare_cell) {
                return Err((row.offset(cell), NotWhole::Fractional.explain(doubtful)));
            }
        }
        Ok(())
    }

    /// What has been passed over, in words.
    pub fn passed_over(&self) -> Vec<String> {
        let mut things = Vec::new();
        if self.titles > usize::from(self.is_header_plain) {
            things.push(format!("{} before the data", counted(self.titles, "line")));
        }
        if self.asides > 0 {
            things.push(format!("labels or notes beside {}", counted(self.asides, "row")));
        }
        if self.commented_rows > 0 {
            things.push(format!("{} starting with #", counted(self.commented_rows, "row")));
        }
        things
    }
}

fn is_total(cell: &str) -> bool {
    let word = cell.trim_end_matches(':').replace('_', " ").to_lowercase();
    ["total", "totals", "sum", "grand total"].contains(&word.as_str())
}
