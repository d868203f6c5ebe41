//! Galois groups of polynomials over the rationals, up to degree 31.
//!
//! ```
//! use orbitgen::Control;
//! use orbitgen::notation::Univariate;
//! use orbitgen_galois::{Proof, galois_group};
//!
//! let found = galois_group(&Univariate::parse("x^12 - 2")?, Proof::IfCheap, &Control::new())?;
//! assert_eq!((found.name().as_str(), found.is_proved()), ("12T28", true));
//! assert_eq!(found.group().order(), 48u8.into());
//! # Ok::<(), orbitgen::Error>(())
//! ```
//!
//! The method is Stauduhar's descent, on roots in an unramified extension of the p-adic numbers. It keeps a group
//! that contains the Galois group, and replaces it by a subgroup whenever an invariant of that has a rational value.
//! The invariants are short programs, which [`CompactInvariant`] offers for any pair of groups.

#![warn(missing_docs)]

mod descent;
mod galois;
mod group;
mod invariant;
mod numbers;
mod result;
mod ring;
mod survey;
#[cfg(test)]
mod tests;

pub use galois::{MAX_DEGREE, Proof, galois_group, root_count};
pub use invariant::compact::CompactInvariant;
pub use result::{Evidence, GaloisGroup, Residues, Step};
pub use ring::Ring;
