use serde_json::{Value, json};

use crate::{feed, json, manin};

fn number(ball: &Value) -> [f64; 2] {
    [0, 1].map(|part| ball[part].as_str().unwrap().parse().unwrap())
}

fn refusal(arguments: &[&str]) -> String {
    let output = manin(arguments).output().unwrap();
    assert_eq!(output.status.code(), Some(2), "{arguments:?}");
    String::from_utf8(output.stderr).unwrap()
}

/// Im τ in genus 1, after the reduction of Gauss.
fn reduced_height([mut x, mut y]: [f64; 2]) -> f64 {
    loop {
        x -= x.round();
        let square = x * x + y * y;
        if square > 0.999_999 {
            return y;
        }
        [x, y] = [-x / square, y / square];
    }
}

#[test]
fn vanishing_cycles_give_the_same_jacobian() {
    for question in [&["y^2 = x(x - 1)(x - t)", "--at", "1/3+i"][..], &["x^3 + y^3 - 2x*y + x", "--at", "2"]] {
        let ask = |flag| json(&[&["periods", flag], question].concat());
        let (lattice, jacobian) = (ask("--riemann"), ask("--reduced"));
        assert!(lattice["intersection"].is_array() && lattice["genus"] == 1 && jacobian["guarantee"] == "certified");
        assert!(
            (reduced_height(number(&lattice["riemann_matrix"][0][0])) - number(&jacobian["riemann_matrix"][0][0])[1])
                .abs()
                < 1e-9
        );
    }
}

#[test]
fn a_singular_fibre_has_the_genus_of_its_smooth_model() {
    assert_eq!(json(&["periods", "y^2 - x^5 - x^2", "--riemann"])["genus"], 1);
    assert_eq!(json(&["periods", "y^2 - x^5 - x^2", "--jacobian", "--at", "sqrt(2)"])["genus"], 2);
    assert_eq!(json(&["periods", "y^2*z - x^3", "--projective", "--riemann"])["genus"], 0);
    let answer = json(&["periods", "y^2 = x^3 + x/a", "--jacobian", "--at", "a=root(t^5 - t - 1, 1.2)"]);
    assert!((number(&answer["j_invariant"])[0] - 1728.0).abs() < 1e-9);
}

#[test]
fn what_is_no_curve_or_no_divisor_is_refused() {
    assert!(refusal(&["periods", "x^3 + y^3 + z^3", "--jacobian"]).contains("--projective"));
    assert!(refusal(&["periods", "y^2 = x^3 + t", "--jacobian"]).contains("--at t=VALUE"));
    assert!(refusal(&["periods", "y^2 = x^3 + 1", "--jacobian", "--monodromy"]).contains("not a Jacobian"));
    for divisor in ["", "(0, 1, 2) - infinity", "2 - infinity", "(0, 1) (0, -1)", "(0, 1) - - infinity"] {
        assert!(
            refusal(&["periods", "y^2 = x^3 + 1", "--abel-jacobi", divisor]).contains("--abel-jacobi"),
            "{divisor}"
        );
    }
}

#[test]
fn a_jacobian_runs_in_a_batch() {
    let job = json!({"command": "periods", "polynomial": "x^3*y + y^3 + x", "endomorphisms": true});
    assert!(
        String::from_utf8(feed(&mut manin(&["batch", "-"]), job.to_string()).stdout)
            .unwrap()
            .contains("\"simple_dimensions\":[1,1,1]")
    );
}
