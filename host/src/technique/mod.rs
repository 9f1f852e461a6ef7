//! The ways to get a better answer. Each is one file, and one line of [`TABLE`].
//!
//! A technique *leads* a job by running trials, or *follows* by making more of a job's answers.

mod annealing;
mod ejections;
mod fading;
mod float_ode;
mod grafting;
pub(crate) mod greedy;
mod integer_ode;
mod job;
pub(crate) mod mending;
mod merging;
mod multilevel;
mod narrowing;
mod regions;
mod resampling;
mod swaps;
mod tabu;
mod task;
mod team;
#[cfg(test)]
mod tests;
mod undercutting;
mod walk;
mod weighting;
mod worker;

pub(crate) use float_ode::batch_work;
pub(crate) use integer_ode::NAME as INTEGER_ODE;
pub(crate) use job::{Harvest, Job, Move};
pub(crate) use multilevel::is_by_levels;
pub(crate) use task::Technique;
pub(crate) use team::{Lead, Team};
pub(crate) use worker::{Order, Worker};

/// Leads of equal rank get their first jobs in this order, and followers run in it.
pub(crate) static TABLE: &[&dyn Technique] = &[
    &annealing::ANNEALING,
    &tabu::TABU,
    &weighting::WEIGHTING,
    &undercutting::UNDERCUTTING,
    &fading::FADING,
    &swaps::SWAPS,
    &ejections::EJECTIONS,
    &mending::Mending,
    &regions::Regions,
    &multilevel::Multilevel,
    &integer_ode::IntegerOde,
    &resampling::Population,
    &float_ode::FloatOde,
    &grafting::Grafting,
    &merging::Merging,
];
