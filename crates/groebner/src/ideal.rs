//! An ideal, and the choice of how its basis is computed.

use manin_algebra::{Context, MonomialOrder, Polynomial};

use crate::basis::Elements;
use crate::compute::Computation;
use crate::{Error, Field, GroebnerBasis, HilbertSeries, Result};

/// The algorithm that finds a basis modulo each prime.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// F4. It reduces random combinations of rows, and each matrix has a chance below 2⁻⁵⁰ of missing a new element.
    #[default]
    F4,
    /// F4, reducing every row.
    ExactF4,
    /// Buchberger's algorithm with sugar.
    Buchberger,
}

/// Generators of an ideal, with a field and a monomial order.
///
/// ```
/// use manin_algebra::{MonomialOrder, Polynomial};
/// use manin_groebner::{Field, Ideal};
///
/// let names = ["x", "y"];
/// let generators = [Polynomial::parse("x^2 + y^2 - 1", &names)?, Polynomial::parse("x - 2y", &names)?];
/// let basis = Ideal::new(Field::Rationals, MonomialOrder::lex(2), &generators)?.basis()?;
/// assert_eq!(basis.iter().map(|g| g.to_text(&names)).collect::<Vec<_>>(), ["y^2 - 1/5", "x - 2*y"]);
/// # Ok::<(), manin_groebner::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ideal {
    pub(crate) field: Field,
    pub(crate) order: MonomialOrder,
    pub(crate) generators: Vec<Polynomial>,
    pub(crate) algorithm: Algorithm,
    pub(crate) series: Option<HilbertSeries>,
    pub(crate) context: Context,
}

/// A basis, and how it comes from the generators.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cofactors {
    /// The reduced basis.
    pub basis: GroebnerBasis,
    /// Element j of the basis is Σᵢ `matrix[j][i]`·(generator i).
    pub matrix: Vec<Vec<Polynomial>>,
}

impl Ideal {
    /// The ideal that some polynomials generate. They may be zero, or repeated.
    ///
    /// # Errors
    /// [`Error::Variables`] and [`Error::Denominator`].
    pub fn new(field: Field, order: MonomialOrder, generators: &[Polynomial]) -> Result<Self> {
        order.check()?;
        let generators =
            generators.iter().map(|generator| field.admit(order.variables(), generator)).collect::<Result<_>>()?;
        Ok(Self { field, order, generators, algorithm: Algorithm::default(), series: None, context: Context::new() })
    }

    /// Uses another algorithm.
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Uses another seed, limits, observer or store.
    #[must_use]
    pub fn with_context(self, context: &Context) -> Self {
        Self { context: context.clone(), ..self }
    }

    /// Lets F4 skip the pairs that the Hilbert series of the quotient shows to be useless.
    ///
    /// A series that is too small is detected. One that is too large is trusted, and gives too small a
    /// basis; that of a complete intersection never is.
    ///
    /// # Errors
    /// [`Error::HilbertSeries`] unless the generators are homogeneous and the weights are the order's.
    pub fn with_hilbert_series(self, series: HilbertSeries) -> Result<Self> {
        let is_homogeneous = |g: &Polynomial| {
            g.monomials()
                .all(|m| Some(self.order.degree(m)) == g.monomials().next().map(|first| self.order.degree(first)))
        };
        if series.weights() != self.order.weights() || !self.generators.iter().all(is_homogeneous) {
            return Err(Error::HilbertSeries);
        }
        Ok(Self { series: Some(series), ..self })
    }

    /// The generators, with their coefficients in the field.
    pub fn generators(&self) -> &[Polynomial] {
        &self.generators
    }

    /// The reduced Gröbner basis.
    ///
    /// Over Q it is lifted from its images modulo primes, and checked against a run at a fresh prime
    /// that shares nothing with the others. [`Ideal::certify`] proves it.
    ///
    /// # Errors
    /// A limit, a cancellation, or [`Error::HilbertSeries`].
    #[doc(alias = "std")]
    pub fn basis(&self) -> Result<GroebnerBasis> {
        let computation = Computation::new(self, false)?;
        Ok(self.with_elements(match self.field {
            Field::Prime(field) => Elements::Modular(computation.modulo(field)?.into()),
            _ => Elements::Exact(computation.lifted()?.into_iter().flatten().collect()),
        }))
    }

    /// The reduced basis with its cofactors. This takes longer than the basis alone.
    ///
    /// # Errors
    /// As [`Ideal::basis`].
    #[doc(alias = "liftstd")]
    pub fn cofactors(&self) -> Result<Cofactors> {
        let computation = Computation::new(self, true)?;
        let mut matrix = match self.field {
            Field::Prime(field) => computation.components(&computation.modulo(field)?),
            _ => computation.lifted()?,
        };
        let elements = matrix.iter_mut().map(|row| row.remove(0)).collect();
        Ok(Cofactors { basis: self.with_elements(Elements::Exact(elements)), matrix })
    }

    /// Generators of the intersection with the ring of all but the first `count` variables. They are
    /// its reduced basis in the weighted reverse lexicographic order.
    ///
    /// # Errors
    /// As [`Ideal::basis`].
    pub fn eliminate(&self, count: usize) -> Result<Vec<Polynomial>> {
        let (count, variables) = (count.min(self.order.variables()), self.order.variables());
        let order = MonomialOrder::grevlex(variables - count).with_weights(&self.order.weights()[count..])?;
        let places: Vec<usize> = (count..variables).collect();
        Ok(self.elimination_basis(&order)?.iter().map(|element| element.embed(variables, &places)).collect())
    }

    /// The reduced basis of the intersection with the ring of the last variables, in an order on just those.
    ///
    /// Over Q only these elements are lifted, which can be far less work than the basis in a block order.
    ///
    /// # Errors
    /// [`Error::Variables`] if the order has more variables than the ideal, and as [`Ideal::basis`].
    pub fn elimination_basis(&self, order: &MonomialOrder) -> Result<GroebnerBasis> {
        order.check()?;
        let (expected, found) = (self.order.variables(), order.variables());
        let dropped = expected.checked_sub(found).ok_or(Error::Variables { expected, found })?;
        let whole = MonomialOrder::grevlex(dropped).with_weights(&self.order.weights()[..dropped])?.then(order.clone());
        let series = self.series.clone().filter(|series| series.weights() == whole.weights());
        let ideal = Self { order: whole, series, ..self.clone() };
        let computation = Computation::new(&ideal, false)?.dropping(dropped);
        let elements = match self.field {
            Field::Prime(field) => computation.components(&computation.modulo(field)?),
            _ => computation.lifted()?,
        };
        Ok(GroebnerBasis::new(self.field, order, &self.context, Elements::Exact(elements.concat())))
    }

    /// The ideal I + (1 − Σ yᵢ·gᵢ), with a new first variable yᵢ for each polynomial gᵢ.
    ///
    /// Eliminating those gives the [saturation](Ideal::saturation), and more variables can be eliminated at once.
    ///
    /// # Errors
    /// As [`Ideal::new`].
    pub fn localised(&self, polynomials: &[Polynomial]) -> Result<Self> {
        let (count, variables) = (polynomials.len(), self.order.variables());
        let places: Vec<usize> = (count..count + variables).collect();
        let moved = |polynomial: &Polynomial| polynomial.embed(count + variables, &places);
        let mut unit = Polynomial::one(count + variables);
        for (index, polynomial) in polynomials.iter().enumerate() {
            unit = unit
                - moved(&self.field.admit(variables, polynomial)?)
                    .times(&Polynomial::variable(count + variables, index))?;
        }
        let generators = self.generators.iter().map(moved).chain([self.field.reduce(&unit)?]).collect();
        Ok(Self {
            order: MonomialOrder::grevlex(count).then(self.order.clone()),
            generators,
            series: None,
            ..self.clone()
        })
    }

    /// The reduced basis of the saturation I : J^∞, where some polynomials generate J. Its zeros are those of I, less the
    /// components on which all of them vanish.
    ///
    /// # Errors
    /// As [`Ideal::new`] and [`Ideal::basis`].
    #[doc(alias = "sat")]
    pub fn saturation(&self, polynomials: &[Polynomial]) -> Result<GroebnerBasis> {
        self.localised(polynomials)?.elimination_basis(&self.order)
    }

    pub(crate) fn with_elements(&self, elements: Elements) -> GroebnerBasis {
        GroebnerBasis::new(self.field, &self.order, &self.context, elements)
    }
}
