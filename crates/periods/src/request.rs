//! A question about the periods of one fibre, and its answer.

use manin_algebra::Polynomial;
use manin_brieskorn::{Coordinates, Form, Subject};
use manin_numeric::internal::{check_digits, with_digits};
use manin_numeric::{Ball, Gaussian, Matrix, Point};

use crate::affine::Transport;
use crate::fibre::{Fibre, Lattice};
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
    /// A row for each form of the subject's basis, and a column for each cycle of a basis over Z. The forms are the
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
    let fibration = subject.fibration();
    let dimension = fibration.variables().len().saturating_sub(1 + usize::from(fibration.is_projective()));
    if fibration.milnor_number() == 0 {
        return Err(Error::WrongKind("the polynomial has no critical point, so its fibres have no cycles"));
    } else if request.riemann && dimension != 1 {
        return Err(Error::WrongKind("only a curve has a Riemann matrix"));
    } else if request.hodge_cycles && !(fibration.is_projective() && dimension.is_multiple_of(2)) {
        return Err(Error::WrongKind("Hodge cycles are sought on a projective hypersurface of even dimension"));
    } else if fibration.parameters().is_empty() && (request.monodromy || !request.path.is_empty()) {
        return Err(Error::WrongKind("loops and paths need a parameter"));
    }
    let fibre = Fibre::new(subject, &request.at, request.direction)?;
    let start = request.at.get(request.direction).cloned().unwrap_or_default();
    let end = request.path.last().unwrap_or(&start);
    let transport = (!request.path.is_empty()).then(|| fibre.equation()).transpose()?.map(|equation| Transport {
        equation,
        path: [&start].into_iter().chain(&request.path).cloned().map(Point::from).collect(),
    });
    transport.iter().try_for_each(|transport| transport.equation.check_path(&transport.path))?;
    let forms: Vec<_> = request.forms.iter().map(|form| fibre.coordinates(form)).collect::<Result<_>>()?;
    if forms
        .iter()
        .flatten()
        .flatten()
        .any(|part| crate::affine::vanishes(&part.denominator.select(&[request.direction]), end))
    {
        return Err(Error::WrongKind("a form has a pole at this point"));
    }
    let has_own_loops = fibre.is_direct() && transport.is_none();
    let equation = (request.monodromy && !has_own_loops).then(|| fibre.equation()).transpose()?;

    let digits = if request.hodge_cycles { request.digits.max(hodge::digits(fibration)) } else { request.digits };
    let attempt = |precision: u32| -> Result<Option<Periods>> {
        // The way from the vanishing cycles to another basis loses some bits. Without one, fewer than usual are lost.
        let precision = if has_own_loops { precision - 24 } else { precision + 8 };
        let Some((thimbles, mut lattice)) = fibre.cycles(precision)? else { return Ok(None) };
        if let Some(transport) = &transport {
            lattice.periods = transport.carry(&lattice.periods, precision)?;
        }
        let mut answer = Periods::of(lattice.clone(), Picture::new(&thimbles));
        if answer.accuracy() < f64::from(digits) * std::f64::consts::LOG2_10 {
            // This answer only shows how many bits are missing.
            return Ok(Some(answer));
        }
        answer.forms = rows_at(&forms, request.direction, end, lattice.periods.rows(), precision)
            .mul(&lattice.periods, precision)?;
        answer.monodromy = match &equation {
            Some(equation) => monodromy::by_connection(equation, end, &lattice, precision)?,
            None => request.monodromy.then(|| monodromy::by_vanishing_cycles(&thimbles, dimension)),
        };
        // The cycles of a threefold can form the same lattice as those of an elliptic curve.
        answer.monodromy.iter_mut().flatten().filter(|_| dimension != 1).for_each(|turn| turn.kodaira = None);
        answer.riemann = request.riemann.then(|| riemann::of(fibration, &lattice, precision)).transpose()?;
        answer.hodge_cycles = request.hodge_cycles.then(|| hodge::search(fibration, &lattice)).transpose()?;
        Ok(Some(answer).filter(|answer| answer.monodromy.is_some() == request.monodromy))
    };
    let answer =
        with_digits(digits, |answer: &Option<Periods>| answer.as_ref().map_or(0.0, Periods::accuracy), attempt)?;
    answer.ok_or(manin_numeric::Error::Effort("the precision").into())
}

impl Periods {
    fn of(Lattice { periods, intersection }: Lattice, picture: Picture) -> Self {
        Self {
            matrix: periods,
            intersection,
            forms: Matrix::identity(0),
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

/// The coordinates of some forms at a value of the direction. They are summed exactly, so that a form without periods
/// gets exact zeros.
fn rows_at(forms: &[Vec<[Coordinates; 2]>], direction: usize, point: &Gaussian, size: usize, precision: u32) -> Matrix {
    let value = |polynomial: &Polynomial| crate::affine::value(&polynomial.select(&[direction]), point);
    let entry = |fraction: &Coordinates, index: usize| {
        let below = value(&fraction.denominator);
        &value(&fraction.numerators[index]) * &Gaussian::new(&below.re / below.norm(), -&below.im / below.norm())
    };
    Matrix::from_fn(forms.len(), size, |i, j| {
        let terms = forms[i].iter().map(|[factor, row]| &entry(factor, 0) * &entry(row, j));
        Ball::from_gaussian(&terms.fold(Gaussian::default(), |sum, term| &sum + &term), precision)
    })
}
