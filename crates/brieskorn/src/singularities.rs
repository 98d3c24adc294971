//! The singular points of an operator, and which of them are only apparent.

use manin_algebra::internal::{factor, root, univariate};
use manin_algebra::{self as algebra, Context, Draw, Polynomial};

use crate::family::embed;
use crate::{Error, Operator, Result};

/// A factor of the leading coefficient of an operator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Singularity {
    /// The factor, with coprime integer coefficients.
    pub factor: Polynomial,
    /// Its power in the leading coefficient.
    pub multiplicity: u32,
    /// Whether every solution is holomorphic at its roots. `None` marks a factor that was too hard to
    /// split, and so may not be irreducible.
    pub is_apparent: Option<bool>,
}

/// Local exponents whose sum is past this are taken to be no small natural numbers.
const LARGEST_EXPONENTS: u32 = 1 << 16;

impl Operator {
    /// The irreducible factors of the leading coefficient, by ascending degree.
    ///
    /// Whether a factor is apparent is decided by Frobenius's method at a root modulo a random prime,
    /// and accepted when a second prime agrees.
    ///
    /// # Errors
    /// [`Error::WrongKind`] if another parameter occurs; a limit or a cancellation.
    pub fn singularities(&self, context: &Context) -> Result<Vec<Singularity>> {
        let has_others = |p: &Polynomial| (0..p.variables()).any(|i| i != self.direction && p.degree_in(i) > 0);
        if self.coefficients.iter().any(has_others) {
            return Err(Error::WrongKind(
                "singular points need an operator in one parameter; give values to the others",
            ));
        }
        let coefficients: Vec<Polynomial> = self.coefficients.iter().map(|p| p.select(&[self.direction])).collect();
        let [.., second, leading] = &coefficients[..] else { return Ok(Vec::new()) };
        let ring = self.coefficients[0].variables();
        // The commonest apparent point has the exponents 0, …, r − 2 and r, and there pᵣ₋₁ = −pᵣ′.
        let classify = |factor: algebra::internal::Factor| {
            let is_apparent =
                factor.is_irreducible.then(|| is_apparent(context, &coefficients, &factor.polynomial)).transpose()?;
            Ok(Singularity {
                factor: embed(ring, &[self.direction], &factor.polynomial),
                multiplicity: factor.multiplicity,
                is_apparent,
            })
        };
        factor(context, leading, &(second + &leading.derivative(0)))?.into_iter().map(classify).collect()
    }
}

fn is_apparent(context: &Context, coefficients: &[Polynomial], factor: &Polynomial) -> algebra::Result<bool> {
    let mut votes = [0; 2];
    // By Chebotarev's theorem, at least one prime in the degree has a root.
    for mut draw in context.draws().take(200 * (factor.degree_in(0) as usize + 1)) {
        context.check()?;
        let field = draw.field();
        let residues = factor.residues(field)?;
        let Some(point) =
            Some(residues).filter(|residues| residues.len() > 1).and_then(|residues| root(&mut draw, &residues))
        else {
            continue;
        };
        let Ok(mut local) = coefficients.iter().map(|p| p.residues(field)).collect::<algebra::Result<Vec<_>>>() else {
            continue;
        };
        univariate::translate(field, &mut local, point)?;
        let verdict = has_only_series(&mut draw, &local).is_some();
        votes[usize::from(verdict)] += 1;
        if votes[usize::from(verdict)] == 2 {
            return Ok(verdict);
        }
    }
    Err(algebra::Error::Unlucky)
}

/// `Some` if an operator with a regular singular point at 0 has a basis of power series there.
fn has_only_series(draw: &mut Draw, coefficients: &[Vec<u32>]) -> Option<()> {
    let (field, order) = (draw.field(), coefficients.len() - 1);
    let valuation = coefficients[order].iter().position(|&c| c != 0)?;
    let coefficient = |k: usize, j: usize| {
        (valuation + k + j).checked_sub(order).and_then(|power| coefficients[k].get(power)).copied().unwrap_or(0)
    };
    // The operator takes tⁿ to Σⱼ Qⱼ(n)·tⁿ⁺ʲ, times a fixed power of t.
    let q = |j: usize, n: usize| {
        (0..=order).rev().fold(0, |sum, k| field.mul_add(sum, field.sub(n as u32, k as u32), coefficient(k, j)))
    };
    let ratio = field.mul(coefficient(order - 1, 0), field.inverse(coefficient(order, 0))?);
    let sum = Some(field.sub((order * (order - 1) / 2) as u32, ratio)).filter(|&sum| sum <= LARGEST_EXPONENTS)?;
    let last = (0..=sum as usize).filter(|&n| q(0, n) == 0).nth(order - 1)?;
    // A series with random free coefficients meets no obstruction only if none does.
    let mut series: Vec<u32> = Vec::new();
    for n in 0..=last {
        let earlier = series.iter().enumerate().fold(0, |sum, (m, &c)| field.mul_add(c, q(n - m, m), sum));
        series.push(match field.inverse(q(0, n)) {
            Some(inverse) => field.mul(field.neg(earlier), inverse),
            None => (earlier == 0).then(|| draw.element())?,
        });
    }
    Some(())
}
