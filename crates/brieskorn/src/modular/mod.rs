//! Everything modulo one prime.
//!
//! A [`Plan`] is the one sparse matrix that a question needs. At a prime and a point it gives
//! [`Sector`]s: the blocks of the lattice. A [`System`] is a connection in one variable, from which
//! derivatives and Picard-Fuchs operators come.

mod fibres;
mod plan;
mod request;
mod sector;
mod system;

pub use fibres::Fibres;
pub use plan::Plan;
pub use request::{Request, Rows};
pub use sector::Sector;
pub(crate) use system::{Expanded, Factored, System};
