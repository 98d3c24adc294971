//! A question about the periods of one fibre, and its answer.

use std::cell::OnceCell;
use std::f64::consts::LOG2_10;

use manin_brieskorn::{Fibration, Form, Subject};
use manin_numeric::internal::{check_digits, with_digits};
use manin_numeric::{Equation, Gaussian, Matrix};

use crate::affine::vanishes;
use crate::basis::{Basis, Row, rows_at};
use crate::fibre::{Fibre, Lattice};
use crate::thimbles::Thimbles;
use crate::voyage::Voyage;
use crate::{Error, HodgeCycles, IntegerMatrix, Loop, Picture, Result, Riemann, hodge, monodromy, riemann};

/// What is asked. Start from [`Request::default`] and assign to its fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// A value for each parameter. A fixed polynomial has the one parameter t, and the fibres f = t.
    pub at: Vec<Gaussian>,
    /// The parameter that may be complex, and that paths and loops are in.
    pub direction: usize,
    /// Each radius is below 10 to minus this, times the largest entry of its row. The default is 30.
    pub digits: u32,
    /// The vertices of a path from that point, along which the cycles are carried. All answers are at its end.
    pub path: Vec<Gaussian>,
    /// Further forms whose periods are wanted.
    pub forms: Vec<Form>,
    /// Whether to give the monodromy.
    pub monodromy: bool,
    /// Whether to give the Riemann matrix of a curve.
    pub riemann: bool,
    /// Whether to search for the Hodge cycles of a projective hypersurface.
    pub hodge_cycles: bool,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            at: Vec::new(),
            direction: 0,
            digits: 30,
            path: Vec::new(),
            forms: Vec::new(),
            monodromy: false,
            riemann: false,
            hodge_cycles: false,
        }
    }
}

/// The answer. Cycles are given by their coordinates in the basis of the columns of `matrix`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Periods {
    /// The exponents of the monomials of the forms. They are the subject's basis, unless that is none at this fibre.
    pub basis: Vec<Vec<u32>>,
    /// A row for each form of that basis, and a column for each cycle of a basis over Z. The forms are the
    /// ω_β/df, or for a projective hypersurface the residues of the P·Ω/Fᵏ, and its cycles are the primitive ones.
    pub matrix: Matrix,
    /// The intersection numbers of the cycles.
    pub intersection: IntegerMatrix,
    /// A row for each further form.
    pub forms: Matrix,
    /// A loop for each pole of the connection, and last one for infinity, if they were asked for.
    pub monodromy: Option<Vec<Loop>>,
    /// If it was asked for.
    pub riemann: Option<Riemann>,
    /// If they were asked for.
    pub hodge_cycles: Option<HodgeCycles>,
    /// The vanishing cycles that the basis came from.
    pub picture: Picture,
}

/// The periods of a fibre of a tame polynomial or a family, or of a projective hypersurface.
///
/// The balls and the integers are proved, given the exact data of the subject, which are found modulo primes. The
/// search for Hodge cycles is no proof. The answer does not depend on the seed or the threads.
///
/// # Errors
/// [`Error::Values`], [`Error::Singular`], [`Error::Degenerate`], [`Error::NoChart`], [`Error::WrongKind`]; a path through
/// a singular point; a limit or a cancellation.
pub fn periods(subject: &Subject, request: &Request) -> Result<Periods> {
    check_digits(request.digits)?;
    let plan = Plan::new(subject, request)?;
    let accuracy = |answer: &Option<Periods>| answer.as_ref().map_or(0.0, Periods::accuracy);
    let answer = with_digits(plan.digits, accuracy, |precision| plan.attempt(precision))?;
    answer.ok_or(manin_numeric::Error::Effort("the precision").into())
}

/// The first precision has these bits to spare, which a fibre that needs no change of basis does not use.
const UNUSED_BITS: u32 = 24;

/// A change of basis loses about these bits more than that.
const CHANGE_BITS: u32 = 8;

/// The exact part of the work, which does not depend on the precision.
struct Plan<'a> {
    fibration: &'a Fibration,
    request: &'a Request,
    /// Those of the request, or the more that a search needs.
    digits: u32,
    fibre: Fibre,
    voyage: Option<Voyage>,
    /// The value of the direction at which the answers are.
    end: Gaussian,
    /// The coordinates of the further forms.
    forms: Vec<Row>,
    /// The system whose loops give the monodromy, once it is needed.
    equation: OnceCell<Result<Equation>>,
}

/// The dimension of the fibres.
fn dimension(fibration: &Fibration) -> usize {
    fibration.variables().len().saturating_sub(1 + usize::from(fibration.is_projective()))
}

impl Request {
    /// Refuses what is asked of the wrong kind of variety.
    fn check(&self, fibration: &Fibration) -> Result<()> {
        let fault = if fibration.milnor_number() == 0 {
            "the polynomial has no critical point, so its fibres have no cycles"
        } else if self.riemann && dimension(fibration) != 1 {
            "only a curve has a Riemann matrix"
        } else if self.hodge_cycles && !(fibration.is_projective() && dimension(fibration).is_multiple_of(2)) {
            "Hodge cycles are sought on a projective hypersurface of even dimension"
        } else if fibration.parameters().is_empty() && (self.monodromy || !self.path.is_empty()) {
            "loops and paths need a parameter"
        } else {
            return Ok(());
        };
        Err(Error::WrongKind(fault))
    }
}

impl<'a> Plan<'a> {
    fn new(subject: &'a Subject, request: &'a Request) -> Result<Self> {
        let fibration = subject.fibration();
        request.check(fibration)?;
        let fibre = Fibre::new(subject, &request.at, request.direction)?;
        let start = request.at.get(request.direction).cloned().unwrap_or_default();
        let voyage = (!request.path.is_empty()).then(|| Voyage::new(&fibre, &start, &request.path)).transpose()?;
        let end = request.path.last().cloned().unwrap_or(start);
        let digits = if request.hodge_cycles { request.digits.max(hodge::digits(fibration)) } else { request.digits };
        let mut plan =
            Self { fibration, request, digits, fibre, voyage, end, forms: Vec::new(), equation: OnceCell::new() };
        plan.forms = request.forms.iter().map(|form| plan.coordinates(form)).collect::<Result<_>>()?;

        Ok(plan)
    }

    /// The basis of the answer.
    fn basis(&self) -> &Basis {
        self.voyage.as_ref().map_or(&self.fibre.basis, |voyage| &voyage.basis)
    }

    /// Whether the cycles of the answer are the vanishing cycles themselves.
    fn is_direct(&self) -> bool {
        self.fibre.is_direct() && self.voyage.is_none()
    }

    fn coordinates(&self, form: &Form) -> Result<Row> {
        let row = self.fibre.coordinates(form, self.basis(), &self.end)?;
        if vanishes(&row.denominator, &self.end) {
            Err(Error::WrongKind("a form has a pole at this point"))
        } else {
            Ok(row)
        }
    }

    /// `None` if the precision is too low to find the integers.
    fn attempt(&self, precision: u32) -> Result<Option<Periods>> {
        let precision = if self.is_direct() { precision - UNUSED_BITS } else { precision + CHANGE_BITS };
        let Some((thimbles, mut lattice)) = self.fibre.cycles(precision)? else { return Ok(None) };
        if let Some(voyage) = &self.voyage {
            lattice.periods = voyage.carry(&lattice.periods, precision)?;
        }
        let mut answer = Periods::of(self.basis(), lattice.clone(), Picture::new(&thimbles));
        if answer.accuracy() < f64::from(self.digits) * LOG2_10 {
            // This answer only shows how many bits are missing.
            return Ok(Some(answer));
        }
        if !self.forms.is_empty() {
            answer.forms = rows_at(&self.forms, &self.end, precision).mul(&lattice.periods, precision)?;
        }
        if self.request.monodromy {
            let Some(loops) = self.monodromy(&thimbles, &lattice, precision)? else { return Ok(None) };
            answer.monodromy = Some(loops);
        }
        answer.riemann = self.request.riemann.then(|| riemann::of(self.fibration, &lattice, precision)).transpose()?;
        answer.hodge_cycles = self.request.hodge_cycles.then(|| hodge::search(self.fibration, &lattice)).transpose()?;
        Ok(Some(answer))
    }

    fn monodromy(&self, thimbles: &Thimbles, lattice: &Lattice, precision: u32) -> Result<Option<Vec<Loop>>> {
        let dimension = dimension(self.fibration);
        let mut loops = if self.is_direct() {
            Some(monodromy::by_vanishing_cycles(thimbles, dimension))
        } else {
            let equation = self.equation.get_or_init(|| self.basis().equation()).as_ref().map_err(Clone::clone)?;
            monodromy::by_connection(equation, &self.end, lattice, precision)?
        };
        // The cycles of a threefold can form the same lattice as those of an elliptic curve.
        for turn in loops.iter_mut().flatten().filter(|_| dimension != 1) {
            turn.kodaira = None;
        }
        Ok(loops)
    }
}

impl Periods {
    fn of(basis: &Basis, Lattice { periods, intersection }: Lattice, picture: Picture) -> Self {
        Self {
            basis: basis.monomials.clone(),
            forms: Matrix::from_fn(0, periods.columns(), |_, _| 0.into()),
            matrix: periods,
            intersection,
            monodromy: None,
            riemann: None,
            hodge_cycles: None,
            picture,
        }
    }

    fn accuracy(&self) -> f64 {
        let matrices =
            [&self.matrix, &self.forms].into_iter().chain(self.riemann.as_ref().map(|riemann| &riemann.matrix));
        matrices.map(Matrix::accuracy).fold(f64::INFINITY, f64::min)
    }
}
