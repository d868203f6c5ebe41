//! Reading vectors: from tables as people save them, and from every format that `list` writes but raw.

mod brackets;
mod document;
pub(super) mod graph6;
mod rows;
pub(super) mod shape;
mod word;

use crate::error::{Result, refuse};
use crate::group::Group;
use crate::notation::remark::Remark;
use crate::notation::text::lines::Lines;
use crate::notation::text::npy::{self, Array};
use crate::notation::text::row::{Row, plain_numbers};
use crate::notation::text::table::Table;
use crate::notation::text::{CLOSING, OPENING, excerpt, is_blank, narrow_text, place};
use document::Document;
use std::io::Read;

/// Reads one vector, such as `0,1,2`, `[0, 1, 2]` or `(0 1 2)`, of any length.
pub fn parse_vector(text: &str) -> Result<Vec<u32>> {
    let inside = text
        .trim_matches(|each| is_blank(each) || OPENING.contains(&each) || CLOSING.contains(&each));
    let row = Row::new(text, inside);
    Table::default().check_thousands(&row).and_then(|()| rows::entries(&row)).map_err(
        |(offset, error)| {
            error.within(format_args!("in \"{}\", {}", excerpt(text), place(text, 1, offset)))
        },
    )
}

/// A stream of vectors of one length. Errors give the line and column, and end the stream.
///
/// ```
/// let file = "name;a;b;c\r\nfirst;1;0;2.0\r\n\r\nsecond;3;3;0\r\n";
/// let vectors: Result<Vec<_>, _> = orbitgen::notation::VectorReader::new(file.as_bytes(), 3)?.collect();
/// assert_eq!(vectors?, [[1, 0, 2], [3, 3, 0]]);
/// # Ok::<(), orbitgen::Error>(())
/// ```
pub struct VectorReader<R> {
    lines: Lines<R>,
    array: Option<Array>,
    document: Document,
    has_ended: bool,
}

impl<R: Read> VectorReader<R> {
    /// Reads vectors with `degree` entries.
    pub fn new(source: R, degree: usize) -> Result<Self> {
        let mut lines = Lines::new(source)?;
        let array =
            lines.ahead().starts_with(npy::MAGIC).then(|| Array::open(&mut lines)).transpose()?;
        if let Some(array) = array.as_ref().filter(|array| array.columns != degree) {
            refuse!(
                "the array has {} columns, but the group acts on {degree} points",
                array.columns
            );
        }
        // On few points, a line that starts with `1` is a monomial only if others follow.
        let has_monomials = degree > 2
            || degree == 0
            || lines.ahead().windows(3).take(64).any(|text| text == b"\nx1");
        Ok(Self { lines, array, document: Document::new(degree, has_monomials), has_ended: false })
    }

    /// Reads vectors for `group`. Unlike [`new`](Self::new), it can tell pairs from as many arcs.
    pub fn for_group(source: R, group: &Group) -> Result<Self> {
        let mut reader = Self::new(source, group.degree())?;
        reader.document.is_directed = shape::is_directed(group);
        Ok(reader)
    }

    /// Whether the next vector may have to wait for the source.
    pub fn would_wait(&self) -> bool {
        self.document.rows.ready.is_empty() && self.lines.ahead().len() < 2
    }

    /// What has been passed over so far, other than comments, blank lines and one header.
    pub fn remarks(&self) -> Vec<Remark> {
        self.document.remarks()
    }

    fn next_vector(&mut self) -> Result<Option<Vec<u32>>> {
        if let Some(array) = &mut self.array {
            return array.next_row(&mut self.lines);
        }
        let (degree, document) = (self.document.rows.degree, &mut self.document);
        while document.rows.ready.is_empty() {
            let number = self.lines.number + 1;
            let Some(line) = self.lines.next_line()? else {
                return document.finish().map(|()| None);
            };
            let mut vector = Vec::with_capacity(degree);
            if (degree > 2 || degree == 2 && !document.has_monomials)
                && document.rows.table.has_data
                && document.is_between_records()
                && plain_numbers(line, &mut vector)
                && vector.len() == degree
                && document.rows.table.takes_plain_row(degree)
            {
                return Ok(Some(vector));
            }
            document.read_line(number, &narrow_text(line))?;
        }
        Ok(document.rows.ready.pop_front())
    }
}

impl<R: Read> Iterator for VectorReader<R> {
    type Item = Result<Vec<u32>>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = if self.has_ended { None } else { self.next_vector().transpose() };
        self.has_ended = !matches!(next, Some(Ok(_)));
        next
    }
}
