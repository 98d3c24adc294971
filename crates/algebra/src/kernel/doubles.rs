//! Matrices of doubles. No product is fused with a sum, so every instruction set gives the same bits.

use super::{Shape, Vectorised, dispatch};

/// The rows and the columns of the sums that are kept in registers.
const HEIGHT: usize = 4;
const WIDTH: usize = 8;

/// `sums` += `factor`·`left`·`right`, where all are given row by row.
pub fn add_product(shape: Shape, sums: &mut [f64], factor: f64, left: &[f64], right: &[f64]) {
    let Shape { rows, inner, columns } = shape;
    let mut tall = vec![[0.0; HEIGHT]; rows.div_ceil(HEIGHT) * inner];
    for (i, row) in left.chunks_exact(inner.max(1)).enumerate() {
        for (packed, &entry) in tall[i / HEIGHT * inner..].iter_mut().zip(row) {
            packed[i % HEIGHT] = entry;
        }
    }
    let mut wide = vec![[0.0; WIDTH]; inner];
    dispatch(Vectorised(
        #[inline(always)]
        || {
            for first in (0..columns).step_by(WIDTH) {
                let count = WIDTH.min(columns - first);
                for (packed, row) in wide.iter_mut().zip(right.chunks_exact(columns)) {
                    packed[..count].copy_from_slice(&row[first..first + count]);
                }
                for (band, sums) in tall.chunks_exact(inner.max(1)).zip(sums.chunks_mut(HEIGHT * columns)) {
                    for (row, products) in sums.chunks_exact_mut(columns).zip(tile(band, &wide)) {
                        for (sum, product) in row[first..first + count].iter_mut().zip(products) {
                            *sum += factor * product;
                        }
                    }
                }
            }
        },
    ));
}

#[inline(always)]
fn tile(tall: &[[f64; HEIGHT]], wide: &[[f64; WIDTH]]) -> [[f64; WIDTH]; HEIGHT] {
    let mut products = [[0.0; WIDTH]; HEIGHT];
    for (left, right) in tall.iter().zip(wide) {
        for i in 0..HEIGHT {
            for j in 0..WIDTH {
                products[i][j] += left[i] * right[j];
            }
        }
    }
    products
}

/// `target` += `factor`·`other`.
pub fn add_multiple(target: &mut [f64], factor: f64, other: &[f64]) {
    if factor != 0.0 {
        dispatch(Vectorised(
            #[inline(always)]
            || {
                for (entry, other) in target.iter_mut().zip(other) {
                    *entry += factor * other;
                }
            },
        ));
    }
}
