//! `feynman`.

use manin_algebra::internal::split_list;
use manin_algebra::{Context, Polynomial, Rational};
use manin_integrals::feynman::{Family, Graph, Precision, Reduction, denominator_factors};
use manin_integrals::{Connection, Coordinates};

use super::equation::Details;
use super::reading::{names_in, parameter, rational, rational_values};
use super::values::Wanted;
use super::{Manner, Result};
use crate::Failure;
use crate::question::Feynman;
use crate::report::{Report, Ring, Scope, Value};

/// The most points in a range.
const MAX_POINTS: usize = 10_000;

pub(super) fn answer(asked: &Feynman, manner: Manner, context: &Context) -> Result<Report> {
    if asked.powers.is_some() && !asked.operator && !asked.value {
        return Err(Failure::input("--powers is for --operator or --value"));
    } else if asked.value && !asked.reduce.is_empty() {
        return Err(Failure::input("--value takes the integral from --powers, and not from --reduce"));
    } else if !asked.value && asked.digits != Default::default() {
        return Err(Failure::input("--digits and --identify are for --value"));
    }
    let [legs, kinematics] = [&asked.legs, &asked.kinematics].map(|list| list.join(","));
    let graph = Graph::parse(&asked.text, &legs, &kinematics, context)?;
    let mut family = Family::new(&graph, asked.dimension.as_deref().unwrap_or("4-2*eps"), context)?;
    let (names, variables) = (family.parameters().to_vec(), graph.variables());
    let mut report =
        Report::new(Scope { is_family: true, ..Scope::new(&variables, &vec![1; variables.len()], &names) });
    for (key, text) in [("graph", &asked.text), ("legs", &legs), ("kinematics", &kinematics)] {
        report.add(key, Value::word(text.trim()));
    }
    report.add_graph(&graph, &family);

    let values = rational_values(&names, &asked.at, None)?;
    for (index, value) in &values {
        family = family.at(*index, value.clone())?;
    }
    report.set_values(values);
    if asked.no_symmetry {
        family = family.without_symmetry();
    }
    if asked.value {
        report.add_values_of_graph(&graph, &family, asked, context)?;
        return Ok(report.finish(manner.certify));
    }
    let direction = asked.operator.then(|| direction(&graph, &report.scope, asked.wrt.as_deref())).transpose()?;
    let mut integrals: Vec<Vec<i32>> =
        asked.reduce.iter().map(|text| powers(text, "--reduce")).collect::<Result<_>>()?;
    if asked.operator {
        integrals.push(asked.powers.as_deref().map_or(Ok(vec![1; variables.len()]), |text| powers(text, "--powers"))?);
    }

    let reduction = family.reduce(&integrals).map_err(with_mend)?;
    report.add_masters(&reduction);
    if !asked.reduce.is_empty() {
        let coordinates = reduction.coordinates().map_err(with_mend)?;
        report.add_reductions(integrals.iter().zip(coordinates).take(asked.reduce.len()), &reduction.masters());
    }
    if let Some(direction) = direction {
        let last = integrals.len() - 1;
        report.add("powers", Value::counts(&integrals[last]));
        report.show("Integral", Value::word(name_of(&integrals[last])));
        report.add("wrt", Value::word(&names[direction]));
        let operator = reduction.operator(last, direction).map_err(with_mend)?;
        report.add_equation(operator, Details::new(asked.theta, asked.singularities, asked.scheme, manner), context)?;
    } else if !asked.masters && asked.reduce.is_empty() {
        report.add_system_of_masters(reduction.connections().map_err(with_mend)?, context)?;
    }
    if asked.plot {
        report.add("plot", Value::word(graph.to_svg()));
    }
    report.lacks_proof("the reduction of a graph");
    Ok(report.finish(manner.certify))
}

fn with_mend(error: manin_integrals::Error) -> Failure {
    let is_pole = matches!(error, manin_integrals::Error::Pole | manin_integrals::Error::Unregulated);
    Failure::from(error).and(if is_pole { "; keep eps in the dimension, as in 2-2*eps" } else { "" })
}

/// The invariant that is named, or the only one without a value.
fn direction(graph: &Graph, scope: &Scope, name: Option<&str>) -> Result<usize> {
    let free: Vec<usize> = (0..graph.invariants().len()).filter(|&place| scope.values[place].is_none()).collect();
    let names: Vec<String> = free.iter().map(|&place| scope.parameters[place].clone()).collect();
    match (name, names.len()) {
        (_, 0) => Err(Failure::input("--operator needs an invariant that has no value")),
        (None, 2..) => Err(Failure::input(format!("--operator needs --wrt, with one of {}", names.join(", ")))),
        _ => Ok(free[parameter(&names, name, "--wrt")?]),
    }
}

fn powers(text: &str, option: &str) -> Result<Vec<i32>> {
    let fault = || Failure::input(format!("{option} takes a whole power for each edge, such as 2,1,0; not {text}"));
    split_list(text).into_iter().map(|power| power.trim().parse().map_err(|_| fault())).collect()
}

/// The invariant that `--points` names, and its values.
fn points(lists: &[String], scope: &Scope, invariants: usize) -> Result<(usize, Vec<Rational>)> {
    let mut items = names_in(lists);
    let named =
        items.first().and_then(|first| first.split_once('=')).map(|(name, rest)| [name, rest].map(str::to_owned));
    let Some([name, first]) = named.filter(|_| invariants > 0) else {
        return Err(Failure::input("--points starts with an invariant of the graph, as in s=-1,2 or s=0..4:9"));
    };
    let invariant = parameter(&scope.parameters[..invariants], Some(&name), "--points")?;
    if scope.values[invariant].is_some() {
        return Err(Failure::input(format!("{name} has a value from both --at and --points")));
    }
    items[0] = first;
    let mut points = Vec::new();
    for item in &items {
        let Some((from, rest)) = item.split_once("..") else {
            points.push(rational(item, "--points")?);
            continue;
        };
        let counted = rest.split_once(':').and_then(|(to, count)| Some((to, count.trim().parse::<usize>().ok()?)));
        let Some((to, count @ 2..=MAX_POINTS)) = counted else {
            return Err(Failure::input(format!(
                "a range of --points ends with their number, from 2 to {MAX_POINTS}, as in 0..4:9"
            )));
        };
        let (from, to) = (rational(from, "--points")?, rational(to, "--points")?);
        points.extend((0..count).map(|step| &from + (&to - &from) * Rational::new(step.into(), (count - 1).into())));
    }
    Ok((invariant, points))
}

fn name_of(powers: &[i32]) -> String {
    format!("I({})", powers.iter().map(ToString::to_string).collect::<Vec<_>>().join(","))
}

impl Report {
    fn add_graph(&mut self, graph: &Graph, family: &Family) {
        let names = self.scope.variables.len() + self.scope.parameters.len();
        self.add("loops", Value::count(graph.loops())).label("Loops");
        self.add("vars", Value::words(&graph.variables()));
        self.add("params", Value::words(family.parameters())).label("Parameters");
        self.add("dimension", Value::polynomial(Ring::Base, family.dimension().clone())).label("Dimension");
        for (key, polynomial) in [("U", &graph.symanzik().u), ("F", &graph.symanzik().f)] {
            let symbol = self.scope.fresh_name(&[key]);
            self.add(key, Value::polynomial(Ring::Space, polynomial.widened(names).into_owned()))
                .label(key)
                .symbol(symbol);
        }
    }

    /// Adds the value of one integral or of each master, at one point or at several.
    fn add_values_of_graph(&mut self, graph: &Graph, family: &Family, asked: &Feynman, context: &Context) -> Result {
        let (wanted, invariants) = (Wanted::new(&asked.digits, context)?, graph.invariants().len());
        let regulator =
            self.scope.parameters.get(invariants).filter(|_| self.scope.values[invariants].is_none()).cloned();
        if regulator.is_none() && asked.order.is_some() {
            return Err(Failure::input("--order needs a name without a value in the dimension, as in 4-2*eps"));
        }
        let mut precision = Precision::default();
        (precision.order, precision.digits, precision.msbar) = (asked.order.unwrap_or(0), wanted.digits, asked.msbar);
        let points = (!asked.points.is_empty()).then(|| points(&asked.points, &self.scope, invariants)).transpose()?;
        let integrals = if asked.masters {
            let reduction = family.reduce(&[])?;
            self.add_masters(&reduction);
            reduction.masters()
        } else {
            vec![asked.powers.as_deref().map_or(Ok(vec![1; graph.edges().len()]), |text| powers(text, "--powers"))?]
        };
        let (mut records, mut panels) = (Vec::new(), Vec::new());
        let is_one = !asked.masters && points.is_none();
        for powers in &integrals {
            let all = match &points {
                Some((invariant, points)) => family.values(powers, *invariant, points, &precision),
                None => family.value(powers, &precision).map(|own| vec![own]),
            };
            let all = all?;
            for (place, series) in all.iter().enumerate() {
                let point = points
                    .as_ref()
                    .map(|(invariant, points)| (self.scope.parameters[*invariant].clone(), &points[place]));
                let words = point.as_ref().map(|(name, value)| format!(" at {name} = {value}")).unwrap_or_default();
                self.show("Integral", Value::word(name_of(powers) + &words));
                let suffix = if is_one { String::new() } else { format!("_{}", records.len() + 1) };
                let mut fields = vec![("powers", Value::counts(powers))];
                fields.extend(
                    point.map(|(name, value)| ("at", Value::Record(vec![(name, Value::number(value.clone()))]))),
                );
                fields.extend(self.add_series(&suffix, series, regulator.as_deref(), &wanted)?);
                records.push(fields);
            }
            panels.extend(
                points
                    .iter()
                    .flat_map(|(_, points)| super::chart::panels(&name_of(powers), regulator.as_deref(), points, &all)),
            );
        }
        let fields = if is_one {
            records.remove(0)
        } else {
            vec![("values", Value::Sequence(records.into_iter().map(Value::record).collect()))]
        };
        self.add_values(fields, &wanted);
        self.add("msbar", Value::Flag(asked.msbar));
        if asked.plot {
            let chart = points.map(|(invariant, _)| super::chart::draw(&self.scope.parameters[invariant], &panels));
            self.add("plot", Value::word(chart.unwrap_or_else(|| graph.to_svg())));
        }
        Ok(())
    }

    fn add_masters(&mut self, reduction: &Reduction) {
        let masters = reduction.masters();
        self.add("master_count", Value::count(masters.len())).label("Master integrals");
        self.add("masters", Value::Sequence(masters.iter().map(|powers| Value::counts(powers)).collect()));
        let number = |&power: &i32| Polynomial::constant(0, &manin_algebra::Rational::from_integer(power.into()));
        let table = masters.iter().map(|powers| powers.iter().map(number).collect()).collect();
        self.assign("masters", Value::matrix(Ring::Integers, self.scope.variables.len(), table));
        let edges =
            |powers: &[i32]| (1..).zip(powers).filter(|(_, own)| **own > 0).map(|(edge, _)| edge).collect::<Vec<u32>>();
        let (mut sectors, mut first) = (Vec::new(), 0);
        for own in masters.chunk_by(|a, b| edges(a) == edges(b)) {
            let label = edges(&own[0]).iter().map(ToString::to_string).collect::<Vec<_>>().join(",");
            self.show(format!("Sector {label}"), Value::words(&own.iter().map(|own| name_of(own)).collect::<Vec<_>>()));
            let places: Vec<usize> = (first..first + own.len()).collect();
            sectors
                .push(Value::record([("edges", Value::counts(&edges(&own[0]))), ("masters", Value::counts(&places))]));
            first += own.len();
        }
        self.add("sectors", Value::Sequence(sectors));
    }

    fn add_reductions<'a>(
        &mut self,
        reductions: impl Iterator<Item = (&'a Vec<i32>, Coordinates)>,
        masters: &[Vec<i32>],
    ) {
        let mut records = Vec::new();
        for (number, (powers, Coordinates { denominator, numerators, .. })) in (1..).zip(reductions) {
            let text = |polynomial: &Polynomial| polynomial.to_text(&self.scope.parameters);
            let terms = numerators.iter().zip(masters).filter(|(own, _)| !own.is_zero());
            let terms: Vec<String> =
                terms.map(|(own, master)| format!("({})*{}", text(own), name_of(master))).collect();
            let sum = match terms.join(" + ") {
                sum if sum.is_empty() => "0".into(),
                sum if denominator.is_one() => sum,
                sum => format!("({sum})/({})", text(&denominator)),
            };
            self.show(name_of(powers), Value::word(sum));
            let (below, above) =
                (Value::polynomial(Ring::Base, denominator), Value::polynomials(Ring::Base, numerators));
            self.assign(format!("reduction_{number}"), above.clone());
            self.assign(format!("reduction_{number}_denominator"), below.clone());
            records.push(Value::record([
                ("powers", Value::counts(powers)),
                ("denominator", below),
                ("coefficients", above),
            ]));
        }
        self.add("reductions", Value::Sequence(records));
    }

    fn add_system_of_masters(&mut self, connections: Vec<(usize, Connection)>, context: &Context) -> Result {
        let names = self.scope.parameters.clone();
        let mut denominators = Vec::new();
        for (direction, connection) in &connections {
            let factors = denominator_factors(connection, context)?;
            self.show(format!("Factors of S_{}", names[*direction]), Value::Product(factors.clone()));
            let (bases, exponents): (Vec<Polynomial>, Vec<u32>) = factors.into_iter().unzip();
            let parts = [("factors", Value::polynomials(Ring::Base, bases)), ("exponents", Value::counts(&exponents))];
            denominators.push((names[*direction].clone(), Value::record(parts)));
        }
        self.add("denominators", Value::Record(denominators));
        self.add_connections(connections.into_iter().map(|(direction, own)| (&names[direction], own)));
        Ok(())
    }
}
