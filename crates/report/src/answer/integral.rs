//! `integral`, `laurent` and `diagonal`, and `picard-fuchs` where the lattice cannot take the input.

use manin_algebra::{Context, Fault, Parser, Polynomial};
use manin_brieskorn::Note;
use manin_integrals::{Error, Form, Integral, Minimality, Reduction, System};

use super::equation::Details;
use super::reading::{
    TWO_EQUATIONS, assignments, declarations, parameter, rational, roles, with_names, with_valued_parameters,
};
use super::{Manner, Result};
use crate::Failure;
use crate::question::{self, Input, Kind, PicardFuchs};
use crate::report::{Report, Ring, Scope, Value};

pub(super) fn answer(input: &Input, options: &question::Integral, manner: Manner, context: &Context) -> Result<Report> {
    let is_series = options.kind != Kind::Integral;
    let input = &with_valued(input, &options.at, is_series, context);
    let reader = reader(input, context);
    if is_series && (input.projective || options.torus) {
        return Err(Failure::input("a series has one cycle, so --projective and --torus are for integral alone"));
    } else if !is_series && options.terms.is_some() {
        return Err(Failure::input("--terms is for laurent and diagonal; operator --series gives series of periods"));
    } else if input.weights.is_some() && !input.projective {
        return Err(Failure::input("an integral has --weights only with --projective"));
    }
    let integral = match options.kind {
        Kind::Integral => reader.integral(&input.text),
        Kind::Laurent => reader.laurent(&input.text),
        Kind::Diagonal => reader.diagonal(&input.text),
    };
    describe(integral.map_err(|error| with_mend(error, input, context))?, input, options, None, manner, context)
}

/// The operator of a form on a family, as that of an integral.
pub(super) fn picard_fuchs(input: &Input, asked: &PicardFuchs, manner: Manner, context: &Context) -> Result<Report> {
    let input = &with_valued(input, &asked.at, false, context);
    let integral = reader(input, context)
        .residue(&input.text, asked.form.as_deref())
        .map_err(|error| with_mend(error, input, context))?;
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
    describe(integral, input, &options, asked.form.as_deref(), manner, context)
}

/// The input, with the variables that `--at` gives values as parameters.
fn with_valued(input: &Input, at: &[String], is_series: bool, context: &Context) -> Input {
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

fn with_mend(error: Error, input: &Input, context: &Context) -> Failure {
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
    form: Option<&str>,
    manner: Manner,
    context: &Context,
) -> Result<Report> {
    let symbols = integral.symbols().clone();
    let mut report = Report::new(Scope {
        is_family: true,
        ..Scope::new(&symbols.variables, &vec![1; symbols.variables.len()], &symbols.parameters)
    });
    report.add_integrand(&integral, options.kind, input.projective);
    if let Some(form) = form {
        report.add("form", Value::word(form.trim())).label("Form");
    }
    report
        .add_answers(integral, input, options, manner, context)
        .map_err(|failure| with_names(failure, "input", &symbols))?;
    Ok(report.finish(manner.certify))
}

impl Report {
    fn add_integrand(&mut self, integral: &Integral, kind: Kind, is_projective: bool) {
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
        for (key, value) in &parts {
            self.assign(format!("function_{key}"), value.clone());
        }
        self.add("function", Value::record(parts));
        let label = match kind {
            Kind::Integral if is_projective => "Projective integrand",
            Kind::Integral => "Integrand",
            Kind::Laurent => "Constant terms of the powers of",
            Kind::Diagonal => "Diagonal of",
        };
        self.show(label, Value::Function(integral.numerator().clone(), factors.into_iter().zip(exponents).collect()));
        self.add("vars", Value::words(&symbols.variables)).label("Variables");
        self.add("params", Value::words(&symbols.parameters)).label("Parameters");
        self.add("engine", Value::word("integrals")).label("Engine");
    }

    fn add_answers(
        &mut self,
        mut integral: Integral,
        input: &Input,
        options: &question::Integral,
        manner: Manner,
        context: &Context,
    ) -> Result {
        let names = self.scope.parameters.clone();
        let direction = if options.kind == Kind::Integral {
            parameter(&names, input.wrt.as_deref(), "--wrt")?
        } else {
            names.len() - 1
        };
        self.add("wrt", Value::word(&names[direction]));
        let given = assignments(&names, &options.at, None)?.into_iter();
        let values: Vec<_> = given.map(|(index, text)| Ok((index, rational(text, "--at")?))).collect::<Result<_>>()?;
        for (index, value) in &values {
            integral = integral.at(*index, value.clone())?;
        }
        self.set_values(values);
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
        let reduction = integral.reduce(direction)?;
        let equation = reduction.equation()?;
        if manner.certify && !integral.certify(&equation.operator)? {
            self.lacks_proof("the operator of an integral whose proof is too large");
        }
        self.add_equation(equation.operator, details, context)?;
        self.add_minimality(reduction.depth(), equation.minimality);
        if let Some(count) = options.terms {
            self.add_terms(&reduction, count)?;
            self.lacks_proof("the terms of the series");
        }
        if options.connection {
            let system = reduction.system()?;
            if manner.certify && (options.kind == Kind::Laurent || !integral.certify_system(direction, &system)?) {
                self.lacks_proof("the connection");
            }
            self.add_system(direction, system);
        }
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
        let forms: Vec<String> =
            system.basis.iter().map(|form| form_text(form, &self.scope.variables, &name)).collect();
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
        let parameter = self.scope.parameters[direction].clone();
        self.add_connections([(&parameter, system.connection)].into_iter());
    }
}

/// A form as a function that `integral` reads, once F is written out.
fn form_text(form: &Form, variables: &[String], denominator: &str) -> String {
    let power = |name: &str, exponent: u32| if exponent == 1 { name.to_owned() } else { format!("{name}^{exponent}") };
    let side = |sign: i32| -> Vec<String> {
        let factors = variables.iter().zip(&form.exponents).filter(|(_, exponent)| exponent.signum() == sign);
        factors.map(|(name, exponent)| power(name, exponent.unsigned_abs())).collect()
    };
    let above = Some(side(1).join("*")).filter(|text| !text.is_empty()).unwrap_or_else(|| "1".into());
    let below = [side(-1), vec![power(denominator, form.pole_order)]].concat();
    if below.len() == 1 { format!("{above}/{}", below[0]) } else { format!("{above}/({})", below.join("*")) }
}
