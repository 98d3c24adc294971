//! A differential operator, as each system has them.

use std::io;

use manin_algebra::Polynomial;

use super::Program;
use crate::render::Format::{Magma, Maple, Mathematica, Sage, Singular};
use crate::report::{Ring, Value};

/// ore_algebra takes a longer name than this for the tuple that spells a generator out.
const LONGEST_SHORTHAND: usize = 3;

impl Program<'_> {
    pub(super) fn operator(
        &mut self,
        name: &str,
        direction: usize,
        is_theta: bool,
        coefficients: &[Polynomial],
    ) -> io::Result<()> {
        let t = &self.spelling.parameters[direction];
        // The values of the coefficients at a point are no operator.
        if self.format == Singular || self.values[direction].is_some() {
            let first = if self.format == Sage { "k" } else { "k + 1" };
            self.comment(&format!("{name}[{first}] is the coefficient of the k-th power of the derivation"))?;
            return self.assign_as(name, &Value::polynomials(Ring::Base, coefficients));
        }
        if self.format == Mathematica {
            let function = self.names.claim("period");
            let derivative = |k| match is_theta {
                true => format!("Nest[{t}*D[#, {t}] &, {function}, {k}]"),
                false => format!("D[{function}, {{{t}, {k}}}]"),
            };
            return self.statement("", name, |printers, out| {
                write!(out, "Function[{function}, {}]", printers.operator_terms(coefficients, derivative).join(" "))
            });
        }
        let algebra = self.names.claim("A");
        let derivation = self.declare_algebra(&algebra, direction, is_theta)?;
        let cast = match self.format {
            Sage => algebra,
            Magma => format!("{algebra} ! "),
            _ => String::new(),
        };
        self.statement("", name, |printers, out| {
            write!(
                out,
                "{cast}({})",
                printers.operator_terms(coefficients, |k| printers.power(&derivation, k)).join(" ")
            )
        })
    }

    /// Declares the algebra of operators in a parameter, and returns the text of the derivation.
    fn declare_algebra(&mut self, algebra: &str, direction: usize, is_theta: bool) -> io::Result<String> {
        let t = &self.spelling.parameters[direction];
        let others = self.free_parameters(Some(direction));
        // No parameter has this name: it was taken before theirs were given out.
        let d = format!("{}{t}", if is_theta && self.format != Magma { "T" } else { "D" });
        match self.format {
            Sage => {
                let over_others = format!("PolynomialRing(PolynomialRing(QQ, {others:?}).fraction_field(), {t:?})");
                let base = if others.is_empty() { &self.base } else { &over_others };
                writeln!(self.out, "from ore_algebra import OreAlgebra")?;
                if d.len() <= LONGEST_SHORTHAND {
                    writeln!(self.out, "{algebra} = OreAlgebra({base}, {d:?})")?;
                } else {
                    let image = if is_theta { t.clone() } else { format!("{t}.parent().one()") };
                    writeln!(self.out, "{t} = {base}.gen()")?;
                    writeln!(self.out, "{algebra} = OreAlgebra({t}.parent(), ({d:?}, {{}}, {{{t}: {image}}}))")?;
                }
                writeln!(self.out, "{d} = {algebra}.gen()\n{t} = {algebra}.base_ring().gen()")?;
                if !others.is_empty() {
                    writeln!(self.out, "{}, = {algebra}.base_ring().base_ring().gens()", others.join(", "))?;
                }
            }
            Magma => {
                let mut constants = "Rationals()".to_owned();
                if !others.is_empty() {
                    constants = self.names.claim("K");
                    writeln!(
                        self.out,
                        "{constants}<{}> := FunctionField(Rationals(), {});",
                        others.join(", "),
                        others.len()
                    )?;
                }
                writeln!(self.out, "{}<{t}> := RationalDifferentialField({constants});", self.base)?;
                writeln!(self.out, "{algebra}<{d}> := DifferentialOperatorRing({});", self.base)?;
                return Ok(if is_theta { format!("({t}*{d})") } else { d });
            }
            Maple if is_theta => {
                self.comment(&format!("{d} stands for {t}*d/d{t}, to the right of the coefficients"))?
            }
            _ => writeln!(self.out, "_Envdiffopdomain := [{d}, {t}]:")?,
        }
        Ok(d)
    }
}
