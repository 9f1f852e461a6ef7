// Written by `polychoice export`: MAX-2-CUT of 10 vertices and 15 edges.

use polychoice_core::{Cut, Error, Inertial, Shape, Simd};

/// The sizes that decide the workspace.
pub const SHAPE: Shape = Shape::cut(10, PARTS);

/// The length of the solver's workspace.
pub const WORKSPACE_WORDS: usize = Inertial::workspace_words(SHAPE, Simd::Auto);

/// The number of parts.
pub const PARTS: usize = 2;

/// The problem, with its weights in flash.
pub fn problem() -> Result<Cut<'static, &'static [i32]>, Error> {
    Cut::new(&ENDS, &NEIGHBOURS, &WEIGHTS[..], PARTS)
}

/// Where each vertex's list of neighbours ends.
#[rustfmt::skip]
pub static ENDS: [u32; 10] = [
    3, 6, 9, 12, 15, 18, 21, 24, 27, 30,
];

/// The lists of neighbours.
#[rustfmt::skip]
pub static NEIGHBOURS: [u32; 30] = [
    1, 4, 5, 0, 2, 6, 1, 3, 7, 2, 4, 8, 0, 3, 9, 0, 7, 8, 1, 8, 9, 2, 5, 9, 3, 5, 6, 4, 6, 7,
];

/// The weight of each entry. Copy them to RAM to change them.
#[rustfmt::skip]
pub static WEIGHTS: [i32; 30] = [
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
];

/// The file's number for vertex 0.
pub const FIRST_VERTEX: usize = 1;
