//! The answers. Their polynomials are in the [parameters](crate::Fibration::parameters).

use manin_algebra::{Polynomial, Rational};

/// Polynomials that vanish where the fibre is singular.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Discriminant {
    /// det(t − A_f), for the multiplication A_f by f in the Milnor algebra. For a family, the monic
    /// numerator of det A_f.
    pub characteristic: Polynomial,
    /// The minimal polynomial of A_f. For a family, the part of `characteristic` that divides the
    /// denominator of 1/f in the Milnor algebra.
    pub minimal: Polynomial,
}

/// The constant matrices with t·ω = Σ Aₖ·bᵏ·ω, where b is the inverse of ∇ on H″.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lattice {
    /// A₀ = A_f, A₁ and so on to the last that is not zero, each as its nonzero entries, row by row.
    pub t_action: Vec<Vec<(usize, usize, Rational)>>,
}
