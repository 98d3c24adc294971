//! A connection modulo p that is given by its matrix.

use manin_algebra::internal::{Fraction, ModPoly, Row, add_multiple};
use manin_algebra::{Matrix, PrimeField};

use super::System;

/// M = M̃(t)/S(t). The class of a row r is r·M̃ modulo S.
pub(crate) struct Expanded {
    size: usize,
    /// S, which is monic.
    denominator: ModPoly,
    /// The coefficients of 1, t, t², … in M̃.
    numerator: Vec<Matrix>,
}

impl Expanded {
    /// The matrix with these entries, row by row.
    pub(crate) fn new(size: usize, Fraction { denominator, numerators }: Fraction<ModPoly>) -> Self {
        debug_assert_eq!((denominator.leading(), numerators.len()), (1, size * size));
        let field = denominator.field();
        let entries = Row::from_entries(&numerators);
        let layers = entries.coefficients().chunks((size * size).max(1));
        let numerator = layers.map(|layer| Matrix::from_rows(field, size, size, layer.to_vec())).collect();
        Self { size, denominator, numerator }
    }

    /// The quotient and the remainder of r·M̃ by S.
    fn divide(&self, row: &Row) -> (Row, Row) {
        let mut product = Row::zero(self.size);
        product.add_matrix_product(row, &self.numerator);
        (product.divide(&self.denominator), product)
    }
}

impl System for Expanded {
    fn field(&self) -> PrimeField {
        self.denominator.field()
    }

    fn class(&self, row: &Row) -> Vec<u32> {
        let (_, remainder) = self.divide(row);
        let mut class = remainder.coefficients().to_vec();
        class.resize(self.size * self.denominator.degree(), 0);
        class
    }

    fn shift(&self, class: &[u32], target: &mut [u32]) {
        // The layers move up, and the one that leaves at the top comes back times t^(deg S) − S.
        let Some((low, top)) = class.split_at_checked(class.len().wrapping_sub(self.size)) else { return };
        add_multiple(self.field(), &mut target[self.size..], 1, low);
        for (layer, &c) in target.chunks_mut(self.size.max(1)).zip(self.denominator.coefficients()) {
            add_multiple(self.field(), layer, self.field().neg(c), top);
        }
    }

    fn product(&self, row: &Row) -> Row {
        let (quotient, _) = self.divide(row);
        quotient
    }
}
