//! Each token has a meaning or is refused, and nothing that a user has is lost.

use serde_json::{Value, json};

use crate::{failure, feed, json, manin, noted, printed, run, scratch};

fn coefficients(arguments: &[&str]) -> Value {
    noted(arguments).0["coefficients"].take()
}

#[test]
fn a_form_with_a_pole_stands_for_df_wedge_itself() {
    let value = |form| {
        let (answer, notes) = noted(&["abelian", "x^2 + y^2", "--form", form, "--at", "4", "--digits", "5"]);
        assert!(notes.is_empty(), "{notes}");
        (answer["values"][0][0].as_str().unwrap().parse::<f64>().unwrap() / std::f64::consts::PI).round()
    };
    assert_eq!(["dx/y", "y*dx", "y*dx + dx/y", "dy/x"].map(value), [-2.0, -4.0, -6.0, 2.0]);
}

#[test]
fn words_and_differentials_get_their_roles() {
    for (arguments, variables, parameters) in [
        (&["pf", "y^2 = x(x + 2)(x - v)"][..], json!(["x", "y"]), json!(["v"])),
        (&["info", "y^2 = x^3 + a*x"], json!(["x", "y"]), json!(["a"])),
        (&["info", "y^2 = x^3 + u^4 + a*x*u + 1"], json!(["x", "y", "u"]), json!(["a"])),
        (&["info", "y^2 = (x^2 - u^2)(x^2 - 1)"], json!(["x", "y"]), json!(["u"])),
        (&["integral", "1/(m2sq*x^2 + eps - t)"], json!(["x"]), json!(["eps", "m2sq", "t"])),
        (&["integral", r"\frac{\mathrm{d}s}{s^2 - y}"], json!(["s"]), json!(["y"])),
        (&["integral", "dy dx/(x^2 + y^3 - t)"], json!(["y", "x"]), json!(["t"])),
        (&["integral", "1/(dx^2 - t)", "--params", "d"], json!(["x"]), json!(["d", "t"])),
        (&["periods", "x^3 + y^3 + a*x + 1", "--at", "a=i"], json!(["x", "y"]), json!(["a"])),
        (&["laurent", "x + c/x", "--at", "c=2"], json!(["x"]), json!(["c", "t"])),
    ] {
        let (answer, notes) = noted(arguments);
        assert_eq!([&answer["vars"], &answer["params"]], [&variables, &parameters], "{arguments:?}: {notes}");
    }
    let notes = noted(&["diagonal", "1/(1 - x - c*y)"]).1;
    assert!(notes.contains("the variables x, y, c") && notes.contains("--params c"), "{notes}");
}

#[test]
fn a_substitution_may_name_its_variable() {
    for text in ["3x", "x = 3x", "x -> 3x"] {
        assert_eq!(coefficients(&["operator", "Dx - x", "--substitute", text]), json!(["-9*x", "1"]));
    }
}

#[test]
fn a_refusal_names_the_cause_and_the_fix() {
    for (arguments, cause) in [
        (&["operator", "(n + 2)*a(n + 1) - a(n)"][..], "recurrence"),
        (&["operator", "t^2 + 1"], "derivation"),
        (&["operator", "D - t", "--substitute", "s = 2t"], "takes the place of t"),
        (&["transition", "D - 1", "--path", "0,1=2"], "`=`"),
        (&["info", r"x^3 + y^3 \pm x"], r"\pm"),
        (&["info", "x^3 + mass*x"], "`mass`"),
        (&["integral", "dx/(x^2 - t) + 1/x"], "differentials"),
        (&["pf", "x^2 + y^2 + z^2 - 1, x*y*z - t"], "manin integral"),
        (&["periods", "x^3 + y^3 + z^3"], "--projective"),
        (&["integral", "1/(x^2 + a*y^2 + r^2)", "--projective"], "the parameters a, r"),
    ] {
        let (status, message) = failure(arguments);
        assert!(status == 2 && message.contains(cause), "{arguments:?}: {message}");
    }
    assert!(!failure(&["periods", "y^2 - x^3"]).1.contains("another value"));
}

#[test]
fn printed_digits_claim_no_more_and_no_less_than_was_proved() {
    let matrix = json(&["transition", "D^2", "--path", "0,10^50", "--digits", "5"])["matrix"].take();
    assert_eq!(matrix[0][0][0].as_str().unwrap().parse::<f64>(), Ok(1.0));

    let form = "(t - 1/7)^2*(t - 1/7 - 1/10^5)*y*dx";
    let answer = noted(&["abelian", "x^2 + y^2", "--form", form, "--zeros", "1/10,1", "--digits", "1"]).0;
    let radius: f64 = answer["unresolved"][0]["interval"][2].as_str().unwrap().parse().unwrap();
    assert!(radius < 1e-5 && answer["unresolved"][0]["multiplicity"] == 2);

    // An end is ±(2/3)^(3/2)·10⁻³⁰.
    assert!(run(&["abelian", "(y^2 + x^3/2 - x)/10^30"]).contains("-5.44331053952e-31 < t < 5.44331053952e-31"));
}

#[test]
fn a_record_is_no_more_certain_than_its_answer() {
    for (job, lack) in [("pf", "the operator itself"), ("connection", "the connection itself")] {
        let record = feed(&mut manin(&["batch", "-", "--", job]), "y^2 - x^3 + x").stdout;
        let answer = printed(feed(&mut manin(&["transition", "-", "--path", "1,2", "--format", "json"]), record));
        assert_eq!(serde_json::from_str::<Value>(&answer).unwrap()["uncertified"], json!([lack]));
    }
}

#[test]
fn a_smooth_fibre_gets_a_basis_that_holds_there() {
    let (answer, notes) = noted(&["periods", "x^3 + y^3 + z^3 + t*x*y*z", "--projective", "--at", "0"]);
    assert!(answer["basis"] == json!(["x*y*z", "1"]) && notes.contains("basis"), "{notes}");
}

#[test]
fn no_output_takes_the_place_of_an_input_or_of_another_output() {
    let folder = scratch("overwriting");
    let [input, link, fresh, dangling] = ["in", "link", "fresh", "dangling"].map(|name| folder.join(name));
    std::fs::write(&input, "y^2 - x^3 + x").unwrap();
    std::fs::hard_link(&input, &link).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink("fresh", &dangling).unwrap();
    let [input_name, link, fresh, dangling] = [&input, &link, &fresh, &dangling].map(|path| path.to_str().unwrap());
    let clashes = [["-o", input_name, "--plot", fresh], ["-o", fresh, "--plot", link], ["-o", fresh, "--plot", fresh]];
    for options in clashes.into_iter().chain(cfg!(unix).then_some(["-o", dangling, "--plot", fresh])) {
        let (status, message) = failure(&[&["periods", &format!("@{input_name}")], &options[..]].concat());
        assert!(status == 2 && message.contains("left as it is"), "{message}");
    }
    assert_eq!(std::fs::read_to_string(&input).unwrap(), "y^2 - x^3 + x");
}

#[test]
fn a_list_in_a_job_is_used_whole_or_refused() {
    let record = |job: Value| -> Value {
        serde_json::from_slice(&feed(&mut manin(&["batch", "-"]), job.to_string()).stdout).unwrap()
    };
    let field = json!(["0", "(1 - x^2)*y"]);
    let cycle =
        record(json!({"command": "abelian", "polynomial": "x^2 + y^2", "vector_field": field, "zeros": [1, 9]}));
    assert_eq!(cycle["result"]["stability"], json!(["stable"]));
    let refused = record(json!({"polynomial": "x^3 - x", "form": ["1", "x"]}));
    assert!(refused["error"].to_string().contains("takes one value"), "{refused}");
}

#[test]
fn exports_use_each_name_in_its_own_ring() {
    let sage = run(&["operator", "D_tau - tau", "--format", "sage"]);
    assert!(sage.contains(r#"("Dtau", {}, {tau: tau.parent().one()})"#), "{sage}");
    let magma = run(&["integral", "1/(x^2 + x - t)", "--connection", "--format", "magma"]);
    let (_, after) = magma.split_once("RationalDifferentialField").unwrap();
    assert_eq!(after.matches(":=").count(), 2, "{magma}");
}

#[test]
fn small_inputs_with_large_numbers_are_answered_or_refused() {
    assert_eq!(json(&["laurent", "x^48 + 1/x"])["order"], 48);
    assert_eq!(json(&["operator", "t^999999*D + 1"])["scheme"][0]["multiplicity"], 999_999);
    for arguments in
        [&["y^2 - x^3", "--at", "1e280"][..], &["y^2 - x^3", "--at", "1e-280"], &["x(x - 1)(x - 3)(x + 10^9)"]]
    {
        assert!(json(&[&["periods"], arguments].concat())["intersection"].is_array());
    }
    assert_eq!(failure(&["periods", "y^2 = x^3 - x", "--form", "x^3000"]).0, 3);
}

/// A form is written again with a multiple of the curve, an exact form, a pole that cancels, and as df∧ω.
#[test]
fn equal_forms_have_equal_periods() {
    let mut rng = manin_algebra::internal::Rng::new(1);
    for round in 0..6 {
        let mut random = |degree: u32| -> String {
            (0..=degree).map(|power| format!(" + ({})*x^{power}", i64::from(rng.below(9)) - 4)).collect()
        };
        let (p, a, b) = (format!("(x^{}{})", 3 + round % 3, random(1)), random(2), random(1));
        let curve = if round % 2 == 0 { format!("y^2 - {p} - t") } else { format!("{p} + t - y^2") };
        let sign = if round % 2 == 0 { -2 } else { 2 };
        let forms = [
            format!("(1{a})*y*dx"),
            format!("(1{a})*y^2*dx/y"),
            format!("(1{a})*({p} + t)*dx/y"),
            format!("(1{a})*y*dx + (0{b})*({curve})*dy + 2x*y*dx + x^2*dy"),
            format!("{sign}*(1{a})*y^2"),
        ];
        let options = forms.iter().flat_map(|form| ["--form", form]);
        let arguments: Vec<&str> =
            ["periods", &curve, "--at", "1/7", "--digits", "15"].into_iter().chain(options).collect();
        let rows = json(&arguments)["form_periods"].take();
        let parts = |row: &Value| -> Vec<f64> {
            let balls = row.as_array().unwrap().iter();
            balls.flat_map(|ball| [0, 1].map(|part| ball[part].as_str().unwrap().parse().unwrap())).collect()
        };
        for (form, row) in forms.iter().zip(rows.as_array().unwrap()) {
            let agree = parts(row).iter().zip(parts(&rows[0])).all(|(a, b)| (a - b).abs() < 1e-9);
            assert!(agree && parts(row).iter().any(|part| part.abs() > 1e-6), "{form} on {curve}");
        }
    }
}
