//! Seeded property tests: each fast path against Algorithm 1 and against brute force.

mod any;
mod arbitrary;
mod canon;
mod classify;
mod conditions;
mod count;
mod generate;
mod group;
mod invariants;
mod long_lists;
mod methods;
mod primitive;
mod seams;
mod strategies;
mod support;
mod values;
