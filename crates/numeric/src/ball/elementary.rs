//! Elementary functions of balls.

use dashu_int::IBig;

use super::hypergeometric::{Ratio, sum};
use super::{Ball, Integer, Magnitude};

/// From this precision on, the exponential is taken in bursts of bits.
const BURST_BITS: u32 = 6000;

/// The bits of the first burst. The argument is halved until it has no higher ones.
const FIRST_BURST: i64 = 16;

impl Ball {
    /// The exponential.
    #[must_use]
    pub fn exp(&self, precision: u32) -> Self {
        let size = self.upper();
        if size.exponent() > 50 {
            return Self::whole();
        } else if precision >= BURST_BITS && self.radius.exponent() < -FIRST_BURST {
            return self.exp_in_bursts(precision);
        }
        // e^z is a power of e^(z/2ᵏ), whose series is short. Each squaring doubles the relative error.
        let halvings = (size.exponent() + 2 + i64::from(precision.isqrt())).max(0);
        let working = precision.saturating_add(halvings as u32 + 32);
        let small = self.clone().shifted(-halvings);
        let mut term = Self::one();
        let mut sum = Self::zero();
        for k in 1.. {
            sum = sum.add(&term, working);
            // A term needs only the bits that reach the sum.
            let needed = (i64::from(working) + term.upper().exponent()).clamp(32, working.into()) as u32;
            term = term.mul(&small.clone().rounded(needed), needed).div(&k.into(), needed);
            if term.upper().exponent() < -i64::from(working) {
                break;
            }
        }
        // The argument is below 1/2, so the terms that are left sum to less than twice the first.
        let sum = sum.widened(term.upper().shifted(1));
        (0..halvings).fold(sum, |power, _| power.mul(&power, working)).rounded(precision)
    }

    /// Brent's method. The argument is a sum of pieces, each with twice the bits of the last and so much smaller. The series
    /// of each is then a sum of short fractions.
    fn exp_in_bursts(&self, precision: u32) -> Self {
        let halvings = (self.upper().exponent() + FIRST_BURST).max(0);
        let working = precision.saturating_add(halvings as u32 + 64);
        let mut rest = self.clone().shifted(-halvings);
        let (mut power, mut bits) = (Self::one(), FIRST_BURST);
        while bits < i64::from(working) {
            bits = (2 * bits).min(working.into());
            let (piece, _) = rest.in_units(-bits);
            rest = rest.sub(&Self::exact(piece.clone(), -bits), working);
            power = power.mul(&Self::exp_of_piece(&piece, bits as usize, working), working);
        }
        // |eʳ − 1| ≤ 2·|r| for a small r.
        let power = power.mul(&Self::one().widened(rest.upper().shifted(1)), working);
        (0..halvings).fold(power, |power, _| power.mul(&power, working)).rounded(precision)
    }

    /// The exponential of `piece`/2^`bits`, which is below 1/2. So the terms that are left sum to less than the last.
    fn exp_of_piece(piece: &Integer, bits: usize, precision: u32) -> Self {
        let gain = bits as f64 - piece.upper().log2();
        let sizes = (1..).scan(0.0, |size, k: i32| {
            *size += gain + f64::from(k).log2();
            Some(*size)
        });
        let count = 1 + sizes.take_while(|&size| size < f64::from(precision)).count();
        let ratio =
            |k: usize| Ratio { numerator: piece.clone(), denominator: IBig::from(k + 1) << bits, weight: IBig::ONE };
        let [total, last] = sum(count, precision, ratio);
        Self::one().add(&total.widened(last.upper()), precision)
    }

    /// The principal logarithm, whose imaginary part is in (−π, π]. A ball that has points on both sides of the
    /// negative axis gives one that holds all their logarithms.
    #[must_use]
    pub fn ln(&self, precision: u32) -> Self {
        let least = self.lower();
        if least.is_zero() {
            return Self::whole();
        }
        let midpoint = self.midpoint();
        // Off the axis, the derivative 1/z bounds the change. Across it the logarithm jumps by 2π.
        let meets_cut = !self.radius.is_zero() && midpoint.re().is_negative() && self.im().as_ball().lower().is_zero();
        let change = self.radius / least + if meets_cut { Magnitude::from(7) } else { Magnitude::ZERO };
        midpoint.logarithm_of_point(precision.saturating_add(80)).widened(change).rounded(precision)
    }

    /// Newton's method. For any y near the logarithm, log z = y + log(1 + w) with w = z·e⁻ʸ − 1, and
    /// |log(1 + w) − w| ≤ |w|² if |w| ≤ 1/2. The first y has the right branch, and no later one moves far.
    fn logarithm_of_point(&self, precision: u32) -> Self {
        let guess = if precision < 200 {
            let ([x, y], exponent) = self.to_scaled_f64();
            // The sign of a tiny imaginary part decides the branch, and zero is above the axis.
            let y = y.abs().copysign(if self.im().is_negative() { -1.0 } else { 1.0 });
            let rough = Self::from_f64(x.hypot(y).ln() + exponent as f64 * std::f64::consts::LN_2, 0.0, 0);
            let rough = rough.add(&Self::from_f64(0.0, y.atan2(x), 0), 256);
            (0..2).fold(rough, |guess, _| self.improve_logarithm(&guess, 256).midpoint())
        } else {
            self.logarithm_of_point(precision / 2 + 40).midpoint()
        };
        self.improve_logarithm(&guess, precision)
    }

    fn improve_logarithm(&self, guess: &Self, precision: u32) -> Self {
        let w = self.mul(&(-guess.clone()).exp(precision), precision).sub(&Self::one(), precision);
        if w.upper() > Magnitude::new(0.5, 0) {
            Self::whole()
        } else {
            guess.add(&w, precision).widened(w.upper() * w.upper())
        }
    }

    /// The principal power, exp(`exponent`·ln(self)).
    #[must_use]
    pub fn pow(&self, exponent: &Self, precision: u32) -> Self {
        let working = precision.saturating_add(32);
        exponent.mul(&self.ln(working), working).exp(precision)
    }

    /// 1, self, self², …
    pub fn powers(&self, precision: u32) -> impl Iterator<Item = Self> + use<> {
        let base = self.clone();
        std::iter::successors(Some(Self::one()), move |power| Some(power.mul(&base, precision)))
    }

    /// A power, by squaring.
    #[doc(hidden)]
    #[must_use]
    pub fn whole_power(&self, exponent: usize, precision: u32) -> Self {
        super::Enclosure::whole_power(self, exponent, precision)
    }

    /// The principal square root.
    #[must_use]
    pub fn sqrt(&self, precision: u32) -> Self {
        if self.lower().is_zero() && self.radius.is_finite() {
            let bound =
                if self.is_zero() { Magnitude::ZERO } else { Magnitude::power_of_two(self.upper().exponent() / 2 + 1) };
            return Self::around_zero(bound);
        }
        let rough = self.pow(&Self::one().shifted(-1), precision.min(64));
        if precision <= 64 || rough.radius.shifted(8) > rough.lower() {
            return rough;
        }
        // Newton's method. For a w near the root s, w·(1 + e/2) is off by |s − w|²/2|w|, where e = self/w² − 1. As s and w
        // point the same way, |s − w| ≤ |s² − w²|/|w| = |w·e|.
        let improved = |guess: &Self, precision: u32| {
            let change = self.div(guess, precision).sub(guess, precision);
            guess.add(&change.clone().shifted(-1), precision).widened(change.upper() * change.upper() / guess.lower())
        };
        let doublings = (1..precision.ilog2().saturating_sub(3)).rev();
        let guess = doublings.fold(rough.midpoint(), |guess, k| improved(&guess, (precision >> k) + 16).midpoint());
        improved(&guess, precision.saturating_add(8)).rounded(precision)
    }

    /// The cosine and the sine.
    pub fn cos_sin(&self, precision: u32) -> (Self, Self) {
        let working = precision.saturating_add(32);
        let turned = self.times(&Self::i());
        let (forward, backward) = (turned.exp(working), (-turned).exp(working));
        let sine = backward.sub(&forward, working).mul(&Self::i(), precision);
        (forward.add(&backward, precision).shifted(-1), sine.shifted(-1))
    }
}
