//! The public methods of `Group` and `Vectors` that call on other modules, and nothing else.

mod group;
mod vectors;
