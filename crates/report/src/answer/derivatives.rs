//! `nabla`, `connection` and `picard-fuchs`.

use manin_algebra::{Polynomial, Rational};
use manin_brieskorn::{Annihilator, Block, Form, PartialOperator};

use super::equation::Details;
use super::sheet::{Class, Sheet, Target};
use super::{Result, reading};
use crate::question::{Connection, Nabla, PicardFuchs};
use crate::report::{Cells, Ring, Value};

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
        self.prove_either(
            &target,
            |own| own.nabla(&form, order, &derivative),
            |own| own.nabla(&form, direction, order, &derivative),
        )?;
        self.add_basis();
        self.report.add("order", Value::count(order));
        let label = format!("Derivative {order} by {}", self.fibration.parameters()[direction]);
        Class::new(derivative.denominator, derivative.numerators).add(&mut self.report, label);
        Ok(())
    }

    pub(super) fn connection(&mut self, options: &Connection) -> Result {
        let names = self.fibration.parameters();
        let wants_one = options.wrt.is_some() || names.len() < 2;
        let only = wants_one.then(|| reading::parameter(names, options.wrt.as_deref(), "--wrt")).transpose()?;
        let directions: Vec<usize> = only.map_or_else(|| (0..names.len()).collect(), |direction| vec![direction]);
        let connections = match &options.form {
            Some(text) => self.block(text, &options.at, &directions)?,
            None => self.whole_connection(options, &directions)?,
        };
        self.report.add_connections(directions.iter().map(|&direction| &names[direction]).zip(connections));
        Ok(())
    }

    fn whole_connection(
        &mut self,
        options: &Connection,
        directions: &[usize],
    ) -> Result<Vec<manin_operator::Connection>> {
        let (target, module) = (self.target(&options.at)?, options.module.into());
        let connections = match (&target, directions) {
            (Target::Tame(tame), _) => vec![tame.connection(module)?],
            (Target::Family(family), &[direction]) => vec![family.connection(module, direction)?],
            (Target::Family(family), _) => family.connections(module)?,
        };
        for (&direction, matrix) in directions.iter().zip(&connections) {
            self.prove_either(
                &target,
                |own| own.connection(module, matrix),
                |own| own.connection(module, direction, matrix),
            )?;
        }
        self.add_module(module);
        self.add_basis();
        Ok(connections)
    }

    /// The block that a form reaches, which takes the place of the basis.
    fn block(&mut self, form: &str, at: &[String], directions: &[usize]) -> Result<Vec<manin_operator::Connection>> {
        let (_, form) = self.target_with_form(at, Some(form), None)?;
        let family = self.family(&self.report.scope.values)?;
        let block = family.block(&form, directions)?;
        self.prove_family(&family, |own| own.block(&form, directions, &block))?;
        let Block { indices, connections, coordinates, .. } = block;
        self.add_monomials(indices.iter().map(|&index| self.fibration.basis()[index].clone()).collect());
        let class = Class::new(coordinates.denominator, coordinates.numerators);
        let record = class.assign(&mut self.report, "coordinates");
        self.report.add("coordinates", record);
        self.report.show("Class", class.shown);
        Ok(connections)
    }

    /// All partial differential operators that kill a form.
    fn system(&mut self, form: &Form, options: &PicardFuchs) -> Result {
        super::check_system(options)?;
        let family = self.family(&self.report.scope.values)?;
        let ideal = family.annihilator(form)?;
        self.prove_family(&family, |own| own.annihilator(form, &ideal))?;
        self.report.add_annihilator(ideal)
    }

    pub(super) fn picard_fuchs(&mut self, options: &PicardFuchs) -> Result {
        let (target, form) = self.target_with_form(&options.at, options.form.as_deref(), options.module)?;
        self.report.add("engine", Value::word("lattice")).label("Engine");
        if options.system {
            return self.system(&form, options);
        }
        let direction = self.add_direction(options.wrt.as_deref())?;
        let details = Details::new(options.theta, options.singularities, options.scheme, self.manner);
        details.check(&self.report.scope, direction)?;
        let operator = match &target {
            Target::Tame(tame) => tame.picard_fuchs(&form)?,
            Target::Family(family) => family.picard_fuchs(&form, direction)?,
        };
        self.prove_either(&target, |own| own.picard_fuchs(&form, &operator), |own| own.picard_fuchs(&form, &operator))?;
        self.report.add_equation(operator, details, self.fibration.context())
    }
}

impl crate::Report {
    pub(super) fn add_annihilator(&mut self, Annihilator { generators, standard, .. }: Annihilator) -> Result {
        let parameters = self.scope.parameters.clone();
        let count = parameters.len();
        let names: Vec<String> = parameters.iter().map(|name| self.scope.fresh_name(&[&format!("D{name}")])).collect();
        let monomial = |order: &Vec<u32>| Ok(Polynomial::monomial(order)?.to_text(&names));
        self.add("rank", Value::count(standard.len())).label("Rank").export();
        self.add("derivations", Value::words(&names));
        let meanings: Vec<String> =
            names.iter().zip(&parameters).map(|(own, name)| format!("{own} = d/d{name}")).collect();
        self.show("Derivations", Value::words(&meanings));
        self.show("Standard derivatives", Value::words(&standard.iter().map(monomial).collect::<Result<Vec<_>>>()?));
        self.add("standard", Value::Sequence(standard.iter().map(|order| Value::counts(order)).collect()));

        let mut records = Vec::new();
        for (number, PartialOperator { terms, .. }) in (1..).zip(generators) {
            let term = |(order, coefficient): &(Vec<u32>, Polynomial)| {
                let [factor, derivative] = [coefficient.to_text(&parameters), monomial(order)?];
                Ok(match (&factor[..], &derivative[..]) {
                    (_, "1") => factor,
                    ("1", _) => derivative,
                    _ if coefficient.len() > 1 => format!("({factor})*{derivative}"),
                    _ => format!("{factor}*{derivative}"),
                })
            };
            let text = terms.iter().map(term).collect::<Result<Vec<String>>>()?.join(" + ").replace("+ -", "- ");
            let (orders, coefficients): (Vec<Vec<u32>>, Vec<Polynomial>) = terms.into_iter().unzip();
            let coefficients = Value::List(Cells::Polynomials(Ring::Base, coefficients.into()));
            let constants = |order: &Vec<u32>| {
                order.iter().map(|&k| Polynomial::constant(count, &Rational::from_integer(k.into()))).collect()
            };
            self.show(format!("Operator {number}"), Value::word(&text));
            self.assign(
                format!("L_{number}_orders"),
                Value::matrix(Ring::Integers, count, orders.iter().map(constants).collect()),
            );
            self.assign(format!("L_{number}_coefficients"), coefficients.clone());
            let orders = Value::Sequence(orders.iter().map(|order| Value::counts(order)).collect());
            records.push(Value::record([
                ("text", Value::word(text)),
                ("orders", orders),
                ("coefficients", coefficients),
            ]));
        }
        self.add("system", Value::Sequence(records));
        Ok(())
    }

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
