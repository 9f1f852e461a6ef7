//! The command line's grammar.

use std::path::PathBuf;
use std::time::Duration;

use crate::{Format, Number, Patience, Simd, Vartype};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::families::GenerateArgs;

const EXAMPLES: &str = "\
Examples:
  polychoice cut graph.rudy -k 3                    cut a graph into three parts
  polychoice cut edges.csv --time-limit 5 -o a.json search for five seconds, and save the answer
  polychoice solve model.wcnf --json                minimise any polynomial over choices
  polychoice generate sobol -n 99 -d 4 | polychoice discrepancy -
  polychoice check edges.csv a.json                 recompute a saved answer

Exit status: 0 an answer, 1 bad input or I/O, 2 bad usage, 3 nothing feasible, 130 interrupted.";

/// Pick one option in each group so that a polynomial is least.
#[derive(Parser)]
#[command(name = "polychoice", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Split a graph so that the edges between its parts weigh most, or least
    #[command(
        after_help = "Examples:\n  polychoice cut G22 -k 3\n  polychoice cut queen8_8.col -k 9 --time-limit 10 -o colours.csv\n  polychoice cut mesh.graph -k 4 --minimize --imbalance 0.03"
    )]
    Cut {
        #[command(flatten)]
        source: Source,
        /// The number of parts
        #[arg(short, long = "parts", value_name = "K", default_value_t = 2, value_parser = parts)]
        k: usize,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Minimise or maximise any polynomial over choices: QUBO, MaxSAT, cost tables, integer programs
    #[command(
        after_help = "Examples:\n  polychoice solve channels.poly\n  polychoice solve bqp250-1.sparse --format bqp --time-limit 1 --json"
    )]
    Solve {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        run: RunArgs,
        #[command(flatten)]
        replan: ReplanArgs,
    },
    /// The star discrepancy of a point set: its worst box, and a proof if you ask
    #[command(
        after_help = "Examples:\n  polychoice discrepancy points.csv\n  polychoice generate sobol -n 200 -d 4 | polychoice discrepancy - --exact"
    )]
    Discrepancy {
        #[command(flatten)]
        source: Source,
        /// Prove the value; if time runs out, give a lower and an upper bound
        #[arg(long)]
        exact: bool,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Recompute a saved answer's value, exactly, or compare two answers
    #[command(
        after_help = "Examples:\n  polychoice check G22 answer.json\n  polychoice check roster.poly monday.json tuesday.json"
    )]
    Check {
        #[command(flatten)]
        source: Source,
        /// The answer, as JSON or as a CSV table
        answer: PathBuf,
        /// A second answer: show what moved from the first, and what that cost
        other: Option<PathBuf>,
        /// The number of parts, if the answer does not say
        #[arg(short, long = "parts", value_name = "K", value_parser = parts)]
        k: Option<usize>,
        /// Print the result as JSON
        #[arg(long)]
        json: bool,
    },
    /// Write a graph, model or point set as constant tables for firmware
    #[command(
        after_help = "Examples:\n  polychoice export channels.poly --lang rust -o src/channels.rs\n  polychoice export graph.rudy -k 3 --lang c --name graph -o graph.h"
    )]
    Export(ExportArgs),
    /// Write a point set or a graph to try things on
    #[command(
        after_help = "Examples:\n  polychoice generate halton -n 500 -d 6\n  polychoice generate torus --rows 50 --signed | polychoice cut -"
    )]
    Generate(GenerateArgs),
    /// Print a script that completes commands and options in your shell
    #[command(after_help = "Example:\n  source <(polychoice completions bash)")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

/// The instance's file, and how to read it.
#[derive(Args)]
pub struct Source {
    /// The instance; `-` for standard input. It may be compressed with gzip or xz
    pub file: PathBuf,
    /// The file's format [default: by content and extension]
    #[arg(long, ignore_case = true, value_parser = format())]
    pub format: Option<Format>,
    /// Minimise a cut, or a file that states no direction (the default for a QUBO)
    #[arg(long, alias = "minimise", conflicts_with = "maximize")]
    pub minimize: bool,
    /// Maximise a file that states no direction
    #[arg(long, alias = "maximise")]
    pub maximize: bool,
    /// The variables of a matrix, or of a coo file that does not say [default: binary]
    #[arg(long, ignore_case = true, value_parser = vartype())]
    pub vartype: Option<Vartype>,
    /// For a UAI model: the file that says which variables are observed
    #[arg(long, value_name = "FILE")]
    pub evidence: Option<PathBuf>,
    /// For a cut: no part weighs more than 1 + E times an even share; 0 asks for equal parts
    #[arg(long, value_name = "E", value_parser = imbalance)]
    pub imbalance: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum MethodName {
    /// Every technique that applies, each as far as it pays
    #[value(alias = "inertial")]
    Auto,
    /// Only independent trials in integers, as firmware runs them; for cuts, and pair terms under rows
    Integer,
    /// The same under rows, where groups also trade their choices
    IntegerSwaps,
    /// The same with the Markov chain, which suits a device best for three choices or more
    Chain,
    /// The paper's algorithm as published
    Reference,
}

/// The options that all solving commands share.
#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct RunArgs {
    /// A budget of wall-clock time, such as 2, 0.5, 200ms or 5m [default: until it converges, or about a second's work]
    #[arg(long, value_name = "T", value_parser = duration)]
    pub time_limit: Option<Duration>,
    /// A budget of work: the answer is the same on every machine and thread count
    #[arg(long, value_name = "N")]
    pub trials: Option<u64>,
    /// Stop when nothing has improved for a time with its unit, such as 2s or 200ms, or for a number of trials
    #[arg(long, value_name = "T|N", value_parser = patience)]
    pub patience: Option<Patience>,
    /// Stop on reaching this value
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    pub target: Option<Number>,
    /// Picks the random numbers
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// A saved answer to start from; may be repeated
    #[arg(long, value_name = "ANSWER")]
    pub start: Vec<PathBuf>,
    /// The way to search
    #[arg(long, value_enum, default_value = "auto")]
    pub method: MethodName,
    /// Run only independent trials of N sweeps, as firmware does [default for integer and chain: 100]
    #[arg(long, value_name = "N")]
    pub sweeps: Option<u32>,
    /// Search a QUBO only as it is written, without looking for constraints among its penalties
    #[arg(long)]
    pub no_recognition: bool,
    /// Use no other techniques than these, or no other rewrites; --stats shows their names
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub only: Vec<String>,
    /// Use none of these techniques and rewrites
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub without: Vec<String>,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    /// The vector unit; all give the same answer
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = simd())]
    pub simd: Simd,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub reference: ReferenceArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// Print the answer as JSON instead of a summary
    #[arg(long)]
    pub json: bool,
    /// Write the answer to FILE: a table if it ends in .csv, JSON otherwise
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write a self-contained HTML page about the run to FILE
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Give the N best distinct answers that were found
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub top: usize,
    /// Any two of those differ in at least D variables; each then takes a search of its own
    #[arg(long, value_name = "D", default_value_t = 1)]
    pub distance: usize,
    /// If nothing is feasible, do not go on to look for constraints that conflict
    #[arg(long)]
    pub no_diagnosis: bool,
    /// Print the plan, and what each technique did, to standard error
    #[arg(long)]
    pub stats: bool,
    /// Print each improvement, with its time and who found it, to standard error
    #[arg(long)]
    pub log: bool,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Planning again", group = clap::ArgGroup::new("limits").multiple(true))]
pub struct ReplanArgs {
    /// Start from an earlier answer, which need not fit the model in full
    #[arg(long, value_name = "ANSWER")]
    pub replan: Option<PathBuf>,
    /// Keep this variable as it was; `*` stands for any text; may be repeated
    #[arg(long, value_name = "NAME", requires = "replan")]
    pub pin: Vec<String>,
    /// Count changes only in these variables; may be repeated
    #[arg(long, value_name = "NAME", requires = "limits")]
    pub among: Vec<String>,
    /// Each variable that changes makes the objective worse by P
    #[arg(long, value_name = "P", requires = "replan", group = "limits", value_parser = price)]
    pub change_price: Option<Number>,
    /// At most N variables may change
    #[arg(long, value_name = "N", requires = "replan", group = "limits")]
    pub max_changes: Option<u64>,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Parameters of --method reference")]
pub struct ReferenceArgs {
    /// The first temperature [default: by doubling; 1e-4 for discrepancy]
    #[arg(long, alias = "initial-temperature", value_name = "T")]
    pub t1: Option<f32>,
    /// The ratio of one temperature to the one before [default: 0.95]
    #[arg(long, alias = "cooling", value_name = "X")]
    pub gamma: Option<f32>,
    /// The distance from the extended set at which a trial ends [default: 1e-3]
    #[arg(long, value_name = "X")]
    pub epsilon: Option<f32>,
    /// The error that a pair of steps aims at, for each choice [default: 1e-6]
    #[arg(long, value_name = "X")]
    pub theta: Option<f32>,
    /// The factor by which a step grows or shrinks [default: 1.1]
    #[arg(long, value_name = "X")]
    pub rho: Option<f32>,
    /// The concentration of the Dirichlet start [default: 0.01]
    #[arg(long, value_name = "X")]
    pub concentration: Option<f32>,
    /// The largest |dy/dt| that counts as an equilibrium [default: 1e-3]
    #[arg(long, value_name = "X")]
    pub equilibrium: Option<f32>,
    /// The most steps at one temperature [default: 400]
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u32>,
}

#[derive(Args)]
pub struct ExportArgs {
    #[command(flatten)]
    pub source: Source,
    /// The language to write
    #[arg(long, value_enum)]
    pub lang: Lang,
    /// The method that the firmware runs [default: inertial, with a note on the one that suits]
    #[arg(long, value_enum)]
    pub method: Option<ExportMethod>,
    /// For a graph, the number of parts [default: 2]
    #[arg(short, long = "parts", value_name = "K", value_parser = parts)]
    pub k: Option<usize>,
    /// What the names in a C header begin with
    #[arg(long, default_value = "model")]
    pub name: String,
    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Lang {
    /// A module for polychoice-core
    Rust,
    /// A header for polychoice.h
    C,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ExportMethod {
    /// In floats, for any instance
    Inertial,
    /// In integers and the least memory, for cuts, and pair terms under rows
    Integer,
    /// The same under rows, where groups also trade their choices
    IntegerSwaps,
    /// The same for the Markov chain, which is faster on a device for three choices or more
    Chain,
}

fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::all().map(Format::name))
        .try_map(|name| name.parse::<Format>())
}

fn vartype() -> impl TypedValueParser<Value = Vartype> {
    PossibleValuesParser::new(["binary", "spin"])
        .map(|name| if name.eq_ignore_ascii_case("spin") { Vartype::Spin } else { Vartype::Binary })
}

fn simd() -> impl TypedValueParser<Value = Simd> {
    const ALL: [Simd; 5] = [Simd::Auto, Simd::Portable, Simd::Scalar, Simd::Avx2, Simd::Avx512];
    PossibleValuesParser::new(ALL.map(Simd::name)).map(|name| {
        ALL.into_iter().find(|simd| simd.name().eq_ignore_ascii_case(&name)).unwrap_or_default()
    })
}

fn parts(text: &str) -> Result<usize, String> {
    let parts = text.parse().map_err(|cause| format!("{cause}"))?;
    // The library knows the limits.
    let checked = crate::Graph::new(0).and_then(|graph| crate::Instance::cut(graph, parts));
    checked.map(|_| parts).map_err(|error| error.to_string())
}

fn imbalance(text: &str) -> Result<f64, String> {
    let share = text.parse().ok().filter(|share: &f64| *share >= 0.0 && share.is_finite());
    share.ok_or_else(|| "expected a share of 0 or more, such as 0.03".into())
}

fn price(text: &str) -> Result<Number, String> {
    text.parse()
        .ok()
        .filter(|&it| it >= Number::ZERO)
        .ok_or_else(|| "expected a number of 0 or more".into())
}

fn patience(text: &str) -> Result<Patience, String> {
    let trials = text.strip_suffix("trials").unwrap_or(text).trim().parse().map(Patience::Trials);
    let time = duration(text).ok().filter(|_| text.ends_with(char::is_alphabetic));
    trials.ok().or(time.map(Patience::Time)).ok_or_else(|| {
        "expected a time with its unit, such as 2s, 200ms or 5m, or a whole number of trials".into()
    })
}

fn duration(text: &str) -> Result<Duration, String> {
    const UNITS: [(&str, f64); 6] =
        [("ms", 1e-3), ("s", 1.0), ("min", 60.0), ("m", 60.0), ("h", 3600.0), ("", 1.0)];
    let seconds = UNITS.into_iter().find_map(|(unit, seconds)| {
        Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * seconds)
    });
    (seconds
        .filter(|&seconds| seconds > 0.0)
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
    .ok_or_else(|| "expected a positive time such as 2, 0.5, 200ms, 5m or 1h".into())
}
