//! The method for a few rows of a large system (t − A)·V′ = (B − a)·V, from t = 0 to infinity.
//!
//! The coordinates have rational *degrees* Aᵢ. These are the diagonal of B, whose other entries lower the degree, and A
//! raises it by less than 1. With T = −t, each solution then starts as Vᵢ = T^(Aᵢ − a)·(Zᵢ + o(1)) at infinity. An
//! [`Escape`] writes a linear function of V(0) as one of the Zᵢ, at the cost of n² products for each term of a series.
//!
//! ```text
//! row at 0 ── leg ── leg ── … ──▶ row at a large T ── series in 1/T ──▶ row on the Zᵢ
//! ```
//!
//! A row is carried by the adjoint system, without error bounds. What it leaves of that system, times a bound on V, is
//! its error, so no error is carried from leg to leg. The bound on V needs whole matrices, but only in doubles.
//!
//! | module | has |
//! | --- | --- |
//! | `route` | the path |
//! | `frame` | a basis in which doubles suffice |
//! | `growth` | the bound on V along one leg |
//! | `chain` | that along the whole path |
//! | `survey` | all of these, as a row needs them |
//! | `rows` | the series of a row along one leg |
//! | `infinity` | the series at infinity |
//! | `carry` | a row from the start to the end |

mod carry;
mod chain;
mod degrees;
mod frame;
mod growth;
mod infinity;
mod route;
mod rows;
mod survey;

use manin_algebra::internal::on_two_threads;
use rayon::prelude::*;

use crate::{Ball, Error, Matrix, Result};
pub use degrees::Degrees;
pub use route::legs;
pub use survey::Escape;

/// The refusal of a system that doubles cannot bound.
pub const ILL_CONDITIONED: Error = Error::Effort("the condition of a system that is bounded in doubles");

/// The degrees and the levels are multiples of 1 over at most this, which leaves room in a limb for the count of terms.
pub const MAX_DENOMINATOR: i64 = 1 << 9;

/// The matrices of a system.
pub struct Pencil {
    /// A.
    first: Matrix,
    /// B.
    action: Matrix,
    degrees: Degrees,
    diagonal: Diagonal,
    precision: u32,
}

/// The system of V̂ = P·V, where P is 1 plus terms that lower the degree, and P·B·P⁻¹ is diagonal. Its series need one
/// product by a matrix for each term, but it is often far worse conditioned. So bounds do not use it.
struct Diagonal {
    change: Matrix,
    back: Matrix,
    /// P·A·P⁻¹.
    first: Matrix,
}

/// Some linear functions of V(0), for the system of one level a.
pub struct Rows {
    /// The index of the level among those of the [`Escape`].
    pub level: usize,
    /// The k-th has the coefficients of the k-th derivative of V. There is at least one.
    pub layers: Vec<Matrix>,
}

impl Pencil {
    /// The system with the matrices A and B.
    pub fn new(first: Matrix, action: Matrix, degrees: Degrees, precision: u32) -> Result<Self> {
        let gap = |i: usize, j: usize| (degrees.numerators[i] - degrees.numerators[j], degrees.denominator);
        let last = first.rows() - 1;
        // P⁻¹ has the right eigenvectors. They are the left ones of the matrix that is mirrored in its other diagonal.
        let (change, mirrored) = on_two_threads(
            || left_eigenvectors(last + 1, |i, j| &action[(i, j)], gap, precision),
            || {
                left_eigenvectors(
                    last + 1,
                    |i, j| &action[(last - j, last - i)],
                    |i, j| gap(last - i, last - j),
                    precision,
                )
            },
        );
        let back = Matrix::from_fn(last + 1, last + 1, |i, j| mirrored[(last - j, last - i)].clone());
        let diagonal = Diagonal { first: change.mul(&first, precision)?.mul(&back, precision)?, change, back };
        Ok(Self { first, action, degrees, diagonal, precision })
    }

    /// About how many bits of its matrices are right.
    pub fn accuracy(&self) -> f64 {
        self.diagonal.first.accuracy()
    }

    fn size(&self) -> usize {
        self.first.rows()
    }
}

/// The rows of P with P·B = D·P, where B is upper triangular with the diagonal D, and P has the diagonal 1. `gap` gives
/// Dᵢ − Dⱼ as a fraction, and where that is 0, so are the entries of B and P.
fn left_eigenvectors<'a>(
    size: usize,
    entry: impl Fn(usize, usize) -> &'a Ball + Sync,
    gap: impl Fn(usize, usize) -> (i64, i64) + Sync,
    precision: u32,
) -> Matrix {
    let eigenvector = |i: usize| {
        let mut row = vec![Ball::zero(); size];
        row[i] = Ball::one();
        for j in (i + 1..size).filter(|&j| gap(i, j).0 != 0) {
            let mut sum = Ball::zero();
            for (m, own) in row.iter().enumerate().take(j).skip(i) {
                sum.add_product(own, entry(m, j), precision);
            }
            let (numerator, denominator) = gap(i, j);
            row[j] = sum.mul(&denominator.into(), precision).div(&numerator.into(), precision);
        }
        row
    };
    Matrix::from_rows(size, (0..size).into_par_iter().with_min_len(4).map(eigenvector).collect())
}

/// `point` − `matrix`, with no rounding.
fn subtracted(point: &Ball, matrix: &Matrix) -> Matrix {
    let entry = |i, j| if i == j { point.sub(&matrix[(i, j)], u32::MAX) } else { -matrix[(i, j)].clone() };
    Matrix::from_fn(matrix.rows(), matrix.columns(), entry)
}

fn scaled(matrix: &Matrix, factor: &Ball, precision: u32) -> Matrix {
    Matrix::from_fn(matrix.rows(), matrix.columns(), |i, j| matrix[(i, j)].mul(factor, precision))
}
