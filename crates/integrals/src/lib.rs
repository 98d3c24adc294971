#![doc = include_str!("../README.md")]

mod certify;
mod closure;
mod cone;
mod depth;
mod domain;
mod error;
pub mod feynman;
mod function;
mod input;
mod integral;
mod integrand;
mod powers;
mod reduction;
mod series;
mod solve;
mod summand;
mod text;
mod twist;
mod value;

pub use domain::{Domain, Range};
pub use error::{Error, Result};
pub use input::Input;
pub use integral::Integral;
pub use manin_algebra as algebra;
pub use manin_algebra::{Context, Polynomial, Rational};
pub use manin_numeric::Ball;
pub use manin_operator::{Annihilator, Connection, Coordinates, Operator};
pub use reduction::{Equation, Form, Minimality, Reduction, System};
pub use value::{Definite, Expansion, MAX_ORDER, MAX_RANK};
