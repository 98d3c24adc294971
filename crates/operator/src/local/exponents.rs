//! The exponents at a regular singular point, in families that are closed under whole differences.

use manin_algebra::internal::Arrange;
use manin_algebra::{Context, Polynomial, Rational};
use num_traits::ToPrimitive;

use super::indicial;
use crate::{Error, Result};

/// The place of the exponent among the two variables of an indicial polynomial.
pub const EXPONENT: usize = 0;

/// The place of the point.
pub const POINT: usize = 1;

/// Each root of one polynomial is the least of a *class* of exponents that differ by integers.
#[derive(Clone, Debug)]
pub struct Family {
    /// It is irreducible over Q, or else holds the point. Then nothing has shown that its roots are simple, or in classes
    /// of their own.
    pub polynomial: Polynomial,
    /// For each exponent of a class, how far it is above the least, and its multiplicity. They ascend. A gap that is
    /// too large to count is `usize::MAX`.
    pub offsets: Vec<(usize, usize)>,
}

impl Family {
    /// The families of an indicial polynomial. One that depends on the point comes last.
    pub fn all(indicial: &Polynomial, context: &Context) -> Result<Vec<Self>> {
        let (over_q, rest) = split(indicial, context)?;
        let mut factors = indicial::factors(&over_q, context)?;
        factors.arrange_by_key(|factor| mean_root(&factor.polynomial));
        let mut families: Vec<Self> = Vec::new();
        'factors: for factor in factors {
            for family in &mut families {
                // A shift moves the mean of the roots by as much.
                let gap = mean_root(&factor.polynomial) - mean_root(&family.polynomial);
                let moved = Polynomial::variable(1, EXPONENT) + Polynomial::constant(1, &gap);
                if gap.is_integer()
                    && factor.polynomial.substitute(EXPONENT, &moved)?.monic() == family.polynomial.monic()
                {
                    family.offsets.push((gap.to_usize().unwrap_or(usize::MAX), factor.multiplicity as usize));
                    continue 'factors;
                }
            }
            families.push(Self { polynomial: factor.polynomial, offsets: vec![(0, factor.multiplicity as usize)] });
        }
        families.extend((!rest.is_constant()).then(|| Self { polynomial: rest, offsets: vec![(0, 1)] }));
        Ok(families)
    }

    /// Whether the polynomial holds the point.
    pub fn depends_on_point(&self) -> bool {
        self.polynomial.degree_in(POINT) > 0
    }

    /// The least exponent, if it is rational.
    pub fn rational(&self) -> Option<Rational> {
        (self.polynomial.degree_in(EXPONENT) == 1 && !self.depends_on_point()).then(|| mean_root(&self.polynomial))
    }
}

fn mean_root(polynomial: &Polynomial) -> Rational {
    let degree = polynomial.degree_in(EXPONENT);
    -polynomial.coefficient(&[degree - 1]) / polynomial.leading_coefficient() / Rational::from_integer(degree.into())
}

/// The greatest factor of an indicial polynomial that has rational coefficients, and its cofactor. The powers of the
/// point are independent over Q, so it is the common factor of their coefficients.
pub(super) fn split(indicial: &Polynomial, context: &Context) -> Result<(Polynomial, Polynomial)> {
    let mut common = Polynomial::zero(1);
    for (_, coefficient) in indicial.coefficients_in(POINT) {
        if common.is_zero() || !common.is_constant() {
            common = common.gcd(&coefficient.select(&[EXPONENT]), context)?;
        }
    }
    let rest = indicial.exact_quotient(&common)?.ok_or(Error::ExponentsUnknown)?;
    Ok((common, rest))
}
