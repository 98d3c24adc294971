//! Fractions in z whose polynomials are each a power of z times a polynomial in zᵏ.
//!
//! A family has such a *stride* k when a symmetry multiplies a parameter by a root of unity. One line shows it, and
//! the lines parallel to that one then need a k-th of the points.

use num_integer::Integer;

use super::Values;
use super::line::Samples;
use crate::fraction::Fraction;
use crate::univariate::ModPoly;
use crate::{Draw, Error, Result};

pub(super) struct Stride {
    step: usize,
    /// For each polynomial, the remainder that its powers of z leave modulo the step.
    offsets: Vec<Fraction<usize>>,
}

impl Stride {
    /// The greatest stride of some fractions.
    pub(super) fn of(fractions: &[Fraction<ModPoly>]) -> Self {
        let mut step = 0;
        for part in fractions.iter().flat_map(Fraction::parts) {
            let powers = (0..part.length()).filter(|&power| part.coefficient(power) != 0);
            step = powers.fold(step, |step, power| step.gcd(&(part.degree() - power)));
        }
        let step = step.max(1);
        Self { step, offsets: fractions.iter().map(|fraction| fraction.map(|part| part.degree() % step)).collect() }
    }

    /// What [`super::on_line`] gives, for functions with this stride.
    pub(super) fn on_line(
        &self,
        draw: &mut Draw,
        evaluate: impl Fn(u32, &mut Draw) -> Result<Values>,
    ) -> Result<Vec<Fraction<ModPoly>>> {
        let samples = Samples::at_powers(draw, self.step, |z, draw| self.without_offsets(evaluate(z, draw)?, z, draw))?;
        let fraction = |(group, offsets): (usize, &Fraction<usize>)| {
            let fraction = samples.fraction(group)?;
            let parts = fraction.parts().zip(offsets.parts()).map(|(part, &offset)| self.spread(part, offset));
            Fraction::from_parts(parts).ok_or(Error::Unlucky)
        };
        self.offsets.iter().enumerate().map(fraction).collect()
    }

    /// The values at z of zⁿ·N(zᵏ)/(zᵈ·D(zᵏ)), made those of N/D.
    fn without_offsets(&self, mut values: Values, z: u32, draw: &Draw) -> Result<Values> {
        if !values.iter().map(Vec::len).eq(self.offsets.iter().map(|offsets| offsets.numerators.len())) {
            return Err(Error::Unlucky);
        }
        let field = draw.field();
        let inverses: Vec<u32> = field.powers(field.invert(z)?).take(self.step).collect();
        for (group, offsets) in values.iter_mut().zip(&self.offsets) {
            let below = field.pow(z, offsets.denominator as u64);
            for (value, &offset) in group.iter_mut().zip(&offsets.numerators) {
                *value = field.mul(*value, field.mul(below, inverses[offset]));
            }
        }
        Ok(values)
    }

    /// z to the offset, times a polynomial at zᵏ.
    fn spread(&self, polynomial: &ModPoly, offset: usize) -> ModPoly {
        let mut coefficients = vec![0; polynomial.length() * self.step];
        for (run, &coefficient) in coefficients.chunks_mut(self.step).zip(polynomial.coefficients()) {
            run[offset] = coefficient;
        }
        ModPoly::new(polynomial.field(), coefficients)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::Context;
    use crate::interpolate::on_line;

    #[test]
    fn a_stride_gives_the_same_fractions_from_fewer_points() {
        for (mut draw, (step, offset)) in Context::new().with_seed(1).draws().zip([(1, 0), (2, 1), (5, 0), (5, 3)]) {
            let field = draw.field();
            let [first, second, below] = [7, 3, 6].map(|length| ModPoly::new(field, draw.point(length)));
            let count = Cell::new(0);
            let evaluate = |z: u32, _: &mut Draw| {
                count.set(count.get() + 1);
                let power = field.pow(z, step);
                let scale = field.invert(field.mul(below.value(power), field.pow(z, offset)))?;
                let numerators = [first.value(power), 0, field.mul(second.value(power), field.pow(z, 7))];
                Ok(vec![numerators.map(|numerator| field.mul(numerator, scale)).into(), vec![z]])
            };
            let expected = on_line(&mut draw, evaluate).unwrap();
            let (stride, dense) = (Stride::of(&expected), count.take());
            assert_eq!(stride.on_line(&mut draw, evaluate).unwrap(), expected);
            assert!(stride.step == step as usize && count.get() <= dense / step + 4);
        }
    }
}
