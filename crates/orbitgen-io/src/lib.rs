//! What the `orbitgen` command and the Python package share: the [`Job`] that both build, the
//! [`grammar`] of its text, formats, lists that can be resumed, JSON [`results`] and [`pictures`].
//!
//! Nothing here prints a message or names a flag. It is no stable interface either: programs
//! should use the `orbitgen` crate.

#![warn(missing_docs)]

mod background;
mod buffers;
mod chunks;
mod destination;
mod format;
pub mod grammar;
mod job;
mod listing;
mod optimizing;
pub mod outlook;
pub mod pictures;
pub mod results;
mod state;

pub use background::{Background, Failure, Raised};
pub use chunks::{Chunk, Chunking};
pub use destination::{Destination, exit_without_parts};
pub use format::{Encoder, FormWriter, Format, Forms, monomial, push_numbers};
pub use job::{Allowed, Constraints, Content, Form, Job, Order, OwnTest};
pub use listing::{Listing, ListingError, Notice};
pub use optimizing::{Goal, Optimizing};
