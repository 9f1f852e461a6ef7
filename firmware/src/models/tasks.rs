// Written by `polychoice export`: minimise over 6 groups with 18 choices, 8 tables, 3 rows.

use polychoice_core::{Allocation, Error, Integer};

/// The length of the solver's workspace.
pub const WORKSPACE_WORDS: usize = Integer::allocation_words(6, 4);
/// The length of the RAM that `copied_to` needs, for weights that can change.
pub const WEIGHT_COUNT: usize = 38;

/// The problem, with its weights in flash.
pub fn problem() -> Result<Allocation<'static, &'static [i16], true>, Error> {
    Allocation::trusted(&WORDS, &WEIGHTS)
}

/// The groups that the file fixes, for `Solver::fix`.
#[rustfmt::skip]
pub static FIXED: [(usize, u32); 0] = [
];

/// The structure.
#[rustfmt::skip]
pub static WORDS: [u16; 144] = [
    393, 58317, 1, 10, 0, 6, 4, 0, 0, 14, 16384, 1, 65535, 8191, 0, 0, 0, 0, 0, 3, 6, 9, 12, 15,
    18, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 0, 20, 4096, 0, 26568,
    221, 0, 0, 0, 41, 1998, 0, 50972, 113, 296, 0, 0, 32, 2560, 0, 19521, 174, 981, 0, 0, 1, 0,
    80, 43690, 2730, 0, 0, 1, 30, 3, 60, 5, 45, 1, 25, 3, 55, 5, 40, 1, 35, 3, 70, 7, 1, 1, 10, 3,
    20, 5, 30, 1, 15, 3, 30, 5, 25, 1, 5, 3, 15, 5, 20, 0, 1, 2, 3, 4, 4, 4, 1, 0, 3, 1, 0, 0, 1,
    3, 3, 0, 3, 1, 2, 0, 1, 3, 0, 1, 1, 1, 0, 1, 1, 1, 0,
];

/// The weights.
#[rustfmt::skip]
pub static WEIGHTS: [i16; 38] = [
    9, 6, 3, 8, 7, 2, 7, 5, 7, 4, 2, 3, 5, 3, 2, 3, 1, 2, 4, 4, 3, 3, 0, 0, 100, 0, 0, 0, 100, 0,
    0, 0, 100, 0, 0, -8192, 0, 0,
];

/// The name of each group.
#[rustfmt::skip]
pub static NAMES: [&str; 6] = [
    "camera", "filter", "planner", "control", "radio", "logger",
];

/// The name of each choice, one group after another.
#[rustfmt::skip]
pub static CHOICE_NAMES: [&str; 18] = [
    "big", "little", "dsp", "big", "little", "dsp", "big", "little", "dsp", "big", "little",
    "dsp", "big", "little", "dsp", "big", "little", "dsp",
];

/// The name of each row.
#[rustfmt::skip]
pub static ROW_NAMES: [&str; 3] = [
    "big", "little", "dsp",
];

/// What 1 stands for in each row's bounds, as `set_bounds` takes them.
#[rustfmt::skip]
pub static ROW_UNITS: [f64; 3] = [
    1.0, 1.0, 1.0,
];
