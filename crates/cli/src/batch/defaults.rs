//! The words after `--`: the command of jobs that name none, and options for all jobs.

use clap::error::ErrorKind;
use clap::{Args, Subcommand};
use manin_report::Failure;

use super::worker;
use crate::args::{Cli, Question};
use crate::failure;
use crate::run::Run;

pub(super) struct Defaults {
    /// The command and all the words, for a job that names no command.
    words: Vec<String>,
    /// Why those cannot serve such a job, and why not one that brings its subject.
    faults: [Option<Failure>; 2],
    /// For each command, its names and the options that it inherits.
    heirs: Vec<(Vec<String>, Vec<Given>)>,
}

/// An option as it was typed.
#[derive(Clone, PartialEq, Eq)]
struct Given {
    name: String,
    words: Vec<String>,
}

impl Defaults {
    /// Refuses words that no job could use.
    pub(super) fn check(given: &[String]) -> Result<Self, Failure> {
        let named = given.first().filter(|first| !first.starts_with('-'));
        let options = &given[usize::from(named.is_some())..];
        let words = [&[named.map_or("picard-fuchs", String::as_str).to_owned()], options].concat();
        if given.is_empty() {
            return Ok(Self { words, faults: [None, None], heirs: Vec::new() });
        }
        let faults = [fault(&words, false), fault(&words, true)];

        // The options of one command mean something else to another, but for those that all have.
        let common = Run::augment_args(clap::Command::new("common"));
        let mut questions = Question::augment_subcommands(clap::Command::new("manin"));
        questions.build();
        let mut heirs = Vec::new();
        let mut used = Vec::new();
        for command in questions.get_subcommands() {
            let names: Vec<String> = command.get_all_aliases().chain([command.get_name()]).map(str::to_owned).collect();
            let inherited =
                options_of(if named.is_none_or(|name| names.contains(name)) { command } else { &common }, options);
            let line = [command.get_name().to_owned()]
                .into_iter()
                .chain(inherited.iter().flat_map(|option| option.words.clone()));
            if fault(&line.collect::<Vec<_>>(), true).is_none() {
                used.extend(inherited.iter().flat_map(|option| option.words.clone()));
            }
            heirs.push((names, inherited));
        }
        let serves_other_commands = named.is_none() && options.iter().all(|word| used.contains(word));
        match faults {
            [Some(fault), Some(_)] if !serves_other_commands => Err(fault),
            faults => Ok(Self { words, faults, heirs }),
        }
    }

    /// The start of the command line of a job that names no command.
    pub(super) fn whole(&self, has_subject: bool) -> Result<Vec<String>, Failure> {
        // With the subject in the job, a fault of the words alone is the better message.
        let fault =
            self.faults[usize::from(has_subject)].as_ref().map(|fault| self.faults[0].as_ref().unwrap_or(fault));
        fault.cloned().map_or_else(|| Ok(self.words.clone()), Err)
    }

    /// A job's own command line, with the options that it inherits and does not set.
    pub(super) fn complete(&self, mut own: Vec<String>, sets: impl Fn(&str) -> bool) -> Vec<String> {
        let heir = self.heirs.iter().find(|(names, _)| own.first().is_some_and(|command| names.contains(command)));
        let Some((_, inherited)) = heir else { return own };
        let is_set = |name: &str| sets(name) || own.iter().any(|word| option_name(word) == Some(name));
        let added: Vec<String> =
            inherited.iter().filter(|option| !is_set(&option.name)).flat_map(|option| option.words.clone()).collect();
        own.splice(1..1, added);
        own
    }
}

/// The name in `--name` or `--name=value`.
fn option_name(word: &str) -> Option<&str> {
    word.strip_prefix("--")?.split('=').next()
}

/// The options among some words that a command has, each with its value.
fn options_of(command: &clap::Command, words: &[String]) -> Vec<Given> {
    let mut options = Vec::new();
    for (index, word) in words.iter().enumerate() {
        let Some(name) = option_name(word) else { continue };
        let Some(argument) = command.get_arguments().find(|argument| argument.get_long() == Some(name)) else {
            continue;
        };
        let takes_next =
            argument.get_action().takes_values() && !argument.is_require_equals_set() && !word.contains('=');
        let words = words[index..].iter().take(1 + usize::from(takes_next)).cloned().collect();
        options.push(Given { name: name.to_owned(), words });
    }
    options
}

/// What is wrong with the start of a job's command line. What is only missing, the job may bring.
fn fault(words: &[String], adds_subject: bool) -> Option<Failure> {
    let read = |subject: &[&str]| {
        let line: Vec<&str> =
            ["manin"].into_iter().chain(words.iter().map(String::as_str)).chain(subject.iter().copied()).collect();
        Cli::read(&mut worker::grammar(), &line)
    };
    let failure = match read(if adds_subject { &["--", "x"] } else { &[] }) {
        Ok(command) => worker::checked(command).err()?,
        Err(error) if error.kind() != ErrorKind::MissingRequiredArgument => failure::of_arguments(&error),
        Err(_) => return if adds_subject { None } else { fault(words, true) },
    };
    Some(failure.within("the defaults after --"))
}
