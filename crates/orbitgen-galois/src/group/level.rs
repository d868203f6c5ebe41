//! One level of a [tower](super::tower), and the module that it carries if it is abelian.

use super::chain::Chain;
use super::subspace::{Scalars, Subspace, Vector};
use orbitgen::{Control, Group, Perm, Result};
use std::ops::Range;

/// A module with more vectors is not searched. Up to degree 31, none has more than 3¹⁰.
const MOST_VECTORS: f64 = 1e6;

/// Some points that the group permutes in *fibres* of one size. The elements that fix all points of the earlier
/// levels keep each fibre, and act on it in one of two ways.
#[derive(Clone)]
pub(crate) enum Level {
    Abelian(Translations),
    Simple(Socles),
}

/// They act by elements of `socle`, which is a simple group, or A₅ × A₅ on 25 points.
#[derive(Clone)]
pub(crate) struct Socles {
    /// The points of each fibre, in the order in which `socle` moves them.
    pub fibres: Vec<Vec<usize>>,
    pub socle: Group,
    /// The places of the level's points in the tower's base.
    pub depths: Range<usize>,
}

/// Each fibre is a line over the field with p elements, and they act by translations. So each has a vector, with
/// an entry for each fibre. Every element of the group maps the lines to one another by affine maps.
#[derive(Clone)]
pub(crate) struct Translations {
    /// The points of each fibre, by their coordinates.
    pub fibres: Vec<Vec<usize>>,
    pub scalars: Scalars,
    /// The places of the fibres' origins in the tower's base.
    pub depths: Range<usize>,
    /// The fibre and the coordinate of each point of this level.
    places: Vec<(usize, u8)>,
}

/// An element takes the coordinate a on some fibre to `slope`·a + `offset` on the fibre `target`.
#[derive(Clone, Copy)]
pub(crate) struct Affine {
    pub target: usize,
    pub slope: u8,
    pub offset: u8,
}

impl Level {
    pub fn depths(&self) -> Range<usize> {
        match self {
            Self::Abelian(level) => level.depths.clone(),
            Self::Simple(level) => level.depths.clone(),
        }
    }
}

impl Translations {
    pub fn new(fibres: Vec<Vec<usize>>, depth: usize) -> Self {
        let mut places = vec![(0, 0); fibres.iter().flatten().max().map_or(0, |last| last + 1)];
        for (number, fibre) in fibres.iter().enumerate() {
            fibre
                .iter()
                .zip(0..)
                .for_each(|(&point, coordinate)| places[point] = (number, coordinate));
        }
        Self {
            scalars: Scalars::new(fibres[0].len()),
            depths: depth..depth + fibres.len(),
            places,
            fibres,
        }
    }

    /// What `element` does to each fibre.
    pub fn maps(&self, element: &Perm) -> impl Iterator<Item = Affine> {
        self.fibres.iter().map(|fibre| {
            let ((target, offset), (_, next)) =
                (self.places[element.at(fibre[0])], self.places[element.at(fibre[1])]);
            Affine {
                target,
                slope: self.scalars.fused(next, offset, self.scalars.prime as u8 - 1),
                offset,
            }
        })
    }

    /// The vector of an element that fixes the earlier levels.
    pub fn vector(&self, element: &Perm) -> Vector {
        self.fibres.iter().map(|fibre| self.places[element.at(fibre[0])].1).collect()
    }

    /// The vectors of a group's elements that fix the earlier levels.
    pub fn module(&self, group: &Chain) -> Subspace {
        let elements =
            group.steps[self.depths.clone()].iter().filter_map(|step| step.returns.first());
        Subspace::spanned(
            self.scalars,
            self.fibres.len(),
            elements.map(|each| self.vector(&each.1)),
        )
    }

    /// An element of the group that has this vector, which must be in its module.
    pub fn element(&self, group: &Chain, vector: &[u8]) -> Perm {
        let mut element = Perm::identity(group.degree);
        for ((step, fibre), &wanted) in
            group.steps[self.depths.clone()].iter().zip(&self.fibres).zip(vector)
        {
            let excess = self.scalars.fused(
                self.places[element.at(fibre[0])].1,
                1,
                self.scalars.negative(wanted),
            );
            if excess != 0 {
                element = element.then(
                    step.return_from(fibre[usize::from(excess)]).expect("it is in the module"),
                );
            }
        }
        element
    }

    /// The image of a linear form on the vectors, under the element that has these maps.
    pub fn moved_form(&self, maps: &[Affine], form: &[u8]) -> Vector {
        let mut image = vec![0; form.len()];
        for (map, &entry) in maps.iter().zip(form).filter(|each| *each.1 != 0) {
            image[map.target] = self.scalars.fused(0, entry, self.scalars.inverse(map.slope));
        }
        image
    }

    /// Of the spaces of forms that the generators preserve, one that is minimal among those above `floor` and
    /// within `ceiling`. `None` if there are too many forms to search.
    ///
    /// Every form of the candidate is tried. If the images of one span less, that span is the next candidate.
    pub fn minimal_submodule(
        &self,
        (floor, ceiling): (&Subspace, &Subspace),
        generators: &[Perm],
        control: &Control,
    ) -> Result<Option<Subspace>> {
        let maps = Vec::from_iter(generators.iter().map(|each| Vec::from_iter(self.maps(each))));
        let mut candidate = ceiling.clone();
        'shrinking: loop {
            let basis = candidate.basis_over(floor);
            let mut tried = 0.0;
            // Multiples span the same, so each form is taken with 1 as its last coordinate that is not zero.
            for last in 0..basis.len() {
                for form in self.scalars.coset(basis[last].clone(), &basis[..last]) {
                    control.check()?;
                    let span = self.spin(floor, form, &maps, candidate.dimension());
                    if span.dimension() < candidate.dimension() {
                        candidate = span;
                        continue 'shrinking;
                    }
                    tried += 1.0;
                    if tried > MOST_VECTORS {
                        return Ok(None);
                    }
                }
            }
            return Ok(Some(candidate));
        }
    }

    /// The span of `floor` and all images of `form`. It stops growing at the dimension `most`.
    fn spin(&self, floor: &Subspace, form: Vector, maps: &[Vec<Affine>], most: usize) -> Subspace {
        let (mut span, mut found, mut next) = (floor.clone(), vec![form.clone()], 0);
        span.insert(form);
        while next < found.len() {
            for own in maps {
                if span.dimension() == most {
                    return span;
                }
                let image = self.moved_form(own, &found[next]);
                if span.insert(image.clone()) {
                    found.push(image);
                }
            }
            next += 1;
        }
        span
    }
}
