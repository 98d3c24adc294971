//! A plane curve exactly, as a cover of a line.

use manin_algebra::internal::Arrange;
use manin_algebra::{Context, Parser, Polynomial, Rational};
use manin_numeric::Point;
use manin_numeric::internal::coefficients::{self, Field, IMAGINARY_UNITS, WithNumbers};

use crate::error::{Error, Result, check_size};
use crate::resultant::{dense, quotient, resultant};

/// The variables of the polynomials here: the base, the fibre, and the generator of the field.
pub(crate) const X: usize = 0;
pub(crate) const Y: usize = 1;
pub(crate) const THETA: usize = 2;

/// The work grows with the square of the number of branch points, and with the cube of the number of forms.
const MAX_BRANCH_POINTS: usize = 4096;
const MAX_FORMS: usize = 512;

/// A plane curve P(x, y) = 0 over a number field.
#[derive(Clone, Debug)]
pub struct Curve {
    pub(crate) polynomial: Polynomial,
    pub(crate) field: Field,
    /// Whether x and y have changed places, which gives fewer sheets or a cyclic cover.
    pub(crate) is_exchanged: bool,
    /// The coefficient of the highest power of y, and the discriminant in y.
    pub(crate) leading: Polynomial,
    pub(crate) discriminant: Polynomial,
    /// A polynomial over Q that has their roots among its own.
    pub(crate) eliminant: Polynomial,
    /// The components that do not cover the line: vertical lines, and the line at infinity.
    pub(crate) lines: usize,
    /// Every holomorphic differential is a combination of the xⁱ·yʲ·dx/P_y for these (i, j), by Baker's theorem.
    pub(crate) monomials: Vec<[usize; 2]>,
    pub(crate) context: Context,
}

impl Curve {
    /// The curve of a polynomial over Q in two variables, or of a homogeneous one in three, whose last is then 1.
    ///
    /// # Errors
    /// [`Error::NoCurve`], [`Error::RepeatedFactor`], a limit or a cancellation.
    pub fn new(polynomial: &Polynomial, context: &Context) -> Result<Self> {
        Self::with_numbers(polynomial, &[], context)
    }

    /// Reads a curve. A coefficient may hold radicals, and `i` and `I` are √−1.
    ///
    /// # Errors
    /// A syntax error, or as [`Curve::new`].
    pub fn parse(text: &str, context: &Context) -> Result<Self> {
        let parser =
            Parser::new().with_functions().with_possible_parameters(&IMAGINARY_UNITS).with_limits(context.limits());
        let values = vec![None; parser.symbols(text)?.parameters.len()];
        let WithNumbers { polynomial, numbers } = coefficients::read(&parser, text, &values, context)?.value;
        Self::with_numbers(&polynomial, &numbers, context)
    }

    /// The curve of a polynomial that has one more variable for each of some numbers, after its own.
    ///
    /// # Errors
    /// As [`Curve::new`].
    pub fn with_numbers(polynomial: &Polynomial, numbers: &[Point], context: &Context) -> Result<Self> {
        let count = polynomial.variables().checked_sub(numbers.len()).filter(|count| (2..=3).contains(count));
        let count = count.ok_or(Error::NoCurve)?;
        let given = WithNumbers { polynomial: polynomial.clone(), numbers: numbers.to_vec() };
        let (field, polynomial, lines) = if count == 3 {
            let (affine, lines) = chart(&given, context)?;
            let (field, polynomial) = Field::of(&affine, THETA, context)?;
            (field, polynomial, lines)
        } else {
            let (field, polynomial) = Field::of(&given, THETA, context)?;
            (field, polynomial, 0)
        };
        let [across, up] = [X, Y].map(|variable| polynomial.degree_in(variable) as usize);
        if across + up + lines == 0 {
            return Err(Error::NoCurve);
        }
        let exchanged = polynomial.select(&[Y, X, THETA]);
        let cost = |own: &Polynomial| (own.degree_in(Y) > 1, !is_cyclic(own), own.degree_in(Y));
        let is_exchanged = cost(&exchanged) < cost(&polynomial);
        let bound = across.max(up).saturating_mul(2 * across.min(up).max(1) - 1);
        check_size("the number of branch points that these degrees allow", bound, MAX_BRANCH_POINTS)?;
        let mut monomials = interior_monomials(&polynomial);
        check_size("the number of points inside the Newton polygon", monomials.len(), MAX_FORMS)?;
        let polynomial = if is_exchanged { exchanged } else { polynomial };
        monomials.iter_mut().filter(|_| is_exchanged).for_each(|monomial| monomial.reverse());

        context.stage("discriminant");
        let lines = lines + vertical_lines(&polynomial, &field)?;
        let leading = dense(&polynomial, Y).pop().unwrap_or_else(|| polynomial.clone());
        let discriminant = match polynomial.degree_in(Y) {
            0 | 1 => Polynomial::one(0),
            _ => quotient(&resultant(&polynomial, &polynomial.derivative(Y), Y, context)?, &leading)?,
        };
        let discriminant = field.scalars.reduce(discriminant)?;
        if discriminant.is_zero() {
            return Err(Error::RepeatedFactor);
        }
        let norm = |own: &Polynomial| match own.degree_in(THETA) {
            0 => Ok(own.clone()),
            _ => resultant(&field.minimal, own, THETA, context),
        };
        let eliminant = norm(&leading)?.times(&norm(&discriminant)?)?.widened(1).select(&[X]).primitive();
        let context = context.clone();
        Ok(Self { polynomial, field, is_exchanged, leading, discriminant, eliminant, lines, monomials, context })
    }

    /// The degree of the cover.
    pub(crate) fn sheets(&self) -> usize {
        self.polynomial.degree_in(Y) as usize
    }
}

/// The affine part of a projective curve, and how often it holds the line at infinity.
fn chart(given: &WithNumbers, context: &Context) -> Result<(WithNumbers, usize)> {
    /// The variable that becomes 1.
    const Z: usize = 2;
    let (_, exact) = Field::of(given, Z + 1, context)?;
    let degrees = || exact.monomials().map(|monomial| monomial[..=Z].iter().map(|&own| u64::from(own)).sum::<u64>());
    if exact.is_zero() || degrees().min() != degrees().max() {
        return Err(Error::NoCurve);
    }
    let lines = exact.monomials().map(|monomial| monomial[Z]).min().unwrap_or(0) as usize;
    if lines > 1 {
        return Err(Error::RepeatedFactor);
    }
    let others: Vec<usize> = (0..given.polynomial.variables()).filter(|&variable| variable != Z).collect();
    let polynomial = given.polynomial.substitute(Z, &Polynomial::constant(0, &Rational::from_integer(1.into())))?;
    Ok((WithNumbers { polynomial: polynomial.select(&others), numbers: given.numbers.clone() }, lines))
}

/// Whether a polynomial is c·yᵐ + p(x).
pub(crate) fn is_cyclic(polynomial: &Polynomial) -> bool {
    let top = polynomial.degree_in(Y);
    polynomial.monomials().all(|monomial| monomial[Y] == 0 || monomial[Y] == top && monomial[X] == 0)
}

/// The number of common roots of the coefficients of the powers of y.
fn vertical_lines(polynomial: &Polynomial, field: &Field) -> Result<usize> {
    let mut coefficients = dense(polynomial, Y);
    coefficients.arrange_by_key(|own| own.degree_in(X));
    let content = coefficients.into_iter().try_fold(Polynomial::zero(0), |common, own| field.gcd(own, common, X))?;
    if field.gcd(content.clone(), content.derivative(X), X)?.degree_in(X) > 0 {
        return Err(Error::RepeatedFactor);
    }
    Ok(content.degree_in(X) as usize)
}

/// The (i, j) for which (i + 1, j + 1) is inside the Newton polygon, by ascending degree.
fn interior_monomials(polynomial: &Polynomial) -> Vec<[usize; 2]> {
    let mut points: Vec<[i64; 2]> = polynomial.monomials().map(|own| [own[X].into(), own[Y].into()]).collect();
    points.arrange();
    points.dedup();
    let turns_left =
        |a: [i64; 2], b: [i64; 2], c: [i64; 2]| (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
    // Andrew's two chains give the sides, anticlockwise.
    let mut sides = Vec::new();
    for _ in 0..2 {
        let mut chain: Vec<[i64; 2]> = Vec::new();
        for &point in &points {
            while matches!(chain[..], [.., a, b] if !turns_left(a, b, point)) {
                chain.pop();
            }
            chain.push(point);
        }
        sides.extend(chain.windows(2).map(|ends| [ends[0], ends[1]]));
        points.reverse();
    }
    let range = |variable: usize| 1..i64::from(polynomial.degree_in(variable));
    let all = range(X).flat_map(|i| range(Y).map(move |j| [i, j]));
    let inside = all.filter(|&point| !sides.is_empty() && sides.iter().all(|&[a, b]| turns_left(a, b, point)));
    let mut monomials: Vec<[usize; 2]> = inside.map(|point| point.map(|own| own as usize - 1)).collect();
    monomials.arrange_by_key(|&[i, j]| (i + j, j));
    monomials
}
