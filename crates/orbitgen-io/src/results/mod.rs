//! Results as JSON, in format 1. Points count from 1, and numbers that can pass 2^53 are strings.

mod galois;
mod group;
mod invariants;
mod optimum;
mod plan;
mod primitive;

pub use galois::GaloisResult;
pub use group::{CosetsResult, GroupResult};
pub use invariants::{GeneratorsResult, OrbitSums, RingResult, SeriesResult};
pub use optimum::OptimumResult;
pub use plan::PlanResult;
pub use primitive::{CompactResult, PrimitiveResult};

use orbitgen::Group;
use serde::Serialize;
use std::io::{self, Write};

/// The fields that every result starts with.
#[derive(Serialize)]
struct Head {
    format: u32,
    degree: usize,
    order: String,
}

impl Head {
    fn new(group: &Group) -> Self {
        Self { format: 1, degree: group.degree(), order: group.order().to_string() }
    }
}

fn from_one(points: impl IntoIterator<Item = usize>) -> Vec<usize> {
    points.into_iter().map(|point| point + 1).collect()
}

fn generators(group: &Group) -> Vec<Vec<usize>> {
    group.generators().iter().map(|each| from_one(each.images())).collect()
}

/// Writes a result as one line.
pub fn write_json(result: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, result)?;
    writeln!(out)
}
