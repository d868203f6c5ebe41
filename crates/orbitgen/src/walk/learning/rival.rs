//! Searching for an element that makes every completion of a partial 0/1 vector greater.
//!
//! At a place, the image is known to be no less than the vector if it has a 1, if the vector has a
//! 0, or if both are the same variable. It wins where it has a 1 and the vector a 0. For graphs,
//! the search follows Kirchweger and Szeider, *SAT modulo symmetries*.

use crate::group::chain::Chain;
use crate::perm::Perm;

/// The value at each place, if it has one.
pub(super) type Partial = [Option<bool>];

/// For each level of a chain, its place and its transversal.
pub(super) struct Levels(Vec<(usize, Vec<Perm>)>);

impl Levels {
    pub fn new(chain: &Chain) -> Self {
        let steps = |level: &crate::group::chain::Level| {
            (
                level.point,
                level.orbit.iter().map(|&own| chain.transversal(level.point, own.into())).collect(),
            )
        };
        Self(chain.levels.iter().map(steps).collect())
    }

    /// For each place, the one whose value the image has there. Each step is taken from `budget`.
    pub fn rival(&self, vector: &Partial, budget: &mut i64) -> Option<Vec<usize>> {
        Some(self.search(0, &Perm::identity(vector.len()), vector, budget)?.images().collect())
    }

    fn search(
        &self,
        depth: usize,
        element: &Perm,
        vector: &Partial,
        budget: &mut i64,
    ) -> Option<Perm> {
        let (start, steps) = self.0.get(depth)?;
        let end = self.0.get(depth + 1).map_or(vector.len(), |next| next.0);
        'steps: for step in steps {
            *budget -= 1;
            if *budget < 0 {
                return None;
            }
            for place in *start..end {
                let image = element.at(step.at(place));
                match (vector[image], vector[place]) {
                    (Some(true), Some(false)) => return Some(step.then(element)),
                    (Some(true), _) | (_, Some(false)) => {}
                    _ if image == place => {}
                    _ => continue 'steps,
                }
            }
            *budget -= vector.len() as i64 / 16;
            if let Some(found) = self.search(depth + 1, &step.then(element), vector, budget) {
                return Some(found);
            }
        }
        None
    }
}

/// Some columns, and the vertices that are to go there in any order.
type Cell = (u64, u64);

/// A graph on up to 64 vertices, whose places are the pairs row by row.
pub(super) struct Rows {
    /// For each vertex, those known not to be its neighbours, and those known to be.
    pub known: [Vec<u64>; 2],
    /// The cells of each row that has been reached, end to end.
    cells: Vec<Cell>,
    vertices: Vec<usize>,
}

fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = set.trailing_zeros() as usize;
        set &= set.checked_sub(1)?;
        Some(member)
    })
}

impl Rows {
    pub fn new(size: usize) -> Self {
        Self { known: [vec![0; size], vec![0; size]], cells: Vec::new(), vertices: vec![0; size] }
    }

    /// The vertex that goes to each row.
    pub fn rival(&mut self, budget: &mut i64) -> Option<&[usize]> {
        let all = u64::MAX >> (64 - self.vertices.len());
        self.cells.clear();
        self.cells.push((all, all));
        self.search(0, 0, budget).then_some(&self.vertices)
    }

    /// The cells from `start` on hold the rows from `row` on, and leave each earlier row no less than it was.
    fn search(&mut self, row: usize, start: usize, budget: &mut i64) -> bool {
        let end = self.cells.len();
        let Some(&(_, choices)) = self.cells[start..].iter().find(|cell| cell.0 >> row & 1 == 1)
        else {
            return false;
        };
        let mut tried = 0;
        for vertex in members(choices) {
            *budget -= 1;
            if *budget < 0 {
                return false;
            }
            if members(tried).any(|other| other != row && self.are_twins(vertex, other))
                && vertex != row
            {
                continue;
            }
            tried |= 1 << vertex;
            self.vertices[row] = vertex;
            let (won, lost) = self.place(row, vertex, start..end);
            if won.trailing_zeros() < lost.trailing_zeros() {
                for &(columns, vertices) in &self.cells[end..] {
                    members(columns)
                        .zip(members(vertices))
                        .for_each(|(at, own)| self.vertices[at] = own);
                }
                return true;
            }
            if lost == 0 && row + 1 < self.vertices.len() && self.search(row + 1, end, budget) {
                return true;
            }
            self.cells.truncate(end);
        }
        false
    }

    fn are_twins(&self, first: usize, second: usize) -> bool {
        self.known
            .iter()
            .all(|rows| (rows[first] ^ rows[second]) & !(1 << first | 1 << second) == 0)
    }

    /// Splits the cells so that the vertex's neighbours come first in each. Returns the columns in
    /// which the image then wins, and those in which it may lose.
    fn place(&mut self, row: usize, vertex: usize, cells: std::ops::Range<usize>) -> (u64, u64) {
        let (zeros, neighbours, mut won, mut lost) =
            (self.known[0][row], self.known[1][vertex], 0, 0);
        for index in cells {
            let (columns, vertices) =
                (self.cells[index].0 & !(1 << row), self.cells[index].1 & !(1 << vertex));
            let later = members(vertices & neighbours).fold(columns, |rest, _| rest & (rest - 1));
            let (others, doubtful) = (vertices & !neighbours, later & !zeros);
            // A pair that stays where it is needs no value.
            let fixed = if vertex == row { doubtful & others } else { 0 };
            won |= columns & !later & zeros;
            lost |= doubtful & !fixed;
            let parts =
                [(columns & !later, vertices & neighbours), (later & !fixed, others & !fixed)];
            self.cells.extend(parts.into_iter().filter(|part| part.0 != 0));
            self.cells.extend(members(fixed).map(|own| (1 << own, 1 << own)));
        }
        (won, lost)
    }
}
