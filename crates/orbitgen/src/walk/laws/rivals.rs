//! The relabellings that may yet make a table less, when its cells are read in growing squares.
//!
//! A *rival* has named only some elements, and under those names the table ties with itself up to
//! some cell. It waits there for a gap to be filled. A product that has no name yet takes the next
//! one, which is the least; and a row that has none makes a rival for each choice.

use crate::condition::law::{Table, UNKNOWN, cell};

/// Past this many, rivals are dropped, and whole tables are searched instead.
const MOST_RIVALS: usize = 400_000;
const STEP_WORK: u64 = 10;

#[derive(Clone, Copy)]
struct Rival {
    /// Four bits for each name, with its element; and for each element, with its name.
    elements: u64,
    names: u64,
    is_named: u16,
    count: u8,
    /// The number of cells that tie.
    tied: u16,
}

enum Outcome {
    Less,
    Greater,
    Equal,
    Waits(usize),
    NeedsName,
}

impl Rival {
    #[inline(always)]
    fn naming(self, element: u8) -> Self {
        Self {
            elements: self.elements | u64::from(element) << (4 * self.count),
            names: self.names | u64::from(self.count) << (4 * element),
            is_named: self.is_named | 1 << element,
            count: self.count + 1,
            ..self
        }
    }

    fn choices(self, size: u8) -> impl Iterator<Item = Self> {
        (0..size)
            .filter(move |element| self.is_named >> element & 1 == 0)
            .map(move |own| self.naming(own))
    }

    #[inline(always)]
    fn compare(&mut self, table: &Table, order: &[(u8, u8)], work: &mut u64) -> Outcome {
        while let Some(&(row, column)) = order.get(usize::from(self.tied)) {
            if row.max(column) >= self.count {
                return Outcome::NeedsName;
            }
            *work += STEP_WORK;
            let element = |name: u8| (self.elements >> (4 * name)) as u8 % 16;
            let (own, image) = (cell(row, column), cell(element(row), element(column)));
            let product = match (table[own], table[image]) {
                (UNKNOWN, _) => return Outcome::Waits(own),
                (_, UNKNOWN) => return Outcome::Waits(image),
                (_, product) => product,
            };
            if self.is_named >> product & 1 == 0 {
                *self = self.naming(product);
            }
            match ((self.names >> (4 * product)) as u8 % 16).cmp(&table[own]) {
                std::cmp::Ordering::Less => return Outcome::Less,
                std::cmp::Ordering::Greater => return Outcome::Greater,
                std::cmp::Ordering::Equal => self.tied += 1,
            }
        }
        Outcome::Equal
    }
}

pub(super) struct Rivals {
    size: u8,
    /// The cells in growing squares.
    pub order: Vec<(u8, u8)>,
    /// It has named the constants, each by itself.
    first: Rival,
    waiting: Vec<Vec<Rival>>,
    /// The cells whose lists have grown. A last one stands for the rivals that were dropped.
    trail: Vec<u16>,
    pub work: u64,
}

impl Rivals {
    /// The first `constants` elements keep their names. `None` if the table is beaten already.
    pub fn new(size: u8, constants: u8, table: &Table) -> Option<Self> {
        let border = |last: u8| (0..last).flat_map(move |own| [(own, last), (last, own)]);
        let order = (0..size).flat_map(|last| std::iter::once((last, last)).chain(border(last)));
        let none = Rival { elements: 0, names: 0, is_named: 0, count: 0, tied: 0 };
        let first = (0..constants).fold(none, Rival::naming);
        let waiting = vec![Vec::new(); size_of::<Table>()];
        let mut rivals =
            Self { size, order: order.collect(), first, waiting, trail: Vec::new(), work: 0 };
        rivals.pursue(first, table).then_some(rivals)
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for cell in self.trail.drain(mark..) {
            self.waiting[usize::from(cell)].pop();
        }
    }

    /// False if a rival that waited for one of these cells wins.
    pub fn wake(&mut self, cells: &[u16], table: &Table) -> bool {
        cells.iter().map(|&cell| usize::from(cell)).all(|cell| {
            (0..self.waiting[cell].len()).all(|index| self.pursue(self.waiting[cell][index], table))
        })
    }

    fn pursue(&mut self, mut rival: Rival, table: &Table) -> bool {
        if self.trail.len() >= MOST_RIVALS {
            return true;
        }
        let cell = match rival.compare(table, &self.order, &mut self.work) {
            Outcome::Less => return false,
            Outcome::Greater => return true,
            Outcome::NeedsName => {
                return rival.choices(self.size).all(|own| self.pursue(own, table));
            }
            Outcome::Waits(cell) => cell,
            // Automorphisms count too, or a very symmetric table would have them all listed.
            Outcome::Equal => cell(UNKNOWN, UNKNOWN),
        };
        self.waiting[cell].push(rival);
        self.trail.push(cell as u16);
        true
    }

    /// For a whole table that no rival has beaten.
    pub fn is_least(&mut self, table: &Table) -> bool {
        self.trail.len() < MOST_RIVALS || self.search(self.first, table, true).is_some()
    }

    /// `None` if some completion of the rival is less, and otherwise whether one is an automorphism.
    /// A branch that leaves the identity and has one is as good as the identity's, which came first.
    fn search(&mut self, mut rival: Rival, table: &Table, is_identity: bool) -> Option<bool> {
        crate::control::poll();
        match rival.compare(table, &self.order, &mut self.work) {
            Outcome::Less => return None,
            Outcome::Equal => return Some(true),
            Outcome::Greater | Outcome::Waits(_) => return Some(false),
            Outcome::NeedsName => {}
        }
        for (index, own) in rival.choices(self.size).enumerate() {
            if self.search(own, table, is_identity && index == 0)? && !is_identity {
                return Some(true);
            }
        }
        Some(is_identity)
    }
}
