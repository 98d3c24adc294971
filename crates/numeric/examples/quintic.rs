//! The monodromy of the mirror quintic, in the Frobenius basis at 0.

use manin_numeric::{Context, Equation, Result};

fn main() -> Result<()> {
    let quintic = Equation::parse("θ^4 - 5t(5θ + 1)(5θ + 2)(5θ + 3)(5θ + 4)", &Context::new())?;
    for turn in quintic.monodromy(None, 10)?.loops {
        println!("about {}", turn.point.map_or("infinity".into(), |point| point.to_decimal(-8).to_string()));
        for row in turn.matrix.to_decimals(10) {
            println!("  {}", row.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "));
        }
    }
    Ok(())
}
