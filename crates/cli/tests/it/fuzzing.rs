//! Texts that are nearly right, for the readers of series, graphs, domains, curves, divisors and earlier answers.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use manin_algebra::internal::Rng;
use manin_algebra::{Context, Limits, Observer};
use manin_report::{Cause, Format, Manner, answer};
use serde_json::{Value, json};

const PIECES: &str = r#"x y t n a p i e eps S 0 1 2 -1 1/2 99999999999999999999 1e400 . .. + - * ^ / ( ) [ ] { } = , ; : # \ " ' _ − ² é λ sqrt( log( root( a(n+1) infinity cube"#;

/// Ends a question that has got past its reader, by a count and not by a clock.
struct Patience {
    steps: AtomicUsize,
    context: Context,
}

impl Observer for Patience {
    fn stage(&self, _: &'static str) {
        self.image();
    }

    fn image(&self) {
        if self.steps.fetch_add(1, Ordering::Relaxed) > 12 {
            self.context.cancel();
        }
    }
}

/// A text with a few pieces put in, and a few stretches cut out or doubled.
fn mutated(text: &str, rng: &mut Rng) -> String {
    let pieces: Vec<&str> = PIECES.split(' ').chain([" ", "\n", "\r", "\t", "\0"]).collect();
    let mut letters: Vec<char> = text.chars().collect();
    for _ in 0..=rng.below(3) {
        let start = rng.below(letters.len() as u32 + 1) as usize;
        let stretch = start..letters.len().min(start + rng.below(4) as usize);
        let new: Vec<char> = match rng.below(4) {
            0 => Vec::new(),
            1 => letters[stretch.clone()].repeat(2),
            _ => pieces[rng.below(pieces.len() as u32) as usize].chars().collect(),
        };
        letters.splice(stretch, new);
    }
    letters.into_iter().collect()
}

/// A right text, and the question that holds it.
type Sample = (&'static str, fn(&str) -> Value);

fn graph(edges: &str, legs: &str, kinematics: &str) -> Value {
    json!({"feynman": {"text": edges, "legs": [legs], "kinematics": [kinematics], "masters": true}})
}

fn jacobian(curve: &str, divisor: Option<&str>) -> Value {
    let options = json!({"jacobian": true, "abel_jacobi": divisor, "digits": 3});
    json!({"polynomial": {"input": {"text": curve}, "about": {"periods": options}}})
}

fn integrate(text: &str, over: &str, constants: Option<[&str; 1]>) -> Value {
    json!({"integrate": {"input": {"text": text}, "options": {"over": over, "digits": {"digits": 3, "identify": constants}}}})
}

const SAMPLES: &[Sample] = &[
    ("1, 2, 4, 8, 16, 32, 64, 128", |text| json!({"series": {"text": text}})),
    ("# b\n1 1\n2 2\n3 4\n4 8\n5 16\n6 32\n7 64", |text| json!({"series": {"text": text}})),
    ("(n+2)*a(n+1) = (4n+c)*a(n) + 2^n", |text| json!({"series": {"text": text, "initial": ["1"], "at": ["c=2"]}})),
    ("y = 1 + c*t*y^2", |text| json!({"series": {"text": text, "initial": ["1"], "at": ["c=2"]}})),
    ("(1 - t)*y' = y + 1/(c - t)", |text| json!({"series": {"text": text, "initial": ["1"], "at": ["c=2"]}})),
    ("1-2:m^2\n2-3, 3-1:4", |text| graph(text, "1:p, 2:-p", "p^2=s")),
    ("1:p, 2:q, 3:-p-q", |text| graph("1-2, 2-3, 3-1", text, "p^2=0, q^2=0, p.q=s")),
    ("p^2=0, q^2=0, (p+q)^2=s", |text| graph("1-2, 2-3, 3-1", "1:p, 2:q, 3:-p-q", text)),
    ("log(1 + x)/sqrt(x) + x^(1/3)", |text| integrate(text, "cube", None)),
    ("x=0..1,y=0..1-x", |text| integrate("x*y", text, None)),
    ("pi^2, sqrt(3)*gamma(1/4)^4", |text| integrate("x", "cube", Some([text]))),
    ("y^2 = x^3 + sqrt(2)*x + root(t^2 + 2, i)", |text| jacobian(text, None)),
    ("2*(0, 1) - (2, 3) - infinity", |text| jacobian("y^2 = x^3 + 1", Some(text))),
    (
        r#"{"polynomial":"x^3 + a*x","vars":["x"],"params":["a"],"weights":[1],"family":true,"projective":false}"#,
        |text| json!({"polynomial": {"input": {"text": text}, "about": {"info": {}}}}),
    ),
];

#[test]
fn no_text_makes_a_reader_panic() {
    let rounds: usize = std::env::var("MANIN_FUZZ_ROUNDS").map_or(2_000, |rounds| rounds.parse().unwrap());
    let (mut rng, mut limits, mut refused, mut faults) = (Rng::new(3), Limits::default(), 0, Vec::new());
    (limits.terms, limits.exponent) = (2000, 40);
    for (round, (sample, question)) in SAMPLES.iter().cycle().take(rounds).enumerate() {
        let is_right = round < SAMPLES.len();
        let text = if is_right { (*sample).to_owned() } else { mutated(sample, &mut rng) };
        let question = serde_json::from_str(&question(&text).to_string()).unwrap();
        let context = Context::new().with_limits(limits.clone());
        let context = context.clone().with_observer(Arc::new(Patience { steps: 0.into(), context }));
        let ask = || {
            answer(&question, Manner::default(), &context)
                .map(|report| report.write(Format::Text, None, &mut Vec::new()))
        };
        match catch_unwind(AssertUnwindSafe(ask)) {
            Ok(Err(failure)) if failure.cause == Cause::Input && !is_right => refused += 1,
            Ok(Err(failure)) if failure.cause != Cause::Limit && context.check().is_ok() => {
                faults.push((text, failure.to_string()))
            }
            Err(_) => faults.push((text, "a panic".into())),
            Ok(_) => {}
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    assert!(refused > rounds / 4 && refused < rounds * 19 / 20, "{refused}");
}
