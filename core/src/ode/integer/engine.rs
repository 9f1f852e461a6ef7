//! The integer method as an engine: each pass, in one lane or in many.
//!
//! Its words are the best answer, and then the cells of one trial; or with many lanes, the best
//! answer, the outcome, and then the registers.

use core::ops::Range;

use super::passes::{CHOICE_BITS, Placing, Store, noise_of, place, sweep};
use super::schedule::{Schedule, Sizes};
use super::state::{Greedy, State, add_up, slots_of};
use super::wide::{Wide, lanes};
use super::{Integer, IntegerTuning};
use crate::engine::{Engine, Memory, Outcome, Pass, Progress, Series};
use crate::error::require;
use crate::kernels::ternary::Noise;
use crate::lanes::{Both, IntTask, Ints, Register};
use crate::{Error, Pairwise, Score, Shape, Simd};

impl<P: Pairwise> Engine<P> for Integer {
    type State = State;
    const CHOICE_MASK: u32 = (1 << CHOICE_BITS) - 1;

    fn words(shape: Shape, simd: Simd) -> usize {
        Self::workspace_words(shape, simd)
    }

    fn prepare(&self, problem: &P, shape: Shape, simd: Simd) -> Result<State, Error> {
        let is_within = |it: &IntegerTuning| {
            it.hub <= 512 && it.hot.iter().chain(&it.cold).all(|&it| it <= IntegerTuning::MOST)
        };
        require(
            self.sweeps > 0 && self.reheat <= 100 && self.tuning.iter().all(is_within),
            Error::BadSetting,
        )?;
        require(shape.widest <= 1 << CHOICE_BITS, Error::TooLarge)?;
        Ok(State {
            shape,
            simd,
            progress: Progress::default(),
            greedy: Greedy::No,
            is_untouched: true,
            shift: 0,
            has_stale_loads: false,
            load: 0,
            links: 0,
            sizes: Sizes::default(),
            tuning: self
                .tuning
                .unwrap_or_else(|| IntegerTuning::suiting(problem.choices(0), self.sweeps)),
            sums: None,
        })
    }

    fn cleared(state: &State, groups: usize) -> Range<usize> {
        0..groups + if state.lanes() == 1 { state.shape.slots } else { 0 }
    }

    fn first_score(_state: &mut State, problem: &P, _memory: &mut Memory) -> Score<i64> {
        Score::feasible(problem.first_value())
    }

    fn forget(state: &mut State, problem: &P, memory: &mut Memory, groups: Range<usize>) {
        state.weigh(problem, memory, groups, -1);
    }

    fn learn(state: &mut State, problem: &P, memory: &mut Memory, groups: Range<usize>) {
        state.weigh(problem, memory, groups, 1);
    }

    fn restart(state: &mut State) {
        (state.progress.pass, state.greedy) = (Pass::Idle, Greedy::No);
    }

    fn is_idle(state: &State) -> bool {
        state.progress.pass == Pass::Idle
    }

    fn advance(
        &self,
        state: &mut State,
        problem: &P,
        series: Series,
        memory: &mut Memory,
        budget: &mut usize,
    ) -> Option<Outcome<i64>> {
        let (visits, pass_ends) = state.next_visits(self, problem, series, memory, budget);
        let passes = Passes { method: self, state, problem, series, memory, visits };
        match passes.state.lanes() {
            1 => passes.run_single(),
            _ => passes.state.simd.dispatch_ints(passes).flatten(),
        };
        if pass_ends { state.end_pass(self, problem) } else { None }
    }

    fn best(_state: &State, groups: usize) -> Range<usize> {
        0..groups
    }

    fn outcome(_state: &State, groups: usize) -> Range<usize> {
        groups..2 * groups
    }

    fn keep(_state: &mut State, memory: &mut Memory) {
        if let Some((best, rest)) = memory.words.split_at_mut_checked(memory.starts.len()) {
            best.iter_mut().zip(rest).for_each(|(best, choice)| *best = *choice);
        }
    }
}

/// Some visits of the current pass.
struct Passes<'a, 'w, P> {
    method: &'a Integer,
    state: &'a mut State,
    problem: &'a P,
    series: Series,
    memory: &'a mut Memory<'w>,
    visits: Range<usize>,
}

/// Does a pass that moves groups; a settling one returns something other than 0 where any moved.
#[inline(always)]
fn visit<P: Pairwise, S: Store>(
    store: &mut S,
    (method, state, problem): (&Integer, &State, &P),
    starts: &[u32],
    visits: Range<usize>,
    warm: bool,
    noise: Noise<S::Lanes>,
) -> S::Lanes {
    let placing = match state.progress.pass {
        Pass::Settle => Placing::Cheapest,
        Pass::Place if warm => Placing::Warm,
        Pass::Place if state.places_greedily() => Placing::Cheapest,
        Pass::Place => Placing::Fresh,
        _ => {
            let remaining = state.progress.remaining(method.sweeps);
            sweep(
                store,
                problem,
                starts,
                visits,
                &Schedule::new(&state.tuning, state.sizes, remaining),
                noise,
            );
            return S::Lanes::splat(0);
        }
    };
    place(store, problem, starts, visits, placing, noise)
}

impl<P: Pairwise> Passes<'_, '_, P> {
    #[inline(always)]
    fn run_single(self) -> Option<()> {
        let Self { method, state, problem, series, memory, visits } = self;
        if !state.progress.is_moving() {
            return state.clear_or_collect(problem, memory, visits);
        }
        let [slope, offset] =
            noise_of(series.seed, series.next_trial, state.progress.count).map(i32::from);
        let (mut store, noise) = (state.single(memory.words), Noise { slope, offset });
        state.progress.has_moved |=
            visit(&mut store, (method, state, problem), memory.starts, visits, series.warm, noise)
                != 0;
        Some(())
    }
}

impl<P: Pairwise> IntTask for Passes<'_, '_, P> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<R: Register>(self) -> Option<()> {
        let Self { method, state, problem, series, memory, visits } = self;
        let (outcome, registers) =
            memory.words.get_mut(state.shape.groups..)?.split_at_mut_checked(state.shape.groups)?;
        let mut store = Wide::<R>::new(registers, state.shape, state.shift)?;
        match state.progress.pass {
            Pass::Idle | Pass::Clear => {
                let mut kept = Both::<R>::splat(0);
                let lanes: &mut [i16] = bytemuck::must_cast_slice_mut(&mut kept.0);
                *lanes.first_mut()? = (state.greedy == Greedy::Shown).into();
                for view in store.views.get_mut(slots_of(problem, &visits))? {
                    *view = (Both::unpack(*view) * kept).pack();
                }
            }
            Pass::Collect => {
                let (trial, mut sums) =
                    (state.progress.count as usize, state.sums.unwrap_or_default());
                macro_rules! collect {
                    ($problem:expr) => {{
                        let problem = &$problem;
                        for (choice, group) in
                            outcome.get_mut(visits.clone())?.iter_mut().zip(visits.start..)
                        {
                            let collected = store.collect(problem, group, trial)?;
                            *choice = collected.0;
                            add_up(&mut sums, problem, group, collected);
                        }
                    }};
                }
                if problem.has_spins() {
                    collect!(problem.borrowed::<true>())
                } else {
                    collect!(problem.borrowed::<false>())
                }
                state.sums = state.sums.and(Some(sums));
            }
            _ => {
                let mut lines = [Both::<R>::splat(0); 2];
                let (slopes, offsets) = bytemuck::must_cast_slice_mut(&mut lines)
                    .split_at_mut_checked(size_of::<R>())?;
                for ((slope, offset), lane) in slopes.iter_mut().zip(offsets).zip(0..) {
                    [*slope, *offset] = noise_of(
                        series.seed,
                        series.next_trial.wrapping_add(lane),
                        state.progress.count,
                    );
                }
                let noise = Noise { slope: lines[0], offset: lines[1] };
                let moved = visit(
                    &mut store,
                    (method, state, problem),
                    memory.starts,
                    visits,
                    series.warm,
                    noise,
                );
                state.progress.has_moved |= lanes(&moved.0).iter().any(|&lane| lane != 0);
            }
        }
        Some(())
    }
}
