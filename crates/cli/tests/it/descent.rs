use serde_json::json;

use crate::{failure, json, run};

const FERMAT: [&str; 3] = ["periods", "x^4 + y^4 + z^4 + w^4", "--projective"];

#[test]
fn programs_keep_the_whole_matrix_beside_the_hodge_cycles() {
    let ask = |flags: &[&str]| json(&[&FERMAT[..], flags].concat());
    let (whole, few) = (ask(&["--hodge-cycles"]), ask(&["--hodge-cycles", "--holomorphic"]));
    assert_eq!([&whole, &few].map(|own| own["periods"].as_array().unwrap().len()), [21, 1]);
    assert_eq!((&whole["hodge_cycles"], &whole["picard_discriminant"]), (&few["hodge_cycles"], &json!("-64")));
    let text = run(&[&FERMAT[..], &["--hodge-cycles"]].concat());
    assert!(text.lines().count() < 45 && text.contains("rank 20, signature (1, 19), discriminant -64"));
}

#[test]
fn each_spelling_of_a_number_gives_one_fibre() {
    let periods =
        |question: &[&str]| json(&[&["periods", "--digits", "12"], question].concat())["periods"][1][0][0].clone();
    let first = periods(&["y^2 - x^3 - sqrt(2)*x + i"]);
    assert_eq!(first, periods(&["y^2 - x^3 - root(t^2 - 2, 1)*x + I", "--vars", "x,y"]));
    assert_eq!(first, periods(&["y^2 - x^3 - 2^(1/2)*x", "--at", "-i"]));
    assert_eq!(first, periods(&["y^2 - x^3 - a*x + b", "--params", "a,b", "--at", "a=sqrt(2),b=i"]));
    let exact = json(&["periods", "y^2 - x^3 - a*x - 1", "--at", "a=sqrt(2)", "--form", "3x^2 + a"]);
    assert!(exact["form_periods"][0][0][2].as_str().unwrap().parse::<f64>().unwrap() < 1e-30);
    assert_eq!(json(&["periods", "x^2 + i^3", "--vars", "x,i", "--at", "1"])["vars"], json!(["x", "i"]));
}

#[test]
fn what_the_descent_cannot_do_is_said() {
    for (question, status, words) in [
        (&["x^3 + x*y^3", "--at", "1", "--method", "descent"][..], 3, "--method"),
        (&["y^2 = x^3 + i*x + t", "--at", "1", "--monodromy"], 2, "rational coefficients"),
        (&["y^2 - x*(x - sqrt(2))^2"], 2, "singular"),
        (&["x^3 + y^3 + z^3", "--projective", "--curves", "1"], 2, "surface"),
    ] {
        let (code, message) = failure(&[&["periods"], question].concat());
        assert!(code == status && message.contains(words), "{question:?}: {message}");
    }
}

#[test]
fn a_smooth_fibre_is_shown_as_no_singular_one() {
    let question = ["periods", "y^2 = x^3 + t*x + 1", "--at", "1", "--monodromy", "--digits", "5"];
    assert!(!run(&question).contains("I0"));
    assert!(
        run(&["periods", "y^2 = x^3 + t^6 + 1", "--at", "2", "--monodromy", "--digits", "5"])
            .contains("Loops with M = 1")
    );
}
