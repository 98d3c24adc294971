//! Integers that are to be reduced modulo many primes.
//!
//! Their digits to the base 2³² are the columns of a matrix. Modulo p, the row of the powers of 2³² times that matrix is
//! the row of their residues.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::PrimeField;
use crate::kernel::{self, Shape, View};

/// The integers in a block.
const WIDTH: usize = 64;
/// The sum of so many products of a digit and half a residue stays below 2⁶⁴.
const DEPTH: usize = 1 << 16;

/// A list of integers, laid out for the vector kernels.
#[derive(Debug)]
pub struct IntegerTable {
    /// Each has a row of [`WIDTH`] digits for each place, the lowest first.
    blocks: Vec<Vec<u32>>,
    is_negative: Vec<bool>,
}

impl IntegerTable {
    /// The table of some integers.
    pub fn new<'a>(numbers: impl IntoIterator<Item = &'a BigInt>) -> Self {
        let numbers: Vec<&BigInt> = numbers.into_iter().collect();
        let block = |numbers: &[&BigInt]| {
            let places = numbers.iter().map(|number| number.iter_u32_digits().len()).max().unwrap_or(0);
            let mut digits = vec![0; places * WIDTH];
            for (column, number) in numbers.iter().enumerate() {
                for (row, digit) in digits.chunks_exact_mut(WIDTH).zip(number.iter_u32_digits()) {
                    row[column] = digit;
                }
            }
            digits
        };
        Self {
            blocks: numbers.chunks(WIDTH).map(block).collect(),
            is_negative: numbers.iter().map(|number| number.is_negative()).collect(),
        }
    }

    /// Their residues, in order.
    pub fn residues(&self, field: PrimeField) -> Vec<u32> {
        let places = self.blocks.iter().map(Vec::len).max().unwrap_or(0) / WIDTH;
        // A column for each power, with its low and its high 16 bits.
        let powers = field.powers(field.reduce(1 << 32)).take(places);
        let halves: Vec<u32> = powers.flat_map(|power| [power & 0xffff, power >> 16]).collect();
        let mut residues = vec![0; self.blocks.len() * WIDTH];
        let mut sums = [0; 2 * WIDTH];
        for (block, residues) in self.blocks.iter().zip(residues.chunks_exact_mut(WIDTH)) {
            for (digits, halves) in block.chunks(DEPTH * WIDTH).zip(halves.chunks(2 * DEPTH)) {
                let shape = Shape { rows: 2, inner: digits.len() / WIDTH, columns: WIDTH };
                kernel::multiply_wide(shape, (&mut sums, WIDTH), View::columns(halves, 2), View::rows(digits, WIDTH));
                for (residue, (&low, &high)) in residues.iter_mut().zip(sums.iter().zip(&sums[WIDTH..])) {
                    // The powers are below 2³¹, so the high sum is below 2⁶³ and has room for this carry.
                    let high = field.reduce(high + (low >> 16));
                    *residue = field.reduce((u64::from(high) << 16) + (low & 0xffff) + u64::from(*residue));
                }
            }
        }
        residues.truncate(self.is_negative.len());
        for (residue, &is_negative) in residues.iter_mut().zip(&self.is_negative) {
            *residue = if is_negative { field.neg(*residue) } else { *residue };
        }
        residues
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Rng;

    #[test]
    fn a_table_gives_the_residues_of_its_integers() {
        let mut rng = Rng::new(1);
        let mut random = |factors: usize| -> BigInt {
            (0..factors).map(|_| BigInt::from(i64::from(rng.below(1 << 30)) - (1 << 29))).product()
        };
        let mut numbers: Vec<BigInt> = (0..150).map(|index| random(index % 40)).collect();
        // A whole block is zero, and the last number has the greatest digits, in more than one slice.
        numbers.splice(0..0, vec![BigInt::ZERO; WIDTH]);
        numbers.push(1 - (BigInt::from(1) << (32 * (DEPTH + 5))));
        let table = IntegerTable::new(&numbers);
        for field in [2, 251, 469_762_049, (1 << 31) - 1].map(|p| PrimeField::new(p).unwrap()) {
            assert!(table.residues(field).into_iter().eq(numbers.iter().map(|number| field.integer(number))));
        }
        assert!(IntegerTable::new([]).residues(PrimeField::new(7).unwrap()).is_empty());
    }
}
