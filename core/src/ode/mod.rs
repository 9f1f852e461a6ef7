//! The ODE: in floats, with inertia or as the paper has it, and in small integers.

pub(crate) mod float;
pub(crate) mod integer;
#[cfg(not(target_os = "none"))]
pub mod matrix;
#[cfg(not(target_os = "none"))]
pub mod nibbles;
pub(crate) mod prices;
