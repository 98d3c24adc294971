//! Matrices of doubles.

use super::{Kernel, Shape, Simd, Vectorised, dispatch};

/// The rows and the columns of the sums that are kept in registers.
const HEIGHT: usize = 6;
const WIDTH: usize = 8;
/// Products are added in runs of so many, and then the runs, which rounds far less than one long sum does.
const RUN: usize = 32;

/// The most roundings that one product goes through on its way into a sum, for an inner size.
pub fn roundings(inner: usize) -> usize {
    inner.min(RUN) + inner.div_ceil(RUN) + 1
}

/// `sums` += `sign`·`left`·`right`, where all are given row by row. The last bits depend on the instruction set.
pub fn add_product(shape: Shape, sums: &mut [f64], sign: f64, left: &[f64], right: &[f64]) {
    let mut tall = vec![[0.0; HEIGHT]; shape.rows.div_ceil(HEIGHT) * shape.inner];
    for (i, row) in left.chunks_exact(shape.inner.max(1)).enumerate() {
        for (packed, &entry) in tall[i / HEIGHT * shape.inner..].iter_mut().zip(row) {
            packed[i % HEIGHT] = sign * entry;
        }
    }
    dispatch(Product { shape, sums, tall: &tall, right });
}

struct Product<'a> {
    shape: Shape,
    sums: &'a mut [f64],
    /// The left factor, in bands of rows.
    tall: &'a [[f64; HEIGHT]],
    right: &'a [f64],
}

impl Kernel for Product<'_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<S: Simd>(self) {
        let Shape { inner, columns, .. } = self.shape;
        let mut wide = vec![[0.0; WIDTH]; inner];
        for first in (0..columns).step_by(WIDTH) {
            let count = WIDTH.min(columns - first);
            for (packed, row) in wide.iter_mut().zip(self.right.chunks_exact(columns)) {
                packed[..count].copy_from_slice(&row[first..first + count]);
            }
            for (band, sums) in self.tall.chunks_exact(inner.max(1)).zip(self.sums.chunks_mut(HEIGHT * columns)) {
                for (row, products) in sums.chunks_exact_mut(columns).zip(tile::<S>(band, &wide)) {
                    for (sum, product) in row[first..first + count].iter_mut().zip(products) {
                        *sum += product;
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn tile<S: Simd>(tall: &[[f64; HEIGHT]], wide: &[[f64; WIDTH]]) -> [[f64; WIDTH]; HEIGHT] {
    let mut totals = [[0.0; WIDTH]; HEIGHT];
    for (tall, wide) in tall.chunks(RUN).zip(wide.chunks(RUN)) {
        let mut sums = [[0.0; WIDTH]; HEIGHT];
        for (left, right) in tall.iter().zip(wide) {
            for i in 0..HEIGHT {
                for j in 0..WIDTH {
                    // The instruction sets with wide registers all have a fused product.
                    sums[i][j] = if S::WIDTH > 2 {
                        left[i].mul_add(right[j], sums[i][j])
                    } else {
                        sums[i][j] + left[i] * right[j]
                    };
                }
            }
        }
        for (total, sum) in totals.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
            *total += sum;
        }
    }
    totals
}

/// `target` += `factor`·`other`, with the same bits on every instruction set.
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
