//! An operator or a system near a point: exponents, logarithms, series, and what mirror symmetry makes of them.
//!
//! In a local variable x, with θ = x·d/dx, an operator is a power of x times Σⱼ xʲ·Qⱼ(θ). It takes
//! Σ cₙ·x^(λ+n) to the series with the coefficients Σⱼ Qⱼ(λ + n − j)·cₙ₋ⱼ. So the *exponents* λ are the roots
//! of the *indicial polynomial* Q₀, and the point is *regular* when Q₀ has the degree of the order.

pub(crate) mod exponents;
pub(crate) mod form;
pub(crate) mod frobenius;
pub(crate) mod fuchsian;
mod indicial;
pub(crate) mod log_series;
mod logarithms;
mod mirror;
pub(crate) mod residue;

mod recurrence;
mod scheme;
mod series;

use manin_algebra::{BigInt, Rational};

pub use mirror::{Instantons, MirrorMap};
pub use recurrence::Recurrence;
pub use scheme::{Kind, Place, SingularPoint, Singularity};
pub use series::{Exponent, LocalSolution};

/// A point to expand at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Point {
    /// t = c, with the local variable t − c.
    Finite(Rational),
    /// t = ∞, with the local variable 1/t.
    Infinity,
}

impl Point {
    /// t = 0.
    pub const ZERO: Self = Self::Finite(Rational::new_raw(BigInt::ZERO, BigInt::ONE));
}
