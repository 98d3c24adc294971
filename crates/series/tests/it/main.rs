//! Tests of `manin-series`.

mod numbers;
mod reading;

use manin_series::{Context, Rational, Result, Series, parse_terms};

fn read(text: &str, initial: &str) -> Result<Series> {
    Series::parse(text, &parse_terms(initial)?, None, &Context::new())
}

fn ratio(above: i64, below: i64) -> Rational {
    Rational::new(above.into(), below.into())
}
