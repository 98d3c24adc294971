//! The examples of §10 of Movasati's paper.

use manin_brieskorn::{Input, Module, Polynomial, Tame};
use manin_hodge::{Error, GradedMatrix, HodgeStructure, Kind, Pivots};

use crate::{structure, text_of};

fn monomials(f: &Tame, structure: &HodgeStructure) -> Vec<String> {
    let name = |&index: &usize| Polynomial::monomial(&f.basis()[index]).unwrap().to_text(f.variables());
    structure.pieces().iter().map(|piece| piece.indices.iter().map(name).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn the_sets_of_the_triangle_and_the_quartic() {
    let triangle = Tame::parse("x*y*(x + y - 1)").unwrap();
    let (first, diagonal) = (structure(&triangle), HodgeStructure::of(&triangle, Pivots::Diagonal).unwrap());
    assert_eq!((first.d_beta(), diagonal.d_beta()), (&[0, 2, 2, 4][..], &[2; 4][..]));
    assert_eq!(
        [monomials(&triangle, &first), monomials(&triangle, &diagonal)],
        [["1", "1", "x y"], ["1", "y^2", "x y"]]
    );
    let derivative = &diagonal.local_basis(Module::H2).unwrap()[1][0];
    assert_eq!(text_of(&triangle, &derivative.numerators), "18*t*y^2 - 18*t*y - 2*t + y^2 - y");

    let quartic = Tame::parse("x^4 + y^4 - x").unwrap();
    assert_eq!(structure(&quartic).d_beta(), [2, 2, 2, 5, 2, 2, 5, 2, 5]);
    assert_eq!(monomials(&quartic, &structure(&quartic)), ["1 x y", "y y^2 x^2*y^2", "x^2 x*y y^2"]);
}

#[test]
fn the_elimination_of_the_triangle() {
    let f = Tame::parse("x*y*(x + y - 1)").unwrap();
    let last_row: Vec<String> =
        GradedMatrix::a_t(&f).unwrap().numerators()[3].iter().map(|entry| entry.to_text(&["t", "x0"])).collect();
    assert_eq!(last_row, ["1/2", "-1/2*x0", "0", "-3*t*x0^2"]);
    let elimination = HodgeStructure::of(&f, Pivots::Diagonal).unwrap().elimination().unwrap();
    assert_eq!([elimination.critical, elimination.other].map(|p| p.to_text(&["t"])), ["t^2 + 1/27*t", "t + 1/18"]);

    let at = |value: &str, pivots| HodgeStructure::of_fibre(&f, value.parse().unwrap(), pivots).err();
    assert_eq!([at("-1/18", Pivots::First), at("-1/18", Pivots::Diagonal)], [None, Some(Error::ExcludedValue)]);
    assert_eq!(
        [at("-1/27", Pivots::First), at("0", Pivots::Diagonal)],
        [Some(Error::CriticalValue), Some(Error::CriticalValue)]
    );
}

/// The paper's forms lie in the right pieces and are a basis, so they give the same filtration as ours, which are no larger.
#[test]
fn global_bases_match_the_tables() {
    for (text, theirs, ours) in [
        ("x*y*(x + y - 1)", ["1", "y^2 - y - 6t", "x, y"], ["1", "y^2 - y", "x, y"]),
        ("2(x^3 + y^3) - 3(x^2 + y^2)", ["1", "2x*y - x - y", "x, y"], ["1", "2*x*y - x - y", "x, y"]),
        (
            "x^4 + y^4 - x",
            ["1, x, y", "9x^2*y - 16t^2*y, x^2*y^2, x*y^2", "x^2, x*y, y^2"],
            ["1, x, y", "x^2*y, x*y^2, x^2*y^2", "x^2, x*y, y^2"],
        ),
    ] {
        let f = Tame::parse(text).unwrap();
        let (structure, mut rows) = (structure(&f), Vec::new());
        let basis = structure.global_basis(Module::H2).unwrap();
        assert_eq!(
            basis
                .pieces
                .iter()
                .map(|forms| forms.iter().map(|form| text_of(&f, form)).collect::<Vec<_>>().join(", "))
                .collect::<Vec<_>>(),
            ours
        );
        for (forms, kind) in theirs.iter().zip([Kind::First, Kind::Second, Kind::Third]) {
            let forms: Vec<_> = forms.split(", ").map(|text| f.form(text).unwrap()).collect();
            assert!(forms.iter().all(|form| structure.level(form).unwrap().kind == Some(kind)));
            rows.push(forms.iter().map(|form| f.reduce(form).unwrap()).collect());
        }
        let mut table = basis.clone();
        table.pieces = rows;
        assert!(table.obstruction.is_one());
        manin_hodge::HodgeCertifier::new(&structure).unwrap().global_basis(Module::H2, &table).unwrap();
    }
}

#[test]
fn families_and_projective_hypersurfaces() {
    let f = Tame::parse("x^4 + y^4 - x").unwrap();
    let (fixed, family) = (structure(&f), HodgeStructure::of_family(&f.to_family(), Pivots::First).unwrap());
    assert_eq!((family.pieces(), family.local_basis(Module::H1)), (fixed.pieces(), fixed.local_basis(Module::H1)));
    assert_eq!(family.global_basis(Module::H2), Err(Error::NeedsFixedPolynomial("a global basis")));
    assert_eq!(fixed.hodge_cycle_conditions(Module::H2), Err(Error::OddDimension(1)));

    let quartics = Input::new().projective().family("x^4 + y^4 + z^4 + w^4 - t*x*y*z*w").unwrap();
    let k3 = HodgeStructure::of_family(&quartics, Pivots::First).unwrap();
    assert_eq!(
        k3.pieces().iter().map(|piece| (piece.weight, piece.hodge, piece.indices.len())).collect::<Vec<_>>(),
        [(2, 2, 1), (2, 1, 19), (2, 0, 1)]
    );
    assert_eq!(k3.hodge_cycle_conditions(Module::H2).unwrap().len(), 1);
    assert_eq!(
        ["1", "x*y*z*w", "x^2*y^2*z^2*w^2"].map(|text| k3.level(&quartics.form(text).unwrap()).unwrap().hodge),
        [Some(2), Some(1), Some(0)]
    );
    let singular = quartics.at(0, "4".parse().unwrap()).unwrap();
    assert!(HodgeStructure::of_family(&singular, Pivots::First).unwrap_err().to_string().contains("singular"));
}
