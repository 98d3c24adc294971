use serde_json::{Value, json};

use crate::{failure, feed, json, manin, printed, run, scratch};

const LEGENDRE: &str = "t(1 - t)*D^2 + (1 - 2t)*D - 1/4";

fn piped(earlier: &Value, question: &[&str]) -> Value {
    serde_json::from_str(&printed(feed(manin(question).args(["-", "--format", "json"]), earlier.to_string()))).unwrap()
}

/// The answer of a run that has a note.
fn noted(arguments: &[&str], note: &str) -> Value {
    let output = manin(arguments).args(["--format", "json"]).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains(note));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn midpoint(ball: &Value) -> [f64; 2] {
    [0, 1].map(|part| ball[part].as_str().unwrap().parse().unwrap())
}

#[test]
fn every_format_has_all_the_digits() {
    let question = ["transition", "D - 1", "--path", "0,1", "--initial", "1", "--digits", "40"];
    let digits = "71828182845904523536028747135266249775725";
    assert_eq!(json(&question)["values"][0][0], format!("2.{digits}"));
    for format in ["text", "latex", "singular", "sage", "maple", "mathematica", "magma"] {
        assert!(run(&[&question[..], &["--format", format]].concat()).contains(digits), "{format}");
    }
}

#[test]
fn the_guarantee_is_no_stronger_than_that_of_the_exact_data() {
    let guarantee = |path| json(&["transition", LEGENDRE, "--path", path])["guarantee"].clone();
    assert_eq!([guarantee("1/2,i"), guarantee("0,i")], ["certified", "probabilistic"]);
    let operator = json(&["pf", "y^2 = x(x - 1)(x - t)"]);
    assert_eq!(piped(&operator, &["transition", "--path", "1/2,i"])["uncertified"], json!(["the operator itself"]));
}

#[test]
fn a_connection_has_the_monodromy_of_its_family() {
    let connection = json(&["connection", "y^2 = x^3 + a*x + b", "--params", "a,b"]);
    let loops = piped(&connection, &["monodromy", "--wrt", "b", "--at", "a=-3"])["monodromy"].take();
    let trace = |turn: &Value| midpoint(&turn["matrix"][0][0])[0] + midpoint(&turn["matrix"][1][1])[0];
    let traces: Vec<f64> = loops.as_array().unwrap().iter().map(|turn| (1e9 * trace(turn)).round() / 1e9).collect();
    assert_eq!(
        (traces, midpoint(&loops[0]["point"]), &loops[2]["point"]),
        (vec![2.0, 2.0, 1.0], [2.0, 0.0], &json!("infinity"))
    );
}

#[test]
fn a_refusal_names_its_cause() {
    for (arguments, status, cause) in [
        (&["transition", LEGENDRE, "--path", "1/2,2"][..], 2, "singular point"),
        (&["transition", LEGENDRE, "--path", "1/2,x"], 2, "in --path"),
        (&["transition", LEGENDRE, "--path", "0,1", "--initial", "1"], 2, "in --initial"),
        (&["transition", "t*D + a", "--path", "1,2"], 2, "--at a="),
        (&["monodromy", "t^2*D + 1", "--base", "0"], 2, "irregular"),
        (&["monodromy", LEGENDRE, "--digits", "99999999999"], 3, "limit"),
    ] {
        let (found, message) = failure(arguments);
        assert!(found == status && message.contains(cause), "{arguments:?}: {message}");
    }
}

#[test]
fn periods_are_the_same_for_every_seed_and_thread_count() {
    let question = ["periods", "x^3 + y^3 + z^3 - t*x*y*z", "--projective", "--at", "1", "--monodromy", "--riemann"];
    let [one, other] = [["1", "1"], ["2", "3"]]
        .map(|[seed, threads]| run(&[&question[..], &["--seed", seed, "--threads", threads]].concat()));
    assert_eq!(one, other);
    assert_eq!(json(&question)["monodromy"][3]["kodaira"], "I3");
}

#[test]
fn a_plot_is_written_to_its_file() {
    let file = scratch("plot").join("cycles.svg");
    let answer = json(&["periods", "y^2 - x^4 + x", "--at", "1", "--plot", file.to_str().unwrap()]);
    let svg = std::fs::read_to_string(file).unwrap();
    assert!(svg.starts_with("<svg") && answer["plot"] == svg);
}

#[test]
fn a_vector_field_has_its_limit_cycle() {
    let answer = json(&["abelian", "(x^2 + y^2)/2", "--vector-field", "0, (1 - x^2)*y", "--zeros", "--digits", "5"]);
    assert_eq!(answer["reaches_ends"], json!([true, true]));
    assert_eq!((midpoint(&answer["zeros"][0]), &answer["stability"]), ([2.0, 0.0], &json!(["stable"])));
    // With the opposite Hamiltonian the flow runs the other way round, and the damping is the same.
    let answer = json(&["abelian", "-(x^2 + y^2)/2", "--vector-field", "0, (1 - x^2)*y", "--zeros", "-3,-1"]);
    assert_eq!((midpoint(&answer["zeros"][0]), &answer["stability"]), ([-2.0, 0.0], &json!(["stable"])));
}

#[test]
fn the_parameters_of_a_form_multiply_basis_integrals() {
    let form = "(1 + a + bx + c*x^2 + 2e*y^2)*y*dx";
    let answer = noted(&["abelian", "(x^2 + y^2)/2", "--form", form, "--zeros", "1,2"], "a, b, c, e");
    let coefficients: Vec<&Value> =
        answer["integrals"].as_array().unwrap().iter().map(|one| &one["coefficient"]).collect();
    assert_eq!((json!(coefficients), &answer["most_zeros"]), (json!(["a + 1", "c + 6*e"]), &json!(1)));
}

#[test]
fn the_annuli_are_listed_with_points_to_pass() {
    let duffing = "y^2/2 - x^2/2 + x^4/4";
    let annuli = json(&["abelian", duffing])["annuli"].take();
    assert_eq!(annuli.as_array().unwrap().len(), 3);
    for annulus in annuli.as_array().unwrap() {
        let [x, y] = [0, 1].map(|axis| annulus["through"][axis].as_str().unwrap());
        assert_eq!(
            json(&["abelian", duffing, "--through", &format!("y={y},x={x}")])["annulus"]["ends"],
            annulus["ends"]
        );
    }
    for (arguments, cause) in [
        (&["abelian", duffing, "--form", "y*dx", "--at", "1"][..], "--through 3/2,0"),
        (&["abelian", duffing, "--form", "a*b*y*dx"], "degree 1"),
        (&["abelian", duffing, "--form", "y*dz"], "dz"),
        (&["abelian", duffing, "--vector-field", "y"], "two polynomials"),
        (&["abelian", "y^2 + a*x^2"], "no parameters"),
        (&["abelian", "x^2*y^2 + x"], "not tame"),
    ] {
        let (status, message) = failure(arguments);
        assert!(status == 2 && message.contains(cause), "{arguments:?}: {message}");
    }
}

#[test]
fn ends_are_named_and_refusals_name_their_point() {
    let answer = json(&["transition", "4t(1 - t)D^2 + (4 - 8t)D - 1", "--path", "[0, -1, infinity]"]);
    assert_eq!(answer["start_coordinates"][0]["monomial"], "log(t)");
    assert_eq!(answer["end_coordinates"][1]["monomial"], "(1/t)^(1/2)");
    assert!(failure(&["transition", "(t^2 - 2)D - 1", "--path", "0,2"]).1.contains("root(t^2 - 2, 707/500)"));
    assert!(failure(&["operator", "2*sqrt(t)*D + 1"]).1.contains("`sqrt` is a function"));
    // √(t² − 2) is √x·(1 + x/(4√2) + …) up to a factor, and 1/(4√2) is t/8.
    let series = json(&["operator", "(t^2 - 2)D - t", "--series", "2", "--at", "sqrt(2)"]);
    assert_eq!(series["series"][0]["coefficients"], serde_json::json!([["1", "1/8*t"]]));
}

/// The perturbation of Duffing's oscillator by (c − x²)·y has a cycle about each centre for 4/5 < c < 1, and one outside.
#[test]
fn all_annuli_give_one_count() {
    let answer = json(&["abelian", "y^2/2 - x^2/2 + x^4/4", "--vector-field", "0, (9/10 - x^2)*y", "--all"]);
    assert_eq!((&answer["zero_count"], &answer["count_is_complete"]), (&3.into(), &true.into()));
}
