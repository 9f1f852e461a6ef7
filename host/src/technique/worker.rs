//! One thread's use of the kernels.

use std::ops::Range;

use polychoice_core::chain::general::{Course, Progress};
use polychoice_core::{Reference, Score};
use polychoice_kernels::{Batch, Trials};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::error::Result;
use crate::landscape::{Candidate, Landscape};
use crate::run::Run;
use crate::switches::Switches;
use crate::{Error, ErrorKind, Simd, memory};

/// The work between two looks at whether the run has stopped.
const WORK_A_STEP: f64 = 2e5;

/// Runs trials in a workspace that it keeps.
pub(crate) struct Worker<'r> {
    run: &'r Run,
    pub(super) simd: Simd,
    workspace: memory::Workspace,
}

/// A batch of trials for the core's solver.
pub(crate) struct Order<'a> {
    pub(crate) engine: Trials<'a>,
    pub(crate) trials: Range<u64>,
    pub(crate) fixed: &'a [(usize, u32)],
    pub(crate) start: Option<&'a [u32]>,
    pub(crate) sweep_work: f64,
}

impl<'r> Worker<'r> {
    pub(crate) fn new(run: &'r Run, simd: Simd) -> Self {
        Self { run, simd, workspace: memory::Workspace::default() }
    }

    pub(super) fn run(&self) -> &'r Run {
        self.run
    }

    /// At least so many `words`, aligned for doubles.
    pub(super) fn words(&mut self, words: usize) -> Result<&mut [u32]> {
        self.workspace.words(words)
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.run.is_stopped()
    }

    pub(super) fn switches(&self) -> Switches<'r> {
        self.run.options.switches()
    }

    /// Random numbers for the host's own part of a trial.
    pub(super) fn random(&self, trial: u64) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::seed_from_u64(self.run.options.seed.rotate_left(32) ^ trial)
    }

    /// The answers of the trials in order, of which there are fewer if one is optimal or the run
    /// stops; and the solver's best answer, which may be the one that it began with.
    pub(crate) fn answers(&mut self, order: Order) -> Result<(Vec<Candidate>, Candidate)> {
        let mut answers = Vec::new();
        let best = self.solve(order, self.simd, &mut |assignment, score| {
            answers.push(Candidate { assignment: assignment.to_vec(), score })
        })?;
        Ok((answers, best))
    }

    /// Shows each answer to `on_trial`, and returns the solver's best.
    pub(super) fn solve(
        &mut self,
        order: Order,
        simd: Simd,
        on_trial: &mut dyn FnMut(&[u32], Score<f64>),
    ) -> Result<Candidate> {
        let batch = order.batch(self.run, simd);
        Ok(order.engine.run(&batch, self.workspace.words(order.engine.words(simd)?)?, on_trial)?)
    }

    /// The answers that an integer `kernel` gives in so many `words`. There are none if the run stops.
    pub(super) fn anneal(
        &mut self,
        trials: Range<u64>,
        start: Option<&[u32]>,
        words: usize,
        kernel: impl FnOnce(&Batch, &mut [u32]) -> Option<Vec<Candidate>>,
    ) -> Result<Vec<Candidate>> {
        let (seed, stopped) = (self.run.options.seed, self.run.stop_flag());
        let batch =
            Batch { seed, trials, simd: self.simd, fixed: &[], start, sweeps_a_step: 1.0, stopped };
        let answers = kernel(&batch, self.workspace.words(words)?);
        answers.ok_or_else(|| Error::of(ErrorKind::Internal, "a batch failed: this is a bug"))
    }

    /// The result of the paper's doubling search, unless there is nothing to solve or the run stops.
    pub(crate) fn initial_temperature(
        &mut self,
        landscape: &dyn Landscape,
        method: Reference,
    ) -> Result<Option<f32>> {
        let (form, sweep_work) = (landscape.float_form(None)?, landscape.profile().sweep_work);
        let engine = Trials::Reference(form.problem, method);
        let order = Order { engine, trials: 0..1, fixed: &form.fixed, start: None, sweep_work };
        let workspace = self.workspace.words(engine.words(self.simd)?)?;
        Ok(form.problem.initial_temperature(
            method,
            &order.batch(self.run, self.simd),
            workspace,
        )?)
    }

    /// The best answer of one walk of the chain.
    pub(super) fn walk(
        &mut self,
        landscape: &dyn Landscape,
        course: Course,
        trial: u64,
        start: Option<&[u32]>,
    ) -> Result<Candidate> {
        let form = landscape
            .chain_form()
            .ok_or_else(|| Error::new("the chain's tables do not fit in memory"))?;
        let (problem, progress) = (form.problem()?, Progress::new(self.run.options.seed, trial));
        let workspace = self.workspace.words(problem.words(&course))?;
        Ok(landscape.candidate(problem.walk(
            course,
            progress,
            start,
            workspace,
            self.run.stop_flag(),
        )))
    }
}

impl<'a> Order<'a> {
    fn batch(&self, run: &'a Run, simd: Simd) -> Batch<'a> {
        Batch {
            seed: run.options.seed,
            trials: self.trials.clone(),
            simd,
            fixed: self.fixed,
            start: self.start,
            sweeps_a_step: WORK_A_STEP / self.sweep_work,
            stopped: run.stop_flag(),
        }
    }
}
