#![doc = include_str!("../README.md")]

mod certify;
mod cone;
mod depth;
mod error;
mod function;
mod input;
mod integral;
mod integrand;
mod reduction;
mod series;
mod solve;
mod text;

pub use error::{Error, Result};
pub use input::Input;
pub use integral::Integral;
pub use manin_algebra as algebra;
pub use manin_algebra::{Context, Polynomial, Rational};
pub use manin_operator::{Connection, Coordinates, Operator};
pub use reduction::{Equation, Form, Minimality, Reduction, System};
