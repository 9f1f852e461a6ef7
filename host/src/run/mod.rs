//! The state that a search shares with the thread that waits for it.

mod claims;
mod ending;
mod notes;
mod options;
mod parts;
mod patience;
mod solution;
mod statistics;
mod threads;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

pub use options::{Method, Options, Patience};
use polychoice_core::Score;
pub use solution::{Diagnosis, Progress, Solution, StopReason};
use statistics::Statistics;
pub use statistics::{Improvement, PlanStep, TechniqueUse};
pub(crate) use threads::{thread_builder, thread_failure, thread_pool};

use crate::allowance::Allowance;
use crate::number::Precision;
use crate::recognise::FoundConstraints;
use crate::sort::SharedSort;
use crate::{Answer, Error, Instance, Number, Simd};

/// The finders of answers that are no technique's.
const START: &str = "start";
pub(crate) const FIRST_GUESS: &str = "first-guess";
pub(crate) const PRESOLVE: &str = "presolve";

/// One run: its request, the best answers so far, and whether it is over.
pub(crate) struct Run {
    pub(crate) instance: Instance,
    pub(crate) options: Options,
    started: Instant,
    precision: OnceLock<Precision>,
    threads: OnceLock<usize>,
    stopped: AtomicBool,
    record: Mutex<Record>,
    ended: Condvar,
}

#[derive(Default)]
struct Record {
    /// Best first.
    answers: Vec<Answer>,
    /// Set while the only answer is a stand-in, which an equal one replaces.
    guess: Option<Improvement>,
    best_start: Option<Score<Number>>,
    structure: Vec<String>,
    exact: bool,
    /// On a discrepancy, which is never above 1.
    upper_bound: Option<f64>,
    /// A value that no feasible answer beats.
    bound: Option<Number>,
    impossible: Option<String>,
    /// The constraints that were found among penalties.
    penalties: Option<FoundConstraints>,
    /// In a part of a run, the records that the whole has yet to take, and their finders.
    unrelayed: Option<Vec<(Vec<u32>, &'static str)>>,
    /// Its trials that the whole has counted.
    relayed_trials: u64,
    /// The time and the trials until the best answer.
    found_after: Duration,
    found_by_trial: u64,
    /// How often an answer has entered the list.
    changes: u64,
    statistics: Statistics,
    lacks_techniques: bool,
    trials: u64,
    trial_values: Vec<f64>,
    spent: f64,
    simd: Simd,
    outcome: Option<Result<StopReason, Error>>,
}

impl Run {
    pub(crate) fn new(instance: &Instance, options: &Options) -> Self {
        let simd = options.simd.resolve().unwrap_or(Simd::Scalar);
        Self {
            instance: instance.clone(),
            options: options.clone(),
            started: Instant::now(),
            precision: OnceLock::new(),
            threads: OnceLock::new(),
            stopped: AtomicBool::new(false),
            record: Mutex::new(Record { simd, ..Record::default() }),
            ended: Condvar::new(),
        }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    /// The flag behind [`is_stopped`](Self::is_stopped), for the kernels to look at.
    pub(crate) fn stop_flag(&self) -> &AtomicBool {
        &self.stopped
    }

    /// Whether a technique or a rewrite may be used.
    pub(crate) fn allows(&self, name: &str) -> bool {
        self.options.switches().allows(name)
    }

    /// The work that may go into preparing the search.
    pub(crate) fn allowance(&self) -> Allowance<'_> {
        Allowance::new(self.options.presolve_work(), Some(&self.stopped))
    }

    pub(crate) fn precision(&self) -> Precision {
        *self.precision.get_or_init(|| self.instance.statement().precision())
    }

    /// Asking the system takes as long as a small problem's first trials.
    pub(crate) fn thread_count(&self) -> usize {
        *self.threads.get_or_init(|| self.options.thread_count())
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Ends the run, unless it has ended already.
    pub(crate) fn stop(&self, outcome: Result<StopReason, Error>) {
        self.record().outcome.get_or_insert(outcome);
        self.stopped.store(true, Ordering::Relaxed);
        self.ended.notify_all();
    }

    /// The assignment as it is kept, and its exact score.
    fn evaluate(&self, mut assignment: Vec<u32>) -> (Answer, bool) {
        let statement = self.instance.statement();
        // A working copy may have groups of its own after the user's.
        assignment.truncate(statement.groups());
        if self.options.top > 1 {
            statement.normalise(&mut assignment);
        }
        let evaluation = statement.evaluate(&assignment);
        let mut answer = evaluation.answer(assignment);
        if self.options.method != Method::AUTO {
            // Firmware counts what is broken, and its answers are to be matched.
            answer.severity = answer.violations;
        }
        (answer, evaluation.is_ideal)
    }

    /// Keeps a stand-in answer, which any trial's replaces, for a run that ends before one does.
    pub(crate) fn guess(&self, assignment: Vec<u32>, finder: &'static str) {
        let (answer, _) = self.evaluate(assignment);
        let mut record = self.record();
        let is_better =
            |guess: Improvement| answer.score().beats(&guess.score(), self.instance.sense());
        if record.outcome.is_none() && record.guess.map_or(record.answers.is_empty(), is_better) {
            record.guess = Some(self.found(&mut record, &answer, finder));
            record.answers = vec![answer];
        }
    }

    /// Gives the run its first answer.
    pub(crate) fn begin(&self) {
        if self.options.starts.is_empty() {
            self.guess(self.instance.statement().first_guess(), FIRST_GUESS);
        }
        self.offer_starts();
    }

    /// Offers the user's starts. All are ranked before the best may end the run.
    fn offer_starts(&self) {
        let mut starts: Vec<_> =
            self.options.starts.iter().map(|start| self.evaluate(start.clone())).collect();
        let sense = self.instance.sense();
        let beats = |a: &Answer, b: &Answer| a.score().beats(&b.score(), sense);
        starts.order_by(|(a, _), (b, _)| beats(b, a).cmp(&beats(a, b)));
        let mut record = self.record();
        starts.iter().for_each(|(start, _)| self.rank(&mut record, start.clone(), START));
        record.best_start = starts.first().map(|(start, _)| start.score());
        drop(record);
        starts
            .into_iter()
            .take(1)
            .for_each(|(start, is_ideal)| self.accept(start, is_ideal, START));
    }

    /// Evaluates an assignment exactly and ranks it. Ends the run if it is optimal or on target.
    pub(crate) fn offer(&self, assignment: Vec<u32>, finder: &'static str) {
        let (answer, is_ideal) = self.evaluate(assignment);
        self.accept(answer, is_ideal, finder);
    }

    fn accept(&self, answer: Answer, is_ideal: bool, finder: &'static str) {
        let (sense, score) = (self.instance.sense(), answer.score());
        let mut record = self.record();
        if record.outcome.is_some() {
            return;
        }
        let is_first = |record: &Record| record.answers.first() == Some(&answer);
        if is_ideal && !record.exact && !is_first(&record) && !self.precision().is_whole() {
            // In doubles, an earlier answer that misses a tiny term can have the same sum.
            record.answers.retain(|kept| score.beats(&kept.score(), sense));
        }
        self.rank(&mut record, answer, finder);
        let is_ideal = is_ideal || record.bound.is_some_and(|bound| self.meets(score, bound));
        record.exact |= is_ideal;
        let last = record.answers.get(self.options.top - 1);
        let all_as_good = last.is_some_and(|last| !score.beats(&last.score(), sense));
        drop(record);
        if is_ideal && all_as_good {
            self.stop(Ok(StopReason::Optimal));
        } else if self.options.target.is_some_and(|target| score.reaches(&target, sense)) {
            self.stop(Ok(StopReason::Target));
        }
    }

    /// Like [`offer`](Self::offer), for what the core takes for a record. Among sums of reals that
    /// differ only by rounding, its choice stands, so that firmware's answer is matched. Returns its score.
    pub(crate) fn offer_record(&self, assignment: Vec<u32>, finder: &'static str) -> Score<Number> {
        let (answer, is_ideal) = self.evaluate(assignment);
        let score = answer.score();
        if self.options.method != Method::AUTO
            && self.options.top == 1
            && !self.precision().is_whole()
        {
            let ties = |best: &Answer| self.are_alike(best.score(), score);
            let mut record = self.record();
            let loses_to_start = record
                .best_start
                .is_some_and(|start| start.beats(&answer.score(), self.instance.sense()));
            if record.outcome.is_none()
                && !record.exact
                && !loses_to_start
                && record.answers.first().is_some_and(ties)
            {
                record.answers[0] = answer.clone();
            }
        }
        self.accept(answer, is_ideal, finder);
        score
    }

    /// Whether two scores differ by no more than the rounding of reals.
    fn are_alike(&self, best: Score<Number>, other: Score<Number>) -> bool {
        let (value, precision) = (best.value.to_f64(), self.precision());
        !precision.is_whole()
            && best.violations == other.violations
            && (value - other.value.to_f64()).abs() <= precision.usual_error(value)
    }

    /// Whether no answer so far is better than `score`, rounding aside.
    pub(crate) fn is_unbeaten(&self, score: Score<Number>) -> bool {
        let best = self.record().answers.first().map(Answer::score);
        best.is_none_or(|best| {
            !best.beats(&score, self.instance.sense()) || self.are_alike(best, score)
        })
    }

    /// How often an answer has entered the list of the best.
    pub(crate) fn changes(&self) -> u64 {
        self.record().changes
    }

    /// Ranks one of all assignments. It ends no run: a better one may follow.
    pub(crate) fn list(&self, assignment: Vec<u32>, finder: &'static str) -> Score<Number> {
        let (answer, _) = self.evaluate(assignment);
        let (score, mut record) = (answer.score(), self.record());
        if record.outcome.is_none() {
            self.rank(&mut record, answer, finder);
        }
        score
    }

    fn rank(&self, record: &mut Record, answer: Answer, finder: &'static str) {
        let (sense, top, score) = (self.instance.sense(), self.options.top, answer.score());
        if let Some(guess) = record.guess.take() {
            // Firmware has no first guess, and its answers are to be matched.
            let may_stay = self.options.method == Method::AUTO;
            record.answers.retain(|guess| may_stay && guess.score().beats(&score, sense));
            if !record.answers.is_empty() {
                record.statistics.improve(guess);
            }
        }
        let place = record.answers.partition_point(|kept| !score.beats(&kept.score(), sense));
        let mut equals =
            record.answers[..place].iter().rev().take_while(|kept| kept.score() == score);
        if place >= top || equals.any(|kept| kept.assignment == answer.assignment) {
            return;
        }
        if place == 0 {
            let improvement = self.found(record, &answer, finder);
            let log = &record.statistics.improvements;
            if log.last().is_none_or(|last| score.beats(&last.score(), sense)) {
                record.statistics.improve(improvement);
            }
        }
        record.changes += 1;
        record.answers.insert(place, answer);
        record.answers.truncate(top);
    }

    /// Notes the time of a new best `answer`, and keeps it for the whole if this run is a part.
    fn found(&self, record: &mut Record, answer: &Answer, technique: &'static str) -> Improvement {
        (record.found_after, record.found_by_trial) = (self.elapsed(), record.trials);
        if let Some(records) = &mut record.unrelayed
            && answer.is_feasible()
        {
            records.push((answer.assignment.clone(), technique));
        }
        let Answer { objective, violations, severity, .. } = *answer;
        Improvement { elapsed: record.found_after, objective, violations, technique, severity }
    }
}
