//! The four examples of §10 of Movasati's paper.

use manin_brieskorn::{Module, Polynomial, Tame};

use crate::{matrix_text, texts};

fn basis(f: &Tame) -> String {
    f.basis()
        .iter()
        .map(|monomial| Polynomial::monomial(monomial).unwrap().to_text(f.variables()))
        .collect::<Vec<_>>()
        .join(" ")
}

fn discriminant(f: &Tame) -> Vec<String> {
    let discriminant = f.discriminant().unwrap();
    texts(f, &[discriminant.characteristic, discriminant.minimal])
}

fn operator(f: &Tame) -> Vec<String> {
    texts(f, &f.picard_fuchs(&f.form("1").unwrap()).unwrap().coefficients)
}

#[test]
fn a_quintic_in_one_variable() {
    let f = Tame::parse("x^5 - 5x").unwrap();
    assert_eq!(basis(&f), "x^3 x^2 x 1");
    assert_eq!(f.a_beta().iter().map(ToString::to_string).collect::<Vec<_>>(), ["4/5", "3/5", "2/5", "1/5"]);
    assert_eq!(discriminant(&f), ["t^4 - 256"; 2]);
    assert_eq!(
        matrix_text(&f, &f.connection(Module::H2).unwrap()),
        [
            "5*t^4 - 1280",
            "-t^3, 128, -48*t, 16*t^2",
            "4*t^2, -2*t^3, 192, -64*t",
            "-16*t, 8*t^2, -3*t^3, 256",
            "64, -32*t, 12*t^2, -4*t^3"
        ]
    );
    assert_eq!(operator(&f), ["6144", "35625*t", "33375*t^2", "8750*t^3", "625*t^4 - 160000"]);
}

#[test]
fn the_triangle() {
    let f = Tame::parse("x*y*(x + y - 1)").unwrap();
    assert_eq!((basis(&f), f.top().to_text(f.variables())), ("y^2 y x 1".into(), "x^2*y + x*y^2".into()));
    assert_eq!(discriminant(&f), ["t^4 + 1/27*t^3", "t^2 + 1/27*t"]);
    assert_eq!(
        matrix_text(&f, &f.connection(Module::H2).unwrap()),
        ["54*t^2 + 2*t", "18*t + 1, -18*t - 1, 0, -2*t", "1, -1, 0, -6*t", "1, -1, 0, -6*t", "3, -3, 0, -18*t"]
    );
    assert_eq!(operator(&f), ["6", "54*t + 1", "27*t^2 + t"]);
}

#[test]
fn a_cubic_with_a_double_critical_value() {
    let f = Tame::parse("2(x^3 + y^3) - 3(x^2 + y^2)").unwrap();
    assert_eq!(basis(&f), "x*y y x 1");
    assert_eq!(discriminant(&f), ["t^4 + 4*t^3 + 5*t^2 + 2*t", "t^3 + 3*t^2 + 2*t"]);
}

#[test]
fn a_quartic() {
    let f = Tame::parse("x^4 + y^4 - x").unwrap();
    assert_eq!(basis(&f), "x^2*y^2 x*y^2 x^2*y y^2 x*y x^2 y x 1");
    assert_eq!(discriminant(&f), ["t^9 + 81/256*t^6 + 2187/65536*t^3 + 19683/16777216", "t^3 + 27/256"]);
    let derivative = f.nabla(&f.form("y").unwrap(), 1).unwrap();
    assert_eq!(derivative.denominator.to_text(&["t"]), "256*t^3 + 27");
    assert_eq!(texts(&f, &derivative.numerators).join(" "), "0 0 36 0 0 0 -64*t^2 0 0");
}
