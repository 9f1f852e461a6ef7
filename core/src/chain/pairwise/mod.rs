//! The chain on pair terms. `walk` is its step. A compact problem keeps its costs `packed`; any other
//! uses the passes and the `cells` of one lane of the integer method, as here.

mod cells;
mod packed;
#[cfg(test)]
mod tests;
mod walk;

use core::ops::Range;

use cells::Cells;
use walk::Walk;

use super::Chain;
use crate::engine::{Engine, Memory, Outcome, Pass, Series};
use crate::ode::integer::State as Passes;
use crate::{Error, Integer, IntegerTuning, Pairwise, Score, Shape, Simd};

impl Chain {
    /// The method whose passes these are. Its tuning is not used.
    #[inline(always)]
    fn passes(self) -> Integer {
        let tuning = IntegerTuning { hot: [0; 3], cold: [0; 3], hub: 0 };
        Integer { sweeps: self.sweeps, reheat: self.reheat, tuning: Some(tuning) }
    }
}

#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct State {
    passes: Passes,
    walk: Walk,
}

impl<P: Pairwise> Engine<P> for Chain {
    type State = State;
    const CHOICE_MASK: u32 = <Integer as Engine<P>>::CHOICE_MASK;

    fn words(shape: Shape, simd: Simd) -> usize {
        Self::workspace_words(shape, simd)
    }

    fn prepare(&self, problem: &P, shape: Shape, _simd: Simd) -> Result<State, Error> {
        Ok(State {
            passes: self.passes().prepare(problem, shape, Simd::Scalar)?,
            walk: Walk::default(),
        })
    }

    fn cleared(state: &State, groups: usize) -> Range<usize> {
        <Integer as Engine<P>>::cleared(&state.passes, groups)
    }

    fn first_score(state: &mut State, problem: &P, memory: &mut Memory) -> Score<i64> {
        Integer::first_score(&mut state.passes, problem, memory)
    }

    fn forget(state: &mut State, problem: &P, memory: &mut Memory, groups: Range<usize>) {
        Integer::forget(&mut state.passes, problem, memory, groups);
    }

    fn learn(state: &mut State, problem: &P, memory: &mut Memory, groups: Range<usize>) {
        Integer::learn(&mut state.passes, problem, memory, groups);
    }

    fn restart(state: &mut State) {
        <Integer as Engine<P>>::restart(&mut state.passes);
    }

    fn is_idle(state: &State) -> bool {
        <Integer as Engine<P>>::is_idle(&state.passes)
    }

    fn advance(
        &self,
        State { passes, walk }: &mut State,
        problem: &P,
        series: Series,
        memory: &mut Memory,
        budget: &mut usize,
    ) -> Option<Outcome<i64>> {
        let (groups, pass_ends) =
            passes.next_visits(&self.passes(), problem, series, memory, budget);
        if passes.progress.pass == Pass::Place && groups.start == 0 {
            let (choices, is_spin) = (problem.choices(0) as u32, problem.has_spins());
            *walk = Walk::new(series, passes.sizes, choices, is_spin, self.sweeps);
        }
        if passes.progress.is_moving() {
            let mut cells = Cells { problem, store: passes.single(memory.words) };
            walk.visit(
                &mut cells,
                (&mut passes.progress, self.sweeps),
                (memory.starts, &series),
                groups,
            );
        } else {
            passes.clear_or_collect(problem, memory, groups);
        }
        if pass_ends { passes.end_pass(&self.passes(), problem) } else { None }
    }

    fn best(state: &State, groups: usize) -> Range<usize> {
        <Integer as Engine<P>>::best(&state.passes, groups)
    }

    fn outcome(state: &State, groups: usize) -> Range<usize> {
        <Integer as Engine<P>>::outcome(&state.passes, groups)
    }

    fn keep(state: &mut State, memory: &mut Memory) {
        <Integer as Engine<P>>::keep(&mut state.passes, memory);
    }
}
