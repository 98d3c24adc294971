//! Sparse rows of polynomials in t over Q.

use manin_algebra::Polynomial;
use rayon::prelude::*;

use crate::Result;

/// The entries that are not zero, by ascending column.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Row(Vec<(usize, Polynomial)>);

impl Row {
    pub(super) fn new(entries: impl IntoIterator<Item = (usize, Polynomial)>) -> Self {
        Self(entries.into_iter().filter(|(_, entry)| !entry.is_zero()).collect())
    }

    pub(super) fn unit(column: usize) -> Self {
        Self::new([(column, Polynomial::one(1))])
    }

    pub(super) fn from_dense(entries: &[Polynomial]) -> Self {
        Self::new(entries.iter().cloned().enumerate())
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, &Polynomial)> {
        self.0.iter().map(|(column, entry)| (*column, entry))
    }

    pub(super) fn map(&self, map: impl Fn(usize, &Polynomial) -> Polynomial) -> Self {
        Self::new(self.entries().map(|(column, entry)| (column, map(column, entry))))
    }

    pub(super) fn times(&self, factor: &Polynomial) -> Result<Self> {
        Self::combination([(factor.clone(), self)])
    }

    /// Σ factor·row. The columns are summed in parallel.
    pub(super) fn combination<'a>(terms: impl IntoIterator<Item = (Polynomial, &'a Self)>) -> Result<Self> {
        struct Product<'p> {
            column: usize,
            factor: &'p Polynomial,
            entry: &'p Polynomial,
        }
        let terms: Vec<(Polynomial, &Self)> = terms.into_iter().collect();
        let mut products = Vec::new();
        for (factor, row) in &terms {
            products.extend(row.entries().map(|(column, entry)| Product { column, factor, entry }));
        }
        products.sort_by_key(|product| product.column);
        let sums = products.par_chunk_by(|a, b| a.column == b.column).map(|alike| {
            let sum = alike.iter().map(|product| product.factor * product.entry).sum::<manin_algebra::Result<_>>()?;
            Ok((alike[0].column, sum))
        });
        Ok(Self::new(sums.collect::<Result<Vec<_>>>()?))
    }
}
