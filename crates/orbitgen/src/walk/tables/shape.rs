//! A problem's points as the cells of a table, whose lines and columns the group permutes freely.

use crate::group::geometry::Shape as Proved;
use crate::group::spaces::array_generators;
use crate::group::valued::{Valued, on_pairs};
use crate::numbers::factorial;
use crate::problem::Problem;
use num_bigint::BigUint;

pub(super) const MOST_SYMBOLS: usize = 8;
/// A line is a word for each symbol, and a set of lines is a word.
pub(super) const LONGEST: usize = 64;

/// What else the group does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Plain,
    /// It renames the symbols of each line at will.
    Symbols,
    /// There are two symbols, and it exchanges them in any line or column.
    Signs,
    /// The table is a simple graph's, so lines and columns move together.
    Graph,
}

#[derive(Clone)]
pub(super) struct Shape {
    pub kind: Kind,
    pub lines: usize,
    pub width: usize,
    pub symbols: usize,
    /// The point of each cell, line by line. The diagonal of a graph has none.
    pub points: Vec<Option<usize>>,
}

impl Shape {
    /// The table, and its transpose too if that would serve.
    pub fn all(problem: &Problem) -> Result<Vec<Self>, &'static str> {
        let (values, symbols) = (&problem.domain.values, problem.largest_entry() as usize + 1);
        let is_uniform = values.iter().all(|own| own.low == 0 && *own == values[0]);
        if problem.domain.is_evidently_empty()
            || !is_uniform
            || !(2..=MOST_SYMBOLS).contains(&symbols)
        {
            return Err("it needs the same 2 to 8 values, from 0, at every point");
        }
        let valued = problem.group.symmetry.values();
        let proved = problem.group.graph_or_matrix();
        let mut shapes = match proved.map(|own| (own, &own.shape)) {
            Some((_, Proved::Matrix { cells, columns })) => {
                let (lines, points) =
                    (cells.len() / columns, cells.iter().copied().map(Some).collect());
                let shape = Self { kind: Kind::Plain, lines, width: *columns, symbols, points };
                vec![shape.clone(), shape.transposed()]
            }
            Some((own, Proved::Graph { is_directed: false }))
                if symbols == 2 && valued.is_none() =>
            {
                let size = own.layout.stars.len();
                let mut points = vec![None; size * size];
                for point in 0..problem.degree() {
                    let [tail, head] = [0, 1].map(|end| usize::from(own.layout.tuple(point)[end]));
                    (points[tail * size + head], points[head * size + tail]) =
                        (Some(point), Some(point));
                }
                vec![Self { kind: Kind::Graph, lines: size, width: size, symbols, points }]
            }
            _ => return Err("the group is not that of a matrix, an array or a simple graph"),
        };
        shapes.retain(|shape| shape.lines.max(shape.width) <= LONGEST);
        if let Some(valued) = valued {
            shapes.retain_mut(|shape| shape.take_kind(problem, valued));
        }
        if shapes.is_empty() {
            return Err(
                "the table is past 64 by 64, or its values move in another way than an array's",
            );
        }
        Ok(shapes)
    }

    fn transposed(&self) -> Self {
        let cell = |at: usize| self.points[at % self.lines * self.width + at / self.lines];
        let points = (0..self.points.len()).map(cell).collect();
        Self { lines: self.width, width: self.lines, points, ..*self }
    }

    /// A group that has the right order, and the generators of a kind, is of that kind.
    fn take_kind(&mut self, problem: &Problem, valued: &Valued) -> bool {
        let is_in_line = |point: usize| self.points[..self.width].contains(&Some(point));
        let generators = array_generators(&problem.group.positions(), self.symbols, is_in_line);
        if valued.size != self.symbols || !generators.iter().all(|each| valued.pairs.contains(each))
        {
            return false;
        }
        let order: BigUint = factorial(self.lines)
            * factorial(self.width)
            * factorial(self.symbols).pow(self.lines as u32);
        if valued.pairs.order() == order {
            self.kind = Kind::Symbols;
            return true;
        }
        let is_in_column =
            |point: usize| self.points.iter().step_by(self.width).any(|&own| own == Some(point));
        let flip = || {
            on_pairs(
                problem.degree(),
                2,
                |at| at,
                |at, value| value ^ usize::from(is_in_column(at)),
            )
        };
        let has_signs = self.symbols == 2
            && valued.pairs.order() == order << (self.width - 1)
            && valued.pairs.contains(&flip());
        self.kind = Kind::Signs;
        has_signs
    }

    pub fn renames_symbols(&self) -> bool {
        matches!(self.kind, Kind::Symbols | Kind::Signs)
    }

    /// Whether its greatest tables are the greatest vectors, and come in their order.
    pub fn is_in_order(&self) -> bool {
        self.points.iter().copied().eq((0..self.points.len()).map(Some))
    }

    pub fn all_columns(&self) -> u64 {
        u64::MAX << (64 - self.width)
    }
}
