//! The fibre of a family at an algebraic point.
//!
//! Whether it is smooth, and its basis, are the same for all conjugates of the point. So they are read modulo a prime at
//! which it has a value. The descent then works on the numbers themselves.

use manin_algebra::internal::{Arrange, Scalars, root};
use manin_algebra::{Polynomial, PrimeField, Rational};
use manin_brieskorn::{Family, Form};
use manin_groebner::{GroebnerBasis, Ideal};
use manin_numeric::Point;
use manin_numeric::internal::coefficients::{Field, WithNumbers};

use crate::descent::Shape;
use crate::method::{Way, numerators, shape_of};
use crate::{Error, Result};

/// A polynomial of degree n has a root modulo one prime in n or more, and the fields have degrees up to 64.
const MAX_PRIMES: usize = 4000;

/// A smooth fibre, with the way to the periods of its basis and then of some further forms.
pub(crate) struct Member {
    pub(crate) basis: Vec<Vec<u32>>,
    pub(crate) way: Way,
}

impl Member {
    pub(crate) fn new(family: &Family, point: &[Point], forms: &[Form]) -> Result<Self> {
        let (count, context) = (family.variables().len(), family.context());
        if point.len() != family.parameters().len() || point.contains(&Point::Infinity) {
            return Err(Error::Values);
        }
        let forms = forms.iter().map(|form| family.in_h2(form)).collect::<manin_brieskorn::Result<Vec<_>>>()?;
        let mut fractions = vec![[family.polynomial().clone(), family.denominator().clone()]];
        for form in &forms {
            let numerator = form.terms().next().map_or_else(|| Polynomial::zero(count), |(_, own)| own.clone());
            fractions.push([numerator, form.denominator().clone()]);
        }
        let (field, values) = over_one_field(fractions, count, point, family)?;
        let mut values = values.into_iter();
        let polynomial = values.next().flatten().ok_or(Error::Degenerate)?.widened(count + 1).into_owned();
        let further: Vec<Polynomial> = values.collect::<Option<_>>().ok_or(Error::POLE)?;

        let basis = smooth_basis(family, &field, &polynomial)?;
        let (shape, forms) = (Shape { polynomial, ..shape_of(family) }, [numerators(&basis)?, further].concat());
        let way = Way::by_descent(shape, family.is_projective(), &forms, &[field.point(context)?], context)?;
        Ok(Self { basis, way })
    }
}

/// The field Q(θ) of a point, and some fractions at that point, as polynomials in the variables and θ. A fraction is `None`
/// if its denominator, which holds no variable, vanishes.
fn over_one_field(
    fractions: Vec<[Polynomial; 2]>,
    count: usize,
    point: &[Point],
    family: &Family,
) -> Result<(Field, Vec<Option<Polynomial>>)> {
    // The parts become the coefficients of a further variable, which comes first.
    let (ring, total) = (count + point.len(), 2 * fractions.len());
    let places: Vec<usize> = (1..=ring).collect();
    let mut polynomial = Polynomial::zero(ring + 1);
    for (part, power) in fractions.iter().flatten().zip(0..) {
        polynomial +=
            &part.widened(ring).embed(ring + 1, &places).times(&Polynomial::variable(ring + 1, 0).pow(power)?)?;
    }
    let (field, joined) = Field::of(&WithNumbers { polynomial, numbers: point.to_vec() }, count + 1, family.context())?;
    let mut parts = vec![Polynomial::zero(count + 2); total];
    for (power, part) in joined.coefficients_in(0) {
        parts[power as usize] = part;
    }
    let quotient = |[numerator, denominator]: &[Polynomial; 2]| {
        if denominator.is_zero() {
            return Ok(None);
        }
        let value = field.scalars.reduce(numerator.times(&field.scalars.reciprocal(denominator)?)?)?;
        Ok(Some(value.widened(count + 2).select(&(1..=count + 1).collect::<Vec<_>>())))
    };
    let values = parts.as_chunks().0.iter().map(quotient).collect::<Result<_>>()?;
    Ok((field, values))
}

/// The standard monomials of a fibre, in the order of a basis.
///
/// # Errors
/// [`Error::Singular`], [`Error::Degenerate`], a limit or a cancellation.
fn smooth_basis(family: &Family, numbers: &Field, polynomial: &Polynomial) -> Result<Vec<Vec<u32>>> {
    let (field, f) = image(family, numbers, polynomial)?;
    let ideal = |generators: Vec<Polynomial>| -> Result<GroebnerBasis> {
        let ideal = Ideal::new(manin_groebner::Field::Prime(field), family.order().clone(), &generators)?;
        Ok(ideal.with_context(family.context()).basis()?)
    };
    let partials = |polynomial: &Polynomial| (0..f.variables()).map(|i| polynomial.derivative(i)).collect::<Vec<_>>();
    let shape = Shape { polynomial: f.clone(), ..shape_of(family) };
    let jacobian = ideal(partials(&shape.top().polynomial))?;
    if jacobian.quotient_dimension() != Some(family.milnor_number().into()) {
        return Err(if family.is_projective() { Error::Singular } else { Error::Degenerate });
    }
    if !family.is_projective()
        && ideal([partials(&f), vec![f.clone()]].concat())?.quotient_dimension() != Some(0u8.into())
    {
        return Err(Error::Singular);
    }
    let mut basis = jacobian.standard_monomials()?;
    basis.retain(|monomial| !family.is_projective() || shape.level(monomial) % shape.degree == 0);
    basis.arrange_by(|a, b| family.basis_order(a, b));
    Ok(basis)
}

/// A polynomial in the variables and θ, modulo a prime.
fn image(family: &Family, numbers: &Field, f: &Polynomial) -> Result<(PrimeField, Polynomial)> {
    let (count, context) = (family.variables().len(), family.context());
    let minimal = numbers.minimal.select(&[count + 1]);
    for mut draw in context.draws().take(MAX_PRIMES) {
        context.check()?;
        let field = draw.field();
        let Ok(residues) = minimal.residues(field) else { continue };
        if let Some(value) = root(&mut draw, &residues).filter(|_| field.integer(f.denominator()) != 0) {
            let value = Polynomial::constant(count + 1, &Rational::from_integer(value.into()));
            return Ok((field, f.substitute(count, &value)?.select(&(0..count).collect::<Vec<_>>())));
        }
    }
    Err(manin_algebra::Error::Unlucky.into())
}
