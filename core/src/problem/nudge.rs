//! Small changes that a solver takes in without a recount.

/// A change of one stored weight, or of a row's bounds.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Nudge {
    Link { groups: [usize; 2], rise: i32 },
    Cost { group: usize, choice: usize, rise: i32 },
    Bounds { row: usize },
}
