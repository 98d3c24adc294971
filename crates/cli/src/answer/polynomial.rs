//! `info`, `discriminant`, `lattice` and `reduce`.

use manin_algebra::{Parser, Polynomial};
use manin_brieskorn::{Module, Tame};

use super::{Answer, Result, Target};
use crate::Failure;
use crate::args::{At, FormArgs};
use crate::report::{Cells, Ring, Value};

impl Answer<'_> {
    pub(super) fn info(&mut self, is_summary: bool) -> Result {
        let (fibration, target) = (self.fibration, self.target(&At { at: Vec::new() })?);
        self.report.add("degree", Value::literal(fibration.degree())).label("Degree").export();
        self.report.add("top", Value::polynomial(Ring::Space, fibration.top())).label("Top part").export();
        let numbers = fibration.hodge_numbers();
        if numbers.is_empty() {
            self.report.add("hodge_numbers", Value::words(&[]));
        }
        for (i, number) in numbers.iter().enumerate() {
            self.report.add(format!("hodge_numbers/{i}/weight"), Value::literal(number.weight));
            self.report.add(format!("hodge_numbers/{i}/hodge"), Value::literal(number.hodge));
            self.report.add(format!("hodge_numbers/{i}/dimension"), Value::literal(number.dimension));
        }
        for alike in numbers.chunk_by(|a, b| a.weight == b.weight) {
            let (weight, dimensions) =
                (alike[0].weight, alike.iter().map(|number| number.dimension).collect::<Vec<_>>());
            let label = format!("Hodge numbers, weight {weight}");
            self.report.show(label, Value::literals(&dimensions)).symbol(format!("hodge_numbers_{weight}"));
        }
        if !is_summary {
            self.add_basis();
            self.report.add("a_beta", Value::List(Cells::Numbers(fibration.a_beta()))).label("A_beta").export();
        }
        self.prove(&target, |_| Ok(()))
    }

    pub(super) fn discriminant(&mut self, at: &At, eta: Option<&str>) -> Result {
        let target = self.target(at)?;
        let discriminant = match &target {
            Target::Tame(tame) => tame.discriminant()?,
            Target::Family(family) => family.discriminant()?,
        };
        self.prove(&target, |certifier| certifier.discriminant(&discriminant))?;
        self.report
            .add("characteristic", Value::polynomial(Ring::Base, discriminant.characteristic))
            .label("Characteristic")
            .export();
        self.report.add("minimal", Value::polynomial(Ring::Base, discriminant.minimal)).label("Minimal").export();
        if let Some(text) = eta {
            let tame = target.fixed("--eta")?;
            let s = self.add_s(tame, text)?;
            self.report
                .add("eta_f", Value::polynomial(Ring::Forms, tame.eta_f(&s)?.to_polynomial()))
                .label("eta_f")
                .export();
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
        let target = self.target(&At { at: Vec::new() })?;
        let lattice = target.fixed("lattice")?.lattice()?;
        self.prove(&target, |certifier| certifier.lattice(lattice))?;
        self.add_basis();
        if lattice.t_action.is_empty() {
            self.report.add("t_action", Value::words(&[]));
        }
        for (k, entries) in lattice.t_action.iter().enumerate() {
            let matrix = Value::Triples { size: self.fibration.basis().len(), entries: entries[..].into() };
            self.report.add(format!("t_action/{k}"), matrix).label(format!("A_{k}")).symbol(format!("A{k}"));
        }
        Ok(())
    }

    pub(super) fn reduce(&mut self, form: &FormArgs, at: &At, wants_witness: bool) -> Result {
        let (target, form) = self.target_with_form(at, form)?;
        let witness = wants_witness.then(|| Result::Ok(target.fixed("--witness")?.witness(&form)?)).transpose()?;
        let (denominator, numerators) = match (&target, &witness) {
            (_, Some(witness)) => (Polynomial::one(1), witness.coefficients.clone()),
            (Target::Tame(tame), None) => (Polynomial::one(1), tame.reduce(&form)?),
            (Target::Family(family), None) => {
                let coordinates = family.reduce(&form)?;
                let scale = coordinates.denominator.leading_coefficient().recip();
                (coordinates.denominator.monic(), coordinates.numerators.iter().map(|p| p.scaled(&scale)).collect())
            }
        };
        self.prove(&target, |certifier| certifier.reduce(&form, &numerators))?;
        self.add_basis();
        let class = self.add_coordinates("", denominator, numerators);
        self.report.show("Class", class);
        match witness {
            Some(witness) if self.fibration.variables().len() == 1 => {
                let label =
                    if form.module() == Some(Module::H1) { "Plus q(f), with q" } else { "Plus q(f) df, with q" };
                self.report.add("in_f", Value::polynomial(Ring::Base, witness.in_f)).label(label).export();
            }
            Some(witness) => {
                let is_h1 = form.module() == Some(Module::H1);
                self.report.show("Plus", Value::word(if is_h1 { "df ^ xi + d(xi1)" } else { "df ^ d(xi)" }));
                for (key, form) in [("xi", witness.xi), ("xi1", witness.xi1)].into_iter().take(1 + usize::from(is_h1)) {
                    self.report.add(key, Value::polynomial(Ring::Forms, form.to_polynomial())).label(key).export();
                }
            }
            None => {}
        }
        Ok(())
    }
}
