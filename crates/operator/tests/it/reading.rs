use manin_operator::algebra::{self, Fault, Limits};
use manin_operator::{Error, Named};

use crate::{exact, operator};

#[test]
fn every_notation_gives_one_operator() {
    for text in [
        "L = D*t*(1 - t)*D - 1/4",
        "θ² − t(θ + 1/2)²",
        r"\vartheta^2 - t\left(\vartheta + \frac12\right)^2",
        "4Tt^2 - t*(2*Tt + 1)^2",
        "(4*x^2 - 4*x)*Dx^2 + (8*x - 4)*Dx + 1",
        "D^2 + (2z - 1)/(z(z - 1)) D + 1/(4z(z - 1))",
        r"λ(1 - λ)\partial_\lambda^2 + (1 - 2λ)∂_λ - 0.25",
        r"t(1 - t)\frac{d^2}{dt^2} + (1 - 2t)\frac{\mathrm{d}}{\mathrm{d}t} - \frac14",
        "t(1 - t) d^2y/dt^2 + (1 - 2t) dy/dt = y/4",
        "t(1-t)y″ + y′ - 2ty′ - y/4 = 0",
        "(t(1 - t) u')' = u/4",
        "x(1 - x) y^{(2)}(x) + (1 - 2x) y^(1) - y(x)/4",
        "t*(1-t)*diff(diff(y(t),t),t) + (1-2*t)*diff(y(t),t) - 1/4*y(t)",
        "t*(1-t)*diff(f(t), t$2) + (1-2*t)*diff(f(t), t) - f(t)/4",
        "t*(1 - t)*Derivative(y(t), (t, 2)) + (1 - 2*t)*Derivative(y(t), t) - y(t)/4",
        "t (1 - t) y''[t] + (1 - 2 t) Derivative[1][y][t] - y[t]/4 == 0",
        "t (1 - t) D[y[t], {t, 2}] + (1 - 2 t) D[y[t], t] - y[t]/4",
        "θ^2 y = t(θ + 1/2)^2 y",
        r"t(1 - t)\ddot{y} + (1 - 2t)\dot y = y/4 \tag{3}",
        r"\begin{equation} t(1 - t) y^{\prime\prime} + (1 - 2t) y^\prime - y/4 = 0 \label{eq:legendre} \end{equation}",
        "t*(1-t)*((D@@2)(y))(t) + (1-2*t)*D(y)(t) - y(t)/4",
        "t*(1-t)*D[0, 0](y)(t) + (1-2*t)*D[0](y)(t) - y(t)/4",
        "Eq(t*(1 - t)*Derivative(f(t), (t, 2)) + (1 - 2*t)*Derivative(f(t), t), f(t)/4)",
        r"t(1 - t)\frac{\partial^{2}}{(\partial t)^{2}}f\left(t\right) + (1 - 2t)\frac{\partial}{\partial t}f\left(t\right) - f\left(t\right)/4",
        r"t(1 - t){\frac{{\rm d}^{2}}{{\rm d}{t}^{2}}}y \! \left(t \right) + (1 - 2t)\frac{d}{d t} y{\left(t \right)} - y(t)/4",
        "-u(t)/4 + d/dt (t(1 - t) d/dt u(t))",
        r"(t - t^{2}) \mathit{Dt}^{2} + (1 - 2t) \mathit{Dt} - \frac{1}{4}",
    ] {
        assert_eq!(operator(text).to_string(), "(4*t^2 - 4*t)*D^2 + (8*t - 4)*D + 1", "{text}");
    }
    assert_eq!(exact("D*t"), exact("tD + 1"));
}

#[test]
fn the_variable_is_found_or_asked_for() {
    let read = |text, variable| {
        let named = Named::read(text, variable, &[], &Limits::default())?;
        Ok::<_, Error>(named.parameters[named.operator.numerator().direction].clone())
    };
    for (text, variable, expected) in [
        ("D^2 + 1", None, "t"),
        ("a*D + t", None, "t"),
        ("Dz + t", None, "z"),
        ("x*D + a", Some("a"), "a"),
        ("y*D", None, "y"),
    ] {
        assert_eq!(read(text, variable).unwrap(), expected);
    }
    let fault = |text| match read(text, None) {
        Err(Error::Algebra(algebra::Error::Syntax(error))) => error.fault().clone(),
        other => panic!("{text}: {other:?}"),
    };
    assert!(["x*D + a", "Dx + Dy"].into_iter().all(|text| matches!(fault(text), Fault::SeveralVariables(_))));
    assert!(["y'' + y^2", "y' = 1", "y*y'"].into_iter().all(|text| fault(text) == Fault::NotLinear));
    let elsewhere =
        ["y'(t) = y(2t)", "y'(t + 1) + y(t)", r"y'(t) = y \left(t - 1\right)", "y'(t) = y(0)*y(t)", "y''(1 - t) + y"];
    assert!(elsewhere.into_iter().all(|text| fault(text) == Fault::Argument));
    assert_eq!(fault(r"D + \ldots"), Fault::Command("ldots".into()));
    assert!(["D/t", "1/D", "D^-1"].into_iter().all(|text| fault(text) == Fault::OperatorDivision));
    assert!(matches!(read("(D + t)^100000", None), Err(Error::Algebra(algebra::Error::Limit { .. }))));
}

#[test]
fn fuzzing_finds_no_panic() {
    let pieces: Vec<&str> =
        r"t y D d dt dy θ diff Derivative[2] \frac \partial ' ^ ( ) [ ] { } , / * + - = 0 2 $".split(' ').collect();
    let mut rng = algebra::internal::Rng::new(1);
    let mut accepted = 0;
    for _ in 0..40_000 {
        let words: Vec<&str> = (0..rng.below(10)).map(|_| pieces[rng.below(pieces.len() as u32) as usize]).collect();
        accepted += usize::from(Named::read(&words.join(" "), None, &[], &Limits::default()).is_ok());
    }
    assert!(accepted > 500);
}
