//! The Gröbner basis of the Jacobian ideal of the top part g, with cofactors: the test of tameness.

use manin_algebra::{Context, Error, PrimeField, Result};
use manin_groebner::HilbertSeries;
use manin_groebner::internal::{Generators, Mode, Skeleton, Trace, f4};

use crate::grading::Grading;
use crate::modular::Column;
use crate::parametric::Parametric;

/// How a coefficient is made from those of f.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    factor: i64,
    /// The coefficient of f that the factor multiplies, if there is one.
    coefficient: Option<usize>,
}

impl Source {
    pub(crate) const ONE: Self = Self { factor: 1, coefficient: None };
}

/// The values of sources, given f's coefficients.
pub(crate) fn evaluate(field: PrimeField, sources: &[Source], f: &[u32]) -> impl Iterator<Item = u32> {
    sources.iter().map(move |&Source { factor, coefficient }| {
        let size = field.mul(field.reduce(factor.unsigned_abs()), coefficient.map_or(1, |index| f[index]));
        if factor < 0 { field.neg(size) } else { size }
    })
}

/// The terms of `sign`·∂f/∂xᵢ that come from the monomials of f that `keep` accepts.
pub(crate) fn partial(
    skeleton: &mut Skeleton,
    f: &Parametric,
    variable: usize,
    sign: i64,
    keep: impl Fn(&[u32]) -> bool,
) -> Result<Vec<(u32, Source)>> {
    let terms = f.monomials().into_iter().enumerate().filter(|(_, monomial)| monomial[variable] > 0 && keep(monomial));
    let term = |(index, monomial): (usize, &[u32])| {
        let mut lowered = monomial.to_vec();
        lowered[variable] -= 1;
        let source = Source { factor: sign * i64::from(monomial[variable]), coefficient: Some(index) };
        Ok((skeleton.intern(&lowered, Column::Plain.component(f.variables))?, source))
    };
    terms.map(term).collect()
}

/// The basis Gⱼ = Σ Tⱼᵢ ∂ᵢg, with Tⱼᵢ in the columns of ∂ᵢg, ready to be computed at any prime and point.
#[derive(Clone, Debug)]
pub(crate) struct Jacobian {
    pub(crate) skeleton: Skeleton,
    sources: Vec<Source>,
    trace: Trace,
}

/// Being tame at one prime and point proves it. The converse is believed after so many failures.
const FAILURES: usize = 3;
const ATTEMPTS: usize = 24;

impl Jacobian {
    /// The basis, or `None` if f is not tame. No weight is d or more.
    ///
    /// The ∂ᵢg are a regular sequence exactly when f is tame, and otherwise have a larger Hilbert
    /// series. So that series both guides F4 and decides tameness, and a replay that meets the learnt
    /// leading monomials has found a Gröbner basis.
    pub(crate) fn new(context: &Context, grading: &Grading, f: &Parametric) -> Result<Option<Self>> {
        context.stage("jacobian ideal");
        let (generators, sources) = partials_of_top(grading, f)?;
        let degrees = grading.partial_degrees().unwrap_or_default();
        let series = HilbertSeries::complete_intersection(&grading.order, &degrees);

        let mut learnt: Option<Self> = None;
        let mut failures = 0;
        for mut draw in context.draws().take(ATTEMPTS) {
            let field = draw.field();
            let Ok(values) = f.coefficients(field, &draw.point(f.numerator.variables() - f.variables)) else {
                continue;
            };
            // What one image learnt is accepted when it holds for the next.
            match learnt.as_ref().map(|jacobian| jacobian.coefficients(context, field, &values)) {
                Some(Ok(_)) => return Ok(learnt),
                None | Some(Err(Error::Unlucky)) => {}
                Some(Err(error)) => return Err(error),
            }
            let coefficients = evaluate(field, &sources, &values).collect();
            match f4(context, field, (&generators, coefficients), Some(&series), Mode::Learn)? {
                Some((basis, trace)) => {
                    learnt = Some(Self { skeleton: basis.skeleton, sources: sources.clone(), trace })
                }
                None if learnt.is_none() && failures + 1 == FAILURES => return Ok(None),
                None => failures += 1,
            }
        }
        Err(Error::Unlucky)
    }

    /// The unit ideal, for a polynomial without critical points. It has no cofactors, and needs none.
    pub(crate) fn unit(grading: &Grading) -> Result<Self> {
        let mut skeleton = Skeleton::new(&grading.order);
        let lead = skeleton.intern(&[], 0)?;
        let tail = skeleton.add(Vec::<(u32, ())>::new(), &mut Vec::new());
        skeleton.elements.push(manin_groebner::internal::Element { lead, tail });
        Ok(Self { skeleton, sources: Vec::new(), trace: Trace::default() })
    }

    /// The coefficients that go with the skeleton, given those of f.
    pub(crate) fn coefficients(&self, context: &Context, field: PrimeField, f: &[u32]) -> Result<Vec<u32>> {
        self.trace.replay(context, field, evaluate(field, &self.sources, f).collect())
    }
}

/// Each ∂ᵢg, with a term 1 in its own kind of column, where the cofactors will gather.
fn partials_of_top(grading: &Grading, f: &Parametric) -> Result<(Generators, Vec<Source>)> {
    let mut skeleton = Skeleton::new(&grading.order);
    let mut sources = Vec::new();
    let mut spans = Vec::new();
    for variable in 0..f.variables {
        let mut terms = partial(&mut skeleton, f, variable, 1, |monomial| grading.is_top(monomial))?;
        terms.push((skeleton.intern(&[], Column::TopPartial(variable).component(f.variables))?, Source::ONE));
        spans.push(skeleton.add(terms, &mut sources));
    }
    Ok((Generators { skeleton, spans }, sources))
}
