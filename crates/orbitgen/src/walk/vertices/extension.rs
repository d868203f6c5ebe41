//! The children of a graph, by McKay's canonical augmentation (*Isomorph-free exhaustive generation*).
//!
//! A child is the father with a new vertex, and is named by the heads of that vertex's arcs. It is
//! kept if those heads are the chosen set of their orbit under the father's group, and if the new
//! vertex is the one that the child would lose: of greatest degree, then of greatest hash, then of
//! greatest rooted certificate. Each graph then has one father, and comes from it once.
//!
//! ```text
//! one bit for each set of heads: apply the nogoods, the degrees and the order of twins
//! one lane for each set that ties on degree: hash the colours of neighbours, a few times over
//! one search for each set that still ties with a vertex that is no twin
//! ```

use super::forbidden::Forbidden;
use super::graph::{Graph, Labeller, MOST, Words, first, members, mix};
use crate::constraint::properties::Property;
use fearless_simd::{Simd, prelude::*, u16x16};
use std::ops::RangeInclusive;

/// Sets of heads that differ only in this many first vertices share a word.
pub(super) const IN_WORD: usize = 6;
const HASH_ROUNDS: usize = 3;

/// For each of those vertices, the sets that hold it.
const HOLDING: [u64; IN_WORD] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// For each size, the sets of those vertices that are at least as large.
const AT_LEAST: [u64; IN_WORD + 2] = {
    let (mut all, mut set) = ([0; IN_WORD + 2], 0u32);
    while set < 64 {
        let mut size = 0;
        while size <= set.count_ones() as usize {
            all[size] |= 1 << set;
            size += 1;
        }
        set += 1;
    }
    all
};

/// In one word, the sets that have a member in `some`.
#[derive(Clone, Copy)]
struct Meeting {
    low: u64,
    high: usize,
}

impl Meeting {
    #[inline(always)]
    fn new(some: u16) -> Self {
        let low =
            (0..IN_WORD).fold(0, |all, bit| all | (HOLDING[bit] * u64::from(some >> bit & 1)));
        Self { low, high: usize::from(some) >> IN_WORD }
    }

    #[inline(always)]
    fn at(self, word: usize) -> u64 {
        self.low | u64::from(word & self.high != 0).wrapping_neg()
    }
}

/// Some pairs with values that may not occur together. The new vertex is in at least one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Nogood {
    /// Among the father's pairs, those that it names, and their values.
    pairs: (u128, u128),
    /// The same of the new vertex's pairs: within a word, and in the word's number.
    sets: u64,
    words: (usize, usize),
}

impl Nogood {
    /// `named` and `values` are as in [`Graph::pairs`], and end among the pairs of `vertex`.
    pub fn new(named: u128, values: u128, vertex: usize) -> Self {
        let before = vertex * vertex.saturating_sub(1) / 2;
        let (own, wanted) = ((named >> before) as usize, (values >> before) as usize);
        let agree = |bit: usize| if wanted >> bit & 1 == 1 { HOLDING[bit] } else { !HOLDING[bit] };
        Self {
            pairs: (named & ((1 << before) - 1), values & ((1 << before) - 1)),
            sets: (0..IN_WORD)
                .filter(|bit| own >> bit & 1 == 1)
                .fold(!0, |all, bit| all & agree(bit)),
            words: (own >> IN_WORD, wanted >> IN_WORD),
        }
    }

    #[inline(always)]
    fn exclude(&self, all: &mut [u64]) {
        let ((named, values), mut word) = (self.words, self.words.1);
        while let Some(sets) = all.get_mut(word) {
            *sets &= !self.sets;
            word = ((word | named) + 1) & !named | values;
        }
    }
}

/// What the new vertex must satisfy.
pub(super) struct Wanted<'a> {
    pub degrees: RangeInclusive<usize>,
    pub nogoods: &'a [Nogood],
    pub properties: &'a [Property],
    pub is_connected: bool,
}

#[derive(Clone, Default)]
pub(super) struct Extension {
    /// The heads of each child that is kept.
    pub children: Vec<u16>,
    contested: Vec<u16>,
    /// A bit for each set of heads that is still possible.
    sets: Vec<u64>,
    automorphisms: Vec<Words>,
    pending: Vec<Words>,
    arcs: Vec<(u8, u8)>,
    forbidden: Forbidden,
}

impl Extension {
    #[inline(always)]
    pub fn extend<S: Simd>(&mut self, simd: S, father: &Graph, wanted: &Wanted<'_>) {
        let labeller = Labeller::new(simd, father);
        self.allow(father, &labeller.twins, wanted);
        self.compare_degrees(father, &wanted.degrees);
        if self.children.len() + self.contested.len() > 1 {
            labeller.automorphisms(&mut self.pending, &mut self.automorphisms);
            for element in &self.automorphisms {
                keep_greater(simd, &mut self.children, &element[..father.size]);
                keep_greater(simd, &mut self.contested, &element[..father.size]);
            }
        }
        self.arcs.clear();
        for (tail, &heads) in (0..).zip(&father.arcs) {
            self.arcs.extend(members(heads).map(|head| (tail, head as u8)));
        }
        let count = self.contested.len();
        self.contested.resize(count.next_multiple_of(MOST), 0);
        for start in (0..count).step_by(MOST) {
            let sets = u16x16::from_slice(simd, &self.contested[start..start + MOST]);
            let (beaten, rivals) = self.compare_hashes(simd, father, sets);
            for lane in members(!beaten & first((count - start).min(MOST))) {
                if rivals[lane] == 0
                    || self.is_last_best(simd, &father.with(sets[lane]), rivals[lane])
                {
                    self.children.push(sets[lane]);
                }
            }
        }
    }

    /// Finds the sets that the conditions allow, and that take the first of any twins.
    #[inline(always)]
    fn allow(&mut self, father: &Graph, twins: &Words, wanted: &Wanted<'_>) {
        let words = 1 << father.size.saturating_sub(IN_WORD);
        self.sets.clear();
        self.sets.resize(words, u64::MAX >> (64 - (1 << father.size.min(IN_WORD))));
        if !wanted.properties.is_empty() {
            self.forbidden.find(father, wanted.properties);
            self.exclude_forbidden(father.size);
        }
        for (vertex, twins) in twins.iter().enumerate().take(father.size) {
            if let Some(twin) = (twins & first(vertex)).checked_ilog2() {
                let (earlier, later) = (Meeting::new(1 << twin), Meeting::new(1 << vertex));
                (0..)
                    .zip(&mut self.sets)
                    .for_each(|(word, sets)| *sets &= earlier.at(word) | !later.at(word));
            }
        }
        let mut apart = if wanted.is_connected { first(father.size) } else { 0 };
        while let Some(component) = members(apart).next().map(|vertex| father.component(vertex)) {
            let meeting = Meeting::new(component);
            (0..).zip(&mut self.sets).for_each(|(word, sets)| *sets &= meeting.at(word));
            apart &= !component;
        }
        let pairs = if wanted.nogoods.is_empty() { 0 } else { father.pairs() };
        for nogood in wanted.nogoods.iter().filter(|each| pairs & each.pairs.0 == each.pairs.1) {
            nogood.exclude(&mut self.sets);
        }
    }

    /// The sets without a conflict are built by doubling: those with a vertex come from those without.
    #[inline(always)]
    fn exclude_forbidden(&mut self, size: usize) {
        let meeting =
            |vertex: usize| Meeting::new(self.forbidden.conflicts[vertex] & first(vertex));
        for (vertex, holding) in HOLDING.iter().enumerate().take(size) {
            self.sets[0] &= !(holding & meeting(vertex).low);
        }
        for vertex in IN_WORD..size {
            let ((without, with), meeting) =
                (self.sets.split_at_mut(1 << (vertex - IN_WORD)), meeting(vertex));
            for (word, (with, without)) in with.iter_mut().zip(without).enumerate() {
                *with = *without & !meeting.at(word);
            }
        }
        for &(named, joined) in &self.forbidden.sets {
            Nogood::new(named.into(), joined.into(), 0).exclude(&mut self.sets);
        }
    }

    /// Sorts the sets into those whose new vertex alone has the greatest degree, and those where it ties.
    #[inline(always)]
    fn compare_degrees(&mut self, father: &Graph, wanted: &RangeInclusive<usize>) {
        let degree = |vertex: usize| father.arcs[vertex].count_ones() as usize;
        let greatest = (0..father.size).map(degree).max().unwrap_or(0);
        let leaders = (0..father.size)
            .fold(0, |set, vertex| set | u16::from(degree(vertex) == greatest) << vertex);
        let meeting = Meeting::new(leaders);
        self.children.clear();
        self.contested.clear();
        for (word, &sets) in self.sets.iter().enumerate().filter(|(_, sets)| **sets != 0) {
            let at_least = |size: usize| {
                AT_LEAST[size.saturating_sub(word.count_ones() as usize).min(IN_WORD + 1)]
            };
            // In a tournament a leader gains an arc if it is no head, and complements reverse a word.
            let gains = if father.is_tournament {
                meeting.at(!word).reverse_bits()
            } else {
                meeting.at(word)
            };
            let above = |margin: usize| {
                at_least(greatest + margin) & !gains | at_least(greatest + margin + 1)
            };
            let sets = sets & at_least(*wanted.start()) & !at_least(wanted.end() + 1);
            push_sets(&mut self.children, word, sets & above(1));
            push_sets(&mut self.contested, word, sets & above(0) & !above(1));
        }
    }

    /// The lanes in which an old vertex beats the new one, and for each lane the vertices that tie
    /// with it and are not its twins.
    #[inline(always)]
    fn compare_hashes<S: Simd>(&self, simd: S, father: &Graph, sets: u16x16<S>) -> (u16, Words) {
        let (zero, size) = (u16x16::splat(simd, 0), father.size);
        let reversal = if father.is_tournament { !zero } else { zero };
        let is_head = |vertex: usize| zero - (sets >> vertex as u32 & 1);
        let degree = |vertex: usize| {
            u16x16::splat(simd, father.arcs[vertex].count_ones() as u16)
                - (is_head(vertex) ^ reversal)
        };
        let (mut colours, mut hashes, own_degree) = ([zero; MOST], [zero; MOST], sets.count_ones());
        (0..size).for_each(|vertex| colours[vertex % MOST] = degree(vertex));
        let mut own = own_degree;
        for _ in 0..HASH_ROUNDS {
            let own_hash = mix(own);
            for vertex in 0..size {
                let (hash, is_head) = (mix(colours[vertex % MOST]), is_head(vertex));
                hashes[vertex % MOST] = hash;
                colours[vertex % MOST] += own_hash & (is_head ^ reversal);
                own += hash & is_head;
            }
            for &(tail, head) in &self.arcs {
                colours[usize::from(tail) % MOST] += hashes[usize::from(head) % MOST];
            }
        }
        let (mut beaten, mut rivals) = (zero, zero);
        for vertex in 0..size {
            let (colour, is_level) = (colours[vertex % MOST], degree(vertex).simd_eq(own_degree));
            let is_twin = ((sets ^ father.arcs[vertex]) & !(1 << vertex) | reversal).simd_eq(zero);
            beaten |= (is_level & colour.simd_gt(own)).select(!zero, zero);
            rivals |=
                (is_level & colour.simd_eq(own) & !is_twin).select(!zero, zero) & (1 << vertex);
        }
        (!beaten.simd_eq(zero).to_bitmask() as u16, rivals.to_array())
    }

    #[inline(always)]
    fn is_last_best<S: Simd>(&mut self, simd: S, child: &Graph, rivals: u16) -> bool {
        let (labeller, mut own) = (Labeller::new(simd, child), None);
        let leaders = members(rivals).filter(|&rival| labeller.twins[rival] & first(rival) == 0);
        for vertex in std::iter::once(child.size - 1).chain(leaders) {
            let certificate = labeller.rooted_certificate(vertex, &mut self.pending);
            if certificate > *own.get_or_insert(certificate) {
                return false;
            }
        }
        true
    }
}

#[inline(always)]
fn push_sets(list: &mut Vec<u16>, word: usize, mut sets: u64) {
    list.extend((0..sets.count_ones()).map(|_| {
        let set = (word << IN_WORD) as u16 | sets.trailing_zeros() as u16;
        sets &= sets - 1;
        set
    }));
}

/// Keeps the sets that are no less than their images.
#[inline(always)]
fn keep_greater<S: Simd>(simd: S, list: &mut Vec<u16>, element: &[u16]) {
    let (count, mut kept) = (list.len(), 0);
    list.resize(count.next_multiple_of(MOST), 0);
    for start in (0..count).step_by(MOST) {
        let sets = u16x16::from_slice(simd, &list[start..start + MOST]);
        let mut images = u16x16::splat(simd, 0);
        for (vertex, &image) in (0..).zip(element) {
            images |= (sets >> vertex as u32 & 1) << u32::from(image);
        }
        for lane in
            members(sets.simd_ge(images).to_bitmask() as u16 & first((count - start).min(MOST)))
        {
            list[kept] = sets[lane];
            kept += 1;
        }
    }
    list.truncate(kept);
}
