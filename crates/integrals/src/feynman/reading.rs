//! From text to a graph. Each word is one name.

use manin_algebra::internal::{canonical_name, is_same_name, split_list};
use manin_algebra::{Context, Fault, Parser, Polynomial};

use super::graph::{Edge, Graph, MAX_EDGES, Symanzik, variables};
use super::mistake;
use crate::Result;

/// Adds the new words of a text to some names. A word before a bracket may be a function, and is refused.
pub(super) fn add_words(names: &mut Vec<String>, text: &str) -> Result<()> {
    let mut rest = text;
    while let Some(start) = rest.find(char::is_alphabetic) {
        let length = rest[start..].find(|own: char| !own.is_alphanumeric() && own != '_');
        let (word, after) = rest[start..].split_at(length.unwrap_or(rest.len() - start));
        if after.trim_start().starts_with(['(', '[']) {
            return Err(mistake(format!("{word}(…) is not a polynomial; for a product, write {word}*(…)")));
        } else if rest[..start].ends_with(|own: char| own.is_ascii_digit()) && is_exponent_of_ten(word, after) {
            return Err(mistake(format!("in {}, write a power of ten as *10^k", text.trim())));
        } else if !names.iter().any(|own| is_same_name(own, word)) {
            names.push(canonical_name(word)?);
        }
        rest = after;
    }
    Ok(())
}

/// Whether a word after a digit may be meant as in 1e3 or 1e-3.
fn is_exponent_of_ten(word: &str, after: &str) -> bool {
    word.strip_prefix(['e', 'E']).is_some_and(|digits| {
        digits.chars().all(|own| own.is_ascii_digit()) && (!digits.is_empty() || after.starts_with(['-', '+']))
    })
}

/// A polynomial in some names. A full stop before a name or a bracket is a scalar product.
pub(super) fn polynomial(text: &str, names: &[String], context: &Context) -> Result<Polynomial> {
    let is_product = |at: usize| text[at + 1..].starts_with(|next: char| next.is_alphabetic() || next == '(');
    let text: String =
        text.char_indices().map(|(at, own)| if own == '.' && is_product(at) { '*' } else { own }).collect();
    match Parser::new().with_variables(names).with_limits(context.limits()).parse(&text) {
        Ok(parsed) => Ok(parsed.numerator.widened(names.len()).into_owned()),
        Err(manin_algebra::Error::Syntax(syntax)) if matches!(syntax.fault(), Fault::Divisor | Fault::Exponent) => {
            Err(mistake(format!("{} is not a polynomial; give it a name of its own", text.trim())))
        }
        Err(error) => Err(error.into()),
    }
}

/// A list as a file may have it, with commas between its items and without its `#` comments. A line is an item of its own,
/// unless a sign joins it to the one before.
fn with_commas(list: &str) -> String {
    const SIGNS: [char; 7] = ['+', '-', '*', '/', '^', ':', '='];
    let list = list.trim_start_matches('\u{feff}').replace(['−', '–'], "-");
    let lines = list.split(['\n', '\r']).map(|line| line.split('#').next().unwrap_or("").trim());
    let mut joined = String::new();
    for line in lines.filter(|line| !line.is_empty()) {
        let is_open = joined.matches('(').count() > joined.matches(')').count();
        let goes_on = joined.is_empty() || is_open || joined.ends_with(SIGNS) || line.starts_with(SIGNS);
        // The parser takes no line end for a product, so it is kept.
        joined += if goes_on { "\n" } else { "," };
        joined += line;
    }
    joined
}

/// The products of the momenta, as far as some equations give them.
struct Kinematics {
    /// The momenta, and then the invariants.
    names: Vec<String>,
    momenta: usize,
    /// Polynomials that vanish. Each leads with a product of two momenta that no later one holds.
    rules: Vec<Polynomial>,
}

impl Kinematics {
    fn degree(&self, monomial: &[u32]) -> u32 {
        monomial[..self.momenta].iter().sum()
    }

    /// Whether each term is a rational multiple of so many momenta, or, for `allows_invariants`, has none.
    fn is_form(&self, polynomial: &Polynomial, degree: u32, allows_invariants: bool) -> bool {
        polynomial.monomials().all(|own| match self.degree(own) {
            0 => allows_invariants,
            found => found == degree && own.iter().sum::<u32>() == degree,
        })
    }

    fn reduced(&self, mut polynomial: Polynomial) -> Polynomial {
        for rule in &self.rules {
            let factor = rule.monomials().next().map(|lead| polynomial.coefficient(lead)).unwrap_or_default();
            polynomial -= &rule.scaled(&factor);
        }
        polynomial
    }

    fn add(&mut self, equation: &str, context: &Context) -> Result<()> {
        let Some((left, right)) = equation.split_once('=').filter(|(_, right)| !right.contains('=')) else {
            return Err(mistake(format!("\"{equation}\" in the kinematics is not one equation, such as (p1+p2)^2=s")));
        };
        let difference = polynomial(left, &self.names, context)? - polynomial(right, &self.names, context)?;
        if !self.is_form(&difference, 2, true) || !self.has_momenta(&difference) {
            return Err(mistake(format!(
                "{equation} in the kinematics must give products of two momenta of the legs, which have {}",
                if self.momenta == 0 { "none".into() } else { self.names[..self.momenta].join(", ") }
            )));
        }
        let rule = self.reduced(difference);
        if self.has_momenta(&rule) {
            self.rules.push(rule.monic());
        } else if !rule.is_zero() {
            let relation = rule.primitive().to_text(&self.names);
            return Err(mistake(format!(
                "the kinematics are too many: with {equation} they need {relation} = 0; leave one equation out"
            )));
        }
        Ok(())
    }

    fn has_momenta(&self, polynomial: &Polynomial) -> bool {
        polynomial.monomials().any(|own| self.degree(own) > 0)
    }

    fn in_invariants(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.select(&(self.momenta..self.names.len()).collect::<Vec<_>>())
    }

    fn square(&self, momentum: &Polynomial) -> Result<Polynomial> {
        let square = self.reduced(momentum.pow(2)?);
        if self.has_momenta(&square) {
            let text = momentum.to_text(&self.names);
            return Err(mistake(format!("the kinematics do not give ({text})^2, which flows through the graph")));
        }
        Ok(self.in_invariants(&square))
    }
}

/// The names of an edge's ends, and the text of its squared mass.
fn edge_parts(edge: &str) -> Result<([&str; 2], &str)> {
    let (ends, mass) = edge.split_once(':').unwrap_or((edge, "0"));
    let is_name = |end: &&str| !end.is_empty() && end.chars().all(|own| own.is_alphanumeric() || own == '_');
    let ends = ends.split_once('-').map(|(from, to)| [from.trim(), to.trim()]).filter(|own| own.iter().all(is_name));
    let fault = || mistake(format!("\"{edge}\" is not an edge; write 1-2, or 1-2:m^2 with a squared mass"));
    Ok((ends.ok_or_else(fault)?, mass))
}

impl Graph {
    /// Reads edges such as `1-2:m^2, 2-3, 3-1:4`, each with its squared mass or none; the incoming momenta, such as
    /// `1:p1, 2:p2, 3:-p1-p2`; and their products, such as `p1^2=0, p2^2=0, (p1+p2)^2=s`. A line end may
    /// stand for a comma, and `#` starts a comment.
    ///
    /// # Errors
    /// [`Error::Graph`](crate::Error::Graph), a syntax error or a limit.
    pub fn parse(edges: &str, legs: &str, kinematics: &str, context: &Context) -> Result<Self> {
        let [edges, legs, kinematics] = &[edges, legs, kinematics].map(with_commas);
        let edges: Vec<([&str; 2], &str)> = split_list(edges).into_iter().map(edge_parts).collect::<Result<_>>()?;
        if edges.is_empty() || edges.len() > MAX_EDGES {
            return Err(mistake(format!("a graph has from 1 to {MAX_EDGES} edges, and this one has {}", edges.len())));
        }
        let mut vertices: Vec<String> = Vec::new();
        for &end in edges.iter().flat_map(|(ends, _)| ends) {
            vertices.extend((!vertices.iter().any(|own| own == end)).then(|| end.to_owned()));
        }
        let place = |name: &str| {
            let found = vertices.iter().position(|own| own == name.trim());
            found.ok_or_else(|| mistake(format!("a leg is at vertex {}, where no edge ends", name.trim())))
        };
        let leg = |leg: &str| {
            let fault = || mistake(format!("\"{leg}\" is not a leg; write its vertex and momentum, as in 1:p1"));
            let (vertex, momentum) = leg.split_once(':').ok_or_else(fault)?;
            Ok((place(vertex)?, momentum.trim().to_owned()))
        };
        let legs: Vec<(usize, String)> = split_list(legs).into_iter().map(leg).collect::<Result<_>>()?;

        let mut names = Vec::new();
        legs.iter().try_for_each(|(_, momentum)| add_words(&mut names, momentum))?;
        let momenta = names.len();
        edges
            .iter()
            .map(|(_, mass)| *mass)
            .chain([&kinematics[..]])
            .try_for_each(|text| add_words(&mut names, text))?;
        if let Some(name) = variables(edges.len()).iter().find(|x| names.iter().any(|own| is_same_name(own, x))) {
            return Err(mistake(format!("{name} is the variable of an edge in U and F; use another name")));
        }
        let mut products = Kinematics { names, momenta, rules: Vec::new() };
        let incoming = incoming(&legs, vertices.len(), &products, context)?;
        split_list(kinematics).into_iter().try_for_each(|equation| products.add(equation, context))?;

        let edge = |&([from, to], text): &([&str; 2], &str)| {
            let mass = polynomial(text, &products.names, context)?;
            if products.has_momenta(&mass) {
                return Err(mistake(format!("the squared mass {} holds a momentum", text.trim())));
            }
            Ok(Edge { ends: [place(from)?, place(to)?], squared_mass: products.in_invariants(&mass) })
        };
        let edges: Vec<Edge> = edges.iter().map(edge).collect::<Result<_>>()?;
        let invariants = products.names[momenta..].to_vec();
        let square = |side: &[usize]| {
            products.square(&Polynomial::sum(products.names.len(), side.iter().map(|&vertex| &incoming[vertex])))
        };
        let symanzik = Symanzik::of(&vertices, &edges, invariants.len(), square)?;
        Ok(Self { vertices, edges, legs, invariants, symanzik })
    }
}

/// The momentum that enters each vertex.
fn incoming(
    legs: &[(usize, String)],
    vertices: usize,
    kinematics: &Kinematics,
    context: &Context,
) -> Result<Vec<Polynomial>> {
    let names = &kinematics.names;
    let mut incoming = vec![Polynomial::zero(names.len()); vertices];
    for (vertex, text) in legs {
        let momentum = polynomial(text, names, context)?;
        if !kinematics.is_form(&momentum, 1, false) {
            return Err(mistake(format!("the leg {text} is not a sum of multiples of momenta")));
        }
        incoming[*vertex] += &momentum;
    }
    let total = Polynomial::sum(names.len(), &incoming);
    if !total.is_zero() {
        return Err(mistake(format!(
            "momentum is not conserved: the legs sum to {}; all come in, so write the last as minus the others",
            total.to_text(names)
        )));
    }
    Ok(incoming)
}
