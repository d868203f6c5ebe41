//! Cycle types of a transitive group that is nearly a wreath product.
//!
//! Let L be the group of the elements that move nothing outside one block. The copies of L form a
//! normal subgroup N. In a coset of N, each cycle of blocks comes back to its first block by a
//! uniform element of a coset of L, whatever the other cycles do. So only G/N is gone through.

use super::cosets::for_each_weighted;
use super::cycle_types::CycleTypes;
use super::induced::side_by_side;
use crate::canon::any;
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::group::blocks::wreath_parts;
use crate::group::closure::{Closure, Turn};
use crate::group::partition::Partition;
use crate::group::sims::Sims;
use crate::group::twins::Classes;
use crate::limits;
use crate::perm::Perm;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// The number of elements with each increasing list of cycle lengths.
pub(super) type Lengths = FxHashMap<Vec<u16>, BigUint>;

pub(super) struct Layers {
    blocks: Classes,
    /// The points of each block, in matching order.
    layout: Vec<Vec<usize>>,
    /// The group of a block, and L within it.
    inner: Group,
    local: Group,
}

impl Layers {
    /// The system with the largest N, if there is one that is not trivial.
    pub fn find(group: &Group) -> Result<Option<Self>> {
        let mut all = Vec::new();
        for blocks in group.block_systems().into_iter().take(8) {
            let (inner, layout) = wreath_parts(group.generators(), &blocks)?;
            let outside = Vec::from_iter(
                (0..group.degree())
                    .map(|point| if blocks.class_of[point] == 0 { 0 } else { point as u32 }),
            );
            let local = any::stabilizer(group, &outside)?.restricted(&layout[0])?;
            if local.order() > 1u8.into()
                && inner.order() / local.order() * layout.len()
                    <= (limits::DEGREE - group.degree()).into()
            {
                all.push(Self { blocks, layout, inner, local });
            }
        }
        Ok(all.into_iter().max_by_key(|each| each.local.order().pow(each.layout.len() as u32)))
    }

    /// One fixed element of the coset of L.
    fn least_in_coset(&self, element: Perm) -> Perm {
        self.local.chain.levels.iter().fold(element, |element, level| {
            let source = level
                .orbit
                .iter()
                .map(|&point| usize::from(point))
                .min_by_key(|&point| element.at(point));
            self.local.chain.transversal(level.point, source.unwrap_or(level.point)).then(&element)
        })
    }

    /// Where an element takes a block, and how it matches their points.
    fn across(&self, element: &Perm, block: usize) -> (usize, Perm) {
        let target = self.blocks.class_of[element.at(self.layout[block][0])];
        let place = |point: usize| {
            self.layout[target]
                .iter()
                .position(|&other| other == point)
                .expect("blocks go to blocks")
        };
        (
            target,
            Perm::from_fn(self.inner.degree(), |index| {
                place(element.at(self.layout[block][index]))
            }),
        )
    }

    pub fn cycle_lengths(&self, group: &Group, control: &Control) -> Result<Lengths> {
        let (mut closure, mut cosets) = (
            Closure::new(self.least_in_coset(Perm::identity(self.inner.degree())), Turn::Oldest),
            Vec::new(),
        );
        while let Some(coset) = closure
            .step(self.inner.generators(), |each: &Perm, coset: &Perm| {
                self.least_in_coset(coset.then(each))
            })
        {
            cosets.push(coset.clone());
        }
        let numbers: FxHashMap<&Perm, usize> = cosets.iter().zip(0..).collect();
        let number = |element: Perm| numbers[&self.least_in_coset(element)];
        let by_coset = self.lengths_by_coset(&cosets, &number, control)?;
        let on_cosets = |element: &Perm| {
            let moves =
                Vec::from_iter((0..self.layout.len()).map(|block| self.across(element, block)));
            let count = cosets.len();
            Perm::from_fn(moves.len() * count, |point| {
                moves[point / count].0 * count
                    + number(cosets[point % count].then(&moves[point / count].1))
            })
        };
        let small = Vec::from_iter(group.generators().iter().map(on_cosets));
        let both = Vec::from_iter(
            small.iter().zip(group.generators()).map(|(small, large)| side_by_side(small, large)),
        );
        let (sims, offset) = (Sims::new(both[0].degree(), &both)?, small[0].degree());
        let mut kinds = FxHashMap::<Vec<(usize, usize)>, BigUint>::default();
        for_each_weighted(&Group::new(offset, small)?, control, &mut |element, weight| {
            let whole = sims.inverse_extending(&element.inverse());
            let lifted = Perm::from_fn(group.degree(), |point| whole.at(offset + point) - offset);
            *kinds.entry(self.returns(&lifted, |back| by_coset.0[number(back)])).or_default() +=
                weight;
        })?;
        let mut total = Lengths::default();
        for (kind, weight) in kinds {
            control.check()?;
            let start = Lengths::from_iter([(
                Vec::new(),
                weight * self.local.order().pow((self.layout.len() - kind.len()) as u32),
            )]);
            let lengths = kind.iter().fold(start, |all, &(length, class)| {
                with_cycle(&all, &by_coset.1[class], length as u16)
            });
            lengths
                .into_iter()
                .for_each(|(lengths, count)| *total.entry(lengths).or_default() += count);
        }
        Ok(total)
    }

    /// For each cycle of blocks, its length and the class of the way in which it comes back. Sorted.
    fn returns(&self, element: &Perm, class: impl Fn(Perm) -> usize) -> Vec<(usize, usize)> {
        let moves = Vec::from_iter((0..self.layout.len()).map(|block| self.across(element, block)));
        let cycles = Perm::from_fn(moves.len(), |block| moves[block].0).cycles();
        let back = |cycle: &Vec<usize>| {
            cycle
                .iter()
                .fold(Perm::identity(self.inner.degree()), |all, &block| all.then(&moves[block].1))
        };
        let mut all = Vec::from_iter(cycles.iter().map(|cycle| (cycle.len(), class(back(cycle)))));
        all.sort_unstable();
        all
    }

    /// For each coset of L the least that is conjugate to it, and for those, the cycles of their elements.
    fn lengths_by_coset(
        &self,
        cosets: &[Perm],
        number: &impl Fn(Perm) -> usize,
        control: &Control,
    ) -> Result<(Vec<usize>, Vec<Lengths>)> {
        let mut classes = Partition::discrete(cosets.len());
        for (index, coset) in cosets.iter().enumerate() {
            self.inner.generators().iter().for_each(|each| {
                _ = classes.join(index, number(each.inverse().then(coset).then(each)))
            });
        }
        let least = Vec::from_iter((0..cosets.len()).map(|coset| classes.least(coset)));
        let mut all = vec![Lengths::default(); cosets.len()];
        CycleTypes::new(&self.inner, control)?.for_each_weighted(
            control,
            &mut |element, weight| {
                let mut lengths = Vec::new();
                element.for_each_cycle(|_, length| lengths.push(length as u16));
                lengths.sort_unstable();
                *all[least[number(element.clone())]].entry(lengths).or_default() += weight;
            },
        )?;
        for class in classes.classes() {
            all[class[0]].values_mut().for_each(|count| *count /= class.len());
        }
        Ok((least, all))
    }
}

fn with_cycle(others: &Lengths, block: &Lengths, length: u16) -> Lengths {
    let mut product = Lengths::default();
    for ((lengths, count), (inner, ways)) in
        others.iter().flat_map(|left| block.iter().map(move |right| (left, right)))
    {
        let mut all =
            Vec::from_iter(inner.iter().map(|each| each * length).chain(lengths.iter().copied()));
        all.sort_unstable();
        *product.entry(all).or_default() += count * ways;
    }
    product
}
