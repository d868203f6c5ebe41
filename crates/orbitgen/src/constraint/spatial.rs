//! Distances in a space and neighbours in a given graph, stated as conditions for the group to carry.

use super::asked::Constraints;
use crate::condition::{Condition, Test};
use crate::error::{Result, past_limit, refuse};
use crate::group::Group;
use crate::group::field::Field;
use crate::group::geometry::space::Space;
use crate::limits;
use crate::setting::Setting::{self, Independent, MinDistance, Proper, Sum};
use num_bigint::BigInt;
use rustc_hash::FxHashSet;

/// The conditions on so many pairs just fit the limit on their images.
const MOST_PAIRS: usize = limits::CONDITION_FACTORS / 10;

pub(super) fn conditions(group: &Group, asked: &Constraints) -> Result<Vec<Condition>> {
    let mut all = Vec::new();
    if let Some(distance) = asked.min_distance {
        all = match group.space() {
            Some(space @ Space::Hamming(_)) => code(group, &space.words()?, distance)?,
            Some(Space::Projective(words)) => {
                linear_code(group, &words.normalized()?, words.symbols, (asked, distance))?
            }
            _ => refuse!(
                "{MinDistance} needs the words of hamming:N,Q or hypercube:D, or the points of projective:D,Q"
            ),
        };
    }
    if asked.proper {
        for pair in neighbours(group, Proper)? {
            let terms = [(pair[0], 1), (pair[1], -1)]
                .map(|(point, sign)| (vec![(point as u16, 1)], sign.into()));
            all.push(Condition::new(terms.into(), Test::Differs(BigInt::ZERO)));
        }
    }
    if asked.independent {
        for pair in neighbours(group, Independent)? {
            let product = pair.iter().map(|&point| (point as u16, 1)).collect();
            let is_zero = Test::Within(Some(BigInt::ZERO), Some(BigInt::ZERO));
            all.push(Condition::new(vec![(product, 1.into())], is_zero));
        }
    }
    Ok(all)
}

fn neighbours(group: &Group, setting: Setting) -> Result<Vec<Vec<usize>>> {
    let Some(pairs) = group.space().and_then(Space::neighbours) else {
        refuse!("{setting} needs a given graph, as under automorphisms(@FILE) or edges(@FILE)")
    };
    check_pairs(pairs.len(), setting)?;
    Ok(one_of_each_orbit(group, pairs.into_iter().map(Vec::from)))
}

fn check_pairs(count: usize, setting: Setting) -> Result<()> {
    if count > MOST_PAIRS {
        past_limit!(
            "{setting} speaks of more than {MOST_PAIRS} pairs of points, which is the limit"
        );
    }
    Ok(())
}

/// No word twice, and no two words that are close.
fn code(group: &Group, words: &[Vec<usize>], distance: u64) -> Result<Vec<Condition>> {
    let mut sets = Vec::new();
    for (later, word) in words.iter().enumerate() {
        let is_close = |earlier: &usize| {
            (words[*earlier].iter().zip(word).filter(|(one, other)| one != other).count() as u64)
                < distance
        };
        sets.extend((0..later).filter(is_close).map(|earlier| vec![earlier, later]));
        check_pairs(sets.len(), MinDistance)?;
    }
    if sets.is_empty() {
        sets.extend((0..words.len()).map(|word| vec![word]));
    }
    Ok(one_of_each_orbit(group, sets)
        .iter()
        .map(|set| Condition::sum_up_to(set, 1.into()))
        .collect())
}

/// The zeros of a codeword are the columns in a hyperplane.
fn linear_code(
    group: &Group,
    points: &[Vec<usize>],
    size: usize,
    (asked, distance): (&Constraints, u64),
) -> Result<Vec<Condition>> {
    let Some(length) = asked.greatest_sum.filter(|&sum| sum == asked.least_sum) else {
        refuse!(
            "{MinDistance} on a projective space needs the length of the code: give one number as {Sum}"
        )
    };
    let (field, most) = (Field::new(size)?, BigInt::from(length) - distance);
    let hyperplane = |form: &Vec<usize>| {
        Vec::from_iter((0..points.len()).filter(|&point| field.dot(form, &points[point]) == 0))
    };
    let hyperplanes = one_of_each_orbit(group, points.iter().map(hyperplane));
    Ok(hyperplanes.iter().map(|own| Condition::sum_up_to(own, most.clone())).collect())
}

/// Each set is increasing.
fn one_of_each_orbit(group: &Group, sets: impl IntoIterator<Item = Vec<usize>>) -> Vec<Vec<usize>> {
    let (mut seen, mut firsts) = (FxHashSet::default(), Vec::new());
    for first in sets {
        if !seen.insert(first.clone()) {
            continue;
        }
        let mut open = vec![first.clone()];
        while let Some(set) = open.pop().filter(|_| seen.len() <= 2 * MOST_PAIRS) {
            let images = group.generators_on_positions().iter().map(|each| each.image_of_set(&set));
            open.extend(images.filter(|image| seen.insert(image.clone())));
        }
        firsts.push(first);
    }
    firsts
}
