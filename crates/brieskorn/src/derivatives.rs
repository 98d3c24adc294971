//! Derivatives along t of many elements of the basis, for the bases of the Hodge structure.

use manin_algebra::internal::{ModPoly, Row};
use manin_algebra::{Image, Rational, lift};
use manin_operator::internal::System;

use crate::fibration::Kind;
use crate::modular::{Factored, Plan, Request, Rows, Sector};
use crate::{Coordinates, Fibration, Module, Result};

/// A derivative of the element at a place in a sector.
struct Task {
    sector: usize,
    place: usize,
    order: usize,
}

/// For each index and order that is `wanted`, that derivative of that element of the basis.
///
/// In a family t is the level in f = t, and the derivative is taken at t = 0, with the parameters `at`
/// any given values. A fixed polynomial has none given.
pub fn basis_derivatives(
    fibration: &Fibration,
    module: Module,
    wanted: &[(usize, usize)],
    at: &[Option<Rational>],
) -> Result<Vec<Coordinates>> {
    fibration.admit_module(module)?;
    let (context, size) = (&fibration.context, fibration.basis().len());
    context.limits().check_residues(&[size, wanted.len(), 24])?;
    let plan = Plan::new(fibration, Request::lattice(Rows::Split, module))?;
    let blocks = plan.indices();
    let mut homes = vec![(0, 0); size];
    for (sector, block) in blocks.iter().enumerate() {
        for (place, &index) in block.iter().enumerate() {
            homes[index] = (sector, place);
        }
    }
    let task = |&(index, order): &(usize, usize)| {
        let (sector, place) = homes[index];
        Task { sector, place, order }
    };
    let tasks: Vec<Task> = wanted.iter().map(task).collect();

    let question = format_args!("{wanted:?}, {plan}");
    let fractions = if fibration.kind == Kind::Fixed {
        let lifted = lift(context, "derivatives", &question, |draw| {
            let sectors = plan.modulo(draw.field())?.at(&[])?;
            let systems = sectors.iter().map(Factored::new).collect::<manin_algebra::Result<Vec<_>>>()?;
            let mut image = Image::new(Vec::new());
            for &Task { sector, place, order } in &tasks {
                let unit = Row::unit(blocks[sector].len(), place);
                image.push_polynomials(
                    systems[sector].nabla(context, draw, ModPoly::one(draw.field()), &unit, order)?.parts(),
                );
            }
            Ok(image)
        })?;
        lifted.into_fractions(1)?
    } else {
        plan.fractions(at, "derivatives", &question, |sectors| {
            let resolvents = sectors.iter().map(Sector::resolvent).collect::<manin_algebra::Result<Vec<_>>>()?;
            let derivative = |&Task { sector, place, order }: &Task| {
                let unit = sectors[sector].units(&[place]);
                Ok(sectors[sector].derivative(&resolvents[sector], unit, order)?.into_entries())
            };
            tasks.iter().map(derivative).collect()
        })?
    };
    let scatter = |(task, fraction): (&Task, _)| Coordinates::scatter(size, &blocks[task.sector], fraction);
    Ok(tasks.iter().zip(fractions).map(scatter).collect())
}
