//! Rational functions and forms as they are read. Products are kept unexpanded, so that the factors of a
//! denominator need not be found again.

use manin_algebra::internal::{Atom, Expression, Outcome, Ring, Semantics, Wedge};
use manin_algebra::{Fault, Limit, Limits, Polynomial, Symbols};
use num_traits::Zero;

/// `head` times powers of distinct monic polynomials.
#[derive(Clone, Debug)]
pub(crate) struct Product {
    /// A number, or a form with polynomial coefficients.
    pub(crate) head: Expression,
    /// Each base is a single name, or has no monomial factor. No exponent is zero.
    pub(crate) powers: Vec<(Polynomial, i32)>,
}

const FUNCTION: Wedge = Wedge::Of(Vec::new());

fn expression(polynomial: Polynomial) -> Expression {
    Expression { parts: vec![(FUNCTION, polynomial)], denominator: None }
}

impl Product {
    /// A polynomial, with its leading coefficient and its monomial factor split off.
    pub(crate) fn of(polynomial: &Polynomial) -> Self {
        let names = polynomial.variables();
        let head = expression(Polynomial::constant(names, &polynomial.leading_coefficient()));
        let lowest: Vec<u32> = (0..names).map(|i| polynomial.monomials().map(|m| m[i]).min().unwrap_or(0)).collect();
        let occurring = lowest.iter().enumerate().filter(|(_, power)| **power > 0);
        let mut powers: Vec<_> = occurring.map(|(i, &power)| (Polynomial::variable(names, i), power as i32)).collect();
        if polynomial.len() > 1 {
            let rest = polynomial.map_terms(names, |monomial, numerator, lowered| {
                for ((lowered, power), lowest) in lowered.iter_mut().zip(monomial).zip(&lowest) {
                    *lowered = power - lowest;
                }
                Some(numerator.clone())
            });
            powers.push((rest.monic(), 1));
        }
        Self { head, powers }
    }

    /// The number in front, unless this is a form.
    pub(crate) fn number(&self) -> Option<&Polynomial> {
        match &self.head.parts[..] {
            [(wedge, number)] if *wedge == FUNCTION => Some(number),
            _ => None,
        }
    }

    fn exponent_of(&self, base: &Polynomial) -> i32 {
        self.powers.iter().find(|(own, _)| own == base).map_or(0, |&(_, exponent)| exponent)
    }
}

/// The arithmetic of [`Product`]s, within the limits.
pub(crate) struct Fractions<'a> {
    pub(crate) ring: Ring<'a>,
    limits: &'a Limits,
}

impl<'a> Fractions<'a> {
    pub(crate) fn new(symbols: &Symbols, limits: &'a Limits) -> Self {
        Self { ring: Ring::new(symbols, limits), limits }
    }

    /// A product times some powers that cancel its denominator, expanded.
    pub(crate) fn cleared(&self, product: &Product, common: &[(Polynomial, i32)]) -> Outcome<Expression> {
        let mut expanded = product.head.clone();
        for (base, exponent) in self.merged(&product.powers, common)? {
            expanded = self.ring.product(&expanded, &expression(self.ring.pow(&base, exponent.unsigned_abs())?))?;
        }
        Ok(expanded)
    }

    fn merged(&self, left: &[(Polynomial, i32)], right: &[(Polynomial, i32)]) -> Outcome<Vec<(Polynomial, i32)>> {
        let mut powers = left.to_vec();
        for (base, exponent) in right {
            match powers.iter_mut().find(|(own, _)| own == base) {
                Some((_, own)) => *own = self.checked(i64::from(*own) + i64::from(*exponent))?,
                None => powers.push((base.clone(), *exponent)),
            }
        }
        powers.retain(|&(_, exponent)| exponent != 0);
        Ok(powers)
    }

    fn checked(&self, exponent: i64) -> Outcome<i32> {
        Limit::Exponent.check(exponent.unsigned_abs().into(), self.limits.exponent)?;
        Polynomial::check_exponent(exponent.unsigned_abs().into())?;
        Ok(exponent as i32)
    }

    fn of_expression(&self, head: Expression) -> Product {
        let product = Product { head, powers: Vec::new() };
        product.number().map(Product::of).unwrap_or(product)
    }
}

/// The least powers that make each product a polynomial.
pub(crate) fn common_denominator(products: &[Product]) -> Vec<(Polynomial, i32)> {
    let mut common: Vec<(Polynomial, i32)> = Vec::new();
    for (base, _) in products.iter().flat_map(|product| &product.powers).filter(|(_, exponent)| *exponent < 0) {
        if common.iter().all(|(own, _)| own != base) {
            common.push((base.clone(), products.iter().map(|product| -product.exponent_of(base)).max().unwrap_or(0)));
        }
    }
    common
}

impl Semantics for Fractions<'_> {
    type Value = Product;

    fn atom(&self, atom: Atom) -> Outcome<Product> {
        Ok(self.of_expression(self.ring.atom(atom)?))
    }

    fn negated(&self, value: Product) -> Product {
        Product { head: self.ring.negated(value.head), ..value }
    }

    fn sum(&self, mut terms: Vec<Product>) -> Outcome<Product> {
        if terms.len() == 1 {
            return Ok(terms.swap_remove(0));
        }
        let common = common_denominator(&terms);
        let numerators = terms.iter().map(|term| self.cleared(term, &common)).collect::<Outcome<_>>()?;
        let numerator = self.of_expression(self.ring.sum(numerators)?);
        let inverse: Vec<_> = common.into_iter().map(|(base, exponent)| (base, -exponent)).collect();
        Ok(Product { powers: self.merged(&numerator.powers, &inverse)?, ..numerator })
    }

    fn product(&self, left: &Product, right: &Product) -> Outcome<Product> {
        Ok(Product {
            head: self.ring.product(&left.head, &right.head)?,
            powers: self.merged(&left.powers, &right.powers)?,
        })
    }

    fn quotient(&self, dividend: &Product, divisor: &Product) -> Outcome<Product> {
        let number = divisor.number().ok_or(Fault::Wedge)?.leading_coefficient();
        if number.is_zero() {
            return Err(Fault::DivisionByZero.into());
        }
        let inverse: Vec<_> = divisor.powers.iter().map(|(base, exponent)| (base.clone(), -exponent)).collect();
        Ok(Product {
            head: self.ring.quotient(&dividend.head, &divisor.head)?,
            powers: self.merged(&dividend.powers, &inverse)?,
        })
    }

    fn power(&self, base: &Product, exponent: &Product) -> Outcome<Product> {
        if self.is_form(base) && self.is_form(exponent) {
            return self.product(base, exponent);
        }
        let count = self.ring.exponent(exponent.number().filter(|_| exponent.powers.is_empty()))?;
        let raised =
            |(base, own): &(Polynomial, i32)| Ok((base.clone(), self.checked(i64::from(*own) * i64::from(count))?));
        let powers = base.powers.iter().filter(|_| count != 0).map(raised).collect::<Outcome<_>>()?;
        Ok(Product { head: self.ring.power(&base.head, &exponent.head)?, powers })
    }

    fn is_form(&self, value: &Product) -> bool {
        value.number().is_none()
    }
}
