//! Tasks on processors whose capacities change while the solver runs. Nothing here knows the board,
//! so the host runs it too.

use polychoice_core::{Allocation, Error, Integer, Settings, Solver};

#[rustfmt::skip]
#[allow(dead_code)]
#[path = "models/tasks.rs"]
mod tasks;

/// The slice: half a sweep, which takes well under a period on each board.
const VISITS_A_PERIOD: usize = 3;
const PERIODS_BETWEEN_CHANGES: u32 = 600;
/// A processor is throttled, or recovers: its row, and its new capacity.
const CHANGES: [(usize, i32); 4] = [(2, 50), (1, 45), (2, 140), (0, 40)];

/// The state just before the next change.
pub struct Plan<'a> {
    pub energy: i64,
    /// The least energy, by trying all 729 assignments.
    pub optimum: Option<i64>,
    pub processors: &'a [u32],
    /// A hash of the best answer after each period so far.
    pub history: u32,
}

/// `in_period` waits for the next period, and runs a slice of work in it.
pub fn run(
    mut in_period: impl FnMut(&mut dyn FnMut()),
    mut report: impl FnMut(Plan),
) -> Result<(), Error> {
    let (mut weights, mut workspace) = ([0; tasks::WEIGHT_COUNT], [0; tasks::WORKSPACE_WORDS]);
    let model = tasks::problem()?.copied_to(&mut weights)?;
    let mut solver =
        Solver::new(model, Integer::new(20), Settings::new(0, u64::MAX), &mut workspace)?;
    let mut history = 0u32;
    for mut change in [None].into_iter().chain(CHANGES.map(Some)) {
        for _ in 0..PERIODS_BETWEEN_CHANGES {
            let mut changed = Ok(());
            in_period(&mut || {
                if let Some((row, capacity)) = change.take() {
                    changed = solver.set_bounds(row, 0..=capacity);
                }
                solver.step(VISITS_A_PERIOD);
            });
            changed?;
            // The tasks would be moved here, once `solver.best()` is feasible.
            history = solver
                .best()
                .assignment
                .iter()
                .fold(history, |hash, &it| hash.wrapping_mul(31).wrapping_add(it));
        }
        let best = solver.best();
        report(Plan {
            energy: best.score.value,
            optimum: optimum(solver.problem()),
            processors: best.assignment,
            history,
        });
    }
    Ok(())
}

fn optimum(model: &Allocation<&mut [i16], true>) -> Option<i64> {
    let assignment = |code: u32| [1, 3, 9, 27, 81, 243].map(|place| code / place % 3);
    (0..729)
        .map(|code| model.score(&assignment(code)))
        .filter(|it| it.is_feasible())
        .map(|it| it.value)
        .min()
}
