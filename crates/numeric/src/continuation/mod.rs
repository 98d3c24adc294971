//! Analytic continuation along a polygon.
//!
//! ```text
//! vertex ── local series ──▶ exit ── step ── step ── … ──▶ entry ◀── local series ── vertex
//! ```
//!
//! A singular vertex is left by its local series, for a point nearby. Between ordinary points, each *step* expands the
//! solutions about its middle and sums them at both of its ends. Terms are computed without error bounds, and what
//! they leave of the equation then bounds their distance from the true solutions.

mod chord;
mod coefficients;
mod exponents;
mod form;
mod frame;
mod frobenius;
mod leg;
mod local;
mod majorant;
pub mod okubo;
mod path;
pub mod pencil;
pub mod primitive;
mod ray;
mod real_roots;
mod segment;
mod series;
mod step;

pub use chord::distance_to_segment;
pub(crate) use coefficients::Coefficients;
pub(crate) use local::{Exit, Vertex};
pub use path::Path;
pub use ray::{Part, Ray};
pub(crate) use segment::APPARENT_REACH;
pub use series::Summation;

use manin_algebra::internal::on_two_threads;

use crate::germ::Germ;
use crate::{Ball, Context, Equation, Gaussian, Matrix, Rational, Result};

/// A system on a disc where its bounds hold.
pub struct Disc {
    system: Coefficients,
    bounds: majorant::OnDisc,
    context: Context,
}

impl Disc {
    /// `None` if the disc is too large for that, or the equation has a higher order than 1.
    pub fn new(equation: &Equation, centre: &Gaussian, radius: &Rational) -> Option<Self> {
        let (system, bounds) = segment::as_step(&equation.coefficients, centre, &radius.clone().into())?;
        (system.order == 1).then(|| Self { system, bounds, context: equation.context.clone() })
    }

    /// The entries of the solution with some values at the centre, as functions of (t − centre)/radius.
    pub fn germs(&self, values: &[Ball], precision: u32) -> Result<Vec<Germ>> {
        step::germs(&self.system, &self.bounds, values, precision, &self.context)
    }
}

/// Mₖ⋯M₂·M₁. In a balanced tree, radii grow with the sizes of a few partial products, and not with those of all.
pub(crate) fn product(matrices: &[Matrix], size: usize, precision: u32) -> Result<Matrix> {
    match matrices {
        [] => Ok(Matrix::identity(size)),
        [only] => Ok(only.clone()),
        _ => {
            let (early, late) = matrices.split_at(matrices.len() / 2);
            let (early, late) = on_two_threads(|| product(early, size, precision), || product(late, size, precision));
            late?.mul(&early?, precision)
        }
    }
}
