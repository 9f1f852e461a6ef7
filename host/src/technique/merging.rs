//! Whatever several answers agree on is settled, and the smaller problem that is left is searched
//! in the same way. (Genetic renormalisation: Houdayer and Martin, 1999.)

use std::collections::BTreeMap;

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::float_ode::FloatOde;
use super::grafting::{Grafting, recombines};
use super::integer_ode::IntegerOde;
use super::task::{Chance, Outcome, Role, Task, Technique};
use super::worker::Worker;
use crate::allowance::Allowance;
use crate::error::Result;
use crate::landscape::cut::{Adjacency, CutGraph, CutLandscape};
use crate::landscape::matrix::MatrixLandscape;
use crate::landscape::polynomial::PolynomialLandscape;
use crate::landscape::polynomial::factors::Factors;
use crate::landscape::polynomial::substitute::{Image, Substitution};
use crate::landscape::sets::Sets;
use crate::landscape::{Candidate, Concrete, Landscape, Lift, assignments_of, rank_distinct};
use crate::presolve::{Means, Presolve, Reduction};
use crate::switches::{Switches, rewrite};
use crate::tuning::*;

pub(super) struct Merging;

/// A problem that holds some answers to a larger one.
pub(super) struct Smaller {
    pub(super) landscape: Box<dyn Landscape>,
    /// What building it took, beyond the larger one's `merge_work`.
    work: f64,
    /// The first parent.
    pub(super) start: Vec<u32>,
    pub(super) lift: Lift<'static>,
}

impl Technique for Merging {
    fn name(&self) -> &'static str {
        "merging"
    }

    fn role(&self, landscape: &dyn Landscape, switches: Switches) -> Option<Role> {
        let profile = landscape.profile();
        let is_huge = profile.sweep_work > HUGE_SWEEP || profile.merge_work > HUGE_MERGE;
        let chance = Chance {
            first: f64::from(profile.is_local && !is_huge),
            least: LEAST_MERGING[usize::from(profile.is_local)],
        };
        (recombines(landscape) && ode_for(landscape, switches).is_some())
            .then_some(Role::MayFollow(chance))
    }

    fn run(&self, task: &Task, worker: &mut Worker) -> Result<Outcome> {
        let mut merger = Merger {
            random: worker.random(!task.trials.start),
            worker,
            sweeps: task.sweeps.clamp(MERGED_SWEEPS.start, MERGED_SWEEPS.end),
            work: 0.0,
        };
        let child = merger.child(task.landscape, task.parents)?;
        Ok(Outcome { answers: Vec::from_iter(child), work: merger.work, ..Outcome::default() })
    }
}

fn ode_for(landscape: &dyn Landscape, switches: Switches) -> Option<&'static dyn Technique> {
    if IntegerOde::is_usable(landscape, switches) {
        return Some(&IntegerOde);
    }
    switches.allows(FloatOde.name()).then_some(&FloatOde)
}

struct Merger<'a, 'r> {
    worker: &'a mut Worker<'r>,
    random: Xoshiro256PlusPlus,
    sweeps: u32,
    work: f64,
}

impl Merger<'_, '_> {
    /// Merges as many of `parents` as leave a problem that is small enough, and searches that.
    fn child(
        &mut self,
        landscape: &dyn Landscape,
        parents: &[&[u32]],
    ) -> Result<Option<Candidate>> {
        let (mut count, switches) =
            (parents.len().min(self.random.random_range(MERGED_PARENTS)), self.worker.switches());
        while count >= 2 && !self.worker.is_stopped() {
            if let Some(smaller) =
                merge(landscape, &parents[..count], LARGEST_MERGED_SHARE, switches)?
            {
                self.work += landscape.profile().merge_work + smaller.work;
                let solved = self.search(&*smaller.landscape, smaller.start)?;
                return Ok(Some(landscape.relaxed((smaller.lift)(&solved.assignment))));
            }
            count = count * 2 / 3;
        }
        Ok(None)
    }

    /// The best that one batch of the ODE and `start` give together.
    fn search(&mut self, landscape: &dyn Landscape, start: Vec<u32>) -> Result<Candidate> {
        let switches = self.worker.switches();
        let Some(ode) = ode_for(landscape, switches) else { return Ok(landscape.candidate(start)) };
        // Far above the numbers of the run's own trials.
        let (first, cost) = (1 << 62 | self.random.random::<u64>() >> 2, ode.cost(landscape));
        self.work += cost.of(self.sweeps);
        let task = Task {
            landscape,
            parents: &[],
            trials: first..first + cost.trials,
            sweeps: self.sweeps,
            work: 0.0,
            reheat: 0.0,
        };
        let mut trials = ode.run(&task, self.worker)?.answers;
        trials.push(landscape.candidate(start));
        let mut answers = rank_distinct(trials.iter().collect());
        let mut grafted = Vec::new();
        if switches.allows(Grafting.name()) {
            let parents = &assignments_of(&answers);
            grafted = Grafting.run(&Task { parents, ..task }, self.worker)?.answers;
        }
        answers[0] = grafted.first().unwrap_or(answers[0]);
        let child = self.child(landscape, &assignments_of(&answers))?;
        Ok(child.filter(|child| !answers[0].beats(child)).unwrap_or_else(|| answers[0].clone()))
    }
}

/// `None` if more than `largest_share` of the problem is left.
pub(super) fn merge(
    landscape: &dyn Landscape,
    parents: &[&[u32]],
    largest_share: f64,
    switches: Switches,
) -> Result<Option<Smaller>> {
    match landscape.concrete() {
        Concrete::Cut(cut) => Ok(merge_cut(&cut.cut_graph, parents, largest_share, switches)),
        Concrete::Matrix(matrix) => Ok(merge_matrix(matrix, parents, largest_share)),
        Concrete::Polynomial(it) => merge_polynomial(&it.factors, parents, largest_share, switches),
        Concrete::Program(_) | Concrete::Boxes => Ok(None),
    }
}

/// Joins the neighbours on whose relation all parents agree.
fn merge_cut(
    whole: &CutGraph,
    parents: &[&[u32]],
    largest_share: f64,
    switches: Switches,
) -> Option<Smaller> {
    let (graph, parts, base) = (&whole.graph, whole.parts, parents[0]);
    // With two parts, "on different sides" is a relation too: the sides are taken relative to base.
    let flips: Vec<u32> = if parts == 2 { base.to_vec() } else { vec![0; base.len()] };
    let signature = |vertex: usize| {
        let parts = parents.iter().map(|parent| u64::from(parent[vertex] ^ flips[vertex]));
        parts.fold(0, |hash: u64, part| (hash ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    };
    let signatures: Vec<u64> = (0..base.len()).map(signature).collect();
    let mut sets = Sets::singletons(base.len());
    graph
        .edges()
        .filter(|&(u, v, _)| signatures[u] == signatures[v])
        .for_each(|(u, v, _)| sets.join(u, v));
    if sets.count() as f64 > largest_share * base.len() as f64 {
        return None;
    }

    let (cluster, firsts) = sets.numbered();
    let edges = graph.edges().map(|(u, v, weight)| {
        (
            cluster[u] as usize,
            cluster[v] as usize,
            if flips[u] == flips[v] { weight } else { -weight },
        )
    });
    let mut gains = vec![0.0; if whole.gains.is_empty() { 0 } else { firsts.len() * parts }];
    for (slot, gain) in whole.gains.iter().enumerate() {
        gains[cluster[slot / parts] as usize * parts + slot % parts] += gain;
    }
    let merged = CutGraph { graph: Adjacency::new(firsts.len(), edges), parts, gains };
    let (smaller, reduction) = Reduction::new(merged, switches.allows(rewrite::REDUCTION));
    let start: Vec<u32> = firsts.iter().map(|&first| base[first] ^ flips[first]).collect();
    Some(Smaller {
        landscape: Box::new(CutLandscape::new(smaller, switches)),
        work: 0.0,
        start: reduction.restrict(&start),
        lift: Box::new(move |reduced| {
            let part = reduction.lift(reduced);
            cluster
                .iter()
                .zip(&flips)
                .map(|(&cluster, flip)| part[cluster as usize] ^ flip)
                .collect()
        }),
    })
}

/// Holds the spins on which all parents agree.
fn merge_matrix(
    whole: &MatrixLandscape,
    parents: &[&[u32]],
    largest_share: f64,
) -> Option<Smaller> {
    let base = parents[0].to_vec();
    let mirrors = Vec::from_iter(parents.iter().map(|it| u32::from(whole.is_mirrored(&base, it))));
    let is_free = |&spin: &usize| {
        parents.iter().zip(&mirrors).any(|(it, mirror)| it[spin] ^ mirror != base[spin])
    };
    let free = Vec::from_iter((0..base.len()).filter(is_free));
    (free.len() as f64 <= largest_share * base.len() as f64).then(|| Smaller {
        landscape: Box::new(MatrixLandscape::new(whole.spins().restricted(&free, &base))),
        work: 0.0,
        start: free.iter().map(|&spin| base[spin]).collect(),
        lift: Box::new(move |choices| {
            let mut lifted = base.clone();
            free.iter().zip(choices).for_each(|(&spin, &choice)| lifted[spin] = choice);
            lifted
        }),
    })
}

fn merge_polynomial(
    factors: &Factors,
    parents: &[&[u32]],
    largest_share: f64,
    switches: Switches,
) -> Result<Option<Smaller>> {
    let agreement = agreement(factors, parents);
    let choices = |sizes: &[u32]| sizes.iter().map(|&size| f64::from(size)).sum::<f64>();
    if choices(&agreement.sizes) > largest_share * choices(&factors.sizes) {
        return Ok(None);
    }
    let mut presolve = Presolve::substituted(factors, agreement);
    let allowance = &mut Allowance::new(
        MERGED_PRESOLVE_WORK + MERGED_PRESOLVE_PASSES * presolve.factors.pass_work(),
        None,
    );
    presolve.simplify(&mut Means { switches, allowance, most_cells: Some(MERGED_CELLS) });
    let Presolve { factors, way_back } = presolve;
    let landscape = PolynomialLandscape::new(factors, switches)?;
    Ok(Some(Smaller {
        work: allowance.spent() + landscape.set_up_work(),
        landscape: Box::new(landscape),
        start: way_back.restrict(parents[0]),
        lift: Box::new(move |merged| way_back.lift(merged)),
    }))
}

/// Neighbours that split the parents in the same way become one group, which picks a parent.
/// A group on which all agree is fixed, unless it has two choices: those can flip together.
fn agreement(factors: &Factors, parents: &[&[u32]]) -> Substitution {
    let sizes = &factors.sizes;
    let (mut patterns, mut pattern_of, mut options) = (BTreeMap::new(), Vec::new(), Vec::new());
    for (group, &size) in sizes.iter().enumerate() {
        let mut choices: Vec<u32> = Vec::new();
        let mut rank = |choice: u32| {
            choices.iter().position(|&known| known == choice).unwrap_or_else(|| {
                choices.push(choice);
                choices.len() - 1
            })
        };
        let pattern: Vec<usize> = parents.iter().map(|parent| rank(parent[group])).collect();
        if size == 2 {
            rank(1 - parents[0][group]);
        }
        let next = patterns.len();
        pattern_of.push(*patterns.entry((pattern, choices.len())).or_insert(next));
        options.push(choices);
    }
    let (mut sets, mut last_with) =
        (Sets::singletons(sizes.len()), vec![(usize::MAX, 0); patterns.len()]);
    for (number, factor) in factors.list.iter().enumerate() {
        for group in factor.mentions() {
            let (earlier_factor, earlier) =
                std::mem::replace(&mut last_with[pattern_of[group]], (number, group));
            if earlier_factor == number {
                sets.join(earlier, group);
            }
        }
    }

    let mut merged = Substitution::default();
    for (group, choices) in options.into_iter().enumerate() {
        match merged.images.get(sets.first(group)) {
            Some(&Image::Follows { group, .. }) if choices.len() > 1 => {
                merged.images.push(Image::Follows { group, choices })
            }
            _ => merged.keep(choices),
        }
    }
    merged
}
