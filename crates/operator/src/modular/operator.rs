//! Operators modulo p.

use manin_algebra::internal::{Fraction, ModPoly, Row, Sign};
use manin_algebra::{Context, Draw, Error, Image, Polynomial, PrimeField, Result, lift};

use super::descent::Descent;
use super::shear::with_fewer_poles;
use super::{Expanded, System};
use crate::Operator;

/// An operator Σ pₖ·Dᵏ in one variable modulo p.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModOperator {
    /// p₀, p₁, …, with no zero at the end. The zero operator has none.
    coefficients: Vec<ModPoly>,
}

impl ModOperator {
    /// The operator with these coefficients of 1, D, D², …
    pub fn new(mut coefficients: Vec<ModPoly>) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Self { coefficients }
    }

    /// The image of an operator in one parameter, or [`Error::Unlucky`] if its order or the degree of its
    /// leading coefficient falls.
    pub fn of(operator: &Operator, field: PrimeField) -> Result<Self> {
        let image = Self::new(operator.coefficients.iter().map(|p| p.residues(field)).collect::<Result<_>>()?);
        let leading = operator.coefficients.last().ok_or(Error::Unlucky)?;
        let is_faithful = image.coefficients.len() == operator.coefficients.len()
            && image.leading().degree() == leading.degree_in(0) as usize;
        if is_faithful { Ok(image) } else { Err(Error::Unlucky) }
    }

    /// The operator of least order that kills a row, under a connection whose matrix is given row by row.
    pub fn of_connection(context: &Context, draw: &mut Draw, data: [Fraction<ModPoly>; 2]) -> Result<Self> {
        let Some(descent) = Descent::find(&data) else { return Self::of_plain_connection(context, draw, data) };
        let data = descent.descend(&data, draw)?;
        descent.ascend(&Self::of_plain_connection(context, draw, data)?)
    }

    /// The same with no use of a symmetry.
    pub(super) fn of_plain_connection(
        context: &Context,
        draw: &mut Draw,
        data: [Fraction<ModPoly>; 2],
    ) -> Result<Self> {
        let [matrix, row] = with_fewer_poles(draw, data)?;
        let system = Expanded::new(row.numerators.len(), matrix, draw);
        system.picard_fuchs(context, draw, row.denominator, &Row::from_entries(&row.numerators))
    }

    /// The operator Dʳ + (pᵣ₋₁/pᵣ)·Dʳ⁻¹ + …, from those fractions.
    pub fn from_monic(fraction: Fraction<ModPoly>) -> Self {
        Self::new(fraction.into_parts().into_iter().rev().collect())
    }

    /// The fractions pᵣ₋₁/pᵣ, …, p₀/pᵣ, which is how an image holds an operator.
    pub fn into_monic(self) -> Result<Fraction<ModPoly>> {
        Fraction::from_parts(self.coefficients.into_iter().rev()).ok_or(Error::Unlucky)
    }

    /// p₀, p₁, … up to the order.
    pub fn coefficients(&self) -> &[ModPoly] {
        &self.coefficients
    }

    /// The order.
    pub fn order(&self) -> usize {
        self.coefficients.len().saturating_sub(1)
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// The last coefficient of an operator that is not zero.
    pub fn leading(&self) -> &ModPoly {
        &self.coefficients[self.order()]
    }

    /// self ← self ± `factor`∘`other`.
    pub fn add_product(&mut self, sign: Sign, factor: &ModPoly, other: &Self) {
        let length = self.coefficients.len().max(other.coefficients.len());
        self.coefficients.resize(length, ModPoly::zero(factor.field()));
        for (sum, term) in self.coefficients.iter_mut().zip(&other.coefficients) {
            sum.add_product(sign, factor, term);
        }
        while self.coefficients.pop_if(|last| last.is_zero()).is_some() {}
    }

    /// D∘self.
    #[must_use]
    pub fn differentiated(mut self) -> Self {
        let Some(field) = self.coefficients.first().map(ModPoly::field) else { return self };
        self.coefficients.insert(0, ModPoly::zero(field));
        for k in 1..self.coefficients.len() {
            let derivative = self.coefficients[k].derivative();
            self.coefficients[k - 1].add_multiple(1, &derivative);
        }
        self
    }

    /// The same equation with no common factor, and a monic leading coefficient.
    pub fn lowest_terms(mut self, draw: &mut Draw) -> Result<Self> {
        if !self.is_zero() {
            ModPoly::cancel(self.coefficients.iter_mut().rev(), draw.element())?;
        }
        Ok(self)
    }

    /// The remainder of the division on the right by an operator that is not zero, up to a factor.
    pub fn right_remainder(mut self, divisor: &Self, context: &Context, draw: &mut Draw) -> Result<Self> {
        let multiples =
            std::iter::successors(Some(divisor.clone()), |multiple| Some(multiple.clone().differentiated()));
        let multiples: Vec<Self> = multiples.take(self.coefficients.len().saturating_sub(divisor.order())).collect();
        while !self.is_zero() && self.order() >= divisor.order() {
            context.check()?;
            // Dᵉ∘M leads with the same coefficient as M.
            let mut reduced = Self::new(Vec::new());
            reduced.add_product(Sign::Plus, divisor.leading(), &self);
            reduced.add_product(Sign::Minus, self.leading(), &multiples[self.order() - divisor.order()]);
            self = reduced.lowest_terms(draw)?;
        }
        Ok(self)
    }

    /// The greatest common right divisor, by Euclid's algorithm.
    pub fn gcrd(self, other: Self, context: &Context, draw: &mut Draw) -> Result<Self> {
        let (mut larger, mut smaller) = (self, other);
        while !smaller.is_zero() {
            let remainder = larger.right_remainder(&smaller, context, draw)?;
            larger = std::mem::replace(&mut smaller, remainder);
        }
        larger.lowest_terms(draw)
    }
}

#[doc(hidden)]
impl Operator {
    /// The operator in one parameter whose images in lowest terms `image` computes.
    pub fn lift(
        context: &Context,
        stage: &'static str,
        question: &dyn std::fmt::Display,
        image: impl Fn(&mut Draw) -> Result<ModOperator> + Sync,
    ) -> Result<Self> {
        let lifted =
            lift(context, stage, question, |draw| Ok(Image::of_polynomials(image(draw)?.into_monic()?.parts())))?;
        Ok(Self::from_monic(0, lifted.into_fraction(1)?))
    }

    /// From the fractions pᵣ₋₁/pᵣ, …, p₀/pᵣ.
    pub fn from_monic(direction: usize, fraction: Fraction<Polynomial>) -> Self {
        Self { direction, coefficients: fraction.into_parts().into_iter().rev().collect() }
    }
}
