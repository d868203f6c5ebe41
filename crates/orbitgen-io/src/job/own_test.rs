//! A user's own test in a job.

use orbitgen::{Constraints, Error, Prune, Result};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::Arc;

/// Code cannot be stored, so a state file has only a name for it: `NAME#IDENTITY#CODE`.
///
/// Tests with another name or identity are other tests. Other code may only be an edit that changes
/// nothing. Release 0.1.0 wrote the name alone.
#[derive(Clone, Serialize, Deserialize)]
#[serde(transparent)]
pub struct OwnTest {
    name: String,
    #[serde(skip)]
    test: Option<Arc<dyn Prune>>,
}

struct Shared(Arc<dyn Prune>);

impl Prune for Shared {
    fn rejects(&self, prefix: &[u32]) -> bool {
        self.0.rejects(prefix)
    }

    fn rejects_each(&self, prefixes: &[&[u32]]) -> Vec<bool> {
        self.0.rejects_each(prefixes)
    }
}

impl OwnTest {
    /// A run resumes only with an equal test.
    pub fn new(name: String, test: impl Prune + 'static) -> Self {
        Self { name, test: Some(Arc::new(test)) }
    }

    /// Whether an equal test is known to have other code.
    pub(crate) fn is_edit_of(&self, earlier: &Self) -> bool {
        earlier.name.contains('#') && self.name != earlier.name
    }

    pub(super) fn add_to(&self, asked: Constraints) -> Result<Constraints> {
        let missing =
            || Error::Input(format!("the job has only the name of its test {}", self.name));
        Ok(asked.prune(Shared(self.test.clone().ok_or_else(missing)?)))
    }
}

impl PartialEq for OwnTest {
    fn eq(&self, other: &Self) -> bool {
        let mut both = self.name.split('#').zip(other.name.split('#')).take(2);
        both.all(|(own, theirs)| own == theirs)
    }
}

impl Eq for OwnTest {}

impl fmt::Debug for OwnTest {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(out)
    }
}
