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
    /// All the work that it has had, in units of its share at the time.
    turn: f64,
    reward: f64,
    work: f64,
}

pub(super) struct Portfolio {
    arms: Vec<Arm>,
}

impl Portfolio {
    /// The first of `dynamics` has a head start of `lead` work, before the others are tried.
    pub(super) fn new(dynamics: Vec<Dynamics>, lead: f64) -> Self {
        let arm = |(place, dynamics)| Arm {
            dynamics,
            tuner: Tuner::default(),
            turn: if place == 0 { 0.0 } else { lead },
            reward: 0.0,
            work: 0.0,
        };
        Self { arms: dynamics.into_iter().enumerate().map(arm).collect() }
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
        // Squaring favours the better one without starving a close second.
        let merit = |arm: &Arm| if arm.work > 0.0 { (arm.reward / arm.work).powi(2) } else { 0.0 };
        let (total, count) = (self.arms.iter().map(merit).sum::<f64>(), self.arms.len() as f64);
        let arm = self.arm(dynamics);
        let share = if total > 0.0 { merit(arm) / total } else { 1.0 / count };
        arm.turn += work / share.max(LEAST_SHARE);
    }

    /// Notes what a job achieved, from 0 to 1, and its work.
    pub(super) fn reward(&mut self, dynamics: Dynamics, reward: f64, work: f64) {
        let arm = self.arm(dynamics);
        // A long job is expected to achieve more, and counts for more.
        (arm.reward, arm.work) = (FADING * arm.reward + reward * work, FADING * arm.work + work);
    }
}
