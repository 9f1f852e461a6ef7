//! Jobs on all cores, within a budget. Nothing here knows a technique by name.

mod budget;
mod colony;
mod convergence;
mod crew;
mod driver;
mod independent;
mod lengths;
mod pieces;
mod planner;
mod pool;
mod portfolio;
mod view;

pub(crate) use budget::Budget;
pub(crate) use independent::{WholeProblem, float_trials, reference_trials, whole_trials};
pub(crate) use planner::pooled_search;
pub(crate) use view::{Outlet, Units, View};
