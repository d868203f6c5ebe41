//! The descent from a group G that contains the Galois group Γ, down to Γ.
//!
//! 1. [`subfields`] finds every system of blocks of Γ, and G becomes the group that preserves them all.
//! 2. While G's [tower](crate::group::tower) is built, [`pieces`] makes each primitive piece small enough that Γ
//!    induces all its simple factors.
//! 3. The levels are then settled in order, so that Γ and G always agree on the earlier ones. In an abelian level,
//!    [`layers`] tries the complements to each chief factor. In a level of socles, [`links`] finds the simple factors
//!    that Γ ties together.
//!
//! A subgroup is only ever ruled out by proof. It is accepted by the test in [`proof`], unless the [`Budget`] forbids.

mod characters;
mod factors;
mod families;
mod layers;
mod links;
mod pieces;
mod proof;
mod subfields;
mod traces;

pub(crate) use factors::factors;
pub(crate) use proof::Budget;

use crate::group::action::Action;
use crate::group::level::Level;
use crate::group::symmetric;
use crate::group::tower::Tower;
use crate::invariant::circuit::Circuit;
use crate::numbers::roots::Roots;
use crate::result::{Evidence, Step};
use crate::survey::CycleTypes;
use fastrand::Rng;
use orbitgen::{Control, Group, Perm, Result};

/// Every [`Action`] here carries one element, which is the Frobenius element.
pub(crate) struct Descent<'a> {
    roots: &'a mut Roots,
    budget: &'a mut Budget,
    control: &'a Control,
    steps: Vec<Step>,
    random: Rng,
}

impl<'a> Descent<'a> {
    pub fn new(roots: &'a mut Roots, budget: &'a mut Budget, control: &'a Control) -> Self {
        Self { roots, budget, control, steps: Vec::new(), random: Rng::with_seed(0) }
    }

    /// The steps from the symmetric group, for an irreducible polynomial.
    pub fn transitive(mut self, types: &CycleTypes) -> Result<Vec<Step>> {
        let mut action = self.action(&symmetric(self.roots.count())?);
        if !types.has_long_cycle {
            self.preserve_blocks(&mut action)?;
        }
        let tower = Tower::new(action, &mut |action, piece| self.narrow(action, piece, types))?;
        self.settle(tower)
    }

    /// The steps from the product of the groups of the irreducible factors.
    pub fn subdirect(self, product: &Group) -> Result<Vec<Step>> {
        let tower = Tower::new(self.action(product), &mut |_, _| Ok(false))?;
        self.settle(tower)
    }

    fn action(&self, group: &Group) -> Action {
        Action::new(group, vec![self.roots.frobenius.clone()], &Circuit::default())
    }

    fn settle(mut self, mut tower: Tower) -> Result<Vec<Step>> {
        let mut group =
            tower.chain(&tower.action.generators, &tower.action.order, &mut self.random);
        let mut quotient = characters::Quotient::new();
        for (index, level) in tower.levels.clone().iter().enumerate() {
            group = match level {
                Level::Abelian(level) => self.settle_layers(&tower, level, group, &mut quotient)?,
                Level::Simple(_) => self.settle_links(&mut tower, index, group)?,
            };
        }
        Ok(self.steps)
    }

    fn record(
        &mut self,
        action: &Action,
        generators: &[Perm],
        evidence: Evidence,
        is_proved: bool,
    ) -> Result<()> {
        self.steps.push(Step { group: action.on_variables(generators)?, evidence, is_proved });
        Ok(())
    }
}
