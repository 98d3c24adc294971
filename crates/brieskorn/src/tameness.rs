//! The test of tameness, for given weights or for those that the search proposes.

use manin_algebra::{Context, MonomialOrder};

use crate::grading::Grading;
use crate::jacobian::Jacobian;
use crate::parametric::Parametric;
use crate::weights::{self, Verdict, total_degree};
use crate::{Error, Result};

/// A grading for which a polynomial is tame, with the Gröbner basis that shows it.
pub(crate) struct Tameness {
    pub(crate) grading: Grading,
    pub(crate) jacobian: Jacobian,
    pub(crate) milnor_number: u64,
}

impl Tameness {
    /// Tests the given weights, or else finds some. A projective polynomial must be its own top part.
    pub(crate) fn of(context: &Context, f: &Parametric, is_projective: bool, given: Option<&[u32]>) -> Result<Self> {
        let Some(weights) = given else {
            return match Self::search(context, f, is_projective)? {
                Verdict::Tame(tameness) => Ok(tameness),
                Verdict::Wild if is_projective => Err(Error::AlwaysSingular),
                Verdict::Wild => Err(Error::NotTame { given: None, working: None }),
                Verdict::Inhomogeneous => Err(Error::NotHomogeneous),
                Verdict::Unknown => Err(Error::WeightsUnknown),
            };
        };
        let grading = grading_of(f, weights)?;
        if is_projective && !is_homogeneous(f, &grading) {
            return Err(Error::NotHomogeneous);
        }
        Self::test(context, f, grading)?.ok_or_else(|| {
            if is_projective {
                return Error::AlwaysSingular;
            }
            let working = match Self::search(context, f, false) {
                Ok(Verdict::Tame(other)) => Some(other.grading.order.weights().to_vec()),
                _ => None,
            };
            Error::NotTame { given: Some(weights.to_vec()), working }
        })
    }

    /// Equal weights if they work, and otherwise those of least degree.
    fn search(context: &Context, f: &Parametric, is_projective: bool) -> manin_algebra::Result<Verdict<Self>> {
        let monomials = f.monomials();
        let equal = grading_of(f, &vec![1; f.variables])?;
        // Equal weights are tested only if they can work, so that their Milnor number trips no limit.
        if weights::may_be_equal(&monomials, f.variables)
            && (!is_projective || is_homogeneous(f, &equal))
            && let Some(tameness) = Self::test(context, f, equal)?
        {
            return Ok(Verdict::Tame(tameness));
        }
        weights::search(&monomials, f.variables, is_projective, &mut |variables, weights| {
            let part = f.in_variables(variables);
            Self::test(context, &part, grading_of(&part, weights)?)
        })
    }

    fn test(context: &Context, f: &Parametric, grading: Grading) -> manin_algebra::Result<Option<Self>> {
        let is_linear_top = |monomial: &&[u32]| total_degree(monomial) == 1 && grading.is_top(monomial);
        if f.monomials().iter().any(is_linear_top) {
            return Ok(Some(Self { jacobian: Jacobian::unit(&grading)?, grading, milnor_number: 0 }));
        }
        let Some(milnor_number @ 1..) = grading.milnor_number(context.limits())? else { return Ok(None) };
        Ok(Jacobian::new(context, &grading, f)?.map(|jacobian| Self { grading, jacobian, milnor_number }))
    }
}

fn grading_of(f: &Parametric, weights: &[u32]) -> manin_algebra::Result<Grading> {
    let order = MonomialOrder::grevlex(weights.len()).with_weights(weights)?;
    Ok(Grading { degree: f.numerator.degree(&order).unwrap_or(0), order })
}

fn is_homogeneous(f: &Parametric, grading: &Grading) -> bool {
    f.numerator.monomials().all(|monomial| grading.is_top(monomial))
}
