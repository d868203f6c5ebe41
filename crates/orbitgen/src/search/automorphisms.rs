//! The automorphisms that a search has found, and the branches they make redundant.

use crate::kernel::row::Row;

/// A set of automorphisms, by index. Only the first 64 prune; pruning less is always safe.
pub(crate) type Live = u64;

#[derive(Clone)]
pub(crate) struct Automorphisms<R> {
    pub found: Vec<R>,
    /// For each point, the automorphisms that move it.
    movers: Vec<Live>,
    seen: Vec<bool>,
    queue: Vec<usize>,
}

impl<R: Row> Automorphisms<R> {
    pub fn new(degree: usize) -> Self {
        Self {
            found: Vec::new(),
            movers: vec![0; degree],
            seen: vec![false; degree],
            queue: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        if !self.found.is_empty() {
            self.found.clear();
            self.movers.fill(0);
        }
    }

    /// Records the automorphism that takes `from` to `to`, and returns it as a set.
    #[inline(always)]
    pub fn add(&mut self, from: &R, to: &R) -> Live {
        let bit = Live::checked_shl(1, self.found.len() as u32).unwrap_or(0);
        let mut automorphism = from.clone();
        for position in 0..self.movers.len() {
            let (point, image) = (from.at(position), to.at(position));
            automorphism.set(point, image);
            self.movers[point] |= if point == image { 0 } else { bit };
        }
        self.found.push(automorphism);
        bit
    }

    #[inline(always)]
    pub fn fixing(&self, live: Live, point: usize) -> Live {
        live & !self.movers[point]
    }

    /// Whether no product of `live` automorphisms takes `point` to a smaller one.
    #[inline(always)]
    pub fn is_least(&mut self, live: Live, point: usize) -> bool {
        live & self.movers[point] == 0 || self.orbit_stays_above(live, point)
    }

    fn orbit_stays_above(&mut self, live: Live, start: usize) -> bool {
        self.queue.push(start);
        self.seen[start] = true;
        let (mut next, mut least) = (0, true);
        while least && let Some(&point) = self.queue.get(next) {
            next += 1;
            let mut movers = live & self.movers[point];
            while least && movers != 0 {
                let image = self.found[movers.trailing_zeros() as usize].at(point);
                movers &= movers - 1;
                least = image >= start;
                if !std::mem::replace(&mut self.seen[image], true) {
                    self.queue.push(image);
                }
            }
        }
        self.queue.drain(..).for_each(|point| self.seen[point] = false);
        least
    }
}
