//! Solves the instances that `firmware/test` has just generated. For each it prints a hash of every
//! state that the solver went through, and the answer.

#![cfg_attr(target_os = "none", no_std, no_main)]

use polychoice_core::solvable::Solvable;
#[allow(unused_imports)]
use polychoice_core::{
    Boxes, Chain, Engine, Error, Inertial, Integer, Reference, Settings, Simd, Solver,
};
#[cfg(target_os = "none")]
use semihosting::println;

#[cfg(not(target_os = "none"))]
#[allow(dead_code)]
#[path = "../../src/scheduler.rs"]
mod scheduler;

// Defines a module for each instance, `SEEDS`, and `solve_all`, which calls what follows.
include!(env!("POLYCHOICE_INSTANCES"));

/// Fits each of the instances, and the 16 KiB of the M0.
const WORKSPACE_WORDS: usize = 2000;
/// The workspace is hashed after this many visits, and after the last.
const PAUSES: [usize; 4] = [100, 300, 1000, usize::MAX];

#[inline(never)]
fn solve<P: Solvable + Copy>(
    name: &str,
    problem: P,
    fixed: &[(usize, u32)],
    method: impl Engine<P>,
    trials: u64,
) -> Result<(), Error> {
    for seed in SEEDS {
        let mut settings = Settings::new(seed, trials);
        settings.simd = Simd::Scalar;
        let mut hash = 0u64;
        // The solver holds its workspace while it lives, so each pause is a run of its own.
        for pause in PAUSES {
            let mut workspace = [0; WORKSPACE_WORDS];
            let mut solver = Solver::new(problem, method, settings, &mut workspace)?;
            solver.fix(fixed)?;
            (0..pause / 37).find_map(|_| solver.step(37));
            if pause == usize::MAX {
                println!("{name} {seed} {:?}", solver.best().assignment);
            }
            hash = workspace.iter().fold(hash, |hash, &word| {
                (hash.rotate_left(5) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
            });
        }
        println!("{name}/state {seed} {hash}");
    }
    Ok(())
}

#[cfg(not(target_os = "none"))]
fn main() -> Result<(), Error> {
    if std::env::args().nth(1).is_none() {
        return solve_all();
    }
    // With an argument, it prints what the program `realtime` logs on a board.
    scheduler::run(
        |slice| slice(),
        |plan| {
            println!(
                "energy {}, processors {:?}, history {}",
                plan.energy, plan.processors, plan.history
            )
        },
    )
}

#[cfg(target_os = "none")]
#[cfg_attr(target_arch = "arm", cortex_m_rt::entry)]
#[cfg_attr(target_arch = "riscv32", riscv_rt::entry)]
fn main() -> ! {
    solve_all().expect("the instances are valid");
    semihosting::process::exit(0)
}

#[cfg(target_os = "none")]
#[panic_handler]
fn fail(info: &core::panic::PanicInfo) -> ! {
    println!("{info}");
    semihosting::process::exit(1)
}
