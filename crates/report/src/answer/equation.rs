//! An operator in a report, with its singular points.

use std::sync::Arc;

use manin_algebra::{Context, Polynomial};
use manin_operator::{Kind, Operator, Place, SingularPoint, Singularity};

use super::{Manner, Result};
use crate::Failure;
use crate::report::{Report, Ring, Scope, Value};

/// What is said about an operator.
#[derive(Clone, Copy)]
pub(super) struct Details {
    is_theta: bool,
    singularities: bool,
    scheme: bool,
}

impl Details {
    /// Readers get the singular points unasked, unless the scheme has them or they would spoil a proof.
    pub(super) fn new(is_theta: bool, singularities: bool, scheme: bool, manner: Manner) -> Self {
        Self { is_theta, singularities: singularities || manner.is_for_readers && !manner.certify && !scheme, scheme }
    }

    /// Refuses, before the work, what makes no sense for an operator that is evaluated at a point.
    pub(super) fn check(self, scope: &Scope, direction: usize) -> Result {
        let option = if self.is_theta { "--theta" } else { "--scheme" };
        if (self.is_theta || self.scheme) && scope.values[direction].is_some() {
            let name = &scope.parameters[direction];
            return Err(Failure::input(format!(
                "{option} needs the operator itself, so --at cannot give {name} a value"
            )));
        }
        Ok(())
    }
}

impl Report {
    /// Adds an operator in lowest terms.
    pub(super) fn add_equation(&mut self, operator: Operator, details: Details, context: &Context) -> Result {
        let direction = operator.direction;
        let occurs = |i: usize| operator.coefficients.iter().any(|p| p.degree_in(i) > 0);
        let has_one_parameter = (0..self.scope.parameters.len()).all(|i| occurs(i) == (i == direction));
        let scheme = if details.scheme { Some(operator.scheme(context)?) } else { None };
        let singularities = match &scheme {
            _ if !(details.singularities && has_one_parameter) => None,
            Some(scheme) => Some(operator.singularities_in(scheme)),
            None => Some(operator.singularities(context)?),
        };
        let leading = singularities.as_ref().map(|singularities| factored(&operator, singularities));

        let coefficients = if details.is_theta { operator.in_theta()? } else { operator.coefficients };
        self.add_coefficients(direction, details.is_theta, coefficients);
        if let Some((singularities, leading)) = singularities.zip(leading) {
            self.show(if details.is_theta { "Leading coefficient in D" } else { "Leading coefficient" }, leading);
            self.add_singularities(&singularities);
        }
        if let Some(scheme) = scheme {
            self.add_scheme(direction, scheme);
        }
        Ok(())
    }

    /// Adds the order, the derivation and the coefficients of its powers.
    pub(super) fn add_coefficients(&mut self, direction: usize, is_theta: bool, coefficients: Vec<Polynomial>) {
        let coefficients: Arc<[Polynomial]> = coefficients.into();
        let name = self.scope.parameters[direction].clone();
        let symbol = self.scope.derivation(direction, is_theta);
        self.add("order", Value::count(coefficients.len().saturating_sub(1))).label("Order");
        self.add("derivation", Value::word(if is_theta { "theta" } else { "D" }));
        let meaning = if is_theta { format!("{symbol} = {name}*d/d{name}") } else { format!("{symbol} = d/d{name}") };
        self.show("Derivation", Value::word(meaning));
        self.add("coefficients", Value::polynomials(Ring::Base, coefficients.clone()));
        self.show("Operator", Value::Operator { direction, is_theta, coefficients }).symbol("L");
    }

    fn add_singularities(&mut self, singularities: &[Singularity]) {
        let key = |singularity: &Singularity| match singularity.is_apparent {
            Some(false) => "true",
            Some(true) => "apparent",
            None => "unknown",
        };
        let record = |singularity: &Singularity| {
            Value::record([
                ("factor", Value::polynomial(Ring::Base, singularity.factor.clone())),
                ("multiplicity", Value::count(singularity.multiplicity)),
                ("kind", Value::word(key(singularity))),
            ])
        };
        if !singularities.is_empty() {
            self.add("singularities", Value::Sequence(singularities.iter().map(record).collect()));
        }
        for (kind, word) in [("true", "True"), ("apparent", "Apparent"), ("unknown", "Unclassified")] {
            let factors: Vec<Polynomial> =
                singularities.iter().filter(|s| key(s) == kind).map(|s| s.factor.clone()).collect();
            if !factors.is_empty() {
                let factors = Value::polynomials(Ring::Base, factors);
                self.show(format!("{word} singular points"), factors).symbol(format!("{kind}_singularities"));
            }
        }
        self.lacks_proof("the factors of the leading coefficient, and which are apparent");
    }

    pub(super) fn add_scheme(&mut self, direction: usize, points: Vec<SingularPoint>) {
        let records =
            points.iter().enumerate().map(|(index, point)| self.scheme_entry(direction, index, point)).collect();
        self.add_exponent_name();
        self.add("scheme", Value::Sequence(records));
        self.show("Riemann scheme", Value::Scheme { direction, points: points.into() });
        self.lacks_proof("the Riemann scheme");
    }

    /// Names the variable of indicial polynomials and irrational exponents, once.
    pub(super) fn add_exponent_name(&mut self) {
        if !self.has("indicial_variable") {
            self.add("indicial_variable", Value::word(self.scope.exponent_name()));
        }
    }

    /// Assigns a column of the scheme in programs, and returns its record for JSON.
    fn scheme_entry(&mut self, direction: usize, index: usize, point: &SingularPoint) -> Value {
        let ring = self.scope.parameters.len();
        let mut fields = Vec::new();
        let prefix = match &point.place {
            Place::Roots { factor, multiplicity } => {
                let factor = Value::polynomial(Ring::Base, factor.embed(ring, &[direction]));
                self.assign(format!("point_{index}"), factor.clone());
                fields.extend([("factor", factor), ("multiplicity", Value::count(*multiplicity))]);
                format!("point_{index}")
            }
            Place::Infinity => {
                fields.push(("factor", Value::word("infinity")));
                "infinity".into()
            }
        };
        fields.push(("kind", Value::word(kind_name(point.kind))));
        if let Some(indicial) = &point.indicial {
            let indicial = Value::polynomial(Ring::Indicial, indicial.embed(1 + ring, &[0, 1 + direction]));
            let exponents = Value::numbers(point.exponents.clone());
            self.assign(format!("{prefix}_indicial"), indicial.clone());
            self.assign(format!("{prefix}_exponents"), exponents.clone());
            fields.extend([("indicial", indicial), ("exponents", exponents)]);
        }
        if point.indicial.as_ref().is_some_and(|indicial| indicial.degree_in(0) as usize == point.exponents.len()) {
            fields.push(("logarithmic", point.has_logarithms.map_or(Value::Null, Value::Flag)));
        }
        Value::record(fields)
    }
}

pub(crate) fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Ordinary => "ordinary",
        Kind::Apparent => "apparent",
        Kind::Regular => "regular",
        Kind::Irregular => "irregular",
        _ => "unknown",
    }
}

/// The leading coefficient as a number times its factors.
fn factored(operator: &Operator, singularities: &[Singularity]) -> Value {
    let leading = operator.coefficients[operator.order()].leading_coefficient();
    let number =
        singularities.iter().fold(leading, |rest, s| rest / s.factor.leading_coefficient().pow(s.multiplicity as i32));
    let number = Some(Polynomial::constant(0, &number)).filter(|number| !number.is_one() || singularities.is_empty());
    let factors = singularities.iter().map(|singularity| (singularity.factor.clone(), singularity.multiplicity));
    Value::Product(number.map(|number| (number, 1)).into_iter().chain(factors).collect())
}
