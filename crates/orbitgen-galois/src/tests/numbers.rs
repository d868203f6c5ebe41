use crate::numbers::finite::{Prime, Quotient};
use crate::numbers::integral::{Monic, discriminant, exact_quotient, squarefree_part};
use crate::numbers::magnitude::{root_bound, tight_root_bound};
use crate::numbers::padic::{convolution, plain_convolution};
use crate::numbers::roots::{Roots, Tschirnhaus};
use crate::numbers::splitting::Extension;
use crate::numbers::squares::Independent;
use crate::ring::{Ring, horner};
use dashu_int::{IBig, UBig};
use fastrand::Rng;
use orbitgen::{BigUint, Control};
use std::rc::Rc;

pub(super) fn product(left: &[IBig], right: &[IBig]) -> Vec<IBig> {
    let mut product = vec![IBig::ZERO; left.len() + right.len() - 1];
    for (shift, factor) in left.iter().enumerate() {
        product[shift..].iter_mut().zip(right).for_each(|(sum, each)| *sum += factor * each);
    }
    product
}

fn with_roots(roots: &[i64]) -> Vec<IBig> {
    roots.iter().fold(vec![IBig::ONE], |all, root| product(&all, &[(-root).into(), IBig::ONE]))
}

fn random_natural(bytes: usize, random: &mut Rng) -> UBig {
    UBig::from_le_bytes(&Vec::from_iter((0..bytes).map(|_| random.u8(..))))
}

#[test]
fn packed_products_are_the_plain_ones() {
    let mut random = Rng::with_seed(1);
    for (length, bytes) in [(12, 1), (12, 40), (60, 9), (4, 14_000), (25, 3000)] {
        let [left, right] = [length, length + 3].map(|length| {
            Vec::from_iter(
                (0..length).map(|place| random_natural(bytes * (place % 4), &mut random)),
            )
        });
        assert_eq!(convolution(&left, &right), plain_convolution(&left, &right));
    }
}

/// Proofs rest on products and remainders of millions of bits.
#[test]
fn two_libraries_of_integers_agree_on_large_numbers() {
    let mut random = Rng::with_seed(2);
    for bytes in [500, 9000, 70_000, 300_000] {
        let [left, right, modulus] = [(); 3].map(|()| random_natural(bytes, &mut random));
        let other = |number: &UBig| BigUint::from_bytes_le(&number.to_le_bytes());
        let own = &left * &right
            % &dashu_int::fast_div::ConstDivisor::new_with_reciprocal(modulus.clone());
        assert_eq!(other(&own), other(&left) * other(&right) % other(&modulus));
    }
}

#[test]
fn discriminants_bounds_and_repeated_factors_follow_from_the_roots() {
    let (mut random, control) = (Rng::with_seed(3), Control::new());
    for round in 0..300 {
        // Roots in opposite pairs make the remainders drop by more than one degree.
        let mut roots = random.choose_multiple(1..40i64, 1 + round % 6);
        let is_even = round % 4 == 0;
        roots.extend(
            roots
                .clone()
                .iter()
                .map(|root| if is_even { -root } else { -root - 41 })
                .skip(usize::from(round % 4 == 1)),
        );
        let polynomial = with_roots(&roots);
        let differences = roots.iter().enumerate().flat_map(|(place, root)| {
            roots[..place].iter().map(move |other| IBig::from(root - other).pow(2))
        });
        assert_eq!(
            discriminant(&polynomial, &control).unwrap(),
            differences.product::<IBig>(),
            "{roots:?}"
        );
        let largest = (roots.iter().map(|root| root.abs()).max().unwrap() as f64).log2();
        assert!(
            (largest..largest + 1.0).contains(&tight_root_bound(&polynomial))
                && root_bound(&polynomial) >= largest
        );
        let own = squarefree_part(
            &product(&polynomial, &with_roots(&roots[..roots.len() / 2])),
            &control,
        )
        .unwrap();
        assert_eq!(exact_quotient(&own, &polynomial).unwrap()[0].pow(2), IBig::ONE);
    }
    let negative = [-2, 0, 0, 1].map(IBig::from);
    assert_eq!(discriminant(&negative, &control).unwrap(), (-108).into());
}

#[test]
fn a_monic_multiple_has_the_scaled_roots() {
    // The roots are 100/7 and 103/7, times 1 and 1/2.
    let factors =
        [[-100, 7], [-103, 7], [-100, 14], [-103, 14]].map(|factor| factor.map(IBig::from));
    let monic =
        Monic::new(&factors.iter().fold(vec![IBig::ONE], |all, factor| product(&all, factor)));
    assert_eq!(monic.scale, 14u8.into());
    let shift = i64::try_from(&monic.shift).unwrap();
    assert_eq!(monic.coefficients, with_roots(&[200, 206, 100, 103].map(|root| root - shift)));
    assert!(shift > 100);
}

#[test]
fn p_adic_roots_are_roots_and_multiply_back_to_the_polynomial() {
    let (mut random, control) = (Rng::with_seed(4), Control::new());
    for (degree, prime) in (1..14).cycle().zip(Prime::all()).take(60) {
        let polynomial =
            Vec::from_iter((0..degree).map(|_| IBig::from(random.i32(..))).chain([IBig::ONE]));
        let lengths = Quotient::new(prime, prime.polynomial(&polynomial)).factor_degrees();
        let extension = Rc::new(Extension::new(prime, crate::group::element_order(&lengths)));
        let mut roots =
            Roots::new(&extension, std::slice::from_ref(&polynomial), &control).unwrap();
        assert_eq!(crate::group::cycle_type(&roots.frobenius), lengths);
        for bits in [90.0, 700.0, 200.0] {
            let values = roots.values(&Tschirnhaus::identity(), bits, &control).unwrap();
            let ring = &values.ring;
            let value =
                |root| horner(ring, polynomial.iter().map(|each| ring.constant(each)), root);
            assert!(values.at.iter().all(|root| value(root) == ring.integer(0)));
            let local = Vec::from_iter(
                roots
                    .frobenius
                    .cycles()
                    .iter()
                    .map(|cycle| ring.local_factor(&values.at[cycle[0]], cycle.len())),
            );
            assert_eq!(
                Vec::from_iter(
                    ring.product(&local, &control).unwrap().iter().map(|each| ring.lift(each))
                ),
                polynomial
            );
        }
    }
}

#[test]
fn squares_are_found_among_products() {
    let first = Prime::all().next().unwrap().0 as i64;
    let mut squares = Independent::new();
    let answers = [-1, 6, 10, 15, 49, first, -2 * first, 3, 5 * first * first]
        .map(|number| squares.relation_or_insert(number.into()));
    let some = |indices: &[usize]| Some(indices.to_vec());
    assert_eq!(
        answers,
        [
            None,
            None,
            None,
            some(&[1, 2]),
            some(&[]),
            None,
            None,
            some(&[0, 1, 3, 4]),
            some(&[0, 2, 3, 4])
        ]
    );
}

#[test]
fn the_primes_are_those_of_trial_division() {
    let found = Vec::from_iter(Prime::all().take(200).map(|prime| prime.0));
    let is_prime =
        |number: &u64| (2..=number.isqrt()).all(|divisor| !number.is_multiple_of(divisor));
    assert_eq!(found, Vec::from_iter((1 << 27..).filter(is_prime).take(200)));
}
