//! `nabla`, `connection` and `picard-fuchs`.

use super::equation::Details;
use super::sheet::{Class, Sheet, Target};
use super::{Result, reading};
use crate::question::{Connection, Nabla, PicardFuchs};
use crate::report::{Ring, Value};

impl Sheet<'_> {
    fn add_direction(&mut self, wrt: Option<&str>) -> Result<usize> {
        let direction = reading::parameter(self.fibration.parameters(), wrt, "--wrt")?;
        self.report.add("wrt", Value::word(&self.fibration.parameters()[direction]));
        Ok(direction)
    }

    pub(super) fn nabla(&mut self, options: &Nabla) -> Result {
        let (target, form) = self.target_with_form(&options.at, options.form.as_deref(), options.module)?;
        let direction = self.add_direction(options.wrt.as_deref())?;
        let order = options.order.unwrap_or(1);
        let derivative = match (&target, &options.formula) {
            (_, Some(text)) => {
                let tame = target.fixed("--formula")?;
                tame.nabla_by_formula(&form, order, &self.add_s(tame, text)?)?
            }
            (Target::Tame(tame), None) => tame.nabla(&form, order)?,
            (Target::Family(family), None) => family.nabla(&form, direction, order)?,
        };
        self.prove(&target, |certifier| certifier.nabla(&form, order, &derivative))?;
        self.add_basis();
        self.report.add("order", Value::count(order));
        let label = format!("Derivative {order} by {}", self.fibration.parameters()[direction]);
        Class::new(derivative.denominator, derivative.numerators).add(&mut self.report, label);
        Ok(())
    }

    pub(super) fn connection(&mut self, options: &Connection) -> Result {
        let (target, form) = match &options.form {
            Some(text) => {
                self.target_with_form(&options.at, Some(text), None).map(|(target, form)| (target, Some(form)))?
            }
            None => (self.target(&options.at)?, None),
        };
        let names = self.fibration.parameters();
        let module = form.as_ref().map_or(options.module.into(), |form| form.module().unwrap_or_default());
        let wants_one = options.wrt.is_some() || names.len() < 2;
        let only = if wants_one { Some(reading::parameter(names, options.wrt.as_deref(), "--wrt")?) } else { None };
        let connections = match (&target, only) {
            (Target::Tame(tame), _) => vec![tame.connection(module)?],
            (Target::Family(family), Some(direction)) => vec![family.connection(module, direction)?],
            (Target::Family(family), None) => family.connections(module)?,
        };
        self.prove(&target, |certifier| certifier.connection(module, &connections[0]))?;
        if form.is_none() {
            self.add_module(module);
        }
        self.add_basis();
        if let Some(form) = &form {
            let coordinates = match &target {
                Target::Tame(tame) => tame.nabla(form, 0)?,
                Target::Family(family) => family.nabla(form, only.unwrap_or(0), 0)?,
            };
            self.prove(&target, |certifier| certifier.nabla(form, 0, &coordinates))?;
            let class = Class::new(coordinates.denominator, coordinates.numerators);
            let record = class.assign(&mut self.report, "coordinates");
            self.report.add("coordinates", record);
            self.report.show("Class", class.shown);
        }
        self.report.add_connections(names[only.unwrap_or(0)..].iter().zip(connections));
        Ok(())
    }

    pub(super) fn picard_fuchs(&mut self, options: &PicardFuchs) -> Result {
        let (target, form) = self.target_with_form(&options.at, options.form.as_deref(), options.module)?;
        self.report.add("engine", Value::word("lattice")).label("Engine");
        let direction = self.add_direction(options.wrt.as_deref())?;
        let details = Details::new(options.theta, options.singularities, options.scheme, self.manner);
        details.check(&self.report.scope, direction)?;
        let operator = match &target {
            Target::Tame(tame) => tame.picard_fuchs(&form)?,
            Target::Family(family) => family.picard_fuchs(&form, direction)?,
        };
        self.prove(&target, |certifier| certifier.picard_fuchs(&form, &operator))?;
        self.report.add_equation(operator, details, self.fibration.context())
    }
}

impl crate::Report {
    /// Adds the matrix along each of some parameters.
    pub(super) fn add_connections<'n>(
        &mut self,
        connections: impl Iterator<Item = (&'n String, manin_operator::Connection)>,
    ) {
        self.show("Connection", Value::word("the derivative of element i is row i of M, over S"));
        let mut directions = Vec::new();
        for (name, connection) in connections {
            let denominator = Value::polynomial(Ring::Base, connection.denominator);
            let matrix =
                Value::Matrix { ring: Ring::Base, columns: connection.rows.len(), rows: connection.rows.into() };
            self.show(format!("S_{name}"), denominator.clone()).symbol(format!("S_{name}"));
            self.show(format!("M_{name}"), matrix.clone()).symbol(format!("M_{name}"));
            directions.push((name.clone(), Value::record([("denominator", denominator), ("matrix", matrix)])));
        }
        self.add("directions", Value::Record(directions));
    }
}
