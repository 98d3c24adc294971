//! From "a connection and a row at a prime and a point" to answers over Q.
//!
//! ```text
//! Engine ── values at points ──▶ Locus ── connection over Q ──▶ Line ── Slices ──▶ Operator
//! ```
//!
//! The connection on the block that the row reaches is lifted first, since it needs few primes. The many
//! primes of the operator then only reduce it, and ask nothing more of the engine.

mod line;
mod locus;
mod slices;

use manin_algebra::{Matrix, PrimeField, Rational, Result};

pub use line::Line;
pub use locus::Locus;
pub use slices::Slices;

/// What computes a family modulo primes, one fibre at a time. A step that cannot work at a prime or
/// a point fails with [`Unlucky`](manin_algebra::Error::Unlucky).
pub trait Engine: Sync {
    /// What all points share at one prime.
    type Modular: Sync;
    /// What is known over one point.
    type Fibre;

    /// Prepares a prime.
    fn modulo(&self, field: PrimeField) -> Result<Self::Modular>;

    /// The fibre over a point of the parameters.
    fn fibre(&self, modular: &Self::Modular, point: &[u32]) -> Result<Self::Fibre>;

    /// The connection along the parameter that the question is about, and the row, in a basis that is the
    /// same at every prime and point.
    fn connection(&self, fibre: &Self::Fibre) -> Result<ConnectionAt>;

    /// The value of a polynomial that is often the denominator, which then needs no search.
    fn likely_denominator(&self, _fibre: &Self::Fibre) -> Result<u32> {
        Ok(1)
    }
}

/// The values at a point of the matrix M with ∇e = M·e, and of the coordinates of a form in e.
#[derive(Debug)]
pub struct ConnectionAt {
    /// M.
    pub matrix: Matrix,
    /// The coordinates.
    pub row: Vec<u32>,
}

/// The values of the parameters, for a store of images.
pub fn describe(values: &[Option<Rational>]) -> String {
    values.iter().map(|value| value.as_ref().map_or("*".into(), Rational::to_string) + " ").collect()
}

/// The parameters that have no value.
fn free_parameters(values: &[Option<Rational>]) -> Vec<usize> {
    (0..values.len()).filter(|&parameter| values[parameter].is_none()).collect()
}
