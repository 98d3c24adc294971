//! Products of matrices of very long Gaussian integers, by number-theoretic transforms.
//!
//! A matrix is a polynomial in the radix, with matrices of limbs as coefficients. It is evaluated at the roots of unity
//! modulo three primes, the values are multiplied, and the product is interpolated. So each entry is transformed once,
//! however often it is multiplied.

use rayon::prelude::*;

use super::split_limb;
use crate::PrimeField;
use crate::kernel::{LANES, Roots, Shape, Sign, View, multiply};

/// The most rows of limbs in a product.
pub const MAX_TRANSFORM: usize = 1 << 21;
/// Each is 1 modulo [`MAX_TRANSFORM`]. Their product is above 2⁸⁹.
const PRIMES: [u32; 3] = [998_244_353, 1_004_535_809, 985_661_441];

/// The sums of the product. In all three matrices, the lanes are the real parts of the first row, its imaginary parts,
/// the real parts of the second row, and so on. The inner size times the rows of limbs is below 2³⁰.
pub fn multiply_by_transforms(shape: Shape, left: &[i32], right: &[i32]) -> Vec<i64> {
    let widths = [shape.rows * shape.inner, shape.inner * shape.columns, shape.rows * shape.columns].map(|n| 2 * n);
    let rows = (left.len() / widths[0] + right.len() / widths[1]).max(2) - 1;
    assert!(rows <= MAX_TRANSFORM);
    let modulo = |field: PrimeField| {
        let roots = Roots::new(field, rows.next_power_of_two());
        let (a, b) = (Values::of(field, &roots, left, widths[0]), Values::of(field, &roots, right, widths[1]));
        let mut product = Values::zero(roots.count(), widths[2]);
        for (point, c) in product.residues.chunks_exact_mut(product.stride).enumerate() {
            multiply_complex(field, shape, c, &a.residues[point * a.stride..], &b.residues[point * b.stride..]);
        }
        roots.interpolate(&mut product.residues);
        product
    };
    let images: Vec<Values> = PRIMES.par_iter().filter_map(|&p| PrimeField::if_prime(p)).map(modulo).collect();

    let width = widths[2];
    let mut sums = vec![0; (rows + 2) * width];
    let remainders = Remainders::new();
    for row in 0..rows {
        let [a, b, c] = [0, 1, 2].map(|k| &images[k].residues[row * images[k].stride..][..width]);
        for lane in 0..width {
            for (place, part) in remainders.combine([a[lane], b[lane], c[lane]]).into_iter().enumerate() {
                sums[(row + place) * width + lane] += part;
            }
        }
    }
    sums
}

/// c += a·b, for matrices in that layout.
fn multiply_complex(field: PrimeField, shape: Shape, c: &mut [u32], a: &[u32], b: &[u32]) {
    let Shape { inner, columns, .. } = shape;
    let (a_re, a_im) = (View::rows(a, 2 * inner), View::rows(&a[inner..], 2 * inner));
    let (b_re, b_im) = (View::rows(b, 2 * columns), View::rows(&b[columns..], 2 * columns));
    multiply(field, Shape { columns: 2 * columns, ..shape }, (c, 2 * columns), Sign::Plus, a_re, b_re);
    multiply(field, shape, (c, 2 * columns), Sign::Minus, a_im, b_im);
    multiply(field, shape, (&mut c[columns..], 2 * columns), Sign::Plus, a_im, b_re);
}

/// A row of residues for each point.
struct Values {
    stride: usize,
    residues: Vec<u32>,
}

impl Values {
    fn zero(count: usize, width: usize) -> Self {
        let stride = width.next_multiple_of(LANES);
        Self { stride, residues: vec![0; count * stride] }
    }

    /// The values of some rows of limbs.
    fn of(field: PrimeField, roots: &Roots, limbs: &[i32], width: usize) -> Self {
        let mut values = Self::zero(roots.count(), width);
        let p = field.characteristic() as i32;
        for (residues, limbs) in values.residues.chunks_exact_mut(values.stride).zip(limbs.chunks_exact(width)) {
            for (residue, &limb) in residues.iter_mut().zip(limbs) {
                *residue = (limb + (limb >> 31 & p)) as u32;
            }
        }
        roots.evaluate(&mut values.residues);
        values
    }
}

/// The Chinese remainder theorem for the three primes p, q and r, by Garner's method.
struct Remainders {
    /// 1/p modulo q, and 1/(p·q) modulo r.
    inverses: [u64; 2],
}

impl Remainders {
    fn new() -> Self {
        let [p, q, r] = PRIMES;
        let inverse = |x: u64, prime| PrimeField::if_prime(prime).and_then(|field| field.inverse(field.reduce(x)));
        Self {
            inverses: [inverse(p.into(), q), inverse(u64::from(p) * u64::from(q), r)].map(|x| x.unwrap_or(0).into()),
        }
    }

    /// The integer of least size with these residues, as sums at three places.
    #[inline]
    fn combine(&self, residues: [u32; 3]) -> [i64; 3] {
        let ([p, q, r], [a, b, c]) = (PRIMES.map(u64::from), residues.map(u64::from));
        let low = a + p * ((b + q - a) * self.inverses[0] % q);
        let top = ((c + r - low % r) * self.inverses[1] % r) as i64;
        let top = if top > r as i64 / 2 { top - r as i64 } else { top };
        let (first, rest) = split_limb((p * q) as i64);
        let (limb, carry) = split_limb(low as i64 + top * i64::from(first));
        let (next, carry) = split_limb(carry + top * rest);
        [limb.into(), next.into(), carry]
    }
}
