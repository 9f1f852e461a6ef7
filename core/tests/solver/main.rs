//! The core through its public API. These tests also run on NEON under emulation.

mod allocations;
mod chain;
mod changes;
mod compact;
mod control;
mod cuts;
mod integers;
mod polynomials;
mod support;
