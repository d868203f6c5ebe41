//! Invariants as programs, which are evaluated and never expanded.

pub(crate) mod circuit;
pub(crate) mod compact;
pub(crate) mod orbit_sum;
pub(crate) mod program;
pub(crate) mod relative;
