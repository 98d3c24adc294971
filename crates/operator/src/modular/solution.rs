//! A power series modulo p, from its first terms and an operator that kills it.

use manin_algebra::internal::dot;
use manin_algebra::{Context, PrimeField, Result};

use super::ModOperator;
use crate::local::form::{LocalForm, Origin};

/// Exponents at 0 are sought up to this much beyond the terms that are wanted.
const EXPONENT_MARGIN: usize = 1 << 10;

/// The local form at 0 as one vector, for the kernels: the cⱼₖ of Σⱼ tʲ·Σₖ cⱼₖ·tᵏ·Dᵏ, by j and then k.
fn packed(form: &LocalForm<u32>) -> Vec<u32> {
    let mut coefficients = Vec::new();
    for layer in &form.layers {
        coefficients.resize(layer.lag * (form.order + 1), 0);
        coefficients.extend(layer.scalar());
    }
    coefficients
}

/// 1, n, n·(n − 1), …, by which the tᵏ·Dᵏ multiply tⁿ.
fn falling_powers(field: PrimeField, n: usize) -> impl Iterator<Item = u32> {
    (0..).scan(1, move |power, k| {
        Some(std::mem::replace(power, field.mul(*power, field.reduce(n.saturating_sub(k) as u64))))
    })
}

/// A series f that an operator kills.
pub struct Solution {
    field: PrimeField,
    width: usize,
    /// The coefficients of tⁿ in f, t·Df, t²·D²f, … up to the order, by descending n.
    table: Vec<u32>,
    /// A solution whose terms before this one vanish is zero.
    decisive: usize,
}

impl Solution {
    /// At least `count` terms. `direct` gives so many first terms as the recurrence leaves open.
    pub fn new(
        operator: &ModOperator,
        count: usize,
        direct: impl FnOnce(usize) -> Result<Vec<u32>>,
        context: &Context,
    ) -> Result<Self> {
        let field = operator.leading().field();
        let form = operator.local_form(Origin::Zero);
        let (coefficients, width) = (packed(&form), form.order + 1);
        context.limits().check_residues(&[count.saturating_add(EXPONENT_MARGIN), width])?;
        let indicial = |n: usize| form.value(&field, &coefficients[..width], &field.reduce(n as u64));
        let mut scales: Vec<u32> = (0..count + EXPONENT_MARGIN).map(indicial).collect::<Result<_>>()?;
        let decisive = scales.iter().rposition(|&value| value == 0).map_or(0, |exponent| exponent + 1);
        let count = count.max(decisive);
        field.invert_all(&mut scales[decisive..count])?;
        let first = direct(decisive)?;

        let mut table = vec![0; count * width];
        for (n, &scale) in scales.iter().enumerate().take(count) {
            context.check()?;
            let window = &mut table[(count - 1 - n) * width..];
            let term = first
                .get(n)
                .copied()
                .unwrap_or_else(|| field.mul(field.neg(product(field, &coefficients, window)), scale));
            for (entry, power) in window[..width].iter_mut().zip(falling_powers(field, n)) {
                *entry = field.mul(term, power);
            }
        }
        Ok(Self { field, width, table, decisive })
    }

    /// Its terms.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = u32> {
        self.table.iter().step_by(self.width).rev().copied()
    }

    /// The same series, for operators of a lower order.
    pub(super) fn up_to_order(&self, order: usize) -> Self {
        let table = self.table.chunks_exact(self.width).flat_map(|row| &row[..=order]).copied().collect();
        Self { width: order + 1, table, ..*self }
    }

    /// The coefficient of tⁿ in Σ cⱼₖ·tʲ·tᵏ·Dᵏf, for the cⱼₖ by j and then k.
    pub(super) fn residual(&self, coefficients: &[u32], n: usize) -> u32 {
        product(self.field, coefficients, &self.table[self.table.len() - (n + 1) * self.width..])
    }

    /// Whether a right factor R of the operator L = Q·R kills the series. Q kills R·f, and the exponents of Q are
    /// among those of L. So R·f is zero if it vanishes beyond the largest.
    pub(super) fn is_killed_by(&self, factor: &ModOperator) -> bool {
        let coefficients = packed(&factor.local_form(Origin::Zero));
        let series = self.up_to_order(factor.order());
        (0..self.decisive).all(|n| series.residual(&coefficients, n) == 0)
    }
}

/// The dot product, as far as both go.
fn product(field: PrimeField, a: &[u32], b: &[u32]) -> u32 {
    let length = a.len().min(b.len());
    dot(field, &a[..length], &b[..length])
}
