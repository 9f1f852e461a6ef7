//! Sharing the work among the dynamics, by what each has lately achieved for its work.

use super::dynamics::Dynamics;
use super::tuner::Tuner;

/// The share of the work that is spent on finding out whether a dynamics has begun to pay.
const LEAST_SHARE: f64 = 0.05;
/// Rewards and their work fade by this factor at each of the dynamics' jobs.
const FADING: f64 = 0.95;

pub(super) struct Arm {
    pub(super) dynamics: Dynamics,
    pub(super) tuner: Tuner,
    /// Its share, beside that of another which achieves as much.
    prior: f64,
    /// All the work that it has had, in units of its share at the time.
    turn: f64,
    reward: f64,
    work: f64,
}

impl Arm {
    fn new(dynamics: Dynamics, prior: f64, turn: f64) -> Self {
        Self { dynamics, tuner: Tuner::default(), prior, turn, reward: 0.0, work: 0.0 }
    }

    /// Squaring favours the better one without starving a close second.
    fn merit(&self) -> f64 {
        if self.work > 0.0 { (self.prior * self.reward / self.work).powi(2) } else { 0.0 }
    }
}

pub(super) struct Portfolio {
    arms: Vec<Arm>,
}

impl Portfolio {
    /// The first of `dynamics` has a head start of `lead` work, before the others are tried.
    pub(super) fn new(dynamics: &[Dynamics], lead: f64) -> Self {
        let arm = |(place, &it)| Arm::new(it, 1.0, if place == 0 { 0.0 } else { lead });
        Self { arms: dynamics.iter().enumerate().map(arm).collect() }
    }

    /// Adds `dynamics`, which have the next turns. One that has not yet run waits until each of
    /// them has had about the work of its `first_job`.
    pub(super) fn join(
        &mut self,
        dynamics: &[Dynamics],
        prior: f64,
        first_job: impl Fn(Dynamics) -> f64,
    ) {
        let (turn, count) = (self.next().turn, dynamics.len() as f64);
        for arm in self.arms.iter_mut().filter(|_| turn == 0.0 && count > 0.0) {
            let wait = count * first_job(arm.dynamics);
            arm.turn = arm.turn.min(wait) + 0.5 * wait;
        }
        self.arms.splice(..0, dynamics.iter().map(|&it| Arm::new(it, prior, turn)));
    }

    /// The dynamics that is furthest behind its share.
    pub(super) fn next(&self) -> &Arm {
        self.arms.iter().min_by(|a, b| a.turn.total_cmp(&b.turn)).unwrap_or(&self.arms[0])
    }

    pub(super) fn arm(&mut self, dynamics: Dynamics) -> &mut Arm {
        let place = self.arms.iter().position(|arm| arm.dynamics == dynamics);
        &mut self.arms[place.unwrap_or(0)]
    }

    /// Hands `work` to `dynamics`.
    pub(super) fn charge(&mut self, dynamics: Dynamics, work: f64) {
        let (total, count) =
            (self.arms.iter().map(Arm::merit).sum::<f64>(), self.arms.len() as f64);
        let arm = self.arm(dynamics);
        let share = if total > 0.0 { arm.merit() / total } else { arm.prior / count };
        arm.turn += work / share.max(arm.prior * LEAST_SHARE);
    }

    /// Notes what a job achieved, from 0 to 1, and its work.
    pub(super) fn reward(&mut self, dynamics: Dynamics, reward: f64, work: f64) {
        let arm = self.arm(dynamics);
        // A long job is expected to achieve more, and counts for more.
        (arm.reward, arm.work) = (FADING * arm.reward + reward * work, FADING * arm.work + work);
    }
}
