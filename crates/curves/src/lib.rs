#![doc = include_str!("../README.md")]

mod circle;
mod cover;
mod curve;
mod cyclic;
mod differentials;
mod divisor;
mod endomorphisms;
mod error;
mod fibre;
mod graph;
mod jacobian;
mod legendre;
mod model;
mod quadrature;
mod resultant;
mod segment;
mod sheets;
mod siegel;
mod tracker;
mod tree;

pub use curve::Curve;
pub use differentials::Differentials;
pub use divisor::{AbelJacobi, Place};
pub use endomorphisms::{Division, Endomorphisms, Isotypic};
pub use error::{Error, Result};
pub use jacobian::{Jacobian, Request};
pub use manin_algebra::{Context, Polynomial};
#[doc(inline)]
pub use manin_numeric::internal::integers::IntegerMatrix;
pub use manin_numeric::{Ball, Matrix, Point, Real};
pub use tree::Branching;
