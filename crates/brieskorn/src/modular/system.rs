//! A connection in one variable modulo p: derivatives of a form, and its Picard-Fuchs operator.
//!
//! The derivative of a polynomial row has a pole, whose *polar class* lies in a space of finite
//! dimension on which t acts. Cancelling that class with a relation from [`Krylov`], instead of
//! multiplying by the discriminant, keeps the degree of the k-th derivative near μ instead of k·μ.

use manin_algebra::internal::{Krylov, Quotients, Row, Sign, add_multiple, first_relation, univariate};
use manin_algebra::{Context, Draw, Image, Matrix, PrimeField, Result};

use super::Sector;

/// A connection ∇(r·e) = (r′ + r·M)·e on polynomial rows r.
pub(crate) trait System {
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

    /// The derivative of some order of `row`/`denominator`, in lowest terms: the monic denominator,
    /// then the numerators.
    fn nabla(
        &self,
        context: &Context,
        draw: &mut Draw,
        denominator: Vec<u32>,
        row: &Row,
        order: usize,
    ) -> Result<Vec<Vec<u32>>> {
        let field = self.field();
        let mut fraction = [vec![denominator], row.entries()].concat();
        for _ in 0..order {
            context.check()?;
            // With a·v free of poles, ∇(v/q) = (q·∇(a·v) − (a·q)′·v)/(a·q²).
            let (q, v) = (&fraction[0], Row::from_entries(&fraction[1..]));
            let class = self.class(&v);
            let a = Krylov::new(field, class.len()).relation(class, |class, target| self.shift(class, target)).own;
            let (aq, mut numerator) =
                (univariate::multiply(field, &a, q), self.derivative(&v.times(field, &a)).times(field, q));
            numerator.add_product(field, Sign::Minus, &univariate::derivative(field, &aq), &v);
            fraction = [vec![univariate::multiply(field, &aq, q)], numerator.entries()].concat();
            univariate::cancel(field, &mut fraction, draw.element())?;
        }
        Ok(fraction)
    }

    /// The operator of least order that kills `row`/`denominator`, in lowest terms: the coefficients
    /// from the highest derivative down, the first of them monic.
    fn picard_fuchs(
        &self,
        context: &Context,
        draw: &mut Draw,
        denominator: Vec<u32>,
        row: &Row,
    ) -> Result<Vec<Vec<u32>>> {
        let field = self.field();
        let mut krylov = Krylov::new(field, self.class(row).len());
        // Each operator has order one more than the last, and takes the form to a polynomial row.
        let mut steps: Vec<(Operator, Row)> = Vec::new();
        let relation = first_relation(context, draw, row.width(), || {
            let next = match steps.last() {
                None => (Operator(vec![denominator.clone()]), row.clone()),
                Some((_, last)) => {
                    let relation = krylov.relation(self.class(last), |class, target| self.shift(class, target));
                    let factors: Vec<Vec<u32>> = relation.earlier.into_iter().chain([relation.own]).collect();
                    let mut regular = Row::zero(row.width());
                    factors
                        .iter()
                        .zip(&steps)
                        .for_each(|(factor, (_, row))| regular.add_product(field, Sign::Plus, factor, row));
                    (Operator::combination(field, &factors, &steps).differentiated(field), self.derivative(&regular))
                }
            };
            steps.push(next.clone());
            Ok(next.1)
        })?;
        let mut coefficients = Operator::combination(field, &relation, &steps).0;
        coefficients.reverse();
        univariate::cancel(field, &mut coefficients, draw.element())?;
        Ok(coefficients)
    }
}

/// The coefficients of 1, D, D², …
#[derive(Clone)]
struct Operator(Vec<Vec<u32>>);

impl Operator {
    fn combination(field: PrimeField, factors: &[Vec<u32>], steps: &[(Self, Row)]) -> Self {
        let mut sum = vec![Vec::new(); steps.len()];
        for (factor, (operator, _)) in factors.iter().zip(steps).filter(|(factor, _)| !factor.is_empty()) {
            sum.iter_mut()
                .zip(&operator.0)
                .for_each(|(sum, term)| univariate::add_product(field, sum, Sign::Plus, factor, term));
        }
        Self(sum)
    }

    /// D∘self.
    fn differentiated(mut self, field: PrimeField) -> Self {
        self.0.insert(0, Vec::new());
        for k in 1..self.0.len() {
            let derivative = univariate::derivative(field, &self.0[k]);
            univariate::add_product(field, &mut self.0[k - 1], Sign::Plus, &[1], &derivative);
        }
        self
    }
}

/// M = (t − A₀)⁻¹·N(t), for a fixed polynomial. The class of a row is its remainder modulo t − A₀.
pub(crate) struct Factored<'a> {
    multiplication: &'a Matrix,
    numerator: Vec<Matrix>,
}

impl<'a> Factored<'a> {
    pub(crate) fn new(sector: &'a Sector) -> Result<Self> {
        Ok(Self { multiplication: &sector.lattice[0], numerator: sector.numerator()? })
    }

    /// Horner's rule: the remainder of a row modulo t − A₀, followed by the layers of the quotient.
    fn divide(&self, row: &Row) -> Vec<u32> {
        let (width, mut layers) = (row.width(), row.coefficients().to_vec());
        layers.resize(layers.len().max(width), 0);
        for layer in (1..row.length()).rev() {
            let (low, high) = layers.split_at_mut(layer * width);
            self.multiplication.apply(&high[..width], Sign::Plus, &mut low[(layer - 1) * width..]);
        }
        layers
    }

    /// The monic denominator of M, which almost surely is that of a random combination of its rows.
    pub(crate) fn denominator(&self, context: &Context, draw: &mut Draw) -> Result<Vec<u32>> {
        let mixture = Row::new(self.multiplication.rows(), draw.point(self.multiplication.rows()));
        Ok(self.nabla(context, draw, vec![1], &mixture, 1)?.swap_remove(0))
    }

    /// Adds the entries of S·M to an image, row by row, for a multiple S of its denominator.
    pub(crate) fn expand(&self, context: &Context, s: &[u32], image: &mut Image) -> Result<()> {
        let (field, area) = (self.field(), self.multiplication.rows().pow(2));
        // In (t − A₀)·X = S·N, each coefficient of X comes from the one above it. The padding keeps
        // the layers from sharing cache sets.
        let (length, stride) = ((s.len() + self.numerator.len()).saturating_sub(2), area + 16);
        let mut layers = vec![0; (length + 1) * stride];
        for (step, power) in (1..=length).rev().enumerate() {
            context.check()?;
            let (above, layer) = layers[step * stride..].split_at_mut(stride);
            self.multiplication.apply_to_columns(&above[..area], &mut layer[..area]);
            for (k, n) in self.numerator.iter().enumerate().take(power + 1) {
                add_multiple(field, layer, s.get(power - k).copied().unwrap_or(0), n.entries());
            }
        }
        for entry in 0..area {
            let start = (0..=length).take_while(|step| layers[step * stride + entry] == 0).count();
            image.push((start..length + 1).map(|step| layers[step * stride + entry]));
        }
        Ok(())
    }
}

impl System for Factored<'_> {
    fn field(&self) -> PrimeField {
        self.multiplication.field()
    }

    fn class(&self, row: &Row) -> Vec<u32> {
        self.divide(row)[..row.width()].to_vec()
    }

    fn shift(&self, class: &[u32], target: &mut [u32]) {
        self.multiplication.apply(class, Sign::Plus, target);
    }

    fn product(&self, row: &Row) -> Row {
        let mut product = Row::zero(row.width());
        product.add_matrix_product(&Row::new(row.width(), self.divide(row).split_off(row.width())), &self.numerator);
        product
    }
}

/// M = M̃(t)/S(t), for a family. The class of a row r is r·M̃ modulo S.
pub(crate) struct Expanded {
    field: PrimeField,
    size: usize,
    denominator: Vec<u32>,
    numerator: Vec<Matrix>,
}

impl Expanded {
    pub(crate) fn new(field: PrimeField, size: usize, Quotients { denominator, numerators }: Quotients) -> Self {
        let layers = Row::from_entries(&numerators);
        let layers = layers.coefficients().chunks((size * size).max(1));
        Self {
            field,
            size,
            denominator,
            numerator: layers.map(|layer| Matrix::from_rows(field, size, size, layer.to_vec())).collect(),
        }
    }

    /// The quotient and the remainder of r·M̃ by S.
    fn divide(&self, row: &Row) -> (Row, Row) {
        let mut product = Row::zero(self.size);
        product.add_matrix_product(row, &self.numerator);
        (product.divide(self.field, &self.denominator), product)
    }
}

impl System for Expanded {
    fn field(&self) -> PrimeField {
        self.field
    }

    fn class(&self, row: &Row) -> Vec<u32> {
        let mut class = self.divide(row).1.coefficients().to_vec();
        class.resize(self.size * (self.denominator.len() - 1), 0);
        class
    }

    fn shift(&self, class: &[u32], target: &mut [u32]) {
        let Some((low, top)) = class.split_at_checked(class.len().wrapping_sub(self.size)) else { return };
        add_multiple(self.field, &mut target[self.size..], 1, low);
        for (layer, &c) in target.chunks_mut(self.size.max(1)).zip(&self.denominator) {
            add_multiple(self.field, layer, self.field.neg(c), top);
        }
    }

    fn product(&self, row: &Row) -> Row {
        self.divide(row).0
    }
}
