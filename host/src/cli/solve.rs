//! The three solving commands.

use std::io::Write;

use crate::instance::Replanning;
use crate::{
    Error, Input, Instance, Method, Options, ReadOptions, Reference, SavedAnswer, Solution,
    StopReason,
};

use super::args::{MethodName, ReferenceArgs, ReplanArgs, RunArgs, Source};
use super::destination::Destination;
use super::failure::{Failure, INFEASIBLE_STATUS, tell};
use super::summary;
use super::watch::{self, INTERRUPTED_STATUS, Watcher};

pub fn run(
    source: &Source,
    mut reading: ReadOptions,
    args: &RunArgs,
    replan: &ReplanArgs,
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
        args.start
            .iter()
            .chain(&replan.replan)
            .try_for_each(|start| Destination::new(report, Some(start)).map(drop))?;
    }

    let earlier = replan.replan.as_ref().map(SavedAnswer::read).transpose()?;
    earlier.iter().for_each(|earlier| earlier.keep_room(&mut reading));
    reading.is_to_be_changed = earlier.is_some();
    let mut input = source.read(reading)?;
    if let Some(earlier) = &earlier {
        input.instance = replanned(&input, earlier, replan)?;
    }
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

fn replanned(input: &Input, earlier: &SavedAnswer, args: &ReplanArgs) -> Result<Instance, Failure> {
    let (name, labels) = earlier
        .labels()
        .ok_or_else(|| Failure::Input("the earlier answer has no `assignment`".into()))?;
    let plan = Replanning {
        pinned: &args.pin,
        among: &args.among,
        price: args.change_price,
        most: args.max_changes,
    };
    let (instance, warning) =
        input.instance.replanned(labels, &plan).map_err(|error| error.in_file(name))?;
    warning.iter().for_each(|warning| tell("warning", &format!("{name}: {warning}")));
    Ok(instance)
}

fn status(input: &Input, solution: &Solution) -> u8 {
    for warning in solution.warnings(&input.instance) {
        tell("warning", &format!("{}: {warning}", input.name));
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
    (options.distance, options.diagnoses) = (args.output.distance, !args.output.no_diagnosis);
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
