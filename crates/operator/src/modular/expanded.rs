//! A connection modulo p that is given by its matrix.

use std::cell::RefCell;

use manin_algebra::internal::{Fraction, Grid, ModPoly, Row, Sign, scale};
use manin_algebra::{Draw, Matrix, PrimeField};

use super::System;
use super::polar::Polar;

/// Products go by values where the matrix has at least this size, and that takes at most so many points.
const BY_VALUES: [usize; 2] = [6, 2048];

/// M = M̃(t)/S(t). The class of a row r stands for r·M̃ modulo S.
pub(crate) struct Expanded {
    size: usize,
    /// S, which is monic.
    denominator: ModPoly,
    /// The entries of M̃, row by row.
    numerator: Row,
    /// The class modulo each of some coprime factors of S.
    poles: Vec<Polar>,
    samples: RefCell<Option<Samples>>,
}

/// M at the points of a grid.
struct Samples {
    grid: Grid,
    /// The length of the longest row that it serves.
    length: usize,
    matrices: Vec<Matrix>,
}

/// The coefficients of 1, t, t², … of a square matrix whose entries are in one row.
pub(super) fn layers(field: PrimeField, size: usize, entries: &Row) -> Vec<Matrix> {
    entries
        .coefficients()
        .chunks((size * size).max(1))
        .map(|layer| Matrix::from_rows(field, size, size, layer.to_vec()))
        .collect()
}

impl Expanded {
    /// The matrix with these entries, row by row.
    pub(crate) fn new(size: usize, matrix: Fraction<ModPoly>, draw: &mut Draw) -> Self {
        debug_assert_eq!((matrix.denominator.leading(), matrix.numerators.len()), (1, size * size));
        let (numerator, poles) = (Row::from_entries(&matrix.numerators), Polar::all(size, &matrix, draw));
        Self { size, denominator: matrix.denominator, numerator, poles, samples: RefCell::new(None) }
    }

    /// Enough values for the products of rows up to some length, unless the field has too few points.
    fn samples(&self, length: usize) -> Option<Samples> {
        let field = self.field();
        let count = (length + self.numerator.length()).saturating_sub(self.denominator.length()).max(1);
        let regular = (1..field.characteristic())
            .map(|point| (point, self.denominator.value(point)))
            .filter(|(_, value)| *value != 0);
        let (points, mut scales): (Vec<u32>, Vec<u32>) = regular.take(count).unzip();
        field.invert_all(&mut scales).ok().filter(|()| points.len() == count)?;
        let grid = Grid::new(field, &points, length.max(self.numerator.length())).ok()?;
        let values = grid.values(&self.numerator);
        let matrix = |(index, factor): (usize, u32)| {
            let mut entries = values.row(index).to_vec();
            scale(field, &mut entries, factor);
            Matrix::from_rows(field, self.size, self.size, entries)
        };
        Some(Samples { grid, length, matrices: scales.into_iter().enumerate().map(matrix).collect() })
    }

    fn product_by_values(&self, row: &Row) -> Option<Row> {
        let mut known = self.samples.borrow_mut();
        if known.as_ref().is_none_or(|samples| samples.length < row.length()) {
            *known = self.samples(row.length() + row.length() / 16 + 2);
        }
        let Samples { grid, matrices, .. } = known.as_ref()?;
        let values = grid.values(row);
        let mut products = Matrix::zero(self.field(), grid.size(), self.size);
        for (index, matrix) in matrices.iter().enumerate() {
            matrix.apply(values.row(index), Sign::Plus, products.row_mut(index));
        }
        Some(grid.row(&products))
    }

    fn product_by_division(&self, row: &Row) -> Row {
        let mut product = Row::zero(self.size);
        product.add_matrix_product(row, &layers(self.field(), self.size, &self.numerator));
        product.divide(&self.denominator)
    }
}

impl System for Expanded {
    fn field(&self) -> PrimeField {
        self.denominator.field()
    }

    fn class(&self, row: &Row) -> Vec<u32> {
        self.poles.iter().flat_map(|pole| pole.class(row)).collect()
    }

    fn shift(&self, class: &[u32], target: &mut [u32]) {
        let mut start = 0;
        for pole in &self.poles {
            let own = start..start + pole.dimension();
            start = own.end;
            pole.shift(&class[own.clone()], &mut target[own]);
        }
    }

    fn product(&self, row: &Row) -> Row {
        let is_worth_values = self.size >= BY_VALUES[0] && row.length() + self.numerator.length() <= BY_VALUES[1];
        is_worth_values.then(|| self.product_by_values(row)).flatten().unwrap_or_else(|| self.product_by_division(row))
    }
}
