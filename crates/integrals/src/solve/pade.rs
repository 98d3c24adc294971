//! A matrix of rational functions, from a few terms of its series.
//!
//! The matrix is found as D⁻¹·N. A simple pole whose residue has rank 1 adds 1 to the sum of the degrees of the rows
//! of D. So a matrix of size r with δ such poles needs about 2δ/r terms, where one entry alone would need 2δ.

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Approximants, Echelon, Fraction, ModPoly, Row, Sign, on_line, scale};
use manin_algebra::{Context, Draw, Matrix, PrimeField, Result};

/// The rows (d, n) with d·M = n up to the terms so far.
pub(super) struct Pade {
    field: PrimeField,
    height: usize,
    width: usize,
    terms: Vec<Matrix>,
    approximants: Approximants,
    /// The rows that met the last term unprompted.
    settled: Vec<usize>,
}

/// The rows of (D, N).
pub(super) struct LeftFraction {
    width: usize,
    rows: Vec<Row>,
}

impl Pade {
    pub(super) fn new(field: PrimeField, height: usize, width: usize) -> Self {
        let approximants = Approximants::new(field, &vec![0; height + width], 1);
        Self { field, height, width, terms: Vec::new(), approximants, settled: Vec::new() }
    }

    /// Takes the next term. Returns the fraction once enough rows have foretold two terms in a row.
    pub(super) fn push(&mut self, term: Vec<u32>) -> Option<LeftFraction> {
        let Self { field, height, width, .. } = *self;
        let power = self.terms.len();
        self.terms.push(Matrix::from_rows(field, height, width, term));
        let rows = self.approximants.rows();
        let mut residuals = vec![0; rows.len() * width];
        let length = rows.iter().map(Row::length).max().unwrap_or(0);
        for (layer, term) in self.terms.iter().rev().enumerate().take(length) {
            let left = rows.iter().flat_map(|row| (0..height).map(move |column| row.coefficient(layer, column)));
            term.apply(&left.collect::<Vec<u32>>(), Sign::Plus, &mut residuals);
        }
        let residual = |(index, row): (usize, &Row)| {
            (0..width)
                .map(|column| field.sub(residuals[index * width + column], row.coefficient(power, height + column)))
                .collect()
        };
        let settled = self.approximants.cancel(0, rows.iter().enumerate().map(residual).collect());
        let is_done = settled.len() == height && settled == self.settled;
        self.settled = settled;
        is_done.then(|| LeftFraction {
            width,
            rows: self.settled.iter().map(|&row| self.approximants.rows()[row].clone()).collect(),
        })
    }
}

impl LeftFraction {
    /// Groups of so many rows over a divisor, each over its least denominator in t = `centre` + τ.
    pub(super) fn into_groups(
        self,
        centre: u32,
        groups: &[(usize, &ModPoly)],
        draw: &mut Draw,
        context: &Context,
    ) -> Result<Vec<Fraction<ModPoly>>> {
        let field = draw.field();
        let length = self.rows.iter().map(Row::length).max().unwrap_or(0);
        let at = |t: u32, _: &mut Draw| {
            context.check()?;
            let powers: Vec<u32> = field.powers(field.sub(t, centre)).take(length).collect();
            let mut echelon = Echelon::with_tags(field, self.rows.len(), self.width);
            echelon.push(&mut self.rows.iter().flat_map(|row| row.value(field, &powers)).collect::<Vec<u32>>());
            if echelon.rank() < self.rows.len() {
                return Err(Unlucky);
            }
            echelon.back_substitute();
            let mut matrix = vec![0; self.rows.len() * self.width];
            for (pivot, row) in echelon.rows() {
                matrix[pivot * self.width..][..self.width].copy_from_slice(&row[self.rows.len()..]);
            }
            let mut entries = matrix.into_iter();
            let group = |(rows, divisor): &(usize, &ModPoly)| {
                let mut own: Vec<u32> = entries.by_ref().take(rows * self.width).collect();
                scale(field, &mut own, field.invert(divisor.value(t))?);
                Ok(own)
            };
            groups.iter().map(group).collect()
        };
        on_line(draw, at)
    }
}
