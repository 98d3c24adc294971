//! Forms on the fibres of a family, as integrands.

use std::cell::Cell;

use manin_algebra::internal::{Evaluated, Semantics, Wedge};
use manin_algebra::{Polynomial, Symbols};

use super::projective::pole_order;
use super::{Input, as_function, check_rational, only, times_factors, unused_name};
use crate::function::{Function, lowest_power};
use crate::summand::Summand;
use crate::text::{Fractions, Product};
use crate::{Error, Integral, Result};

impl Input {
    /// The periods of a form on the fibres f = 0 of a family, or f = t if f has no parameter. Both may be rational.
    ///
    /// A function P stands for the residue of P/f·dx, or of P·Ω/fᵏ on projective space. The default is 1 over the
    /// variables that have negative powers in f. A form ω of one degree less is the residue of df∧ω/f.
    ///
    /// # Errors
    /// As [`Input::integral`], and [`Error::Form`].
    pub fn residue(&self, polynomial: &str, form: Option<&str>) -> Result<Integral> {
        let mut symbols = self.parser_of_periods().symbols(polynomial)?;
        check_rational(&symbols)?;
        if symbols.variables.is_empty() && self.declared.variables.is_none() && symbols.parameters == ["t"] {
            std::mem::swap(&mut symbols.variables, &mut symbols.parameters);
        }
        let is_fixed = symbols.parameters.is_empty() && !self.is_projective;
        symbols.parameters.extend(is_fixed.then(|| unused_name(&symbols)));
        let variables = symbols.variables.len();
        let fractions = self.fractions(&symbols);
        let parser = self.parser_of(&symbols);
        let Evaluated { value: mut f, mut remarks, .. } = self.read(&parser, polynomial)?;
        if is_fixed {
            f = fractions.sum(vec![f, Product::of(&-Polynomial::variable(variables + 1, variables))])?;
        }
        let fibre = Function::new(variables, &f, &fractions)?;
        let Summand { rational: form, kind } = match form {
            Some(text) => {
                let in_exponent = Cell::new(None);
                let form = parser.with_functions().evaluate_form(text, |_| self.sums(&symbols, &in_exponent))?;
                remarks.extend(form.remarks);
                only(form.value)?
            }
            None => default_form(&fibre).into(),
        };
        if self.is_projective && !kind.is_rational() {
            return Err(Error::Form(
                "on projective space a form with powers needs the whole integrand; give that in place of F",
            ));
        }

        let weights = if self.is_projective { Some(self.weights_of(&fibre)?) } else { None };
        let integrand = match (as_function(&form, variables, &fractions)?, &weights) {
            (Some(numerator), None) => fractions.quotient(&numerator, &f)?,
            (Some(numerator), Some(weights)) => {
                let order = pole_order(&Function::new(variables, &numerator, &fractions)?, &fibre, weights)?;
                let exponent = Polynomial::constant(0, &manin_algebra::Rational::from_integer(order.into()));
                fractions.quotient(&numerator, &fractions.power(&f, &Product::of(&exponent))?)?
            }
            (None, None) => fractions
                .quotient(&wedge(&fibre.numerator, &form, variables, &fractions)?, &Product::of(&fibre.numerator))?,
            (None, Some(_)) => {
                return Err(Error::Form("on a projective hypersurface a form is a function P, for P·Ω/F^k"));
            }
        };
        Self { is_projective: false, ..self.clone() }.of_summand(
            Summand { rational: integrand, kind },
            symbols,
            remarks,
        )
    }

    /// The P with P·dx = df∧ω, for a rational form ω of one degree less than dx, if that is a polynomial in the
    /// variables. It comes with its denominator in the parameters. On y² − p(x) = 0, the form dx/y has P = −2.
    ///
    /// # Errors
    /// A syntax error or a limit; [`Error::Form`].
    pub fn gelfand_leray(
        &self,
        symbols: &Symbols,
        f: &Polynomial,
        form: &str,
    ) -> Result<Option<(Polynomial, Polynomial)>> {
        let variables = symbols.variables.len();
        let fractions = self.fractions(symbols);
        let form = self.parser_of(symbols).evaluate_form(form, |_| self.fractions(symbols))?.value;
        if as_function(&form, variables, &fractions)?.is_some() {
            return Ok(None);
        }
        let product = wedge(f, &form, variables, &fractions)?;

        let function = Function::new(variables, &product, &fractions)?.in_lowest_terms(&self.context)?;
        let mut denominator = Polynomial::one(f.variables());
        for pole in &function.poles {
            denominator = fractions.ring.times(&denominator, &fractions.ring.pow(&pole.base, pole.order)?)?;
        }
        Ok((!function.varies(&denominator)).then_some((function.numerator, denominator)))
    }

    /// Whether a form is a function, or a function times all the differentials.
    pub fn is_function(&self, symbols: &Symbols, form: &str) -> bool {
        let form = self.parser_of(symbols).evaluate_form(form, |_| self.fractions(symbols));
        form.is_ok_and(|form| {
            matches!(as_function(&form.value, symbols.variables.len(), &self.fractions(symbols)), Ok(Some(_)))
        })
    }
}

/// 1 over the variables that have negative powers in f.
fn default_form(f: &Function) -> Product {
    let names = f.numerator.variables();
    let divides = |variable: &usize| f.poles.iter().any(|pole| lowest_power(&pole.base, *variable) > 0);
    let powers = (0..f.variables).filter(divides).map(|variable| (Polynomial::variable(names, variable), -1)).collect();
    Product { powers, ..Product::of(&Polynomial::one(names)) }
}

/// The coefficient of df∧ω, for a form ω that lacks one differential in each term.
fn wedge(f: &Polynomial, form: &Product, variables: usize, fractions: &Fractions) -> Result<Product> {
    let mut terms = vec![Polynomial::zero(f.variables())];
    for (wedge, coefficient) in &form.head.parts {
        let missing = match wedge {
            Wedge::Of(factors) if factors.len() + 1 == variables => {
                (0..variables).find(|index| !factors.contains(index))
            }
            Wedge::Of(_) => None,
            Wedge::Eta => {
                return Err(Error::Form(
                    "eta needs the weights of a tame polynomial; write the form with differentials",
                ));
            }
        };
        let missing = missing
            .ok_or(Error::Form("each term of a form must have all the differentials, or all but one, or none"))?;
        let term = fractions.ring.times(coefficient, &f.derivative(missing))?;
        terms.push(if missing % 2 == 0 { term } else { -term });
    }
    times_factors(&terms.into_iter().sum(), form, fractions)
}
