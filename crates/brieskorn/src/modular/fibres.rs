//! A plan at one prime: from a point to the sectors of its fibre.

use std::ops::Range;

use manin_algebra::internal::{LANES, Lanes, Workspace};
use manin_algebra::{Matrix, PrimeField, Result};
use manin_groebner::internal::SparseRow;

use super::plan::Outlet;
use super::{Plan, Sector};
use crate::fibration::Kind;
use crate::{Fibration, jacobian};

impl Plan<'_> {
    /// The plan modulo a prime.
    pub fn modulo(&self, field: PrimeField) -> Result<Fibres<'_>> {
        let Fibration { f, grading, jacobian, context, .. } = self.fibration;
        let moves = |monomial: &[u32]| monomial[f.variables..].iter().any(|&e| e > 0);
        let top_moves = !f.denominator.is_constant()
            || f.numerator.monomials().any(|m| moves(m) && grading.order.degree(m) == grading.degree);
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

/// A power of b, the position of a standard monomial, and its coefficient in sixteen inputs.
type Entry = (usize, usize, Lanes);

impl Fibres<'_> {
    fn coefficients(&self, point: &[u32]) -> Result<Vec<u32>> {
        let (field, Fibration { f, jacobian, context, .. }) = (self.field, self.plan.fibration);
        let f = f.coefficients(field, point)?;
        let mut coefficients = self.fixed_top.clone().map_or_else(|| jacobian.coefficients(context, field, &f), Ok)?;
        coefficients.extend(jacobian::evaluate(field, &self.plan.recipe.rules, &f));
        for (factor, order) in &self.plan.recipe.factors {
            let values = factor.coefficients(field, point)?;
            coefficients.extend(order.iter().map(|&index| values[index]));
        }
        Ok(coefficients)
    }

    /// Calls `emit` with the input, the power of b, the position and the value of each coefficient of
    /// the b-forms that is not zero.
    fn for_each_entry(&self, point: &[u32], mut emit: impl FnMut(usize, usize, usize, u32)) -> Result<()> {
        let (plan, coefficients) = (self.plan, self.coefficients(point)?);
        let reducers = &plan.matrix.reducers;
        let sweep = |space: &mut Workspace, inputs: &&[SparseRow]| {
            let (mut entries, mut carried) = (Vec::<Entry>::new(), Vec::new());
            plan.fibration.context.check()?;
            inputs.iter().enumerate().for_each(|(lane, input)| input.load(reducers, &coefficients, space, lane));
            for level in 0.. {
                reducers.reduce(&coefficients, space, |column, lanes| match plan.outlets[column] {
                    Outlet::Standard(position) => entries.push((level, position as usize, *lanes)),
                    Outlet::Divergence(target, factor) => {
                        carried.push((target, self.field.reduce(factor.into()), *lanes))
                    }
                    Outlet::Nothing => {}
                });
                if carried.is_empty() {
                    break;
                }
                carried.drain(..).for_each(|(target, factor, lanes)| space.push(&[target], &[&[factor]], &[lanes]));
            }
            Ok(entries)
        };
        let blocks: Vec<&[SparseRow]> = plan.inputs.chunks(LANES).collect();
        for (block, entries) in Workspace::map(self.field, reducers.width(), &blocks, sweep).into_iter().enumerate() {
            let entries: Result<Vec<Entry>> = entries;
            for (level, position, lanes) in entries? {
                lanes
                    .iter()
                    .enumerate()
                    .filter(|(_, x)| **x != 0)
                    .for_each(|(lane, &x)| emit(block * LANES + lane, level, position, x));
            }
        }
        Ok(())
    }

    /// The entries of the b-forms of the h·x^β that are not zero, as power of b, row and column, for a
    /// plan of the whole basis.
    pub(crate) fn sparse_lattice(&self) -> Result<Vec<([u32; 3], u32)>> {
        let mut entries = Vec::new();
        self.for_each_entry(&[], |row, level, column, x| entries.push(([level, row, column].map(|i| i as u32), x)))?;
        entries.sort_unstable();
        Ok(entries)
    }

    /// The sectors of the fibre over a point of the parameters. For a fixed polynomial that is the
    /// value of t, and no point at all stands for 0.
    pub fn at(&self, point: &[u32]) -> Result<Vec<Sector<'_>>> {
        let (Plan { fibration, request, sectors, weights, .. }, field) = (self.plan, self.field);
        self.plan.check_memory(if request.is_shallow { 3 } else { fibration.f.variables + 3 })?;
        let new = |range: &Range<usize>| {
            Sector::new(field, fibration.degree(), &weights[range.clone()], request.directions.len())
        };
        let mut result: Vec<Sector> = sectors.iter().map(new).collect();
        let (size, mut current) = (weights.len().max(1), 0);
        self.for_each_entry(point, |input, level, position, x| {
            if !sectors[current].contains(&position) {
                current = sectors.partition_point(|sector| sector.end <= position);
            }
            let (sector, start) = (&mut result[current], sectors[current].start);
            let (factor, row) = if input < size { (0, input) } else { (input / size, input % size) };
            let (levels, rows, row) = match factor {
                0 => (&mut sector.lattice, sectors[current].len(), row - start),
                _ if factor <= request.directions.len() => {
                    (&mut sector.speeds[factor - 1], sectors[current].len(), row - start)
                }
                _ => (&mut sector.form, 1, 0),
            };
            if levels.len() <= level {
                levels.resize(level + 1, Matrix::zero(field, rows, sectors[current].len()));
            }
            levels[level][(row, position - start)] = x;
        })?;
        let t = point.first().filter(|_| fibration.kind == Kind::Fixed).copied().unwrap_or(0);
        result.iter_mut().try_for_each(|sector| sector.complete(t, (!request.is_shallow).then_some(request.module)))?;
        Ok(result)
    }

    /// The only sector of a plan that is not split.
    pub fn whole_at(&self, point: &[u32]) -> Result<Sector<'_>> {
        Ok(self.at(point)?.swap_remove(0))
    }
}
