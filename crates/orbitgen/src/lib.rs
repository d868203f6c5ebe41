//! Integer vectors up to the symmetry of any permutation group.
//!
//! A [`Group`] acts on vectors by position. A vector is *canonical* when it is the
//! lexicographically greatest of its orbit. [`Group::vectors`] gives the canonical vectors that
//! satisfy some [`Constraints`], to list, count or sample.
//!
//! ```
//! use orbitgen::{Constraints, Control, Group, Order};
//!
//! let necklaces = Group::parse("(1,2,3)")?.vectors(&Constraints::new().sum(3))?;
//! let list: Vec<_> = necklaces.iter(Order::Graded)?.collect();
//! assert_eq!(list, [[3, 0, 0], [2, 1, 0], [2, 0, 1], [1, 1, 1]]);
//!
//! let graphs = Group::parse("graphs:7")?.vectors(&Constraints::new().max_part(1))?;
//! assert_eq!(graphs.count_by_walking(&Control::new())?, 1044);
//! # Ok::<(), orbitgen::Error>(())
//! ```
//!
//! A group also tells whether two vectors are equivalent, and finds its invariants:
//!
//! ```
//! use orbitgen::{Control, Group};
//!
//! let square = Group::parse("dihedral:4")?;
//! assert_eq!(square.canonical(&[0, 1, 2, 0])?, square.canonical(&[0, 0, 2, 1])?);
//! let generators = square.fundamental_invariants(None, &Control::new())?;
//! assert_eq!(generators.monomials().len(), 5);
//! # Ok::<(), orbitgen::Error>(())
//! ```
//!
//! Points count from 0 in this API, and from 1 in all text. The method is that of Nicolas Borie,
//! *Generating tuples of integers modulo the action of a permutation group and applications*;
//! [`paper`] has it as printed.

#![warn(missing_docs)]

mod api;
mod best;
mod canon;
mod condition;
mod constraint;
mod control;
mod count;
mod error;
mod expression;
mod group;
mod index;
mod invariants;
mod kernel;
mod limits;
mod moves;
pub mod notation;
mod numbers;
pub mod paper;
mod perm;
mod plan;
mod polynomial;
mod primitive;
mod problem;
mod random;
mod reduce;
mod run;
mod search;
mod setting;
mod solver;
mod sorting;
mod strategy;
#[cfg(test)]
mod tests;
mod walk;

pub use best::objective::Objective;
pub use best::optimum::{Optimization, Optimum, Value};
pub use best::{Search, Standing};
pub use canon::form::Representative;
pub use canon::table::{Table, Witnesses};
pub use constraint::asked::Constraints;
pub use constraint::own::Prune;
pub use control::{Control, Forecast};
pub use count::cycle_index::CycleIndex;
pub use count::sample::Sampling;
pub use error::{Error, Result};
pub use group::Group;
pub use group::geometry::coordinates::{Coordinates, Points};
pub use group::stated::StatedSector;
pub use index::{Index, Places};
pub use invariants::InvariantRing;
pub use invariants::emit::Language;
pub use invariants::evaluator::Evaluator;
pub use invariants::generators::GeneratingSet;
pub use num_bigint::{BigInt, BigUint};
pub use perm::Perm;
pub use polynomial::Polynomial;
pub use primitive::{Goal, PrimitiveInvariant, Step};
pub use run::Delivery;
pub use run::batch::Batch;
pub use run::bookmark::{Bookmark, Stage};
pub use run::explain::Plan;
pub use run::iter::Iter;
pub use run::place::{Frontier, Place};
pub use run::vectors::{Order, Vectors};
pub use setting::Setting;
pub use walk::interval::Interval;
pub use walk::output::Entries;
