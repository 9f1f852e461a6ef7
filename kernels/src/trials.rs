//! Batches of trials by the core's solver. Every pair of a problem and a method is compiled here.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use polychoice_core::solvable::Solvable;
use polychoice_core::{
    Allocation, Chain, Discrepancy, Engine, Error, Inertial, Integer, IntegerSwaps, Network,
    Reference, Score, Sense, Settings, Shape, Simd, Solver, Tuning,
};

use crate::cut::CutProblem;
use crate::polynomial::PolynomialProblem;
use crate::{Candidate, WholePolynomial};

/// Pair terms as the integer method takes them.
pub type WholeNetwork<'a> = Network<'a, u32, &'a [i32]>;

/// Rows as the integer method takes them, in each form that is exported.
#[derive(Clone, Copy)]
pub enum WholeAllocation<'a> {
    /// With narrow weights, and no links.
    Plain(Allocation<'a, &'a [i16]>),
    /// With narrow weights.
    Linked(Allocation<'a, &'a [i16], true>),
    /// With any.
    Wide(Allocation<'a, &'a [i32], true>),
}

/// A problem as the ODE takes it in floats.
#[derive(Clone, Copy)]
pub enum FloatProblem<'a> {
    /// From [`FloatCut`](crate::FloatCut).
    Cut(CutProblem<'a>),
    /// From [`FloatPolynomial`](crate::FloatPolynomial).
    Polynomial(PolynomialProblem<'a>),
    /// The open or the closed boxes of a point set.
    Boxes(Discrepancy<'a>),
}

/// A problem, and the method that runs its trials.
#[derive(Clone, Copy)]
pub enum Trials<'a> {
    /// The ODE in floats.
    Inertial(FloatProblem<'a>, Inertial),
    /// The paper's algorithm.
    Reference(FloatProblem<'a>, Reference),
    /// The ODE in integers.
    Integer(WholeNetwork<'a>, Integer),
    /// The same under rows.
    Prices(WholeAllocation<'a>, Integer),
    /// The same with swaps.
    PricesAndSwaps(WholeAllocation<'a>, IntegerSwaps),
    /// The chain on pair terms.
    PairwiseChain(WholeNetwork<'a>, Chain),
    /// The chain on any polynomial, with its policies in turn.
    GeneralChain(WholePolynomial<'a>, Chain),
}

/// Which trials to run, and from where.
pub struct Batch<'a> {
    /// Picks the random numbers.
    pub seed: u64,
    /// Their numbers.
    pub trials: Range<u64>,
    /// The back end.
    pub simd: Simd,
    /// Groups that are held at one choice.
    pub fixed: &'a [(usize, u32)],
    /// An answer to cool again.
    pub start: Option<&'a [u32]>,
    /// The sweeps between two looks at `stopped`.
    pub sweeps_a_step: f64,
    /// Whether to give up.
    pub stopped: &'a AtomicBool,
}

/// Evaluates `$body` with the `$problem` that a [`FloatProblem`] holds.
macro_rules! with_problem {
    ($float:expr, |$problem:ident| $body:expr) => {
        match $float {
            FloatProblem::Cut($problem) => $body,
            FloatProblem::Polynomial($problem) => $body,
            FloatProblem::Boxes($problem) => $body,
        }
    };
}

/// The same for a [`WholeAllocation`].
macro_rules! with_allocation {
    ($whole:expr, |$problem:ident| $body:expr) => {
        match $whole {
            WholeAllocation::Plain($problem) => $body,
            WholeAllocation::Linked($problem) => $body,
            WholeAllocation::Wide($problem) => $body,
        }
    };
}

/// The same for the `$problem` and the `$method` of [`Trials`].
macro_rules! with_engine {
    ($trials:expr, |$problem:ident, $method:ident| $body:expr) => {
        match $trials {
            Trials::Inertial(float, $method) => with_problem!(float, |$problem| $body),
            Trials::Reference(float, $method) => with_problem!(float, |$problem| $body),
            Trials::Integer($problem, $method) => $body,
            Trials::Prices(whole, $method) => with_allocation!(whole, |$problem| $body),
            Trials::PricesAndSwaps(whole, $method) => with_allocation!(whole, |$problem| $body),
            Trials::PairwiseChain($problem, $method) => $body,
            Trials::GeneralChain($problem, $method) => $body,
        }
    };
}

impl FloatProblem<'_> {
    /// What decides the length of a workspace.
    pub fn shape(self) -> Result<Shape, Error> {
        with_problem!(self, |problem| problem.shape())
    }

    /// The usual constants of the inertial method.
    pub fn tuning(self) -> Tuning {
        with_problem!(self, |problem| polychoice_core::Problem::tuning(&problem))
    }

    /// A cost that no assignment is below.
    pub fn bound(self) -> Option<f64> {
        with_problem!(self, |problem| {
            problem.bound().map(|bound| cost(problem.sense(), Score::feasible(bound)).value)
        })
    }

    /// The result of the paper's doubling search, unless there is nothing to solve or `batch` stops.
    pub fn initial_temperature(
        self,
        method: Reference,
        batch: &Batch,
        workspace: &mut [u32],
    ) -> Result<Option<f32>, Error> {
        with_problem!(self, |problem| {
            let mut solver = batch.solver(problem, method, workspace)?;
            while solver.initial_temperature().is_none() && batch.step(&mut solver, &mut |_, _| {})
            {
            }
            Ok(solver.initial_temperature())
        })
    }
}

impl Trials<'_> {
    /// The length of the workspace.
    pub fn words(self, simd: Simd) -> Result<usize, Error> {
        with_engine!(self, |problem, method| words_for(&problem, method, simd))
    }

    /// Refuses what the method cannot take.
    pub fn check(self, simd: Simd) -> Result<(), Error> {
        with_engine!(self, |problem, method| {
            method.prepare(&problem, problem.shape()?, simd).map(drop)
        })
    }

    /// Shows `on_trial` the answer and the cost of each trial in order. There are fewer if one is
    /// optimal or the batch stops. Returns the solver's best answer, which may be its start.
    pub fn run(
        self,
        batch: &Batch,
        workspace: &mut [u32],
        on_trial: &mut dyn FnMut(&[u32], Score<f64>),
    ) -> Result<Candidate, Error> {
        with_engine!(self, |problem, method| {
            let mut solver = batch.solver(problem, method, workspace)?;
            while batch.step(&mut solver, on_trial) {}
            let best = solver.best();
            let score = cost(solver.problem().sense(), best.score);
            Ok(Candidate { assignment: best.assignment.to_vec(), score })
        })
    }
}

impl Batch<'_> {
    #[inline(never)]
    fn solver<'w, P: Solvable, M: Engine<P>>(
        &self,
        problem: P,
        method: M,
        workspace: &'w mut [u32],
    ) -> Result<Solver<'w, P, M>, Error> {
        let mut settings = Settings::new(self.seed, self.trials.end - self.trials.start);
        (settings.first_trial, settings.simd) = (self.trials.start, self.simd);
        let mut solver = Solver::new(problem, method, settings, workspace)?;
        if !self.fixed.is_empty() {
            solver.fix(self.fixed)?;
        }
        if let Some(start) = self.start {
            solver.warm_start(start)?;
        }
        Ok(solver)
    }

    /// Returns whether there is more to do.
    #[inline(never)]
    fn step<P: Solvable<Value: Real>, M: Engine<P>>(
        &self,
        solver: &mut Solver<P, M>,
        on_trial: &mut dyn FnMut(&[u32], Score<f64>),
    ) -> bool {
        let (groups, sense) = (solver.best().assignment.len(), solver.problem().sense());
        let visits = ((self.sweeps_a_step * groups as f64) as usize).saturating_add(1);
        !self.stopped.load(Ordering::Relaxed)
            && solver
                .step_with(visits, |it| on_trial(it.assignment, cost(sense, it.score)))
                .is_none()
    }
}

fn words_for<P: Solvable, M: Engine<P>>(problem: &P, _: M, simd: Simd) -> Result<usize, Error> {
    Ok(M::words_for(problem, problem.shape()?, simd))
}

/// A type of the core's values.
trait Real: Copy {
    fn real(self) -> f64;
}

impl Real for f64 {
    fn real(self) -> f64 {
        self
    }
}

impl Real for i64 {
    fn real(self) -> f64 {
        self as f64
    }
}

fn cost(sense: Sense, score: Score<impl Real>) -> Score<f64> {
    let sign = if sense == Sense::Minimize { 1.0 } else { -1.0 };
    Score { value: sign * score.value.real(), violations: score.violations }
}
