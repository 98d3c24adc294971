//! The holomorphic differentials among the combinations of the forms of the Newton polygon.

use manin_algebra::Polynomial;
use manin_numeric::internal::fraction;
use manin_numeric::{Ball, Matrix};

use crate::error::{Attempt, Setback};

/// A basis of the holomorphic differentials. Each is A(x, y)·dx/P_y for a numerator A.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Differentials {
    /// The exponents of x and y in the monomials of the numerators.
    pub monomials: Vec<[usize; 2]>,
    /// A row of coefficients for each numerator. They lie in the field of the curve.
    pub coefficients: Matrix,
}

impl Differentials {
    /// Whether the numerators are the monomials themselves, as for a curve that is nondegenerate for its Newton polygon.
    pub fn are_monomials(&self) -> bool {
        self.coefficients.rows() == self.monomials.len() || self.coefficients.rows() == 0
    }

    /// The numerators, if each coefficient is recognised as a fraction. That is no proof, unless they are monomials.
    pub fn numerators(&self) -> Option<Vec<Polynomial>> {
        let numerator = |row: &[Ball]| {
            let terms = self
                .monomials
                .iter()
                .zip(row)
                .map(|(monomial, own)| Some((monomial.map(|e| e as u32), fraction(own)?)));
            Polynomial::from_terms(2, terms.collect::<Option<Vec<_>>>()?).ok()
        };
        self.coefficients.entries().chunks(self.coefficients.columns().max(1)).map(numerator).collect()
    }
}

/// A basis of the kernel of some rows, which is known to have a dimension.
///
/// The genus is proved by the topology. So once enough pivots are proved not to be 0, the other rows depend on theirs.
pub(crate) fn kernel(mut rows: Vec<Vec<Ball>>, width: usize, dimension: usize, precision: u32) -> Attempt<Matrix> {
    let mut pivots = Vec::new();
    for column in 0..width {
        let rank = pivots.len();
        let sharpness = |row: &usize| rows[*row][column].lower().log2() - rows[*row][column].radius().log2();
        let candidates = (rank..rows.len()).filter(|&row| !rows[row][column].lower().is_zero());
        let Some(best) = candidates.max_by(|a, b| sharpness(a).total_cmp(&sharpness(b))) else { continue };
        rows.swap(rank, best);
        let pivot: Vec<Ball> = rows[rank].iter().map(|entry| entry.div(&rows[rank][column], precision)).collect();
        for row in &mut rows {
            let factor = -row[column].clone();
            row.iter_mut().zip(&pivot).for_each(|(entry, other)| entry.add_product(&factor, other, precision));
        }
        rows[rank] = pivot;
        pivots.push(column);
    }
    let free: Vec<usize> = (0..width).filter(|column| !pivots.contains(column)).collect();
    if free.len() != dimension {
        return Err(Setback::Imprecise);
    }
    Ok(Matrix::from_fn(dimension, width, |i, column| match pivots.iter().position(|&own| own == column) {
        Some(row) => -rows[row][free[i]].clone(),
        None => i64::from(column == free[i]).into(),
    }))
}
