//! Pick one option in each group so that a polynomial is least: MAX-k-CUT, QUBO, MaxSAT, channel
//! assignment, star discrepancy.
//!
//! ```
//! use polychoice::{Graph, Instance, Options};
//!
//! let graph = Graph::from_edges([(0, 1, 3), (1, 2, 1), (2, 0, 2)])?;
//! let solution = Instance::cut(graph, 2)?.solve(&Options::default())?;
//! assert_eq!(solution.best.objective, 5.into());
//! # Ok::<(), polychoice::Error>(())
//! ```
//!
//! This crate adds files, threads and a search across trials to `polychoice-core`, which holds
//! the dynamics and also runs on microcontrollers. Data flows one way:
//!
//! | Layer | Job |
//! | --- | --- |
//! | `read` | a file becomes an [`Instance`] |
//! | `instance` | the problem as the user stated it, with exact numbers and names |
//! | `recognise` | what a model really is: spins, a k-cut, constraints among penalties |
//! | `landscape` | working copies, in the tables that the dynamics take |
//! | `presolve` | exact simplifications of a working copy |
//! | `run` | the request, the best answers so far and the statistics; gives a [`Solution`] |
//! | `exact` | proofs and bounds |
//! | `technique` | the ways to get a better answer, one to a file |
//! | `search` | their jobs on all cores, within a budget |
//! | `solve` | the steps from an instance to its search |
//! | `output` | answers, reports and source code for firmware |
//! | `cli` | the program |

mod allowance;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod descent;
mod disjoint;
mod error;
mod exact;
pub mod generate;
mod instance;
mod landscape;
mod limits;
mod memory;
mod number;
mod output;
mod presolve;
mod read;
mod recognise;
mod run;
mod search;
mod solve;
mod sort;
mod switches;
mod technique;
#[cfg(test)]
mod testing;
mod tuning;

pub use error::{Error, ErrorKind};
pub use instance::{
    AnchoredBox, Answer, Breach, Condition, Expression, Graph, Group, Instance, Label, Loosening,
    Model, Move, NamedValue, Points, Row, RowUse, VariableValue,
};
pub use number::Number;
pub use output::{DeviceMethod, Export, Language, SavedAnswer};
pub use polychoice_core::{Literal, Reference, Sense, Simd};
pub use read::{Content, Format, Input, ReadOptions, Vartype};
#[doc(hidden)]
pub use read::{Placed, ProgramBuilder};
pub use run::{
    Diagnosis, Improvement, Method, Options, Patience, PlanStep, Progress, Solution, StopReason,
    TechniqueUse,
};
#[doc(hidden)]
pub use solve::Observer;

/// The manual's Rust snippets run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/modelling.md")]
#[doc = include_str!("../../docs/embedded.md")]
struct Manual;
