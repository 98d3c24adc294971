//! The first terms of a series, from its definition.

use hashbrown::HashMap;
use manin_algebra::internal::ModPoly;
use manin_algebra::{Context, Limit, PrimeField, Result};

use crate::cone::Cone;
use crate::integrand::{Point, Term, narrowed};

/// What a series is the series of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Laurent,
    Diagonal,
}

impl Source {
    /// The first `count` terms. `slice` holds the integrand's coefficients as polynomials in t.
    pub(crate) fn terms(self, cone: &Cone, slice: &[ModPoly], count: usize, context: &Context) -> Result<Vec<u32>> {
        match cone.integrand.vertex() {
            Some(vertex) if count > 0 && self == Self::Laurent => constant_terms(cone, vertex, slice, count, context),
            Some(vertex) if count > 0 => diagonal(cone, vertex, slice, count, context),
            _ => Ok(Vec::new()),
        }
    }
}

/// The constant terms of the powers of g, where F = s·xᵛ·(1 − t·g). A power is kept as the sum of its coefficients
/// over each orbit, and only where the steps that are left can lead back to the origin.
fn constant_terms(cone: &Cone, vertex: &Term, slice: &[ModPoly], count: usize, context: &Context) -> Result<Vec<u32>> {
    let support = &cone.integrand.support;
    let field = slice[0].field();
    narrowed(count as i64 * support.iter().flat_map(|term| &term.point).max().map_or(0, |&e| i64::from(e)))?;
    let scale = field.neg(field.invert(slice[vertex.coefficient as usize].coefficient(0))?);
    let steps: Vec<(&Point, u32)> = support
        .iter()
        .map(|term| (&term.point, field.mul(scale, slice[term.coefficient as usize].coefficient(1))))
        .collect();
    let multiple = |k: usize| -> Point { vertex.point.iter().map(|&e| e * k as i32).collect() };
    let goal = multiple(count - 1);

    let mut power: HashMap<Point, u32> = HashMap::from([(multiple(0), 1)]);
    let mut terms = vec![1];
    for k in 1..count {
        let mut next: HashMap<Point, u32> = HashMap::new();
        for (point, mass) in power {
            context.check()?;
            for &(step, coefficient) in &steps {
                let sum = next.entry(cone.moved(&point, 1, step)).or_default();
                *sum = field.mul_add(mass, coefficient, *sum);
            }
        }
        power = HashMap::new();
        for (point, mass) in next.into_iter().filter(|(point, _)| cone.is_within_facets(&cone.moved(&goal, -1, point)))
        {
            let sum = power.entry(cone.representative(point)).or_default();
            *sum = field.add(*sum, mass);
        }
        Limit::Points.check(power.len() as u128, context.limits().points)?;
        terms.push(power.get(&multiple(k)).copied().unwrap_or(0));
    }
    Ok(terms)
}

/// The coefficients of a power series up to one exponent in each variable.
struct Cube {
    field: PrimeField,
    side: usize,
    entries: Vec<u32>,
}

/// A term of a polynomial in the variables of a [`Cube`].
struct Monomial {
    exponents: Vec<usize>,
    value: u32,
}

impl Cube {
    fn place(&self, exponents: &[usize]) -> usize {
        exponents.iter().rev().fold(0, |place, exponent| place * self.side + exponent)
    }

    /// The terms xᵐ·tʲ of forms as the monomials x₀ʲ·Π xᵢ^(mᵢ + j) that they came from, where those are in the cube.
    fn monomials(&self, terms: &[Term], vertex: &Point, slice: &[ModPoly]) -> Vec<Monomial> {
        let mut monomials = Vec::new();
        for Term { point, coefficient } in terms {
            let Some((&level, exponents)) = point.split_last() else { continue };
            for (power, &value) in
                (0..).zip(slice[*coefficient as usize].coefficients()).filter(|(_, value)| **value != 0)
            {
                let others = exponents.iter().zip(vertex).map(|(m, v)| m - level * v + power);
                let exponents: Vec<usize> = others.chain([power]).map(|exponent| exponent as usize).collect();
                monomials.extend(exponents.iter().all(|&e| e < self.side).then_some(Monomial { exponents, value }));
            }
        }
        monomials
    }

    /// Divides by a polynomial with a constant term.
    fn divide(&mut self, divisor: &[Monomial], context: &Context) -> Result<()> {
        let field = self.field;
        let (constant, others): (Vec<_>, Vec<_>) =
            divisor.iter().map(|term| (self.place(&term.exponents), term)).partition(|(offset, _)| *offset == 0);
        let scale = field.invert(constant.first().map_or(0, |(_, term)| term.value))?;
        let mut exponents = vec![0; divisor[0].exponents.len()];
        for place in 0..self.entries.len() {
            context.check()?;
            let mut rest = self.entries[place];
            for (offset, term) in
                others.iter().filter(|(_, term)| term.exponents.iter().zip(&exponents).all(|(a, b)| a <= b))
            {
                rest = field.mul_add(field.neg(term.value), self.entries[place - offset], rest);
            }
            self.entries[place] = field.mul(rest, scale);
            for exponent in &mut exponents {
                *exponent = (*exponent + 1) % self.side;
                if *exponent > 0 {
                    break;
                }
            }
        }
        Ok(())
    }
}

/// The coefficients of the powers of x₀⋯xₙ in the function that the integrand came from.
fn diagonal(cone: &Cone, vertex: &Term, slice: &[ModPoly], count: usize, context: &Context) -> Result<Vec<u32>> {
    let integrand = &cone.integrand;
    let field = slice[0].field();
    let variables = integrand.variables + 1;
    context.limits().check_residues(&vec![count; variables])?;
    let mut cube = Cube { field, side: count, entries: vec![0; count.pow(variables as u32)] };
    let scale = field.invert(slice[integrand.divisor as usize].coefficient(0))?;
    for Monomial { exponents, value } in cube.monomials(&integrand.forms, &vertex.point, slice) {
        let place = cube.place(&exponents);
        cube.entries[place] = field.mul(value, scale);
    }
    let denominator = cube.monomials(&integrand.support, &vertex.point, slice);
    for _ in 0..integrand.order {
        cube.divide(&denominator, context)?;
    }
    Ok((0..count).map(|k| cube.entries[cube.place(&vec![k; variables])]).collect())
}
