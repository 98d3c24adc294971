//! Long integers, many at once.
//!
//! Each number has a *lane*. The first row holds the lowest limb of every number, the second row the next limb, and
//! so on. Limbs are signed and short, so that many of their products fit in 64 bits, and no loop waits for a carry.
//!
//! ```text
//!            lane 0   lane 1   lane 2
//!   row 0  [   a₀       b₀       c₀          a = a₀ + a₁·2²⁸ + …
//!   row 1      a₁       b₁       c₁  ]
//! ```
//!
//! *Limbs* are `i32` of size at most 2²⁸. *Sums* are `i64` in the same layout, whose carries are still to be made.

mod combination;
mod division;
mod transform;

pub use combination::{Combination, MARGIN};
pub use division::divide_limbs;
pub use transform::{MAX_TRANSFORM, multiply_by_transforms};

use super::{Vectorised, dispatch};

/// The radix is 2 to this.
pub const LIMB_BITS: u32 = 28;

/// The lowest limb of a number, which is at most half the radix in size, and the rest.
#[inline(always)]
pub fn split_limb(number: i64) -> (i32, i64) {
    let limb = (number as i32) << (32 - LIMB_BITS) >> (32 - LIMB_BITS);
    (limb, (number - i64::from(limb)) >> LIMB_BITS)
}

/// Adds the product of the numbers in each lane to `sums`, whose row 0 is at the place `first`. Products at lower places
/// are left out.
pub fn add_lane_products(sums: &mut Vec<i64>, first: usize, width: usize, left: &[i32], right: &[i32]) {
    let rows = (left.len() + right.len()) / width;
    sums.resize(sums.len().max((rows + 1).saturating_sub(first) * width), 0);
    dispatch(Vectorised(
        #[inline(always)]
        || {
            for (i, left) in left.chunks_exact(width).enumerate() {
                for (j, right) in right.chunks_exact(width).enumerate().skip(first.saturating_sub(i)) {
                    for ((sum, &a), &b) in sums[(i + j - first) * width..].iter_mut().zip(left).zip(right) {
                        *sum += i64::from(a) * i64::from(b);
                    }
                }
                if i % 32 == 31 {
                    relieve(sums, width);
                }
            }
        },
    ));
}

/// Adds limbs times a factor to as many sums.
pub fn add_multiple(sums: &mut [i64], factor: i32, limbs: &[i32]) {
    dispatch(Vectorised(
        #[inline(always)]
        || {
            for (sum, &limb) in sums.iter_mut().zip(limbs) {
                *sum += i64::from(factor) * i64::from(limb);
            }
        },
    ));
}

/// The same with a factor for each lane.
pub fn add_lane_multiples(sums: &mut [i64], factors: &[i32], limbs: &[i32]) {
    dispatch(Vectorised(
        #[inline(always)]
        || {
            for (sums, limbs) in sums.chunks_exact_mut(factors.len()).zip(limbs.chunks_exact(factors.len())) {
                for ((sum, &limb), &factor) in sums.iter_mut().zip(limbs).zip(factors) {
                    *sum += i64::from(factor) * i64::from(limb);
                }
            }
        },
    ));
}

/// Makes each limb the lowest of the sum one row above it, plus what the sum in its own row carries. Sums are below 2⁴⁸.
pub fn carry_once(sums: &[i64], width: usize, limbs: &mut [i32]) {
    dispatch(Vectorised(
        #[inline(always)]
        || {
            for ((limb, &own), &lower) in limbs.iter_mut().zip(&sums[width..]).zip(sums) {
                // The carry is short, so a shift without a sign gives its bits.
                *limb = split_limb(own).0 + ((lower + (1 << (LIMB_BITS - 1))) as u64 >> LIMB_BITS) as i32;
            }
        },
    ));
}

/// Moves the high part of each sum one row up, but for the last row.
#[inline(always)]
fn relieve(sums: &mut [i64], width: usize) {
    for at in (width..sums.len()).rev() {
        sums[at] += sums[at - width] >> LIMB_BITS;
        sums[at - width] &= (1 << LIMB_BITS) - 1;
    }
}

/// Adds numbers to others that have a row of zeros on top, and are at least as long. Limbs up to 2²⁷ + 2 stay so.
pub fn add_limbs(target: &mut [i32], other: &[i32], width: usize, carries: &mut Vec<i32>) {
    dispatch(Vectorised(
        #[inline(always)]
        || {
            let end = target.len() - width;
            carries.resize(carries.len().max(end), 0);
            for (limb, other) in target.iter_mut().zip(other) {
                *limb += other;
            }
            for (limb, carry) in target[..end].iter_mut().zip(carries.iter_mut()) {
                *carry = (*limb + (1 << (LIMB_BITS - 1))) >> LIMB_BITS;
                *limb -= *carry << LIMB_BITS;
            }
            for (limb, carry) in target[width..].iter_mut().zip(carries.iter()) {
                *limb += carry;
            }
        },
    ));
}
