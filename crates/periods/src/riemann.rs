//! The Riemann matrix of a curve.

use manin_brieskorn::Fibration;
use manin_numeric::Matrix;
use num_traits::One;

use crate::fibre::Lattice;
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

pub(crate) fn of(curve: &Fibration, Lattice { periods, intersection }: &Lattice, precision: u32) -> Result<Riemann> {
    // The holomorphic forms have A_β < 1 on an affine curve, and a simple pole on a projective one.
    let a_beta = curve.a_beta();
    let is_holomorphic =
        |row: &usize| a_beta[*row] < manin_algebra::Rational::one() || curve.is_projective() && a_beta[*row].is_one();
    let rows: Vec<usize> = (0..periods.rows()).filter(is_holomorphic).collect();
    let holomorphic = Matrix::from_fn(rows.len(), periods.columns(), |i, j| periods[(rows[i], j)].clone());
    let basis = modulo_radical(intersection, 2 * rows.len(), &holomorphic, curve.context())?;
    let [a, b] = symplectic(intersection, basis)
        .filter(|[a, _]| a.len() == rows.len())
        .ok_or(Error::WrongKind("the lattice is not that of a smooth curve"))?;
    let over = |cycles: &IntegerMatrix| holomorphic.mul(&columns(cycles, periods.columns()), precision);
    Ok(Riemann { matrix: over(&a)?.solve(&over(&b)?, precision)?, cycles: [a, b].concat() })
}
