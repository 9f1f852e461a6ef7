//! One thread's use of the core's solver.

use std::ops::Range;

use polychoice_core::{Method, Problem, Reference, Settings, Shape, Solver};

use super::Run;
use crate::error::Result;
use crate::landscape::{Candidate, Landscape};
use crate::{Error, Simd, memory};

/// The work between two looks at whether the run has stopped.
const WORK_A_STEP: f64 = 2e5;

/// The threads and the back end that a run uses.
#[derive(Clone, Copy)]
pub(super) struct Crew {
    pub(super) threads: usize,
    pub(super) simd: Simd,
}

impl Crew {
    /// The widest back end, and then the most threads, that fit in memory. Each thread needs a
    /// workspace and `job_bytes`, and all of them share `common_bytes`.
    pub(super) fn fitting<M: Method>(
        run: &Run,
        shape: Shape,
        job_bytes: u64,
        common_bytes: u64,
    ) -> Result<Self> {
        let threads = run.options.thread_count();
        let bytes = |crew: &Self| {
            let workspace = (M::workspace_words(shape, crew.simd) as u64).saturating_mul(4);
            (workspace.saturating_add(job_bytes).saturating_mul(crew.threads as u64))
                .saturating_add(common_bytes)
        };
        let mut crews = Simd::available()
            .filter(|&simd| [Simd::Auto, simd].contains(&run.options.simd))
            .flat_map(|simd| {
                (0..=threads.ilog2()).map(move |halved| Self { threads: threads >> halved, simd })
            });
        let leanest = crews.clone().last().ok_or_else(|| Error::new("no back end is available"))?;
        memory::ensure(bytes(&leanest), "solving this instance")?;
        let crew = crews.find(|crew| memory::fits(bytes(crew))).unwrap_or(leanest);
        run.note_simd(crew.simd);
        Ok(crew)
    }
}

/// Runs batches of trials in a workspace that it keeps.
pub(super) struct Worker<'r> {
    run: &'r Run,
    simd: Simd,
    workspace: memory::Workspace,
}

impl<'r> Worker<'r> {
    pub(super) fn new(run: &'r Run, simd: Simd) -> Self {
        Self { run, simd, workspace: memory::Workspace::default() }
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.run.is_stopped()
    }

    fn solver<'a, L: Landscape, M: Method>(
        &'a mut self,
        landscape: &'a L,
        method: M,
        trials: Range<u64>,
        start: Option<&[u32]>,
    ) -> Result<(Solver<'a, L::Core<'a>, M>, usize)> {
        let problem = landscape.core()?;
        let words = M::workspace_words(Shape::of(&problem)?, self.simd);
        let visits = WORK_A_STEP / landscape.sweep_work() * problem.groups() as f64;
        let mut settings = Settings::new(self.run.options.seed, trials.end - trials.start);
        (settings.first_trial, settings.simd) = (trials.start, self.simd);
        let mut solver = Solver::new(problem, method, settings, self.workspace.words(words)?)?;
        let fixed = landscape.fixed(start);
        if !fixed.is_empty() {
            solver.fix(&fixed)?;
        }
        start.map(|start| solver.warm_start(start)).transpose()?;
        Ok((solver, visits as usize + 1))
    }

    /// The answers of `trials` in order, of which there are fewer if one is optimal or the run
    /// stops; and the solver's best answer, which may be the one that it began with.
    pub(super) fn trials<L: Landscape, M: Method>(
        &mut self,
        landscape: &L,
        method: M,
        trials: Range<u64>,
        start: Option<&[u32]>,
    ) -> Result<(Vec<Candidate>, Candidate)> {
        let run = self.run;
        let (mut solver, visits) = self.solver(landscape, method, trials, start)?;
        let mut answers = Vec::new();
        while !run.is_stopped() && solver.step_with(visits, |it| answers.push(it.into())).is_none()
        {
        }
        Ok((answers, solver.best().into()))
    }

    /// The result of the doubling search, unless there is nothing to solve or the run stops.
    pub(super) fn initial_temperature<L: Landscape>(
        &mut self,
        landscape: &L,
        method: Reference,
    ) -> Result<Option<f32>> {
        let run = self.run;
        let (mut solver, visits) = self.solver(landscape, method, 0..1, None)?;
        while solver.initial_temperature().is_none()
            && !run.is_stopped()
            && solver.step(visits).is_none()
        {}
        Ok(solver.initial_temperature())
    }
}
