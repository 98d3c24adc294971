//! What a caller says about the names of a text.

/// The names that are declared for a text. Every reader of text takes one. By default nothing is declared, and the names
/// and their roles are found in the text.
///
/// ```
/// use manin_algebra::{Declarations, Parser};
///
/// let names = Declarations::new().with_variables(&["x"]).with_parameters(&["mass"]);
/// assert_eq!(Parser::new().with_declarations(names).parse("x^2 - mass x")?.parameters, ["mass"]);
/// # Ok::<(), manin_algebra::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declarations {
    /// The variables, the largest first. Words are then split by the declared names, and any other symbol is an error.
    pub variables: Option<Vec<String>>,
    /// All the names, where their roles are to be found as those of undeclared names are.
    pub names: Option<Vec<String>>,
    /// The parameters.
    pub parameters: Vec<String>,
    /// Names that are parameters wherever they occur without having been declared.
    pub possible_parameters: Vec<String>,
}

fn owned(names: &[impl AsRef<str>]) -> Vec<String> {
    names.iter().map(|name| name.as_ref().to_owned()).collect()
}

impl Declarations {
    /// Nothing is declared.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets [`Declarations::variables`].
    #[must_use]
    pub fn with_variables(self, names: &[impl AsRef<str>]) -> Self {
        Self { variables: Some(owned(names)), ..self }
    }

    /// Sets [`Declarations::names`].
    #[must_use]
    pub fn with_names(self, names: &[impl AsRef<str>]) -> Self {
        Self { names: Some(owned(names)), ..self }
    }

    /// Sets [`Declarations::parameters`].
    #[must_use]
    pub fn with_parameters(self, names: &[impl AsRef<str>]) -> Self {
        Self { parameters: owned(names), ..self }
    }

    /// Sets [`Declarations::possible_parameters`].
    #[must_use]
    pub fn with_possible_parameters(self, names: &[impl AsRef<str>]) -> Self {
        Self { possible_parameters: owned(names), ..self }
    }
}
