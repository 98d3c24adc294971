//! The critical values, and the system in the eigenbasis of A₀.

use manin_algebra::{Context, Polynomial, Rational};
use manin_brieskorn::Tame;
use manin_numeric::{Ball, Matrix, roots};
use rayon::prelude::*;

use crate::Result;

type Sparse = Vec<(usize, usize, Rational)>;

/// The exact data of a polynomial whose critical values are distinct.
pub(crate) struct Critical {
    /// That of the fibres.
    pub(crate) dimension: usize,
    /// det(t − A₀).
    characteristic: Polynomial,
    t_action: Vec<Sparse>,
    /// The first coordinate of the Hessian determinant in the Milnor algebra. The first basis form has the top degree.
    hessian: Rational,
}

impl Critical {
    pub(crate) fn new(tame: &Tame, characteristic: Polynomial) -> Result<Self> {
        let hessian = tame.reduce(&tame.form(&hessian(&tame.top())?.to_text(tame.variables()))?)?;
        let hessian = hessian.first().map(Polynomial::leading_coefficient).unwrap_or_default();
        let mut t_action = tame.lattice()?.t_action.clone();
        t_action.resize(t_action.len().max(2), Vec::new());
        Ok(Self { dimension: tame.variables().len() - 1, characteristic, t_action, hessian })
    }

    /// The mean row sum of the residues. Error bounds lose about so many bits each time that a distance doubles.
    pub(crate) fn stiffness(&self, context: &Context) -> Result<f64> {
        let sum = |frame: Frame| {
            frame.layers[0].entries().iter().map(|entry| entry.upper().to_f64()).sum::<f64>()
                / frame.values.len() as f64
        };
        Ok(Frame::new(self, 16, context)?.map_or(f64::INFINITY, sum))
    }

    /// The number of the periods and of their integrals in the system.
    pub(super) fn width(&self) -> usize {
        self.characteristic.degree_in(0) as usize * (self.t_action.len() - 1)
    }

    /// Whether integrals of the periods occur in their system. The eigenbasis is then a bad frame far from the critical values.
    pub(crate) fn has_integrals(&self) -> bool {
        self.t_action.len() > 2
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

pub(super) struct Frame {
    pub(super) dimension: usize,
    pub(super) values: Vec<Ball>,
    /// Column i is the basis monomials at the critical point pᵢ, times the first coefficient of the cycle that vanishes there.
    pub(super) vectors: Matrix,
    /// A₁ − 1, A₂, … in that basis.
    pub(super) layers: Vec<Matrix>,
}

impl Frame {
    /// The entries of the layers are within 2^−`precision`. Cancellation is met with more bits, up to a point.
    pub(super) fn new(critical: &Critical, precision: u32, context: &Context) -> Result<Option<Self>> {
        let mut extra = 96 + 6 * critical.characteristic.degree_in(0);
        for _ in 0..6 {
            let frame = Self::at(critical, precision + extra, context)?;
            let blur = frame
                .layers
                .iter()
                .flat_map(Matrix::entries)
                .map(|entry| entry.radius().log2())
                .fold(-frame.vectors.accuracy(), f64::max);
            let missing = blur + f64::from(precision);
            if missing <= 0.0 {
                return Ok(Some(frame));
            }
            extra += if blur < 0.0 { missing as u32 + 64 } else { precision + extra };
        }
        Ok(None)
    }

    fn at(critical: &Critical, precision: u32, context: &Context) -> Result<Self> {
        let values: Vec<Ball> =
            roots(&critical.characteristic, precision, context)?.into_iter().map(|root| root.ball).collect();
        let size = values.len();
        let dense = |entries: &Sparse| {
            let mut matrix = Matrix::from_fn(size, size, |_, _| Ball::zero());
            for (i, j, value) in entries {
                matrix[(*i, *j)] = Ball::from_rational(value, precision);
            }
            matrix
        };
        let matrices: Vec<Matrix> = critical.t_action.par_iter().map(dense).collect();

        // With χ the characteristic polynomial, χ(A₀)/(A₀ − tᵢ) projects on the i-th eigenvectors, up to a factor. The
        // form 1 has a part along each left one, and the first coordinate along each right one.
        let quotients = quotients(&critical.characteristic, &values, precision);
        let eigenvectors = |matrix: &Matrix, start: usize| quotients.mul(&krylov(matrix, start, precision)?, precision);
        let (left, right) =
            rayon::join(|| eigenvectors(&matrices[0], size - 1), || eigenvectors(&matrices[0].transpose(), 0));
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
        let in_frame = |matrix: &Matrix| left.mul(&matrix.mul(&vectors, precision)?, precision);
        let mut layers: Vec<Matrix> = matrices[1..].par_iter().map(in_frame).collect::<manin_numeric::Result<_>>()?;
        for i in 0..size {
            layers[0][(i, i)] = layers[0][(i, i)].sub(&Ball::one(), precision);
        }
        Ok(Self { dimension: critical.dimension, values, vectors, layers })
    }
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

/// A square root whose cut is in no direction that a symmetry favours. Its sign only orients a cycle.
pub(super) fn square_root(square: &Ball, precision: u32) -> Ball {
    let turn = Ball::from(7).add(&Ball::i().shifted(1), 64);
    square.div(&turn.mul(&turn, 64), precision).sqrt(precision).mul(&turn, precision)
}
