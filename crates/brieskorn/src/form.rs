//! Polynomial differential forms.

use std::collections::BTreeMap;

use manin_algebra::internal::{Evaluated, Expression, Wedge, ratio};
use manin_algebra::{Parser, Polynomial, Rational, Remark};

use crate::fibration::Kind;
use crate::parametric::Parametric;
use crate::{Error, Fibration, Module, Result};

/// A differential form with polynomial coefficients, over a denominator in the parameters.
///
/// [`Fibration::form`] reads one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Form {
    variables: usize,
    degree: usize,
    /// The coefficient of each ascending product of differentials. None is zero.
    terms: BTreeMap<Vec<usize>, Polynomial>,
    /// In the variables and then the parameters, as the coefficients are.
    denominator: Polynomial,
}

impl Form {
    /// The number of differentials in each term.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The module that forms of this degree belong to.
    pub fn module(&self) -> Option<Module> {
        [Module::H2, Module::H1].get(self.variables.checked_sub(self.degree)?).copied()
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// Each product of differentials, as ascending indices of variables, with its coefficient.
    pub fn terms(&self) -> impl Iterator<Item = (&[usize], &Polynomial)> {
        self.terms.iter().map(|(wedge, coefficient)| (&wedge[..], coefficient))
    }

    /// The polynomial in the parameters that all coefficients are divided by.
    pub fn denominator(&self) -> &Polynomial {
        &self.denominator
    }

    /// The numerator as one polynomial, with a further variable for each differential.
    pub fn to_polynomial(&self) -> Polynomial {
        let ring = self.denominator.variables();
        let term = |(wedge, coefficient): (&Vec<usize>, &Polynomial)| {
            coefficient.map_terms(ring + self.variables, |monomial, numerator, image| {
                image[..ring].copy_from_slice(monomial);
                for variable in wedge {
                    image[ring + variable] = 1;
                }
                Some(numerator.clone())
            })
        };
        Polynomial::sum(ring + self.variables, &self.terms.iter().map(term).collect::<Vec<_>>())
    }

    /// The exterior derivative in the variables.
    #[must_use]
    pub fn derivative(&self) -> Self {
        let partials = self
            .terms
            .iter()
            .flat_map(|(wedge, p)| (0..self.variables).filter_map(move |i| prepend(i, wedge, p.derivative(i))));
        self.like(self.degree + 1, partials)
    }

    /// dg∧self, for a polynomial g in the variables.
    ///
    /// # Errors
    /// A limit on exponents.
    pub fn wedged_with(&self, g: &Polynomial) -> Result<Self> {
        let mut terms = Vec::new();
        for (variable, partial) in (0..self.variables).map(|i| (i, g.derivative(i))) {
            for (wedge, coefficient) in self.terms.iter().filter(|(wedge, _)| !wedge.contains(&variable)) {
                terms.extend(prepend(variable, wedge, coefficient.times(&partial)?));
            }
        }
        Ok(self.like(self.degree + 1, terms))
    }

    /// The form with values put for some parameters.
    pub(crate) fn at(&self, values: &[Option<Rational>]) -> manin_algebra::Result<Self> {
        let values = [&vec![None; self.variables], values].concat();
        let values = &values[..values.len().min(self.denominator.variables())];
        let terms = self.terms.iter().map(|(wedge, coefficient)| Ok((wedge.clone(), coefficient.at(values)?)));
        let denominator = Some(self.denominator.at(values)?).filter(|denominator| !denominator.is_zero());
        Ok(Self {
            denominator: denominator.ok_or(manin_algebra::Error::DivisionByZero)?,
            ..self.like(self.degree, terms.collect::<manin_algebra::Result<Vec<_>>>()?)
        })
    }

    /// A form with the same variables and denominator. Terms may repeat.
    pub(crate) fn like(&self, degree: usize, terms: impl IntoIterator<Item = (Vec<usize>, Polynomial)>) -> Self {
        let mut parts = BTreeMap::<_, Vec<_>>::new();
        for (wedge, coefficient) in terms {
            parts.entry(wedge).or_default().push(coefficient);
        }
        let sums =
            parts.into_iter().map(|(wedge, parts)| (wedge, Polynomial::sum(self.denominator.variables(), &parts)));
        Self {
            variables: self.variables,
            degree,
            terms: sums.filter(|(_, coefficient)| !coefficient.is_zero()).collect(),
            denominator: self.denominator.clone(),
        }
    }

    /// self + `factor`·other, for a form with the same denominator.
    pub(crate) fn plus(&self, factor: &Polynomial, other: &Self) -> Result<Self> {
        let scaled = other.terms.iter().map(|(wedge, coefficient)| Ok((wedge.clone(), coefficient.times(factor)?)));
        Ok(self.like(self.degree, self.terms.clone().into_iter().chain(scaled.collect::<Result<Vec<_>>>()?)))
    }

    /// The P with self = P·dx in H″, or with d(self) = P·dx in H′.
    pub(crate) fn density(&self) -> Parametric {
        let top = if self.degree == self.variables { self } else { &self.derivative() };
        let numerator = Polynomial::sum(self.denominator.variables(), top.terms.values());
        Parametric { variables: self.variables, numerator, denominator: self.denominator.clone() }
    }
}

/// dxᵢ∧(coefficient·wedge), in ascending order.
fn prepend(variable: usize, wedge: &[usize], coefficient: Polynomial) -> Option<(Vec<usize>, Polynomial)> {
    let place = wedge.binary_search(&variable).err()?;
    Some((
        [&wedge[..place], &[variable], &wedge[place..]].concat(),
        if place % 2 == 0 { coefficient } else { -&coefficient },
    ))
}

impl Fibration {
    /// Reads a form, in the module that its degree shows.
    ///
    /// A bare polynomial P is P·dx in H″. An n-form, such as `y*dx` or `x*dy*dz - z*dx*dy`, is in H′, and
    /// so is `x*eta` with η = Σ (−1)ⁱ⁻¹·(αᵢ/d)·xᵢ·dx without dxᵢ. Coefficients may hold the parameters; for
    /// a fixed polynomial, `t` stands for f.
    ///
    /// # Errors
    /// A syntax error, a limit, [`Error::FormDegree`] or [`Error::NotProjective`].
    pub fn form(&self, text: &str) -> Result<Form> {
        self.read_form(text, None)
    }

    /// Reads a form in a given module. With one variable, a bare polynomial in H′ is a function.
    ///
    /// # Errors
    /// As [`Fibration::form`].
    pub fn form_in(&self, module: Module, text: &str) -> Result<Form> {
        self.read_form(text, Some(module))
    }

    /// P·dx in H″, or P·η in H′, for a polynomial in the variables and then any parameters of a family.
    ///
    /// # Errors
    /// [`Error::ForeignForm`] if it has further variables, and [`Error::NotProjective`].
    pub fn form_of(&self, module: Module, polynomial: &Polynomial) -> Result<Form> {
        let unit = self.unit_form(module);
        let form = unit.like(unit.degree, []).plus(polynomial, &unit)?;
        if polynomial.variables() > self.f.numerator.variables() {
            Err(Error::ForeignForm)
        } else {
            self.admit(&form).map(|_| form)
        }
    }

    /// The sum of some polynomials times products of differentials, each given as the ascending indices of its variables.
    ///
    /// # Errors
    /// [`Error::FormDegree`] unless all terms are of one module; [`Error::ForeignForm`] for other indices or variables.
    pub fn form_with(&self, terms: &[(&[usize], &Polynomial)]) -> Result<Form> {
        let (count, ring) = (self.variables().len(), self.f.numerator.variables());
        let degree = terms.first().map_or(count, |(wedge, _)| wedge.len());
        let is_own = |wedge: &[usize]| wedge.is_sorted_by(|a, b| a < b) && wedge.iter().all(|&index| index < count);
        if terms.iter().any(|(wedge, coefficient)| !is_own(wedge) || coefficient.variables() > ring) {
            return Err(Error::ForeignForm);
        } else if terms.iter().any(|(wedge, _)| wedge.len() != degree) {
            return Err(Error::FormDegree { module: None, variables: count });
        }
        let terms = terms.iter().map(|(wedge, coefficient)| (wedge.to_vec(), coefficient.widened(ring).into_owned()));
        let form = self.unit_form(Module::H2).like(degree, terms);
        self.admit(&form).map(|_| form)
    }

    /// The form of H″ that has the periods of a form: df∧ω for an ω of H′, and otherwise the form itself.
    ///
    /// # Errors
    /// [`Error::ForeignForm`], or a limit on exponents.
    pub fn in_h2(&self, form: &Form) -> Result<Form> {
        if self.admit(form)?.0 == Module::H2 {
            return Ok(form.clone());
        }
        let denominator = form.denominator.times(&self.f.denominator)?;
        Form { denominator, ..form.clone() }.wedged_with(&self.f.numerator)
    }

    /// dx, or η.
    pub(crate) fn unit_form(&self, module: Module) -> Form {
        let (count, ring) = (self.variables().len(), self.f.numerator.variables());
        let zero = Form { variables: count, degree: 0, terms: BTreeMap::new(), denominator: Polynomial::one(ring) };
        if module == Module::H2 {
            return zero.like(count, [((0..count).collect(), Polynomial::one(ring))]);
        }
        let term = |(i, &weight): (usize, &u32)| {
            let factor: Rational = ratio(&(i64::from(weight) * (1 - 2 * (i as i64 % 2))).into(), &self.degree().into());
            ((0..count).filter(|&j| j != i).collect(), Polynomial::variable(ring, i).scaled(&factor))
        };
        zero.like(count - 1, self.weights().iter().enumerate().map(term))
    }

    /// The spellings in the text of a form that might have been meant otherwise.
    pub fn remarks_on_form(&self, text: &str) -> Vec<Remark> {
        self.parse_form(text).map(|evaluated| evaluated.remarks).unwrap_or_default()
    }

    fn parse_form(&self, text: &str) -> manin_algebra::Result<Evaluated<Expression>> {
        let parser = Parser::new().with_variables(self.variables()).with_parameters(self.parameters());
        parser.with_limits(self.context.limits()).parse_form(text)
    }

    fn read_form(&self, text: &str, module: Option<Module>) -> Result<Form> {
        let expression = self.parse_form(text)?.value;
        let (count, ring) = (self.variables().len(), self.f.numerator.variables());
        let (eta, mut terms, mut degrees) = (self.unit_form(Module::H1), Vec::new(), Vec::new());
        for (wedge, mut coefficient) in expression.parts {
            if self.kind == Kind::Fixed {
                self.check_power(coefficient.degree_in(count))?;
                coefficient = coefficient.substitute(count, &self.f.numerator)?.select(&(0..count).collect::<Vec<_>>());
            }
            match wedge {
                Wedge::Eta => {
                    degrees.push(count - 1);
                    terms.extend(eta.like(count - 1, []).plus(&coefficient, &eta)?.terms);
                }
                // Zero is a form of every degree.
                Wedge::Of(wedge) if wedge.is_empty() && coefficient.is_zero() => {}
                Wedge::Of(wedge) => {
                    let is_density = wedge.is_empty() && (count > 1 || module != Some(Module::H1));
                    let wedge = if is_density { (0..count).collect() } else { wedge };
                    degrees.push(wedge.len());
                    terms.push((wedge, coefficient));
                }
            }
        }
        let denominator = match expression.denominator {
            Some(_) if self.kind == Kind::Fixed => {
                return Err(Error::WrongKind("a form may be divided by t only in the family f - t"));
            }
            denominator => denominator.unwrap_or_else(|| Polynomial::one(ring)),
        };
        let degree = degrees.first().copied().unwrap_or(count - usize::from(module == Some(Module::H1)));
        let form = Form { denominator, ..eta }.like(degree, terms);
        if degrees.iter().any(|&other| other != degree)
            || form.module().is_none_or(|own| module.is_some_and(|asked| asked != own))
        {
            return Err(Error::FormDegree { module, variables: count });
        }
        self.admit(&form)?;
        Ok(form)
    }

    /// Refuses a power of f that would expand past the limit.
    fn check_power(&self, exponent: u32) -> Result<()> {
        let terms =
            (0..self.variables().len()).map(|i| u128::from(self.f.numerator.degree_in(i)) * u128::from(exponent) + 1);
        let size = if exponent < 2 { 0 } else { terms.fold(u128::from(exponent / 16 + 1), u128::saturating_mul) };
        Ok(manin_algebra::Limit::Terms.check(size, self.context.limits().terms)?)
    }

    /// The module and the density of a form that belongs here.
    pub(crate) fn admit(&self, form: &Form) -> Result<(Module, Parametric)> {
        let (count, ring) = (self.variables().len(), self.f.numerator.variables());
        // A form of f serves for f − t too.
        if form.variables != count || ![count, ring].contains(&form.denominator.variables()) {
            return Err(Error::ForeignForm);
        }
        let module = form.module().ok_or(Error::FormDegree { module: None, variables: count })?;
        let Parametric { numerator, denominator, .. } = form.density();
        let density = Parametric {
            variables: count,
            numerator: numerator.widened(ring).into_owned(),
            denominator: denominator.widened(ring).into_owned(),
        };
        let (weight, degree) = (self.grading.weight(&[]), self.degree());
        if self.is_projective()
            && density.monomials().iter().any(|monomial| !self.grading.weight(monomial).is_multiple_of(degree))
        {
            return Err(Error::NotProjective { weight, degree, least: weight.next_multiple_of(degree) - weight });
        }
        self.admit_module(module)?;
        Ok((module, density))
    }

    pub(crate) fn admit_module(&self, module: Module) -> Result<()> {
        let is_foreign = self.is_projective() && module == Module::H1;
        if is_foreign {
            Err(Error::WrongKind("a projective hypersurface has only the forms P·Ω/F^k, and no module H′"))
        } else {
            Ok(())
        }
    }
}
