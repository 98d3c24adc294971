#![doc = include_str!("../README.md")]

pub mod abelian;
mod affine;
mod algebraic;
mod basis;
mod descent;
mod error;
mod fibre;
mod gauge;
mod hodge;
mod invariants;
mod method;
mod monodromy;
mod picard;
mod picture;
mod plan;
mod projective;
mod request;
mod riemann;
mod short_vectors;
mod small_gram;
mod thimbles;
mod translation;
mod voyage;

use manin_numeric::internal::{integers, relations};

pub use error::{Error, Result};
pub use hodge::HodgeCycles;
pub use invariants::Invariants;
pub use manin_brieskorn::{Form, Input, Subject};
#[doc(inline)]
pub use manin_numeric::internal::integers::IntegerMatrix;
pub use manin_numeric::{Ball, Gaussian, Matrix, Point};
pub use method::Method;
pub use monodromy::{Kodaira, Loop};
pub use picard::{HodgeLattice, SpecialCycles};
pub use picture::Picture;
pub use plan::periods;
pub use request::{Periods, Request};
pub use riemann::Riemann;
