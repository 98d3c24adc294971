//! Operators and connections in one variable, modulo one prime.

mod descent;
mod expanded;
mod operator;
mod polar;
mod shear;
mod sketch;
mod system;

pub(crate) use expanded::Expanded;
pub use operator::ModOperator;
pub use system::System;
