//! A text of vectors, line by line: which kind each line is, and which reader gets it.

use super::brackets::Brackets;
use super::graph6::{Graph, Kind};
use super::rows::Rows;
use super::word::{self, read_monomial, without_orbit_size};
use crate::error::{Error, Result, past_limit, refuse};
use crate::limits;
use crate::notation::remark::{Remark, counted};
use crate::notation::text::marked::Marked;
use crate::notation::text::quotes::{self, Quotes, Record};
use crate::notation::text::row::{Row, comment_start};
use crate::notation::text::table::Title;
use crate::notation::text::{
    CLOSING, OPENING, is_blank, is_missing, is_numeric, json, place, words,
};

const LONGEST_VECTOR: usize = 256 * limits::DEGREE;
/// Titles of one word that are kept, to be compared with a first graph or monomial.
const MOST_WORDS_KEPT: usize = 1000;

pub(super) struct Document {
    pub rows: Rows,
    /// What the group says of its points, if it is known.
    pub is_directed: Option<bool>,
    /// Whether the points are those of a relation.
    pub has_loops: bool,
    pub has_monomials: bool,
    brackets: Brackets,
    quotes: Quotes,
    /// Lines whose last quote is still open, and the number of the first.
    quoted: Option<(usize, String)>,
    /// Each title of one word, with why it is no vector if it is a graph.
    lone_words: Vec<(Title, Option<Error>)>,
    has_graphs_as_arcs: bool,
    /// Lines such as `#1,0,2` before any other row. They are the data if no other follows.
    marked: Vec<(usize, Marked)>,
    /// The first cell of the first row that has no such mark.
    first_cell: Option<String>,
}

impl Document {
    pub fn new(degree: usize, has_monomials: bool) -> Self {
        let (is_directed, brackets, quotes, quoted, lone_words, has_graphs_as_arcs) =
            Default::default();
        Self {
            rows: Rows::new(degree),
            is_directed,
            has_loops: false,
            has_monomials,
            brackets,
            quotes,
            quoted,
            lone_words,
            has_graphs_as_arcs,
            marked: Vec::new(),
            first_cell: None,
        }
    }

    pub fn is_between_records(&self) -> bool {
        self.quoted.is_none() && self.brackets.unclosed().is_none()
    }

    pub fn remarks(&self) -> Vec<Remark> {
        let (mut things, records) = (self.rows.table.passed_over(), self.rows.records.asides);
        things.extend(
            (records > 0).then(|| format!("the other keys of {}", counted(records, "JSON object"))),
        );
        let as_arcs = "the group acts on arcs, so each bit of graph6 was taken as one arc, as release 0.1.0 wrote them. Digraphs belong in digraph6";
        let as_arcs = self.has_graphs_as_arcs.then(|| Remark(as_arcs.into()));
        Remark::passed_over(things)
            .into_iter()
            .chain(as_arcs)
            .chain(self.rows.table.doubt())
            .collect()
    }

    /// It may still make vectors ready.
    pub fn finish(&mut self) -> Result<()> {
        for (number, marked) in std::mem::take(&mut self.marked) {
            self.read_record(number, &marked.row, false)?;
        }
        if let Some((number, _)) = self.quoted {
            refuse!("line {number}: a quote is never closed");
        }
        if let Some((bracket, number)) = self.brackets.unclosed() {
            refuse!(
                "line {number}: this \"{bracket}\" is never closed: is the JSON or the list cut short?"
            );
        }
        if self.rows.table.has_data {
            return self
                .rows
                .empty_list
                .map_or(Ok(()), |number| refuse!("line {number}: this vector has no entries"));
        }
        let graph = self.lone_words.drain(..).find_map(|(_, fault)| fault);
        graph.map_or_else(|| self.rows.table.check_empty(self.rows.degree), Err)
    }

    pub fn read_line(&mut self, number: usize, line: &str) -> Result<()> {
        // Only a list of vectors may make a line this long.
        if line.len() > LONGEST_VECTOR
            && line.split(CLOSING).any(|part| part.len() > LONGEST_VECTOR)
        {
            past_limit!("line {number} is too long for a vector of {} entries", self.rows.degree);
        }
        let is_in_list = self.brackets.unclosed().is_some() || json::starts_with_object(line);
        if !is_in_list && self.quoted.is_none() && self.read_marked(number, line)? {
            return Ok(());
        }
        if self.quoted.is_none()
            && (is_in_list || !line.contains('"') || without_comment(line).trim().is_empty())
        {
            return self.read_record(number, line, is_in_list);
        }
        let (first, text) = self.quoted.take().map_or_else(
            || (number, line.into()),
            |(first, text)| (first, format!("{text}\n{line}")),
        );
        match self.quotes.mask(&text, |_| false) {
            Record::Whole(masked) => self.read_record(first, &masked, false),
            Record::Open if number - first < quotes::MOST_LINES => {
                self.quoted = Some((first, text));
                Ok(())
            }
            Record::Irregular if first == number && quotes::unclosed(line).is_none() => {
                self.read_record(number, line, false)
            }
            _ => refuse!("line {first}: a quote is never closed, or text follows it in its cell"),
        }
    }

    /// Whether the line is a whole row whose label has a comment's mark in it.
    fn read_marked(&mut self, number: usize, line: &str) -> Result<bool> {
        let (degree, table) = (self.rows.degree, &self.rows.table);
        let is_row = |marked: &Marked| {
            marked.is_numeric && marked.width == degree
                || marked.is_numbered && table.expects_labels(degree)
        };
        if let Some(marked) = Marked::of(line).filter(is_row) {
            let is_leading = marked.is_leading;
            self.marked.push((number, marked));
            if self.first_cell.is_none() && is_leading {
                return Ok(true);
            }
            return self.settle_marked().map(|()| true);
        }
        if self.first_cell.is_none() {
            let row = Row::new(line, without_comment(line));
            if !row.cells.is_empty() && Title::of(&row, number).is_none() {
                self.first_cell = Some(row.cells[0].into());
                self.settle_marked()?;
            }
        }
        Ok(false)
    }

    fn settle_marked(&mut self) -> Result<()> {
        for (number, marked) in std::mem::take(&mut self.marked) {
            if marked.is_row_beside(self.first_cell.get_or_insert_default()) {
                self.read_record(number, &marked.row, false)?;
            } else {
                self.rows.table.commented_rows += 1;
            }
        }
        Ok(())
    }

    fn read_record(&mut self, number: usize, line: &str, is_in_list: bool) -> Result<()> {
        let kept = without_comment(line);
        if kept.len() < line.len() && kept.trim().is_empty() {
            return Ok(());
        }
        // What looks like a comment may be inside a string of JSON.
        let line = if is_in_list && kept.matches('"').count() % 2 == 1 { line } else { kept };
        let mut separator = '[';
        if !is_in_list && self.read_word(number, line)? {
            return Ok(());
        } else if is_in_list || self.is_bracketed(line) {
            let Self { brackets, rows, .. } = self;
            let outcome = brackets.read(number, line, |all, piece| rows.piece(number, all, piece));
            outcome.map_err(|(offset, error)| {
                error.within(place(&brackets.text, brackets.first_line, offset))
            })?;
        } else {
            let row = Row::new(line, without_orbit_size(line));
            separator = row.separator;
            if !row.cells.is_empty() {
                self.rows
                    .row(number, row)
                    .map_err(|(offset, error)| error.within(place(line, number, offset)))?;
            }
        }
        if self.rows.ready.is_empty() {
            Ok(())
        } else {
            self.rows.table.begin(separator, self.rows.degree)
        }
    }

    /// False for a title or a row whose brackets are part of its words, as in `run (2), 1, 0, 1`.
    fn is_bracketed(&self, line: &str) -> bool {
        let is_entry = |word: &&str| is_numeric(word) || is_missing(word);
        let holds_vector = |rest: &str| match rest.split_once(CLOSING) {
            Some((inside, _)) => {
                let (all, entries) =
                    (words(inside).count(), words(inside).filter(is_entry).count());
                2 * entries > all && (all > 1 || self.rows.degree == 1)
                    || entries > 0 && all == self.rows.degree
            }
            None => words(rest).all(|word| is_entry(&word)),
        };
        let bare = line.trim_matches(|each| is_blank(each) || ",;".contains(each));
        line.split(OPENING).skip(1).any(holds_vector)
            || bare.starts_with(OPENING) && bare.ends_with(CLOSING)
    }

    /// Whether the line was a graph or a monomial.
    fn read_word(&mut self, number: usize, line: &str) -> Result<bool> {
        let degree = self.rows.degree;
        // Orbits of size 1, after a vector that is a single word.
        let has_size = degree < 2 || self.has_monomials && line == "1\t1";
        let bare = line
            .strip_suffix("\t1")
            .filter(|vector| has_size && !vector.starts_with(char::is_alphabetic));
        let text = without_orbit_size(bare.unwrap_or(line)).trim_matches(is_blank);
        let is_monomial = self.has_monomials || text != "1" || degree == 2;
        let vector = match Graph::of(text) {
            Some(graph) => {
                self.has_graphs_as_arcs |= graph.kind != Kind::Directed
                    && self.is_directed == Some(true)
                    && graph.degree() == degree;
                Some(word::of_graph(&graph, degree, (self.is_directed, self.has_loops)))
            }
            None if text.starts_with(';')
                && Graph::of(&text.replacen(';', ":?", 1)).is_some()
                && text.len() > 1
                && self.rows.table.has_data =>
            {
                refuse!("line {number}: incremental sparse6 is not read: convert it with copyg -s")
            }
            None if text.is_empty() => (degree == 0).then(|| Ok(Vec::new())),
            None if degree == 1
                && bare.is_some()
                && is_numeric(text)
                && !(is_monomial && text == "1") =>
            {
                Some(super::parse_vector(text))
            }
            None => read_monomial(text, degree).filter(|_| is_monomial).map(Ok),
        };
        match vector.transpose().map_err(|error| error.within(format_args!("line {number}"))) {
            Ok(Some(vector)) => self.push_word(text, vector).map(|()| true),
            // A title such as `Graphs` is well formed by chance.
            Err(fault) if self.rows.table.has_data || !text.chars().all(char::is_alphabetic) => {
                Err(fault)
            }
            other => {
                let is_kept = !self.rows.table.has_data
                    && self.lone_words.len() < MOST_WORDS_KEPT
                    && !text.contains(is_blank);
                let title = is_kept.then(|| Title::of(&Row::new(text, text), number)).flatten();
                self.lone_words.extend(title.map(|title| (title, other.err())));
                Ok(false)
            }
        }
    }

    fn push_word(&mut self, text: &str, vector: Vec<u32>) -> Result<()> {
        for (title, fault) in self.lone_words.drain(..).filter(|_| !is_numeric(text)) {
            fault.map_or(Ok(()), Err)?;
            if word::resembles(&title.text, text) {
                return title.refuse_as_row();
            }
        }
        self.rows.ready.push_back(vector);
        self.rows.table.begin(' ', self.rows.degree)
    }
}

/// Backslashes are letters of graph6.
fn without_comment(line: &str) -> &str {
    comment_start(line)
        .filter(|&start| !line[start..].starts_with('\\'))
        .map_or(line, |start| &line[..start])
}
