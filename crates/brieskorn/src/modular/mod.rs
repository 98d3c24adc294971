//! Everything modulo one prime.
//!
//! A [`Plan`] is the one sparse matrix that a question needs. At a prime and a point it gives
//! [`Sector`]s: the blocks of the lattice. For a fixed polynomial a sector is a [`Factored`] connection. For a
//! family, the plan is an engine whose values the driver of `manin-operator` interpolates.

mod column;
mod draft;
mod engine;
mod factored;
mod fibres;
mod plan;
mod recipe;
mod request;
mod sector;

pub(crate) use column::Column;
pub(crate) use factored::Factored;
pub use fibres::Fibres;
pub use plan::Plan;
pub use request::{Request, Rows};
pub use sector::Sector;
