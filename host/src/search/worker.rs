//! One thread's use of the core's solver.

use std::ops::Range;

use polychoice_core::focus::{Course, PairTerms, Progress, Walk};
use polychoice_core::{
    Answer, Engine, Integer, Problem, Reference, Score, Settings, Shape, Solver,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Run;
use crate::error::Result;
use crate::landscape::chain::ChainForm;
use crate::landscape::{Candidate, IntegerForm, Landscape, Real, Regions};
use crate::{Error, Simd, memory};

/// The work between two looks at whether the run has stopped.
const WORK_A_STEP: f64 = 2e5;

/// The chance that an exact search of the whole problem is a hopeful one.
const HOPEFUL: f64 = 0.5;

/// The threads and the back end that a run uses.
#[derive(Clone, Copy)]
pub(super) struct Crew {
    pub(super) threads: usize,
    pub(super) simd: Simd,
}

impl Crew {
    /// The widest back end, and then the most threads, that fit in memory. Each thread needs a
    /// workspace of `words` and `job_bytes`, and all of them share `common_bytes`.
    pub(super) fn fitting(
        run: &Run,
        words: impl Fn(Simd) -> usize,
        job_bytes: u64,
        common_bytes: u64,
    ) -> Result<Self> {
        let threads = run.options.thread_count();
        let bytes = |crew: &Self| {
            let workspace = (words(crew.simd) as u64).saturating_mul(4);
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
    /// Whether the last answer from regions is proven optimal.
    pub(super) has_proof: bool,
}

impl<'r> Worker<'r> {
    pub(super) fn new(run: &'r Run, simd: Simd) -> Self {
        Self { run, simd, workspace: memory::Workspace::default(), has_proof: false }
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.run.is_stopped()
    }

    /// A solver of `trials`, and the visits of a step. A sweep takes about `sweep_work`.
    fn solver<P: Problem, M: Engine<P>>(
        &mut self,
        problem: P,
        method: M,
        sweep_work: f64,
        trials: Range<u64>,
        simd: Simd,
    ) -> Result<(Solver<'_, P, M>, usize)> {
        let words = M::words_for(&problem, Shape::of(&problem)?, simd);
        let visits = WORK_A_STEP / sweep_work * problem.groups() as f64;
        let mut settings = Settings::new(self.run.options.seed, trials.end - trials.start);
        (settings.first_trial, settings.simd) = (trials.start, simd);
        Ok((
            Solver::new(problem, method, settings, self.workspace.words(words)?)?,
            (visits as usize).saturating_add(1),
        ))
    }

    /// The answers of `trials` in order, of which there are fewer if one is optimal or the run
    /// stops; and the solver's best answer, which may be the one that it began with.
    pub(super) fn trials<P: Problem<Value: Real>, M: Engine<P>>(
        &mut self,
        problem: P,
        method: M,
        sweep_work: f64,
        trials: Range<u64>,
        fixed: &[(usize, u32)],
        start: Option<&[u32]>,
    ) -> Result<(Vec<Candidate>, Candidate)> {
        let (run, mut answers) = (self.run, Vec::new());
        let (solver, visits) = self.solver(problem, method, sweep_work, trials, self.simd)?;
        let best =
            finish(run, solver, visits, fixed, start, &mut |answer| answers.push(answer.into()))?;
        Ok((answers, best))
    }

    /// The best few of `trials`, with their scores in `landscape`. At most `lanes` run at once.
    pub(super) fn best_integer_trials<L: Landscape>(
        &mut self,
        landscape: &L,
        form: &IntegerForm,
        method: Integer,
        lanes: u64,
        trials: Range<u64>,
        start: Option<&[u32]>,
    ) -> Result<Vec<Candidate>> {
        let mirror = form.pinned.zip(start).map_or(0, |(pinned, start)| start[pinned]);
        let start: Option<Vec<u32>> =
            start.map(|start| start.iter().map(|side| side ^ mirror).collect());
        let fixed: Vec<_> = form.pinned.iter().map(|&pinned| (pinned, 0)).collect();
        let most_lanes = self.simd.integer_lanes().min(lanes as usize);
        let simd =
            Simd::available().find(|simd| simd.integer_lanes() <= most_lanes).unwrap_or(self.simd);
        let (run, mut kept) = (self.run, Vec::<Candidate>::new());
        // Trial 0 comes with a greedy answer, which the search has already.
        let trials = trials.start + 1..trials.end + 1;
        let (solver, visits) =
            self.solver(form.tables.core()?, method, form.tables.sweep_work(lanes), trials, simd)?;
        let best = finish(run, solver, visits, &fixed, start.as_deref(), &mut |answer| {
            let place = kept.partition_point(|it| it.score.value <= answer.score.value as f64);
            if place < L::BATCH as usize {
                kept.truncate(L::BATCH as usize - 1);
                kept.insert(place, answer.into());
            }
        })?;
        kept.extend(kept.is_empty().then_some(best));
        let scored = |Candidate { assignment, score }| match form.unit {
            Some(unit) => Candidate { assignment, score: Score::feasible(unit * score.value) },
            None => landscape.candidate(assignment),
        };
        Ok(kept.into_iter().map(scored).collect())
    }

    /// The best answer of one walk of the chain.
    pub(super) fn walk<L: Landscape>(
        &mut self,
        landscape: &L,
        form: &ChainForm,
        course: Course,
        trial: u64,
        start: Option<&[u32]>,
    ) -> Result<Candidate> {
        let (run, problem) = (self.run, form.polynomial()?);
        let pairs = form.pairs.as_deref().map(|pairs| pairs as &dyn PairTerms);
        let (progress, words) = (
            Progress::new(run.options.seed, trial),
            self.workspace.words(Walk::words(&problem, pairs, course.policy))?,
        );
        let mut walk =
            Walk::new(&problem, pairs, course, progress, start.unwrap_or_default(), words);
        while !run.is_stopped() && !walk.advance(WORK_A_STEP as u64) {}
        Ok(landscape
            .candidate(walk.record().map_or_else(|| vec![0; problem.groups()], <[u32]>::to_vec)))
    }

    /// Random numbers for the host's own part of a trial.
    pub(super) fn random(&self, trial: u64) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::seed_from_u64(self.run.options.seed.rotate_left(32) ^ trial)
    }

    /// `assignment` after so much `work` on regions, of which the first has a `share` of the groups.
    pub(super) fn solve_regions<L: Landscape>(
        &mut self,
        landscape: &L,
        mut assignment: Vec<u32>,
        share: f64,
        work: f64,
        random: &mut Xoshiro256PlusPlus,
    ) -> Candidate {
        let is_hopeful = share == 1.0 && random.random_bool(HOPEFUL);
        let plan = Regions {
            share,
            is_hopeful,
            work: work as u64,
            random,
            is_stopped: &|| self.run.is_stopped(),
        };
        self.has_proof = landscape.solve_regions(&mut assignment, plan);
        landscape.candidate(assignment)
    }

    /// The result of the doubling search, unless there is nothing to solve or the run stops.
    pub(super) fn initial_temperature<L: Landscape>(
        &mut self,
        landscape: &L,
        method: Reference,
    ) -> Result<Option<f32>> {
        let run = self.run;
        let (mut solver, visits) =
            self.solver(landscape.core()?, method, landscape.sweep_work(), 0..1, self.simd)?;
        solver.fix(&landscape.fixed(None))?;
        while solver.initial_temperature().is_none()
            && !run.is_stopped()
            && solver.step(visits).is_none()
        {}
        Ok(solver.initial_temperature())
    }
}

/// Runs `solver` until it or the run stops, and returns its best answer.
fn finish<P: Problem<Value: Real>, M: Engine<P>>(
    run: &Run,
    mut solver: Solver<P, M>,
    visits: usize,
    fixed: &[(usize, u32)],
    start: Option<&[u32]>,
    on_trial: &mut dyn FnMut(Answer<P::Value>),
) -> Result<Candidate> {
    if !fixed.is_empty() {
        solver.fix(fixed)?;
    }
    start.map(|start| solver.warm_start(start)).transpose()?;
    while !run.is_stopped() && solver.step_with(visits, &mut *on_trial).is_none() {}
    Ok(solver.best().into())
}
