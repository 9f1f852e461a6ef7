//! Never run. What the feature `solver` adds to its size is the flash that the cut solver takes.

#![no_std]
#![no_main]

use core::hint::black_box;

#[cfg(feature = "solver")]
fn solve(
    ends: &[u32],
    neighbours: &[u32],
    weights: &[i32],
    workspace: &mut [u32],
) -> Result<(), polychoice_core::Error> {
    use polychoice_core::{Cut, Inertial, Settings, Solver};
    let cut = Cut::new(ends, neighbours, weights, black_box(3))?;
    let mut solver = Solver::new(
        cut,
        black_box(Inertial::default()),
        black_box(Settings::default()),
        workspace,
    )?;
    while solver.step(black_box(100)).is_none() {}
    black_box(solver.best());
    Ok(())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    loop {
        #[cfg(feature = "solver")]
        black_box(
            solve(black_box(&[]), black_box(&[]), black_box(&[]), black_box(&mut [])).is_ok(),
        );
        black_box(());
    }
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
