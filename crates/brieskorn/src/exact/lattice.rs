//! The lattice over Q, by exact division: what the certifier compares answers with.

use std::sync::OnceLock;

use hashbrown::HashMap;
use manin_algebra::internal::OnThreads;
use manin_algebra::{BigInt, Polynomial, Rational};
use num_traits::One;

use super::jacobian::{ExactJacobian, divergence};
use super::row::Row;
use crate::b_form::BTerm;
use crate::{Form, Module, Result, Tame};

/// A sum of terms c·bᵏ·ω_β.
pub(super) type BForm = Vec<BTerm<Rational>>;

/// bᵏ·ω_β.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Generator {
    power: usize,
    index: usize,
}

impl Generator {
    fn of(term: &BTerm<Rational>) -> Self {
        Self { power: term.power, index: term.index }
    }
}

#[derive(Debug)]
pub(super) struct ExactLattice<'a> {
    tame: &'a Tame,
    pub(super) jacobian: ExactJacobian<'a>,
    rows: OnceLock<Vec<BForm>>,
}

impl<'a> ExactLattice<'a> {
    pub(super) fn new(tame: &'a Tame) -> Result<Self> {
        Ok(Self { tame, jacobian: ExactJacobian::new(tame)?, rows: OnceLock::new() })
    }

    /// The b-form of P·dx. If P = r + Σ qᵢ·∂ᵢf, then [P dx] = [r dx] + b·[Σ ∂ᵢqᵢ dx], and the degree falls.
    fn b_form(&self, polynomial: &Polynomial) -> Result<BForm> {
        let mut terms = Vec::new();
        let mut rest = polynomial.clone();
        let mut power = 0;
        while !rest.is_zero() {
            let (remainder, quotients) = self.jacobian.divide(&rest)?;
            for (monomial, coefficient) in remainder.terms() {
                terms.push(BTerm { power, index: self.tame.index_of(monomial), coefficient });
            }
            rest = divergence(&quotients);
            power += 1;
        }
        Ok(terms)
    }

    /// The b-form of each h·ω_β, for h = f − Σ (αᵢ/d)·xᵢ·∂ᵢf. By Euler's formula t·ω_β is that plus A_β·b·ω_β.
    pub(super) fn rows(&self) -> Result<&[BForm]> {
        if let Some(rows) = self.rows.get() {
            return Ok(rows);
        }
        let f = self.tame.polynomial();
        let d = Rational::from_integer(self.tame.degree().into());
        let terms =
            f.terms().map(|(monomial, c)| (monomial, c * (&d - BigInt::from(self.tame.order().degree(monomial))) / &d));
        let h = Polynomial::from_terms(f.variables(), terms)?;
        let rows = self
            .tame
            .basis()
            .iter()
            .try_map_on_threads(|monomial| self.b_form(&(&h * Polynomial::monomial(monomial)?)?))?;
        Ok(self.rows.get_or_init(|| rows))
    }

    /// The b-forms as rows in t, for the basis ω in H″ and bω in H′.
    ///
    /// Row β of the lattice, times bᵏ⁻¹, says that (A_β + k − 1)·bᵏω_β = t·bᵏ⁻¹ω_β − bᵏ⁻¹·[h·ω_β]. In H′ the
    /// factor is one more. Each term on the right is lower in k·d + deg x^β, so the recursion ends.
    pub(super) fn in_t(&self, module: Module, b_forms: &[BForm]) -> Result<Vec<Row>> {
        let rows = self.rows()?;
        let a_beta = self.tame.a_beta();
        let mut known = HashMap::<Generator, Row>::new();
        let mut pending: Vec<Generator> = b_forms.iter().flatten().map(Generator::of).collect();
        while let Some(own @ Generator { power, index }) = pending.pop() {
            self.tame.context.check()?;
            if power == 0 || known.contains_key(&own) {
                known.entry(own).or_insert_with(|| Row::unit(index));
                continue;
            }
            let lowered = Generator { power: power - 1, index };
            let others = rows[index].iter().map(|term| Generator { power: power - 1 + term.power, index: term.index });
            let missing: Vec<Generator> =
                others.clone().chain([lowered]).filter(|other| !known.contains_key(other)).collect();
            if !missing.is_empty() {
                pending.push(own);
                pending.extend(missing);
                continue;
            }
            let scale = (&a_beta[index] + BigInt::from(power - 1 + usize::from(module == Module::H1))).recip();
            let factors = rows[index].iter().map(|term| Polynomial::constant(1, &-(&term.coefficient * &scale)));
            let first = (Polynomial::variable(1, 0).scaled(&scale), &known[&lowered]);
            let row = Row::combination(factors.zip(others.map(|other| &known[&other])).chain([first]))?;
            known.insert(own, row);
        }
        let term = |term: &BTerm<Rational>| (Polynomial::constant(1, &term.coefficient), &known[&Generator::of(term)]);
        b_forms.iter().map(|terms| Row::combination(terms.iter().map(term))).collect()
    }

    /// The factor that takes element β of the module's basis to ω_β in H″, or to b·ω_β = η_β/A_β in H′.
    pub(super) fn unit(&self, module: Module, index: usize) -> Rational {
        if module == Module::H1 { self.tame.grading.a_beta(&self.tame.basis()[index]).recip() } else { Rational::one() }
    }

    /// A row in ω or bω, as one in the module's basis.
    pub(super) fn in_basis(&self, module: Module, row: &Row) -> Row {
        row.map(|column, entry| entry.scaled(&self.unit(module, column)))
    }

    /// The module of a form, and its coordinates there. In H′ a form θ is b·[dθ].
    pub(super) fn coordinates(&self, form: &Form) -> Result<(Module, Row)> {
        let (module, density) = self.tame.admit(form)?;
        let rows = self.in_t(module, &[self.b_form(&density.numerator)?])?;
        Ok((module, self.in_basis(module, &rows[0])))
    }
}
