//! The residue R of a system at a simple pole, whose eigenvalues are its exponents.
//!
//! The solutions Z of the Fuchsian form that start at the exponent λ start with x^R·v, for a column v that a power of
//! R − λ kills. The term of Y = T·Z there is x^λ·Σₖ T(α)·(R − λ)ᵏ·v·logᵏ(x)/k!. It determines v, because Z is a
//! holomorphic combination of the θᵏY. So some of its coefficients serve as coordinates.

use manin_algebra::internal::{ModPoly, NumberField, Remainders, Scalars, Table, vote};
use manin_algebra::{self as algebra, Context, Image, Polynomial, lift};
use num_traits::Signed;

use super::exponents::{EXPONENT, Family, POINT};
use super::form::{LocalForm, Origin, Term};
use super::frobenius::{Free, Roots, Terms, add_action};
use super::fuchsian::{Fuchsian, faithful};
use crate::{Error, Result};

/// Logarithms are looked for among exponents that are at most so far apart: each term takes products of matrices.
const MAX_GAP: usize = 1 << 12;

/// The columns that a power of R − λ kills. Its numbers are polynomials in the least exponent of the class and the point.
#[derive(Clone, Debug)]
pub struct Eigenspace {
    /// A basis, in which R is upper triangular.
    pub columns: Vec<Vec<Polynomial>>,
    /// As many pairs of an entry of Y and a power of the logarithm. They are the first that are independent, by
    /// ascending power and then by entry.
    pub coordinates: Vec<(usize, usize)>,
}

impl Fuchsian {
    /// det(s − R), in the exponent and the point. As f is f′(α)·x near α, R is N/(f′·u) there.
    pub fn indicial(&self, context: &Context) -> Result<Polynomial> {
        let lifted = lift(context, "exponents", &format_args!("{self:?}"), |draw| {
            let factor = faithful(&self.factor, draw.field())?;
            let ring = Remainders(&factor);
            Ok(Image::of_polynomials(&self.residue_modulo(&ring)?.characteristic_polynomial(&ring)?))
        })?;
        let coefficients = lifted.into_polynomials(1).into_iter().flatten().zip(0..);
        let terms = coefficients.map(|(c, k)| c.embed(2, &[POINT]) * Polynomial::variable(2, EXPONENT).pow(k)?);
        Ok(terms.sum::<algebra::Result<_>>()?)
    }

    fn residue_modulo(&self, ring: &Remainders) -> algebra::Result<Table<ModPoly>> {
        let field = ring.0.field();
        let scale = ring.reciprocal(&(&ring.0.derivative() * &self.unit.residues(field)?))?;
        self.numerators.try_map(|entry| ring.product(&entry.residues(field)?, &scale))
    }

    /// For each family, the spaces of the exponents of one of its classes.
    pub fn eigenspaces(&self, families: &[Family], context: &Context) -> Result<Vec<Vec<Eigenspace>>> {
        let field = NumberField::RATIONALS.with_root(POINT, &self.factor.embed(2, &[POINT]))?;
        let at_point = |polynomial: &Polynomial| field.reduce(polynomial.embed(2, &[POINT]));
        let scale = field.reciprocal(&at_point(&(self.factor.derivative(0) * &self.unit)?)?)?;
        let residue = self.numerators.try_map(|entry| field.product(&at_point(entry)?, &scale))?;
        let gauge = self.gauge.try_map(at_point)?;
        let of_family = |family: &Family| {
            let field = field.with_root(EXPONENT, &family.polynomial)?;
            let least = field.reduce(Polynomial::variable(2, EXPONENT))?;
            let space = |&(offset, multiplicity): &(usize, usize)| {
                let nilpotent = less_diagonal(&field, &residue, &(&least + field.whole(offset as i64)))?;
                Eigenspace::new(&field, &nilpotent, &gauge, multiplicity, context)
            };
            family.offsets.iter().map(space).collect()
        };
        match families.iter().map(of_family).collect() {
            // A polynomial splits over the field of the point, and its roots do not behave alike.
            Err(algebra::Error::DivisionByZero) => Err(Error::ExponentsUnknown),
            spaces => Ok(spaces?),
        }
    }

    /// Whether every solution is holomorphic: the exponents are natural numbers, and modulo two primes no logarithm
    /// occurs. It is `None` if they are too far apart to find out.
    pub fn is_apparent(&self, context: &Context) -> Result<Option<bool>> {
        let families = Family::all(&self.indicial(context)?, context)?;
        let [family] = &families[..] else { return Ok(Some(false)) };
        if family.rational().is_none_or(|least| !least.is_integer() || least.is_negative()) {
            return Ok(Some(false));
        } else if family.offsets.iter().any(|&(offset, _)| offset > MAX_GAP) {
            return Ok(None);
        }
        let verdict = vote(context, "logarithms", &format_args!("{self:?}"), |draw| {
            let factor = faithful(&self.factor, draw.field())?;
            let solutions = self.solutions_modulo(&Remainders(&factor), &families, 1, context)?;
            Ok(vec![solutions.iter().flatten().flatten().flatten().any(|logs| logs.len() > 1).into()])
        })?;
        Ok(Some(verdict == [0]))
    }

    /// A basis of the solutions Y modulo a prime, for a system whose exponents are rational. They come by family, and have
    /// so many terms from its last exponent on.
    pub fn solutions_modulo(
        &self,
        ring: &Remainders,
        families: &[Family],
        count: usize,
        context: &Context,
    ) -> algebra::Result<Vec<Vec<Terms<ModPoly>>>> {
        let (field, residue) = (ring.0.field(), self.residue_modulo(ring)?);
        let unlucky = |error| if error == algebra::Error::DivisionByZero { algebra::Error::Unlucky } else { error };
        let (mut columns, mut classes) = (Vec::new(), Vec::new());
        for family in families {
            let least = family.rational().and_then(|least| field.rational(&least)).ok_or(algebra::Error::Unlucky)?;
            let mut free = Vec::new();
            for &(offset, multiplicity) in &family.offsets {
                let exponent = ModPoly::constant(field, field.add(least, field.reduce(offset as u64)));
                for column in
                    flag(ring, &less_diagonal(ring, &residue, &exponent)?, multiplicity, context).map_err(unlucky)?.0
                {
                    free.push(Free { row: columns.len(), offset, logarithm: 0 });
                    columns.push(column);
                }
            }
            classes.push((ModPoly::constant(field, least), free));
        }
        let length = |free: &[Free]| free.last().map_or(0, |last| last.offset) + count;
        let longest = classes.iter().map(|(_, free)| length(free)).max().unwrap_or(0);
        let basis = Table(columns).transpose();
        let form = self.local_form(ring, &basis, longest).map_err(unlucky)?;
        let gauge = self.gauge.try_map(|entry| taylor(ring, entry, longest))?;
        let layer = |j: usize| gauge.try_map(|entry| Ok(entry[j].clone()))?.times(ring, &basis);
        let gauge: Vec<Table<ModPoly>> = (0..longest).map(layer).collect::<algebra::Result<_>>()?;
        let of_class = |(least, free): &(ModPoly, Vec<Free>)| {
            let solutions = form.shifted(ring, least, &ring.whole(1))?.solutions(
                ring,
                free,
                length(free),
                Roots::Decidable,
                context,
            )?;
            solutions.iter().map(|terms| gauged(ring, &gauge, terms)).collect()
        };
        classes.iter().map(of_class).collect()
    }

    /// So many layers of the system for P⁻¹·Z, where P is a constant `basis`.
    fn local_form(
        &self,
        ring: &Remainders,
        basis: &Table<ModPoly>,
        count: usize,
    ) -> algebra::Result<LocalForm<ModPoly>> {
        let leading = (&self.factor * &self.unit)?;
        let longest =
            self.numerators.0.iter().flatten().chain([&leading]).map(|entry| entry.degree_in(0) as usize).max();
        let count = count.min(longest.unwrap_or(0) + 1);
        let (leading, numerators) =
            (taylor(ring, &leading, count + 1)?, self.numerators.try_map(|entry| taylor(ring, entry, count))?);
        let inverse = basis.clone().inverse(ring)?;
        let mut terms = Vec::new();
        for power in 0..count {
            let layer = numerators.try_map(|entry| Ok(ring.negated(&entry[power])))?;
            for (i, row) in inverse.times(ring, &layer)?.times(ring, basis)?.0.into_iter().enumerate() {
                terms.push(Term { place: (i, i), power: power + 1, order: 1, coefficient: leading[power + 1].clone() });
                terms.extend(row.into_iter().enumerate().map(|(j, coefficient)| Term {
                    place: (i, j),
                    power,
                    order: 0,
                    coefficient,
                }));
            }
        }
        Ok(LocalForm::new(ring, (1, basis.0.len()), Origin::Zero, terms))
    }
}

/// The first coefficients of p(α + x), where α is the root that the ring has.
fn taylor(ring: &Remainders, polynomial: &Polynomial, count: usize) -> algebra::Result<Vec<ModPoly>> {
    let field = ring.0.field();
    let constants: Vec<_> =
        polynomial.residues(field)?.coefficients().iter().map(|&c| ModPoly::constant(field, c)).collect();
    ring.taylor(&constants, &(&ModPoly::variable(field) % ring.0), count)
}

/// The first terms of G·W, from as many of a matrix G and of a solution W.
fn gauged<R: Scalars>(
    ring: &R,
    gauge: &[Table<R::Element>],
    terms: &Terms<R::Element>,
) -> algebra::Result<Terms<R::Element>> {
    let mut images = vec![vec![Vec::new(); gauge[0].0.len()]; terms.len()];
    for (n, term) in terms.iter().enumerate() {
        for (image, layer) in images[n..].iter_mut().zip(gauge) {
            for (sum, row) in image.iter_mut().zip(&layer.0) {
                for (factor, logs) in row.iter().zip(term) {
                    add_action(ring, sum, std::slice::from_ref(factor), logs)?;
                }
                while sum.pop_if(|last| ring.is_zero(last)).is_some() {}
            }
        }
    }
    Ok(images)
}

/// A − λ.
fn less_diagonal<R: Scalars>(
    ring: &R,
    matrix: &Table<R::Element>,
    value: &R::Element,
) -> algebra::Result<Table<R::Element>> {
    let mut difference = matrix.clone();
    for (i, row) in difference.0.iter_mut().enumerate() {
        ring.add_product(&mut row[i], &ring.whole(-1), value)?;
    }
    Ok(difference)
}

/// A basis of the columns that a power of a matrix kills, and that power. Their number must be `multiplicity`. The
/// kernel of each power comes first in that of the next, so the matrix takes each column to a combination of earlier ones.
fn flag<R: Scalars>(
    ring: &R,
    matrix: &Table<R::Element>,
    multiplicity: usize,
    context: &Context,
) -> algebra::Result<(Vec<Vec<R::Element>>, usize)> {
    let (mut columns, mut places) = (Vec::new(), Vec::new());
    let mut power = matrix.clone();
    for depth in 1..=multiplicity {
        context.check()?;
        // Only the span of the rows matters, and that of a reduced form has short numbers.
        let rank = power.eliminate(ring)?.len();
        for (last, column) in power.clone().kernel(ring)? {
            if !places.contains(&last) {
                places.push(last);
                columns.push(column);
            }
        }
        if columns.len() == multiplicity {
            return Ok((columns, depth));
        }
        power.0.truncate(rank);
        power = power.times(ring, matrix)?;
    }
    Err(algebra::Error::DivisionByZero)
}

impl Eigenspace {
    /// From R − λ and T(α).
    fn new(
        field: &NumberField,
        nilpotent: &Table<Polynomial>,
        gauge: &Table<Polynomial>,
        multiplicity: usize,
        context: &Context,
    ) -> algebra::Result<Self> {
        let (columns, depth) = flag(field, nilpotent, multiplicity, context)?;
        // A row for each column v, with the coefficients of the term of Y side by side.
        let mut coefficients = Table(vec![Vec::new(); multiplicity]);
        let mut images = Table(columns.clone());
        for _ in 0..depth {
            for (row, more) in coefficients.0.iter_mut().zip(images.times(field, &gauge.transpose())?.0) {
                row.extend(more);
            }
            images = images.times(field, &nilpotent.transpose())?;
        }
        let size = gauge.0.len();
        let coordinates: Vec<_> =
            coefficients.eliminate(field)?.into_iter().map(|pivot| (pivot % size, pivot / size)).collect();
        if coordinates.len() == multiplicity { Ok(Self { columns, coordinates }) } else { Err(algebra::Error::Unlucky) }
    }
}
