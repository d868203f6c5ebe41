//! Groups whose points are the pairs, arcs, subsets or cells over some vertices.
//!
//! A layout is guessed, from the usual orders of points or from the group's suborbits, and then
//! proved: every generator must come from a permutation of the vertices.

use crate::group::closure::{Closure, Turn};
use crate::group::families::colex_subsets;
use crate::group::stabilizers::Suborbits;
use crate::numbers::binomial;
use crate::perm::Perm;
use crate::sorting::Sorting;
use rustc_hash::FxHashMap;

type Tuples = Vec<Vec<usize>>;

pub(crate) struct Layout {
    pub arity: usize,
    /// Whether the points are arcs, so that the order of a tuple matters.
    pub is_ordered: bool,
    /// The vertices of each point, end to end.
    tuples: Vec<u16>,
    /// The points of each vertex.
    pub stars: Vec<Vec<u16>>,
    /// The point of each pair, or of each increasing longer tuple.
    pairs: Vec<u16>,
    subsets: FxHashMap<Vec<u16>, u16>,
    /// What each generator does to the vertices.
    pub generators: Vec<Perm>,
}

const NO_POINT: u16 = u16::MAX;

impl Layout {
    /// With `may_be_shuffled`, it also looks for one in any order of the points, which is dearer.
    pub fn find(degree: usize, generators: &[Perm], may_be_shuffled: bool) -> Option<Self> {
        let usual = usual_tuples(degree)
            .find_map(|(tuples, is_ordered)| Self::proved(&tuples, is_ordered, generators));
        usual.or_else(|| {
            let (tuples, is_ordered) =
                may_be_shuffled.then(|| shuffled_tuples(degree, generators))??;
            Self::proved(&tuples, is_ordered, generators)
        })
    }

    /// If the points are the cells of a matrix on these two classes of vertices: the cells row by row,
    /// and the length of a row. The class of the first vertex gives the rows.
    pub(super) fn lines(&self, classes: &[Vec<usize>]) -> Option<(Vec<usize>, usize)> {
        let ([rows, columns], vertices) = (classes, self.stars.len()) else { return None };
        if self.arity != 2 || 2 * rows.len() * columns.len() != self.tuples.len() {
            return None;
        }
        let cell = |row: usize, column: usize| {
            Some(self.pairs[row * vertices + column])
                .filter(|&cell| cell != NO_POINT)
                .map(usize::from)
        };
        let cells =
            rows.iter().flat_map(|&row| columns.iter().map(move |&column| cell(row, column)));
        Some((cells.collect::<Option<_>>()?, columns.len()))
    }

    fn proved(tuples: &Tuples, is_ordered: bool, generators: &[Perm]) -> Option<Self> {
        let (arity, vertices) = (tuples.first()?.len(), tuples.iter().flatten().max()? + 1);
        if vertices >= tuples.len() || arity < 2 || tuples.iter().any(|tuple| tuple.len() != arity)
        {
            return None;
        }
        let mut layout = Self {
            arity,
            is_ordered,
            tuples: tuples.iter().flatten().map(|&vertex| vertex as u16).collect(),
            stars: vec![Vec::new(); vertices],
            pairs: Vec::new(),
            subsets: FxHashMap::default(),
            generators: Vec::new(),
        };
        for (tuple, point) in tuples.iter().zip(0..) {
            tuple.iter().for_each(|&vertex| layout.stars[vertex].push(point));
        }
        layout.generators =
            generators.iter().map(|each| layout.on_vertices(each)).collect::<Option<_>>()?;
        layout.index();
        let is_induced = |(small, large): (&Perm, &Perm)| {
            large
                .images()
                .enumerate()
                .all(|(point, image)| layout.image(point, |vertex| small.at(vertex)) == image)
        };
        let is_one_to_one =
            (0..tuples.len()).all(|point| layout.image(point, |vertex| vertex) == point);
        (is_one_to_one && layout.generators.iter().zip(generators).all(is_induced))
            .then_some(layout)
    }

    fn index(&mut self) {
        let vertices = self.stars.len();
        self.pairs = vec![NO_POINT; if self.arity == 2 { vertices * vertices } else { 0 }];
        for (tuple, point) in self.tuples.chunks(self.arity).zip(0..) {
            if let &[first, second] = tuple {
                let (first, second) = (usize::from(first), usize::from(second));
                self.pairs[first * vertices + second] = point;
                if !self.is_ordered {
                    self.pairs[second * vertices + first] = point;
                }
            } else {
                self.subsets.insert(tuple.to_vec(), point);
            }
        }
    }

    /// A vertex goes to the one that the images of all its points share.
    fn on_vertices(&self, element: &Perm) -> Option<Perm> {
        let image = |star: &Vec<u16>| {
            let mut tuples = star.iter().map(|&point| self.tuple(element.at(point.into())));
            let mut shared = tuples.next()?.to_vec();
            tuples.for_each(|tuple| shared.retain(|vertex| tuple.contains(vertex)));
            if let [only] = shared[..] { Some(usize::from(only)) } else { None }
        };
        Perm::from_images(&self.stars.iter().map(image).collect::<Option<Vec<_>>>()?).ok()
    }

    #[inline(always)]
    pub fn tuple(&self, point: usize) -> &[u16] {
        &self.tuples[point * self.arity..][..self.arity]
    }

    /// Where a point goes when its vertices are renamed.
    #[inline(always)]
    pub fn image(&self, point: usize, name: impl Fn(usize) -> usize) -> usize {
        let tuple = self.tuple(point);
        if let &[first, second] = tuple {
            return self.pairs[name(first.into()) * self.stars.len() + name(second.into())].into();
        }
        let mut image = Vec::from_iter(tuple.iter().map(|&vertex| name(vertex.into()) as u16));
        image.sort_unstable();
        self.subsets.get(&image).copied().unwrap_or(NO_POINT).into()
    }

    /// The element that a permutation of the vertices gives.
    pub fn lift(&self, vertices: &Perm) -> Perm {
        if self.arity != 2 {
            return Perm::from_fn(self.tuples.len() / self.arity, |point| {
                self.image(point, |each| vertices.at(each))
            });
        }
        let (names, count) = (&vertices.0[..], self.stars.len());
        let name = |vertex: u16| usize::from(names[usize::from(vertex)]);
        Perm(
            self.tuples
                .as_chunks()
                .0
                .iter()
                .map(|&[first, second]| self.pairs[name(first) * count + name(second)])
                .collect(),
        )
    }
}

/// Subsets in colex order, arcs row by row, and cells row by row.
fn usual_tuples(degree: usize) -> impl Iterator<Item = (Tuples, bool)> {
    let shapes = (4..=91).flat_map(|vertices| (2..=vertices - 2).map(move |size| (vertices, size)));
    let subsets =
        shapes.filter(move |&(vertices, size)| binomial(vertices, size) == degree as u128);
    let arcs =
        (3..=65).filter(move |vertices| vertices * (vertices - 1) == degree).map(|vertices| {
            let all = (0..vertices * vertices).map(|cell| vec![cell / vertices, cell % vertices]);
            (all.filter(|arc| arc[0] != arc[1]).collect(), true)
        });
    let cells = (2..=degree / 2).filter(move |&columns| degree.is_multiple_of(columns)).map(
        move |columns| {
            (
                (0..degree)
                    .map(|cell| vec![cell / columns, degree / columns + cell % columns])
                    .collect(),
                false,
            )
        },
    );
    subsets
        .map(move |(_, size)| (colex_subsets(degree, size as usize), false))
        .chain(arcs)
        .chain(cells)
}

/// The images of an increasing set, and what the generators do to them, if there are fewer than points.
fn images_of(set: Vec<usize>, generators: &[Perm]) -> Option<(Tuples, Vec<Perm>)> {
    let (mut closure, mut sets) = (Closure::new(set, Turn::Oldest), Vec::new());
    let mut moves = vec![Vec::new(); generators.len()];
    while let Some(set) =
        closure.step(generators, |each: &Perm, set: &Vec<usize>| each.image_of_set(set))
    {
        sets.push(set.clone());
        moves.iter_mut().zip(&closure.images).for_each(|(images, &image)| images.push(image));
        if closure.len() >= generators[0].degree() {
            return None;
        }
    }
    Some((
        sets,
        moves.iter().map(|images| Perm::from_fn(images.len(), |set| images[set])).collect(),
    ))
}

/// For each point, the sets that hold it.
fn holders(degree: usize, sets: &Tuples) -> Tuples {
    let mut all = vec![Vec::new(); degree];
    for (number, set) in sets.iter().enumerate() {
        set.iter().for_each(|&point| all[point].push(number));
    }
    all
}

fn shuffled_tuples(degree: usize, generators: &[Perm]) -> Option<(Tuples, bool)> {
    let suborbits = Suborbits::guess(degree, generators).filter(|all| all.classes.len() <= 8)?;
    // Rows and columns are blocks, and so are the arcs out of a vertex and into it.
    let system = |class: &Vec<usize>| {
        let sets = images_of([&[0], &class[..]].concat(), generators)?.0;
        (sets.len() > 2 && sets.len() * sets[0].len() == degree
            || sets.len() == 2 && 2 * sets[0].len() == degree)
            .then_some(sets)
    };
    let mut systems: Vec<Tuples> = suborbits.classes[1..].iter().filter_map(system).collect();
    systems.order_by_key(Vec::len);
    let [rows, columns, ..] = &systems[..] else {
        return Some((subsets(degree, generators, &suborbits)?, false));
    };
    let (row_of, column_of) = (holders(degree, rows).concat(), holders(degree, columns).concat());
    if !(row_of.len() == degree && column_of.len() == degree) {
        return None;
    }
    if rows.len() * columns.len() == degree {
        return Some((
            (0..degree).map(|point| vec![row_of[point], rows.len() + column_of[point]]).collect(),
            false,
        ));
    }
    let head = |column: &Vec<usize>| {
        (0..rows.len()).find(|&row| column.iter().all(|&point| row_of[point] != row))
    };
    let heads: Vec<usize> = columns.iter().map(head).collect::<Option<_>>()?;
    Some(((0..degree).map(|point| vec![row_of[point], heads[column_of[point]]]).collect(), true))
}

/// Two k-subsets are neighbours when they share k−1 members, and the largest cliques of neighbours
/// are then the (k−1)-subsets.
fn subsets(degree: usize, generators: &[Perm], suborbits: &Suborbits) -> Option<Tuples> {
    if suborbits.classes.len() == 2 {
        return Some((0..degree).map(|point| vec![point]).collect());
    }
    let mut candidates = Vec::from_iter(suborbits.classes.iter().filter(|class| class.len() > 2));
    candidates.order_by_key(|class| class.len());
    candidates.into_iter().take(3).find_map(|neighbours| {
        let are_near = |first: usize, second: usize| {
            neighbours.binary_search(&suborbits.returns[first].at(second)).is_ok()
        };
        let common = Vec::from_iter(
            neighbours.iter().copied().filter(|&other| are_near(neighbours[0], other)),
        );
        let clique = |&third: &usize| {
            let rest =
                common.iter().copied().filter(|&other| other == third || are_near(third, other));
            let mut clique = Vec::from_iter(rest.chain([0, neighbours[0]]));
            clique.sort_unstable();
            clique
        };
        let (sets, moves) = images_of(common.iter().map(clique).max_by_key(Vec::len)?, generators)?;
        let smaller = subsets(sets.len(), &moves, &Suborbits::guess(sets.len(), &moves)?)?;
        let members = |holding: &Vec<usize>| {
            let members: std::collections::BTreeSet<usize> =
                holding.iter().flat_map(|&set| smaller[set].clone()).collect();
            Vec::from_iter(members)
        };
        Some(holders(degree, &sets).iter().map(members).collect())
    })
}
