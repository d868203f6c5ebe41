//! The paper's figures, as SVG. Each has its own white ground, so it reads on light and dark pages.

mod scatter;
mod tree;

pub use scatter::write_plots;
pub use tree::{tree_svg, tree_text};
