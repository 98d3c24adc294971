//! An integral that has been read, before a direction is chosen.

use manin_algebra::internal::Ring;
use manin_algebra::{Context, Polynomial, Rational, Remark, Symbols};
use manin_operator::Operator;
use manin_operator::internal::check_values;

use crate::cone::{Cone, Symmetry};
use crate::depth::Depth;
use crate::domain::Domain;
use crate::function::Function;
use crate::integrand::{Cycles, Integrand};
use crate::powers::Powers;
use crate::reduction::{Line, Reduction, System};
use crate::series::Source;
use crate::{Error, Result};

/// The periods of a product of powers, or the series of a Laurent polynomial or a diagonal. [`Input`](crate::Input)
/// reads one.
#[derive(Clone, Debug)]
pub struct Integral {
    symbols: Symbols,
    remarks: Vec<Remark>,
    doubtful_variables: Vec<String>,
    function: Function,
    /// The whole integrand, if it has powers or an exponential. The function is then its rational part.
    powers: Option<Powers>,
    domain: Option<Domain>,
    is_projective: bool,
    source: Option<Source>,
    values: Vec<Option<Rational>>,
    is_on_torus: bool,
    uses_symmetry: bool,
    depth: Option<u32>,
    context: Context,
}

impl Integral {
    pub(crate) fn new(
        symbols: Symbols,
        remarks: Vec<Remark>,
        function: Function,
        source: Option<Source>,
        context: &Context,
    ) -> Self {
        let values = vec![None; symbols.parameters.len()];
        let context = context.clone();
        Self {
            symbols,
            remarks,
            doubtful_variables: Vec::new(),
            function,
            powers: None,
            domain: None,
            is_projective: false,
            source,
            values,
            is_on_torus: false,
            uses_symmetry: true,
            depth: None,
            context,
        }
    }

    /// The names, with their roles. The variable of a series is the last parameter.
    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    pub(crate) fn with_doubtful_variables(self, doubtful_variables: Vec<String>) -> Self {
        Self { doubtful_variables, ..self }
    }

    /// The undeclared variables of a series that are none by custom, and so may have been meant as parameters.
    pub fn doubtful_variables(&self) -> &[String] {
        &self.doubtful_variables
    }

    /// The spellings that might have been meant otherwise.
    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }

    /// The numerator of the integrand, or of the function whose series this is. It is in the variables and then the
    /// parameters.
    pub fn numerator(&self) -> &Polynomial {
        &self.function.numerator
    }

    /// The factors of its denominator as they were given, with their exponents.
    pub fn denominator(&self) -> impl Iterator<Item = (&Polynomial, u32)> {
        self.function.poles.iter().map(|pole| (&pole.base, pole.order))
    }

    pub(crate) fn with_powers(self, powers: Option<Powers>, is_projective: bool) -> Self {
        Self { powers, is_projective, ..self }
    }

    /// The bases and the exponents of the powers that multiply that rational function, up to a constant.
    pub fn powers(&self) -> impl Iterator<Item = &(Polynomial, Polynomial)> {
        self.powers.iter().flat_map(Powers::twisted)
    }

    /// The numerator and the denominator of the argument of its exponential, if it has one.
    ///
    /// # Errors
    /// A limit.
    pub fn exponential(&self) -> Result<Option<[Polynomial; 2]>> {
        let Some(argument) = self.powers.as_ref().and_then(|powers| powers.exponential.as_ref()) else {
            return Ok(None);
        };
        let Function { numerator, poles, .. } =
            argument.rational_part(&Ring::new(&self.symbols, self.context.limits()))?;
        let one = Polynomial::one(numerator.variables());
        Ok(Some([numerator, poles.iter().try_fold(one, |product, pole| product * pole.base.pow(pole.order)?)?]))
    }

    /// Whether a parameter stands in an exponent, and so is no direction.
    pub fn is_in_exponent(&self, parameter: usize) -> bool {
        self.powers().any(|(_, exponent)| exponent.degree_in(self.symbols.variables.len() + parameter) > 0)
    }

    /// Integrates over a domain with a boundary, in place of closed cycles.
    ///
    /// # Errors
    /// [`Error::Domain`]: a series has none, and projective space only the orthant.
    pub fn over(self, domain: Domain) -> Result<Self> {
        domain.check(&self.symbols)?;
        if self.source.is_some() || self.is_projective && domain != Domain::Orthant {
            return Err(Error::Domain(
                "a series has no domain, and on projective space the domain is the orthant".into(),
            ));
        }
        Ok(Self { domain: Some(domain), ..self })
    }

    /// The same integrand over closed cycles.
    #[must_use]
    pub fn over_cycles(&self) -> Self {
        Self { domain: None, ..self.clone() }
    }

    /// Allows only the cycles that avoid the coordinate hyperplanes.
    #[must_use]
    pub fn on_torus(self) -> Self {
        Self { is_on_torus: true, ..self }
    }

    /// Keeps forms apart that a symmetry of the integrand exchanges. No operator changes, but otherwise each form
    /// of a [`System`](crate::System) stands for the mean of its orbit.
    #[must_use]
    pub fn without_symmetry(self) -> Self {
        Self { uses_symmetry: false, ..self }
    }

    /// The same with some power of each variable in its place.
    #[doc(hidden)]
    pub fn in_powers(mut self, exponents: &[u32]) -> Result<Self> {
        let Function { numerator, poles, .. } = &mut self.function;
        for polynomial in poles.iter_mut().map(|pole| &mut pole.base).chain([numerator]) {
            for (variable, &exponent) in exponents.iter().enumerate() {
                *polynomial = polynomial.substitute(
                    variable,
                    &Polynomial::variable(polynomial.variables().max(variable + 1), variable).pow(exponent)?,
                )?;
            }
        }
        Ok(self)
    }

    /// Uses the relations up to this order of a pole, in place of a search.
    #[must_use]
    pub fn with_depth(self, depth: u32) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// Gives a parameter a value. That of the direction is put into the answers, and any other into the integrand.
    ///
    /// # Errors
    /// [`Error::NoSuchParameter`].
    pub fn at(mut self, parameter: usize, value: Rational) -> Result<Self> {
        *self.values.get_mut(parameter).ok_or(Error::NoSuchParameter(parameter))? = Some(value);
        Ok(self)
    }

    /// Finds the relations that close the derivatives by one parameter.
    ///
    /// # Errors
    /// [`Error::NoSuchParameter`]; [`Error::NoSeries`] for a series along another parameter than its own;
    /// [`Error::NotLaurent`], [`Error::NotPowerSeries`] and [`Error::Pole`] for a function that is not of its kind, or
    /// is infinite at the values; [`Error::InExponent`]; [`Error::Integrand`] for an exponential of the wrong kind;
    /// [`Error::Diverges`]; [`Error::NotClosed`], [`Error::TooManyPoints`], another limit, or a cancellation.
    pub fn reduce(&self, direction: usize) -> Result<Reduction> {
        self.reduce_along(direction, &[])
    }

    /// The forms of the integrand, where some parameters have values.
    fn integrand(&self, values: &[Option<Rational>]) -> Result<Integrand> {
        let (context, variables) = (&self.context, self.symbols.variables.len());
        let ring = Ring::new(&self.symbols, context.limits());
        if self.powers.is_none() && self.domain.is_none() {
            let function = self.function.at(values)?.in_lowest_terms(context)?;
            return match self.source {
                None => Integrand::of_function(&function, self.is_on_torus, &ring),
                Some(Source::Laurent) => Integrand::of_laurent(&function, &ring),
                Some(Source::Diagonal) => Integrand::of_diagonal(&function, &ring),
            };
        }
        let names = variables + values.len();
        let mut powers = self.powers.clone().map_or_else(|| Powers::of_function(&self.function, names), Ok)?;
        for chart in self.domain.as_ref().map_or(Ok(Vec::new()), |domain| domain.charts(variables, names))? {
            powers = chart.of_form(&powers)?;
        }
        let powers = powers.at(values)?.refined(context)?;
        let cycles = match self.domain {
            Some(_) if powers.has_pole_in_orthant() => {
                return Err(Error::Diverges(
                    "inside the domain, where a factor of its denominator changes sign".into(),
                ));
            }
            Some(_) => Cycles::Orthant,
            None if powers.is_rational() => {
                return Integrand::of_function(&powers.rational_part(&ring)?, self.is_on_torus, &ring);
            }
            None => Cycles::All { open: (0..variables).filter(|_| !self.is_on_torus).collect() },
        };
        Integrand::of_powers(&powers, cycles, &ring)
    }

    /// The same for further parameters too, so that one basis has a connection for each. They have no values.
    ///
    /// # Errors
    /// As [`Integral::reduce`].
    pub fn reduce_along(&self, direction: usize, further: &[usize]) -> Result<Reduction> {
        let Self { context, source, .. } = self;
        let mut others = self.values.clone();
        for &parameter in further.iter().chain([&direction]) {
            let value = others.get_mut(parameter).ok_or(Error::NoSuchParameter(parameter))?.take();
            if self.is_in_exponent(parameter) {
                return Err(Error::InExponent(parameter));
            } else if value.is_some() && parameter != direction {
                return Err(Error::Integrand(
                    "of several parameters to differentiate by, only the first can have a value",
                ));
            }
        }
        if source.is_some() && direction + 1 != others.len() {
            return Err(Error::NoSeries);
        }
        let integrand = self.integrand(&others)?;
        integrand.check_degree(direction)?;
        context.stage("polytope");
        let symmetry = if self.uses_symmetry { Symmetry::of(&integrand) } else { Symmetry::default() };
        let cone = Cone::new(integrand, symmetry, context)?;
        if let Some(domain) = &self.domain
            && let Some(weights) = cone.divergence(self.is_projective)?
        {
            return Err(Error::Diverges(domain.limit(&weights, &self.symbols)));
        }
        // The search for a shorter operator of a series makes up for a depth that is too small.
        let depth = self.depth.map_or(if source.is_some() { Depth::First } else { Depth::Stable }, Depth::Given);
        Reduction::new(Line::new(cone, direction, further, &self.values, context), *source, depth)
    }

    /// The reduction that a proof is made from, unless it is too large. The checker knows no symmetries.
    fn plain_reduction(&self, direction: usize, further: &[usize]) -> Result<Option<Reduction>> {
        let mut plain = self.clone().without_symmetry();
        plain.values.get_mut(direction).map(Option::take);
        match plain.reduce_along(direction, further) {
            Err(Error::TooManyPoints { .. }) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Proves by exact arithmetic that an operator kills the periods or the series, and is in lowest terms. It gives
    /// `false` where the forms are too many for a proof. That its order is the least is not proved.
    ///
    /// # Errors
    /// [`manin_algebra::Error::Refuted`] for a wrong operator, and as [`Integral::reduce`].
    pub fn certify(&self, operator: &Operator) -> Result<bool> {
        let Some(reduction) = self.plain_reduction(operator.direction, &[])? else { return Ok(false) };
        let has_value = self.values[operator.direction].is_some();
        let symbolic = if has_value { &reduction.equation()?.operator } else { operator };
        if has_value {
            check_values(
                symbolic.coefficients.iter().rev(),
                &self.values,
                operator.coefficients.iter().rev(),
                &self.context,
            )?;
        }
        let function = self.function.at(&reduction.line.values)?.in_lowest_terms(&self.context)?;
        let series =
            |count| Ok(self.source.map_or(Ok(None), |source| source.exact_terms(&function, count, &self.context))?);
        reduction.prove_operator(symbolic, series)
    }

    /// Proves likewise the connection and the coordinates of a system that was found [without
    /// symmetry](Integral::without_symmetry). It gives `false` too if the direction has a value.
    ///
    /// # Errors
    /// As [`Integral::certify`].
    pub fn certify_system(&self, direction: usize, system: &System) -> Result<bool> {
        match self.plain_reduction(direction, &system.further.iter().map(|(own, _)| *own).collect::<Vec<_>>())? {
            Some(reduction) if self.values[direction].is_none() => reduction.prove_system(system, &self.values),
            _ => Ok(false),
        }
    }
}
