//! Linear combinations of blocks of long integers. This is the inner loop of every series.

use super::LIMB_BITS;
use crate::kernel::{Kernel, Simd, dispatch};

/// A block of limbs has so many zeros before and after it. It is also the number of sums that are made at a time.
pub const MARGIN: usize = 32;
/// So many products of limbs fit in 64 bits.
const ROOM: usize = 127;
/// The bytes of blocks that the first cache holds, beside the sums.
const CACHE: usize = 28 << 10;
/// With fewer limbs in a factor, keeping blocks in the cache gains less than it costs.
const REUSE: usize = 6;
/// Blocks with more lanes than this are gone through in strips.
const WIDE: usize = 2 * MARGIN;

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
        // Each limb of a block meets many limbs of its factor. So blocks are taken a few at a time, which stay in the cache.
        let strip = self.rows * if self.width > WIDE { MARGIN } else { self.width } * size_of::<i32>();
        let groups = if places < REUSE { 1 } else { (self.starts.len() * strip).div_ceil(CACHE) };
        let group = self.starts.len().div_ceil(groups).max(ROOM / places / 2).max(1);
        for (index, starts) in self.starts.chunks(group).enumerate() {
            let combination = Self { factors: &self.factors[index * group..], starts, ..self };
            dispatch(Combine { combination, places, first, end, sums });
        }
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
    unsafe fn run<S: Simd>(mut self) {
        let width = self.combination.width;
        let start = (-self.first).max(0) as usize * width;
        if width <= WIDE || self.places < REUSE {
            // The rows of the first and the last of the sums that are made, each with the index at which it ends.
            let mut edges = [(self.first.max(0) as usize, (self.first.max(0) as usize + 1) * width); 2];
            for at in (start..self.end).step_by(MARGIN) {
                let index = self.index(at);
                for ((row, end), index) in edges.iter_mut().zip([index, index + MARGIN - 1]) {
                    while *end <= index {
                        *row += 1;
                        *end += width;
                    }
                }
                self.add_run::<S>(at, edges.map(|(row, _)| row));
            }
        } else {
            for lane in (0..width).step_by(MARGIN) {
                // A row has at most one run that starts in this strip.
                for row in (start..self.end).step_by(width) {
                    let at = start + (row - start + lane).next_multiple_of(MARGIN);
                    if at < self.end.min(row + width) {
                        self.add_run::<S>(at, [0, MARGIN - 1].map(|last| (self.index(at) + last) / width));
                    }
                }
            }
        }
    }
}

impl Combine<'_> {
    /// The place of a sum, as if row 0 of the sums were at the place 0.
    #[inline(always)]
    fn index(&self, at: usize) -> usize {
        (at as isize + self.first * self.combination.width as isize) as usize
    }

    /// Makes [`MARGIN`] sums from an index on, of which the first and the last are in the rows `edges`.
    #[inline(always)]
    unsafe fn add_run<S: Simd>(&mut self, at: usize, edges: [usize; 2]) {
        let Combination { factors, stride, starts, blocks, width, rows } = self.combination;
        let mut products = [[S::splat(0); 2]; MARGIN / 2];
        let products = &mut products[..MARGIN / S::WIDTH];
        let mut count = 0;
        let places = (edges[0] + 1).saturating_sub(rows)..edges[1].min(self.places - 1) + 1;
        // The limb of a factor at the place i meets those of its block from `index − i·width` on.
        let origin = blocks.as_ptr().cast::<u32>().wrapping_add(self.index(at));
        let moved = |start: u32, place: usize| origin.wrapping_add(start as usize).wrapping_sub(place * width);
        // The inner loop is the longer one.
        if places.len() < REUSE.min(starts.len()) {
            for place in places {
                for (starts, factors) in starts.chunks(ROOM).zip(factors[place * stride..].chunks(ROOM)) {
                    if count + starts.len() > ROOM {
                        flush(products, &mut self.sums[at..], width);
                        count = 0;
                    }
                    count += starts.len();
                    for (&start, &factor) in starts.iter().zip(factors) {
                        accumulate(products, factor, moved(start, place));
                    }
                }
            }
        } else {
            for lowest in places.clone().step_by(ROOM) {
                let run = lowest..places.end.min(lowest + ROOM);
                for (index, &start) in starts.iter().enumerate() {
                    if count + run.len() > ROOM {
                        flush(products, &mut self.sums[at..], width);
                        count = 0;
                    }
                    count += run.len();
                    for place in run.clone() {
                        accumulate(products, *factors.get_unchecked(place * stride + index), moved(start, place));
                    }
                }
            }
        }
        flush(products, &mut self.sums[at..], width);
    }
}

/// Adds a factor times [`MARGIN`] limbs.
#[inline(always)]
unsafe fn accumulate<S: Simd>(products: &mut [[S; 2]], factor: i32, limbs: *const u32) {
    let factor = S::splat(factor as u32);
    for (register, [even, odd]) in products.iter_mut().enumerate() {
        let limbs = S::load(limbs.wrapping_add(register * S::WIDTH));
        *even = even.add_wide(factor.mul_even_signed(limbs));
        *odd = odd.add_wide(factor.mul_even_signed(limbs.odd()));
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
