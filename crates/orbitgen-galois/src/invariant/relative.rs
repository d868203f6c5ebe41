//! An invariant of a maximal subgroup H that the group G does not preserve, where the two differ in an abelian level.
//!
//! Some linear form λ on the level's vectors vanishes on those of H, but not on those of G. Choose a point in each
//! fibre on which λ depends, and multiply their polynomials. Let y_c be the sum of these products over all choices
//! whose coordinates give λ the value c. For p = 2, y_0 − y_1 is a product of differences. A translation v takes
//! y_c to y_(c+λ(v)), so those of H fix every y_c, and those of G do not.
//!
//! The stabiliser U in H of the line through λ permutes the p values c.
//!
//! - If it fixes some c, let θ = y_c.
//! - Otherwise the stabiliser of c = 0 is a maximal subgroup of U, and the two differ in an earlier level. Let η be an
//!   invariant for that pair, with the images η_c. Then U fixes θ = Σ η_c·y_c.
//!
//! The sum of the images of θ under H is the invariant. If H has index 2, the other elements of G change its sign.

use super::circuit::{Circuit, Node};
use super::orbit_sum::{MOST_OPERANDS, orbit_sums};
use crate::group::action::Action;
use crate::group::chain::Chain;
use crate::group::level::{Level, Translations};
use crate::group::subspace::{Subspace, Vector};
use crate::group::tower::Tower;
use crate::group::{Map, Set, transversal};
use fastrand::Rng;
use orbitgen::{Control, Goal, Perm, Result};

/// Orders of the fibres in which short forms are sought, and the number of those that are then compared.
const SHUFFLES: usize = 4;
const CANDIDATES: usize = 6;
/// A form with more images is given up.
const MOST_IMAGES: usize = 1 << 18;

/// The stabiliser of the result in `group` is `subgroup`, which must be maximal, and must first differ from it in an
/// abelian level. If the index is 2, the other elements change the sign.
pub(crate) fn relative_invariant(
    tower: &Tower,
    group: &Chain,
    subgroup: &Chain,
    control: &Control,
) -> Result<Node> {
    let mut builder =
        Builder { circuit: &tower.action.circuit, random: Rng::with_seed(0), control };
    match builder.invariant(tower, group, subgroup, usize::MAX)? {
        Some(invariant) => Ok(invariant),
        None => of_least_degree(&tower.action, group, subgroup, control),
    }
}

/// The plain twin, which is always found but may be far larger: the library's sum of orbit sums.
pub(crate) fn of_least_degree(
    action: &Action,
    group: &Chain,
    subgroup: &Chain,
    control: &Control,
) -> Result<Node> {
    let (circuit, elements) = (&action.circuit, group.generators());
    let (larger, smaller) =
        (action.on_variables(&elements)?, action.on_variables(&subgroup.generators())?);
    let sums = orbit_sums(
        circuit,
        &smaller.primitive_invariant(Some(&larger), Goal::LeastDegree, control)?,
        control,
    )?;
    // The subgroup is maximal, so one orbit sum is enough.
    let invariant = sums[0];
    match elements.iter().find(|each| !subgroup.contains(each)) {
        Some(outside) if group.order() == subgroup.order() * 2u8 => {
            Ok(circuit
                .difference(invariant, circuit.moved(&circuit.program(&[invariant]), outside)))
        }
        _ => Ok(invariant),
    }
}

/// The choices of a point in each fibre at which `form` has the `value`. The form's first entry that is not zero is 1.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Hyperplane {
    form: Vector,
    value: u8,
}

impl Hyperplane {
    fn moved(&self, level: &Translations, element: &Perm) -> Self {
        let (scalars, maps) = (level.scalars, Vec::from_iter(level.maps(element)));
        let mut form = level.moved_form(&maps, &self.form);
        form.push(
            maps.iter()
                .fold(self.value, |value, map| scalars.fused(value, form[map.target], map.offset)),
        );
        scalars.normalize(&mut form);
        Self { value: form.pop().expect("it was pushed"), form }
    }

    fn with_value(&self, value: u8) -> Self {
        Self { form: self.form.clone(), value }
    }
}

/// The images of a hyperplane under H, each with an element that takes it there. The first is the hyperplane itself.
struct Images {
    all: Map<Hyperplane, Perm>,
    /// Whether they include its parallels, so that a recursion is needed.
    has_parallels: bool,
}

impl Images {
    fn first(&self) -> &Hyperplane {
        self.all.first().expect("an orbit is not empty").0
    }

    /// The cost grows with the terms and with their factors, and the degree with the factors too.
    fn cost(&self) -> usize {
        let factors = self.first().form.iter().filter(|&&entry| entry != 0).count();
        self.all.len() * factors * factors * if self.has_parallels { 4 } else { 1 }
    }
}

struct Builder<'a> {
    circuit: &'a Circuit,
    random: Rng,
    control: &'a Control,
}

impl Builder<'_> {
    /// Only levels of socles above the depth `unrefined` may be taken apart, which makes the recursion end.
    fn invariant(
        &mut self,
        tower: &Tower,
        group: &Chain,
        subgroup: &Chain,
        unrefined: usize,
    ) -> Result<Option<Node>> {
        self.control.check()?;
        match tower.first_difference(group, subgroup) {
            Level::Abelian(level) => self.of_forms(tower, level, (group, subgroup), unrefined),
            Level::Simple(level) if level.depths.start < unrefined => {
                let end = level.depths.end;
                let (generators, carried) =
                    (group.generators_between(0, end), subgroup.generators_between(0, end));
                let finer =
                    tower.refined(level, Action { generators, carried, ..tower.action.clone() })?;
                let group = finer.chain(
                    &finer.action.generators,
                    &group.order_above(end),
                    &mut self.random,
                );
                let subgroup = finer.chain(
                    &finer.action.carried,
                    &subgroup.order_above(end),
                    &mut self.random,
                );
                self.invariant(&finer, &group, &subgroup, level.depths.start)
            }
            Level::Simple(_) => Ok(None),
        }
    }

    fn of_forms(
        &mut self,
        tower: &Tower,
        level: &Translations,
        (group, subgroup): (&Chain, &Chain),
        unrefined: usize,
    ) -> Result<Option<Node>> {
        let Some(images) = self.cheapest_images(level, group, subgroup) else { return Ok(None) };
        let (circuit, first) = (self.circuit, images.first());
        let sums = hyperplane_sums(&tower.action, level, &first.form);
        let theta = if images.has_parallels {
            let (line, plane) = self.stabilizers(level, subgroup, &images);
            let Some(eta) = self.invariant(tower, &line, &plane, unrefined)? else {
                return Ok(None);
            };
            let eta = circuit.program(&[eta]);
            let term = |(&sum, value)| {
                circuit.product([circuit.moved(&eta, &images.all[&first.with_value(value)]), sum])
            };
            circuit.sum(sums.iter().zip(0..).map(term))
        } else {
            sums[usize::from(first.value) % sums.len()]
        };
        let moves = Vec::from_iter(
            images.all.iter().filter(|each| !images.has_parallels || each.0.value == 0),
        );
        let program = circuit.program(&[theta]);
        if moves.len() * program.gates.len() > MOST_OPERANDS {
            return Ok(None);
        }
        let terms = Vec::from_iter(moves.into_iter().map(|each| circuit.moved(&program, each.1)));
        // The terms can cancel by an identity among the points' polynomials. Their odd powers seldom do so too.
        let translations = group.generators_between(level.depths.start, level.depths.end);
        let mut sums = [1, 3, 5, 7]
            .into_iter()
            .map(|power| circuit.sum(terms.iter().map(|&term| circuit.monomial([(term, power)]))));
        Ok(sums.find(|&sum| circuit.is_moved_by(sum, &translations)))
    }

    /// Forms with few entries that are not zero are the rows of echelon bases, for random orders of the fibres.
    fn short_forms(
        &mut self,
        level: &Translations,
        group: &Chain,
        subgroup: &Chain,
    ) -> Vec<Vector> {
        let (useless, all) =
            (level.module(group).annihilator(), level.module(subgroup).annihilator());
        let (mut order, mut forms) = (Vec::from_iter(0..all.width), Set::default());
        for _ in 0..SHUFFLES {
            let shuffle = crate::group::perm(&order);
            let basis = Subspace::spanned(
                level.scalars,
                all.width,
                all.rows.iter().map(|row| shuffle.act(row)),
            );
            for mut form in basis
                .rows
                .iter()
                .map(|row| shuffle.inverse().act(row))
                .filter(|form| !useless.contains(form))
            {
                level.scalars.normalize(&mut form);
                forms.insert(form);
            }
            self.random.shuffle(&mut order);
        }
        forms.sort_by_cached_key(|form| form.iter().filter(|&&entry| entry != 0).count());
        forms.into_iter().collect()
    }

    fn cheapest_images(
        &mut self,
        level: &Translations,
        group: &Chain,
        subgroup: &Chain,
    ) -> Option<Images> {
        let generators = subgroup.generators_between(0, level.depths.start);
        let (mut best, mut tried) = (None::<Images>, Vec::<Images>::new());
        for form in self.short_forms(level, group, subgroup) {
            let is_met = |images: &Images| {
                (0..level.scalars.prime as u8)
                    .any(|value| images.all.contains_key(&Hyperplane { form: form.clone(), value }))
            };
            if tried.len() == CANDIDATES || tried.iter().chain(&best).any(is_met) {
                continue;
            }
            let factors = form.iter().filter(|&&entry| entry != 0).count();
            let most = best.as_ref().map_or(MOST_IMAGES, |best| best.cost() / (factors * factors));
            let Some(mut images) = images(level, form, (&generators, group.degree), most) else {
                continue;
            };
            match &mut best {
                Some(best) if images.cost() < best.cost() => std::mem::swap(best, &mut images),
                Some(_) => {}
                None => {
                    best = Some(images);
                    continue;
                }
            }
            tried.push(images);
        }
        best
    }

    /// The stabilisers in H of the first hyperplane's line of forms, and of the hyperplane itself, on the earlier levels.
    fn stabilizers(
        &mut self,
        level: &Translations,
        subgroup: &Chain,
        images: &Images,
    ) -> (Chain, Chain) {
        let (base, first) = (&subgroup.base()[..level.depths.start], images.first());
        let order = subgroup.order_above(level.depths.start) / images.all.len();
        let mut chain = |keeps_value: bool, order| {
            Chain::of_order(base, subgroup.degree, &order, || {
                let element = subgroup.random_element(&mut self.random);
                let image = first.moved(level, &element);
                element.then(
                    &images.all[&if keeps_value { image } else { image.with_value(0) }].inverse(),
                )
            })
        };
        (chain(false, &order * level.scalars.prime), chain(true, order))
    }
}

/// The images of a hyperplane of `form`: of one that its stabiliser fixes if there is one, and else of the value 0.
/// A subgroup of the affine maps of a line of prime order fixes a point or is transitive.
fn images(
    level: &Translations,
    form: Vector,
    (generators, degree): (&[Perm], usize),
    most: usize,
) -> Option<Images> {
    let (prime, start) = (level.scalars.prime as u8, Hyperplane { form, value: 0 });
    for value in 0..prime {
        let all = transversal((start.with_value(value), degree), generators, most, |each, own| {
            own.moved(level, each)
        })?;
        let parallels =
            (0..prime).filter(|&value| all.contains_key(&start.with_value(value))).count();
        if parallels == 1 || parallels == usize::from(prime) {
            return Some(Images { all, has_parallels: parallels > 1 });
        }
    }
    unreachable!("the stabiliser fixes a value or is transitive")
}

/// The polynomials y_c, by a convolution over the fibres. For p = 2 there is only y_0 − y_1.
fn hyperplane_sums(action: &Action, level: &Translations, form: &[u8]) -> Vec<Node> {
    let (circuit, prime) = (&action.circuit, level.scalars.prime);
    let fibres = level.fibres.iter().zip(form).filter(|each| *each.1 != 0);
    if prime == 2 {
        return vec![circuit.product(fibres.map(|(fibre, _)| {
            circuit.difference(action.values[fibre[0]], action.values[fibre[1]])
        }))];
    }
    let scaled = fibres.map(|(fibre, &entry)| {
        let inverse = usize::from(level.scalars.inverse(entry));
        Vec::from_iter((0..prime).map(|value| action.values[fibre[value * inverse % prime]]))
    });
    let convolution = |sums: Vec<Node>, next: Vec<Node>| {
        let at = |value: usize| {
            circuit.sum(
                (0..prime)
                    .map(|own| circuit.product([sums[(value + prime - own) % prime], next[own]])),
            )
        };
        (0..prime).map(at).collect()
    };
    scaled.reduce(convolution).expect("the form is not zero")
}
