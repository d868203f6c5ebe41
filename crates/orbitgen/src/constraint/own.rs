//! The user's own test.

use super::Constraint;
use super::feature::Feature;
use crate::error::Result;
use crate::group::Group;
use crate::perm::Perm;
use std::fmt;
use std::sync::Arc;

/// A test of your own, which can reject a vector from its first entries.
///
/// It sees only starts of canonical vectors, of lengths that the engine chooses, and then each
/// whole vector. It may be called from several threads, and more than once for a prefix.
/// A closure will do:
///
/// ```
/// use orbitgen::{Constraints, Control, Group};
///
/// let over_two_reds = |prefix: &[u32]| prefix.iter().filter(|&&bead| bead == 1).count() > 2;
/// let asked = Constraints::new().max_part(1).prune(over_two_reds);
/// assert_eq!(Group::parse("cyclic:6")?.vectors(&asked)?.count(&Control::new())?, 5u8.into());
/// # Ok::<(), orbitgen::Error>(())
/// ```
pub trait Prune: Send + Sync {
    /// True if no wanted vector starts with `prefix`, which may be whole.
    fn rejects(&self, prefix: &[u32]) -> bool;

    /// The same for each of a batch. Implement it where one call for many is cheaper.
    fn rejects_each(&self, prefixes: &[&[u32]]) -> Vec<bool> {
        prefixes.iter().map(|prefix| self.rejects(prefix)).collect()
    }
}

impl<F: Fn(&[u32]) -> bool + Send + Sync> Prune for F {
    fn rejects(&self, prefix: &[u32]) -> bool {
        self(prefix)
    }
}

/// Tests are equal when they are one object.
#[derive(Clone)]
pub(crate) struct OwnTest(pub Arc<dyn Prune>);

impl PartialEq for OwnTest {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for OwnTest {}

// `Constraints` was released as unwind safe. A test is only ever read.
impl std::panic::UnwindSafe for OwnTest {}
impl std::panic::RefUnwindSafe for OwnTest {}

impl fmt::Debug for OwnTest {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Prune")
    }
}

/// It only sees canonical vectors, so it acts as a filter and the group need not keep it.
impl Constraint for OwnTest {
    fn feature(&self) -> Feature {
        Feature::OwnTest
    }

    fn holds(&self, vector: &[u32]) -> bool {
        !self.0.rejects(vector)
    }

    fn asymmetry(&self, _: &Perm) -> Option<usize> {
        None
    }

    fn stabilizer(&self, group: &Group) -> Result<Group> {
        Ok(group.clone())
    }
}
