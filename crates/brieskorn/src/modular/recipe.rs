//! The polynomials that a plan's rows are multiples of, and how their coefficients are computed.

use manin_algebra::{Polynomial, Rational, Result};
use manin_groebner::internal::{Element, Skeleton, Span};

use super::{Column, Request};
use crate::Fibration;
use crate::fibration::Kind;
use crate::jacobian::{self, Source};
use crate::parametric::Parametric;

/// How the coefficients that follow those of the Gröbner basis are computed.
#[derive(Debug)]
pub(super) struct Recipe {
    /// Those of the rules, from f's.
    pub(super) rules: Vec<Source>,
    /// h, each ∂ₛf and the form.
    pub(super) factors: Vec<Factor>,
}

/// A polynomial whose multiples are to be reduced.
#[derive(Debug)]
pub(super) struct Factor {
    pub(super) polynomial: Parametric,
    /// Which of its coefficients each stored term has.
    pub(super) order: Vec<usize>,
    pub(super) span: Span,
}

impl Recipe {
    /// The recipe, and the Gröbner basis extended by the rules.
    pub(super) fn new(fibration: &Fibration, request: &Request) -> Result<(Self, Skeleton)> {
        let mut skeleton = fibration.jacobian.skeleton.clone();
        let rules = add_rules(&mut skeleton, fibration, request)?;
        let mut polynomials = vec![euler_remainder(fibration)];
        for &direction in &request.directions {
            polynomials.push(fibration.f.by_parameter(direction)?);
        }
        polynomials.extend(request.form.clone());
        let factors =
            polynomials.into_iter().map(|polynomial| Factor::new(&mut skeleton, polynomial)).collect::<Result<_>>()?;
        Ok((Self { rules, factors }, skeleton))
    }
}

/// Adds the rules that replace −∂ᵢg by ∂ᵢ(f − g) − ∂ᵢf. If A₀ is enough, the multiples of the ∂ᵢf are dropped.
fn add_rules(skeleton: &mut Skeleton, fibration: &Fibration, request: &Request) -> Result<Vec<Source>> {
    let (f, grading) = (&fibration.f, &fibration.grading);
    let mut sources = Vec::new();
    for variable in 0..f.variables {
        let mut tail = jacobian::partial(skeleton, f, variable, -1, |monomial| !grading.is_top(monomial))?;
        if !request.is_shallow {
            tail.push((skeleton.intern(&[], Column::Partial(variable).component(f.variables))?, Source::ONE));
        }
        let lead = skeleton.intern(&[], Column::TopPartial(variable).component(f.variables))?;
        let tail = skeleton.add(tail, &mut sources);
        skeleton.elements.push(Element { lead, tail });
    }
    Ok(sources)
}

/// h = f − Σ (αᵢ/d)·xᵢ·∂ᵢf, which is −1 for F − 1. Its term of degree e is that of f times (d − e)/d.
fn euler_remainder(Fibration { f, grading, kind, .. }: &Fibration) -> Parametric {
    if *kind == Kind::Projective {
        return f.with_numerator(-&f.denominator);
    }
    let times_d: Polynomial = f.numerator.map_terms(f.numerator.variables(), |monomial, numerator, image| {
        image.copy_from_slice(monomial);
        Some(numerator * (grading.degree - grading.order.degree(monomial)))
    });
    f.with_numerator(times_d.scaled(&Rational::new_raw(1.into(), grading.degree.into())))
}

impl Factor {
    fn new(skeleton: &mut Skeleton, polynomial: Parametric) -> Result<Self> {
        let mut terms = Vec::new();
        for (index, monomial) in polynomial.monomials().into_iter().enumerate() {
            terms.push((skeleton.intern(monomial, Column::Plain.component(polynomial.variables))?, index));
        }
        let mut order = Vec::new();
        let span = skeleton.add(terms, &mut order);
        Ok(Self { polynomial, order, span })
    }
}
