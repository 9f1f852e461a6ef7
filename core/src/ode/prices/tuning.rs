//! The constants of the prices. `benches/device/rows.py` has the families on whose other seeds they
//! were fitted.

pub(super) struct Tuning {
    /// The width of the noise at the start of a trial, in 256ths of a regret.
    pub(super) noise: u32,
    /// The first penalty, in 16ths of the usual price.
    pub(super) first: u32,
    /// An excess moves a price as far as so many typical amounts do, at most.
    pub(super) reach: i32,
    /// A typical amount moves it by the usual price over the first of these, plus the second times the sweep.
    pub(super) slowness: [u32; 2],
    /// The 64ths by which a penalty grows in a sweep, and fades while all rows hold and while others do not.
    pub(super) growth: i32,
    pub(super) fading: [i32; 2],
    /// The least penalty of a row that a change has broken, in 16ths of the usual price.
    pub(super) alarm: u32,
}

pub(super) const PLAIN: Tuning = Tuning {
    noise: 26,
    first: 12,
    reach: 7,
    slowness: [11, 10],
    growth: 58,
    fading: [32, 1],
    alarm: 45,
};

pub(super) const SWAPPING: Tuning = Tuning { noise: 18, ..PLAIN };

/// The multiple of the first prices, and the penalty, of a first pass that is to find a feasible answer.
pub(super) const CAUTIOUS: [u32; 2] = [14, 2000];
/// How often the noise is doubled in later trials, in turn, and while those place their groups.
pub(super) const TURNS: [u8; 4] = [0, 1, 0, 3];
pub(super) const SCATTERING: u8 = 5;

/// While nothing is feasible, the noise doubles in every other sweep, from its first width halved so
/// often, and at most so often.
pub(super) const PATIENCE: u32 = 1;
pub(super) const MOST_DOUBLINGS: u32 = 14;

/// While the best answer is infeasible, only one in so many sweeps visits the groups in no broken row.
pub(super) const FULL_SWEEP_PERIOD: u32 = 4;

/// The partners with which a visit tries to swap.
pub(super) const PARTNERS: u32 = 3;
/// A swap that loses at the prices alone more 16ths of a regret is not tried.
pub(super) const SIFT: i32 = 4;
