//! `abelian`.

use manin_algebra::internal::Arrange;
use manin_algebra::{Polynomial, Rational};
use manin_brieskorn::{Form, Module, Subject};
use manin_numeric::{Ball, Matrix, Point};
use manin_periods::Error;
use manin_periods::abelian::{Annulus, Cluster, End, Hamiltonian, Limit, Ovals, Survey, Zeros};

use super::Result;
use super::numeric::{ball, digits, texts};
use super::perturbation::Perturbation;
use super::reading::{assignments, names_in, rational};
use super::sheet::Sheet;
use crate::report::{Cells, Report, Ring, Value};
use crate::{Failure, question};

/// The numbers in the lists of an option.
fn numbers(lists: &[String], option: &str) -> Result<Vec<Rational>> {
    names_in(lists).iter().map(|text| rational(text, option)).collect()
}

/// Exactly two.
fn pair(numbers: Vec<Rational>, option: &str) -> Result<[Rational; 2]> {
    numbers.try_into().map_err(|_| Failure::input(format!("{option} takes two numbers, such as 1/10,3")))
}

/// The point of `--through`, whose coordinates may be named.
fn point(through: &[String], variables: &[String]) -> Result<[Rational; 2]> {
    if !through.iter().any(|list| list.contains('=')) {
        return pair(numbers(through, "--through")?, "--through");
    }
    let misnamed = |_| Failure::input(format!("--through takes one value for each of {}", variables.join(" and ")));
    let mut named = assignments(variables, through, None).map_err(misnamed)?;
    named.arrange();
    pair(named.into_iter().map(|(_, text)| rational(text, "--through")).collect::<Result<_>>()?, "--through")
}

/// An annulus in a line.
fn described(annulus: &Annulus) -> String {
    let end = |side: usize| match annulus.ends[side].limit {
        Limit::Centre => "a centre",
        Limit::Saddle => "a saddle loop",
        Limit::Cusp => "a cuspidal loop",
        Limit::Infinity => "infinity",
        _ => "a singular loop",
    };
    let count = annulus.inside.len();
    let points = if count == 1 { "1 critical point".into() } else { format!("{count} critical points") };
    format!("{annulus}, from {} to {}, about {points}; --through {}", end(0), end(1), texts(&annulus.point).join(","))
}

/// What ends a message that asks for a point.
fn choices(annuli: &[Annulus]) -> String {
    match annuli {
        [] => "\nThe Hamiltonian has no ovals.".into(),
        _ => {
            annuli.iter().fold("\nIts annuli are:".into(), |text, annulus| format!("{text}\n  {}", described(annulus)))
        }
    }
}

/// The levels of `--zeros`. An end of the annulus may be given as its level, or as infinity.
fn bounds(lists: &[String], annulus: &Annulus) -> Result<[Option<Rational>; 2]> {
    let texts = names_in(lists);
    let bound = |side: usize| {
        let end = &annulus.ends[side].value;
        let word = texts[side].strip_prefix('-').filter(|_| side == 0).unwrap_or(&texts[side]);
        if end.is_none() && Point::parse(word) == Ok(Point::Infinity) {
            return Ok(None);
        }
        let level = Some(rational(&texts[side], "--zeros")?);
        Result::Ok(level.clone().filter(|_| end.as_ref().and_then(|end| end.to_rational()) != level))
    };
    match texts.len() {
        0 => Ok([None, None]),
        2 => Ok([bound(0)?, bound(1)?]),
        _ => Err(Failure::input("--zeros takes two numbers, such as 1/10,3")),
    }
}

/// What is asked of the integrals.
struct Wanted {
    levels: Vec<Rational>,
    /// The levels between which zeros are wanted, if they are. `None` is that end of the annulus.
    bounds: Option<[Option<Rational>; 2]>,
    digits: u32,
}

impl Sheet<'_> {
    pub(super) fn abelian(&mut self, options: &question::Abelian) -> Result {
        let Subject::Tame(tame) = self.subject else {
            return Err(Failure::input("the Hamiltonian must be a fixed polynomial: write numbers for its parameters"));
        };
        let hamiltonian = Hamiltonian::new(tame)?;
        let perturbation = Perturbation::read(tame, options)?;
        let is_asked = !options.at.is_empty() || options.zeros.is_some();
        if is_asked && perturbation.is_none() {
            return Err(Failure::input("values and zeros need a --form or a --vector-field"));
        }
        let digits = digits(options.digits);
        manin_numeric::internal::check_digits(digits)?;
        self.report.add("digits", Value::count(digits));
        self.report.lacks_proof("the critical points, the lattice and the connection, which are found modulo primes");

        if options.all {
            let perturbation =
                perturbation.ok_or_else(|| Failure::input("--all needs a --form or a --vector-field"))?;
            return self.report.add_all_annuli(&hamiltonian, &perturbation, options);
        }
        let annulus = if options.through.is_empty() {
            let mut annuli = hamiltonian.annuli()?;
            if is_asked && annuli.len() != 1 {
                return Err(Failure::input("choose an oval with --through X,Y").and(&choices(&annuli)));
            } else if perturbation.is_none() || annuli.len() != 1 {
                self.report
                    .notes
                    .extend(perturbation.map(|_| "for the integral, choose an annulus with --through".into()));
                return self.report.add_annuli(&hamiltonian, &annuli, options.plot);
            }
            self.report.add_annuli(&hamiltonian, &annuli, false)?;
            annuli.swap_remove(0)
        } else {
            let annulus =
                hamiltonian.annulus(&point(&options.through, tame.variables())?).map_err(|error| match error {
                    Error::NoOval(_) => {
                        Failure::from(error).and(&hamiltonian.annuli().map_or(String::new(), |all| choices(&all)))
                    }
                    other => other.into(),
                })?;
            self.report.show("Annulus", Value::word(described(&annulus)));
            annulus
        };
        let ovals = hamiltonian.ovals(&annulus)?;
        self.report.add("annulus", annulus_record(&annulus));
        self.report.add("class_level", Value::number(ovals.level().clone()));
        self.report
            .add("class", Value::List(Cells::Counts(ovals.class().to_vec())))
            .label(format!("Class at t = {}", ovals.level()))
            .export();
        match perturbation {
            Some(perturbation) => self.report.add_integrals(&ovals, &perturbation, options),
            None if options.plot => {
                self.report.add("plot", Value::word(hamiltonian.portrait(&[annulus])?.to_svg()));
                Ok(())
            }
            None => Ok(()),
        }
    }
}

/// A ball for JSON, with digits that do not depend on those asked for.
fn sharp(number: &Ball) -> Value {
    ball(&Matrix::from_fn(1, 1, |_, _| number.clone()).to_decimals(60)[0][0])
}

fn annulus_record(annulus: &Annulus) -> Value {
    Value::record(annulus_fields(annulus))
}

fn annulus_fields(annulus: &Annulus) -> Vec<(&'static str, Value)> {
    let end = |End { value, limit, .. }: &End| {
        let mut fields = vec![("limit", Value::word(limit.to_string()))];
        if let Some(value) = value {
            fields.push(("polynomial", Value::polynomial(Ring::Base, value.polynomial.clone())));
            fields.push(("ball", sharp(&value.ball)));
            fields.extend(value.to_rational().map(|number| ("value", Value::number(number))));
        }
        Value::record(fields)
    };
    let inside = annulus.inside.iter().map(|point| Value::Sequence(point.iter().map(sharp).collect()));
    vec![
        ("through", Value::numbers(annulus.point.to_vec())),
        ("ends", Value::Sequence(annulus.ends.iter().map(end).collect())),
        ("inside", Value::Sequence(inside.collect())),
    ]
}

impl Report {
    fn add_annuli(&mut self, hamiltonian: &Hamiltonian, annuli: &[Annulus], is_drawn: bool) -> Result {
        self.add("annuli", Value::Sequence(annuli.iter().map(annulus_record).collect()));
        if annuli.is_empty() {
            self.show("Annuli", Value::word("none"));
        }
        for (number, annulus) in (1..).zip(annuli) {
            self.show(format!("Annulus {number}"), Value::word(described(annulus)));
            self.assign(format!("through_{number}"), Value::numbers(annulus.point.to_vec()));
        }
        if is_drawn {
            self.add("plot", Value::word(hamiltonian.portrait(annuli)?.to_svg()));
        }
        Ok(())
    }

    /// The zeros in every annulus, and their number.
    fn add_all_annuli(
        &mut self,
        hamiltonian: &Hamiltonian,
        perturbation: &Perturbation,
        options: &question::Abelian,
    ) -> Result {
        let is_plain = options.through.is_empty()
            && options.at.is_empty()
            && options.zeros.iter().all(|ends| names_in(ends).is_empty());
        let ([part], [], true) = (&perturbation.parts[..], &perturbation.parameters[..], is_plain) else {
            return Err(Failure::input(
                "--all takes a form without parameters, and neither --through, --at nor an interval",
            ));
        };
        self.add_form(perturbation);
        let (digits, has_cycles) = (digits(options.digits), part.form.module() == Some(Module::H1));
        let (mut records, mut found, mut is_complete) = (Vec::new(), Vec::new(), true);
        for (number, annulus) in (1..).zip(hamiltonian.annuli()?) {
            self.show(format!("Annulus {number}"), Value::word(described(&annulus)));
            let ovals = hamiltonian.ovals(&annulus)?;
            let zeros =
                ovals.zeros_to_ends(std::slice::from_ref(&part.form), &[None, None], digits)?.zeros.swap_remove(0);
            let mut fields = annulus_fields(&annulus);
            fields.push(("vanishes", Value::Flag(zeros.is_none())));
            match &zeros {
                Some(zeros) => fields.extend(self.show_zeros(&format!("I{number}"), zeros, has_cycles, digits)),
                None => _ = self.show(format!("I{number}"), Value::word("vanishes identically")),
            }
            is_complete &= zeros.as_ref().is_some_and(|zeros| zeros.unresolved.is_empty());
            records.push(Value::record(fields));
            found.push((ovals, zeros.unwrap_or_default()));
        }
        let count: usize = found.iter().map(|(_, zeros)| zeros.simple.len()).sum();
        self.add("annuli", Value::Sequence(records));
        self.add("zero_count", Value::count(count)).export();
        self.add("count_is_complete", Value::Flag(is_complete));
        self.show(
            "Zeros in all annuli",
            Value::word(if is_complete { count.to_string() } else { format!("at least {count}") }),
        );
        if options.plot {
            found.iter_mut().filter(|_| !has_cycles).for_each(|(_, zeros)| *zeros = Zeros::default());
            self.add("plot", Value::word(hamiltonian.portrait_with_cycles(&found)?.to_svg()));
        }
        Ok(())
    }

    fn add_form(&mut self, perturbation: &Perturbation) {
        self.notes.extend(perturbation.notes.iter().cloned());
        self.add("form", Value::word(&perturbation.text)).label("Form");
        if perturbation.is_density {
            self.notes.push("the form has no single dx or dy, so P stands for P*dx*dy/dH".into());
        }
    }

    /// Finds the zeros of the Wronskians of some forms, and says where they were sought.
    fn survey(
        &mut self,
        ovals: &Ovals,
        forms: &[Form],
        bounds: &[Option<Rational>; 2],
        digits: u32,
    ) -> manin_periods::Result<Vec<Zeros>> {
        let Survey { interval, zeros, .. } = ovals.zeros_to_ends(forms, bounds, digits)?;
        self.add("interval", Value::numbers(interval.to_vec())).export();
        self.add("reaches_ends", Value::Sequence(bounds.iter().map(|bound| Value::Flag(bound.is_none())).collect()));
        let text = match bounds {
            [None, None] => "the whole annulus".to_owned(),
            [Some(low), None] => format!("from {low} to the end of the annulus"),
            [None, Some(high)] => format!("from the end of the annulus to {high}"),
            [Some(low), Some(high)] => format!("{low}, {high}"),
        };
        self.show("Interval for zeros", Value::word(text));
        Ok(zeros.into_iter().flatten().collect())
    }

    fn add_integrals(&mut self, ovals: &Ovals, perturbation: &Perturbation, options: &question::Abelian) -> Result {
        let bounds = bounds(options.zeros.as_deref().unwrap_or_default(), ovals.annulus())?;
        let levels = names_in(&options.at).into_iter();
        let level_name = format!("{}=", self.scope.parameters[0]);
        let wanted = Wanted {
            levels: levels.map(|text| rational(text.trim_start_matches(&level_name), "--at")).collect::<Result<_>>()?,
            bounds: (options.zeros.is_some() || options.at.is_empty()).then_some(bounds),
            digits: digits(options.digits),
        };
        self.add_form(perturbation);
        if !wanted.levels.is_empty() {
            self.add("levels", Value::numbers(wanted.levels.clone())).label("Levels").export();
        }
        let found = match &perturbation.parts[..] {
            [part] if perturbation.parameters.is_empty() => self.add_integral(ovals, &part.form, &wanted),
            _ => self.add_basis_integrals(ovals, perturbation, &wanted).map(|forms| (forms, Zeros::default())),
        };
        let (forms, zeros) = found.map_err(|error| match error {
            Error::OutsideAnnulus { .. } => Failure::from(error).and("; for another annulus, change --through"),
            Error::Vanishes => {
                Failure::from(error).and(", so the limit cycles depend on terms of higher order in epsilon")
            }
            other => other.into(),
        })?;
        if options.plot {
            let interval = wanted.bounds.and_then(|[low, high]| Some([low?, high?]));
            self.add("plot", Value::word(ovals.portrait(&forms, interval.as_ref(), &zeros)?.to_svg()));
        }
        Ok(())
    }

    /// Returns the form and the limit cycles, for the picture.
    fn add_integral(
        &mut self,
        ovals: &Ovals,
        form: &Form,
        wanted: &Wanted,
    ) -> manin_periods::Result<(Vec<Form>, Zeros)> {
        let forms = vec![form.clone()];
        if !wanted.levels.is_empty() {
            let values = ovals.values(&forms, &wanted.levels, wanted.digits)?;
            let values = self.add_balls("Values", "values", &values, wanted.digits).swap_remove(0);
            self.add("values", values);
        }
        let Some(bounds) = &wanted.bounds else { return Ok((forms, Zeros::default())) };
        let zeros = self.survey(ovals, &forms, bounds, wanted.digits)?.pop().ok_or(Error::Vanishes)?;
        let has_cycles = form.module() == Some(Module::H1);
        for (key, value) in self.show_zeros("", &zeros, has_cycles, wanted.digits) {
            self.add(key, value);
        }
        Ok((forms, if has_cycles { zeros } else { Zeros::default() }))
    }

    /// Shows the zeros of an integral or of a named Wronskian, and returns them for JSON.
    fn show_zeros(&mut self, name: &str, zeros: &Zeros, has_cycles: bool, digits: u32) -> Vec<(&'static str, Value)> {
        let (label, symbol) = if name.is_empty() {
            ("Zeros".into(), "zeros".into())
        } else {
            (format!("Zeros of {name}"), format!("zeros_{name}"))
        };
        let balls = if zeros.simple.is_empty() {
            self.show(label, Value::word(if zeros.unresolved.is_empty() { "none" } else { "none that is resolved" }));
            self.assign(symbol, Value::numbers(Vec::new()));
            Value::Sequence(Vec::new())
        } else {
            self.add_balls(&label, &symbol, &zeros.to_matrix(), digits).swap_remove(0)
        };
        let mut fields = vec![("zeros", balls)];
        if has_cycles {
            let words: Vec<&str> =
                zeros.simple.iter().map(|zero| if zero.is_stable { "stable" } else { "unstable" }).collect();
            if !words.is_empty() {
                self.show("Cycles, for small epsilon > 0", Value::words(&texts(&words)));
            }
            fields.push(("stability", Value::words(&texts(&words))));
        }
        let mut clusters = Vec::new();
        for Cluster { interval, multiplicity, .. } in &zeros.unresolved {
            if !interval.radius().is_finite() {
                self.show(
                    "Unresolved",
                    Value::word("the infinite end, where the first term of the series could not be told from zero"),
                );
                fields.push(("unresolved_at_infinity", Value::Flag(true)));
                continue;
            }
            // The bound holds for a ball that is a quarter wider, and so for one whose midpoint has two digits past its radius.
            let decimal =
                interval.to_decimal((interval.radius().log2() * std::f64::consts::LOG10_2).floor() as i64 - 2);
            let count = multiplicity.map_or("an unknown number of".into(), |bound| format!("at most {bound}"));
            self.show("Unresolved", Value::word(format!("{count} zeros within {} of {}", decimal.radius, decimal.re)));
            clusters.push(Value::record([
                ("interval", ball(&decimal)),
                ("multiplicity", Value::count_or_null(*multiplicity)),
            ]));
        }
        if !clusters.is_empty() {
            self.notes.push("some zeros are unresolved; if they are only close, more --digits part them".into());
        }
        fields.push(("unresolved", Value::Sequence(clusters)));
        fields
    }

    /// The integral as Σ cₖ·Iₖ, with each cₖ linear in the parameters. Returns the forms of the Iₖ.
    fn add_basis_integrals(
        &mut self,
        ovals: &Ovals,
        perturbation: &Perturbation,
        wanted: &Wanted,
    ) -> manin_periods::Result<Vec<Form>> {
        let Perturbation { parameters, parts, .. } = perturbation;
        self.add("form_params", Value::words(parameters)).label("Its parameters");
        let relations = ovals.relations(&parts.iter().map(|part| part.form.clone()).collect::<Vec<_>>())?;
        let forms: Vec<Form> = relations.basis.iter().map(|&index| parts[index].form.clone()).collect();
        if forms.is_empty() {
            return Err(Error::Vanishes);
        }
        let mut records = Vec::new();
        for (place, &index) in relations.basis.iter().enumerate() {
            let factor = |parameter: Option<usize>| {
                parameter.map_or(Polynomial::one(parameters.len()), |k| Polynomial::variable(parameters.len(), k))
            };
            let terms =
                parts.iter().zip(&relations.coordinates).map(|(part, row)| factor(part.parameter).scaled(&row[place]));
            let coefficient = terms.sum::<Polynomial>().to_text(parameters);
            self.show(
                format!("I{}", place + 1),
                Value::word(format!("of {}, with the coefficient {coefficient}", parts[index].text)),
            );
            records.push(vec![("form", Value::word(&parts[index].text)), ("coefficient", Value::word(coefficient))]);
        }
        if !wanted.levels.is_empty() {
            let values = ovals.values(&forms, &wanted.levels, wanted.digits)?;
            for (record, row) in records.iter_mut().zip(self.add_balls("Values", "values", &values, wanted.digits)) {
                record.push(("values", row));
            }
        }
        self.add("integrals", Value::Sequence(records.into_iter().map(Value::record).collect()));
        if let Some(bounds) = &wanted.bounds {
            let wronskians = self.survey(ovals, &forms, bounds, wanted.digits)?;
            let record =
                |(number, zeros)| Value::record(self.show_zeros(&format!("W{number}"), zeros, false, wanted.digits));
            let records = (1..).zip(&wronskians).map(record).collect();
            self.add("wronskians", Value::Sequence(records));
            // That is an extended complete Chebyshev system.
            let bound = wronskians.iter().all(|zeros| *zeros == Zeros::default()).then(|| forms.len() - 1);
            self.add("most_zeros", Value::count_or_null(bound));
            self.show(
                "Most zeros",
                Value::word(bound.map_or("unknown".into(), |bound| {
                    format!("{bound}, and some choice of the coefficients has so many")
                })),
            );
        }
        Ok(forms)
    }
}
