//! Many vectors at once: their forms, witnesses and orbit sizes.

use super::any;
use super::fixers::{is_listed, stabilizer_orders};
use super::form::{self, Representative};
use super::planes::Listed;
use crate::control::Control;
use crate::error::{Result, refuse};
use crate::group::Group;
use crate::kernel::Kernel;
use crate::kernel::planes::LANES;
use crate::perm::Perm;
use crate::strategy::Strategy;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rayon::prelude::*;

/// A thread takes at most so many entries at a time.
const CHUNK_ENTRIES: usize = 1 << 18;

/// Vectors of one length, end to end.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Table {
    /// A byte for each entry.
    Bytes(Vec<u8>),
    /// A word for each entry.
    Words(Vec<u32>),
    /// A word for each vector of up to 64 entries 0 and 1, with the last entry in bit 0.
    Packed(Vec<u64>),
}

/// For each row of a table, an element that takes it to its form.
#[derive(Clone, Debug, Default)]
pub struct Witnesses {
    /// Under a small group these are all its elements, so that rows share them.
    pub elements: Vec<Perm>,
    /// For each row, its element's place among those.
    pub choices: Vec<u32>,
}

/// Some rows of a table.
pub(crate) enum Rows<'a> {
    Bytes(&'a mut [u8]),
    Words(&'a mut [u32]),
    Packed(&'a mut [u64]),
}

impl Rows<'_> {
    pub fn len(&self, degree: usize) -> usize {
        match self {
            Self::Bytes(all) => all.len() / degree,
            Self::Words(all) => all.len() / degree,
            Self::Packed(all) => all.len(),
        }
    }

    pub fn vector(&self, row: usize, degree: usize) -> Vec<u32> {
        match self {
            Self::Bytes(all) => {
                all[row * degree..][..degree].iter().map(|&entry| entry.into()).collect()
            }
            Self::Words(all) => all[row * degree..][..degree].to_vec(),
            Self::Packed(all) => {
                (0..degree).rev().map(|bit| (all[row] >> bit & 1) as u32).collect()
            }
        }
    }

    fn set(&mut self, row: usize, vector: &[u32]) {
        let own = row * vector.len()..(row + 1) * vector.len();
        match self {
            Self::Bytes(all) => {
                all[own].iter_mut().zip(vector).for_each(|(byte, &entry)| *byte = entry as u8)
            }
            Self::Words(all) => all[own].copy_from_slice(vector),
            Self::Packed(all) => {
                all[row] = vector.iter().fold(0, |word, &entry| word << 1 | u64::from(entry))
            }
        }
    }

    /// For each row, words in which bit i says that entry i is not zero.
    pub fn occupied(&self, degree: usize) -> Vec<u64> {
        if let Self::Packed(all) = self {
            return all.iter().map(|word| word.reverse_bits() >> (64 - degree)).collect();
        }
        let word = |entries: &[u32]| {
            entries.iter().rev().fold(0, |word, &entry| word << 1 | u64::from(entry > 0))
        };
        (0..self.len(degree))
            .flat_map(|row| Vec::from_iter(self.vector(row, degree).chunks(64).map(word)))
            .collect()
    }

    /// A copy with a byte for each entry, if they fit.
    fn bytes(&self, degree: usize) -> Option<Vec<u8>> {
        match self {
            Self::Bytes(all) => Some(all.to_vec()),
            Self::Words(all) => all.iter().map(|&entry| entry.try_into().ok()).collect(),
            Self::Packed(all) => Some(
                all.iter()
                    .flat_map(|word| (0..degree).rev().map(move |bit| (word >> bit & 1) as u8))
                    .collect(),
            ),
        }
    }
}

impl Table {
    /// Refuses rows that the group does not act on. A table whose forms would not fit it is widened.
    fn prepare(&mut self, group: &Group) -> Result<()> {
        let (degree, size) = (group.degree(), group.alphabet().unwrap_or(0));
        if degree == 0 {
            refuse!("a table cannot hold vectors without entries");
        }
        let (length, largest) = match self {
            Self::Bytes(all) => (all.len(), all.iter().fold(0, |most, &own| own.max(most)).into()),
            Self::Words(all) => (all.len(), all.iter().fold(0, |most, &own| own.max(most))),
            Self::Packed(_) if degree > 64 || size > 2 => {
                refuse!("packed words only hold up to 64 entries, whose values are 0 and 1")
            }
            Self::Packed(all) => {
                let bits = all.iter().fold(0, |bits, word| bits | word);
                if degree < 64 && bits >> degree != 0 {
                    refuse!(
                        "a packed word has bit {} set, but the vectors have {degree} entries",
                        bits.ilog2()
                    );
                }
                (0, bits.min(1) as u32)
            }
        };
        if !length.is_multiple_of(degree) {
            refuse!("the table has {length} entries, which is no multiple of the degree {degree}");
        }
        if size > 0 && largest as usize >= size {
            refuse!(
                "an entry is {largest}, but the symmetry has only the values 0 to {}",
                size - 1
            );
        }
        if let Self::Bytes(all) = self
            && size > 256
        {
            *self = Self::Words(all.iter().map(|&entry| entry.into()).collect());
        }
        Ok(())
    }

    /// Fills with zeros the rows that have a value on which the group does not act, and returns their numbers.
    pub(crate) fn clear_foreign_rows(&mut self, group: &Group) -> Vec<usize> {
        fn clear<T: Copy + Default + Into<u32>>(
            all: &mut [T],
            degree: usize,
            size: usize,
        ) -> Vec<usize> {
            let rows = all.chunks_exact_mut(degree).enumerate();
            let foreign = rows.filter(|(_, row)| {
                row.iter().fold(0, |most, &own| own.into().max(most)) as usize >= size
            });
            let mut numbers = Vec::new();
            for (number, row) in foreign {
                row.fill(T::default());
                numbers.push(number);
            }
            numbers
        }
        match (self, group.alphabet().filter(|_| group.degree() > 0)) {
            (Self::Bytes(all), Some(size)) => clear(all, group.degree(), size),
            (Self::Words(all), Some(size)) => clear(all, group.degree(), size),
            _ => Vec::new(),
        }
    }

    /// What `work` makes of each run of rows, on the threads of `control`.
    pub(crate) fn map<R: Send>(
        &mut self,
        group: &Group,
        control: &Control,
        work: &(dyn Fn(Rows<'_>, &Control) -> Result<R> + Sync),
    ) -> Result<Vec<R>> {
        self.prepare(group)?;
        let (degree, threads) = (group.degree(), control.threads());
        let count = match self {
            Self::Bytes(all) => all.len() / degree,
            Self::Words(all) => all.len() / degree,
            Self::Packed(all) => all.len(),
        };
        let (most, share) =
            ((CHUNK_ENTRIES / degree).next_multiple_of(LANES), count.div_ceil(4 * threads).max(1));
        let rows = if is_listed(group) || threads == 1 { most } else { most.min(share) };
        let chunks: Vec<Rows<'_>> = match self {
            Self::Bytes(all) => all.chunks_mut(rows * degree).map(Rows::Bytes).collect(),
            Self::Words(all) => all.chunks_mut(rows * degree).map(Rows::Words).collect(),
            Self::Packed(all) => all.chunks_mut(rows).map(Rows::Packed).collect(),
        };
        let alone = control.clone().with_threads(1);
        let run = |rows: Rows<'_>| alone.check().and_then(|()| alone.watch(|| work(rows, &alone)));
        if threads == 1 || chunks.len() == 1 {
            return chunks.into_iter().map(run).collect();
        }
        control.install(|| chunks.into_par_iter().map(run).collect())
    }
}

/// Takes rows to one form. `None` is any form.
pub(crate) struct Former {
    group: Group,
    end: Option<Representative>,
    listed: Option<Listed>,
}

impl Former {
    pub fn new(group: &Group, end: Option<Representative>) -> Result<Self> {
        let end = end.or(is_listed(group).then_some(Representative::Greatest));
        let (kernel, by_planes) =
            (Kernel::chosen()?, is_listed(group) && Strategy::ListedForms.is_chosen(true));
        let listed = end.filter(|_| by_planes).map(|end| Listed::new(kernel, group, end));
        Ok(Self { group: group.clone(), end, listed })
    }

    /// If it gives no elements, the choices are among the group's own list.
    pub fn apply(&self, rows: &mut Rows<'_>, control: &Control) -> Result<Witnesses> {
        let degree = self.group.degree();
        let choices = self.listed.as_ref().and_then(|listed| match rows {
            Rows::Bytes(all) => Some(listed.apply_to_bytes(all)),
            Rows::Packed(all) => Some(listed.apply_to_packed(all)),
            Rows::Words(_) => {
                let mut bytes =
                    rows.bytes(degree).filter(|_| self.group.alphabet() <= Some(256))?;
                let choices = listed.apply_to_bytes(&mut bytes);
                let forms = Vec::from_iter(bytes.into_iter().map(u32::from));
                forms.chunks(degree).enumerate().for_each(|(row, form)| rows.set(row, form));
                Some(choices)
            }
        });
        if let Some(choices) = choices {
            Strategy::ListedForms.ran();
            return Ok(Witnesses { elements: Vec::new(), choices });
        }
        let vectors = Vec::from_iter((0..rows.len(degree)).map(|row| rows.vector(row, degree)));
        let elements = match self.end {
            Some(end) => form::witnesses(&self.group, &vectors, end, control)?,
            None => any::witnesses(&self.group, &vectors, control)?,
        };
        for (row, (element, vector)) in elements.iter().zip(&vectors).enumerate() {
            rows.set(row, &self.group.symmetry.apply(element, vector));
        }
        Ok(Witnesses { choices: (0..elements.len() as u32).collect(), elements })
    }
}

/// Without `keeps_witnesses`, none are returned.
pub(crate) fn canonicalize(
    group: &Group,
    table: &mut Table,
    (end, keeps_witnesses): (Option<Representative>, bool),
    control: &Control,
) -> Result<Witnesses> {
    let (former, mut all) = (Former::new(group, end)?, Witnesses::default());
    let work = |mut rows: Rows<'_>, control: &Control| {
        Ok(Some(former.apply(&mut rows, control)?).filter(|_| keeps_witnesses))
    };
    if former.listed.is_some() && keeps_witnesses {
        all.elements = group.on_points().chain.elements().to_vec();
    }
    for Witnesses { elements, choices } in table.map(group, control, &work)?.into_iter().flatten() {
        let first = if elements.is_empty() { 0 } else { all.elements.len() as u32 };
        all.choices.extend(choices.into_iter().map(|choice| first + choice));
        all.elements.extend(elements);
    }
    Ok(all)
}

/// `None` if the group's order does not fit a word.
pub(crate) fn small_orbit_sizes(
    group: &Group,
    table: &mut Table,
    control: &Control,
) -> Result<Option<Vec<u64>>> {
    let narrow = |size: BigUint| size.to_u64().unwrap_or(u64::MAX);
    (group.order().bits() <= 64)
        .then(|| sizes(group, table, (std::convert::identity, narrow), control))
        .transpose()
}

pub(crate) fn orbit_sizes(
    group: &Group,
    table: &mut Table,
    control: &Control,
) -> Result<Vec<BigUint>> {
    sizes(group, table, (BigUint::from, std::convert::identity), control)
}

/// Converts a size from a word, and from a big integer.
type Conversions<T> = (fn(u64) -> T, fn(BigUint) -> T);

fn sizes<T: Send>(
    group: &Group,
    table: &mut Table,
    (small, large): Conversions<T>,
    control: &Control,
) -> Result<Vec<T>> {
    let (degree, kernel, order) =
        (group.degree(), Kernel::chosen()?, group.order().to_u64().unwrap_or(0));
    let work = |rows: Rows<'_>, _: &Control| {
        let bytes = is_listed(group).then(|| rows.bytes(degree)).flatten();
        match bytes.and_then(|own| stabilizer_orders(group, kernel, &own)) {
            Some(orders) => {
                Ok(Vec::from_iter(orders.into_iter().map(|own| small(order / u64::from(own)))))
            }
            None => (0..rows.len(degree))
                .map(|row| any::orbit_size(group, &rows.vector(row, degree)).map(large))
                .collect(),
        }
    };
    Ok(table.map(group, control, &work)?.into_iter().flatten().collect())
}
