//! How the options of the questions are typed. Each is declared once, with its field, and the command line, batches
//! and Python are all made from these tables. They are no part of the API.

/// An option.
#[derive(Clone, Copy, Debug)]
pub struct Declared {
    /// Its field.
    pub field: &'static str,
    /// The lines of its documentation, which are its help too.
    pub help: &'static [&'static str],
    /// What it holds.
    pub shape: Shape,
    /// How it is typed.
    pub usage: Usage,
}

/// The type of an option.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// Present or absent.
    Flag,
    /// A text.
    Text,
    /// Several.
    Texts,
    /// A natural number up to this.
    Count(u64),
    /// A whole number of 32 bits.
    Integer,
    /// A list of small natural numbers.
    Counts,
    /// A list of lists of three.
    Triples,
    /// One of some variants, each with the lines of its documentation.
    Choice(&'static [(&'static str, &'static [&'static str])]),
    /// Options that are kept together.
    Part(&'static [Declared]),
    /// One of these options at most.
    OneOf(&'static [Declared]),
}

/// A type that options have.
pub(crate) trait Shaped {
    const SHAPE: Shape;
}

macro_rules! shapes {
    ($($type:ty => $shape:expr),*) => { $(impl Shaped for $type { const SHAPE: Shape = $shape; })* };
}

shapes!(bool => Shape::Flag, String => Shape::Text, Vec<String> => Shape::Texts, Vec<u32> => Shape::Counts);
shapes!(u32 => Shape::Count(u32::MAX as u64), u64 => Shape::Count(u64::MAX), usize => Shape::Count(usize::MAX as u64));
shapes!(i32 => Shape::Integer, Vec<[usize; 3]> => Shape::Triples, () => Shape::Part(&[]));

impl<T: Shaped> Shaped for Option<T> {
    const SHAPE: Shape = T::SHAPE;
}

/// The place of an option on a command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `--name`, with a value unless it is a flag.
    Named,
    /// The same, and it must be given.
    Required,
    /// The same, once, where the value may be left out. An empty text then stands for it.
    Bare,
    /// Likewise, but a value must follow `=`.
    BareOrEquals,
    /// `--name` with one value, though the field is a list.
    Once,
    /// The argument without a name.
    Subject,
    /// The same, where it is the name of a file.
    File,
    /// A flag that asks for a picture. The command takes the name of its file.
    Picture,
    /// None: it is for programs alone.
    Hidden,
}

/// How an option is typed.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// Its place.
    pub role: Role,
    /// Its name, if that is not its field's.
    pub name: Option<&'static str>,
    /// What stands for its value in the help.
    pub value: Option<&'static str>,
    /// Whether the value may start with a minus sign.
    pub is_signed: bool,
    /// Whether the value may be `@FILE` or `-`.
    pub is_source: bool,
    /// The field of an option that it needs.
    pub requires: Option<&'static str>,
    /// The field of one that it excludes.
    pub excludes: Option<&'static str>,
}

impl Usage {
    pub(crate) const PLAIN: Self = Self {
        role: Role::Named,
        name: None,
        value: None,
        is_signed: false,
        is_source: false,
        requires: None,
        excludes: None,
    };

    pub(crate) const fn role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub(crate) const fn name(self, name: &'static str) -> Self {
        Self { name: Some(name), ..self }
    }

    pub(crate) const fn value(self, value: &'static str) -> Self {
        Self { value: Some(value), ..self }
    }

    pub(crate) const fn signed(self, value: &'static str) -> Self {
        Self { is_signed: true, ..self.value(value) }
    }

    pub(crate) const fn source(self, value: &'static str) -> Self {
        Self { is_source: true, ..self.signed(value) }
    }

    pub(crate) const fn subject(self, value: &'static str) -> Self {
        self.source(value).role(Role::Subject)
    }

    pub(crate) const fn requires(self, field: &'static str) -> Self {
        Self { requires: Some(field), ..self }
    }

    pub(crate) const fn excludes(self, field: &'static str) -> Self {
        Self { excludes: Some(field), ..self }
    }
}

/// A command that asks a question.
#[derive(Debug)]
pub struct Command {
    /// Its name, and then any others.
    pub names: &'static [&'static str],
    /// What it gives.
    pub about: &'static str,
    /// Command lines that run.
    pub examples: &'static [&'static str],
    /// The structures of its question.
    pub sections: &'static [Section],
}

/// One structure of a question.
#[derive(Clone, Copy, Debug)]
pub struct Section {
    /// The keys that lead to it in the JSON of a [`Question`](super::Question).
    pub path: &'static [&'static str],
    /// Its options.
    pub shape: Shape,
    /// The fields that the command does not have.
    pub omitted: &'static [&'static str],
    /// Fields that it explains in other words, each with the word for its value and its help.
    pub reworded: &'static [(&'static str, &'static str, &'static [&'static str])],
    /// A field whose value is the name of the command.
    pub named: Option<&'static str>,
}

impl Section {
    pub(crate) const fn of<T: Shaped>(path: &'static [&'static str]) -> Self {
        Self { path, shape: T::SHAPE, omitted: &[], reworded: &[], named: None }
    }
}

/// An option of a command, and where it goes in the question.
#[derive(Clone, Debug)]
pub struct Placed {
    /// The keys that lead to the structure that holds it.
    pub path: Vec<&'static str>,
    /// Whether it excludes the others with that path, which then leads to the one that is given.
    pub is_alternative: bool,
    /// The option.
    pub option: Declared,
}

impl Command {
    /// The command that has a name.
    pub fn named(name: &str) -> Option<&'static Self> {
        super::COMMANDS.iter().find(|command| command.names.contains(&name))
    }

    /// Its options, in the order of their fields.
    pub fn options(&self) -> Vec<Placed> {
        let mut all = Vec::new();
        for section in self.sections {
            let start = all.len();
            collect(section.shape, section.path, section.omitted, &mut all);
            for Placed { option, .. } in &mut all[start..] {
                if let Some(&(_, value, help)) = section.reworded.iter().find(|(field, ..)| *field == option.field) {
                    (option.usage.value, option.help) = (Some(value), help);
                }
            }
        }
        all
    }

    /// The question that it asks, given the values of some options.
    ///
    /// # Errors
    /// A value of the wrong type.
    pub fn question<'a>(
        &self,
        values: impl IntoIterator<Item = (&'a Placed, serde_json::Value)>,
    ) -> Result<super::Question, crate::Failure> {
        use serde_json::{Value, json};
        fn place<'v>(root: &'v mut Value, path: &[&str]) -> &'v mut Value {
            path.iter().fold(root, |value, key| &mut value[key])
        }
        let mut root = Value::Null;
        for section in self.sections {
            *place(&mut root, section.path) =
                section.named.map_or_else(|| json!({}), |field| json!({ field: self.names[0] }));
        }
        for (Placed { path, is_alternative, option }, value) in values {
            match (place(&mut root, path), is_alternative, option.shape) {
                (holder, true, Shape::Flag) => *holder = option.field.into(),
                (holder, true, _) => *holder = json!({ option.field: value }),
                (holder, false, _) => holder[option.field] = value,
            }
        }
        serde_json::from_value(root).map_err(|error| crate::Failure::input(error.to_string()))
    }
}

fn collect(shape: Shape, path: &[&'static str], omitted: &[&str], all: &mut Vec<Placed>) {
    let (Shape::Part(options) | Shape::OneOf(options)) = shape else { return };
    for &option in options.iter().filter(|option| !omitted.contains(&option.field)) {
        if matches!(option.shape, Shape::Part(_) | Shape::OneOf(_)) {
            collect(option.shape, &[path, &[option.field]].concat(), omitted, all);
        } else {
            all.push(Placed { path: path.to_vec(), is_alternative: matches!(shape, Shape::OneOf(_)), option });
        }
    }
}
