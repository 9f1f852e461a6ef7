//! What the programs need from a qemu board: a log, an exit status and a clock.

#![no_std]

pub mod counting;
pub mod models;
pub mod scheduler;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::{ExceptionFrame, exception};
use defmt_semihosting as _;

/// Ends the emulation with success.
pub fn finish() -> ! {
    semihosting::process::exit(0)
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    defmt::error!("{}", defmt::Display2Format(info));
    semihosting::process::exit(1)
}

#[defmt::panic_handler]
fn failed_assertion() -> ! {
    semihosting::process::exit(1)
}

#[exception]
unsafe fn HardFault(frame: &ExceptionFrame) -> ! {
    defmt::error!("hard fault at {=u32:#x}", frame.pc());
    semihosting::process::exit(2)
}

/// Starts SysTick on the processor's clock, counting down from `period - 1`.
pub fn start_systick(period: u32) -> SYST {
    let mut systick = defmt::unwrap!(cortex_m::Peripherals::take()).SYST;
    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(period - 1);
    systick.clear_current();
    systick.enable_counter();
    systick
}

/// Runs `work`, and returns its result and the SysTick ticks that it took, less than one period.
pub fn timed<R>(work: impl FnOnce() -> R) -> (R, u32) {
    let (period, before) = (SYST::get_reload() + 1, SYST::get_current());
    let result = work();
    (result, (before + period - SYST::get_current()) % period)
}
