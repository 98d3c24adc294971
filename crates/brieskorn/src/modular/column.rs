//! The kinds of column in the matrix of a plan. The Gröbner crate knows them by a number, their *component*.

use crate::grading::Grading;

/// What a monomial u stands for in a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    /// u itself.
    Plain,
    /// −u·∂ᵢg, for the variable at this index.
    TopPartial(usize),
    /// u·∂ᵢf.
    Partial(usize),
}

impl Column {
    /// The kind of a component, for a polynomial in so many variables.
    pub(crate) fn of(component: usize, variables: usize) -> Self {
        match component.checked_sub(1) {
            None => Self::Plain,
            Some(index) if index < variables => Self::TopPartial(index),
            Some(index) => Self::Partial(index - variables),
        }
    }

    pub(crate) fn component(self, variables: usize) -> usize {
        match self {
            Self::Plain => 0,
            Self::TopPartial(variable) => 1 + variable,
            Self::Partial(variable) => 1 + variables + variable,
        }
    }

    /// Columns are swept from the highest rank down, and each rule leads to lower ranks. A multiple of
    /// ∂ᵢg comes just after the monomials of its degree, and those of the ∂ᵢf come last.
    pub(crate) fn rank(self, monomial: &[u32], grading: &Grading) -> u64 {
        let degree = grading.order.degree(monomial);
        match self {
            Self::Plain => 2 * degree + 2,
            Self::TopPartial(i) => 2 * (degree + grading.degree).saturating_sub(grading.order.weights()[i].into()) + 1,
            Self::Partial(_) => 0,
        }
    }
}
