//! The Riemann scheme: the singular points of an operator, with their exponents.

use manin_algebra::internal::{Factor, factor};
use manin_algebra::{Context, Polynomial, Rational};
use num_traits::Signed;

use super::{indicial, logarithms};
use crate::{EngineError, Error, Operator, Result};

/// Points that are conjugate over Q.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    /// The roots of a factor of the leading coefficient.
    Roots {
        /// The factor, in the operator's variable alone, with coprime integer coefficients.
        factor: Polynomial,
        /// Its power in the leading coefficient.
        multiplicity: u32,
    },
    /// Infinity, where the variable is 1/t.
    Infinity,
}

/// What the solutions do at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The point is not singular: the solutions are holomorphic, with the exponents 0, 1, 2, …
    Ordinary,
    /// They are holomorphic all the same, with other exponents.
    Apparent,
    /// Some are singular, and all have moderate growth.
    Regular,
    /// Some do not have moderate growth.
    Irregular,
    /// A search gave up: the factor was too hard to split, or natural exponents are so far apart that it
    /// is not known whether there are logarithms.
    Unknown,
}

/// A column of the Riemann scheme.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SingularPoint {
    /// Where it is.
    pub place: Place,
    /// What the solutions do there.
    pub kind: Kind,
    /// The monic polynomial of the exponents, in two variables: the exponent, and the point as a root of its
    /// factor. An irregular point, or a factor that was not split, has none.
    pub indicial: Option<Polynomial>,
    /// The rational exponents, ascending and repeated.
    pub exponents: Vec<Rational>,
    /// Whether a solution has a logarithm. It is known if all exponents are rational, and not too far apart.
    pub has_logarithms: Option<bool>,
}

/// A factor of the leading coefficient of an operator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Singularity {
    /// The factor, with coprime integer coefficients.
    pub factor: Polynomial,
    /// Its power in the leading coefficient.
    pub multiplicity: u32,
    /// Whether every solution is holomorphic at its roots. `None` marks a search that gave up, as
    /// [`Kind::Unknown`] does. The factor may then not be irreducible.
    pub is_apparent: Option<bool>,
}

impl Operator {
    /// The Riemann scheme: the irreducible factors of the leading coefficient by ascending degree, and then
    /// infinity.
    ///
    /// Indicial polynomials are lifted from their images modulo primes. Logarithms are looked for by
    /// Frobenius's method at a root modulo a random prime, until a second prime agrees.
    ///
    /// # Errors
    /// [`Error::OtherParameters`], [`Error::Zero`], a limit or a cancellation.
    pub fn scheme(&self, context: &Context) -> Result<Vec<SingularPoint>> {
        let operator = self.in_one_parameter()?;
        let mut points = operator.finite_points(context)?;
        points.push(operator.classify(Place::Infinity, indicial::at_infinity(&operator)?, context)?);
        Ok(points)
    }

    /// The irreducible factors of the leading coefficient, by ascending degree, and which are apparent.
    ///
    /// # Errors
    /// [`EngineError::WrongKind`] if another parameter occurs; a limit or a cancellation.
    pub fn singularities(&self, context: &Context) -> std::result::Result<Vec<Singularity>, EngineError> {
        let points = match self.in_one_parameter() {
            Err(Error::Zero) => Vec::new(),
            operator => Some(operator?)
                .filter(|own| own.order() > 0)
                .map_or(Ok(Vec::new()), |own| own.finite_points(context))?,
        };
        Ok(self.singularities_in(&points))
    }

    /// The same from the operator's scheme.
    pub fn singularities_in(&self, scheme: &[SingularPoint]) -> Vec<Singularity> {
        let singularity = |point: &SingularPoint| {
            let Place::Roots { factor, multiplicity } = &point.place else { return None };
            let is_apparent =
                (point.kind != Kind::Unknown).then_some(matches!(point.kind, Kind::Apparent | Kind::Ordinary));
            Some(Singularity {
                factor: factor.embed(self.ring(), &[self.direction]),
                multiplicity: *multiplicity,
                is_apparent,
            })
        };
        scheme.iter().filter_map(singularity).collect()
    }

    /// The column of the scheme for one irreducible polynomial, which spares factoring the leading coefficient.
    #[doc(hidden)]
    pub fn scheme_at(&self, irreducible: &Polynomial, context: &Context) -> Result<SingularPoint> {
        let operator = self.in_one_parameter()?;
        let mut factor = Factor { polynomial: irreducible.primitive(), multiplicity: 0, is_irreducible: true };
        let mut rest = operator.coefficients[operator.order()].clone();
        while let Some(quotient) = rest.exact_quotient(&factor.polynomial)? {
            context.check()?;
            factor.multiplicity += 1;
            rest = quotient;
        }
        let indicial = indicial::at_roots(&operator, &factor, context)?;
        operator.classify(
            Place::Roots { factor: factor.polynomial, multiplicity: factor.multiplicity },
            indicial,
            context,
        )
    }

    fn finite_points(&self, context: &Context) -> Result<Vec<SingularPoint>> {
        // The commonest apparent point has the exponents 0, …, r − 2 and r, and there pᵣ₋₁ = −pᵣ′.
        let leading = &self.coefficients[self.order()];
        let second = self.coefficients.iter().rev().nth(1);
        let hint = second.map_or_else(|| Polynomial::one(1), |second| second + leading.derivative(0));
        let point = |factor: Factor| {
            let indicial = if factor.is_irreducible { indicial::at_roots(self, &factor, context)? } else { None };
            let place = Place::Roots { factor: factor.polynomial, multiplicity: factor.multiplicity };
            let point = self.classify(place, indicial, context)?;
            Ok(if factor.is_irreducible { point } else { SingularPoint { kind: Kind::Unknown, ..point } })
        };
        factor(context, leading, &hint)?.into_iter().map(point).collect()
    }

    fn classify(&self, place: Place, indicial: Option<Polynomial>, context: &Context) -> Result<SingularPoint> {
        let mut point =
            SingularPoint { place, kind: Kind::Irregular, indicial, exponents: Vec::new(), has_logarithms: None };
        let Some(indicial) = &point.indicial else { return Ok(point) };
        point.exponents = indicial::rational_roots(indicial, context)?;
        let are_all_rational = point.exponents.len() == self.order();
        if are_all_rational {
            point.has_logarithms = logarithms::occur(self, &point.place, &point.exponents, context)?;
        }
        let are_natural = are_all_rational && point.exponents.iter().all(|e| e.is_integer() && !e.is_negative());
        let are_least = point.exponents.iter().zip(0u32..).all(|(e, k)| *e == Rational::from_integer(k.into()));
        point.kind = match point.has_logarithms {
            Some(false) if are_natural && are_least => Kind::Ordinary,
            Some(false) if are_natural => Kind::Apparent,
            None if are_natural => Kind::Unknown,
            _ => Kind::Regular,
        };
        Ok(point)
    }
}
