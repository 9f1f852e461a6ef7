//! The `export` command.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use polychoice::Language;

use crate::args::{Source, parts};
use crate::destination::Destination;
use crate::failure::{Failure, tell};

#[derive(Args)]
pub struct ExportArgs {
    #[command(flatten)]
    source: Source,
    /// The language to write
    #[arg(long, value_enum)]
    lang: Lang,
    /// For a graph, the number of parts [default: 2]
    #[arg(short, long = "parts", value_name = "K", value_parser = parts)]
    k: Option<usize>,
    /// What the names in a C header begin with
    #[arg(long, default_value = "model")]
    name: String,
    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Lang {
    /// A module for polychoice-core
    Rust,
    /// A header for polychoice.h
    C,
}

pub fn run(args: &ExportArgs) -> Result<ExitCode, Failure> {
    let checked = |path: &PathBuf| Destination::new(path, Some(&args.source.file));
    let destination = args.output.as_ref().map_or(Ok(Destination::Stdout), checked)?;
    let mut reading = crate::reading(args.k.map(|_| polychoice::Content::Graph), args.k);
    reading.likely_content =
        Some(polychoice::Content::Graph).filter(|_| !args.source.minimize && !args.source.maximize);
    let input = args.source.read(reading)?;
    let language = match args.lang {
        Lang::Rust => Language::Rust,
        Lang::C => Language::C,
    };
    let export = input
        .instance
        .export(language, &args.name)
        .map_err(|error| Failure::Input(format!("{}: {error}", input.name)))?;
    destination.write(|to| to.write_all(export.source.as_bytes()))?;
    tell("read", &format!("{} as {}: {}", input.name, input.format, input.instance));
    tell("flash", &format!("{} bytes of tables, beside the solver's code", export.flash_bytes));
    let solver = if language == Language::C {
        "POLYCHOICE_SOLVER_BYTES (768)"
    } else {
        "the `Solver`, a few hundred"
    };
    tell(
        "RAM",
        &format!(
            "{} bytes of workspace on a microcontroller, plus {solver}",
            export.workspace_bytes
        ),
    );
    Ok(ExitCode::SUCCESS)
}
