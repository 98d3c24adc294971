//! Finds the equation of a parametrised curve by elimination.

use manin_groebner::{Error, Field, Ideal, MonomialOrder, Polynomial};

fn main() -> Result<(), Error> {
    let names = ["t", "x", "y"];
    let folium = [Polynomial::parse("(1 + t^3) x - 3t", &names)?, Polynomial::parse("(1 + t^3) y - 3t^2", &names)?];
    for equation in Ideal::new(Field::Rationals, MonomialOrder::grevlex(3), &folium)?.eliminate(1)? {
        println!("{} = 0", equation.to_text(&names));
    }
    Ok(())
}
