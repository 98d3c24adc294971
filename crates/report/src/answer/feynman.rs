//! `feynman`.

use manin_algebra::internal::split_list;
use manin_algebra::{Context, Polynomial};
use manin_integrals::feynman::{Family, Graph, Reduction, denominator_factors};
use manin_integrals::{Connection, Coordinates};

use super::equation::Details;
use super::reading::{parameter, rational_values};
use super::{Manner, Result};
use crate::Failure;
use crate::question::Feynman;
use crate::report::{Report, Ring, Scope, Value};

pub(super) fn answer(asked: &Feynman, manner: Manner, context: &Context) -> Result<Report> {
    let [legs, kinematics] = [&asked.legs, &asked.kinematics].map(|list| list.join(","));
    let graph = Graph::parse(&asked.text, &legs, &kinematics, context)?;
    let mut family = Family::new(&graph, asked.dimension.as_deref().unwrap_or("4-2*eps"), context)?;
    let (names, variables) = (family.parameters().to_vec(), graph.variables());
    let mut report =
        Report::new(Scope { is_family: true, ..Scope::new(&variables, &vec![1; variables.len()], &names) });
    report.add_graph(&graph, &family);

    let values = rational_values(&names, &asked.at, None)?;
    for (index, value) in &values {
        family = family.at(*index, value.clone())?;
    }
    report.set_values(values);
    if asked.no_symmetry {
        family = family.without_symmetry();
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
        report.add_equation(operator, Details::new(asked.theta, false, false, manner), context)?;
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
