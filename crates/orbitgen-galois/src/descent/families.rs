//! Finding a set of terms that the Galois group preserves, and descending to its stabiliser.

use super::Descent;
use super::proof::Verdict;
use super::traces::{Traces, vanishing_choices};
use crate::group::action::Action;
use crate::group::term::Term;
use crate::group::{Set, between, image, orbit, order, power};
use crate::result::Evidence;
use orbitgen::{Group, Perm, Result};

/// The sets of terms on one site that a permutation of its places preserves. Terms are in the places, and increasing.
pub(super) type Options<'a> = &'a mut dyn FnMut(&Perm) -> Result<Set<Vec<Term>>>;

/// The images of `terms` under a renaming, increasing.
pub(super) fn renamed(terms: &Set<Term>, names: &Perm) -> Vec<Term> {
    let mut images = Vec::from_iter(terms.iter().map(|term| Term::moved(names, term)));
    images.sort_unstable();
    images
}

pub(super) fn is_preserved(terms: &Set<Term>, element: &Perm) -> bool {
    terms.iter().all(|term| terms.contains(&Term::moved(element, term)))
}

impl Descent<'_> {
    /// Seeks a set of terms that the Galois group preserves, and that is one of the `options` on each site. The sites are
    /// lists of points that the group permutes as sets. Returns whether the group has become smaller.
    ///
    /// The Frobenius element φ must preserve the set. So only one site of each of its cycles is free, and if the cycle has
    /// length r, then φ^r must preserve the option there.
    pub(super) fn preserve_on_sites(
        &mut self,
        action: &mut Action,
        sites: &[Vec<usize>],
        options: Options<'_>,
    ) -> Result<bool> {
        let (frobenius, mut seen, mut cycles) =
            (action.carried[0].clone(), Set::default(), Vec::new());
        for site in sites {
            let images = orbit(
                image(&Perm::identity(action.degree()), site),
                &action.carried,
                |each, set| image(each, set),
            );
            if !seen.contains(&images[0]) {
                let own = options(&between(&power(&frobenius, images.len()), site, site))?;
                if own.is_empty() {
                    return Ok(false);
                }
                let on_points = |terms: &Vec<Term>| {
                    Vec::from_iter(terms.iter().map(|term| term.renamed(|place| site[place])))
                };
                cycles.push((images.len() as u128, Vec::from_iter(own.iter().map(on_points))));
                seen.extend(images);
            }
        }
        let terms = cycles.iter().flat_map(|cycle| cycle.1.iter().flatten());
        let degree =
            terms.map(|term| term.factors().map(|factor| factor.1).sum()).max().unwrap_or(0);
        let mut traces = Traces::new(
            self.roots,
            action,
            Set::from_iter(sites.concat()).into_iter().collect(),
            degree,
            self.control,
        )?;
        let mut lists = Vec::new();
        for (length, options) in &cycles {
            let weight = |terms: &Vec<Term>| {
                Ok(traces.rough.total(terms, self.control)?.wrapping_mul(*length))
            };
            lists.push(options.iter().map(weight).collect::<Result<_>>()?);
        }
        for choices in vanishing_choices(&lists) {
            let chosen = cycles.iter().zip(choices).flat_map(|(cycle, choice)| &cycle.1[choice]);
            let family =
                Set::from_iter(chosen.flat_map(|&term| orbit(term, &action.carried, Term::moved)));
            if self.preserve(action, &family, &mut traces, Evidence::Sets)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Descends to the stabiliser of a set that has passed the rough test of traces, unless it is refuted. Returns whether
    /// the group has become smaller.
    pub(super) fn preserve(
        &mut self,
        action: &mut Action,
        family: &Set<Term>,
        traces: &mut Traces,
        evidence: Evidence,
    ) -> Result<bool> {
        if action.generators.iter().all(|each| is_preserved(family, each))
            || !traces.confirms(family, self.roots, action, self.control)?
        {
            return Ok(false);
        }
        let verdict = self.judge_family(action, family)?;
        if verdict == Verdict::Refuted {
            return Ok(false);
        }
        let vectors = Vec::from_iter(family.iter().map(|term| term.exponents(action.degree())));
        let stabilizer = Group::new(action.degree(), action.generators.clone())?
            .set_stabilizer(&vectors, self.control)?;
        (action.generators, action.order) = (stabilizer.generators().to_vec(), order(&stabilizer));
        self.record(action, stabilizer.generators(), evidence, verdict == Verdict::Proved)?;
        Ok(true)
    }
}
