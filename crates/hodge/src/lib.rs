#![doc = include_str!("../README.md")]

mod certify;
mod elimination;
mod error;
mod filtration;
mod global;
mod identity;
mod matrix;
mod structure;

pub use certify::HodgeCertifier;
pub use elimination::{Elimination, Pivot};
pub use error::{Error, Result};
pub use filtration::{Kind, Level};
pub use global::GlobalBasis;
pub use manin_brieskorn as brieskorn;
pub use matrix::GradedMatrix;
pub use structure::{HodgeStructure, Piece, Pivots};
