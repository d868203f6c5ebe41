//! Text to groups and vectors, and back. `docs/input.md` lists what is read.

mod conditions;
mod edges;
pub(crate) mod group;
mod polynomial;
mod remark;
mod text;
mod univariate;
mod vector;

pub use conditions::read_conditions;
pub use group::GroupOptions;
pub use group::graph::read_graph6;
pub use remark::Remark;
pub use univariate::{Listed, Univariate};
pub use vector::graph6::{graph6_vertices, write_digraph6, write_graph6};
pub use vector::shape::{digraph_order, graph_order};
pub use vector::{VectorReader, parse_vector, parse_vector_for};
