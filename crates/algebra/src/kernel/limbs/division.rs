//! Long division of many numbers by one.

use super::{LIMB_BITS, Vectorised, relieve};
use crate::kernel::dispatch;

const RADIX: f64 = (1 << LIMB_BITS) as f64;
/// A double near this has an integer in its low bits, which converts between the two in any instruction set.
const WHOLE: f64 = (3u64 << 51) as f64;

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
    let divisor = Divisor::new(divisor);
    dispatch(Vectorised(
        #[inline(always)]
        || {
            for (place, limbs) in quotient.chunks_exact_mut(width).enumerate().rev() {
                let rest = &mut sums[..(place + 3) * width];
                if divisor.is_real {
                    divisor.next_limbs::<1>(rest, limbs)
                } else {
                    divisor.next_limbs::<2>(rest, limbs)
                }
                if place % 32 == 31 && divisor.limbs.len() > 32 {
                    relieve(
                        &mut rest[(place + 3).saturating_sub(divisor.limbs.len()) * width..(place + 2) * width],
                        width,
                    );
                }
            }
        },
    ));
}

struct Divisor<'a> {
    limbs: &'a [[i32; 2]],
    is_real: bool,
    /// The leading rows are read in a unit of 2 to this in the middle one. That leaves the divisor 21 bits.
    shift: u32,
    /// Nearly 1 over it, in that unit.
    reciprocal: [f64; 2],
}

/// x/2^`shift`, rounded down. It is spelled with the shifts that every instruction set has.
#[inline(always)]
fn lowered(x: i64, shift: u32) -> i64 {
    (((x ^ i64::MIN) as u64 >> shift) as i64).wrapping_sub((1u64 << 63 >> shift) as i64)
}

impl<'a> Divisor<'a> {
    fn new(limbs: &'a [[i32; 2]]) -> Self {
        let leading =
            |part: usize| limbs.iter().rev().take(3).rfold(0.0, |low, limb| low / RADIX + f64::from(limb[part]));
        let shift = (leading(0).abs().max(leading(1).abs()) as u32 + 1).ilog2() + 7;
        let [re, im] = [0, 1].map(|part| leading(part) * RADIX / (1u64 << shift) as f64);
        let norm = re * re + im * im;
        Self { limbs, is_real: limbs.iter().all(|limb| limb[1] == 0), shift, reciprocal: [re / norm, -im / norm] }
    }

    /// Finds a row of the quotient, and takes the last row off `rest`. Numbers have so many `PARTS`.
    #[inline(always)]
    fn next_limbs<const PARTS: usize>(&self, rest: &mut [i64], limbs: &mut [i32]) {
        let count = limbs.len() / PARTS;
        let mut lane = 0;
        while lane < count {
            lane += match count - lane {
                1 => self.in_lanes::<PARTS, 1>(rest, limbs, lane),
                2 | 3 => self.in_lanes::<PARTS, 2>(rest, limbs, lane),
                _ => self.in_lanes::<PARTS, 4>(rest, limbs, lane),
            };
        }
    }

    /// The same for `N` numbers from a lane on, which fill a register. Returns `N`.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn in_lanes<const PARTS: usize, const N: usize>(&self, rest: &mut [i64], limbs: &mut [i32], lane: usize) -> usize {
        let width = limbs.len();
        let lanes = [lane, lane + width / 2];
        let top = rest.len() - width;

        // A value is the divisor times a limb, and so below 2⁵¹.
        let mut values = [[0.0; N]; 2];
        for part in 0..PARTS {
            let at = top + lanes[part];
            let (high, middle, low) =
                (read::<N>(rest, at), read::<N>(rest, at - width), read::<N>(rest, at - 2 * width));
            for k in 0..N {
                let high =
                    lowered(high[k], self.shift.saturating_sub(LIMB_BITS)) << LIMB_BITS.saturating_sub(self.shift);
                let value = high + lowered(middle[k] + lowered(low[k], LIMB_BITS), self.shift);
                values[part][k] = f64::from_bits(WHOLE.to_bits().wrapping_add_signed(value)) - WHOLE;
            }
        }
        let [re, im] = self.reciprocal;
        let mut guesses = [[0i32; N]; 2];
        for part in 0..PARTS {
            for k in 0..N {
                let turned = if PARTS == 1 { 0.0 } else { values[1 - part][k] * [-im, im][part] };
                guesses[part][k] = (values[part][k] * re + turned + WHOLE).to_bits() as i32;
            }
            limbs[lanes[part]..][..N].copy_from_slice(&guesses[part]);
        }

        let mut row = rest.len();
        for &[re, im] in self.limbs.iter().rev() {
            let Some(lower) = row.checked_sub(width) else { break };
            row = lower;
            for part in 0..PARTS {
                let mut sums = read::<N>(rest, row + lanes[part]);
                for k in 0..N {
                    sums[k] -= i64::from(re) * i64::from(guesses[part][k]);
                    sums[k] -= i64::from([-im, im][part]) * i64::from(guesses[1 - part][k]);
                }
                rest[row + lanes[part]..][..N].copy_from_slice(&sums);
            }
        }
        for part in 0..PARTS {
            let at = top - width + lanes[part];
            let (high, mut middle) = (read::<N>(rest, at + width), read::<N>(rest, at));
            for k in 0..N {
                middle[k] += high[k] << LIMB_BITS;
            }
            rest[at..][..N].copy_from_slice(&middle);
        }
        N
    }
}

#[inline(always)]
fn read<const N: usize>(sums: &[i64], at: usize) -> [i64; N] {
    let mut lanes = [0; N];
    lanes.copy_from_slice(&sums[at..][..N]);
    lanes
}
