//! What one command writes, another reads; and every command is a job of a batch.

use serde_json::{Value, json};

use crate::{failure, feed, json, manin, noted};

const BUBBLE: [&str; 6] = ["feynman", "1-2:1, 1-2:1", "--legs", "1:p, 2:-p", "--kinematics", "p^2=s"];

/// A question, asked of the JSON of another.
fn after(first: &[&str], second: &[&str]) -> (Value, String) {
    noted(&[&[second[0], &noted(first).0.to_string()], &second[1..]].concat())
}

#[test]
fn a_polynomial_comes_back_with_its_fibres() {
    let subjects: [&[&str]; 5] = [
        &["x^3 + y^3 + x*y"],
        &["y^2 - x^3 - t^2", "--vars", "t,x,y"],
        &["y^2 = x^3 + x/a + 1", "--params", "a"],
        &["x^3 + y^3 + z^3 + t*x*y*z", "--projective"],
        &["x^2 + y^2", "--weights", "3,3"],
    ];
    for subject in subjects {
        assert_eq!(after(&[&["info"], subject].concat(), &["pf"]).0, noted(&[&["pf"], subject].concat()).0);
    }
    let cubic = ["periods", "x^3 + y^3 + sqrt(2)*z^3", "--projective", "--jacobian"];
    assert_eq!(after(&cubic, &["periods", "--jacobian"]).0, json(&cubic));
}

#[test]
fn what_is_left_behind_is_named() {
    let (answer, note) = after(&["reduce", "x^3 - x", "--form", "x^2", "--at", "t=2"], &["pf"]);
    assert_eq!(answer, json(&["pf", "x^3 - x"]));
    assert!(note.contains("not its --at t=2 or --form"), "{note}");
    assert!(failure(&["hodge", &json(&["operator", "D - 1"]).to_string()]).1.contains("holds no polynomial"));
    assert!(failure(&["hodge", r#"{"polynomial": "x^3 + y^3", "vars": ["x", "y"]}"#]).1.contains("projective"));
}

#[test]
fn an_integral_has_both_its_equation_and_its_value() {
    let equation = ["integral", "3/sqrt(2 - 2*t*x)", "--over", "x=0..1"];
    let value = ["integrate", "3/sqrt(2 - 2*t*x)", "--over", "x=0..1", "--at", "t=1/2"];
    assert_eq!(after(&equation, &["integrate", "--at", "t=1/2"]).0, json(&value));
    assert_eq!(after(&value, &["integral"]).0, json(&equation));
}

#[test]
fn graphs_and_ideals_come_back() {
    let options = ["--operator", "--at", "eps=0", "--scheme", "--singularities"];
    let answer = after(&[&BUBBLE[..], &["--dimension", "2-2*eps"]].concat(), &[&["feynman"], &options[..]].concat()).0;
    assert_eq!(answer, json(&[&BUBBLE[..], &["--dimension", "2-2*eps"], &options].concat()));
    assert!(answer["scheme"].is_array());

    let basis =
        |order: &str, text: &str| feed(&mut manin(&["groebner", "-", "--format=json", "--order", order]), text).stdout;
    for system in ["x,y\n0\nx^2 + y^2 - 1, x*y - 3", "x,y\n7\nx^2 + y^2 - 1, x*y - 3", "x\n0\n0"] {
        assert_eq!(basis("lex", str::from_utf8(&basis("grevlex", system)).unwrap()), basis("lex", system));
    }
}

#[test]
fn every_kind_of_series_takes_values() {
    let operator = json(&["operator", "(1 - a*t)*D - a", "--no-scheme"]).to_string();
    let equations = ["u(n+1) = a*u(n)", "Sn - a", "(1 - a*t)*y' = a*y", "y = 1 + a*t*y", "1/(1 - a*t)", &operator];
    for text in equations {
        let answer = json(&["series", text, "--at", "a=3/2", "--initial", "1", "--terms", "3"]);
        assert_eq!((&answer["terms"], &answer["at"]), (&json!(["1", "3/2", "9/4"]), &json!({"a": "3/2"})), "{text}");
        assert_eq!(json(&["series", &answer.to_string(), "--term", "3"])["term"], "27/8");
        for at in ["a=1,t=2", "a=1,n=2", "a=1,a=2", "b=1"] {
            assert_eq!(failure(&["series", text, "--at", at, "--initial", "1"]).0, 2, "{text} {at}");
        }
    }
}

#[test]
fn every_command_is_a_job() {
    let jobs = [
        json!({"command": "info", "polynomial": "x^3 + y^3"}),
        json!({"command": "discriminant", "polynomial": "x^3 - x"}),
        json!({"command": "lattice", "polynomial": "x^3 - x"}),
        json!({"command": "reduce", "polynomial": "x^3 - x", "form": "x^4"}),
        json!({"command": "nabla", "polynomial": "x^3 - x", "form": "x", "order": 2}),
        json!({"command": "connection", "polynomial": "x^3 - x"}),
        json!({"command": "picard-fuchs", "polynomial": "x^3 - x", "theta": true}),
        json!({"command": "hodge", "polynomial": "x^3 + y^3"}),
        json!({"command": "periods", "polynomial": "y^2 - x^3 - 1", "abel_jacobi": "(2, 3) - infinity", "digits": 5}),
        json!({"command": "abelian", "polynomial": "x^2 + y^2", "form": "(1 - x^2)*y*dx", "digits": 5}),
        json!({"command": "integral", "function": "1/(1 - t*x*y)", "over": "cube"}),
        json!({"command": "integrate", "function": "x^(eps - 1)", "over": "cube", "expand": "eps", "identify": true}),
        json!({"command": "laurent", "function": "x + 1/x", "asymptotics": true}),
        json!({"command": "diagonal", "function": "1/(1 - x - y)", "direction": [2, 1], "term": 4}),
        json!({"command": "series", "sequence": [1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862], "value": "1/8"}),
        json!({"command": "feynman", "graph": ["1-2:1", "1-2:1"], "legs": ["1:p", "2:-p"], "kinematics": {"p^2": "s"}, "operator": true}),
        json!({"command": "operator", "operator": "D - 1", "series": 3}),
        json!({"command": "transition", "operator": "D - 1", "path": [0, 1]}),
        json!({"command": "monodromy", "operator": json(&["operator", "t*D - 1/2"])}),
    ];
    let asked: Vec<&str> = jobs.iter().map(|job| job["command"].as_str().unwrap()).chain(["groebner"]).collect();
    assert_eq!(asked, manin_report::question::COMMANDS.iter().map(|own| own.names[0]).collect::<Vec<_>>());
    let output = feed(&mut manin(&["batch", "-", "--jobs", "1"]), jobs.each_ref().map(Value::to_string).join("\n"));
    let records: Vec<Value> =
        str::from_utf8(&output.stdout).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(records.len() == jobs.len() && records.iter().all(|record| record["result"].is_object()), "{records:?}");
    assert_eq!(records[13]["result"]["term"], "495");
    assert_eq!(json(&["series", &records[14].to_string(), "--term", "10"])["term"], "16796");
}

#[test]
fn a_graph_may_have_a_line_for_each_edge() {
    let file = "# the bubble\r\n1–2: 3 -\r\n 2  # its mass\r\n\r\n1-2:1\r\n";
    let answer = json(&["feynman", file, "--legs", "1:p\n2:−p", "--kinematics", "p^2=s"]);
    assert_eq!(answer["directions"], json(&BUBBLE)["directions"]);
}
