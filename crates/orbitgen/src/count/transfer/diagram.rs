//! All the automata at once: a layered graph whose paths are the solutions.

use super::automaton::{Automaton, DEAD, Reading};
use super::rules::{Cycle, Rule};
use crate::control::poll_at;
use crate::limits;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

const WORDS: usize = 4;
/// Two layers of so many states still leave most of the memory to the edges.
const MOST_STATES: usize = 4 << 20;

/// The states of the automata that are under way, side by side.
type State = [u64; WORDS];

/// The bits of a state that belong to one automaton.
#[derive(Clone, Copy, Default)]
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

pub(super) struct Layer {
    pub cycle: Cycle,
    /// For each state and each filling of the cycle, the state in the next layer, or [`DEAD`].
    pub targets: Vec<u32>,
    /// Likewise, what is added to the objective. It is empty if nothing is.
    pub gains: Vec<i64>,
}

/// The first layer has one state. The last leads to one state, if there is any solution.
pub(super) struct Diagram {
    pub layers: Vec<Layer>,
}

impl Layer {
    pub fn states(&self) -> usize {
        self.targets.len() / self.cycle.fillings.len()
    }
}

/// Gives each automaton bits that no other has while it is under way. `None` if they run out.
fn fields(automata: &[Automaton], steps: usize) -> Option<Vec<Field>> {
    let mut events = vec![(Vec::new(), Vec::new()); steps];
    for (number, automaton) in automata.iter().enumerate() {
        events[automaton.readings[0].step].0.push(number);
        events[automaton.readings[automaton.readings.len() - 1].step].1.push(number);
    }
    let (mut fields, mut taken) = (vec![Field::default(); automata.len()], [0u64; WORDS]);
    for (starting, ending) in events {
        for number in starting {
            let bits = automata[number].bits();
            let mask = (1u64 << bits) - 1;
            let mut places =
                (0..WORDS).flat_map(|word| (0..=64 - bits.max(1)).map(move |shift| (word, shift)));
            let (word, shift) = places.find(|&(word, shift)| taken[word] & mask << shift == 0)?;
            taken[word] |= mask << shift;
            fields[number] = Field { word, shift, mask };
        }
        for Field { word, shift, mask } in ending.into_iter().map(|number| fields[number]) {
            taken[word] &= !(mask << shift);
        }
    }
    Some(fields)
}

/// The next state and the gain, unless some automaton dies.
#[inline(always)]
fn follow(
    mut state: State,
    readers: &[(Field, &Reading)],
    filling: usize,
    fillings: usize,
) -> Option<(State, i64)> {
    let mut gain = 0;
    for (Field { word, shift, mask }, reading) in readers {
        let own = state[*word] >> shift & mask;
        let edge = own as usize * fillings + filling;
        if reading.targets[edge] == DEAD {
            return None;
        }
        state[*word] ^= (own ^ u64::from(reading.targets[edge])) << shift;
        gain += reading.gains.get(edge).unwrap_or(&0);
    }
    Some((state, gain))
}

impl Diagram {
    /// Reads the cycles in this order. `None` if a layer would have over `room` edges, or all of
    /// them would take over half of the memory for tables.
    pub fn new(cycles: &[Cycle], rules: &[Rule], order: &[usize], room: usize) -> Option<Self> {
        let mut steps = vec![0; order.len()];
        order.iter().enumerate().for_each(|(step, &cycle)| steps[cycle] = step);
        let mut automata = IndexSet::<Automaton, FxBuildHasher>::default();
        for rule in rules {
            let automaton = Automaton::new(rule, (cycles, order, &steps), room)?;
            if !automaton.is_idle() {
                automata.insert(automaton);
            }
        }
        let automata = Vec::from_iter(automata);
        let mut readers = vec![Vec::new(); order.len()];
        for (automaton, field) in automata.iter().zip(fields(&automata, order.len())?) {
            automaton.readings.iter().for_each(|own| readers[own.step].push((field, own)));
        }
        let mut states = IndexSet::<State, FxBuildHasher>::from_iter([[0; WORDS]]);
        let (mut layers, mut bytes) = (Vec::new(), 0);
        for (step, readers) in readers.iter().enumerate() {
            let cycle = cycles[order[step]].clone();
            let (fillings, edges) = (cycle.fillings.len(), states.len() * cycle.fillings.len());
            let has_gains = readers.iter().any(|(_, reading)| !reading.gains.is_empty());
            let own_bytes = edges * if has_gains { 12 } else { 4 };
            // Layers seldom shrink before the end, so this declines long before memory is short.
            let to_come = own_bytes * (order.len() - step).div_ceil(2);
            if edges > room
                || states.len() > MOST_STATES
                || bytes + to_come > limits::TABLE_BYTES / 2
            {
                return None;
            }
            bytes += own_bytes;
            let mut next = IndexSet::<State, FxBuildHasher>::default();
            let mut layer = Layer { cycle, targets: Vec::with_capacity(edges), gains: Vec::new() };
            for (state, filling) in
                states.iter().flat_map(|own| (0..fillings).map(move |at| (own, at)))
            {
                poll_at(layer.targets.len() as u64);
                let outcome = follow(*state, readers, filling, fillings);
                layer.targets.push(outcome.map_or(DEAD, |(own, _)| next.insert_full(own).0 as u32));
                if has_gains {
                    layer.gains.push(outcome.map_or(0, |(_, gain)| gain));
                }
                if next.len() > MOST_STATES {
                    return None;
                }
            }
            layers.push(layer);
            states = next;
        }
        Some(Self { layers })
    }
}
