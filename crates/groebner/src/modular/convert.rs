//! From a basis in a graded order to one in an order that eliminates.
//!
//! Computing in such an order directly lets degrees explode. A small finite quotient goes through
//! FGLM. Any other ideal is homogenised, which bounds the degrees and gives its Hilbert series.

use manin_algebra::{Context, MonomialOrder, Result};

use super::skeleton::terms;
use super::{Basis, Generators, Skeleton, fglm::fglm};
use crate::staircase::divides;
use crate::{HilbertSeries, f4};

/// FGLM is dense and cubic in the dimension. Past this one, a basis that could be computed is sparse.
const FGLM_DIMENSION: u32 = 20_000;

/// The reduced basis in `order`, which has the weights of the graded one. `engine` computes a basis,
/// given generators, their coefficients and the Hilbert series.
pub(crate) fn convert(
    context: &Context,
    graded: &Basis,
    order: &MonomialOrder,
    engine: impl FnOnce(&Generators, Vec<u32>, &HilbertSeries) -> Result<Basis>,
) -> Result<Basis> {
    let leads = graded.skeleton.leads().map(<[u32]>::to_vec).collect();
    let series = HilbertSeries::of_monomials(&graded.skeleton.order, leads);
    if keeps_leads(graded, order) {
        return reorder(context, graded, order);
    } else if series.total().is_some_and(|dimension| dimension <= FGLM_DIMENSION.into()) {
        return fglm(context, graded, order);
    }
    // A graded basis homogenises to a basis with the same leading monomials, so the series is known.
    let extended = order.clone().then(MonomialOrder::lex(1));
    let (generators, coefficients) = homogenised(graded, &extended)?;
    let homogeneous = engine(&generators, coefficients, &series.over(&extended))?;
    reorder(context, &homogeneous, order)
}

/// Whether each element leads with the same monomial in another order. It is then a basis in that order too:
/// the standard monomials of two orders are both bases of the quotient, so neither set lies strictly in the other.
fn keeps_leads(Basis { skeleton, coefficients, .. }: &Basis, order: &MonomialOrder) -> bool {
    skeleton.elements.iter().all(|&element| {
        let lead = skeleton.exponents(element.lead);
        terms(skeleton, coefficients, element).all(|(id, _)| order.compare(skeleton.exponents(id), lead).is_le())
    })
}

/// The elements, made homogeneous by the last variable of an order, with their coefficients.
fn homogenised(basis: &Basis, extended: &MonomialOrder) -> Result<(Generators, Vec<u32>)> {
    let old = &basis.skeleton;
    let mut skeleton = Skeleton::new(extended);
    let mut spans = Vec::new();
    let mut coefficients = Vec::new();
    for &element in &old.elements {
        let degree = old.order.degree(old.exponents(element.lead));
        let mut new_terms = Vec::new();
        for (id, c) in terms(old, &basis.coefficients, element) {
            let exponents = old.exponents(id);
            let missing = u32::try_from(degree - old.order.degree(exponents)).unwrap_or(u32::MAX);
            new_terms.push((skeleton.intern(&[exponents, &[missing]].concat(), 0)?, c));
        }
        spans.push(skeleton.add(new_terms, &mut coefficients));
    }
    Ok((Generators { skeleton, spans }, coefficients))
}

/// The reduced basis from polynomials that are a basis in `order` once any further variable is 1.
fn reorder(context: &Context, source: &Basis, order: &MonomialOrder) -> Result<Basis> {
    let old = &source.skeleton;
    let variables = order.variables();
    let mut basis = Basis { field: source.field, skeleton: Skeleton::new(order), coefficients: Vec::new() };
    let mut elements = old.elements.clone();
    elements.sort_by(|a, b| order.compare(old.exponents(a.lead), old.exponents(b.lead)));
    for element in elements {
        if !basis.skeleton.leads().any(|lead| divides(lead, old.exponents(element.lead))) {
            let moved = terms(old, &source.coefficients, element)
                .map(|(id, c)| Ok((basis.skeleton.intern(&old.exponents(id)[..variables], 0)?, c)));
            let moved = moved.collect::<Result<_>>()?;
            let span = basis.skeleton.add(moved, &mut basis.coefficients);
            basis.skeleton.elements.push(basis.skeleton.element(span));
        }
    }
    let all: Vec<usize> = (0..basis.skeleton.elements.len()).collect();
    f4::reduce_tails(context, &mut basis, &all)?;
    Ok(basis)
}
