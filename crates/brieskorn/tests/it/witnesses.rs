//! The paper's algorithms against the lattice.

use manin_brieskorn::{Error, Form, Module, Polynomial, Tame};

use crate::random_form;
use crate::samples::for_all_tame;

/// A form as text that the parser reads.
fn text(f: &Tame, form: &Form) -> String {
    let names: Vec<String> =
        f.variables().iter().cloned().chain(f.variables().iter().map(|name| format!("d{name}"))).collect();
    format!("({})", form.to_polynomial().to_text(&names))
}

fn df(f: &Tame) -> String {
    let terms = f
        .variables()
        .iter()
        .enumerate()
        .map(|(i, name)| format!("({})*d{name}", f.polynomial().derivative(i).to_text(f.variables())));
    format!("({})", terms.collect::<Vec<_>>().join(" + "))
}

/// The parser does the exterior algebra here, and puts f for t.
#[test]
fn witnesses_expand_to_zero_and_agree_with_the_lattice() {
    for_all_tame(1, 44, |f, module, mut rng| {
        let form = random_form(&f, &mut rng, module);
        let (witness, names, df) = (f.witness(&form).unwrap(), f.variables(), df(&f));
        assert_eq!(witness.coefficients, f.reduce(&form).unwrap());

        let term = |(p, monomial): (&Polynomial, &Vec<u32>)| {
            format!("({})*{}", p.to_text(&["t"]), Polynomial::monomial(monomial).unwrap().to_text(names))
        };
        let (sum, q) = (
            witness.coefficients.iter().zip(f.basis()).map(term).collect::<Vec<_>>().join(" + "),
            witness.in_f.to_text(&["t"]),
        );
        let right = match (module, names.len()) {
            (Module::H2, 1) => format!("{sum} + ({q})*{df}"),
            (Module::H1, 1) => format!("({sum})*eta + ({q})"),
            (Module::H2, _) => format!("{sum} + {df}*{}", text(&f, &witness.xi.derivative())),
            (Module::H1, _) => {
                format!("({sum})*eta + {df}*{} + {}", text(&f, &witness.xi), text(&f, &witness.xi1.derivative()))
            }
        };
        assert!(f.form_in(module, &format!("{} = {right}", text(&f, &form))).unwrap().is_zero(), "{right}");
    });
}

#[test]
fn the_formula_for_nabla_agrees_with_the_lattice() {
    for_all_tame(2, 33, |f, module, mut rng| {
        if f.milnor_number() > 4 {
            return;
        }
        let (form, discriminant) = (random_form(&f, &mut rng, module), f.discriminant().unwrap());
        let s = if rng.below(3) == 0 { discriminant.characteristic } else { discriminant.minimal };
        let identity = format!("{}*{} = {}", df(&f), text(&f, &f.eta_f(&s).unwrap()), s.to_text(&["t"]));
        assert!(f.form(&identity).unwrap().is_zero());
        for order in 0..=if f.variables().len() < 3 { 2 } else { 1 } {
            assert_eq!(f.nabla_by_formula(&form, order, &s).unwrap(), f.nabla(&form, order).unwrap());
        }
    });
}

#[test]
fn a_polynomial_that_misses_a_critical_value_is_refused() {
    let f = Tame::parse("x^3 - 3x").unwrap();
    for s in ["t - 2", "0", "1"] {
        assert_eq!(f.eta_f(&Polynomial::parse(s, &["t"]).unwrap()), Err(Error::InvalidDiscriminant));
    }
}
