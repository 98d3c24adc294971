//! Long division of many numbers by one.

use super::{LIMB_BITS, Vectorised, relieve};
use crate::kernel::dispatch;

const RADIX: f64 = (1 << LIMB_BITS) as f64;

/// Divides every sum by one Gaussian integer, given by its limbs. The quotients are off by less than 2.
///
/// The divisor's top limb is not zero, and row 2 of the sums is at its place. If the divisor is not real, the first half of
/// the lanes are real parts and the second half imaginary ones. Sums are below 2⁶¹, and are used up.
///
/// This is long division. Each limb of the quotient is the nearest to a ratio of doubles, made from the three leading rows
/// and limbs. What is left of them is then little more than half the divisor, so the next limb is again short.
pub fn divide_limbs(sums: &mut Vec<i64>, width: usize, divisor: &[[i32; 2]], quotient: &mut Vec<i32>) {
    let used = sums.iter().rposition(|&sum| sum != 0).map_or(0, |last| last / width + 1);
    // Three rows above those in use, what a sum carries is below 1/2.
    sums.resize((used + 3) * width, 0);
    quotient.clear();
    quotient.resize((used + 1) * width, 0);
    let leading =
        |part: usize| divisor.iter().rev().take(3).rfold(0.0, |low, limb| low / RADIX + f64::from(limb[part]));
    let (re, im) = (leading(0), leading(1));
    let norm = re * re + im * im;
    let reciprocal = [re / norm, -im / norm];
    let is_real = divisor.iter().all(|limb| limb[1] == 0);
    dispatch(Vectorised(
        #[inline(always)]
        || {
            for (place, limbs) in quotient.chunks_exact_mut(width).enumerate().rev() {
                let rest = &mut sums[..(place + 3) * width];
                guess_limbs(&rest[place * width..], reciprocal, is_real, limbs);
                for (row, &limb) in rest.chunks_exact_mut(width).rev().zip(divisor.iter().rev()) {
                    subtract_multiple(row, limb, limbs);
                }
                let (lower, top) = rest.split_at_mut((place + 2) * width);
                for (sum, top) in lower[(place + 1) * width..].iter_mut().zip(top) {
                    *sum += *top << LIMB_BITS;
                }
                if place % 32 == 31 && divisor.len() > 32 {
                    relieve(&mut lower[(place + 3).saturating_sub(divisor.len()) * width..], width);
                }
            }
        },
    ));
}

/// The nearest integers to three rows of sums, with the last as their unit, times a number.
#[inline(always)]
fn guess_limbs(rows: &[i64], [re, im]: [f64; 2], is_real: bool, limbs: &mut [i32]) {
    let width = limbs.len();
    let (low, middle, top) = (&rows[..width], &rows[width..2 * width], &rows[2 * width..3 * width]);
    // Conversions that every instruction set has: from two halves, and by a sum that leaves an integer in the low bits.
    let value = |lane: usize| {
        let upper = top[lane] + (middle[lane] >> LIMB_BITS);
        let lower = (middle[lane] & ((1 << LIMB_BITS) - 1)) + (low[lane] >> LIMB_BITS);
        let float = |x: i64| f64::from((x >> 31) as i32) * (1u64 << 31) as f64 + f64::from(x as i32 & i32::MAX);
        float(upper) + float(lower) * (1.0 / RADIX)
    };
    let nearest = |x: f64| (x + (3u64 << 51) as f64).to_bits() as i32;
    if is_real {
        for (lane, limb) in limbs.iter_mut().enumerate() {
            *limb = nearest(value(lane) * re);
        }
    } else {
        let (reals, imaginaries) = limbs.split_at_mut(width / 2);
        for (lane, (real, imaginary)) in reals.iter_mut().zip(imaginaries).enumerate() {
            let (x, y) = (value(lane), value(width / 2 + lane));
            *real = nearest(x * re - y * im);
            *imaginary = nearest(x * im + y * re);
        }
    }
}

/// `row` −= (re + i·im)·`limbs`.
#[inline(always)]
fn subtract_multiple(row: &mut [i64], [re, im]: [i32; 2], limbs: &[i32]) {
    for (sum, &limb) in row.iter_mut().zip(limbs) {
        *sum -= i64::from(re) * i64::from(limb);
    }
    if im != 0 {
        let (reals, imaginaries) = row.split_at_mut(limbs.len() / 2);
        let (x, y) = limbs.split_at(limbs.len() / 2);
        for (((real, imaginary), &x), &y) in reals.iter_mut().zip(imaginaries).zip(x).zip(y) {
            *real += i64::from(im) * i64::from(y);
            *imaginary -= i64::from(im) * i64::from(x);
        }
    }
}
