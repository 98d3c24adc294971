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

use manin_algebra::internal::Rng;
use manin_algebra::{Context, PrimeField, Result};
use num_traits::ToPrimitive;

use harvest::Harvest;
use step::Step;
use trace::Recorded;
pub use trace::Trace;

use crate::HilbertSeries;
use crate::modular::pairs::{Pairs, Task};
use crate::modular::{Basis, Builder, Element, Generators, Macaulay, SparseRow};

/// How the rows of a matrix are reduced.
#[derive(Clone, Debug)]
pub enum Mode {
    /// One by one.
    Exact,
    /// One by one, and the steps are recorded in a [`Trace`].
    Learn,
    /// In random combinations, where the prime is large enough.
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
    let (mut pairs, mut trace) = (Pairs::of(generators, !order.is_graded()), Trace::default());
    let mut reached = HilbertSeries::complete_intersection(order, &[]);
    while let Some(degree) = pairs.degree() {
        let tasks = pairs.take(degree);
        let wanted = match series.map(|series| reached.first_excess(series)) {
            None => usize::MAX,
            Some(None) => break,
            Some(Some((first, _))) if first > degree => continue,
            Some(Some((first, excess))) => match excess.to_usize().filter(|_| first == degree) {
                Some(excess) => excess,
                None => return Ok(None),
            },
        };
        let (matrix, rows) = pair_matrix(context, &basis, generators, &pairs, tasks)?;
        let mut step = Step::split(&matrix, rows);
        let echelons = step.eliminate(context, &matrix.reducers, &basis, wanted, &mut mode)?;
        let (mut outcomes, mut found) = (Vec::new(), Vec::new());
        for (part, echelon) in step.parts.iter().zip(echelons) {
            let (columns, (pivots, rows)) = (step.columns(part), step::tails(echelon));
            let (harvest, tails) = Harvest::learn(&mut basis, &rows, |place| matrix.monomial(columns[place] as usize))?;
            found.extend(pivots.iter().map(|&pivot| columns[pivot]).zip(tails));
            outcomes.push((pivots, harvest));
        }
        // Descending, so that no new leading monomial is a multiple of an earlier one.
        found.sort_unstable_by_key(|(column, _)| *column);
        for (column, tail) in found {
            let monomial = matrix.monomial(column as usize).0;
            let lead = basis.skeleton.intern(monomial, 0)?;
            basis.skeleton.elements.push(Element { lead, tail });
            context.check()?;
            let colon = pairs.insert(monomial, degree)?;
            series.inspect(|_| reached.add_monomial(monomial, colon));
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
                halves.extend(elements.map(|element| (lcm, std::cmp::Reverse(element))));
            }
        }
    }
    halves.sort_unstable();
    halves.dedup();
    for alike in halves.chunk_by(|a, b| a.0 == b.0) {
        builder.reduce_by(alike[0].1.0, alike[0].0)?;
        for &(lcm, element) in &alike[1..] {
            rows.push(builder.shifted(element.0, lcm)?);
        }
    }
    builder.complete(context, rows)
}

/// Keeps the given elements of a basis, which are a minimal basis, and reduces their tails.
pub(crate) fn reduce_tails(context: &Context, basis: &mut Basis, minimal: &[usize]) -> Result<Trace> {
    let skeleton = &basis.skeleton;
    let divisors = skeleton.divisors(minimal.iter().copied());
    // In a graded order most tails are reduced already. Each support is searched once.
    let mut clean_lengths = vec![None; skeleton.supports.len()];
    let mut is_reducible = vec![None; skeleton.table.len()];
    let (mut elements, mut dirty): (Vec<Element>, Vec<Element>) =
        minimal.iter().map(|&i| skeleton.elements[i]).partition(|element| {
            let support = &skeleton.supports[element.tail.support as usize];
            let mut is_clean = |id: &&u32| {
                !*is_reducible[**id as usize].get_or_insert_with(|| divisors.find(skeleton.table.get(**id)).is_some())
            };
            element.tail.length as usize
                <= *clean_lengths[element.tail.support as usize]
                    .get_or_insert_with(|| support.iter().take_while(&mut is_clean).count())
        });
    let mut trace = Trace::default();
    if !dirty.is_empty() {
        let (mut builder, one) = (Builder::new(skeleton, minimal.iter().copied()), vec![0; skeleton.table.width()]);
        let rows = dirty.iter().map(|element| builder.multiple(element.tail, &one)).collect::<Result<_>>()?;
        let (matrix, rows) = builder.complete(context, rows)?;
        let step = Step::whole(&matrix, rows);
        let remainders = step.remainders(context, &matrix.reducers, basis.field, &basis.coefficients)?;
        let columns = step.columns(&step.parts[0]);
        let (harvest, tails) = Harvest::learn(basis, &remainders[0], |place| matrix.monomial(columns[place] as usize))?;
        dirty.iter_mut().zip(tails).for_each(|(element, tail)| element.tail = tail);
        trace.0.push(Recorded { reducers: matrix.reducers, step, outcomes: vec![(Vec::new(), harvest)] });
    }
    elements.extend(dirty);
    basis.skeleton.keep(elements);
    Ok(trace)
}
