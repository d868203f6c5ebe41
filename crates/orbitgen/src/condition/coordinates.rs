//! The coordinates of a group's points, read from their labels.

use crate::group::Group;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Pairs or subsets, labelled `{1,2}`.
    Subsets,
    /// Ordered pairs without loops, labelled `(1,2)`.
    Arcs,
    /// The cells of a box, labelled likewise.
    Cells,
}

#[derive(Debug)]
pub(crate) struct Coordinates {
    pub kind: Kind,
    /// Of the first points, counting from 1. Points that a degree added have none.
    pub tuples: Vec<Vec<usize>>,
    points: FxHashMap<Vec<usize>, usize>,
}

fn tuple(label: &str, brackets: [char; 2]) -> Option<Vec<usize>> {
    let inside = label.strip_prefix(brackets[0])?.strip_suffix(brackets[1])?;
    let number = |text: &str| text.parse::<u16>().ok().filter(|&number| number > 0);
    inside.split(',').map(|text| number(text).map(usize::from)).collect()
}

impl Coordinates {
    pub fn of(group: &Group) -> Option<Self> {
        let is_subsets = group.label(0).starts_with('{');
        let brackets = if is_subsets { ['{', '}'] } else { ['(', ')'] };
        let tuples: Vec<Vec<usize>> =
            (0..group.degree()).map_while(|point| tuple(&group.label(point), brackets)).collect();
        let arity = tuples.first()?.len();
        let kind = match &tuples[0][..] {
            _ if is_subsets => Kind::Subsets,
            [1, 2] => Kind::Arcs,
            _ => Kind::Cells,
        };
        let points: FxHashMap<_, _> = tuples.iter().cloned().zip(0..).collect();
        (points.len() == tuples.len() && tuples.iter().all(|each| each.len() == arity))
            .then_some(Self { kind, tuples, points })
    }

    pub fn arity(&self) -> usize {
        self.tuples[0].len()
    }

    /// The greatest value of a coordinate.
    pub fn extent(&self, axis: usize) -> usize {
        let on_axis = |tuple: &Vec<usize>| match self.kind {
            Kind::Cells => Some(tuple[axis]),
            _ => tuple.iter().copied().max(),
        };
        self.tuples.iter().filter_map(on_axis).max().unwrap_or(0)
    }

    pub fn point(&self, mut tuple: Vec<usize>) -> Option<usize> {
        if self.kind == Kind::Subsets {
            tuple.sort_unstable();
        }
        self.points.get(&tuple).copied()
    }

    /// For each value of a coordinate, its points. Of subsets, any coordinate counts.
    pub fn lines(&self, axis: usize) -> Vec<Vec<usize>> {
        let mut lines = vec![Vec::new(); self.extent(axis)];
        for (point, tuple) in self.tuples.iter().enumerate() {
            let values = if self.kind == Kind::Subsets { tuple } else { &tuple[axis..=axis] };
            values.iter().for_each(|value| lines[value - 1].push(point));
        }
        lines
    }

    /// For each vertex, the points that meet it. A box has a vertex for each value on each axis.
    pub fn stars(&self) -> Vec<Vec<usize>> {
        match self.kind {
            Kind::Subsets => self.lines(0),
            Kind::Arcs => {
                self.lines(0).into_iter().zip(self.lines(1)).map(|(a, b)| [a, b].concat()).collect()
            }
            Kind::Cells => (0..self.arity()).flat_map(|axis| self.lines(axis)).collect(),
        }
    }
}
