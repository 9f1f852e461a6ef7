//! The heap-free `no_std` core of polychoice: pick one option in each group so that a polynomial
//! is least.
//!
//! Each group is relaxed to a probability vector `y`, which follows
//! `dy/dt = softmax(-grad f(y) / T) - y` while `T` falls, and is then rounded. One seed gives one
//! answer on every processor.
//!
//! ```
//! use polychoice_core::{CutBuilder, Inertial, Settings, Shape, Simd, Solver};
//!
//! let mut square = CutBuilder::<i32, 4, 8>::new(4)?;
//! for (u, v) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
//!     square.add_edge(u, v, 1)?;
//! }
//! let mut workspace = [0; Inertial::workspace_words(Shape::cut(4, 2), Simd::Auto)];
//! let mut solver =
//!     Solver::new(square.cut(2)?, Inertial::default(), Settings::default(), &mut workspace)?;
//! while solver.step(100).is_none() {}
//! assert_eq!(solver.best().score.value, 4);
//! # Ok::<(), polychoice_core::Error>(())
//! ```
//!
//! # Layers, from the bottom up
//!
//! | Layer | Job |
//! | --- | --- |
//! | [`Lanes`], [`Simd`] | the vector back ends, and the only `unsafe` code |
//! | kernels | exp, softmax, Euler steps and sparse sums, written once over lanes |
//! | [`Problem`] | groups, gradient and exact value; [`Cut`], [`Network`], [`Polynomial`] and [`Discrepancy`] implement it, and so can you |
//! | [`Compact`], [`Allocation`] | cuts, networks and rows as they are prepared for firmware: checked, scaled and narrow |
//! | terms | the gradients of dense couplings, shared tables and products of spins, from which the host puts problems together |
//! | [`Method`] | [`Inertial`], the tuned default, and [`Reference`], the paper's algorithm |
//! | [`Integer`] | the same ODE without floating point: in three levels a slot, or under rows by prices |
//! | [`Chain`] | the Markov chain whose mean flow the ODE is |
//! | [`Solver`] | trials, rounding and the best answer, in the caller's memory, by bounded steps |

#![no_std]
// A microcontroller has one lane, and leaves the code for registers of many unused.
#![cfg_attr(target_os = "none", allow(dead_code))]
#![cfg_attr(
    not(test),
    deny(clippy::indexing_slicing, clippy::panic, clippy::unwrap_used, clippy::expect_used)
)]

#[cfg(test)]
extern crate std;

mod buffer;
#[doc(hidden)]
pub mod chain;
mod engine;
mod error;
mod flash;
mod kernels;
mod lanes;
mod loud;
mod ode;
mod problem;
mod problems;
mod random;
mod solver;
mod sort;
#[cfg(test)]
mod testing;

pub use buffer::Buffer;
pub use chain::Chain;
pub use chain::general::ChainFor;
pub use engine::Engine;
pub use error::Error;
pub use lanes::{Lanes, Simd, packing};
pub use ode::float::{Inertial, Method, Reference};
pub use ode::integer::{Integer, IntegerTuning};
pub use ode::prices::IntegerSwaps;
#[cfg(not(target_os = "none"))]
#[doc(hidden)]
pub use ode::{matrix, nibbles};
#[doc(hidden)]
pub use problem::Nudge;
pub use problem::solvable;
pub use problem::{
    Index, Narrow, Pairwise, Point, Problem, Scale, Score, Sense, Shape, Tuning, Value, Weight,
    Weights,
};
pub use problems::allocation::{Allocation, AllocationDraft, DraftLink, DraftRow};
pub use problems::compact::Compact;
pub use problems::cut::{Cut, CutBuilder, CutDraft};
pub use problems::discrepancy::{Boxes, Discrepancy};
pub use problems::network::{Network, Summary as NetworkSummary};
pub use problems::polynomial::{Addend, Literal, Polynomial, PolynomialBuilder, PolynomialDraft};
#[doc(hidden)]
pub use problems::{prepared::check as check_prepared, terms};
pub use solver::{Answer, Settings, Solver, StopReason};
