//! Integers as rows of narrow limbs, which the matrix kernel can multiply without overflow.

use num_bigint::{BigInt, BigUint, Sign};

/// Writes the lowest limbs of `n`, of `bits` bits each, into the whole of `limbs`.
pub(super) fn split(n: &BigUint, bits: u32, limbs: &mut [u32]) {
    let mut digits = n.iter_u64_digits();
    let (mut buffer, mut filled) = (0u64, 0);
    for limb in limbs {
        let word = if filled < bits { digits.next().unwrap_or(0) } else { 0 };
        *limb = ((buffer | word << filled) & ((1 << bits) - 1)) as u32;
        (buffer, filled) =
            if filled < bits { (word >> (bits - filled), filled + 64 - bits) } else { (buffer >> bits, filled - bits) };
    }
}

/// Σ `sums[i]`·2^(`bits`·i), read in two's complement on `bits`·`sums.len()` bits.
///
/// Each sum is below 2⁶³, and the value leaves its top 32 bits to the sign.
pub(super) fn join(sums: &[u64], bits: u32, digits: &mut Vec<u32>) -> BigInt {
    digits.resize(sums.len() + 1, 0);
    let (mut carry, mut buffer, mut filled, mut length) = (0u64, 0u64, 0, 0);
    for &sum in sums {
        carry += sum;
        buffer |= (carry & ((1 << bits) - 1)) << filled;
        carry >>= bits;
        filled += bits;
        // Store in any case and advance only past a whole digit: the branch would be hard to predict.
        digits[length] = buffer as u32;
        length += (filled >> 5) as usize;
        (buffer, filled) = (buffer >> (filled & 32), filled & 31);
    }
    let digits = &mut digits[..length];
    if digits.last().is_none_or(|top| top >> 31 == 0) {
        return BigInt::from_slice(Sign::Plus, digits);
    }
    digits.iter_mut().for_each(|digit| *digit = !*digit);
    for digit in digits.iter_mut() {
        *digit = digit.wrapping_add(1);
        if *digit != 0 {
            break;
        }
    }
    BigInt::from_slice(Sign::Minus, digits)
}
