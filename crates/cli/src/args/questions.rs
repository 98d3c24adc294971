//! The commands that ask a question. Their grammar is made from the tables of `manin-report`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Args, FromArgMatches, Subcommand, value_parser};
use manin_report::Failure;
use manin_report::question::table::{Command, Declared, Placed, Role, Shape};
use manin_report::question::{self, COMMANDS};
use serde_json::{Value, json};

use crate::run::Run;
use crate::source::{Reader, Source};

/// The heading of options that exclude one another.
const ALTERNATIVES: &str = "One operation, whose result takes the place of the operator L";

/// A command line that has been read. The files that it names have not.
#[derive(Debug)]
pub(crate) struct Question {
    command: &'static Command,
    matches: ArgMatches,
    run: Run,
}

/// A field or a variant as it is typed: `no_scheme` is `no-scheme`, and `ExactF4` is `exact-f4`.
fn dashed(name: &str) -> String {
    let mut word = String::new();
    for letter in name.chars() {
        word.extend((letter == '_' || letter.is_uppercase() && !word.is_empty()).then_some('-'));
        word.extend((letter != '_').then(|| letter.to_ascii_lowercase()));
    }
    word
}

fn help(lines: &[&str]) -> String {
    lines.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" ").trim_end_matches('.').replace('`', "")
}

fn triple(text: &str) -> Result<[usize; 3], &'static str> {
    let numbers: Option<Vec<usize>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or("expected three indices, such as 3,1,0")
}

fn argument(&Declared { field, help: lines, shape, usage }: &Declared) -> Arg {
    let plain = Arg::new(field).help(help(lines)).allow_hyphen_values(usage.is_signed);
    let valued = plain.clone().value_name(usage.value.map_or_else(|| field.to_uppercase(), str::to_owned));
    let typed = match shape {
        _ if matches!(usage.role, Role::Picture | Role::File) => valued.value_parser(value_parser!(PathBuf)),
        Shape::Flag => plain.action(ArgAction::SetTrue),
        Shape::Texts if !matches!(usage.role, Role::Once | Role::Bare) => valued.action(ArgAction::Append),
        Shape::Count(most) => valued.value_parser(value_parser!(u64).range(..=most)),
        Shape::Integer => valued.value_parser(value_parser!(i32)),
        Shape::Counts => valued.action(ArgAction::Append).value_delimiter(',').value_parser(value_parser!(u32)),
        Shape::Triples => valued.action(ArgAction::Append).value_parser(triple),
        Shape::Choice(variants) => {
            let variant = |(name, lines): &(&str, &[&str])| PossibleValue::new(dashed(name)).help(help(lines));
            valued.value_parser(PossibleValuesParser::new(variants.iter().map(variant)))
        }
        _ => valued,
    };
    let named = |argument: Arg| argument.long(dashed(usage.name.unwrap_or(field)));
    let placed = match usage.role {
        Role::Subject | Role::File => typed.required(true),
        Role::Required => named(typed).required(true),
        Role::Bare | Role::BareOrEquals => {
            named(typed).num_args(0..=1).default_missing_value("").require_equals(usage.role == Role::BareOrEquals)
        }
        _ => named(typed),
    };
    placed.conflicts_with_all(usage.excludes).requires_all(usage.requires)
}

/// The options that a command line can have.
fn options(command: &Command) -> impl Iterator<Item = Placed> + use<> {
    command.options().into_iter().filter(|placed| placed.option.usage.role != Role::Hidden)
}

/// Adds the options of a command. That is put off until it is the one that was typed.
fn with_options(mut grammar: clap::Command) -> clap::Command {
    for placed in Command::named(grammar.get_name()).into_iter().flat_map(options) {
        let argument = argument(&placed.option);
        grammar = match placed.path.last().filter(|_| placed.is_alternative) {
            Some(&group) if grammar.get_groups().any(|known| known.get_id() == group) => {
                grammar.arg(argument.group(group).help_heading(ALTERNATIVES))
            }
            Some(&group) => grammar.group(ArgGroup::new(group)).arg(argument.group(group).help_heading(ALTERNATIVES)),
            None => grammar.arg(argument),
        };
    }
    Run::augment_args(grammar)
}

impl Subcommand for Question {
    fn augment_subcommands(grammar: clap::Command) -> clap::Command {
        grammar.subcommands(COMMANDS.iter().map(|Command { names, about, examples, .. }| {
            let heading = if examples.len() > 1 { "Examples" } else { "Example" };
            let command = clap::Command::new(names[0]).visible_aliases(&names[1..]).about(*about);
            command.after_help(format!("{heading}:\n  {}", examples.join("\n  "))).defer(with_options)
        }))
    }

    fn augment_subcommands_for_update(grammar: clap::Command) -> clap::Command {
        Self::augment_subcommands(grammar)
    }

    fn has_subcommand(name: &str) -> bool {
        Command::named(name).is_some()
    }
}

impl FromArgMatches for Question {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let found = matches.subcommand().and_then(|(name, matches)| Some((Command::named(name)?, matches)));
        let (command, matches) = found.ok_or_else(|| clap::Error::new(clap::error::ErrorKind::MissingSubcommand))?;
        Ok(Self { command, run: Run::from_arg_matches(matches)?, matches: matches.clone() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|question| *self = question)
    }
}

/// A command line in which an option whose value may be left out cannot take the next option for it. The value is a
/// list, and may start with a minus.
pub(super) fn with_bare_options_closed(mut words: Vec<OsString>) -> Vec<OsString> {
    let is_option = |word: &OsString| {
        let rest = word.to_str().and_then(|word| word.strip_prefix('-'));
        rest.is_some_and(|rest| !rest.contains(',') || rest.starts_with('-'))
    };
    let command = words.get(1).and_then(|word| Command::named(word.to_str()?));
    for Placed { option, .. } in
        command.into_iter().flat_map(options).filter(|placed| placed.option.usage.role == Role::Bare)
    {
        for index in 1..words.len() {
            if words[index - 1] == *format!("--{}", dashed(option.field)) && is_option(&words[index]) {
                words[index - 1].push("=");
            }
        }
    }
    words
}

impl Question {
    fn with_role<T: Clone + Send + Sync + 'static>(&self, role: Role) -> Option<&T> {
        self.matches.get_one(options(self.command).find(|placed| placed.option.usage.role == role)?.option.field)
    }

    /// The argument that the question is about, if that may start with a minus sign.
    pub(super) fn subject(&self) -> Option<&str> {
        self.with_role(Role::Subject).map(String::as_str)
    }

    /// The options that every question has.
    pub(crate) fn run(&self) -> &Run {
        &self.run
    }

    /// The file for the picture, if one is asked for.
    pub(crate) fn plot(&self) -> Option<&Path> {
        self.with_role(Role::Picture).map(PathBuf::as_path)
    }

    /// The question as plain data, with the text of each file that it names.
    pub(crate) fn plain(&self, read: Reader) -> Result<question::Question, Failure> {
        let options: Vec<Placed> = options(self.command).collect();
        let mut values = Vec::new();
        for placed in &options {
            values.extend(self.value(&placed.option, read)?.map(|value| (placed, value)));
        }
        self.command.question(values)
    }

    fn value(&self, &Declared { field, shape, usage, .. }: &Declared, read: Reader) -> Result<Option<Value>, Failure> {
        let matches = &self.matches;
        if matches.value_source(field) != Some(clap::parser::ValueSource::CommandLine) {
            return Ok(None);
        }
        Ok(Some(match shape {
            Shape::Flag => true.into(),
            _ if usage.role == Role::File => {
                read(Source::file(matches.get_one::<PathBuf>(field).map_or(Path::new("-"), PathBuf::as_path)))?.into()
            }
            Shape::Count(_) => json!(matches.get_one::<u64>(field)),
            Shape::Integer => json!(matches.get_one::<i32>(field)),
            Shape::Counts => matches.get_many::<u32>(field).into_iter().flatten().copied().collect(),
            Shape::Triples => {
                matches.get_many::<[usize; 3]>(field).into_iter().flatten().map(|triple| json!(triple)).collect()
            }
            _ => {
                let text = |word: &String| if usage.is_source { read(Source::of(word)) } else { Ok(word.clone()) };
                let mut texts: Vec<String> =
                    matches.get_many(field).into_iter().flatten().map(text).collect::<Result<_, _>>()?;
                if matches!(shape, Shape::Texts) { texts.into() } else { texts.pop().into() }
            }
        }))
    }
}
