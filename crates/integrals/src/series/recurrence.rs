//! A power series modulo p, from its first terms and an operator that kills it.

use manin_algebra::internal::dot;
use manin_algebra::{Context, PrimeField, Result};
use manin_operator::internal::ModOperator;

/// Exponents at 0 are sought up to this much beyond the terms that are wanted.
const EXPONENT_MARGIN: usize = 1 << 10;

/// An operator as tᵉ·Σⱼ tʲ·Σₖ cⱼₖ·tᵏ·Dᵏ, where some c₀ₖ is not zero.
struct Layers {
    /// One more than the order.
    width: usize,
    /// The cⱼₖ, by j and then k.
    coefficients: Vec<u32>,
}

impl Layers {
    fn new(operator: &ModOperator) -> Self {
        let width = operator.order() + 1;
        let polynomials = || operator.coefficients().iter().enumerate();
        // The term tⁱ·Dᵏ is in the layer i − k, which is counted from −width.
        let first = polynomials().filter_map(|(k, p)| Some(p.valuation()? + width - k)).min().unwrap_or(0);
        let end =
            polynomials().filter(|(_, p)| !p.is_zero()).map(|(k, p)| p.length() + width - k).max().unwrap_or(first + 1);
        let layer = |j: usize| {
            polynomials().map(move |(k, p)| (j + k).checked_sub(width).map_or(0, |power| p.coefficient(power)))
        };
        Self { width, coefficients: (first..end).flat_map(layer).collect() }
    }

    /// The value of the indicial polynomial: what the operator does to the lowest term, if that is tⁿ.
    fn indicial(&self, field: PrimeField, n: usize) -> u32 {
        let terms = falling_powers(field, n).zip(&self.coefficients[..self.width]);
        terms.fold(0, |sum, (power, &c)| field.mul_add(power, c, sum))
    }
}

/// 1, n, n·(n − 1), …, by which the tᵏ·Dᵏ multiply tⁿ.
fn falling_powers(field: PrimeField, n: usize) -> impl Iterator<Item = u32> {
    (0..).scan(1, move |power, k| {
        Some(std::mem::replace(power, field.mul(*power, field.reduce(n.saturating_sub(k) as u64))))
    })
}

/// A series f that an operator kills.
pub(crate) struct Solution {
    field: PrimeField,
    width: usize,
    /// The coefficients of tⁿ in f, t·Df, t²·D²f, … up to the order, by descending n.
    table: Vec<u32>,
    /// A solution whose terms before this one vanish is zero.
    decisive: usize,
}

impl Solution {
    /// At least `count` terms. `direct` gives so many first terms as the recurrence leaves open.
    pub(crate) fn new(
        operator: &ModOperator,
        count: usize,
        direct: impl FnOnce(usize) -> Result<Vec<u32>>,
        context: &Context,
    ) -> Result<Self> {
        let field = operator.leading().field();
        let layers = Layers::new(operator);
        let width = layers.width;
        context.limits().check_residues(&[count.saturating_add(EXPONENT_MARGIN), width])?;
        let mut scales: Vec<u32> = (0..count + EXPONENT_MARGIN).map(|n| layers.indicial(field, n)).collect();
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
                .unwrap_or_else(|| field.mul(field.neg(product(field, &layers.coefficients, window)), scale));
            for (entry, power) in window[..width].iter_mut().zip(falling_powers(field, n)) {
                *entry = field.mul(term, power);
            }
        }
        Ok(Self { field, width, table, decisive })
    }

    pub(crate) fn terms(&self) -> impl ExactSizeIterator<Item = u32> {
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
        let layers = Layers::new(factor);
        let series = self.up_to_order(factor.order());
        (0..self.decisive).all(|n| series.residual(&layers.coefficients, n) == 0)
    }
}

/// The dot product, as far as both go.
fn product(field: PrimeField, a: &[u32], b: &[u32]) -> u32 {
    let length = a.len().min(b.len());
    dot(field, &a[..length], &b[..length])
}
