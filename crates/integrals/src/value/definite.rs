//! An integral over a domain, whose value is wanted.

use manin_algebra::internal::{Evaluated, OnThreads, Ring};
use manin_algebra::{Context, Polynomial, Rational, Remark, Symbols};
use manin_numeric::Ball;

use super::linear::{PARAMETERS, integer};
use super::patch::Patch;
use super::plan::Plan;
use super::series::{Expansion, Part, sums};
use crate::domain::{Chart, Domain};
use crate::powers::{Powers, number};
use crate::summand::Summand;
use crate::text::Product;
use crate::{Error, Input, Result};

/// A limit in a patch is located at this power of two.
const FAR: i32 = -40;

/// The integral over a domain of a sum of products of powers and logarithms. [`Input::definite`] reads one.
///
/// ```
/// use manin_integrals::{Ball, Input};
///
/// let integral = Input::new().over("cube").definite("1/(1 - x*y)")?;
/// assert!(integral.value(50)?.overlaps(&Ball::zeta(2, 200)));
/// # Ok::<(), manin_integrals::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Definite {
    symbols: Symbols,
    remarks: Vec<Remark>,
    summands: Vec<Summand>,
    domain: Domain,
    is_projective: bool,
    values: Vec<Option<Rational>>,
    context: Context,
}

impl Input {
    /// The integral of a text [over](Input::over) its domain. On projective space that is the orthant.
    ///
    /// # Errors
    /// A syntax error or a limit; [`Error::Domain`]; [`Error::Integrand`] for an exponential.
    pub fn definite(&self, text: &str) -> Result<Definite> {
        let Evaluated { value: summands, symbols, remarks } = self.summands(text)?;
        let domain = match &self.domain {
            Some(domain) => Domain::parse(domain, &symbols, self.context.limits())?,
            None if self.is_projective => Domain::Orthant,
            None => return Err(Error::Domain("a value needs a domain".into())),
        };
        if self.is_projective && domain != Domain::Orthant {
            return Err(Error::Domain("on projective space the domain is the orthant".into()));
        } else if summands.iter().any(|own| own.kind.exponential.is_some()) {
            return Err(Error::Integrand("an integrand with exp has an operator, but its value cannot be computed"));
        }
        let values = vec![None; symbols.parameters.len()];
        let (is_projective, context) = (self.is_projective, self.context.clone());
        Ok(Definite { symbols, remarks, summands, domain, is_projective, values, context })
    }
}

impl Definite {
    /// The names, with their roles.
    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// The spellings that might have been meant otherwise.
    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }

    /// Gives a parameter a value.
    ///
    /// # Errors
    /// [`Error::NoSuchParameter`].
    pub fn at(mut self, parameter: usize, value: Rational) -> Result<Self> {
        *self.values.get_mut(parameter).ok_or(Error::NoSuchParameter(parameter))? = Some(value);
        Ok(self)
    }

    /// A ball that holds the value. Its radius is below 10^−`digits` of its size, unless it holds 0.
    ///
    /// # Errors
    /// [`Error::NoValue`]; [`Error::Sign`], [`Error::Diverges`] and [`Error::Undecided`]; [`Error::Pole`];
    /// [`Error::NotHomogeneous`] and [`Error::Integrand`] on projective space; [`Error::Rank`], another limit, or a
    /// cancellation.
    pub fn value(&self, digits: u32) -> Result<Ball> {
        let mut series = sums(&self.parts(None)?, 1, 0, digits)?.remove(0);
        Ok(series.coefficients.pop().unwrap_or_else(Ball::zero))
    }

    /// The Laurent series in a parameter about 0, up to an order. Where the integral diverges for small values, it is
    /// that of the analytic continuation in the exponents. The digits count from the largest coefficient.
    ///
    /// # Errors
    /// As [`Definite::value`]; [`Error::NoSuchParameter`]; [`Error::Integrand`] for a parameter in a base that has no
    /// natural exponent.
    pub fn expansion(&self, parameter: usize, order: i32, digits: u32) -> Result<Expansion> {
        if parameter >= self.values.len() {
            return Err(Error::NoSuchParameter(parameter));
        }
        Ok(sums(&self.parts(Some(parameter))?, 1, order, digits)?.remove(0))
    }

    fn parts(&self, expanded: Option<usize>) -> Result<Vec<Part>> {
        let Self { symbols, context, .. } = self;
        if let Some(free) = (0..self.values.len()).find(|&own| self.values[own].is_none() && Some(own) != expanded) {
            return Err(Error::NoValue(symbols.parameters[free].clone()));
        }
        context.stage("signs");
        let ring = Ring::new(symbols, context.limits());
        let mut pieces = Vec::new();
        for summand in &self.summands {
            let whole = self.patch(summand, expanded)?;
            if whole.rational.scale == integer(0) {
                continue;
            }
            for patch in whole.positive(&symbols.variables, context)? {
                let outcome = patch.clone().pieces(expanded.is_some(), &ring, context)?;
                pieces.extend(outcome.map_err(|weights| self.divergence(&patch, &weights, expanded))?);
            }
        }
        let part = |(piece, derivative): &(_, i32)| {
            Ok(Part { plan: Plan::new(piece, context)?.ok_or(manin_algebra::Error::Unlucky)?, derivative: *derivative })
        };
        pieces.iter().try_map_on_threads(part)
    }

    /// The error for a limit with some weights in a patch.
    fn divergence(&self, patch: &Patch, weights: &[i64], expanded: Option<usize>) -> Error {
        let weights = &weights[..patch.rational.variables];
        let mut place = if patch.cuts == 0 {
            self.domain.limit(weights, &self.symbols)
        } else {
            let point: Vec<Rational> =
                weights.iter().map(|&own| integer(2).pow(FAR * own.clamp(-20, 20) as i32)).collect();
            patch.place(&point, &self.symbols.variables)
        };
        place.extend(expanded.map(|own| format!(", whatever {} is", self.symbols.parameters[own])));
        if self.summands.len() == 1 {
            return Error::Diverges(place);
        }
        Error::Undecided(format!(
            "the sum converges: one of its terms diverges {place}. A regulator such as x^eps would split it"
        ))
    }

    /// A summand on the orthant, with the values put in.
    fn patch(&self, Summand { rational, kind }: &Summand, expanded: Option<usize>) -> Result<Patch> {
        let given = self.symbols.variables.len();
        // On projective space the last variable is 1.
        let variables = given.saturating_sub(self.is_projective.into());
        let names = variables + PARAMETERS;
        let mut values = [&vec![None; given][..], &self.values].concat();
        expanded.into_iter().for_each(|own| values[given + own] = None);
        let sources: Vec<usize> =
            (0..variables).chain([usize::MAX, expanded.map_or(usize::MAX, |own| given + own)]).collect();
        let put = |own: &Polynomial| Ok::<_, Error>(own.at(&values)?.select(&sources));
        let function = |product: &Product| {
            let mut powers = Powers::one(variables, names);
            powers.multiply(product.number().unwrap_or(&number(1)), &number(1))?;
            for (base, power) in &product.powers {
                powers.multiply(&put(base)?, &number((*power).into()))?;
            }
            Ok::<_, Error>(powers)
        };
        let mut whole = function(rational)?;
        let mut radicands = Vec::new();
        for (radicand, exponent) in &kind.powers {
            let (radicand, exponent) = (function(radicand)?, put(exponent)?);
            if radicand.scale != integer(0) && crate::powers::whole(&exponent).is_none() {
                radicands.push((radicand, exponent));
            } else if !exponent.is_zero() {
                // With a whole exponent the base may have any sign.
                whole.multiply(&Polynomial::constant(0, &radicand.scale), &exponent)?;
                for (base, power) in &radicand.factors {
                    whole.multiply(base, &(power * &exponent)?)?;
                }
            }
        }
        if self.is_projective {
            check_degrees(rational, kind, given, &values)?;
        }
        let mut patch = Patch::new(whole, radicands, kind.logarithms.iter().map(function).collect::<Result<_>>()?);
        for mut chart in self.domain.charts(given, values.len())? {
            let Chart { images, below, jacobian } = &mut chart;
            let parts =
                images.iter_mut().map(|own| &mut own.1).chain([below]).chain(jacobian.iter_mut().map(|own| &mut own.0));
            for part in parts {
                *part = put(part)?;
            }
            patch = patch.in_chart(chart)?;
        }
        Ok(patch)
    }
}

/// Refuses a summand R in so many variables unless R·Ω has the degree 0.
fn check_degrees(
    rational: &Product,
    kind: &crate::summand::Kind,
    variables: usize,
    values: &[Option<Rational>],
) -> Result<()> {
    let degree = |product: &Product| {
        let of_power = |(base, power): &(Polynomial, i32)| {
            let mut degrees =
                base.monomials().map(|own| own.iter().take(variables).map(|&e| i64::from(e)).sum::<i64>());
            let first = degrees.next().unwrap_or(0);
            if degrees.all(|own| own == first) { Ok(first * i64::from(*power)) } else { Err(Error::NotHomogeneous) }
        };
        product.powers.iter().map(of_power).sum::<Result<i64>>()
    };
    let mut total = number(degree(rational)? + variables as i64);
    for (radicand, exponent) in &kind.powers {
        total += &(exponent.at(values)? * number(degree(radicand)?))?;
    }
    if kind.logarithms.iter().map(degree).any(|own| own != Ok(0)) {
        return Err(Error::NotHomogeneous);
    } else if !total.is_zero() {
        return Err(Error::Integrand(
            "on projective space the degree of the integrand must be minus the number of variables",
        ));
    }
    Ok(())
}
