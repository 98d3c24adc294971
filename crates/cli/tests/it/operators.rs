use serde_json::{Value, json};

use crate::{failure, feed, json, manin, printed, run};

const LEGENDRE: &str = "t(1 - t)*D^2 + (1 - 2t)*D - 1/4";

/// The answer about the operator of an earlier answer.
fn about(earlier: &Value, options: &[&str]) -> Value {
    serde_json::from_str(&printed(feed(
        manin(&["operator", "-", "--format", "json"]).args(options),
        earlier.to_string(),
    )))
    .unwrap()
}

#[test]
fn the_json_of_an_answer_is_its_operator() {
    let direct = json(&["pf", "y^2 = x(x - 1)(x - t)", "--scheme"]);
    for options in [&[][..], &["--theta"]] {
        let piped = about(&json(&[&["pf", "y^2 = x(x - 1)(x - t)"], options].concat()), &[]);
        assert_eq!((&piped["coefficients"], &piped["scheme"]), (&direct["coefficients"], &direct["scheme"]));
    }
    let valued = json(&["pf", "x^3 + a*x + b", "--params", "a,b", "--wrt", "b", "--at", "a=-3"]);
    assert_eq!(about(&valued, &[])["scheme"][0]["factor"], "b - 2");
}

#[test]
fn operations_undo_each_other() {
    let operator = json(&["operator", LEGENDRE, "--exact"]);
    for [first, second] in [
        [&["--plus", "D/2 - 1/t"][..], &["--minus", "D/2 - 1/t", "--exact"]],
        [&["--adjoint"], &["--adjoint", "--theta", "--exact"]],
        [&["--substitute", "1/t"], &["--substitute", "1/t"]],
        [&["--substitute", "t^3"], &["--descend", "3"]],
        [&["--lclm", "D - t"], &["--gcrd", LEGENDRE]],
    ] {
        let back = about(&about(&operator, &[first, &["--exact"]].concat()), second);
        assert_eq!(about(&back, &[]), about(&operator, &[]), "{first:?}");
    }
    let division = json(&["operator", "D - t", "--times", LEGENDRE, "--exact", "--divide", LEGENDRE]);
    assert_eq!(
        (&division["quotient"]["coefficients"], &division["remainder"]["coefficients"]),
        (&json!(["-t", "1"]), &json!(["0"]))
    );
}

#[test]
fn every_format_writes_every_local_answer() {
    let question = ["operator", "θ^4 - 5t(5θ + 1)(5θ + 2)(5θ + 3)(5θ + 4)", "--series", "2", "--recurrence"];
    for format in ["text", "json", "latex", "singular", "sage", "maple", "mathematica", "magma"] {
        let output = run(&[&question[..], &["--instantons", "2", "--yukawa", "5", "--format", format]].concat());
        assert!(output.contains("609250") && output.contains("770") && output.is_ascii(), "{output}");
    }
}

#[test]
fn a_refusal_names_the_condition_that_fails() {
    for (arguments, cause) in [
        (&[LEGENDRE, "--instantons", "2"][..], "order 4"),
        (&[LEGENDRE, "--mirror-map", "2", "--at", "1/2"], "--at 1"),
        (&["t^2*D + 1", "--series", "2"], "irregular"),
        (&[LEGENDRE, "--at", "1"], "--series"),
        (&[LEGENDRE, "--times", "x*D"], "--params"),
        (&[LEGENDRE, "--adjoint", "--plus", "1"], "cannot be used with"),
        (&["-", "--plus", "-"], "only one"),
    ] {
        let (status, message) = failure(&[&["operator"], arguments].concat());
        assert!(status == 2 && message.contains(cause), "{arguments:?}: {message}");
    }
}

#[test]
fn instanton_numbers_on_a_cover_come_with_a_note() {
    let dwork = json(&["pf", "x^5 + y^5 + z^5 + w^5 + u^5 - t*x*y*z*w*u", "--projective"]);
    let output =
        feed(&mut manin(&["operator", "-", "--at", "oo", "--instantons", "1", "--yukawa", "5"]), dwork.to_string());
    assert!(String::from_utf8_lossy(&output.stderr).contains("--descend 5"));
    let descended = about(&dwork, &["--descend", "5", "--at", "oo", "--instantons", "2", "--yukawa", "5"]);
    assert_eq!(descended["instantons"], json!(["2875", "609250"]));
}
