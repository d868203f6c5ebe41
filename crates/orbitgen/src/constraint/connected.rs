//! The entries that are not zero join all the vertices.

use super::Constraint;
use super::feature::Feature;
use crate::control::Control;
use crate::error::{Result, refuse};
use crate::group::Group;
use crate::group::partition::Partition;
use crate::perm::Perm;
use crate::search::terms::Terms;
use crate::setting::Setting;
use crate::solver::Check;
use crate::solver::model::{Builder, Model};
use crate::solver::store::Store;
use std::sync::Arc;

#[derive(Debug)]
pub(crate) struct Connected {
    /// For each vertex its points, and for each point its vertices.
    pub stars: Vec<Vec<usize>>,
    pub ends: Vec<Vec<usize>>,
}

impl Connected {
    pub fn new(group: &Group) -> Result<Self> {
        let stars = match group.coordinates() {
            Some(coordinates) => coordinates.stars(),
            None if group.degree() == 0 => vec![Vec::new()],
            None => refuse!(
                "{} needs points with coordinates, as under graphs:N, digraphs:N, hypergraphs:N,K or matrices:R,C",
                Setting::Connected
            ),
        };
        let mut ends = vec![Vec::new(); group.degree()];
        for (vertex, star) in stars.iter().enumerate() {
            star.iter().for_each(|&point| ends[point].push(vertex));
        }
        Ok(Self { stars, ends })
    }

    fn terms(&self) -> Terms {
        let term = |star: &Vec<usize>| {
            let mut term = Vec::from_iter(star.iter().map(|&point| (point as u16, 1)));
            term.sort_unstable();
            (term, 0)
        };
        Terms(self.stars.iter().map(term).collect())
    }
}

impl Constraint for Connected {
    fn feature(&self) -> Feature {
        Feature::Connected
    }

    fn holds(&self, vector: &[u32]) -> bool {
        let mut components = Partition::discrete(self.stars.len());
        let edges = self.ends.iter().zip(vector).filter(|&(_, &entry)| entry > 0);
        let pairs = edges.flat_map(|(ends, _)| ends.windows(2));
        pairs.filter(|pair| components.join(pair[0], pair[1])).count() + 1 == self.stars.len()
    }

    fn asymmetry(&self, perm: &Perm) -> Option<usize> {
        perm.moved_points().next().filter(|_| !self.terms().is_preserved_by(perm))
    }

    fn stabilizer(&self, group: &Group) -> Result<Group> {
        self.terms().stabilizer(group, &Control::new())
    }

    fn post(&self, builder: &mut Builder) {
        let mut ends = vec![Vec::new(); self.ends.len()];
        for (point, own) in self.ends.iter().enumerate() {
            ends[builder.position(point)].clone_from(own);
        }
        let (length, vertices) = (ends.len(), self.stars.len());
        let forest = Forest {
            joins_per_edge: ends.iter().map(|ends| ends.len() as i64 - 1).max().unwrap_or(0),
            ends,
            vertices,
            parents: builder.add_cells(0..vertices as i64),
            missing: builder.add_cells([vertices as i64 - 1]),
        };
        let check: Arc<dyn Check> = Arc::new(forest);
        builder.watch(&check, 0..length);
        builder.add_review(check);
    }
}

/// The components of a prefix, by union and find in the store's cells.
struct Forest {
    ends: Vec<Vec<usize>>,
    vertices: usize,
    joins_per_edge: i64,
    parents: usize,
    /// The cell with the number of components, less one.
    missing: usize,
}

impl Forest {
    fn root(&self, store: &Store, mut vertex: usize) -> usize {
        while store.get(self.parents + vertex) as usize != vertex {
            vertex = store.get(self.parents + vertex) as usize;
        }
        vertex
    }
}

impl Check for Forest {
    /// What is left of the sum must pay for the missing joins.
    fn fill(&self, model: &Model, store: &mut Store, position: usize) -> bool {
        if store.get(self.missing) == 0 || store.low(position) == 0 {
            return true;
        }
        for pair in self.ends[position].windows(2) {
            let (first, second) = (self.root(store, pair[0]), self.root(store, pair[1]));
            if first != second {
                store.set(self.parents + first.max(second), first.min(second) as i64);
                store.set(self.missing, store.get(self.missing) - 1);
            }
        }
        model.spare_sum.is_none_or(|spare| {
            let (spare, missing) = (store.get(spare).min(1 << 40), store.get(self.missing));
            let forced =
                || (position + 1..self.ends.len()).map(|each| store.low(each).min(1)).sum::<i64>();
            missing <= spare * self.joins_per_edge
                || missing <= (spare + forced()) * self.joins_per_edge
        })
    }

    /// The entries that can still be set must join the components.
    fn review(&self, store: &Store, length: usize) -> bool {
        let missing = store.get(self.missing) as usize;
        if missing == 0 || length == self.ends.len() {
            return missing == 0;
        }
        let mut components = Partition::discrete(self.vertices);
        let open = (length..self.ends.len()).filter(|&position| store.high(position) > 0);
        let pairs = open.flat_map(|position| self.ends[position].windows(2));
        let mut joins = pairs
            .filter(|pair| components.join(self.root(store, pair[0]), self.root(store, pair[1])));
        joins.nth(missing - 1).is_some()
    }
}
