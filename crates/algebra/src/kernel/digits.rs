//! Decimal digits of limbs below 10⁸.

use super::{Kernel, Simd, dispatch};

/// The four digits of a number below 10⁴, computed in the bytes of one word.
#[inline(always)]
fn four_digits(n: u32) -> u32 {
    let hundreds = (n * 5243) >> 19;
    let pairs = hundreds | ((n - 100 * hundreds) << 16);
    let tens = ((pairs * 103) >> 10) & 0x000f_000f;
    (tens | ((pairs - 10 * tens) << 8)) + 0x3030_3030
}

/// The digits of a limb, with leading zeros.
#[inline(always)]
pub(crate) fn eight_digits(limb: u32) -> [u8; 8] {
    (u64::from(four_digits(limb / 10_000)) | u64::from(four_digits(limb % 10_000)) << 32).to_le_bytes()
}

/// The same for many limbs. The compiler vectorises this loop for each instruction set.
pub(crate) fn spell(limbs: &[u32], digits: &mut [[u8; 8]]) {
    struct Spell<'a>(&'a [u32], &'a mut [[u8; 8]]);
    impl Kernel for Spell<'_> {
        type Output = ();
        #[inline(always)]
        unsafe fn run<S: Simd>(self) {
            for (digits, &limb) in self.1.iter_mut().zip(self.0) {
                *digits = eight_digits(limb);
            }
        }
    }
    dispatch(Spell(limbs, digits));
}
