//! A straight segment between ordinary points, cut into steps.
//!
//! The segment is the interval 0 ≤ u ≤ 1, and steps have dyadic ends in u. A step is short enough for the Taylor
//! coefficients of p alone to show that p has no root near it. So no singular point is ever computed.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use manin_algebra::Context;
use rayon::prelude::*;

use super::coefficients::{Change, Coefficients, Majorant};
use super::product;
use super::real_roots::has_root_inside;
use super::step;
use crate::ball::{Integer, leading};
use crate::{Ball, Error, Gaussian, Magnitude, Matrix, Result};

/// The most steps in a segment.
const MAX_STEPS: usize = 1 << 17;
/// Steps shorter than 2 to minus this suggest a singular point on the segment, which is then sought exactly.
const SUSPICIOUS: f64 = 16.0;
/// On a step, |p| stays above this fraction of its value in the middle, and κ below the other.
const LEAST: f64 = 0.125;
const GROWTH: f64 = 48.0;
/// The fraction of the distance to the nearest root of p that a step covers on each side, at most.
const REACH: f64 = 0.4;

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
        [start, end]: &[Gaussian; 2],
        context: &Context,
    ) -> Result<Option<Self>> {
        let length = end - start;
        let mut segment = Self { length, size: equation.size, order: equation.order, steps: Vec::new() };
        if segment.length.is_zero() {
            return Ok(Some(segment));
        }
        let ((origin, first), (step, second)) = (start.to_fraction(), segment.length.to_fraction());
        let common = IBig::from(dashu_int::ops::Gcd::gcd(&first, &second));
        let (first, second) = (first / &common, second / &common);
        let whole = equation.changed(&Change {
            origin: origin.scaled(&second),
            step: step.scaled(&first),
            denominator: first * second * common,
        });

        let one = Dyadic { numerator: IBig::ONE, bits: 0 };
        let mut position = Dyadic { numerator: IBig::ZERO, bits: 0 };
        let mut guess = room(&whole).min(0.0);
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
            let half = if to_end.log2() <= guess { to_end } else { Dyadic::below(guess.min(to_end.log2() - 0.9)) };
            let middle = position.plus(1, &half);
            let bits = middle.bits.max(half.bits);
            let change = Change {
                origin: Integer::real(middle.over(bits)),
                step: Integer::real(half.over(bits)),
                denominator: IBig::ONE << bits,
            };
            let coefficients = whole.changed(&change);
            let spare = room(&coefficients);
            if spare < 0.0 && (spare < -0.25 || !is_safe(&coefficients.majorant(), 0.0, 0.5)) {
                guess = half.log2() + spare.max(-2.0) - 0.15;
                continue;
            }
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
            segment.steps.push(Step { half, coefficients });
        }
        Err(Error::Effort("the number of steps"))
    }

    /// The transition matrix, in the coordinates of t.
    pub(super) fn transition(&self, precision: u32, context: &Context) -> Result<Matrix> {
        let length = Ball::from_gaussian(&self.length, precision);
        let in_t = |Step { half, coefficients }: &Step| {
            let matrix = step::transition(coefficients, precision, context)?;
            // The k-th derivative by x is that by t times the k-th power of this.
            let scale = length.mul(&Ball::exact(Integer::real(half.numerator.clone()), -(half.bits as i64)), precision);
            let powers: Vec<Ball> =
                std::iter::successors(Some(Ball::one()), |power| Some(power.mul(&scale, precision)))
                    .take(self.order)
                    .collect();
            Ok(Matrix::from_fn(matrix.rows(), matrix.rows(), |i, j| match (j / self.size).checked_sub(i / self.size) {
                Some(excess) => matrix[(i, j)].mul(&powers[excess], precision),
                None => matrix[(i, j)].div(&powers[i / self.size - j / self.size], precision),
            }))
        };
        let matrices: Vec<Matrix> = self.steps.par_iter().with_max_len(1).map(in_t).collect::<Result<_>>()?;
        product(&matrices, self.size * self.order, precision)
    }
}

/// Whether the bounds hold on the disc of radius 2^`log`, with a `leniency` of at most 1.
fn is_safe(majorant: &Majorant, log: f64, leniency: f64) -> bool {
    let disc = majorant.on_disc(Magnitude::new((log - log.floor()).exp2(), log.floor() as i64));
    disc.least.to_f64() >= LEAST * leniency && disc.growth.to_f64() * leniency <= GROWTH
}

/// The logarithm of the best radius for a step about x = 0. It is only advice.
fn room(equation: &Coefficients) -> f64 {
    if equation.leading[0].is_zero() {
        return -2.0;
    }
    let majorant = equation.majorant();
    // No radius is safe at which one coefficient alone breaks a bound, and a few times less than that is.
    let of_leading = (1..).zip(&majorant.leading[1..]).map(|(power, size)| -size.log2() / f64::from(power));
    let of_lower = majorant.lower.iter().flat_map(|bound| {
        (0..)
            .zip(&bound.sizes)
            .map(|(power, size)| (bound.lag as f64 * GROWTH.log2() - size.log2()) / f64::from(power + bound.lag as u32))
    });
    let mut log = of_leading.chain(of_lower).fold(1e6, f64::min);
    log = log.min(log + nearest_root(&equation.leading, log) + REACH.log2());
    while !is_safe(&majorant, log, 1.0) {
        log -= 0.125;
    }
    log
}

/// The logarithm of the distance from 0 to the roots of a polynomial, roughly, in the unit 2^`log`. No coefficient is
/// larger than the first in that unit. Graeffe's method squares the roots three times, so that the nearest stands out.
fn nearest_root(polynomial: &[Integer], log: f64) -> f64 {
    let unit = polynomial[0].upper().log2();
    let scaled = |(power, c): (usize, &Integer)| {
        let (parts, shift) = leading([&c.re, &c.im]);
        parts.map(|part| if part == 0.0 { 0.0 } else { part * (shift as f64 + power as f64 * log - unit).exp2() })
    };
    let mut coefficients: Vec<[f64; 2]> = polynomial.iter().enumerate().take(64).map(scaled).collect();
    for _ in 0..3 {
        let square = |k: usize| {
            let pairs = coefficients
                .iter()
                .enumerate()
                .filter_map(|(i, a)| Some((i, a, coefficients.get((2 * k).checked_sub(i)?)?)));
            pairs.fold([0.0; 2], |[re, im], (i, a, b)| {
                let sign = if i % 2 == 0 { 1.0 } else { -1.0 };
                [re + sign * (a[0] * b[0] - a[1] * b[1]), im + sign * (a[0] * b[1] + a[1] * b[0])]
            })
        };
        coefficients = (0..coefficients.len()).map(square).collect();
    }
    let bounds = (1..).zip(&coefficients[1..]).map(|(power, [re, im])| -re.hypot(*im).log2() / f64::from(8 * power));
    bounds.fold(f64::INFINITY, f64::min)
}
