//! A trial: its settings, and all that it keeps.

use super::program::Program;
use crate::chain::lists::{Heap, List, Set};
use crate::random::Random;

/// The settings of a trial.
#[derive(Clone, Copy, Debug, Default)]
pub struct Course {
    /// A cost that is large for one change. Temperatures and weights start from it.
    pub cost: f64,
    /// The first weight of a row, in such costs.
    pub strictness: f64,
    /// The share of the moves that only lose which is kept: at the start of the cooling, and at its end.
    pub acceptance: [f64; 2],
    /// The share by which the weight of a row grows in each period that it is broken or paid for.
    pub growth: f64,
    /// The share by which all weights fade in a period in which no row is broken.
    pub fading: f64,
    /// The same in any period, at the start of the cooling.
    pub early_fading: f64,
    /// The least weight of a row with a price, in temperatures; that of a hard one is 1.
    pub least_price: f64,
    /// The elementary steps of a period.
    pub period: u64,
    /// The changes that are tried to mend a row, in a long move.
    pub tries: u32,
    /// The chance in 1024 that a long move goes on.
    pub persistence: u32,
    /// The share of the work for moves that begin at a broken row or at a maximum.
    pub focus: f64,
    /// The shares of the work for short moves, for long ones, for opening and closing, and for
    /// Kempe chains.
    pub shares: [f64; 4],
    /// What a half-full switch counts for beside its cost, in quarters of that cost.
    pub fill: f64,
    /// Whether maxima are all that costs anything, so that their aims never mislead.
    pub is_minimax: bool,
}

/// How good an answer is; less is better.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Standing {
    /// How far its rows are broken, in typical weights.
    pub excess: f64,
    /// Its cost.
    pub cost: f64,
}

/// What undoing a change restores by copying.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) cost: f64,
    pub(super) excess: f64,
    pub(super) broken: i32,
    /// What the move has lost so far: in costs as the search weighs them, and in broken rows.
    pub(super) loss: f64,
    pub(super) penalty: f64,
    /// The lengths of the trail, of the rows that got worse, and of the waiting values of rings.
    pub(super) trail: u32,
    pub(super) worsened: u32,
    pub(super) waiting: u32,
}

/// What changes between moves.
#[derive(Clone, Copy, Default)]
pub(super) struct Climate {
    pub(super) heat: f64,
    /// The factor on all weights, and the least weights of a hard row and of one with a price.
    pub(super) strictness: f64,
    pub(super) least_weight: f64,
    pub(super) least_price: f64,
    /// The factors on the fill of switches and on the excess over aims.
    pub(super) fill: f64,
    pub(super) aim: f64,
    /// The moves that have corrected the temperature.
    pub(super) samples: f64,
    pub(super) period_end: u64,
    /// The work up to which a warm trial only measures its temperature.
    pub(super) rehearsal_end: u64,
    /// The work of each sort of move over its share, and the work that focused moves are owed.
    pub(super) spent: [f64; 4],
    pub(super) owed: f64,
}

/// A trial, together with its program and its workspace.
pub struct Mender<'a> {
    pub(super) program: Program<'a>,
    pub(super) course: Course,
    pub(super) random: Random,
    pub(super) tally: Tally,
    pub(super) climate: Climate,
    pub(super) work: u64,
    /// Whether the present changes will never be undone.
    pub(super) is_final: bool,

    /// Those of the variables, and then the notes on derived values.
    pub(super) values: &'a mut [f64],
    /// For each group, its slot, and that slot's line in tables.
    pub(super) chosen: &'a mut [u32],
    pub(super) lines: &'a mut [u32],
    /// Whether anything needs those lines.
    pub(super) has_lines: bool,
    /// For each row.
    pub(super) sums: &'a mut [f64],
    pub(super) weights: &'a mut [f64],
    pub(super) prices: &'a mut [f64],
    /// For each maximum, the value above which its rows are charged.
    pub(super) aims: &'a mut [f64],

    /// What the move has changed, and the earlier values.
    pub(super) trail: &'a mut [u32],
    pub(super) earlier: &'a mut [f64],
    /// Pairs of a row that got worse, and the slot that was left then.
    pub(super) worsened: &'a mut [u32],
    pub(super) left: u32,
    /// For each decision, the number of the last move that changed it.
    pub(super) stamps: &'a mut [u32],
    pub(super) moves: u32,

    /// The derived values that may be out of date: outside rings, and in them.
    pub(super) due: Heap<'a>,
    pub(super) waiting: &'a mut [u32],
    pub(super) ring: Heap<'a>,
    /// For each derived value, how often it has changed while its ring settles.
    pub(super) changes: &'a mut [u32],
    pub(super) changed: List<'a>,

    /// As they were before the move: the entries of each row with its helpers first, the place of
    /// each entry among those, and the number of each row's helpers.
    pub(super) helpers: &'a mut [u32],
    pub(super) places: &'a mut [u32],
    pub(super) helper_counts: &'a mut [u32],
    pub(super) broken: Set<'a>,
    pub(super) paid: Set<'a>,

    /// Groups that wait for a choice.
    pub(super) homeless: List<'a>,
    /// For every 32 groups and each choice, a bit for those that make it.
    pub(super) takers: &'a mut [u32],
    /// For each decision, its slot or its value in the best answer.
    pub(super) record: &'a mut [u32],
    pub(super) unrecorded: Set<'a>,
    pub(super) best: Standing,
}
