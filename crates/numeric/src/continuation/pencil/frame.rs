//! A basis in which the matrices of the legs are small. It is only advice: the bounds are proved in whatever it gives.
//!
//! One critical value that is far out makes the matrices of a large system far from normal, in a way that no powers of two
//! mend, and doubles then keep no bit of its solutions. Osborne's balance has a form for whole changes of basis: make the
//! rows of the matrices orthonormal, then their columns, and so on. By Cholesky's method each change is triangular, and so
//! keeps the degrees.

use manin_algebra::Context;
use manin_algebra::internal::on_two_threads;

use super::Pencil;
use crate::doubles::{Doubles, Scaling};
use crate::fixed::inverse;
use crate::{Ball, Matrix, Result};

/// The changes for the rows and for the columns, in turn.
const ROUNDS: usize = 16;
/// Each Gram matrix has this part of its norm added to its diagonal, so that one change has a condition of 16 at most.
const DAMPING: f64 = 1.0 / 256.0;

/// The system of Ṽ = F⁻¹·V, for an upper triangular F.
pub(super) struct Frame {
    /// F in some units, unless it is 1.
    factor: Option<(Matrix, Scaling)>,
    pub(super) precision: u32,
    /// F⁻¹·A·F and F⁻¹·B·F.
    pub(super) first: Matrix,
    pub(super) action: Matrix,
    /// What takes Ṽ to V̂, and its inverse.
    pub(super) change: Matrix,
    pub(super) back: Matrix,
}

impl Frame {
    /// That with F = 1.
    pub(super) fn plain(Pencil { first, action, diagonal, precision, .. }: &Pencil) -> Self {
        Self {
            factor: None,
            precision: *precision,
            first: first.clone(),
            action: action.clone(),
            change: diagonal.change.clone(),
            back: diagonal.back.clone(),
        }
    }

    /// The frame in which some matrices are small. They are given in some units. `None` if doubles find none.
    pub(super) fn balanced(
        pencil: &Pencil,
        mut matrices: Vec<Doubles>,
        units: &Scaling,
        context: &Context,
    ) -> Result<Option<Self>> {
        let size = pencil.size();
        let mut total = Doubles::identity(size);
        for round in 0..ROUNDS {
            context.check()?;
            let is_for_rows = round % 2 == 0;
            let gram = |own: &Doubles| if is_for_rows { own.row_products() } else { own.transpose().row_products() };
            let gram = matrices.iter().fold(Doubles::zero(size, size), |sum, own| sum.plus(1.0, &gram(own)));
            let norm = gram.sizes().totals().into_iter().fold(0.0, f64::max);
            let gram = gram.scaled(1.0 / norm).plus(DAMPING, &Doubles::identity(size));
            // The Gram matrix of the rows becomes F⁻¹·G·F⁻ᵀ, and that of the columns Fᵀ·G·F.
            let step = if is_for_rows { gram } else { gram.inverse() }.upper_factor();
            let undo = step.inverse();
            for matrix in &mut matrices {
                *matrix = undo.times(matrix).times(&step);
            }
            total = total.times(&step);
        }
        let entry = |i, j| if i <= j { Ball::from_f64(total.at(i, j).re, 0.0, 0) } else { Ball::zero() };
        if total.is_finite() {
            Self::with(pencil, &Matrix::from_fn(size, size, entry), units, context)
        } else {
            Ok(None)
        }
    }

    /// The same frame, for the pencil at another precision. `None` if that is too low.
    pub(super) fn again(&self, pencil: &Pencil, context: &Context) -> Result<Option<Self>> {
        self.factor
            .as_ref()
            .map_or_else(|| Ok(Some(Self::plain(pencil))), |(factor, units)| Self::with(pencil, factor, units, context))
    }

    fn with(pencil: &Pencil, factor: &Matrix, units: &Scaling, context: &Context) -> Result<Option<Self>> {
        let (size, precision, kept) = (pencil.size(), pencil.precision, Some((factor.clone(), units.clone())));
        let Some(undo) = inverse(factor, precision, || None, context)? else { return Ok(None) };
        let undo = Matrix::from_fn(size, size, |i, j| if i <= j { undo[(i, j)].clone() } else { Ball::zero() });
        let [factor, undo] = [factor, &undo].map(|own| units.undone(own));
        let similar = |matrix: &Matrix| undo.mul(matrix, precision)?.mul(&factor, precision);
        let (first, action) = on_two_threads(|| similar(&pencil.first), || similar(&pencil.action));
        let diagonal = &pencil.diagonal;
        let (change, back) =
            on_two_threads(|| diagonal.change.mul(&factor, precision), || undo.mul(&diagonal.back, precision));
        Ok(Some(Self { factor: kept, precision, first: first?, action: action?, change: change?, back: back? }))
    }
}
