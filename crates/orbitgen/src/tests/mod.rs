//! Seeded property tests: each fast path against Algorithm 1 and against brute force.

mod any;
mod arbitrary;
mod best;
mod canon;
mod classify;
mod conditions;
mod conjugacy;
mod count;
mod generate;
mod group;
mod invariants;
mod laws;
mod learning;
mod long_lists;
mod methods;
mod primitive;
mod seams;
mod sectors;
mod strategies;
mod support;
mod transfer;
mod values;
