//! `periods --hodge-cycles` and `--curves`: the lattices that the search finds.

use std::f64::consts::LOG10_2;

use manin_algebra::BigInt;
use manin_periods::{HodgeCycles, HodgeLattice, Invariants, SpecialCycles};

use super::periods::{Audience, power_of_ten};
use crate::report::{Report, Value};

/// A larger Gram matrix is left to the formats for programs.
const MAX_SHOWN_RANK: usize = 24;

impl Report {
    pub(super) fn add_hodge_cycles(&mut self, found: &HodgeCycles, curves: Option<&[u64]>) {
        let canonical = found.canonical_class;
        if let Some(curves) = curves {
            self.add_curves(curves, canonical.unwrap_or(0));
        }
        // The hyperplane section is the one class that is not primitive.
        if canonical.is_some() {
            let rank = Value::count(found.cycles.len() + 1);
            self.add("picard_number", rank).label("Picard number, by the search").export();
        }
        self.add("hodge_rank", Value::count(found.cycles.len())).label("Hodge cycles found").export();
        if let Some(HodgeLattice { gram, primitive_parts, special, .. }) = &found.lattice {
            let (name, key) =
                if canonical.is_some() { ("Picard lattice", "picard") } else { ("Hodge lattice", "hodge_lattice") };
            special.iter().for_each(|own| self.add_special_cycles(own));
            self.add_lattice(name, key, gram, Audience::All);
            self.add_integers("", &format!("{key}_primitive_parts"), primitive_parts, Audience::Programs);
        }
        let audience = if found.lattice.is_some() { Audience::Programs } else { Audience::All };
        self.add_lattice("Primitive Hodge lattice", "hodge", &found.gram, audience);
        self.add_integers("", "hodge_cycles", &found.cycles, Audience::Programs);
        self.add_lattice("Transcendental lattice", "transcendental", &found.transcendental_gram, Audience::All);
        self.add_integers("", "transcendental_cycles", &found.transcendental, Audience::Programs);

        self.add("gap", power_of_ten(found.gap.log10().floor())).label("A missed cycle is longer than");
        self.add("residual", power_of_ten((found.residual.log2() * LOG10_2).ceil())).label("Their periods are below");
        self.lacks_proof("the Hodge cycles, which come from a numerical search");
    }

    /// The invariants of a lattice, and its Gram matrix.
    fn add_lattice(&mut self, name: &str, key: &str, gram: &[Vec<BigInt>], audience: Audience) {
        if let Some(Invariants { signature, discriminant, .. }) = Invariants::of(gram) {
            if audience == Audience::All {
                let (rank, [positive, negative]) = (gram.len(), signature);
                let words = format!("rank {rank}, signature ({positive}, {negative}), discriminant {discriminant}");
                self.show(name, Value::word(if rank == 0 { "rank 0".into() } else { words }));
            }
            self.add(&format!("{key}_signature"), Value::counts(&signature)).export();
            self.add(&format!("{key}_discriminant"), Value::number(discriminant.into())).export();
        }
        let audience = if gram.len() > MAX_SHOWN_RANK { Audience::Programs } else { audience };
        self.add_integers("Its Gram matrix", &format!("{key}_gram"), gram, audience);
    }

    fn add_curves(&mut self, curves: &[u64], canonical: i64) {
        self.add("curves", Value::counts(curves)).label("Rational curves, by degree").export();
        let meaning = match canonical {
            ..0 => "the classes of smooth ones that the search finds; one whose square is not negative is a family",
            0 => "the smooth ones whose classes the search finds",
            1.. => "the classes that the search finds with the numbers of a smooth one; such a class may hold no curve",
        };
        self.add("curves_counted", Value::word(meaning)).label("Those are");
        self.lacks_proof("the numbers of curves, which rest on that search");
    }

    fn add_special_cycles(&mut self, SpecialCycles { discriminants, bound, .. }: &SpecialCycles) {
        let label =
            bound.map_or("Special discriminants".into(), |bound| format!("Special discriminants up to {bound}"));
        self.add("special_discriminants", Value::counts(discriminants)).label(label).export();
        self.add("special_discriminants_bound", Value::count_or_null(*bound));
    }
}
