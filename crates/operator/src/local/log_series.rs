//! Series in powers of x and of log(x), of which the first terms are known. They form a ring over any other.

use std::collections::BTreeMap;

use manin_algebra::internal::Scalars;
use manin_algebra::{Error, Result};

/// The sum of the c·xᵉ·logᵏ(x). The exponents are counted in some unit fraction, which the caller keeps.
#[derive(Clone, Debug)]
pub struct LogSeries<E> {
    /// Each c by its e and k. Those at `known_below` stand for all the rest, as bounded functions of 0 < x ≤ 1.
    pub terms: BTreeMap<(i64, usize), E>,
    /// The exponent from which the terms are not known one by one. It is `i64::MAX` for a finite sum.
    pub known_below: i64,
}

impl<E> LogSeries<E> {
    /// A finite sum.
    pub fn exact(terms: impl IntoIterator<Item = ((i64, usize), E)>) -> Self {
        Self { terms: terms.into_iter().collect(), known_below: i64::MAX }
    }

    /// No term has a lower exponent than this.
    fn valuation(&self) -> i64 {
        self.terms.keys().next().map_or(self.known_below, |(exponent, _)| *exponent)
    }

    /// The exponent and the power of the logarithm of the largest term as x tends to 0, if that is known.
    pub fn leading(&self) -> Option<(i64, usize)> {
        let lowest = Some(self.valuation()).filter(|&lowest| lowest < self.known_below)?;
        self.terms.range(..(lowest + 1, 0)).next_back().map(|(place, _)| *place)
    }
}

/// The ring of such series.
pub struct LogSeriesRing<'a, R: Scalars> {
    /// The ring of the coefficients.
    pub base: &'a R,
    /// A product is kept for exponents up to so much above its lowest.
    pub length: i64,
    /// What stands for a coefficient times any number from 0 to 1. Where sizes mean nothing, that is zero.
    pub blurred: fn(&R, &R::Element) -> R::Element,
}

impl<R: Scalars> LogSeriesRing<'_, R> {
    /// sum ← sum + a·b·xᵉ·logᵏ(x).
    pub fn add_term(
        &self,
        sum: &mut LogSeries<R::Element>,
        (exponent, log): (i64, usize),
        a: &R::Element,
        b: &R::Element,
    ) -> Result<()> {
        let place = (exponent.min(sum.known_below), log);
        let mut coefficient = sum.terms.remove(&place).unwrap_or_else(|| self.base.whole(0));
        if exponent < sum.known_below {
            self.base.add_product(&mut coefficient, a, b)?;
        } else {
            self.base.add_product(&mut coefficient, &(self.blurred)(self.base, a), &(self.blurred)(self.base, b))?;
        }
        sum.terms.extend((!self.base.is_zero(&coefficient)).then_some((place, coefficient)));
        Ok(())
    }

    /// A constant.
    pub fn constant(&self, value: R::Element) -> LogSeries<R::Element> {
        LogSeries::exact((!self.base.is_zero(&value)).then_some(((0, 0), value)))
    }
}

impl<R: Scalars> Scalars for LogSeriesRing<'_, R> {
    type Element = LogSeries<R::Element>;

    fn whole(&self, number: i64) -> Self::Element {
        self.constant(self.base.whole(number))
    }

    fn is_zero(&self, element: &Self::Element) -> bool {
        element.valuation() == i64::MAX
    }

    fn negated(&self, element: &Self::Element) -> Self::Element {
        LogSeries { terms: element.terms.iter().map(|(&place, c)| (place, self.base.negated(c))).collect(), ..*element }
    }

    fn add_product(&self, sum: &mut Self::Element, a: &Self::Element, b: &Self::Element) -> Result<()> {
        if self.is_zero(a) || self.is_zero(b) {
            return Ok(());
        }
        let reach = |own: &Self::Element| (own.known_below.saturating_sub(own.valuation())).min(self.length);
        sum.known_below = sum.known_below.min(a.valuation() + b.valuation() + reach(a).min(reach(b)));
        for (place, coefficient) in sum.terms.split_off(&(sum.known_below, 0)) {
            self.add_term(sum, place, &coefficient, &self.base.whole(1))?;
        }
        for ((e, k), first) in &a.terms {
            for ((f, l), second) in &b.terms {
                self.add_term(sum, (e + f, k + l), first, second)?;
            }
        }
        Ok(())
    }

    fn reciprocal(&self, _: &Self::Element) -> Result<Self::Element> {
        Err(Error::DivisionByZero)
    }
}
