//! The basis in which a system is solved at a vertex.
//!
//! There Y = T(t)·P·W. The polynomials T make the pole simple, and the constants P make its residue upper triangular, with
//! the exponents on the diagonal class by class. The series are those of W.

use manin_algebra::internal::{NumberField, Table};
use manin_algebra::{Context, Polynomial};
use manin_operator::internal::{Eigenspace, Family, Free, Fuchsian, Term, Terms};

use super::coefficients::Coefficients;
use super::exponents::{Class, Position};
use crate::ball::taylor;
use crate::{Ball, Magnitude, Matrix, Result};

/// What is exact in that change.
pub(super) struct Frame {
    /// The system for T⁻¹·Y.
    pub(super) coefficients: Coefficients,
    gauge: Table<Polynomial>,
    /// By family, and then by exponent.
    spaces: Vec<Vec<Eigenspace>>,
    /// If P is rational, then a matrix of integers with its columns up to factors, and a multiple of its inverse.
    whole: Option<[Table<Polynomial>; 2]>,
}

/// P, and a multiple of its inverse.
pub(super) struct Constants {
    forward: Matrix,
    backward: Matrix,
    multiple: Ball,
}

impl Frame {
    pub(super) fn new(system: Fuchsian, families: &[Family], context: &Context) -> Result<Self> {
        let spaces = system.eigenspaces(families, context)?;
        let columns = || spaces.iter().flatten().flat_map(|space| &space.columns);
        let mut whole = None;
        if families.iter().all(|family| family.rational().is_some()) && columns().flatten().all(Polynomial::is_constant)
        {
            let forward = Table(columns().map(|column| Polynomial::clear_denominators(column)).collect()).transpose();
            let backward =
                Polynomial::clear_denominators(&forward.clone().inverse(&NumberField::RATIONALS)?.0.concat());
            let backward = Table(backward.chunks(forward.0.len()).map(<[_]>::to_vec).collect());
            whole = Some([forward, backward]);
        }
        let coefficients = Coefficients::of_system(&(&system.factor * &system.unit)?, &system.numerators);
        Ok(Self { coefficients, gauge: system.gauge, spaces, whole })
    }

    /// Each exponent with its class, its offset and its space, in the order of the rows of W.
    fn exponents<'a>(&'a self, classes: &'a [Class]) -> impl Iterator<Item = (usize, usize, &'a Eigenspace)> {
        classes.iter().enumerate().flat_map(|(index, class)| {
            class
                .offsets
                .iter()
                .zip(&self.spaces[class.family])
                .map(move |(&(offset, _), space)| (index, offset, space))
        })
    }

    /// The coordinates, in no order.
    pub(super) fn positions(&self, classes: &[Class]) -> Vec<Position> {
        let of_exponent = |(class, offset, space): (usize, usize, &Eigenspace)| {
            space
                .coordinates
                .iter()
                .map(|&(entry, logarithm)| Position { class, offset, logarithm, entry })
                .collect::<Vec<_>>()
        };
        self.exponents(classes).flat_map(of_exponent).collect()
    }

    /// The free coefficients of a class: one in each row whose exponent is in it.
    pub(super) fn free(&self, classes: &[Class], class: usize) -> Vec<Free> {
        let rows = self.exponents(classes).flat_map(|(own, offset, space)| vec![(own, offset); space.columns.len()]);
        rows.enumerate()
            .filter(|(_, (own, _))| *own == class)
            .map(|(row, (_, offset))| Free { row, offset, logarithm: 0 })
            .collect()
    }

    pub(super) fn constants(&self, classes: &[Class], point: &Ball, precision: u32) -> Result<Constants> {
        let size = self.gauge.0.len();
        let (forward, backward, multiple) = if let Some(whole) = &self.whole {
            let [forward, backward] = whole
                .each_ref()
                .map(|table| Matrix::from_fn(size, size, |i, j| table.0[i][j].leading_coefficient().numer().into()));
            let multiple = backward.mul(&forward, u32::MAX)?[(0, 0)].clone();
            (forward, backward, multiple)
        } else {
            let mut columns = Vec::new();
            for (class, _, space) in self.exponents(classes) {
                columns
                    .extend(space.columns.iter().map(|column| (column, [classes[class].least.clone(), point.clone()])));
            }
            let forward =
                Matrix::from_fn(size, size, |i, j| Ball::of_polynomial(&columns[j].0[i], &columns[j].1, precision));
            let backward = forward.solve(&Matrix::identity(size), precision)?;
            (forward, backward, Ball::one())
        };
        // Columns of one size keep the norm of the system near that of Y's.
        let largest =
            |j: usize| (0..size).map(|i| forward[(i, j)].upper()).fold(Magnitude::ONE, Magnitude::max).exponent();
        let shifts: Vec<i64> = (0..size).map(largest).collect();
        Ok(Constants {
            forward: Matrix::from_fn(size, size, |i, j| forward[(i, j)].clone().shifted(-shifts[j])),
            backward: Matrix::from_fn(size, size, |i, j| backward[(i, j)].clone().shifted(shifts[i])),
            multiple,
        })
    }

    /// One more than the degree of T.
    pub(super) fn gauge_length(&self) -> usize {
        self.gauge.0.iter().flatten().map(|entry| entry.degree_in(0) as usize).max().unwrap_or(0) + 1
    }

    /// The first coefficients of T(`point` + x)·P.
    pub(super) fn gauge(
        &self,
        constants: &Constants,
        point: &Ball,
        count: usize,
        precision: u32,
    ) -> Result<Vec<Matrix>> {
        let size = self.gauge.0.len();
        let expand = |entry: &Polynomial| {
            let coefficient = |power| Ball::from_rational(&entry.coefficient(&[power]), precision);
            Ok(taylor(&(0..=entry.degree_in(0)).map(coefficient).collect::<Vec<_>>(), point, count, precision))
        };
        let Table(entries) = self.gauge.try_map(expand)?;
        (0..count)
            .map(|j| {
                Matrix::from_fn(size, size, |row, column| entries[row][column][j].clone())
                    .mul(&constants.forward, precision)
            })
            .collect()
    }
}

impl Constants {
    /// The terms of the system for W, from those for P·W.
    pub(super) fn conjugate(&self, terms: Vec<Term<Ball>>, precision: u32) -> Result<Vec<Term<Ball>>> {
        let size = self.forward.rows();
        let is_exact =
            terms.iter().map(|term| &term.coefficient).chain(self.backward.entries()).all(|c| c.radius().is_zero());
        let precision = if is_exact { u32::MAX } else { precision };
        let (mut changed, mut layers) = (Vec::new(), Vec::new());
        for term in terms {
            if term.order == 1 {
                changed.push(Term { coefficient: term.coefficient.mul(&self.multiple, precision), ..term });
            } else {
                layers
                    .resize_with(layers.len().max(term.power + 1), || Matrix::from_fn(size, size, |_, _| Ball::zero()));
                layers[term.power][term.place] = term.coefficient;
            }
        }
        for (power, layer) in layers.iter().enumerate() {
            let layer = self.backward.mul(&layer.mul(&self.forward, precision)?, precision)?;
            // Below its diagonal, the balls of the residue hold zero and nothing else.
            let places = (0..size).flat_map(|i| (0..size).map(move |j| (i, j))).filter(|(i, j)| power > 0 || i <= j);
            changed.extend(places.map(|place| Term { place, power, order: 0, coefficient: layer[place].clone() }));
        }
        Ok(changed)
    }
}

/// The coefficient at a position of Y, for the terms of W in the variable x/`unit`. `gauge` holds the coefficients of T·P.
pub(super) fn coefficient(
    gauge: &[Matrix],
    terms: &Terms<Ball>,
    position: &Position,
    unit: &Ball,
    precision: u32,
) -> Ball {
    let mut sum = Ball::zero();
    let scales = Ball::one().div(unit, precision).powers(precision);
    for ((n, term), scale) in terms.iter().enumerate().take(position.offset + 1).zip(scales) {
        let mut part = Ball::zero();
        for (row, logs) in term.iter().enumerate() {
            if let Some(entry) = logs.get(position.logarithm) {
                part.add_product(&gauge[position.offset - n][(position.entry, row)], entry, precision);
            }
        }
        sum.add_product(&part, &scale, precision);
    }
    sum
}
