//! The search for a depth at which the derivatives of an integrand close.
//!
//! Every relation is true, so any depth that closes gives an operator that kills the periods. One that is too small
//! may miss a relation, and give too high an order.

use manin_algebra::Error::Unlucky;
use manin_algebra::{self as algebra, Draw};

use crate::closure::Closure;
use crate::reduction::{Learnt, Line, Probe};
use crate::{Error, Result};

/// The number of primes that are tried.
const PATIENCE: usize = 4;
/// One level further is looked at if the depth that closes has at most this many points, …
const FURTHER_POINTS: usize = 20_000;
/// … and the leaders of the next leave at most this many columns.
const FURTHER_FREE: usize = 6000;

/// How the depth is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    Given(u32),
    /// The first that closes.
    First,
    /// The first whose basis the next level leaves as it is, as far as the next is within reach.
    Stable,
    /// The same, but one level that changes nothing is always enough.
    Settled,
}

/// A trace, its connection at another prime, and the greatest depth that was seen to give its basis.
pub(crate) fn learn(line: &Line, depth: Depth) -> Result<(Learnt, Probe, u32)> {
    let mut draws = line.context.draws();
    until_lucky(|| {
        let (Some(mut first), Some(mut draw)) = (draws.next(), draws.next()) else { return Err(Error::from(Unlucky)) };
        let (closure, checked) = search(line, depth, &mut first)?;
        let learnt =
            Learnt { trace: closure.trace(&mut first, &line.context)?, forms: closure.forms(), depth: closure.depth() };
        drop(closure);
        // This fails if the first prime or point was special, and hid a relation that is needed.
        line.context.stage("connection");
        let slice = line.random_slice(&mut draw)?;
        let connection = learnt.connection(line, &slice, &mut draw)?;
        Ok((learnt, Probe { draw, slice, connection }, checked))
    })
}

/// The outcome of the first of a few attempts whose prime and point are not special.
pub(crate) fn until_lucky<T>(mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
    (0..PATIENCE)
        .map(|_| attempt())
        .find(|outcome| !matches!(outcome, Err(Error::Algebra(Unlucky))))
        .unwrap_or(Err(Unlucky.into()))
}

fn search<'a>(line: &'a Line, depth: Depth, draw: &mut Draw) -> Result<(Closure<'a>, u32)> {
    let (slice, t) = (line.random_slice(draw)?, draw.element());
    let values: Vec<u32> = slice.iter().map(|coefficient| coefficient.value(t)).collect();
    let mut at = |depth: u32, most_free: usize| Closure::find(line, depth, most_free, &values, draw);
    let integrand = &line.cone.integrand;
    let order = integrand.order;
    if let Depth::Given(depth) = depth {
        let closure = if depth >= order { at(depth, usize::MAX)? } else { None };
        return Ok((closure.ok_or(Error::NotClosed(depth))?, depth));
    }
    let mut next = order + 1;
    let mut closure = loop {
        match at(next, usize::MAX)? {
            Some(closure) => break closure,
            None => next += 1,
        }
    };
    // With powers a basis may stay for one level and then shrink, as those of sunsets do up to a pole whose order is
    // the number of variables.
    let has_powers = integrand.twists.iter().any(Option::is_some);
    let least_checked = if has_powers && depth == Depth::Stable { integrand.variables as u32 } else { 0 };
    let (mut checked, mut points) = (closure.depth(), closure.points());
    let is_in_doubt = |closure: &Closure, checked: u32| checked == closure.depth() || checked < least_checked;
    while depth != Depth::First && points <= FURTHER_POINTS && is_in_doubt(&closure, checked) {
        let deeper = match at(checked + 1, FURTHER_FREE) {
            Ok(Some(deeper)) => deeper,
            Ok(None) | Err(Error::TooManyPoints { .. } | Error::Algebra(algebra::Error::Limit { .. })) => break,
            Err(error) => return Err(error),
        };
        (checked, points) = (deeper.depth(), deeper.points());
        if deeper.forms() != closure.forms() {
            closure = deeper;
        }
    }
    Ok((closure, checked))
}
