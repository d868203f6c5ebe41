use super::support::*;
use crate::invariants::echelon::{BATCH_ROWS, Echelon};
use crate::kernel::Kernel;
use crate::kernel::modular::Field;
use crate::polynomial::Rational;
use crate::random::Random;
use crate::{Constraints, Control, Group, Order};
use num_traits::Zero;
use std::collections::BTreeMap;

type Dense = BTreeMap<Vec<u32>, i64>;

fn orbit_sum(group: &Group, monomial: &[u32]) -> Dense {
    elements(group).iter().map(|each| (each.act(monomial), 1)).collect()
}

fn times(first: &Dense, second: &Dense) -> Dense {
    let mut product = Dense::new();
    for ((left, a), (right, b)) in
        first.iter().flat_map(|left| second.iter().map(move |right| (left, right)))
    {
        *product.entry(left.iter().zip(right).map(|(x, y)| x + y).collect()).or_default() += a * b;
    }
    product
}

fn degree(polynomial: &Dense) -> usize {
    polynomial.keys().next().unwrap().iter().sum::<u32>() as usize
}

/// Over the rationals. An invariant is given by its coefficients on the canonical monomials.
fn rank(polynomials: &[Dense], canonical: &[Vec<u32>]) -> usize {
    let mut basis: Vec<(usize, Vec<Rational>)> = Vec::new();
    for polynomial in polynomials {
        let mut row: Vec<Rational> = canonical
            .iter()
            .map(|each| Rational::from_integer(polynomial.get(each).copied().unwrap_or(0).into()))
            .collect();
        for (pivot, other) in &basis {
            let factor = &row[*pivot] / &other[*pivot];
            row.iter_mut()
                .zip(other)
                .filter(|(_, other)| !factor.is_zero() && !other.is_zero())
                .for_each(|(value, other)| *value -= &factor * other);
        }
        basis.extend(row.iter().position(|value| !value.is_zero()).map(|pivot| (pivot, row)));
    }
    basis.len()
}

#[test]
fn secondaries_are_a_basis_and_generators_are_minimal_over_the_rationals() {
    let names = [
        "trivial:1",
        "trivial:2",
        "trivial:3",
        "3T1",
        "4T1",
        "4T2",
        "4T3",
        "4T4",
        "(1,2)(3,4)",
        "(1,2), (3,4)",
        "5T1",
        "5T2",
        "5T3",
        "5T4",
        "(1,2,3)(4,5)",
    ];
    for group in names.map(group) {
        let (variables, ring) = (group.degree(), group.invariants(&Control::new()).unwrap());
        let symmetric = crate::group::families::symmetric(variables).unwrap();
        let primaries: Vec<Dense> = (1..=variables)
            .map(|size| {
                orbit_sum(
                    &symmetric,
                    &Vec::from_iter((0..variables).map(|index| u32::from(index < size))),
                )
            })
            .collect();
        let sums = |monomials: &[Vec<u32>]| {
            monomials.iter().map(|each| orbit_sum(&group, each)).collect::<Vec<_>>()
        };
        let (irreducible, fundamental) =
            (sums(ring.irreducible()), sums(&ring.fundamental(&Control::new()).unwrap()));
        let one = orbit_sum(&group, &vec![0; variables]);
        let secondaries: Vec<Dense> = ring
            .secondaries()
            .map(|factors| {
                factors
                    .iter()
                    .fold(one.clone(), |product, &index| times(&product, &irreducible[index]))
            })
            .collect();
        assert_eq!(group.order() * secondaries.len(), symmetric.order());
        let top = (ring.numerator().len() - 1).max(variables);
        let canonical: Vec<Vec<Vec<u32>>> = (0..=top as u64)
            .map(|sum| {
                group
                    .vectors(&Constraints::new().sum(sum))
                    .unwrap()
                    .iter(Order::Lex)
                    .unwrap()
                    .collect()
            })
            .collect();
        for total in 1..=top {
            let multiples = |factors: &[Dense], least_cofactor: usize| -> Vec<Dense> {
                let usable =
                    factors.iter().filter(|factor| degree(factor) + least_cofactor <= total);
                usable
                    .flat_map(|factor| {
                        sums(&canonical[total - degree(factor)])
                            .into_iter()
                            .map(|other| times(factor, &other))
                    })
                    .collect()
            };
            // `new` must complete `old` to everything, with nothing to spare.
            let assert_completes = |old: Vec<Dense>, new: &[Dense]| {
                let new: Vec<Dense> =
                    new.iter().filter(|each| degree(each) == total).cloned().collect();
                let dimension = canonical[total].len();
                assert_eq!(
                    rank(&old, &canonical[total]) + new.len(),
                    dimension,
                    "{group:?} in degree {total}"
                );
                assert_eq!(
                    rank(&[old, new].concat(), &canonical[total]),
                    dimension,
                    "{group:?} in degree {total}"
                );
            };
            assert_completes(multiples(&primaries, 0), &secondaries);
            assert_completes(
                [multiples(&primaries, 0), multiples(&irreducible, 1)].concat(),
                &irreducible,
            );
            assert_completes(multiples(&fundamental, 1), &fundamental);
        }
    }
}

#[test]
fn blocked_elimination_agrees_with_plain_elimination() {
    const PRIME: i64 = 5_899_997;
    let mut random = Random::new(14);
    for kernel in Kernel::available() {
        for columns in [1, 23, 24, 25, 130, 260] {
            let field = Field::new(kernel, PRIME as u64);
            let (mut echelon, mut basis, mut rows) = (
                Echelon::new(field, columns),
                Vec::<(usize, Vec<i64>)>::new(),
                Vec::<Vec<i64>>::new(),
            );
            for _ in 0..6 {
                let (start, mut expected) = (rows.len(), Vec::new());
                for index in 0..1 + random.below(BATCH_ROWS) {
                    let (kind, factor) = (random.below(3), random.below(PRIME as usize) as i64);
                    let mut row: Vec<i64> = (0..columns)
                        .map(|_| {
                            if kind == 0 || random.below(9) == 0 {
                                random.below(PRIME as usize) as i64
                            } else {
                                0
                            }
                        })
                        .collect();
                    if kind == 1 && !rows.is_empty() {
                        row = random
                            .pick(&rows)
                            .iter()
                            .zip(random.pick(&rows))
                            .map(|(first, second)| (first * factor + second) % PRIME)
                            .collect();
                    }
                    rows.push(row.clone());
                    for (pivot, other) in &basis {
                        let lead = row[*pivot];
                        row.iter_mut().zip(other).for_each(|(value, cell)| {
                            *value = (*value * other[*pivot] - lead * cell).rem_euclid(PRIME)
                        });
                    }
                    if let Some(pivot) = row.iter().position(|&value| value != 0) {
                        basis.push((pivot, row));
                        expected.push(index);
                    }
                }
                let batch: Vec<Vec<f64>> = rows[start..]
                    .iter()
                    .map(|row| row.iter().map(|&value| field.reduce(value as f64)).collect())
                    .collect();
                assert_eq!(
                    echelon.extend(&batch, usize::MAX),
                    expected,
                    "{} on {columns} columns",
                    kernel.name
                );
            }
        }
    }
}

#[test]
fn known_rings_have_their_published_sizes() {
    let degrees = |monomials: &[Vec<u32>]| {
        monomials.iter().map(|each| each.iter().sum()).collect::<Vec<u32>>()
    };
    let fundamental = |name| {
        degrees(
            &group(name).invariants(&Control::new()).unwrap().fundamental(&Control::new()).unwrap(),
        )
    };
    assert_eq!(["6T1", "7T1", "14T61"].map(|name| fundamental(name).len()), [20, 48, 35]);
    assert_eq!(fundamental("7T5"), [1, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7]);
    let [alone, shared] = [1, 3]
        .map(|threads| group("14T61").invariants(&Control::new().with_threads(threads)).unwrap());
    assert_eq!(
        degrees(alone.irreducible()),
        [2, 3, 4, 4, 5, 5, 6, 6, 6, 7, 7, 7, 8, 8, 8, 9, 9, 10, 10, 11, 12]
    );
    assert_eq!(alone.secondaries().count(), 1716);
    assert!(
        alone.irreducible() == shared.irreducible() && alone.secondaries().eq(shared.secondaries())
    );
}

/// At small whole numbers, floating point is exact.
#[test]
fn an_evaluator_gives_the_values_and_derivatives_of_the_terms() {
    let (mut random, control) = (Random::new(9), Control::new());
    for round in 0..60 {
        let (degree, count) = (1 + round % 7, round % 37);
        let own = random_group(&mut random, degree, 200);
        let monomials = Vec::from_iter(
            (0..3).map(|_| Vec::from_iter((0..degree).map(|_| random.below(3) as u32))),
        );
        let points = Vec::from_iter((0..count * degree).map(|_| random.below(7) as f64 - 3.0));
        let (mut values, mut slopes) = (Vec::new(), Vec::new());
        for (point, monomial) in
            points.chunks(degree).flat_map(|point| monomials.iter().map(move |each| (point, each)))
        {
            let at = |exponents: &[u32]| {
                point
                    .iter()
                    .zip(exponents)
                    .map(|(x, &exponent)| x.powi(exponent as i32))
                    .product::<f64>()
            };
            let terms = orbit_sum(&own, monomial);
            values.push(terms.keys().map(|term| at(term)).sum::<f64>());
            for variable in 0..degree {
                let slope = |term: &Vec<u32>| {
                    let mut lower = term.clone();
                    lower[variable] = lower[variable].saturating_sub(1);
                    f64::from(term[variable]) * at(&lower)
                };
                slopes.push(terms.keys().map(slope).sum::<f64>());
            }
        }
        for kernel in Kernel::available() {
            let evaluator = crate::Evaluator { kernel, ..own.evaluator(&monomials).unwrap() };
            let (mut own_values, mut own_slopes) =
                (vec![9.0; values.len()], vec![9.0; slopes.len()]);
            evaluator.values(&points, &mut own_values, &control).unwrap();
            evaluator.gradients(&points, &mut own_slopes, &control).unwrap();
            assert_eq!((&own_values, &own_slopes), (&values, &slopes), "{own:?} {monomials:?}");
        }
    }
}
