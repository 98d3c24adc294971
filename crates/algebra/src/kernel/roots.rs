//! Number-theoretic transforms of rows of residues.
//!
//! The rows are the coefficients of a polynomial with values in vectors, or its values at the roots of unity.
//! A butterfly acts on two whole rows, so no lanes are ever shuffled.

use super::modulus::{Factor, Modulus};
use super::{Kernel, LANES, Simd, dispatch};
use crate::PrimeField;

/// So many residues stay in the first cache while they go through all the remaining levels.
const IN_CACHE: usize = 1 << 12;

/// The roots of unity of an order that is a power of two.
pub(crate) struct Roots {
    field: PrimeField,
    count: usize,
    /// The first half of the powers of a primitive one.
    powers: Vec<Factor>,
}

impl Roots {
    /// The greatest such order in a field.
    pub(crate) fn most(field: PrimeField) -> usize {
        1 << (field.characteristic() - 1).trailing_zeros()
    }

    /// The order is at most [`Roots::most`].
    pub(crate) fn new(field: PrimeField, count: usize) -> Self {
        assert!(count.is_power_of_two() && count <= Self::most(field));
        let p = field.characteristic();
        // An element that is no square has the whole power of two in its order.
        let no_square = (2..p).find(|&x| field.pow(x, u64::from(p / 2)) != 1).unwrap_or(1);
        let root = field.pow(no_square, u64::from(p - 1) / count as u64);
        let powers = field.powers(root).take(count / 2).map(|power| Factor::new(p, power)).collect();
        Self { field, count, powers }
    }

    /// The order.
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The root at which a row of values is taken. The exponent is the row with its bits reversed.
    pub(crate) fn point(&self, row: usize) -> u32 {
        let exponent = row.reverse_bits().checked_shr(usize::BITS - self.count.ilog2()).unwrap_or(0);
        let power = self.powers.get(exponent % self.count.div_ceil(2)).map_or(1, |power| power.value);
        if exponent < self.count.div_ceil(2) { power } else { self.field.neg(power) }
    }

    /// From the coefficients to the values. There is a row for each root, and its length is a multiple of [`LANES`].
    pub(crate) fn evaluate(&self, residues: &mut [u32]) {
        self.transform::<true>(residues, self.stride(residues));
    }

    /// The way back. A second transform gives the coefficients times the count, with the powers k and −k exchanged.
    pub(crate) fn interpolate(&self, residues: &mut [u32]) {
        let stride = self.stride(residues);
        self.transform::<false>(residues, stride);
        let (low, high) = residues.split_at_mut(self.count.div_ceil(2) * stride);
        for (row, other) in low.chunks_exact_mut(stride).skip(1).zip(high.chunks_exact_mut(stride).rev()) {
            row.swap_with_slice(other);
        }
        let p = self.field.characteristic();
        super::scale(self.field, residues, p - (p - 1) / self.count as u32);
    }

    fn stride(&self, residues: &[u32]) -> usize {
        assert!(!residues.is_empty() && residues.len().is_multiple_of(self.count * LANES));
        residues.len() / self.count
    }

    /// Halves are taken depth first, until they fit in the cache.
    fn transform<const FORWARD: bool>(&self, residues: &mut [u32], stride: usize) {
        let rows = residues.len() / stride;
        if rows <= 2 || residues.len() <= IN_CACHE {
            for level in 0..rows.ilog2() {
                let half = if FORWARD { rows >> (level + 1) } else { 1 << level };
                dispatch(Butterflies::<FORWARD> { roots: self, residues, stride, half });
            }
            return;
        }
        let half = rows / 2;
        if FORWARD {
            dispatch(Butterflies::<true> { roots: self, residues, stride, half });
        }
        for part in residues.chunks_exact_mut(half * stride) {
            self.transform::<FORWARD>(part, stride);
        }
        if !FORWARD {
            dispatch(Butterflies::<false> { roots: self, residues, stride, half });
        }
    }
}

/// Takes two rows that are `half` apart to (a + b, ω·(a − b)) on the way forward, and to (a + ω·b, a − ω·b) on the way back.
struct Butterflies<'a, const FORWARD: bool> {
    roots: &'a Roots,
    residues: &'a mut [u32],
    stride: usize,
    half: usize,
}

impl<const FORWARD: bool> Kernel for Butterflies<'_, FORWARD> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<S: Simd>(self) {
        let Self { roots, residues, stride, half } = self;
        let modulus = Modulus::of(roots.field);
        let (step, distance) = (roots.powers.len() / half, half * stride);
        for block in residues.chunks_exact_mut(2 * distance) {
            for row in 0..half {
                let power = roots.powers[row * step];
                for register in 0..stride / S::WIDTH {
                    let low = block.as_mut_ptr().add(row * stride + register * S::WIDTH);
                    let (a, b) = (S::load(low), S::load(low.add(distance)));
                    // The first ω is 1.
                    let b = if FORWARD || row == 0 { b } else { modulus.mul(b, power) };
                    let difference = modulus.sub(a, b);
                    modulus.add(a, b).store(low);
                    if FORWARD && row > 0 { modulus.mul(difference, power) } else { difference }
                        .store(low.add(distance));
                }
            }
        }
    }
}
