//! Learning, from the trials of a run, which constants suit its instance.

use std::collections::BTreeMap;

use polychoice_core::Score;
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Sense;

/// Logarithms of factors on the hot and the cold temperature, the noise, the restlessness, the push on hubs and the
/// growth of penalties; for the integer method, which has no penalties, the last is on its doubt.
pub(super) type Offsets = [f32; 6];

/// How widely each is varied, and how far it may stray.
const SPREADS: Offsets = [0.8, 1.0, 1.0, 0.5, 0.4, 2.0];
const REACH: f32 = 3.0;
/// The share of the difference between two draws by which the centre moves.
const LEARNING_RATE: f32 = 0.15;

/// Draws constants around a centre. Of two batches of the same length, it moves towards the better.
#[derive(Default)]
pub(super) struct Tuner {
    centre: Offsets,
    /// For each length of trial, a batch that waits for a rival.
    waiting: BTreeMap<u32, (Offsets, Score<f64>)>,
    comparisons: u32,
}

impl Tuner {
    /// A run with few batches stays near the defaults. One with many can afford wild draws, which
    /// small instances need: their trials otherwise all end alike.
    pub(super) fn draw(&self, random: &mut Xoshiro256PlusPlus) -> Offsets {
        let boldness = (0.2 + 0.03 * self.comparisons as f32).min(0.5);
        let boldness = if random.random_ratio(1, 4) { 7.0 * boldness * boldness } else { boldness };
        std::array::from_fn(|i| {
            self.centre[i] + boldness * SPREADS[i] * random.random_range(-1.0..1.0)
        })
    }

    pub(super) fn learn(
        &mut self,
        sweeps: u32,
        offsets: Offsets,
        quality: Score<f64>,
        sense: Sense,
    ) {
        let Some((rival, rival_quality)) = self.waiting.remove(&sweeps) else {
            self.waiting.insert(sweeps, (offsets, quality));
            return;
        };
        self.comparisons += 1;
        let verdict = f32::from(
            i8::from(quality.beats(&rival_quality, sense))
                - i8::from(rival_quality.beats(&quality, sense)),
        );
        for (i, centre) in self.centre.iter_mut().enumerate() {
            let step =
                LEARNING_RATE * verdict * (offsets[i] - rival[i]).clamp(-SPREADS[i], SPREADS[i]);
            *centre = (*centre + step).clamp(-REACH * SPREADS[i], REACH * SPREADS[i]);
        }
    }
}
