//! A graph of which some pairs are known, and the parts of it that a property forbids.

use super::Property;
use super::pattern::Pattern;

pub(crate) type Vertices = u128;
pub(crate) const MOST_VERTICES: usize = Vertices::BITS as usize;
/// Pairs of vertices, whose known values cannot all hold.
pub(crate) type Breach = Vec<[usize; 2]>;

#[inline(always)]
pub(crate) fn members(mut set: Vertices) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let vertex = set.trailing_zeros() as usize;
        set &= set.checked_sub(1)?;
        Some(vertex)
    })
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PartialGraph {
    /// For each vertex, those known not to be its neighbours, and those known to be.
    pub rows: [Vec<Vertices>; 2],
}

impl PartialGraph {
    pub fn new(vertices: usize) -> Self {
        Self { rows: [vec![0; vertices], vec![0; vertices]] }
    }

    /// Makes a pair known, or unknown again.
    #[inline(always)]
    pub fn toggle(&mut self, [first, second]: [usize; 2], is_edge: bool) {
        let rows = &mut self.rows[usize::from(is_edge)];
        rows[first] ^= 1 << second;
        rows[second] ^= 1 << first;
    }

    /// For each distance up to `most`, the vertices that are at most so far from this one.
    pub fn balls(&self, vertex: usize, most: usize) -> Vec<Vertices> {
        let (mut balls, mut rim) = (vec![1 << vertex], 1 << vertex);
        for distance in 0..most {
            rim = members(rim).fold(0, |all, own| all | self.rows[1][own]) & !balls[distance];
            balls.push(balls[distance] | rim);
        }
        balls
    }

    /// A forbidden part that has this pair, which has just become known. There was none before.
    pub fn breach(&self, property: &Property, pair: [usize; 2], is_edge: bool) -> Option<Breach> {
        match property {
            Property::Girth(girth) if is_edge => self.cycle(pair, |length| length < *girth, *girth),
            Property::Bipartite if is_edge => {
                self.cycle(pair, |length| length % 2 == 1, usize::MAX)
            }
            &Property::NoClique { size, of_edges } if of_edges == is_edge => {
                let (rows, mut clique) = (&self.rows[usize::from(is_edge)], None);
                let mut visit = |found| {
                    clique = Some(found);
                    true
                };
                let ends = 1 << pair[0] | 1 << pair[1];
                any_clique(
                    rows,
                    (ends, rows[pair[0]] & rows[pair[1]]),
                    size.checked_sub(2)?,
                    &mut visit,
                );
                let clique = Vec::from_iter(members(clique?));
                let earlier = |(at, &later): (usize, &usize)| {
                    Vec::from_iter(clique[..at].iter().map(|&own| [own, later]))
                };
                Some(clique.iter().enumerate().flat_map(earlier).collect())
            }
            Property::NoPattern(pattern) => Pattern::through(pattern, self, pair, is_edge),
            _ => None,
        }
    }

    /// The shortest cycle through an edge, if it has fewer than `bound` edges and `is_forbidden`.
    fn cycle(
        &self,
        [from, to]: [usize; 2],
        is_forbidden: impl Fn(usize) -> bool,
        bound: usize,
    ) -> Option<Breach> {
        let edges = &self.rows[1];
        let (mut layers, mut seen) = ([0; MOST_VERTICES], edges[from] | 1 << from);
        (layers[0], layers[1]) = (1 << from, edges[from] & !(1 << to));
        let mut distance = 1;
        while layers[distance] & edges[to] == 0 {
            let next = members(layers[distance]).fold(0, |all, vertex| all | edges[vertex]) & !seen;
            if next == 0 || distance + 3 >= bound {
                return None;
            }
            distance += 1;
            (layers[distance], seen) = (next, seen | next);
        }
        if !is_forbidden(distance + 2) {
            return None;
        }
        let (mut cycle, mut vertex) = (vec![[from, to]], to);
        for layer in layers[..=distance].iter().rev() {
            let earlier = members(layer & edges[vertex]).next()?;
            cycle.push([earlier, std::mem::replace(&mut vertex, earlier)]);
        }
        Some(cycle)
    }
}

/// Visits each way to add `missing` vertices of `open` to the clique `chosen`, until `visit` returns true.
pub(crate) fn any_clique(
    rows: &[Vertices],
    (chosen, mut open): (Vertices, Vertices),
    missing: usize,
    visit: &mut dyn FnMut(Vertices) -> bool,
) -> bool {
    if missing == 0 {
        return visit(chosen);
    }
    for vertex in members(open).take((open.count_ones() as usize + 1).saturating_sub(missing)) {
        open &= !(1 << vertex);
        let rest = open & rows[vertex];
        if (missing == 1 || rest != 0)
            && any_clique(rows, (chosen | 1 << vertex, rest), missing - 1, visit)
        {
            return true;
        }
    }
    false
}
