//! The arithmetic that long, short and rough balls share.

use super::{Ball, Magnitude, RoughBall};

/// A disc in the complex plane. Each operation is that of [`Ball`], and follows its rule.
#[allow(missing_docs)]
pub trait Enclosure: Clone + Send + Sync {
    /// The bits that a midpoint can hold.
    const BITS: u32;

    fn from_ball(ball: &Ball) -> Self;
    fn to_ball(&self) -> Ball;
    fn zero() -> Self;
    fn one() -> Self;
    #[must_use]
    fn add(&self, other: &Self, precision: u32) -> Self;
    #[must_use]
    fn sub(&self, other: &Self, precision: u32) -> Self;
    #[must_use]
    fn mul(&self, other: &Self, precision: u32) -> Self;
    #[must_use]
    fn div(&self, other: &Self, precision: u32) -> Self;
    fn add_product(&mut self, a: &Self, b: &Self, precision: u32);
    #[must_use]
    fn conjugate(&self) -> Self;
    #[must_use]
    fn midpoint(&self) -> Self;
    #[must_use]
    fn rounded(self, precision: u32) -> Self;
    #[must_use]
    fn widened(self, more: Magnitude) -> Self;
    fn radius(&self) -> Magnitude;
    fn upper(&self) -> Magnitude;
    fn lower(&self) -> Magnitude;

    fn from_rough(rough: &RoughBall) -> Self {
        Self::from_ball(&rough.to_ball())
    }

    fn to_rough(&self) -> RoughBall {
        RoughBall::from_ball(&self.to_ball())
    }

    /// A power, by squaring.
    #[must_use]
    fn whole_power(&self, exponent: usize, precision: u32) -> Self {
        let Some(top) = exponent.checked_ilog2() else { return Self::one() };
        let square = |power: Self, bit: u32| {
            let square = power.mul(&power, precision);
            if exponent >> bit & 1 == 1 { square.mul(self, precision) } else { square }
        };
        (0..top).rev().fold(self.clone().rounded(precision), square)
    }

    /// The value of a polynomial with these coefficients, lowest power first.
    fn value(coefficients: &[Self], point: &Self, precision: u32) -> Self {
        let Some((top, others)) = coefficients.split_last() else { return Self::zero() };
        others.iter().rev().fold(top.clone(), |sum, coefficient| {
            let mut next = coefficient.clone();
            next.add_product(&sum, point, precision);
            next
        })
    }
}

impl Enclosure for Ball {
    const BITS: u32 = u32::MAX;

    fn from_ball(ball: &Ball) -> Self {
        ball.clone()
    }

    fn to_ball(&self) -> Ball {
        self.clone()
    }

    fn to_rough(&self) -> RoughBall {
        RoughBall::from_ball(self)
    }

    fn zero() -> Self {
        Self::zero()
    }

    fn one() -> Self {
        Self::one()
    }

    fn add(&self, other: &Self, precision: u32) -> Self {
        self.add(other, precision)
    }

    fn sub(&self, other: &Self, precision: u32) -> Self {
        self.sub(other, precision)
    }

    fn mul(&self, other: &Self, precision: u32) -> Self {
        self.mul(other, precision)
    }

    fn div(&self, other: &Self, precision: u32) -> Self {
        self.div(other, precision)
    }

    fn add_product(&mut self, a: &Self, b: &Self, precision: u32) {
        self.add_product(a, b, precision);
    }

    fn conjugate(&self) -> Self {
        self.conjugate()
    }

    fn midpoint(&self) -> Self {
        self.midpoint()
    }

    fn rounded(self, precision: u32) -> Self {
        self.rounded(precision)
    }

    fn widened(self, more: Magnitude) -> Self {
        self.widened(more)
    }

    fn radius(&self) -> Magnitude {
        self.radius()
    }

    fn upper(&self) -> Magnitude {
        self.upper()
    }

    fn lower(&self) -> Magnitude {
        self.lower()
    }
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;
    use manin_algebra::internal::Rng;

    use super::super::{Integer, ShortBall};
    use super::*;

    /// Each result holds the exact one at random points of the arguments, and is sharp if they are.
    fn check<D: Enclosure>(rng: &mut Rng) {
        const EXACT: u32 = 4000;
        let mut random = |exponent: i64| {
            let mut part =
                || (0..5).fold(IBig::ZERO, |sum, _| (sum << 64) + (rng.bits() as i64 >> (63 * rng.below(2))));
            Ball::exact(Integer { re: part(), im: part() }, exponent - 320)
        };
        for round in 0..3000i64 {
            let exponents = if round % 10 == 0 {
                [round % 1700 - 850, 300 - round % 900, 0]
            } else {
                [round % 131 - 60, round % 67, round % 251 - 120]
            };
            let exact = exponents.map(&mut random);
            let blur = if round % 3 == 0 { round % 200 } else { 1000 };
            let [a, b, c] = exact.each_ref().map(|own| {
                let offset = random(own.upper().exponent() - blur);
                D::from_ball(&own.add(&offset, EXACT).midpoint().widened(offset.upper()))
            });
            let (mut sum, mut exact_sum) = (c, exact[2].clone());
            sum.add_product(&a, &b, EXACT);
            exact_sum.add_product(&exact[0], &exact[1], EXACT);
            let results = [
                (a.mul(&b, EXACT), exact[0].mul(&exact[1], EXACT)),
                (a.div(&b, EXACT), exact[0].div(&exact[1], EXACT)),
                (a.add(&b, EXACT), exact[0].add(&exact[1], EXACT)),
                (a.sub(&b, EXACT), exact[0].sub(&exact[1], EXACT)),
                (sum, exact_sum),
                (D::from_rough(&a.to_rough()), exact[0].clone()),
            ];
            for (index, (short, exact)) in results.iter().enumerate() {
                let distance = short.to_ball().midpoint().sub(exact, EXACT).upper();
                assert!(
                    distance <= short.radius() && short.lower() <= exact.upper() && exact.lower() <= short.upper(),
                    "{round} {index}"
                );
                let is_sharp = short.radius().shifted(i64::from(D::BITS) - 10) < exact.upper();
                assert!(is_sharp || index > 1 || blur < 1000 || round % 10 == 0, "{round} {index}");
            }
        }
    }

    #[test]
    fn short_and_rough_balls_hold_the_exact_results() {
        check::<ShortBall<4>>(&mut Rng::new(1));
        check::<ShortBall<6>>(&mut Rng::new(2));
        check::<RoughBall>(&mut Rng::new(3));
    }
}
