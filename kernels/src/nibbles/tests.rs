//! Batches in nibbles against a recount, and against each other.

use std::sync::atomic::AtomicBool;

use polychoice_core::{IntegerTuning, Simd};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::{Annealing, NibbleCut, Resampling};
use crate::{Batch, Candidate, CutTables};

struct Graph {
    ends: Vec<u32>,
    neighbours: Vec<u32>,
    weights: Vec<f64>,
    parts: usize,
    gains: Vec<f64>,
}

impl Graph {
    /// Vertex 0 is next to all others, and each other pair is an edge by this `chance`.
    fn random(
        vertices: usize,
        parts: usize,
        chance: f64,
        [least, most]: [i32; 2],
        gain: i32,
    ) -> Self {
        let random = &mut Random::seed_from_u64((vertices * parts) as u64 + most as u64);
        let mut lists = vec![Vec::new(); vertices];
        for (u, v) in (0..vertices).flat_map(|u| (0..u).map(move |v| (u, v))) {
            if v == 0 || random.random_bool(chance) {
                let weight = f64::from(random.random_range(least..=most));
                lists[u].push((v as u32, weight));
                lists[v].push((u as u32, weight));
            }
        }
        let ends =
            (1..=vertices).map(|count| lists[..count].iter().map(|it| it.len() as u32).sum());
        let (neighbours, weights) = lists.iter().flatten().copied().unzip();
        let gains = (0..if gain > 0 { vertices * parts } else { 0 })
            .map(|_| random.random_range(-gain..=gain));
        Self {
            ends: ends.collect(),
            neighbours,
            weights,
            parts,
            gains: gains.map(f64::from).collect(),
        }
    }

    fn form(&self, pinned: Option<usize>) -> Option<NibbleCut> {
        let Self { ends, neighbours, weights, parts, gains } = self;
        NibbleCut::new(CutTables { ends, neighbours, weights, parts: *parts, gains }, 1.0, pinned)
    }

    /// The weight at `vertex` that is cut if it is in `part`, and its gain.
    fn worth(&self, x: &[u32], vertex: usize, part: u32) -> [f64; 2] {
        let list = vertex.checked_sub(1).map_or(0, |it| self.ends[it] as usize)
            ..self.ends[vertex] as usize;
        let cut =
            list.filter(|&it| x[self.neighbours[it] as usize] != part).map(|it| self.weights[it]);
        [cut.sum(), self.gains.get(vertex * self.parts + part as usize).copied().unwrap_or(0.0)]
    }
}

fn run(cut: &NibbleCut, simd: Simd, annealing: Annealing, start: Option<&[u32]>) -> Vec<Candidate> {
    attempt(cut, simd, annealing, start).unwrap()
}

fn attempt(
    cut: &NibbleCut,
    simd: Simd,
    annealing: Annealing,
    start: Option<&[u32]>,
) -> Option<Vec<Candidate>> {
    let stopped = &AtomicBool::new(false);
    let batch =
        Batch { seed: 3, trials: 0..64, simd, fixed: &[], start, sweeps_a_step: 1.0, stopped };
    cut.run(&annealing, &batch, &mut vec![0xdead_beef; cut.words(&annealing) + 1][1..])
}

fn annealing(sweeps: u32, rounds: u32) -> Annealing {
    let resampling = (rounds > 0).then_some(Resampling { rounds, delay: 0.2, replaced: 8 });
    let tuning = IntegerTuning { hot: [90, 220, 80], cold: [15, 130, 200], hub: 220 };
    Annealing { sweeps, cooling: 1.0, tuning, resampling, width: 1, answers: 64 }
}

#[test]
fn answers_are_local_optima_with_exact_costs_and_the_same_on_every_back_end() {
    let weights = [
        (150, [1, 1]),
        (140, [-1, 1]),
        (60, [-5, 5]),
        (60, [1, 17]),
        (40, [-200, 200]),
        (5, [-2000, 2000]),
    ];
    for ((vertices, weights), parts) in
        weights.into_iter().flat_map(|it| [2, 3, 4, 5, 7, 11].map(|k| (it, k)))
    {
        for (chance, gain, pinned) in [(0.1, 0, None), (0.05, 9, Some(0)), (0.9, 0, None)] {
            let graph = Graph::random(vertices, parts, chance, weights, gain);
            let (pinned, case) = (pinned.filter(|_| parts == 2), (vertices, parts, chance));
            let cut = graph.form(pinned).unwrap();
            let answers = run(&cut, Simd::Auto.resolve().unwrap(), annealing(6, 2), None);
            assert!(answers.is_sorted_by_key(|it| it.score.value) && !answers.is_empty());
            for Candidate { assignment: x, score } in answers.iter().step_by(9) {
                let own = (0..vertices).map(|it| graph.worth(x, it, x[it]));
                assert_eq!(
                    -own.map(|[cut, gain]| cut / 2.0 + gain).sum::<f64>(),
                    score.value,
                    "{case:?}"
                );
                for vertex in (0..vertices).filter(|&it| Some(it) != pinned) {
                    let worth = |part| graph.worth(x, vertex, part).iter().sum::<f64>();
                    assert!((0..parts as u32).all(|it| worth(it) <= worth(x[vertex])), "{case:?}");
                }
                assert!(pinned.is_none_or(|it| x[it] == 0));
            }
            for simd in Simd::available().filter(|_| chance < 0.5 || parts < 4) {
                let same = run(&cut, simd, annealing(6, 2), None);
                assert!(
                    same.iter()
                        .map(|it| &it.assignment)
                        .eq(answers.iter().map(|it| &it.assignment))
                );
            }
        }
    }
}

#[test]
fn longer_trials_end_better_in_every_width_and_resampling_lifts_the_worst() {
    for (parts, weights) in [(2, [-1, 1]), (2, [-50, 50]), (3, [-1, 1]), (6, [-20, 20])] {
        let cut = Graph::random(250, parts, 0.08, weights, 0).form(None).unwrap();
        let [greedy, long, resampled] =
            [annealing(0, 0), annealing(24, 0), annealing(24, 8)].map(|it| {
                let answers = run(&cut, Simd::Auto.resolve().unwrap(), it, None);
                [0, answers.len() / 2].map(|rank| answers[rank].score.value)
            });
        assert!(
            resampled[1] < long[1] && long[1] < greedy[0],
            "{parts}: {greedy:?} {long:?} {resampled:?}"
        );
    }
}

#[test]
fn the_first_of_two_batches_side_by_side_goes_as_it_would_alone() {
    for (parts, weights) in [(2, [1, 1]), (2, [-50, 50]), (3, [-1, 1]), (6, [-20, 20])] {
        let graph = Graph::random(200, parts, 0.05, weights, 3);
        let (cut, wide) =
            (graph.form(None).unwrap(), Annealing { width: 2, answers: 128, ..annealing(3, 1) });
        assert!(attempt(&cut, Simd::Portable, wide, None).is_none());
        if Simd::Avx512.resolve().is_none() {
            continue;
        }
        let (alone, both) =
            (run(&cut, Simd::Portable, annealing(3, 1), None), run(&cut, Simd::Avx512, wide, None));
        let shared = |some: &[Candidate], others: &[Candidate]| {
            some.iter()
                .filter(|it| others.iter().any(|other| other.assignment == it.assignment))
                .count()
        };
        // A few lanes may settle for one pass more in the one run than in the other.
        let counts = [shared(&alone, &both), alone.len(), shared(&both, &alone), both.len()];
        assert!(
            10 * counts[0] > 9 * counts[1] && 3 * counts[2] < 2 * counts[3],
            "{parts}: {counts:?}"
        );
        for Candidate { assignment: x, score } in &both {
            let own = (0..200).map(|it| graph.worth(x, it, x[it]));
            assert_eq!(-own.map(|[cut, gain]| cut / 2.0 + gain).sum::<f64>(), score.value);
        }
    }
}

#[test]
fn a_trial_that_is_not_reheated_keeps_its_start() {
    for parts in [2, 3] {
        let cut = Graph::random(80, parts, 0.1, [-9, 9], 3).form(None).unwrap();
        let best = run(&cut, Simd::Portable, annealing(30, 0), None).remove(0);
        let again = run(&cut, Simd::Portable, annealing(0, 0), Some(&best.assignment));
        assert!(again.len() == 64 && again.iter().all(|it| it.assignment == best.assignment));
    }
}

#[test]
fn weights_that_could_overflow_a_field_are_refused() {
    assert!(Graph::random(9, 2, 1.0, [1023, 1023], 0).form(None).is_some());
    assert!(Graph::random(9, 2, 1.0, [1024, 1024], 0).form(None).is_none());
    assert!(Graph::random(3, 3, 1.0, [70_000, 70_000], 0).form(None).is_none());
}
