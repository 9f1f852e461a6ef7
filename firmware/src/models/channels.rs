// Written by `polychoice export`: minimise over 6 groups with 18 choices, 2 terms, 10 tables, 2 hard constraints.

use polychoice_core::{Error, Inertial, Polynomial, Shape, Simd};

/// The sizes that decide the workspace.
pub const SHAPE: Shape = Shape::new(6, 18, 3).with_memory(4);

/// The length of the solver's workspace.
pub const WORKSPACE_WORDS: usize = Inertial::workspace_words(SHAPE, Simd::Auto);

/// The problem, with its weights in flash.
pub fn problem() -> Result<Polynomial<'static, &'static [i32]>, Error> {
    Polynomial::new(&WORDS, &WEIGHTS[..])
}

/// The groups that the file fixes, for `Solver::fix`.
#[rustfmt::skip]
pub static FIXED: [(usize, u32); 1] = [
    (0, 0),
];

/// The structure.
#[rustfmt::skip]
pub static WORDS: [u32; 172] = [
    1, 3499719570, 0, 6, 18, 0, 22, 109, 4, 0, 3, 6, 9, 12, 15, 18, 0, 0, 0, 1, 1, 1, 2, 2, 2, 3,
    3, 3, 4, 4, 4, 5, 5, 5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 4, 9, 13, 18,
    20, 22, 5, 0, 10, 0, 16, 0, 22, 0, 0, 0, 10, 1, 28, 0, 34, 0, 40, 0, 16, 1, 28, 1, 46, 0, 52,
    0, 22, 1, 34, 1, 46, 1, 58, 0, 64, 0, 40, 1, 58, 1, 52, 1, 64, 1, 4, 1, 0, 0, 20, 5, 1, 1, 2,
    1, 2, 2, 19, 9, 0, 1, 2, 2, 28, 9, 0, 2, 2, 2, 37, 9, 0, 3, 2, 2, 46, 9, 1, 2, 2, 2, 55, 9, 1,
    3, 2, 2, 64, 9, 1, 4, 2, 2, 73, 9, 2, 3, 2, 2, 82, 9, 2, 5, 2, 2, 91, 9, 3, 4, 2, 2, 100, 9,
    3, 5,
];

/// The weights. Copy them to RAM to change them.
#[rustfmt::skip]
pub static WEIGHTS: [i32; 109] = [
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 3, 0, 0, 9, 0, 0, 0, 9, 0, 0, 0, 9, 7, 0, 0,
    0, 7, 0, 0, 0, 7, 2, 0, 0, 0, 2, 0, 0, 0, 2, 8, 0, 0, 0, 8, 0, 0, 0, 8, 6, 0, 0, 0, 6, 0, 0,
    0, 6, 5, 0, 0, 0, 5, 0, 0, 0, 5, 4, 0, 0, 0, 4, 0, 0, 0, 4, 5, 0, 0, 0, 5, 0, 0, 0, 5, 7, 0,
    0, 0, 7, 0, 0, 0, 7, 6, 0, 0, 0, 6, 0, 0, 0, 6,
];

/// The name of each group.
#[rustfmt::skip]
pub static NAMES: [&str; 6] = [
    "lobby", "cafe", "lab", "office", "library", "garden",
];

/// The name of each choice, one group after another.
#[rustfmt::skip]
pub static CHOICE_NAMES: [&str; 18] = [
    "1", "6", "11", "1", "6", "11", "1", "6", "11", "1", "6", "11", "1", "6", "11", "1", "6",
    "11",
];
