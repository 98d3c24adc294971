//! One fibre of any subject, with the periods of the subject's own basis.

use manin_algebra::{Polynomial, Rational};
use manin_brieskorn::{Family, Form, Subject, Tame};
use manin_numeric::{Gaussian, Matrix};
use num_traits::Zero;

use crate::affine::{PATIENCE, Transport, subject, tame};
use crate::basis::{Basis, Row};
use crate::method::{Choice, Way};
use crate::projective::weighted;
use crate::{Error, Result};

/// The way to the periods at one point. It does not depend on the precision.
pub(crate) struct Fibre {
    /// The subject as a family, in which only the direction has no value.
    family: Family,
    /// One that holds at the point.
    pub(crate) basis: Basis,
    /// The subject, if it is a fixed polynomial.
    fixed: Option<Tame>,
    pub(crate) way: Way,
    /// From a rational point to a complex one.
    pub(crate) transport: Option<Transport>,
}

pub(crate) fn family_of(subject: &Subject) -> Family {
    match subject {
        Subject::Tame(tame) => tame.to_family(),
        Subject::Family(family) => family.clone(),
    }
}

impl Fibre {
    /// `values` has one for each parameter.
    pub(crate) fn new(subject: &Subject, values: &[Gaussian], direction: usize, choice: Choice) -> Result<Self> {
        let mut family = family_of(subject);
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
            let way = Way::affine(tame, &values[0], None, choice)?;
            return Ok(Self { family, basis: generic, fixed: Some(tame.clone()), way, transport: None });
        }
        let point: Vec<Rational> = values.iter().map(|value| value.re.clone()).collect();
        match values.get(direction) {
            Some(target) if !target.im.is_zero() => Self::at_complex_point(family, direction, point, target, choice),
            value => {
                let smooth = Smooth::at(&family, &point)?;
                let basis = generic.spanning(smooth.basis().to_vec(), value.unwrap_or(&Gaussian::default()))?;
                let way = smooth.way(&basis.monomials, choice)?;
                Ok(Self { family, basis, fixed: None, way, transport: None })
            }
        }
    }

    /// A complex point is reached from the first regular one of its real part and those after that.
    fn at_complex_point(
        family: Family,
        direction: usize,
        mut anchor: Vec<Rational>,
        target: &Gaussian,
        choice: Choice,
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
                    let way = smooth.way(&basis.monomials, choice)?;
                    let transport = Some(Transport::between(equation, &start, target)?);
                    return Ok(Self { family, basis, fixed: None, way, transport });
                }
                Ok(_) | Err(Error::Singular | Error::Degenerate) => {
                    anchor[direction] += Rational::from_integer(1.into())
                }
                Err(error) => return Err(error),
            }
        }
        Err(Error::Singular)
    }

    /// The periods of the whole basis, before any transport. `None` if the precision is too low.
    pub(crate) fn all_periods(&self, precision: u32) -> Result<Option<Matrix>> {
        let rows: Vec<usize> = (0..self.basis.monomials.len()).collect();
        Ok(self.way.lattice(&rows, precision, self.family.context())?.map(|(lattice, _)| lattice.periods))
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
        if let Some(tame) = &self.fixed
            && let Ok(form) = tame.in_h2(form)
        {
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

/// The fibre of a family at a rational point, with its own basis.
enum Smooth {
    Affine(Tame),
    Projective(Subject),
}

impl Smooth {
    /// A projective fibre is proved smooth here, and an affine one by its way.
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
    fn way(&self, monomials: &[Vec<u32>], choice: Choice) -> Result<Way> {
        match self {
            Self::Affine(fibre) => Way::affine(fibre, &0.into(), Some(monomials), choice),
            Self::Projective(subject) => Way::projective(subject.fibration(), monomials, choice),
        }
    }
}
