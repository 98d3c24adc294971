//! The equation of the sunset graph with three unequal masses, and its system of first order.

use manin_integrals::{Input, Result};

fn main() -> Result<()> {
    let reduction = Input::new().integral("1/((4x + 9y + 49)(x*y + x + y) - t*x*y)")?.reduce(0)?;
    println!("{}", reduction.equation()?.operator);
    let system = reduction.system()?;
    println!("{} forms, with poles where {} = 0", system.basis.len(), system.connection.denominator.to_text(&["t"]));
    Ok(())
}
