//! Never run. That it links proves that the solving path cannot panic, whatever its input: the
//! panic handler calls a function that does not exist, so it must have been optimised away.

#![no_std]
#![no_main]

use core::hint::black_box;

use polychoice_core::{
    Boxes, Cut, Discrepancy, Error, Inertial, Method, Polynomial, Problem, Reference, Settings,
    Solver,
};

/// A value of which the compiler knows nothing.
fn unknown<T: Default>() -> T {
    black_box(T::default())
}

fn exercise<P: Problem>(
    problem: P,
    method: impl Method,
    change: impl FnOnce(&mut P) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut solver = Solver::new(problem, method, unknown::<Settings>(), unknown())?;
    solver.warm_start(unknown())?;
    solver.fix(unknown())?;
    solver.release(unknown())?;
    solver.set_target(unknown());
    black_box(solver.step(unknown()));
    solver.update(change)?;
    while solver.step(unknown()).is_none() {}
    black_box(solver.best());
    Ok(())
}

fn every_problem(method: impl Method) -> Result<(), Error> {
    let cut = Cut::<&mut [i32]>::new(unknown(), unknown(), unknown(), unknown())?;
    exercise(cut, method, |cut| cut.set_weight(unknown(), unknown(), unknown()))?;
    let polynomial = Polynomial::<&mut [f32]>::new(unknown(), unknown())?;
    exercise(polynomial, method, |polynomial| polynomial.set_weight(unknown(), unknown()))?;
    exercise(
        Discrepancy::new(unknown(), unknown(), unknown(), black_box(Boxes::Open))?,
        method,
        |_| Ok(()),
    )
}

#[cortex_m_rt::entry]
fn main() -> ! {
    loop {
        black_box(every_problem(unknown::<Inertial>()).is_ok());
        black_box(every_problem(unknown::<Reference>()).is_ok());
        // `./test` checks that with this, linking fails.
        #[cfg(feature = "provoke-panic")]
        black_box(unknown::<&[u8]>()[0]);
    }
}

#[panic_handler]
fn unreachable(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn the_solving_path_can_panic() -> !;
    }
    the_solving_path_can_panic()
}
