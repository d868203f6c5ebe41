//! How a list would be made.

use orbitgen::Plan;
use serde::Serialize;

/// The result of `plan`.
#[derive(Serialize)]
pub struct PlanResult<'a> {
    format: u32,
    method: &'a str,
    methods: &'a [String],
    declined: Vec<Declined<'a>>,
    vectors: Option<String>,
    exact: bool,
    seconds: Option<f64>,
    description: &'a str,
}

#[derive(Serialize)]
struct Declined<'a> {
    method: &'a str,
    reason: &'a str,
}

impl<'a> PlanResult<'a> {
    /// The fields of this plan.
    pub fn new(plan: &'a Plan) -> Self {
        Self {
            format: 1,
            method: &plan.methods[0],
            methods: &plan.methods,
            declined: plan
                .declined
                .iter()
                .map(|(method, reason)| Declined { method, reason })
                .collect(),
            vectors: plan.forecast.vectors.as_ref().map(ToString::to_string),
            exact: plan.forecast.is_exact,
            seconds: plan.forecast.seconds,
            description: &plan.description,
        }
    }

    /// As one line.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("texts and numbers are always JSON")
    }
}
