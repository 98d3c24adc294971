use std::io::Read;

use serde_json::json;

use crate::{ENDLESS, failure, feed, json, manin, printed, run, scratch};

const QUESTIONS: [&[&str]; 11] = [
    &["info"],
    &["discriminant", "--eta"],
    &["lattice"],
    &["reduce", "--form", "x^3*y*dx", "--witness"],
    &["nabla", "--form", "x", "--order", "2"],
    &["nabla", "--formula"],
    &["connection", "--module", "h1"],
    &["pf", "--form", "y", "--theta"],
    &["hodge", "--basis", "local", "--show-elimination"],
    &["hodge", "--basis", "global", "--form", "x*y"],
    &["hodge", "--at", "-1/3", "--pivots", "diagonal"],
];

#[test]
fn the_output_is_the_same_for_every_seed_and_number_of_threads() {
    for question in QUESTIONS {
        let with = |seed, threads| {
            run(&[question, &["x^3 + 2x*y^2 - y^3 + 3x*y - y", "--seed", seed, "--threads", threads]].concat())
        };
        assert!(
            [with("1", "2"), with("18446744073709551615", "5")].iter().all(|output| *output == with("0", "1")),
            "{question:?}"
        );
    }
}

#[test]
fn f_minus_t_gives_what_f_gives() {
    for question in QUESTIONS {
        assert_eq!(
            json(&[question, &["x^2*y + x*y^2 - x*y = t"]].concat()),
            json(&[question, &["x*y*(x + y - 1)"]].concat())
        );
    }
}

#[test]
fn the_guarantee_is_stated_and_never_overstated() {
    for question in QUESTIONS {
        let question = [question, &["x*y*(x + y - 1)"]].concat();
        assert_eq!(json(&question)["guarantee"], "probabilistic");
        assert_eq!(json(&[&question[..], &["--certify"]].concat())["guarantee"], "certified", "{question:?}");
    }
    let obstructed = "x^3 + y^3 + z^3 + w^3 + x*y + z + w*x";
    for question in [
        &["discriminant", "y^2 - x^3 - t*x - 1"][..],
        &["pf", "x^3 - x", "--singularities"],
        &["hodge", obstructed, "--basis", "global"],
    ] {
        let answer = json(&[question, &["--certify"]].concat());
        assert!(
            answer["guarantee"] == "probabilistic" && answer["uncertified"].as_array().unwrap().len() == 1,
            "{question:?}"
        );
    }
}

#[test]
fn a_point_evaluates_a_fixed_polynomial_too() {
    let answer = json(&["pf", "x*y*(x + y - 1)", "--at", "1/2"]);
    assert_eq!((&answer["coefficients"], &answer["at"]), (&json!(["24", "112", "29"]), &json!({"t": "1/2"})));
    assert_eq!(json(&["reduce", "x^2", "--form", "x^2/(t + 1)"])["denominator"], "t + 1");
    assert_eq!(json(&["pf", "t^3 - t", "--vars", "t"])["params"], json!(["s"]));
}

#[test]
fn groebner_answers_every_option() {
    let options = [
        "groebner",
        "-",
        "--reduce",
        "x^3",
        "--reduce",
        "-y",
        "--kbase",
        "--cofactors",
        "--hilbert",
        "--certify",
        "--format",
        "json",
    ];
    let answer: serde_json::Value =
        serde_json::from_str(&printed(feed(&mut manin(&options), "x,y\n0\n2x^2 - y, y^2"))).unwrap();
    assert_eq!((&answer["basis"], &answer["kbase"]), (&json!(["y^2", "x^2 - 1/2*y"]), &json!(["1", "y", "x", "x*y"])));
    assert_eq!(
        (&answer["normal_forms"], &answer["cofactors"]),
        (&json!(["1/2*x*y", "-y"]), &json!([["0", "1"], ["1/2", "0"]]))
    );
    assert_eq!(answer["hilbert_numerator"], json!({"degrees": [0, 2, 4], "coefficients": ["1", "-2", "1"]}));
    assert_eq!((&answer["krull_dimension"], &answer["guarantee"]), (&json!(0), &json!("certified")));
}

#[test]
fn bad_input_has_status_2_and_names_its_cause() {
    for (arguments, cause) in [
        (&["info", "x^2*y - x"][..], "not tame"),
        (&["info", "x^3 + a", "--vars", "x"], "--params"),
        (&["info", "@no-such-file"], "no-such-file"),
        (&["info", "--wieghts=1", "x^2"], "similar argument exists: '--weights'"),
        (&["info", "--wieghts"], "--wieghts"),
        (&["info", "x^2", "--output", "no/such/folder"], "no/such/folder"),
        (&["info", "x^2", "--format", "msolve"], "groebner"),
        (&["hodge", "x^3 - 3x", "--at", "2"], "critical"),
        (&["connection", "x^3 - 3x", "--at", "2"], "singular"),
        (&["connection", "x^3 - a*x", "--params", "a", "--at", "b=2"], "b is not a parameter"),
        (&["connection", "x^3 - 3x", "--at", "t=1,t=3"], "two values"),
        (&["pf", "x^3 + a*x + b", "--params", "a,b"], "--wrt"),
        (&["pf", "x^3 + y^3 + z^3", "--projective"], "no parameter"),
        (&["pf", "x^4 + y^4 + z^4 + t*x^2*y*z", "--projective"], "degree 1, 5"),
        (&["pf", "x^3 + y^3", "--form", "x +"], "in --form"),
        (&["reduce", "x^3 + t*x", "--witness"], "fixed polynomial"),
    ] {
        let (status, message) = failure(arguments);
        assert!(status == 2 && message.contains(cause), "{arguments:?}: {status} {message}");
    }
}

#[test]
fn limits_have_status_3_and_name_their_flag() {
    for (arguments, flag) in [
        (&["info", "x^2000000"][..], "--max-exponent"),
        (&["info", "((x))^2", "--max-nesting", "1"], "--max-nesting"),
        (&["info", "(x + y + z + 1)^900"], "--max-terms"),
        (&["info", "x^200 + y^200 + z^200"], "--max-milnor"),
        (&["connection", "x^90 + y^90 + z^90 + x*y", "--max-memory", "1G"], "--max-memory"),
        (&["pf", ENDLESS, "--max-time", "0.1"], "--max-time"),
    ] {
        let (status, message) = failure(arguments);
        assert!(
            status == 3 && message.contains("limit") && message.contains(flag),
            "{arguments:?}: {status} {message}"
        );
    }
    assert_eq!(json(&["info", "x^2000000", "--max-exponent", "2000000", "--summary"])["milnor_number"], 1_999_999);
}

#[test]
fn a_failed_run_leaves_the_output_file_as_it_was() {
    let folder = scratch("output");
    let path = folder.join("result.txt");
    assert_eq!(run(&["pf", "x^3 - x", "-o", path.to_str().unwrap()]), "");
    assert_eq!(failure(&["connection", "x^2*y", "-o", path.to_str().unwrap()]).0, 2);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), run(&["pf", "x^3 - x"]));
    assert_eq!(folder.read_dir().unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = manin(&["info", "x^60 + y^60 + z^60"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert_eq!(printed(child.wait_with_output().unwrap()), "");
}

#[test]
fn completions_and_man_pages_cover_the_commands() {
    assert!(["bash", "zsh", "fish"].iter().all(|shell| run(&["completions", shell]).contains("show-elimination")));
    let folder = scratch("man");
    run(&["man", folder.to_str().unwrap()]);
    assert!(run(&["man"]).contains(".TH manin") && folder.join("manin-picard-fuchs.1").exists());
}

#[test]
fn bench_times_every_kind_of_polynomial() {
    for (kind, milnor_number) in
        [("dense", 9.0), ("fermat", 9.0), ("sparse", 9.0), ("hyperelliptic", 4.0), ("dwork", 81.0)]
    {
        let degree = if kind == "hyperelliptic" { "5" } else { "4" };
        let line: serde_json::Value =
            serde_json::from_str(&run(&["bench", kind, "--degrees", degree, "--json", "--max-time", "100"])).unwrap();
        assert!(line["milnor_number"] == milnor_number && line["primes"].as_u64() >= Some(4), "{line}");
    }
}
