//! From a question to its answer: the exact part of the work once, and the numerical part at rising precisions.

use std::cell::OnceCell;
use std::f64::consts::LOG2_10;

use manin_brieskorn::{Fibration, Form, Subject};
use manin_numeric::internal::{check_digits, with_digits};
use manin_numeric::{Equation, Gaussian, Matrix};

use crate::affine::vanishes;
use crate::algebraic::Member;
use crate::basis::{Basis, Row, rows_at};
use crate::fibre::{Fibre, family_of};
use crate::method::{Choice, Lattice, Way};
use crate::picard::Polarisation;
use crate::request::{dimension, holomorphic_rows};
use crate::thimbles::Thimbles;
use crate::voyage::Voyage;
use crate::{Error, Loop, Method, Periods, Picture, Request, Result, hodge, monodromy, riemann};

/// The first precision has these bits to spare, which neither the descent nor a fibre that needs no change of basis uses.
const UNUSED_BITS: u32 = 24;

/// A change of basis loses about these bits more than that.
const CHANGE_BITS: u32 = 8;

/// A descent forecasts what it loses. It is given up if it needs over twice the bits of its digits, and this many more.
const MAX_LOST_BITS: u32 = 6000;

/// The periods of a fibre of a tame polynomial or a family, or of a projective hypersurface.
///
/// The balls and the integers are proved, given the exact data of the subject, which are found modulo primes. The
/// search for Hodge cycles is no proof. The answer does not depend on the seed or the threads.
///
/// # Errors
/// [`Error::Values`], [`Error::Singular`], [`Error::Degenerate`], [`Error::NoChart`], [`Error::NoDescent`],
/// [`Error::WrongKind`]; a path through a singular point; a limit or a cancellation.
pub fn periods(subject: &Subject, request: &Request) -> Result<Periods> {
    check_digits(request.digits)?;
    let fibration = subject.fibration();
    request.check(fibration)?;
    let plan = Plan::new(subject, request)?;
    let (conditions, search_digits) =
        if request.is_search() { (hodge::conditions(fibration), hodge::digits(fibration)) } else { (Vec::new(), 0) };
    let (mut rows, mut digits) = (plan.rows(), request.digits);
    // The rows of the search need more digits than the others, which is worth a run of their own if rows cost apart.
    let is_apart = plan.has_rows_apart() && digits < search_digits && rows.iter().any(|row| !conditions.contains(row));
    if !is_apart {
        let missing: Vec<usize> = conditions.iter().copied().filter(|row| !rows.contains(row)).collect();
        rows.extend(missing);
        digits = digits.max(search_digits);
    }
    let searched = if is_apart { &[][..] } else { &conditions };
    let accuracy = |(answer, lattice): &(Periods, Lattice)| {
        plan.accuracy(answer).min(picked(&lattice.periods, &rows, searched).accuracy())
    };
    let (mut answer, lattice) = to_digits(digits, accuracy, |precision| plan.attempt(&rows, digits, precision))?;
    if request.is_search() {
        let lattice = if is_apart {
            let attempt = |precision| Ok(plan.lattice(&conditions, precision)?.map(|(lattice, _)| lattice));
            to_digits(search_digits, |lattice: &Lattice| lattice.periods.accuracy(), attempt)?
        } else {
            Lattice { periods: picked(&lattice.periods, &rows, &conditions), ..lattice }
        };
        let found = hodge::search(fibration, &lattice)?;
        if let Some(surface) = Polarisation::of(fibration).filter(|_| request.curves > 0) {
            let unknown =
                Error::WrongKind("the curves are unknown, since the primitive cycles do not decide the Picard lattice");
            answer.curves =
                Some(surface.curves(found.lattice.as_ref().ok_or(unknown)?, request.curves, fibration.context())?);
        }
        answer.hodge_cycles = Some(found);
    }
    Ok(answer)
}

/// Repeats an attempt until it has an answer with so many digits.
fn to_digits<T>(digits: u32, accuracy: impl Fn(&T) -> f64, attempt: impl Fn(u32) -> Result<Option<T>>) -> Result<T> {
    let answer = with_digits(digits, |answer: &Option<T>| answer.as_ref().map_or(0.0, &accuracy), attempt)?;
    answer.ok_or(manin_numeric::Error::Effort("the precision").into())
}

/// The periods of some forms, from a matrix that has those of the forms `known`.
fn picked(periods: &Matrix, known: &[usize], wanted: &[usize]) -> Matrix {
    let places: Vec<usize> = wanted.iter().filter_map(|row| known.iter().position(|own| own == row)).collect();
    periods.select_rows(&places)
}

/// The exact part of the work, which does not depend on the precision.
struct Plan<'a> {
    fibration: &'a Fibration,
    request: &'a Request,
    place: Place,
}

enum Place {
    Rational(Box<Journey>),
    Algebraic(Box<Member>),
}

/// A fibre with rational coefficients, and the way from it to where the answers are.
struct Journey {
    fibre: Fibre,
    voyage: Option<Voyage>,
    /// The value of the direction at which the answers are.
    end: Gaussian,
    /// The coordinates of the further forms.
    forms: Vec<Row>,
    /// The system whose loops give the monodromy, once it is needed.
    equation: OnceCell<Result<Equation>>,
}

impl Journey {
    fn new(subject: &Subject, request: &Request) -> Result<Self> {
        let choice = Choice { method: request.method, is_few: request.holomorphic };
        let fibre = Fibre::new(subject, &request.at, request.direction, choice)?;
        let start = request.at.get(request.direction).cloned().unwrap_or_default();
        let voyage = (!request.path.is_empty()).then(|| Voyage::new(&fibre, &start, &request.path)).transpose()?;
        let end = request.path.last().cloned().unwrap_or(start);
        let mut journey = Self { fibre, voyage, end, forms: Vec::new(), equation: OnceCell::new() };
        journey.forms = request.forms.iter().map(|form| journey.coordinates(form)).collect::<Result<_>>()?;
        Ok(journey)
    }

    /// The basis of the answer.
    fn basis(&self) -> &Basis {
        self.voyage.as_ref().map_or(&self.fibre.basis, |voyage| &voyage.basis)
    }

    /// Whether the periods are carried by a connection, which takes all rows.
    fn is_carried(&self) -> bool {
        self.voyage.is_some() || self.fibre.transport.is_some()
    }

    fn coordinates(&self, form: &Form) -> Result<Row> {
        let row = self.fibre.coordinates(form, self.basis(), &self.end)?;
        if vanishes(&row.denominator, &self.end) { Err(Error::POLE) } else { Ok(row) }
    }

    fn carry(&self, mut periods: Matrix, precision: u32) -> Result<Matrix> {
        if let Some(transport) = &self.fibre.transport {
            periods = transport.carry(&periods, precision)?;
        }
        self.voyage.iter().try_fold(periods, |periods, voyage| voyage.carry(&periods, precision))
    }

    /// The lattice has all rows. `None` if they are not accurate enough.
    fn monodromy(
        &self,
        lattice: &Lattice,
        thimbles: Option<&Thimbles>,
        dimension: usize,
        precision: u32,
    ) -> Result<Option<Vec<Loop>>> {
        let mut loops = match thimbles.filter(|_| self.fibre.way.is_direct() && self.voyage.is_none()) {
            Some(thimbles) => Some(monodromy::by_vanishing_cycles(thimbles, dimension)),
            None => {
                let equation = self.equation.get_or_init(|| self.basis().equation()).as_ref().map_err(Clone::clone)?;
                monodromy::by_connection(equation, &self.end, lattice, precision)?
            }
        };
        // The cycles of a threefold can form the same lattice as those of an elliptic curve.
        for turn in loops.iter_mut().flatten().filter(|_| dimension != 1) {
            turn.kodaira = None;
        }
        Ok(loops)
    }
}

impl<'a> Plan<'a> {
    fn new(subject: &'a Subject, request: &'a Request) -> Result<Self> {
        let place = if request.algebraic_at.is_empty() {
            Place::Rational(Journey::new(subject, request)?.into())
        } else {
            Place::Algebraic(Member::new(&family_of(subject), &request.algebraic_at, &request.forms)?.into())
        };
        Ok(Self { fibration: subject.fibration(), request, place })
    }

    fn way(&self) -> &Way {
        match &self.place {
            Place::Rational(journey) => &journey.fibre.way,
            Place::Algebraic(member) => &member.way,
        }
    }

    fn basis(&self) -> &[Vec<u32>] {
        match &self.place {
            Place::Rational(journey) => &journey.basis().monomials,
            Place::Algebraic(member) => &member.basis,
        }
    }

    fn is_carried(&self) -> bool {
        matches!(&self.place, Place::Rational(journey) if journey.is_carried())
    }

    /// Whether fewer rows cost less.
    fn has_rows_apart(&self) -> bool {
        matches!(self.way(), Way::Descent { .. }) && !self.is_carried()
    }

    /// The indices of the forms of the answer's basis.
    fn shown(&self) -> Vec<usize> {
        if self.request.holomorphic { holomorphic_rows(self.fibration) } else { (0..self.basis().len()).collect() }
    }

    /// The indices of the forms that the answer needs, but for a search. At an algebraic point the further forms follow
    /// the basis.
    fn rows(&self) -> Vec<usize> {
        let size = self.basis().len();
        match &self.place {
            Place::Rational(journey) => {
                let (shown, is_all) = (self.shown(), self.request.monodromy || journey.is_carried());
                let is_coordinate = |row: usize| journey.forms.iter().any(|form| !form.numerators[row].is_zero());
                (0..size).filter(|row| is_all || shown.contains(row) || is_coordinate(*row)).collect()
            }
            Place::Algebraic(_) => self.shown().into_iter().chain(size..size + self.request.forms.len()).collect(),
        }
    }

    /// The periods of some forms where the answers are. `None` if the precision is too low.
    fn lattice(&self, rows: &[usize], precision: u32) -> Result<Option<(Lattice, Option<Thimbles>)>> {
        let digits = self.request.digits.max(if self.request.is_search() { hodge::digits(self.fibration) } else { 0 });
        if self.has_rows_apart() && precision > 8 * digits + MAX_LOST_BITS {
            return Err(manin_numeric::Error::Effort("the precision").into());
        }
        let is_plain = (self.way().is_direct() || self.has_rows_apart()) && !self.is_carried();
        let precision = if is_plain { precision - UNUSED_BITS } else { precision + CHANGE_BITS };
        let mut found = self.way().lattice(rows, precision, self.fibration.context())?;
        if let (Place::Rational(journey), Some((lattice, _))) = (&self.place, &mut found) {
            lattice.periods = journey.carry(lattice.periods.clone(), precision)?;
        }
        Ok(found)
    }

    /// The bits by which each radius is below the largest entry of its row.
    ///
    /// At an algebraic point nothing shows exactly that a further form is exact. So the digits of a row that may be 0 count
    /// from 1.
    fn accuracy(&self, answer: &Periods) -> f64 {
        let of_form = |row: usize| {
            let own = answer.forms.select_rows(&[row]);
            if matches!(self.place, Place::Algebraic(_)) && own.entries().iter().all(|entry| entry.lower().is_zero()) {
                own.entries().iter().map(|entry| -entry.upper().log2()).fold(f64::INFINITY, f64::min)
            } else {
                own.accuracy()
            }
        };
        let matrices = [&answer.matrix].into_iter().chain(answer.riemann.as_ref().map(|riemann| &riemann.matrix));
        matrices.map(Matrix::accuracy).chain((0..answer.forms.rows()).map(of_form)).fold(f64::INFINITY, f64::min)
    }

    /// All but a search, and the periods of the `rows`. `None` if the precision is too low to find the integers.
    fn attempt(&self, rows: &[usize], digits: u32, precision: u32) -> Result<Option<(Periods, Lattice)>> {
        let Some((lattice, thimbles)) = self.lattice(rows, precision)? else { return Ok(None) };
        let shown = self.shown();
        let mut answer = Periods {
            basis: shown.iter().map(|&row| self.basis()[row].clone()).collect(),
            matrix: picked(&lattice.periods, rows, &shown),
            intersection: lattice.intersection.clone(),
            forms: lattice.periods.select_rows(&[]),
            monodromy: None,
            riemann: None,
            hodge_cycles: None,
            curves: None,
            method: if thimbles.is_some() { Method::VanishingCycles } else { Method::Descent },
            picture: thimbles.as_ref().map(Picture::new).unwrap_or_default(),
        };
        if self.accuracy(&answer) < f64::from(digits) * LOG2_10 {
            // This answer only shows how many bits are missing.
            return Ok(Some((answer, lattice)));
        }
        if !self.request.forms.is_empty() {
            answer.forms = self.further_forms(&lattice.periods, rows, precision)?;
        }
        if let (Place::Rational(journey), true) = (&self.place, self.request.monodromy) {
            answer.monodromy = journey.monodromy(&lattice, thimbles.as_ref(), dimension(self.fibration), precision)?;
            if answer.monodromy.is_none() {
                return Ok(None);
            }
        }
        if self.request.riemann {
            let holomorphic = picked(&lattice.periods, rows, &holomorphic_rows(self.fibration));
            answer.riemann =
                Some(riemann::of(&holomorphic, &lattice.intersection, precision, self.fibration.context())?);
        }
        Ok(Some((answer, lattice)))
    }

    fn further_forms(&self, periods: &Matrix, rows: &[usize], precision: u32) -> Result<Matrix> {
        match &self.place {
            Place::Rational(journey) => {
                let coordinates = rows_at(&journey.forms, &journey.end, precision);
                let known = Matrix::from_fn(coordinates.rows(), rows.len(), |i, j| coordinates[(i, rows[j])].clone());
                Ok(known.mul(periods, precision)?)
            }
            Place::Algebraic(member) => {
                let own: Vec<usize> = (member.basis.len()..).take(self.request.forms.len()).collect();
                Ok(picked(periods, rows, &own))
            }
        }
    }
}
