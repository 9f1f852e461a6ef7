//! The C interface of `polychoice-core`: cuts, networks, polynomials and point sets, solved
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
mod methods;
mod network;
mod pointers;
mod polynomial;
mod prepared;
mod solver;
mod status;
mod types;
mod weighted;
mod weights;

/// Nothing calls this in the `embedded` profile, but a static library must have a handler.
#[cfg(target_os = "none")]
#[panic_handler]
fn fault(_: &core::panic::PanicInfo) -> ! {
    #[cfg(feature = "prove-no-panic")]
    {
        unsafe extern "C" {
            safe fn the_c_library_can_panic();
        }
        the_c_library_can_panic();
    }
    loop {
        // SAFETY: an undefined instruction only enters the program's own fault handler.
        unsafe {
            #[cfg(target_arch = "arm")]
            core::arch::asm!("udf #0");
            #[cfg(target_arch = "riscv32")]
            core::arch::asm!("unimp");
        }
    }
}
