//! Working copies of a problem, in the tables that the dynamics take.

pub(crate) mod chain;
pub(crate) mod coefficients;
pub(crate) mod components;
pub(crate) mod cut;
pub(crate) mod discrepancy;
mod growing;
pub(crate) mod matrix;
pub(crate) mod network;
pub(crate) mod polynomial;
pub(crate) mod program;
pub(crate) mod sets;

use chain::{ChainForm, Traits};
use cut::{CutLandscape, IntegerForm};
use matrix::MatrixLandscape;
use polychoice_core::{Score, Shape};
pub(crate) use polychoice_kernels::Candidate;
use polychoice_kernels::FloatProblem;
use polynomial::PolynomialLandscape;
use program::ProgramLandscape;

use crate::error::Result;
use crate::sort::SharedSort;
use crate::tuning::{COUNTED_SWEEPS, SHORTEST_SWEEPS};

/// A cost in double precision, which is to be minimised.
pub(crate) trait Landscape: Sync {
    fn profile(&self) -> Profile;

    /// What decides the length of a workspace.
    fn shape(&self) -> Result<Shape> {
        Ok(self.float_form(None)?.problem.shape()?)
    }

    /// For trials from `start`, or from nothing.
    fn float_form(&self, start: Option<&[u32]>) -> Result<FloatForm<'_>>;

    /// `None` where the integer method cannot run, or would lose too much.
    fn integer_form(&self) -> Option<&IntegerForm> {
        None
    }

    /// `None` where the chain cannot run. It may be far quicker than the form itself.
    fn chain_traits(&self) -> Option<Traits> {
        None
    }

    fn chain_form(&self) -> Option<&ChainForm> {
        None
    }

    /// Under rows or a balance, its violations are a [`severity`](crate::instance::severity).
    fn score(&self, assignment: &[u32]) -> Score<f64>;

    /// A cost that no assignment is below.
    fn bound(&self) -> Result<Option<f64>> {
        Ok(self.float_form(None)?.problem.bound())
    }

    /// Makes single changes until none helps. It restores a balance, and is not for use under rows.
    fn descend(&self, assignment: &mut [u32]);

    /// The share of the problem in which two assignments differ, symmetries aside.
    fn distance(&self, one: &[u32], other: &[u32]) -> f64;

    /// For a technique that works on one kind of landscape itself.
    fn concrete(&self) -> Concrete<'_>;
}

impl dyn Landscape + '_ {
    pub(crate) fn candidate(&self, assignment: Vec<u32>) -> Candidate {
        Candidate { score: self.score(&assignment), assignment }
    }

    /// The same as the ODE scores it, which does not see a balance.
    pub(crate) fn relaxed(&self, assignment: Vec<u32>) -> Candidate {
        let mut candidate = self.candidate(assignment);
        if matches!(self.profile().ties, Ties::Balance | Ties::Partition) {
            candidate.score.violations = 0;
        }
        candidate
    }

    /// The local optimum that `assignment` leads to.
    pub(crate) fn descended(&self, mut assignment: Vec<u32>) -> Candidate {
        self.descend(&mut assignment);
        self.candidate(assignment)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Concrete<'a> {
    Cut(&'a CutLandscape),
    Matrix(&'a MatrixLandscape),
    Polynomial(&'a PolynomialLandscape),
    Program(&'a ProgramLandscape<'a>),
    Boxes,
}

/// A landscape as the ODE sees it in floats.
pub(crate) struct FloatForm<'a> {
    pub(crate) problem: FloatProblem<'a>,
    /// Groups that are held at one choice.
    pub(crate) fixed: Vec<(usize, u32)>,
}

/// What is measured of a landscape, to decide how it is searched.
#[derive(Clone, Copy)]
pub(crate) struct Profile {
    pub(crate) groups: usize,
    /// About how much memory it takes.
    pub(crate) bytes: u64,
    pub(crate) ties: Ties,
    /// Whether independent answers tend to differ in separate regions.
    pub(crate) is_local: bool,
    pub(crate) trials: TrialSizes,
    /// The work of one sweep of a batch in floats.
    pub(crate) sweep_work: f64,
    /// The work of setting up a batch, rounding it, scoring it and grafting it.
    pub(crate) batch_overhead: f64,
    pub(crate) score_work: f64,
    /// The work of restating it in fewer groups.
    pub(crate) merge_work: f64,
}

/// What holds the groups together beside their terms. It decides how answers are recombined.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ties {
    None,
    /// Only the chain mends them.
    Rows,
    /// The parts of a cut are limited. The ODE ignores that, and a descent restores it.
    Balance,
    /// The same where the weights draw all vertices into one part, so that nothing may ignore it.
    Partition,
}

#[derive(Clone, Copy)]
pub(crate) struct TrialSizes {
    /// The trials of a job: the same for every back end, so that all run the same search.
    pub(crate) batch: u64,
    /// The sweeps of a trial: at the least, when trials are counted, and at the most.
    pub(crate) shortest: u32,
    pub(crate) counted: u32,
    pub(crate) longest: u32,
}

impl TrialSizes {
    const USUAL: Self =
        Self { batch: 16, shortest: SHORTEST_SWEEPS, counted: COUNTED_SWEEPS, longest: 1 << 24 };
}

/// Turns an assignment of a working copy into one of the problem that it came from.
pub(crate) type Lift<'a> = Box<dyn Fn(&[u32]) -> Vec<u32> + Sync + 'a>;

/// The share of groups in which two assignments differ.
pub(crate) fn hamming_share(one: &[u32], other: &[u32]) -> f64 {
    one.iter().zip(other).filter(|(a, b)| a != b).count() as f64 / one.len().max(1) as f64
}

pub(crate) fn sort_best_first(answers: &mut [&Candidate]) {
    answers.order_by(|a, b| a.rank(b));
}

/// Best first, without repeats in a row.
pub(crate) fn rank_distinct(mut answers: Vec<&Candidate>) -> Vec<&Candidate> {
    sort_best_first(&mut answers);
    answers.dedup_by(|a, b| a.assignment == b.assignment);
    answers
}

pub(crate) fn assignments_of<'a>(answers: &[&'a Candidate]) -> Vec<&'a [u32]> {
    answers.iter().map(|answer| &answer.assignment[..]).collect()
}
