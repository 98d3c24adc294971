//! Whether the solutions at a regular singular point have logarithms, by Frobenius's method modulo p.

use std::collections::BTreeMap;

use manin_algebra::Error::Unlucky;
use manin_algebra::internal::{ModPoly, root};
use manin_algebra::{self as algebra, Context, Draw, PrimeField, Rational};
use num_traits::ToPrimitive;

use super::Place;
use super::form::{LocalForm, Origin};
use crate::Operator;
use crate::modular::ModOperator;

/// The products that one series may take. Past this the answer is unknown.
const WORK: u64 = 1 << 28;

/// Whether a solution has a logarithm, or `None` if the exponents are too far apart to find out. They are
/// all rational, and ascending.
pub(super) fn occur(
    operator: &Operator,
    place: &Place,
    exponents: &[Rational],
    context: &Context,
) -> algebra::Result<Option<bool>> {
    if exponents.windows(2).any(|pair| pair[0] == pair[1]) {
        return Ok(Some(true));
    }
    // Only exponents that differ by integers can obstruct one another.
    let mut classes = BTreeMap::<Rational, Vec<Rational>>::new();
    for exponent in exponents {
        classes.entry(exponent - exponent.floor()).or_default().push(exponent.clone());
    }
    let classes: Vec<Vec<Rational>> = classes.into_values().filter(|class| class.len() > 1).collect();
    if classes.is_empty() {
        return Ok(Some(false));
    }
    // By Chebotarev's theorem, a factor of degree d has a root modulo one prime in d at least. Of two
    // draws in a row one owes nothing to the seed, but those that find a root need not be in a row.
    let degree = if let Place::Roots { factor, .. } = place { factor.degree_in(0) as usize } else { 1 };
    let mut seeded = None;
    let mut unseeded = None;
    for (index, mut draw) in context.draws().take(400 * (degree + 1)).enumerate() {
        context.check()?;
        let slot = if index % 2 == 0 { &mut seeded } else { &mut unseeded };
        if slot.is_none() {
            *slot = match Expansion::new(operator, place, exponents, &mut draw)
                .and_then(|local| local.verdict(&classes, &mut draw))
            {
                Err(Unlucky) => None,
                verdict => Some(verdict?),
            };
        }
        match (seeded, unseeded) {
            (Some(first), Some(second)) if first == second => return Ok(first),
            (Some(_), Some(_)) => (seeded, unseeded) = (None, None),
            _ => {}
        }
    }
    Err(Unlucky)
}

/// The operator modulo p in the local variable x at one point of a place.
struct Expansion {
    field: PrimeField,
    form: LocalForm<u32>,
}

impl Expansion {
    fn new(operator: &Operator, place: &Place, exponents: &[Rational], draw: &mut Draw) -> algebra::Result<Self> {
        let field = draw.field();
        let point = match place {
            Place::Roots { factor, .. } => Some(root(draw, &factor.residues(field)?).ok_or(Unlucky)?),
            Place::Infinity => None,
        };
        let mut coefficients = ModOperator::of(operator, field)?.coefficients().to_vec();
        ModPoly::translate(&mut coefficients, point.unwrap_or(0))?;
        let form =
            ModOperator::new(coefficients).local_form(if point.is_some() { Origin::Zero } else { Origin::Infinity });
        // Modulo a bad prime the point may meet another, or lose a term of Q₀. Then the exponents are not its roots.
        let is_exponent = |exponent: &Rational| {
            Ok(form.value(&field, form.layers[0].scalar(), &field.rational(exponent).ok_or(Unlucky)?)? == 0)
        };
        if !form.is_regular(&field)
            || exponents.iter().map(is_exponent).collect::<algebra::Result<Vec<_>>>()?.contains(&false)
        {
            return Err(Unlucky);
        }
        Ok(Self { field, form })
    }

    fn verdict(&self, classes: &[Vec<Rational>], draw: &mut Draw) -> algebra::Result<Option<bool>> {
        let verdicts =
            classes.iter().map(|class| self.is_obstructed(class, draw)).collect::<algebra::Result<Vec<_>>>()?;
        Ok(if verdicts.contains(&Some(true)) { Some(true) } else { verdicts.into_iter().min().flatten() })
    }

    /// Whether the series of some exponents that differ by integers meet an obstruction.
    ///
    /// At each exponent Q₀ vanishes, so the earlier terms must cancel by themselves, and the new coefficient
    /// is free. With random free coefficients, one series meets no obstruction only if none does.
    fn is_obstructed(&self, class: &[Rational], draw: &mut Draw) -> algebra::Result<Option<bool>> {
        let field = self.field;
        let least = field.rational(&class[0]).ok_or(Unlucky)?;
        let value = |layer: &[u32], n: u64| self.form.value(&field, layer, &field.add(least, field.reduce(n)));
        let Some(free) = class.iter().map(|e| (e - &class[0]).to_integer().to_u64()).collect::<Option<Vec<u64>>>()
        else {
            return Ok((self.form.layers.len() == 1).then_some(false));
        };
        let ([indicial, higher @ ..], Some(&last)) = (&self.form.layers[..], free.last()) else { return Err(Unlucky) };

        // What the terms so far add to each later coefficient of the image. Only those n need a visit.
        let mut pending: BTreeMap<u64, u32> = free.iter().map(|&n| (n, 0)).collect();
        let mut work = 0;
        while let Some((n, earlier)) = pending.pop_first() {
            let coefficient = match free.binary_search(&n) {
                Ok(_) if earlier != 0 => return Ok(Some(true)),
                Ok(_) => draw.element(),
                Err(_) if earlier == 0 => continue,
                Err(_) => field.mul(field.neg(earlier), field.invert(value(indicial.scalar(), n)?)?),
            };
            for layer in higher.iter().take_while(|layer| layer.lag as u64 <= last - n) {
                let sum = pending.entry(n + layer.lag as u64).or_default();
                *sum = field.mul_add(coefficient, value(layer.scalar(), n)?, *sum);
                // An inversion and a look-up cost as much as some dozens of products.
                work += self.form.order as u64 + 64;
            }
            if work > WORK {
                return Ok(None);
            }
        }
        Ok(Some(false))
    }
}
