//! Decimal digits of many integers at once.
//!
//! A number Σ aᵢ·2^(26i) has the base-10⁸ limbs Σ aᵢ·(limbs of 2^(26i)) before carries. For a batch
//! of numbers that is a product by a triangular table, which the vector kernel does.

use std::ops::Range;
use std::sync::OnceLock;

use num_bigint::BigUint;
use num_integer::Integer;

use super::limbs;
use crate::kernel::{self, Shape, View};

const BITS: u32 = 26;
const BATCH: usize = 16;
const BASE: u64 = 100_000_000;
/// Tables have 32, 64, …, 1024 rows; 1024 products of 26 and 27 bits stay below 2⁶³.
const TABLES: usize = 6;
const MOST_BITS: u64 = 1024 * BITS as u64;
/// Longer numbers are cut at a multiple of this many digits.
const PIECE: usize = 4000;

/// The square table whose row i holds 2^(26i), with at least `rows` rows, and its size.
fn table(rows: usize) -> (&'static [u32], usize) {
    static CACHE: [OnceLock<Vec<u32>>; TABLES] = [const { OnceLock::new() }; TABLES];
    let size = rows.next_power_of_two().max(32);
    let entries = CACHE[size.ilog2() as usize - 5].get_or_init(|| {
        let mut entries = vec![0; size * size];
        entries[0] = 1;
        for row in 1..size {
            // A limb times 2²⁶ splits into two limbs, so that the carry is short.
            let (mut high, mut carry) = (0, 0);
            for column in 0..=row {
                let shifted = u64::from(entries[(row - 1) * size + column]) << BITS;
                let limb = shifted % BASE + high + carry;
                (high, carry) = (shifted / BASE, u64::from(limb >= BASE));
                entries[row * size + column] = (limb - carry * BASE) as u32;
            }
        }
        entries
    });
    (entries, size)
}

/// The digits of a word, after leading zeros.
#[inline]
pub(crate) fn word_digits(word: u64) -> [u8; 24] {
    let mut digits = [0; 24];
    digits.copy_from_slice(
        [word / BASE / BASE, word / BASE % BASE, word % BASE]
            .map(|limb| kernel::eight_digits(limb as u32))
            .as_flattened(),
    );
    digits
}

/// The decimal digits of a batch of numbers.
#[derive(Debug, Default)]
pub struct Decimals {
    text: Vec<u8>,
    places: Vec<Range<usize>>,
}

impl Decimals {
    /// Converts the numbers.
    pub fn new(numbers: &[&BigUint]) -> Self {
        let mut decimals = Self {
            text: Vec::with_capacity(numbers.iter().map(|n| n.bits() as usize / 3 + 24).sum()),
            places: vec![0..0; numbers.len()],
        };
        let mut batch = Vec::new();
        for (index, &n) in numbers.iter().enumerate() {
            match u64::try_from(n) {
                Ok(word) => decimals.record(index, |text| text.extend_from_slice(&word_digits(word))),
                Err(_) if n.bits() <= MOST_BITS => batch.push((index, n)),
                Err(_) => decimals.record(index, |text| write_long(n, text)),
            }
        }
        // Numbers of like size share a product.
        batch.sort_by_key(|(_, n)| n.bits());
        batch.chunks(BATCH).for_each(|batch| decimals.convert(batch));
        decimals
    }

    /// The digits of the number at `index`.
    pub fn get(&self, index: usize) -> &[u8] {
        &self.text[self.places[index].clone()]
    }

    fn record(&mut self, index: usize, write: impl FnOnce(&mut Vec<u8>)) {
        let start = self.text.len();
        write(&mut self.text);
        let zeros = self.text[start..self.text.len() - 1].iter().take_while(|&&digit| digit == b'0').count();
        self.places[index] = start + zeros..self.text.len();
    }

    fn convert(&mut self, batch: &[(usize, &BigUint)]) {
        let length_of = |n: &BigUint| n.bits().div_ceil(BITS.into()) as usize;
        let length = batch.iter().map(|(_, n)| length_of(n)).max().unwrap_or(0);
        let mut binary = vec![0; batch.len() * length];
        binary.chunks_exact_mut(length).zip(batch).for_each(|(row, (_, n))| limbs::split(n, BITS, row));

        let ((table, size), stride) = (table(length), length.next_multiple_of(32));
        let mut sums = vec![0; batch.len() * stride];
        for column in (0..length).step_by(32) {
            // Rows above the diagonal are zero from this column on.
            let shape = Shape { rows: batch.len(), inner: length - column, columns: 32 };
            let (left, right) =
                (View::rows(&binary[column..], length), View::rows(&table[column * size + column..], size));
            kernel::multiply_wide(shape, (&mut sums[column..], stride), left, right);
        }
        // The carries of the numbers are independent chains, which overlap when they run side by side.
        let (mut carries, mut decimal) = ([0; BATCH], binary);
        for limb in 0..length {
            for (row, carry) in carries[..batch.len()].iter_mut().enumerate() {
                let sum = sums[row * stride + limb] + *carry;
                (decimal[(row + 1) * length - 1 - limb], *carry) = ((sum % BASE) as u32, sum / BASE);
            }
        }
        let start = self.text.len();
        self.text.resize(start + 8 * decimal.len(), 0);
        kernel::spell(&decimal, self.text[start..].as_chunks_mut().0);
        for (row, &(index, _)) in batch.iter().enumerate() {
            let limbs = &decimal[row * length..][..length];
            let zeros = limbs.iter().take_while(|&&limb| limb == 0).count();
            let end = start + 8 * (row + 1) * length;
            self.places[index] = end - 8 * (length - zeros - 1) - limbs[zeros].ilog10() as usize - 1..end;
        }
    }
}

/// Splits a number that is past the tables at a power of ten.
fn write_long(n: &BigUint, text: &mut Vec<u8>) {
    static POWERS: [OnceLock<BigUint>; 40] = [const { OnceLock::new() }; 40];
    fn power(level: usize) -> &'static BigUint {
        POWERS[level]
            .get_or_init(|| if level == 0 { BigUint::from(10u8).pow(PIECE as u32) } else { power(level - 1).pow(2) })
    }
    let level = (n.bits() / MOST_BITS).ilog2() as usize;
    let (high, low) = n.div_rem(power(level));
    let halves = Decimals::new(&[&high, &low]);
    text.extend(halves.get(0));
    text.resize(text.len() + (PIECE << level) - halves.get(1).len(), b'0');
    text.extend(halves.get(1));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_agree_with_num_bigint() {
        let mut numbers = vec![BigUint::ZERO, u64::MAX.into()];
        for exponent in (0..70).chain([251, 999, 8014, 8015, 8016, 26_623, 26_624, 40_000]) {
            for base in [2u8, 3, 10] {
                let power = BigUint::from(base).pow(exponent);
                numbers.extend([&power - 1u8, power]);
            }
        }
        let decimals = Decimals::new(&numbers.iter().collect::<Vec<_>>());
        for (index, n) in numbers.iter().enumerate() {
            assert_eq!(decimals.get(index), n.to_string().as_bytes());
        }
    }
}
