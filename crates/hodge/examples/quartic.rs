//! A basis of the Brieskorn module of a plane quartic that is compatible with the Hodge structure.

use manin_hodge::brieskorn::{Module, Polynomial, Tame};
use manin_hodge::{Error, HodgeStructure, Pivots};

fn main() -> Result<(), Error> {
    let f = Tame::parse("x^4 + y^4 - x")?;
    let structure = HodgeStructure::of(&f, Pivots::First)?;
    for (piece, forms) in structure.pieces().iter().zip(structure.global_basis(Module::H2)?.pieces) {
        println!("weight {}, Hodge index {}:", piece.weight, piece.hodge);
        for form in forms {
            for (coefficient, monomial) in form.iter().zip(f.basis()).filter(|term| !term.0.is_zero()) {
                print!(
                    "  ({})*[{}]",
                    coefficient.to_text(&["t"]),
                    Polynomial::monomial(monomial)?.to_text(f.variables())
                );
            }
            println!();
        }
    }
    Ok(())
}
