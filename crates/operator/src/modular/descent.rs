//! A connection that t ↦ ζ·t keeps, for a g-th root of unity ζ, as one in s = tᵍ.
//!
//! If t·Mᵢⱼ is t^(wᵢ − wⱼ) times a function of tᵍ, the basis fᵢ = t^(−wᵢ)·eᵢ has a connection in s, of a g-th of the degree.

use manin_algebra::internal::{Fraction, ModPoly};
use manin_algebra::{Draw, Result};
use num_integer::Integer;

use super::ModOperator;

/// The descent adds a pole of full rank at 0, which a smaller g than this does not pay for.
const LEAST_STRIDE: i64 = 8;

pub(super) struct Descent {
    /// g.
    stride: i64,
    /// The wᵢ, from 0 up to g.
    twists: Vec<i64>,
}

fn powers(polynomial: &ModPoly) -> impl Iterator<Item = i64> {
    polynomial.coefficients().iter().zip(0..).filter(|(c, _)| **c != 0).map(|(_, power)| power)
}

fn valuation(polynomial: &ModPoly) -> Option<i64> {
    powers(polynomial).next()
}

impl Descent {
    /// The greatest g, if it pays and the row reaches the whole basis.
    pub(super) fn find([matrix, row]: &[Fraction<ModPoly>; 2]) -> Option<Self> {
        let size = row.numerators.len();
        let mut stride = 0;
        for polynomial in matrix.parts().chain(row.parts()) {
            let lowest = valuation(polynomial).unwrap_or(0);
            stride = powers(polynomial).fold(stride, |stride: i64, power| stride.gcd(&(power - lowest)));
            if (1..LEAST_STRIDE).contains(&stride) {
                return None;
            }
        }
        // The row fixes the twists of its own elements, and each entry of the matrix passes one on.
        let (below, under) = (valuation(&matrix.denominator)?, valuation(&row.denominator)?);
        let mut twists: Vec<Option<i64>> = row.numerators.iter().map(|entry| Some(under - valuation(entry)?)).collect();
        let mut waiting: Vec<usize> = (0..size).filter(|&j| twists[j].is_some()).collect();
        while let Some(i) = waiting.pop() {
            for (j, entry) in matrix.numerators[i * size..][..size].iter().enumerate() {
                let Some(lowest) = valuation(entry) else { continue };
                let twist = twists[i]? - (1 + lowest - below);
                waiting.extend(twists[j].is_none().then_some(j));
                stride = stride.gcd(&(*twists[j].get_or_insert(twist) - twist));
            }
        }
        (stride >= LEAST_STRIDE).then_some(())?;
        Some(Self {
            stride,
            twists: twists.into_iter().map(|twist| Some(twist?.rem_euclid(stride))).collect::<Option<_>>()?,
        })
    }

    /// tᵉ·p(t) as a polynomial in s.
    fn in_s(&self, polynomial: &ModPoly, exponent: i64) -> ModPoly {
        let mut coefficients = vec![0; ((polynomial.length() as i64 + exponent).max(0) / self.stride) as usize + 1];
        for power in powers(polynomial) {
            coefficients[((power + exponent) / self.stride) as usize] = polynomial.coefficient(power as usize);
        }
        ModPoly::new(polynomial.field(), coefficients)
    }

    /// The connection and the row in s. As θ is g·s·d/ds, and θfᵢ = −wᵢ·fᵢ + Σ t^(1 + wⱼ − wᵢ)·Mᵢⱼ·fⱼ.
    pub(super) fn descend(
        &self,
        [matrix, row]: &[Fraction<ModPoly>; 2],
        draw: &mut Draw,
    ) -> Result<[Fraction<ModPoly>; 2]> {
        let (field, size, stride) = (draw.field(), self.twists.len(), self.stride);
        // This power of t makes a denominator a polynomial in s, and leaves no power negative.
        let lift = |denominator: &ModPoly| stride + (-valuation(denominator).unwrap_or(0)).rem_euclid(stride);
        let (of_matrix, of_row) = (lift(&matrix.denominator), lift(&row.denominator));
        let below = self.in_s(&matrix.denominator, of_matrix);
        let entry = |(at, entry): (usize, &ModPoly)| {
            let (i, j) = (at / size, at % size);
            let mut entry = self.in_s(entry, of_matrix + 1 + self.twists[j] - self.twists[i]);
            if i == j {
                entry.add_multiple(field.neg(field.reduce(self.twists[i] as u64)), &below);
            }
            entry
        };
        let numerators = matrix.numerators.iter().enumerate().map(entry).collect();
        let mut denominator = self.in_s(&matrix.denominator, of_matrix + stride);
        denominator.scale(field.reduce(stride as u64));
        let twisted = row.numerators.iter().zip(&self.twists).map(|(entry, twist)| self.in_s(entry, of_row + twist));
        let mut data = [
            Fraction { denominator, numerators },
            Fraction { denominator: self.in_s(&row.denominator, of_row), numerators: twisted.collect() },
        ];
        for fraction in &mut data {
            ModPoly::cancel(fraction.parts_mut(), draw.element())?;
        }
        Ok(data)
    }

    /// An operator in s as one in t. sᵏ·(d/ds)ᵏ is (θ/g)·(θ/g − 1)⋯(θ/g − k + 1), a combination of the tʲ·Dʲ.
    pub(super) fn ascend(&self, operator: &ModOperator) -> Result<ModOperator> {
        let (field, order, stride) = (operator.leading().field(), operator.order(), self.stride as usize);
        let reciprocal = field.invert(field.reduce(stride as u64))?;
        let length = operator.coefficients().iter().map(ModPoly::length).max().unwrap_or(0);
        let mut sums = vec![vec![0; stride * (length + order) + order]; order + 1];
        let mut falling = vec![1];
        for (k, coefficient) in operator.coefficients().iter().enumerate() {
            for (j, (sum, &factor)) in sums.iter_mut().zip(&falling).enumerate() {
                for (power, &c) in coefficient.coefficients().iter().enumerate() {
                    let term = &mut sum[stride * (power + order - k) + j];
                    *term = field.mul_add(factor, c, *term);
                }
            }
            // θ∘tʲ·Dʲ is tʲ⁺¹·Dʲ⁺¹ + j·tʲ·Dʲ.
            falling.push(0);
            for j in (0..falling.len()).rev() {
                let by_theta = field.mul_add(j as u32, falling[j], j.checked_sub(1).map_or(0, |lower| falling[lower]));
                falling[j] = field.sub(field.mul(by_theta, reciprocal), field.mul(k as u32, falling[j]));
            }
        }
        // The change is invertible away from 0, so only a power of t can be a common factor.
        let common = sums.iter().filter_map(|sum| sum.iter().position(|&c| c != 0)).min().unwrap_or(0);
        let mut coefficients: Vec<ModPoly> =
            sums.into_iter().map(|sum| ModPoly::new(field, sum[common..].to_vec())).collect();
        let scale = field.invert(coefficients[order].leading())?;
        for coefficient in &mut coefficients {
            coefficient.scale(scale);
        }
        Ok(ModOperator::new(coefficients))
    }
}

#[cfg(test)]
mod tests {
    use manin_algebra::Context;

    use super::*;

    #[test]
    fn the_descent_keeps_the_operator() {
        let context = Context::new().with_seed(1);
        for (mut draw, (size, stride)) in context.draws().zip([(1, 8), (3, 9), (4, 12)]) {
            let (field, mut source) = (draw.field(), draw.fork());
            let twists: Vec<usize> = source.point(size).into_iter().map(|twist| twist as usize % stride).collect();
            let mut random = |lowest: usize| {
                let mut coefficients = vec![0; lowest % stride + stride + 1];
                (coefficients[lowest % stride], coefficients[lowest % stride + stride]) = (source.element(), 1);
                ModPoly::new(field, coefficients)
            };
            let numerators =
                (0..size * size).map(|at| random(2 * stride + twists[at / size] - twists[at % size])).collect();
            let matrix = Fraction { numerators, denominator: random(1) };
            let row = Fraction {
                numerators: twists.iter().map(|twist| random(stride + 3 - twist)).collect(),
                denominator: random(0),
            };
            let data = [matrix, row];
            assert_eq!(Descent::find(&data).map(|descent| descent.stride), Some(stride as i64));
            let direct = ModOperator::of_plain_connection(&context, &mut draw, data.clone()).unwrap();
            assert_eq!(ModOperator::of_connection(&context, &mut draw, data).unwrap(), direct);
        }
    }
}
