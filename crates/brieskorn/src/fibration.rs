//! What a tame polynomial and a family have in common: names, weights and the monomial basis.

use std::fmt;
use std::sync::{Arc, OnceLock};

use manin_algebra::{Context, MonomialOrder, Polynomial, Rational, Remark};
use manin_groebner::internal::for_each_standard;

use crate::grading::Grading;
use crate::jacobian::Jacobian;
use crate::parametric::Parametric;
use crate::tameness::Tameness;
use crate::{Error, HodgeNumber, Note, Result};

/// Which sets are the fibres.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// f = t.
    Fixed,
    /// f = 0.
    Affine,
    /// F = 0 in weighted projective space, computed as a part of F − 1 = 0.
    Projective,
}

/// A polynomial that is known to be tame, for the generic value of any parameters.
///
/// [`Tame`](crate::Tame) and [`Family`](crate::Family) dereference to this.
#[derive(Clone, Debug)]
pub struct Fibration {
    pub(crate) context: Context,
    pub(crate) kind: Kind,
    variables: Vec<String>,
    parameters: Vec<String>,
    /// A fixed polynomial does not have its one parameter in its ring.
    pub(crate) f: Parametric,
    pub(crate) grading: Grading,
    pub(crate) jacobian: Arc<Jacobian>,
    milnor_number: u64,
    pub(crate) notes: Vec<Note>,
    basis: Arc<OnceLock<Vec<Vec<u32>>>>,
}

impl Fibration {
    pub(crate) fn new(
        context: &Context,
        kind: Kind,
        names: (Vec<String>, Vec<String>),
        f: Parametric,
        weights: Option<&[u32]>,
    ) -> Result<Self> {
        let (variables, parameters) = names;
        let unused: Vec<usize> = (0..f.variables).filter(|&variable| f.numerator.degree_in(variable) == 0).collect();
        if unused.len() == f.variables {
            return Err(Error::Constant);
        } else if let Some(&variable) = unused.first() {
            return Err(Error::UnusedVariable(variables[variable].clone()));
        } else if let Some(weights) = weights.filter(|weights| weights.len() != f.variables) {
            return Err(Error::WeightCount { variables: f.variables, weights: weights.len() });
        }
        let Tameness { grading, jacobian, milnor_number } =
            Tameness::of(context, &f, kind == Kind::Projective, weights)?;
        Ok(Self {
            context: context.clone(),
            kind,
            variables,
            parameters,
            f,
            grading,
            jacobian: Arc::new(jacobian),
            milnor_number,
            notes: Vec::new(),
            basis: Arc::default(),
        })
    }

    /// The names of the n + 1 variables.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The names of the variables of the answers: the parameters of a family, or `t` alone.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// Whether the fibres are projective hypersurfaces.
    pub fn is_projective(&self) -> bool {
        self.kind == Kind::Projective
    }

    /// The polynomial, in the variables and then any parameters, times [`Fibration::denominator`].
    pub fn polynomial(&self) -> &Polynomial {
        &self.f.numerator
    }

    /// The common denominator of the coefficients of a family, in the same ring. It is 1 if they are polynomials.
    pub fn denominator(&self) -> &Polynomial {
        &self.f.denominator
    }

    /// The part g of highest weighted degree of [`Fibration::polynomial`].
    #[doc(alias = "lasthomo")]
    pub fn top(&self) -> Polynomial {
        self.f.numerator.filter(|monomial| self.grading.is_top(monomial))
    }

    /// The weights αᵢ.
    pub fn weights(&self) -> &[u32] {
        self.grading.order.weights()
    }

    /// The order on the variables: by weighted degree, then reverse lexicographic.
    pub fn order(&self) -> &MonomialOrder {
        &self.grading.order
    }

    /// The weighted degree d.
    pub fn degree(&self) -> u64 {
        self.grading.degree
    }

    /// The Milnor number μ = Π (d − αᵢ)/αᵢ.
    pub fn milnor_number(&self) -> u64 {
        self.milnor_number
    }

    /// The exponents β of the standard monomials of the Jacobian ideal of g, by descending degree and
    /// then ascending in the order. For a projective hypersurface, only those with a whole A_β: they
    /// give a basis of the primitive cohomology.
    #[doc(alias = "okbase")]
    pub fn basis(&self) -> &[Vec<u32>] {
        self.basis.get_or_init(|| {
            let mut basis = Vec::new();
            for_each_standard(self.variables.len(), &self.jacobian.skeleton.leads().collect::<Vec<_>>(), |monomial| {
                if !self.is_projective() || self.grading.weight(monomial).is_multiple_of(self.degree()) {
                    basis.push(monomial.to_vec());
                }
            });
            basis.sort_unstable_by(|a, b| self.basis_order(a, b));
            basis
        })
    }

    #[doc(hidden)]
    pub fn basis_order(&self, a: &[u32], b: &[u32]) -> std::cmp::Ordering {
        self.order().degree(b).cmp(&self.order().degree(a)).then_with(|| b.iter().rev().cmp(a.iter().rev()))
    }

    /// The index of a monomial of the basis.
    pub(crate) fn index_of(&self, monomial: &[u32]) -> usize {
        self.basis().partition_point(|other| self.basis_order(other, monomial).is_lt())
    }

    /// A_β = Σ (βᵢ + 1)·αᵢ/d for each element of the basis.
    #[doc(alias = "Abeta")]
    pub fn a_beta(&self) -> Vec<Rational> {
        self.basis().iter().map(|monomial| self.grading.a_beta(monomial)).collect()
    }

    /// The dimensions of the graded pieces: weight n by descending k, and then weight n + 1. For a
    /// projective hypersurface, the primitive Hodge numbers, which have weight n − 1.
    pub fn hodge_numbers(&self) -> Vec<HodgeNumber> {
        let n = self.variables.len() - 1;
        let spectrum = if self.milnor_number == 0 { vec![0; 2 * n + 3] } else { self.grading.spectrum() };
        let pure = (0..=n).rev().map(|k| HodgeNumber { weight: n, hodge: k, dimension: spectrum[2 * (n - k) + 1] });
        let mixed =
            (1..=n).rev().map(|k| HodgeNumber { weight: n + 1, hodge: k, dimension: spectrum[2 * (n + 1 - k)] });
        if self.is_projective() {
            return mixed.map(|number| HodgeNumber { weight: n - 1, hodge: number.hodge - 1, ..number }).collect();
        }
        pure.chain(mixed).collect()
    }

    /// Whether digits after a letter in the text were read as exponents, as in Singular's `x2y`.
    pub fn used_short_exponents(&self) -> bool {
        self.notes.contains(&Note::Spelling(Remark::ShortExponents))
    }

    /// The choices that were made in reading the text.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The settings that its questions run under.
    pub fn context(&self) -> &Context {
        &self.context
    }

    #[doc(hidden)]
    pub fn grading(&self) -> &Grading {
        &self.grading
    }

    /// The same names and weights for another polynomial, which is checked.
    pub(crate) fn with_polynomial(&self, f: Parametric) -> Result<Self> {
        Self::new(&self.context, self.kind, (self.variables.clone(), self.parameters.clone()), f, Some(self.weights()))
    }
}

/// A text that tells this fibration from every other, whatever the names.
impl fmt::Display for Fibration {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?} {} with weights {:?}", self.kind, self.f, self.weights())
    }
}
