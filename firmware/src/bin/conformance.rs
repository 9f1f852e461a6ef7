//! Solves the instances that `./test` has just generated, and logs answers for it to compare.

#![no_std]
#![no_main]

use defmt::{info, unwrap};
use polychoice_core::{Boxes, Inertial, Method, Problem, Reference, Settings, Solver};

// Defines a module for each instance, `SEEDS`, and `solve_all`, which calls what follows.
include!(env!("POLYCHOICE_INSTANCES"));

/// Fits each of the instances, and the 16 KiB of the M0.
const WORKSPACE_WORDS: usize = 2000;

#[inline(never)]
fn solve<P: Problem + Copy>(
    name: &str,
    problem: P,
    fixed: &[(usize, u32)],
    method: impl Method,
    trials: u64,
) {
    let mut workspace = [0; WORKSPACE_WORDS];
    for seed in SEEDS {
        let mut solver =
            unwrap!(Solver::new(problem, method, Settings::new(seed, trials), &mut workspace));
        unwrap!(solver.fix(fixed));
        while solver.step(37).is_none() {}
        info!("{=str} {} {}", name, seed, solver.best().assignment);
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    solve_all();
    polychoice_firmware::finish()
}
