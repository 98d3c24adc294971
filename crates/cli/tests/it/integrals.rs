use serde_json::json;

use crate::{failure, feed, json, manin, printed, run, scratch};

#[test]
fn pf_names_the_engine_that_could_take_the_input() {
    for (question, engine, coefficients) in [
        (&["y^2 = x(x - 1)(x - t)", "--form", "dx/y"][..], "lattice", json!(["1", "8*t - 4", "4*t^2 - 4*t"])),
        (&["y^2 = x(x - 1)(x - t)", "--engine", "integrals"], "integrals", json!(["1", "8*t - 4", "4*t^2 - 4*t"])),
        (&["x^2 + y^2 = 1 + t*x^2*y^2"], "integrals", json!(["1", "8*t - 4", "4*t^2 - 4*t"])),
        (&["x + y + 1/(x*y)"], "integrals", json!(["t", "3*t^2", "t^3 - 27"])),
        (&["y^2 - x^2", "--form", "x^2*dx/y^3"], "integrals", json!(["0", "1"])),
        (&["x*y*(x + y - t*z) + z^3", "--projective", "--depth", "3"], "integrals", json!(["t", "3*t^2", "t^3 - 27"])),
    ] {
        let answer = json(&[&["pf"], question].concat());
        assert_eq!((&answer["engine"], &answer["coefficients"]), (&json!(engine), &coefficients), "{question:?}");
    }
    assert_eq!(json(&["pf", "x^2*y*(1 - x - y)", "--form", "y*dx"])["engine"], "integrals");
}

#[test]
fn the_other_commands_refuse_and_point_to_pf() {
    for question in
        [&["connection", "x + y + 1/(x*y)"][..], &["hodge", "x^2*y"], &["reduce", "y^2 - x^3", "--form", "dx/x"]]
    {
        let (status, message) = failure(question);
        assert!(status == 2 && message.contains("Only pf"), "{message}");
    }
    let curve = "y^2 = x^3 + t*x + 1";
    let connection = json(&["connection", curve, "--form", "x^3*dx/y"]);
    assert_eq!(
        connection["coordinates"]["coefficients"],
        json(&["nabla", curve, "--form", "-2x^3", "--order", "0"])["coefficients"]
    );
}

#[test]
fn every_format_writes_the_series_and_the_system() {
    let question = ["laurent", "x + y + 1/(x*y)", "--terms", "7", "--connection", "--scheme"];
    let answer = json(&question);
    assert_eq!(
        (&answer["terms"], &answer["basis_pole_orders"]),
        (&json!(["1", "0", "0", "6", "0", "0", "90"]), &json!([1, 2]))
    );
    let piped = printed(feed(&mut manin(&["operator", "-", "--format", "json"]), answer.to_string()));
    assert!(piped.contains(&answer["coefficients"].to_string()));
    for format in ["text", "latex", "singular", "sage", "maple", "mathematica", "magma"] {
        assert!(run(&[&question[..], &["--format", format]].concat()).contains("90"));
    }
}

#[test]
fn a_large_polytope_is_refused_with_its_count() {
    let (status, message) = failure(&["laurent", "x + 2y + 3/x + 5/y", "--max-points", "10"]);
    assert!(status == 3 && message.contains("18 lattice points") && message.contains("--max-points"), "{message}");
}

#[test]
fn an_integral_resumes_from_its_work_directory() {
    let folder = scratch("integral");
    let resume = || {
        let question = ["integral", "1/((400x + 900y + 4900)(x*y + x + y) - t*x*y)", "--stats", "--work-dir"];
        let output = manin(&question).arg(&folder).output().unwrap();
        (
            output.stdout,
            serde_json::from_slice::<serde_json::Value>(&output.stderr).unwrap()["primes"].as_u64().unwrap(),
        )
    };
    let (first, second) = (resume(), resume());
    assert!(first.0 == second.0 && second.1 < first.1);
}

#[test]
fn families_and_integrals_are_certified() {
    for question in [
        &["pf", "y^2 = x(x - 1)(x - t)"][..],
        &["pf", "t*x^5 + y^5 + z^5 + w^5 + u^5 - x*y*z*w*u", "--projective"],
        &["connection", "y^2 = 4x^3 - a*x - b", "--params", "a,b"],
        &["connection", "x^4 + y^4 - x", "--form", "y", "--at", "2"],
        &["pf", "y^2 = 4x^3 - a*x - b", "--params", "a,b", "--system"],
        &["laurent", "(x + y)(z + 1)(x + y + z)(y + z + 1)/(x*y*z)"],
        &["integral", "1/(1 - (1 - x*y)z - t*x*y*z(1 - x)(1 - y)(1 - z))", "--connection"],
    ] {
        assert_eq!(json(&[question, &["--certify"]].concat())["guarantee"], "certified", "{question:?}");
    }
}

#[test]
fn a_form_has_only_its_block() {
    let answer = json(&["connection", "x^4 + y^4 + z^4 + w^4 - 4t*x*y*z*w", "--projective", "--form", "1"]);
    let sizes = [&answer["basis"], &answer["directions"]["t"]["matrix"], &answer["coordinates"]["coefficients"]];
    assert_eq!(sizes.map(|list| list.as_array().unwrap().len()), [3; 3]);
}
