use super::{cases, group, random_transitive};
use crate::CompactInvariant;
use crate::invariant::circuit::Circuit;
use crate::invariant::orbit_sum::{shared, written_out};
use crate::numbers::finite::Prime;
use fastrand::Rng;
use orbitgen::{Control, Goal, Group, Perm, Polynomial};

const FIELD: Prime = Prime(4_294_967_291);

/// Whether an element fixes the invariant's value at a random point.
fn fixing<'a>(
    invariant: &'a CompactInvariant,
    degree: usize,
    random: &mut Rng,
) -> impl Fn(&Perm) -> bool + use<'a> {
    let point = Vec::from_iter((0..degree).map(|_| random.u64(..FIELD.0)));
    let value = invariant.evaluate(&FIELD, &point).unwrap();
    move |element| invariant.evaluate(&FIELD, &element.act(&point)).unwrap() == value
}

fn random_element(whole: &Group, random: &mut Rng) -> Perm {
    let steps = (0..random.usize(200..210))
        .map(|_| &whole.generators()[random.usize(..whole.generators().len())]);
    steps.fold(Perm::identity(whole.degree()), |product, step| product.then(step))
}

#[test]
fn the_stabilizer_of_a_compact_invariant_is_the_group() {
    let (mut random, control, mut proper) = (Rng::with_seed(1), Control::new(), 0);
    for round in 0..cases(250) {
        let whole = random_transitive(2 + round % 23, &mut random);
        let own = Group::new(
            whole.degree(),
            (0..1 + round % 3).map(|_| random_element(&whole, &mut random)).collect(),
        )
        .unwrap();
        if whole.order() / own.order() > 3000u32.into() {
            continue;
        }
        let invariant = CompactInvariant::new(&own, Some(&whole), &control).unwrap();
        let fixes = fixing(&invariant, whole.degree(), &mut random);
        assert!(own.generators().iter().all(&fixes), "{own:?} in {whole:?}");
        let cosets = whole.cosets(&own, &control).unwrap();
        assert!(!cosets[1..].iter().any(&fixes), "{own:?} in {whole:?}");
        proper += usize::from(cosets.len() > 1);
    }
    assert!(proper > 100);
}

#[test]
fn groups_of_high_least_degree_have_short_invariants() {
    let (mut random, control) = (Rng::with_seed(2), Control::new());
    for (own, whole) in [
        ("14T59", "14T61"),
        ("22T55", "22T57"),
        ("alternating:60", "symmetric:60"),
        ("16T1950", "16T1952"),
    ] {
        let (own, whole) = (group(own), group(whole));
        let invariant = CompactInvariant::new(&own, Some(&whole), &control).unwrap();
        assert!(invariant.operations() < own.degree().pow(2) + 100, "{invariant}");
        let fixes = fixing(&invariant, whole.degree(), &mut random);
        for element in (0..40).map(|_| random_element(&whole, &mut random)) {
            assert_eq!(fixes(&element), own.contains(&element));
        }
    }
}

#[test]
fn the_text_is_the_polynomial() {
    let control = Control::new();
    for degree in 1..=6 {
        for number in 1..=Group::transitive_count(degree).unwrap() {
            let own = Group::transitive(degree, number).unwrap();
            let text = CompactInvariant::new(&own, None, &control).unwrap().to_string();
            let mut lines = text.lines().rev().map(|line| line.split_once(" = ").unwrap());
            let last = lines.next().unwrap().1.to_owned();
            // Later names go first, so t1 is never taken for the start of t12.
            let whole =
                lines.fold(last, |whole, (name, value)| whole.replace(name, &format!("({value})")));
            if let Ok(polynomial) = Polynomial::parse(&whole) {
                assert_eq!(polynomial.stabilizer(Some(degree), &control).unwrap(), own, "{text}");
            } else {
                assert_eq!(degree, 6, "only a long expansion may be refused: {text}");
            }
        }
    }
}

#[test]
fn shared_partial_sums_are_the_orbit_sum() {
    let (mut random, control) = (Rng::with_seed(3), Control::new());
    for round in 0..cases(120) {
        let (own, circuit) = (random_transitive(1 + round % 8, &mut random), Circuit::default());
        let monomial = Vec::from_iter((0..own.degree()).map(|_| random.u32(..4)));
        let [quick, plain] =
            [shared(&circuit, &own, &monomial, &control), written_out(&circuit, &own, &monomial)]
                .map(Result::unwrap);
        assert_eq!(circuit.sample(quick), circuit.sample(plain), "{own:?} {monomial:?}");
    }
}

#[test]
fn an_invariant_of_millions_of_terms_is_evaluated_in_thousands_of_steps() {
    let (own, whole, control) = (group("14T59"), group("14T61"), Control::new());
    let least = own.primitive_invariant(Some(&whole), Goal::LeastDegree, &control).unwrap();
    let invariant = CompactInvariant::of_orbit_sums(&own, least.orbit_sums(), &control).unwrap();
    assert!(*least.terms() > 25_000_000u32.into() && invariant.operations() < 10_000);
    assert_eq!(
        invariant.evaluate(&FIELD, &[1; 14]).unwrap(),
        u64::try_from(least.terms()).unwrap()
    );
    let fixes = fixing(&invariant, 14, &mut Rng::with_seed(4));
    assert!(own.generators().iter().all(&fixes) && !whole.generators().iter().all(&fixes));
    assert!(invariant.evaluate(&FIELD, &[1; 13]).is_err());
}
