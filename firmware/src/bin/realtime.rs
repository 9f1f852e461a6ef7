//! Channel assignment inside a control loop. The solver gets a fixed slice of each SysTick period,
//! interference changes while it runs, and it carries on from its last answer.

#![no_std]
#![no_main]

use core::sync::atomic::{AtomicU32, Ordering};

use defmt::{info, unwrap};
use polychoice_core::{Error, Inertial, Literal, Polynomial, Problem, Settings, Solver};
use polychoice_firmware::models::channels;
use polychoice_firmware::{finish, start_systick, timed};

const PERIOD_TICKS: u32 = 8000;
/// The slice: one sweep, which takes well under half a period on each board.
const VISITS_A_PERIOD: usize = 6;
const PERIODS_BETWEEN_CHANGES: u32 = 600;
/// Measurements that arrive over time: two access points, and how much they now interfere.
const CHANGES: [(u32, u32, i32); 4] = [(0, 3, 12), (2, 3, 11), (1, 2, 0), (3, 4, 1)];

static PERIODS: AtomicU32 = AtomicU32::new(0);

#[cortex_m_rt::exception]
fn SysTick() {
    // Only this handler writes, so it needs no read-modify-write, which the M0 lacks.
    PERIODS.store(PERIODS.load(Ordering::Relaxed) + 1, Ordering::Relaxed);
}

fn set_interference(
    solver: &mut Solver<Polynomial<&mut [i32]>>,
    (a, b, weight): (u32, u32, i32),
) -> Result<(), Error> {
    (0..3).try_for_each(|channel| {
        solver.set_term(&[Literal::is(a, channel), Literal::is(b, channel)], weight)
    })
}

/// The least interference, by trying all 729 assignments.
fn optimum(model: &impl Problem<Value = i64>) -> Option<i64> {
    let assignment = |code: u32| [1, 3, 9, 27, 81, 243].map(|place| code / place % 3);
    (0..729)
        .map(|code| model.score(&assignment(code)))
        .filter(|it| it.is_feasible())
        .map(|it| it.value)
        .min()
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut weights = channels::WEIGHTS;
    let mut workspace = [0; channels::WORKSPACE_WORDS];
    let model = unwrap!(Polynomial::new(&channels::WORDS, &mut weights[..]));
    let mut method = Inertial::new(12);
    method.reheat = 1.0;
    let mut solver =
        unwrap!(Solver::new(model, method, Settings::new(0, u64::MAX), &mut workspace));
    unwrap!(solver.fix(&channels::FIXED));

    start_systick(PERIOD_TICKS).enable_interrupt();
    for mut change in [None].into_iter().chain(CHANGES.map(Some)) {
        let mut busiest = 0;
        for _ in 0..PERIODS_BETWEEN_CHANGES {
            cortex_m::asm::wfi();
            let period = PERIODS.load(Ordering::Relaxed);
            let (_, ticks) = timed(|| {
                if let Some(change) = change.take() {
                    unwrap!(set_interference(&mut solver, change));
                }
                solver.step(VISITS_A_PERIOD)
            });
            // The radios would be tuned here, from `solver.best()`.
            defmt::assert_eq!(
                PERIODS.load(Ordering::Relaxed),
                period,
                "the slice overran its period"
            );
            busiest = busiest.max(ticks);
        }
        let best = solver.best();
        info!(
            "interference {}, channels {}, busiest slice {} of {} ticks",
            best.score.value, best.assignment, busiest, PERIOD_TICKS
        );
        defmt::assert_eq!(Some(best.score.value), optimum(solver.problem()));
    }
    finish()
}
