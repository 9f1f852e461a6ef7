//! The constants of the prices. `benches/device/rows.py` has the families on whose other seeds they
//! were fitted.

/// The width of the noise at the start of a trial, in 256ths of a regret.
pub(super) const NOISE: u32 = 20;
/// An excess moves a price as far as so many typical amounts do, at most.
pub(super) const REACH: i32 = 5;
/// A typical amount moves it by the usual price over the first of these, plus the second times the sweep.
pub(super) const SLOWNESS: [u32; 2] = [13, 14];
/// The 64ths by which a penalty grows in a sweep, and fades while all rows hold and while others do not.
pub(super) const GROWTH: i32 = 72;
pub(super) const FADING: [i32; 2] = [35, 1];
/// The least penalty of a row that a change has broken, in 16ths of the usual price.
pub(super) const ALARM: u32 = 31;
/// The 65536ths of the usual price by which a price moves when its bound moves by a typical amount.
pub(super) const LEAP: u32 = 1 << 13;

/// The multiple of the first prices, and the penalty in 16ths of the usual price, with which a trial begins.
pub(super) const OPENING: [u32; 2] = [1, 12];
/// The same for a first pass that is to find a feasible answer.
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
