//! The relaxed state, as a gradient sees it.

use crate::Lanes;

/// How fast the penalties of hard constraints follow their violation.
#[derive(Clone, Copy)]
pub(crate) struct Pressure {
    /// The relative growth in a sweep of full violation.
    pub(crate) growth: f32,
    /// The share that survives a sweep.
    pub(crate) retention: f32,
    /// What a row's excess of one norm costs, before its penalty has grown; 0 keeps it as it is.
    pub(crate) row_heat: f32,
    /// The share of its way that a row's multiplier goes in a sweep; 0 while rounding.
    pub(crate) row_step: f32,
    /// The violation that a row's excess of one norm counts as.
    pub(crate) row_growth: f32,
}

impl Pressure {
    pub(crate) const NONE: Self =
        Self { growth: 0.0, retention: 1.0, row_heat: 0.0, row_step: 0.0, row_growth: 0.0 };
}

/// The probabilities of all choices, and memory that a gradient keeps during a trial.
pub struct Point<'a, V> {
    pub(crate) y: &'a [V],
    pub(crate) memory: &'a mut [V],
    pub(crate) pressure: Pressure,
    /// The largest violation reported so far.
    pub(crate) violation: V,
}

impl<'a, V: Lanes> Point<'a, V> {
    #[inline(always)]
    pub(crate) fn new(y: &'a [V], memory: &'a mut [V], pressure: Pressure) -> Self {
        Self { y, memory, pressure, violation: V::splat(0.0) }
    }

    /// The probability in `slot`; 0 if there is no such slot.
    #[inline(always)]
    pub fn probability(&self, slot: usize) -> V {
        self.y.get(slot).copied().unwrap_or(V::splat(0.0))
    }

    /// The probabilities in all slots.
    #[inline(always)]
    pub fn probabilities(&self) -> &'a [V] {
        self.y
    }

    /// Entry `index` of the [`Problem::memory`](crate::Problem::memory), which is all 0 when a
    /// trial starts; 0 if there is no such entry.
    #[inline(always)]
    pub fn recall(&self, index: usize) -> V {
        self.memory.get(index).copied().unwrap_or(V::splat(0.0))
    }

    /// Sets entry `index` of the memory, if there is one.
    #[inline(always)]
    pub fn remember(&mut self, index: usize, value: V) {
        if let Some(entry) = self.memory.get_mut(index) {
            *entry = value;
        }
    }

    /// The memory from entry `first` on, for use within one gradient.
    #[doc(hidden)]
    #[inline(always)]
    pub fn scratch(&mut self, first: usize) -> &mut [V] {
        self.memory.get_mut(first..).unwrap_or_default()
    }

    /// The factor, 1 or more, by which to multiply the penalty of a hard constraint. It is kept
    /// in entry `index` of the memory.
    #[inline(always)]
    pub fn penalty(&self, index: usize) -> V {
        self.recall(index) + V::splat(1.0)
    }

    /// Reports the probability that a hard constraint is broken, once a sweep. Its
    /// [`penalty`](Self::penalty) grows while it is, and fades while it is not.
    #[inline(always)]
    pub fn report_violation(&mut self, index: usize, chance: V) {
        // Enough to outweigh any 64-bit integer.
        const CEILING: f32 = 1e20;
        const FADED: f32 = 1e-6;
        self.violation = chance.max(self.violation);
        let growth = self.penalty(index) * chance * V::splat(self.pressure.growth);
        let excess = (self.recall(index) * V::splat(self.pressure.retention) + growth)
            .min(V::splat(CEILING));
        self.remember(index, excess.if_below(V::splat(FADED), V::splat(0.0), excess));
    }
}
