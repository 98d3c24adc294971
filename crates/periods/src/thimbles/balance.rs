//! The free entries of a gauge, chosen to make B small in the eigenbasis. It is only advice: every choice is a right one.
//!
//! A triangular change of the forms makes the matrix of eigenvectors unitary. Sizes in the eigenbasis are then sizes of
//! real matrices, and doubles serve. A gauge adds N₁·A₀ − A₀·N₁ to A₁, so least squares give N₁, then N₂ likewise from what
//! is left of A₂, and so on. Their entries of excess zero are taken, and more rounds mend what doubles have missed.

use manin_algebra::Context;
use manin_numeric::{Ball, Matrix};

use super::gauge::{Gauge, Grading, triangular_inverse};
use crate::Result;

/// The most rounds.
const ROUNDS: usize = 6;
/// Rounds end where one leaves more of the norm than this, or the next would.
const PROGRESS: f64 = 0.8;

/// A square matrix of doubles, row by row.
#[derive(Clone)]
struct Doubles {
    size: usize,
    entries: Vec<f64>,
}

impl Doubles {
    fn norm(&self) -> f64 {
        self.entries.iter().map(|entry| entry * entry).sum::<f64>().sqrt()
    }

    fn zero(size: usize) -> Self {
        Self { size, entries: vec![0.0; size * size] }
    }

    /// self += `factor`·`left`·`right`.
    fn add_product(&mut self, factor: f64, left: &Self, right: &Self) {
        for (row, left) in self.entries.chunks_exact_mut(self.size).zip(left.entries.chunks_exact(self.size)) {
            for (entry, right) in
                left.iter().zip(right.entries.chunks_exact(self.size)).filter(|(entry, _)| **entry != 0.0)
            {
                add_multiple(row, factor * entry, right);
            }
        }
    }

    fn transpose(&self) -> Self {
        Self {
            size: self.size,
            entries: (0..self.entries.len())
                .map(|at| self.entries[at % self.size * self.size + at / self.size])
                .collect(),
        }
    }

    fn row(&self, i: usize) -> &[f64] {
        &self.entries[i * self.size..][..self.size]
    }
}

fn add_multiple(target: &mut [f64], factor: f64, other: &[f64]) {
    for (entry, other) in target.iter_mut().zip(other) {
        *entry += factor * other;
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The map N ↦ N·A − A·N, on the matrices with entries at some places.
struct Commutator<'a> {
    matrix: &'a Doubles,
    transpose: Doubles,
    places: Vec<(usize, usize)>,
}

impl Commutator<'_> {
    fn spread(&self, unknowns: &[f64]) -> Doubles {
        let mut matrix = Doubles::zero(self.matrix.size);
        for (&(i, j), &unknown) in self.places.iter().zip(unknowns) {
            matrix.entries[i * matrix.size + j] = unknown;
        }
        matrix
    }

    fn apply(&self, unknowns: &[f64]) -> Doubles {
        let spread = self.spread(unknowns);
        let mut image = Doubles::zero(spread.size);
        image.add_product(-1.0, &spread.transpose(), &self.transpose);
        image = image.transpose();
        image.add_product(1.0, &spread, self.matrix);
        image
    }

    fn adjoint(&self, image: &Doubles) -> Vec<f64> {
        let transpose = image.transpose();
        let entry = |&(i, j): &(usize, usize)| {
            dot(image.row(i), self.matrix.row(j)) - dot(self.transpose.row(i), transpose.row(j))
        };
        self.places.iter().map(entry).collect()
    }

    /// The N that makes `rest` + N·A − A·N least, by conjugate gradients. `rest` becomes that.
    fn minimise(&self, rest: &mut Doubles, context: &Context) -> Result<Doubles> {
        let mut unknowns = vec![0.0; self.places.len()];
        let mut direction = unknowns.clone();
        let mut slope = f64::INFINITY;
        for _ in 0..(4 * unknowns.len()).min(400) {
            context.check()?;
            let gradient = self.adjoint(rest);
            let memory = dot(&gradient, &gradient) / slope;
            slope = dot(&gradient, &gradient);
            for (entry, part) in direction.iter_mut().zip(&gradient) {
                *entry = memory * *entry - part;
            }
            let image = self.apply(&direction);
            let length = slope / dot(&image.entries, &image.entries);
            if !length.is_normal() || slope.sqrt() < 1e-9 * rest.norm() {
                break;
            }
            add_multiple(&mut unknowns, length, &direction);
            add_multiple(&mut rest.entries, length, &image.entries);
        }
        Ok(self.spread(&unknowns))
    }
}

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
        let commutator = Commutator { matrix: &action[0], transpose: action[0].transpose(), places: places.collect() };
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
