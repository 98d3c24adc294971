//! The series of Laurent polynomials and diagonals.

use manin_algebra::{Context, Limit, Rational};
use manin_integrals::{Integral, Reduction};
use num_integer::Integer;

use crate::{Error, Result, Series};

/// The least common multiple of a direction is at most this. The degree of the reduction grows with it.
const MAX_STRIDE: u64 = 1 << 10;

impl Series {
    /// The series of a Laurent polynomial or a diagonal that has been reduced. All other parameters have values.
    ///
    /// # Errors
    /// [`Error::Operator`] if one has none; [`Error::Integrals`]; a limit or a cancellation.
    pub fn of_integral(reduction: &Reduction, context: &Context) -> Result<Self> {
        let terms = |count: usize| {
            let found = reduction.terms(count)?;
            if !found.numerators.iter().chain([&found.denominator]).all(|own| own.is_constant()) {
                return Err(manin_operator::Error::OtherParameters.into());
            }
            let below = found.denominator.leading_coefficient();
            Ok(found.numerators.iter().map(|own| own.leading_coefficient() / &below).collect::<Vec<Rational>>())
        };
        Self::with_terms(&reduction.equation()?.operator, terms, context)
    }

    /// The series of the coefficients of (Π xᵢ^dᵢ)ⁿ, for a [diagonal](manin_integrals::Input::diagonal) and a positive
    /// direction d. With m the least common multiple of that, they are every m-th term of the diagonal in the xᵢ^(m/dᵢ).
    ///
    /// # Errors
    /// [`Error::Text`] for a direction that does not fit, and as [`Series::of_integral`].
    pub fn of_diagonal(diagonal: &Integral, direction: &[u32], context: &Context) -> Result<Self> {
        let symbols = diagonal.symbols();
        if direction.len() != symbols.variables.len() || direction.contains(&0) {
            return Err(Error::Text(format!(
                "a direction has a positive number for each of {}",
                symbols.variables.join(", ")
            )));
        }
        let mut stride = 1;
        for &step in direction {
            stride = u64::from(step).lcm(&stride);
            Limit::Degree.check(stride.into(), MAX_STRIDE)?;
        }
        let (stride, common) = (stride as u32, direction.iter().fold(0, |common, step| step.gcd(&common)).max(1));
        let stretched = diagonal.clone().in_powers(&direction.iter().map(|step| stride / step).collect::<Vec<_>>())?;
        let primitive = Self::of_integral(&stretched.reduce(symbols.parameters.len().saturating_sub(1))?, context)?;
        primitive.section(stride / common)?.section(common)
    }
}
