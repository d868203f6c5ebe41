//! A vector with the load of each cap: what can be added to it, and how its points differ.

use super::caps::Caps;
use crate::control::spend;
use crate::search::clique::Graph;
use crate::search::mix;
use std::sync::Arc;

pub(super) struct State {
    caps: Arc<Caps>,
    pub vector: Vec<u32>,
    /// The non-zero points, in no order.
    pub support: Vec<usize>,
    loads: Vec<i64>,
    /// For each cap, a hash of its kind and load; and 0 while it is empty.
    hashes: Vec<u64>,
    colours: Vec<u64>,
    /// For each cap, the last round in which it was seen, and what was found.
    notes: Vec<(u64, u64)>,
    round: u64,
}

impl State {
    pub fn new(caps: &Arc<Caps>) -> Self {
        let (degree, count) = (caps.of_point.len(), caps.all.len());
        Self {
            caps: Arc::clone(caps),
            vector: vec![0; degree],
            support: Vec::new(),
            loads: vec![0; count],
            hashes: vec![0; count],
            colours: vec![0; degree],
            notes: vec![(0, 0); count],
            round: 0,
        }
    }

    pub fn set(&mut self, point: usize, value: u32) {
        let old = std::mem::replace(&mut self.vector[point], value);
        let (rise, step) =
            (i64::from(value) - i64::from(old), i64::from(value.min(1)) - i64::from(old.min(1)));
        match step {
            1 => self.support.push(point),
            -1 => self.support.retain(|&own| own != point),
            _ => {}
        }
        for &(number, weight) in &self.caps.of_point[point] {
            let (cap, load) = (&self.caps.all[number as usize], &mut self.loads[number as usize]);
            *load += i64::from(weight) * if cap.counts_support { step } else { rise };
            self.hashes[number as usize] =
                if *load == 0 { 0 } else { mix(cap.kind ^ *load as u64) };
        }
        spend(3 * self.caps.of_point[point].len() as u64);
    }

    /// By how much an entry can be raised, up to `most`.
    pub fn room(&self, point: usize, mut most: u32) -> u32 {
        for &(number, weight) in &self.caps.of_point[point] {
            let cap = &self.caps.all[number as usize];
            let slack = cap.most - self.loads[number as usize];
            if cap.counts_support && self.vector[point] > 0 {
                continue;
            }
            if slack < weight.into() {
                return 0;
            }
            if !cap.counts_support && slack < i64::from(weight) * i64::from(most) {
                most = slack as u32 / weight;
            }
        }
        most
    }

    /// Whether every cap can get its least load, if each entry rises by at most its room.
    pub fn can_meet_demands(&self, rooms: &[u32]) -> bool {
        self.caps.demanding.iter().all(|&number| {
            let cap = &self.caps.all[number];
            let rise = |&(point, weight): &(u16, u32)| {
                i64::from(rooms[usize::from(point)]) * i64::from(weight)
            };
            cap.most >= 0
                && self.loads[number] + cap.members.iter().map(rise).sum::<i64>() >= cap.least
        })
    }

    pub fn meets_demands(&self) -> bool {
        let is_met = |&number: &usize| {
            (self.caps.all[number].least..=self.caps.all[number].most).contains(&self.loads[number])
        };
        self.caps.demanding.iter().all(is_met)
    }

    /// Which of these points can be raised together. `None` if any two can.
    pub fn compatibility(&self, points: &[usize]) -> Option<Graph> {
        let (mut graph, mut has_conflicts) = (Graph::complete(points.len()), false);
        let mut places = vec![usize::MAX; self.vector.len()];
        for (place, &point) in points.iter().enumerate() {
            for &(number, weight) in &self.caps.of_point[point] {
                let cap = &self.caps.all[number as usize];
                let slack = cap.most - self.loads[number as usize] - i64::from(weight);
                if slack > 0 {
                    continue;
                }
                let adds = |own: usize| !cap.counts_support || self.vector[own] == 0;
                for other in cap.members.iter().map(|member| usize::from(member.0)) {
                    if places[other] != usize::MAX && adds(point) && adds(other) {
                        graph.separate(place, places[other]);
                        has_conflicts = true;
                    }
                }
                spend(cap.members.len() as u64);
            }
            places[point] = place;
        }
        has_conflicts.then_some(graph)
    }

    /// What a point's entry and the loads of its caps say of it.
    #[inline(always)]
    pub fn rough_colour(&self, point: usize) -> u64 {
        let add = |sum: u64, &(number, weight): &(u32, u32)| {
            sum.wrapping_add(self.hashes[number as usize].wrapping_mul(weight.into()))
        };
        self.caps.of_point[point].iter().fold(self.vector[point].into(), add)
    }

    /// For these points, what the rough colours of all members of their caps say.
    pub fn fine_colours(&mut self, points: &[usize]) -> Vec<u64> {
        let caps = &*self.caps;
        self.colours
            .iter_mut()
            .zip(&self.vector)
            .for_each(|(colour, &entry)| *colour = entry.into());
        let mut work = 2 * self.colours.len();
        self.round += 1;
        for &(number, _) in self.support.iter().flat_map(|&point| &caps.of_point[point]) {
            if std::mem::replace(&mut self.notes[number as usize].0, self.round) != self.round {
                let (members, hash) =
                    (&caps.all[number as usize].members, self.hashes[number as usize]);
                for &(point, _) in members {
                    let colour = &mut self.colours[usize::from(point)];
                    *colour = colour.wrapping_add(hash);
                }
                work += 2 + members.len();
            }
        }
        self.colours.iter_mut().for_each(|colour| *colour = mix(*colour));
        self.round += 1;
        let mut found = Vec::with_capacity(points.len());
        for &point in points {
            let mut colour = self.colours[point];
            for &(number, _) in &caps.of_point[point] {
                let (note, cap) = (&mut self.notes[number as usize], &caps.all[number as usize]);
                if note.0 != self.round {
                    let add = |sum: u64, own: &(u16, u32)| {
                        sum.wrapping_add(self.colours[usize::from(own.0)])
                    };
                    *note = (self.round, mix(cap.members.iter().fold(cap.kind, add)));
                    work += 4 + cap.members.len();
                }
                colour = colour.wrapping_add(note.1);
            }
            found.push(colour);
        }
        spend(work as u64);
        found
    }
}
