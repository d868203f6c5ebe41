//! A walk may leave out the points whose entries are fixed, and fill the others in any order.

use super::{Buffer, WayBack, restated};
use crate::error::Result;
use crate::kernel::Entry;
use crate::kernel::{Kernel, gather};
use crate::perm::Perm;
use crate::problem::Problem;
use crate::walk::output::Entries;
use crate::walk::rules::Rules;

pub(crate) struct Embedding {
    /// The point of each of the walk's entries, and the vector that they are added to.
    points: Vec<usize>,
    base: Vec<u32>,
    /// For each point, its place in the walk's vector, if they are only rearranged.
    places: Option<Perm>,
    kernel: Kernel,
}

impl Embedding {
    /// `None` if the walk's vectors are the problem's already.
    pub fn of(rules: &Rules, kernel: Kernel) -> Option<Self> {
        let is_same = rules.base_sum == 0 && rules.points.iter().copied().eq(0..rules.base.len());
        (!is_same).then(|| Self::new(rules.points.clone(), rules.base.clone(), kernel))
    }

    fn new(points: Vec<usize>, base: Vec<u32>, kernel: Kernel) -> Self {
        let is_rearranged = points.len() == base.len() && base.iter().all(|&entry| entry == 0);
        let places = is_rearranged.then(|| Perm::from_fn(points.len(), |at| points[at]).inverse());
        Self { points, base, places, kernel }
    }

    /// The problem with its points in this order, and the way back from it.
    pub fn reordering(problem: &Problem, points: Vec<usize>) -> Result<(Problem, Self)> {
        let names = Perm::from_fn(points.len(), |at| points[at]).inverse();
        let asked = restated(&problem.domain, &points, |value| value, problem.domain.sums);
        let reordered = problem.reduced(&problem.group.renamed(&names, |value| value)?, &asked)?;
        Ok((reordered, Self::new(points, vec![0; problem.degree()], problem.kernel)))
    }

    fn embedded<T: Entry>(&self, entries: &[T], vectors: usize) -> Vec<T> {
        let base = Vec::from_iter(self.base.iter().map(|&entry| T::narrow(entry)));
        let mut all = base.repeat(vectors);
        for index in 0..vectors {
            let (vector, own) =
                (&mut all[index * base.len()..], &entries[index * self.points.len()..]);
            for (&point, entry) in self.points.iter().zip(own) {
                vector[point] = T::narrow(vector[point].value() + entry.value());
            }
        }
        all
    }
}

impl WayBack for Embedding {
    fn restore(&self, entries: Entries<'_>, vectors: usize) -> Buffer {
        match (entries, &self.places) {
            (Entries::Bytes(all), Some(places)) => {
                Buffer::Bytes(gather::rearranged(self.kernel, all, &places.0))
            }
            (Entries::Bytes(all), None) => Buffer::Bytes(self.embedded(all, vectors)),
            (Entries::Words(all), _) => Buffer::Words(self.embedded(all, vectors)),
        }
    }
}
