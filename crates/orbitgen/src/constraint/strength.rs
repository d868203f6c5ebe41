//! Orthogonal arrays: any few columns show each tuple of symbols equally often.

use super::Constraint;
use super::feature::Feature;
use crate::error::{Result, past_limit, refuse};
use crate::group::families::colex_subsets;
use crate::group::geometry::coordinates::Points;
use crate::group::{Group, spaces};
use crate::limits;
use crate::numbers::binomial;
use crate::perm::Perm;
use crate::setting::Setting;
use crate::solver::Check;
use crate::solver::model::{Builder, Model};
use crate::solver::store::Store;
use std::sync::Arc;

#[derive(Debug)]
pub(crate) struct Strength {
    pub strength: usize,
    pub columns: usize,
    rows: usize,
    symbols: usize,
    /// The sets of columns.
    subsets: Vec<Vec<usize>>,
}

impl Strength {
    pub fn new(group: &Group, strength: usize) -> Result<Self> {
        let cells = group.coordinates().filter(|all| all.kind == Points::Cells && all.arity() == 2);
        let shape =
            cells.zip(group.alphabet()).map(|(all, size)| (all.extent(0), all.extent(1), size));
        let keeps_arrays = |&(rows, columns, symbols): &(usize, usize, usize)| {
            spaces::arrays(rows, columns, symbols)
                .is_ok_and(|all| group.on_points().check_subgroup_of(all.on_points()).is_ok())
        };
        let Some((rows, columns, symbols)) = shape.filter(keeps_arrays) else {
            refuse!("{} needs the tables of arrays:R,C,S", Setting::Strength)
        };
        if strength > columns {
            refuse!(
                "{} is {strength}, but the arrays have only {columns} columns",
                Setting::Strength
            );
        }
        let count = binomial(columns as u64, strength as u64);
        if count.saturating_mul((rows * strength) as u128) > limits::CONDITION_FACTORS as u128 {
            past_limit!(
                "the sets of {strength} columns have more than {} cells in all, which is the limit",
                limits::CONDITION_FACTORS
            );
        }
        Ok(Self {
            strength,
            columns,
            rows,
            symbols,
            subsets: colex_subsets(count as usize, strength),
        })
    }

    /// How often each tuple occurs. `None` if the tuples cannot share the rows equally.
    pub fn index(&self) -> Option<usize> {
        let tuples = self.symbols.checked_pow(self.strength as u32)?;
        self.rows.is_multiple_of(tuples).then_some(self.rows / tuples)
    }
}

impl Constraint for Strength {
    fn feature(&self) -> Feature {
        Feature::Strength
    }

    fn holds(&self, vector: &[u32]) -> bool {
        let Some(index) = self.index() else { return false };
        self.subsets.iter().all(|subset| {
            let mut counts = vec![0; self.rows / index];
            for row in vector.chunks(self.columns) {
                counts[subset
                    .iter()
                    .fold(0, |tuple, &at| tuple * self.symbols + row[at] as usize)] += 1;
            }
            counts.iter().all(|&count| count == index)
        })
    }

    /// `new` has seen that the group keeps it.
    fn asymmetry(&self, _: &Perm) -> Option<usize> {
        None
    }

    fn stabilizer(&self, group: &Group) -> Result<Group> {
        Ok(group.clone())
    }

    fn post(&self, builder: &mut Builder) {
        let Some(index) = self.index() else { return };
        let mut completed = vec![Vec::new(); self.rows * self.columns];
        for subset in self.subsets.iter().filter(|subset| !subset.is_empty()) {
            let spare = builder.add_cells(vec![index as i64; self.rows / index]);
            for row in 0..self.rows {
                let position = |column: &usize| builder.position(row * self.columns + column);
                let positions = Vec::from_iter(subset.iter().map(position));
                completed[positions.iter().copied().max().unwrap_or(0)].push((spare, positions));
            }
        }
        let check: Arc<dyn Check> = Arc::new(Tallies { symbols: self.symbols, completed });
        builder.watch(&check, 0..self.rows * self.columns);
    }
}

/// No tuple may occur too often. In a whole array, none then occurs too seldom.
struct Tallies {
    symbols: usize,
    /// For each position, the tuples that it ends: the first of their columns' cells, and their positions.
    completed: Vec<Vec<(usize, Vec<usize>)>>,
}

impl Check for Tallies {
    fn fill(&self, _: &Model, store: &mut Store, position: usize) -> bool {
        for (first, positions) in &self.completed[position] {
            let digit = |tuple: usize, &at: &usize| tuple * self.symbols + store.low(at) as usize;
            let cell = first + positions.iter().fold(0, digit);
            if store.get(cell) == 0 {
                return false;
            }
            store.set(cell, store.get(cell) - 1);
        }
        true
    }
}
