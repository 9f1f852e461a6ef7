//! Walks of the chain: which policies suit a landscape, and their settings.

use polychoice_core::focus::{Course, Policy};
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::tuner::Offsets;
use super::worker::Worker;
use crate::error::Result;
use crate::landscape::chain::{ChainForm, Traits};
use crate::landscape::{Candidate, Landscape};

/// The work of one of the chain's elementary steps.
const STEP_WORK: f64 = 2.0;

/// The length of a child's walk.
const BREEDING_SWEEPS: f64 = 100.0;

/// The likeliest to pay first.
pub(super) fn policies(traits: Traits) -> &'static [Policy] {
    use Policy::{Ejections, Repairs, Swaps, Undercutting, Weights};
    match traits {
        Traits { rows: Some(rows), .. } if rows.is_permutation => &[Policy::Tabu, Swaps],
        Traits { rows: Some(_), favours_ode: true, .. } => &[Swaps],
        Traits { rows: Some(rows), has_constraints, .. } => match (rows.is_linear, has_constraints)
        {
            (true, false) if rows.is_dense => &[Ejections, Weights],
            (true, false) => &[Weights, Ejections],
            (true, true) => &[Weights, Ejections, Undercutting, Repairs],
            (false, _) => &[Swaps, Ejections, Weights, Repairs],
        },
        Traits { has_constraints: true, .. } => &[
            Policy::Weights,
            Policy::Undercutting,
            Policy::Fading,
            Policy::Repairs,
            Policy::Annealing,
        ],
        Traits { has_clauses: true, .. } => &[Policy::Weights, Policy::Fading, Policy::Annealing],
        Traits { favours_ode: true, .. } | Traits { has_floor: false, .. } => {
            &[Policy::Annealing, Policy::Tabu]
        }
        _ => &[Policy::Annealing, Policy::Fading, Policy::Tabu],
    }
}

/// What the chain's policies count for beside the ODE, which nearly always wins cuts into few parts.
pub(super) fn prior(landscape: &impl Landscape) -> f64 {
    if landscape.chain().is_some_and(|form| form.traits.favours_ode) { 0.2 } else { 1.0 }
}

/// How many first batches of the ODE the chain runs ahead by.
pub(super) fn lead(landscape: &impl Landscape) -> f64 {
    match landscape.chain().map(|form| form.traits) {
        Some(Traits { rows: Some(rows), .. }) if rows.is_permutation => 30.0,
        Some(Traits { rows: Some(_), has_constraints: true, .. }) => 8.0,
        _ => 1.0,
    }
}

/// A walk of so much `work`. One from an answer goes through a share `reheat` of the cooling again.
pub(super) fn course(
    form: &ChainForm,
    policy: Policy,
    work: f64,
    reheat: Option<f32>,
    offsets: Offsets,
) -> Course {
    let [hot, cold, noise, push, _, penalties] = offsets.map(|it| libm::exp(it.into()));
    let mut course = Course::new(policy, (work / STEP_WORK) as u64);
    let scaled = |constant: u32, factor: f64| (f64::from(constant) * factor).ceil() as u32;
    course.hot = scaled(course.hot, if form.traits.is_flat { hot } else { 2.5 * hot });
    course.cold = scaled(course.cold, cold);
    course.tenure = scaled(course.tenure, noise);
    course.greed = scaled(course.greed, push * penalties);
    course.growth = scaled(course.growth, push);
    course.fading = scaled(course.fading, noise);
    if let Some(rows) = form.traits.rows {
        course.is_permutation = rows.is_permutation;
        if rows.is_permutation {
            (course.hot, course.cold) = (scaled(150, hot), scaled(20, cold));
        }
        // A soft edge lets a knapsack's walk pass through many full answers.
        let width = (9.0 + 1.5 * offsets[5].clamp(-2.0, 1.0)) as u8;
        let is_soft = rows.is_dense && policy == Policy::Ejections
            || policy == Policy::Swaps && offsets[2] > 0.0;
        course.softness = is_soft.then_some(width);
        match policy {
            Policy::Ejections => {
                (course.depth, course.growth) =
                    (2, course.growth * if rows.is_dense { 8 } else { 4 })
            }
            Policy::Weights if rows.is_linear && !form.traits.has_constraints => {
                course.toll = scaled(750, cold)
            }
            _ => {}
        }
    }
    course.reheat = reheat.map_or(100, |share| (100.0 * share) as u8);
    course.has_floor = form.traits.has_floor;
    course
}

/// Two answers breed for so much `work`: both give way to their children, which take whole parts
/// from each and are then improved by a short walk. Returns the best that was seen.
pub(super) fn breed<L: Landscape>(
    worker: &mut Worker,
    landscape: &L,
    form: &ChainForm,
    course: Course,
    parents: [&[u32]; 2],
    random: &mut Xoshiro256PlusPlus,
) -> Result<Candidate> {
    let walk = (BREEDING_SWEEPS * form.traits.sweep_work) as u64;
    let (mut pair, mut best) = (parents.map(<[u32]>::to_vec), None::<Candidate>);
    let mut elites = [None::<Candidate>, None];
    for generation in 0..(course.work / (2 * walk)).max(1) {
        let mut child = |first: usize| {
            let start = landscape.cross([&pair[first], &pair[1 - first]], &mut |count| {
                random.random_range(0..count)
            });
            worker.walk(
                landscape,
                form,
                Course { work: walk, ..course },
                random.random(),
                start.as_deref(),
            )
        };
        let children = [child(0)?, child(1)?];
        for child in &children {
            for kept in [&mut best, &mut elites[0]] {
                if kept.as_ref().is_none_or(|kept| !kept.beats::<L>(child)) {
                    *kept = Some(child.clone());
                }
            }
        }
        pair = children.map(|child| child.assignment);
        // The best of the cycle before last comes back, which keeps the two apart.
        if generation % 10 == 9 {
            elites.swap(0, 1);
            if let Some(elite) = elites[0].take() {
                pair[0] = elite.assignment;
            }
        }
        if worker.is_stopped()
            || landscape
                .bound()?
                .zip(best.as_ref())
                .is_some_and(|(bound, best)| best.score.reaches(&bound, L::SENSE))
        {
            break;
        }
    }
    Ok(best.unwrap_or_else(|| landscape.candidate(parents[0].to_vec())))
}
