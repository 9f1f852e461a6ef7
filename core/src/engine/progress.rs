//! The passes of a trial in integers, and which comes next.

/// The whole of a trial's cooling.
pub(crate) const FULL_COOLING: u32 = 1 << 10;
/// The further bits with which the cooling is counted down.
const FINE: u32 = 21;

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
#[repr(u32)]
pub(crate) enum Pass {
    #[default]
    Idle,
    Clear,
    Place,
    Sweep,
    /// Greedy rounding, which is repeated until no group moves.
    Settle,
    /// Reading one trial's choices.
    Collect,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    pub(crate) pass: Pass,
    pub(crate) has_moved: bool,
    /// The next group of the pass.
    pub(crate) cursor: usize,
    /// The sweep under way, counted from 1.
    pub(crate) count: u32,
    /// How much of the cooling each sweep does.
    cooling: u32,
}

impl Progress {
    /// A trial of so many `sweeps` that goes through `percent` of the cooling.
    #[inline(always)]
    pub(crate) fn begin(pass: Pass, sweeps: u32, percent: u8) -> Self {
        let cooling = u32::from(percent) * ((FULL_COOLING << FINE) / 100) / sweeps.max(1);
        Self { pass, has_moved: false, cursor: 0, count: 0, cooling }
    }

    /// The share of the cooling that is left after the current sweep, of [`FULL_COOLING`].
    #[inline(always)]
    pub(crate) fn remaining(&self, sweeps: u32) -> u32 {
        self.remaining_after(self.count, sweeps)
    }

    /// The same after a `count` of them.
    #[inline(always)]
    pub(crate) fn remaining_after(&self, count: u32, sweeps: u32) -> u32 {
        self.cooling.wrapping_mul(sweeps.wrapping_sub(count)) >> FINE
    }

    /// Whether the current pass makes choices.
    #[inline(always)]
    pub(crate) fn is_moving(&self) -> bool {
        (Pass::Place..Pass::Collect).contains(&self.pass)
    }

    /// How many of so many `groups` this trial has placed.
    #[inline(always)]
    pub(crate) fn placed(&self, groups: usize) -> usize {
        match self.pass {
            Pass::Idle | Pass::Clear => 0,
            Pass::Place => self.cursor,
            _ => groups,
        }
    }

    /// Goes on to the next pass, up to [`Pass::Collect`].
    #[inline(always)]
    pub(crate) fn end_pass(&mut self, sweeps: u32) {
        let has_moved = core::mem::take(&mut self.has_moved);
        self.pass = match self.pass {
            Pass::Idle | Pass::Clear => Pass::Place,
            Pass::Place | Pass::Sweep if self.count < sweeps => {
                self.count += 1;
                Pass::Sweep
            }
            Pass::Place | Pass::Sweep => Pass::Settle,
            Pass::Settle if has_moved => Pass::Settle,
            Pass::Settle | Pass::Collect => Pass::Collect,
        };
    }
}
