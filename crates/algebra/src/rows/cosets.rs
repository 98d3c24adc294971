//! Rows by their values on cosets a·μ of the roots of unity μ of some order m.
//!
//! Write a row as Σ tⁱ·rᵢ(tᵐ), for i below m. On a coset tᵐ is the constant aᵐ, so the values there are the transform
//! of the aⁱ·rᵢ(aᵐ). The way back interpolates each rᵢ from its values at the aᵐ. A *batch* has a coset in each lane.

use super::Row;
use crate::kernel::{self, LANES, Lanes, Roots, Shape, Sign, View};
use crate::univariate::interpolation_matrix;
use crate::{Draw, Matrix, PrimeField, Result};

/// With more cosets than about this, a greater order is quicker.
const COSETS: usize = 96;
/// With a greater order, the values on one batch outgrow the cache.
const MOST_ROOTS: usize = 128;

/// The values of a row on a batch: for each root of unity, those of each entry.
#[derive(Clone)]
pub(super) struct Values {
    width: usize,
    lanes: Vec<Lanes>,
}

impl Values {
    /// From the entries at each root, one root after another.
    pub(super) fn new(width: usize, lanes: Vec<Lanes>) -> Self {
        Self { width, lanes }
    }

    /// The entries at one root.
    pub(super) fn at(&self, root: usize) -> &[Lanes] {
        &self.lanes[root * self.width..][..self.width]
    }

    /// The entries at each root in turn.
    pub(super) fn by_roots(&self) -> impl Iterator<Item = &[Lanes]> {
        self.lanes.chunks(self.width)
    }

    /// Divides each entry by a scalar that vanishes nowhere.
    pub(super) fn divide(&mut self, field: PrimeField, mut divisor: Self) -> Result<()> {
        debug_assert_eq!(divisor.width, 1);
        field.invert_all(divisor.lanes.as_flattened_mut())?;
        for (entries, inverse) in self.lanes.chunks_mut(self.width).zip(&divisor.lanes) {
            for entry in entries {
                *entry = product(&field, entry, inverse);
            }
        }
        Ok(())
    }
}

/// a·b in each lane.
#[inline]
pub(super) fn product(field: &PrimeField, a: &Lanes, b: &Lanes) -> Lanes {
    kernel::multiply_add(field, &[0; LANES], std::iter::once((a, b)))
}

/// The powers 1, a, a², … in each lane.
fn powers(field: PrimeField, base: &Lanes, count: usize) -> Vec<Lanes> {
    std::iter::successors(Some([1; LANES]), |power| Some(product(&field, power, base))).take(count).collect()
}

/// Random cosets, with enough points for the rows of some length.
pub(super) struct Cosets {
    field: PrimeField,
    roots: Roots,
    /// The a of each batch.
    offsets: Vec<Lanes>,
}

/// Sixteen of the cosets.
pub(super) struct Batch<'a> {
    cosets: &'a Cosets,
    powers: Vec<Lanes>,
}

impl Cosets {
    /// `None` if the field has too few roots of unity to make this quick, or is too small for random points.
    pub(super) fn new(draw: &mut Draw, length: usize) -> Option<Self> {
        let field = draw.field();
        let order = (length / COSETS + 1).next_power_of_two().div_ceil(2).clamp(2, MOST_ROOTS);
        if Roots::most(field) < order || field.characteristic() < 1 << 28 {
            return None;
        }
        // The powers of one element lie in different cosets, unless its order is very small.
        let offsets: Vec<u32> =
            field.powers(draw.element()).skip(1).take(length.div_ceil(order).next_multiple_of(LANES)).collect();
        Some(Self { field, roots: Roots::new(field, order), offsets: offsets.as_chunks().0.to_vec() })
    }

    /// The order of the roots.
    pub(super) fn order(&self) -> usize {
        self.roots.count()
    }

    /// How many batches determine a row of some length.
    pub(super) fn batches_for(&self, length: usize) -> usize {
        length.div_ceil(self.order() * LANES)
    }

    /// The batches, ready for rows up to some length.
    pub(super) fn batches(&self, length: usize) -> impl Iterator<Item = Batch<'_>> {
        self.offsets.iter().map(move |offsets| Batch { cosets: self, powers: powers(self.field, offsets, length) })
    }

    /// The shortest row with these values on the first batches.
    pub(super) fn row(&self, batches: Vec<Values>) -> Result<Row> {
        let (field, order) = (self.field, self.order());
        let width = batches.first().map_or(0, |values| values.width);
        let offsets = self.offsets[..batches.len()].as_flattened();
        let mut inverses = offsets.to_vec();
        field.invert_all(&mut inverses)?;
        // A row for each entry of each rᵢ, with its values at the aᵐ.
        let mut parts = Matrix::zero(field, order * width, offsets.len());
        for (index, (mut values, inverses)) in batches.into_iter().zip(inverses.as_chunks().0).enumerate() {
            self.roots.interpolate(values.lanes.as_flattened_mut());
            for (i, (entries, untwist)) in values.by_roots().zip(powers(field, inverses, order)).enumerate() {
                for (column, entry) in entries.iter().enumerate() {
                    parts.row_mut(i * width + column).as_chunks_mut().0[index] = product(&field, entry, &untwist);
                }
            }
        }
        let nodes: Vec<u32> = offsets.iter().map(|&offset| field.pow(offset, order as u64)).collect();
        let coefficients = parts.times(&interpolation_matrix(field, &nodes)?)?;
        Ok(Row::new(width, coefficients.transpose().into_entries()))
    }
}

impl Batch<'_> {
    /// The values of a row that has entries.
    pub(super) fn values(&self, row: &Row) -> Values {
        let Cosets { field, roots, .. } = self.cosets;
        let (order, width) = (roots.count(), row.width);
        let mut lanes = vec![[0; LANES]; order * width];
        for (i, target) in lanes.chunks_mut(width).enumerate().take(row.length()) {
            // aⁱ·rᵢ(aᵐ) has the terms of the powers i, i + m, i + 2m, …
            let shape = Shape { rows: width, inner: (row.length() - i).div_ceil(order), columns: LANES };
            let coefficients = View::columns(&row.coefficients[i * width..], order * width);
            let powers = View::rows(self.powers[i..].as_flattened(), order * LANES);
            kernel::multiply(*field, shape, (target.as_flattened_mut(), LANES), Sign::Plus, coefficients, powers);
        }
        roots.evaluate(lanes.as_flattened_mut());
        Values { width, lanes }
    }
}
