//! Sharing the work among the dynamics, by what each has lately achieved for its work. Trials from
//! nothing and trials from an answer are shared out apart, since one dynamics may suit only one.

use super::dynamics::Dynamics;
use super::tuner::Tuner;

/// The share of the work that is spent on finding out whether a dynamics has begun to pay, where
/// there are two, and on all that do not pay together.
const LEAST_SHARE: f64 = 0.05;
const EXPLORATION: f64 = 0.2;
/// Rewards and their work fade by this factor at each of the dynamics' jobs.
const FADING: f64 = 0.95;
/// What a job counts for in the merit for the other kind of trial.
const SPILL: f64 = 0.2;

/// What a dynamics has had, and has achieved, in one kind of trial.
#[derive(Clone, Copy, Default)]
struct Account {
    charged: f64,
    reward: f64,
    work: f64,
}

pub(super) struct Arm {
    pub(super) dynamics: Dynamics,
    pub(super) tuner: Tuner,
    /// Its share, beside that of another which achieves as much.
    prior: f64,
    /// The work of all others before its first job.
    wait: f64,
    /// For cold trials, and for warm ones.
    accounts: [Account; 2],
}

impl Arm {
    fn new(dynamics: Dynamics, prior: f64, wait: f64) -> Self {
        Self { dynamics, tuner: Tuner::default(), prior, wait, accounts: Default::default() }
    }

    /// Squaring favours the better one without starving a close second.
    fn merit(&self, is_warm: bool) -> f64 {
        let Account { reward, work, .. } = self.accounts[usize::from(is_warm)];
        if work > 0.0 { (self.prior * reward / work).powi(2) } else { 0.0 }
    }
}

pub(super) struct Portfolio {
    arms: Vec<Arm>,
    charged: f64,
}

impl Portfolio {
    /// The first of `dynamics` has a head start of `lead` work, before the others are tried.
    pub(super) fn new(dynamics: &[Dynamics], lead: f64) -> Self {
        let arm = |(place, &it)| Arm::new(it, 1.0, if place == 0 { 0.0 } else { lead });
        Self { arms: dynamics.iter().enumerate().map(arm).collect(), charged: 0.0 }
    }

    /// Adds `dynamics`, which have the next turns. If nothing has run yet, each other one waits
    /// until they have had the work that `first_job` gives for it.
    pub(super) fn join(
        &mut self,
        dynamics: &[Dynamics],
        prior: f64,
        first_job: impl Fn(Dynamics) -> f64,
    ) {
        for arm in self.arms.iter_mut().filter(|_| self.charged == 0.0 && !dynamics.is_empty()) {
            arm.wait = first_job(arm.dynamics) + arm.wait.min(10.0 * first_job(arm.dynamics));
        }
        self.arms.splice(..0, dynamics.iter().map(|&it| Arm::new(it, prior, 0.0)));
    }

    /// The dynamics that is furthest behind its share.
    pub(super) fn next(&self, is_warm: bool) -> &Arm {
        let total: f64 = self.arms.iter().map(|arm| arm.merit(is_warm)).sum();
        let least = LEAST_SHARE.min(EXPLORATION / self.arms.len() as f64);
        let lag = |arm: &&Arm| {
            let share = if total > 0.0 { arm.merit(is_warm) / total } else { 0.0 };
            arm.accounts[usize::from(is_warm)].charged / share.max(arm.prior * least)
        };
        let ready = self.arms.iter().filter(|arm| arm.wait <= self.charged);
        ready.min_by(|a, b| lag(a).total_cmp(&lag(b))).unwrap_or(&self.arms[0])
    }

    pub(super) fn arm(&mut self, dynamics: Dynamics) -> &mut Arm {
        let place = self.arms.iter().position(|arm| arm.dynamics == dynamics);
        &mut self.arms[place.unwrap_or(0)]
    }

    /// Hands `work` to `dynamics`.
    pub(super) fn charge(&mut self, dynamics: Dynamics, is_warm: bool, work: f64) {
        self.charged += work;
        self.arm(dynamics).accounts[usize::from(is_warm)].charged += work;
    }

    /// Notes what a job achieved, from 0 to 1, and its work.
    pub(super) fn reward(&mut self, dynamics: Dynamics, is_warm: bool, reward: f64, work: f64) {
        for (account, is_own) in self.arm(dynamics).accounts.iter_mut().zip([!is_warm, is_warm]) {
            // A long job is expected to achieve more, and counts for more.
            let (kept, work) = if is_own { (FADING, work) } else { (1.0, SPILL * work) };
            (account.reward, account.work) =
                (kept * account.reward + reward * work, kept * account.work + work);
        }
    }
}
