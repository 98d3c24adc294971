//! Where a form lies in the filtrations.

use manin_algebra::internal::vote;
use manin_algebra::{self as algebra, Matrix};
use manin_brieskorn::internal::{Plan, Request, Rows, Sector, describe};
use manin_brieskorn::{Form, Module};

use crate::{HodgeStructure, Result};

/// The place of a form in the filtrations of a fibre.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Level {
    /// The largest k with the form in Fᵏ, or `None` if its class is zero.
    pub hodge: Option<usize>,
    /// The least m with the form in W_m, or `None` if its class is zero.
    pub weight: Option<usize>,
    /// The kind of a class that is not zero, on a curve.
    pub kind: Option<Kind>,
    /// The least power of ∇ that takes the form into the lowest weight, and so kills its residues at infinity.
    pub residue_order: usize,
}

/// The classical kinds of differentials on a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Holomorphic on the compact curve.
    First,
    /// With poles, but no residues.
    Second,
    /// With residues. Its poles are simple, up to an exact form, if it lies in F¹.
    Third,
}

impl HodgeStructure {
    /// The forms of the main theorem on one fibre, piece by piece.
    pub(crate) fn forms_on(&self, sector: &Sector, module: Module) -> algebra::Result<Vec<Matrix>> {
        let resolvent = sector.resolvent()?;
        self.pieces()
            .iter()
            .map(|piece| sector.derivative(&resolvent, sector.units(&piece.indices), self.order_in(piece, module)))
            .collect()
    }

    /// The place of a form in the filtrations of this structure's fibre. The power of ∇ that kills
    /// its residues is that for the generic fibre.
    ///
    /// # Errors
    /// [`manin_brieskorn::Error::ForeignForm`], a limit or a cancellation.
    pub fn level(&self, form: &Form) -> Result<Level> {
        let (fibration, module) = (&self.fibration, form.module().unwrap_or_default());
        let request = Request::form(fibration, Rows::Whole, form)?.defined_at(if self.tame.is_some() {
            &[]
        } else {
            &self.at
        })?;
        let (plan, lowest) = (Plan::new(fibration, request)?, self.pieces().first().map_or(0, |piece| piece.weight));
        // The matrix that takes a row on a fibre to its coordinates in the forms of the main theorem.
        let change_on = |sector: &Sector| {
            let rows = self.forms_on(sector, module)?.iter().flat_map(Matrix::entries).copied().collect();
            let forms = Matrix::from_rows(sector.lattice[0].field(), sector.size(), sector.size(), rows);
            forms.inverse().ok_or(algebra::Error::Unlucky)
        };
        // For each piece, whether a derivative of the form has a part in it.
        let parts = |sector: &Sector, change: &Matrix, order: usize| {
            let row = sector.derivative(&sector.resolvent()?, sector.form.clone(), order)?;
            let mut coordinates = row.times(change)?.into_entries().into_iter();
            algebra::Result::Ok(
                self.pieces()
                    .iter()
                    .map(|piece| coordinates.by_ref().take(piece.indices.len()).max() > Some(0))
                    .collect::<Vec<_>>(),
            )
        };
        let question = format_args!("{:?} at {}, {plan}", self.columns, describe(&self.at));
        let label = vote(fibration.context(), "filtration", &question, |draw| {
            let (fibres, point) = (plan.modulo(draw.field())?, self.point(draw)?);
            let generic = fibres.whole_at(&if self.tame.is_some() { draw.point(1) } else { point.clone() })?;
            let (change, mut order) = (change_on(&generic)?, 0);
            // The residues are polynomials in t.
            while parts(&generic, &change, order)?
                .iter()
                .zip(self.pieces())
                .any(|(&has_part, piece)| has_part && piece.weight > lowest)
            {
                fibration.context().check()?;
                order += 1;
            }
            let fibre = fibres.whole_at(&point)?;
            Ok([order as u32]
                .into_iter()
                .chain(parts(&fibre, &change_on(&fibre)?, 0)?.into_iter().map(u32::from))
                .collect())
        })?;
        let met =
            || self.pieces().iter().zip(&label[1..]).filter(|(_, has_part)| **has_part == 1).map(|(piece, _)| piece);
        Ok(self.level_from(
            met().map(|piece| piece.hodge).min(),
            met().map(|piece| piece.weight).max(),
            label[0] as usize,
        ))
    }

    pub(crate) fn level_from(&self, hodge: Option<usize>, weight: Option<usize>, residue_order: usize) -> Level {
        let kind = match (self.pieces().first().map(|piece| piece.weight), weight, hodge) {
            (Some(1), Some(1), Some(1)) => Some(Kind::First),
            (Some(1), Some(1), _) => Some(Kind::Second),
            (Some(1), Some(_), _) => Some(Kind::Third),
            _ => None,
        };
        Level { hodge, weight, kind, residue_order }
    }
}
