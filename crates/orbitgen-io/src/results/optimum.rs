//! The result of `optimize`.

use super::Head;
use orbitgen::{Group, Optimum, Value};
use serde::Serialize;

/// The best vectors. Values are text, since they are exact.
#[derive(Serialize)]
pub struct OptimumResult<'a> {
    #[serde(flatten)]
    head: Head,
    value: Option<String>,
    proved: bool,
    vectors: &'a [Vec<u32>],
    /// That of each vector.
    pub values: Vec<String>,
    /// No vector has a better value.
    pub bound: Option<String>,
    tolerance: f64,
}

impl<'a> OptimumResult<'a> {
    /// `group` is the one whose orbits are meant.
    pub fn new(group: &Group, optimum: &'a Optimum) -> Self {
        let text = |value: &Value| {
            if optimum.tolerance > 0.0 { value.to_f64().to_string() } else { value.to_string() }
        };
        Self {
            head: Head::new(group),
            value: optimum.values.first().map(text),
            proved: optimum.is_proved,
            vectors: &optimum.vectors,
            values: optimum.values.iter().map(text).collect(),
            bound: optimum.bound.as_ref().map(text),
            tolerance: optimum.tolerance,
        }
    }
}
