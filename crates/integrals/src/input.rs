//! From text to an integral.

use std::cell::Cell;

use manin_algebra::Remark;
use manin_algebra::internal::{Evaluated, Semantics, Wedge, is_same_name};
use manin_algebra::{Context, Declarations, Fault, Parser, Polynomial, Symbols, SyntaxError};

use crate::cone::extreme_rays;
use crate::domain::Domain;
use crate::function::{Function, Pole, lowest_power};
use crate::powers::{Powers, number, whole};
use crate::series::Source;
use crate::summand::{Summand, Sums};
use crate::text::{Fractions, Product};
use crate::{Error, Integral, Result};

/// How text is read. The syntax is that of [`Parser`], with division by any polynomial.
#[derive(Clone, Debug, Default)]
pub struct Input {
    declared: Declarations,
    pub(crate) is_projective: bool,
    weights: Option<Vec<u32>>,
    pub(crate) domain: Option<String>,
    pub(crate) context: Context,
}

impl Input {
    /// Finds the names in the text. In a series all are variables. Elsewhere t is a parameter, and so is every
    /// other name beside one of x, y, z, w, u, v, p and q.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares all that is known of the names at once.
    #[must_use]
    pub fn with_declarations(self, declared: Declarations) -> Self {
        Self { declared, ..self }
    }

    /// Declares the variables.
    #[must_use]
    pub fn with_variables(self, names: &[impl AsRef<str>]) -> Self {
        Self { declared: self.declared.with_variables(names), ..self }
    }

    /// Declares the names, and leaves their roles to be found.
    #[must_use]
    pub fn with_names(self, names: &[impl AsRef<str>]) -> Self {
        Self { declared: self.declared.with_names(names), ..self }
    }

    /// Declares parameters.
    #[must_use]
    pub fn with_parameters(self, names: &[impl AsRef<str>]) -> Self {
        Self { declared: self.declared.with_parameters(names), ..self }
    }

    /// Makes a name a parameter if it occurs. For a series, names its variable, which is otherwise t.
    #[must_use]
    pub fn with_direction(self, name: &str) -> Self {
        Self { declared: self.declared.with_possible_parameters(&[name]), ..self }
    }

    /// Integrates over projective space, where a function R stands for R·Ω.
    #[must_use]
    pub fn projective(self) -> Self {
        Self { is_projective: true, ..self }
    }

    /// The weights of a projective space. By default they are 1, or else the only ones that make a hypersurface
    /// homogeneous.
    #[must_use]
    pub fn with_weights(self, weights: &[u32]) -> Self {
        Self { weights: Some(weights.to_vec()), ..self }
    }

    /// Integrates over the [domain](Domain::parse) that a text describes. Its ranges declare the variables.
    #[must_use]
    pub fn over(self, domain: &str) -> Self {
        Self { domain: Some(domain.to_owned()), ..self }
    }

    /// Uses a seed, limits, an observer or a store.
    #[must_use]
    pub fn with_context(self, context: &Context) -> Self {
        Self { context: context.clone(), ..self }
    }

    /// The periods of R·dx over all cycles that avoid its singularities. R is a rational function times powers whose
    /// exponents are linear in parameters, and perhaps the exponential of a Laurent polynomial. If the text holds differentials, their names are the
    /// variables.
    ///
    /// # Errors
    /// A syntax error or a limit; [`Error::NotRational`]; on projective space [`Error::NotHomogeneous`],
    /// [`Error::Weights`] and [`Error::Degree`].
    pub fn integral(&self, text: &str) -> Result<Integral> {
        let Evaluated { value, symbols, remarks } = self.summands(text)?;
        let mut integral = self.of_summand(only(value)?, symbols, remarks)?;
        if let Some(domain) = &self.domain {
            integral = integral.clone().over(Domain::parse(domain, integral.symbols(), self.context.limits())?)?;
        }
        Ok(integral)
    }

    /// The summands of an integrand, without its differentials. An undeclared name in an exponent is a parameter.
    pub(crate) fn summands(&self, text: &str) -> Result<Evaluated<Vec<Summand>>> {
        let misplaced = || Error::Algebra(SyntaxError::new("", 0..0, Fault::Differentials).into());
        let (parser, in_exponent) = (self.parser_of_integrand(text)?, Cell::new(None));
        let mut read = match parser.evaluate_integrand(text, |symbols| self.sums(symbols, &in_exponent)) {
            Err(manin_algebra::Error::Syntax(syntax)) if *syntax.fault() == Fault::Wedge => return Err(misplaced()),
            Err(error) => {
                let name = in_exponent.get().map(|variable| {
                    parser.symbols_of_integrand(text).map(|mut own| own.variables.swap_remove(variable))
                });
                let is_free = |name: &String| {
                    self.declared.variables.is_none()
                        && !name.starts_with(['x', 'y', 'z'])
                        && !self.declared.possible_parameters.contains(name)
                };
                let mut again = self.clone();
                again.declared.possible_parameters.push(name.transpose()?.filter(is_free).ok_or(error)?);
                return again.summands(text);
            }
            Ok(read) => read,
        };
        check_rational(&read.symbols)?;
        let (variables, fractions) = (read.symbols.variables.len(), self.fractions(&read.symbols));
        if read.value.iter().any(|own| fractions.is_form(&own.rational) != fractions.is_form(&read.value[0].rational)) {
            return Err(misplaced());
        }
        for summand in &mut read.value {
            summand.rational = as_function(&summand.rational, variables, &fractions)?.ok_or_else(misplaced)?;
        }
        Ok(read)
    }

    fn sums<'a>(&'a self, symbols: &Symbols, in_exponent: &'a Cell<Option<usize>>) -> Sums<'a> {
        Sums { fractions: self.fractions(symbols), variables: symbols.variables.len(), in_exponent }
    }

    /// Ranges declare the variables, and every other name in them or in the integrand is then a parameter.
    fn parser_of_integrand(&self, text: &str) -> Result<Parser> {
        let (ranged, ends) = self.domain.as_deref().map(Domain::outline).transpose()?.unwrap_or_default();
        if ranged.is_empty() || self.declared.variables.is_some() {
            return Ok(self.parser_of_periods());
        }
        let open =
            Parser::new().with_functions().with_parameters(&self.declared.parameters).with_possible_parameters(&ranged);
        let mut others = self.declared.possible_parameters.clone();
        for own in ends.into_iter().chain([text]).map(|text| open.symbols_of_integrand(text)) {
            let Symbols { variables, parameters, .. } = own?;
            others.extend(variables.into_iter().chain(parameters));
        }
        let mut parameters = self.declared.parameters.clone();
        for name in others {
            if !parameters.iter().map(String::as_str).chain(ranged.iter().copied()).any(|own| is_same_name(own, &name))
            {
                parameters.push(name);
            }
        }
        Ok(self.parser().with_functions().with_variables(&ranged).with_parameters(&parameters))
    }

    fn of_summand(&self, summand: Summand, symbols: Symbols, remarks: Vec<Remark>) -> Result<Integral> {
        let (variables, fractions) = (symbols.variables.len(), self.fractions(&symbols));
        let powers = (!summand.kind.is_rational())
            .then(|| Powers::of(&summand, variables, variables + symbols.parameters.len()))
            .transpose()?;
        let function = match &powers {
            Some(powers) => powers.rational_part(&fractions.ring)?,
            None => Function::new(variables, &summand.rational, &fractions)?,
        };
        if self.is_projective {
            self.check_homogeneous(&function, powers.as_ref())?;
        }
        Ok(Integral::new(symbols, remarks, function, None, &self.context).with_powers(powers, self.is_projective))
    }

    /// Refuses an integrand R for which R·Ω has not degree 0.
    pub(crate) fn check_homogeneous(&self, function: &Function, powers: Option<&Powers>) -> Result<()> {
        let Some(powers) = powers else { return check_degree(function, &self.weights_of(function)?) };
        let bases = powers.factors.iter().map(|(base, _)| Pole { base: base.clone(), order: 1 });
        let weights = self.weights_of(&Function { poles: bases.collect(), ..function.clone() })?;
        let degree = |powers: &Powers| {
            let term = |(base, exponent): &(Polynomial, Polynomial)| {
                let alone = Function { variables: function.variables, numerator: base.clone(), poles: Vec::new() };
                Ok((exponent * number(alone.degree(&weights, 0).ok_or(Error::NotHomogeneous)?))?)
            };
            powers.factors.iter().map(term).sum::<Result<Polynomial>>()
        };
        if powers.exponential.as_deref().map(degree).transpose()?.is_some_and(|own| !own.is_zero()) {
            return Err(Error::NotHomogeneous);
        }
        match (whole(&degree(powers)?), -total(&weights)) {
            (Some(found), needed) if found == needed => Ok(()),
            (Some(found), needed) => Err(Error::Degree { found, needed }),
            (None, _) => Err(Error::Integrand(
                "on projective space the degree of the integrand must be minus the sum of the weights, whatever the parameters",
            )),
        }
    }

    /// The same for a product of powers whose exponents are linear in the parameters, times the exponential of a polynomial
    /// or of none. All are in the declared variables and then the declared parameters.
    ///
    /// # Errors
    /// As [`Input::quotient`], and a syntax error for an exponent of another kind.
    pub fn product(&self, powers: &[(Polynomial, Polynomial)], exponential: Option<&Polynomial>) -> Result<Integral> {
        let (symbols, in_exponent) = (self.parser().symbols("0")?, Cell::new(None));
        let (sums, names) = (self.sums(&symbols, &in_exponent), symbols.variables.len() + symbols.parameters.len());
        let value = |polynomial: &Polynomial| match polynomial.variables() {
            own if own > names => {
                Err(manin_algebra::Error::Mismatch("a polynomial has more variables than there are names"))
            }
            _ => Ok(vec![Summand::from(Product::of(&polynomial.widened(names)))]),
        };
        let mut product = match exponential {
            Some(argument) => sums.call(manin_algebra::internal::Function::Exp, &value(argument)?)?,
            None => value(&number(1))?,
        };
        for (base, exponent) in powers {
            product = sums.product(&product, &sums.power(&value(base)?, &value(exponent)?)?)?;
        }
        self.of_summand(only(product)?, symbols, Vec::new())
    }

    /// The same for a numerator over powers of polynomials. They are in the declared variables and then the declared
    /// parameters.
    ///
    /// ```
    /// use manin_integrals::{Input, Polynomial};
    ///
    /// let curve = Polynomial::parse("x^2 - t", &["x", "t"])?;
    /// let input = Input::new().with_variables(&["x"]).with_parameters(&["t"]);
    /// let integral = input.quotient(&Polynomial::one(2), &[(curve, 1)])?;
    /// assert_eq!(integral.reduce(0)?.equation()?.operator.to_string(), "2*t*D + 1");
    /// # Ok::<(), manin_integrals::Error>(())
    /// ```
    ///
    /// # Errors
    /// A polynomial with more variables than there are names, a zero denominator, and as [`Input::integral`].
    pub fn quotient(&self, numerator: &Polynomial, denominator: &[(Polynomial, u32)]) -> Result<Integral> {
        let poles = denominator.iter().map(|(base, order)| (base.clone(), number(-i64::from(*order))));
        self.product(&poles.chain([(numerator.clone(), number(1))]).collect::<Vec<_>>(), None)
    }

    /// The names in an integrand, with their roles. Nothing is computed.
    ///
    /// # Errors
    /// A character or a word that cannot be read.
    pub fn symbols(&self, text: &str) -> Result<Symbols> {
        Ok(self.parser_of_integrand(text)?.symbols_of_integrand(text)?)
    }

    /// The series Σ (constant term of gᵏ)·tᵏ.
    ///
    /// # Errors
    /// A syntax error or a limit.
    pub fn laurent(&self, text: &str) -> Result<Integral> {
        self.series(text, Source::Laurent)
    }

    /// The series Σ aₖ·tᵏ, where aₖ is the coefficient of (x₀⋯xₙ)ᵏ in a rational power series.
    ///
    /// # Errors
    /// A syntax error or a limit.
    pub fn diagonal(&self, text: &str) -> Result<Integral> {
        self.series(text, Source::Diagonal)
    }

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

    fn series(&self, text: &str, source: Source) -> Result<Integral> {
        let mut symbols = self.parser().with_possible_parameters(&[""; 0]).symbols(text)?;
        let doubtful = std::mem::take(&mut symbols.doubtful);
        // The parser refuses a name that is taken.
        symbols
            .parameters
            .push(self.declared.possible_parameters.first().cloned().unwrap_or_else(|| unused_name(&symbols)));
        let Evaluated { value, symbols, remarks } = self.read(&self.parser_of(&symbols), text)?;
        let function = Function::new(symbols.variables.len(), &value, &self.fractions(&symbols))?;
        Ok(Integral::new(symbols, remarks, function, Some(source), &self.context).with_doubtful_variables(doubtful))
    }

    fn parser(&self) -> Parser {
        Parser::new().with_declarations(self.declared.clone()).with_limits(self.context.limits())
    }

    fn parser_of_periods(&self) -> Parser {
        self.parser()
            .with_functions()
            .with_default_parameter("t")
            .with_doubtful_parameters()
            .with_double_covers(!self.is_projective)
    }

    /// The parser that knows these names and no others.
    fn parser_of(&self, Symbols { variables, parameters, .. }: &Symbols) -> Parser {
        Parser::new().with_variables(variables).with_parameters(parameters).with_limits(self.context.limits())
    }

    fn fractions(&self, symbols: &Symbols) -> Fractions<'_> {
        Fractions::new(symbols, self.context.limits())
    }

    fn read(&self, parser: &Parser, text: &str) -> Result<Evaluated<Product>> {
        Ok(parser.evaluate(text, |symbols| self.fractions(symbols))?)
    }

    /// The weights that were given, or 1, or the only positive ones for which all of a function is homogeneous.
    fn weights_of(&self, function: &Function) -> Result<Vec<u32>> {
        let count = function.variables;
        let ones = vec![1; count];
        if let Some(weights) = &self.weights {
            return if weights.len() == count && !weights.contains(&0) {
                Ok(weights.clone())
            } else {
                Err(Error::Weights)
            };
        } else if function.degree(&ones, 0).is_some() {
            return Ok(ones);
        }
        let mut constraints: Vec<Vec<i64>> =
            (0..count).map(|i| (0..count).map(|j| i64::from(i == j)).collect()).collect();
        for polynomial in function.poles.iter().map(|pole| &pole.base).chain([&function.numerator]) {
            for (a, b) in polynomial.monomials().zip(polynomial.monomials().cycle().skip(1)) {
                constraints.push(a.iter().zip(b).take(count).map(|(&a, &b)| i64::from(a) - i64::from(b)).collect());
            }
        }
        let positive = |weight: &i64| u32::try_from(*weight).ok().filter(|&weight| weight > 0);
        match &extreme_rays(count, &constraints, &self.context)?[..] {
            [ray] => ray.iter().map(positive).collect::<Option<_>>().ok_or(Error::NotHomogeneous),
            _ => Err(Error::NotHomogeneous),
        }
    }
}

/// The one summand of an integrand that has an operator.
fn only(mut summands: Vec<Summand>) -> Result<Summand> {
    match summands.pop() {
        Some(summand) if !summand.kind.logarithms.is_empty() => Err(Error::Integrand(
            "log has no place in an integrand that is to get an operator; it is the derivative of a power by its exponent, and integrate takes it",
        )),
        Some(summand) if summands.is_empty() => Ok(summand),
        _ => Err(Error::Integrand(
            "the terms of this sum have different powers or exponentials; take them one by one, and join their operators by lclm",
        )),
    }
}

/// Refuses the name of a constant that was taken for a parameter.
fn check_rational(symbols: &Symbols) -> Result<()> {
    let is_constant = |name: &&String| ["I", "Pi", "pi"].iter().any(|constant| is_same_name(name, constant));
    symbols.doubtful.iter().find(is_constant).map_or(Ok(()), |name| Err(Error::NotRational(name.clone())))
}

/// t, unless that is taken.
fn unused_name(symbols: &Symbols) -> String {
    let mut names = ["t".to_owned(), "s".to_owned()].into_iter().chain((1..).map(|i| format!("t{i}")));
    names
        .find(|name| !symbols.variables.iter().chain(&symbols.parameters).any(|own| is_same_name(own, name)))
        .unwrap_or_default()
}

fn total(weights: &[u32]) -> i64 {
    weights.iter().map(|&weight| i64::from(weight)).sum()
}

/// R·Ω has degree 0 exactly when R·dx has. Its periods are then those of R·dx in the affine space of one more
/// dimension, over cycles times a circle.
fn check_degree(function: &Function, weights: &[u32]) -> Result<()> {
    let needed = -total(weights);
    let found = function.degree(weights, needed).ok_or(Error::NotHomogeneous)?;
    if found == needed { Ok(()) } else { Err(Error::Degree { found, needed }) }
}

/// The k for which P·Ω/Fᵏ has degree 0.
fn pole_order(numerator: &Function, fibre: &Function, weights: &[u32]) -> Result<i64> {
    let degree = fibre.degree(weights, 0).filter(|&degree| degree > 0).ok_or(Error::NotHomogeneous)?;
    let above = numerator.degree(weights, degree - total(weights)).ok_or(Error::Form("the form is not homogeneous"))?
        + total(weights);
    let fault = "the degree of the form plus the sum of the weights must be a positive multiple of the degree of F";
    if above > 0 && above % degree == 0 { Ok(above / degree) } else { Err(Error::Form(fault)) }
}

/// 1 over the variables that have negative powers in f.
fn default_form(f: &Function) -> Product {
    let names = f.numerator.variables();
    let divides = |variable: &usize| f.poles.iter().any(|pole| lowest_power(&pole.base, *variable) > 0);
    let powers = (0..f.variables).filter(divides).map(|variable| (Polynomial::variable(names, variable), -1)).collect();
    Product { powers, ..Product::of(&Polynomial::one(names)) }
}

/// The coefficient of a form that is a function, or a function times all the differentials.
fn as_function(form: &Product, variables: usize, fractions: &Fractions) -> Result<Option<Product>> {
    match &form.head.parts[..] {
        [(Wedge::Of(factors), coefficient)] if factors.is_empty() || factors.len() == variables => {
            Ok(Some(times_factors(coefficient, form, fractions)?))
        }
        _ => Ok(None),
    }
}

/// A polynomial times the powers that all terms of a form share.
fn times_factors(polynomial: &Polynomial, form: &Product, fractions: &Fractions) -> Result<Product> {
    let factors = Product { powers: form.powers.clone(), ..Product::of(&Polynomial::one(polynomial.variables())) };
    Ok(fractions.product(&Product::of(polynomial), &factors)?)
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
