//! The product of matrices of Gaussian integers, by the quickest of three methods.

use manin_algebra::internal::Shape;
use manin_algebra::internal::limbs::{MAX_TRANSFORM, multiply_by_transforms};
use rayon::prelude::*;

use super::{Blocks, Choice, LIMB_BITS, Limbs, Sums};
use crate::ball::Integer;

/// The transforms of one product hold at most about so many residues.
const MAX_RESIDUES: f64 = 4e7;

#[derive(Clone, Copy, Debug)]
enum Method {
    Classical,
    Combinations,
    Transforms,
}

/// All matrices are given row by row.
pub(crate) fn matrix_product(shape: Shape, left: &[Integer], right: &[Integer]) -> Vec<Integer> {
    let limbs = |entries: &[Integer]| entries.iter().map(Integer::bits).max().unwrap_or(0) / LIMB_BITS as usize + 2;
    let is_complex = |entries: &[Integer]| entries.iter().any(|entry| !entry.im.is_zero());
    let real_products = (1 + u8::from(is_complex(left))) * (1 + u8::from(is_complex(right)));
    Method::for_sizes(shape, limbs(left), limbs(right), real_products).multiply(shape, left, right)
}

impl Method {
    /// The costs are rough counts of cycles, for factors of so many limbs. Combinations need only so many real products for
    /// each of their entries, where transforms take all four.
    fn for_sizes(shape: Shape, left: usize, right: usize, real_products: u8) -> Self {
        let [rows, inner, columns] = [shape.rows, shape.inner, shape.columns].map(|size| size as f64);
        let (products, entries) = (rows * inner * columns, rows * inner + inner * columns + rows * columns);
        let (limbs, pairs) = ((left + right) as f64, (left * right) as f64);
        let points = (left + right).next_power_of_two() as f64;
        let classical = products * (500.0 + 1.2 * pairs * (64.0 / left.min(right) as f64).min(1.0).powf(0.45));
        let combinations =
            2000.0 + entries * (100.0 + 12.0 * limbs) + 0.15 * f64::from(real_products) * products * pairs;
        let transforms =
            points * (1500.0 + entries * (20.0 + 2.0 * points.log2()) + 2.5 * products) + 20.0 * entries * limbs;
        if products > 0.0 && left + right <= MAX_TRANSFORM && transforms < classical.min(combinations) {
            Self::Transforms
        } else if combinations < classical {
            Self::Combinations
        } else {
            Self::Classical
        }
    }

    fn multiply(self, shape: Shape, left: &[Integer], right: &[Integer]) -> Vec<Integer> {
        match self {
            Self::Classical => classical(shape, left, right),
            Self::Combinations => by_combinations(shape, left, right),
            Self::Transforms => by_transforms(shape, left, right),
        }
    }
}

fn classical(Shape { rows, inner, columns }: Shape, left: &[Integer], right: &[Integer]) -> Vec<Integer> {
    let entry = |place: usize| {
        let mut sum = Integer::default();
        for k in 0..inner {
            sum += &left[place / columns * inner + k] * &right[k * columns + place % columns];
        }
        sum
    };
    (0..rows * columns).map(entry).collect()
}

/// A matrix in the layout of the kernels, by which many rows are multiplied.
pub(crate) struct Multiplier {
    blocks: Blocks,
    all: Choice,
    columns: usize,
    is_complex: bool,
}

impl Multiplier {
    /// A matrix that is not said to be complex is real.
    pub(crate) fn new(matrix: &[Integer], columns: usize, is_complex: bool) -> Self {
        let inner = matrix.len() / columns;
        let mut blocks = Blocks::new(inner, columns << usize::from(is_complex));
        for (index, row) in matrix.chunks_exact(columns).enumerate() {
            blocks.set(index, &Limbs::of_gaussians(row, is_complex));
        }
        let mut all = Choice::default();
        blocks.choose(0..inner, &mut all);
        Self { blocks, all, columns, is_complex }
    }

    /// A row times the matrix, which is a combination of the rows of that.
    pub(crate) fn times(&self, row: &[Integer]) -> Vec<Integer> {
        self.combination(&Factors::new(row))
    }

    fn combination(&self, Factors { limbs, imaginary }: &Factors) -> Vec<Integer> {
        let product = |re: usize, im: Option<usize>| {
            let mut sums = Sums::zero(self.columns << usize::from(self.is_complex));
            sums.add_combination(0, (limbs, re, im), (&self.blocks, &self.all));
            sums.gaussians(0..self.columns, self.is_complex).collect::<Vec<_>>()
        };
        let Some(imaginary) = imaginary.filter(|_| !self.is_complex) else { return product(0, *imaginary) };
        let parts = product(0, None).into_iter().zip(product(imaginary, None));
        parts.map(|(re, im)| Integer { re: re.re, im: im.re }).collect()
    }
}

/// A row in the layout of the kernels, with the lane at which any imaginary parts start.
struct Factors {
    limbs: Limbs,
    imaginary: Option<usize>,
}

impl Factors {
    fn new(row: &[Integer]) -> Self {
        let is_complex = row.iter().any(|factor| !factor.im.is_zero());
        Self { limbs: Limbs::of_gaussians(row, is_complex), imaginary: is_complex.then_some(row.len()) }
    }
}

/// A wide right factor is cut into strips, each of which stays in the cache while all rows go by.
fn by_combinations(Shape { inner, columns, .. }: Shape, left: &[Integer], right: &[Integer]) -> Vec<Integer> {
    /// The lanes of a strip, which the kernel makes at a time.
    const LANES: usize = 32;
    let is_complex = right.iter().any(|entry| !entry.im.is_zero());
    let width = if columns > 2 * LANES { LANES >> usize::from(is_complex) } else { columns };
    let least_rows = 1 + 2048 / (inner * width);
    let rows: Vec<Factors> = left.par_chunks_exact(inner).with_min_len(least_rows).map(Factors::new).collect();
    let mut products = vec![Vec::new(); rows.len()];
    for first in (0..columns).step_by(width) {
        let own = first..columns.min(first + width);
        let strip: Vec<Integer> =
            right.chunks_exact(columns).flat_map(|row| row[own.clone()].iter().cloned()).collect();
        let multiplier = Multiplier::new(&strip, own.len(), is_complex);
        let pairs = products.par_iter_mut().zip(&rows).with_min_len(least_rows);
        pairs.for_each(|(product, row)| product.extend(multiplier.combination(row)));
    }
    products.into_iter().flatten().collect()
}

fn by_transforms(shape: Shape, left: &[Integer], right: &[Integer]) -> Vec<Integer> {
    let Shape { rows, inner, columns } = shape;
    let bits = left.iter().chain(right).map(Integer::bits).max().unwrap_or(0);
    if (rows * inner.max(columns) * bits) as f64 > MAX_RESIDUES && rows > 16 {
        let halves = left.chunks(rows.div_ceil(2) * inner);
        return halves
            .flat_map(|half| by_transforms(Shape { rows: half.len() / inner, ..shape }, half, right))
            .collect();
    }
    let lanes = |entries: &[Integer], length: usize| {
        let rows = entries.chunks_exact(length);
        Limbs::new(rows.flat_map(|row| row.iter().map(|entry| &entry.re).chain(row.iter().map(|entry| &entry.im))))
    };
    let sums = multiply_by_transforms(shape, &lanes(left, inner).limbs, &lanes(right, columns).limbs);
    let sums = Sums { sums, ..Sums::zero(2 * rows * columns) };
    (0..rows).into_par_iter().flat_map_iter(|i| sums.gaussians(2 * i * columns..(2 * i + 1) * columns, true)).collect()
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;
    use manin_algebra::internal::Rng;

    use super::*;

    #[test]
    fn the_methods_agree() {
        let mut rng = Rng::new(1);
        for round in 0..60 {
            let [rows, inner, columns] =
                [6, 6, if round % 10 == 9 { 150 } else { 6 }].map(|most| 1 + rng.below(most) as usize);
            let mut part = |is_zero: bool| {
                let factors = (0..rng.below(1 + round)).map(|_| i64::from(rng.below(1 << 30)) - (1 << 29));
                factors.fold(IBig::from(!is_zero), |product, factor| product * factor)
            };
            let mut matrix = |count: usize, is_real: bool| -> Vec<Integer> {
                (0..count).map(|_| Integer { re: part(round % 7 == 0), im: part(is_real) }).collect()
            };
            let (left, right) = (matrix(rows * inner, round % 2 == 0), matrix(inner * columns, round % 3 == 0));
            let [first, second, third] = [Method::Classical, Method::Combinations, Method::Transforms]
                .map(|method| method.multiply(Shape { rows, inner, columns }, &left, &right));
            assert!(first == second && first == third);
        }
    }
}
