//! The fields of prime order below 2³¹.

use num_bigint::{BigInt, Sign};

use crate::kernel::Modulus;
use crate::{Error, Rational, Result};

/// The field with p elements. Its elements are the `u32`s below p; a larger argument gives an
/// unspecified result.
///
/// ```
/// let field = manin_algebra::PrimeField::new(7)?;
/// assert_eq!(field.mul(3, 5), 1);
/// assert_eq!(field.inverse(3), Some(5));
/// # Ok::<(), manin_algebra::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PrimeField {
    p: u32,
    /// ⌊(2⁶⁴ − 1)/p⌋, for Barrett reduction.
    reciprocal: u64,
    pub(crate) modulus: Modulus,
}

impl PrimeField {
    /// The field of characteristic `p`.
    ///
    /// # Errors
    /// [`Error::NotPrime`] unless `p` is a prime below 2³¹.
    pub fn new(p: u32) -> Result<Self> {
        Self::if_prime(p).ok_or_else(|| Error::NotPrime(p.to_string()))
    }

    pub(crate) fn if_prime(p: u32) -> Option<Self> {
        if !(2..1 << 31).contains(&p) || [2, 3, 5, 7, 11, 13, 61].iter().any(|&q| p != q && p.is_multiple_of(q)) {
            return None;
        }
        let ring = Self { p, reciprocal: u64::MAX / u64::from(p), modulus: Modulus::new(p) };
        // Jaeschke: no composite below 4,759,123,141 is a strong pseudoprime to these three bases.
        [2, 7, 61].iter().all(|&base| p == base || ring.is_strong_probable_prime(base % p)).then_some(ring)
    }

    fn is_strong_probable_prime(self, base: u32) -> bool {
        let twos = (self.p - 1).trailing_zeros();
        let first = self.pow(base, u64::from((self.p - 1) >> twos));
        let squares = std::iter::successors(Some(first), |&x| Some(self.mul(x, x)));
        first == 1 || squares.take(twos as usize).any(|x| x == self.p - 1)
    }

    /// The characteristic p.
    #[inline]
    pub fn characteristic(self) -> u32 {
        self.p
    }

    /// The residue of any `u64`.
    #[inline]
    pub fn reduce(self, x: u64) -> u32 {
        let quotient = ((u128::from(x) * u128::from(self.reciprocal)) >> 64) as u64;
        self.fold((x - quotient * u64::from(self.p)) as u32)
    }

    /// The residue of a number below 2p.
    #[inline]
    fn fold(self, x: u32) -> u32 {
        x.min(x.wrapping_sub(self.p))
    }

    /// a + b.
    #[inline]
    pub fn add(self, a: u32, b: u32) -> u32 {
        self.fold(a.wrapping_add(b))
    }

    /// a − b.
    #[inline]
    pub fn sub(self, a: u32, b: u32) -> u32 {
        self.add(a, self.p.wrapping_sub(b))
    }

    /// −a.
    #[inline]
    pub fn neg(self, a: u32) -> u32 {
        self.sub(0, a)
    }

    /// a·b.
    #[inline]
    pub fn mul(self, a: u32, b: u32) -> u32 {
        self.mul_add(a, b, 0)
    }

    /// a·b + c.
    #[inline]
    pub fn mul_add(self, a: u32, b: u32, c: u32) -> u32 {
        self.reduce(u64::from(a) * u64::from(b) + u64::from(c))
    }

    /// A power, with 0⁰ = 1.
    pub fn pow(self, mut base: u32, mut exponent: u64) -> u32 {
        let mut result = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = self.mul(result, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        result
    }

    /// 1/a, or `None` for zero.
    pub fn inverse(self, a: u32) -> Option<u32> {
        let (mut r, mut s) = ((self.p, a), (0i64, 1i64));
        while r.1 > 1 {
            s = (s.1, s.0 - i64::from(r.0 / r.1) * s.1);
            r = (r.1, r.0 % r.1);
        }
        (r.1 == 1).then(|| if s.1 < 0 { s.1 + i64::from(self.p) } else { s.1 } as u32)
    }

    /// The residue of an integer.
    pub fn integer(self, n: &BigInt) -> u32 {
        let residue = n.iter_u32_digits().rev().fold(0, |r, digit| self.reduce(u64::from(r) << 32 | u64::from(digit)));
        if n.sign() == Sign::Minus { self.neg(residue) } else { residue }
    }

    /// The residue of a fraction, or `None` if p divides its denominator.
    pub fn rational(self, q: &Rational) -> Option<u32> {
        Some(self.mul(self.integer(q.numer()), self.inverse(self.integer(q.denom()))?))
    }
}

#[doc(hidden)]
impl PrimeField {
    /// 1/a within an image, where a zero means that the image is unlucky.
    pub fn invert(self, a: u32) -> Result<u32> {
        self.inverse(a).ok_or(Error::Unlucky)
    }

    /// Inverts every element, at the cost of one inversion.
    pub fn invert_all(self, elements: &mut [u32]) -> Result<()> {
        let mut product = 1;
        let mut prefixes = Vec::with_capacity(elements.len());
        for &x in elements.iter() {
            prefixes.push(product);
            product = self.mul(product, x);
        }
        let mut inverse = self.invert(product)?;
        for (x, prefix) in elements.iter_mut().zip(prefixes).rev() {
            (*x, inverse) = (self.mul(inverse, prefix), self.mul(inverse, *x));
        }
        Ok(())
    }

    /// The residues of many integers. A shared table of powers of 2⁶⁴ leaves one product for each limb.
    pub fn integers(self, numbers: &[BigInt]) -> impl Iterator<Item = u32> {
        let (longest, radix) = (numbers.iter().map(BigInt::bits).max().unwrap_or(0), self.pow(self.reduce(1 << 32), 2));
        let powers: Vec<u32> = self.powers(radix).take(longest.div_ceil(64) as usize).collect();
        numbers.iter().map(move |n| {
            let sum: u128 =
                n.iter_u64_digits().zip(&powers).map(|(limb, &power)| u128::from(limb) * u128::from(power)).sum();
            let residue = self.mul_add(self.reduce((sum >> 64) as u64), radix, self.reduce(sum as u64));
            if n.sign() == Sign::Minus { self.neg(residue) } else { residue }
        })
    }

    /// 1, x, x², …
    pub fn powers(self, x: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(1), move |&power| Some(self.mul(power, x)))
    }

    /// The value of a monomial at a point.
    pub fn monomial(self, exponents: &[u32], point: &[u32]) -> u32 {
        let factors = exponents.iter().zip(point).filter(|(e, _)| **e > 0);
        factors.fold(1, |value, (&e, &x)| self.mul(value, if e == 1 { x } else { self.pow(x, e.into()) }))
    }
}
