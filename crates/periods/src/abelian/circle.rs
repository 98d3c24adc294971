//! A solution that is analytic at a singular point of its system, from its values on a circle about that.
//!
//! Let f = Σ aₖ·xᵏ be at most M on |x| = 8, so that |aₖ| ≤ M/8ᵏ. The polynomial that agrees with f at the N-th roots of
//! unity has the coefficients aₖ + aₖ₊ₙ + …. On the unit disc it is therefore within 2·Σ M/8ᵏ of f, over k ≥ N.

use manin_algebra::internal::OnThreads;
use manin_algebra::{BigInt, Rational};
use manin_numeric::internal::{Disc, Germ};
use manin_numeric::{Ball, Equation, Gaussian, Magnitude, Matrix};

use super::critical::too_close;
use super::ovals::digits_for;
use crate::Result;

/// The bits of the bound M.
const ROUGH: u32 = 64;

/// A solution on discs that cover a circle.
struct Necklace {
    /// The centres, in the variable that makes the circle the unit circle. The k-th is very near e^(2πi·k/count).
    beads: Vec<Gaussian>,
    germs: Vec<Vec<Germ>>,
}

/// The roots of unity, anticlockwise from 1.
fn roots_of_unity(count: usize, precision: u32) -> Vec<Ball> {
    let precision = precision + 2 * count.ilog2() + 8;
    let angle = Ball::pi(precision).mul(&Ball::i(), precision).shifted(1).div(&(count as i64).into(), precision);
    angle.exp(precision).powers(precision).take(count).collect()
}

impl Necklace {
    /// `column` is the solution at the right edge of the circle. Each disc has 4/count of its radius, which is above π/count.
    fn new(equation: &Equation, centre: &Rational, radius: &Rational, column: &Matrix, precision: u32) -> Result<Self> {
        let place = |bead: &Gaussian| &Gaussian::from(centre.clone()) + &(bead * &radius.clone().into());
        for log in 4..12 {
            let on_grid = |root: &Ball| root.to_gaussian().unwrap_or_default().on_grid(-4 - log);
            let beads: Vec<Gaussian> = roots_of_unity(1 << log, 64).iter().map(on_grid).collect();
            let size = radius / BigInt::from(beads.len() / 4);
            let discs: Option<Vec<Disc>> = beads.iter().map(|bead| Disc::new(equation, &place(bead), &size)).collect();
            let Some(discs) = discs else { continue };
            let step = |pair: &[Gaussian]| {
                equation.transition(&[&pair[0], &pair[1]].map(|bead| place(bead).into()), digits_for(precision))
            };
            let mut columns = vec![column.clone()];
            for matrix in beads.windows(2).try_map_on_threads(step)? {
                columns.push(matrix.mul(&columns[columns.len() - 1], precision)?);
            }
            let germs = discs
                .iter()
                .zip(&columns)
                .try_map_on_threads(|(disc, column)| disc.germs(column.entries(), precision))?;
            return Ok(Self { beads, germs });
        }
        Err(too_close())
    }

    /// A bound on all entries on the circle.
    fn bound(&self) -> Magnitude {
        self.germs.iter().flatten().map(|germ| germ.size() + germ.error).fold(Magnitude::ZERO, Magnitude::max)
    }

    /// The entries at the root of unity at an index, from the nearest disc.
    fn values(&self, roots: &[Ball], index: usize, precision: u32) -> Vec<Ball> {
        let count = self.beads.len();
        let nearest = (index * count + roots.len() / 2) / roots.len() % count;
        let offset = roots[index].sub(&Ball::from_gaussian(&self.beads[nearest], precision), precision);
        let point = offset.mul(&(count as i64 / 4).into(), precision);
        debug_assert!(point.upper() < Magnitude::ONE);
        self.germs[nearest].iter().map(|germ| germ.at(&point, precision)).collect()
    }
}

/// The entries of a real solution as functions of (t − `centre`)/`radius`, from its `column` where that is 1.
///
/// It is analytic up to eight times the radius, and the system is singular only very near the centre and far beyond that.
pub(super) fn germs(
    equation: &Equation,
    centre: &Rational,
    radius: &Rational,
    column: &Matrix,
    precision: u32,
) -> Result<Vec<Germ>> {
    let wide = radius * BigInt::from(8);
    let outward = [radius, &wide].map(|radius| Gaussian::from(centre + radius).into());
    let far = equation.transition(&outward, digits_for(ROUGH))?.mul(column, ROUGH)?;
    let bound = Necklace::new(equation, centre, &wide, &far, ROUGH)?.bound();

    let necklace = Necklace::new(equation, centre, radius, column, precision)?;
    let count = precision as usize / 3 + 8;
    let roots = roots_of_unity(count, precision);
    let samples: Vec<Vec<Ball>> = (0..count).map_on_threads(|index| necklace.values(&roots, index, precision));
    let fourier = Matrix::from_fn(count, count, |k, j| roots[k * j % count].conjugate());
    let sums = fourier.mul(&Matrix::from_fn(count, column.rows(), |j, i| samples[j][i].clone()), precision)?;
    let coefficient = |k: usize, i: usize| sums[(k, i)].div(&(count as i64).into(), precision).re().into();
    let error = bound.shifted(2 - 3 * count as i64);
    Ok((0..column.rows())
        .map(|i| Germ { coefficients: (0..count).map(|k| coefficient(k, i)).collect(), error })
        .collect())
}
