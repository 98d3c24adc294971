//! The Picard-Fuchs equation of the area inside the ovals of a Duffing oscillator.

use manin_brieskorn::{Error, Tame};

fn main() -> Result<(), Error> {
    let energy = Tame::parse("y^2/2 - x^2/2 + x^4/4")?;
    let operator = energy.picard_fuchs(&energy.form("y*dx")?)?;
    for (order, coefficient) in operator.coefficients.iter().enumerate().rev() {
        println!("D^{order}: {}", coefficient.to_text(energy.parameters()));
    }
    Ok(())
}
