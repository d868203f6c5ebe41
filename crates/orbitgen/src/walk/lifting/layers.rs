//! What a walk remembers: the actions that it has met, and the short lists under each.

use super::action::Action;
use super::small::{IDENTITY, Images, Set, Table, bit, first_moved, gathered, orbits, points};
use crate::control::spend;
use crate::kernel::{BLOCK, Kernel, dispatch};
use crate::walk::output::Output;
use fearless_simd::{mask8x32, prelude::*, u8x32};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A longer list is walked, and not kept. This many rows stay in the processor's cache.
const MOST_ROWS: usize = 2048;
const MOST_BYTES: usize = 48 << 20;
const CHAIN_WORK: u64 = 3000;
/// A place that holds 0 in every row of an action on fewer than 32 points.
const NOWHERE: u8 = BLOCK as u8 - 1;

type Rows = Arc<[Images]>;

/// The vectors with one sum and no entry above `top`, under one action.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Layer {
    pub action: usize,
    pub sum: usize,
    pub top: usize,
}

/// How the rows of an action become longer vectors: entry i is `base[i]` plus entry `places[i]`.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub base: Images,
    pub places: Images,
}

impl Frame {
    pub fn whole(degree: usize, low: u8) -> Self {
        let places =
            IDENTITY.map(|point| if usize::from(point) < degree { point } else { NOWHERE });
        Self {
            base: IDENTITY.map(|point| if usize::from(point) < degree { low } else { 0 }),
            places,
        }
    }

    /// The base, with 1 more on `set`.
    #[inline(always)]
    pub fn raised(&self, kernel: Kernel, set: Set) -> Images {
        dispatch!(kernel.level, |simd| {
            let ones = mask8x32::from_bitmask(simd, set.reverse_bits().into())
                .select(u8x32::splat(simd, 1), u8x32::splat(simd, 0));
            let more = ones.swizzle_dyn(u8x32::load_array(simd, self.places));
            (u8x32::load_array(simd, self.base) + more).to_array()
        })
    }

    /// The frame of the action on `set`, whose points have these `places` in it.
    pub fn inside(&self, kernel: Kernel, set: Set, places: &Images) -> Self {
        let places = dispatch!(kernel.level, |simd| gathered(simd, places, &self.places));
        Self { base: self.raised(kernel, set), places }
    }
}

pub(super) struct Layers {
    kernel: Kernel,
    /// The first is the whole group.
    pub actions: Vec<Action>,
    by_steps: FxHashMap<(usize, Vec<Images>), usize>,
    /// For an action and a set, its stabiliser's action on that set, and the places of its points.
    restrictions: FxHashMap<(usize, Set), (usize, Images)>,
    lists: FxHashMap<Layer, Option<Rows>>,
    table: Table,
    bytes: usize,
}

impl Layers {
    pub fn new(kernel: Kernel, degree: usize, generators: &[Images]) -> Self {
        let (actions, by_steps, restrictions, lists) = Default::default();
        let table = Table::new();
        let mut layers = Self { kernel, actions, by_steps, restrictions, lists, table, bytes: 0 };
        layers.number(degree, generators);
        layers
    }

    /// Keeps the memory bounded. The numbers of all actions but the first are then void.
    pub fn forget_if_full(&mut self) {
        if self.bytes > MOST_BYTES {
            self.actions.truncate(1);
            self.by_steps.retain(|_, action| *action == 0);
            self.restrictions.clear();
            self.lists.clear();
            self.bytes = 0;
        }
    }

    fn number(&mut self, degree: usize, generators: &[Images]) -> usize {
        let mut steps = Vec::new();
        if !generators.is_empty() {
            spend(CHAIN_WORK);
            self.table.fill(self.kernel, generators);
            steps = self.table.least_steps(self.kernel);
        }
        *self.by_steps.entry((degree, steps)).or_insert_with_key(|(_, steps)| {
            let action = Action::new(self.kernel, degree, steps);
            self.bytes += action.bytes();
            self.actions.push(action);
            self.actions.len() - 1
        })
    }

    /// The points are numbered orbit by orbit, so that actions which are alike are often equal.
    pub fn restriction(&mut self, action: usize, set: Set) -> (usize, Images) {
        if let Some(&known) = self.restrictions.get(&(action, set)) {
            return known;
        }
        let mut generators = self.actions[action].stabilizer(set);
        let mut orbits = orbits(&generators, set);
        orbits.sort_by_key(|orbit| std::cmp::Reverse(orbit.count_ones()));
        let (mut places, mut order, size) = ([NOWHERE; BLOCK], IDENTITY, set.count_ones() as usize);
        for (place, point) in orbits.into_iter().flat_map(points).enumerate() {
            (places[point], order[place]) = (place as u8, point as u8);
        }
        dispatch!(self.kernel.level, |simd| for generator in &mut generators {
            let images = gathered(simd, &places, &gathered(simd, generator, &order));
            let identity = u8x32::load_array(simd, IDENTITY);
            let is_kept = identity.simd_lt(size as u8);
            *generator = is_kept.select(u8x32::load_array(simd, images), identity).to_array();
        });
        generators.retain(|each| first_moved(each) < BLOCK);
        let found = (self.number(size, &generators), places);
        self.restrictions.insert((action, set), found);
        self.bytes += 96;
        found
    }

    /// The sizes of the supports in a layer.
    pub fn sizes(&self, layer: Layer) -> std::ops::RangeInclusive<usize> {
        layer.sum.div_ceil(layer.top.max(1))..=layer.sum.min(self.actions[layer.action].degree)
    }

    /// Puts out the vectors of a layer that have the support `set`. If they are many, it puts out
    /// nothing, and returns false.
    pub fn put_out(
        &mut self,
        layer: Layer,
        set: Set,
        frame: &Frame,
        output: &mut Output<u8>,
    ) -> bool {
        let rest = layer.sum - set.count_ones() as usize;
        if rest == 0 {
            output.push(&[frame.raised(self.kernel, set)]);
            return true;
        }
        if rest == 1 {
            let raised = Frame { base: frame.raised(self.kernel, set), ..*frame };
            for orbit in orbits(&self.actions[layer.action].stabilizer(set), set) {
                output.push(&[raised.raised(self.kernel, bit(orbit.leading_zeros() as usize))]);
            }
            return true;
        }
        let (action, places) = self.restriction(layer.action, set);
        let above = Layer { action, sum: rest, top: rest.min(layer.top - 1) };
        let Some(rows) = self.list(above) else { return false };
        let (frame, (entries, degree)) =
            (frame.inside(self.kernel, set, &places), output.claim(rows.len()));
        spend(100 + rows.len() as u64);
        dispatch!(self.kernel.level, |simd| {
            let base = u8x32::load_array(simd, frame.base);
            for (index, row) in rows.iter().enumerate() {
                let vector = base + u8x32::load_array(simd, gathered(simd, row, &frame.places));
                vector.store_slice(&mut entries[index * degree..][..BLOCK]);
            }
        });
        true
    }

    /// The rows of a layer in the order of a walk, unless they are many.
    fn list(&mut self, layer: Layer) -> Option<Rows> {
        if let Some(known) = self.lists.get(&layer) {
            return known.clone();
        }
        let rows = self.make_list(layer);
        self.bytes += 64 + rows.as_ref().map_or(0, |rows| size_of_val(&rows[..]));
        self.lists.insert(layer, rows.clone());
        rows
    }

    fn make_list(&mut self, layer: Layer) -> Option<Rows> {
        let frame = Frame::whole(self.actions[layer.action].degree, 0);
        let mut output = Output::new(BLOCK);
        for size in self.sizes(layer) {
            for index in 0..self.actions[layer.action].sets(size).len() {
                let set = self.actions[layer.action].sets(size)[index];
                if !self.put_out(layer, set, &frame, &mut output) || output.len > MOST_ROWS {
                    return None;
                }
            }
        }
        Some(output.take_blocks().into())
    }
}
