//! The shortest linear recurrence of a growing sequence, by Berlekamp and Massey.

use std::collections::VecDeque;

use crate::univariate::ModPoly;
use crate::{PrimeField, kernel};

/// The least recurrence Σ cᵢ·sₙ₋ᵢ = 0, with c₀ = 1, of the terms so far.
pub(super) struct Recurrence {
    field: PrimeField,
    /// The newest first.
    terms: VecDeque<u32>,
    coefficients: Vec<u32>,
    order: usize,
    failed: Failed,
}

/// The recurrence that held before the order last grew.
struct Failed {
    coefficients: Vec<u32>,
    /// The inverse of what it left at the term where it failed.
    inverse_discrepancy: u32,
    /// The number of terms since that one.
    age: usize,
}

impl Recurrence {
    pub(super) fn new(field: PrimeField) -> Self {
        let failed = Failed { coefficients: vec![1], inverse_discrepancy: 1, age: 0 };
        Self { field, terms: VecDeque::new(), coefficients: vec![1], order: 0, failed }
    }

    pub(super) fn order(&self) -> usize {
        self.order
    }

    /// The number of terms so far.
    pub(super) fn count(&self) -> usize {
        self.terms.len()
    }

    /// Σ cᵢ·tⁱ: the denominator of the generating series.
    pub(super) fn into_denominator(self) -> ModPoly {
        ModPoly::new(self.field, self.coefficients)
    }

    pub(super) fn push(&mut self, term: u32) {
        let field = self.field;
        self.terms.push_front(term);
        self.failed.age += 1;
        let (new, old) = self.terms.as_slices();
        let later = self.coefficients.get(new.len()..).unwrap_or_default();
        let discrepancy = field.add(kernel::dot(field, &self.coefficients, new), kernel::dot(field, later, old));
        if discrepancy == 0 {
            return;
        }
        // The failed recurrence, moved up to this term, cancels the discrepancy and disturbs no earlier term.
        let outgrown = (2 * self.order < self.terms.len()).then(|| self.coefficients.clone());
        let Failed { coefficients: failed, inverse_discrepancy, age } = &self.failed;
        self.coefficients.resize(self.coefficients.len().max(age + failed.len()), 0);
        let factor = field.neg(field.mul(discrepancy, *inverse_discrepancy));
        kernel::add_multiple(field, &mut self.coefficients[*age..], factor, failed);
        if let Some(coefficients) = outgrown {
            self.order = self.terms.len() - self.order;
            self.failed = Failed { coefficients, inverse_discrepancy: field.inverse(discrepancy).unwrap_or(0), age: 0 };
        }
    }
}
