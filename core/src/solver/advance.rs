//! The part of a step that runs on the vector unit: the method's passes, then rounding.

use super::{Phase, Solver};
use crate::lanes::Task;
use crate::method::rounding;
use crate::{Lanes, Method, Problem, Score};

/// Visits at most `budget` groups, and stops early when the trials are ready to be scored.
pub(super) struct Advance<'s, 'w, P: Problem, M: Method> {
    pub(super) solver: &'s mut Solver<'w, P, M>,
    pub(super) budget: usize,
}

impl<P: Problem, M: Method> Task for Advance<'_, '_, P, M> {
    /// The visits that are left.
    type Output = usize;
    const ALONG_GROUPS: bool = P::ALONG_GROUPS;

    #[inline(always)]
    fn run<V: Lanes>(self) -> usize {
        let Self { solver, mut budget } = self;
        let Solver { problem, method, progress, batch, phase, cursor, workspace, .. } = solver;
        let Some((mut arena, rows)) = workspace.split::<V, M>() else { return 0 };
        let groups = arena.starts.len();
        if let Phase::Begin = phase {
            method.begin(progress, batch, &mut arena);
            (*phase, *cursor) = (Phase::Integrate, 0);
        }
        while budget > 0 {
            let visits = *cursor..*cursor + budget.min(groups - *cursor);
            let pass_ends = visits.end == groups;
            *cursor = if pass_ends { 0 } else { visits.end };
            budget -= visits.len();
            match *phase {
                Phase::Round { pass } => {
                    let record = |group, choices: &[f32]| rows.record(group, choices);
                    rounding::visit(problem, &mut arena, visits, pass == 0, record);
                    if pass_ends {
                        if !rounding::next_pass(&mut arena, pass, method.repair_passes()) {
                            *phase = Phase::Score { lane: 0, sum: Score::default() };
                            break;
                        }
                        *phase = Phase::Round { pass: pass + 1 };
                    }
                }
                _ => {
                    method.visit(progress, problem, batch, &mut arena, visits);
                    if pass_ends && !method.next_pass(progress, problem, batch, &mut arena) {
                        rounding::begin(&mut arena);
                        *phase = Phase::Round { pass: 0 };
                    }
                }
            }
        }
        budget
    }
}
