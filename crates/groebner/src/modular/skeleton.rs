//! Polynomials modulo p, with their monomials kept apart from their coefficients.

use std::cmp::Ordering;

use manin_algebra::internal::MonomialTable;
use manin_algebra::{BigInt, MonomialOrder, Polynomial, PrimeField, Result};

use crate::staircase::Divisors;

/// The first `length` monomials of a support, with as many coefficients from `coefficients` on.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// The number of the support.
    pub support: u32,
    /// The number of terms.
    pub length: u32,
    /// The place of the first coefficient.
    pub coefficients: usize,
}

impl Span {
    /// Its coefficients in the array that goes with its skeleton.
    pub fn of<T>(self, coefficients: &[T]) -> &[T] {
        &coefficients[self.coefficients..][..self.length as usize]
    }
}

/// A monic polynomial.
#[derive(Clone, Copy, Debug)]
pub struct Element {
    /// The leading monomial.
    pub lead: u32,
    /// The other terms.
    pub tail: Span,
}

/// The monomials of some polynomials. It serves every prime, with an array of coefficients for each.
///
/// Supports ascend, so polynomials with nearly the same monomials can share one, at the price of a few
/// zero coefficients. A multiple of a shared support is then looked up once for all of them.
#[derive(Clone, Debug)]
pub struct Skeleton {
    /// The order on the exponents.
    pub order: MonomialOrder,
    /// The monomials, each with its component as one more exponent.
    pub table: MonomialTable,
    /// Ascending lists of monomials.
    pub supports: Vec<Vec<u32>>,
    /// The polynomials of the basis.
    pub elements: Vec<Element>,
    /// The length of an array of coefficients.
    pub size: usize,
}

impl Skeleton {
    /// No polynomials yet.
    pub fn new(order: &MonomialOrder) -> Self {
        let table = MonomialTable::new(order.variables() + 1);
        Self { order: order.clone(), table, supports: Vec::new(), elements: Vec::new(), size: 0 }
    }

    /// The number of a monomial in a component.
    pub fn intern(&mut self, exponents: &[u32], component: usize) -> Result<u32> {
        let mut monomial = smallvec::SmallVec::<[u32; 16]>::from_slice(exponents);
        monomial.resize(self.order.variables(), 0);
        monomial.push(component as u32);
        self.table.intern(&monomial)
    }

    /// The exponents and the component of a monomial.
    pub fn monomial(&self, id: u32) -> (&[u32], usize) {
        split(self.table.get(id))
    }

    /// The exponents of a monomial.
    pub fn exponents(&self, id: u32) -> &[u32] {
        self.monomial(id).0
    }

    /// The monomials of a span, ascending.
    pub fn monomials(&self, span: Span) -> &[u32] {
        &self.supports[span.support as usize][..span.length as usize]
    }

    /// Compares two monomials of the table.
    pub fn compare(&self, a: u32, b: u32) -> Ordering {
        let (a, component_of_a) = self.monomial(a);
        let (b, component_of_b) = self.monomial(b);
        component_of_b.cmp(&component_of_a).then_with(|| self.order.compare(a, b))
    }

    /// Reserves coefficients for the first monomials of a support.
    pub fn reserve(&mut self, support: usize, length: usize) -> Span {
        self.size += length;
        Span { support: support as u32, length: length as u32, coefficients: self.size - length }
    }

    /// Adds a polynomial with distinct monomials, and appends what goes with each term to `payloads`.
    pub fn add<T>(&mut self, mut terms: Vec<(u32, T)>, payloads: &mut Vec<T>) -> Span {
        terms.sort_by(|a, b| self.compare(a.0, b.0));
        self.supports.push(terms.iter().map(|term| term.0).collect());
        let span = self.reserve(self.supports.len() - 1, terms.len());
        payloads.extend(terms.into_iter().map(|term| term.1));
        span
    }

    /// The terms of an exact polynomial times its denominator.
    pub(crate) fn terms_of(&mut self, polynomial: &Polynomial) -> Result<Vec<(u32, BigInt)>> {
        polynomial
            .integer_terms()
            .map(|(monomial, numerator)| Ok((self.intern(monomial, 0)?, numerator.clone())))
            .collect()
    }

    /// The monic polynomial whose leading term is the last of a span that is not empty.
    pub(crate) fn element(&self, span: Span) -> Element {
        Element { lead: self.monomials(span)[span.length as usize - 1], tail: Span { length: span.length - 1, ..span } }
    }

    /// The leading monomials, without their components.
    pub fn leads(&self) -> impl Iterator<Item = &[u32]> {
        self.elements.iter().map(|element| self.exponents(element.lead))
    }

    pub(crate) fn divisors(&self, elements: impl IntoIterator<Item = usize>) -> Divisors {
        let mut divisors = Divisors::default();
        for index in elements {
            divisors.push(index, self.table.get(self.elements[index].lead));
        }
        divisors
    }

    /// Whether two skeletons list the same monomials.
    pub(crate) fn has_supports_of(&self, other: &Self) -> bool {
        self.supports == other.supports
            && self.supports.iter().flatten().all(|&id| self.table.get(id) == other.table.get(id))
    }

    /// Keeps the given elements, ascending.
    pub(crate) fn keep(&mut self, mut elements: Vec<Element>) {
        elements.sort_by(|a, b| self.compare(a.lead, b.lead));
        self.elements = elements;
    }
}

/// The exponents and the component of a monomial.
pub(crate) fn split(monomial: &[u32]) -> (&[u32], usize) {
    monomial.split_last().map_or((monomial, 0), |(&component, exponents)| (exponents, component as usize))
}

/// The monomials of the generators of an ideal. Any of their coefficients may be zero.
#[derive(Clone, Debug)]
pub struct Generators {
    /// The monomials.
    pub skeleton: Skeleton,
    /// The terms of each generator.
    pub spans: Vec<Span>,
}

impl Generators {
    /// The generators and their integer coefficients, with a component for each if `has_cofactors`.
    pub(crate) fn exact(
        order: &MonomialOrder,
        polynomials: &[Polynomial],
        has_cofactors: bool,
    ) -> Result<(Self, Vec<BigInt>)> {
        let mut skeleton = Skeleton::new(order);
        let mut spans = Vec::new();
        let mut integers = Vec::new();
        for (index, polynomial) in polynomials.iter().enumerate() {
            let mut terms = skeleton.terms_of(polynomial)?;
            if has_cofactors {
                terms.push((skeleton.intern(&[], index + 1)?, polynomial.denominator().clone()));
            }
            spans.push(skeleton.add(terms, &mut integers));
        }
        Ok((Self { skeleton, spans }, integers))
    }
}

/// A reduced Gröbner basis modulo p, ascending.
#[derive(Clone, Debug)]
pub struct Basis {
    /// The field.
    pub field: PrimeField,
    /// The monomials.
    pub skeleton: Skeleton,
    /// The array that goes with the skeleton.
    pub coefficients: Vec<u32>,
}

/// The terms of an element that are not zero, descending, as monomial and coefficient.
pub(crate) fn terms<'a>(
    skeleton: &'a Skeleton,
    coefficients: &'a [u32],
    element: Element,
) -> impl Iterator<Item = (u32, u32)> + Clone + 'a {
    let tail = skeleton.monomials(element.tail).iter().zip(element.tail.of(coefficients)).rev();
    [(element.lead, 1)].into_iter().chain(tail.filter(|term| *term.1 != 0).map(|(&monomial, &c)| (monomial, c)))
}
