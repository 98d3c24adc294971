//! A connection in one variable modulo p: derivatives of a form, and its Picard-Fuchs operator.
//!
//! The derivative of a polynomial row has a pole, whose *polar class* lies in a space of finite
//! dimension on which t acts. Cancelling that class with a relation from [`Krylov`], instead of
//! multiplying by the discriminant, keeps the degree of the k-th derivative near μ instead of k·μ.

use manin_algebra::internal::{Dependence, Fraction, Krylov, ModPoly, Relation, Row, Sign};
use manin_algebra::{Context, Draw, PrimeField, Result};

use super::ModOperator;

/// A connection ∇(r·e) = (r′ + r·M)·e on polynomial rows r.
pub trait System {
    /// The field.
    fn field(&self) -> PrimeField;

    /// The polar class of r·M. It is linear in r, and zero exactly when r·M is polynomial.
    fn class(&self, row: &Row) -> Vec<u32>;

    /// Adds the class of t·r to `target`, given the class of r.
    fn shift(&self, class: &[u32], target: &mut [u32]);

    /// r·M, for a row whose class is zero.
    fn product(&self, row: &Row) -> Row;

    /// ∇r, for a row whose class is zero.
    fn derivative(&self, row: &Row) -> Row {
        let mut derivative = self.product(row);
        derivative.add_term_multiple(self.field(), 1, 0, &row.derivative(self.field()));
        derivative
    }

    /// The derivative of some order of `row`/`denominator`, in lowest terms with a monic denominator.
    fn nabla(
        &self,
        context: &Context,
        draw: &mut Draw,
        denominator: ModPoly,
        row: &Row,
        order: usize,
    ) -> Result<Fraction<ModPoly>> {
        let field = self.field();
        let mut fraction = Fraction { denominator, numerators: row.entries(field) };
        for _ in 0..order {
            context.check()?;
            // With a·v free of poles, ∇(v/q) = (q·∇(a·v) − (a·q)′·v)/(a·q²).
            let q = &fraction.denominator;
            let v = Row::from_entries(&fraction.numerators);
            let class = self.class(&v);
            let a = Krylov::new(field, class.len()).relation(class, |class, target| self.shift(class, target)).own;
            let aq = &a * q;
            let mut numerator = self.derivative(&v.times(&a)).times(q);
            numerator.add_product(Sign::Minus, &aq.derivative(), &v);
            fraction = Fraction { denominator: &aq * q, numerators: numerator.entries(field) };
            ModPoly::cancel(fraction.parts_mut(), draw.element())?;
        }
        Ok(fraction)
    }

    /// The operator of least order that kills `row`/`denominator`, in lowest terms.
    fn picard_fuchs(&self, context: &Context, draw: &mut Draw, denominator: ModPoly, row: &Row) -> Result<ModOperator> {
        let mut poles = Krylov::new(self.field(), self.class(row).len());
        let mut steps: Vec<Step> = Vec::new();
        let dependence = Dependence::first(context, draw, row.width(), || {
            let next = match steps.last() {
                None => Step { operator: ModOperator::new(vec![denominator.clone()]), row: row.clone() },
                Some(last) => {
                    // A combination of the rows so far, in which the last occurs, has a derivative with no pole.
                    let Relation { own, mut earlier } =
                        poles.relation(self.class(&last.row), |class, target| self.shift(class, target));
                    earlier.push(own);
                    Step {
                        operator: Step::operator_of(&earlier, &steps).differentiated(),
                        row: self.derivative(&Step::row_of(&earlier, &steps)),
                    }
                }
            };
            let row = next.row.clone();
            steps.push(next);
            Ok(row)
        })?;
        let operators: Vec<Row> = steps.iter().map(|step| Row::from_entries(step.operator.coefficients())).collect();
        Ok(ModOperator::new(dependence.combination(context, draw, &operators)?))
    }
}

/// An operator that takes the form to a polynomial row. The k-th step has order k.
struct Step {
    operator: ModOperator,
    row: Row,
}

impl Step {
    /// Σ factorₖ∘operatorₖ.
    fn operator_of(factors: &[ModPoly], steps: &[Self]) -> ModOperator {
        let mut sum = ModOperator::new(Vec::new());
        for (factor, step) in factors.iter().zip(steps).filter(|(factor, _)| !factor.is_zero()) {
            sum.add_product(Sign::Plus, factor, &step.operator);
        }
        sum
    }

    /// Σ factorₖ·rowₖ.
    fn row_of(factors: &[ModPoly], steps: &[Self]) -> Row {
        let mut sum = Row::zero(steps[0].row.width());
        for (factor, step) in factors.iter().zip(steps) {
            sum.add_product(Sign::Plus, factor, &step.row);
        }
        sum
    }
}
