//! A chosen branch of z^(−1/m), by Newton's method.

use manin_numeric::Ball;
use manin_numeric::internal::{Enclosure, ShortBall};

/// The bits that a root in doubles has, at the least.
const DOUBLE_BITS: u32 = 40;
/// The balls of the first rounds.
type Short = ShortBall<4>;

pub(super) struct InverseRoot {
    order: usize,
    /// The precision of each round in short balls, and then in long ones.
    short_rounds: Vec<u32>,
    long_rounds: Vec<u32>,
    /// 1/m, in both.
    short_share: Short,
    long_share: Ball,
}

impl InverseRoot {
    pub(super) fn new(order: usize, precision: u32) -> Self {
        // Each round doubles the bits, but for the few that m and the rounding take.
        let lost = 6 + 2 * order.ilog2();
        let halved = |&bits: &u32| Some(bits / 2 + lost).filter(|&half| half > DOUBLE_BITS && half < bits);
        let mut short_rounds: Vec<u32> = std::iter::successors(Some(precision), halved).collect();
        short_rounds.reverse();
        // The last round, which proves the ball, is always a long one.
        let count = short_rounds.partition_point(|&bits| bits <= Short::BITS && bits < precision);
        let (long_rounds, long_share) =
            (short_rounds.split_off(count), Ball::one().div(&(order as i64).into(), precision));
        Self { order, short_rounds, long_rounds, short_share: Short::from_ball(&long_share), long_share }
    }

    /// `number`^(−1/m), where the number has nearly this argument.
    pub(super) fn of(&self, number: &Ball, argument: f64) -> Ball {
        let order = self.order as i64;
        let whole = number.upper().exponent().div_euclid(order);
        let number = number.clone().shifted(-whole * order);
        let size = (-number.upper().log2() / order as f64).exp2();
        let (sine, cosine) = (-argument / order as f64).sin_cos();
        let start = Ball::from_f64(size * cosine, size * sine, 0);
        // A number up to 2ᵐ may be past the range of short balls.
        let near =
            self.improved(&Short::from_ball(&number), Short::from_ball(&start), &self.short_share, &self.short_rounds);
        let root = if near.radius().is_finite() {
            self.improved(&number, near.to_ball(), &self.long_share, &self.long_rounds)
        } else {
            self.improved(&number, start, &self.long_share, &[&self.short_rounds[..], &self.long_rounds].concat())
        };
        root.shifted(-whole)
    }

    /// For any z, with e = 1 − number·zᵐ, a root is z·(1 − e)^(−1/m) = z·(1 + e/m + r), where |r| ≤ |e|² if |e| ≤ 1/2.
    fn improved<D: Enclosure>(&self, number: &D, mut z: D, share: &D, rounds: &[u32]) -> D {
        for &bits in rounds {
            let (guess, half) = (z.midpoint(), bits / 2 + DOUBLE_BITS);
            let product = number.clone().rounded(bits).mul(&guess.whole_power(self.order, bits), bits);
            let defect = D::one().sub(&product, half);
            if defect.upper().to_f64() > 0.5 {
                return D::from_ball(&Ball::whole());
            }
            let change = guess.mul(&defect.mul(&share.clone().rounded(half), half), half);
            z = guess.add(&change, bits).widened(guess.upper() * defect.upper() * defect.upper());
        }
        z
    }
}
