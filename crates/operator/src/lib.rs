#![doc = include_str!("../README.md")]

mod connection;
mod driver;
mod engine_error;
mod error;
mod euclid;
mod local;
mod modular;
mod operator;
mod partial;
mod powers;
mod proof;
mod rational;
mod text;

pub use connection::{Connection, Coordinates};
pub use engine_error::{EngineError, Module, Pole};
pub use error::{Error, Result};
pub use local::{
    Exponent, Instantons, Kind, LocalSolution, MirrorMap, Place, Point, Recurrence, SingularPoint, Singularity,
};
pub use manin_algebra as algebra;
pub use manin_algebra::{Context, Polynomial, Rational};
pub use operator::Operator;
pub use partial::{Annihilator, PartialOperator};
pub use rational::{Division, RationalOperator};
pub use text::Named;

/// The one way from a connection's values modulo primes to its operators over Q.
///
/// An [`Engine`](internal::Engine) gives a connection and a row at a prime and a point. A
/// [`Locus`](internal::Locus) lifts any function of those values, and a [`Line`](internal::Line) gives
/// the row's operator and derivatives. An engine that knows its connection modulo p as a whole implements
/// [`System`](internal::System) instead, or hands it to [`Slices`](internal::Slices).
///
/// The local theory of operators and systems is here too: a [`LocalForm`](internal::LocalForm) over any ring, and the
/// [`Fuchsian`](internal::Fuchsian) form of a system.
///
/// The contract is that of [`manin_algebra::internal`].
pub mod internal {
    pub use crate::driver::{ConnectionAt, Engine, Line, Locus, Slices, describe};
    pub use crate::local::exponents::{EXPONENT, Family, POINT};
    pub use crate::local::form::{Layer, LocalForm, Origin, Shifted, Term};
    pub use crate::local::frobenius::{Free, Logs, Roots, Terms};
    pub use crate::local::fuchsian::Fuchsian;
    pub use crate::local::log_series::{LogSeries, LogSeriesRing};
    pub use crate::local::residue::Eigenspace;
    pub use crate::modular::{ModOperator, Solution, System, least_factor, search_degree, shortest};
    pub use crate::partial::annihilator;
    pub use crate::proof::{
        Flat, Forms, Hypersurface, Point, Region, Section, Twist, check_lowest_terms, check_values,
    };
}
