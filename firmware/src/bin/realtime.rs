//! Tasks on processors inside a control loop. The solver gets a fixed slice of each SysTick period,
//! capacities change while it runs, and it carries on from its last answer.

#![no_std]
#![no_main]

use core::cell::Cell;
use core::sync::atomic::{AtomicU32, Ordering};

use defmt::{info, unwrap};
use polychoice_firmware::{finish, scheduler, start_systick, timed};

const PERIOD_TICKS: u32 = 2000;

static PERIODS: AtomicU32 = AtomicU32::new(0);

#[cortex_m_rt::exception]
fn SysTick() {
    // Only this handler writes, so it needs no read-modify-write, which the M0 lacks.
    PERIODS.store(PERIODS.load(Ordering::Relaxed) + 1, Ordering::Relaxed);
}

#[cortex_m_rt::entry]
fn main() -> ! {
    start_systick(PERIOD_TICKS).enable_interrupt();
    let busiest = Cell::new(0);
    let in_period = |slice: &mut dyn FnMut()| {
        cortex_m::asm::wfi();
        let period = PERIODS.load(Ordering::Relaxed);
        busiest.set(timed(slice).1.max(busiest.get()));
        defmt::assert_eq!(PERIODS.load(Ordering::Relaxed), period, "the slice overran its period");
    };
    unwrap!(scheduler::run(in_period, |plan| {
        info!(
            "energy {}, processors {}, history {}, busiest slice {} of {} ticks",
            plan.energy,
            plan.processors,
            plan.history,
            busiest.take(),
            PERIOD_TICKS
        );
        defmt::assert_eq!(Some(plan.energy), plan.optimum);
    }));
    finish()
}
