//! McKay's formats for graphs: graph6 and sparse6 for vectors on the pairs {1,2}, {1,3}, {2,3}, …,
//! and digraph6 for those on the arcs (1,2), (1,3), …, (2,1), …

use crate::error::{Result, refuse};

/// The number of vertices whose pairs number `degree`. No pairs is taken as one vertex.
pub fn graph6_vertices(degree: usize) -> Option<usize> {
    let vertices = (8 * degree + 1).isqrt().div_ceil(2);
    (vertices * (vertices - 1) / 2 == degree).then_some(vertices)
}

fn push_graph(vertices: usize, bits: impl Iterator<Item = bool>, text: &mut Vec<u8>) {
    let bits: Vec<u8> = bits.map(u8::from).collect();
    write_graph6(vertices, &bits, text);
}

/// Appends the graph6 text of a graph whose edges are the entries that are not 0.
pub fn write_graph6<T: Copy + Into<u32>>(vertices: usize, vector: &[T], text: &mut Vec<u8>) {
    let long = [63, vertices >> 12, vertices >> 6 & 63, vertices & 63];
    text.extend(
        long.into_iter().skip(if vertices < 63 { 3 } else { 0 }).map(|size| size as u8 + 63),
    );
    let sextet = |bits: &[T]| {
        bits.iter().fold(0, |sextet, &bit| sextet << 1 | u8::from(bit.into() != 0))
            << (6 - bits.len())
    };
    text.extend(vector.chunks(6).map(|bits| sextet(bits) + 63));
}

/// Appends the digraph6 text of a digraph whose arcs are the entries that are not 0. A vector
/// with an entry for every cell of the matrix has its loops too.
pub fn write_digraph6<T: Copy + Into<u32>>(vertices: usize, vector: &[T], text: &mut Vec<u8>) {
    text.push(b'&');
    if vector.len() == vertices * vertices {
        return write_graph6(vertices, vector, text);
    }
    let mut arcs = vector.iter().map(|&entry| entry.into() != 0);
    let cells = (0..vertices * vertices)
        .map(|cell| cell % (vertices + 1) != 0 && arcs.next() == Some(true));
    push_graph(vertices, cells, text);
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Dense,
    Sparse,
    Directed,
}

/// A line that is well formed in one of the formats.
pub(crate) struct Graph<'a> {
    pub kind: Kind,
    pub vertices: usize,
    sextets: &'a [u8],
}

impl<'a> Graph<'a> {
    pub fn of(line: &'a str) -> Option<Self> {
        let headers = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];
        let line = headers.iter().find_map(|header| line.strip_prefix(header)).unwrap_or(line);
        let (kind, rest) = match line.as_bytes() {
            [b':', rest @ ..] => (Kind::Sparse, rest),
            [b'&', rest @ ..] => (Kind::Directed, rest),
            all => (Kind::Dense, all),
        };
        if !rest.iter().all(|byte| (63..127).contains(byte)) {
            return None;
        }
        let (size, sextets) = match rest {
            [126, 126, rest @ ..] => rest.split_at_checked(6),
            [126, rest @ ..] => rest.split_at_checked(3),
            _ => rest.split_at_checked(1),
        }?;
        let vertices = size.iter().fold(0, |size, &sextet| size << 6 | u128::from(sextet - 63));
        let bits = match kind {
            Kind::Dense => vertices * vertices.saturating_sub(1) / 2,
            Kind::Directed => vertices * vertices,
            Kind::Sparse => 6 * sextets.len() as u128,
        };
        let vertices = vertices.try_into().ok()?;
        (bits.div_ceil(6) == sextets.len() as u128).then_some(Self { kind, vertices, sextets })
    }

    pub fn format(&self) -> &'static str {
        match self.kind {
            Kind::Dense => "graph6",
            Kind::Sparse => "sparse6",
            Kind::Directed => "digraph6",
        }
    }

    /// The length of its vector.
    pub fn degree(&self) -> usize {
        let arcs = self.vertices.saturating_mul(self.vertices.saturating_sub(1));
        if self.kind == Kind::Directed { arcs } else { arcs / 2 }
    }

    fn bit(&self, index: usize) -> u32 {
        u32::from(self.sextets[index / 6] - 63) >> (5 - index % 6) & 1
    }

    /// The whole matrix of a digraph, loops included.
    pub fn cells(&self) -> Vec<u32> {
        (0..self.vertices * self.vertices).map(|cell| self.bit(cell)).collect()
    }

    pub fn vector(&self) -> Result<Vec<u32>> {
        let is_loop = |cell: &usize| cell.is_multiple_of(self.vertices + 1);
        let cells = 0..self.vertices * self.vertices;
        match self.kind {
            Kind::Dense => Ok((0..self.degree()).map(|pair| self.bit(pair)).collect()),
            Kind::Sparse => self.multiplicities(),
            Kind::Directed => {
                match cells.clone().filter(is_loop).position(|cell| self.bit(cell) == 1) {
                    Some(vertex) => refuse_loop(vertex),
                    None => {
                        Ok(cells.filter(|cell| !is_loop(cell)).map(|cell| self.bit(cell)).collect())
                    }
                }
            }
        }
    }

    /// Each step is a bit that moves on to the next vertex, and a number: a greater vertex to move
    /// to, or else a neighbour. Padding ends in a step that is cut short or leaves the graph.
    fn multiplicities(&self) -> Result<Vec<u32>> {
        let width = (usize::BITS - self.vertices.saturating_sub(1).leading_zeros()) as usize;
        let (mut vector, mut vertex) = (vec![0u32; self.degree()], 0);
        for start in (0..6 * self.sextets.len() / (width + 1)).map(|step| step * (width + 1)) {
            let other =
                (1..=width).fold(0, |number, bit| number << 1 | self.bit(start + bit) as usize);
            vertex += self.bit(start) as usize;
            if vertex.max(other) >= self.vertices {
                if 6 * self.sextets.len() - start > 5 {
                    refuse!("this sparse6 line names a vertex past its {}", self.vertices);
                }
                break;
            }
            match other.cmp(&vertex) {
                std::cmp::Ordering::Greater => vertex = other,
                std::cmp::Ordering::Equal => return refuse_loop(vertex),
                std::cmp::Ordering::Less => vector[vertex * (vertex - 1) / 2 + other] += 1,
            }
        }
        Ok(vector)
    }
}

fn refuse_loop<T>(vertex: usize) -> Result<T> {
    refuse!("vertex {} has a loop, for which the vectors have no entry", vertex + 1)
}
