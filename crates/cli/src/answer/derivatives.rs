//! `nabla`, `connection` and `picard-fuchs`.

use std::sync::Arc;

use manin_algebra::Polynomial;
use manin_brieskorn::{Module, Operator, Singularity};

use super::{Answer, Result, Target};
use crate::args::{Along, FormArgs};
use crate::report::{Ring, Value};

impl Answer<'_> {
    fn add_direction(&mut self, along: &Along) -> Result<usize> {
        let direction = self.parameter(along.wrt.as_deref(), "--wrt")?;
        self.report.add("wrt", Value::word(&self.fibration.parameters()[direction]));
        Ok(direction)
    }

    pub(super) fn nabla(&mut self, form: &FormArgs, along: &Along, order: usize, formula: Option<&str>) -> Result {
        let ((target, form), direction) = (self.target_with_form(&along.at, form)?, self.add_direction(along)?);
        let derivative = match (&target, formula) {
            (_, Some(text)) => {
                let tame = target.fixed("--formula")?;
                tame.nabla_by_formula(&form, order, &self.add_s(tame, text)?)?
            }
            (Target::Tame(tame), None) => tame.nabla(&form, order)?,
            (Target::Family(family), None) => family.nabla(&form, direction, order)?,
        };
        self.prove(&target, |certifier| certifier.nabla(&form, order, &derivative))?;
        self.add_basis();
        self.report.add("order", Value::literal(order));
        let shown = self.add_coordinates("", derivative.denominator, derivative.numerators);
        self.report.show(format!("Derivative {order} by {}", self.fibration.parameters()[direction]), shown);
        Ok(())
    }

    pub(super) fn connection(&mut self, module: Module, along: &Along) -> Result {
        let (target, names) = (self.target(&along.at)?, self.fibration.parameters());
        let only = (along.wrt.is_some() || names.len() < 2)
            .then(|| self.parameter(along.wrt.as_deref(), "--wrt"))
            .transpose()?;
        let connections = match (&target, only) {
            (Target::Tame(tame), _) => vec![tame.connection(module)?],
            (Target::Family(family), Some(direction)) => vec![family.connection(module, direction)?],
            (Target::Family(family), None) => family.connections(module)?,
        };
        self.prove(&target, |certifier| certifier.connection(module, &connections[0]))?;
        self.add_module(module);
        self.add_basis();
        self.report.show("Connection", Value::word("the derivative of element i is row i of M, over S"));
        for (name, connection) in names[only.unwrap_or(0)..].iter().zip(connections) {
            let denominator = Value::polynomial(Ring::Base, connection.denominator);
            self.report
                .add(format!("directions/{name}/denominator"), denominator)
                .label(format!("S_{name}"))
                .symbol(format!("S_{name}"));
            let matrix =
                Value::Matrix { ring: Ring::Base, columns: connection.rows.len(), rows: connection.rows.into() };
            self.report
                .add(format!("directions/{name}/matrix"), matrix)
                .label(format!("M_{name}"))
                .symbol(format!("M_{name}"));
        }
        Ok(())
    }

    pub(super) fn picard_fuchs(
        &mut self,
        form: &FormArgs,
        along: &Along,
        is_theta: bool,
        wants_singularities: bool,
    ) -> Result {
        let ((target, form), direction) = (self.target_with_form(&along.at, form)?, self.add_direction(along)?);
        let operator = match &target {
            Target::Tame(tame) => tame.picard_fuchs(&form)?,
            Target::Family(family) => family.picard_fuchs(&form, direction)?,
        };
        self.prove(&target, |certifier| certifier.picard_fuchs(&form, &operator))?;
        let occurs = |i: usize| operator.coefficients.iter().any(|p| p.degree_in(i) > 0);
        let has_one_parameter = (0..self.fibration.parameters().len()).all(|i| occurs(i) == (i == direction));
        let singularities = (wants_singularities && has_one_parameter)
            .then(|| operator.singularities(self.fibration.context()))
            .transpose()?;

        let name = &self.fibration.parameters()[direction];
        self.report.add("order", Value::literal(operator.order())).label("Order");
        self.report.add("derivation", Value::word(if is_theta { "theta" } else { "D" }));
        self.report.show(
            "Derivation",
            Value::word(if is_theta { format!("theta = {name}*d/d{name}") } else { format!("D = d/d{name}") }),
        );
        let leading = singularities.as_ref().map(|singularities| factored(&operator, singularities));
        let coefficients: Arc<[Polynomial]> =
            if is_theta { operator.in_theta()? } else { operator.coefficients }.into();
        self.report.add("coefficients", Value::polynomials(Ring::Base, coefficients.clone()));
        self.report.show("Operator", Value::Operator { direction, is_theta, coefficients }).symbol("L");
        if let Some((singularities, leading)) = singularities.zip(leading) {
            self.report.show(if is_theta { "Leading coefficient in D" } else { "Leading coefficient" }, leading);
            self.add_singularities(&singularities);
        }
        Ok(())
    }

    fn add_singularities(&mut self, singularities: &[Singularity]) {
        let kinds =
            [(Some(false), "true", "True"), (Some(true), "apparent", "Apparent"), (None, "unknown", "Unclassified")];
        for (i, Singularity { factor, multiplicity, is_apparent, .. }) in singularities.iter().enumerate() {
            self.report.add(format!("singularities/{i}/factor"), Value::polynomial(Ring::Base, factor.clone()));
            self.report.add(format!("singularities/{i}/multiplicity"), Value::literal(multiplicity));
            let kind = kinds.iter().find(|kind| kind.0 == *is_apparent).map_or("", |kind| kind.1);
            self.report.add(format!("singularities/{i}/kind"), Value::word(kind));
        }
        for (is_apparent, key, word) in kinds {
            let factors: Vec<Polynomial> =
                singularities.iter().filter(|s| s.is_apparent == is_apparent).map(|s| s.factor.clone()).collect();
            if !factors.is_empty() {
                self.report
                    .show(format!("{word} singular points"), Value::polynomials(Ring::Base, factors))
                    .symbol(format!("{key}_singularities"));
            }
        }
        self.uncertified.push("the factors of the leading coefficient, and which are apparent".into());
    }
}

/// The leading coefficient as a number times its factors.
fn factored(operator: &Operator, singularities: &[Singularity]) -> Value {
    let leading = operator.coefficients[operator.order()].leading_coefficient();
    let number =
        singularities.iter().fold(leading, |rest, s| rest / s.factor.leading_coefficient().pow(s.multiplicity as i32));
    let number = Some(Polynomial::constant(0, &number)).filter(|number| !number.is_one() || singularities.is_empty());
    Value::Product(
        number
            .map(|number| (number, 1))
            .into_iter()
            .chain(singularities.iter().map(|s| (s.factor.clone(), s.multiplicity)))
            .collect(),
    )
}
