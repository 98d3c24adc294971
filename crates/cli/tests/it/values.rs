use serde_json::json;

use crate::{failure, feed, json, manin, run, scratch};

const BUBBLE: [&str; 6] = ["feynman", "1-2:1, 1-2:1", "--legs", "1:p, 2:-p", "--kinematics", "p^2=s"];

#[test]
fn guesses_use_the_constants_that_are_given() {
    let answer = json(&["integrate", "1/(1 - x + x^2)", "--over", "cube", "--identify", "log(2), sqrt(3)*pi"]);
    assert_eq!(answer["guess"]["formula"], "2/9*sqrt(3)*pi");
    assert_eq!(json(&["integrate", "1/(1 - x + x^2)", "--over", "cube", "--identify"])["guess"], json!(null));
    assert!(
        failure(&["integrate", "x", "--over", "cube", "--identify", "Li(2)"]).1.contains("Li(2) is no known constant")
    );
}

#[test]
fn points_and_masters_get_a_record_each_and_a_picture() {
    let picture = scratch("values").join("bubble.svg");
    let options =
        ["--value", "--masters", "--points", "s=-1..8:4", "--digits", "5", "--plot", picture.to_str().unwrap()];
    let answer = json(&[&BUBBLE[..], &options].concat());
    let last = &answer["values"][7];
    assert_eq!((&last["powers"], &last["at"]["s"], &last["lowest"]), (&json!([1, 1]), &json!("8"), &json!(-1)));
    // The imaginary part is π·√(1 − 4/s).
    assert!(last["expansion"][1][1].as_str().unwrap().starts_with("2.22144"));
    assert_eq!(std::fs::read_to_string(picture).unwrap().matches("coefficient of").count(), 4);
}

#[test]
fn refusals_name_their_cause() {
    for (question, status, cause) in [
        (&["integrate", "1/(1 + x)"][..], 2, "--over"),
        (&["integrate", "exp(-x)", "--over", "orthant"], 2, "exp"),
        (&["integrate", "x^eps/y", "--over", "cube", "--expand", "eps"], 2, "whatever eps is"),
        (&["integrate", "1/(x + eps)", "--over", "cube", "--expand", "eps"], 2, "exponents"),
        (&["integrate", "1/(x + y)", "--projective"], 2, "degree"),
        (&["integrate", "x^eps", "--over", "cube", "--expand", "eps", "--order", "1000"], 3, "limit"),
        (&[&BUBBLE[..], &["--value"]].concat(), 2, "--at s=VALUE"),
        (&[&BUBBLE[..], &["--value", "--at", "s=1", "--dimension", "4"]].concat(), 2, "diverges"),
    ] {
        let (found, message) = failure(question);
        assert!(found == status && message.contains(cause), "{question:?}: {message}");
    }
}

#[test]
fn a_value_resumes_and_runs_in_a_batch() {
    let folder = scratch("resumed value");
    let question = ["integrate", "x^eps/(1 + x*y)", "--over", "cube", "--expand", "eps", "--order", "1"];
    let stored = [&question[..], &["--work-dir", folder.to_str().unwrap()]].concat();
    assert_eq!([run(&stored), run(&stored)], [run(&question), run(&question)]);
    let job = json!({"command": "integrate", "function": "x*y", "over": "cube", "identify": true});
    assert!(
        String::from_utf8(feed(&mut manin(&["batch", "-"]), job.to_string()).stdout)
            .unwrap()
            .contains("\"formula\":\"1/4\"")
    );
}
