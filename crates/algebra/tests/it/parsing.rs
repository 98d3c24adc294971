use manin_algebra::internal::Rng;
use manin_algebra::{Error, Fault, Limit, Limits, Notation, Parser, Polynomial, Printer, Remark, decode};
use proptest::prelude::*;

use crate::{cases, polynomial};

fn read(parser: &Parser, text: &str) -> String {
    let parsed = parser.parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let names = [parsed.variables, parsed.parameters].concat();
    let below = if parsed.denominator.is_one() {
        String::new()
    } else {
        format!(" over {}", parsed.denominator.to_text(&names))
    };
    parsed.numerator.to_text(&names) + &below
}

fn fault(parser: &Parser, text: &str) -> (Fault, (usize, usize)) {
    match parser.parse(text) {
        Err(Error::Syntax(error)) => (error.fault().clone(), error.position()),
        other => panic!("{text}: {other:?}"),
    }
}

#[test]
fn every_spelling_gives_one_polynomial() {
    for text in [
        "x^2*y - 3/2*y^3",
        "x**2 * y - 1.5 y**3",
        "x²y − 1.5·y³",
        "x2y-3/2y3",
        r"$x^{2} y - \frac{3}{2} \cdot y^{3}$",
        r"\left(x^2 - \frac32 y^2\right) y",
        "poly f = x2y - 15e-1*y3; // Singular",
        "H(x, y) := y (x^2 - 3 y^2/2):",
        "f[x_, y_] := x^2 y - (3 y^3)/2",
        "x^2 y == 3*2^-1*y^(1+2)",
        "\u{feff}# a comment\r\n\r\nx^2*y -\r\n\t3/2*\u{a0}y^3\r\n",
        "𝑥^2𝑦 ＋ --(-3/2) y^3",
    ] {
        assert_eq!(read(&Parser::new(), text), "x^2*y - 3/2*y^3", "{text}");
    }
}

#[test]
fn names_are_found_in_their_order() {
    let variables = |text: &str| Parser::new().parse(text).unwrap().variables.join(" ");
    assert_eq!(variables("b + a + v u w z y x"), "x y z w u v a b");
    assert_eq!(variables("x10^2 + x_2 + x(1) + x₃ + x_{2}"), "x1 x_2 x3 x10");
    assert_eq!(variables("x1*x2"), "x1 x2");
    assert_eq!(variables(r"\lambda p + q = 1"), "lambda p q");
    assert_eq!(read(&Parser::new(), "y = x^3"), "-x^3 + y");
    assert_eq!(read(&Parser::new(), "xy = 1"), "x*y - 1");
    assert_eq!(read(&Parser::new().with_variables(&["p", "pos", "e"]), "posp + 2e-3"), "p*pos + 2*e - 3");
}

#[test]
fn a_greek_letter_is_one_name_however_it_is_spelt() {
    let parser = Parser::new();
    assert_eq!(read(&parser, r"λ + lambda + \lambda + \[Lambda] + lamda + 𝜆"), "6*λ");
    assert_eq!(read(&parser, r"\Lambda + Λ + \[CapitalLambda] + lambda"), "3*Lambda + lambda");
    assert_eq!(read(&parser.clone().with_parameters(&["Lambda"]), "x + Λ"), "x + Lambda");
    assert_eq!(
        read(&parser, r"x*tau + xmu^2 + gamma + \alpha_1 - α₁ + Subscript[\[Alpha], 1]"),
        "x*mu^2 + x*tau + alpha_1 + gamma"
    );
    assert_eq!(fault(&parser, "Gamma[1/3] x").0, Fault::Function("gamma".into()));
}

#[test]
fn indices_are_read_as_other_systems_print_them() {
    let parser = Parser::new().with_default_parameter("t");
    assert_eq!(read(&parser, "t + t(1) + t[1] + t_{1}"), "3*t1 + t");
    assert_eq!(read(&parser, "x + x(2)"), "x + x2");
    assert_eq!(read(&parser, "x(1)(12) + x[11,2] + x_(1,12) + Subscript[x, 11, 2]"), "2*x1_12 + 2*x11_2");
    assert_eq!(read(&parser, "x₂ + x₃"), "x2 + x3");
    assert_eq!(read(&parser, r"a_{ij} x + \mathrm{x} + \mathit{my\_pos} + _xx[1]"), "x*a_ij + x + my_pos + xx1");
    assert_eq!(read(&Parser::new().with_variables(&["_xx[1]", "k₁"]), "xx1 + _xx[1] - k_1"), "2*xx1 - k1");
    assert_eq!(fault(&parser, "x + _x").0, Fault::RepeatedName("x".into()));
    assert_eq!(fault(&parser, "sqrt(2) x").0, Fault::Function("sqrt".into()));
    assert_eq!(fault(&parser.with_variables(&["x"]), "x + t(1)").0, Fault::UnknownSymbol("t1".into()));
}

#[test]
fn numbers_are_read_as_other_systems_print_them() {
    let parser = Parser::new().with_parameters(&["E"]);
    for text in ["1.5E-3", "1.5 E-3", "1.5*^-3", "1.5`20.*^-3", "15*^-4", "3//2000", "3/2\\\n000", "3/20\\\r\n    00"] {
        assert_eq!(read(&parser, &format!("{text} - E")), "-E + 3/2000", "{text}");
    }
    assert_eq!(read(&parser, "2E-3"), "2*E - 3");
    assert_eq!(read(&Parser::new(), "2E-3 + E"), "3*E - 3");
    assert_eq!(read(&Parser::new(), "f := (x, y) -> x - y"), "x - y");
    assert!(Parser::new().parse("x + y // half").is_err());
}

#[test]
fn a_spelling_with_two_readings_gets_a_remark() {
    let remarks = |text: &str| Parser::new().parse(text).unwrap().remarks;
    assert_eq!(remarks("p^2/2m"), [Remark::ShortDivisor("/2m".into())]);
    assert_eq!(remarks("x + g(t)"), [Remark::Application("g(t)".into())]);
    assert_eq!(remarks("1/2x2y"), [Remark::ShortExponents]);
    assert_eq!(remarks(r"1/2 m v^2 + \frac12x + x(x - 1) + p^2/(2) m"), []);
    let split = Parser::new().with_variables(&["t", "a", "u"]).parse("tau").unwrap();
    assert_eq!(split.remarks, [Remark::SplitWord("tau".into())]);
}

#[test]
fn parameters_may_divide() {
    let parser = Parser::new().with_parameters(&["a"]).with_default_parameter("t");
    assert_eq!(read(&parser, "x/a + x^2/(2a^2) + t"), "1/2*x^2 + x*a + a^2*t over a^2");
    assert_eq!(read(&parser, "x a^-1"), "x over a");
    assert_eq!(parser.with_variables(&["t"]).parse("t + a").unwrap().parameters, ["a"]);
}

#[test]
fn faults_point_at_their_place() {
    let parser = Parser::new();
    assert_eq!(fault(&parser, " # nothing").0, Fault::Empty);
    assert_eq!(fault(&parser, "x +\n y*(z + 1"), (Fault::Unclosed(')'), (2, 4)));
    assert_eq!(fault(&parser, "x² + 1/y"), (Fault::Divisor, (1, 8)));
    assert_eq!(fault(&parser, "x^2\ny^2"), (Fault::LineBreak, (2, 1)));
    assert_eq!(fault(&parser, "x^0.5"), (Fault::Exponent, (1, 3)));
    assert_eq!(fault(&parser, "x^2^3"), (Fault::PowerOfPower, (1, 4)));
    assert_eq!(fault(&parser, "1 000 x"), (Fault::AdjacentNumber, (1, 3)));
    assert_eq!(fault(&parser, "0,5*x"), (Fault::Comma, (1, 2)));
    assert_eq!(fault(&parser, "x/(1 - 1)"), (Fault::DivisionByZero, (1, 3)));
    assert_eq!(fault(&parser, "2Sqrt[x]").0, Fault::Function("sqrt".into()));
    assert_eq!(fault(&parser.clone().with_variables(&["x"]), "x^2 + x2").0, Fault::UnknownSymbol("x2".into()));
    assert_eq!(fault(&parser.clone().with_variables(&["x_1", "x1"]), "1").0, Fault::RepeatedName("x1".into()));
    assert!(parser.parse("x^3 + *y").unwrap_err().to_string().ends_with("  x^3 + *y\n        ^"));
}

#[test]
fn limits_refuse_before_the_work_and_can_be_raised() {
    let nested = "(".repeat(200_000) + "x" + &")".repeat(200_000);
    for (text, expected) in [
        ("x^99999999999999999999999", Limit::Exponent),
        ("(x^1000)^1001", Limit::Exponent),
        ("1e99999999999999999999", Limit::Exponent),
        ("(x + y + z + w + 1)^5000", Limit::Terms),
        ("(x + 1)^900000", Limit::Terms),
        ("(9^999999)^999999", Limit::Terms),
        (&nested, Limit::Nesting),
    ] {
        assert!(
            matches!(Parser::new().parse(text), Err(Error::Limit { limit, .. }) if limit == expected),
            "{text:.40}"
        );
    }
    let mut limits = Limits::default();
    (limits.nesting, limits.exponent) = (u64::MAX, u64::MAX);
    assert_eq!(read(&Parser::new().with_limits(&limits), &format!("{nested}^2000000")), "x^2000000");
    assert_eq!(Parser::new().parse("(x + y + z + 1)^40").unwrap().numerator.len(), 12341);
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn what_is_printed_is_read_back(base in polynomial(3, 8, 12), exponent in 1..=3u32) {
        let (polynomial, names) = (base.pow(exponent)?, ["x", "y1", "pos"]);
        for notation in [Notation::Plain, Notation::Latex] {
            let text = Printer::new(&names).with_notation(notation).text(&polynomial);
            prop_assert_eq!(&Polynomial::parse(&text, &names)?, &polynomial);
        }
    }
}

#[test]
fn long_numbers_are_read_back() {
    let large = Polynomial::parse("(123456789/1001*x - 987654321/77)^400", &["x"]).unwrap();
    assert_eq!(Polynomial::parse(&large.to_text(&["x"]), &["x"]).unwrap(), large);
}

#[test]
fn files_read_alike_in_every_encoding() {
    let text = "# é\r\nx² − y\r";
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let utf32: Vec<u8> = format!("\u{feff}{text}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for bytes in [
        text.into(),
        format!("\u{feff}{text}").into(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        utf32,
    ] {
        assert_eq!(decode(&bytes).unwrap(), "# é\nx² − y\n");
    }
    assert!(decode(b"# caf\xe9\nx").is_ok());
    assert!(matches!(decode(b"x +\n y\xb2"), Err(Error::Syntax(error)) if error.position() == (2, 3)));
}

/// Strings of pieces that mean something to the parser. It never panics, and what it accepts it can print and read again.
#[test]
fn fuzzing_finds_no_panic() {
    let pieces: Vec<&str> = r"x y z t a x1 x_ _ e E d dx dy eta sin f 0 1 2 17 99999 . + - * ** ^ / ( ) [ ] { } = := , ; # \ \frac \frac12 \cdot \left \alpha ² ⁻ ₁ λ 𝑥 − é // $ \[Mu] \mathrm{ Subscript[ tau -> *^ ' ` ∂".split(' ').chain([" ", "\n", "\r", "\0"]).collect();
    let (mut rng, mut limits) = (Rng::new(2), Limits::default());
    limits.terms = 2000;
    let found = Parser::new().with_limits(&limits).with_default_parameter("t");
    let declared = found.clone().with_variables(&["x", "y", "x1"]).with_parameters(&["a"]);
    let rounds = std::env::var("MANIN_FUZZ_ROUNDS").map_or(60_000, |rounds| rounds.parse().unwrap());
    let mut accepted = 0;
    for _ in 0..rounds {
        let text: String = (0..rng.below(9)).map(|_| pieces[rng.below(pieces.len() as u32) as usize]).collect();
        _ = (declared.parse_form(&text), declared.parse_list(&text, 0), decode(text.as_bytes()));
        for parsed in [&found, &declared]
            .into_iter()
            .filter_map(|parser| parser.parse(&text).map_err(|error| error.to_string()).ok())
        {
            let names = [parsed.variables, parsed.parameters].concat();
            if parsed.numerator.size() < 50 {
                assert_eq!(
                    Polynomial::parse(&parsed.numerator.to_text(&names), &names).as_ref(),
                    Ok(&parsed.numerator),
                    "{text:?}"
                );
                accepted += 1;
            }
        }
    }
    assert!(accepted > rounds / 20);
}
