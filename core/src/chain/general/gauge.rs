//! The scale of a problem's costs, as a trial measures it.

use super::Policy;
use super::Walk;
use super::moves::{FADING_UNIT, Rates};
use crate::Weights;
use crate::chain::lists::Lenient;
use crate::loud::LoudArithmetic;

/// What a unit of the objective counts for, except under growing weights.
pub(crate) const FINE: i64 = 1024;

/// Sums over the gaps that are not 0.
#[derive(Clone, Copy, Default)]
pub(crate) struct Gauge {
    count: u32,
    gaps: u64,
    logarithms: u64,
    /// The logarithms of the first and the last temperature.
    hot: u32,
    cold: u32,
    /// The penalty that is worth a unit of cost while weights fade, in 65536ths.
    pub(crate) penalty_rate: i64,
}

/// To base 2 and in 256ths, in straight lines between powers of two.
fn logarithm(value: u64) -> u32 {
    let zeros = (value | 1).leading_zeros();
    (63 - zeros) << 8 | (value << zeros >> 55) as u32 & 255
}

/// The inverse, up to 2^47.
fn power(logarithm: u32) -> i64 {
    i64::from(256 | logarithm & 255) << (logarithm >> 8).min(47) >> 8
}

impl<S: Weights, const KINDS: u8> Walk<'_, S, KINDS> {
    pub(crate) fn measure(&mut self, group: u32) {
        if self.state.is_stale {
            self.recount(group);
        }
        let (ledger, own) = (&self.ledger, self.ledger.chosen.at(group));
        let gaps =
            ledger.slots(group).map(|slot| ledger.costs.at(slot).abs_diff(ledger.costs.at(own)));
        let mut gap = gaps.filter(|&gap| gap > 0).min();
        if self.course.is_permutation {
            self.state.rates = Rates { cost: 1, penalty: 0 };
            let swap = (0..8).find_map(|_| self.any_swap(group));
            let loss = swap.map(|[forth, back]| self.swap_loss(forth, back));
            gap = loss.map(|loss| loss.unsigned_abs() as u32).filter(|&gap| gap > 0);
        }
        if let Some(gap) = gap {
            let gauge = &mut self.state.gauge;
            gauge.count += 1;
            gauge.gaps += u64::from(gap);
            gauge.logarithms += u64::from(logarithm(gap.into()));
        }
    }

    /// Sets the scales, once every group is placed and measured.
    pub(crate) fn set_scales(&mut self) {
        let (Gauge { count, gaps, logarithms, .. }, course) = (self.state.gauge, self.course);
        let mean = gaps.checked_div(count.into()).unwrap_or(1);
        let cold = logarithms.checked_div(count.into()).unwrap_or(0) as u32
            + logarithm(course.cold.into());
        // A first temperature below the last one is raised to it.
        let range = logarithm(mean.loud_mul(course.hot.into())).saturating_sub(cold);
        let hot = cold + range * u32::from(course.reheat) / 100;
        self.state.gauge = Gauge {
            hot,
            cold,
            penalty_rate: (((FADING_UNIT as u64) << 16) / mean.max(1)) as i64,
            ..self.state.gauge
        };
        let waits = matches!(course.policy, Policy::Weights | Policy::Undercutting)
            && !self.problem.is_unconstrained();
        let cost = if waits && !self.is_warm { 0 } else { FINE };
        self.state.rates = Rates { cost, penalty: FINE * mean as i64 };
        if Self::ROWLESS && course.policy == Policy::Fading {
            self.state.rates = Rates { cost: FADING_UNIT.into(), penalty: mean as i64 };
        }
        if matches!(course.policy, Policy::Swaps | Policy::Ejections) && mean < 1 << 12 {
            // The weights of rows change by small shares, which need the room.
            self.state.rates = Rates { cost: FINE << 10, penalty: (FINE * mean as i64) << 10 };
        }
    }

    /// Sets the first record, and the end.
    pub(crate) fn begin_moves(&mut self) {
        let course = self.course;
        self.note_record();
        let work = self.ledger.tally.work;
        // The most work stands for no end.
        self.state.end = work.saturating_add(course.work);
        self.state.farewell = if self.is_warm { work + course.work / 8 } else { u64::MAX };
        self.cool();
    }

    /// Sets the temperature for the work that is left. It falls geometrically.
    pub(crate) fn cool(&mut self) {
        let Gauge { hot, cold, .. } = self.state.gauge;
        // The last step may pass the end, and short trials need no shift.
        let left = self.state.end.saturating_sub(self.ledger.tally.work);
        let shift = (logarithm(self.course.work) >> 8).saturating_sub(15);
        let (left, whole) = ((left >> shift) as u32, (self.course.work >> shift) as u32);
        self.state.heat = power(cold + ((hot - cold) * left).checked_div(whole).unwrap_or(0));
    }
}
