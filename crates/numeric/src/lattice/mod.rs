//! Lattices of integer vectors, and the search for relations among balls.

pub(crate) mod fraction;
pub mod identify;
pub mod integers;
pub mod relations;
