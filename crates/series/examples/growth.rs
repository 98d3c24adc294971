//! From the first of Apéry's numbers to their growth.

use manin_series::{Context, Series};

fn main() -> manin_series::Result<()> {
    let recurrence = "n^3*a(n) = (2n - 1)(17n^2 - 17n + 5)*a(n-1) - (n - 1)^3*a(n-2)";
    let context = Context::new();
    let terms = Series::parse(recurrence, &manin_series::parse_terms("1, 5")?, None, &context)?.terms(40)?;
    let guessed = Series::guess(&terms, &context)?;
    println!("{}", guessed.operator());
    for term in guessed.asymptotics(0, 30)?.leading {
        println!("{} * {}^n * n^{}", term.constant.to_f64()[0], term.growth.to_f64()[0], term.exponent.to_f64()[0]);
    }
    Ok(())
}
