//! A smooth projective hypersurface, through an affine chart.
//!
//! In a chart whose hyperplane at infinity is transversal, the hypersurface is the fibre f = 0 of a tame polynomial. The
//! form P·Ω/Fᵏ is P·dx/fᵏ there, so its period is the coefficient of t^(k − 1) in that of P·dx/df on the fibre f = t. The
//! primitive homology is that of the fibre, modulo the radical of the intersection form.

use manin_algebra::internal::Arrange;
use manin_algebra::{Context, Polynomial, Rational};
use manin_brieskorn::{Fibration, Module, Tame};
use manin_numeric::{Ball, Matrix, roots};

use crate::affine::{Route, critical_values, linear_forms, tame};
use crate::integers::{IntegerMatrix, columns, combine, identity};
use crate::relations::{reduced, split};
use crate::thimbles::best_hub;
use crate::{Error, Result};

/// The most charts that are compared.
const MAX_CANDIDATES: usize = 10;

pub(crate) struct Chart {
    polynomial: Tame,
    /// The variable that is replaced, and what by.
    variable: usize,
    value: Polynomial,
}

impl Chart {
    /// The cheapest of a few charts with distinct critical values, or else the first that is tame, with the route to its fibre.
    pub(crate) fn find(hypersurface: &Polynomial, weights: &[u32], context: &Context) -> Result<(Self, Route)> {
        let variable =
            weights.iter().rposition(|&weight| weight == 1).filter(|_| weights.len() > 1).ok_or(Error::NoChart)?;
        let others = [&weights[..variable], &weights[variable + 1..]].concat();
        let is_chosen: Vec<bool> = (0..weights.len()).map(|index| index != variable && weights[index] == 1).collect();
        let rounds = if is_chosen.contains(&true) { usize::MAX } else { 0 };
        let mut first = None;
        let mut charts: Vec<(f64, Self, Polynomial)> = Vec::new();
        // Small forms keep the critical values of a sum of powers at like sizes.
        let shrunk = |(linear, round): (Polynomial, i64)| {
            linear.scaled(&Rational::new(1.into(), (2 + round + round % 3 * round).into()))
        };
        for linear in [Polynomial::zero(weights.len())]
            .into_iter()
            .chain(linear_forms(is_chosen).zip(0..).map(shrunk).take(rounds))
        {
            let value = linear + Polynomial::one(0);
            let polynomial = match tame(&restrict(hypersurface, variable, &value)?, &others, context) {
                Ok(polynomial) => polynomial,
                Err(error @ manin_brieskorn::Error::Algebra(_)) => return Err(error.into()),
                Err(_) => continue,
            };
            // The top part must be the section at infinity, and so have the degree of the hypersurface.
            let degree = hypersurface.monomials().next().map_or(0, |monomial| weighted(monomial, weights));
            if polynomial.degree() == degree {
                let (characteristic, are_distinct) = critical_values(&polynomial)?;
                let chart = Self { polynomial, variable, value };
                if !are_distinct {
                    first.get_or_insert(chart);
                    continue;
                }
                // A comparison pays more, the more cycles there are.
                let candidates = (chart.polynomial.basis().len() / 6).clamp(1, MAX_CANDIDATES);
                let cost = if candidates > 1 { cost(&characteristic, context)? } else { 0.0 };
                charts.push((cost, chart, characteristic));
                if charts.len() == candidates {
                    break;
                }
            }
        }
        if let Some((_, chart, characteristic)) = charts.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
            let route = Route::new(&chart.polynomial, (characteristic, true), &0.into())?;
            return Ok((chart, route));
        }
        let chart = first.ok_or(Error::NoChart)?;
        let route = Route::new(&chart.polynomial, critical_values(&chart.polynomial)?, &0.into())?;
        Ok((chart, route))
    }

    /// The forms of some monomials in the variables of the hypersurface.
    pub(crate) fn residues(&self, hypersurface: &Fibration, monomials: &[Vec<u32>]) -> Result<Residues> {
        let f = &self.polynomial;
        let total: u64 = hypersurface.weights().iter().map(|&weight| u64::from(weight)).sum();
        let mut forms = Vec::new();
        for monomial in monomials {
            let numerator = restrict(&Polynomial::monomial(monomial)?, self.variable, &self.value)?;
            let order = (weighted(monomial, hypersurface.weights()) + total) / hypersurface.degree();
            forms.push((order as usize, f.reduce(&f.form_of(Module::H2, &numerator)?)?));
        }
        let connection = forms.iter().any(|(order, _)| *order > 1).then(|| f.connection(Module::H2)).transpose()?;
        Ok(Residues { forms, connection })
    }
}

/// About how much work it is to carry the cycles from the roots of a polynomial to 0. It is only advice.
///
/// A root that is far out shows a hyperplane that is nearly tangent. The system then has large entries, and each step
/// needs more bits and more terms.
fn cost(characteristic: &Polynomial, context: &Context) -> Result<f64> {
    let values: Vec<Ball> = roots(characteristic, 32, context)?.into_iter().map(|root| root.ball).collect();
    let mut sizes: Vec<f64> = values.iter().map(|value| value.upper().log2()).collect();
    sizes.arrange_by(f64::total_cmp);
    let spread = sizes[sizes.len() - 1] - sizes[sizes.len() / 2];
    let steps = best_hub(&values, &Ball::zero()).1;
    Ok(steps * (1.0 + (spread / 2.0 - 5.0).exp2()))
}

/// The weighted degree of a monomial.
pub(crate) fn weighted(monomial: &[u32], weights: &[u32]) -> u64 {
    monomial.iter().zip(weights).map(|(&exponent, &weight)| u64::from(exponent) * u64::from(weight)).sum()
}

/// A polynomial with a value put for one variable, in the others.
fn restrict(polynomial: &Polynomial, variable: usize, value: &Polynomial) -> Result<Polynomial> {
    let others: Vec<usize> = (0..polynomial.variables()).filter(|&index| index != variable).collect();
    Ok(polynomial.substitute(variable, value)?.select(&others))
}

/// For each form its order of pole and the coordinates of its numerator, and the connection of the chart.
pub(crate) struct Residues {
    forms: Vec<(usize, Vec<Polynomial>)>,
    connection: Option<manin_brieskorn::Connection>,
}

impl Residues {
    /// The periods of the forms, from those of the chart's basis at t = 0.
    pub(crate) fn periods(&self, affine: Matrix, precision: u32) -> Result<Matrix> {
        let size = affine.rows();
        let coefficient = |polynomial: &Polynomial, power: usize| {
            Ball::from_rational(&polynomial.coefficient(&[power as u32]), precision)
        };
        // The terms of Y, from S·Y′ = M·Y: (k + 1)·S₀·Yₖ₊₁ = Σ (Mⱼ − (k − j)·Sⱼ₊₁)·Yₖ₋ⱼ.
        let mut terms = vec![affine];
        let highest = self.forms.iter().map(|(order, _)| *order).max().unwrap_or(0);
        while let Some(connection) = self.connection.as_ref().filter(|_| terms.len() < highest) {
            let k = terms.len() - 1;
            let scale = Ball::one()
                .div(&coefficient(&connection.denominator, 0).mul(&(k as i64 + 1).into(), precision), precision);
            let factors = Matrix::from_fn(size, size * terms.len(), |i, place| {
                let (j, column) = (place / size, place % size);
                let mut entry = coefficient(&connection.entry(i, column), j);
                if i == column {
                    entry.add_product(
                        &coefficient(&connection.denominator, j + 1),
                        &(j as i64 - k as i64).into(),
                        precision,
                    );
                }
                entry.mul(&scale, precision)
            });
            let earlier = Matrix::from_fn(size * terms.len(), size, |place, j| {
                terms[k - place / size][(place % size, j)].clone()
            });
            terms.push(factors.mul(&earlier, precision)?);
        }
        let factors = Matrix::from_fn(self.forms.len(), size * terms.len(), |form, place| {
            let (order, coordinates) = &self.forms[form];
            (order - 1)
                .checked_sub(place / size)
                .map_or_else(Ball::zero, |power| coefficient(&coordinates[place % size], power))
        });
        Ok(factors.mul(
            &Matrix::from_fn(size * terms.len(), size, |place, j| terms[place / size][(place % size, j)].clone()),
            precision,
        )?)
    }
}

/// Cycles that give a basis modulo the radical of the intersection form, which has some rank. They are reduced for the
/// size of their periods, of which each row counts alike.
pub(crate) fn modulo_radical(
    intersection: &IntegerMatrix,
    rank: usize,
    periods: &Matrix,
    context: &Context,
) -> Result<IntegerMatrix> {
    let size = intersection.len();
    let found = split(&columns(intersection, size), 1 << 12, |found| found.others.len() <= rank, context)?;
    if found.others.len() != rank {
        return Err(Error::NoChart);
    }
    let periods = periods.mul(&columns(&found.others, size), 256)?;
    let scales: Vec<i64> =
        (0..periods.rows()).map(|i| (0..rank).map(|j| periods[(i, j)].upper().exponent()).max().unwrap_or(0)).collect();
    let place = |j: usize| {
        scales.iter().enumerate().flat_map(|(i, scale)| periods[(i, j)].clone().shifted(-scale).to_f64()).collect()
    };
    Ok(combine(&reduced(identity(rank), (0..rank).map(place).collect()), &found.others))
}
