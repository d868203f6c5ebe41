//! Galleries of vectors and the paper's figures, as SVG. Each has its own white ground, so it reads
//! on light and dark pages.

mod figure;
mod gallery;
mod preview;
mod scatter;
mod tree;

pub(crate) use gallery::{Gallery, MOST_PICTURES, check_pictures};
pub use preview::preview;
pub use scatter::write_plots;
pub use tree::{tree_svg, tree_text};
