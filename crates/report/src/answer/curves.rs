//! `periods`, where the question is about the Jacobian of a plane curve.

use manin_algebra::internal::{is_infinity, split_list};
use manin_algebra::{Context, Polynomial};
use manin_curves::{AbelJacobi, Curve, Differentials, Division, Endomorphisms, Isotypic, Jacobian, Place, Request};
use manin_numeric::internal::coefficients::WithNumbers;
use manin_numeric::{Ball, Matrix, Point};

use super::numbers::Written;
use super::numeric::digits;
use super::periods::power_of_ten;
use super::{Manner, Result};
use crate::Failure;
use crate::question::{Input, Periods};
use crate::report::{Cells, Report, Ring, Scope, Value};

/// A curve as it was read, and a report that says how.
pub(super) struct Given {
    curve: WithNumbers,
    report: Report,
}

impl Given {
    pub(super) fn read(input: &Input, options: &Periods, context: &Context) -> Result<Self> {
        let is_moved = !options.path.is_empty() || options.monodromy;
        let is_search = options.hodge_cycles || options.curves.is_some();
        if !options.forms.is_empty() || is_moved || is_search || options.method.is_some() {
            return Err(Failure::input(
                "--form, --path, --monodromy, --hodge-cycles, --curves and --method are for a lattice, not a Jacobian",
            ));
        } else if input.projective && input.weights.iter().flatten().any(|&weight| weight != 1) {
            return Err(Failure::input("for the Jacobian of a weighted curve, give an affine equation"));
        }
        let written = Written::new(input, &options.at, context)?;
        let (symbols, named) = (&written.symbols, |failure| written.named(failure, "curve"));
        let count = symbols.variables.len();
        if count != 2 + usize::from(input.projective) {
            return Err(named(Failure::input(
                "a plane curve has two variables, or three with --projective; give other names values with --at",
            )));
        }
        let valued = written.valued(&options.at, context).map_err(named)?;
        let curve = valued.fibre();
        let mut report = Report::new(Scope::new(&symbols.variables, &vec![1; count], &[]));
        report.notes = valued.notes;
        report.add("curve", Value::word(input.text.trim()));
        let WithNumbers { polynomial, numbers } = &valued.polynomial;
        if numbers.is_empty() && valued.level.iter().all(|level| *level == Point::Exact(0.into())) {
            report.show("Curve", Value::polynomial(Ring::Space, polynomial.clone())).symbol("curve");
        } else {
            // A program has this in a comment of one line.
            report.show("Curve", Value::word(input.text.split_whitespace().collect::<Vec<_>>().join(" ")));
        }
        report.add("vars", Value::words(&symbols.variables)).label("Variables");
        report.add("projective", Value::Flag(input.projective));
        report.add_point_values(&valued.given);
        Ok(Self { curve, report })
    }

    pub(super) fn answer(self, options: &Periods, manner: Manner, context: &Context) -> Result<Report> {
        let Self { curve, mut report } = self;
        let mut request = Request::default();
        (request.digits, request.reduced, request.endomorphisms) =
            (digits(options.digits), options.reduced, options.endomorphisms);
        request.divisor =
            options.abel_jacobi.as_deref().map(divisor).transpose().map_err(|own| own.within("--abel-jacobi"))?;
        let digits = request.digits;
        let found = Curve::with_numbers(&curve.polynomial, &curve.numbers, context)?.jacobian(&request)?;
        let Jacobian { differentials, period_matrix, riemann_matrix, j_invariant, abel_jacobi, endomorphisms, .. } =
            &found;
        report.add("digits", Value::count(digits));
        report.add("genus", Value::count(found.genus())).label("Genus").export();
        report.add_differentials(differentials, digits, manner);
        report.add_matrix("Periods", "periods", period_matrix, digits);
        report.add_matrix("Riemann matrix", "riemann_matrix", riemann_matrix, digits);
        if let Some(j) = j_invariant {
            let json = report.add_balls("j-invariant", "j_invariant", &row(std::slice::from_ref(j)), digits);
            if let Some(Value::Sequence(balls)) = json.first() {
                report.add("j_invariant", balls[0].clone());
            }
        }
        if let Some(AbelJacobi { integrals, coordinates, .. }) = abel_jacobi {
            let coordinates: Vec<Ball> = coordinates.iter().cloned().map(Ball::from).collect();
            report.add_row("Abel-Jacobi image", "abel_jacobi", integrals, digits);
            report.add_row("In periods", "abel_jacobi_coordinates", &coordinates, digits);
        }
        if let Some(ring) = endomorphisms {
            report.add_endomorphisms(ring);
        }
        if options.plot {
            report.add("plot", Value::word(found.branching.to_svg()));
        }
        Ok(report.finish(true))
    }
}

/// Reads a sum of whole multiples of places, such as `2*(0, 1) - (2, 3) - infinity`.
fn divisor(text: &str) -> Result<Vec<(i64, Place)>> {
    let mut starts = vec![0];
    let mut depth = 0i64;
    for (index, character) in text.char_indices() {
        depth += i64::from(character == '(') - i64::from(character == ')');
        if depth == 0 && matches!(character, '+' | '-') && !text[..index].trim().is_empty() {
            starts.push(index);
        }
    }
    let ends = starts.iter().skip(1).copied().chain([text.len()]);
    starts.iter().zip(ends).map(|(&start, end)| term(text[start..end].trim())).collect()
}

fn term(text: &str) -> Result<(i64, Place)> {
    let unreadable =
        || Failure::input(format!("`{text}` is no term of a divisor, such as (0, 1), -2*(1/2, sqrt(3)) or infinity"));
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text).trim_start();
    let (count, rest) = unsigned.split_at(unsigned.find(|own: char| !own.is_ascii_digit()).ok_or_else(unreadable)?);
    let rest = rest.trim_start();
    let place = rest.strip_prefix('*').filter(|_| !count.is_empty()).unwrap_or(rest).trim_start();
    let count: i64 = if count.is_empty() { 1 } else { count.parse().map_err(|_| unreadable())? };
    let place = match place.strip_prefix('(').and_then(|own| own.strip_suffix(')')).map(split_list).as_deref() {
        Some([x, y]) => Place::finite(Point::parse(x)?, Point::parse(y)?),
        None if is_infinity(place) => Place::Infinity,
        _ => return Err(unreadable()),
    };
    Ok((if text.starts_with('-') { -count } else { count }, place))
}

fn row(balls: &[Ball]) -> Matrix {
    Matrix::from_fn(1, balls.len(), |_, j| balls[j].clone())
}

/// The simple factors of the endomorphisms of a part times R, as `C` or `M_2(R)`.
fn real_factors(part: &Isotypic) -> Vec<String> {
    let letter = match part.division {
        Division::Real => "R",
        Division::Complex => "C",
        Division::Quaternion => "H",
    };
    vec![if part.size == 1 { letter.into() } else { format!("M_{}({letter})", part.size) }; part.copies]
}

impl Report {
    pub(super) fn add_matrix(&mut self, label: &str, key: &str, matrix: &Matrix, digits: u32) {
        let rows = if matrix.rows() == 0 { Vec::new() } else { self.add_balls(label, key, matrix, digits) };
        self.add(key, Value::Sequence(rows));
    }

    fn add_row(&mut self, label: &str, key: &str, balls: &[Ball], digits: u32) {
        let json = if balls.is_empty() { None } else { self.add_balls(label, key, &row(balls), digits).pop() };
        self.add(key, json.unwrap_or(Value::Sequence(Vec::new())));
    }

    fn add_differentials(&mut self, differentials: &Differentials, digits: u32, manner: Manner) {
        let names = self.scope.variables[..2].to_vec();
        let label = format!("Differentials, times d{}/P_{}", names[0], names[1]);
        let written = |all: &[Polynomial]| Value::words(&all.iter().map(|own| own.to_text(&names)).collect::<Vec<_>>());
        let count = self.scope.variables.len();
        let exponents = |own: &[usize; 2]| (0..count).map(|k| own.get(k).map_or(0, |&power| power as u32)).collect();
        let listed = Value::List(Cells::Monomials(differentials.monomials.iter().map(exponents).collect()));
        // Fractions that are recognised have no proof, so --certify leaves them out.
        let numerators = differentials.numerators().filter(|_| differentials.are_monomials() || !manner.certify);
        self.add("differentials", numerators.as_deref().map_or(Value::Null, written));
        if let Some(numerators) = numerators.filter(|all| !all.is_empty()) {
            let in_scope = numerators.iter().map(|own| own.embed(count, &[0, 1]));
            let shown = match differentials.are_monomials() {
                true => listed.clone(),
                false => Value::polynomials(Ring::Space, in_scope.collect::<Vec<_>>()),
            };
            self.show(label, shown).symbol("differentials");
        }
        if !differentials.are_monomials() {
            if !manner.certify && differentials.numerators().is_some() {
                self.lacks_proof("the fractions in the differentials, which are recognised from balls");
            }
            let monomial = |own: &[usize; 2]| Polynomial::monomial(&own.map(|exponent| exponent as u32)).ok();
            let monomials: Vec<Polynomial> = differentials.monomials.iter().filter_map(monomial).collect();
            self.add("differential_monomials", written(&monomials));
            self.show("Monomials of the differentials", listed).symbol("differential_monomials");
            self.add_matrix("Their coefficients", "differential_coefficients", &differentials.coefficients, digits);
        }
    }

    fn add_endomorphisms(&mut self, ring: &Endomorphisms) {
        self.add("endomorphism_rank", Value::count(ring.basis.len())).label("Endomorphisms found").export();
        let algebra: Option<Vec<String>> =
            ring.parts.as_ref().map(|parts| parts.iter().flat_map(real_factors).collect());
        self.add("endomorphism_type", algebra.as_deref().map_or(Value::Null, Value::words));
        let factors = |part: &Isotypic| part.simple_dimension.map(|own| vec![own; part.dimension / own]);
        let dimensions = ring.parts.as_ref().and_then(|parts| parts.iter().map(factors).collect::<Option<Vec<_>>>());
        let dimensions = dimensions.map(|own| Value::counts(&own.concat()));
        self.add("simple_dimensions", dimensions.clone().unwrap_or(Value::Null));
        if !ring.basis.is_empty() {
            self.show("Their real algebra", Value::word(algebra.map_or("unknown".into(), |own| own.join(" x "))));
            self.show("Simple factors, by dimension", dimensions.unwrap_or(Value::word("unknown")));
        }
        let shown = |(matrix, number): (&Vec<Vec<_>>, usize)| {
            self.show_integers(&format!("R_{number}"), &format!("R_{number}"), matrix)
        };
        let matrices = ring.basis.iter().zip(1..).map(shown).collect();
        self.add("endomorphisms", Value::Sequence(matrices));
        self.add("gap", power_of_ten(ring.gap.log10().floor())).label("A missed one is longer than");
        let residual = (ring.residual.log2() * std::f64::consts::LOG10_2).ceil();
        self.add("residual", power_of_ten(residual)).label("Their equations hold within");
        self.lacks_proof("the endomorphisms, which come from a numerical search");
    }
}
