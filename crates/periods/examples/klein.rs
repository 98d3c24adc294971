//! The Riemann matrix of Klein's quartic curve.

use manin_periods::{Input, Request, Result, periods};

fn main() -> Result<()> {
    let mut request = Request::default();
    request.riemann = true;
    let answer = periods(&Input::new().projective().read("x^3*y + y^3*z + z^3*x")?, &request)?;
    for row in answer.riemann.iter().flat_map(|riemann| riemann.matrix.to_decimals(10)) {
        println!("{}", row.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "));
    }
    Ok(())
}
