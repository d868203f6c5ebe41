//! Settling a level of socles, by finding the simple factors that the Galois group Γ ties together.
//!
//! Γ induces the socle T on each fibre. So the elements of Γ that fix the earlier levels induce T or nothing there. If it
//! is T, they form a product of diagonal subgroups (Scott's lemma), and Γ falls short of G only if it ties two fibres of
//! this level by an isomorphism. If it is nothing, T is a factor of an earlier level, to which the fibre is then tied. The
//! one exception up to degree 31 is A₆ or S₆ on ordered pairs, and its blocks have shown that already.

use super::Descent;
use super::families::{is_preserved, renamed};
use crate::group::chain::Chain;
use crate::group::isomorphisms::{conjugators, diagonals, elements, marking_terms, side_by_side};
use crate::group::level::{Level, Socles};
use crate::group::piece::is_giant;
use crate::group::term::Term;
use crate::group::tower::Tower;
use crate::group::{Set, between, image, orbit, order};
use orbitgen::{Control, Perm, Result};

impl Descent<'_> {
    pub(super) fn settle_links(
        &mut self,
        tower: &mut Tower,
        index: usize,
        mut group: Chain,
    ) -> Result<Chain> {
        let socles = |level: &Level| match level {
            Level::Simple(socles) => Some(socles.clone()),
            Level::Abelian(_) => None,
        };
        let levels = Vec::from_iter(tower.levels[..=index].iter().filter_map(socles));
        let own = levels.last().expect("the level is one of socles");
        for other in levels.iter().rev().filter(|other| other.socle.order() == own.socle.order()) {
            let (is_same, layer) = (
                other.depths == own.depths,
                group.order_above(own.depths.end) / group.order_above(own.depths.start),
            );
            // Within a level, two fibres that are tied point by point would form blocks, and those are known.
            if layer.is_one() || is_same && (layer == order(&own.socle) || is_natural(own, other)) {
                continue;
            }
            self.control.set_stage("comparing the simple factors".into());
            let ties = Ties::new(own, other, self.control)?;
            (tower.action.generators, tower.action.order) = (group.generators(), group.order());
            for sites in orbits_of_pairs(own, other, &tower.action.generators) {
                if self.preserve_on_sites(&mut tower.action, &sites, &mut |element| {
                    ties.preserved_by(element)
                })? {
                    group = tower.chain(
                        &tower.action.generators,
                        &tower.action.order,
                        &mut self.random,
                    );
                }
            }
        }
        Ok(group)
    }
}

/// Whether both socles are alternating on their points, and have no automorphism but the renamings of those.
fn is_natural(own: &Socles, other: &Socles) -> bool {
    is_giant(&own.socle) && is_giant(&other.socle) && own.socle.degree() != 6
}

/// The orbits on the pairs of a fibre from each level. A pair is the list of its points.
fn orbits_of_pairs(own: &Socles, other: &Socles, generators: &[Perm]) -> Vec<Vec<Vec<usize>>> {
    let mut pairs = Vec::new();
    for first in &own.fibres {
        pairs.extend(
            other
                .fibres
                .iter()
                .take_while(|second| *second != first)
                .map(|second| [&first[..], second].concat()),
        );
    }
    let sorted = |pair: &Vec<usize>| image(&Perm::identity(generators[0].degree()), pair);
    let mut orbits = Vec::new();
    while let Some(first) = pairs.first() {
        let images = orbit(sorted(first), generators, |each, set| image(each, set));
        orbits.push(pairs.extract_if(.., |pair| images.contains(&sorted(pair))).collect());
    }
    orbits
}

/// All ways to tie two socles, each as a set of terms on the places of a pair of fibres.
enum Ties {
    /// By the bijections between two sets of this size.
    Natural(usize),
    /// By the images of some sets of terms, under the elements of the second socle.
    Listed(Vec<Set<Term>>, Vec<Perm>),
}

impl Ties {
    fn new(own: &Socles, other: &Socles, control: &Control) -> Result<Self> {
        let split = own.socle.degree();
        if is_natural(own, other) {
            return Ok(Self::Natural(split));
        }
        let markings = diagonals(&own.socle, &other.socle, control)?
            .iter()
            .map(|diagonal| marking_terms(diagonal, split))
            .collect();
        let twists = elements(&other.socle, control)?
            .iter()
            .map(|each| side_by_side(&Perm::identity(split), each))
            .collect();
        Ok(Self::Listed(markings, twists))
    }

    fn preserved_by(&self, element: &Perm) -> Result<Set<Vec<Term>>> {
        let mut found = Set::default();
        match self {
            &Self::Natural(size) => {
                let [left, right] = [0..size, size..2 * size]
                    .map(Vec::from_iter)
                    .map(|side| between(element, &side, &side));
                conjugators(&left, &right, &mut |names| {
                    found.insert(
                        (0..size)
                            .map(|place| Term::of_set(&[place, size + names.at(place)]))
                            .collect(),
                    );
                    Ok(())
                })?;
            }
            Self::Listed(markings, twists) => {
                for twist in twists {
                    let untwisted = element.conjugated(&twist.inverse());
                    found.extend(
                        markings
                            .iter()
                            .filter(|terms| is_preserved(terms, &untwisted))
                            .map(|terms| renamed(terms, twist)),
                    );
                }
            }
        }
        Ok(found)
    }
}
