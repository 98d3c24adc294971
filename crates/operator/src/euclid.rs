//! Greatest common right divisors and least common left multiples, lifted from their images modulo primes.

use manin_algebra::internal::{Fraction, ModPoly, Row};
use manin_algebra::{Context, Draw, Polynomial};

use crate::driver::Slices;
use crate::modular::{Expanded, ModOperator, System};
use crate::{Operator, Result};

impl Operator {
    /// The greatest common right divisor, in lowest terms. Its solutions are those that the two have in common.
    ///
    /// # Errors
    /// [`Error::Zero`](crate::Error::Zero), [`Error::Directions`](crate::Error::Directions), a limit or a cancellation.
    pub fn gcrd(&self, other: &Self, context: &Context) -> Result<Self> {
        self.lift_with(other, context, "common divisor", |draw, first, second| first.gcrd(second, context, draw))
    }

    /// The least common left multiple, in lowest terms. Its solutions are the sums of those of the two.
    ///
    /// # Errors
    /// As [`Operator::gcrd`].
    pub fn lclm(&self, other: &Self, context: &Context) -> Result<Self> {
        self.lift_with(other, context, "common multiple", |draw, first, second| {
            let (system, sum) = direct_sum(&[first, second], draw);
            system.picard_fuchs(context, draw, ModPoly::one(draw.field()), &sum)
        })
    }

    /// The fractions pᵣ₋₁/pᵣ, …, p₀/pᵣ, with whole coefficients.
    fn descending(&self) -> Result<Fraction<Polynomial>> {
        let integers = Polynomial::clear_denominators(&self.trimmed()?.coefficients);
        Fraction::from_parts(integers.into_iter().rev()).ok_or(crate::Error::Zero)
    }

    /// The operator whose images come from those of this one. `detail` tells the question from others of its stage.
    pub(crate) fn lift_from(
        &self,
        detail: &dyn std::fmt::Display,
        context: &Context,
        stage: &'static str,
        solve: impl Fn(&mut Draw, ModOperator) -> manin_algebra::Result<ModOperator> + Sync,
    ) -> Result<Self> {
        let values = vec![None; self.ring()];
        let slices = Slices::new(context, &values, self.direction, [self.descending()?]);
        let question = format_args!("{detail} of {self} along {}", self.direction);
        let [lifted] = slices
            .lift(stage, &question, |draw, _, [own]| Ok([solve(draw, ModOperator::from_monic(own))?.into_monic()?]))?;
        Ok(Self::from_monic(self.direction, lifted))
    }

    fn lift_with(
        &self,
        other: &Self,
        context: &Context,
        stage: &'static str,
        solve: impl Fn(&mut Draw, ModOperator, ModOperator) -> manin_algebra::Result<ModOperator> + Sync,
    ) -> Result<Self> {
        self.check_direction(other)?;
        let values = vec![None; self.ring().max(other.ring())];
        let slices = Slices::new(context, &values, self.direction, [self.descending()?, other.descending()?]);
        let question = format_args!("{self} and {other} along {}", self.direction);
        let [lifted] = slices.lift(stage, &question, |draw, _, [first, second]| {
            Ok([solve(draw, ModOperator::from_monic(first), ModOperator::from_monic(second))?.into_monic()?])
        })?;
        Ok(Self::from_monic(self.direction, lifted))
    }
}

/// The connection on y, y′, … for a solution y of each operator, and the row of the sum of those solutions.
fn direct_sum(operators: &[ModOperator; 2], draw: &mut Draw) -> (Expanded, Row) {
    let field = operators[0].leading().field();
    let size = operators.iter().map(ModOperator::order).sum::<usize>();
    let denominator = operators[0].leading().lcm(operators[1].leading());
    let mut numerators = vec![ModPoly::zero(field); size * size];
    let mut sum = vec![0; size];
    let mut start = 0;
    for operator in operators.iter().filter(|operator| operator.order() > 0) {
        let end = start + operator.order();
        sum[start] = 1;
        for row in start..end - 1 {
            numerators[row * size + row + 1] = denominator.clone();
        }
        // The highest derivative is −Σ (pₖ/pᵣ)·y⁽ᵏ⁾.
        let mut cofactor = denominator.clone().divide(operator.leading());
        cofactor.scale(field.neg(1));
        for (column, coefficient) in (start..end).zip(operator.coefficients()) {
            numerators[(end - 1) * size + column] = coefficient * &cofactor;
        }
        start = end;
    }
    (Expanded::new(size, Fraction { denominator, numerators }, draw), Row::new(size, sum))
}
