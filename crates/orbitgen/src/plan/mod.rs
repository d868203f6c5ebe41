//! The one place that chooses how a job is run.
//!
//! [`plan`] asks each [`Method`] in turn. A method is never asked about a problem with a feature
//! that it does not name. Otherwise it declines with a reason, or it makes an offer with one of
//! three prospects:
//!
//! - It is known to be *best* wherever it applies. The first such offer is taken at once.
//! - It is a *contender*. If there are several, [`race`] tries each for some counted work. A
//!   *favourite* is a contender whose rivals tend to cost far more than their estimates say.
//! - It is in *reserve*: it is right but slow, and runs only if it is asked for by name.
//!
//! No choice rests on a clock or on the number of threads, so the shards of one job make the same
//! plan on every machine.

pub(crate) mod forecast;
mod learner;
mod methods;
pub(crate) mod race;

use crate::constraint::Constraint;
use crate::constraint::feature::Feature;
use crate::control::Control;
use crate::count::{self, Formula};
use crate::error::{Result, refuse};
use crate::problem::Problem;
use crate::reduce::sieve::Sieve;
use crate::reduce::{Buffer, WayBack};
use crate::walk::output::Entries;
use crate::walk::{AnyTree, with_tree};
use methods::METHODS;
use std::sync::Arc;

/// What a method's list is like. Each promises more than the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Promise {
    /// Some vector of each orbit.
    #[default]
    AnyForm,
    /// The greatest vector of each orbit, in no useful order.
    Greatest,
    /// Those in decreasing lexicographic order.
    Lex,
    /// Its nodes are intervals of that order too. So it can start anywhere, and go sum by sum.
    Intervals,
}

/// What is wanted of a problem.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Request {
    /// A method that promises less has its vectors made the greatest, or sorted.
    pub wanted: Promise,
    /// Whether only a method that promises as much will do.
    pub is_strict: bool,
    /// Whether even the methods in reserve are to be looked into.
    pub explains: bool,
    /// Whether the list will be cut, or taken up in its middle.
    pub is_part: bool,
    pub limit: Option<u64>,
    /// The method that must be used, and then those for the problems that it reduces to.
    pub forced: Vec<String>,
}

/// A way to list vectors.
struct Method {
    name: &'static str,
    /// It grows whenever the meaning of a saved node changes.
    version: u32,
    handles: &'static [Feature],
    offer: fn(&Arc<Problem>, &Request) -> Result<Answer>,
}

enum Answer {
    Declined(&'static str),
    Offered(Offer),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Prospect {
    Best,
    Favourite,
    Contender,
    /// Its work cannot be estimated, so it runs for real during a race.
    Learner {
        is_favourite: bool,
    },
    Reserve,
}

type Build = Box<dyn FnOnce(&Request, &Control) -> Result<Source>>;

struct Offer {
    prospect: Prospect,
    promise: Promise,
    /// Only the offers that are tried pay for their tables.
    build: Build,
}

/// A tree, and the way from its rows to the problem's vectors.
#[derive(Clone)]
pub(crate) struct Source {
    /// The names and versions of the methods, from the outermost in.
    pub methods: Vec<(&'static str, u32)>,
    pub tree: AnyTree,
    pub ways_back: Vec<Arc<dyn WayBack>>,
    pub promise: Promise,
    /// What was wanted, which may have shaped the tree.
    pub planned_for: Promise,
    /// If the planner's trial has run to the end, its work. `tree` then only replays its rows.
    pub replayed_work: Option<u64>,
}

/// For each method, whether it could serve, or why not.
pub(crate) type Verdicts = Vec<(&'static str, Option<String>)>;

impl Source {
    fn of(tree: AnyTree) -> Self {
        let (methods, ways_back) = Default::default();
        Self {
            methods,
            tree,
            ways_back,
            promise: Promise::AnyForm,
            planned_for: Promise::AnyForm,
            replayed_work: None,
        }
    }

    /// The problem's vectors for some rows of the tree. `None` if they are those already.
    pub fn restore(&self, rows: Entries<'_>, vectors: usize) -> Option<Buffer> {
        let step = |last: Option<Buffer>, way: &Arc<dyn WayBack>| {
            Some(way.restore(last.as_ref().map_or(rows, Buffer::entries), vectors))
        };
        self.ways_back.iter().fold(None, step)
    }

    /// Without the vectors that break `constraint`, which have this many entries.
    fn sifted(self, degree: usize, constraint: Arc<dyn Constraint>) -> Self {
        let tree =
            with_tree!(&self.tree, |tree| Sieve::around(tree, &self.ways_back, degree, constraint));
        Self { tree, ..self }
    }

    pub fn is_replay(&self) -> bool {
        self.replayed_work.is_some()
    }

    pub fn name(&self) -> &'static str {
        self.methods[0].0
    }

    /// Such as "complement, then orderly, canonical test by …".
    pub fn description(&self) -> String {
        let names = Vec::from_iter(self.methods.iter().map(|(name, _)| *name)).join(", then ");
        match with_tree!(&self.tree, |tree| tree.details()) {
            Some(details) => format!("{names}, {details}"),
            None => names,
        }
    }
}

impl Method {
    /// The error inside says why it cannot serve.
    fn consider(
        &self,
        problem: &Arc<Problem>,
        request: &Request,
    ) -> Result<std::result::Result<Offer, String>> {
        if let Some(feature) = problem.features().iter().find(|each| !self.handles.contains(each)) {
            return Ok(Err(format!("it does not handle {feature}")));
        }
        Ok(match (self.offer)(problem, request)? {
            Answer::Declined(reason) => Err(reason.into()),
            Answer::Offered(offer) if request.is_strict && offer.promise < request.wanted => {
                Err("it cannot start from a place in lexicographic order".into())
            }
            Answer::Offered(offer) => Ok(offer),
        })
    }

    fn build(&self, offer: Offer, request: &Request, control: &Control) -> Result<Source> {
        let forced = request.forced.get(1..).unwrap_or_default().to_vec();
        let mut source = (offer.build)(&Request { forced, ..request.clone() }, control)?;
        source.methods.insert(0, (self.name, self.version));
        Ok(Source { promise: offer.promise, planned_for: request.wanted, ..source })
    }
}

/// The formula that gives a count or a sample without a walk, if there is one.
pub(crate) fn formula(problem: &Problem, request: &Request) -> Option<Formula> {
    let is_allowed =
        |formula: &Formula| request.forced.first().is_none_or(|name| name == formula.name());
    let formula = count::formula_for(problem).or_else(|| count::formula_under_conditions(problem));
    formula.filter(|formula| !request.is_part && is_allowed(formula))
}

/// The same problem without its constraint of one kind, and that constraint.
fn apart(problem: &Problem, feature: Feature) -> Option<(Arc<Problem>, Arc<dyn Constraint>)> {
    let constraint = problem.domain.constraints.iter().find(|own| own.feature() == feature)?;
    let rest = Problem { domain: problem.domain.without(feature), ..problem.clone() };
    Some((Arc::new(rest), Arc::clone(constraint)))
}

pub(crate) fn plan(problem: &Arc<Problem>, request: &Request, control: &Control) -> Result<Source> {
    // Nearly all orbits are in any sector, so no method could gain by pruning for one.
    if let Some((rest, sector)) = apart(problem, Feature::Sector) {
        return Ok(plan(&rest, request, control)?.sifted(problem.degree(), sector));
    }
    if let Some(name) = request.forced.first() {
        return forced(name, problem, request, control);
    }
    let (mut contenders, mut reserve) = (Vec::new(), None);
    for method in METHODS {
        let Ok(offer) = method.consider(problem, request)? else { continue };
        match offer.prospect {
            Prospect::Best => return method.build(offer, request, control),
            Prospect::Favourite | Prospect::Contender | Prospect::Learner { .. } => {
                contenders.push((method, offer))
            }
            Prospect::Reserve => reserve = Some((method, offer)),
        }
    }
    if contenders.len() > 1 {
        return race::race(problem, request, contenders, control);
    }
    let (method, offer) = contenders.pop().or(reserve).expect("the solver handles every problem");
    method.build(offer, request, control)
}

fn forced(
    name: &str,
    problem: &Arc<Problem>,
    request: &Request,
    control: &Control,
) -> Result<Source> {
    let reason = match METHODS.iter().find(|method| method.name == name) {
        Some(method) => {
            match method.consider(problem, &Request { explains: true, ..request.clone() })? {
                Ok(offer) => return method.build(offer, request, control),
                Err(reason) => reason,
            }
        }
        None => "there is no such method".into(),
    };
    let able = verdicts(problem, request)?.into_iter().filter(|(_, reason)| reason.is_none());
    let names = Vec::from_iter(able.map(|(name, _)| name)).join(", ");
    refuse!(
        "the method \"{name}\" cannot run this job, since {reason}. Those that can are: {names}"
    )
}

pub(crate) fn verdicts(problem: &Arc<Problem>, request: &Request) -> Result<Verdicts> {
    if let Some((rest, _)) = apart(problem, Feature::Sector) {
        return verdicts(&rest, request);
    }
    let request = &Request { explains: true, ..request.clone() };
    METHODS
        .iter()
        .map(|method| Ok((method.name, method.consider(problem, request)?.err())))
        .collect()
}

#[cfg(test)]
pub(crate) fn method_names() -> impl Iterator<Item = &'static str> {
    METHODS.iter().map(|method| method.name)
}
