//! Normal forms, many in one matrix.

use std::fmt;

use manin_algebra::internal::scale;
use manin_algebra::{BigInt, Image, Polynomial, PrimeField, lift};

use crate::basis::Elements;
use crate::field::from_residues;
use crate::modular::{Builder, Skeleton, Span};
use crate::{Field, GroebnerBasis, Result};

impl GroebnerBasis {
    /// The remainder of a polynomial modulo the ideal.
    ///
    /// # Errors
    /// As [`GroebnerBasis::normal_forms`].
    #[doc(alias = "reduce")]
    pub fn normal_form(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        Ok(self.normal_forms(std::slice::from_ref(polynomial))?.swap_remove(0))
    }

    /// Whether a polynomial lies in the ideal.
    ///
    /// # Errors
    /// As [`GroebnerBasis::normal_forms`].
    pub fn contains(&self, polynomial: &Polynomial) -> Result<bool> {
        Ok(self.normal_form(polynomial)?.is_zero())
    }

    /// The remainders of many polynomials, which is much faster than one at a time. Over Q they are
    /// lifted from primes; [`GroebnerBasis::divide`] finds one by exact arithmetic.
    ///
    /// # Errors
    /// [`Error::Variables`](crate::Error::Variables), [`Error::Denominator`](crate::Error::Denominator),
    /// a limit or a cancellation.
    pub fn normal_forms(&self, polynomials: &[Polynomial]) -> Result<Vec<Polynomial>> {
        let variables = self.order.variables();
        let polynomials = polynomials.iter().map(|p| self.field.admit(variables, p)).collect::<Result<Vec<_>>>()?;
        let (mut skeleton, known, exact) = match &self.elements {
            Elements::Exact(elements) => (Skeleton::new(&self.order), &[][..], &elements[..]),
            Elements::Modular(basis) => (basis.skeleton.clone(), &basis.coefficients[..], &[][..]),
        };
        let (mut integers, mut spans) = (Vec::new(), Vec::<(Span, &BigInt)>::new());
        for polynomial in exact.iter().chain(&polynomials) {
            let terms = skeleton.terms_of(polynomial)?;
            spans.push((skeleton.add(terms, &mut integers), polynomial.denominator()));
        }
        for &(span, _) in &spans[..exact.len()] {
            skeleton.elements.push(skeleton.element(span));
        }

        let (mut builder, one) = (Builder::new(&skeleton, 0..skeleton.elements.len()), vec![0; variables + 1]);
        let rows = spans[exact.len()..].iter().map(|&(span, _)| builder.multiple(span, &one));
        let rows = rows.collect::<manin_algebra::Result<Vec<_>>>()?;
        let (matrix, rows) = builder.complete(&self.context, rows)?;
        let remainders = |field: PrimeField| {
            let mut coefficients: Vec<u32> =
                known.iter().copied().chain(integers.iter().map(|n| field.integer(n))).collect();
            for (span, denominator) in &spans {
                let inverse = field.invert(field.integer(denominator))?;
                scale(field, &mut coefficients[span.coefficients..][..span.length as usize], inverse);
            }
            manin_algebra::Result::Ok(matrix.remainders(field, &coefficients, &rows))
        };

        if let Field::Prime(field) = self.field {
            let polynomial = |terms: Vec<(usize, u32)>| {
                from_residues(variables, terms.into_iter().map(|(j, c)| (matrix.monomial(j).0, c)))
            };
            return Ok(remainders(field)?.into_iter().map(polynomial).collect());
        }
        let question = fmt::from_fn(|out| {
            write!(out, "{}, {} elements", self.order, exact.len())?;
            exact.iter().chain(&polynomials).try_for_each(|polynomial| write!(out, ", {polynomial}"))
        });
        let lifted = lift(&self.context, "normal forms", &question, |draw| {
            let mut image = Image::new(Vec::new());
            for terms in remainders(draw.field())? {
                image.start_group();
                image.push_sparse(terms.iter().map(|term| matrix.monomial(term.0).0), terms.iter().map(|term| term.1));
            }
            Ok(image)
        })?;
        Ok(lifted.into_polynomials(variables).into_iter().flatten().collect())
    }
}
