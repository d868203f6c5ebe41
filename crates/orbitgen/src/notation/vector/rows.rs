//! The vectors found so far, and the account of everything around them.

use super::brackets::Piece;
use super::matrix::Matrix;
use crate::error::{Error, Result};
use crate::notation::text::json::Records;
use crate::notation::text::row::Row;
use crate::notation::text::table::{Table, Title};
use crate::notation::text::{Located, excerpt, is_missing, is_numeric, words, wrong};
use std::collections::VecDeque;

type Read<T> = std::result::Result<T, Located>;

pub(super) struct Rows {
    pub degree: usize,
    pub table: Table,
    pub records: Records,
    pub ready: VecDeque<Vec<u32>>,
    /// The line of a `[]`, which is an empty list only if it is all there is.
    pub empty_list: Option<usize>,
    /// What a list of lists can stand for, and the rows of the one that is open.
    pub matrix: Option<Matrix>,
    matrix_rows: Vec<Vec<u32>>,
    /// Whether the vectors are strings of bits. The first one decides.
    has_bit_strings: Option<bool>,
}

fn narrowed(entry: u64) -> Result<u32> {
    u32::try_from(entry)
        .map_err(|_| Error::Limit(format!("an entry is above {}, which is the limit", u32::MAX)))
}

pub(super) fn entries(row: &Row<'_>) -> Read<Vec<u32>> {
    let entry =
        |(entry, cell): (u64, &&str)| narrowed(entry).map_err(|error| (row.offset(cell), error));
    row.numbers()?.into_iter().zip(&row.cells).map(entry).collect()
}

impl Rows {
    pub fn new(degree: usize) -> Self {
        let (table, ready, empty_list, matrix, matrix_rows, has_bit_strings) = Default::default();
        let records = Records::of_width(degree);
        Self { degree, table, records, ready, empty_list, matrix, matrix_rows, has_bit_strings }
    }

    /// A line of a table, or the inside of a bracket: a title before the data, or else a vector.
    pub fn row(&mut self, number: usize, mut row: Row<'_>) -> Read<()> {
        let is_labelled = self.degree == 1
            && matches!(row.cells[..], [_, entry] if entry.starts_with(|each: char| each.is_ascii_digit()));
        if !self.table.has_data
            && self.ready.is_empty()
            && !is_labelled
            && let Some(title) = Title::of(&row, number)
        {
            self.table.pass_over(title);
            return Ok(());
        }
        self.table.keep_entries(&mut row, self.degree)?;
        let at = row.cells.get(self.degree).or(row.cells.last()).map_or(0, |cell| row.offset(cell));
        let bits = self.bit_string(&row);
        if *self.has_bit_strings.get_or_insert(bits.is_some())
            && let Some(bits) = bits
        {
            return self.push(bits).map_err(|error| (at, error));
        }
        self.push(entries(&row)?).map_err(|error| (at, error))
    }

    fn bit_string(&self, row: &Row<'_>) -> Option<Vec<u32>> {
        let [cell] = row.cells[..] else { return None };
        let is_bits = self.degree > 1
            && cell.len() == self.degree
            && cell.bytes().all(|bit| b"01".contains(&bit));
        is_bits.then(|| cell.bytes().map(|bit| u32::from(bit - b'0')).collect())
    }

    /// Whether a bracket inside another is a row of a matrix, and no vector by itself.
    fn is_matrix_row(&self, row: &Row<'_>) -> bool {
        let width = row.cells.len();
        width != self.degree && self.matrix.is_some_and(|matrix| matrix.size().1 == width)
    }

    fn close_matrix(&mut self) -> Result<()> {
        match self.matrix.filter(|_| !self.matrix_rows.is_empty()) {
            Some(matrix) => {
                let vector = matrix.vector(&std::mem::take(&mut self.matrix_rows))?;
                self.push(vector)
            }
            None => Ok(()),
        }
    }

    fn push(&mut self, vector: Vec<u32>) -> Result<()> {
        let (length, degree) = (vector.len(), self.degree);
        if length != degree {
            let hint = if length == degree + 1 {
                "; if the first column numbers the rows, head it \"id\""
            } else if self.matrix.is_some_and(|matrix| matrix.size().1 == length) {
                "; write a matrix as a list of lists, such as [[0,1],[1,0]]"
            } else {
                ""
            };
            return Err(Error::Input(format!(
                "the vector has {length} entries, but the group acts on {degree} points{hint}"
            )));
        }
        self.ready.push_back(vector);
        Ok(())
    }

    /// `piece` is a slice of `all`.
    pub fn piece(&mut self, number: usize, all: &str, piece: Piece<'_>) -> Read<()> {
        let at = |text: &str| text.as_ptr() as usize - all.as_ptr() as usize;
        match piece {
            Piece::Innermost { text, is_nested } => match Row::new(all, text) {
                row if is_nested && self.is_matrix_row(&row) => {
                    self.matrix_rows.push(entries(&row)?);
                    Ok(())
                }
                row if !row.cells.is_empty() => self.row(number, Row { is_bracketed: true, ..row }),
                _ if is_nested || self.degree == 0 => {
                    self.push(Vec::new()).map_err(|error| (at(text), error))
                }
                _ => {
                    self.empty_list = Some(number);
                    Ok(())
                }
            },
            Piece::Close(text) => self.close_matrix().map_err(|error| (at(text), error)),
            Piece::Object(text) => self.object(text).map_err(|error| (at(text), error)),
            Piece::Between { text, is_nested } => {
                self.between(text, is_nested).map_or(Ok(()), |word| {
                    wrong(
                        at(word),
                        format!("\"{}\" stands outside the brackets of any vector", excerpt(word)),
                    )
                })
            }
        }
    }

    fn object(&mut self, members: &str) -> Result<()> {
        let mut rows = Vec::new();
        self.records.read(&format!("{{{members}}}"), 0, &mut rows)?;
        rows.into_iter()
            .try_for_each(|row| self.push(row.into_iter().map(narrowed).collect::<Result<_>>()?))
    }

    /// Names and labels may stand between brackets. Returns a word that could be data.
    fn between<'a>(&mut self, text: &'a str, is_nested: bool) -> Option<&'a str> {
        const CONVERSIONS: [&str; 8] =
            ["array", "vector", "matrix", "list", "tuple", "vecsmall", "vec", "c"];
        let text = text.split_once("dtype").map_or(text, |(before, _)| before);
        let is_conversion = |word: &&str| {
            CONVERSIONS
                .iter()
                .any(|known| known.eq_ignore_ascii_case(word.rsplit('.').next().unwrap_or(word)))
        };
        let found: Vec<&str> = words(text).filter(|word| !is_conversion(word)).collect();
        self.table.asides += usize::from(!found.is_empty());
        let is_key = text.trim_end().ends_with([':', '=']) && found.len() == 1;
        let most_numbers = if is_nested { 0 } else { 1 };
        let mut numbers = found.iter().filter(|word| is_numeric(word) && !is_key);
        let is_stray =
            |word: &&&str| is_missing(word) || word.contains("...") || is_nested && !is_key;
        found.iter().find(is_stray).or(numbers.nth(most_numbers)).copied()
    }
}
