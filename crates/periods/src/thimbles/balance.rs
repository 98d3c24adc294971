//! The free entries of a gauge, chosen to make B small in the eigenbasis. It is only advice: every choice is a right one.
//!
//! A triangular change of the forms makes the matrix of eigenvectors unitary. Sizes in the eigenbasis are then sizes of
//! real matrices, and doubles serve. A gauge adds N₁·A₀ − A₀·N₁ to A₁, so least squares give N₁, then N₂ likewise from what
//! is left of A₂, and so on. Their entries of excess zero are taken, and more rounds mend what doubles have missed.

use manin_algebra::Context;
use manin_numeric::{Ball, Matrix};

use super::least_squares::{Commutator, Doubles, add_multiple};
use crate::Result;
use crate::gauge::{Gauge, Grading, triangular_inverse};

/// The most rounds.
const ROUNDS: usize = 6;
/// Rounds end where one leaves more of the norm than this, or the next would.
const PROGRESS: f64 = 0.8;

/// The forms in which the eigenvectors are orthonormal, and the unit of t in which A₀ less its mean is about 1.
struct Orthonormal {
    /// The monomials in those forms, and those in the monomials. Both are upper triangular.
    factor: Matrix,
    inverse: Matrix,
    unit: i64,
    precision: u32,
}

impl Orthonormal {
    /// By Cholesky's method, from the last form up.
    fn new(vectors: &Matrix, unit: i64, precision: u32) -> Result<Self> {
        let size = vectors.rows();
        let gram = vectors.mul(&Matrix::from_fn(size, size, |i, j| vectors[(j, i)].conjugate()), precision)?;
        let mut factor = Matrix::from_fn(size, size, |_, _| Ball::zero());
        for j in (0..size).rev() {
            let mut scale = Ball::one();
            for i in (0..=j).rev() {
                let mut rest = -Ball::from(gram[(i, j)].re());
                for m in j + 1..size {
                    rest.add_product(&factor[(i, m)], &factor[(j, m)], precision);
                }
                if i == j {
                    scale = Ball::from(-1).div(&(-rest.midpoint()).sqrt(precision), precision);
                }
                factor[(i, j)] = rest.mul(&scale, precision).midpoint();
            }
        }
        Ok(Self { inverse: triangular_inverse(&factor, precision, Ball::midpoint), factor, unit, precision })
    }

    /// A matrix that goes with b to a power less one.
    fn to_doubles(&self, matrix: &Matrix, power: usize) -> Result<Doubles> {
        let changed = self.inverse.mul(&matrix.mul(&self.factor, self.precision)?, self.precision)?;
        let double = |entry: &Ball| entry.clone().shifted(self.unit * (power as i64 - 1)).to_f64()[0];
        Ok(Doubles { size: matrix.rows(), entries: changed.entries().iter().map(double).collect() })
    }

    /// The layer Nₖ of a gauge, in the monomials.
    fn to_layer(&self, doubles: &Doubles, k: usize) -> Result<Matrix> {
        let entry = |i: usize, j: usize| Ball::from_f64(doubles.row(i)[j], 0.0, -self.unit * k as i64);
        let matrix = Matrix::from_fn(doubles.size, doubles.size, entry);
        Ok(self.factor.mul(&matrix.mul(&self.inverse, self.precision)?, self.precision)?)
    }
}

/// The layers 1, N₁, N₂, … that make an action small by least squares, and the norm of the B that they give.
fn least_squares(action: &[Doubles], grading: &Grading, context: &Context) -> Result<(Vec<Doubles>, f64)> {
    let size = action[0].size;
    let mut layers =
        vec![Doubles { size, entries: (0..size * size).map(|at| f64::from(at / size == at % size)).collect() }];
    let mut small = action[1].clone();
    for k in 0..grading.depth() {
        let places =
            (0..size * size).map(|at| (at / size, at % size)).filter(|&(i, j)| grading.excess(k + 1, i, j) >= 0);
        let commutator = Commutator::new(&action[0], places.collect());
        // The coefficient of bᵏ⁺¹ in the equation of the gauge, without the layer that is sought.
        let mut rest = Doubles::zero(size);
        for (power, layer) in layers.iter().enumerate() {
            action.get(k + 1 - power).inspect(|matrix| rest.add_product(1.0, layer, matrix));
        }
        if k > 0 {
            add_multiple(&mut rest.entries, k as f64, &layers[k].entries);
            rest.add_product(-1.0, &small, &layers[k]);
        }
        layers.push(commutator.minimise(&mut rest, context)?);
        if k == 0 {
            small = rest;
        }
    }
    Ok((layers, small.norm()))
}

/// A gauge with a small B. The columns of `vectors` are the eigenvectors of A₀, for the eigenvalues `values`.
pub(super) fn balanced(
    t_action: &[Matrix],
    grading: &Grading,
    values: &[Ball],
    vectors: &Matrix,
    precision: u32,
    context: &Context,
) -> Result<Gauge> {
    let size = values.len();
    let mut free = vec![Matrix::identity(size)];
    free.resize(grading.depth() + 1, Matrix::from_fn(size, size, |_, _| Ball::zero()));
    if !(0..size * size).any(|at| grading.excess(1, at / size, at % size) == 0) {
        return Gauge::new(t_action, grading, &free, precision, context);
    }
    let unit = values.iter().map(|value| value.sub(&values[0], 64).upper().exponent()).max().unwrap_or(0);
    let basis = Orthonormal::new(vectors, unit, precision)?;
    let centre = Ball::from(values[0].re());
    let centred = Matrix::from_fn(size, size, |i, j| {
        if i == j { t_action[0][(i, j)].sub(&centre, precision) } else { t_action[0][(i, j)].clone() }
    });
    let matrices = [&centred].into_iter().chain(&t_action[1..]).enumerate();
    let mut action: Vec<Doubles> =
        matrices.map(|(power, matrix)| basis.to_doubles(matrix, power)).collect::<Result<_>>()?;

    let mut best: Option<(f64, Gauge)> = None;
    for _ in 0..ROUNDS {
        let (layers, promised) = least_squares(&action, grading, context)?;
        let layers: Vec<Matrix> = (1..layers.len()).map(|k| basis.to_layer(&layers[k], k)).collect::<Result<_>>()?;
        // The new gauge comes after those of the earlier rounds.
        for k in (1..free.len()).rev() {
            let mut sum = free[k].add(&layers[k - 1], precision)?;
            for power in 1..k {
                sum = sum.add(&layers[power - 1].mul(&free[k - power], precision)?, precision)?;
            }
            free[k] = Matrix::from_fn(size, size, |i, j| {
                if grading.excess(k, i, j) == 0 { sum[(i, j)].midpoint() } else { Ball::zero() }
            });
        }
        let gauge = Gauge::new(t_action, grading, &free, precision, context)?;
        action.truncate(1);
        action.push(basis.to_doubles(&gauge.action, 1)?);
        let norm = action[1].norm();
        let before = best.as_ref().map_or(f64::INFINITY, |(least, _)| *least);
        if norm < before {
            best = Some((norm, gauge));
        }
        if promised > PROGRESS * norm || norm > PROGRESS * before {
            break;
        }
    }
    best.map_or_else(|| Gauge::new(t_action, grading, &free, precision, context), |(_, gauge)| Ok(gauge))
}
