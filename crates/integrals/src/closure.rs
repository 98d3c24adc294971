//! The basis that an integrand and its derivatives reach.

use manin_algebra::internal::Arrange;
use manin_algebra::{self as algebra, Context, Draw};

use crate::Result;
use crate::cone::{Entry, Levels, Relations};
use crate::integrand::Point;
use crate::reduction::Line;
use crate::solve::{Solved, Trace};

/// All the relations up to a depth at one prime and point, with the forms that the integrand reaches.
pub(crate) struct Closure<'a> {
    line: &'a Line,
    levels: Levels,
    solved: Solved,
    /// The columns of the basis, from the lowest level up.
    basis: Vec<u32>,
}

impl<'a> Closure<'a> {
    /// Reduces the integrand, and the derivatives of each form that is left, until no new form is. That fails if one at
    /// the depth is reached. `values` are those of the coefficients and their derivatives.
    ///
    /// There is no closure either if the leaders leave more than `most_free` columns.
    pub(crate) fn find(
        line: &'a Line,
        depth: u32,
        most_free: usize,
        values: &[u32],
        draw: &mut Draw,
    ) -> Result<Option<Self>> {
        let Line { cone, context, .. } = line;
        context.stage("lattice points");
        let levels = Levels::new(cone, depth, context)?;
        context.stage("relations");
        let relations = Relations::new(cone, &levels, context)?;
        context.stage("elimination");
        let Some(solved) = Solved::new((levels.columns, relations.0), values.to_vec(), most_free, draw, context)?
        else {
            return Ok(None);
        };
        let mut closure = Self { line, levels, solved, basis: Vec::new() };
        let mut rows = Relations::integrands(cone, &closure.levels);
        while !rows.is_empty() {
            let mut new = closure.solved.reached_by(&rows);
            new.retain(|column| !closure.basis.contains(column));
            if new
                .iter()
                .any(|&column| cone.integrand.level(&closure.levels.points[column as usize]).unsigned_abs() >= depth)
            {
                return Ok(None);
            }
            rows = (0..=line.further.len()).flat_map(|direction| closure.derivatives(&new, direction)).collect();
            closure.basis.extend(new);
        }
        closure.basis.arrange_by(|a, b| b.cmp(a));
        Ok(Some(closure))
    }

    fn derivatives(&self, columns: &[u32], direction: usize) -> Vec<Vec<Entry>> {
        columns
            .iter()
            .map(|&column| Relations::derivative(&self.line.cone, &self.levels, column as usize, direction))
            .collect()
    }

    pub(crate) fn depth(&self) -> u32 {
        self.levels.depth
    }

    /// The number of lattice points.
    pub(crate) fn points(&self) -> usize {
        self.levels.points.len()
    }

    pub(crate) fn forms(&self) -> Vec<Point> {
        self.basis.iter().map(|&column| self.levels.points[column as usize].clone()).collect()
    }

    /// Its targets are the derivatives of the basis, the integrand, and the derivatives in each further
    /// direction. `draw` is that of `find`.
    pub(crate) fn trace(&self, draw: &mut Draw, context: &Context) -> algebra::Result<Trace> {
        let integrands = Relations::integrands(&self.line.cone, &self.levels);
        let further = (1..=self.line.further.len()).flat_map(|direction| self.derivatives(&self.basis, direction));
        let targets = self.derivatives(&self.basis, 0).into_iter().chain(integrands).chain(further);
        self.solved.trace(self.basis.clone(), targets.collect(), draw, context)
    }
}
