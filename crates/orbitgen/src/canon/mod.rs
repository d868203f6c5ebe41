//! The canonical test and form. A vector is canonical when it is the greatest of its orbit.

pub(crate) mod any;
mod bit_graph;
mod bit_grid;
pub(crate) mod canonizer;
pub(crate) mod dense;
mod dominance;
pub(crate) mod fixers;
pub(crate) mod form;
mod grid;
pub(crate) mod leading_run;
pub(crate) mod listed;
pub(crate) mod orbit;
mod planes;
mod search;
mod sliced;
pub(crate) mod table;
pub(crate) mod tables;
pub(crate) mod tester;
pub(crate) mod valued;
