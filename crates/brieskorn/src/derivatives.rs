//! Derivatives along t of many elements of the basis, for the bases of the Hodge structure.

use manin_algebra::internal::Row;
use manin_algebra::{Image, Rational, lift};

use crate::family::Locus;
use crate::fibration::Kind;
use crate::modular::{Factored, Plan, Request, Rows, System};
use crate::{Coordinates, Fibration, Module, Result};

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
    let (blocks, mut homes) = (plan.indices(), vec![(0, 0); size]);
    for (sector, block) in blocks.iter().enumerate() {
        block.iter().enumerate().for_each(|(place, &index)| homes[index] = (sector, place));
    }
    let question = format_args!("{wanted:?}, {plan}");
    let groups = if fibration.kind == Kind::Fixed {
        let lifted = lift(context, "derivatives", &question, |draw| {
            let fibres = plan.modulo(draw.field())?;
            let sectors = fibres.at(&[])?;
            let systems = sectors.iter().map(Factored::new).collect::<manin_algebra::Result<Vec<_>>>()?;
            let mut image = Image::new(Vec::new());
            for &(index, order) in wanted {
                let (sector, place) = homes[index];
                image.push_group(&systems[sector].nabla(
                    context,
                    draw,
                    vec![1],
                    &Row::unit(blocks[sector].len(), place),
                    order,
                )?);
            }
            Ok(image)
        })?;
        lifted.without_denominators().into_polynomials(1)
    } else {
        Locus::new(&plan, at).fractions("derivatives", &question, |sectors| {
            let resolvents =
                sectors.iter().map(|sector| sector.resolvent()).collect::<manin_algebra::Result<Vec<_>>>()?;
            let derivative = |&(index, order): &(usize, usize)| {
                let (sector, place) = homes[index];
                Ok(sectors[sector]
                    .derivative(&resolvents[sector], sectors[sector].units(&[place]), order)?
                    .into_entries())
            };
            wanted.iter().map(derivative).collect()
        })?
    };
    Ok(wanted
        .iter()
        .zip(groups)
        .map(|(&(index, _), group)| Coordinates::scatter(size, &blocks[homes[index].0], group))
        .collect())
}
