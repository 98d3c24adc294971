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
//! | `growth` | the bound on V along one leg |
//! | `survey` | those bounds along the whole path |
//! | `rows` | the series of a row along one leg |
//! | `infinity` | the series at infinity |

mod growth;
mod infinity;
mod route;
mod rows;
mod survey;

use manin_algebra::Context;
use rayon::prelude::*;

use crate::doubles::Scaling;
use crate::fixed::inverse;
use crate::{Ball, Error, Magnitude, Matrix, Result};
use infinity::Infinity;
use rows::{Carried, Operand};
pub use survey::Escape;
use survey::Station;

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
    /// The numerators of the degrees, which descend and are positive.
    degrees: Vec<i64>,
    denominator: i64,
    diagonal: Diagonal,
}

/// The system of V̂ = P·V, where P is 1 plus terms that lower the degree, and P·B·P⁻¹ is diagonal. Its series need one
/// product by a matrix for each term, but it is often far worse conditioned. So rows use it, and bounds do not.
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
    pub fn new(first: Matrix, action: Matrix, degrees: Vec<i64>, denominator: i64, precision: u32) -> Result<Self> {
        let gap = |i: usize, j: usize| (degrees[i] - degrees[j], denominator);
        let last = degrees.len() - 1;
        // P⁻¹ has the right eigenvectors. They are the left ones of the matrix that is mirrored in its other diagonal.
        let (change, mirrored) = rayon::join(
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
        Ok(Self { first, action, degrees, denominator, diagonal })
    }

    fn size(&self) -> usize {
        self.degrees.len()
    }

    /// The numerators of the Aᵢ − a.
    fn exponents(&self, level: i64) -> Vec<i32> {
        self.degrees.iter().map(|degree| (degree - level) as i32).collect()
    }

    /// The matrix H of a leg in the diagonal basis, in the units of its station.
    fn resolvent(&self, station: &Station, bits: u32, context: &Context) -> Result<Option<Matrix>> {
        let guess = || {
            let rough =
                station.leg.resolvent(&self.first, &station.plain, survey::BITS + station.guard, context).ok()??;
            let rough = Matrix::from_fn(self.size(), self.size(), |i, j| {
                rough[(i, j)].midpoint().shifted(station.plain.shift(j, i))
            });
            let precision = 2 * (survey::BITS + station.guard);
            let changed = self.diagonal.change.mul(&rough, precision).ok()?.mul(&self.diagonal.back, precision).ok()?;
            Some(station.scaling.of_matrix(&changed))
        };
        let length = station.leg.length();
        let guess = || guess().map(|own| scaled(&own, &Ball::one().div(&length, 4 * survey::BITS), 4 * survey::BITS));
        let matrix = station.scaling.of_matrix(&subtracted(&station.leg.start, &self.diagonal.first));
        Ok(inverse(&matrix, bits, guess, context)?.map(|inverse| scaled(&inverse, &length, u32::MAX)))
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

impl Escape {
    /// The same functions, as functions of the Zᵢ, to about so many bits. The powers of T are principal at the end of the
    /// path. The pencil is that of the survey, to [`Escape::loss`] more bits. `None` if its balls are too wide.
    pub fn carry(&self, pencil: &Pencil, rows: &[Rows], bits: u32, context: &Context) -> Result<Option<Vec<Matrix>>> {
        let precision = bits + self.loss();
        let Some(starts) = self.at_origin(pencil, rows, precision, context)? else { return Ok(None) };
        // More rows than the size are combinations of those of the identity.
        let is_many = |start: &Matrix| start.rows() > pencil.size();
        let mut carried = Vec::new();
        for (start, own) in starts.iter().zip(rows) {
            let basis = if is_many(start) { &Matrix::identity(pencil.size()) } else { start };
            carried.extend((0..basis.rows()).map(|i| Carried::new(basis.row(i), own.level, &self.at_start[own.level])));
        }
        let Some(carried) = self.along_legs(pencil, carried, bits, context)? else { return Ok(None) };

        let infinity = Infinity::new(pencil, &self.end, &self.outermost, bits)?;
        let ends = carried.par_iter().map(|row| infinity.leading(row, self.levels[row.level], context));
        let mut ends = ends.collect::<Result<Vec<_>>>()?.into_iter();
        let finish = |start: &Matrix| {
            let end = Matrix::from_rows(pencil.size(), ends.by_ref().take(start.rows().min(pencil.size())).collect());
            if is_many(start) { start.mul(&end, precision) } else { Ok(end) }
        };
        starts.iter().map(finish).collect::<Result<_>>().map(Some)
    }

    /// The functions as rows on V̂(0). The k-th derivative obeys the system of the level a + k, so the next one is
    /// −A⁻¹·(B − a − k) times it, and Horner's rule applies.
    fn at_origin(
        &self,
        pencil: &Pencil,
        rows: &[Rows],
        precision: u32,
        context: &Context,
    ) -> Result<Option<Vec<Matrix>>> {
        let (size, station) = (pencil.size(), &self.stations[0]);
        let mut resolvent = Matrix::identity(size);
        if rows.iter().any(|own| own.layers.len() > 1) {
            let Some(found) = pencil.resolvent(station, precision, context)? else { return Ok(None) };
            let reciprocal =
                Ball::one().div(&station.leg.length().mul(&pencil.denominator.into(), u32::MAX), precision);
            let entry = |i, j| found[(i, j)].mul(&reciprocal, precision).shifted(station.scaling.shift(j, i));
            resolvent = Matrix::from_fn(size, size, entry);
        }
        let start = |Rows { level, layers }: &Rows| {
            let mut sum = layers[layers.len() - 1].mul(&pencil.diagonal.back, precision)?;
            for (k, layer) in layers.iter().enumerate().rev().skip(1) {
                let exponents = pencil.exponents(self.levels[*level] + k as i64 * pencil.denominator);
                let solved = sum.mul(&resolvent, precision)?;
                let entry = |i, j: usize| solved[(i, j)].mul(&i64::from(exponents[j]).into(), precision);
                sum = Matrix::from_fn(layer.rows(), size, entry)
                    .add(&layer.mul(&pencil.diagonal.back, precision)?, precision)?;
            }
            Ok(sum)
        };
        rows.par_iter().map(start).collect::<Result<_>>().map(Some)
    }

    /// Each thread finds the matrix of one leg, and then all take the rows along those legs.
    fn along_legs(
        &self,
        pencil: &Pencil,
        mut rows: Vec<Carried>,
        bits: u32,
        context: &Context,
    ) -> Result<Option<Vec<Carried>>> {
        let operand = |station: &Station| {
            let bits = bits + station.loss + station.guard;
            Ok(pencil.resolvent(station, bits, context)?.map(|matrix| Operand::new(&matrix, bits)))
        };
        let threads = rayon::current_num_threads();
        let is_split = rows.len() < threads;
        for stations in self.stations.chunks(threads) {
            let operands: Option<Vec<Operand>> = stations.par_iter().map(operand).collect::<Result<_>>()?;
            let Some(operands) = operands else { return Ok(None) };
            rows.par_iter_mut().with_max_len(1).try_for_each(|row| {
                let exponents = (&pencil.exponents(self.levels[row.level])[..], pencil.denominator);
                let mut legs = stations.iter().zip(&operands);
                legs.try_for_each(|(station, operand)| row.advance(station, operand, exponents, is_split, context))
            })?;
        }
        Ok(Some(rows))
    }
}

/// The absolute values of a row of balls, times a column.
fn dot(row: impl Iterator<Item = Magnitude>, column: &[Magnitude]) -> Magnitude {
    row.zip(column).map(|(a, &b)| a * b).sum()
}

/// The column of the units themselves.
fn units(scaling: &Scaling) -> Vec<Magnitude> {
    scaling.0.iter().map(|&unit| Magnitude::power_of_two(unit)).collect()
}
