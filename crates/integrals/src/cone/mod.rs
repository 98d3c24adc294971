//! The forms [m, q] as lattice points in the cone over the Newton polytope of F, and their relations.
//!
//! Write P = (m, q), and â = (a, 1) for a monomial of F. Each linear function ℓ gives the relation
//!
//! ```text
//! ℓ(P)·[P] = q·Σ ℓ(â)·cₐ·[P + â].
//! ```
//!
//! For ℓ = mᵢ it says that an exact form has no periods, and for ℓ = q that F/F = 1. Grading by the polytope is
//! Batyrev's idea, and looking for relations at higher levels is Lairez's.
//!
//! With powers the left side is ℓ(P + β)·[P], where β is the list of their exponents, and the sum runs over the terms
//! of all factors. Only those of F have the q in front.

mod automorphisms;
mod convergence;
mod facets;
mod levels;
mod relations;
mod symmetry;

pub(crate) use facets::{cross, extreme_rays};
pub(crate) use levels::{Cone, Levels};
pub(crate) use relations::{Entry, Relations, Slot, merged, rows};
pub(crate) use symmetry::Symmetry;

/// The value of a linear function at a point.
pub(crate) fn value(function: &[i64], point: &[i32]) -> i128 {
    function.iter().zip(point).map(|(&u, &m)| i128::from(u) * i128::from(m)).sum()
}
