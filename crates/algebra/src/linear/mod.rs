//! Linear algebra over a prime field. Vectors are rows.

mod echelon;
mod krylov;
mod matrix;
pub mod sparse;

pub use echelon::{Echelon, Pivot};
pub use krylov::Krylov;
pub use matrix::Matrix;
