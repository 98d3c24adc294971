//! From a basis in a graded order to one in an order that eliminates.
//!
//! Computing in such an order directly lets degrees explode. A small finite quotient goes through
//! FGLM. Any other ideal is homogenised, which bounds the degrees and gives its Hilbert series.

use manin_algebra::{Context, MonomialOrder, Result};

use super::skeleton::terms;
use super::{Basis, Element, Generators, Skeleton, fglm::fglm};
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
    let Basis { skeleton: old, coefficients: old_coefficients, .. } = graded;
    let series = HilbertSeries::of_monomials(&old.order, old.leads().map(<[u32]>::to_vec).collect());
    let keeps_lead = |&element: &Element| {
        let lead = old.monomial(element.lead).0;
        terms(old, old_coefficients, element).all(|(id, _)| order.compare(old.monomial(id).0, lead).is_le())
    };
    // A basis that keeps its leading monomials is a basis in the new order too.
    if old.elements.iter().all(keeps_lead) {
        return reorder(context, graded, order);
    } else if series.total().is_some_and(|dimension| dimension <= FGLM_DIMENSION.into()) {
        return fglm(context, graded, order);
    }

    let extended = order.clone().then(MonomialOrder::lex(1));
    let (mut skeleton, mut spans, mut coefficients) = (Skeleton::new(&extended), Vec::new(), Vec::new());
    for &element in &old.elements {
        let degree = order.degree(old.monomial(element.lead).0);
        let homogenised = terms(old, old_coefficients, element).map(|(id, c)| {
            let exponents = old.monomial(id).0;
            let missing = u32::try_from(degree - order.degree(exponents)).unwrap_or(u32::MAX);
            Ok((skeleton.intern(&[exponents, &[missing]].concat(), 0)?, c))
        });
        let homogenised = homogenised.collect::<Result<_>>()?;
        spans.push(skeleton.add(homogenised, &mut coefficients));
    }
    let homogeneous = engine(&Generators { skeleton, spans }, coefficients, &series.over(&extended))?;
    reorder(context, &homogeneous, order)
}

/// The reduced basis from polynomials that are a basis in `order` once any further variable is 1.
fn reorder(context: &Context, source: &Basis, order: &MonomialOrder) -> Result<Basis> {
    let (old, variables) = (&source.skeleton, order.variables());
    let mut basis = Basis { field: source.field, skeleton: Skeleton::new(order), coefficients: Vec::new() };
    let mut elements = old.elements.clone();
    elements.sort_by(|a, b| order.compare(old.monomial(a.lead).0, old.monomial(b.lead).0));
    for element in elements {
        if !basis.skeleton.leads().any(|lead| divides(lead, old.monomial(element.lead).0)) {
            let moved = terms(old, &source.coefficients, element)
                .map(|(id, c)| Ok((basis.skeleton.intern(&old.monomial(id).0[..variables], 0)?, c)));
            let moved = moved.collect::<Result<_>>()?;
            let span = basis.skeleton.add(moved, &mut basis.coefficients);
            basis.skeleton.elements.push(basis.skeleton.element(span));
        }
    }
    let all: Vec<usize> = (0..basis.skeleton.elements.len()).collect();
    f4::reduce_tails(context, &mut basis, &all)?;
    Ok(basis)
}
