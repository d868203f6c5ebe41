//! Whole polynomials. `tests/constructed.tsv` has some whose groups follow from how they were made, with PARI and GAP.

use super::cases;
use super::numbers::product;
use crate::numbers::finite::{Prime, Quotient};
use crate::ring::{Ring, horner, power};
use crate::{Evidence, GaloisGroup, Proof, galois_group};
use dashu_int::IBig;
use fastrand::Rng;
use orbitgen::notation::Univariate;
use orbitgen::{BigInt, Control, Error};
use std::time::Duration;

fn constructed() -> Vec<(&'static str, &'static str)> {
    let rows = include_str!("../../tests/constructed.tsv")
        .lines()
        .skip(1)
        .map(|line| Vec::from_iter(line.split('\t')));
    rows.map(|cells| (cells[0], cells[1])).collect()
}

fn solved(polynomial: &Univariate) -> GaloisGroup {
    galois_group(polynomial, Proof::IfCheap, &Control::new()).unwrap()
}

fn of(text: &str) -> GaloisGroup {
    solved(&Univariate::parse(text).unwrap())
}

fn coefficients(text: &str) -> Vec<IBig> {
    Univariate::parse(text)
        .unwrap()
        .coefficients()
        .iter()
        .map(|each| IBig::from_le_bytes(&each.to_signed_bytes_le()))
        .collect()
}

fn univariate(coefficients: &[IBig]) -> Univariate {
    Univariate::new(
        coefficients.iter().map(|each| BigInt::from_signed_bytes_le(&each.to_le_bytes())).collect(),
    )
    .unwrap()
}

/// The polynomial of the values T(α), from the sums of their powers, by Newton's identities both ways.
fn transformed(monic: &[IBig], transform: &[IBig]) -> Vec<IBig> {
    let degree = monic.len() - 1;
    let mut sums = vec![IBig::from(degree)];
    for k in 1..=degree * (transform.len() - 1) {
        let earlier =
            (1..k.min(degree + 1)).map(|i| &monic[degree - i] * &sums[k - i]).sum::<IBig>();
        sums.push(
            -earlier - if k <= degree { &monic[degree - k] * IBig::from(k) } else { IBig::ZERO },
        );
    }
    let (mut power, mut traces, mut descending) = (vec![IBig::ONE], Vec::new(), vec![IBig::ONE]);
    for k in 1..=degree {
        power = product(&power, transform);
        traces.push(power.iter().zip(&sums).map(|(each, sum)| each * sum).sum::<IBig>());
        descending.push(
            -descending.iter().rev().zip(&traces).map(|(each, trace)| each * trace).sum::<IBig>()
                / IBig::from(k),
        );
    }
    descending.into_iter().rev().collect()
}

#[test]
fn constructed_polynomials_have_their_groups() {
    // The proofs for these two take seconds.
    for (text, name) in constructed().into_iter().filter(|row| !["18T468", "23T1"].contains(&row.1))
    {
        let found = of(text);
        assert_eq!((found.name().as_str(), found.is_proved()), (name, true), "{text}");
    }
}

#[test]
fn a_tschirnhaus_transformation_keeps_the_group() {
    let (mut random, rows, mut tried) = (Rng::with_seed(1), constructed(), 0);
    for _ in 0..cases(40) {
        let (text, name) = rows[random.usize(..rows.len() / 2)];
        let transform = Vec::from_iter(
            (0..random.usize(2..6)).map(|_| IBig::from(random.i32(-9..10))).chain([IBig::ONE]),
        );
        let found = solved(&univariate(&transformed(&coefficients(text), &transform)));
        if found.repeated_roots() == 0 {
            assert_eq!(
                (found.name().as_str(), found.is_proved()),
                (name, true),
                "{text} under {transform:?}"
            );
            tried += 1;
        }
    }
    assert!(tried > 30);
}

#[test]
fn famous_polynomials() {
    let big = format!("1{}7", "0".repeat(300));
    for (text, name) in [
        ("x - 5", "1T1"),
        ("x^2 + 1", "2T1"),
        ("x^3 - 3*x + 1", "3T1"),
        ("x^4 + 1", "4T2"),
        ("x^4 + 8*x + 12", "4T4"),
        ("x^5 - 5*x + 12", "5T2"),
        ("x^5 + 20*x + 16", "5T4"),
        // Trinks.
        ("x^7 - 7*x + 3", "7T5"),
        ("3/4*x^12 - 1/7", "12T28"),
        (&format!("x^12 - {big}"), "12T28"),
        (&format!("({big}*x + 1)^6 - 2"), "6T3"),
        (&format!("{big}*x^9 + x^2 - {big}/3*x + 1"), "9T34"),
        // Matzat and Zeh-Marschke.
        (
            "x^12 + 100*x^11 + 4050*x^10 + 83700*x^9 + 888975*x^8 + 3645000*x^7 - 10570500*x^6 - 107163000*x^5 + 100875375*x^4 + 1131772500*x^3 - 974145625*x^2 + 1328602500*x + 332150625",
            "12T295",
        ),
        ("x^27 - 2", "27T176"),
        ("x^31 - x - 1", "31T12"),
    ] {
        let found = of(text);
        assert_eq!((found.name().as_str(), found.is_proved()), (name, true), "{text}");
    }
}

#[test]
fn a_costly_proof_is_left_out_unless_it_is_asked_for() {
    // Malle's polynomial for the automorphism group of M22.
    let text = "(19*x^3 - 12*x^2 + 28*x + 32)^2*(5*x^4 + 34*x^3 - 119*x^2 + 212*x - 164)^4 - 3*2^22*(x^2 - x + 3)^11";
    let found = of(text);
    assert_eq!((found.name().as_str(), found.is_proved()), ("22T41", false));
    let control = Control::new().with_time_limit(Duration::from_secs(2));
    assert!(matches!(
        galois_group(&Univariate::parse(text).unwrap(), Proof::Always, &control),
        Err(Error::Interrupted)
    ));
}

#[test]
fn factors_are_tied_as_their_fields_are() {
    let transformed = |text: &str| transformed(&coefficients(text), &[0, 1, 1].map(IBig::from));
    let twice = |text: &str| univariate(&product(&coefficients(text), &transformed(text)));
    for (polynomial, order) in [
        (twice("x^5 - x - 1"), 120u64),
        (twice("x^6 - x - 1"), 720),
        (twice("x^12 - x - 1"), 479_001_600),
        (twice("x^10 - x^2 - 1"), 1920),
    ] {
        assert_eq!(solved(&polynomial).group().order(), order.into());
    }
    for (text, order) in [
        ("(x - 1)*(x - 2)*(2*x + 3)", 1u64),
        ("x^4 - 5*x^2 + 6", 4),
        ("(x^2 - 2)*(x^2 - 3)*(x^2 - 6)*(x^2 + 1)*(x^2 + 2)", 8),
        ("x^30 - 1", 8),
        ("(x^3 - 2)*(x^3 - 3)*(x^3 - 5)*(x^3 - 12)", 54),
        // The discriminant of the quintic is 2869.
        ("(x^5 - x - 1)*(x^2 - 2869)", 120),
        ("(x^5 - x - 1)*(x^2 - 2868)", 240),
        // The two fields are not isomorphic, but have one normal closure.
        ("(x^7 - 7*x + 3)*(x^7 + 14*x^4 - 42*x^2 - 21*x + 9)", 168),
        ("(x^7 - 7*x + 3)*(x^7 - 154*x + 99)", 168 * 168),
    ] {
        let found = of(text);
        assert_eq!(
            (found.name().as_str(), found.group().order(), found.is_proved()),
            ("intransitive", order.into(), true),
            "{text}"
        );
        assert_eq!(found.steps()[0].evidence, Evidence::Factors);
    }
}

#[test]
fn the_points_are_the_roots_that_the_result_names() {
    for text in ["6*x^8 - 5", "(x + 100)^6 + 3", "(2*x^3 - 1)*(x^2 + 3)*(x - 7)^2"] {
        let found = of(text);
        let (residues, prime) = (found.roots().unwrap(), Prime(found.prime()));
        let field = Quotient::new(prime, residues.modulus.clone());
        let own = Vec::from_iter(
            coefficients(text).iter().map(|each| field.integer(prime.residue(each) as i64)),
        );
        assert!(
            residues
                .roots
                .iter()
                .all(|root| horner(&field, own.iter().cloned(), root) == field.integer(0))
        );
        let image = |root| {
            residues.roots.iter().position(|each| *each == power(&field, root, prime.0)).unwrap()
        };
        assert!(
            found
                .group()
                .contains(&crate::group::perm(&Vec::from_iter(residues.roots.iter().map(image))))
        );
        assert!(found.steps().windows(2).all(|pair| pair[1].group.order() < pair[0].group.order()
            && pair[1].group.check_in(&pair[0].group).is_ok()));
    }
}

#[test]
fn repeated_factors_do_not_count_towards_the_limit() {
    let found = of("(x^3 - 2)^40*(x^3 - 2)");
    assert_eq!((found.name().as_str(), found.repeated_roots()), ("3T2", 120));
    for text in ["x^32 - 2", "(x^16 - 2)^2*(x^16 - 3)"] {
        let refusal =
            galois_group(&Univariate::parse(text).unwrap(), Proof::IfCheap, &Control::new())
                .unwrap_err();
        assert!(
            matches!(&refusal, Error::Limit(message) if message.contains("limit is 31")),
            "{refusal}"
        );
    }
}
