//! Operators and connections in one variable, modulo one prime.

mod descent;
mod expanded;
mod operator;
mod polar;
mod shear;
mod shorter;
mod sketch;
mod solution;
mod system;

pub(crate) use expanded::Expanded;
pub use operator::ModOperator;
pub use system::System;

pub use shorter::{least_factor, search_degree, shortest};
pub use solution::Solution;
