//! The critical values, and the system in the eigenbasis of A₀.

use manin_algebra::internal::{OnThreads, on_two_threads};
use manin_algebra::{Context, Polynomial, Rational};
use manin_brieskorn::{Module, Tame};
use manin_numeric::{Ball, Gaussian, Matrix, roots};

use super::balance::balanced;
use crate::Result;
use crate::gauge::{Gauge, Grading};

type Sparse = Vec<(usize, usize, Rational)>;

/// The exact data of a polynomial whose critical values are distinct.
pub(crate) struct Critical {
    /// That of the fibres.
    pub(crate) dimension: usize,
    /// det(t − A₀).
    characteristic: Polynomial,
    t_action: Vec<Sparse>,
    grading: Grading,
    /// The first coordinate of the Hessian determinant in the Milnor algebra. The first basis form has the top degree.
    hessian: Rational,
}

impl Critical {
    pub(crate) fn new(tame: &Tame, characteristic: Polynomial) -> Result<Self> {
        let hessian = tame.reduce(&tame.form_of(Module::H2, &hessian(&tame.top())?)?)?;
        let hessian = hessian.first().map(Polynomial::leading_coefficient).unwrap_or_default();
        let mut t_action = tame.lattice()?.t_action.clone();
        t_action.resize(t_action.len().max(2), Vec::new());
        let level =
            |monomial: &Vec<u32>| monomial.iter().zip(tame.weights()).map(|(&e, &w)| i64::from(e) * i64::from(w)).sum();
        let grading = Grading { levels: tame.basis().iter().map(level).collect(), degree: tame.degree() as i64 };
        Ok(Self { dimension: tame.variables().len() - 1, characteristic, t_action, grading, hessian })
    }
}

/// The determinant of the second derivatives, from the minors of the first rows. Those are keyed by their columns.
fn hessian(f: &Polynomial) -> Result<Polynomial> {
    let count = f.variables();
    let mut minors = std::collections::BTreeMap::from([(Vec::<usize>::new(), Polynomial::one(count))]);
    for row in 0..count {
        let entries: Vec<Polynomial> = (0..count).map(|column| f.derivative(row).derivative(column)).collect();
        for (columns, minor) in std::mem::take(&mut minors) {
            for (column, entry) in entries.iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
                let Err(place) = columns.binary_search(&column) else { continue };
                let term = minor.times(entry)?;
                let larger = [&columns[..place], &[column], &columns[place..]].concat();
                *minors.entry(larger).or_insert_with(|| Polynomial::zero(count)) +=
                    &if (row - place) % 2 == 0 { term } else { -term };
            }
        }
    }
    Ok(minors.into_values().sum())
}

/// The system (t − U)·z′ = M·z, where U is diagonal.
pub(super) struct System {
    /// That of the fibres.
    pub(super) dimension: usize,
    /// The diagonal of U.
    pub(super) values: Vec<Ball>,
    /// M, which is B − 1 in the eigenbasis.
    pub(super) residues: Matrix,
}

pub(super) struct Frame {
    pub(super) system: System,
    /// Column i is the basis monomials at the critical point pᵢ, times the first coefficient of the cycle that vanishes there.
    vectors: Matrix,
    gauge: Gauge,
    /// A₀.
    first: Matrix,
    precision: u32,
}

impl Frame {
    /// The entries of M are within 2^−`precision`. Cancellation is met with more bits, up to a point.
    pub(super) fn new(critical: &Critical, precision: u32, context: &Context) -> Result<Option<Self>> {
        let mut extra = cancellation(&critical.characteristic);
        for _ in 0..6 {
            let frame = Self::at(critical, precision + extra, context)?;
            let blur = frame.as_ref().map_or(0.0, |Self { system, vectors, .. }| {
                system.residues.entries().iter().map(|entry| entry.radius().log2()).fold(-vectors.accuracy(), f64::max)
            });
            let missing = blur + f64::from(precision);
            if missing <= 0.0 {
                return Ok(frame);
            }
            extra += if blur < 0.0 { missing as u32 + 64 } else { precision + extra };
        }
        Ok(None)
    }

    /// The matrix that takes z at a point to the periods of the monomial basis there.
    pub(super) fn to_periods(&self, point: &Gaussian) -> Result<Matrix> {
        self.gauge.to_monomials(&self.vectors, &self.first, &Ball::from_gaussian(point, self.precision), self.precision)
    }

    /// `None` if the eigenvectors have lost nearly all their bits.
    fn at(critical: &Critical, precision: u32, context: &Context) -> Result<Option<Self>> {
        let values: Vec<Ball> =
            roots(&critical.characteristic, precision, context)?.into_iter().map(|root| root.ball).collect();
        context.stage("critical points");
        let size = values.len();
        let dense = |entries: &Sparse| {
            let mut matrix = Matrix::from_fn(size, size, |_, _| Ball::zero());
            for (i, j, value) in entries {
                matrix[(*i, *j)] = Ball::from_rational(value, precision);
            }
            matrix
        };
        let mut matrices: Vec<Matrix> = critical.t_action.iter().map_on_threads(dense);

        // With χ the characteristic polynomial, χ(A₀)/(A₀ − tᵢ) projects on the i-th eigenvectors, up to a factor. The
        // form 1 has a part along each left one, and the first coordinate along each right one.
        let quotients = quotients(&critical.characteristic, &values, precision);
        let eigenvectors = |matrix: &Matrix, start: usize| quotients.mul(&krylov(matrix, start, precision)?, precision);
        let (left, right) =
            on_two_threads(|| eigenvectors(&matrices[0], size - 1), || eigenvectors(&matrices[0].transpose(), 0));
        let (mut left, mut right) = (left?, right?);
        let constant = gaussian_constant(critical.dimension, precision);
        let trace = Ball::from_rational(&(Rational::from_integer(size.into()) / &critical.hessian), precision);
        for i in 0..size {
            let mut pairing = Ball::zero();
            for j in 0..size {
                pairing.add_product(&left[(i, j)], &right[(i, j)], precision);
            }
            // The left vector, scaled to be 1 at pᵢ, has the residue 1/Hess(pᵢ). A residue is a multiple of the first
            // coordinate, and that of the Hessian is μ.
            let one = &right[(i, size - 1)];
            let residue = left[(i, 0)].mul(one, precision).div(&pairing, precision).mul(&trace, precision);
            let scale = constant.mul(&square_root(&residue, precision), precision).div(one, precision);
            let dual = Ball::one().div(&scale.mul(&pairing, precision), precision);
            for j in 0..size {
                right[(i, j)] = right[(i, j)].mul(&scale, precision);
                left[(i, j)] = left[(i, j)].mul(&dual, precision);
            }
        }
        let vectors = right.transpose();
        if vectors.accuracy() < 64.0 {
            return Ok(None);
        }
        let gauge = balanced(&matrices, &critical.grading, &values, &vectors, precision, context)?;
        let residues =
            left.mul(&gauge.action.mul(&vectors, precision)?, precision)?.sub(&Matrix::identity(size), precision)?;
        let system = System { dimension: critical.dimension, values, residues };
        Ok(Some(Self { system, vectors, gauge, first: matrices.swap_remove(0), precision }))
    }
}

/// About how many bits the eigenvectors lose. They are sums of powers of the roots, where the largest drowns the others.
fn cancellation(characteristic: &Polynomial) -> u32 {
    let degree = characteristic.degree_in(0);
    let height = |power: u32| Ball::from_rational(&characteristic.coefficient(&[power]), 16).upper();
    let lower = (0..degree).filter(|&power| !height(power).is_zero());
    let slopes: Vec<(f64, f64)> = lower.map(|power| (f64::from(degree - power), height(power).log2())).collect();
    let largest = slopes.iter().map(|(count, height)| height / count).fold(f64::MIN, f64::max);
    let drowned = slopes.first().map_or(0.0, |(count, height)| count * largest - height);
    48 + 2 * degree + (1.6 * drowned).min(1e5) as u32
}

/// Row i has the coefficients of χ(t)/(t − tᵢ), lowest power first.
fn quotients(characteristic: &Polynomial, values: &[Ball], precision: u32) -> Matrix {
    let size = values.len();
    let mut quotients = Matrix::from_fn(size, size, |_, _| Ball::zero());
    for power in (0..size).rev() {
        let coefficient = Ball::from_rational(&characteristic.coefficient(&[power as u32 + 1]), precision);
        for (i, value) in values.iter().enumerate() {
            let mut entry = coefficient.clone();
            if power + 1 < size {
                entry.add_product(&quotients[(i, power + 1)], value, precision);
            }
            quotients[(i, power)] = entry;
        }
    }
    quotients
}

/// The rows e, e·A, e·A², … for the unit vector e at an index.
fn krylov(matrix: &Matrix, start: usize, precision: u32) -> manin_numeric::Result<Matrix> {
    let size = matrix.rows();
    let mut rows = vec![Matrix::from_fn(1, size, |_, j| i64::from(j == start).into())];
    while rows.len() < size {
        rows.push(rows[rows.len() - 1].mul(matrix, precision)?);
    }
    Ok(Matrix::from_fn(size, size, |i, j| rows[i][(0, j)].clone()))
}

/// (2π)^((n + 1)/2)/Γ((n + 1)/2), which is √2 for n = 0 and 2π for n = 1.
fn gaussian_constant(dimension: usize, precision: u32) -> Ball {
    let two_pi = Ball::pi(precision).shifted(1);
    let first = if dimension.is_multiple_of(2) { Ball::from(2).sqrt(precision) } else { two_pi.clone() };
    let halves = (1 + dimension % 2..dimension).step_by(2);
    halves
        .fold(first, |constant, half| constant.mul(&two_pi, precision).shifted(1).div(&(half as i64).into(), precision))
}

/// A square root whose cut is in no direction that a symmetry favours. Its sign only orients a cycle, so a ball that
/// meets the cut gets the root of one side.
pub(super) fn square_root(square: &Ball, precision: u32) -> Ball {
    /// A point at an angle below 2 to minus this from the cut counts as on it, whatever the precision.
    const ON_THE_CUT: i64 = 40;
    let turn = Ball::from(7).add(&Ball::i().shifted(1), 64);
    let turned = square.div(&turn.mul(&turn, 64), precision);
    let root = if turned.midpoint().re().is_negative() {
        let height = turned.midpoint().im();
        let is_below = height.is_negative() && height.as_ball().upper() > turned.upper().shifted(-ON_THE_CUT);
        (-turned).sqrt(precision).mul(&if is_below { -Ball::i() } else { Ball::i() }, precision)
    } else {
        turned.sqrt(precision)
    };
    root.mul(&turn, precision)
}
