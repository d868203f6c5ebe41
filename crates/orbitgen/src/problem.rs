//! A group and constraints, analysed once. Every method starts from one of these.

use crate::constraint::asked::{Constraints, Reading};
use crate::constraint::domain::Domain;
use crate::constraint::feature::Feature;
use crate::constraint::laws::Laws;
use crate::constraint::reading;
use crate::constraint::sector::Sector;
use crate::error::{Result, refuse};
use crate::group::Group;
use crate::kernel::Kernel;
use crate::setting::Setting::{Content, MaxPart, Staircase, Sum, Upper};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    /// It has the symmetry and the geometry.
    pub group: Group,
    pub domain: Domain,
    /// Whether the group moves some vectors out of the domain.
    pub is_filtered: bool,
    /// Whether a filter was asked for, even if it removes nothing.
    pub asks_filter: bool,
    pub kernel: Kernel,
}

impl Problem {
    pub fn new(group: &Group, constraints: &Constraints) -> Result<Self> {
        let whole = &group.widened(constraints.max_part.unwrap_or(0))?;
        let group = &match Laws::new(whole, constraints)? {
            Some(laws) => laws.fixing_constants(whole)?,
            None => whole.clone(),
        };
        let domain = Domain::new(group, constraints)?;
        let (group, is_filtered) = reading::settle(group, &domain, constraints.reading())?;
        let asks_filter = constraints.reading() == Some(Reading::Filter);
        let mut problem =
            Self { group, domain, is_filtered, asks_filter, kernel: Kernel::chosen()? };
        problem.domain.narrow(&problem.orbits_of_solutions());
        let largest =
            if problem.domain.is_evidently_empty() { 0 } else { problem.domain.largest_entry() };
        if let Some(sector) =
            Sector::new(whole, &problem.group, constraints, largest)?.map(Arc::new)
        {
            problem.domain.constraints.push(sector.clone());
            problem.domain.sector = Some(sector);
        }
        Ok(problem)
    }

    /// Another problem, to be solved with the same kernel.
    pub fn reduced(&self, group: &Group, constraints: &Constraints) -> Result<Self> {
        Ok(Self { kernel: self.kernel, ..Self::new(group, constraints)? })
    }

    /// The vectors with a sum in this part of the problem's range.
    pub fn with_sums(&self, sums: (u64, u64)) -> Self {
        Self { domain: self.domain.with_sums(sums), ..self.clone() }
    }

    pub fn degree(&self) -> usize {
        self.group.degree()
    }

    /// For each point, a bound on its entry in any image of a vector of the set.
    pub fn highs_of_images(&self) -> Vec<u32> {
        if let Some(size) = self.group.alphabet() {
            return vec![size as u32 - 1; self.degree()];
        }
        let mut highs = self.domain.ends().1;
        for orbit in self.group.orbits() {
            let high = orbit.iter().map(|&point| highs[point]).max().unwrap_or(0);
            orbit.iter().for_each(|&point| highs[point] = high);
        }
        highs
    }

    /// Sets of points that take the same values among the solutions.
    pub fn orbits_of_solutions(&self) -> Vec<Vec<usize>> {
        let is_invariant = !self.is_filtered && self.group.alphabet().is_none();
        if is_invariant { self.group.orbits() } else { Vec::new() }
    }

    pub fn features(&self) -> Vec<Feature> {
        let mut features =
            Vec::from_iter(self.domain.constraints.iter().map(|each| each.feature()));
        if self.group.alphabet().is_some() {
            features.push(Feature::ValueSymmetry);
        }
        if self.is_filtered {
            features.push(Feature::Filter);
        }
        if !self.domain.is_finite() {
            features.push(Feature::Unbounded);
        }
        features
    }

    /// A bound on the entries that can be listed.
    pub fn largest_entry(&self) -> u32 {
        self.domain.largest_entry().min(u32::MAX.into()) as u32
    }

    pub fn has_bytes(&self) -> bool {
        self.largest_entry() <= u8::MAX.into()
    }

    pub fn check_finite(&self) -> Result<()> {
        if !self.domain.is_finite() {
            refuse!(
                "the set of vectors is infinite: bound it with {Sum}, {MaxPart}, {Upper}, {Content} or {Staircase}"
            );
        }
        Ok(())
    }
}
