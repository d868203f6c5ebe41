//! Every limit on input. `docs/limits.md` is the same table for users.

use crate::error::{Result, past_limit};

/// Points that a group may act on.
pub const DEGREE: usize = 4096;
/// Bytes of a group or polynomial file, and of one line of a vector file.
pub const FILE_BYTES: usize = 128 << 20;
/// Bytes of a `.npy` file in Fortran order, which must be read whole.
pub const FORTRAN_BYTES: usize = 1 << 30;
/// Lines of a group file.
pub const LINES: usize = 2_000_000;
/// The sum of a vector.
pub const SUM: u64 = 1 << 63;
/// Brackets or constructors inside one another.
pub const NESTING: usize = 64;
/// Images in all the generators of a group together.
pub const GENERATOR_CELLS: usize = 128 << 20;
/// Images that a stabiliser chain stores.
pub const CHAIN_CELLS: usize = 256 << 20;
/// Entries in an orbit or a polynomial that is written out: vectors times degree.
pub const EXPANSION_CELLS: usize = 100_000_000;

/// Bytes of the generating functions behind a count or a sample.
pub const SERIES_BYTES: usize = 768 << 20;
/// Bytes of the tables behind a count or a sample under conditions.
pub const TABLE_BYTES: usize = 1536 << 20;
/// Orbits of a set under conditions that a sample walks. Seeds rest on this figure.
pub const WALKED_SAMPLE: u64 = 1_000_000_000;
/// Conjugacy classes of a product of symmetric groups that a count goes through.
pub const CLASSES: usize = 1_000_000;
/// Remainders of the contents that a count under a symmetry of the values follows.
pub const REMAINDERS: usize = 500_000;
/// Terms of a cycle index that is written out.
pub const CYCLE_INDEX_TERMS: usize = 100_000;

/// Secondary invariants of a ring.
pub const SECONDARIES: usize = 100_000;
/// Terms of one matrix in the ideal of the generators.
pub const IDEAL_TERMS: usize = 120_000_000;
/// The dimension of the invariants of one degree that are spanned without that ideal.
pub const INVARIANT_DIMENSION: usize = 15_000;
/// Terms of an orbit sum that is evaluated without being stored.
pub const ORBIT_SUM_TERMS: usize = 1_000_000_000;
/// Terms of a polynomial that is read.
pub const POLYNOMIAL_TERMS: usize = 4_000_000;
/// Products of terms spent on expanding the brackets and powers of a polynomial.
pub const POLYNOMIAL_WORK: usize = 1_000_000;
/// Bits of a coefficient in a polynomial that is read.
pub const COEFFICIENT_BITS: usize = 40_000;
/// The degree of a polynomial in one variable that is read.
pub const UNIVARIATE_DEGREE: usize = 256;
/// Terms made while one condition is multiplied out.
pub const CONDITION_WORK: usize = 500_000;
/// The degree of a term in a condition.
pub const CONDITION_DEGREE: usize = 4096;
/// Factors in all the images of the conditions, counting 8 more for each image.
pub const CONDITION_FACTORS: usize = 5_000_000;
/// Steps of the search for the automorphisms of a given graph.
pub const GRAPH_NODES: u64 = 10_000_000;
/// Choices of values for the letters of one law.
pub const LAW_INSTANCES: usize = 1 << 20;
/// Vertices of a forbidden graph.
pub const PATTERN_VERTICES: usize = 32;

pub(crate) fn check_degree(degree: u128) -> Result<usize> {
    if degree > DEGREE as u128 {
        past_limit!("the group would act on more than {DEGREE} points, which is the limit");
    }
    Ok(degree as usize)
}
/// Parts that one cut gives.
pub(crate) const PARTS: usize = 512;
