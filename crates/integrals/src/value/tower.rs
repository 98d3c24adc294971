//! All the stages of some convergent integrals, from the outermost variable to the innermost.
//!
//! ```text
//! weights ── stage ──▶ weights of the integrals over one variable less ── … ──▶ weights of some numbers
//! ```

use manin_algebra::{Context, Rational};
use manin_numeric::{Ball, Magnitude};

use super::forms::Forms;
use super::linear::rough;
use super::stage::Stage;
use super::tropical::Fan;
use crate::Result;

pub(super) struct Tower {
    pub(super) forms: Forms,
    pub(super) fan: Fan,
    /// There are fewer than variables only if the relations make all the integrals zero.
    stages: Vec<Stage>,
}

impl Tower {
    pub(super) fn new(forms: Forms, fan: Fan, context: &Context) -> Result<Self> {
        let mut tower = Self { forms, fan, stages: Vec::new() };
        while tower.stages.len() < tower.forms.integrand.variables {
            let (forms, fan) = tower.asked_of(tower.stages.len());
            let Some(stage) = Stage::new(forms, fan, context)? else { break };
            tower.stages.push(stage);
        }
        Ok(tower)
    }

    /// The integrals that the stage at a place is asked for.
    fn asked_of(&self, place: usize) -> (&Forms, &Fan) {
        let above = place.checked_sub(1).map(|above| &self.stages[above]);
        above.map_or((&self.forms, &self.fan), |stage| (&stage.inner, &stage.inner_fan))
    }

    /// The radius of a disc of ε on which every form of every stage converges.
    pub(super) fn room(&self) -> f64 {
        let limits = (0..=self.stages.len()).flat_map(|place| &self.asked_of(place).1.0);
        limits.map(|limit| limit.room()).fold(f64::INFINITY, f64::min)
    }

    /// A combination of the integrals, with a radius of about the tolerance. The weights of a real one are real.
    pub(super) fn value(
        &self,
        epsilon: &Rational,
        weights: &[Ball],
        tolerance: Magnitude,
        context: &Context,
    ) -> Result<Ball> {
        let (radius, is_real) =
            (rough(epsilon).abs(), weights.iter().all(|own| own.midpoint().im().as_ball().is_zero()));
        let tolerance = tolerance / (4 * self.stages.len() + 1).into();
        let (mut weights, mut error) = (weights.to_vec(), Magnitude::ZERO);
        for (place, stage) in self.stages.iter().enumerate() {
            let (forms, fan) = self.asked_of(place);
            error =
                error + weights.iter().zip(forms.bounds(fan, radius)).map(|(own, bound)| own.radius() * bound).sum();
            let inner = stage.integral(epsilon, &weights, tolerance, context)?;
            // The integrals are real, so the real parts of the weights give the real part.
            weights = inner.row.into_iter().map(|own| if is_real { own.re().into() } else { own }).collect();
            error = error + inner.error;
        }
        let (forms, fan) = self.asked_of(self.stages.len());
        if forms.integrand.variables > 0 {
            return Ok(Ball::zero().widened(error));
        }
        let largest: Magnitude =
            weights.iter().zip(forms.bounds(fan, radius)).map(|(own, bound)| own.upper() * bound).sum();
        let precision = (largest / tolerance).log2().max(0.0) as u32 + 64;
        Ok(dot(&weights, &forms.numbers(epsilon, precision)?, precision).widened(error))
    }
}

pub(super) fn dot(weights: &[Ball], values: &[Ball], precision: u32) -> Ball {
    let mut sum = Ball::zero();
    for (weight, value) in weights.iter().zip(values) {
        sum.add_product(weight, value, precision);
    }
    sum
}
