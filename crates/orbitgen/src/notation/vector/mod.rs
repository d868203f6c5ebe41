//! Reading vectors: from tables as people save them, and from every format that `list` writes but raw.

pub(super) mod graph6;

use crate::error::{Error, Result, past_limit, refuse};
use crate::limits;
use crate::notation::text::lines::Lines;
use crate::notation::text::npy::{self, Array};
use crate::notation::text::table::{Header, Row, comment_start, plain_numbers};
use crate::notation::text::{Located, excerpt, is_blank, narrow_text, place};
use graph6::read_graph6;
use std::collections::VecDeque;
use std::io::Read;

const LONGEST_VECTOR: usize = 256 * limits::DEGREE;
const OPENING: [char; 3] = ['[', '(', '{'];
const CLOSING: [char; 3] = [']', ')', '}'];

/// Reads one vector, such as `0,1,2`, `[0, 1, 2]` or `(0 1 2)`, of any length.
pub fn parse_vector(text: &str) -> Result<Vec<u32>> {
    let inside = text
        .trim_matches(|each| is_blank(each) || OPENING.contains(&each) || CLOSING.contains(&each));
    entries(&Row::new(text, inside)).map_err(|(offset, error)| {
        error.within(format_args!("in \"{}\", {}", excerpt(text), place(text, 1, offset)))
    })
}

fn entries(row: &Row<'_>) -> std::result::Result<Vec<u32>, Located> {
    let too_large = |cell: &str| {
        (
            row.offset(cell),
            Error::Limit(format!(
                "the entry {} is above {}, which is the limit",
                excerpt(cell),
                u32::MAX
            )),
        )
    };
    row.numbers()?
        .into_iter()
        .zip(&row.cells)
        .map(|(entry, cell)| u32::try_from(entry).map_err(|_| too_large(cell)))
        .collect()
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
    table: Table,
    has_ended: bool,
}

struct Table {
    degree: usize,
    /// Titles and headers may only come before the first vector.
    has_data: bool,
    header: Header,
    /// The first line that was passed over as a title, with its number.
    title: Option<(usize, String)>,
    has_monomials: bool,
    /// Lines whose last bracket is still open, and the number of the first.
    unfinished: (usize, String),
    ready: VecDeque<Vec<u32>>,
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
        let (header, unfinished, ready) = Default::default();
        let table = Table {
            degree,
            has_data: false,
            header,
            title: None,
            has_monomials,
            unfinished,
            ready,
        };
        Ok(Self { lines, array, table, has_ended: false })
    }

    /// Whether the next vector may have to wait for the source.
    pub fn would_wait(&self) -> bool {
        self.table.ready.is_empty() && self.lines.ahead().len() < 2
    }

    fn next_vector(&mut self) -> Result<Option<Vec<u32>>> {
        if let Some(array) = &mut self.array {
            self.lines.number += 1;
            let row = (array.rows_left > 0).then(|| array.next_row(&mut self.lines)).transpose();
            return row.map_err(|error| error.within(format_args!("row {}", self.lines.number)));
        }
        let table = &mut self.table;
        while table.ready.is_empty() {
            let number = self.lines.number + 1;
            let Some(line) = self.lines.next_line()? else { return table.finish().map(|()| None) };
            let mut vector = Vec::with_capacity(table.degree);
            if (table.degree > 2 || table.degree == 2 && !table.has_monomials)
                && table.unfinished.1.is_empty()
                && plain_numbers(line, &mut vector)
                && vector.len() == table.degree
                && table.header.is_plain(table.degree)
            {
                table.has_data = true;
                return Ok(Some(vector));
            }
            table.read_line(number, &narrow_text(line))?;
        }
        table.has_data = true;
        Ok(table.ready.pop_front())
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

impl Header {
    /// False if a row of `degree` cells has a label or a size among them.
    fn is_plain(self, degree: usize) -> bool {
        self.columns != degree || !(self.starts_with_labels || self.ends_with_orbit_size)
    }
}

impl Table {
    fn finish(&self) -> Result<()> {
        if !self.unfinished.1.is_empty() {
            refuse!("line {}: a bracket is never closed", self.unfinished.0);
        }
        match &self.title {
            Some((number, title)) if !self.has_data && self.header.columns < self.degree.max(2) => {
                refuse!(
                    "line {number}, column 1: \"{title}\" is not a vector of {} entries, and none follows",
                    self.degree
                )
            }
            _ => Ok(()),
        }
    }

    fn read_line(&mut self, number: usize, line: &str) -> Result<()> {
        // Only a list of vectors may make a line this long.
        if line.len() > LONGEST_VECTOR
            && line.split(CLOSING).any(|part| part.len() > LONGEST_VECTOR)
        {
            past_limit!("line {number} is too long for a vector of {} entries", self.degree);
        }
        // Backslashes are letters of graph6.
        let line = match comment_start(line).filter(|&start| !line[start..].starts_with('\\')) {
            Some(start) if line[..start].trim().is_empty() => return Ok(()),
            start => &line[..start.unwrap_or(line.len())],
        };
        // Orbits of size 1, after a vector that is a single word.
        let has_size = self.degree < 2 || self.has_monomials && line == "1\t1";
        let line = line
            .strip_suffix("\t1")
            .filter(|vector| has_size && !vector.starts_with(char::is_alphabetic))
            .unwrap_or(line);
        if self.unfinished.1.is_empty() {
            self.unfinished.0 = number;
            let word = without_orbit_size(line).trim_matches(is_blank);
            let monomial = || {
                read_monomial(word, self.degree)
                    .filter(|_| self.has_monomials || word != "1" || self.degree == 2)
            };
            if let Some(vector) = read_graph6(word, self.degree)
                .or_else(monomial)
                .or((word.is_empty() && self.degree == 0).then(Vec::new))
            {
                self.ready.push_back(vector);
                return Ok(());
            }
        }
        let (first_line, text) = (self.unfinished.0, std::mem::take(&mut self.unfinished.1) + line);
        self.read_records(number, &text)
            .map_err(|(offset, error)| error.within(place(&text, first_line, offset)))
    }

    /// Each innermost pair of brackets that starts with a number is a vector; without any, the line is one.
    fn read_records(&mut self, number: usize, text: &str) -> std::result::Result<(), Located> {
        let (mut open, mut found) = (None, false);
        for (offset, bracket) in
            text.match_indices(|each| OPENING.contains(&each) || CLOSING.contains(&each))
        {
            if bracket.starts_with(OPENING) {
                open = Some(offset + 1);
            } else if let Some(inside) = open.take().map(|start| &text[start..offset]) {
                let row = Row::new(text, inside);
                if row.as_header().is_none()
                    && (!row.cells.is_empty() || self.degree == 0)
                    && !self.is_aside(text, &row)
                {
                    self.push(&row)?;
                    found = true;
                }
            }
        }
        if let Some(start) = open.filter(|&start| {
            text[start..].contains(|each: char| each.is_ascii_digit())
                && !text[start..].contains(['"', ':'])
        }) {
            if text.len() - start > 32 * limits::DEGREE {
                return Err((start - 1, Error::Input("this bracket is never closed".into())));
            }
            self.unfinished = if found {
                (number, format!("{}\n", &text[start - 1..]))
            } else {
                (self.unfinished.0, format!("{text}\n"))
            };
            return Ok(());
        }
        if found || text.chars().all(|each| is_blank(each) || "[](){},;".contains(each)) {
            return Ok(());
        }
        let mut row = Row::new(text, without_orbit_size(text));
        let is_labelled_row = self.degree == 1
            && row.cells.len() == 2
            && row.cells[1].starts_with(|each: char| each.is_ascii_digit());
        match row.as_header().filter(|_| !self.has_data && !is_labelled_row) {
            _ if row.cells.is_empty() => {}
            Some(header) => {
                self.header = header;
                self.title.get_or_insert_with(|| (number, excerpt(text)));
            }
            None => {
                row.keep_entries(self.header, self.degree)?;
                self.push(&row)?;
            }
        }
        Ok(())
    }

    /// A bracket inside a label or a title, as in `run (2), 1, 0, 1`.
    fn is_aside(&self, text: &str, row: &Row<'_>) -> bool {
        row.cells.len() == 1
            && self.degree != 1
            && text.trim_start().starts_with(|each: char| each.is_alphabetic() || each == '"')
    }

    fn push(&mut self, row: &Row<'_>) -> std::result::Result<(), Located> {
        let vector = entries(row)?;
        if vector.len() != self.degree {
            let offset =
                row.cells.get(self.degree).or(row.cells.last()).map_or(0, |cell| row.offset(cell));
            let hint = if vector.len() == self.degree + 1 {
                "; if the first column numbers the rows, head it \"id\""
            } else {
                ""
            };
            return Err((
                offset,
                Error::Input(format!(
                    "the vector has {} entries, but the group acts on {} points{hint}",
                    vector.len(),
                    self.degree
                )),
            ));
        }
        self.ready.push_back(vector);
        Ok(())
    }
}

/// `list --orbit-size` puts one tab, and then the size, after a vector that has no tabs itself.
fn without_orbit_size(line: &str) -> &str {
    match line.split_once('\t') {
        Some((vector, size))
            if size.bytes().all(|byte| byte.is_ascii_digit())
                && !size.is_empty()
                && is_one_field(vector) =>
        {
            vector
        }
        _ => line,
    }
}

/// Whether this is a whole vector, and not the first entry of a row with tabs.
fn is_one_field(text: &str) -> bool {
    text.trim().contains(' ') && text.starts_with(|each: char| each.is_ascii_digit())
        || text.starts_with(|each| ('?'..='~').contains(&each))
}

/// `x1^2*x3`, or `1`.
fn read_monomial(text: &str, degree: usize) -> Option<Vec<u32>> {
    let mut exponents = vec![0u32; degree];
    for factor in text.split('*').filter(|_| text != "1") {
        let (variable, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
        let total = exponents
            .get_mut(variable.strip_prefix('x')?.parse::<usize>().ok()?.checked_sub(1)?)?;
        *total = total.checked_add(exponent.parse().ok()?)?;
    }
    Some(exponents)
}
