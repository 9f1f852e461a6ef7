// Written by `polychoice export`: minimise over 6 groups with 18 choices, 8 tables, 3 rows.

use polychoice_core::{Error, Chain, Polynomial, Shape};

/// The sizes that decide the workspace.
pub const SHAPE: Shape = Shape::new(6, 18, 3).with_memory(19);

/// The length of the solver's workspace.
pub const WORKSPACE_WORDS: usize = Chain::polynomial_words(SHAPE, 3, 5, 3);

/// The problem, with its weights in flash.
pub fn problem() -> Result<Polynomial<'static, &'static [i32]>, Error> {
    Polynomial::new(&WORDS, &WEIGHTS[..])
}

/// The groups that the file fixes, for `Solver::fix`.
#[rustfmt::skip]
pub static FIXED: [(usize, u32); 0] = [
];

/// The structure.
#[rustfmt::skip]
pub static WORDS: [u32; 179] = [
    2, 2408502067, 0, 6, 18, 0, 5, 46, 19, 0, 3, 6, 9, 12, 15, 18, 0, 0, 0, 1, 1, 1, 2, 2, 2, 3,
    3, 3, 4, 4, 4, 5, 5, 5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 5, 5,
    5, 5, 0, 5, 1, 0, 0, 11, 0, 11, 1, 4, 1, 0, 0, 32, 2, 2, 19, 9, 0, 1, 2, 2, 28, 9, 2, 3, 6,
    12, 17, 22, 46, 33, 0, 30, 3, 25, 6, 35, 9, 10, 12, 15, 15, 5, 1, 60, 4, 55, 7, 70, 10, 20,
    13, 30, 16, 15, 2, 45, 5, 40, 11, 30, 14, 25, 17, 20, 1, 2, 3, 4, 5, 6, 7, 8, 8, 9, 10, 11,
    12, 13, 14, 15, 16, 17, 1, 30, 3, 60, 5, 45, 0, 25, 2, 55, 4, 40, 0, 35, 2, 70, 0, 10, 2, 20,
    4, 30, 0, 15, 2, 30, 4, 25, 0, 5, 2, 15, 4, 20, 3, 17,
];

/// The weights. Copy them to RAM to change them.
#[rustfmt::skip]
pub static WEIGHTS: [i32; 46] = [
    9, 6, 3, 8, 7, 2, 7, 5, 7, 4, 2, 3, 5, 3, 2, 3, 1, 2, 0, 0, 4, 4, 4, 0, 4, 4, 4, 0, 0, 3, 3,
    3, 0, 3, 3, 3, 0, 0, 100, 0, 0, 100, 0, 0, 100, 0,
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
