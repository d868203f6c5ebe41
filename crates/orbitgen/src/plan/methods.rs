//! Every method that lists vectors: what it handles, and where it pays.

use super::{Answer, Method, Offer, Promise, Prospect, Request, Source, apart, plan};
use crate::constraint::feature::Feature::{
    self, Bounds, Conditions, Connected, Contents, Filter, Laws, Lists, Maximal, OwnTest, Posted,
    Properties, Pruned, Strength, Unbounded, ValueSymmetry,
};
use crate::control::Control;
use crate::error::Result;
use crate::group::ordering::good_order;
use crate::problem::Problem;
use crate::reduce::WayBack;
use crate::reduce::complement::Complement;
use crate::reduce::embedding::Embedding;
use crate::reduce::leaves::Leaves;
use crate::reduce::lines::Lines;
use crate::strategy::Strategy;
use crate::walk::laws::Filling;
use crate::walk::learning::{Learning, Likeness};
use crate::walk::lifting::Lifting;
use crate::walk::orderly::{Orderly, greatest_of_alike_values};
use crate::walk::points::Augmentation;
use crate::walk::rows::{Rows, Shape};
use crate::walk::rules::Rules;
use crate::walk::solving::Solving;
use crate::walk::tables::Tables;
use crate::walk::vertices::class::Class;
use crate::walk::{AnyTree, Tree};
use std::sync::Arc;

/// Under a smaller group, a canonical form costs more than the orderly tests that it spares. The
/// benchmark `classify` set this, and the order from which that method is the favourite.
const LEAST_ORDER_BITS_FOR_POINTS: u64 = 16;
const FAVOURED_ORDER_BITS: u64 = 28;
const PLAIN: &[Feature] = &[Bounds, Lists, Contents];

/// The special ones come first. Among contenders, the last is the one to beat.
pub(super) const METHODS: &[Method] = &[
    Method { name: "complement", version: 1, handles: PLAIN, offer: complement },
    Method { name: "leaves", version: 1, handles: &[Bounds, Conditions, Connected], offer: leaves },
    Method {
        name: "sieve",
        version: 1,
        handles: &[Bounds, Lists, Contents, Conditions, Connected, Properties, Maximal],
        offer: sieve,
    },
    Method { name: "lines", version: 1, handles: &[Bounds], offer: lines },
    Method {
        name: "vertices",
        version: 1,
        handles: &[Bounds, Contents, Conditions, Connected, Properties],
        offer: vertices,
    },
    Method { name: "rows", version: 1, handles: &[Bounds, Contents], offer: rows },
    Method { name: "lifting", version: 1, handles: &[Bounds], offer: lifting },
    Method {
        name: "tables",
        version: 1,
        handles: &[Bounds, Contents, Conditions, Connected, Strength, Properties, ValueSymmetry],
        offer: tables,
    },
    Method {
        name: "points",
        version: 1,
        handles: &[Bounds, Lists, Contents, Conditions, Connected, Properties],
        offer: points,
    },
    Method {
        name: "laws",
        version: 1,
        handles: &[Bounds, Lists, Contents, Conditions, Laws, ValueSymmetry],
        offer: laws,
    },
    Method {
        name: "learning",
        version: 1,
        handles: &[Bounds, Contents, Conditions, Connected, Properties],
        offer: learning,
    },
    Method {
        name: "reordered",
        version: 1,
        handles: &[
            Bounds,
            Lists,
            Contents,
            Conditions,
            Connected,
            Properties,
            Maximal,
            ValueSymmetry,
        ],
        offer: reordered,
    },
    Method {
        name: "orderly",
        version: 1,
        handles: &[Bounds, Lists, Contents, Pruned, ValueSymmetry, Filter, Unbounded],
        offer: orderly,
    },
    Method {
        name: "solver",
        version: 1,
        handles: &[
            Bounds,
            Lists,
            Contents,
            Conditions,
            Connected,
            Strength,
            Properties,
            Laws,
            Maximal,
            OwnTest,
            Pruned,
            Posted,
            ValueSymmetry,
            Filter,
            Unbounded,
        ],
        offer: solver,
    },
];

fn offered(
    prospect: Prospect,
    promise: Promise,
    build: impl FnOnce(&Request, &Control) -> Result<Source> + 'static,
) -> Result<Answer> {
    Ok(Answer::Offered(Offer { prospect, promise, build: Box::new(build) }))
}

/// For a method whose vectors are in any form. Making them the greatest may cost more than it saves.
fn in_any_form(pays: bool, request: &Request) -> Prospect {
    match request.wanted {
        _ if !pays => Prospect::Reserve,
        Promise::AnyForm => Prospect::Best,
        _ => Prospect::Contender,
    }
}

/// The best source for a reduced problem, followed by the way back from it.
fn through(
    reduced: Problem,
    way_back: impl WayBack + 'static,
    request: &Request,
    control: &Control,
) -> Result<Source> {
    let mut source = plan(&Arc::new(reduced), request, control)?;
    source.ways_back.push(Arc::new(way_back));
    Ok(source)
}

fn any_form(request: &Request) -> Request {
    Request { wanted: Promise::AnyForm, is_strict: false, ..request.clone() }
}

fn complement(problem: &Arc<Problem>, request: &Request) -> Result<Answer> {
    let complement = Complement::of(problem).filter(|_| !problem.domain.is_evidently_empty());
    let Some(complement) = complement else {
        return Ok(Answer::Declined("it needs a bound on every entry"));
    };
    // The complement of a dense problem is not dense, so even a test cannot make this go on for ever.
    let pays =
        complement.is_smaller(problem) && Strategy::Complement.is_chosen(complement.pays(problem));
    let problem = Arc::clone(problem);
    offered(in_any_form(pays, request), Promise::AnyForm, move |request, control| {
        Strategy::Complement.ran();
        let reduced = complement.problem(&problem)?;
        let mut inner = any_form(request);
        if inner.forced.is_empty() && !complement.is_smaller(&problem) {
            inner.forced.push("orderly".into());
        }
        through(reduced, complement.way_back(&problem), &inner, control)
    })
}

fn leaves(problem: &Arc<Problem>, request: &Request) -> Result<Answer> {
    let Some(leaves) = Leaves::of(problem) else {
        return Ok(Answer::Declined(
            "it needs connected graphs with given degrees, some of which are 1",
        ));
    };
    let problem = Arc::clone(problem);
    offered(in_any_form(true, request), Promise::AnyForm, move |request, control| {
        through(leaves.problem(&problem)?, leaves, &any_form(request), control)
    })
}

fn sieve(problem: &Arc<Problem>, _: &Request) -> Result<Answer> {
    let Some((all, maximal)) = apart(problem, Maximal) else {
        return Ok(Answer::Declined("it needs maximal vectors"));
    };
    let grows_by_vertices = Class::pays(&all) && Class::of(&all).is_ok();
    let prospect = if grows_by_vertices { Prospect::Favourite } else { Prospect::Contender };
    offered(prospect, Promise::AnyForm, move |request, control| {
        // The planner's trial is not replayed, so that the tree can be cut and taken up again.
        let source =
            plan(&all, &Request { is_part: true, limit: None, ..any_form(request) }, control)?;
        Ok(source.sifted(all.degree(), maximal))
    })
}

fn lines(problem: &Arc<Problem>, request: &Request) -> Result<Answer> {
    let lines = match Lines::of(
        problem,
        request.wanted == Promise::AnyForm,
        request.wanted <= Promise::Greatest,
    ) {
        Ok(lines) => lines,
        Err(reason) => return Ok(Answer::Declined(reason)),
    };
    let promise = match (lines.is_greatest(), lines.keeps_order()) {
        (false, _) => Promise::AnyForm,
        (true, false) => Promise::Greatest,
        (true, true) => Promise::Lex,
    };
    let by_rows = Shape::of(problem, request.wanted == Promise::AnyForm);
    let is_outrun = by_rows.is_ok_and(|shape| shape.pays(problem) && !shape.is_narrow());
    let pays =
        Strategy::Lines.is_chosen(Lines::pays(problem) && !is_outrun) && promise >= request.wanted;
    let problem = Arc::clone(problem);
    offered(
        if pays { Prospect::Best } else { Prospect::Reserve },
        promise,
        move |request, control| {
            Strategy::Lines.ran();
            let inner = Request { forced: vec!["orderly".into()], ..request.clone() };
            through(lines.problem(&problem)?, lines, &inner, control)
        },
    )
}

fn vertices(problem: &Arc<Problem>, request: &Request) -> Result<Answer> {
    let pays = Strategy::Augmentation.is_chosen(Class::pays(problem));
    let prospect = match in_any_form(pays, request) {
        // Without conditions, the orderly walk finds greatest graphs sooner than they are relabelled.
        Prospect::Contender if !problem.domain.needs_solver() => Prospect::Reserve,
        prospect => prospect,
    };
    match Class::of(problem) {
        Ok(class) => offered(prospect, Promise::AnyForm, |_, _| {
            Ok(Source::of(AnyTree::Bytes(Arc::new(class))))
        }),
        Err(reason) => Ok(Answer::Declined(reason)),
    }
}

fn rows(problem: &Arc<Problem>, request: &Request) -> Result<Answer> {
    let shape = match Shape::of(problem, request.wanted == Promise::AnyForm) {
        Ok(shape) => shape,
        Err(reason) => return Ok(Answer::Declined(reason)),
    };
    let promise = if shape.points.is_sorted() { Promise::Intervals } else { Promise::AnyForm };
    let pays = Strategy::Rows.is_chosen(shape.pays(problem)) && promise >= request.wanted;
    // Dense matrices may be quicker still in the complement.
    let is_dense = Complement::of(problem).is_some_and(|complement| complement.pays(problem));
    let prospect = match pays {
        true if is_dense => Prospect::Contender,
        true => Prospect::Best,
        false => Prospect::Reserve,
    };
    let problem = Arc::clone(problem);
    offered(prospect, promise, move |_, _| {
        Ok(Source::of(AnyTree::Bytes(Arc::new(Rows::new(&problem, shape)?))))
    })
}

fn lifting(problem: &Arc<Problem>, request: &Request) -> Result<Answer> {
    let lifting = match Lifting::of(problem) {
        Ok(lifting) => lifting,
        Err(reason) => return Ok(Answer::Declined(reason)),
    };
    // The orderly walk finds greatest vectors sooner than they are relabelled.
    let pays = request.wanted == Promise::AnyForm && Strategy::Lifting.is_chosen(lifting.pays());
    offered(in_any_form(pays, request), Promise::AnyForm, |_, _| {
        Ok(Source::of(AnyTree::Bytes(Arc::new(lifting))))
    })
}

fn tables(problem: &Arc<Problem>, request: &Request) -> Result<Answer> {
    if !problem.domain.needs_solver() && !request.explains {
        return Ok(Answer::Declined("it is in reserve, and not worth looking into"));
    }
    let tables = match Tables::of(problem) {
        Ok(tables) => tables,
        Err(reason) => return Ok(Answer::Declined(reason)),
    };
    let prospect = match tables.pays() {
        true if problem.domain.strength.is_some() => Prospect::Best,
        true => Prospect::Contender,
        false => Prospect::Reserve,
    };
    let promise = if tables.is_in_order() { Promise::Lex } else { Promise::AnyForm };
    offered(prospect, promise, |_, _| Ok(Source::of(AnyTree::Bytes(Arc::new(tables)))))
}

fn points(problem: &Arc<Problem>, _: &Request) -> Result<Answer> {
    if let Err(reason) = Augmentation::check(problem) {
        return Ok(Answer::Declined(reason));
    }
    let bits = problem.group.order().bits();
    let prospect = if bits <= LEAST_ORDER_BITS_FOR_POINTS || !Augmentation::can_prune(problem) {
        Prospect::Reserve
    } else if bits > FAVOURED_ORDER_BITS && problem.group.proved_geometry().is_none() {
        Prospect::Favourite
    } else {
        Prospect::Contender
    };
    let problem = Arc::clone(problem);
    offered(prospect, Promise::AnyForm, move |_, control| {
        let tree = control.watch(|| Ok(Augmentation::new(&problem)))?;
        Ok(Source::of(AnyTree::Bytes(Arc::new(tree))))
    })
}

fn laws(problem: &Arc<Problem>, _: &Request) -> Result<Answer> {
    let filling = match Filling::of(problem) {
        Ok(filling) => filling,
        Err(reason) => return Ok(Answer::Declined(reason)),
    };
    // It only tests whole tables for other constraints, where the solver may prune by them.
    let is_alone = problem.domain.conditions.is_none() && problem.domain.contents.is_empty();
    offered(
        if is_alone { Prospect::Best } else { Prospect::Contender },
        Promise::AnyForm,
        |_, _| Ok(Source::of(AnyTree::Bytes(Arc::new(filling)))),
    )
}

fn learning(problem: &Arc<Problem>, request: &Request) -> Result<Answer> {
    if !problem.domain.needs_solver() && !request.explains {
        return Ok(Answer::Declined("it is in reserve, and not worth looking into"));
    }
    let prospect = match Learning::likeness(problem) {
        Ok(Likeness::Slight) => Prospect::Reserve,
        Ok(likeness) => Prospect::Learner { is_favourite: likeness == Likeness::Great },
        Err(reason) => return Ok(Answer::Declined(reason)),
    };
    let promise = if Learning::is_in_order(problem) { Promise::Lex } else { Promise::AnyForm };
    let problem = Arc::clone(problem);
    offered(prospect, promise, move |_, control| {
        let tree = control.watch(|| Ok(Learning::new(&problem)))?;
        Ok(Source::of(AnyTree::Bytes(Arc::new(tree))))
    })
}

fn reordered(problem: &Arc<Problem>, request: &Request) -> Result<Answer> {
    let domain = &problem.domain;
    let is_solved = domain.needs_solver() || problem.group.alphabet().is_some();
    if domain.is_evidently_empty() {
        return Ok(Answer::Declined("the set is plainly empty"));
    }
    if is_solved && domain.constraints.iter().any(|each| each.pruner().is_some()) {
        return Ok(Answer::Declined(
            "beside a solver, contents and lists need the points in their order",
        ));
    }
    if request.wanted > Promise::AnyForm && !request.explains {
        return Ok(Answer::Declined("it is in reserve, and not worth looking into"));
    }
    // Where values can be renamed freely, one row tells nothing, so two grow side by side.
    let pairs_rows = greatest_of_alike_values(&problem.group).is_some_and(|top| top > 3);
    let Some(points) = good_order(&problem.group.positions(), pairs_rows)? else {
        return Ok(Answer::Declined("the points are in a good order already"));
    };
    let pays = request.wanted == Promise::AnyForm
        && (domain.needs_solver() || !is_solved || Orderly::new(problem)?.is_none());
    let prospect = match pays {
        true if domain.needs_solver() => Prospect::Contender,
        true => Prospect::Best,
        false => Prospect::Reserve,
    };
    let problem = Arc::clone(problem);
    offered(prospect, Promise::AnyForm, move |request, control| {
        Strategy::Reordering.ran();
        if is_solved {
            return Ok(by_prefixes(Solving::new(&problem, points)?, &problem));
        }
        let (reduced, way_back) = Embedding::reordering(&problem, points)?;
        let inner = Request { forced: vec!["orderly".into()], ..any_form(request) };
        through(reduced, way_back, &inner, control)
    })
}

/// A tree of prefixes, with the way back from its rules.
fn by_prefixes<M: Tree<u8> + Tree<u32> + AsRef<Rules> + 'static>(
    method: M,
    problem: &Problem,
) -> Source {
    let embedding = Embedding::of(method.as_ref(), problem.kernel);
    let mut source = Source::of(AnyTree::new(method, problem.has_bytes()));
    source.ways_back.extend(embedding.map(|own| Arc::new(own) as _));
    source
}

fn orderly(problem: &Arc<Problem>, _: &Request) -> Result<Answer> {
    let Some(orderly) = Orderly::new(problem)? else {
        return Ok(Answer::Declined(
            "the group renames the values in too many ways, or in step with the positions",
        ));
    };
    let problem = Arc::clone(problem);
    offered(Prospect::Contender, Promise::Intervals, move |_, _| Ok(by_prefixes(orderly, &problem)))
}

fn solver(problem: &Arc<Problem>, _: &Request) -> Result<Answer> {
    // Where the orderly walk applies, it does the same with less effort. It is then the only contender.
    let prospect =
        if problem.domain.needs_solver() { Prospect::Contender } else { Prospect::Reserve };
    let problem = Arc::clone(problem);
    offered(prospect, Promise::Intervals, move |_, _| {
        Ok(by_prefixes(Solving::new(&problem, (0..problem.degree()).collect())?, &problem))
    })
}
