//! Linear combinations of blocks of long integers. This is the inner loop of every series.

use super::LIMB_BITS;
use crate::kernel::{Kernel, Simd, dispatch};

/// A block of limbs has so many zeros before and after it. It is also the number of sums that are made at a time.
pub const MARGIN: usize = 32;
/// So many products of limbs fit in 64 bits.
const ROOM: usize = 127;

/// The sum Σ aₑ·Xₑ of the products of numbers aₑ with blocks Xₑ of numbers.
#[derive(Clone, Copy)]
pub struct Combination<'a> {
    /// The limb of aₑ at the place i is at i·`stride` + e.
    pub factors: &'a [i32],
    /// See `factors`.
    pub stride: usize,
    /// Where each Xₑ starts in `blocks`.
    pub starts: &'a [u32],
    /// The blocks, with their margins.
    pub blocks: &'a [i32],
    /// The lanes of a block.
    pub width: usize,
    /// Its rows.
    pub rows: usize,
}

impl Combination<'_> {
    /// Adds to `sums`, whose row 0 is at the place `first`. Products at lower places are left out.
    pub fn add_to(self, sums: &mut Vec<i64>, first: isize) {
        let places = self.factors.len().div_ceil(self.stride.max(1));
        let rows = (places + self.rows) as isize - 1 - first;
        if self.starts.is_empty() || places == 0 || self.rows * self.width == 0 || rows <= 0 {
            return;
        }
        let is_inside = |&start: &u32| {
            start as usize >= MARGIN && start as usize + self.rows * self.width + MARGIN <= self.blocks.len()
        };
        assert!(
            self.starts.iter().all(is_inside) && (places - 1) * self.stride + self.starts.len() <= self.factors.len()
        );
        let end = rows as usize * self.width;
        sums.resize(sums.len().max((rows as usize + 1 + MARGIN.div_ceil(self.width)) * self.width), 0);
        dispatch(Combine { combination: self, places, first, end, sums });
    }
}

struct Combine<'a> {
    combination: Combination<'a>,
    /// The limbs of a factor.
    places: usize,
    first: isize,
    /// No product reaches this index of the sums.
    end: usize,
    sums: &'a mut [i64],
}

impl Kernel for Combine<'_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<S: Simd>(self) {
        let Combination { factors, stride, starts, blocks, width, rows } = self.combination;
        let signed_width = width as isize;
        // The rows of the first and the last of the sums that are made, each with the index at which it ends.
        let mut edges = [(self.first.max(0) as usize, (self.first.max(0) as usize + 1) * width); 2];
        for at in ((-self.first).max(0) as usize * width..self.end).step_by(MARGIN) {
            // The limbs at the place i meet those of the blocks from `index − i·width` on.
            let index = at as isize + self.first * signed_width;
            for ((row, end), index) in edges.iter_mut().zip([index as usize, index as usize + MARGIN - 1]) {
                while *end <= index {
                    *row += 1;
                    *end += width;
                }
            }
            let lowest = (edges[0].0 + 1).saturating_sub(rows);
            let highest = edges[1].0.min(self.places - 1);
            let mut products = [[S::splat(0); 2]; MARGIN / 2];
            let products = &mut products[..MARGIN / S::WIDTH];
            let mut count = 0;
            for place in lowest..=highest {
                let moved = blocks.as_ptr().cast::<u32>().wrapping_offset(index - place as isize * signed_width);
                for (starts, factors) in starts.chunks(ROOM).zip(factors[place * stride..].chunks(ROOM)) {
                    if count + starts.len() > ROOM {
                        flush(products, &mut self.sums[at..], width);
                        count = 0;
                    }
                    count += starts.len();
                    for (&start, &factor) in starts.iter().zip(factors) {
                        let factor = S::splat(factor as u32);
                        for (register, [even, odd]) in products.iter_mut().enumerate() {
                            let limbs = S::load(moved.wrapping_add(start as usize + register * S::WIDTH));
                            *even = even.add_wide(factor.mul_even_signed(limbs));
                            *odd = odd.add_wide(factor.mul_even_signed(limbs.odd()));
                        }
                    }
                }
            }
            flush(products, &mut self.sums[at..], width);
        }
    }
}

/// Moves products into the sums, with their high parts one row up.
#[inline(always)]
unsafe fn flush<S: Simd>(products: &mut [[S; 2]], sums: &mut [i64], width: usize) {
    let mut ordered = [0i64; MARGIN];
    for (register, pair) in products.iter_mut().enumerate() {
        let [low, high] = S::interleave(pair[0], pair[1]);
        low.store(ordered.as_mut_ptr().add(register * S::WIDTH).cast());
        high.store(ordered.as_mut_ptr().add(register * S::WIDTH + S::WIDTH / 2).cast());
        *pair = [S::splat(0); 2];
    }
    for (sum, product) in sums[..MARGIN].iter_mut().zip(&ordered) {
        *sum += product & ((1 << LIMB_BITS) - 1);
    }
    for (sum, product) in sums[width..][..MARGIN].iter_mut().zip(&ordered) {
        *sum += product >> LIMB_BITS;
    }
}
