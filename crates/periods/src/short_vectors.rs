//! The short vectors of a definite lattice, by the search of Fincke and Pohst.

use manin_algebra::Context;
use num_traits::{Signed, ToPrimitive};

use crate::Result;
use crate::integers::{IntegerMatrix, identity};
use crate::relations::reduced;

/// Cancellation is looked for after so many nodes.
const STRIDE: u64 = 1 << 16;

/// The absolute value of a definite form of integers, as Σ `squares[i]`·(xᵢ + Σ `slopes[j][i]`·xⱼ)² over the j above i.
pub(crate) struct Definite {
    squares: Vec<f64>,
    slopes: Vec<Vec<f64>>,
}

struct Search<'a> {
    form: &'a Definite,
    /// Norms are whole, so half a unit above the bound leaves room for all rounding.
    bound: f64,
    vector: Vec<i64>,
    budget: &'a mut u64,
    visit: &'a mut dyn FnMut(&[i64], i64),
    context: &'a Context,
}

impl Definite {
    /// `None` if doubles do not find the form definite.
    pub(crate) fn new(gram: &IntegerMatrix) -> Option<Self> {
        let sign = if gram.first().is_some_and(|row| row[0].is_negative()) { -1.0 } else { 1.0 };
        let mut form = Self { squares: Vec::new(), slopes: Vec::new() };
        for (i, row) in gram.iter().enumerate() {
            let mut slopes: Vec<f64> = Vec::new();
            for (j, entry) in row.iter().enumerate().take(i + 1) {
                let other = form.slopes.get(j).unwrap_or(&slopes);
                let known: f64 =
                    slopes.iter().zip(other).zip(&form.squares).map(|((a, b), square)| a * b * square).sum();
                let rest = sign * entry.to_f64()? - known;
                if j < i { slopes.push(rest / form.squares[j]) } else { form.squares.push(rest) }
            }
            form.slopes.push(slopes);
        }
        form.squares.iter().all(|&square| square > 0.0).then_some(form)
    }

    /// The coordinates of an LLL-reduced basis.
    pub(crate) fn reduced(&self) -> IntegerMatrix {
        let size = self.squares.len();
        let place = |slopes: &Vec<f64>| {
            let parts = slopes.iter().copied().chain([1.0]).chain(std::iter::repeat(0.0));
            parts.zip(&self.squares).map(|(part, square)| part * square.sqrt()).collect()
        };
        reduced(identity(size), self.slopes.iter().map(place).collect())
    }

    /// Visits each vector whose norm is at most a bound, with that norm. The basis should be reduced. Returns whether the
    /// budget of nodes sufficed.
    pub(crate) fn for_each_short(
        &self,
        bound: i64,
        budget: &mut u64,
        visit: &mut dyn FnMut(&[i64], i64),
        context: &Context,
    ) -> Result<bool> {
        let size = self.squares.len();
        Search { form: self, bound: bound as f64 + 0.5, vector: vec![0; size], budget, visit, context }
            .descend(size, 0.0)
    }
}

impl Search<'_> {
    /// Chooses the first so many coordinates, where the others give some norm already.
    fn descend(&mut self, open: usize, norm: f64) -> Result<bool> {
        let Some(budget) = self.budget.checked_sub(1) else { return Ok(false) };
        *self.budget = budget;
        if budget.is_multiple_of(STRIDE) {
            self.context.check()?;
        }
        if norm > self.bound {
            return Ok(true);
        }
        let Some(i) = open.checked_sub(1) else {
            (self.visit)(&self.vector, norm.round() as i64);
            return Ok(true);
        };
        let later = self.form.slopes[open..].iter().zip(&self.vector[open..]);
        let centre = -later.map(|(slopes, &entry)| slopes[i] * entry as f64).sum::<f64>();
        let reach = ((self.bound - norm) / self.form.squares[i]).sqrt();
        for entry in (centre - reach).ceil() as i64..=(centre + reach).floor() as i64 {
            self.vector[i] = entry;
            if !self.descend(i, norm + self.form.squares[i] * (entry as f64 - centre).powi(2))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
