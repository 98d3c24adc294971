//! From a positive patch to pieces without logarithms.
//!
//! A logarithm is an integral over one more variable: log(A/B) = ∫ (A − B)/((1 + u)·(B + u·A))·du. That shows where it
//! vanishes, which the whole may need to converge. Many logarithms are derivatives by exponents instead. With K of
//! them, Π Lⱼ^kⱼ is the difference of order k of (Σ vⱼ·Lⱼ)ᴷ/K! at v = 0, and that is a coefficient of Π exp(ε·vⱼ·Lⱼ).

use manin_algebra::internal::Ring;
use manin_algebra::{Context, Limit, Polynomial, Rational};
use num_integer::Integer;
use num_traits::{One, Signed};

use super::envelope::Envelope;
use super::forms::Factor;
use super::linear::{Constant, Linear, PARAMETERS, integer};
use super::patch::Patch;
use super::plan::{Divergence, Piece};
use crate::function::lowest_power;
use crate::powers::{Powers, number, whole};
use crate::{Error, Result};

/// Up to so many variables in all, a logarithm is cheaper as a variable than as a derivative.
const FEW_VARIABLES: usize = 4;
/// The most directions of derivatives.
const MAX_DIRECTIONS: u64 = 1 << 10;

/// The pieces of a patch, each with the power of ε whose coefficient is meant, or else the weights of a limit in
/// which it diverges.
pub(super) type Outcome = std::result::Result<Vec<(Piece, i32)>, Vec<i64>>;

impl Patch {
    /// `is_expanded` says that ε is taken.
    pub(super) fn pieces(mut self, is_expanded: bool, ring: &Ring, context: &Context) -> Result<Outcome> {
        let is_number = |argument: &mut Powers| argument.factors.is_empty();
        let numbers: Vec<Rational> = self.logarithms.extract_if(.., is_number).map(|own| own.scale).collect();
        if self.rational.scale == integer(0) || numbers.iter().any(One::is_one) {
            return Ok(Ok(Vec::new()));
        }
        let constants: Vec<Constant> = numbers.into_iter().map(Constant::Logarithm).collect();
        while !self.logarithms.is_empty()
            && (is_expanded || self.rational.variables + self.logarithms.len() <= FEW_VARIABLES)
        {
            self = self.with_variable_for(0, ring)?;
        }
        while let Some(Divergence::Scaling(weights) | Divergence::Limit(weights)) =
            self.piece(ring, context)?.divergence(context)?
        {
            let Some(place) = self.vanishing_logarithm(&weights, ring)? else { return Ok(Err(weights)) };
            self = self.with_variable_for(place, ring)?;
        }
        let order = self.logarithms.len() as i32;
        let of_direction = |(patch, weight): (Self, Rational)| {
            let mut piece = patch.piece(ring, context)?;
            piece.numerator = piece.numerator.scaled(&weight);
            piece.constants.extend_from_slice(&constants);
            Ok((piece, order))
        };
        Ok(Ok(self.directions()?.into_iter().map(of_direction).collect::<Result<_>>()?))
    }

    /// The A and the B of a logarithm.
    fn fraction(&self, place: usize, ring: &Ring) -> Result<[Polynomial; 2]> {
        let function = self.logarithms[place].rational_part(ring)?;
        let mut below = Polynomial::one(self.rational.names);
        for pole in &function.poles {
            below = ring.times(&below, &ring.pow(&pole.base, pole.order)?)?;
        }
        Ok([function.numerator, below])
    }

    /// One whose argument tends to 1 in the limit with some weights.
    fn vanishing_logarithm(&self, weights: &[i64], ring: &Ring) -> Result<Option<usize>> {
        let order = |own: &Polynomial| {
            own.monomials().map(|m| m.iter().zip(weights).map(|(&e, w)| i64::from(e) * w).sum::<i64>()).min()
        };
        for place in 0..self.logarithms.len() {
            let [above, below] = self.fraction(place, ring)?;
            if order(&(above - &below)).is_none_or(|own| Some(own) > order(&below)) {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    /// The same with a logarithm as the integral over a last variable.
    fn with_variable_for(&self, place: usize, ring: &Ring) -> Result<Self> {
        let Powers { variables, names, .. } = self.rational;
        let places: Vec<usize> = (0..names).map(|own| own + usize::from(own >= variables)).collect();
        let embed = |own: &Polynomial| own.widened(names).embed(names + 1, &places);
        let widened = |own: &Powers| {
            let factors = own.factors.iter().map(|(base, exponent)| (embed(base), embed(exponent))).collect();
            Ok(Powers { variables: variables + 1, names: names + 1, factors, ..own.clone() })
        };
        let [above, below] = self.fraction(place, ring)?.map(|own| embed(&own));
        let mut wider = self.map(widened, widened)?;
        wider.logarithms.remove(place);
        for (_, exponent) in &mut wider.radicands {
            *exponent = embed(exponent);
        }
        let u = Polynomial::variable(names + 1, variables);
        wider.rational.multiply(&(&above - &below), &number(1))?;
        wider.rational.multiply(&(&u + number(1)), &number(-1))?;
        wider.rational.multiply(&((&u * &above)? + &below), &number(-1))?;
        Ok(wider)
    }

    /// Patches with powers in place of the logarithms, and their weights.
    fn directions(&self) -> Result<Vec<(Self, Rational)>> {
        let mut distinct: Vec<(&Powers, i64)> = Vec::new();
        for own in &self.logarithms {
            match distinct.iter_mut().find(|(other, _)| (&other.scale, &other.factors) == (&own.scale, &own.factors)) {
                Some((_, count)) => *count += 1,
                None => distinct.push((own, 1)),
            }
        }
        let mut grid = vec![(Vec::new(), integer(1))];
        for &(_, count) in &distinct {
            let step = |(direction, weight): &(Vec<i64>, Rational), v: i64| {
                let binomial = (0..v).fold(weight.clone(), |own, k| own * integer(count - k) / integer(k + 1));
                ([&direction[..], &[v]].concat(), if (count - v).is_even() { binomial } else { -binomial })
            };
            grid = grid.iter().flat_map(|own| (0..=count).map(|v| step(own, v))).collect();
            Limit::Degree.check(grid.len() as u128, MAX_DIRECTIONS)?;
        }
        // A multiple of a direction gives a multiple of its coefficient.
        let mut weights: std::collections::BTreeMap<Vec<i64>, Rational> = Default::default();
        for (direction, weight) in grid {
            let content = direction.iter().fold(0, |content, v| v.gcd(&content));
            let primitive = direction.iter().map(|v| v / content.max(1)).collect();
            *weights.entry(primitive).or_default() += weight * integer(content).pow(self.logarithms.len() as i32);
        }
        let epsilon = Polynomial::variable(self.rational.names, self.rational.names - 1);
        let patch = |(direction, weight): (Vec<i64>, Rational)| {
            let mut patch = self.clone();
            patch.logarithms.clear();
            patch.radicands.extend(
                distinct.iter().zip(direction).map(|((own, _), v)| ((*own).clone(), epsilon.scaled(&integer(v)))),
            );
            (patch, weight)
        };
        Ok(weights.into_iter().filter(|(_, weight)| weight.abs().is_positive()).map(patch).collect())
    }

    /// The piece that it is without its logarithms. All poles share one factor, which keeps the lattice small.
    fn piece(&self, ring: &Ring, context: &Context) -> Result<Piece> {
        let Powers { variables, names, scale, factors: bases, .. } = self.product(context)?;
        let constant =
            |(own, exponent): &(Powers, Polynomial)| Constant::Power(own.scale.clone(), Linear::of(exponent));
        let mut piece = Piece {
            numerator: Polynomial::constant(names, &scale),
            divisor: Polynomial::one(PARAMETERS),
            powers: vec![Linear::default().plus(1); variables],
            factors: Vec::new(),
            constants: self.radicands.iter().map(constant).collect(),
            deformation: None,
        };
        let mut poles: Vec<(Factor, u32)> = Vec::new();
        for (base, exponent) in bases {
            let count = whole(&exponent).map(|own| ring.exponent(Some(&number(own)))).transpose()?;
            if let Some(variable) = (0..variables).find(|&own| lowest_power(&base, own) > 0) {
                piece.powers[variable] = Linear::of(&exponent).plus(1);
            } else if let Some(count @ 0..) = count {
                piece.numerator = ring.times(&piece.numerator, &ring.pow(&base, count.unsigned_abs())?)?;
            } else if let Some(count) = count.filter(|_| (0..variables).all(|own| base.degree_in(own) == 0)) {
                piece.divisor =
                    (piece.divisor * base.select(&[variables, variables + 1]).pow(count.unsigned_abs())?)?;
            } else {
                let open = || Error::Undecided("the argument of a logarithm keeps away from zero".into());
                let envelope = Envelope::of(&base, variables, context)?.ok_or_else(open)?;
                let factor = Factor { base, exponent: Linear::of(&-exponent), envelope };
                match count {
                    Some(count) => poles.push((factor, count.unsigned_abs())),
                    None => piece.factors.push(factor),
                }
            }
        }
        let order = poles.iter().map(|(_, order)| *order).max().unwrap_or(0);
        let mut merged: Option<Factor> = None;
        for (Factor { base, envelope, .. }, own) in poles {
            piece.numerator = ring.times(&piece.numerator, &ring.pow(&base, order - own)?)?;
            merged = Some(match merged {
                Some(all) => {
                    Factor { base: ring.times(&all.base, &base)?, envelope: all.envelope.times(&envelope), ..all }
                }
                None => Factor { base, envelope, exponent: Linear::default().plus(order.into()) },
            });
        }
        piece.factors.extend(merged);
        Ok(piece)
    }
}
