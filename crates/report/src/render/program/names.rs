//! Identifiers that another system reads as plain names.

use hashbrown::HashSet;

use crate::render::Format;
use crate::render::cells::ascii;

/// Words that a system does not let a program assign to, or that the programs written here need.
fn reserved(format: Format) -> &'static str {
    match format {
        Format::Singular => include_str!("singular-reserved.txt"),
        Format::Sage => {
            "False None True and as assert async await break class continue def del elif else except finally for from global if \
             import in is lambda nonlocal not or pass raise return try while with yield Integer GF QQ OreAlgebra PolynomialRing TermOrder matrix"
        }
        Format::Maple => {
            "and assuming break by catch description do done elif else end error export fi finally for from global if implies in \
             intersect local minus mod module next not od option options or proc quit read return save stop subset then to try union \
             until use uses while xor D I O Pi Catalan Digits Matrix Order Chi Psi Re Im Zeta Beta GAMMA FAIL NULL abs coeff coeffs \
             cos degree diff exp factor false gamma infinity int ln log map max min nops op order seq sin sum tan true type grlex matrix plex tdeg"
        }
        Format::Magma => {
            "adj and assert assigned break by case cat catch clear cmpeq cmpne continue declare default delete diff div do elif else \
             end eq error eval exists exit false for forall forward fprintf freeze function ge gt if import in intrinsic is join le \
             load local lt meet mod ne not notadj notin notsubset or print printf procedure quit random read readi repeat require \
             restore return save sdiff select subset then time to true try until when where while xor GF Matrix PolynomialRing Rationals"
        }
        _ => "",
    }
}

/// Gives out identifiers, each different from the others.
pub(super) struct Names {
    format: Format,
    taken: HashSet<String>,
}

impl Names {
    pub(super) fn new(format: Format) -> Self {
        Self { format, taken: reserved(format).split_whitespace().map(str::to_owned).collect() }
    }

    /// Keeps `Dt` and `Tt` for the derivations by a parameter t, however the system will spell that.
    pub(super) fn reserve_derivations(&mut self, parameter: &str) {
        let spelt = Self::new(self.format).claim(parameter);
        self.taken.extend([format!("D{spelt}"), format!("T{spelt}")]);
    }

    /// The name itself if the system can use it, and otherwise the nearest that it can.
    pub(super) fn claim(&mut self, name: &str) -> String {
        let mut name = ascii(name);
        if self.format == Format::Mathematica {
            // An underscore makes a pattern there, and a capital may start a built-in symbol.
            let capitalised = |(i, part): (usize, &str)| match part.split_at_checked(1) {
                Some((first, rest)) if i > 0 => first.to_uppercase() + rest,
                _ => part.to_owned(),
            };
            name = name.split('_').enumerate().map(capitalised).collect();
            let is_built_in = name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_alphabetic())
                || "C D E I K N O Do If Im In On Or Pi Re Tr Up".split(' ').any(|word| word == name);
            if name.starts_with(char::is_uppercase) && is_built_in {
                name.insert(0, 'v');
            }
        }
        while !self.taken.insert(name.clone()) {
            name.push(if self.format == Format::Mathematica { '$' } else { '_' });
        }
        name
    }
}
