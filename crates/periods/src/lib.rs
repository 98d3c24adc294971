#![doc = include_str!("../README.md")]

pub mod abelian;
mod affine;
mod basis;
mod error;
mod fibre;
mod hodge;
mod monodromy;
mod picture;
mod projective;
mod request;
mod riemann;
mod small_gram;
mod thimbles;
mod translation;
mod voyage;

use manin_numeric::internal::{integers, relations};

pub use error::{Error, Result};
pub use hodge::HodgeCycles;
pub use manin_brieskorn::{Form, Input, Subject};
#[doc(inline)]
pub use manin_numeric::internal::integers::IntegerMatrix;
pub use manin_numeric::{Ball, Gaussian, Matrix};
pub use monodromy::{Kodaira, Loop};
pub use picture::Picture;
pub use request::{Periods, Request, periods};
pub use riemann::Riemann;
