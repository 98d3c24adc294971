//! The matrix of a plan while it grows.

use manin_algebra::internal::Components;
use manin_algebra::{Limit, Polynomial, Result};
use manin_groebner::internal::{Builder, Multiple, Skeleton};

use super::recipe::Recipe;
use super::{Column, Request, Rows};
use crate::Fibration;
use crate::fibration::Kind;
use crate::parametric::Parametric;

/// No column takes fewer bytes, with its monomial and its sixteen accumulators.
const COLUMN_BYTES: f64 = 200.0;

/// A standard monomial x^β, with its products by h and by each ∂ₛf.
pub(super) struct Standard {
    pub(super) monomial: u32,
    pub(super) products: Vec<Multiple>,
}

/// The rule u·∂ᵢf ↦ b·∂ᵢu, for a monomial u whose derivative is `factor` times the `target`.
pub(super) struct Divergence {
    pub(super) source: u32,
    pub(super) target: u32,
    pub(super) factor: u32,
}

pub(super) struct Draft<'a> {
    pub(super) builder: Builder<'a>,
    pub(super) standard: Vec<Standard>,
    pub(super) form: Option<Multiple>,
    pub(super) divergences: Vec<Divergence>,
}

impl<'a> Draft<'a> {
    /// Adds reducers until every column is reduced, is a standard monomial with its rows, or has its divergence.
    pub(super) fn new(
        fibration: &Fibration,
        request: &Request,
        recipe: &Recipe,
        skeleton: &'a Skeleton,
    ) -> Result<Self> {
        let variables = fibration.f.variables;
        // The builder takes the exponents, and then the component.
        let plain = |exponents: &[u32]| [exponents, &[Column::Plain.component(variables) as u32]].concat();
        let (multipliers, form) = recipe.factors.split_at(1 + request.directions.len());
        let mut builder = Builder::new(skeleton, 0..skeleton.elements.len());
        let form = form.first().map(|form| builder.multiple(form.span, &plain(&vec![0; variables]))).transpose()?;
        if request.rows != Rows::Reached {
            for monomial in fibration.basis() {
                builder.monomial(&plain(monomial))?;
            }
        }

        let mut draft = Self { builder, standard: Vec::new(), form, divergences: Vec::new() };
        loop {
            let free = draft.builder.close(&fibration.context)?;
            if free.is_empty() {
                return Ok(draft);
            }
            for id in free {
                let (exponents, component) = draft.builder.monomials().get(id).split_at(variables);
                let kind = Column::of(component[0] as usize, variables);
                let mut monomial = plain(exponents);
                match kind {
                    Column::Partial(variable) if monomial[variable] > 0 => {
                        let factor = monomial[variable];
                        monomial[variable] -= 1;
                        draft.divergences.push(Divergence {
                            source: id,
                            target: draft.builder.monomial(&monomial)?,
                            factor,
                        });
                    }
                    Column::Partial(_) => {}
                    Column::Plain | Column::TopPartial(_) => {
                        debug_assert_eq!(kind, Column::Plain, "every multiple of ∂ᵢg has a rule");
                        fibration.context.check()?;
                        let products = multipliers.iter().map(|factor| draft.builder.multiple(factor.span, &monomial));
                        let products = products.collect::<Result<_>>()?;
                        draft.standard.push(Standard { monomial: id, products });
                    }
                }
            }
        }
    }

    /// For each monomial, a number that it shares with all that it is connected to.
    pub(super) fn components(&self) -> Vec<u32> {
        let count = self.builder.monomials().len();
        let mut components = Components::new(count);
        for (pivot, tail) in self.builder.reducers() {
            components.join(tail.iter().copied().chain([pivot]));
        }
        for Standard { monomial, products } in &self.standard {
            for &product in products {
                components.join(self.builder.products(product).iter().copied().chain([*monomial]));
            }
        }
        if let Some(form) = self.form {
            components.join(self.builder.products(form).iter().copied());
        }
        for divergence in &self.divergences {
            components.join([divergence.source, divergence.target]);
        }
        (0..count as u32).map(|id| components.root(id)).collect()
    }
}

/// Refuses a form of high degree before its matrix is built, if that would not fit in memory.
///
/// The number of columns grows like a power of the degree, which depends on how sparse f is. So matrices
/// are built for the form's highest monomial scaled down, at doubling degrees, and their growth is carried
/// on. The power only rises with the degree, so this errs on the low side.
pub(super) fn foresee(fibration: &Fibration, request: &Request) -> Result<()> {
    let Some(form) = &request.form else { return Ok(()) };
    let Some(highest) = form.monomials().into_iter().max_by_key(|monomial| fibration.order().degree(monomial)) else {
        return Ok(());
    };
    // The number of powers of b in the form.
    let depth = fibration.order().degree(highest) / fibration.degree();
    let limits = fibration.context.limits();
    if fibration.kind == Kind::Fixed {
        // Each power of b has a row for each power of t.
        limits.check_residues(&[depth as usize, depth as usize / 2])?;
    }
    let mut previous = None;
    for smaller in (2..).map(|doublings| 1u64 << doublings).take_while(|smaller| 8 * smaller <= depth) {
        let scaled: Vec<u32> = highest.iter().map(|&exponent| (u64::from(exponent) * smaller / depth) as u32).collect();
        let one = Polynomial::one(form.numerator.variables());
        let numerator = (Polynomial::monomial(&scaled)? * &one)?;
        let trial = Request { form: Some(Parametric { numerator, denominator: one, ..*form }), ..request.clone() };
        let (recipe, skeleton) = Recipe::new(fibration, &trial)?;
        let columns = Draft::new(fibration, &trial, &recipe, &skeleton)?.builder.monomials().len() as f64;
        if let Some(previous) = previous.replace(columns) {
            let power = (columns / previous).log2().min(fibration.f.variables as f64);
            let expected = columns * (depth as f64 / smaller as f64).powf(power);
            Limit::Memory.check((expected * COLUMN_BYTES) as u128, limits.memory)?;
        }
    }
    Ok(())
}
