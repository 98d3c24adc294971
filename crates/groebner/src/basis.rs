//! A reduced Gröbner basis, and what it says about the quotient ring.

use manin_algebra::{Context, Limit, MonomialOrder, Polynomial, Printer, Rational};
use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::field::from_residues;
use crate::modular::{Basis, skeleton::terms};
use crate::{Error, Field, HilbertSeries, Result, staircase};

/// The reduced Gröbner basis of an ideal: monic polynomials, by ascending leading monomial.
///
/// The zero ideal has the empty basis, and the unit ideal has the basis 1.
#[derive(Clone, Debug)]
pub struct GroebnerBasis {
    pub(crate) field: Field,
    pub(crate) order: MonomialOrder,
    pub(crate) context: Context,
    pub(crate) elements: Elements,
    leads: Vec<Vec<u32>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Elements {
    Exact(Vec<Polynomial>),
    /// At four bytes to a term, this is a twentieth of the size.
    Modular(Box<Basis>),
}

impl GroebnerBasis {
    pub(crate) fn new(field: Field, order: &MonomialOrder, context: &Context, elements: Elements) -> Self {
        let leads = match &elements {
            Elements::Exact(all) => {
                all.iter().filter_map(|element| element.leading_monomial(order)).map(<[u32]>::to_vec).collect()
            }
            Elements::Modular(basis) => basis.skeleton.leads().map(<[u32]>::to_vec).collect(),
        };
        Self { field, order: order.clone(), context: context.clone(), elements, leads }
    }

    /// The field.
    pub fn field(&self) -> Field {
        self.field
    }

    /// The order.
    pub fn order(&self) -> &MonomialOrder {
        &self.order
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.leads.len()
    }

    /// Whether the ideal is zero.
    pub fn is_empty(&self) -> bool {
        self.leads.is_empty()
    }

    /// The element at an index.
    pub fn get(&self, index: usize) -> Option<Polynomial> {
        match &self.elements {
            Elements::Exact(all) => all.get(index).cloned(),
            Elements::Modular(basis) => Some(from_residues(self.order.variables(), modular_terms(basis, index)?)),
        }
    }

    /// The elements, ascending.
    pub fn iter(&self) -> impl Iterator<Item = Polynomial> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    /// Appends the text of the element at an index, with its terms descending if the printer has this
    /// basis's order. For a large basis modulo p this is much faster than printing [`GroebnerBasis::get`].
    pub fn write(&self, index: usize, printer: &Printer, out: &mut Vec<u8>) {
        match &self.elements {
            Elements::Exact(all) => all.get(index).into_iter().for_each(|element| printer.write(element, out)),
            Elements::Modular(basis) => {
                modular_terms(basis, index).into_iter().for_each(|terms| printer.write_residues(terms, out))
            }
        }
    }

    /// The leading monomials, ascending.
    pub fn leading_monomials(&self) -> &[Vec<u32>] {
        &self.leads
    }

    /// The Hilbert series of the quotient by the leading monomials, in the order's weights. For a
    /// homogeneous ideal it is that of the quotient by the ideal.
    #[doc(alias = "hilb")]
    pub fn hilbert_series(&self) -> HilbertSeries {
        HilbertSeries::of_monomials(&self.order, self.leads.clone())
    }

    /// The dimension of the quotient as a vector space, or `None` if it is infinite.
    #[doc(alias = "vdim")]
    pub fn quotient_dimension(&self) -> Option<BigUint> {
        let bounds =
            |variable| self.leads.iter().any(|lead| lead.iter().enumerate().all(|(i, &e)| i == variable || e == 0));
        (0..self.order.variables()).all(bounds).then(|| self.hilbert_series().total())?
    }

    /// The monomials that no leading monomial divides, ascending. They are a basis of the quotient.
    ///
    /// # Errors
    /// [`Error::InfiniteQuotient`], or [`Limit::Milnor`] if there are too many.
    #[doc(alias = "kbase")]
    pub fn standard_monomials(&self) -> Result<Vec<Vec<u32>>> {
        let dimension = self.quotient_dimension().ok_or(Error::InfiniteQuotient)?;
        Limit::Milnor.check(dimension.to_u128().unwrap_or(u128::MAX), self.context.limits().milnor)?;
        let (mut monomials, leads) = (Vec::new(), self.leads.iter().map(Vec::as_slice).collect::<Vec<_>>());
        staircase::for_each_standard(self.order.variables(), &leads, |monomial| monomials.push(monomial.to_vec()));
        monomials.sort_by(|a, b| self.order.compare(a, b));
        Ok(monomials)
    }

    /// The matrix of multiplication by a polynomial in the quotient. Row i is the product with the
    /// i-th of the [`standard_monomials`](GroebnerBasis::standard_monomials).
    ///
    /// # Errors
    /// Those of [`GroebnerBasis::standard_monomials`] and [`GroebnerBasis::normal_forms`].
    pub fn multiplication_matrix(&self, factor: &Polynomial) -> Result<Vec<Vec<Rational>>> {
        let monomials = self.standard_monomials()?;
        self.context.limits().check_residues(&[monomials.len(), monomials.len(), size_of::<Rational>() / 4])?;
        let products = monomials.iter().map(|monomial| Polynomial::monomial(monomial)?.times(factor));
        let row = |remainder: Polynomial| {
            let mut row = vec![Rational::default(); monomials.len()];
            for (monomial, coefficient) in remainder.terms() {
                row[monomials.partition_point(|standard| self.order.compare(standard, monomial).is_lt())] = coefficient;
            }
            row
        };
        Ok(self.normal_forms(&products.collect::<manin_algebra::Result<Vec<_>>>()?)?.into_iter().map(row).collect())
    }
}

fn modular_terms(basis: &Basis, index: usize) -> Option<impl Iterator<Item = (&[u32], u32)>> {
    let terms = terms(&basis.skeleton, &basis.coefficients, *basis.skeleton.elements.get(index)?);
    Some(terms.map(|(id, coefficient)| (basis.skeleton.monomial(id).0, coefficient)))
}
