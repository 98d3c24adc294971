//! The fraction in a ball, by continued fractions.

use manin_algebra::{BigInt, Rational};
use num_traits::{One, Signed, Zero};

use crate::{Ball, Magnitude};

/// The fraction in a ball, if there is one so simple that chance would hardly put it there.
pub fn fraction(ball: &Ball) -> Option<Rational> {
    let mut rest = ball.to_gaussian()?.re;
    let (mut last, mut before) = ([BigInt::one(), BigInt::zero()], [BigInt::zero(), BigInt::one()]);
    loop {
        let whole = rest.floor().to_integer();
        (last, before) = ([0, 1].map(|part| &whole * &last[part] + &before[part]), last);
        let candidate = Rational::new(last[0].clone(), last[1].clone());
        if Ball::from(&last[1]).upper().pow(3) * ball.radius() > Magnitude::power_of_two(-32) {
            return None;
        } else if ball.contains(&candidate.clone().into()) {
            return Some(candidate);
        }
        rest = Some(rest - whole).filter(Signed::is_positive)?.recip();
    }
}
