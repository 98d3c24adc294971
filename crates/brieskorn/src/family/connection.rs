//! The connection of a family: whole, or on the block that a form reaches.

use manin_algebra::internal::{Fraction, Values};
use manin_algebra::{self as algebra, Context, Polynomial};
use manin_operator::internal::{Locus, annihilator};
use manin_operator::{Annihilator, Connection, Coordinates};

use super::Family;
use crate::modular::{Plan, Request, Rows, Sector};
use crate::{Error, Form, Module, Result};

/// Some elements of the basis whose span holds a form, and is closed under derivatives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// Their indices in the basis, ascending. The matrices and the coordinates have only these.
    pub indices: Vec<usize>,
    /// The matrix of ∇ along each of the directions.
    pub connections: Vec<Connection>,
    /// The form.
    pub coordinates: Coordinates,
}

/// The entries of the connection matrices, for one direction after another and then for each sector.
fn by_direction(sectors: &[Sector]) -> algebra::Result<Vec<Values>> {
    let mut directions = vec![Vec::new(); sectors[0].speeds.len()];
    for sector in sectors {
        for (groups, matrix) in directions.iter_mut().zip(sector.connections()?) {
            groups.push(matrix.into_entries());
        }
    }
    Ok(directions)
}

/// Fractions in lowest terms over their least common denominator, which leaves them in lowest terms.
fn over_one_denominator(
    fractions: &[Fraction<Polynomial>],
    context: &Context,
) -> algebra::Result<Fraction<Polynomial>> {
    let mut common = fractions[0].denominator.clone();
    for Fraction { denominator, .. } in fractions {
        let coprime = Polynomial::cancel(&[denominator.clone(), common.clone()], context)?;
        common = common.times(&coprime[0])?;
    }
    let mut numerators = Vec::new();
    for fraction in fractions {
        let cofactor = common.exact_quotient(&fraction.denominator)?.ok_or(algebra::Error::Unlucky)?;
        for numerator in &fraction.numerators {
            numerators.push(numerator.times(&cofactor)?);
        }
    }
    Ok(Fraction { denominator: common, numerators })
}

impl Family {
    /// The matrix of ∇ along each parameter.
    pub fn connections(&self, module: Module) -> Result<Vec<Connection>> {
        self.connections_along(module, (0..self.parameters().len()).collect())
    }

    /// The matrix of ∇ along the parameter at an index.
    ///
    /// # Errors
    /// [`Error::Parameter`].
    pub fn connection(&self, module: Module, direction: usize) -> Result<Connection> {
        Ok(self.connections_along(module, vec![self.admit_direction(direction)?])?.swap_remove(0))
    }

    fn connections_along(&self, module: Module, directions: Vec<usize>) -> Result<Vec<Connection>> {
        self.admit_module(module)?;
        let size = self.basis().len();
        self.context.limits().check_residues(&[size, size])?;
        let plan = Plan::new(self, Request::lattice(Rows::Split, module).along(directions))?;
        let blocks = plan.indices();
        // In several parameters, the points that are needed grow with a power of the degree. Each block has a far smaller
        // denominator than the whole. Images that are stored for the whole are still used.
        let is_by_blocks = blocks.len() > 1
            && self.values.iter().filter(|value| value.is_none()).count() > 1
            && !Locus::new(&self.context, &plan, &self.values).is_stored("connection", &plan)?;
        let fractions = if is_by_blocks {
            let question = format_args!("by blocks, {plan}");
            let all =
                plan.fractions(&self.values, "connection", &question, |sectors| Ok(by_direction(sectors)?.concat()))?;
            all.chunks(blocks.len())
                .map(|own| over_one_denominator(own, &self.context))
                .collect::<algebra::Result<_>>()?
        } else {
            let whole = |sectors: &[Sector]| Ok(by_direction(sectors)?.iter().map(|groups| groups.concat()).collect());
            plan.fractions(&self.values, "connection", &plan, whole)?
        };
        Ok(fractions.into_iter().map(|fraction| Connection::from_blocks(size, &blocks, fraction)).collect())
    }

    /// The connection along the parameters at some indices, on only those elements that a form reaches.
    ///
    /// # Errors
    /// [`Error::Parameter`].
    pub fn block(&self, form: &Form, directions: &[usize]) -> Result<Block> {
        let directions = directions.iter().map(|&direction| self.admit_direction(direction)).collect::<Result<_>>()?;
        let plan = Plan::new(self, Request::form(self, Rows::Reached, form)?.along(directions))?;
        let mut fractions =
            plan.fractions(&self.values, "connection", &format_args!("of the block, {plan}"), |sectors| {
                Ok([by_direction(sectors)?.concat(), vec![sectors[0].coordinates()?]].concat())
            })?;
        let coordinates = fractions.pop().ok_or(algebra::Error::Unlucky)?.into();
        let indices = plan.indices().swap_remove(0);
        let all = [(0..indices.len()).collect()];
        let connections =
            fractions.into_iter().map(|fraction| Connection::from_blocks(indices.len(), &all, fraction)).collect();
        Ok(Block { indices, connections, coordinates })
    }

    /// The parameters that have no value.
    pub(super) fn free_parameters(&self) -> Vec<usize> {
        (0..self.values.len()).filter(|&parameter| self.values[parameter].is_none()).collect()
    }

    /// All partial differential operators that kill a form, in the parameters that have no value.
    ///
    /// # Errors
    /// [`Error::WrongKind`] if there are none of those.
    #[doc(alias = "picard_fuchs_system")]
    pub fn annihilator(&self, form: &Form) -> Result<Annihilator> {
        let (subfamily, form) = self.subfamily(form, &self.values)?;
        let directions = self.free_parameters();
        if directions.is_empty() {
            return Err(Error::WrongKind("a system of operators needs a parameter that has no value"));
        }
        let Block { connections, coordinates, .. } = subfamily.block(&form, &directions)?;
        Ok(annihilator(&self.context, &directions, &connections, &coordinates)?)
    }
}
