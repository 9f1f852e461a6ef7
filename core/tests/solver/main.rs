//! The core through its public API. These tests also run on NEON under emulation.

mod control;
mod cuts;
mod polynomials;
mod support;
