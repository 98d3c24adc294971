//! The basis that the integrand reaches, and the relations that its connection needs.

use manin_algebra::internal::ModPoly;
use manin_algebra::{self as algebra, Context, Draw};

use super::elimination::Elimination;
use super::rows::SparseRows;
use crate::Result;
use crate::cone::{Cone, Entry, Levels, Relations};
use crate::integrand::Point;

/// All the relations up to a depth at one prime and point, with the forms that the integrand reaches.
pub(crate) struct Closure {
    levels: Levels,
    relations: Relations,
    /// The coefficients and their derivatives at the point.
    values: Vec<u32>,
    elimination: Elimination,
    /// The columns of the basis, from the lowest level up.
    basis: Vec<u32>,
}

/// A square system whose solution is the connection. Its columns are those that its rows have.
#[derive(Debug)]
pub(crate) struct Trace {
    pub(super) width: usize,
    /// Rows with the columns that they lead, in the order of solving.
    pub(super) leaders: Vec<(u32, Vec<Entry>)>,
    /// The other rows, and as many columns for which they are solved together.
    pub(super) others: Vec<Vec<Entry>>,
    pub(super) pivots: Vec<u32>,
    pub(super) basis: Vec<u32>,
    /// The derivative of each element of the basis, and then the integrand.
    pub(super) targets: Vec<Vec<Entry>>,
    /// The place of the coefficient that the integrand is divided by.
    pub(super) divisor: usize,
    /// The elements of the basis.
    pub(crate) forms: Vec<Point>,
    pub(crate) depth: u32,
}

impl Closure {
    /// Reduces the integrand, and the derivative of each form that is left, until no new form is. That fails if one
    /// at the depth is reached. `slice` holds the coefficients as polynomials in t.
    ///
    /// There is no closure either if the leaders leave more than `most_free` columns.
    pub(crate) fn find(
        cone: &Cone,
        depth: u32,
        most_free: usize,
        slice: &[ModPoly],
        draw: &mut Draw,
        context: &Context,
    ) -> Result<Option<Self>> {
        let field = draw.field();
        let t = draw.element();
        let derivatives = slice.iter().map(|coefficient| coefficient.derivative().value(t));
        let values: Vec<u32> = slice.iter().map(|coefficient| coefficient.value(t)).chain(derivatives).collect();
        context.stage("lattice points");
        let levels = Levels::new(cone, depth, context)?;
        context.stage("relations");
        let relations = Relations::new(cone, &levels, context)?;
        let mut elimination = Elimination::new(field, levels.columns, SparseRows::at(field, &relations.0, &values))?;
        if elimination.free.len() > most_free {
            return Ok(None);
        }
        context.stage("elimination");
        elimination.complete(context, draw)?;

        let mut basis: Vec<u32> = Vec::new();
        let mut rows = vec![Relations::integrand(cone, &levels)];
        while !rows.is_empty() {
            let mut new = elimination.reached_by(&SparseRows::at(field, &rows, &values));
            new.retain(|column| !basis.contains(column));
            if new.iter().any(|&column| levels.level(column as usize) == depth) {
                return Ok(None);
            }
            rows = new.iter().map(|&column| Relations::derivative(cone, &levels, column as usize)).collect();
            basis.extend(new);
        }
        basis.sort_unstable_by(|a, b| b.cmp(a));
        Ok(Some(Self { levels, relations, values, elimination, basis }))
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

    /// Keeps the relations that occur when a random combination of the targets is reduced. `draw` is that of `find`.
    pub(crate) fn into_trace(mut self, cone: &Cone, draw: &mut Draw, context: &Context) -> algebra::Result<Trace> {
        context.stage("trace");
        let field = draw.field();
        let derivatives = self.basis.iter().map(|&column| Relations::derivative(cone, &self.levels, column as usize));
        let mut targets: Vec<Vec<Entry>> = derivatives.chain([Relations::integrand(cone, &self.levels)]).collect();
        let mut mixture = vec![0; self.levels.columns];
        let at_point = SparseRows::at(field, &targets, &self.values);
        for target in 0..targets.len() {
            let factor = draw.element();
            let (columns, values) = at_point.row(target);
            for (&column, &value) in columns.iter().zip(values) {
                mixture[column as usize] = field.mul_add(factor, value, mixture[column as usize]);
            }
        }
        let needed = self.elimination.needed_for(mixture);
        let mut rows: Vec<Vec<Entry>> = needed.iter().map(|&row| std::mem::take(&mut self.relations.0[row])).collect();
        let forms = self.forms();
        let Self { mut basis, values, levels: Levels { columns, depth, .. }, .. } = self;

        let columns_of = rows.iter_mut().chain(&mut targets).flatten().map(|entry| &mut entry.column);
        let width = renumber(columns, columns_of.chain(&mut basis).collect());
        let mut elimination = Elimination::new(field, width, SparseRows::at(field, &rows, &values))?;
        elimination.complete(context, draw)?;
        let mut take = |row: usize| std::mem::take(&mut rows[row]);
        let leaders = elimination.leaders.iter().enumerate().rev();
        let leaders: Vec<_> = leaders.filter_map(|(column, row)| Some((column as u32, take((*row)?)))).collect();
        let others: Vec<_> = elimination.others.iter().map(|&row| take(row)).collect();
        let divisor = cone.integrand.divisor as usize;
        Ok(Trace { width, leaders, others, pivots: elimination.pivots(), basis, targets, divisor, forms, depth })
    }
}

/// Numbers the columns that occur from 0 on, in their order, and returns how many they are.
fn renumber(width: usize, occurrences: Vec<&mut u32>) -> usize {
    let mut occurs = vec![false; width];
    for column in &occurrences {
        occurs[**column as usize] = true;
    }
    let mut count = 0;
    let mut numbers = Vec::with_capacity(width);
    for occurs in occurs {
        numbers.push(count);
        count += u32::from(occurs);
    }
    for column in occurrences {
        *column = numbers[*column as usize];
    }
    count as usize
}

impl Trace {
    /// About how many products of residues one prime takes.
    pub(crate) fn cost(&self) -> usize {
        let entries: usize =
            self.leaders.iter().map(|(_, row)| row.len()).chain(self.others.iter().map(Vec::len)).sum();
        (entries + self.others.len().pow(2)) * (self.others.len() + 16 * self.basis.len())
    }
}
