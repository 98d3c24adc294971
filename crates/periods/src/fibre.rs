//! One fibre of any subject, with the periods of the subject's own basis.

use manin_algebra::{Polynomial, Rational};
use manin_brieskorn::{Family, Form, Module, Subject, Tame};
use manin_numeric::{Ball, Equation, Gaussian, Matrix};
use num_traits::Zero;

use crate::affine::{PATIENCE, Route, Transport, subject, tame};
use crate::integers::{columns, gram};
use crate::projective::{Chart, Residues, modulo_radical};
use crate::thimbles::Thimbles;
use crate::{Error, Result};

/// The way to the periods at one point. It does not depend on the precision.
pub(crate) struct Fibre {
    /// The subject as a family, in which only the direction has no value.
    pub(crate) family: Family,
    pub(crate) direction: usize,
    route: Route,
    forms: Forms,
    /// From a rational point to a complex one.
    transport: Option<Transport>,
}

/// How the subject's basis comes from that of the tame polynomial on the route.
enum Forms {
    Same,
    /// As rows of numbers.
    Affine(Vec<Vec<Rational>>),
    Projective(Residues),
}

impl Fibre {
    /// `values` has one for each parameter.
    pub(crate) fn new(subject: &Subject, values: &[Gaussian], direction: usize) -> Result<Self> {
        let mut family = match subject {
            Subject::Tame(tame) => tame.to_family(),
            Subject::Family(family) => family.clone(),
        };
        let count = family.parameters().len();
        let is_complex = |(index, value): (usize, &Gaussian)| index != direction && !value.im.is_zero();
        if values.len() != count || direction >= count.max(1) || values.iter().enumerate().any(is_complex) {
            return Err(Error::Values);
        }
        for (index, value) in values.iter().enumerate().filter(|(index, _)| *index != direction) {
            family = family.at(index, value.re.clone())?;
        }
        if let Subject::Tame(tame) = subject {
            return Ok(Self {
                route: Route::new(tame, &values[0])?,
                family,
                direction,
                forms: Forms::Same,
                transport: None,
            });
        }

        // A complex point is reached from the first regular one of its real part and those after that.
        let mut anchor: Vec<Rational> = values.iter().map(|value| value.re.clone()).collect();
        let Some(target) = values.get(direction).filter(|value| !value.im.is_zero()) else {
            let (route, forms) = at_rational_point(&family, &anchor)?;
            return Ok(Self { family, direction, route, forms, transport: None });
        };
        for _ in 0..PATIENCE {
            match at_rational_point(&family, &anchor) {
                Err(Error::Singular | Error::Degenerate) => anchor[direction] += Rational::from_integer(1.into()),
                outcome => {
                    let (route, forms) = outcome?;
                    let mut fibre = Self { family, direction, route, forms, transport: None };
                    let transport = Transport::between(fibre.equation()?, &anchor[direction].clone().into(), target);
                    let is_at_pole = matches!(transport, Err(Error::Numeric(manin_numeric::Error::SingularSystem(_))));
                    fibre.transport = Some(if is_at_pole { Err(Error::Singular) } else { transport }?);
                    return Ok(fibre);
                }
            }
        }
        Err(Error::Singular)
    }

    /// The system of the periods along the direction.
    pub(crate) fn equation(&self) -> Result<Equation> {
        let connection = self.family.connection(Module::H2, self.direction)?;
        Ok(Equation::of_connection(&connection, self.direction, self.family.context())?)
    }

    /// Whether the cycles are those that vanish at the subject's own critical values.
    pub(crate) fn is_direct(&self) -> bool {
        matches!(self.forms, Forms::Same) && self.route.is_direct()
    }

    /// The cycles as the route gives them, and a basis of the fibre's lattice. `None` if the precision is too low.
    pub(crate) fn cycles(&self, precision: u32) -> Result<Option<(Thimbles, Lattice)>> {
        let context = self.family.context();
        let Some(thimbles) = self.route.cycles(precision, context)? else { return Ok(None) };
        let size = thimbles.intersection.len();
        let sharp = precision + 256;
        let forms = match &self.forms {
            Forms::Same => thimbles.forms.clone(),
            Forms::Affine(rows) => Matrix::from_fn(rows.len(), size, |i, j| Ball::from_rational(&rows[i][j], sharp))
                .mul(&thimbles.forms, sharp)?,
            Forms::Projective(residues) => residues.periods(thimbles.forms.clone(), sharp)?,
        };
        let mut lattice =
            Lattice { periods: forms.mul(&thimbles.cycles, sharp)?, intersection: thimbles.intersection.clone() };
        if let Forms::Projective(_) = self.forms {
            context.stage("primitive lattice");
            if lattice.periods.accuracy() < 48.0 {
                return Ok(None);
            }
            let basis = modulo_radical(&lattice.intersection, forms.rows(), &lattice.periods, context)?;
            lattice = Lattice {
                periods: lattice.periods.mul(&columns(&basis, size), sharp)?,
                intersection: gram(&basis, &lattice.intersection),
            };
        }
        if let Some(transport) = &self.transport {
            lattice.periods = transport.carry(&lattice.periods, precision)?;
        }
        Ok(Some((thimbles, lattice)))
    }

    /// The coordinates of a form in the basis of H″, as functions of the direction: fractions, times rows of fractions.
    pub(crate) fn coordinates(&self, form: &Form) -> Result<Vec<[manin_brieskorn::Coordinates; 2]>> {
        let family = &self.family;
        let own = family.reduce(form)?;
        if form.module() != Some(Module::H1) {
            return Ok(vec![[single(Polynomial::one(0), Polynomial::one(0)), own]]);
        }
        // The form xᵝ·η has the periods of df∧xᵝ·η, which is xᵝ·Σ (αᵢ/d)·xᵢ·∂ᵢf·dx.
        let names = [family.variables(), family.parameters()].concat();
        let f = family.polynomial();
        let term = |(index, &weight): (usize, &u32)| {
            let weighted =
                Polynomial::variable(names.len(), index).scaled(&Rational::new(weight.into(), family.degree().into()));
            weighted * f.derivative(index)
        };
        let euler: Polynomial = family.weights().iter().enumerate().map(term).sum::<manin_algebra::Result<_>>()?;
        let part = |(monomial, numerator): (&Vec<u32>, &Polynomial)| {
            let text = format!(
                "({})/({})",
                (Polynomial::monomial(monomial)? * &euler)?.to_text(&names),
                family.denominator().to_text(&names)
            );
            Ok([single(numerator.clone(), own.denominator.clone()), family.reduce(&family.form(&text)?)?])
        };
        family.basis().iter().zip(&own.numerators).filter(|(_, numerator)| !numerator.is_zero()).map(part).collect()
    }
}

fn single(numerator: Polynomial, denominator: Polynomial) -> manin_brieskorn::Coordinates {
    manin_algebra::internal::Fraction { denominator, numerators: vec![numerator] }.into()
}

/// The periods of a basis of forms over a basis of cycles, and the intersection matrix of those.
#[derive(Clone)]
pub(crate) struct Lattice {
    pub(crate) periods: Matrix,
    pub(crate) intersection: crate::IntegerMatrix,
}

fn at_rational_point(family: &Family, point: &[Rational]) -> Result<(Route, Forms)> {
    let (context, weights) = (family.context(), family.weights());
    let values: Vec<Option<Rational>> = weights.iter().map(|_| None).chain(point.iter().cloned().map(Some)).collect();
    let variables: Vec<usize> = (0..weights.len()).collect();
    let denominator = family.denominator().at(&values)?;
    if denominator.is_zero() {
        return Err(Error::Degenerate);
    }
    let f = family.polynomial().at(&values)?.select(&variables).scaled(&denominator.leading_coefficient().recip());
    let refusal =
        |error, fault| if matches!(error, manin_brieskorn::Error::Algebra(_)) { Error::from(error) } else { fault };
    if family.is_projective() {
        subject(&f, weights, true, context).map_err(|error| refusal(error, Error::Singular))?;
        let (chart, route) = Chart::find(&f, weights, context)?;
        return Ok((route, Forms::Projective(chart.residues(family)?)));
    }
    let fibre = tame(&f, weights, context).map_err(|error| refusal(error, Error::Degenerate))?;
    if fibre.degree() != family.degree() {
        return Err(Error::Degenerate);
    }
    let route = Route::new(&fibre, &0.into())?;
    Ok((route, in_basis(family, &fibre)?))
}

/// The basis of a family in that of one fibre, whose top part may lead with other monomials.
fn in_basis(family: &Family, fibre: &Tame) -> Result<Forms> {
    let row = |monomial: &Vec<u32>| {
        if fibre.basis().contains(monomial) {
            return Ok(fibre
                .basis()
                .iter()
                .map(|own| Rational::from_integer(u8::from(own == monomial).into()))
                .collect());
        }
        let coordinates = fibre.reduce(&fibre.form(&Polynomial::monomial(monomial)?.to_text(fibre.variables()))?)?;
        Ok(coordinates.iter().map(|coordinate| coordinate.coefficient(&[0])).collect())
    };
    Ok(Forms::Affine(family.basis().iter().map(row).collect::<Result<_>>()?))
}
