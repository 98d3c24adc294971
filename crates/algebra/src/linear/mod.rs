//! Linear algebra over a prime field. Vectors are rows.

mod components;
mod echelon;
mod krylov;
mod matrix;
pub mod sparse;

pub use components::Components;
pub use echelon::{Echelon, Pivot};
pub use krylov::{Krylov, Relation};
pub use matrix::Matrix;
