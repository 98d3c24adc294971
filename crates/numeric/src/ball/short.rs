//! Balls of a few words, which allocate nothing. They serve long chains of single operations at a low precision.
//!
//! Their range is about 10^±230. A larger number becomes the whole plane, and a smaller one a ball about 0.

use dashu_int::{IBig, Sign};
use num_complex::Complex64;

use super::{Ball, Enclosure, Integer, Magnitude, RoughBall};

/// The radix B is 2 to this. Sums of products of two limbs are then far from the end of 128 bits.
const LIMB_BITS: u32 = 56;
/// No ball has more limbs.
const MAX_LIMBS: usize = 6;
/// The places above the first limb of a sum or a product, into which it may carry.
const CARRIES: usize = 2;
/// The greatest size of an exponent of B, which keeps the unit of the last limb among the normal doubles.
const MAX_EXPONENT: i32 = 13;
/// These outweigh the rounding of a few operations on doubles, and their underflow.
const UP: f64 = 1.0 + 1.0 / (1u64 << 48) as f64;
const DOWN: f64 = 1.0 - 1.0 / (1u64 << 48) as f64;
const TINY: f64 = 1e-300;

/// Real and imaginary parts by descending powers of B, whose carries are still to be made.
type Places = [[i128; 2]; CARRIES + MAX_LIMBS + 1];

/// A ball with the midpoint Σ `limbs`\[k\]·B^(`exponent` − k), for N from 3 to 6.
#[derive(Clone, Copy, Debug)]
pub struct ShortBall<const N: usize> {
    /// No part is larger than B/2. The first limb is not zero, unless all are.
    limbs: [[i64; 2]; N],
    exponent: i32,
    /// The size of the midpoint, within the rounding of a few operations.
    size: f64,
    radius: f64,
}

/// Bᵉ, or more where a double cannot hold that.
#[inline]
fn power(exponent: i32) -> f64 {
    f64::from_bits(((1023 + LIMB_BITS as i32 * exponent).clamp(1, 2047) as u64) << 52)
}

#[allow(clippy::inline_always, reason = "the places stay in registers only if no call takes them")]
impl<const N: usize> ShortBall<N> {
    fn around_zero(radius: f64) -> Self {
        Self { limbs: [[0; 2]; N], exponent: -MAX_EXPONENT, size: 0.0, radius }
    }

    /// The ball about N + 1 places from `CARRIES` on, of which the first counts B^`exponent`.
    #[inline(always)]
    fn carried(places: &Places, exponent: i32, radius: f64) -> Self {
        let mut digits = [[0i64; 2]; CARRIES + MAX_LIMBS + 1];
        let mut carries = [0i128; 2];
        for place in (0..=CARRIES + N).rev() {
            for part in 0..2 {
                let sum = places[place][part] + carries[part];
                carries[part] = (sum + (1 << (LIMB_BITS - 1))) >> LIMB_BITS;
                digits[place][part] = (sum as i64) << (64 - LIMB_BITS) >> (64 - LIMB_BITS);
            }
        }
        // Infinity times zero is no number, and stands for an unknown radius.
        let rounded_up = |radius: f64| if radius.is_nan() { f64::INFINITY } else { radius * UP + TINY };
        let Some(first) = digits[..=CARRIES + N].iter().position(|&[re, im]| re | im != 0) else {
            return Self::around_zero(rounded_up(radius));
        };
        let exponent = exponent + CARRIES as i32 - first as i32;
        if exponent.abs() > MAX_EXPONENT {
            return Self::around_zero(if exponent > 0 {
                f64::INFINITY
            } else {
                rounded_up(radius + power(exponent + 1))
            });
        }
        let limbs: [[i64; 2]; N] = std::array::from_fn(|k| digits.get(first + k).copied().unwrap_or_default());
        let [re, im] = [0, 1].map(|part| limbs[0][part] as f64 + limbs[1][part] as f64 * power(-1));
        // The digits that are dropped sum to less than a unit of the last limb.
        let radius = rounded_up(radius + power(exponent + 1 - N as i32));
        Self { limbs, exponent, size: (re * re + im * im).sqrt() * power(exponent), radius }
    }

    /// Adds the midpoint to the places of an exponent that is no smaller than its own. Returns a bound on what falls below.
    #[inline]
    fn add_to(&self, places: &mut Places, exponent: i32, sign: i64) -> f64 {
        let shift = (exponent - self.exponent) as usize;
        for (place, limb) in places[..=CARRIES + N].iter_mut().skip(CARRIES + shift).zip(&self.limbs) {
            place[0] += i128::from(sign * limb[0]);
            place[1] += i128::from(sign * limb[1]);
        }
        if shift > 1 { power(exponent - N as i32) } else { 0.0 }
    }

    #[inline]
    fn plus(&self, other: &Self, sign: i64) -> Self {
        let (mut places, exponent) = (Places::default(), self.exponent.max(other.exponent));
        let lost = self.add_to(&mut places, exponent, 1) + other.add_to(&mut places, exponent, sign);
        Self::carried(&places, exponent, self.radius + other.radius + lost)
    }

    /// The places of a product, their exponent and its radius.
    #[inline(always)]
    fn times(&self, other: &Self) -> (Places, i32, f64) {
        let mut places = Places::default();
        for (k, place) in places[CARRIES..=CARRIES + N].iter_mut().enumerate() {
            // Three products give (a + ib)·(c + id).
            let [mut reals, mut imaginaries, mut sums] = [0i128; 3];
            for i in k.saturating_sub(N - 1)..N.min(k + 1) {
                let ([a, b], [c, d]) = (self.limbs[i], other.limbs[k - i]);
                reals += i128::from(a) * i128::from(c);
                imaginaries += i128::from(b) * i128::from(d);
                sums += i128::from(a + b) * i128::from(c + d);
            }
            *place = [reals - imaginaries, sums - reals - imaginaries];
        }
        // Each later place would hold fewer than N products, of at most B²/2.
        let exponent = self.exponent + other.exponent;
        let lost = N as f64 * power(exponent + 1 - N as i32);
        (places, exponent, (self.size + self.radius) * other.radius + other.size * self.radius + lost)
    }

    fn is_zero(&self) -> bool {
        self.size == 0.0 && self.radius == 0.0
    }

    /// An exact number near the reciprocal of the midpoint.
    fn rough_reciprocal(&self) -> Self {
        let [re, im] = [0, 1].map(|part| self.limbs[0][part] as f64 + self.limbs[1][part] as f64 * power(-1));
        // The reciprocal of the limbs is between 1/B and 2, so these have 56 bits at least.
        let scale = power(2) / (re * re + im * im);
        let mut places = Places::default();
        places[CARRIES] = [(re * scale) as i128, (-im * scale) as i128];
        Self::carried(&places, -self.exponent - 2, 0.0).midpoint()
    }
}

impl<const N: usize> Enclosure for ShortBall<N> {
    const BITS: u32 = (N as u32 - 1) * LIMB_BITS;

    fn from_ball(ball: &Ball) -> Self {
        let exponent = ball.upper().exponent().div_euclid(LIMB_BITS.into());
        if ball.is_zero() || exponent.abs() > MAX_EXPONENT.into() {
            return Self::around_zero(if ball.is_zero() { 0.0 } else { ball.upper().to_f64() });
        }
        let unit = (exponent - N as i64) * i64::from(LIMB_BITS);
        let (mantissa, radius) = ball.in_units(unit);
        let mut places = Places::default();
        for (part, number) in [&mantissa.re, &mantissa.im].into_iter().enumerate() {
            let (sign, words) = number.as_sign_words();
            let word = |index: usize| words.get(index).map_or(0, |&word| u128::from(word));
            for (k, place) in places[..=CARRIES + N].iter_mut().rev().enumerate() {
                let bit = k * LIMB_BITS as usize;
                let digit =
                    ((word(bit / 64 + 1) << 64 | word(bit / 64)) >> (bit % 64) & ((1 << LIMB_BITS) - 1)) as i128;
                place[part] = if sign == Sign::Negative { -digit } else { digit };
            }
        }
        Self::carried(&places, exponent as i32, radius.shifted(unit).to_f64())
    }

    fn to_ball(&self) -> Ball {
        let [re, im] =
            [0, 1].map(|part| self.limbs.iter().fold(IBig::ZERO, |sum, limb| (sum << LIMB_BITS as usize) + limb[part]));
        let unit = i64::from(self.exponent + 1 - N as i32) * i64::from(LIMB_BITS);
        Ball::exact(Integer { re, im }, unit).widened(self.radius()).in_range()
    }

    #[inline]
    fn from_rough(&RoughBall { midpoint, radius }: &RoughBall) -> Self {
        let size = midpoint.l1_norm();
        let exponent = (Magnitude::new(size, 0).exponent() + 2).div_euclid(LIMB_BITS.into());
        if exponent.abs() >= MAX_EXPONENT.into() {
            return Self::around_zero((size + radius) * UP);
        }
        // Two limbs hold the larger part exactly, and the smaller one to a unit of the second.
        let (exponent, mut places) = (exponent as i32, Places::default());
        for (part, value) in [midpoint.re, midpoint.im].into_iter().enumerate() {
            let scaled = value * power(-exponent);
            let first = scaled as i64;
            places[CARRIES][part] = first.into();
            places[CARRIES + 1][part] = (((scaled - first as f64) * power(1)) as i64).into();
        }
        Self::carried(&places, exponent, radius + 2.0 * power(exponent - 1))
    }

    #[inline]
    fn to_rough(&self) -> RoughBall {
        let [re, im] = [0, 1].map(|part| self.limbs[0][part] as f64 + self.limbs[1][part] as f64 * power(-1));
        // The later limbs sum to less than a unit of the second.
        RoughBall::rounded_from(Complex64::new(re, im) * power(self.exponent), self.radius + power(self.exponent - 1))
    }

    fn zero() -> Self {
        Self::around_zero(0.0)
    }

    fn one() -> Self {
        let mut limbs = [[0; 2]; N];
        limbs[0][0] = 1;
        Self { limbs, exponent: 0, size: 1.0, radius: 0.0 }
    }

    #[inline]
    fn add(&self, other: &Self, _: u32) -> Self {
        self.plus(other, 1)
    }

    #[inline]
    fn sub(&self, other: &Self, _: u32) -> Self {
        self.plus(other, -1)
    }

    #[inline]
    fn mul(&self, other: &Self, _: u32) -> Self {
        let (places, exponent, radius) = self.times(other);
        Self::carried(&places, exponent, radius)
    }

    /// For any r, with e = 1 − r·b, the reciprocal of b is r·(1 + e)(1 + e²)(1 + e⁴)⋯. If |e| ≤ 1/2, the factors from
    /// 1 + eᵏ on are within 2·|e|ᵏ of 1.
    fn div(&self, other: &Self, precision: u32) -> Self {
        let rough = other.rough_reciprocal();
        let mut defect = Self::one().plus(&rough.mul(other, precision), -1);
        let mut quotient = self.mul(&rough, precision);
        let mut rest = (defect.size + defect.radius) * UP;
        if rest > 0.5 {
            return Self::around_zero(f64::INFINITY);
        }
        let enough = defect.radius.max(Magnitude::power_of_two(-i64::from(precision)).to_f64());
        loop {
            let before = quotient;
            quotient.add_product(&before, &defect, precision);
            rest = rest * rest * UP + TINY;
            if rest <= enough || rest <= 2.0 * TINY {
                return quotient.widened(quotient.upper() * Magnitude::new(rest, 1));
            }
            defect = defect.mul(&defect, precision);
        }
    }

    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self, _: u32) {
        if a.is_zero() || b.is_zero() {
            return;
        }
        let (mut places, mut exponent, mut radius) = a.times(b);
        // The places of a product start below its first limb, and so leave room for a summand that is one higher.
        if self.exponent == exponent + 1 {
            for (place, limb) in places[CARRIES - 1..].iter_mut().zip(&self.limbs) {
                place[0] += i128::from(limb[0]);
                place[1] += i128::from(limb[1]);
            }
        } else if self.exponent <= exponent {
            radius += self.add_to(&mut places, exponent, 1);
        } else {
            let product = Self::carried(&places, exponent, radius);
            (places, exponent) = (Places::default(), self.exponent.max(product.exponent));
            radius = product.radius + self.add_to(&mut places, exponent, 1) + product.add_to(&mut places, exponent, 1);
        }
        *self = Self::carried(&places, exponent, radius + self.radius);
    }

    fn conjugate(&self) -> Self {
        Self { limbs: self.limbs.map(|[re, im]| [re, -im]), ..*self }
    }

    fn midpoint(&self) -> Self {
        Self { radius: 0.0, ..*self }
    }

    fn rounded(self, _: u32) -> Self {
        self
    }

    fn widened(self, more: Magnitude) -> Self {
        Self { radius: (self.radius + more.to_f64()) * UP, ..self }
    }

    #[inline]
    fn radius(&self) -> Magnitude {
        Magnitude::new(self.radius, 0)
    }

    #[inline]
    fn upper(&self) -> Magnitude {
        Magnitude::new((self.size + self.radius) * UP, 0)
    }

    #[inline]
    fn lower(&self) -> Magnitude {
        let gap = (self.size * DOWN - self.radius) * DOWN;
        if gap > TINY { Magnitude::new(gap, 0) } else { Magnitude::ZERO }
    }
}
