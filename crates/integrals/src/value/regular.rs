//! A divergent integral as a combination of convergent ones, with all its poles in the coefficients.
//!
//! The relations hold for the analytic continuations in ε. By those of each facet, every form is a combination of forms
//! further inside (Berkesch, Forsgård and Passare). So the convergent forms span, and we take the lowest that suffice.

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Arrange, Echelon, Fraction, ModPoly, on_line};
use manin_algebra::{self as algebra, Context, Draw, Polynomial, PrimeField};
use manin_operator::internal::Slices;

use super::circle::valuation;
use super::forms::Forms;
use super::linear::{EPSILON, PARAMETERS, T, integer};
use super::tropical::Fan;
use crate::Result;
use crate::cone::{Cone, Entry, Levels, Relations};
use crate::depth::until_lucky;
use crate::integrand::Point;
use crate::reduction::Line;
use crate::solve::{Solved, Trace};

/// The convergent forms, and the coefficients of the one integrand in them.
pub(super) fn regularised(forms: &Forms, context: &Context) -> Result<(Vec<Point>, Fraction<Polynomial>)> {
    let (fan, cone) = Fan::with_cone(forms.integrand.clone(), context)?;
    let (direction, values) = if forms.holds(T) { (T, [None, None]) } else { (EPSILON, [Some(integer(0)), None]) };
    let line = Line::new(cone, direction, &[], &values, context);
    let mut draws = context.draws();
    until_lucky(|| {
        let mut draw = draws.next().ok_or(Unlucky)?;
        let mut depth = forms.integrand.order + 1;
        let first = loop {
            match choose(&line, &fan, depth, &[], &mut draw)? {
                Some(found) => break coefficients(&line, found)?,
                None => depth += 1,
            }
        };
        let one = |point: &Point| vec![(point.clone(), Polynomial::one(PARAMETERS))];
        let preferred = basis_at_zero(&forms.with_integrands(first.0.iter().map(one).collect()), depth, context)?;
        let second = coefficients(&line, choose(&line, &fan, depth, &preferred, &mut draw)?.ok_or(Unlucky)?)?;
        Ok(if valuation(&second.1.denominator) < valuation(&first.1.denominator) { second } else { first })
    })
}

/// Some chosen forms with the coefficients that their trace gives them.
fn coefficients(line: &Line, (chosen, trace): (Vec<Point>, Trace)) -> Result<(Vec<Point>, Fraction<Polynomial>)> {
    if chosen.is_empty() {
        return Ok((chosen, Fraction { denominator: Polynomial::one(0), numerators: Vec::new() }));
    }
    let solve = |draw: &mut Draw, point: &[u32], []: [_; 0]| {
        let slice = line.slice(draw, point)?;
        let rows = trace.fractions(&slice, &[(chosen.len() + 1, &slice[0])], draw, &line.context)?.remove(0);
        let field = draw.field();
        on_line(draw, |t, _| {
            let entries: Vec<u32> = rows.numerators.iter().map(|own: &ModPoly| own.value(t)).collect();
            Ok(vec![combination(field, &entries, chosen.len()).ok_or(Unlucky)?])
        })
    };
    let question = format_args!("{} in {chosen:?}", line.cone.integrand);
    let mut lifted =
        Slices::new(&line.context, &line.values, line.direction, []).lift_all("convergent forms", &question, &solve)?;
    Ok((chosen.clone(), lifted.remove(0)))
}

/// The forms below a depth that the relations among convergent forms leave at ε = 0. A basis that is chosen among them
/// is less likely to degenerate there. One that does costs precision, and has singular points that tend to the ends with ε.
pub(super) fn basis_at_zero(forms: &Forms, depth: u32, context: &Context) -> Result<Vec<Point>> {
    if !forms.holds(EPSILON) || forms.integrand.forms.is_empty() {
        return Ok(Vec::new());
    }
    let (_, cone) = Fan::with_cone(forms.integrand.clone(), context)?;
    let mut draw = context.draws().next().ok_or(Unlucky)?;
    let point = [draw.element(), 0];
    let values = cone.integrand.coefficients.iter().map(|own| own.residue_at(draw.field(), &point).ok_or(Unlucky));
    let (levels, _, standard) = eliminated(&cone, depth, values.collect::<algebra::Result<_>>()?, &mut draw, context)?;
    Ok(standard.into_iter().map(|column| levels.points[column as usize].clone()).collect())
}

/// The relations up to a depth at a point, and the columns below it that they leave.
fn eliminated(
    cone: &Cone,
    depth: u32,
    values: Vec<u32>,
    draw: &mut Draw,
    context: &Context,
) -> Result<(Levels, Solved, Vec<u32>)> {
    let levels = Levels::new(cone, depth, context)?;
    let relations = Relations::new(cone, &levels, context)?;
    let solved = Solved::new((levels.columns, relations.0), values, usize::MAX, draw, context)?.ok_or(Unlucky)?;
    let is_low = |column: &u32| cone.integrand.level(&levels.points[*column as usize]).unsigned_abs() < depth;
    let standard = solved.standard().into_iter().filter(is_low).collect();
    Ok((levels, solved, standard))
}

/// The factors with which so many rows give the one after them, if they do.
fn combination(field: PrimeField, rows: &[u32], count: usize) -> Option<Vec<u32>> {
    let width = rows.len() / (count + 1);
    let tagged = |(index, row): (usize, &[u32])| {
        [row, &(0..count).map(|tag| u32::from(tag == index)).collect::<Vec<_>>()].concat()
    };
    let mut table: Vec<u32> = rows.chunks(width).enumerate().flat_map(tagged).collect();
    let pivots = Echelon::with_tags(field, width, count).push(&mut table);
    let is_spanned = pivots[..count].iter().all(Option::is_some) && pivots[count].is_none();
    is_spanned.then(|| table[table.len() - count..].iter().map(|&tag| field.neg(tag)).collect())
}

/// The forms below a depth that give the integrand, if there are any. The trace has them as its targets, and then that.
fn choose(
    line: &Line,
    fan: &Fan,
    depth: u32,
    preferred: &[Point],
    draw: &mut Draw,
) -> Result<Option<(Vec<Point>, Trace)>> {
    let (Line { cone, context, .. }, field) = (line, draw.field());
    context.stage("convergent forms");
    let (slice, t) = (line.random_slice(draw)?, draw.element());
    let values: Vec<u32> = slice.iter().map(|coefficient| coefficient.value(t)).collect();
    let (levels, solved, standard) = eliminated(cone, depth, values.clone(), draw, context)?;
    let point = |column: u32| &levels.points[column as usize];
    let is_low = |column: &u32| cone.integrand.level(point(*column)).unsigned_abs() < depth;
    let coordinate = solved.coordinates(&standard);
    let row_of = |column: u32| (0..standard.len()).map(|place| coordinate(column, place)).collect::<Vec<u32>>();
    let integrand = Relations::integrands(cone, &levels).remove(0);
    let mut wanted = vec![0; standard.len()];
    for Entry { column, coefficient, .. } in &integrand {
        algebra::internal::add_multiple(field, &mut wanted, values[*coefficient as usize], &row_of(*column));
    }
    let converges = |column: &u32| fan.0.iter().all(|limit| limit.converges(point(*column)));
    let mut candidates: Vec<u32> = (0..levels.columns as u32).rev().take_while(is_low).filter(converges).collect();
    candidates.arrange_by_key(|&column| !preferred.contains(point(column)));
    let mut candidates = candidates.into_iter();
    let (mut echelon, mut rest, mut chosen) = (Echelon::new(field, standard.len()), wanted.clone(), Vec::new());
    while rest.iter().any(|&entry| entry != 0) {
        let Some(column) = candidates.next() else { return Ok(None) };
        if echelon.push(&mut row_of(column))[0].is_some() {
            chosen.push(column);
            echelon.reduce(&mut rest);
        }
    }
    if !chosen.is_empty() {
        let rows: Vec<u32> = chosen.iter().flat_map(|&column| row_of(column)).chain(wanted).collect();
        let mut factors = combination(field, &rows, chosen.len()).ok_or(Unlucky)?.into_iter();
        chosen.retain(|_| factors.next() != Some(0));
    }
    let alone = |&column: &u32| vec![Entry { column, coefficient: 0, multiple: 1 }];
    let targets: Vec<Vec<Entry>> = chosen.iter().map(alone).chain([integrand]).collect();
    let trace = solved.trace(solved.reached_by(&targets), targets, draw, context)?;
    Ok(Some((chosen.into_iter().map(|column| point(column).clone()).collect(), trace)))
}
