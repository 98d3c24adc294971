//! Division with quotients, by exact arithmetic alone.

use std::collections::BTreeMap;

use manin_algebra::internal::gcd;
use manin_algebra::{BigInt, Context, MonomialOrder, Polynomial};
use num_traits::{One, Zero};
use smallvec::SmallVec;

use crate::staircase::divides;
use crate::{Field, GroebnerBasis, Result};

/// dividend = Σ `quotients[j]`·(element j) + `remainder`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Division {
    /// One quotient for each element of the basis. No product has a larger leading monomial than the dividend.
    pub quotients: Vec<Polynomial>,
    /// The normal form.
    pub remainder: Polynomial,
}

impl GroebnerBasis {
    /// Divides by the basis.
    ///
    /// # Errors
    /// As [`GroebnerBasis::normal_forms`].
    #[doc(alias = "division")]
    pub fn divide(&self, dividend: &Polynomial) -> Result<Division> {
        Divider::new(self).divide(dividend)
    }
}

/// A basis, ready for many divisions.
#[derive(Clone, Debug)]
pub struct Divider {
    field: Field,
    order: MonomialOrder,
    context: Context,
    pub(crate) elements: Vec<Polynomial>,
    leads: Vec<Vec<u32>>,
}

/// Terms as exponents and numerators.
type Terms = (Vec<u32>, Vec<BigInt>);

impl Divider {
    /// Unpacks the basis.
    pub fn new(basis: &GroebnerBasis) -> Self {
        let (field, order, context) = (basis.field, basis.order.clone(), basis.context.clone());
        Self { field, order, context, elements: basis.iter().collect(), leads: basis.leading_monomials().to_vec() }
    }

    /// All terms share one denominator, which grows only when a leading coefficient does not divide.
    pub fn divide(&self, dividend: &Polynomial) -> Result<Division> {
        let variables = self.order.variables();
        let dividend = self.field.admit(variables, dividend)?;
        let mut denominator = dividend.denominator().clone();
        let mut rest = BTreeMap::<SmallVec<[u64; 6]>, (SmallVec<[u32; 8]>, BigInt)>::new();
        let add = |rest: &mut BTreeMap<_, (_, BigInt)>, monomial: SmallVec<[u32; 8]>, numerator: BigInt| {
            let mut key = SmallVec::new();
            self.order.for_each_key(&monomial, |part| key.push(part));
            rest.entry(key).or_insert((monomial, BigInt::ZERO)).1 += numerator;
        };
        dividend.integer_terms().for_each(|(monomial, numerator)| add(&mut rest, monomial.into(), numerator.clone()));
        // The quotients, and then the remainder.
        let mut parts = vec![Terms::default(); self.elements.len() + 1];
        while let Some((_, (mut monomial, mut numerator))) = rest.pop_last() {
            self.context.check()?;
            Polynomial::check_exponent(monomial.iter().copied().max().unwrap_or(0).into())?;
            if let Field::Prime(field) = self.field {
                numerator = field.integer(&numerator).into();
            }
            let index = self.leads.iter().position(|lead| divides(lead, &monomial)).unwrap_or(self.leads.len());
            if let Some((element, lead)) =
                self.elements.get(index).zip(self.leads.get(index)).filter(|_| !numerator.is_zero())
            {
                let common = gcd(&numerator, element.denominator());
                let (factor, growth) = (&numerator / &common, element.denominator() / &common);
                if !growth.is_one() {
                    let pending =
                        rest.values_mut().map(|term| &mut term.1).chain(parts.iter_mut().flat_map(|part| &mut part.1));
                    pending.chain([&mut denominator, &mut numerator]).for_each(|n| *n *= &growth);
                }
                monomial.iter_mut().zip(lead).for_each(|(e, lead)| *e -= lead);
                for (other, coefficient) in element.integer_terms().filter(|term| term.0 != lead) {
                    add(&mut rest, other.iter().zip(&monomial).map(|(a, b)| a + b).collect(), -(coefficient * &factor));
                }
            }
            parts[index].0.extend_from_slice(&monomial);
            parts[index].1.push(numerator);
        }
        let polynomial = |(exponents, numerators): Terms| {
            Polynomial::from_parts(variables, exponents, numerators, denominator.clone())
        };
        let remainder = polynomial(parts.pop().unwrap_or_default());
        Ok(Division { quotients: parts.into_iter().map(polynomial).collect(), remainder })
    }
}
