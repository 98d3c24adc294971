//! Products of powers of polynomials, up to a constant factor.

use manin_algebra::internal::Ring;
use manin_algebra::{Context, Polynomial, Rational};

use crate::function::{Function, Pole};
use crate::summand::Summand;
use crate::text::Product;
use crate::{Error, Result};

/// Π base^exponent, times an exponential. The polynomials are in the variables and then the parameters.
#[derive(Clone, Debug)]
pub(crate) struct Powers {
    pub(crate) variables: usize,
    pub(crate) names: usize,
    /// The number in front. It is exact as long as every exponent has been whole.
    pub(crate) scale: Rational,
    /// Each base is monic, and is a name or has no monomial factor. No exponent is zero, or holds a variable.
    pub(crate) factors: Vec<(Polynomial, Polynomial)>,
    /// The argument of the exponential, which has whole exponents.
    pub(crate) exponential: Option<Box<Powers>>,
}

/// The value of an exponent, if it is a whole number.
pub(crate) fn whole(exponent: &Polynomial) -> Option<i64> {
    let number = Some(exponent.leading_coefficient()).filter(|number| exponent.is_constant() && number.is_integer())?;
    // One that does not fit is past every limit, and is refused where it is used.
    Some(i64::try_from(number.to_integer()).unwrap_or(i64::MAX))
}

pub(crate) fn number(value: i64) -> Polynomial {
    Polynomial::constant(0, &Rational::from_integer(value.into()))
}

impl Powers {
    pub(crate) fn one(variables: usize, names: usize) -> Self {
        Self { variables, names, scale: Rational::from_integer(1.into()), factors: Vec::new(), exponential: None }
    }

    /// Whether a factor without parameters has a pole that is not integrable, and is seen to change its sign on the
    /// orthant. The first and the last term in a lexicographic order each outweigh all others somewhere.
    pub(crate) fn has_pole_in_orthant(&self) -> bool {
        self.factors.iter().any(|(base, exponent)| {
            let is_fixed = (self.variables..self.names).all(|parameter| base.degree_in(parameter) == 0);
            let is_pole =
                exponent.is_constant() && exponent.leading_coefficient() <= Rational::from_integer((-1).into());
            let extremes = (0..self.variables).flat_map(|first| {
                let terms =
                    || base.integer_terms().map(move |(own, coefficient)| ((own.get(first), own), coefficient.sign()));
                [terms().min(), terms().max()].into_iter().flatten().map(|(_, sign)| sign)
            });
            is_fixed && is_pole && extremes.clone().min() != extremes.max()
        })
    }

    /// A summand without its logarithms.
    pub(crate) fn of(summand: &Summand, variables: usize, names: usize) -> Result<Self> {
        let mut powers = Self::one(variables, names);
        powers.multiply_by_product(&summand.rational, &number(1))?;
        for (radicand, exponent) in &summand.kind.powers {
            powers.multiply_by_product(radicand, exponent)?;
        }
        if let Some(argument) = &summand.kind.exponential {
            powers.exponential = Some(Box::new(Self::of(&argument.clone().into(), variables, names)?));
        }
        Ok(powers)
    }

    pub(crate) fn of_function(function: &Function, names: usize) -> Result<Self> {
        let mut powers = Self::one(function.variables, names);
        powers.multiply(&function.numerator, &number(1))?;
        for Pole { base, order } in &function.poles {
            powers.multiply(base, &number(-i64::from(*order)))?;
        }
        Ok(powers)
    }

    pub(crate) fn multiply_by_product(&mut self, product: &Product, exponent: &Polynomial) -> Result<()> {
        self.multiply(product.number().unwrap_or(&number(1)), exponent)?;
        for (base, power) in &product.powers {
            self.multiply(base, &(exponent * number((*power).into()))?)?;
        }
        Ok(())
    }

    /// Multiplies by a power of a polynomial.
    pub(crate) fn multiply(&mut self, polynomial: &Polynomial, exponent: &Polynomial) -> Result<()> {
        if polynomial.is_zero() {
            self.scale = Rational::default();
            return if exponent.is_constant() && exponent.leading_coefficient() > self.scale {
                Ok(())
            } else {
                Err(Error::Pole)
            };
        } else if let Some(count) = whole(exponent) {
            Polynomial::check_exponent(count.unsigned_abs().into())?;
            self.scale *= polynomial.leading_coefficient().pow(count as i32);
        }
        for (base, power) in Product::of(&polynomial.widened(self.names)).powers {
            let mut total = (exponent * number(power.into()))?;
            if let Some(place) = self.factors.iter().position(|(own, _)| *own == base) {
                total += &self.factors.remove(place).1;
            }
            self.factors.extend((!total.is_zero()).then(|| (base, total.widened(self.names).into_owned())));
        }
        Ok(())
    }

    /// The image under a map that takes each base to a product of powers.
    pub(crate) fn map(
        &self,
        exponent_of: &impl Fn(&Polynomial) -> Result<Polynomial>,
        image_of: &impl Fn(&Polynomial) -> Result<Vec<(Polynomial, i64)>>,
    ) -> Result<Self> {
        let exponential =
            self.exponential.as_ref().map(|argument| argument.map(exponent_of, image_of).map(Box::new)).transpose()?;
        let mut image = Self { scale: self.scale.clone(), exponential, ..Self::one(self.variables, self.names) };
        for (base, exponent) in &self.factors {
            let exponent = exponent_of(exponent)?;
            for (part, power) in image_of(base)?.into_iter().filter(|_| !exponent.is_zero()) {
                image.multiply(&part, &(&exponent * number(power))?)?;
            }
        }
        Ok(image)
    }

    /// The product where some parameters have values.
    pub(crate) fn at(&self, values: &[Option<Rational>]) -> Result<Self> {
        let values = [&vec![None; self.variables], values].concat();
        self.map(&|exponent| Ok(exponent.at(&values)?), &|base| Ok(vec![(base.at(&values)?, 1)]))
    }

    /// The same with bases that have no common factor which holds a variable. Only one with a natural exponent may have
    /// a repeated factor.
    pub(crate) fn refined(mut self, context: &Context) -> Result<Self> {
        self.exponential =
            self.exponential.take().map(|argument| argument.refined(context).map(Box::new)).transpose()?;
        while let Some((place, factor)) = self.next_split(context)? {
            let (base, exponent) = self.factors.remove(place);
            self.multiply(&base.exact_quotient(&factor)?.ok_or(manin_algebra::Error::Unlucky)?, &exponent)?;
            self.multiply(&factor, &exponent)?;
        }
        Ok(self)
    }

    /// The place of a base, and a proper factor of it that is repeated or shared.
    fn next_split(&self, context: &Context) -> Result<Option<(usize, Polynomial)>> {
        let tests = Function { variables: self.variables, numerator: number(1), poles: Vec::new() };
        let is_natural = |exponent: &Polynomial| whole(exponent).is_some_and(|count| count > 0);
        for (place, (base, exponent)) in self.factors.iter().enumerate().filter(|(_, (base, _))| base.len() > 1) {
            if !is_natural(exponent)
                && let Some(factor) = tests.repeated_factor(base, context)?
            {
                return Ok(Some((place, factor)));
            }
            for (other, (earlier, own)) in
                self.factors[..place].iter().enumerate().filter(|(_, (earlier, _))| earlier.len() > 1)
            {
                if !(is_natural(exponent) && is_natural(own))
                    && let Some(factor) = tests.common_factor(base, earlier, context)?
                {
                    return Ok(Some((if factor.monic() == *base { other } else { place }, factor)));
                }
            }
        }
        Ok(None)
    }

    /// The factors with whole exponents.
    pub(crate) fn rational_part(&self, ring: &Ring) -> Result<Function> {
        let mut function = Function {
            variables: self.variables,
            numerator: Polynomial::constant(self.names, &self.scale),
            poles: Vec::new(),
        };
        for (base, count) in self.factors.iter().filter_map(|(base, exponent)| Some((base, whole(exponent)?))) {
            let order = ring.exponent(Some(&number(count)))?.unsigned_abs();
            if count > 0 {
                function.numerator = ring.times(&function.numerator, &ring.pow(base, order)?)?;
            } else {
                function.poles.push(Pole { base: base.clone(), order });
            }
        }
        Ok(function)
    }

    /// The other factors.
    pub(crate) fn twisted(&self) -> impl Iterator<Item = &(Polynomial, Polynomial)> {
        self.factors.iter().filter(|(_, exponent)| whole(exponent).is_none())
    }

    pub(crate) fn is_rational(&self) -> bool {
        self.exponential.is_none() && self.twisted().next().is_none()
    }
}
