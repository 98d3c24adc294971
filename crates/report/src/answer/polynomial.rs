//! `info`, `discriminant`, `lattice` and `reduce`.

use manin_algebra::{Parser, Polynomial};
use manin_brieskorn::{HodgeNumber, Module, Tame, Witness};

use super::Result;
use super::sheet::{Class, Sheet, Target};
use crate::Failure;
use crate::question::{Discriminant, Info, Reduce};
use crate::report::{Ring, Value};

impl Sheet<'_> {
    pub(super) fn info(&mut self, options: &Info) -> Result {
        let fibration = self.fibration;
        let target = self.target(&[])?;
        self.report.add("degree", Value::count(fibration.degree())).label("Degree").export();
        self.report.add("top", Value::polynomial(Ring::Space, fibration.top())).label("Top part").export();
        let numbers = fibration.hodge_numbers();
        let record = |number: &HodgeNumber| {
            Value::record([
                ("weight", Value::count(number.weight)),
                ("hodge", Value::count(number.hodge)),
                ("dimension", Value::count(number.dimension)),
            ])
        };
        self.report.add("hodge_numbers", Value::Sequence(numbers.iter().map(record).collect()));
        for alike in numbers.chunk_by(|a, b| a.weight == b.weight) {
            let weight = alike[0].weight;
            let dimensions = Value::counts(&alike.iter().map(|number| number.dimension).collect::<Vec<_>>());
            self.report
                .show(format!("Hodge numbers, weight {weight}"), dimensions)
                .symbol(format!("hodge_numbers_{weight}"));
        }
        if !options.summary {
            self.add_basis();
            self.report.add("a_beta", Value::numbers(fibration.a_beta())).label("A_beta").export();
        }
        self.prove_if_fixed(&target, "that the basis of a family is the standard one", |_| Ok(()))
    }

    pub(super) fn discriminant(&mut self, options: &Discriminant) -> Result {
        let target = self.target(&options.at)?;
        let discriminant = match &target {
            Target::Tame(tame) => tame.discriminant()?,
            Target::Family(family) => family.discriminant()?,
        };
        self.prove_if_fixed(&target, "the discriminant of a family or at a point", |certifier| {
            certifier.discriminant(&discriminant)
        })?;
        let characteristic = Value::polynomial(Ring::Base, discriminant.characteristic);
        self.report.add("characteristic", characteristic).label("Characteristic").export();
        self.report.add("minimal", Value::polynomial(Ring::Base, discriminant.minimal)).label("Minimal").export();
        if let Some(text) = &options.eta {
            let tame = target.fixed("--eta")?;
            let eta_f = tame.eta_f(&self.add_s(tame, text)?)?;
            self.report.add("eta_f", Value::polynomial(Ring::Forms, eta_f.to_polynomial())).label("eta_f").export();
        }
        Ok(())
    }

    /// The polynomial S of the paper's formulas: the given one, or else the minimal polynomial.
    pub(super) fn add_s(&mut self, tame: &Tame, text: &str) -> Result<Polynomial> {
        let parser = Parser::new().with_variables(tame.parameters()).with_limits(tame.context().limits());
        let s = match text {
            "" => tame.discriminant()?.minimal,
            _ => parser.parse(text).map_err(|error| Failure::from(error).within("S"))?.numerator,
        };
        self.report.add("s", Value::polynomial(Ring::Base, s.clone())).label("S").symbol("S");
        Ok(s)
    }

    pub(super) fn lattice(&mut self) -> Result {
        let target = self.target(&[])?;
        let tame = target.fixed("lattice")?;
        let lattice = tame.lattice()?;
        self.prove(tame, |certifier| certifier.lattice(lattice))?;
        self.add_basis();
        let size = self.fibration.basis().len();
        let matrices: Vec<Value> =
            lattice.t_action.iter().map(|entries| Value::Triples { size, entries: entries[..].into() }).collect();
        for (k, matrix) in matrices.iter().enumerate() {
            self.report.show(format!("A_{k}"), matrix.clone()).symbol(format!("A{k}"));
        }
        self.report.add("t_action", Value::Sequence(matrices));
        Ok(())
    }

    pub(super) fn reduce(&mut self, options: &Reduce) -> Result {
        let (target, form) = self.target_with_form(&options.at, options.form.as_deref(), options.module)?;
        let witness = if options.witness { Some(target.fixed("--witness")?.witness(&form)?) } else { None };
        let (denominator, numerators) = match (&target, &witness) {
            (_, Some(witness)) => (Polynomial::one(1), witness.coefficients.clone()),
            (Target::Tame(tame), None) => (Polynomial::one(1), tame.reduce(&form)?),
            (Target::Family(family), None) => {
                let coordinates = family.reduce(&form)?;
                self.prove_family(family, |certifier| certifier.reduce(&form, &coordinates))?;
                let scale = coordinates.denominator.leading_coefficient().recip();
                (coordinates.denominator.monic(), coordinates.numerators.iter().map(|p| p.scaled(&scale)).collect())
            }
        };
        if let Target::Tame(tame) = target {
            self.prove(tame, |certifier| certifier.reduce(&form, &numerators))?;
        }
        self.add_basis();
        Class::new(denominator, numerators).add(&mut self.report, "Class");
        if let Some(witness) = witness {
            self.add_witness(witness, form.module() == Some(Module::H1));
        }
        Ok(())
    }

    fn add_witness(&mut self, witness: Witness, is_h1: bool) {
        if self.fibration.variables().len() == 1 {
            let label = if is_h1 { "Plus q(f), with q" } else { "Plus q(f) df, with q" };
            self.report.add("in_f", Value::polynomial(Ring::Base, witness.in_f)).label(label).export();
            return;
        }
        self.report.show("Plus", Value::word(if is_h1 { "df ^ xi + d(xi1)" } else { "df ^ d(xi)" }));
        self.report.add("xi", Value::polynomial(Ring::Forms, witness.xi.to_polynomial())).label("xi").export();
        if is_h1 {
            self.report.add("xi1", Value::polynomial(Ring::Forms, witness.xi1.to_polynomial())).label("xi1").export();
        }
    }
}
