//! The C interface of `polychoice-core`: the inertial method on cuts, polynomials and point sets,
//! in the caller's memory.
//!
//! # Safety
//!
//! Every function checks its pointers for null and alignment. Beyond that, the caller promises
//! that each points to as many valid items as the call says; that the memory and tables given to
//! a solver stay in place, and are left alone, while it is in use; and that no two calls use one
//! solver at the same time. The `SAFETY` comments in this crate call this *the contract*.

#![cfg_attr(target_os = "none", no_std)]
#![allow(unsafe_code, clippy::missing_safety_doc)]

mod cut;
mod discrepancy;
mod handle;
mod pointers;
mod polynomial;
mod solver;
mod status;
mod types;

/// The core's solving path cannot panic; a static library must have a handler all the same.
#[cfg(target_os = "none")]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
