//! The jobs that are no batch of the ODE: each gives one answer.

use polychoice_core::focus::Policy;

use super::chain;
use super::dynamics::Dynamics;
use super::tuner::Offsets;
use super::worker::Worker;
use crate::error::Result;
use crate::landscape::{Candidate, Landscape};

#[derive(Clone, Copy)]
pub(super) struct Walks {
    pub(super) dynamics: Dynamics,
    pub(super) work: f64,
    pub(super) reheat: f32,
    pub(super) offsets: Offsets,
    pub(super) trial: u64,
}

impl Walks {
    /// Runs from the first of `parents`, or breeds two.
    pub(super) fn run<L: Landscape>(
        self,
        worker: &mut Worker,
        landscape: &L,
        parents: &[&[u32]],
    ) -> Result<Candidate> {
        let (Self { dynamics, work, reheat, offsets, trial }, start) =
            (self, parents.first().copied());
        let Some(form) = landscape.chain().filter(|_| landscape.groups() > 0) else {
            return Ok(landscape
                .candidate(start.map_or_else(|| vec![0; landscape.groups()], <[u32]>::to_vec)));
        };
        let policy = match dynamics {
            // Narrowing may leave no row.
            Dynamics::Chain(Policy::Ejections | Policy::Swaps) if form.traits.rows.is_none() => {
                Policy::Weights
            }
            Dynamics::Chain(Policy::Tabu)
                if form.traits.rows.is_some_and(|rows| !rows.is_permutation) =>
            {
                Policy::Weights
            }
            Dynamics::Chain(policy) => policy,
            _ if form.traits.has_floor => Policy::Tabu,
            _ => Policy::Annealing,
        };
        let course = chain::course(form, policy, work, start.map(|_| reheat), offsets);
        let random = &mut worker.random(trial);
        match (dynamics, parents) {
            (Dynamics::Exact, [start, ..]) => {
                Ok(worker.solve_regions(landscape, start.to_vec(), 0.0, work, random))
            }
            (Dynamics::Exact, []) => {
                // It takes on the whole problem, led by a short walk.
                let lead = chain::course(form, Policy::Weights, work / 8.0, None, offsets);
                let first = worker.walk(landscape, form, lead, trial, None)?.assignment;
                Ok(worker.solve_regions(landscape, first, 1.0, work, random))
            }
            (Dynamics::Breeding, &[one, other]) => {
                chain::breed(worker, landscape, form, course, [one, other], random)
            }
            _ => worker.walk(landscape, form, course, trial, start),
        }
    }
}

/// The best of so many cuts from coarse to fine. Each new one is then combined with the best so far.
pub(super) fn by_levels<L: Landscape>(
    worker: &mut Worker,
    landscape: &L,
    count: u32,
    trial: u64,
    parents: &[&[u32]],
) -> Candidate {
    let random = &mut worker.random(trial);
    let mut best = landscape.verdict(landscape.by_levels(parents, random));
    for _ in (0..count / 2).take_while(|_| !worker.is_stopped()) {
        let mut other = landscape.verdict(landscape.by_levels(&[], random));
        if other.beats::<L>(&best) {
            std::mem::swap(&mut best, &mut other);
        }
        let child =
            landscape.verdict(landscape.by_levels(&[&best.assignment, &other.assignment], random));
        best = if best.beats::<L>(&child) { best } else { child };
    }
    best
}
