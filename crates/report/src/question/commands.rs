//! The commands that ask questions.

use super::table::{Command, Section};
use super::{
    Abelian, Connection, Discriminant, Feynman, Groebner, Hodge, Info, Input, Integral, Integrate, Monodromy, Nabla,
    Operator, Periods, PicardFuchs, Reduce, Series, Transition,
};

/// A polynomial or a family. The parameter to differentiate by is an option of the questions that have one.
const POLYNOMIAL: Section = Section { omitted: &["wrt"], ..Section::of::<Input>(&["polynomial", "input"]) };

const HAMILTONIAN: Section = Section {
    omitted: &["wrt", "params", "projective"],
    reworded: &[
        ("text", "HAMILTONIAN", &["The Hamiltonian H, in two variables: its text, @FILE, or - for standard input"]),
        ("vars", "x,y", &["The variables, the horizontal one first"]),
    ],
    ..POLYNOMIAL
};

const FUNCTION: Section = Section {
    reworded: &[
        ("text", "FUNCTION", &["The function: its text, @FILE, or - for standard input"]),
        ("vars", "x,y", &["The variables [default: for a series all names, and otherwise x, y, z, w, u, v, p and q]"]),
        ("params", "a,b", &["The parameters"]),
        ("projective", "", &["Integrate R*Omega over cycles in projective space"]),
        ("weights", "1,1,2", &["The weights of the projective space [default: 1, or the only ones that fit]"]),
    ],
    ..Section::of::<Input>(&["integral", "input"])
};

const INTEGRAND: Section = Section { path: &["integrate", "input"], omitted: &["wrt", "weights"], ..FUNCTION };
const INTEGRAL: Section = Section { named: Some("kind"), ..Section::of::<Integral>(&["integral", "options"]) };

const SERIES: Section = Section { omitted: &["projective", "weights"], ..FUNCTION };

/// All of them, in the order of the help.
#[doc(hidden)]
pub static COMMANDS: &[Command] = &[
    Command {
        names: &["info"],
        about: "The degree, top part, Milnor number, Hodge numbers and monomial basis",
        examples: &["manin info 'y^2 - x^3 + 3x'"],
        sections: &[POLYNOMIAL, Section::of::<Info>(&["polynomial", "about", "info"])],
    },
    Command {
        names: &["discriminant"],
        about: "The polynomials whose roots are the critical values",
        examples: &["manin discriminant 'x^4 + y^4 - x'"],
        sections: &[POLYNOMIAL, Section::of::<Discriminant>(&["polynomial", "about", "discriminant"])],
    },
    Command {
        names: &["lattice"],
        about: "The constant matrices A_k by which t acts on the Brieskorn lattice",
        examples: &["manin lattice 'x^5 + y^5 + x^2*y^2'"],
        sections: &[POLYNOMIAL, Section::of::<()>(&["polynomial", "about", "lattice"])],
    },
    Command {
        names: &["reduce"],
        about: "The coordinates of a form in the basis",
        examples: &["manin reduce 'x^3 + y^3 - x*y' --form 'x^3*y*dx' --witness"],
        sections: &[POLYNOMIAL, Section::of::<Reduce>(&["polynomial", "about", "reduce"])],
    },
    Command {
        names: &["nabla"],
        about: "A derivative of a form under the Gauss-Manin connection",
        examples: &["manin nabla 'x^4 + y^4 - x' --form y --order 2"],
        sections: &[POLYNOMIAL, Section::of::<Nabla>(&["polynomial", "about", "nabla"])],
    },
    Command {
        names: &["connection"],
        about: "The matrix of the Gauss-Manin connection, for t or for each parameter",
        examples: &["manin connection 'y^2 - 4x^3 + a*x + b' --params a,b"],
        sections: &[POLYNOMIAL, Section::of::<Connection>(&["polynomial", "about", "connection"])],
    },
    Command {
        names: &["picard-fuchs", "pf"],
        about: "The differential operator of least order that kills the periods of a form",
        examples: &[
            "manin picard-fuchs 'y^2 = x(x - 1)(x - t)'",
            "manin pf 'x^5 + y^5 + z^5 + w^5 + u^5 - 5t*x*y*z*w*u' --projective --theta",
        ],
        sections: &[POLYNOMIAL, Section::of::<PicardFuchs>(&["polynomial", "about", "picard-fuchs"])],
    },
    Command {
        names: &["hodge"],
        about: "The mixed Hodge structure: its graded pieces, and compatible bases",
        examples: &["manin hodge 'x^4 + y^4 - x' --basis global"],
        sections: &[POLYNOMIAL, Section::of::<Hodge>(&["polynomial", "about", "hodge"])],
    },
    Command {
        names: &["periods"],
        about: "The periods of a variety in proved digits, with its monodromy and Hodge cycles, or the Jacobian of a curve",
        examples: &[
            "manin periods 'y^2 = x(x - 1)(x - t)' --at 1/3 --monodromy",
            "manin periods 'x^3*y + y^3*z + z^3*x' --projective --riemann",
            "manin periods 'y^3 + 2x^3*y - x^7' --jacobian --endomorphisms",
        ],
        sections: &[POLYNOMIAL, Section::of::<Periods>(&["polynomial", "about", "periods"])],
    },
    Command {
        names: &["abelian"],
        about: "The integrals of a form over the real ovals of a Hamiltonian: values, zeros and limit cycles",
        examples: &[
            "manin abelian 'y^2/2 - x^2/2 + x^4/4'",
            "manin abelian '(x^2 + y^2)/2' --vector-field '0, (1 - x^2)*y' --zeros 1/10,10",
        ],
        sections: &[HAMILTONIAN, Section::of::<Abelian>(&["polynomial", "about", "abelian"])],
    },
    Command {
        names: &["integral"],
        about: "The differential equation of an integral in a parameter; for its value, see integrate",
        examples: &[
            "manin integral '1/((x + 4y + 9)(x*y + x + y) - t*x*y)' --connection",
            "manin integral 'x^(a - 1)/sqrt(1 - t*x)' --over cube",
        ],
        sections: &[FUNCTION, Section { omitted: &["terms", "direction", "analysis"], ..INTEGRAL }],
    },
    Command {
        names: &["integrate"],
        about: "The value of an integral over a domain, or its Laurent series, in proved digits; for its equation, see integral",
        examples: &[
            "manin integrate '1/(1 - (1 - x*y)*z)' --over cube --identify",
            "manin integrate 'x^(eps - 1)*log(1 + x*y)/(1 + y)' --over x=0..1,y=0..1 --expand eps --order 2",
        ],
        sections: &[INTEGRAND, Section::of::<Integrate>(&["integrate", "options"])],
    },
    Command {
        names: &["laurent"],
        about: "The least operator of the constant terms of the powers of a Laurent polynomial",
        examples: &[
            "manin laurent 'x + y + z + 1/(x*y*z)' --theta --terms 9",
            "manin laurent '(x + 1/x + y + 1/y + z + 1/z)/6' --value 1",
        ],
        sections: &[SERIES, Section { omitted: &["torus", "over", "direction"], ..INTEGRAL }],
    },
    Command {
        names: &["diagonal"],
        about: "The least operator of the diagonal of a rational power series",
        examples: &["manin diagonal '1/((1 - x - y)(1 - z - w) - x*y*z*w)' --terms 5"],
        sections: &[SERIES, Section { omitted: &["torus", "over"], ..INTEGRAL }],
    },
    Command {
        names: &["series"],
        about: "A sequence from its terms, a recurrence or an equation: far terms, the sum and the asymptotic formula",
        examples: &[
            "manin series 'y = 1 + t*y + t^2*y^2' --asymptotics",
            "manin series '(n + 2)*a(n+1) = (4n + 2)*a(n)' --initial 1 --term 100 --value 1/4",
        ],
        sections: &[Section::of::<Series>(&["series"])],
    },
    Command {
        names: &["feynman"],
        about: "The master integrals of a Feynman graph, their equations, reductions to them, and values",
        examples: &[
            "manin feynman '1-2:m^2, 1-2:m^2' --legs '1:p, 2:-p' --kinematics 'p^2=s'",
            "manin feynman '1-2:1, 1-2:1' --legs '1:p, 2:-p' --kinematics 'p^2=5' --value --order 1",
        ],
        sections: &[Section::of::<Feynman>(&["feynman"])],
    },
    Command {
        names: &["operator"],
        about: "A differential operator: its arithmetic, Riemann scheme, series and mirror map",
        examples: &[
            "manin operator 't(1 - t)*D^2 + (1 - 2t)*D - 1/4' --series 4",
            "manin operator 'θ^4 - 5t(5θ + 1)(5θ + 2)(5θ + 3)(5θ + 4)' --instantons 3 --yukawa 5",
        ],
        sections: &[Section::of::<Operator>(&["operator"])],
    },
    Command {
        names: &["transition"],
        about: "The solutions of an equation along a path, in proved digits",
        examples: &["manin transition 't(1 - t)*D^2 + (1 - 2t)*D - 1/4' --path 0,1/2+i,2 --digits 50"],
        sections: &[Section::of::<Transition>(&["transition"])],
    },
    Command {
        names: &["monodromy"],
        about: "The loops about the singular points of an equation, and their matrices",
        examples: &["manin pf 'y^2 = x(x - 1)(x - t)' --format json | manin monodromy - --digits 10"],
        sections: &[Section::of::<Monodromy>(&["monodromy"])],
    },
    Command {
        names: &["groebner"],
        about: "The reduced Gröbner basis of a system in msolve's format",
        examples: &["printf 'x,y\\n0\\nx^2 + y^2 - 1,\\nx*y - 1/2' | manin groebner - --order lex"],
        sections: &[Section::of::<Groebner>(&["groebner"])],
    },
];
