#![doc = include_str!("../README.md")]

mod algebraic;
mod asymptotics;
mod error;
mod germ;
mod guess;
mod integral;
mod jet;
mod reading;
mod recurrence;
mod series;
mod value;

pub use asymptotics::{Asymptotics, Term};
pub use error::{Error, Result};
pub use manin_algebra as algebra;
pub use manin_algebra::{Context, Polynomial, Rational};
pub use manin_numeric::{Ball, Point};
pub use manin_operator::Operator;
pub use reading::parse_terms;
pub use series::Series;
pub use value::Sum;
