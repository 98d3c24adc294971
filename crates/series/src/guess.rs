//! An operator from terms alone.
//!
//! For an order r, the rows of polynomials that kill f, f′, …, f⁽ʳ⁾ up to a power of t have a reduced basis, which is
//! updated term by term. A row that meets several terms unprompted is a guess. The least order often takes more terms than
//! a higher one, so all orders are tried. The guess continues the series modulo the prime, and that gives the least operator.

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Approximants, IntegerTable, ModPoly, OnThreads, Row, dot};
use manin_algebra::{self as algebra, Context, Draw, PrimeField, Rational};
use manin_operator::Operator;
use manin_operator::internal::{ModOperator, least_factor, shortest};

use crate::{Error, Result, Series};

/// A guess must foretell so many terms that are not zero. That zeros continue is believed if they are half of all terms.
const CHECKS: usize = 3;
/// A row that has foretold so many is checked against the rest at once.
const STREAK: usize = 8;
/// The first search uses so many terms, and each later one half as many again.
const FIRST_TERMS: usize = 48;
/// Every order up to this is tried, and after it each is an eighth above the last.
const ALL_ORDERS: usize = 16;
/// The most products of residues for one order.
const BUDGET: u128 = 1 << 35;

/// Where a guess is sought.
#[derive(Clone, Copy, Debug)]
struct Ansatz {
    order: usize,
    /// Whether the operator is in the tᵏ·Dᵏ, which suits a singular origin, or else in the Dᵏ.
    is_euler: bool,
    /// The rows are made from at most so many terms.
    terms: usize,
}

/// An operator modulo p, with the number of terms that it foretold.
struct Found {
    operator: ModOperator,
    spare: usize,
}

impl Ansatz {
    /// The coefficients of each power of t in the derivatives, the highest power first.
    fn table(self, terms: &[u32], field: PrimeField) -> Vec<u32> {
        let entry = |n: usize, k: usize| {
            let index = if self.is_euler { n } else { n + k };
            (0..k).fold(terms[index], |product, i| field.mul(product, field.reduce(index.saturating_sub(i) as u64)))
        };
        (0..terms.len() - self.lag()).rev().flat_map(|n| (0..=self.order).map(move |k| entry(n, k))).collect()
    }

    /// The n-th equation holds the terms up to n plus this.
    fn lag(self) -> usize {
        if self.is_euler { 0 } else { self.order }
    }

    fn search(self, terms: &[u32], draw: &mut Draw, context: &Context) -> algebra::Result<Option<Found>> {
        let (field, width, count) = (draw.field(), self.order + 1, terms.len() - self.lag());
        let table = self.table(terms, field);
        let residual = |row: &Row, n: usize| {
            let window = &table[(count - 1 - n) * width..];
            let length = row.coefficients().len().min(window.len());
            dot(field, &row.coefficients()[..length], &window[..length])
        };
        let (mut approximants, mut streaks) = (Approximants::new(field, &vec![0; width], 1), vec![0; width]);
        let last = count.min(self.terms - self.lag());
        for n in 0..last {
            context.check()?;
            let settled =
                approximants.cancel(0, approximants.rows().iter().map(|row| vec![residual(row, n)]).collect());
            for (index, streak) in streaks.iter_mut().enumerate() {
                *streak = if settled.contains(&index) { *streak + 1 } else { 0 };
                let (row, spare) = (&approximants.rows()[index], *streak + count - 1 - n);
                let is_due = *streak == STREAK || *streak > 0 && n + 1 == last;
                if is_due && is_convincing(terms, spare) && (n + 1..count).all(|later| residual(row, later) == 0) {
                    let raised = |(k, own): (usize, &ModPoly)| {
                        ModPoly::new(field, [&vec![0; if self.is_euler { k } else { 0 }], own.coefficients()].concat())
                    };
                    let operator = ModOperator::new(row.entries(field).iter().enumerate().map(raised).collect());
                    return Ok(Some(Found { operator: operator.lowest_terms(draw)?, spare }));
                }
            }
        }
        Ok(None)
    }
}

/// Whether it speaks for a guess that it foretold so many of the last terms.
fn is_convincing(terms: &[u32], spare: usize) -> bool {
    let zeros = terms.iter().rev().take_while(|&&term| term == 0).count();
    terms.iter().rev().take(spare).filter(|&&term| term != 0).count() >= CHECKS
        || zeros.min(spare) > CHECKS && 2 * zeros >= terms.len()
}

/// The searches, from the quick ones on.
fn ansatzes(count: usize) -> impl Iterator<Item = Ansatz> {
    let lengths = std::iter::successors(Some(FIRST_TERMS.min(count)), move |&own| {
        (own < count).then(|| count.min(own + own / 2))
    });
    lengths.flat_map(|terms| {
        let orders =
            std::iter::successors(Some(0), |&order| Some(order + 1 + if order < ALL_ORDERS { 0 } else { order / 8 }));
        // With few terms an operator of low degree may have any order. With many, it is found among fewer first.
        let fits = move |&order: &usize| {
            (2 * order + CHECKS < terms.min(4 * terms.isqrt() + 2 * CHECKS))
                && order as u128 * (terms as u128).pow(2) <= BUDGET
        };
        orders.take_while(fits).flat_map(move |order| [true, false].map(|is_euler| Ansatz { order, is_euler, terms }))
    })
}

impl Series {
    /// The series of the least operator that some terms suggest. It agrees with all of them.
    ///
    /// # Errors
    /// [`Error::NoGuess`], a limit or a cancellation.
    pub fn guess(terms: &[Rational], context: &Context) -> Result<Self> {
        let parts = [Rational::numer, Rational::denom].map(|part| IntegerTable::new(terms.iter().map(part)));
        let residues = |field: PrimeField| {
            let [above, mut below] = parts.each_ref().map(|table| table.residues(field));
            field.invert_all(&mut below)?;
            algebra::Result::Ok(above.into_iter().zip(below).map(|(a, b)| field.mul(a, b)).collect::<Vec<u32>>())
        };
        // An operator that leaves a later term open fixes no series.
        let direct = |known: &[u32], count: usize| known.get(..count).map(<[u32]>::to_vec).ok_or(Unlucky);
        context.stage("guessing");
        let all: Vec<Ansatz> = ansatzes(terms.len()).collect();
        let first = context.first_lucky(|draw| {
            let known = residues(draw.field())?;
            for batch in all.chunks(2 * rayon::current_num_threads()) {
                let found =
                    batch.iter().try_map_on_threads(|ansatz| ansatz.search(&known, &mut draw.clone(), context))?;
                for (ansatz, found) in batch.iter().zip(found) {
                    let Some(Found { operator, spare }) = found else { continue };
                    match least_factor(operator.clone(), |count| direct(&known, count), draw, context) {
                        Err(Unlucky) => {}
                        least => return Ok(Some((*ansatz, spare, operator.order(), least?))),
                    }
                }
            }
            Ok(None)
        })?;
        let (ansatz, spare, order, least) = first.ok_or(Error::NoGuess(terms.len()))?;
        let operator =
            Operator::lift(context, "guessed operator", &format_args!("{ansatz:?} for {terms:?}"), |draw| {
                let known = residues(draw.field())?;
                let Found { operator, .. } = ansatz.search(&known, draw, context)?.ok_or(Unlucky)?;
                if least.order() == order {
                    return Ok(operator);
                }
                shortest(&operator, &least, |count| direct(&known, count), draw, context)
            })?;
        let open = |count: usize| terms.get(..count).map(<[Rational]>::to_vec).ok_or(Error::NoGuess(terms.len()));
        let series = Self::with_terms(&operator, open, context)?;
        let agrees = |draw: &mut Draw| Ok(series.residues(terms.len(), draw.field())? == residues(draw.field())?);
        if context.first_lucky(agrees)? { Ok(series.as_guess(spare)) } else { Err(Error::NoGuess(terms.len())) }
    }

    /// So many terms modulo a prime.
    fn residues(&self, count: usize, field: PrimeField) -> algebra::Result<Vec<u32>> {
        let first = crate::series::residues(self.initial(), field)?;
        let direct = |open: usize| first.get(..open).map(<[u32]>::to_vec).ok_or(Unlucky);
        let solution = manin_operator::internal::Solution::new(
            &ModOperator::of(self.operator(), field)?,
            count,
            direct,
            &self.context,
        )?;
        Ok(solution.terms().take(count).collect())
    }
}
