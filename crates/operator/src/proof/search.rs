//! Finds the combinations of relations that some forms are.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{Arrange, Echelon, Fraction, Interpolator, ensure};
use manin_algebra::{Context, Draw, Polynomial, PrimeField, Result};
use rayon::prelude::*;

use super::relations::{Forms, Hypersurface, Point, Relation, moved};

/// The linear algebra is dense. Past so many forms in one system, no proof is sought.
const MAX_FORMS: usize = 2500;

/// The points whose relations may be used. There are finitely many.
pub type Region<'a> = &'a (dyn Fn(&Point) -> bool + Sync);

/// Some forms that no relation joins to others, with their relations.
#[derive(Default)]
struct System {
    columns: BTreeMap<Point, usize>,
    relations: BTreeMap<Relation, Forms>,
}

impl System {
    /// All that chains of relations join to some forms, unless that is too much.
    fn about(surface: &Hypersurface, forms: &Forms, region: Region, context: &Context) -> Result<Option<Self>> {
        let mut system = Self::default();
        let mut waiting: Vec<Point> = forms.points().cloned().collect();
        let mut sources = BTreeSet::new();
        let variables = waiting.first().map_or(0, |point| point.len() - surface.factors());
        let mut candidates: Vec<Relation> = (0..variables).map(Relation::Logarithmic).collect();
        while let Some(point) = waiting.pop() {
            context.check()?;
            if system.columns.insert(point.clone(), 0).is_some() {
                continue;
            } else if system.columns.len() > MAX_FORMS {
                return Ok(None);
            }
            // The relation of an exponential leads one level down in it alone.
            let lowered = point
                .iter()
                .enumerate()
                .map(|(at, entry)| entry - i64::from(surface.twist.is_some() && at + 1 == point.len()));
            let near =
                surface.terms.points().map(|step| moved(&point, -1, step)).chain([point.clone(), lowered.collect()]);
            for source in near.filter(|source| region(source) && sources.insert(source.clone())) {
                candidates.extend((0..variables).map(|i| Relation::Exact(source.clone(), i)));
                candidates.extend((0..surface.factors()).map(|factor| Relation::Cancelled(source.clone(), factor)));
            }
            for relation in candidates.drain(..) {
                if let Some(forms) = surface.expand(&relation).filter(|forms| !forms.0.is_empty()) {
                    waiting.extend(forms.points().filter(|point| !system.columns.contains_key(*point)).cloned());
                    system.relations.insert(relation, forms);
                }
            }
        }
        system.number_columns();
        Ok(Some(system))
    }

    /// The highest level comes first.
    fn number_columns(&mut self) {
        let mut columns: Vec<_> = self.columns.iter_mut().collect();
        columns.arrange_by_key(|(point, _)| (-point[point.len() - 1], -point.iter().sum::<i64>()));
        for (place, (_, column)) in columns.into_iter().enumerate() {
            *column = place;
        }
    }

    /// The values of some rows at a point, each with so many zeros after it.
    fn values(&self, rows: &[&Forms], tags: usize, field: PrimeField, point: &[u32]) -> Result<Vec<u32>> {
        let width = self.columns.len() + tags;
        let mut values = vec![0; rows.len() * width];
        for (row, forms) in values.chunks_mut(width).zip(rows) {
            for (form, coefficient) in &forms.0 {
                row[self.columns[form]] = coefficient.residue_at(field, point).ok_or(Unlucky)?;
            }
        }
        Ok(values)
    }

    /// For each target, its factors of some independent relations at a point. `None` if one is no combination of those.
    fn solve(
        &self,
        relations: &[&Forms],
        targets: &[&Forms],
        field: PrimeField,
        point: &[u32],
    ) -> Result<Option<Vec<u32>>> {
        let (active, tags) = (self.columns.len(), relations.len());
        let mut rows = self.values(relations, tags, field, point)?;
        for (index, row) in rows.chunks_mut(active + tags).enumerate() {
            row[active + index] = field.neg(1);
        }
        let mut echelon = Echelon::with_tags(field, active, tags);
        if echelon.push(&mut rows).contains(&None) {
            return Err(Unlucky);
        }
        let mut rests = self.values(targets, tags, field, point)?;
        echelon.reduce(&mut rests);
        let factors = |rest: &[u32]| rest[..active].iter().all(|&x| x == 0).then(|| rest[active..].to_vec());
        Ok(rests.chunks(active + tags).map(factors).collect::<Option<Vec<_>>>().map(|factors| factors.concat()))
    }

    /// Independent relations that give the targets at a random point, the simplest first.
    fn needed(&self, targets: &[&Forms], parameters: usize, draw: &mut Draw) -> Result<Option<Vec<Relation>>> {
        let (field, point) = (draw.field(), draw.point(parameters));
        let mut all: Vec<(&Relation, &Forms)> = self.relations.iter().collect();
        all.arrange_by_key(|(_, forms)| (forms.0.values().filter(|c| !c.is_constant()).count(), forms.0.len()));
        let mut echelon = Echelon::new(field, self.columns.len());
        let mut independent = Vec::new();
        for some in all.chunks(256) {
            let mut rows = self.values(&some.iter().map(|(_, forms)| *forms).collect::<Vec<_>>(), 0, field, &point)?;
            independent.extend(
                some.iter().zip(echelon.push(&mut rows)).filter_map(|(&relation, pivot)| pivot.and(Some(relation))),
            );
        }
        let rows: Vec<&Forms> = independent.iter().map(|(_, forms)| *forms).collect();
        let Some(factors) = self.solve(&rows, targets, field, &point)? else { return Ok(None) };
        let is_used = |index: &usize| factors[*index..].iter().step_by(rows.len()).any(|&factor| factor != 0);
        Ok(Some((0..rows.len()).filter(is_used).map(|index| independent[index].0.clone()).collect()))
    }

    /// Only some of the relations, and only the forms in those.
    fn keep(mut self, relations: &[Relation], targets: &[&Forms]) -> Self {
        self.relations = relations.iter().filter_map(|relation| self.relations.remove_entry(relation)).collect();
        let points = self.relations.values().chain(targets.iter().copied()).flat_map(Forms::points);
        self.columns = points.map(|point| (point.clone(), 0)).collect();
        self.number_columns();
        self
    }

    /// The factors of the relations in each target in turn, over Q.
    fn lifted(&self, targets: &[&Forms], parameters: usize, context: &Context) -> Result<Fraction<Polynomial>> {
        let relations: Vec<&Forms> = self.relations.values().collect();
        let all = || relations.iter().chain(targets);
        let occurs = |k: &usize| all().flat_map(|forms| forms.0.values()).any(|c| c.degree_in(*k) > 0);
        let free: Vec<usize> = (0..parameters).filter(occurs).collect();
        let interpolator = Interpolator::new(free.len());
        let question = fmt::from_fn(|out| {
            all().try_for_each(|forms| {
                forms.0.iter().try_for_each(|(point, c)| write!(out, "{point:?} {c}, ")).and(write!(out, "; "))
            })
        });
        let lifted = interpolator.lift(context, "certifying", &question, |draw| {
            interpolator.image(draw, |coordinates, draw| {
                context.check()?;
                let mut point = vec![0; parameters];
                for (&parameter, &coordinate) in free.iter().zip(coordinates) {
                    point[parameter] = coordinate;
                }
                Ok(vec![self.solve(&relations, targets, draw.field(), &point)?.ok_or(Unlucky)?])
            })
        })?;
        Ok(lifted.into_fraction(free.len())?.map(|part| part.embed(parameters, &free)))
    }
}

impl Hypersurface {
    /// Proves that some combinations of forms have no periods, by relations from a region that is known to have enough.
    /// It gives `false` if that is too large to be searched.
    ///
    /// # Errors
    /// [`Refuted`](manin_algebra::Error::Refuted) if one is no combination of those; a limit or a cancellation.
    pub fn prove_exact(&self, claims: &[Forms], region: Region, context: &Context) -> Result<bool> {
        let mut claims: Vec<Forms> = claims.to_vec();
        while let Some(first) = claims.iter().find(|claim| !claim.0.is_empty()) {
            context.stage("certifying");
            let parameters = first.0.values().map(Polynomial::variables).max().unwrap_or(0);
            let Some(system) = System::about(self, first, region, context)? else { return Ok(false) };
            // The part of each claim in this system is exact by itself.
            let take = |claim: &mut Forms| {
                Forms(claim.0.extract_if(.., |point, _| system.columns.contains_key(point)).collect())
            };
            let parts: Vec<Forms> = claims.iter_mut().map(take).filter(|part| !part.0.is_empty()).collect();
            let targets: Vec<&Forms> = parts.iter().collect();

            let found =
                context.draws().take(3).find_map(|mut draw| system.needed(&targets, parameters, &mut draw).ok()?);
            ensure(found.is_some(), "the relations do not give the answer")?;
            let system = system.keep(&found.unwrap_or_default(), &targets);
            let Fraction { denominator, numerators } = system.lifted(&targets, parameters, context)?;
            let relations: Vec<Relation> = system.relations.into_keys().collect();
            ensure(
                numerators.len() == targets.len() * relations.len() && !relations.is_empty(),
                "a factor is missing",
            )?;
            targets.par_iter().zip(numerators.par_chunks(relations.len())).try_for_each(|(target, factors)| {
                context.check()?;
                self.check(
                    target,
                    &relations,
                    Fraction { denominator: &denominator, numerators: factors.iter().collect() },
                )
            })?;
        }
        Ok(true)
    }
}
