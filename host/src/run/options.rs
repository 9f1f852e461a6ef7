//! What a run is asked to do.

use std::time::Duration;

use crate::error::{Result, ensure};
use crate::switches::Switches;
use crate::tuning::{DEFAULT_WORK, PRESOLVE_SHARE};
use crate::{Number, Reference, Simd};

/// The way to search.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// The default, also called [`AUTO`](Self::AUTO): the ODE with inertia and noise, in floats or in integers, and the chain,
    /// as each pays, inside a search that recombines answers.
    #[default]
    Inertial,
    /// Independent inertial trials of this many sweeps, and nothing else: what firmware runs.
    InertialTrials {
        /// Passes over the groups in one trial.
        sweeps: u32,
    },
    /// Independent trials of the paper's algorithm.
    Reference(Reference),
    /// Independent trials of the integer method, and nothing else: what firmware runs. It takes cuts
    /// and models of pair terms, also under hard rows, with integer weights.
    IntegerTrials {
        /// Passes over the groups in one trial.
        sweeps: u32,
    },
    /// Independent trials of the chain, and nothing else. It takes cuts and models with integer weights.
    ChainTrials {
        /// Passes over the groups in one trial.
        sweeps: u32,
    },
    /// Like [`IntegerTrials`](Self::IntegerTrials) under rows, where groups also trade their choices.
    IntegerSwapTrials {
        /// Passes over the groups in one trial.
        sweeps: u32,
    },
}

impl Method {
    /// The default, which picks its techniques by itself.
    pub const AUTO: Self = Self::Inertial;

    /// The sweeps of a trial, if it runs in integers alone.
    pub(crate) fn integer_sweeps(self) -> Option<u32> {
        match self {
            Self::IntegerTrials { sweeps }
            | Self::IntegerSwapTrials { sweeps }
            | Self::ChainTrials { sweeps } => Some(sweeps),
            _ => None,
        }
    }

    /// Its name for people: the default is `auto`.
    pub(crate) fn label(self) -> &'static str {
        if self == Self::AUTO { "auto" } else { self.name() }
    }

    /// `inertial`, `integer`, `integer-swaps`, `chain` or `reference`, as in the JSON answer.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Inertial | Self::InertialTrials { .. } => "inertial",
            Self::IntegerTrials { .. } => "integer",
            Self::IntegerSwapTrials { .. } => "integer-swaps",
            Self::ChainTrials { .. } => "chain",
            Self::Reference(_) => "reference",
        }
    }
}

/// How long a run goes on without a better answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Patience {
    /// By the wall clock.
    Time(Duration),
    /// In trials, so that the answer is the same on every machine and thread count.
    Trials(u64),
}

/// How to solve, and for how long.
///
/// With none of `trials`, `time_limit` and `patience`, the run does at most a fixed amount of work,
/// about a second's. Without a `target`, the default method then ends as soon as it has converged.
/// Unless the clock cuts it short, the answer is the same on every machine and thread count.
///
/// ```
/// let options = polychoice::Options::default()
///     .with_seed(7)
///     .with_time_limit(std::time::Duration::from_millis(200));
/// assert_eq!(options.seed, 7);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The way to search.
    pub method: Method,
    /// Picks the random numbers. 0 by default.
    pub seed: u64,
    /// A budget of work.
    pub trials: Option<u64>,
    /// A budget of wall-clock time.
    pub time_limit: Option<Duration>,
    /// Stop when nothing has improved for so long. With another budget, the first to run out ends the run.
    pub patience: Option<Patience>,
    /// Stop at a feasible answer that is at least this good.
    pub target: Option<Number>,
    /// `None` uses all cores.
    pub threads: Option<usize>,
    /// The vector back end. `Auto` takes a narrower one when memory is short.
    pub simd: Simd,
    /// Assignments to start from. The result is no worse than the best of them.
    pub starts: Vec<Vec<u32>>,
    /// How many of the best distinct answers to keep. 1 by default.
    pub top: usize,
    /// The least number of groups in which any two of those differ. 1 by default. Above that, each answer
    /// takes a search of its own, and they share the budget.
    pub distance: usize,
    /// Whether to go on to a [`Diagnosis`](crate::Diagnosis) if the default method finds nothing feasible.
    /// That takes at most about a second's work, and a quarter of the time limit beyond it. Off by default.
    pub diagnoses: bool,
    /// For a point set: after the trials, go on until the value is proven or the time is up.
    pub prove: bool,
    /// Whether to look for constraints that a QUBO holds as penalties. It does by default.
    pub sees_penalties: bool,
    /// Names of techniques and rewrites for the default method. If it names a technique, no other
    /// technique is used, and the same goes for rewrites. Names may change with any release.
    pub only: Vec<String>,
    /// Names of techniques and rewrites that are not used.
    pub without: Vec<String>,
    /// The share of the default work that a part of a run has.
    pub(super) work_share: f64,
    /// False for a part of a run that has a target.
    pub(super) may_converge: bool,
    /// Whether a bound that rules the target out ends the run.
    pub(super) refutes_target: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            seed: 0,
            trials: None,
            time_limit: None,
            patience: None,
            target: None,
            threads: None,
            simd: Simd::Auto,
            starts: Vec::new(),
            top: 1,
            distance: 1,
            diagnoses: false,
            prove: false,
            sees_penalties: true,
            only: Vec::new(),
            without: Vec::new(),
            work_share: 1.0,
            may_converge: true,
            refutes_target: false,
        }
    }
}

impl Options {
    /// The same with this method.
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The same with this seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The same with a budget of `trials` trials.
    pub fn with_trials(self, trials: u64) -> Self {
        Self { trials: Some(trials), ..self }
    }

    /// The same with a budget of time.
    pub fn with_time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit: Some(time_limit), ..self }
    }

    /// The same, stopping when nothing has improved for so long.
    pub fn with_patience(self, patience: Patience) -> Self {
        Self { patience: Some(patience), ..self }
    }

    /// The same, stopping at an answer as good as `target`.
    pub fn with_target(self, target: impl Into<Number>) -> Self {
        Self { target: Some(target.into()), ..self }
    }

    /// The same on this many threads.
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The same with one more assignment to start from, such as an earlier answer's, or one that
    /// [`Instance::start`](crate::Instance::start) has made from names.
    pub fn with_start(mut self, assignment: Vec<u32>) -> Self {
        self.starts.push(assignment);
        self
    }

    /// The same, keeping the `top` best distinct answers.
    pub fn with_top(self, top: usize) -> Self {
        Self { top, ..self }
    }

    /// The same, where the answers that are kept differ in at least so many groups.
    pub fn with_distance(self, distance: usize) -> Self {
        Self { distance, ..self }
    }

    /// The same, with a diagnosis if nothing feasible is found.
    pub fn with_diagnosis(self) -> Self {
        Self { diagnoses: true, ..self }
    }

    /// So much `work` on one thread, to reach 0 or prove that nothing does.
    pub(crate) fn for_refutation(work: f64) -> Self {
        let options = Self::default().with_target(0).with_threads(1);
        Self {
            work_share: work / DEFAULT_WORK,
            refutes_target: true,
            sees_penalties: false,
            ..options
        }
    }

    /// The same with `names` added to [`only`](Self::only).
    pub fn with_only(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.only.extend(names.into_iter().map(Into::into));
        self
    }

    /// The same with `names` added to [`without`](#structfield.without).
    pub fn without(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.without.extend(names.into_iter().map(Into::into));
        self
    }

    pub(crate) fn switches(&self) -> Switches<'_> {
        Switches { only: &self.only, without: &self.without }
    }

    /// The work of a run that has no budget of trials or time.
    pub(crate) fn default_work(&self) -> f64 {
        self.work_share * DEFAULT_WORK
    }

    /// Whoever names a target knows better what can be found.
    pub(crate) fn may_converge(&self) -> bool {
        self.may_converge && self.target.is_none()
    }

    /// Whether a number of trials, and not the clock, is to decide the answer.
    pub(crate) fn counts_trials(&self) -> bool {
        self.trials.is_some() || matches!(self.patience, Some(Patience::Trials(_)))
    }

    /// The least time that a run against the clock has.
    pub(crate) fn planned_time(&self) -> Option<Duration> {
        let wait = if let Some(Patience::Time(wait)) = self.patience { Some(wait) } else { None };
        self.time_limit.into_iter().chain(wait).min().filter(|_| !self.counts_trials())
    }

    /// The work that enumeration and presolve may take. Where the answer must be the same
    /// everywhere, this does not depend on a time limit.
    pub(super) fn presolve_work(&self) -> f64 {
        PRESOLVE_SHARE * self.planned_time().map_or(self.default_work(), |it| it.as_nanos() as f64)
    }

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    pub(crate) fn check_ranges(&self) -> Result<()> {
        const MOST_THREADS: usize = 4096;
        ensure!(self.trials != Some(0), "the number of trials must be at least 1");
        ensure!(
            !matches!(self.patience, Some(Patience::Trials(0) | Patience::Time(Duration::ZERO))),
            "the patience must be more than 0"
        );
        ensure!(self.top > 0, "the number of answers to keep must be at least 1");
        ensure!(self.distance > 0, "the distance between answers must be at least 1");
        ensure!(
            self.distance == 1 || self.top > 1,
            "a distance needs more than one answer: give `top` too"
        );
        let threads_in_range = self.threads.is_none_or(|count| (1..=MOST_THREADS).contains(&count));
        ensure!(threads_in_range, "the number of threads must be from 1 to {MOST_THREADS}");
        ensure!(self.target.is_none_or(|target| !target.to_f64().is_nan()), "the target is NaN");
        let available: Vec<_> = Simd::available().map(Simd::name).collect();
        ensure!(
            self.simd.resolve().is_some(),
            "this processor lacks {}; it has {}",
            self.simd.name(),
            available.join(", ")
        );
        match self.method {
            Method::InertialTrials { sweeps }
            | Method::IntegerTrials { sweeps }
            | Method::IntegerSwapTrials { sweeps }
            | Method::ChainTrials { sweeps } => {
                ensure!(sweeps > 0, "a trial needs at least 1 sweep")
            }
            Method::Reference(method) => ensure!(
                method.is_valid(),
                "a parameter of the reference method is out of range: all are positive, with \
                 gamma below 1, rho above 1 and the concentration from 1e-6 to 1"
            ),
            Method::Inertial => {}
        }
        Ok(())
    }
}
