//! Counting instructions on the M4F board.

use core::hint::black_box;

use defmt::{info, unwrap};
use polychoice_core::solvable::Solvable;
use polychoice_core::{Engine, Error, Settings, Solver};

use crate::{start_systick, timed};

/// On mps2-an386 under `-icount shift=0`.
const INSTRUCTIONS_A_TICK: u32 = 40;

/// The result of `work`, and no fewer instructions than it took.
pub fn instructions<R>(work: impl FnOnce() -> R) -> (R, u32) {
    let (result, ticks) = timed(work);
    (result, (ticks + 1) * INSTRUCTIONS_A_TICK)
}

const CALIBRATION_TURNS: u32 = 100_000;

/// Two instructions a turn.
fn known_loop() {
    // SAFETY: it touches one register and the flags.
    unsafe { core::arch::asm!("2: subs r0, #1", "bne 2b", inout("r0") CALIBRATION_TURNS => _) };
}

/// The most instructions that `change` takes, at many points of a trial.
#[inline(never)]
pub fn longest_change<P: Solvable, M: Engine<P>>(
    problem: P,
    method: M,
    workspace: &mut [u32],
    change: impl Fn(&mut Solver<P, M>) -> Result<(), Error>,
) -> u32 {
    let mut solver =
        unwrap!(Solver::new(black_box(problem), method, Settings::new(1, 3), workspace));
    let counts = (0..40).map(|round| {
        solver.step(13 * round);
        instructions(|| unwrap!(change(black_box(&mut solver)))).1
    });
    counts.fold(0, u32::max)
}

/// The most instructions that any one step takes over four trials.
#[inline(never)]
pub fn longest_step<P: Solvable>(
    problem: P,
    method: impl Engine<P>,
    visits: usize,
    workspace: &mut [u32],
) -> u32 {
    let mut solver =
        unwrap!(Solver::new(black_box(problem), method, Settings::new(1, 4), workspace));
    let mut longest = 0;
    loop {
        let (stop_reason, count) = instructions(|| solver.step(visits));
        longest = longest.max(count);
        if stop_reason.is_some() {
            return longest;
        }
    }
}

/// Starts the timer, and logs its count of a loop of known length.
pub fn start_counting() {
    start_systick(1 << 24);
    info!("calibration {} {}", 2 * CALIBRATION_TURNS, instructions(known_loop).1);
}
