//! From a vector to the place of its orbit in a list, and back.

mod keys;
mod memory;
pub(crate) mod streaming;

use crate::canon::form::Representative;
use crate::canon::table::{self, Former, Rows, Table, Witnesses};
use crate::constraint::sector::is_odd_on;
use crate::control::Control;
use crate::error::{Result, refuse};
use crate::run::Purpose;
use crate::run::batch::Batch;
use crate::run::vectors::{Order, Vectors};
use crate::sorting::Sorting;
use crate::walk::output::Entries;
use keys::{Layout, Segment};
use std::fmt;
use std::ops::ControlFlow;

/// A list that is held in memory, so that the rank of any vector's orbit can be looked up. Entries 0 and 1
/// on up to 64 points take about 10 bytes a vector.
///
/// ```
/// use orbitgen::{Constraints, Control, Group, Order, Table};
///
/// let momentum_one = Constraints::new().max_part(1).sum(2).character(&[(1, 4)]);
/// let index = Group::parse("cyclic:4")?.vectors(&momentum_one)?.index(Order::Lex, None, &Control::new())?;
/// assert_eq!(index.get(0), Some(vec![1, 1, 0, 0]));
/// let places = index.locate(Table::Packed(vec![0b1001, 0b1010]), &Control::new())?;
/// assert_eq!((places.ranks, places.phases[0]), (vec![0, -1], [0.0, 1.0]));
/// # Ok::<(), orbitgen::Error>(())
/// ```
pub struct Index {
    vectors: Vectors,
    former: Former,
    layout: Layout,
    is_graded: bool,
    keys: Vec<u64>,
    segments: Vec<Segment>,
}

/// Where the rows of a table are in an [`Index`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Places {
    /// The rank of each row's orbit, or −1 if that is not in the set.
    pub ranks: Vec<i64>,
    /// The real and imaginary part of χ(σ), where σ takes the row to its orbit's vector. For fermions it
    /// is times the sign. It is 0 for a row without a rank.
    pub phases: Vec<[f64; 2]>,
}

impl fmt::Debug for Index {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Index({} vectors)", self.len())
    }
}

/// Quarter turns are exact.
fn phase(steps: u64, modulus: u64) -> [f64; 2] {
    if (4 * steps).is_multiple_of(modulus) {
        return [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]][(4 * steps / modulus) as usize];
    }
    let (sine, cosine) = (std::f64::consts::TAU * steps as f64 / modulus as f64).sin_cos();
    [cosine, sine]
}

impl Index {
    fn empty(vectors: &Vectors, order: Order) -> Result<Self> {
        let end = (!vectors.is_any_form).then_some(Representative::Greatest);
        Ok(Self {
            former: Former::new(vectors.group(), end)?,
            layout: Layout::new(vectors.group().degree(), vectors.largest_entry()),
            is_graded: order == Order::Graded && !vectors.is_any_form,
            vectors: vectors.clone(),
            keys: Vec::new(),
            segments: Vec::new(),
        })
    }

    pub(crate) fn new(
        vectors: &Vectors,
        order: Order,
        limit: Option<u64>,
        control: &Control,
    ) -> Result<Self> {
        let mut index = Self::empty(vectors, order)?;
        let (layout, former, is_any_form) = (index.layout, &index.former, vectors.is_any_form);
        let (mut keys, most) = memory::reserve(vectors, limit, layout.words, control)?;
        let alone = control.clone().with_threads(1);
        let keys_of = |batch: Batch<'_>| {
            if !is_any_form || layout.degree == 0 {
                return Ok(layout.keys(batch.entries(), batch.len()));
            }
            // A list in any form need not have the very vectors that a lookup gives.
            let mut entries = Vec::from_iter(batch.vectors().flatten());
            former.apply(&mut Rows::Words(&mut entries), &alone)?;
            Ok(layout.keys(Entries::Words(&entries), batch.len()))
        };
        let walked = match order {
            _ if is_any_form => Order::Any,
            Order::Graded => Order::Graded,
            _ => Order::Lex,
        };
        let wanted = limit.map_or(usize::MAX, |own| (own as usize).saturating_mul(layout.words));
        let mut outcome = Ok(());
        let take = |more: Result<Vec<u64>>| {
            outcome = more.and_then(|more| {
                let count = (keys.len() + more.len()) / layout.words;
                if count > most || keys.try_reserve(more.len()).is_err() {
                    return Err(memory::too_large(count as f64, layout.words)
                        .within("the list is not at its end"));
                }
                keys.extend(more);
                Ok(())
            });
            if outcome.is_ok() && keys.len() < wanted {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let own = limit.map_or_else(|| vectors.clone(), |limit| vectors.expecting(limit));
        own.walk((walked, Purpose::Resumable), control, keys_of, take)?;
        outcome?;
        keys.truncate(wanted);
        if is_any_form {
            let mut rows = Vec::from_iter(keys.chunks(layout.words));
            rows.order_by(|first, second| second.cmp(first));
            keys = rows.concat();
        }
        keys.shrink_to_fit();
        index.take_keys(keys).map(|()| index)
    }

    /// The index that had these [`words`](Self::words). It must have been of the same set, in the same order.
    pub fn from_words(vectors: &Vectors, order: Order, words: Vec<u64>) -> Result<Self> {
        let mut index = Self::empty(vectors, order)?;
        index.take_keys(words)?;
        let ends =
            [0, index.len().saturating_sub(1)].into_iter().filter_map(|rank| index.get(rank));
        for vector in ends {
            let mut form = vector.clone();
            let is_member = vectors.contains(&vector);
            if is_member && !form.is_empty() {
                index.former.apply(&mut Rows::Words(&mut form), &Control::new())?;
            }
            if !is_member || form != vector {
                refuse!("the saved index is not of this set, or is of another release's forms");
            }
        }
        Ok(index)
    }

    fn take_keys(&mut self, keys: Vec<u64>) -> Result<()> {
        let (words, mut start) = (self.layout.words, 0);
        let sum = |key: &[u64]| if self.is_graded { self.layout.sum(key) } else { 0 };
        let (mut segments, count) = (Vec::<Segment>::new(), keys.len() / words);
        while start < count {
            let (own, rest) =
                (sum(&keys[start * words..][..words]), keys[start * words..].chunks_exact(words));
            let goes_on = |(key, next): &(&[u64], &[u64])| {
                sum(next) == own && (key[0] > next[0] || key > next)
            };
            let end = start + 1 + rest.clone().zip(rest.skip(1)).take_while(goes_on).count();
            if segments.last().is_some_and(|last| last.sum >= own)
                || !keys.len().is_multiple_of(words)
            {
                refuse!("the saved index is damaged: its vectors are not in order");
            }
            segments.push(Segment::new(own, &keys, words, start..end));
            start = end;
        }
        (self.keys, self.segments) = (keys, segments);
        Ok(())
    }

    /// The number of vectors.
    pub fn len(&self) -> usize {
        self.keys.len() / self.layout.words
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// The memory that it takes, in bytes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.keys[..]) + self.segments.iter().map(Segment::bytes).sum::<usize>()
    }

    /// All its vectors in compact form. For entries 0 and 1 on up to 64 points, these are [`Table::Packed`].
    pub fn words(&self) -> &[u64] {
        &self.keys
    }

    fn entries(&self, rank: usize) -> impl Iterator<Item = u32> {
        self.layout.entries(&self.keys[rank * self.layout.words..][..self.layout.words])
    }

    /// The vector with this rank.
    pub fn get(&self, rank: usize) -> Option<Vec<u32>> {
        (rank < self.len()).then(|| self.entries(rank).collect())
    }

    /// The vectors with these ranks, in bytes if the constraints allow that.
    pub fn table(&self, ranks: &[usize]) -> Result<Table> {
        if let Some(rank) = ranks.iter().find(|&&rank| rank >= self.len()) {
            return Err(streaming::past_the_end(*rank as u64, self.len()));
        }
        let entries = ranks.iter().flat_map(|&rank| self.entries(rank));
        Ok(if self.vectors.problem.has_bytes() {
            Table::Bytes(entries.map(|own| own as u8).collect())
        } else {
            Table::Words(entries.collect())
        })
    }

    /// The size of each vector's orbit. `None` if the group's order does not fit a word; then
    /// [`Group::orbit_sizes`](crate::Group::orbit_sizes) gives them.
    pub fn small_orbit_sizes(&self, control: &Control) -> Result<Option<Vec<u64>>> {
        let (group, mut sizes) = (self.vectors.group(), Vec::with_capacity(self.len()));
        if group.order().bits() > 64 || self.layout.degree == 0 {
            return Ok((self.layout.degree == 0).then(|| vec![1; self.len()]));
        }
        let rows = (16 << 20) / self.layout.degree;
        for start in (0..self.len()).step_by(rows) {
            let mut own = self.table(&Vec::from_iter(start..self.len().min(start + rows)))?;
            sizes.extend(table::small_orbit_sizes(group, &mut own, control)?.into_iter().flatten());
        }
        Ok(Some(sizes))
    }

    /// The rank of each row's orbit, or −1 if that is not in the set.
    pub fn ranks(&self, table: Table, control: &Control) -> Result<Vec<i64>> {
        Ok(self.places(table, false, control)?.ranks)
    }

    /// Those ranks, and the phases of the set's [character](crate::Constraints::character).
    pub fn locate(&self, table: Table, control: &Control) -> Result<Places> {
        self.places(table, true, control)
    }

    fn places(&self, mut table: Table, has_phases: bool, control: &Control) -> Result<Places> {
        let sector = self.vectors.problem.domain.sector.as_deref();
        let listed =
            Vec::from_iter(sector.iter().flat_map(|own| {
                own.values.iter().map(|&value| phase(value, own.character.modulus))
            }));
        let work = |mut rows: Rows<'_>, control: &Control| {
            let has_signs = has_phases && sector.is_some_and(|own| own.has_fermions);
            let before = has_signs.then(|| rows.occupied(self.layout.degree));
            let witnesses = self.former.apply(&mut rows, control)?;
            let ranks = self.find(&rows);
            let phases = if has_phases {
                self.phases(&ranks, &witnesses, &listed, before)
            } else {
                Vec::new()
            };
            Ok(Places { ranks, phases })
        };
        let foreign = table.clear_foreign_rows(self.vectors.group());
        let parts = table.map(self.vectors.group(), control, &work)?;
        let count = parts.iter().map(|own| own.ranks.len()).sum();
        let mut all = Places {
            ranks: Vec::with_capacity(count),
            phases: Vec::with_capacity(if has_phases { count } else { 0 }),
        };
        for part in parts {
            all.ranks.extend(part.ranks);
            all.phases.extend(part.phases);
        }
        for row in foreign {
            all.ranks[row] = -1;
            all.phases.get_mut(row).into_iter().for_each(|phase| *phase = [0.0; 2]);
        }
        Ok(all)
    }

    /// The rows are in their form.
    fn find(&self, rows: &Rows<'_>) -> Vec<i64> {
        let ((wanted, fit), words) = (self.layout.keys_of(rows), self.layout.words);
        let bucket = |(key, fits): (&[u64], bool)| {
            let sum = if self.is_graded { self.layout.sum(key) } else { 0 };
            match self.segments.binary_search_by_key(&sum, |own| own.sum) {
                Ok(segment) if fits => self.segments[segment].bucket(key[0]),
                _ => 0..0,
            }
        };
        let mut ranges = Vec::from_iter(wanted.chunks_exact(words).zip(fit).map(bucket));
        keys::search(&self.keys, words, &wanted, &mut ranges);
        ranges.into_iter().map(|own| if own.is_empty() { -1 } else { own.start as i64 }).collect()
    }

    /// `listed` has the phase of each element of a small group. For fermions, `occupied` has the rows' sites.
    fn phases(
        &self,
        ranks: &[i64],
        witnesses: &Witnesses,
        listed: &[[f64; 2]],
        occupied: Option<Vec<u64>>,
    ) -> Vec<[f64; 2]> {
        let (group, Witnesses { elements, choices }) = (self.vectors.group(), witnesses);
        let (sector, words) =
            (self.vectors.problem.domain.sector.as_deref(), self.layout.degree.div_ceil(64));
        let of_row = |(row, (&rank, &choice)): (usize, (&i64, &u32))| {
            let Some(sector) = sector.filter(|_| rank >= 0) else {
                return [f64::from(u8::from(rank >= 0)), 0.0];
            };
            let (element, [real, imaginary]) = match elements.get(choice as usize) {
                Some(element) => {
                    (element, phase(sector.character.at(element), sector.character.modulus))
                }
                None => {
                    (&group.on_points().chain.elements()[choice as usize], listed[choice as usize])
                }
            };
            let is_odd = |all: &Vec<u64>| is_odd_on(element, members(&all[row * words..][..words]));
            if occupied.as_ref().is_some_and(is_odd) {
                [-real, -imaginary]
            } else {
                [real, imaginary]
            }
        };
        ranks.iter().zip(choices).enumerate().map(of_row).collect()
    }
}

/// The numbers of the bits that are set, increasing.
fn members(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| 64 * index + rest.trailing_zeros() as usize)
    })
}
