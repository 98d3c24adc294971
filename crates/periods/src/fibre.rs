//! One fibre of any subject, with the periods of the subject's own basis.

use manin_algebra::{Polynomial, Rational};
use manin_brieskorn::{Family, Form, Module, Subject, Tame};
use manin_numeric::{Ball, Gaussian, Matrix};
use num_traits::Zero;

use crate::affine::{PATIENCE, Route, Transport, subject, tame};
use crate::basis::{Basis, Row};
use crate::integers::{columns, gram};
use crate::projective::{Chart, Residues, modulo_radical, weighted};
use crate::thimbles::Thimbles;
use crate::{Error, Result};

/// The way to the periods at one point. It does not depend on the precision.
pub(crate) struct Fibre {
    /// The subject as a family, in which only the direction has no value.
    family: Family,
    /// One that holds at the point.
    pub(crate) basis: Basis,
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
        let generic = Basis::generic(&family, direction);
        if let Subject::Tame(tame) = subject {
            let route = Route::new(tame, &values[0])?;
            return Ok(Self { family, basis: generic, route, forms: Forms::Same, transport: None });
        }
        let point: Vec<Rational> = values.iter().map(|value| value.re.clone()).collect();
        match values.get(direction) {
            Some(target) if !target.im.is_zero() => Self::at_complex_point(family, direction, point, target),
            value => {
                let smooth = Smooth::at(&family, &point)?;
                let basis = generic.spanning(smooth.basis().to_vec(), value.unwrap_or(&Gaussian::default()))?;
                let (route, forms) = smooth.route(&family, &basis.monomials)?;
                Ok(Self { family, basis, route, forms, transport: None })
            }
        }
    }

    /// A complex point is reached from the first regular one of its real part and those after that.
    fn at_complex_point(
        family: Family,
        direction: usize,
        mut anchor: Vec<Rational>,
        target: &Gaussian,
    ) -> Result<Self> {
        let mut basis = Basis::generic(&family, direction);
        let mut equation = basis.equation()?;
        if equation.is_singular_at(&target.clone().into())? {
            basis = basis.clone().spanning(basis.rivals(), target)?;
            equation = basis.equation()?;
        }
        if equation.is_singular_at(&target.clone().into())? {
            return Err(Error::Singular);
        }
        for _ in 0..PATIENCE {
            let start = Gaussian::from(anchor[direction].clone());
            match Smooth::at(&family, &anchor) {
                Ok(smooth) if !equation.is_singular_at(&start.clone().into())? => {
                    let (route, forms) = smooth.route(&family, &basis.monomials)?;
                    let transport = Some(Transport::between(equation, &start, target)?);
                    return Ok(Self { family, basis, route, forms, transport });
                }
                Ok(_) | Err(Error::Singular | Error::Degenerate) => {
                    anchor[direction] += Rational::from_integer(1.into())
                }
                Err(error) => return Err(error),
            }
        }
        Err(Error::Singular)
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

    /// Refuses a form whose reduction would take long. Unless f is homogeneous, the work grows with the cube of its degree.
    fn check_degree(&self, form: &Form) -> Result<()> {
        /// The most that the degree of a form may be, in multiples of that of f. This many take a few seconds.
        const MAX_POWERS: u64 = 512;
        let Self { family, .. } = self;
        let degree = |monomial: &[u32]| weighted(monomial, family.weights());
        let is_homogeneous =
            family.polynomial().monomials().all(|monomial| [0, family.degree()].contains(&degree(monomial)));
        let highest = form.terms().flat_map(|(_, coefficient)| coefficient.monomials()).map(degree).max();
        if highest.unwrap_or(0) / family.degree() > MAX_POWERS && !is_homogeneous {
            return Err(manin_numeric::Error::Effort(
                "the degree of a form, which is 512 times that of the polynomial",
            )
            .into());
        }
        Ok(())
    }

    /// The coordinates of a form in a basis of H″, as functions of the direction that are right at a point.
    pub(crate) fn coordinates(&self, form: &Form, basis: &Basis, point: &Gaussian) -> Result<Row> {
        self.check_degree(form)?;
        // A fixed polynomial gives the whole polynomials in t at the cost of one value, for a form that does not hold t.
        let tame = &self.route.polynomial;
        if let (Forms::Same, Ok(form)) = (&self.forms, tame.in_h2(form)) {
            return Ok(Row { denominator: Polynomial::one(1), numerators: tame.reduce(&form)? });
        }
        let form = self.family.in_h2(form)?;
        // One value costs a single fibre at each prime, where the function costs as many as its degree.
        let is_plain = basis.is_generic() && point.im.is_zero() && !self.family.parameters().is_empty();
        let at_point = is_plain.then(|| self.family.at(basis.direction, point.re.clone())?.reduce(&form));
        match at_point {
            None | Some(Err(manin_brieskorn::Error::Pole(_))) => basis.rewrite(&self.family.reduce(&form)?),
            Some(coordinates) => basis.rewrite(&coordinates?),
        }
    }
}

/// The periods of a basis of forms over a basis of cycles, and the intersection matrix of those.
#[derive(Clone)]
pub(crate) struct Lattice {
    pub(crate) periods: Matrix,
    pub(crate) intersection: crate::IntegerMatrix,
}

/// The fibre of a family at a rational point, with its own basis.
enum Smooth {
    Affine(Tame),
    Projective(Subject),
}

impl Smooth {
    /// A projective fibre is proved smooth here, and an affine one by its route.
    fn at(family: &Family, point: &[Rational]) -> Result<Self> {
        let (context, weights) = (family.context(), family.weights());
        let values: Vec<Option<Rational>> =
            weights.iter().map(|_| None).chain(point.iter().cloned().map(Some)).collect();
        let variables: Vec<usize> = (0..weights.len()).collect();
        let denominator = family.denominator().at(&values)?;
        if denominator.is_zero() {
            return Err(Error::Degenerate);
        }
        let f = family.polynomial().at(&values)?.select(&variables).scaled(&denominator.leading_coefficient().recip());
        let refusal =
            |error, fault| if matches!(error, manin_brieskorn::Error::Algebra(_)) { Error::from(error) } else { fault };
        if family.is_projective() {
            return Ok(Self::Projective(
                subject(&f, weights, true, context).map_err(|error| refusal(error, Error::Singular))?,
            ));
        }
        let fibre = tame(&f, weights, context).map_err(|error| refusal(error, Error::Degenerate))?;
        if fibre.degree() != family.degree() {
            return Err(Error::Degenerate);
        }
        Ok(Self::Affine(fibre))
    }

    fn basis(&self) -> &[Vec<u32>] {
        match self {
            Self::Affine(tame) => tame.basis(),
            Self::Projective(subject) => subject.fibration().basis(),
        }
    }

    /// The way to the periods of some monomials.
    fn route(&self, family: &Family, monomials: &[Vec<u32>]) -> Result<(Route, Forms)> {
        match self {
            Self::Affine(fibre) => Ok((Route::new(fibre, &0.into())?, in_basis(monomials, fibre)?)),
            Self::Projective(subject) => {
                let fibre = subject.fibration();
                let (chart, route) = Chart::find(fibre.polynomial(), fibre.weights(), fibre.context())?;
                Ok((route, Forms::Projective(chart.residues(family, monomials)?)))
            }
        }
    }
}

/// Some monomials in the basis of one fibre, whose top part may lead with others.
fn in_basis(monomials: &[Vec<u32>], fibre: &Tame) -> Result<Forms> {
    let row = |monomial: &Vec<u32>| {
        if fibre.basis().contains(monomial) {
            return Ok(fibre
                .basis()
                .iter()
                .map(|own| Rational::from_integer(u8::from(own == monomial).into()))
                .collect());
        }
        let coordinates = fibre.reduce(&fibre.form_of(Module::H2, &Polynomial::monomial(monomial)?)?)?;
        Ok(coordinates.iter().map(|coordinate| coordinate.coefficient(&[0])).collect())
    };
    Ok(Forms::Affine(monomials.iter().map(row).collect::<Result<_>>()?))
}
