//! From text to an integral.

mod fibres;
mod projective;

use std::cell::Cell;

use manin_algebra::Remark;
use manin_algebra::internal::{Evaluated, Semantics, Wedge, is_same_name};
use manin_algebra::{Context, Declarations, Fault, Parser, Polynomial, Symbols, SyntaxError};

use crate::domain::Domain;
use crate::function::Function;
use crate::powers::{Powers, number};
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
    /// exponents are linear in parameters, and perhaps the exponential of a Laurent polynomial. If the text holds
    /// differentials, their names are the variables.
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
            Err(manin_algebra::Error::Syntax(syntax)) if matches!(syntax.fault(), Fault::UnknownSymbol(_)) => {
                return self.with_name_in_exponent(syntax.fault(), text).unwrap_or(Err(Error::Algebra(syntax.into())));
            }
            Err(error) => {
                let name = in_exponent.get().map(|variable| {
                    parser.symbols_of_integrand(text).map(|mut own| own.variables.swap_remove(variable))
                });
                let is_free = |name: &String| {
                    self.declared.variables.is_none()
                        && !name.starts_with(['x', 'y', 'z'])
                        && !self.declared.possible_parameters.contains(name)
                };
                let name = name.transpose()?.filter(is_free).ok_or(error)?;
                return self.clone().with_possible_parameter(&name).summands(text);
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

    /// The summands with an unknown name as a parameter, unless it is then in no exponent.
    fn with_name_in_exponent(&self, fault: &Fault, text: &str) -> Option<Result<Evaluated<Vec<Summand>>>> {
        let Fault::UnknownSymbol(name) = fault else { return None };
        let is_new = !self.declared.possible_parameters.contains(name);
        let read = is_new.then(|| self.clone().with_possible_parameter(name).summands(text))?.ok()?;
        let place = read.symbols.parameters.iter().position(|own| is_same_name(own, name))?;
        let mut exponents = read.value.iter().flat_map(|summand| &summand.kind.powers);
        exponents.any(|(_, own)| own.degree_in(read.symbols.variables.len() + place) > 0).then_some(Ok(read))
    }

    fn with_possible_parameter(mut self, name: &str) -> Self {
        self.declared.possible_parameters.push(name.to_owned());
        self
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

    /// The same for a product of powers whose exponents are linear in the parameters, times the exponential of a
    /// polynomial or of none. All are in the declared variables and then the declared parameters.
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
