//! The arithmetic behind the roots: integers, finite fields and p-adic numbers.
//!
//! A polynomial is the list of its coefficients, with the constant first.

pub(crate) mod finite;
pub(crate) mod integral;
pub(crate) mod magnitude;
pub(crate) mod padic;
pub(crate) mod roots;
pub(crate) mod splitting;
pub(crate) mod squares;
