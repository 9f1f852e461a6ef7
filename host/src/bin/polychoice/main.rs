//! The `polychoice` program.

mod args;
mod check;
mod destination;
mod export;
mod failure;
mod generate;
mod solve;
mod summary;
mod watch;

use std::process::ExitCode;

use args::{Cli, Command, Source};
use clap::{CommandFactory, Parser};
use destination::Destination;
use failure::{Failure, tell};
use polychoice::{Content, Input, ReadOptions, Sense};

const INFEASIBLE_STATUS: u8 = 3;

fn main() -> ExitCode {
    run(Cli::parse().command).unwrap_or_else(Failure::report)
}

fn run(command: Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Cut { source, k, run } => {
            solve::run(&source, reading(Some(Content::Graph), Some(k)), &run, false)
        }
        Command::Solve { source, run } => {
            solve::run(&source, reading(Some(Content::Model), None), &run, false)
        }
        Command::Discrepancy { source, exact, run } => {
            solve::run(&source, reading(Some(Content::Points), None), &run, exact)
        }
        Command::Export(args) => export::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Check { source, answer, k, json } => {
            check::run(&source, &answer, reading(None, k), json)
        }
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "polychoice", &mut script);
            Destination::Stdout.write(|to| to.write_all(&script)).map(|()| ExitCode::SUCCESS)
        }
    }
}

fn reading(content: Option<Content>, parts: Option<usize>) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.content, options.parts) = (content, parts);
    options
}

impl Source {
    /// `options` with what the user said about this file.
    fn options(&self, mut options: ReadOptions) -> ReadOptions {
        let sense =
            (self.minimize.then_some(Sense::Minimize)).or(self.maximize.then_some(Sense::Maximize));
        (options.format, options.sense) = (self.format.or(options.format), sense.or(options.sense));
        options.vartype = self.vartype.or(options.vartype);
        options
    }

    fn read(&self, options: ReadOptions) -> Result<Input, Failure> {
        let options = self.options(options);
        if let Some(format) =
            self.format.filter(|format| options.content.is_some_and(|it| it != format.content()))
        {
            return Err(Failure::Usage(format!("--format {format} is not for this command")));
        }
        if self.minimize && matches!(options.content, Some(Content::Graph | Content::Points)) {
            return Err(Failure::Usage("cuts and discrepancies are always maximised".into()));
        }
        let input = Input::read(&self.file, &options)?;
        input
            .warnings
            .iter()
            .for_each(|warning| tell("warning", &format!("{}: {warning}", input.name)));
        Ok(input)
    }
}
