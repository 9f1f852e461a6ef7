//! A trial's workspace.

use super::program::{NONE, Program};
use super::state::{Climate, Course, Mender, Standing, Tally};
use crate::chain::lists::{Heap, List, Set};
use crate::loud::LoudLookup;
use crate::random::Random;

/// The notes on each derived value. For a bit: its rows above 0, and their sum. For a least value that
/// is due: the row that has asked for most above it, and how much; or 0 if none has. Last, whether it
/// waits in its ring.
pub(super) const NOTES: u32 = 3;
/// The most rows that a move remembers to have made worse.
const WORSENED: usize = 1024;

/// The lengths of the arrays of doubles and of words, in the order of [`Mender::new`].
fn lengths(program: &Program) -> ([usize; 8], [usize; 19]) {
    let (rows, derived, entries) =
        (program.rows.len(), program.derived.len(), program.entries.len());
    let (groups, decisions) = (program.groups.len(), program.decisions());
    let longest = program.variables.iter().map(|it| it.column.count()).max().unwrap_or(0);
    let trail = 4096 + 8 * (longest as usize + derived + groups);
    let values = program.variables.len() + NOTES as usize * derived;
    let doubles = [values, rows, rows, rows, derived, trail, derived, derived];
    let words = [
        groups,
        groups,
        trail,
        2 * WORSENED,
        decisions,
        derived,
        derived,
        derived,
        derived,
        derived,
        entries,
        entries,
        rows,
        2 * rows,
        2 * rows,
        groups,
        groups.div_ceil(32) * program.widest as usize,
        decisions,
        2 * decisions,
    ];
    (doubles, words)
}

/// Cuts one array after another off `memory`, filled with zeros.
fn arrays<'a, T: Copy + Default>(
    mut memory: &'a mut [T],
    lengths: impl IntoIterator<Item = usize>,
) -> impl FnMut() -> &'a mut [T] {
    let mut lengths = lengths.into_iter();
    move || {
        let array = memory.split_off_mut(..lengths.next().unwrap_or(0)).loud().unwrap_or_default();
        array.fill(T::default());
        array
    }
}

impl<'a> Mender<'a> {
    /// The lengths of the workspace: in doubles, and in words.
    pub fn workspace(program: &Program) -> [usize; 2] {
        let (doubles, words) = lengths(program);
        [doubles.iter().sum(), words.iter().sum()]
    }

    /// A trial with all groups undecided. [`construct`](Self::construct) or [`load`](Self::load) comes next.
    pub fn new(
        program: Program<'a>,
        course: Course,
        [seed, trial]: [u64; 2],
        doubles: &'a mut [f64],
        words: &'a mut [u32],
    ) -> Self {
        let lengths = lengths(&program);
        let (mut doubles, mut words) = (arrays(doubles, lengths.0), arrays(words, lengths.1));
        let mender = Self {
            program,
            course,
            random: Random::new(seed, trial),
            tally: Tally::default(),
            climate: Climate::default(),
            work: 0,
            is_final: true,
            values: doubles(),
            chosen: words(),
            lines: words(),
            has_lines: !program.pairs.is_empty() || program.widest > 0,
            sums: doubles(),
            weights: doubles(),
            prices: doubles(),
            aims: doubles(),
            trail: words(),
            earlier: doubles(),
            worsened: words(),
            left: NONE,
            stamps: words(),
            moves: 0,
            due: Heap::new(words(), doubles()),
            waiting: words(),
            ring: Heap::new(words(), doubles()),
            changes: words(),
            changed: List::new(words()),
            helpers: words(),
            places: words(),
            helper_counts: words(),
            broken: Set::new(words()),
            paid: Set::new(words()),
            homeless: List::new(words()),
            takers: words(),
            record: words(),
            unrecorded: Set::new(words()),
            best: Standing { excess: f64::INFINITY, cost: f64::INFINITY },
        };
        mender.chosen.fill(NONE);
        mender.lines.fill(NONE);
        mender.weights.fill(1.0);
        mender.prices.fill(1.0);
        for (place, (helper, own)) in mender.helpers.iter_mut().zip(&mut *mender.places).enumerate()
        {
            (*helper, *own) = (place as u32, place as u32);
        }
        mender
    }
}
