//! The ODE of Shao and Wu (2025) in small integers, on cuts: 64 trials at a time, or one on a matrix. (Mean-field
//! annealing: Bilbro and others, 1988; like discrete simulated bifurcation: Goto and others, 2021.)

use polychoice_core::matrix::Heat;
use polychoice_core::nibbles::{LANES, MOST_WIDTH};
use polychoice_core::{Integer, IntegerTuning, Score};
use polychoice_kernels::{Annealing, Cooling, DenseSpins, Resampling, Trials};

use super::multilevel::is_by_levels;
use super::task::{Cost, Outcome, Prospect, Role, Task, Technique};
use super::walk::head_start;
use super::worker::{Order, Worker};
use crate::error::Result;
use crate::landscape::cut::Layout;
use crate::landscape::network::NetworkTables;
use crate::landscape::{Candidate, Landscape, Ties};
use crate::switches::Switches;
use crate::tuning::{
    FIRST_INTEGER_SWEEPS, FIRST_LOCAL_SWEEPS, FIRST_MATRIX_SWEEPS, LATTICE_DEGREE, MATRIX_HEATS,
    MATRIX_JOB_SWEEP, NIBBLE_HEATS, SLOTS_A_FIRST_SWEEP, WIDE_CHOICES, WIDE_SWEEPS, WIDE_VERTICES,
};
use crate::{Error, Simd};

pub(crate) const NAME: &str = "integer-ode";

pub(super) struct IntegerOde;

impl IntegerOde {
    pub(super) fn is_usable(landscape: &dyn Landscape, switches: Switches) -> bool {
        switches.allows(Self.name()) && Self.role(landscape, switches).is_some()
    }

    /// Gives only the best few answers.
    pub(super) fn anneal(
        task: &Task,
        resampling: Option<Resampling>,
        worker: &mut Worker,
    ) -> Result<Outcome> {
        let (landscape, profile) = (task.landscape, task.landscape.profile());
        let form =
            landscape.integer_form().ok_or_else(|| Error::new("there is no integer form"))?;
        let mirror = form.pinned.zip(task.start()).map_or(0, |(pinned, start)| start[pinned]);
        let start: Option<Vec<u32>> =
            task.start().map(|start| start.iter().map(|side| side ^ mirror).collect());
        let (trials, share) =
            (task.trials.clone(), if start.is_some() { task.reheat } else { 1.0 });
        let width = width(task, &form.layout, worker);
        let mut answers = match &form.layout {
            Layout::Nibbles(cut) => {
                let annealing = Annealing {
                    sweeps: task.sweeps,
                    cooling: share,
                    tuning: heat(cut.parts(), task.sweeps),
                    resampling,
                    width,
                    answers: profile.trials.batch as usize,
                };
                worker.anneal(trials, start.as_deref(), cut.words(&annealing), |batch, words| {
                    cut.run(&annealing, batch, words)
                })?
            }
            Layout::Matrix(spins) => {
                let [hot, cold] = matrix_heats(spins);
                let cooling = Cooling { sweeps: task.sweeps, share, hot, cold };
                worker.anneal(trials, start.as_deref(), spins.words(), |batch, words| {
                    spins.run(&cooling, batch, words)
                })?
            }
            Layout::Single(tables) => {
                one_trial(task, tables, form.pinned, start.as_deref(), worker)?
            }
        };
        for Candidate { assignment, score } in &mut answers {
            let value = form.unit.map(|unit| unit * score.value);
            *score = Score::feasible(value.unwrap_or_else(|| landscape.score(assignment).value));
        }
        let is_descended = !answers.is_empty() && profile.ties == Ties::None && form.unit.is_some();
        if answers.is_empty() {
            // The run has stopped, or the start was optimal.
            answers.push(landscape.relaxed(start.unwrap_or_else(|| vec![0; profile.groups])));
        }
        Ok(Outcome {
            answers,
            is_descended,
            more_trials: ((width - 1) * LANES) as u64,
            ..Outcome::default()
        })
    }
}

impl Technique for IntegerOde {
    fn name(&self) -> &'static str {
        NAME
    }

    fn role(&self, landscape: &dyn Landscape, switches: Switches) -> Option<Role> {
        if is_by_levels(landscape, switches) {
            return None;
        }
        Some(Role::Leads(Prospect {
            learns_length: !matches!(landscape.integer_form()?.layout, Layout::Single(_)),
            delay: head_start(landscape, self.cost(landscape)),
            ..Prospect::default()
        }))
    }

    fn cost(&self, landscape: &dyn Landscape) -> Cost {
        let profile = landscape.profile();
        let Some(form) = landscape.integer_form() else { return Cost::new(landscape, 0.0, 0.0) };
        let [fewest, most] = FIRST_INTEGER_SWEEPS;
        // The passes are those that start a trial, round it and read it.
        let (trials, sweep, passes, first_sweeps) = match &form.layout {
            Layout::Nibbles(cut) => {
                let slots = profile.groups * (cut.parts() - 1);
                let first =
                    (slots / SLOTS_A_FIRST_SWEEP).clamp(fewest, most * cut.parts().min(3) / 2);
                (LANES as u64, cut.sweep_work(), 15.0, first)
            }
            Layout::Single(tables) => (1, tables.sweep_work(1), 5.0, most),
            Layout::Matrix(spins) => {
                let trials =
                    ((MATRIX_JOB_SWEEP / spins.sweep_work()) as u64).clamp(1, profile.trials.batch);
                (trials, trials as f64 * spins.sweep_work(), 15.0, FIRST_MATRIX_SWEEPS)
            }
        };
        let sweep = Cost::new(landscape, sweep, 0.0).sweep;
        let first_sweeps =
            if is_lattice_like(landscape) { FIRST_LOCAL_SWEEPS } else { first_sweeps };
        let overhead =
            passes * sweep + if is_on_matrix(landscape) { 0.0 } else { 0.25 * profile.merge_work };
        Cost { trials, sweep, overhead, first_sweeps: first_sweeps as u32 }
    }

    fn run(&self, task: &Task, worker: &mut Worker) -> Result<Outcome> {
        Self::anneal(task, None, worker)
    }
}

/// The batches that run side by side. Two cost AVX-512 little more than one, while they fit the cache.
/// Only a run against the clock may depend on the back end.
fn width(task: &Task, layout: &Layout, worker: &Worker) -> usize {
    let (Layout::Nibbles(cut), vertices) = (layout, task.landscape.profile().groups) else {
        return 1;
    };
    let pays = task.sweeps >= WIDE_SWEEPS
        && vertices <= WIDE_VERTICES
        && vertices * cut.parts() <= WIDE_CHOICES;
    if pays && worker.simd == Simd::Avx512 && worker.run().options.planned_time().is_some() {
        MOST_WIDTH
    } else {
        1
    }
}

/// Whether it is so sparse that recombining independent trials does more than lengthening them.
pub(super) fn is_lattice_like(landscape: &dyn Landscape) -> bool {
    let layout = landscape.integer_form().map(|form| &form.layout);
    matches!(layout, Some(Layout::Nibbles(cut)) if cut.mean_degree() <= LATTICE_DEGREE)
}

pub(super) fn is_on_matrix(landscape: &dyn Landscape) -> bool {
    landscape.integer_form().is_some_and(|form| matches!(form.layout, Layout::Matrix(_)))
}

/// At the start of a trial, and at its end.
fn matrix_heats(spins: &DenseSpins) -> [Heat; 2] {
    let ([plain, biased], weight) = (MATRIX_HEATS, (2.0 * spins.bias_share() as f32).min(1.0));
    [0, 1].map(|end| {
        let [dead_zone, push, noise] =
            [0, 1, 2].map(|it| plain[end][it] + weight * (biased[end][it] - plain[end][it]));
        Heat { dead_zone, push, noise }
    })
}

/// For trials in nibbles of so many `sweeps`.
fn heat(parts: usize, sweeps: u32) -> IntegerTuning {
    let [short, long] = NIBBLE_HEATS[parts.clamp(2, 4) - 2];
    let weight = sweeps.clamp(32, 512).ilog2() as u16 - 5;
    let between = |it: usize| (short[it] * (4 - weight) + long[it] * weight) / 4;
    bytemuck::cast(std::array::from_fn::<_, 7, _>(between))
}

fn one_trial(
    task: &Task,
    tables: &NetworkTables,
    pinned: Option<usize>,
    start: Option<&[u32]>,
    worker: &mut Worker,
) -> Result<Vec<Candidate>> {
    let mut method = Integer::new(task.sweeps);
    method.reheat = (100.0 * task.reheat) as u8;
    let order = Order {
        engine: Trials::Integer(tables.core()?, method),
        // Trial 0 comes with a greedy answer, which the search has already.
        trials: task.trials.start + 1..task.trials.end + 1,
        fixed: &Vec::from_iter(pinned.map(|pinned| (pinned, 0))),
        start,
        sweep_work: tables.sweep_work(1),
    };
    let mut answers = Vec::new();
    let best = worker.solve(order, Simd::Scalar, &mut |assignment, score| {
        answers.push(Candidate { assignment: assignment.to_vec(), score })
    })?;
    Ok(if answers.is_empty() { vec![best] } else { answers })
}
