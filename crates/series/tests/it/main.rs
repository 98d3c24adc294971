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

#[test]
fn a_table_has_its_indices_and_a_doubtful_comma_is_refused() {
    let wanted = parse_terms("0 1 20 300").unwrap();
    for text in [
        "1 1\n2 20\n3 300",
        "n,a(n)\r\n1,1\r\n2,20\r\n3,300",
        "0;0\n1;1\n2;20\n3;\"300\"",
        "0,1,20,\n300",
        "0,1,20,300",
    ] {
        assert_eq!(parse_terms(text).as_ref(), Ok(&wanted), "{text}");
    }
    for text in ["1, 5, 73, 1,445", "1\n5\n73\n1,445\n33,001", "1; 0,5; 0,25", "1,5\n73,1445"] {
        assert!(parse_terms(text).is_err(), "{text}");
    }
}
