//! `integral`, `laurent` and `diagonal`, and `picard-fuchs` where the lattice cannot take the input.

use std::sync::Arc;

use manin_algebra::internal::split_list;
use manin_algebra::{Context, Fault, Parser, Polynomial};
use manin_brieskorn::Note;
use manin_integrals::{Error, Form, Integral, Minimality, Reduction, System};

use manin_series::Series;

use super::equation::Details;
use super::reading::{
    TWO_EQUATIONS, declarations, parameter, rational_values, roles, with_names, with_valued_parameters,
};
use super::{Manner, Result};
use crate::Failure;
use crate::question::{self, Input, Kind, PicardFuchs};
use crate::report::{Report, Ring, Scope, Value};

pub(super) fn answer(input: &Input, options: &question::Integral, manner: Manner, context: &Context) -> Result<Report> {
    let is_series = options.kind != Kind::Integral;
    let input = &with_valued(input, &options.at, is_series, context);
    let reader = options.over.iter().fold(reader(input, context), |reader, domain| reader.over(domain));
    if is_series && (input.projective || options.torus || options.over.is_some()) {
        return Err(Failure::input(
            "a series has one cycle, so --over, --projective and --torus are for integral alone",
        ));
    } else if !is_series && options.terms.is_some() {
        return Err(Failure::input("--terms is for laurent and diagonal; operator --series gives series of periods"));
    } else if !is_series && options.analysis != Default::default()
        || options.kind != Kind::Diagonal && !options.direction.is_empty()
    {
        return Err(Failure::input("only a series has terms, a sum and a growth, and only a diagonal a direction"));
    } else if input.weights.is_some() && !input.projective {
        return Err(Failure::input("an integral has --weights only with --projective"));
    }
    let integral = match options.kind {
        Kind::Integral => reader.integral(&input.text),
        Kind::Laurent => reader.laurent(&input.text),
        Kind::Diagonal => reader.diagonal(&input.text),
    };
    let integral = integral.map_err(|error| with_mend(error, input, context))?;
    describe(integral, input, options, Wanted { is_integrand: !is_series, ..Wanted::default() }, manner, context)
}

/// The operator of a form on a family, as that of an integral.
pub(super) fn picard_fuchs(input: &Input, asked: &PicardFuchs, manner: Manner, context: &Context) -> Result<Report> {
    let input = &with_valued(input, &asked.at, false, context);
    // A product of powers is no hypersurface, but the whole integrand.
    let integral = match reader(input, context).integral(&input.text) {
        Ok(whole) if whole.powers().next().is_some() || whole.exponential()?.is_some() => match asked.form {
            Some(_) => {
                return Err(Failure::input("with powers the input is the whole integrand, so it takes no --form"));
            }
            None => whole,
        },
        _ => reader(input, context)
            .residue(&input.text, asked.form.as_deref())
            .map_err(|error| with_mend(error, input, context))?,
    };
    let is_top_form =
        asked.form.as_deref().is_none_or(|form| reader(input, context).is_function(integral.symbols(), form));
    if asked.module.is_some_and(|module| (module == question::Module::H2) != is_top_form) {
        return Err(Failure::input(
            "without a lattice the module is that of the form; drop --module, and write a form of H' with differentials",
        ));
    }
    let options = question::Integral {
        at: asked.at.clone(),
        depth: asked.depth,
        connection: asked.connection,
        theta: asked.theta,
        singularities: asked.singularities,
        scheme: asked.scheme,
        ..Default::default()
    };
    super::check_system(asked)?;
    describe(
        integral,
        input,
        &options,
        Wanted { form: asked.form.as_deref(), is_system: asked.system, is_integrand: false },
        manner,
        context,
    )
}

/// What the options of an integral do not say. Only `picard-fuchs` has a form, or asks for a system.
#[derive(Clone, Copy, Default)]
struct Wanted<'a> {
    form: Option<&'a str>,
    is_system: bool,
    /// Whether the text is the whole integrand.
    is_integrand: bool,
}

/// The input, with the variables that `--at` gives values as parameters.
pub(super) fn with_valued(input: &Input, at: &[String], is_series: bool, context: &Context) -> Input {
    let symbols = if at.is_empty() {
        None
    } else if is_series {
        Parser::new().with_declarations(declarations(input)).symbols(&input.text).ok()
    } else {
        reader(input, context).symbols(&input.text).ok()
    };
    symbols.and_then(|symbols| with_valued_parameters(input, at, &symbols)).unwrap_or_else(|| input.clone())
}

pub(super) fn reader(input: &Input, context: &Context) -> manin_integrals::Input {
    let mut reader = manin_integrals::Input::new().with_declarations(declarations(input)).with_context(context);
    if let Some(weights) = &input.weights {
        reader = reader.with_weights(weights);
    }
    if input.projective { reader.projective() } else { reader }
}

pub(super) fn with_mend(error: Error, input: &Input, context: &Context) -> Failure {
    let failure = Failure::from(error.clone());
    match error {
        Error::Algebra(manin_algebra::Error::Syntax(syntax)) => failure.and(match syntax.fault() {
            Fault::UnknownSymbol(_) => {
                "\nDeclare it with --vars if it is a variable, or with --params if it is a parameter."
            }
            Fault::Comma => TWO_EQUATIONS,
            _ => "",
        }),
        Error::NotHomogeneous | Error::Degree { .. } | Error::Weights => reader(input, context)
            .symbols(&input.text)
            .iter()
            .fold(failure, |failure, symbols| with_names(failure, "input", symbols)),
        _ => failure,
    }
}

fn describe(
    integral: Integral,
    input: &Input,
    options: &question::Integral,
    Wanted { form, is_system, is_integrand }: Wanted,
    manner: Manner,
    context: &Context,
) -> Result<Report> {
    let symbols = integral.symbols().clone();
    let mut report = Report::new(Scope {
        is_family: true,
        ..Scope::new(&symbols.variables, &vec![1; symbols.variables.len()], &symbols.parameters)
    });
    report.add_integrand(&integral, options.kind, input.projective)?;
    if is_integrand {
        report.add("integrand", Value::word(input.text.trim()));
        report.add("projective", Value::Flag(input.projective));
        if let Some(weights) = &input.weights {
            report.add("weights", Value::counts(weights));
        }
    }
    if let Some(form) = form {
        report.add("form", Value::word(form.trim())).label("Form");
    }
    report
        .add_answers(integral, input, options, is_system, manner, context)
        .map_err(|failure| with_names(failure, "input", &symbols))?;
    Ok(report.finish(manner.certify))
}

impl Report {
    fn add_integrand(&mut self, integral: &Integral, kind: Kind, is_projective: bool) -> Result {
        let symbols = integral.symbols();
        self.notes.extend(integral.remarks().iter().map(ToString::to_string));
        if !symbols.doubtful.is_empty() {
            self.notes.push(super::reading::as_parameters(&symbols.doubtful, symbols));
        }
        if let names @ [_, ..] = integral.doubtful_variables() {
            let (note, roles) = (Note::AsVariables(names.to_vec()), roles(symbols));
            self.notes.push(format!("{note}, which makes {roles}; for a weight, use --params {}", names.join(",")));
        }
        let (factors, exponents): (Vec<Polynomial>, Vec<u32>) =
            integral.denominator().map(|(base, order)| (base.clone(), order)).unzip();
        let parts = [
            ("numerator", Value::polynomial(Ring::Space, integral.numerator().clone())),
            ("factors", Value::polynomials(Ring::Space, factors.clone())),
            ("exponents", Value::counts(&exponents)),
        ];
        self.add_parts("function", parts);
        let label = match kind {
            Kind::Integral if is_projective => "Projective integrand",
            Kind::Integral => "Integrand",
            Kind::Laurent => "Constant terms of the powers of",
            Kind::Diagonal => "Diagonal of",
        };
        self.show(label, Value::Function(integral.numerator().clone(), factors.into_iter().zip(exponents).collect()));
        self.add_powers("powers", "Times, up to a constant", integral.powers());
        if let Some([numerator, denominator]) = integral.exponential()? {
            let poles = if denominator.is_one() { Vec::new() } else { vec![(denominator.clone(), 1)] };
            self.show("Times the exponential of", Value::Function(numerator.clone(), poles));
            let parts = [("numerator", numerator), ("denominator", denominator)];
            self.add_parts("exponential", parts.map(|(key, own)| (key, Value::polynomial(Ring::Space, own))));
        }
        self.add("vars", Value::words(&symbols.variables)).label("Variables");
        self.add("params", Value::words(&symbols.parameters)).label("Parameters");
        self.add("engine", Value::word("integrals")).label("Engine");
        Ok(())
    }

    /// Adds a record, whose parts the exports assign one by one.
    fn add_parts<const N: usize>(&mut self, key: &str, parts: [(&str, Value); N]) {
        for (part, value) in &parts {
            self.assign(format!("{key}_{part}"), value.clone());
        }
        self.add(key, Value::record(parts));
    }

    /// Adds some bases with their exponents, if there are any.
    fn add_powers<'p>(&mut self, key: &str, label: &str, powers: impl Iterator<Item = &'p (Polynomial, Polynomial)>) {
        let (bases, exponents): (Vec<Polynomial>, Vec<Polynomial>) = powers.cloned().unzip();
        if bases.is_empty() {
            return;
        }
        let names = [&self.scope.variables[..], &self.scope.parameters].concat();
        let power =
            |(base, own): (&Polynomial, &Polynomial)| format!("({})^({})", base.to_text(&names), own.to_text(&names));
        self.show(label, Value::word(bases.iter().zip(&exponents).map(power).collect::<Vec<_>>().join("*")));
        let parts = [("bases", bases), ("exponents", exponents)];
        self.add_parts(key, parts.map(|(part, own)| (part, Value::polynomials(Ring::Space, own))));
    }

    fn add_answers(
        &mut self,
        mut integral: Integral,
        input: &Input,
        options: &question::Integral,
        is_system: bool,
        manner: Manner,
        context: &Context,
    ) -> Result {
        let names = self.scope.parameters.clone();
        let values = rational_values(&names, &options.at, None)?;
        for (index, value) in &values {
            integral = integral.at(*index, value.clone())?;
        }
        let valued: Vec<usize> = values.iter().map(|(index, _)| *index).collect();
        let (direction, further) = directions(&integral, &valued, input.wrt.as_deref(), options, is_system)?;
        if !is_system {
            self.add("wrt", Value::word(&names[direction]));
        }
        self.set_values(values);
        if let Some(domain) = &options.over {
            self.add("over", Value::word(domain.trim())).label("Over");
        }
        let details = Details::new(options.theta, options.singularities, options.scheme, manner);
        details.check(&self.scope, direction)?;

        if options.torus {
            self.add("torus", Value::Flag(true));
            self.show("Cycles", Value::word("those that avoid the coordinate hyperplanes"));
            integral = integral.on_torus();
        }
        // Only the torus of a Laurent polynomial gives all the forms of an orbit one period.
        if options.connection && options.kind != Kind::Laurent {
            integral = integral.without_symmetry();
        }
        let integral = options.depth.into_iter().fold(integral, Integral::with_depth);
        if !options.direction.is_empty() {
            let series = Series::of_diagonal(&integral, &options.direction, context)?;
            self.add("direction", Value::counts(&options.direction)).label("Direction");
            self.add_whole_series(&series, details, options.terms, context)?;
            return self.add_analysis(&series, &options.analysis, context);
        }
        let reduction = integral.reduce_along(direction, &further)?;
        if is_system {
            self.add_annihilator(reduction.annihilator()?)?;
            self.lacks_proof("the system of an integral");
        } else {
            self.add_operator(&integral, &reduction, details, manner, context)?;
        }
        if options.over.is_some() {
            self.add_homogeneous(&integral.over_cycles(), direction, options.theta, manner)?;
        }
        if let Some(count) = options.terms {
            self.add_terms(&reduction, count)?;
            self.lacks_proof("the terms of the series");
        }
        let is_one_series =
            options.kind != Kind::Integral && (0..names.len()).all(|own| valued.contains(&own) != (own == direction));
        if is_one_series {
            let series = Series::of_integral(&reduction, context)?;
            self.add_initial_terms(&series);
            self.add_analysis(&series, &options.analysis, context)?;
        } else if options.analysis != Default::default() {
            return Err(Failure::input(
                "a sum, a far term or a growth needs a value from --at for each parameter but the variable",
            ));
        }
        if options.connection {
            let system = reduction.system()?;
            if manner.certify && (options.kind == Kind::Laurent || !integral.certify_system(direction, &system)?) {
                self.lacks_proof("the connection");
            }
            if options.over.as_deref().is_some_and(|domain| domain.trim() != "orthant") {
                self.show("Variables of the forms", Value::word("those of the orthant that is mapped onto the domain"));
            }
            self.add_system(direction, system);
        }
        Ok(())
    }

    /// Adds the operator of the closed cycles.
    fn add_homogeneous(&mut self, integral: &Integral, direction: usize, is_theta: bool, manner: Manner) -> Result {
        let operator = integral.reduce(direction)?.equation()?.operator;
        if manner.certify && !integral.certify(&operator)? {
            self.lacks_proof("the operator of the closed cycles");
        }
        let coefficients: Arc<[Polynomial]> =
            if is_theta { operator.in_theta()? } else { operator.coefficients }.into();
        self.add("homogeneous", Value::polynomials(Ring::Base, coefficients.clone()));
        self.show("Operator of closed cycles", Value::Operator { direction, is_theta, coefficients })
            .symbol("L_homogeneous");
        Ok(())
    }

    fn add_operator(
        &mut self,
        integral: &Integral,
        reduction: &Reduction,
        details: Details,
        manner: Manner,
        context: &Context,
    ) -> Result {
        let equation = reduction.equation()?;
        if manner.certify && !integral.certify(&equation.operator)? {
            self.lacks_proof("the operator of an integral whose proof is too large");
        }
        self.add_equation(equation.operator, details, context)?;
        self.add_minimality(reduction.depth(), equation.minimality);
        Ok(())
    }

    fn add_minimality(&mut self, depth: u32, minimality: Minimality) {
        self.add("depth", Value::count(depth)).label("Depth");
        let (key, bound, words) = match minimality {
            Minimality::Degree(degree) => {
                ("degree", degree, format!("no operator of lower order and of degree up to {degree} kills the series"))
            }
            Minimality::Depth(seen) if seen > depth => {
                ("depth", seen as usize, format!("depth {seen} gives no lower order"))
            }
            _ => ("depth", depth as usize, format!("unknown; --depth {} may give a lower order", depth + 1)),
        };
        self.add("minimality", Value::record([(key, Value::count(bound))]));
        self.show("Minimality", Value::word(words));
    }

    fn add_terms(&mut self, reduction: &Reduction, count: usize) -> Result {
        let series = reduction.terms(count)?;
        let scale = series.denominator.leading_coefficient().recip();
        let terms: Vec<Polynomial> = series.numerators.iter().map(|term| term.scaled(&scale)).collect();
        let terms = if terms.iter().all(Polynomial::is_constant) {
            Value::numbers(terms.iter().map(Polynomial::leading_coefficient).collect())
        } else {
            Value::polynomials(Ring::Base, terms)
        };
        self.add("terms", terms).label("Terms").export();
        if !series.denominator.is_constant() {
            self.add("terms_denominator", Value::polynomial(Ring::Base, series.denominator.monic()))
                .label("All divided by")
                .export();
        }
        Ok(())
    }

    fn add_system(&mut self, direction: usize, system: System) {
        let name = self.scope.fresh_name(&["F"]);
        self.add("hypersurface", Value::polynomial(Ring::Space, system.denominator)).label(&name).export();
        self.add_powers("basis_powers", "All forms times", system.powers.iter());
        let names = [&self.scope.variables[..], &self.scope.parameters].concat();
        let bases: Vec<String> = system.powers.iter().map(|(base, _)| format!("({})", base.to_text(&names))).collect();
        let forms: Vec<String> =
            system.basis.iter().map(|form| form_text(form, &self.scope.variables, &name, &bases)).collect();
        if !bases.is_empty() {
            self.add(
                "basis_lowered",
                Value::Sequence(system.basis.iter().map(|form| Value::counts(&form.lowered)).collect()),
            );
        }
        self.add("basis", Value::words(&forms)).label("Basis");
        let exponents = system.basis.iter().map(|form| {
            form.exponents
                .iter()
                .map(|&e| Polynomial::constant(0, &manin_algebra::Rational::from_integer(e.into())))
                .collect()
        });
        let orders: Vec<u32> = system.basis.iter().map(|form| form.pole_order).collect();
        self.assign("basis_exponents", Value::matrix(Ring::Base, self.scope.variables.len(), exponents.collect()));
        self.add(
            "basis_exponents",
            Value::Sequence(system.basis.iter().map(|form| Value::counts(&form.exponents)).collect()),
        );
        self.add("basis_pole_orders", Value::counts(&orders)).export();

        let denominator = Value::polynomial(Ring::Base, system.coordinates.denominator);
        let coefficients = Value::polynomials(Ring::Base, system.coordinates.numerators);
        self.show("Coordinates of the integrand", coefficients.clone()).symbol("coordinates");
        self.show("Their denominator", denominator.clone()).symbol("coordinates_denominator");
        self.add("coordinates", Value::record([("denominator", denominator), ("coefficients", coefficients)]));
        let parameters = self.scope.parameters.clone();
        let connections = [(direction, system.connection)].into_iter().chain(system.further);
        self.add_connections(connections.map(|(own, connection)| (&parameters[own], connection)));
    }
}

/// The parameter of the operator, and the further ones of a system.
fn directions(
    integral: &Integral,
    valued: &[usize],
    wrt: Option<&str>,
    options: &question::Integral,
    is_system: bool,
) -> Result<(usize, Vec<usize>)> {
    let names = &integral.symbols().parameters;
    let possible: Vec<usize> = (0..names.len()).filter(|&own| !integral.is_in_exponent(own)).collect();
    let free: Vec<usize> = possible.iter().copied().filter(|own| !valued.contains(own)).collect();
    let named: Vec<&str> = wrt.map(split_list).unwrap_or_default();
    let find = |name: &&str| parameter(names, Some(name), "--wrt");
    let mut all = match options.kind {
        Kind::Laurent | Kind::Diagonal => {
            [Ok(names.len() - 1)].into_iter().chain(named.iter().skip(1).map(find)).collect::<Result<_>>()?
        }
        Kind::Integral if is_system && !free.is_empty() => free,
        Kind::Integral if !named.is_empty() => named.iter().map(find).collect::<Result<_>>()?,
        Kind::Integral if names.iter().any(|name| name == "t") => vec![find(&"t")?],
        Kind::Integral if possible.len() == 1 => possible,
        Kind::Integral if options.connection && !free.is_empty() => free,
        Kind::Integral => vec![parameter(names, None, "--wrt")?],
    };
    if all.len() > 1 && !(options.connection || is_system) {
        return Err(Failure::input("an operator is in one parameter; --wrt takes several only with --connection"));
    } else if (1..all.len()).any(|place| all[..place].contains(&all[place])) {
        return Err(Failure::input("--wrt names a parameter twice"));
    }
    Ok((all.remove(0), all))
}

/// A form as a function that `integral` reads, once F is written out.
fn form_text(form: &Form, variables: &[String], denominator: &str, bases: &[String]) -> String {
    let power = |name: &str, exponent: u32| if exponent == 1 { name.to_owned() } else { format!("{name}^{exponent}") };
    let side = |sign: i32| -> Vec<String> {
        let factors = variables.iter().zip(&form.exponents).filter(|(_, exponent)| exponent.signum() == sign);
        factors.map(|(name, exponent)| power(name, exponent.unsigned_abs())).collect()
    };
    let above = Some(side(1).join("*")).filter(|text| !text.is_empty()).unwrap_or_else(|| "1".into());
    let poles =
        [(denominator, &form.pole_order)].into_iter().chain(bases.iter().map(String::as_str).zip(&form.lowered));
    let poles = poles.filter(|(_, order)| **order > 0).map(|(base, order)| power(base, *order));
    match &side(-1).into_iter().chain(poles).collect::<Vec<_>>()[..] {
        [] => above,
        [below] => format!("{above}/{below}"),
        below => format!("{above}/({})", below.join("*")),
    }
}
