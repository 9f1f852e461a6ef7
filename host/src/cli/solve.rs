//! The three solving commands.

use std::io::Write;

use crate::{
    Error, Input, Method, Options, ReadOptions, Reference, SavedAnswer, Solution, StopReason,
};

use super::args::{MethodName, ReferenceArgs, RunArgs, Source};
use super::destination::Destination;
use super::failure::{Failure, INFEASIBLE_STATUS, tell};
use super::summary;
use super::watch::{self, INTERRUPTED_STATUS, Watcher};

pub fn run(
    source: &Source,
    reading: ReadOptions,
    args: &RunArgs,
    prove: bool,
) -> Result<u8, Failure> {
    let mut options = options(args)?;
    options.prove = prove;
    let checked = |path: &std::path::PathBuf| Destination::new(path, Some(&source.file));
    let answer_file = args.output.output.as_ref().map(checked).transpose()?;
    let report_file = args.output.report.as_ref().map(checked).transpose()?;
    if answer_file
        .as_ref()
        .zip(report_file.as_ref())
        .is_some_and(|(answer, report)| answer.is_same_as(report))
    {
        return Err(Failure::Usage("-o and --report name the same file".into()));
    }

    if let Some(report) = &args.output.report {
        // An answer may replace its own start, but a report may not.
        args.start.iter().try_for_each(|start| Destination::new(report, Some(start)).map(drop))?;
    }

    let input = source.read(reading)?;
    for path in &args.start {
        options.starts.push(SavedAnswer::read(path)?.start(&input.instance)?);
    }
    watch::catch_interrupts();
    let watcher = Watcher::new();
    let watch = |progress: &_| watcher.watch(progress);
    let outcome = if args.output.log {
        input.instance.solve_with_log(&options, watch, |improvement| watcher.log(improvement))
    } else {
        input.instance.solve_with(&options, watch)
    };
    drop(watcher);
    let failure = |error: &Error| Failure::Input(format!("{}: {error}", input.name));
    let solution =
        outcome.as_ref().or_else(|error| error.best_so_far().ok_or_else(|| failure(error)))?;

    if args.output.stats {
        // A closed standard error must not lose the answer.
        let _ = write!(std::io::stderr(), "{}", solution.statistics());
    }

    // Every output is tried, so that one failure does not lose the answer.
    let json = |to: &mut dyn Write| solution.write_json(&input.instance, Some(input.format), to);
    let is_table = args
        .output
        .output
        .as_ref()
        .and_then(|path| path.extension())
        .is_some_and(|it| it.eq_ignore_ascii_case("csv"));
    let written = [
        match &answer_file {
            Some(file) if is_table => file.write(|to| solution.write_csv(&input.instance, to)),
            Some(file) => file.write(json),
            None => Ok(()),
        },
        report_file
            .as_ref()
            .map_or(Ok(()), |file| file.write(|to| solution.write_html(&input, to))),
        match (&answer_file, &report_file) {
            (Some(Destination::Stdout), _) | (_, Some(Destination::Stdout)) => Ok(()),
            _ if args.output.json => Destination::Stdout.write(json),
            _ => Destination::Stdout.write(|to| summary::write(to, &input, solution)),
        },
    ];
    written.into_iter().collect::<Result<(), _>>()?;
    outcome.as_ref().map(|solution| status(&input, solution)).map_err(failure)
}

fn status(input: &Input, solution: &Solution) -> u8 {
    if solution.is_premature() {
        tell(
            "warning",
            &format!(
                "{}: the run ended before any trial did; allow more time for a better answer",
                input.name
            ),
        );
    }
    if solution.is_unsearched() {
        let finding =
            "--only or --without leaves no technique that applies, so nothing was searched";
        tell("warning", &format!("{}: {finding}", input.name));
    }
    if let [first, ..] = &solution.weak_penalties[..] {
        let (name, count) = (&input.name, solution.weak_penalties.len());
        tell(
            "warning",
            &format!(
                "{name}: the best answer breaks {count} of the constraints found among the penalties, first {first}; \
             if they are meant to hold, their penalty is too weak"
            ),
        );
    }
    if !solution.best.is_feasible() {
        let broken = summary::breaches(input, &solution.best).join("\n  ");
        let finding = match &solution.impossible {
            Some(constraint) => {
                format!("{} can never hold", constraint.replace(char::is_control, "?"))
            }
            None => "no feasible answer was found, though one may exist".into(),
        };
        tell(
            "warning",
            &format!(
                "{}: {finding}; the best attempt is given, and breaks\n  {broken}",
                input.name
            ),
        );
    }
    match solution.stop_reason {
        StopReason::Interrupted => INTERRUPTED_STATUS,
        _ if !solution.best.is_feasible() => INFEASIBLE_STATUS,
        _ => 0,
    }
}

fn options(args: &RunArgs) -> Result<Options, Failure> {
    let mut options = Options::default().with_method(method(args)?).with_seed(args.seed);
    (options.trials, options.time_limit, options.target) =
        (args.trials, args.time_limit, args.target);
    (options.threads, options.simd, options.top) = (args.threads, args.simd, args.output.top);
    (options.patience, options.sees_penalties) = (args.patience, !args.no_recognition);
    (options.only, options.without) = (args.only.clone(), args.without.clone());
    options.check().map_err(|error| Failure::Usage(error.to_string()))?;
    Ok(options)
}

fn method(args: &RunArgs) -> Result<Method, Failure> {
    let given = &args.reference;
    match (args.method, args.sweeps) {
        (MethodName::Reference, Some(_)) => Err(Failure::Usage(
            "--sweeps is for --method auto, integer, integer-swaps or chain".into(),
        )),
        (MethodName::Reference, None) => {
            let mut method = Reference::default();
            method.initial_temperature = given.t1;
            method.max_steps = given.max_steps.unwrap_or(method.max_steps);
            for (parameter, given) in [
                (&mut method.cooling, given.gamma),
                (&mut method.tolerance, given.epsilon),
                (&mut method.step_error, given.theta),
                (&mut method.step_ratio, given.rho),
                (&mut method.concentration, given.concentration),
                (&mut method.equilibrium, given.equilibrium),
            ] {
                *parameter = given.unwrap_or(*parameter);
            }
            Ok(Method::Reference(method))
        }
        _ if *given != ReferenceArgs::default() => Err(Failure::Usage(
            "the parameters of the paper's algorithm need --method reference".into(),
        )),
        (MethodName::Integer, sweeps) => Ok(Method::IntegerTrials {
            sweeps: sweeps.unwrap_or(polychoice_core::Integer::default().sweeps),
        }),
        (MethodName::IntegerSwaps, sweeps) => Ok(Method::IntegerSwapTrials {
            sweeps: sweeps.unwrap_or(polychoice_core::Integer::default().sweeps),
        }),
        (MethodName::Chain, sweeps) => Ok(Method::ChainTrials {
            sweeps: sweeps.unwrap_or(polychoice_core::Chain::default().sweeps),
        }),
        (_, Some(sweeps)) => Ok(Method::InertialTrials { sweeps }),
        (_, None) => Ok(Method::AUTO),
    }
}
