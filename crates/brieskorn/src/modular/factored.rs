//! The connection of a fixed polynomial modulo p, in the factored form that the lattice gives.

use manin_algebra::internal::{ModPoly, Row, Sign, add_multiple};
use manin_algebra::{Context, Draw, Image, Matrix, PrimeField, Result};
use manin_operator::internal::System;

use super::Sector;

/// M = (t − A₀)⁻¹·N(t), for a fixed polynomial. The class of a row is its remainder modulo t − A₀.
pub(crate) struct Factored<'a> {
    multiplication: &'a Matrix,
    numerator: Vec<Matrix>,
}

impl<'a> Factored<'a> {
    pub(crate) fn new(sector: &'a Sector) -> Result<Self> {
        Ok(Self { multiplication: &sector.lattice[0], numerator: sector.numerator()? })
    }

    /// Horner's rule: the remainder of a row modulo t − A₀, followed by the layers of the quotient.
    fn divide(&self, row: &Row) -> Vec<u32> {
        let (width, mut layers) = (row.width(), row.coefficients().to_vec());
        layers.resize(layers.len().max(width), 0);
        for layer in (1..row.length()).rev() {
            let (low, high) = layers.split_at_mut(layer * width);
            self.multiplication.apply(&high[..width], Sign::Plus, &mut low[(layer - 1) * width..]);
        }
        layers
    }

    /// The monic denominator of M, which almost surely is that of a random combination of its rows.
    pub(crate) fn denominator(&self, context: &Context, draw: &mut Draw) -> Result<ModPoly> {
        let mixture = Row::new(self.multiplication.rows(), draw.point(self.multiplication.rows()));
        Ok(self.nabla(context, draw, ModPoly::one(self.field()), &mixture, 1)?.denominator)
    }

    /// Adds the entries of S·M to an image, row by row, for a multiple S of its denominator.
    pub(crate) fn expand(&self, context: &Context, s: &ModPoly, image: &mut Image) -> Result<()> {
        let (field, area) = (self.field(), self.multiplication.rows().pow(2));
        // In (t − A₀)·X = S·N, each coefficient of X comes from the one above it. The padding keeps
        // the layers from sharing cache sets.
        let length = (s.length() + self.numerator.len()).saturating_sub(2);
        let stride = area + 16;
        let mut layers = vec![0; (length + 1) * stride];
        for (step, power) in (1..=length).rev().enumerate() {
            context.check()?;
            let (above, layer) = layers[step * stride..].split_at_mut(stride);
            self.multiplication.apply_to_columns(&above[..area], &mut layer[..area]);
            for (k, n) in self.numerator.iter().enumerate().take(power + 1) {
                add_multiple(field, layer, s.coefficient(power - k), n.entries());
            }
        }
        for entry in 0..area {
            let start = (0..=length).take_while(|step| layers[step * stride + entry] == 0).count();
            image.push((start..length + 1).map(|step| layers[step * stride + entry]));
        }
        Ok(())
    }
}

impl System for Factored<'_> {
    fn field(&self) -> PrimeField {
        self.multiplication.field()
    }

    fn class(&self, row: &Row) -> Vec<u32> {
        self.divide(row)[..row.width()].to_vec()
    }

    fn shift(&self, class: &[u32], target: &mut [u32]) {
        self.multiplication.apply(class, Sign::Plus, target);
    }

    fn product(&self, row: &Row) -> Row {
        let mut product = Row::zero(row.width());
        product.add_matrix_product(&Row::new(row.width(), self.divide(row).split_off(row.width())), &self.numerator);
        product
    }
}
