#![doc = include_str!("../README.md")]

mod answer;
mod b_form;
mod derivatives;
mod exact;
mod family;
mod fibration;
mod form;
mod grading;
mod input;
mod jacobian;
mod modular;
mod note;
mod parametric;
mod tame;
mod tameness;
mod weights;

pub use answer::{Discriminant, Lattice};
pub use exact::{Certifier, Witness};
pub use family::{Block, Family, FamilyCertifier};
pub use fibration::Fibration;
pub use form::Form;
pub use grading::HodgeNumber;
pub use input::{Input, Reading, Subject};
pub use manin_algebra as algebra;
pub use manin_algebra::{Context, Polynomial, Rational};
pub use manin_operator as operator;
pub use manin_operator::{
    Annihilator, Connection, Coordinates, EngineError as Error, Module, Operator, PartialOperator, Pole, Singularity,
};
pub use note::Note;
pub use tame::Tame;

/// The result of an operation of this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// The lattice modulo primes, on which `manin-hodge` is built.
///
/// A [`Request`](internal::Request) says what a question needs, and its [`Plan`](internal::Plan) is the one
/// sparse matrix for all primes. At a prime the plan gives [`Fibres`](internal::Fibres), and those give the
/// [`Sector`](internal::Sector)s over each point. The contract is that of [`manin_algebra::internal`].
pub mod internal {
    pub use manin_operator::internal::describe;

    pub use crate::derivatives::basis_derivatives;
    pub use crate::family::specialize;
    pub use crate::grading::Grading;
    pub use crate::modular::{Fibres, Plan, Request, Rows, Sector};
}
