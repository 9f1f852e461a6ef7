//! Annealing by moves of several changes, each of which mends a row that the one before made worse,
//! while weights grow on broken rows. (Ejection chains: Glover, 1996. Derived values as invariants:
//! Michel and Van Hentenryck, 2000.)

mod course;
#[cfg(test)]
mod tests;

use std::time::Duration;

use course::course;
use polychoice_core::chain::mending::{Mender, Standing};
use rand::RngExt;

use super::task::{Cost, Outcome, Prospect, Role, Task, Technique};
use super::worker::Worker;
use crate::error::Result;
use crate::landscape::program::ProgramLandscape;
use crate::landscape::{Concrete, Landscape};
use crate::run::Run;
use crate::switches::Switches;
use crate::tuning::{FIRST_MENDING, REHEARSAL};

pub(crate) const NAME: &str = "mending";

/// The work of one of the core's elementary steps, and those between two looks at the run.
const STEP_WORK: f64 = 3.5;
const STEPS_A_LOOK: u64 = 50_000;

pub(super) struct Mending;

/// A constructed answer, mended for a moment if it breaks rows, and the work that this took.
pub(crate) fn first_answer(landscape: &ProgramLandscape, run: &Run) -> Option<(Vec<u32>, f64)> {
    let program = landscape.form.program();
    let [doubles, words] = Mender::workspace(&program);
    let (mut doubles, mut words) = (vec![0.0; doubles], vec![0; words]);
    let mut mender = Mender::new(
        program,
        course(&landscape.form),
        [run.options.seed, u64::MAX],
        &mut doubles,
        &mut words,
    );
    mender.construct(&|| run.is_stopped())?;
    let end = FIRST_MENDING * mender.work();
    while mender.record().1.excess > 0.0 && mender.work() < end && !run.is_stopped() {
        mender.advance(STEPS_A_LOOK.min(end / 20 + 1), 1.0);
    }
    Some((landscape.lift(mender.record().0), STEP_WORK * mender.work() as f64))
}

impl Technique for Mending {
    fn name(&self) -> &'static str {
        NAME
    }

    fn role(&self, landscape: &dyn Landscape, _: Switches) -> Option<Role> {
        let prospect = Prospect { rank: 0, is_walk: true, is_long: true, ..Prospect::default() };
        matches!(landscape.concrete(), Concrete::Program(_)).then_some(Role::Leads(prospect))
    }

    fn cost(&self, landscape: &dyn Landscape) -> Cost {
        Cost::new(landscape, landscape.profile().sweep_work, landscape.profile().batch_overhead)
    }

    fn run(&self, task: &Task, worker: &mut Worker) -> Result<Outcome> {
        let Concrete::Program(program) = task.landscape.concrete() else {
            return Ok(Outcome::default());
        };
        let trial = Trial {
            number: task.trials.start,
            start: task.start(),
            reheat: task.reheat.into(),
            work: task.work,
        };
        Ok(task.landscape.candidate(trial.run(program, worker)?).into())
    }
}

struct Trial<'a> {
    number: u64,
    start: Option<&'a [u32]>,
    reheat: f64,
    work: f64,
}

impl Trial<'_> {
    /// Against the clock, it cools faster if it would not end in time, and offers its records on the way.
    fn run(&self, landscape: &ProgramLandscape, worker: &mut Worker) -> Result<Vec<u32>> {
        let (run, program) = (worker.run(), landscape.form.program());
        let ([doubles, words], mut random) =
            (Mender::workspace(&program), worker.random(self.number));
        let (first, rest) = worker.words(2 * doubles + words)?.split_at_mut(2 * doubles);
        let stream = [run.options.seed, self.number];
        let mut mender = Mender::new(
            program,
            course(&landscape.form),
            stream,
            bytemuck::cast_slice_mut(first),
            rest,
        );
        let steps = self.work / STEP_WORK;
        match self.start {
            Some(start) => {
                mender.load(&landscape.restrict(start));
                mender.rehearse((REHEARSAL * steps) as u64);
            }
            // Construction always ends in the same place, which a small program may never leave.
            None if landscape.is_small() && random.random() => {
                let slots = program.groups.iter().map(|it| it.slots.0..=it.slots.1 - 1);
                let ranges = slots.chain(program.integers.iter().map(|&most| 0..=most as u32));
                mender.load(&Vec::from_iter(ranges.map(|it| random.random_range(it))));
            }
            None if mender.construct(&|| run.is_stopped()).is_some() => {}
            None => return Ok(run.instance.statement().first_guess()),
        }
        let (began, pause) =
            (mender.work(), Duration::from_nanos(landscape.profile().batch_overhead as u64));
        let mut clock = Clock::of(run, pause);
        let mut offered: Option<Standing> = None;
        let reheat = if self.start.is_some() { self.reheat } else { 1.0 };
        // Chains begin once no row is broken, and so does their cooling.
        let (needs_chains, mut idle) = (landscape.form.needs_chains(), 0.0);
        while !run.is_stopped() {
            let mut done = (mender.work() - began) as f64 / steps;
            if let Some(clock) = &mut clock {
                done = done.max(clock.share(run));
                let (record, standing) = mender.record();
                if standing.excess == 0.0
                    && offered.is_none_or(|it| standing < it)
                    && clock.may_offer(run)
                {
                    offered = Some(standing);
                    run.offer(landscape.lift(record), NAME);
                }
            }
            if done >= 1.0 {
                break;
            }
            if needs_chains && mender.record().1.excess > 0.0 {
                idle = done;
            }
            let cooling = 1.0 - reheat * (1.0 - done) / (1.0 - idle);
            mender.advance(STEPS_A_LOOK.min((steps / 50.0) as u64 + 1), cooling);
        }
        Ok(landscape.lift(mender.record().0))
    }
}

/// A trial's share of a time limit.
struct Clock {
    began: Duration,
    end: Duration,
    pause: Duration,
    next_offer: Duration,
}

impl Clock {
    /// An offer takes about a `pause`.
    fn of(run: &Run, pause: Duration) -> Option<Self> {
        let (left, _) = run.time_left().filter(|_| !run.options.counts_trials())?;
        let (began, pause) = (run.elapsed(), pause.max(Duration::from_millis(1)));
        Some(Self {
            began,
            end: began.saturating_add(left).saturating_sub(2 * pause),
            pause,
            next_offer: began,
        })
    }

    fn share(&self, run: &Run) -> f64 {
        (run.elapsed() - self.began).as_secs_f64()
            / self.end.saturating_sub(self.began).max(self.pause).as_secs_f64()
    }

    fn may_offer(&mut self, run: &Run) -> bool {
        let is_due = run.elapsed() >= self.next_offer;
        if is_due {
            self.next_offer = run.elapsed() + 10 * self.pause;
        }
        is_due
    }
}
