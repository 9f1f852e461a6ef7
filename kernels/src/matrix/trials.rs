//! Trials on a matrix, from their start to their answers.

use std::sync::atomic::Ordering;

use polychoice_core::matrix::{Heat, Line, Trial};
use polychoice_core::{Score, Simd};

use super::DenseSpins;
use crate::{Batch, Candidate};

/// How a trial on a matrix cools.
#[derive(Clone, Copy)]
pub struct Cooling {
    /// Passes over the spins.
    pub sweeps: u32,
    /// The share of the way from `hot` to `cold` that they go.
    pub share: f32,
    /// The heat at the start of the whole way.
    pub hot: Heat,
    /// The heat at its end.
    pub cold: Heat,
}

/// Gives a tenth of the spins a random level. Without biases, none might ever leave 0.
const SOWING: Heat = Heat { dead_zone: 45.0, push: 0.0, noise: 100.0 };

/// The factor on the first noise of a `trial`. Under strong biases, those of a small problem would all
/// end alike, so every fourth is shaken. On a large one that would only change many rows.
fn shake(trial: u64, spins: usize) -> f32 {
    if trial % 4 == 3 { 1.0 + 800.0 / spins.max(60) as f32 } else { 1.0 }
}

impl Cooling {
    fn heat(&self, sweep: u32, shake: f32) -> Heat {
        let left = self.share * (self.sweeps - sweep) as f32 / self.sweeps as f32;
        let (Self { hot, cold, .. }, between) = (self, |hot, cold| cold + left * (hot - cold));
        Heat {
            dead_zone: between(hot.dead_zone, cold.dead_zone),
            push: between(hot.push, cold.push),
            noise: between(shake * hot.noise, cold.noise),
        }
    }
}

impl DenseSpins {
    /// The length of the workspace.
    pub fn words(&self) -> usize {
        (self.tables().lines() + 1) * size_of::<Line>() / 4
    }

    /// About the nanoseconds of one sweep.
    pub fn sweep_work(&self) -> f64 {
        3.0 * self.couplings().order() as f64 + 0.001 * self.couplings().bytes() as f64
    }

    /// The answer of each trial that ends before the batch is stopped. They are local optima. `None`
    /// if the `workspace` is too small.
    pub fn run(
        &self,
        cooling: &Cooling,
        order: &Batch,
        workspace: &mut [u32],
    ) -> Option<Vec<Candidate>> {
        let (mut answers, (_, memory, _)) = (Vec::new(), bytemuck::pod_align_to_mut(workspace));
        for number in order.trials.clone() {
            let mut trial = Trial::new(self.tables(), memory, [order.seed, number], order.simd)?;
            match order.start {
                Some(start) => trial.place(start),
                None => trial.sweep(SOWING),
            }?;
            for sweep in 1..=cooling.sweeps {
                if order.stopped.load(Ordering::Relaxed) {
                    return Some(answers);
                }
                trial.sweep(cooling.heat(sweep, shake(number, self.couplings().order())))?;
            }
            answers.push(self.answer(trial)?);
        }
        Some(answers)
    }

    /// The local optimum that these `choices` lead to.
    pub fn descended(&self, choices: &[u32]) -> Option<Candidate> {
        let mut memory = vec![bytemuck::Zeroable::zeroed(); self.tables().lines()];
        let mut trial = Trial::new(self.tables(), &mut memory, [0, 0], Simd::Auto.resolve()?)?;
        trial.place(choices)?;
        self.answer(trial)
    }

    fn answer(&self, mut trial: Trial) -> Option<Candidate> {
        trial.sweep(Heat { dead_zone: 0.0, push: -1e-3, noise: 0.0 })?;
        trial.settle()?;
        let assignment = Vec::from_iter(trial.choices());
        let cost = self.cost_at(&assignment, trial.fields());
        Some(Candidate { assignment, score: Score::feasible(cost) })
    }
}
