//! The coordinates of a group's points, read from their labels.

use rustc_hash::FxHashMap;

/// What the points of a group are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Points {
    /// Pairs or subsets, labelled `{1,2}`; or the edges of a given graph, labelled `1-2`.
    Subsets,
    /// Ordered pairs without loops, labelled `(1,2)`.
    Arcs,
    /// The cells of a box, labelled likewise.
    Cells,
    /// Ordered pairs with loops, labelled `1->2`.
    Relations,
}

/// The coordinates of a group's points, as conditions name them.
#[derive(Debug)]
pub struct Coordinates {
    pub(crate) kind: Points,
    /// Of the first points, counting from 1. Points that a degree added have none.
    pub(crate) tuples: Vec<Vec<usize>>,
    points: FxHashMap<Vec<usize>, usize>,
}

fn tuple(label: &str, [open, separator, close]: [&str; 3]) -> Option<Vec<usize>> {
    let inside = label.strip_prefix(open)?.strip_suffix(close)?;
    if open.is_empty() && !inside.contains(separator) {
        return None;
    }
    let number = |text: &str| text.parse::<u16>().ok().filter(|&number| number > 0);
    inside.split(separator).map(|text| number(text).map(usize::from)).collect()
}

impl Coordinates {
    /// What the points are.
    pub fn kind(&self) -> Points {
        self.kind
    }

    /// The coordinates of a point, which count from 1. Points that a degree added have none.
    pub fn of_point(&self, point: usize) -> Option<&[usize]> {
        self.tuples.get(point).map(Vec::as_slice)
    }

    /// The sizes of the box, if the points are all its cells, row by row.
    pub fn shape(&self) -> Option<Vec<usize>> {
        let sizes = Vec::from_iter((0..self.arity()).map(|axis| self.extent(axis)));
        let cells = sizes.iter().try_fold(1usize, |cells, &size| cells.checked_mul(size));
        let is_box = matches!(self.kind, Points::Cells | Points::Relations)
            && cells == Some(self.tuples.len());
        (is_box && self.tuples.is_sorted()).then_some(sizes)
    }

    /// Labels are how coordinates travel in files and pickles, and this is their one reader.
    pub(super) fn of_labels(labels: &[String]) -> Option<Self> {
        let (marks, kind) = match labels.first()? {
            first if first.starts_with('{') => (["{", ",", "}"], Points::Subsets),
            first if first.starts_with("(1,2)") => (["(", ",", ")"], Points::Arcs),
            first if first.starts_with('(') => (["(", ",", ")"], Points::Cells),
            first if first.contains("->") => (["", "->", ""], Points::Relations),
            _ => (["", "-", ""], Points::Subsets),
        };
        let tuples: Vec<Vec<usize>> =
            labels.iter().map_while(|label| tuple(label, marks)).collect();
        let arity = tuples.first()?.len();
        let points: FxHashMap<_, _> = tuples.iter().cloned().zip(0..).collect();
        (points.len() == tuples.len() && tuples.iter().all(|each| each.len() == arity))
            .then_some(Self { kind, tuples, points })
    }

    pub(crate) fn arity(&self) -> usize {
        self.tuples[0].len()
    }

    /// The greatest value of a coordinate.
    pub(crate) fn extent(&self, axis: usize) -> usize {
        let on_axis = |tuple: &Vec<usize>| match self.kind {
            Points::Cells => Some(tuple[axis]),
            _ => tuple.iter().copied().max(),
        };
        self.tuples.iter().filter_map(on_axis).max().unwrap_or(0)
    }

    pub(crate) fn point(&self, mut tuple: Vec<usize>) -> Option<usize> {
        if self.kind == Points::Subsets {
            tuple.sort_unstable();
        }
        self.points.get(&tuple).copied()
    }

    /// For each value of a coordinate, its points. Of subsets, any coordinate counts.
    pub(crate) fn lines(&self, axis: usize) -> Vec<Vec<usize>> {
        let mut lines = vec![Vec::new(); self.extent(axis)];
        for (point, tuple) in self.tuples.iter().enumerate() {
            let values = if self.kind == Points::Subsets { tuple } else { &tuple[axis..=axis] };
            values.iter().for_each(|value| lines[value - 1].push(point));
        }
        lines
    }

    /// For each vertex, the points that meet it. A box has a vertex for each value on each axis.
    pub(crate) fn stars(&self) -> Vec<Vec<usize>> {
        match self.kind {
            Points::Subsets => self.lines(0),
            Points::Arcs | Points::Relations => {
                let star = |(outgoing, mut incoming): (Vec<usize>, Vec<usize>)| {
                    incoming.retain(|point| !outgoing.contains(point));
                    [outgoing, incoming].concat()
                };
                self.lines(0).into_iter().zip(self.lines(1)).map(star).collect()
            }
            Points::Cells => (0..self.arity()).flat_map(|axis| self.lines(axis)).collect(),
        }
    }
}
