//! Writing results: formats, destinations, and lists that can be resumed.

mod destination;
mod format;
mod listing;
mod state;

pub use destination::write_file;
pub(crate) use destination::{Destination, print};
pub use format::Format;
pub(crate) use format::{Encoder, monomial, push_numbers};
pub use listing::Listing;
