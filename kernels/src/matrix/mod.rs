//! Dense quadratic functions of spins, which the integer method solves by adding rows.

mod couplings;
mod spins;
#[cfg(test)]
mod tests;
mod trials;

pub use couplings::{Couplings, CouplingsDraft};
pub use spins::DenseSpins;
pub use trials::Cooling;
