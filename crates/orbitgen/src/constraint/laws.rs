//! Multiplication tables in which some laws hold.

use super::Constraint;
use super::asked::Constraints;
use super::feature::Feature;
use crate::canon::any;
use crate::condition::law::{Law, Table, UNKNOWN, cell};
use crate::control::spend;
use crate::error::{Result, refuse};
use crate::group::{Group, valued};
use crate::perm::Perm;
use crate::setting::Setting;
use crate::solver::Check;
use crate::solver::model::Builder;
use crate::solver::store::Store;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Laws {
    pub all: Vec<Law>,
    pub size: usize,
    /// The elements that the laws name, in increasing order.
    pub constants: Vec<usize>,
}

impl Laws {
    /// `None` if none is asked for.
    pub fn new(group: &Group, asked: &Constraints) -> Result<Option<Self>> {
        if asked.laws.is_empty() {
            return Ok(None);
        }
        let relabels = |&size: &usize| {
            valued::operations(size).is_ok_and(|all| {
                all.degree() == group.degree()
                    && group.on_points().check_subgroup_of(all.on_points()).is_ok()
            })
        };
        let Some(size) = group.alphabet().filter(relabels) else {
            refuse!("{} needs the multiplication tables of operations:N", Setting::Law)
        };
        let all =
            asked.laws.iter().map(|text| Law::parse(text, size)).collect::<Result<Vec<_>>>()?;
        let is_named =
            |element: &usize| all.iter().flat_map(Law::elements).any(|own| own == *element);
        Ok(Some(Self { constants: (0..size).filter(is_named).collect(), all, size }))
    }

    /// The relabellings that fix each element that is named. They fix the triple "c*c is c".
    pub fn fixing_constants(&self, group: &Group) -> Result<Group> {
        if self.constants.is_empty() {
            return Ok(group.clone());
        }
        let mut marks = vec![0; self.size.pow(3)];
        for &constant in &self.constants {
            marks[(constant * self.size + constant) * self.size + constant] = constant as u32 + 1;
        }
        group.with_elements(any::stabilizer(group.on_points(), &marks)?)
    }

    fn allow(&self, entry: impl Fn(usize) -> Option<u8>) -> bool {
        let mut table: Table = [UNKNOWN; _];
        for point in 0..self.size * self.size {
            table[cell((point / self.size) as u8, (point % self.size) as u8)] =
                entry(point).unwrap_or(UNKNOWN);
        }
        spend(self.all.iter().map(|law| 40 * (self.size as u64).pow(law.letters as u32)).sum());
        !self.all.iter().any(|law| law.is_broken(&table, self.size))
    }
}

impl Constraint for Laws {
    fn feature(&self) -> Feature {
        Feature::Laws
    }

    fn holds(&self, vector: &[u32]) -> bool {
        self.allow(|point| Some(vector[point] as u8))
    }

    /// A problem's group only relabels, and fixes the constants.
    fn asymmetry(&self, _: &Perm) -> Option<usize> {
        None
    }

    fn stabilizer(&self, group: &Group) -> Result<Group> {
        Ok(group.clone())
    }

    fn post(&self, builder: &mut Builder) {
        let positions = (0..self.size * self.size).map(|point| builder.position(point)).collect();
        builder.add_review(Arc::new(Unbroken { laws: self.clone(), positions }));
    }
}

struct Unbroken {
    laws: Laws,
    positions: Vec<usize>,
}

impl Check for Unbroken {
    fn review(&self, store: &Store, _: usize) -> bool {
        self.laws.allow(|point| {
            let at = self.positions[point];
            (store.low(at) == store.high(at)).then(|| store.low(at) as u8)
        })
    }
}
