//! The Riemann matrix of a curve.

use manin_algebra::Context;
use manin_numeric::Matrix;

use crate::integers::{IntegerMatrix, columns, symplectic};
use crate::projective::modulo_radical;
use crate::{Error, Result};

/// A symplectic basis of the homology of the complete curve, and its Riemann matrix.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Riemann {
    /// The cycles a₁, …, a_g and then b₁, …, b_g, with ⟨aᵢ, bⱼ⟩ = δᵢⱼ and no other intersections.
    pub cycles: IntegerMatrix,
    /// τ = A⁻¹·B, where A and B are the periods of the holomorphic forms over the aᵢ and the bᵢ.
    pub matrix: Matrix,
}

/// From the periods of the holomorphic forms.
pub(crate) fn of(
    holomorphic: &Matrix,
    intersection: &IntegerMatrix,
    precision: u32,
    context: &Context,
) -> Result<Riemann> {
    let basis = modulo_radical(intersection, 2 * holomorphic.rows(), holomorphic, context)?;
    let [a, b] = symplectic(intersection, basis)
        .filter(|[a, _]| a.len() == holomorphic.rows())
        .ok_or(Error::WrongKind("the lattice is not that of a smooth curve"))?;
    let over = |cycles: &IntegerMatrix| holomorphic.mul(&columns(cycles, intersection.len()), precision);
    Ok(Riemann { matrix: over(&a)?.solve(&over(&b)?, precision)?, cycles: [a, b].concat() })
}
