//! A straight segment between ordinary points, cut into steps.
//!
//! The segment is the interval 0 ≤ u ≤ 1, and steps have dyadic ends in u. The bounds of a step show that p has no root
//! near it. So no singular point is ever computed.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use manin_algebra::Context;
use manin_algebra::internal::OnThreads;

use super::coefficients::{Change, Coefficients};
use super::majorant::{Majorant, OnDisc, Rough};
use super::product;
use super::real_roots::has_root_inside;
use super::step;
use crate::ball::Integer;
use crate::{Ball, Error, Gaussian, Magnitude, Matrix, Result};

/// The most steps in a segment.
const MAX_STEPS: usize = 1 << 17;
/// Steps shorter than 2 to minus this suggest a singular point on the segment, which is then sought exactly.
const SUSPICIOUS: f64 = 16.0;
/// The κ that a step aims at, at most.
const GROWTH: f64 = 96.0;
/// The fraction of the distance to the nearest root of p that a step aims to cover on each side.
const REACH: f64 = 0.44;
/// The same for an apparent point. It does not slow the series, but the bounds and the rounding errors feel it.
pub(crate) const APPARENT_REACH: f64 = 0.7;

/// A step is taken if it is too long by less than 2 to this.
const TOLERANCE: f64 = 0.35;

pub(super) struct Segment {
    /// The end less the start.
    length: Gaussian,
    size: usize,
    order: usize,
    steps: Vec<Step>,
}

/// The equation in x, where u = middle + `half`·x.
struct Step {
    half: Dyadic,
    coefficients: Coefficients,
    disc: OnDisc,
}

/// `numerator`/2^`bits`.
#[derive(Clone, Debug)]
struct Dyadic {
    numerator: IBig,
    bits: usize,
}

impl Dyadic {
    /// A number of four bits that is at most 2^`log`, for a `log` ≤ 0.
    fn below(log: f64) -> Self {
        let bits = (-log).ceil() as usize + 3;
        Self { numerator: IBig::from((log + bits as f64).exp2() as u8), bits }
    }

    fn log2(&self) -> f64 {
        Integer::real(self.numerator.clone()).upper().log2() - self.bits as f64
    }

    /// The numerator over a denominator with at least as many bits.
    fn over(&self, bits: usize) -> IBig {
        &self.numerator << (bits - self.bits)
    }

    /// self + `factor`·`other`, in lowest terms.
    fn plus(&self, factor: i8, other: &Self) -> Self {
        let bits = self.bits.max(other.bits);
        let numerator = self.over(bits) + other.over(bits) * factor;
        let zeros = numerator.trailing_zeros().unwrap_or(bits).min(bits);
        Self { numerator: numerator >> zeros, bits: bits - zeros }
    }
}

impl Segment {
    /// `None` if a singular point lies between the ends.
    pub(super) fn new(
        equation: &Coefficients,
        [start, end]: [&Gaussian; 2],
        context: &Context,
    ) -> Result<Option<Self>> {
        let length = end - start;
        let mut segment = Self { length, size: equation.size, order: equation.order, steps: Vec::new() };
        if segment.length.is_zero() {
            return Ok(Some(segment));
        }
        let whole = equation.changed(&Change::new(start, &segment.length));

        let one = Dyadic { numerator: IBig::ONE, bits: 0 };
        let mut position = Dyadic { numerator: IBig::ZERO, bits: 0 };
        let mut guess = by_roots(&whole, &whole.majorant()).min(0.0);
        let mut is_clear = false;
        let mut residues = 0;
        for _ in 0..MAX_STEPS {
            context.check()?;
            let rest = one.plus(-1, &position);
            if rest.numerator.is_zero() {
                return Ok(Some(segment));
            } else if guess < -SUSPICIOUS
                && !std::mem::replace(&mut is_clear, true)
                && has_root_inside(&whole.leading, context)?
            {
                return Ok(None);
            }
            // The last step ends exactly, and the one before leaves it no sliver.
            let to_end = Dyadic { bits: rest.bits + 1, ..rest };
            let half =
                if to_end.log2() <= guess + 0.2 { to_end } else { Dyadic::below(guess.min(to_end.log2() - 0.9)) };
            let middle = position.plus(1, &half);
            let bits = middle.bits.max(half.bits);
            let change = Change {
                origin: Integer::real(middle.over(bits)),
                step: Integer::real(half.over(bits)),
                denominator: IBig::ONE << bits,
            };
            let coefficients = whole.changed(&change);
            let (spare, disc) = survey(&coefficients);
            let Some(disc) = disc.filter(|_| spare >= -TOLERANCE) else {
                guess = half.log2() + spare.clamp(-4.0, -TOLERANCE);
                continue;
            };
            // The room changes along the segment about as it did over the last step.
            let allowed = half.log2() + spare;
            guess = (allowed + 0.5 * (allowed - guess).clamp(-1.0, 1.5) - 0.1).min(0.0);
            position = middle.plus(1, &half);
            residues += coefficients
                .polynomials()
                .flat_map(|(_, polynomial)| polynomial)
                .map(|c| 12 + c.re.bit_len() / 16)
                .sum::<usize>();
            context.limits().check_residues(&[residues])?;
            segment.steps.push(Step { half, coefficients, disc });
        }
        Err(Error::Effort("the number of steps"))
    }

    /// The transition matrix, in the coordinates of t.
    pub(super) fn transition(&self, precision: u32, context: &Context) -> Result<Matrix> {
        let length = Ball::from_gaussian(&self.length, precision);
        let in_t = |Step { half, coefficients, disc }: &Step| -> Result<_> {
            let matrix = step::transition(coefficients, disc, precision, context)?;
            // The k-th derivative by x is that by t times the k-th power of this.
            let scale = length.mul(&Ball::exact(Integer::real(half.numerator.clone()), -(half.bits as i64)), precision);
            let powers: Vec<Ball> = scale.powers(precision).take(self.order).collect();
            let inverses: Vec<Ball> = Ball::one().div(&scale, precision).powers(precision).take(self.order).collect();
            Ok(Matrix::from_fn(matrix.rows(), matrix.rows(), |i, j| match (j / self.size).checked_sub(i / self.size) {
                Some(excess) => matrix[(i, j)].mul(&powers[excess], precision),
                None => matrix[(i, j)].mul(&inverses[i / self.size - j / self.size], precision),
            }))
        };
        let matrices: Vec<Matrix> = self.steps.iter().try_map_on_threads(in_t)?;
        product(&matrices, self.size * self.order, precision)
    }
}

/// The equation in (t − `centre`)/`radius` with its bounds, if that disc is no larger than a step may be.
pub(super) fn as_step(equation: &Coefficients, centre: &Gaussian, radius: &Gaussian) -> Option<(Coefficients, OnDisc)> {
    let coefficients = equation.changed(&Change::new(centre, radius));
    let (spare, disc) = survey(&coefficients);
    Some((coefficients, disc.filter(|_| spare >= -TOLERANCE)?))
}

/// The logarithm of the radius that the roots of p allow a step about x = 0.
fn by_roots(equation: &Coefficients, majorant: &Majorant) -> f64 {
    let nearest = majorant.leading.nearest_root();
    let Some(factor) = equation.true_factor.get() else { return nearest + REACH.log2() };
    let nearest_true = factor.iter().map(|c| Ball::exact(c.clone(), 0)).collect::<Rough>().nearest_root();
    (nearest + APPARENT_REACH.log2()).min(nearest_true + REACH.log2())
}

/// The logarithm of the best radius for a step about x = 0, which is only advice, and any bounds on the unit disc.
fn survey(equation: &Coefficients) -> (f64, Option<OnDisc>) {
    let majorant = equation.majorant();
    let by_roots = if equation.leading[0].is_zero() { -2.0 } else { by_roots(equation, &majorant) };
    let disc = (by_roots >= -TOLERANCE).then(|| majorant.on_disc(Magnitude::ONE)).flatten();
    (disc.map_or(by_roots.min(-TOLERANCE), |disc| by_roots.min(disc.room(GROWTH))), disc)
}
