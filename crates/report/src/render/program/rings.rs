//! The start of a program: its rings, and the values of its parameters.

use std::io;

use super::{Program, order};
use crate::render::Format::{Magma, Sage, Singular};
use crate::report::{Report, Ring, Value};

impl Program<'_> {
    pub(super) fn declare(&mut self, report: &Report) -> io::Result<()> {
        let (scope, spelling) = (&report.scope, self.spelling);
        let own = scope.variables.iter().chain(&scope.parameters);
        for (own, spelt) in own.zip(spelling.variables.iter().chain(&spelling.parameters)).filter(|(a, b)| a != b) {
            self.comment(&format!("{own} is written {spelt}"))?;
        }
        let generators = self.generators(report)?;
        let free = self.free_parameters(None);
        let order = order::describe(scope, self.format, &spelling.variables);
        let (base, ring, p) = (&self.base, &self.ring, scope.characteristic);
        let field = |rationals: &str| if p == 0 { rationals.to_owned() } else { format!("GF({p})") };
        match self.format {
            Singular => {
                let field = [&[p.to_string()], &free[..]].concat().join(", ");
                let extra = generators.len() - spelling.variables.len();
                let blocks = Some(order)
                    .filter(|order| !order.is_empty())
                    .into_iter()
                    .chain((extra > 0).then(|| format!("dp({extra})")));
                writeln!(
                    self.out,
                    "ring {ring} = ({field}), ({}), ({});",
                    generators.join(", "),
                    blocks.collect::<Vec<_>>().join(", ")
                )?;
            }
            Sage => {
                let mut over = field("QQ");
                if !free.is_empty() {
                    let fractions = if scope.is_ideal { ".fraction_field()" } else { "" };
                    writeln!(
                        self.out,
                        "{base} = PolynomialRing(QQ, {free:?}){fractions}\n{}, = {base}.gens()",
                        free.join(", ")
                    )?;
                    over = base.clone();
                } else if !scope.parameters.is_empty() {
                    writeln!(self.out, "{base} = QQ")?;
                }
                let names = if scope.is_ideal {
                    format!("{}, {generators:?}, order={order}", generators.len())
                } else {
                    format!("{generators:?}")
                };
                writeln!(
                    self.out,
                    "{ring} = PolynomialRing({over}, {names})\n{}, = {ring}.gens()",
                    generators.join(", ")
                )?;
            }
            Magma if scope.is_ideal && !free.is_empty() => {
                writeln!(self.out, "{base}<{}> := FunctionField(Rationals(), {});", free.join(", "), free.len())?;
                writeln!(
                    self.out,
                    "{ring}<{}> := PolynomialRing({base}, {}, {order});",
                    generators.join(", "),
                    generators.len()
                )?;
            }
            Magma => {
                let all = [generators, free].concat();
                let order = if scope.is_ideal { format!(", {order}") } else { String::new() };
                writeln!(
                    self.out,
                    "{ring}<{}> := PolynomialRing({}, {}{order});",
                    all.join(", "),
                    field("Rationals()"),
                    all.len()
                )?;
            }
            _ if scope.is_ideal => {
                let name = self.names.claim("monomial_order");
                self.statement("", &name, |_, out| write!(out, "{order}"))?;
            }
            _ => {}
        }
        for (parameter, name) in spelling.parameters.iter().enumerate() {
            if let Some(value) = self.values[parameter].clone() {
                self.statement("number", name, |printers, out| {
                    write!(out, "{}", printers.inline(&Value::number(value)))
                })?;
            }
        }
        Ok(())
    }

    /// The variables, and the further names that the values of the report are in.
    fn generators(&mut self, report: &Report) -> io::Result<Vec<String>> {
        let spelling = self.spelling;
        let uses = |ring| report.entries.iter().any(|entry| entry.symbol.is_some() && entry.value.ring() == Some(ring));
        let mut generators = spelling.variables.clone();
        if uses(Ring::Forms) {
            self.comment("A product of differentials stands for their wedge, in the order of the variables")?;
            generators.extend_from_slice(&spelling.differentials);
        }
        generators.extend(uses(Ring::Graded).then(|| spelling.x0.clone()));
        generators.extend(uses(Ring::Index).then(|| spelling.index.clone()));
        // A ring needs one generator at least.
        generators.extend((uses(Ring::Indicial) || generators.is_empty()).then(|| spelling.exponent.clone()));
        Ok(generators)
    }

    /// The parameters that stay symbols, but for one.
    pub(super) fn free_parameters(&self, except: Option<usize>) -> Vec<String> {
        let is_free = |&parameter: &usize| self.values[parameter].is_none() && Some(parameter) != except;
        (0..self.values.len()).filter(is_free).map(|parameter| self.spelling.parameters[parameter].clone()).collect()
    }
}
