//! The `polychoice` program.

mod args;
mod check;
mod destination;
mod export;
mod failure;
mod families;
mod generate;
mod solve;
mod source;
mod summary;
mod watch;

use crate::Content;
use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use destination::Destination;
use failure::Failure;
use source::reading;

/// Runs the program with these `arguments`, its own name first, and returns its exit status.
pub fn main(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    run(Cli::parse_from(arguments).command).unwrap_or_else(Failure::report)
}

fn run(command: Command) -> Result<u8, Failure> {
    match command {
        Command::Cut { source, k, run } => solve::run(
            &source,
            reading(Some(Content::Graph), Some(k)),
            &run,
            &Default::default(),
            false,
        ),
        Command::Solve { source, run, replan } => {
            solve::run(&source, reading(Some(Content::Model), None), &run, &replan, false)
        }
        Command::Discrepancy { source, exact, run } => solve::run(
            &source,
            reading(Some(Content::Points), None),
            &run,
            &Default::default(),
            exact,
        ),
        Command::Export(args) => export::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Check { source, answer, other, k, json } => {
            check::run(&source, (&answer, other.as_deref()), reading(None, k), json)
        }
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "polychoice", &mut script);
            Destination::Stdout.write(|to| to.write_all(&script)).map(|()| 0)
        }
    }
}
