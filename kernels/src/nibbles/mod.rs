//! A cut as the integer method takes it in nibbles.

mod layout;
#[cfg(test)]
mod tests;
mod trials;

pub use layout::NibbleCut;
pub use trials::{Annealing, Resampling};
