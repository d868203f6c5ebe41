//! Another set with the same orbits, which is quicker to walk.

use super::batch::{Batch, Entries};
use super::engine::{Purpose, Special};
use super::lines::Lines;
use super::{Order, Vectors};
use crate::constraint::asked::Constraints;
use crate::constraint::domain::Domain;
use crate::constraint::values::Values;
use crate::error::Result;
use crate::group::Group;
use crate::group::layout::Layout;
use crate::group::ordering::good_order;
use crate::perm::Perm;
use crate::strategy::Strategy;

/// A vector is dense if it lacks at most one part in this many of being full.
const DENSITY: u64 = 6;

enum Decoding {
    /// The point of each of the proxy's entries.
    Points(Vec<usize>),
    /// Each entry is what the vector's lacks of this.
    Complement(u8),
    /// Each entry counts the lines of one kind.
    Lines(Lines),
}

pub(super) struct Proxy {
    pub vectors: Vectors,
    decoding: Decoding,
}

/// The domain on the points in this order, with each value v as `value(v)`.
fn restated(
    domain: &Domain,
    points: &[usize],
    value: impl Fn(u64) -> u64,
    sums: (u64, u64),
) -> Constraints {
    let place = Perm::from_fn(points.len(), |at| points[at]).inverse();
    let ends = |values: &Values| {
        [values.low, values.high].map(|end| value(end.min(u32::MAX.into())) as u32)
    };
    let bounds = |pick: fn(u32, u32) -> u32| {
        Vec::from_iter(
            points
                .iter()
                .map(|&point| ends(&domain.values[point]))
                .map(|[low, high]| pick(low, high)),
        )
    };
    let mut asked =
        Constraints::new().sums(sums.0..=sums.1).lower(&bounds(u32::min)).upper(&bounds(u32::max));
    for (point, list) in domain
        .values
        .iter()
        .enumerate()
        .filter_map(|(point, values)| Some((point, values.list.as_ref()?)))
    {
        asked = asked.allow(
            &[place.at(point)],
            &Vec::from_iter(list.iter().map(|&each| value(each.into()) as u32)),
        );
    }
    domain.contents.iter().fold(asked, |asked, content| {
        let mut counts = Vec::new();
        for (own, &count) in (0..).zip(&content.counts).filter(|(_, count)| **count > 0) {
            counts.resize(counts.len().max(value(own) as usize + 1), 0);
            counts[value(own) as usize] = count;
        }
        asked.content_on(
            &Vec::from_iter(content.points.iter().map(|&point| place.at(point))),
            &counts,
        )
    })
}

impl Proxy {
    fn applies(vectors: &Vectors) -> bool {
        let Vectors { group, domain, .. } = vectors;
        group.valued.is_none()
            && !domain.is_solved()
            && domain.constraints.iter().all(|each| each.is_described())
            && !domain.is_evidently_empty()
            && !vectors.is_filtered
            && !vectors.is_part()
            && vectors.is_finite()
            && vectors.entry_bytes() == 1
    }

    /// One that gives the greatest vectors in this order, or with `None` some vector of each orbit.
    pub fn find(vectors: &Vectors, order: Option<Order>) -> Result<Option<Self>> {
        if !Self::applies(vectors) || vectors.after.is_some() || order == Some(Order::Graded) {
            return Ok(None);
        }
        let special = Special::of(vectors, order.map_or(Purpose::AnyForm, Purpose::List));
        if let Some(Special::Matrices(shape)) = &special
            && shape.is_narrow()
            && let Some(lines) = Self::of_lines(vectors, order)?
        {
            return Ok(Some(lines));
        }
        if special.is_some() {
            return if order.is_none() { Self::of_complement(vectors) } else { Ok(None) };
        }
        match Self::of_lines(vectors, order)? {
            None if order.is_none() => Self::of_complement(vectors)?
                .map_or_else(|| Self::reordered(vectors), |dense| Ok(Some(dense))),
            lines => Ok(lines),
        }
    }

    fn new(
        like: &Vectors,
        group: &Group,
        asked: &Constraints,
        decoding: Decoding,
    ) -> Result<Option<Self>> {
        Ok(Some(Self {
            vectors: Vectors { kernel: like.kernel, ..super::vectors(group, asked)? },
            decoding,
        }))
    }

    fn reordered(vectors: &Vectors) -> Result<Option<Self>> {
        let Some(points) = good_order(&vectors.group, false)? else { return Ok(None) };
        let group = vectors
            .group
            .renamed(&Perm::from_fn(points.len(), |at| points[at]).inverse(), |value| value)?;
        Self::new(
            vectors,
            &group,
            &restated(&vectors.domain, &points, |value| value, vectors.domain.sums),
            Decoding::Points(points),
        )
    }

    /// Dense vectors are sparse in the complement.
    pub fn of_complement(vectors: &Vectors) -> Result<Option<Self>> {
        let (domain, degree) = (&vectors.domain, vectors.domain.degree());
        let top = domain.values.iter().map(|values| values.high).max().unwrap_or(0);
        let is_dense = || (top * degree as u64 - domain.sums.0) * DENSITY <= degree as u64;
        if !Self::applies(vectors)
            || top > 255
            || !Strategy::Complement.is_chosen(degree > 24 && is_dense())
        {
            return Ok(None);
        }
        Strategy::Complement.ran();
        let (full, points) = (top * degree as u64, Vec::from_iter(0..degree));
        let asked = restated(
            domain,
            &points,
            |value| top - value,
            (full - domain.sums.1, full - domain.sums.0),
        );
        Self::new(vectors, &vectors.group, &asked, Decoding::Complement(top as u8))
    }

    fn of_lines(vectors: &Vectors, order: Option<Order>) -> Result<Option<Self>> {
        let Domain { values, contents, sums_matter, .. } = &vectors.domain;
        let Some(own) = values.first().filter(|own| own.list.is_none() && own.low < own.high)
        else {
            return Ok(None);
        };
        let is_free = contents.is_empty() && !sums_matter && values.iter().all(|each| each == own);
        let pays = Strategy::Lines.is_chosen(values.len() >= 16);
        let layout = (is_free && pays).then(|| Layout::of_whole(&vectors.group)).flatten();
        let cells = layout.and_then(|(layout, classes)| layout.lines(&classes));
        let values = (own.low as u8, own.high as u8);
        let Some(lines) = cells.and_then(|cells| Lines::new(cells, values, order)) else {
            return Ok(None);
        };
        Strategy::Lines.ran();
        let (group, asked) = (lines.group()?, Constraints::new().sum(lines.count as u64));
        Self::new(vectors, &group, &asked, Decoding::Lines(lines))
    }

    /// The user's vectors for a batch of the proxy's, end to end.
    pub fn decode(&self, batch: Batch<'_>) -> Vec<u8> {
        let Entries::Bytes(entries) = batch.entries() else {
            unreachable!("a proxy has only bytes")
        };
        match &self.decoding {
            Decoding::Points(points) => scattered(entries, points),
            Decoding::Complement(top) => entries.iter().map(|entry| top - entry).collect(),
            Decoding::Lines(lines) => lines
                .points
                .iter()
                .fold(lines.decode(entries), |all, points| scattered(&all, points)),
        }
    }
}

fn scattered(entries: &[u8], points: &[usize]) -> Vec<u8> {
    let mut all = vec![0; entries.len()];
    for (vector, own) in all.chunks_mut(points.len()).zip(entries.chunks(points.len())) {
        points.iter().zip(own).for_each(|(&point, &entry)| vector[point] = entry);
    }
    all
}
