//! The matrix product, modulo p or over the integers.
//!
//! A tile of the result stays in registers while the inner index runs. Strides are free, so the same
//! code multiplies by a Hankel matrix (a convolution) or by a transpose.

use super::modulus::Modulus;
use super::{Kernel, Simd, dispatch};
use crate::PrimeField;

/// A matrix inside a slice: entry (i, j) is at `i·stride + j·step`.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    entries: &'a [u32],
    stride: usize,
    step: usize,
}

impl<'a> View<'a> {
    /// The matrix whose rows start `stride` entries apart. They may overlap.
    pub fn rows(entries: &'a [u32], stride: usize) -> Self {
        Self { entries, stride, step: 1 }
    }

    /// The matrix whose columns start `step` entries apart. It can only be a left factor.
    pub fn columns(entries: &'a [u32], step: usize) -> Self {
        Self { entries, stride: 1, step }
    }

    fn holds(&self, rows: usize, columns: usize) -> bool {
        fits(self.entries.len(), (rows, self.stride), (columns, self.step))
    }
}

fn fits(length: usize, (rows, stride): (usize, usize), (columns, step): (usize, usize)) -> bool {
    (rows as u128 - 1) * stride as u128 + (columns as u128 - 1) * (step as u128) < length as u128
}

/// The sizes in a product of a `rows`×`inner` and an `inner`×`columns` matrix.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Shape {
    pub rows: usize,
    pub inner: usize,
    pub columns: usize,
}

/// Whether a product is added or subtracted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Sign {
    Plus,
    Minus,
}

/// c ← c ± a·b modulo p, where the rows of `c` are `stride` apart.
pub fn multiply(field: PrimeField, shape: Shape, (c, stride): (&mut [u32], usize), sign: Sign, a: View, b: View) {
    if is_valid(shape, c.len(), stride, a, b) {
        let sink = Residues { modulus: Modulus::of(field), sign, c: c.as_mut_ptr(), stride };
        dispatch(Product { shape, a, b, sink });
    }
}

/// c ← a·b modulo 2⁶⁴. The number of columns is a multiple of 16.
pub fn multiply_wide(shape: Shape, (c, stride): (&mut [u64], usize), a: View, b: View) {
    assert!(shape.columns.is_multiple_of(16));
    if is_valid(shape, c.len(), stride, a, b) {
        dispatch(Product { shape, a, b, sink: Sums { c: c.as_mut_ptr(), stride } });
    }
}

/// Whether there is anything to do. Panics if a matrix leaves its slice.
fn is_valid(Shape { rows, inner, columns }: Shape, length: usize, stride: usize, a: View, b: View) -> bool {
    let is_empty = rows == 0 || inner == 0 || columns == 0;
    assert!(
        is_empty
            || b.step == 1
                && a.holds(rows, inner)
                && b.holds(inner, columns)
                && fits(length, (rows, stride), (columns, 1))
    );
    !is_empty
}

/// Where finished accumulators go.
trait Sink: Copy {
    /// How many products an accumulator takes between folds.
    fn room(&self) -> usize;
    unsafe fn fold<S: Simd>(&self, sums: S) -> S;
    /// Receives `count` entries from (`row`, `column`) on. `first` marks the first slice of the inner index.
    unsafe fn put<S: Simd>(&self, at: (usize, usize), count: usize, first: bool, sums: [S; 2]);
}

#[derive(Clone, Copy)]
struct Residues {
    modulus: Modulus,
    sign: Sign,
    c: *mut u32,
    stride: usize,
}

impl Sink for Residues {
    #[inline(always)]
    fn room(&self) -> usize {
        self.modulus.room as usize
    }

    #[inline(always)]
    unsafe fn fold<S: Simd>(&self, sums: S) -> S {
        self.modulus.fold(sums)
    }

    #[inline(always)]
    unsafe fn put<S: Simd>(&self, (row, column): (usize, usize), count: usize, _: bool, [even, odd]: [S; 2]) {
        let place = self.c.add(row * self.stride + column);
        let (old, new) = (S::load_first(place, count), self.modulus.reduce(even, odd));
        let result = if self.sign == Sign::Plus { self.modulus.add(old, new) } else { self.modulus.sub(old, new) };
        result.store_first(place, count);
    }
}

#[derive(Clone, Copy)]
struct Sums {
    c: *mut u64,
    stride: usize,
}

impl Sink for Sums {
    #[inline(always)]
    fn room(&self) -> usize {
        1 << 20
    }

    #[inline(always)]
    unsafe fn fold<S: Simd>(&self, sums: S) -> S {
        sums
    }

    #[inline(always)]
    unsafe fn put<S: Simd>(&self, (row, column): (usize, usize), _: usize, first: bool, [even, odd]: [S; 2]) {
        let place = self.c.add(row * self.stride + column).cast::<u32>();
        for (half, sums) in S::interleave(even, odd).into_iter().enumerate() {
            let place = place.add(half * S::WIDTH);
            if first { sums } else { sums.add_wide(S::load(place)) }.store(place);
        }
    }
}

struct Product<'a, K> {
    shape: Shape,
    a: View<'a>,
    b: View<'a>,
    sink: K,
}

/// A strip of the right factor: `depth` rows of `width` columns, from row `start` and column `column`.
#[derive(Clone, Copy)]
struct Strip {
    entries: *const u32,
    stride: usize,
    start: usize,
    depth: usize,
    column: usize,
    width: usize,
}

/// The rows of a strip of two registers that fill three quarters of a 32 KiB cache.
const DEPTH: usize = 192;
/// The rows of the left factor that pass over a strip while both stay in cache.
const BAND: usize = 128;

impl<K: Sink> Kernel for Product<'_, K> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<S: Simd>(self) {
        let Shape { rows, inner, columns } = self.shape;
        if rows == 1 {
            // Down a long strip of a wide matrix, the prefetcher would lose its way.
            let depth = if self.b.stride > 192 && columns > 128 { 28 } else { inner };
            for start in (0..inner).step_by(depth) {
                for column in (0..columns).step_by(4 * S::WIDTH) {
                    let strip = self.strip(start, depth, column, 4 * S::WIDTH);
                    match strip.width.div_ceil(S::WIDTH) {
                        1 => self.tile::<S, 1, 1>(0, strip),
                        2 => self.tile::<S, 1, 2>(0, strip),
                        3 => self.tile::<S, 1, 3>(0, strip),
                        _ => self.tile::<S, 1, 4>(0, strip),
                    }
                }
            }
            return;
        }
        let width = if S::ROOMY { 2 * S::WIDTH } else { S::WIDTH };
        let depth = inner.div_ceil(inner.div_ceil(DEPTH));
        let mut packed = std::mem::MaybeUninit::<Packed>::uninit();
        for band in (0..rows).step_by(BAND) {
            let band = band..rows.min(band + BAND);
            for start in (0..inner).step_by(depth) {
                for column in (0..columns).step_by(width) {
                    let mut strip = self.strip(start, depth, column, width);
                    if band.len() > 8 && strip.stride > 64 {
                        strip = pack::<S>(strip, width, packed.as_mut_ptr().cast());
                    }
                    if S::ROOMY && strip.width > S::WIDTH {
                        self.tiles::<S, 2>(band.clone(), strip);
                    } else {
                        self.tiles::<S, 1>(band.clone(), strip);
                    }
                }
            }
        }
    }
}

#[repr(align(64))]
struct Packed(#[allow(dead_code)] [u32; DEPTH * 32]);

/// Copies a strip to where its rows are adjacent, so that they do not compete for cache sets.
#[inline(always)]
unsafe fn pack<S: Simd>(strip: Strip, stride: usize, to: *mut u32) -> Strip {
    for row in 0..strip.depth {
        for column in (0..strip.width).step_by(S::WIDTH) {
            let from = strip.entries.add(row * strip.stride + column);
            S::load_first(from, S::WIDTH.min(strip.width - column)).store(to.add(row * stride + column));
        }
    }
    Strip { entries: to, stride, ..strip }
}

impl<K: Sink> Product<'_, K> {
    #[inline(always)]
    unsafe fn strip(&self, start: usize, depth: usize, column: usize, width: usize) -> Strip {
        Strip {
            entries: self.b.entries.as_ptr().add(start * self.b.stride + column),
            stride: self.b.stride,
            start,
            depth: depth.min(self.shape.inner - start),
            column,
            width: width.min(self.shape.columns - column),
        }
    }

    #[inline(always)]
    unsafe fn tiles<S: Simd, const C: usize>(&self, rows: std::ops::Range<usize>, strip: Strip) {
        let mut row = rows.start;
        while row + 4 <= rows.end {
            self.tile::<S, 4, C>(row, strip);
            row += 4;
        }
        if row + 2 <= rows.end {
            self.tile::<S, 2, C>(row, strip);
            row += 2;
        }
        if row < rows.end {
            self.tile::<S, 1, C>(row, strip);
        }
    }

    /// `R` rows and `C` registers of the result.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    unsafe fn tile<S: Simd, const R: usize, const C: usize>(&self, row: usize, strip: Strip) {
        let last = strip.width - (C - 1) * S::WIDTH;
        let mut a = self.a.entries.as_ptr().add(row * self.a.stride + strip.start * self.a.step);
        let mut b = strip.entries;
        let mut sums = [[[S::splat(0); 2]; C]; R];
        let mut remaining = strip.depth;
        loop {
            let run = remaining.min(self.sink.room());
            for _ in 0..run {
                let mut right = [[S::splat(0); 2]; C];
                for j in 0..C {
                    let from = b.add(j * S::WIDTH);
                    let even = if j + 1 < C { S::load(from) } else { S::load_first(from, last) };
                    right[j] = [even, even.odd()];
                }
                for i in 0..R {
                    let left = S::splat(*a.add(i * self.a.stride));
                    for j in 0..C {
                        sums[i][j][0] = sums[i][j][0].add_wide(left.mul_even(right[j][0]));
                        sums[i][j][1] = sums[i][j][1].add_wide(left.mul_even(right[j][1]));
                    }
                }
                (a, b) = (a.wrapping_add(self.a.step), b.wrapping_add(strip.stride));
            }
            remaining -= run;
            if remaining == 0 {
                break;
            }
            for i in 0..R {
                for j in 0..C {
                    sums[i][j] = [self.sink.fold(sums[i][j][0]), self.sink.fold(sums[i][j][1])];
                }
            }
        }
        // The last loop is too long to be unrolled. Unless it reads a copy, the sums are kept in memory all along.
        let sums = std::hint::black_box(sums);
        for i in 0..R {
            for j in 0..C {
                let count = if j + 1 < C { S::WIDTH } else { last };
                self.sink.put((row + i, strip.column + j * S::WIDTH), count, strip.start == 0, sums[i][j]);
            }
        }
    }
}
