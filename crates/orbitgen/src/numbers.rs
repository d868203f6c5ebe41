//! Small pieces of number theory and combinatorics.

use num_bigint::BigUint;

pub(crate) fn is_prime(number: u64) -> bool {
    number > 1
        && (2..)
            .take_while(|divisor| divisor * divisor <= number)
            .all(|divisor| !number.is_multiple_of(divisor))
}

pub(crate) fn factorial(number: usize) -> BigUint {
    (1..=number).product()
}

/// C(n, k), or `u128::MAX` if it is larger than 2⁶⁴.
pub(crate) fn binomial(n: u64, k: u64) -> u128 {
    if k > n {
        return 0;
    }
    let mut value = 1;
    for step in 0..k.min(n - k) {
        value = value * u128::from(n - step) / u128::from(step + 1);
        if value > u128::from(u64::MAX) {
            return u128::MAX;
        }
    }
    value
}

/// Steps to the next smaller arrangement. After the least it returns false, back at the greatest.
pub(crate) fn previous_arrangement(entries: &mut [u32]) -> bool {
    let descent = entries.windows(2).rposition(|pair| pair[0] > pair[1]);
    entries[descent.map_or(0, |index| index + 1)..].reverse();
    if let Some(index) = descent {
        let smaller =
            index + 1 + entries[index + 1..].partition_point(|&entry| entry >= entries[index]);
        entries.swap(index, smaller);
    }
    descent.is_some()
}

/// The number of partitions of `total`, or `usize::MAX` if that is larger.
pub(crate) fn partition_count(total: usize) -> usize {
    let mut counts = vec![0usize; total + 1];
    counts[0] = 1;
    for part in 1..=total {
        (part..=total).for_each(|sum| counts[sum] = counts[sum].saturating_add(counts[sum - part]));
    }
    counts[total]
}

/// The partitions of `total`, each with its parts decreasing.
pub(crate) fn partitions(total: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(Some(Vec::from_iter((total > 0).then_some(total))), |parts| {
        let lowered = parts.iter().rposition(|&part| part > 1)?;
        let (part, left) = (parts[lowered] - 1, parts[lowered..].iter().sum::<usize>());
        let tail =
            std::iter::repeat_n(part, left / part).chain((left % part > 0).then_some(left % part));
        Some(parts[..lowered].iter().copied().chain(tail).collect())
    })
}
