//! Apéry's operator for ζ(3): its singular points, and the numbers 1, 5, 73, 1445, …

use manin_operator::{Context, Operator, Place, Point, Result};

fn main() -> Result<()> {
    let context = Context::new();
    let apery: Operator = "theta^3 - t(2theta + 1)(17theta^2 + 17theta + 5) + t^2(theta + 1)^3".parse()?;
    println!("{apery}");
    for point in apery.scheme(&context)? {
        let place =
            if let Place::Roots { factor, .. } = &point.place { factor.to_text(&["t"]) } else { "infinity".into() };
        let exponents: Vec<String> = point.exponents.iter().map(ToString::to_string).collect();
        println!("{place}: {}", exponents.join(", "));
    }
    // The holomorphic solution comes last.
    if let Some(solution) = apery.local_basis(&Point::ZERO, 6, &context)?.last() {
        let numbers: Vec<String> = solution.coefficients[0].iter().map(ToString::to_string).collect();
        println!("{}", numbers.join(", "));
    }
    Ok(())
}
