//! A plan at one prime: from a point to the sectors of its fibre.

use std::ops::Range;

use manin_algebra::internal::{LANES, Lanes, Workspace};
use manin_algebra::{Matrix, PrimeField, Result};
use manin_groebner::internal::SparseRow;

use super::plan::{Input, Outlet};
use super::{Plan, Sector};
use crate::b_form::BTerm;
use crate::fibration::Kind;
use crate::{Fibration, jacobian};

impl Plan<'_> {
    /// The plan modulo a prime.
    pub fn modulo(&self, field: PrimeField) -> Result<Fibres<'_>> {
        let Fibration { f, grading, jacobian, context, .. } = self.fibration;
        let has_parameter = |monomial: &[u32]| monomial[f.variables..].iter().any(|&e| e > 0);
        let top_moves =
            !f.denominator.is_constant() || f.numerator.monomials().any(|m| has_parameter(m) && grading.is_top(m));
        let fixed_top =
            (!top_moves).then(|| jacobian.coefficients(context, field, &f.coefficients(field, &[])?)).transpose()?;
        Ok(Fibres { plan: self, field, fixed_top })
    }
}

/// A plan modulo a prime, ready for any point.
#[derive(Debug)]
pub struct Fibres<'a> {
    plan: &'a Plan<'a>,
    field: PrimeField,
    /// The coefficients of the Gröbner basis, if they are the same at every point.
    fixed_top: Option<Vec<u32>>,
}

impl<'a> Fibres<'a> {
    /// The array that the rows of the matrix point into.
    fn coefficients(&self, point: &[u32]) -> Result<Vec<u32>> {
        let field = self.field;
        let Fibration { f, jacobian, context, .. } = self.plan.fibration;
        let f = f.coefficients(field, point)?;
        let mut coefficients = self.fixed_top.clone().map_or_else(|| jacobian.coefficients(context, field, &f), Ok)?;
        coefficients.extend(jacobian::evaluate(field, &self.plan.recipe.rules, &f));
        for factor in &self.plan.recipe.factors {
            let values = factor.polynomial.coefficients(field, point)?;
            coefficients.extend(factor.order.iter().map(|&index| values[index]));
        }
        Ok(coefficients)
    }

    /// The b-forms of sixteen inputs at most, one in each lane. Their indices are positions.
    fn b_forms(&self, coefficients: &[u32], space: &mut Workspace, inputs: &[SparseRow]) -> Result<Vec<BTerm<Lanes>>> {
        let reducers = &self.plan.matrix.reducers;
        for (lane, input) in inputs.iter().enumerate() {
            input.load(reducers, coefficients, space, lane);
        }
        let mut terms = Vec::new();
        let mut carried = Vec::new();
        for power in 0.. {
            self.plan.fibration.context.check()?;
            reducers.reduce(coefficients, space, |column, lanes| match self.plan.outlets[column] {
                Outlet::Standard(position) => {
                    terms.push(BTerm { power, index: position as usize, coefficient: *lanes })
                }
                Outlet::Divergence { column, factor } => carried.push((column, factor, *lanes)),
                Outlet::Nothing => {}
            });
            if carried.is_empty() {
                break;
            }
            for (column, factor, lanes) in carried.drain(..) {
                space.push(&[column], &[&[self.field.reduce(factor.into())]], &[lanes]);
            }
        }
        Ok(terms)
    }

    /// Calls `emit` with the index of each input and each term of its b-form that is not zero.
    fn for_each_term(&self, point: &[u32], mut emit: impl FnMut(usize, BTerm<u32>)) -> Result<()> {
        let coefficients = self.coefficients(point)?;
        let blocks: Vec<&[SparseRow]> = self.plan.inputs.chunks(LANES).collect();
        let width = self.plan.matrix.reducers.width();
        let reduced =
            Workspace::map(self.field, width, &blocks, |space, inputs| self.b_forms(&coefficients, space, inputs));
        for (block, terms) in reduced.into_iter().enumerate() {
            for BTerm { power, index, coefficient: lanes } in terms? {
                for (lane, &coefficient) in lanes.iter().enumerate().filter(|(_, x)| **x != 0) {
                    emit(block * LANES + lane, BTerm { power, index, coefficient });
                }
            }
        }
        Ok(())
    }

    /// The entries of the b-forms of the h·x^β that are not zero, as power of b, row and column, for a
    /// plan of the whole basis.
    pub(crate) fn sparse_lattice(&self) -> Result<Vec<([u32; 3], u32)>> {
        let mut entries = Vec::new();
        self.for_each_term(&[], |row, term| {
            entries.push(([term.power, row, term.index].map(|i| i as u32), term.coefficient))
        })?;
        entries.sort_unstable();
        Ok(entries)
    }

    /// The sectors of the fibre over a point of the parameters. For a fixed polynomial that is the
    /// value of t, and no point at all stands for 0.
    pub fn at(&self, point: &[u32]) -> Result<Vec<Sector<'a>>> {
        let Plan { fibration, request, sectors: ranges, weights, .. } = self.plan;
        self.plan.check_memory(if request.is_shallow { 3 } else { fibration.f.variables + 3 })?;
        let empty = |range: &Range<usize>| {
            Sector::new(self.field, fibration.degree(), &weights[range.clone()], request.directions.len())
        };
        let mut sectors: Vec<Sector> = ranges.iter().map(empty).collect();
        let mut current = 0;
        self.for_each_term(point, |input, term| {
            // A row and the terms of its b-form lie in one sector, which is usually that of the term before.
            if !ranges[current].contains(&term.index) {
                current = ranges.partition_point(|range| range.end <= term.index);
            }
            let (sector, start) = (&mut sectors[current], ranges[current].start);
            let (powers, row) = match self.plan.input(input) {
                Input::Lattice { position } => (&mut sector.lattice, position - start),
                Input::Speed { direction, position } => (&mut sector.speeds[direction], position - start),
                Input::Form => (&mut sector.form, 0),
            };
            if powers.len() <= term.power {
                let zero = Matrix::zero(self.field, powers[0].rows(), powers[0].columns());
                powers.resize(term.power + 1, zero);
            }
            powers[term.power][(row, term.index - start)] = term.coefficient;
        })?;
        let t = point.first().filter(|_| fibration.kind == Kind::Fixed).copied().unwrap_or(0);
        for sector in &mut sectors {
            sector.complete(t, (!request.is_shallow).then_some(request.module))?;
        }
        Ok(sectors)
    }

    /// The only sector of a plan that is not split.
    pub fn whole_at(&self, point: &[u32]) -> Result<Sector<'a>> {
        Ok(self.at(point)?.swap_remove(0))
    }
}
