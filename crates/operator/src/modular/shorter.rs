//! The search for an operator of lower order that kills one series.
//!
//! If the least operator has a lower order than L, then its left multiples of order one less than L kill the series
//! too, and some have a small degree. One of those is guessed from many terms. Its greatest common right divisor with
//! L divides L, and is accepted if it kills the few terms that decide.

use manin_algebra::internal::{Approximants, ModPoly, Row};
use manin_algebra::{Context, Draw, Error, Result};

use super::{ModOperator, Solution};

/// The most products of residues that one search takes.
const BUDGET: usize = 1 << 31;

fn degree_of(operator: &ModOperator) -> usize {
    operator.coefficients().iter().map(ModPoly::degree).max().unwrap_or(0)
}

/// The degree up to which shorter operators are sought: twice that of this one, as far as the budget goes.
pub fn search_degree(operator: &ModOperator) -> usize {
    (2 * degree_of(operator) + 8).min((BUDGET / operator.order().max(1).pow(3)).isqrt())
}

/// Takes right factors that kill the series whose first terms `direct` gives, until none is found.
pub fn least_factor(
    mut operator: ModOperator,
    direct: impl Fn(usize) -> Result<Vec<u32>>,
    draw: &mut Draw,
    context: &Context,
) -> Result<ModOperator> {
    context.stage("shorter operators");
    while let Some(factor) = shorter(&operator, &direct, draw, context)? {
        operator = factor;
    }
    Ok(operator)
}

/// A proper one, if one is found.
fn shorter(
    operator: &ModOperator,
    direct: impl FnOnce(usize) -> Result<Vec<u32>>,
    draw: &mut Draw,
    context: &Context,
) -> Result<Option<ModOperator>> {
    let Some(order) = operator.order().checked_sub(1) else { return Ok(None) };
    let series = solution(operator, order, search_degree(operator), direct, context)?;
    guess(&series, order, margin(operator), draw, context, |candidate, draw| {
        let factor = operator.clone().gcrd(candidate, context, draw)?;
        Ok(series.is_killed_by(&factor).then_some(factor))
    })
}

/// The least operator of the series, where another prime has shown it to be `like`.
pub fn shortest(
    operator: &ModOperator,
    like: &ModOperator,
    direct: impl FnOnce(usize) -> Result<Vec<u32>>,
    draw: &mut Draw,
    context: &Context,
) -> Result<ModOperator> {
    let series = solution(operator, like.order(), degree_of(like) + like.order(), direct, context)?;
    let fits = |candidate: ModOperator, _: &mut Draw| {
        Ok(Some(candidate).filter(|found| degree_of(found) == degree_of(like) && series.is_killed_by(found)))
    };
    guess(&series, like.order(), margin(operator), draw, context, fits)?.ok_or(Error::Unlucky)
}

/// No more terms in a row than this can vanish in a solution that is no polynomial.
fn margin(operator: &ModOperator) -> usize {
    degree_of(operator) + operator.order() + 8
}

/// Enough terms to guess an operator of some order and degree.
fn solution(
    operator: &ModOperator,
    order: usize,
    degree: usize,
    direct: impl FnOnce(usize) -> Result<Vec<u32>>,
    context: &Context,
) -> Result<Solution> {
    Solution::new(operator, (order + 1) * (degree + 1) + margin(operator), direct, context)
}

/// The first answer of `accept` to an operator of some order that has foretold `margin` terms in a row.
fn guess(
    series: &Solution,
    order: usize,
    margin: usize,
    draw: &mut Draw,
    context: &Context,
    accept: impl Fn(ModOperator, &mut Draw) -> Result<Option<ModOperator>>,
) -> Result<Option<ModOperator>> {
    let derivatives = series.up_to_order(order);
    let mut approximants = Approximants::new(draw.field(), &vec![0; order + 1], 1);
    let mut streaks = vec![0; order + 1];
    for n in 0..series.terms().len() {
        context.check()?;
        let residuals =
            approximants.rows().iter().map(|row| vec![derivatives.residual(row.coefficients(), n)]).collect();
        let settled = approximants.cancel(0, residuals);
        for (index, streak) in streaks.iter_mut().enumerate() {
            *streak = if settled.contains(&index) { *streak + 1 } else { 0 };
            if *streak > 0
                && *streak % margin == 0
                && let Some(answer) = accept(in_derivatives(&approximants.rows()[index], draw)?, draw)?
            {
                return Ok(Some(answer));
            }
        }
    }
    Ok(None)
}

/// Σ rowₖ·tᵏ·Dᵏ.
fn in_derivatives(row: &Row, draw: &mut Draw) -> Result<ModOperator> {
    let field = draw.field();
    let raised = |(k, entry): (usize, &ModPoly)| ModPoly::new(field, [&vec![0; k], entry.coefficients()].concat());
    ModOperator::new(row.entries(field).iter().enumerate().map(raised).collect()).lowest_terms(draw)
}
