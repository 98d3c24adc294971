//! Q, and its extensions by one root after another.

use super::Scalars;
use crate::{Error, Polynomial, Rational, Result};

/// Polynomials over Q modulo some relations. Each relation is monic in a variable of its own, which no earlier one holds.
///
/// It is a field on the variables of its relations if each is irreducible over the earlier ones. Otherwise an inverse
/// may fail, but no result is wrong: it holds at every common root.
#[derive(Clone, Debug, Default)]
pub struct NumberField {
    relations: Vec<(usize, Polynomial)>,
}

impl NumberField {
    /// Q.
    pub const RATIONALS: Self = Self { relations: Vec::new() };

    /// The extension in which a variable is a root of a polynomial.
    pub fn with_root(&self, variable: usize, polynomial: &Polynomial) -> Result<Self> {
        let relation = self.monic(polynomial, variable)?;
        Ok(Self { relations: self.relations.iter().cloned().chain([(variable, relation)]).collect() })
    }

    /// The element that a polynomial stands for.
    pub fn reduce(&self, mut polynomial: Polynomial) -> Result<Polynomial> {
        for (variable, relation) in self.relations.iter().rev() {
            divide(&mut polynomial, relation, *variable)?;
        }
        Ok(polynomial)
    }

    /// The multiple of a polynomial over this field that is monic in another variable.
    fn monic(&self, polynomial: &Polynomial, variable: usize) -> Result<Polynomial> {
        self.product(polynomial, &self.reciprocal(&leading(polynomial, variable))?)
    }
}

impl Scalars for NumberField {
    type Element = Polynomial;

    fn whole(&self, number: i64) -> Polynomial {
        Polynomial::constant(0, &Rational::from_integer(number.into()))
    }

    fn is_zero(&self, element: &Polynomial) -> bool {
        element.is_zero()
    }

    fn negated(&self, element: &Polynomial) -> Polynomial {
        -element
    }

    fn add_product(&self, sum: &mut Polynomial, a: &Polynomial, b: &Polynomial) -> Result<()> {
        if !a.is_zero() && !b.is_zero() {
            *sum += &self.reduce((a * b)?)?;
        }
        Ok(())
    }

    /// Euclid's algorithm in the last variable: each remainder is its cofactor times the element.
    fn reciprocal(&self, element: &Polynomial) -> Result<Polynomial> {
        if element.is_constant() && !element.is_zero() {
            return Ok(Polynomial::constant(element.variables(), &element.leading_coefficient().recip()));
        }
        let ((variable, relation), earlier) = self.relations.split_last().ok_or(Error::DivisionByZero)?;
        let below = Self { relations: earlier.to_vec() };
        let (mut larger, mut smaller) = (relation.clone(), element.clone());
        let (mut of_larger, mut of_smaller) = (self.whole(0), self.whole(1));
        loop {
            let scale = below.reciprocal(&leading(&smaller, *variable))?;
            (smaller, of_smaller) = (below.product(&smaller, &scale)?, below.product(&of_smaller, &scale)?);
            if smaller.is_one() {
                return Ok(of_smaller);
            }
            let quotient = divide(&mut larger, &smaller, *variable)?;
            below.add_product(&mut of_larger, &-quotient, &of_smaller)?;
            (larger, smaller) = (smaller, below.reduce(larger)?);
            std::mem::swap(&mut of_larger, &mut of_smaller);
        }
    }
}

/// The coefficient of the highest power of a variable.
fn leading(polynomial: &Polynomial, variable: usize) -> Polynomial {
    let highest = polynomial.coefficients_in(variable).into_iter().max_by_key(|(power, _)| *power);
    highest.map_or_else(|| Polynomial::zero(0), |(_, coefficient)| coefficient)
}

/// Leaves the remainder by a polynomial that is monic in a variable, and returns the quotient.
fn divide(rest: &mut Polynomial, divisor: &Polynomial, variable: usize) -> Result<Polynomial> {
    let mut quotient = Polynomial::zero(0);
    while let Some(excess) = rest.degree_in(variable).checked_sub(divisor.degree_in(variable)) {
        let term = (leading(rest, variable) * Polynomial::variable(variable + 1, variable).pow(excess)?)?;
        *rest -= &(&term * divisor)?;
        quotient += &term;
    }
    Ok(quotient)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tower_has_inverses_but_for_its_divisors_of_zero() {
        let parse = |text| Polynomial::parse(text, &["s", "t"]).unwrap();
        let below = NumberField::RATIONALS.with_root(1, &parse("3t^2 - 2")).unwrap();
        let field = below.with_root(0, &parse("t*s^3 - s - 1")).unwrap();
        for element in ["5", "t + 1", "s", "t*s^2 - 3s + t"].map(parse) {
            assert!(field.product(&element, &field.reciprocal(&element).unwrap()).unwrap().is_one());
        }
        let split = below.with_root(0, &parse("3s^2 - 2")).unwrap();
        assert_eq!(split.reciprocal(&parse("s - t")), Err(Error::DivisionByZero));
    }
}
