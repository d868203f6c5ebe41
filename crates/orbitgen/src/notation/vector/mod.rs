//! Reading vectors: from tables as people save them, and from every format that `list` writes but raw.

mod brackets;
mod document;
pub(super) mod graph6;
mod matrix;
mod rows;
pub(super) mod shape;
mod word;

use crate::error::{Result, refuse};
use crate::group::Group;
use crate::notation::edges::{self, EdgeList, Evidence};
use crate::notation::remark::Remark;
use crate::notation::text::lines::Lines;
use crate::notation::text::npy::{self, Array};
use crate::notation::text::row::{Row, plain_numbers};
use crate::notation::text::table::Table;
use crate::notation::text::{CLOSING, OPENING, excerpt, is_blank, narrow_text, place};
use document::Document;
use matrix::Matrix;
use std::collections::VecDeque;
use std::io::Read;

/// Comments and titles that are read ahead, to tell a list of edges from a table of vectors.
const MOST_LINES_AHEAD: usize = 1000;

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

/// Reads one vector for `group`. Beside what [`parse_vector`] takes, it may be a string of bits, a
/// matrix as a list of lists, a graph in graph6, or a monomial.
///
/// ```
/// use orbitgen::{Group, notation::parse_vector_for};
///
/// let graphs = Group::parse("graphs:3")?;
/// for text in ["1,0,1", "101", "Bg", "[[0,1,0],[1,0,1],[0,1,0]]"] {
///     assert_eq!(parse_vector_for(text, &graphs)?, [1, 0, 1]);
/// }
/// # Ok::<(), orbitgen::Error>(())
/// ```
pub fn parse_vector_for(text: &str, group: &Group) -> Result<Vec<u32>> {
    let plain = parse_vector(text);
    if plain.as_ref().is_ok_and(|vector| vector.len() == group.degree()) {
        return plain;
    }
    let is_nested = text.matches(OPENING).count() > 1;
    let is_word = !text.trim().contains(|each: char| is_blank(each) || ",;".contains(each));
    if !is_nested && !is_word || text.trim() == "1" {
        return plain;
    }
    let mut reader = VectorReader::for_group(text.as_bytes(), group)?;
    let vectors = reader.by_ref().collect::<Result<Vec<_>>>();
    match (vectors, reader.document.rows.matrix) {
        (Ok(mut vectors), _) if vectors.len() == 1 => Ok(vectors.swap_remove(0)),
        (Ok(rows), Some(matrix @ Matrix::Adjacency { .. })) if is_nested => matrix.vector(&rows),
        (Ok(rows), _) if is_nested => {
            refuse!(
                "\"{}\" is a list of {} vectors: give each by itself",
                excerpt(text),
                rows.len()
            )
        }
        (Err(error), _) if is_nested || graph6::Graph::of(text.trim()).is_some() => {
            Err(error.within(format_args!("in \"{}\"", excerpt(text))))
        }
        _ => plain,
    }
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
    /// Lines that were read to tell the format, and their numbers.
    peeked: VecDeque<(usize, String)>,
    may_be_edges: bool,
    remark: Option<Remark>,
    /// The first few vectors, which together might be an adjacency matrix.
    first_vectors: Vec<Vec<u32>>,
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
        let (peeked, remark, first_vectors) = Default::default();
        let document = Document::new(degree, has_monomials);
        Ok(Self {
            lines,
            array,
            document,
            has_ended: false,
            peeked,
            may_be_edges: false,
            remark,
            first_vectors,
        })
    }

    /// Reads vectors for `group`. Unlike [`new`](Self::new), it can tell pairs from as many arcs.
    /// It also reads matrices as lists of lists, and one graph in DIMACS or as a list of edges.
    pub fn for_group(source: R, group: &Group) -> Result<Self> {
        let mut reader = Self::new(source, group.degree())?;
        reader.document.is_directed = shape::is_directed(group);
        reader.document.has_loops = shape::has_loops(group);
        reader.document.rows.matrix = Matrix::of(group);
        reader.may_be_edges = group.degree() != 2
            && matches!(reader.document.rows.matrix, Some(Matrix::Adjacency { .. }));
        Ok(reader)
    }

    /// Whether the next vector may have to wait for the source.
    pub fn would_wait(&self) -> bool {
        self.document.rows.ready.is_empty()
            && self.peeked.is_empty()
            && self.lines.ahead().len() < 2
    }

    /// What has been passed over so far, other than comments, blank lines and one header.
    pub fn remarks(&self) -> Vec<Remark> {
        let mut remarks = self.document.remarks();
        remarks.extend(self.remark.clone());
        if let Some(matrix @ Matrix::Adjacency { vertices, .. }) = self.document.rows.matrix
            && vertices == self.document.rows.degree
            && matrix.vector(&self.first_vectors).is_ok()
        {
            remarks.push(Remark(format!(
                "the {vertices} rows were read as {vertices} graphs, with an entry for each pair of vertices. \
                 If they are one adjacency matrix, give its entries below the diagonal"
            )));
        }
        remarks
    }

    /// The graph, if the whole text is one in DIMACS or a list of edges.
    fn read_edges(&mut self, matrix: Matrix) -> Result<Option<Vec<u32>>> {
        let mut evidence = Evidence::Nothing;
        while evidence == Evidence::Nothing && self.peeked.len() < MOST_LINES_AHEAD {
            let Some(line) = self.lines.next_line()?.map(|line| narrow_text(line).into_owned())
            else {
                break;
            };
            evidence = edges::evidence(&line);
            self.peeked.push_back((self.lines.number, line));
        }
        // With one entry to a vector, two cells are a vector and its orbit's size.
        let is_dimacs =
            self.peeked.back().is_some_and(|(_, line)| line.trim_start().starts_with('p'));
        if evidence != Evidence::Edges
            || self.document.rows.degree < 2 && !is_dimacs
            || self.has_orbit_sizes()
        {
            return Ok(None);
        }
        let mut list = EdgeList::default();
        self.peeked.drain(..).try_for_each(|(number, line)| list.read_line(number, &line))?;
        for number in self.lines.number + 1.. {
            let Some(line) = self.lines.next_line()? else { break };
            list.read_line(number, &narrow_text(line))?;
        }
        let graph = list.finish()?;
        self.remark.clone_from(&graph.remark);
        matrix.of_edges(&graph).map(Some)
    }

    /// A list of monomials with the sizes of their orbits starts as if with a loop.
    fn has_orbit_sizes(&self) -> bool {
        self.peeked.back().is_some_and(|(_, line)| line == "1\t1")
    }

    fn next_vector(&mut self) -> Result<Option<Vec<u32>>> {
        if let Some(array) = &mut self.array {
            return array.next_row(&mut self.lines);
        }
        if let Some(matrix) =
            self.document.rows.matrix.filter(|_| std::mem::take(&mut self.may_be_edges))
            && let Some(graph) = self.read_edges(matrix)?
        {
            return Ok(Some(graph));
        }
        let (degree, document) = (self.document.rows.degree, &mut self.document);
        while document.rows.ready.is_empty() {
            if let Some((number, line)) = self.peeked.pop_front() {
                document.read_line(number, &line)?;
                continue;
            }
            let number = self.lines.number + 1;
            let Some(line) = self.lines.next_line()? else {
                return document.finish().map(|()| document.rows.ready.pop_front());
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
        if let Some(Ok(vector)) = &next
            && vector.len() == 3
            && self.first_vectors.len() <= 3
        {
            self.first_vectors.push(vector.clone());
        }
        self.has_ended = !matches!(next, Some(Ok(_)));
        next
    }
}
