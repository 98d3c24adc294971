//! The algorithms of §3, §4, §5 and §9 of Movasati's paper, as they stand there.
//!
//! They share nothing with the lattice, so each checks the other. They are slow, but they yield the
//! forms that prove a reduction.

use manin_algebra::internal::{Fraction, ratio};
use manin_algebra::{Polynomial, Rational};

use super::jacobian::{ExactJacobian, divergence};
use crate::{Coordinates, Error, Form, Module, Result, Tame};

/// The reduction of a form, with the forms that prove it.
///
/// | module | identity |
/// | --- | --- |
/// | H″ | P·dx = Σ p_β(f)·ω_β + df∧dξ |
/// | H′ | θ = Σ p_β(f)·η_β + df∧ξ + dξ₁ |
/// | H″, one variable | P·dx = Σ p_β(f)·ω_β + q(f)·df |
/// | H′, one variable | θ = Σ p_β(f)·η_β + q(f) |
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The p_β.
    pub coefficients: Vec<Polynomial>,
    /// The (n − 1)-form ξ. It is zero for one variable.
    pub xi: Form,
    /// The (n − 1)-form ξ₁. It is zero in H″ and for one variable.
    pub xi1: Form,
    /// The polynomial q. It is zero for several variables.
    pub in_f: Polynomial,
}

impl Tame {
    /// Reduces a form by the paper's algorithm, exactly.
    ///
    /// # Errors
    /// [`Error::ForeignForm`], a limit or a cancellation.
    pub fn witness(&self, form: &Form) -> Result<Witness> {
        self.admit(form)?;
        ExactJacobian::new(self)?.reduce(form)
    }

    /// The n-form η_f with S(f)·dx = df∧η_f, for a polynomial S in t.
    ///
    /// # Errors
    /// [`Error::InvalidDiscriminant`] unless S is a nonzero multiple of the minimal polynomial.
    pub fn eta_f(&self, s: &Polynomial) -> Result<Form> {
        Ok(self.flux(&ExactJacobian::new(self)?.vector_field(s)?))
    }

    /// The coordinates of ∇^`order` of a form, by the paper's formula ∇ₖ[P dx] = [(Q_P − (k + 1)·S′(f)·P) dx].
    ///
    /// # Errors
    /// As [`Tame::witness`] and [`Tame::eta_f`].
    pub fn nabla_by_formula(&self, form: &Form, order: usize, s: &Polynomial) -> Result<Coordinates> {
        manin_algebra::Limit::Exponent.check(order as u128, self.context.limits().exponent)?;
        let ((module, density), jacobian) = (self.admit(form)?, ExactJacobian::new(self)?);
        let (field, slope) = (jacobian.vector_field(s)?, self.of_f(&s.derivative(0))?);
        let times_field = |p: &Polynomial| {
            field.iter().map(|component| component.times(p)).collect::<manin_algebra::Result<Vec<_>>>()
        };
        // In H′, ∇θ = dθ/df = P·η_f/S takes the place of the last step.
        let (mut p, steps) = (density.numerator, if module == Module::H1 { order.saturating_sub(1) } else { order });
        for k in 0..steps {
            p = &divergence(&times_field(&p)?) - &p.times(&slope)?.scaled(&Rational::from_integer((k + 1).into()));
        }
        let numerator = match module {
            Module::H2 => self.form_of(module, &p)?,
            Module::H1 if order == 0 => form.clone(),
            Module::H1 => self.flux(&times_field(&p)?),
        };
        let fraction =
            [vec![s.pow(u32::try_from(order).unwrap_or(u32::MAX))?], jacobian.reduce(&numerator)?.coefficients]
                .concat();
        let lowest = Fraction::from_parts(Polynomial::cancel(&fraction, &self.context)?);
        Ok(lowest.ok_or(Error::InvalidDiscriminant)?.into())
    }

    /// p(f), for a polynomial p in t.
    fn of_f(&self, p: &Polynomial) -> Result<Polynomial> {
        let count = self.variables().len();
        let moved = p.select(&[vec![usize::MAX; count], vec![0]].concat());
        Ok(moved.substitute(count, self.polynomial())?.select(&(0..count).collect::<Vec<_>>()))
    }

    /// Σ (−1)ⁱ⁻¹·pᵢ·dx without dxᵢ.
    fn flux(&self, field: &[Polynomial]) -> Form {
        let term = |(i, p): (usize, &Polynomial)| (without(field.len(), &[i]), if i % 2 == 0 { p.clone() } else { -p });
        self.unit_form(Module::H1).like(field.len() - 1, field.iter().enumerate().map(term))
    }
}

fn without(count: usize, omitted: &[usize]) -> Vec<usize> {
    (0..count).filter(|i| !omitted.contains(i)).collect()
}

/// c·tᵏ.
fn term(c: Rational, k: u32) -> Result<Polynomial> {
    Ok(Polynomial::from_terms(1, [([k], c)])?)
}

impl ExactJacobian<'_> {
    /// The pᵢ with S(f) = Σ pᵢ·∂ᵢf.
    fn vector_field(&self, s: &Polynomial) -> Result<Vec<Polynomial>> {
        let is_in_t = !s.is_zero() && (1..s.variables()).all(|variable| s.degree_in(variable) == 0);
        let (remainder, field) = self.divide(&self.tame.of_f(s)?)?;
        if is_in_t && remainder.is_zero() { Ok(field) } else { Err(Error::InvalidDiscriminant) }
    }

    fn zero_witness(&self) -> Witness {
        let zero = self.tame.unit_form(Module::H1).like(self.tame.variables().len().saturating_sub(2), []);
        let coefficients = vec![Polynomial::zero(1); self.tame.basis().len()];
        Witness { coefficients, xi: zero.clone(), xi1: zero, in_f: Polynomial::zero(1) }
    }

    /// §4: reduce the top part as if f were g, subtract the same expression in f, and repeat.
    fn reduce(&self, form: &Form) -> Result<Witness> {
        let (tame, module) = (self.tame, form.module().unwrap_or_default());
        let (mut total, mut rest, one) = (self.zero_witness(), form.clone(), Polynomial::one(0));
        let weight = |wedge: &[usize], m: &[u32]| {
            tame.order().degree(m) + wedge.iter().map(|&i| u64::from(tame.weights()[i])).sum::<u64>()
        };
        while let Some(degree) = rest.terms().flat_map(|(wedge, p)| p.monomials().map(|m| weight(wedge, m))).max() {
            let top = rest.like(
                rest.degree(),
                rest.terms().map(|(wedge, p)| (wedge.to_vec(), p.filter(|m| weight(wedge, m) == degree))),
            );
            let part =
                if module == Module::H2 { self.homogeneous_h2(&top)? } else { self.homogeneous_h1(&top, degree)? };
            rest = rest.plus(&-&one, &self.expand(&part, module, tame.polynomial())?)?;
            total.coefficients.iter_mut().zip(&part.coefficients).for_each(|(sum, p)| *sum = &*sum + p);
            (total.xi, total.xi1, total.in_f) =
                (total.xi.plus(&one, &part.xi)?, total.xi1.plus(&one, &part.xi1)?, &total.in_f + &part.in_f);
        }
        Ok(total)
    }

    /// The right side of a witness's identity, with the given polynomial for f.
    fn expand(&self, witness: &Witness, module: Module, f: &Polynomial) -> Result<Form> {
        let (count, one) = (f.variables(), Polynomial::one(0));
        let powers = |p: &Polynomial| p.terms().map(|(k, c)| Ok(f.pow(k[0])?.scaled(&c))).collect::<Result<Vec<_>>>();
        let mut terms = Vec::new();
        for (monomial, p) in self.tame.basis().iter().zip(&witness.coefficients) {
            terms.push(Polynomial::sum(count, &powers(p)?).times(&Polynomial::monomial(monomial)?)?);
        }
        let main = self.tame.form_of(module, &Polynomial::sum(count, &terms))?;
        let function = main.like(0, [(Vec::new(), Polynomial::sum(count, &powers(&witness.in_f)?))]);
        match (module, count) {
            (Module::H2, 1) => main.plus(&one, &function.wedged_with(f)?),
            (Module::H1, 1) => main.plus(&one, &function),
            (Module::H2, _) => main.plus(&one, &witness.xi.derivative().wedged_with(f)?),
            (Module::H1, _) => main.plus(&one, &witness.xi.wedged_with(f)?)?.plus(&one, &witness.xi1.derivative()),
        }
    }

    /// §3 and §9: a homogeneous form P·dx in the module H″ of g, by Proposition 1:
    /// ∂ᵢg·Q dx = d/(d·A − αᵢ)·∂ᵢQ·g dx + dg∧d(Σⱼ ±αⱼ/(d·A − αᵢ)·xⱼ·Q·dx without dxᵢ, dxⱼ).
    fn homogeneous_h2(&self, form: &Form) -> Result<Witness> {
        let (tame, count, g) = (self.tame, self.tame.variables().len(), self.tame.top());
        let (mut witness, mut p, mut k) = (self.zero_witness(), form.density().numerator, 0);
        while !p.is_zero() {
            let (remainder, quotients) = self.divide_homogeneous(&p)?;
            for (monomial, c) in remainder.terms() {
                let sum = &mut witness.coefficients[tame.index_of(monomial)];
                *sum = &*sum + &term(c, k)?;
            }
            p = Polynomial::zero(count);
            for (i, q) in quotients.iter().enumerate() {
                let Some(monomial) = q.monomials().next() else { continue };
                let below = tame.grading.weight(monomial) - u64::from(tame.weights()[i]);
                if below == 0 {
                    witness.in_f = &witness.in_f + &term(q.leading_coefficient(), k)?;
                    continue;
                }
                p = &p + &q.derivative(i).scaled(&ratio(&tame.degree().into(), &below.into()));
                let primitive = without(count, &[i]).into_iter().map(|j| {
                    let sign = if (i + j + usize::from(i > j)) % 2 == 0 { -1 } else { 1 };
                    let factor = ratio(&(sign * i64::from(tame.weights()[j])).into(), &below.into());
                    (without(count, &[i, j]), Polynomial::variable(count, j).scaled(&factor))
                });
                witness.xi =
                    witness.xi.plus(&q.times(&g.pow(k)?)?, &witness.xi.like(witness.xi.degree(), primitive))?;
            }
            k += 1;
        }
        Ok(witness)
    }

    /// §3 and §9: a homogeneous n-form in the module H′ of g, from the reduction of its derivative.
    fn homogeneous_h1(&self, form: &Form, degree: u64) -> Result<Witness> {
        let (tame, minus_one) = (self.tame, -&Polynomial::one(0));
        let mut witness = self.homogeneous_h2(&form.derivative())?;
        // The inverse of p ↦ A·p + t·p′.
        let integrate = |p: &Polynomial, a: &Rational, rise: u32| {
            Polynomial::from_terms(
                1,
                p.terms().map(|(k, c)| ([k[0] + rise], c / (a + Rational::from_integer(k[0].into())))),
            )
        };
        for (p, a) in witness.coefficients.iter_mut().zip(tame.a_beta()) {
            *p = integrate(p, &a, 0)?;
        }
        witness.in_f = integrate(&witness.in_f, &Rational::from_integer(1.into()), 1)?;
        witness.xi = witness.xi1.plus(&minus_one, &witness.xi)?;
        // What is left is closed. It is a constant, or the derivative of its contraction with Euler's field.
        let closed = form.plus(&minus_one, &self.expand(&witness, Module::H1, &tame.top())?)?;
        let mut contraction = Vec::new();
        for (wedge, p) in closed.terms() {
            if wedge.is_empty() {
                witness.in_f = &witness.in_f + &term(p.leading_coefficient(), 0)?;
            }
            for (place, &i) in wedge.iter().enumerate() {
                let factor =
                    ratio(&(i64::from(tame.weights()[i]) * (1 - 2 * (place as i64 % 2))).into(), &degree.into());
                contraction.push((
                    [&wedge[..place], &wedge[place + 1..]].concat(),
                    p.times(&Polynomial::variable(p.variables(), i))?.scaled(&factor),
                ));
            }
        }
        witness.xi1 = witness.xi1.like(witness.xi1.degree(), contraction);
        Ok(witness)
    }
}
