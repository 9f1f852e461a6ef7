//! Small changes that a solver takes in without a recount.

/// A change of stored weights, or of a row's bounds.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Nudge {
    Link {
        groups: [usize; 2],
        rise: i32,
    },
    Cost {
        group: usize,
        choice: usize,
        rise: i32,
    },
    /// Weights of an allocation, on no later `group`: what the best answer now costs more, and the trial.
    Costs {
        group: usize,
        rises: [i32; 2],
    },
    Bounds {
        row: usize,
    },
}
