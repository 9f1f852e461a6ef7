//! The dynamics of `polychoice-core` on the problems of a desktop, behind entry points that are not
//! generic. So they are compiled once, beside the `polychoice` crate, and not again when it changes.
//!
//! It serves that crate alone, and any release may change it.

mod candidate;
mod cut;
mod divisor;
mod extras;
mod matrix;
mod nibbles;
mod pairs;
mod polynomial;
mod shared_table;
mod single;
mod trials;
mod walk;

pub use candidate::Candidate;
pub use cut::{CutTables, FloatCut};
pub use divisor::divisor;
pub use extras::Extras;
pub use matrix::{Cooling, Couplings, CouplingsDraft, DenseSpins};
pub use nibbles::{Annealing, NibbleCut, Resampling};
pub use pairs::{PairTables, SamePart};
pub use polynomial::{FloatPolynomial, Objective};
pub use trials::{Batch, FloatProblem, Trials, WholeAllocation, WholeNetwork};
pub use walk::{ChainProblem, WholePolynomial};
