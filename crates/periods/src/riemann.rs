//! The Riemann matrix of a curve.

use manin_algebra::BigInt;
use manin_brieskorn::Fibration;
use manin_numeric::Matrix;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::fibre::Lattice;
use crate::integers::{IntegerMatrix, add_multiple, columns, combine, dot};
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

/// The aᵢ and the bᵢ, from a basis modulo the radical of an alternating form, if that is unimodular.
fn symplectic(form: &IntegerMatrix, mut rest: IntegerMatrix) -> Option<[IntegerMatrix; 2]> {
    let mut pairs = [Vec::new(), Vec::new()];
    while let Some(a) = rest.pop() {
        let against = |vector: &Vec<BigInt>| combine(std::slice::from_ref(vector), form).swap_remove(0);
        let with_a = against(&a);
        // Euclid's algorithm leaves one vector that meets a.
        let partner = loop {
            let meeting: Vec<usize> = (0..rest.len()).filter(|&i| !dot(&with_a, &rest[i]).is_zero()).collect();
            let Some(&least) = meeting.iter().min_by_key(|&&i| dot(&with_a, &rest[i]).abs()) else { break None };
            if meeting.len() == 1 {
                break Some(rest.remove(least));
            }
            let pivot = rest[least].clone();
            for &i in meeting.iter().filter(|&&i| i != least) {
                let quotient = dot(&with_a, &rest[i]).div_floor(&dot(&with_a, &pivot));
                add_multiple(&mut rest[i], &-quotient, &pivot);
            }
        };
        let partner = partner?;
        let sign = dot(&with_a, &partner);
        if !sign.abs().is_one() {
            return None;
        }
        let b: Vec<BigInt> = partner.iter().map(|entry| entry * &sign).collect();
        let with_b = against(&b);
        for vector in &mut rest {
            let factor = dot(&with_b, vector);
            add_multiple(vector, &factor, &a);
        }
        pairs[0].push(a);
        pairs[1].push(b);
    }
    Some(pairs)
}
