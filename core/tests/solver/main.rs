//! The core through its public API. These tests also run on NEON under emulation.

mod chain;
mod changes;
mod control;
mod cuts;
mod integers;
mod polynomials;
mod support;
