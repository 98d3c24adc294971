use std::process::Command;

use crate::{feed, manin, printed, run};

/// What Singular prints after loading a result. Outside CI, a machine without Singular skips the test.
fn in_singular(program: &str, check: &str) -> Option<String> {
    let is_installed = Command::new("Singular").arg("--dump-versiontuple").output().is_ok();
    assert!(is_installed || std::env::var_os("MANIN_TEST_SINGULAR").is_none(), "Singular is not installed");
    is_installed.then(|| {
        printed(feed(Command::new("Singular").arg("-q"), format!("{program}\n{check}\nquit;\n"))).trim().to_owned()
    })
}

#[test]
fn singular_loads_every_result_and_finds_it_right() {
    let cases: [(&[&str], &str); 8] = [
        (&["info", "y^2 - x^3 + 3x/2"], "vdim(std(jacob(top))) == milnor_number && a_beta[1] == number(7)/6;"),
        (&["discriminant", "x^4 + y^4 - x", "--eta"], "reduce(subst(minimal, t, f), std(jacob(f))) == 0;"),
        (&["lattice", "x^5 + y^5 + x^2*y^2/3"], "A1[16, 16] == number(2)/5;"),
        (
            &["reduce", "x^3 + y^3 - x*y", "--form", "x^3*y", "--witness"],
            "def p = coefficients[2]*y; subst(p, t, f) + diff(f, x)*diff(xi, y) - diff(f, y)*diff(xi, x) == x^3*y;",
        ),
        (
            &["connection", "y^2 - 4x^3 + a*x + b", "--params", "a,b"],
            "trace(M_a) == 0 && M_b[2, 1]/S_b == 3*a/(a^3 - 27*b^2);",
        ),
        (&["pf", "x^3 + 12345678901234567890*x"], "size(L) == 3 && 3*L[3] == 27*t^2 + 4*poly(12345678901234567890)^3;"),
        (
            &["hodge", "x*y*(x + y - 1)", "--basis", "global", "--show-elimination", "--form", "x"],
            "det(A_t) == 81*x0^8*t^3*(t + 1/27);",
        ),
        (
            &["connection", "ring^2 + std*R^3 + λ", "--vars", "ring,R", "--params", "std,λ"],
            "nvars(basering) == 2 && varstr(2) == \"R\";",
        ),
    ];
    for (question, check) in cases {
        let program = run(&[question, &["--format", "singular"]].concat());
        assert!(
            in_singular(&program, check).is_none_or(|verdict| verdict == "1"),
            "{program}\n{:?}",
            in_singular(&program, check)
        );
    }
    for (characteristic, order) in
        [("0", ["--order", "lex"]), ("32003", ["--eliminate", "1"]), ("2", ["--weights", "2,3,1"])]
    {
        let system = format!("x,y,z\n{characteristic}\nx^2*y - z + 1, y^2 - 3x*z, x*y*z - 5");
        let program =
            printed(feed(&mut manin(&[&["groebner", "-", "--format", "singular"], &order[..]].concat()), system));
        let check = "option(redSB); ideal I = x^2*y - z + 1, y^2 - 3*x*z, x*y*z - 5; ideal J = basis[1..size(basis)]; matrix(simplify(std(I), 1)) == matrix(J);";
        assert!(in_singular(&program, check).is_none_or(|verdict| verdict == "1"), "{program}");
    }
}

#[test]
fn each_format_writes_the_operator_in_its_own_way() {
    for (format, expected) in [
        ("text", "(27*t^2 + t)*D^2 + (54*t + 1)*D + 6\nLeading coefficient   t*(27*t + 1)\n"),
        ("latex", r"\text{Operator} & (27 t^{2} + t) D^{2} + (54 t + 1) D + 6 \\"),
        (
            "sage",
            "A = OreAlgebra(B, \"Dt\")\nDt = A.gen()\nt = A.base_ring().gen()\nL = A((27*t^2 + t)*Dt^2 + (54*t + 1)*Dt + 6)\n",
        ),
        ("maple", "_Envdiffopdomain := [Dt, t]:\nL := ((27*t^2 + t)*Dt^2 + (54*t + 1)*Dt + 6):\n"),
        (
            "mathematica",
            "L = Function[period, (27*t^2 + t)*D[period, {t, 2}] + (54*t + 1)*D[period, {t, 1}] + 6*D[period, {t, 0}]];",
        ),
        ("magma", "A<Dt> := DifferentialOperatorRing(B);\nL := A ! ((27*t^2 + t)*Dt^2 + (54*t + 1)*Dt + 6);\n"),
    ] {
        let output = run(&["pf", "x*y*(x + y - 1)", "--format", format]);
        assert!(output.contains(expected), "{output}");
    }
}

#[test]
fn names_stay_plain_in_every_format() {
    for (format, expected) in [
        ("latex", r"\mathit{my\_pos}^{3} + I^{2} + \mathit{my\_pos} \lambda + \mathit{in}"),
        ("sage", "f = my_pos^3 + I^2 + my_pos*lambda_ + in_\n"),
        ("maple", "f := my_pos^3 + I_^2 + my_pos*lambda + in_:"),
        ("mathematica", "f = myPos^3 + vI^2 + myPos*lambda + in;"),
        ("magma", "f := my_pos^3 + I^2 + my_pos*lambda + in_;"),
    ] {
        let output = run(&[
            "pf",
            "my_pos^3 + I^2 + λ*my_pos + in",
            "--vars",
            "my_pos,I",
            "--params",
            "λ,in",
            "--wrt",
            "in",
            "--form",
            "1 # *) }\n+ 0",
            "--format",
            format,
        ]);
        assert!(output.contains(expected) && output.is_ascii() && !output.contains("# *) }\n"), "{output}");
    }
}

#[test]
fn a_wide_matrix_is_listed_by_its_entries() {
    assert!(run(&["connection", "x^3 - 3x"]).contains("M_t\n  [ -t     4 ]\n  [  2  -2*t ]\n"));
    let wide = run(&["connection", "x^9 + y^9 - x"]);
    assert!(wide.contains("\n  (63, 63)  ") && wide.contains("The other entries are 0."));
}

#[test]
fn programs_use_the_rings_that_the_answers_are_in() {
    let lattice = |format: &str| run(&["periods", "x^3 + y^3 + z^3", "--projective", "--format", format]);
    assert!(lattice("sage").contains("intersection = matrix(ZZ, ["));
    assert!(lattice("magma").contains("intersection := Matrix(Integers(), 2, 2, ["));
    let basis = feed(&mut manin(&["groebner", "-", "--params", "a", "--format", "sage"]), "x\n0\na*x - 1");
    assert!(basis.stdout.starts_with(b"B = PolynomialRing(QQ, [\"a\"]).fraction_field()\n"));
}
