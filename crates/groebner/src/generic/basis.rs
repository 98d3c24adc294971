//! A basis over Q(a, b, …), and exact arithmetic with it. No step divides: each multiplies by a leading coefficient instead.

use std::collections::BTreeMap;

use manin_algebra::internal::ensure;
use manin_algebra::{self as algebra, MonomialOrder, Polynomial};

use super::{GenericCofactors, GenericIdeal};
use crate::basis::Elements;
use crate::staircase::divides;
use crate::{Field, GroebnerBasis, Ideal, Result};

/// A polynomial in the variables, by its coefficients in the parameters. None is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Grouped(pub(super) BTreeMap<Vec<u32>, Polynomial>);

impl Grouped {
    pub(super) fn new(polynomial: &Polynomial, variables: usize, parameters: usize) -> Result<Self> {
        let polynomial = Field::Rationals.admit(variables + parameters, polynomial)?;
        let terms: Vec<_> = polynomial.terms().collect();
        let group = |alike: &[(&[u32], algebra::Rational)]| {
            let own = alike.iter().map(|(monomial, c)| (&monomial[variables..], c.clone()));
            Ok((alike[0].0[..variables].to_vec(), Polynomial::from_terms(parameters, own)?))
        };
        terms.chunk_by(|a, b| a.0[..variables] == b.0[..variables]).map(group).collect::<Result<_>>().map(Self)
    }

    pub(super) fn to_polynomial(&self, variables: usize, parameters: usize) -> Polynomial {
        let part = |(outer, coefficient): (&Vec<u32>, &Polynomial)| {
            coefficient.map_terms(variables + parameters, |inner, numerator, image| {
                image[..variables].copy_from_slice(outer);
                image[variables..][..inner.len()].copy_from_slice(inner);
                Some(numerator.clone())
            })
        };
        Polynomial::sum(variables + parameters, &self.0.iter().map(part).collect::<Vec<_>>())
    }

    pub(super) fn leading(&self, order: &MonomialOrder) -> Option<(&Vec<u32>, &Polynomial)> {
        self.0.iter().max_by(|a, b| order.compare(a.0, b.0))
    }

    /// self += `factor`·x^`shift`·`other`.
    fn add_multiple(&mut self, factor: &Polynomial, shift: &[u32], other: &Self) -> algebra::Result<()> {
        for (monomial, coefficient) in &other.0 {
            let place: Vec<u32> = monomial.iter().zip(shift).map(|(a, b)| a + b).collect();
            place.iter().try_for_each(|&power| Polynomial::check_exponent(power.into()))?;
            let sum = self.0.remove(&place).into_iter().fold(coefficient.times(factor)?, |product, old| product + old);
            self.0.extend((!sum.is_zero()).then_some((place, sum)));
        }
        Ok(())
    }
}

/// The reduced Gröbner basis of an ideal over Q(a, b, …), by ascending leading monomial.
///
/// The coefficients of each element are integer polynomials with no common factor, and the first leads with a positive term.
#[derive(Clone, Debug)]
pub struct GenericBasis {
    elements: Vec<Grouped>,
    parameters: usize,
    leads: GroebnerBasis,
}

/// A normal form.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remainder {
    /// In the variables and then the parameters.
    pub numerator: Polynomial,
    /// In the parameters alone.
    pub denominator: Polynomial,
}

fn quotient(monomial: &[u32], divisor: &[u32]) -> Vec<u32> {
    monomial.iter().zip(divisor).map(|(a, b)| a - b).collect()
}

impl GenericBasis {
    pub(super) fn new(shape: &Ideal, parameters: usize, elements: Vec<Grouped>) -> Self {
        let leads = elements.iter().filter_map(|element| Polynomial::monomial(element.leading(&shape.order)?.0).ok());
        Self { leads: shape.with_elements(Elements::Exact(leads.collect())), elements, parameters }
    }

    /// The elements, in the variables and then the parameters.
    pub fn elements(&self) -> Vec<Polynomial> {
        self.elements
            .iter()
            .map(|element| element.to_polynomial(self.leads.order.variables(), self.parameters))
            .collect()
    }

    /// The basis of the ideal of the leading monomials, which has the same standard monomials and dimensions.
    pub fn leading_ideal(&self) -> &GroebnerBasis {
        &self.leads
    }

    pub(super) fn terms(&self) -> usize {
        self.elements.iter().map(|element| element.0.len()).sum()
    }

    pub(super) fn leading_coefficients(&self) -> impl Iterator<Item = &Polynomial> {
        self.elements.iter().filter_map(|element| Some(element.leading(&self.leads.order)?.1))
    }

    /// A remainder of a multiple of a polynomial, and that multiple.
    fn reduce(&self, mut rest: Grouped) -> Result<(Grouped, Polynomial)> {
        let leads = self.leads.leading_monomials();
        let mut multiple = Polynomial::one(self.parameters);
        loop {
            self.leads.context.check()?;
            let divisor =
                |monomial: &Vec<u32>| Some((monomial.clone(), leads.iter().position(|lead| divides(lead, monomial))?));
            let highest = rest.0.keys().filter_map(divisor).max_by(|a, b| self.leads.order.compare(&a.0, &b.0));
            let Some((monomial, index)) = highest else { return Ok((rest, multiple)) };
            let (own, lead) = (rest.0[&monomial].clone(), &self.elements[index].0[&leads[index]]);
            let factor = if let Some(factor) = own.exact_quotient(lead)? {
                factor
            } else {
                multiple = multiple.times(lead)?;
                for coefficient in rest.0.values_mut() {
                    *coefficient = coefficient.times(lead)?;
                }
                own
            };
            rest.add_multiple(&-factor, &quotient(&monomial, &leads[index]), &self.elements[index])?;
        }
    }

    /// The remainder of a polynomial in the variables and the parameters, in lowest terms.
    ///
    /// # Errors
    /// [`Error::Variables`](crate::Error::Variables), a limit or a cancellation.
    pub fn normal_form(&self, polynomial: &Polynomial) -> Result<Remainder> {
        let variables = self.leads.order.variables();
        let (rest, multiple) = self.reduce(Grouped::new(polynomial, variables, self.parameters)?)?;
        let parts: Vec<Polynomial> = [multiple].into_iter().chain(rest.0.values().cloned()).collect();
        let mut parts = Polynomial::cancel(&parts, &self.leads.context)?;
        let numerator =
            Grouped(rest.0.into_keys().zip(parts.split_off(1)).collect()).to_polynomial(variables, self.parameters);
        Ok(Remainder { numerator, denominator: parts.swap_remove(0) })
    }

    /// Buchberger's criterion. A pair is passed over if its leads are coprime, or a third splits it into smaller pairs.
    fn check_pairs(&self) -> Result<()> {
        let leads = self.leads.leading_monomials();
        let lcm = |i: usize, j: usize| leads[i].iter().zip(&leads[j]).map(|(a, b)| *a.max(b)).collect::<Vec<u32>>();
        for (i, j) in (0..leads.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let common = lcm(i, j);
            let splits = |k: usize| divides(&leads[k], &common) && lcm(i, k) != common && lcm(j, k) != common;
            if quotient(&common, &leads[i]) != leads[j] && !(0..leads.len()).any(splits) {
                let mut difference = Grouped::default();
                for (own, factor) in [(i, self.elements[j].0[&leads[j]].clone()), (j, -&self.elements[i].0[&leads[i]])]
                {
                    difference.add_multiple(&factor, &quotient(&common, &leads[own]), &self.elements[own])?;
                }
                ensure(self.reduce(difference)?.0.0.is_empty(), "a pair does not reduce to zero")?;
            }
        }
        Ok(())
    }
}

impl GenericCofactors {
    /// A squarefree polynomial in the parameters. Wherever it is not zero, the elements specialise to the reduced basis of
    /// the specialised generators, up to factors.
    ///
    /// There the leading terms stay, so the pairs and the generators still reduce to zero, and the cofactors have values.
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn exceptional(&self) -> Result<Polynomial> {
        let context = &self.basis.leads.context;
        let mut product = Polynomial::one(self.basis.parameters);
        for factor in self.basis.leading_coefficients().chain(&self.denominators).filter(|factor| !factor.is_constant())
        {
            // Over its common factor with its derivatives, a polynomial has each factor once.
            let partials = (0..factor.variables()).map(|parameter| factor.derivative(parameter));
            let squarefree =
                Polynomial::cancel(&[factor.clone()].into_iter().chain(partials).collect::<Vec<_>>(), context)?
                    .swap_remove(0);
            product = product.times(&Polynomial::cancel(&[squarefree, product.clone()], context)?[0])?;
        }
        Ok(product.primitive())
    }
}

impl GenericIdeal {
    /// Proves that a basis is the reduced Gröbner basis, by exact arithmetic.
    ///
    /// # Errors
    /// [`manin_algebra::Error::Refuted`], a limit or a cancellation.
    pub fn certify(&self, GenericCofactors { basis, matrix, denominators }: &GenericCofactors) -> Result<()> {
        self.shape.context.stage("certifying");
        let (variables, leads) = (self.shape.order.variables(), basis.leads.leading_monomials());
        let fits = basis.leads.order == self.shape.order && basis.parameters == self.parameters;
        ensure(fits && [matrix.len(), denominators.len()] == [leads.len(); 2], "the cofactors have the wrong size")?;
        for (index, (element, denominator)) in basis.elements.iter().zip(denominators).enumerate() {
            let reduces =
                |(other, lead): (usize, &Vec<u32>)| other != index && element.0.keys().any(|own| divides(lead, own));
            ensure(!leads.iter().enumerate().any(reduces), "the basis is not reduced")?;
            let mut sum = Grouped::default();
            sum.add_multiple(&-denominator, &vec![0; variables], element)?;
            for (cofactor, generator) in matrix[index].iter().zip(&self.generators) {
                for (monomial, coefficient) in &Grouped::new(cofactor, variables, self.parameters)?.0 {
                    sum.add_multiple(coefficient, monomial, generator)?;
                }
            }
            ensure(sum.0.is_empty() && !denominator.is_zero(), "an element is not in the ideal")?;
        }
        for generator in &self.generators {
            ensure(basis.reduce(generator.clone())?.0.0.is_empty(), "a generator does not reduce to zero")?;
        }
        basis.check_pairs()
    }
}
