//! The search for endomorphisms, after Costa, Mascot, Sijsling and Voight.
//!
//! An integer matrix R acts on the Jacobian if M·(1, τ) = (1, τ)·R for some M. That is (1, τ)·R·(τ, −1)ᵀ = 0.

mod quaternions;
mod structure;

use manin_algebra::Context;
use manin_numeric::internal::integers::{IntegerMatrix, columns};
use manin_numeric::internal::relations::split;
use manin_numeric::{Ball, Magnitude, Matrix};
pub use structure::{Division, Isotypic};

use crate::Result;

/// The search goes on until a matrix that it misses has a norm above 2 to this.
const GAP: f64 = 20.0;
/// There are two unknowns to each real condition, so the gap needs twice its bits, and some to spare.
const SEARCH_BITS: u32 = 100;
/// The Riemann matrix has 100 bits more, on which what is found is checked.
pub(crate) const DIGITS: u32 = 62;
/// The lattice has the rank 4g².
pub(crate) const MAX_GENUS: usize = 8;

/// The endomorphisms of a Jacobian over the complex numbers that a numerical search finds. It is no proof.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Endomorphisms {
    /// A basis of the ring. Each matrix R has M·Π = Π·R for some M, where Π is the period matrix.
    pub basis: Vec<IntegerMatrix>,
    /// The largest parts of the Jacobian that are isogenous to powers of simple abelian varieties. They are unknown if
    /// the matrices are not seen to span a semisimple algebra.
    pub parts: Option<Vec<Isotypic>>,
    /// An endomorphism that was missed has entries of at least this Euclidean norm.
    pub gap: f64,
    /// A bound on the entries of (1, τ)·R·(τ, −1)ᵀ for the matrices of the basis.
    pub residual: Magnitude,
}

pub(crate) fn search(tau: &Matrix, context: &Context) -> Result<Endomorphisms> {
    /// The products of two entries lose nothing at this precision.
    const BITS: u32 = 4 * SEARCH_BITS;
    context.stage("endomorphisms");
    let (genus, size) = (tau.rows(), 2 * tau.rows());
    if genus == 0 {
        return Ok(Endomorphisms {
            basis: Vec::new(),
            parts: Some(Vec::new()),
            gap: f64::INFINITY,
            residual: Magnitude::ZERO,
        });
    }
    let left = |i: usize, k: usize| if k < genus { Ball::from(i64::from(i == k)) } else { tau[(i, k - genus)].clone() };
    let right =
        |k: usize, j: usize| if k < genus { tau[(k, j)].clone() } else { Ball::from(-i64::from(k - genus == j)) };
    let functions = Matrix::from_fn(genus * genus, size * size, |entry, unknown| {
        left(entry / genus, unknown / size).mul(&right(unknown % size, entry % genus), BITS)
    });
    let found = split(&functions, SEARCH_BITS, |found| found.gap.log2() >= GAP, context)?;
    let values = functions.mul(&columns(&found.relations, size * size), BITS)?;
    let basis: Vec<IntegerMatrix> =
        found.relations.iter().map(|own| own.chunks(size).map(<[_]>::to_vec).collect()).collect();
    Ok(Endomorphisms {
        parts: structure::parts(&basis, context)?,
        basis,
        gap: found.gap,
        residual: values.entries().iter().map(Ball::upper).fold(Magnitude::ZERO, Magnitude::max),
    })
}
