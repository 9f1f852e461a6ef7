//! What every kind of solver can do.

use crate::handle::{Handle, open};
use crate::pointers::{items, write};
use crate::status::{Status, status};
use crate::types::{Answer, Settings};

/// Seed 0, and 16 trials of 1000 sweeps.
#[unsafe(no_mangle)]
pub extern "C" fn polychoice_default_settings() -> Settings {
    let (settings, method) =
        (polychoice_core::Settings::default(), polychoice_core::Inertial::default());
    Settings {
        seed: settings.seed,
        trials: settings.trials,
        sweeps: method.sweeps,
        reheat: method.reheat,
    }
}

/// Visits at most `visits` groups; a sweep visits each once. Returns `POLYCHOICE_STATUS_OK` while
/// there is more to do, and then why there is not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_step(solver: *mut Handle, visits: usize) -> Status {
    // SAFETY: the contract.
    unsafe { open(solver) }.map_or_else(|error| error, |solver| solver.step(visits))
}

/// The best answer so far, which is valid at any time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_best(solver: *const Handle, answer: *mut Answer) -> Status {
    // SAFETY: the contract.
    status(|| unsafe { write(answer, open(solver)?.best().0) })
}

/// Makes `assignment` the best answer so far and the start of every trial. It must not be the
/// array that `polychoice_best` points to: copy that first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_warm_start(
    solver: *mut Handle,
    assignment: *const u32,
    groups: usize,
) -> Status {
    // SAFETY: the contract; and the check keeps the solver from writing to what it reads.
    status(|| unsafe {
        let solver = open(solver)?;
        if solver.best().1.as_ptr() == assignment && groups > 0 {
            return Err(Status::OutOfRange);
        }
        Ok(solver.warm_start(items(assignment, groups)?)?)
    })
}

/// Holds `group` at `choice`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_fix(solver: *mut Handle, group: usize, choice: u32) -> Status {
    // SAFETY: the contract.
    status(|| Ok(unsafe { open(solver) }?.fix(group, Some(choice))?))
}

/// Lets a fixed `group` choose again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_release(solver: *mut Handle, group: usize) -> Status {
    // SAFETY: the contract.
    status(|| Ok(unsafe { open(solver) }?.fix(group, None)?))
}

/// Stops a solver with integer weights once a feasible answer is at least as good as `target`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_set_target(solver: *mut Handle, target: i64) -> Status {
    // SAFETY: the contract.
    status(|| unsafe { open(solver) }?.set_target(Some(target), None))
}

/// The same for a solver whose values are doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_set_real_target(solver: *mut Handle, target: f64) -> Status {
    // SAFETY: the contract.
    status(|| unsafe { open(solver) }?.set_target(None, Some(target)))
}
