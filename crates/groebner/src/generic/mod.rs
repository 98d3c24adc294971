//! Ideals whose coefficients are rational functions of some parameters.
//!
//! At a point of the parameters modulo a prime, the basis comes from a trace. Its coefficients are then interpolated and
//! lifted, each element over one denominator.

mod basis;

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Fraction, Interpolator, Values, on_line, point_on_line};
use manin_algebra::{self as algebra, Context, Draw, MonomialOrder, Polynomial};

pub use basis::{GenericBasis, Remainder};

use crate::compute::Computation;
use crate::{Algorithm, Field, Ideal, Result};
use basis::Grouped;

/// Cofactors are cheap if the basis has at most so many terms, and they have at most so many coefficients.
const CHEAP_TERMS: [usize; 2] = [500, 1 << 18];

/// Generators of an ideal over Q(a, b, …), with an order on the variables.
///
/// ```
/// use manin_algebra::{MonomialOrder, Polynomial};
/// use manin_groebner::GenericIdeal;
///
/// let names = ["x", "y", "a"];
/// let generators = [Polynomial::parse("x + a*y", &names)?, Polynomial::parse("x + y - 1", &names)?];
/// let ideal = GenericIdeal::new(MonomialOrder::lex(2), 1, &generators)?;
/// let basis = ideal.basis()?;
/// assert_eq!(basis.elements()[0].to_text(&names), "y*a - y + 1");
/// assert_eq!(ideal.cofactors_of(&basis)?.exceptional()?.to_text(&["a"]), "a - 1");
/// # Ok::<(), manin_groebner::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GenericIdeal {
    /// It has the monomials of the generators, with the order and the settings.
    shape: Ideal,
    parameters: usize,
    generators: Vec<Grouped>,
}

/// A basis, and how it comes from the generators.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GenericCofactors {
    /// The reduced basis.
    pub basis: GenericBasis,
    /// Element j times `denominators[j]` is Σᵢ `matrix[j][i]`·(generator i).
    pub matrix: Vec<Vec<Polynomial>>,
    /// Polynomials in the parameters alone.
    pub denominators: Vec<Polynomial>,
}

/// The monomials of each component of each element, descending.
type Supports = Vec<Vec<Vec<Vec<u32>>>>;

/// The basis as a function of the point, modulo one prime.
struct Sampler<'a> {
    computation: Computation<'a>,
    coefficients: Vec<Polynomial>,
    supports: Supports,
}

impl<'a> Sampler<'a> {
    fn new(ideal: &'a GenericIdeal, has_cofactors: bool, draw: &mut Draw) -> algebra::Result<Self> {
        let computation = Computation::new(&ideal.shape, has_cofactors)?;
        let coefficient = |(index, monomial, component): (usize, &[u32], usize)| match component {
            0 => ideal.generators[index].0[monomial].clone(),
            _ => Polynomial::one(ideal.parameters),
        };
        let coefficients = computation.input_terms().map(coefficient).collect();
        let mut sampler = Self { computation, coefficients, supports: Vec::new() };
        let mut supports = Supports::new();
        sampler.visit(&draw.point(ideal.parameters), draw, |component, terms| {
            supports.extend((component == 0).then(Vec::new));
            supports
                .last_mut()
                .into_iter()
                .for_each(|own| own.push(terms.iter().map(|(monomial, _)| monomial.to_vec()).collect()));
        })?;
        sampler.supports = supports;
        Ok(sampler)
    }

    fn visit(&self, point: &[u32], draw: &Draw, visit: impl FnMut(usize, &[(&[u32], u32)])) -> algebra::Result<()> {
        let residues = self.coefficients.iter().map(|c| c.residue_at(draw.field(), point).ok_or(Unlucky));
        self.computation
            .for_each_component(&self.computation.basis_with(draw, residues.collect::<algebra::Result<_>>()?)?, visit);
        Ok(())
    }

    /// The coefficients of each element. It fails where one has another monomial, or lacks one.
    fn values(&self, point: &[u32], draw: &Draw) -> algebra::Result<Values> {
        let mut supports = self.supports.iter().flatten();
        let mut values = Values::new();
        let mut is_generic = true;
        self.visit(point, draw, |component, terms| {
            is_generic &= supports.next().is_some_and(|own| own.iter().eq(terms.iter().map(|(monomial, _)| monomial)));
            values.extend((component == 0).then(Vec::new));
            values.last_mut().into_iter().for_each(|own| own.extend(terms.iter().map(|(_, c)| c)));
        })?;
        if is_generic && supports.next().is_none() { Ok(values) } else { Err(Unlucky) }
    }

    /// The supports as a label: each list after its length.
    fn label(&self) -> Vec<u32> {
        self.supports
            .iter()
            .flatten()
            .flat_map(|monomials| [vec![monomials.len() as u32], monomials.concat()].concat())
            .collect()
    }
}

impl GenericIdeal {
    /// The generators are in the variables of the order, and then in so many parameters.
    ///
    /// # Errors
    /// [`Error::Variables`](crate::Error::Variables).
    pub fn new(order: MonomialOrder, parameters: usize, generators: &[Polynomial]) -> Result<Self> {
        let variables = order.variables();
        let generators: Vec<Grouped> =
            generators.iter().map(|own| Grouped::new(own, variables, parameters)).collect::<Result<_>>()?;
        let ones = |own: &Grouped| {
            Polynomial::from_terms(variables, own.0.keys().map(|monomial| (monomial, algebra::BigInt::from(1).into())))
        };
        let shapes: Vec<Polynomial> = generators.iter().map(ones).collect::<algebra::Result<_>>()?;
        Ok(Self { shape: Ideal::new(Field::Rationals, order, &shapes)?, parameters, generators })
    }

    /// Uses another algorithm.
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { shape: self.shape.with_algorithm(algorithm), ..self }
    }

    /// Uses another seed, limits, observer or store.
    #[must_use]
    pub fn with_context(self, context: &Context) -> Self {
        Self { shape: self.shape.with_context(context), ..self }
    }

    /// The components of each element, as integer polynomials with no common factor.
    fn lifted(&self, has_cofactors: bool) -> Result<Vec<Vec<Grouped>>> {
        let Ideal { order, algorithm, context, .. } = &self.shape;
        let question = fmt::from_fn(|out| {
            write!(out, "{order}, {algorithm:?}, cofactors {has_cofactors}, over {} parameters", self.parameters)?;
            self.generators.iter().try_for_each(|generator| {
                write!(out, ", {}", generator.to_polynomial(order.variables(), self.parameters))
            })
        });
        let interpolator = Interpolator::new(self.parameters);
        let lifted = interpolator.lift(context, "groebner basis", &question, |draw| {
            let sampler = Sampler::new(self, has_cofactors, draw)?;
            Ok(interpolator.image(draw, |point, draw| sampler.values(point, draw))?.labelled(sampler.label()))
        })?;
        let mut label = lifted.label().to_vec().into_iter();
        let element = |Fraction { numerators, .. }: Fraction<Polynomial>| {
            let mut numerators = numerators.into_iter();
            let component = |_| {
                let count = label.next().unwrap_or(0);
                Grouped(
                    (0..count).map(|_| label.by_ref().take(order.variables()).collect()).zip(&mut numerators).collect(),
                )
            };
            (0..=if has_cofactors { self.generators.len() } else { 0 }).map(component).collect()
        };
        Ok(lifted.into_fractions(self.parameters)?.into_iter().map(element).collect())
    }

    /// The reduced Gröbner basis.
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn basis(&self) -> Result<GenericBasis> {
        Ok(GenericBasis::new(&self.shape, self.parameters, self.lifted(false)?.concat()))
    }

    /// The cofactors of the [basis](GenericIdeal::basis). They can take far longer than that.
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn cofactors_of(&self, basis: &GenericBasis) -> Result<GenericCofactors> {
        let (order, mut matrix, mut denominators) = (&self.shape.order, Vec::new(), Vec::new());
        for (components, lead) in self.lifted(true)?.iter().zip(basis.leading_coefficients()) {
            let (multiple, cofactors) = components.split_first().ok_or(Unlucky)?;
            denominators.push(multiple.leading(order).ok_or(Unlucky)?.1.exact_quotient(lead)?.ok_or(Unlucky)?);
            matrix.push(
                cofactors.iter().map(|cofactor| cofactor.to_polynomial(order.variables(), self.parameters)).collect(),
            );
        }
        Ok(GenericCofactors { basis: basis.clone(), matrix, denominators })
    }

    /// Whether [`GenericIdeal::cofactors_of`] is little work, as the basis and the degree of the cofactors on one line show.
    ///
    /// # Errors
    /// A limit or a cancellation.
    pub fn has_cheap_cofactors(&self, basis: &GenericBasis) -> Result<bool> {
        let is_cheap = |draw: &mut Draw| {
            let sampler = Sampler::new(self, true, draw)?;
            let functions = sampler.label().len() / self.shape.order.variables().max(1) + 1;
            let [start, step] = [(); 2].map(|()| draw.point(self.parameters));
            let count = AtomicUsize::new(0);
            let on_budget = |z: u32, draw: &mut Draw| {
                let degree = count.fetch_add(1, Relaxed);
                let terms = (1..=self.parameters).fold(1usize, |terms, k| terms.saturating_mul(degree + k) / k);
                if degree > 200 || terms.saturating_mul(functions) > CHEAP_TERMS[1] {
                    return Err(Unlucky);
                }
                sampler.values(&point_on_line(draw.field(), &start, &step, z), draw)
            };
            on_line(draw, on_budget).map(drop)
        };
        Ok(basis.terms() <= CHEAP_TERMS[0] && self.shape.context.succeeds(is_cheap)?)
    }
}
