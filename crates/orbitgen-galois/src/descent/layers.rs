//! Settling an abelian level, one chief factor N/M at a time. On entry to each, ΓN = G, and on exit ΓM = G.

use super::Descent;
use super::characters::Quotient;
use super::proof::Verdict;
use crate::group::chain::Chain;
use crate::group::complements::{Complements, Factor};
use crate::group::level::Translations;
use crate::group::tower::Tower;
use crate::invariant::program::Program;
use crate::invariant::relative::relative_invariant;
use crate::numbers::roots::Tschirnhaus;
use crate::result::Evidence;
use crate::ring::Ring;
use orbitgen::{Perm, Result};

/// The bits of precision beyond a value's bound. An irrational value looks like an integer about once in 2 to this power.
pub(super) const MARGIN: f64 = 128.0;

impl Descent<'_> {
    pub(super) fn settle_layers(
        &mut self,
        tower: &Tower,
        level: &Translations,
        mut group: Chain,
        quotient: &mut Quotient,
    ) -> Result<Chain> {
        let mut upper = level.module(&group).annihilator();
        while let Some(factor) = Factor::below(level, upper, &group, self.control)? {
            self.control.set_stage(format!(
                "trying subgroups of index {} in a group of order {}",
                factor.size(),
                group.order()
            ));
            if let Some(complements) =
                Complements::new(&factor, &group, &mut quotient.generators, &mut self.random)
                && let Some(smaller) =
                    self.try_complements(tower, (&factor, &complements), &group, quotient)?
            {
                group = smaller;
            }
            upper = factor.lower;
        }
        Ok(group)
    }

    /// The complement that contains Γ, if there is one.
    fn try_complements(
        &mut self,
        tower: &Tower,
        (factor, complements): (&Factor<'_>, &Complements<'_>),
        group: &Chain,
        quotient: &mut Quotient,
    ) -> Result<Option<Chain>> {
        let ((first, differences), cosets) = (complements.solutions(), factor.elements(group));
        for solution in factor.level.scalars.coset(first, &differences) {
            self.control.check()?;
            let Some(subgroup) = complements.subgroup(tower, &solution, &mut self.random)? else {
                continue;
            };
            if cosets.len() == 2 {
                return self.try_characters(tower, group, (subgroup, &cosets[1]), quotient);
            }
            if let Some((coset, verdict)) =
                self.rational_coset(tower, (group, &subgroup), &cosets)?
            {
                let generators =
                    Vec::from_iter(subgroup.generators().iter().map(|each| each.conjugated(coset)));
                self.record(
                    &tower.action,
                    &generators,
                    Evidence::Resolvent,
                    verdict == Verdict::Proved,
                )?;
                return Ok(Some(tower.chain(&generators, &subgroup.order(), &mut self.random)));
            }
        }
        Ok(None)
    }

    /// Stauduhar's test. The conjugate of the subgroup by one of `cosets` contains Γ exactly if its invariant has an integer
    /// value, provided that no other conjugate has the same value. Only those that contain the Frobenius element are tried.
    fn rational_coset<'c>(
        &mut self,
        tower: &Tower,
        (group, subgroup): (&Chain, &Chain),
        cosets: &'c [Perm],
    ) -> Result<Option<(&'c Perm, Verdict)>> {
        let frobenius = &tower.action.carried[0];
        let mut candidates = Vec::from_iter(
            cosets
                .iter()
                .filter(|coset| subgroup.contains(&frobenius.conjugated(&coset.inverse()))),
        );
        if candidates.is_empty() {
            return Ok(None);
        }
        let program = tower.action.circuit.program(&[relative_invariant(
            tower,
            group,
            subgroup,
            self.control,
        )?]);
        let mut attempt = 0;
        // Any transformation rules candidates out. Accepting one may need another, under which its value is simple.
        while !candidates.is_empty() {
            let transform = Tschirnhaus::attempt(attempt, self.roots.count());
            let bound = self.roots.bound(&program, &transform);
            let (values, mut residues) =
                (self.roots.values(&transform, bound + MARGIN, self.control)?, None);
            for coset in std::mem::take(&mut candidates) {
                let value =
                    values.evaluate(&program, |root| coset.at(root), self.control)?.remove(0);
                let Some(integer) = values.ring.small_integer(&value, bound) else { continue };
                let field = &self.roots.extension.field;
                let all = match &mut residues {
                    Some(all) => all,
                    unknown => unknown.insert(self.all_residues(&program, &transform, cosets)?),
                };
                let own = field.integer(field.prime.residue(&integer) as i64);
                if all.iter().filter(|&residue| *residue == own).count() > 1 {
                    candidates.push(coset);
                    continue;
                }
                let verdict = self.judge_value(
                    (&program, coset, &transform),
                    &integer,
                    (bound, cosets.len()),
                )?;
                if verdict != Verdict::Refuted {
                    return Ok(Some((coset, verdict)));
                }
            }
            attempt += 1;
        }
        Ok(None)
    }

    /// The value of each conjugate modulo p.
    fn all_residues(
        &self,
        program: &Program,
        transform: &Tschirnhaus,
        cosets: &[Perm],
    ) -> Result<Vec<Vec<u64>>> {
        let (field, residues) = (&self.roots.extension.field, self.roots.residues_under(transform));
        let value = |coset: &Perm| {
            self.control.check().map(|()| {
                program.evaluate(field, |root| residues[coset.at(root)].clone()).remove(0)
            })
        };
        cosets.iter().map(value).collect()
    }
}
