//! One batch of trials in nibbles, from its start to its best answers.

use std::sync::atomic::Ordering;

use polychoice_core::nibbles::{self, LANES, MOST_WIDTH, Row, Settled};
use polychoice_core::{IntegerTuning, Score};

use super::NibbleCut;
use crate::{Batch, Candidate};

/// The whole of a trial's cooling.
const FULL_COOLING: u64 = 1 << 16;
/// The sweeps without heat before the exact rounding, which costs as much as three.
const QUENCHES: u32 = 2;

/// How the trials of a batch cool.
#[derive(Clone, Copy)]
pub struct Annealing {
    /// Passes over the vertices.
    pub sweeps: u32,
    /// The share of the cooling that they go through.
    pub cooling: f32,
    /// The heat.
    pub tuning: IntegerTuning,
    /// `None` leaves the trials independent.
    pub resampling: Option<Resampling>,
    /// The batches that run side by side: 1, or with AVX-512 also 2. Each is resampled by itself.
    pub width: usize,
    /// The most answers to give.
    pub answers: usize,
}

/// Now and then, the trials that would end best take the places of those that would end worst.
#[derive(Clone, Copy)]
pub struct Resampling {
    /// How often that happens.
    pub rounds: u32,
    /// The share of the sweeps before the first round.
    pub delay: f32,
    /// The trials that are replaced in a round.
    pub replaced: usize,
}

impl NibbleCut {
    /// The length of the workspace.
    pub fn words(&self, annealing: &Annealing) -> usize {
        let (tables, copies) = (self.tables(), 1 + usize::from(annealing.resampling.is_some()));
        (annealing.width * (copies * tables.rows() + tables.scratch_rows()) + MOST_WIDTH)
            * size_of::<Row>()
            / 4
    }

    /// The best answers, in order, and their costs in grains. They are local optima. `None` if
    /// the `workspace` is too small. A batch that is stopped gives none.
    pub fn run(
        &self,
        annealing: &Annealing,
        order: &Batch,
        workspace: &mut [u32],
    ) -> Option<Vec<Candidate>> {
        let (tables, width) = (self.tables(), annealing.width);
        let skipped = workspace.as_ptr().align_offset(MOST_WIDTH * size_of::<Row>());
        let (_, rows, _) = bytemuck::pod_align_to_mut::<_, Row>(workspace.get_mut(skipped..)?);
        let (rows, rest) = rows.split_at_mut_checked(width * tables.rows())?;
        let (scratch, copy) = rest.split_at_mut_checked(width * tables.scratch_rows())?;
        let mut batch = nibbles::Batch::new(
            tables,
            [rows, scratch],
            width,
            [order.seed, order.trials.start],
            order.simd,
        )?;
        match order.start {
            Some(start) => batch.place(self.order.iter().map(|&it| start[it as usize]))?,
            None => batch.scatter()?,
        }
        let (sweeps, mut round) = (u64::from(annealing.sweeps), 0);
        let cooling = (f64::from(annealing.cooling) * FULL_COOLING as f64) as u64;
        for sweep in 1..=sweeps {
            if order.stopped.load(Ordering::Relaxed) {
                return Some(Vec::new());
            }
            batch.sweep(&annealing.tuning, (cooling * (sweeps - sweep) / sweeps) as u32)?;
            if let Some(resampling) =
                annealing.resampling.filter(|it| it.is_due(round, sweep, sweeps))
            {
                for (side, settled) in batch.foresee(copy)?.chunks(1).enumerate().take(width) {
                    let (ranks, mut parents) =
                        (ranked(settled), std::array::from_fn(|lane| lane as u8));
                    for (&good, &bad) in
                        ranks.iter().zip(ranks.iter().rev()).take(resampling.replaced)
                    {
                        parents[bad] = good as u8;
                    }
                    batch.inherit(side, &parents)?;
                }
                round += 1;
            }
        }
        (0..QUENCHES).try_for_each(|_| batch.quench())?;
        batch.settle()?;
        let (settled, ranks) = loop {
            let settled = batch.settle()?;
            let ranks = ranked(&settled[..width]);
            if !settled[ranks[0] / LANES].has_moved[ranks[0] % LANES] {
                break (settled, ranks);
            }
        };
        let answer = |lane: usize| {
            let mut assignment = vec![0; self.vertices];
            self.order
                .iter()
                .zip(batch.parts(lane / LANES, lane % LANES))
                .for_each(|(&vertex, part)| assignment[vertex as usize] = part);
            let cost = (i64::from(settled[lane / LANES].energies[lane % LANES]) + self.constant)
                as f64
                / 4.0;
            Candidate { assignment, score: Score::feasible(cost) }
        };
        let still =
            ranks.into_iter().filter(|&lane| !settled[lane / LANES].has_moved[lane % LANES]);
        Some(still.take(annealing.answers).map(answer).collect())
    }
}

impl Resampling {
    /// The rounds are evenly spaced, and the last leaves as many sweeps as lie between two.
    fn is_due(&self, round: u32, sweep: u64, sweeps: u64) -> bool {
        let share = self.delay + (1.0 - self.delay) * round as f32 / self.rounds as f32;
        round < self.rounds && sweep as f32 >= share * sweeps as f32
    }
}

/// The lanes of all `sides`, numbered on from one to the next, the best first.
fn ranked(sides: &[Settled]) -> Vec<usize> {
    let energies = sides.iter().flat_map(|side| side.energies);
    let mut keys =
        Vec::from_iter(energies.zip(0..).map(|(energy, lane)| i64::from(energy) << 8 | lane));
    keys.sort_unstable();
    keys.into_iter().map(|key| (key & 255) as usize).collect()
}
