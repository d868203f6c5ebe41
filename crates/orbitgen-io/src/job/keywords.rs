//! A job from one flat object of keywords, as Python holds and pickles it.

use super::{Constraints, Form, Job};
use orbitgen::{Error, Group, Result};
use serde::Deserialize;
use serde_json::{Map, Value};

#[derive(Deserialize)]
struct Keywords {
    order: String,
    #[serde(default)]
    form: Form,
    #[serde(default)]
    shards: Vec<(u64, u64)>,
    after: Option<Vec<u32>>,
    limit: Option<u64>,
    /// Not `Constraints` itself, which would then pass over a keyword that it does not know.
    #[serde(flatten)]
    constraints: Map<String, Value>,
}

impl Job {
    /// Reads a JSON object with the fields of a job and of its constraints side by side.
    pub fn from_keywords(group: Group, json: &str) -> Result<Self> {
        let unreadable = |error| Error::Input(format!("cannot read the keywords: {error}"));
        let Keywords { order, form, shards, after, limit, constraints } =
            serde_json::from_str(json).map_err(unreadable)?;
        let order = serde_json::from_value(order.as_str().into()).map_err(|_| {
            Error::Input(format!("unknown order \"{order}\": use graded, lex or any"))
        })?;
        let constraints = Constraints::deserialize(constraints).map_err(unreadable)?;
        Ok(Self { group, constraints, form, order, shards, after, limit })
    }
}
