//! The `export` command.

use std::path::PathBuf;

use crate::{DeviceMethod, Language};

use super::args::{ExportArgs, ExportMethod, Lang};
use super::destination::Destination;
use super::failure::{Failure, tell};
use super::source::reading;

/// `POLYCHOICE_SOLVER_BYTES` of the C interface.
const C_SOLVER_BYTES: usize = 768;

pub fn run(args: &ExportArgs) -> Result<u8, Failure> {
    let checked = |path: &PathBuf| Destination::new(path, Some(&args.source.file));
    let destination = args.output.as_ref().map_or(Ok(Destination::Stdout), checked)?;
    let mut reading = reading(args.k.map(|_| crate::Content::Graph), args.k);
    reading.likely_content =
        Some(crate::Content::Graph).filter(|_| !args.source.minimize && !args.source.maximize);
    let input = args.source.read(reading)?;
    let language = match args.lang {
        Lang::Rust => Language::Rust,
        Lang::C => Language::C,
    };
    let method = match args.method.unwrap_or(ExportMethod::Inertial) {
        ExportMethod::Inertial => DeviceMethod::Inertial,
        ExportMethod::Integer => DeviceMethod::Integer,
        ExportMethod::IntegerSwaps => DeviceMethod::IntegerSwaps,
        ExportMethod::Chain => DeviceMethod::Chain,
    };
    let export = input
        .instance
        .export_for(method, language, &args.name)
        .map_err(|error| Failure::Input(format!("{}: {error}", input.name)))?;
    destination.write(|to| to.write_all(export.source.as_bytes()))?;
    tell("read", &format!("{} as {}: {}", input.name, input.format, input.instance));
    tell(
        "flash",
        &format!(
            "{} bytes of tables, beside about {} KiB of code on a Cortex-M4F",
            export.flash_bytes,
            export.code_bytes / 1024
        ),
    );
    let (ram, what) = match language {
        Language::C => (C_SOLVER_BYTES + export.workspace_bytes, "for the solver"),
        _ => (export.workspace_bytes, "of workspace, beside the `Solver` itself"),
    };
    let updatable = (export.weight_bytes > 0)
        .then(|| format!("; {} with weights that can change", ram + export.weight_bytes));
    tell("RAM", &format!("{ram} bytes {what}{}", updatable.unwrap_or_default()));
    if args.method.is_none() {
        let suited = input.instance.device_method();
        let note = match input.instance.export_for(suited, language, &args.name) {
            Ok(other) if suited != method => format!(
                "--method {} suits it: {} bytes of tables, about {} KiB of code, and {} bytes of RAM",
                suited.name(),
                other.flash_bytes,
                other.code_bytes / 1024,
                ram - export.workspace_bytes + other.workspace_bytes
            ),
            _ => format!("this is for --method {}, which suits it", method.name()),
        };
        tell("note", &note);
    }
    Ok(0)
}
