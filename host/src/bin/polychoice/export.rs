//! The `export` command.

use std::path::PathBuf;
use std::process::ExitCode;

use polychoice::Language;

use crate::args::{ExportArgs, Lang};
use crate::destination::Destination;
use crate::failure::{Failure, tell};
use crate::source::reading;

pub fn run(args: &ExportArgs) -> Result<ExitCode, Failure> {
    let checked = |path: &PathBuf| Destination::new(path, Some(&args.source.file));
    let destination = args.output.as_ref().map_or(Ok(Destination::Stdout), checked)?;
    let mut reading = reading(args.k.map(|_| polychoice::Content::Graph), args.k);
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
