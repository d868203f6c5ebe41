//! A group on the variables, and on further points that are made from them.

use super::{Set, orbit, order, perm};
use crate::invariant::circuit::{Circuit, Node};
use dashu_int::UBig;
use orbitgen::{Error, Group, Perm, Result};
use std::hash::Hash;

/// The first points are the variables. Each later one stands for something that the group permutes, such as a
/// block. Every point has a polynomial in the variables, and an element takes the polynomial of a point to that of
/// its image.
#[derive(Clone)]
pub(crate) struct Action {
    pub variables: usize,
    pub circuit: Circuit,
    pub values: Vec<Node>,
    pub generators: Vec<Perm>,
    pub order: UBig,
    /// Further elements of the group, which are extended to new points as the generators are.
    pub carried: Vec<Perm>,
}

impl Action {
    pub fn new(group: &Group, carried: Vec<Perm>, circuit: &Circuit) -> Self {
        let values = (0..group.degree()).map(|point| circuit.variable(point)).collect();
        let generators = group.generators().to_vec();
        Self {
            variables: group.degree(),
            circuit: circuit.clone(),
            values,
            generators,
            order: order(group),
            carried,
        }
    }

    pub fn degree(&self) -> usize {
        self.values.len()
    }

    /// The group that these elements generate on the variables alone.
    pub fn on_variables(&self, elements: &[Perm]) -> Result<Group> {
        let restricted = |each: &Perm| perm(&Vec::from_iter(each.images().take(self.variables)));
        Group::new(self.variables, elements.iter().map(restricted).collect())
    }

    /// Makes a point of each image of `seed`, and returns the new points, sorted into `fibres` by their `anchor`.
    ///
    /// `value` gives an item's polynomial from those of the old points. It is called with 1, 2, … until the new
    /// polynomials of a fibre differ, and should then use higher powers.
    pub fn adjoin<T: Hash + Eq>(
        &mut self,
        seed: T,
        act: impl Fn(&Perm, &T) -> T,
        (fibres, anchor): (&[Vec<usize>], impl Fn(&T) -> usize),
        value: impl Fn(&Self, &T, u32) -> Node,
    ) -> Result<Adjoined<T>> {
        const MOST_POWERS: u32 = 64;
        let (items, first) = (orbit(seed, &self.generators, &act), self.degree());
        for element in self.generators.iter_mut().chain(&mut self.carried) {
            let new = items
                .iter()
                .map(|item| items.get_index_of(&act(element, item)).expect("an orbit is closed"));
            *element = Perm::from_images(&Vec::from_iter(
                element.images().chain(new.map(|place| first + place)),
            ))?;
        }
        let above = |fibre: &Vec<usize>| {
            Vec::from_iter((0..items.len()).filter(|&place| fibre.contains(&anchor(&items[place]))))
        };
        let mut fibres = Vec::from_iter(fibres.iter().map(above));
        for power in 1..=MOST_POWERS {
            let values = Vec::from_iter(items.iter().map(|item| value(self, item, power)));
            if Set::from_iter(fibres[0].iter().map(|&place| self.circuit.sample(values[place])))
                .len()
                == fibres[0].len()
            {
                self.values.extend(values);
                fibres.iter_mut().flatten().for_each(|place| *place += first);
                return Ok(Adjoined { items, first, fibres });
            }
        }
        Err(Error::Limit("no polynomials of low degree tell the group's parts apart".into()))
    }

    /// The same for sets of points. A set's polynomial is a sum of powers.
    pub fn adjoin_sets(
        &mut self,
        mut seed: Vec<usize>,
        fibres: &[Vec<usize>],
    ) -> Result<Adjoined<Vec<usize>>> {
        seed.sort_unstable();
        let value = |action: &Self, set: &Vec<usize>, power| {
            action.circuit.sum(
                set.iter().map(|&point| action.circuit.monomial([(action.values[point], power)])),
            )
        };
        self.adjoin(
            seed,
            |element, set| super::image(element, set),
            (fibres, |set: &Vec<usize>| set[0]),
            value,
        )
    }
}

/// New points of an action.
pub(crate) struct Adjoined<T> {
    /// What they stand for, in order.
    pub items: Set<T>,
    /// The number of the first.
    pub first: usize,
    pub fibres: Vec<Vec<usize>>,
}
