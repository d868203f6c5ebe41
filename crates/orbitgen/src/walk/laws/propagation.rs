//! A multiplication table with gaps, and what the laws force in it (as in McCune's Mace4).
//!
//! Each side of each instance of a law *waits* on the first cell that it needs and lacks. When that
//! cell is filled, the instance is looked at again. If all its literals but one are false, and that
//! one lacks only its last product, the product is forced, or loses a value.

use crate::condition::law::{Law, Literal, Subterm, Table, UNKNOWN, Values, cell};
use crate::constraint::laws::Laws;

const CELLS: usize = size_of::<Table>();
const WAKING_WORK: u64 = 25;

#[derive(Clone, Copy)]
struct Side {
    instance: u64,
    law: u32,
    subterm: u8,
}

enum Change {
    Narrowed(u16, u16),
    Waiting(u16),
}

pub(super) struct Propagation {
    laws: Vec<Law>,
    pub table: Table,
    /// For each cell, a bit for each value that is left.
    domains: [u16; CELLS],
    waiting: Vec<Vec<Side>>,
    trail: Vec<Change>,
    /// The cells that have been filled, in turn. The laws have seen the first `seen`.
    pub filled: Vec<u16>,
    seen: usize,
    values: Values,
    pub work: u64,
}

impl Propagation {
    /// `None` if the laws cannot hold. Element e of the laws is `names[e]` in the table.
    pub fn new(laws: &Laws, names: &[u8]) -> Option<Self> {
        let mut all = laws.all.clone();
        for subterm in all.iter_mut().flat_map(|law| &mut law.subterms) {
            if let Subterm::Element(element) = subterm {
                *element = names[usize::from(*element)];
            }
        }
        let mut own = Self {
            laws: all,
            table: [UNKNOWN; _],
            domains: [u16::MAX >> (16 - laws.size); _],
            waiting: vec![Vec::new(); CELLS],
            trail: Vec::new(),
            filled: Vec::new(),
            seen: 0,
            values: [UNKNOWN; _],
            work: 0,
        };
        for (number, law) in (0..).zip(&laws.all) {
            let mut sides = Vec::from_iter(law.literals.iter().flat_map(|literal| literal.sides));
            sides.sort_unstable();
            sides.dedup();
            for instance in law.instances(laws.size) {
                if !sides.iter().all(|&subterm| own.wake(Side { instance, law: number, subterm })) {
                    return None;
                }
            }
        }
        own.settle().then_some(own)
    }

    pub fn allows(&self, cell: usize, value: u8) -> bool {
        self.domains[cell] >> value & 1 == 1
    }

    pub fn mark(&self) -> (usize, usize) {
        (self.trail.len(), self.filled.len())
    }

    pub fn undo(&mut self, (changes, filled): (usize, usize)) {
        for change in self.trail.drain(changes..).rev() {
            match change {
                Change::Narrowed(cell, domain) => self.domains[usize::from(cell)] = domain,
                Change::Waiting(cell) => _ = self.waiting[usize::from(cell)].pop(),
            }
        }
        self.filled.drain(filled..).for_each(|cell| self.table[usize::from(cell)] = UNKNOWN);
        self.seen = filled;
    }

    /// False if that breaks a law. It must then be undone.
    pub fn fill(&mut self, cell: usize, value: u8) -> bool {
        self.narrow(cell, 1 << value) && self.settle()
    }

    #[inline(always)]
    fn narrow(&mut self, cell: usize, allowed: u16) -> bool {
        let (old, new) = (self.domains[cell], self.domains[cell] & allowed);
        if new != old {
            self.trail.push(Change::Narrowed(cell as u16, old));
            self.domains[cell] = new;
        }
        if new.is_power_of_two() && self.table[cell] == UNKNOWN {
            self.table[cell] = new.trailing_zeros() as u8;
            self.filled.push(cell as u16);
        }
        new != 0
    }

    /// Nothing joins the list of a filled cell, so it stays as it is for when the cell is emptied.
    fn settle(&mut self) -> bool {
        while let Some(cell) = self.filled.get(self.seen).map(|&cell| usize::from(cell)) {
            self.seen += 1;
            for index in 0..self.waiting[cell].len() {
                if !self.wake(self.waiting[cell][index]) {
                    return false;
                }
            }
        }
        true
    }

    #[inline(always)]
    fn wake(&mut self, side: Side) -> bool {
        self.work += WAKING_WORK;
        let (law, values) = (&self.laws[side.law as usize], &mut self.values);
        law.evaluate(side.instance, &self.table, values);
        let (mut open, mut last) = (0, law.literals[0]);
        for &literal in &law.literals {
            match literal.holds(values) {
                Some(true) => return true,
                Some(false) => {}
                None => (open, last) = (open + 1, literal),
            }
        }
        if let Some((cell, _)) = lacking(law, values, side.subterm) {
            self.waiting[cell].push(side);
            self.trail.push(Change::Waiting(cell as u16));
        }
        match forced(law, values, last).filter(|_| open == 1) {
            Some((cell, allowed)) => self.narrow(cell, allowed),
            None => open > 0,
        }
    }
}

/// The first cell that a subterm lacks, and the product that stands for it.
#[inline(always)]
fn lacking(law: &Law, values: &Values, mut subterm: u8) -> Option<(usize, u8)> {
    let of = |subterm: u8| values[usize::from(subterm) % values.len()];
    if of(subterm) != UNKNOWN {
        return None;
    }
    while let Subterm::Product(left, right) = law.subterms[usize::from(subterm)] {
        subterm = match (of(left), of(right)) {
            (UNKNOWN, _) => left,
            (_, UNKNOWN) => right,
            (left, right) => return Some((cell(left, right), subterm)),
        };
    }
    None
}

/// If a literal lacks only the last product of one side: its cell, and the values that make it true.
#[inline(always)]
fn forced(
    law: &Law,
    values: &Values,
    Literal { sides, is_equation }: Literal,
) -> Option<(usize, u16)> {
    let [left, right] = sides.map(|side| values[usize::from(side) % values.len()]);
    let (open, value) = match (left, right) {
        (UNKNOWN, UNKNOWN) => return None,
        (UNKNOWN, value) => (sides[0], value),
        (value, _) => (sides[1], value),
    };
    let (cell, _) = lacking(law, values, open).filter(|&(_, product)| product == open)?;
    Some((cell, if is_equation { 1 << value } else { !(1 << value) }))
}
