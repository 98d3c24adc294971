//! Faugère's F4: all the pairs of one degree are reduced in one matrix.
//!
//! ```text
//!            pivots   free
//! reducers │ 1 * *  │ * * * │    The rows are reduced sixteen at a time by the sparse reducers. What
//!          │ · 1 *  │ * * * │    is left lies in the free columns and is dense; its reduced echelon
//!          │ · · 1  │ * * * │    form gives the new elements.
//! rows     │ * * *  │ * * * │
//! ```

mod harvest;
mod step;
mod trace;

use std::cmp::Reverse;

use manin_algebra::internal::Rng;
use manin_algebra::{Context, PrimeField, Result};
use num_traits::ToPrimitive;

use harvest::Harvest;
use step::Step;
use trace::Recorded;
pub use trace::Trace;

use crate::HilbertSeries;
use crate::modular::pairs::{Pairs, Task};
use crate::modular::{Basis, Builder, Element, Generators, Macaulay, Skeleton, SparseRow};

/// How the rows of a matrix are reduced.
#[derive(Clone, Debug)]
pub enum Mode {
    /// One by one.
    Exact,
    /// One by one, and the steps are recorded in a [`Trace`].
    Learn,
    /// In random combinations, where they are many.
    Random(Rng),
}

/// The reduced basis of the generators with the given coefficients, and its trace if one was learnt.
///
/// A `series` is that of the quotient, or a lower bound on it, for homogeneous generators. There is
/// no basis if the quotient turns out larger.
pub fn f4(
    context: &Context,
    field: PrimeField,
    (generators, coefficients): (&Generators, Vec<u32>),
    series: Option<&HilbertSeries>,
    mut mode: Mode,
) -> Result<Option<(Basis, Trace)>> {
    let order = &generators.skeleton.order;
    let mut basis = Basis { field, skeleton: generators.skeleton.clone(), coefficients };
    let mut pairs = Pairs::of(generators, !order.is_graded());
    let mut trace = Trace::default();
    // The series of the quotient by the leading monomials so far.
    let mut reached = HilbertSeries::complete_intersection(order, &[]);
    while let Some(degree) = pairs.degree() {
        let tasks = pairs.take(degree);
        let wanted = match series.map_or(Prospect::AtMost(usize::MAX), |series| Prospect::of(&reached, series, degree))
        {
            Prospect::Complete => break,
            Prospect::AtMost(0) => continue,
            Prospect::AtMost(count) => count,
            Prospect::TooLarge => return Ok(None),
        };
        let (matrix, rows) = pair_matrix(context, &basis, generators, &pairs, tasks)?;
        let mut step = Step::split(&matrix, rows);
        let echelons = step.eliminate(context, &matrix.reducers, &basis, wanted, &mut mode)?;

        let mut outcomes = Vec::new();
        let mut found = Vec::new();
        for (part, echelon) in step.parts.iter().zip(echelons) {
            let columns = step.columns(part);
            let (pivots, rows) = step::tails(echelon);
            let (harvest, tails) = Harvest::learn(&mut basis, &rows, |place| matrix.monomial(columns[place] as usize))?;
            found.extend(pivots.iter().map(|&pivot| columns[pivot]).zip(tails));
            outcomes.push((pivots, harvest));
        }
        // Descending, so that no new leading monomial is a multiple of an earlier one.
        found.sort_unstable_by_key(|(column, _)| *column);
        for (column, tail) in found {
            context.check()?;
            let (monomial, _) = matrix.monomial(column as usize);
            let lead = basis.skeleton.intern(monomial, 0)?;
            basis.skeleton.elements.push(Element { lead, tail });
            let colon = pairs.insert(monomial, degree)?;
            if series.is_some() {
                reached.add_monomial(monomial, colon);
            }
        }
        if matches!(mode, Mode::Learn) && !outcomes.is_empty() {
            trace.0.push(Recorded { reducers: matrix.reducers, step, outcomes });
        }
    }
    if series.is_some_and(|series| reached.first_excess(series).is_some()) {
        return Ok(None);
    }
    trace.0.extend(reduce_tails(context, &mut basis, &pairs.active)?.0);
    Ok(Some((basis, trace)))
}

/// What a known Hilbert series says about one degree.
enum Prospect {
    /// The leading monomials have the series, so no element is missing.
    Complete,
    /// No more than so many elements of this degree are missing.
    AtMost(usize),
    /// A degree that is finished has too many standard monomials, or some degree has too few.
    TooLarge,
}

impl Prospect {
    /// Each new element takes one standard monomial from its degree.
    fn of(reached: &HilbertSeries, goal: &HilbertSeries, degree: u64) -> Self {
        match reached.first_excess(goal) {
            None => Self::Complete,
            Some((first, _)) if first > degree => Self::AtMost(0),
            Some((first, excess)) => excess.to_usize().filter(|_| first == degree).map_or(Self::TooLarge, Self::AtMost),
        }
    }
}

/// The matrix of some tasks. Of the multiples that lead with one lcm, one is its reducer and the
/// others are rows.
fn pair_matrix(
    context: &Context,
    basis: &Basis,
    generators: &Generators,
    pairs: &Pairs,
    tasks: Vec<Task>,
) -> Result<(Macaulay, Vec<SparseRow>)> {
    let mut builder = Builder::new(&basis.skeleton, pairs.active.iter().copied());
    let (mut rows, mut halves) = (Vec::new(), Vec::new());
    for task in tasks {
        match task {
            Task::Generator(index) => {
                rows.push(builder.multiple(generators.spans[index], &vec![0; basis.skeleton.table.width()])?)
            }
            Task::Pair(elements, lcm) => {
                let lcm = builder.monomial(&[pairs.lcm(lcm), &[0]].concat())?;
                halves.extend(elements.map(|element| (lcm, Reverse(element))));
            }
        }
    }
    halves.sort_unstable();
    halves.dedup();
    for alike in halves.chunk_by(|(a, _), (b, _)| a == b) {
        let (lcm, Reverse(newest)) = alike[0];
        builder.reduce_by(newest, lcm)?;
        for &(_, Reverse(element)) in &alike[1..] {
            rows.push(builder.shifted(element, lcm)?);
        }
    }
    builder.complete(context, rows)
}

/// Keeps the given elements of a basis, which are a minimal basis, and reduces their tails.
pub(crate) fn reduce_tails(context: &Context, basis: &mut Basis, minimal: &[usize]) -> Result<Trace> {
    let skeleton = &basis.skeleton;
    let (mut elements, mut dirty) = by_whether_reduced(skeleton, minimal);
    let mut trace = Trace::default();
    if !dirty.is_empty() {
        let mut builder = Builder::new(skeleton, minimal.iter().copied());
        let one = vec![0; skeleton.table.width()];
        let rows = dirty.iter().map(|element| builder.multiple(element.tail, &one)).collect::<Result<_>>()?;
        let (matrix, rows) = builder.complete(context, rows)?;
        let step = Step::whole(&matrix, rows);
        let remainders = step.remainders(context, &matrix.reducers, basis.field, &basis.coefficients)?;
        let columns = step.columns(&step.parts[0]);
        let (harvest, tails) = Harvest::learn(basis, &remainders[0], |place| matrix.monomial(columns[place] as usize))?;
        for (element, tail) in dirty.iter_mut().zip(tails) {
            element.tail = tail;
        }
        trace.0.push(Recorded { reducers: matrix.reducers, step, outcomes: vec![(Vec::new(), harvest)] });
    }
    elements.extend(dirty);
    basis.skeleton.keep(elements);
    Ok(trace)
}

/// The elements whose tails are reduced already, as most are in a graded order, and the others.
fn by_whether_reduced(skeleton: &Skeleton, minimal: &[usize]) -> (Vec<Element>, Vec<Element>) {
    let divisors = skeleton.divisors(minimal.iter().copied());
    // Each monomial is tried once, and each support is searched once for its first reducible monomial.
    let mut verdicts = vec![None; skeleton.table.len()];
    let mut is_standard =
        |id: u32| *verdicts[id as usize].get_or_insert_with(|| divisors.find(skeleton.table.get(id)).is_none());
    let mut standard_lengths = vec![None; skeleton.supports.len()];
    minimal.iter().map(|&index| skeleton.elements[index]).partition(|element| {
        let support = element.tail.support as usize;
        let search = || skeleton.supports[support].iter().take_while(|&&id| is_standard(id)).count();
        element.tail.length as usize <= *standard_lengths[support].get_or_insert_with(search)
    })
}
