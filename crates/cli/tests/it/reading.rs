//! The question that is answered is the one that was meant, or else the user is told.

use serde_json::json;

use crate::{failure, feed, json, manin, noted, printed, run};

#[test]
fn a_family_is_the_same_whatever_its_parameter_is_called() {
    for family in ["y^2 = x^3 + x + T", "y^2/2 + x^4/4 - x^2/2 = T", "y^2 = x(x - 1)(x - T)"] {
        let expected = json(&["pf", &family.replace('T', "t")])["coefficients"].to_string();
        for (typed, name) in [("tau", "tau"), ("h", "h"), ("s", "s"), (r"\[Lambda]", "lambda"), ("g2", "g2")] {
            let (answer, notes) = noted(&["pf", &family.replace('T', typed)]);
            assert_eq!(answer["coefficients"].to_string(), expected.replace('t', name), "{family} with {typed}");
            assert!(
                answer["vars"] == json!(["x", "y"]) && notes.contains(name) && notes.contains("--params"),
                "{notes}"
            );
        }
    }
    assert_eq!(json(&["info", "x^3 - Λ*x", "--params", "Lambda"])["params"], json!(["Lambda"]));
    assert_eq!(noted(&["pf", "y^2 = 4x^3 - g2*x - g3", "--wrt", "g3"]).0["order"], 2);
}

#[test]
fn text_and_errors_show_the_names_as_they_were_read() {
    let text = run(&["connection", "x^3 + a*x + b", "--params", "a,b"]);
    assert!(text.contains("\nVariables      x\nParameters     a, b\n"), "{text}");
    for (arguments, causes) in [
        (&["pf", "y^2 = 4x^3 - g2*x - g3"][..], &["--wrt", "the variables x, y and the parameters g2, g3"][..]),
        (&["connection", "x^2*z + t*y^2*z", "--projective"], &["singular", "the parameter t"]),
        (&["pf", "x^3 + y^3 + z^3 - 3t*x*y*z"], &["--projective"]),
        (&["pf", "x^3 - x", "--form", "a*x"], &["--params", "f - t"]),
        (&["nabla", "x^3+b*x^2+a", "--params", "a,b", "--wrt", "a", "--form", "x^4", "--at", "a=0,b=0"], &["singular"]),
    ] {
        let (status, message) = failure(arguments);
        assert!(status == 2 && causes.iter().all(|cause| message.contains(cause)), "{arguments:?}: {message}");
    }
}

#[test]
fn a_large_exponent_does_not_make_an_apparent_point_true() {
    let answer = json(&["pf", "x^2/t^131074 - 1", "--singularities"]);
    assert_eq!(
        (&answer["coefficients"], &answer["singularities"][0]["kind"]),
        (&json!(["-65537", "t"]), &json!("apparent"))
    );
}

#[test]
fn programs_keep_the_point_the_order_and_the_characteristic() {
    let question = ["pf", "x^3 + a*x + b", "--params", "a,b", "--wrt", "b", "--at", "a=2", "--format"];
    for (format, value, ring) in [
        ("sage", "\na = 2\n", r#"PolynomialRing(GF(7), 2, ["x", "y"], order=TermOrder("lex", 2))"#),
        ("maple", "a := 2:\n", "plex(x, y)"),
        ("mathematica", "a = 2;\n", "Lexicographic"),
        ("magma", "\na := 2;\n", r#"PolynomialRing(GF(7), 2, "lex")"#),
    ] {
        assert!(run(&[&question[..], &[format]].concat()).contains(value), "{format}");
        let program =
            printed(feed(&mut manin(&["groebner", "-", "--order", "lex", "--format", format]), "x,y\n7\nx^2 + y"));
        assert!(program.contains(ring) && program.contains("= 7"), "{program}");
    }
    assert!(run(&[&question[..], &["sage"]].concat()).starts_with("B = PolynomialRing(QQ, [\"b\"])\n"));
}

#[test]
fn a_parameter_never_has_the_name_of_the_derivation() {
    let question = ["pf", "x^3 + D*x + theta", "--params", "D,theta", "--wrt", "theta"];
    assert!(run(&question).contains("(4*D^3 + 27*theta^2)*D_theta^2 + 81*theta*D_theta + 24\n"));
    assert!(run(&[&question[..], &["--theta"]].concat()).contains("theta_theta = theta*d/dtheta"));
}

#[test]
fn latex_has_greek_letters() {
    let latex = run(&["pf", "y^2 = x(x - 1)(x - λ_1)", "--params", "lambda_1", "--format", "latex"]);
    assert!(latex.contains(r"(8 \lambda_{1} - 4) D") && !latex.contains(" lambda") && latex.is_ascii(), "{latex}");
}
