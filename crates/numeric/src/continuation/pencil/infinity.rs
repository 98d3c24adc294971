//! From a row at a large T to one on the leading coefficients Zᵢ.
//!
//! In the diagonal basis the system is (T + Â)·dV̂/dT = Λ·V̂. A solution is a sum of terms `τ[x]` that go as Tˣ, with
//!
//! ```text
//! τ[x]ᵢ = f[x]ᵢ·(Â·τ[x + 1])ᵢ/T,        f[x]ᵢ = (x + 1)/(Λᵢ − x)        where x < Λᵢ.
//! ```
//!
//! Where x = Λᵢ the entry is Zᵢ·Tˣ, and where x > Λᵢ it is 0, since Â raises the degree by less than 1. So the exponents
//! fall into classes modulo 1. For each class, Horner's rule gives the row `y[x]` that takes `τ[x]` to all that it adds to
//! the value of a row ρ: `y[x]` = ρ + (`y[x − 1]`∘`f[x − 1]`)·Â/T. Once x < −1 is below every Λᵢ, no |f| is above 1. As
//! ‖Â/T‖ ≤ 1/2, the row y is then at most twice as long as ρ, which bounds what is left out.

use manin_algebra::Context;
use manin_algebra::internal::OnThreads;

use super::rows::{Carried, MAX_DIVISOR, ROUNDING, fixed};
use super::{Degrees, ILL_CONDITIONED, Pencil};
use crate::ball::Integer;
use crate::doubles::{Scaling, Table};
use crate::fixed::operand::{Operand, Workspace, joined, largest, parts};
use crate::fixed::{Limbs, Sums};
use crate::{Ball, Error, Magnitude, Result};

/// The path goes on until ‖Â/T‖ is below 2 to minus this. Each bit more costs nearly a leg, and saves terms here.
pub(super) const RATIO_BITS: i64 = 2;
/// The bits that the sums of the errors and the first terms may lose.
const GUARD_BITS: u32 = 32;

pub(super) struct Infinity<'a> {
    pencil: &'a Pencil,
    scaling: &'a Scaling,
    /// Â/T times 2^`gain`, whose norm is at most 1. The row y of the j-th term is kept divided by 2^(j·`gain`), so it is as
    /// short as its share in the answer allows.
    operand: Operand,
    gain: usize,
    /// The principal root of T whose degree is the denominator.
    root: Ball,
    bits: u32,
}

impl<'a> Infinity<'a> {
    pub(super) fn new(pencil: &'a Pencil, end: &Ball, scaling: &'a Scaling, bits: u32) -> Result<Self> {
        let bits = bits + GUARD_BITS;
        let large = -end.clone();
        let (matrix, reciprocal) = (scaling.of_matrix(&pencil.diagonal.first), Ball::one().div(&large, bits + 32));
        let norm = Table::of_balls(&pencil.diagonal.first).norm(scaling) * reciprocal.upper();
        let gain = (-norm.exponent() - 1).min(bits.into());
        if gain < 1 {
            return Err(ILL_CONDITIONED);
        }
        let operand = Operand::new(&matrix, &reciprocal.shifted(gain), bits);
        let root = large.ln(bits + 32).div(&pencil.degrees.denominator.into(), bits + 32).exp(bits + 32);
        Ok(Self { pencil, scaling, operand, gain: gain as usize, root, bits })
    }

    /// The coefficients of the Zᵢ in a function of V̂ at the end of the path, for the level with some numerator.
    pub(super) fn leading(&self, row: &Carried, level: i64, context: &Context) -> Result<Vec<Ball>> {
        let Degrees { numerators: degrees, denominator } = &self.pencil.degrees;
        let (first, unit, cut) = fixed(&row.row, self.scaling, self.bits);
        let error = cut + row.error.shifted(-unit);
        let is_new = |&i: &usize| degrees[..i].iter().all(|other| (other - degrees[i]) % denominator != 0);
        let tops: Vec<i64> = (0..degrees.len()).filter(is_new).map(|i| degrees[i]).collect();
        let classes = tops.into_iter().try_map_on_threads(|top| self.in_class(&first, error, top, level, context))?;
        let mut leading = vec![Ball::zero(); degrees.len()];
        for (i, coefficient) in classes.into_iter().flatten() {
            let (exponent, precision) = (degrees[i] - level, self.bits + 32);
            let power = self.root.whole_power(exponent.unsigned_abs() as usize, precision);
            let coefficient = coefficient.shifted(unit - self.scaling.0[i]);
            leading[i] =
                if exponent < 0 { coefficient.div(&power, precision) } else { coefficient.mul(&power, precision) };
        }
        Ok(leading)
    }

    /// The entry i of the row `y[Λᵢ]`, for each i in the class of a degree that is the highest of its class. The row ρ is
    /// off by `error` at most.
    fn in_class(
        &self,
        row: &[Integer],
        error: Magnitude,
        top: i64,
        level: i64,
        context: &Context,
    ) -> Result<Vec<(usize, Ball)>> {
        let Degrees { numerators: degrees, denominator } = &self.pencil.degrees;
        let (size, count) = (row.len(), Magnitude::from(row.len()));
        // The j-th term has x + a = (`top` − j·denominator)/denominator.
        let degree = |j: usize| top - j as i64 * denominator;
        let last = (self.bits as usize).div_ceil(self.gain).max(((top - level.min(0)) / denominator) as usize + 2);
        if last as i64 * denominator >= MAX_DIVISOR {
            return Err(Error::Effort("the digits of a descent"));
        }
        let length = row.iter().map(Integer::upper).sum::<Magnitude>() + error;
        let mut bound = length.shifted(1 - (last * self.gain) as i64);
        let mut y = [(); 2].map(|()| Limbs::zero(size));
        let (mut sums, mut work, mut weighted) = (Sums::zero(size), Workspace::new(size, false), y.clone());
        let mut found = Vec::new();
        for j in (0..last).rev() {
            context.check()?;
            let factor = (degree(j + 1) - level + denominator) as i32;
            let divisors: Vec<i32> = degrees.iter().map(|own| (own - degree(j + 1)) as i32).collect();
            for (own, weighted) in y.iter().zip(&mut weighted) {
                sums.add_lane_quotients(factor, own, &divisors);
                sums.take(0, weighted);
            }
            let share = parts(&row.iter().map(|entry| entry.clone() >> (j * self.gain)).collect::<Vec<_>>());
            self.operand.add_product(&weighted, 0, &mut work);
            work.add(&share, 0);
            work.take(&mut y);
            let least = divisors.iter().copied().filter(|&divisor| divisor > 0).min().unwrap_or(1);
            let carried = bound * Magnitude::from(factor.unsigned_abs() as usize) / Magnitude::from(least as usize);
            let fresh = (largest(&weighted) * self.operand.blur + ROUNDING.into()) * count;
            bound = carried * self.operand.norm + fresh + error.shifted(-((j * self.gain) as i64));

            if degrees.contains(&degree(j)) {
                let whole = y.each_ref().map(|own| {
                    let mut whole = Sums::zero(size);
                    whole.add_multiple(1, own, 0);
                    whole
                });
                let entries = joined(&whole).enumerate().filter(|(i, _)| degrees[*i] == degree(j));
                let ball = |number| Ball::exact(number, 0).widened(bound).shifted((j * self.gain) as i64);
                found.extend(entries.map(|(i, number)| (i, ball(number))));
            }
        }
        Ok(found)
    }
}
