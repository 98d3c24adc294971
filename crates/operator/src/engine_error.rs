//! The errors of the engine that makes operators from polynomials.
//!
//! They are those of `manin-brieskorn`, and are known by its names. They are defined here because
//! [`Operator::in_theta`](crate::Operator::in_theta) and [`Operator::singularities`](crate::Operator::singularities)
//! return them, and programs rely on that. Nothing else in this crate makes or reads one.

/// The two Brieskorn modules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Module {
    /// H′: n-forms modulo df∧Ωⁿ⁻¹ + dΩⁿ⁻¹, with the basis η_β = x^β·η.
    H1,
    /// H″: (n + 1)-forms modulo df∧dΩⁿ⁻¹, with the basis ω_β = x^β·dx.
    #[default]
    H2,
}

/// Why a question about a polynomial or a family gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EngineError {
    /// A syntax error, a limit, a cancellation or another error of `manin-algebra`.
    #[error(transparent)]
    Algebra(#[from] manin_algebra::Error),
    /// Any other error of `manin-groebner`.
    #[error(transparent)]
    Groebner(manin_groebner::Error),
    /// Any other error of `manin-operator`.
    #[error(transparent)]
    Operator(crate::Error),
    /// No variable occurs.
    #[error("the polynomial is constant in its variables, so it has no fibres")]
    Constant,
    /// A declared variable does not occur.
    #[error("the variable {0} does not occur, so the polynomial is not tame; drop {0} from the variables")]
    UnusedVariable(String),
    /// The number of weights is not the number of variables.
    #[error("there are {variables} variables but {weights} weights; give one weight for each")]
    #[allow(missing_docs)]
    WeightCount { variables: usize, weights: usize },
    /// The top part has a singularity that is not isolated.
    #[error("the polynomial is not tame {}: its top part has a singularity that is not isolated{}", for_weights(.given), hint(.working))]
    NotTame {
        /// The weights that were given, if any were.
        given: Option<Vec<u32>>,
        /// Weights for which it is tame, if there are some.
        working: Option<Vec<u32>>,
    },
    /// The search for weights gave up.
    #[error("the search for weights met its limit, so it is unknown whether the polynomial is tame")]
    WeightsUnknown,
    /// `I`, `Pi` or `pi` is no variable, and was not declared a parameter.
    #[error("{0} looks like a constant that is not rational, and coefficients must be rational")]
    NotRational(String),
    /// A projective hypersurface needs a weighted homogeneous polynomial.
    #[error("a projective hypersurface needs a polynomial that is weighted homogeneous")]
    NotHomogeneous,
    /// The generic fibre is singular.
    #[error("every fibre of this family is singular")]
    AlwaysSingular,
    /// The polynomial has parameters or is projective where a fixed one is needed, or the reverse.
    #[error("{0}")]
    WrongKind(&'static str),
    /// A form has the wrong degree for its module.
    #[error("{}", form_degree(*.module, *.variables))]
    FormDegree {
        /// The module that was asked for, if one was.
        module: Option<Module>,
        /// The number of variables.
        variables: usize,
    },
    /// A form was read for a polynomial with other variables or parameters.
    #[error("the form belongs to a polynomial with other variables or parameters")]
    ForeignForm,
    /// P·Ω/Fᵏ is not a form on projective space for any k.
    #[error("P·Ω/F^k needs deg P + {weight} to be a multiple of {degree}; give a form whose terms have degree {least}, {}, …", .least + .degree)]
    NotProjective {
        /// The sum of the weights.
        weight: u64,
        /// The degree of F.
        degree: u64,
        /// The least degree that P may have.
        least: u64,
    },
    /// There is no parameter with this index, or the point has too many coordinates.
    #[error("the family has no parameter with index {0}")]
    Parameter(usize),
    /// The answer has no value at the point.
    #[error("the answer has a pole at this point: {0}")]
    Pole(Pole),
    /// A polynomial S was given for which S(f) is not in the Jacobian ideal.
    #[error("S(f) is not in the Jacobian ideal; S must be a nonzero multiple of the minimal polynomial")]
    InvalidDiscriminant,
}

/// Why a point of a family is special.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Pole {
    /// A denominator in the polynomial or the form vanishes.
    #[error("a denominator in the polynomial or the form vanishes there")]
    Coefficient,
    /// The top part degenerates.
    #[error("the top part degenerates there, so the fibre is not tame")]
    NotTame,
    /// The fibre is singular.
    #[error("the fibre is singular there")]
    SingularFibre,
    /// The generic basis is not a basis there.
    #[error("the fibre is smooth, but the monomial basis of the generic fibre is no basis there")]
    Basis,
    /// The leading coefficient of the operator vanishes.
    #[error("the fibre is smooth, but the operator has an apparent singularity there")]
    Apparent,
}

impl From<crate::Error> for EngineError {
    fn from(error: crate::Error) -> Self {
        match error {
            crate::Error::Algebra(error) => Self::Algebra(error),
            crate::Error::OtherParameters => {
                Self::WrongKind("singular points need an operator in one parameter; give values to the others")
            }
            other => Self::Operator(other),
        }
    }
}

impl From<manin_groebner::Error> for EngineError {
    fn from(error: manin_groebner::Error) -> Self {
        match error {
            manin_groebner::Error::Algebra(error) => Self::Algebra(error),
            other => Self::Groebner(other),
        }
    }
}

fn list(weights: &[u32]) -> String {
    weights.iter().map(u32::to_string).collect::<Vec<_>>().join(",")
}

fn for_weights(given: &Option<Vec<u32>>) -> String {
    given.as_ref().map_or("for any weights".into(), |weights| format!("for the weights {}", list(weights)))
}

fn hint(working: &Option<Vec<u32>>) -> String {
    working.as_ref().map_or(String::new(), |weights| format!("; it is tame for the weights {}", list(weights)))
}

fn form_degree(module: Option<Module>, variables: usize) -> String {
    let h1 = format!("a form in H′ has {} differentials in each term, or eta", variables - 1);
    let h2 = format!("a form in H″ is a polynomial P, which stands for P times all {variables} differentials");
    match module {
        Some(Module::H1) => h1,
        Some(Module::H2) => h2,
        None => format!("this form lies in neither module: {h1}, and {h2}"),
    }
}
