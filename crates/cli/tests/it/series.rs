use serde_json::{Value, json};

use crate::{feed, json, manin, printed, run};

const QUINTIC: &str = "θ^4 - 5t(5θ + 1)(5θ + 2)(5θ + 3)(5θ + 4)";

fn piped(answer: &Value, question: &[&str]) -> Value {
    serde_json::from_str(&printed(feed(manin(question).args(["-", "--format", "json"]), answer.to_string()))).unwrap()
}

#[test]
fn what_is_made_from_a_guess_is_a_guess() {
    let guess = json(&["series", "1, 2, 6, 20, 70, 252, 924, 3432, 12870, 48620"]);
    for question in
        [&["series", "--term", "20"][..], &["operator"], &["monodromy"], &["transition", "--path", "0,3/16"]]
    {
        assert_eq!(piped(&guess, question)["guarantee"], "guessed", "{question:?}");
    }
}

#[test]
fn transition_and_series_take_up_the_series_of_a_walk() {
    let walk = json(&["laurent", "x + 1/x + y + 1/y"]);
    let carried = piped(&walk, &["transition", "--path", "0,1/5"]);
    let sum = piped(&walk, &["series", "--value", "1/5"]);
    // It is 2·K(16/25)/π.
    for ball in [&carried["values"][0], &sum["value"]] {
        assert!(ball[0].as_str().unwrap().starts_with("1.270249200121322"), "{ball}");
    }
    assert!(carried["matrix"].is_array());
}

#[test]
fn the_formula_is_typeset() {
    let page = run(&[
        "series",
        "a(n+1) = a(n) + 1/(n+1)",
        "--initial",
        "0",
        "--asymptotics",
        "--order",
        "1",
        "--digits",
        "3",
        "--format",
        "latex",
    ]);
    assert!(page.contains(r"a_n \sim 1.00000 \cdot \log n") && page.contains(r"+ 0.50000 \cdot n^{-1}"), "{page}");
}

#[test]
fn the_integral_matrices_keep_the_symplectic_form() {
    let answer = json(&["monodromy", QUINTIC, "--integral", "--yukawa", "5"]);
    for turn in answer["monodromy"].as_array().unwrap() {
        let at = |i: usize, j: usize| turn["integral_matrix"][i][j].as_str().unwrap().parse::<i64>().unwrap();
        let form =
            |i: usize, j: usize| at(0, i) * at(3, j) - at(3, i) * at(0, j) + at(1, i) * at(2, j) - at(2, i) * at(1, j);
        assert_eq!([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)].map(|(i, j)| form(i, j)), [0, 0, 1, 1, 0, 0]);
    }
}

#[test]
fn the_local_plane_has_its_instantons() {
    let answer = json(&["operator", "θ^3 + 3z(3θ + 1)(3θ + 2)θ", "--instantons", "4", "--yukawa", "-1/3"]);
    assert_eq!(answer["instantons"], json!(["3", "-6", "27", "-192"]));
}
