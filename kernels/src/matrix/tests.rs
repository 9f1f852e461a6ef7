//! Trials on a matrix against a recount in doubles, and against each other.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use polychoice_core::Simd;
use polychoice_core::matrix::Heat;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::{Cooling, CouplingsDraft, DenseSpins};
use crate::{Batch, Candidate};

const COOLING: Cooling = Cooling {
    sweeps: 30,
    share: 1.0,
    hot: Heat { dead_zone: 0.2, push: 0.6, noise: 0.4 },
    cold: Heat { dead_zone: 0.03, push: 0.1, noise: 0.2 },
};

struct Plain {
    pairs: Vec<(usize, usize, i32)>,
    biases: Vec<f64>,
    factor: f64,
}

impl Plain {
    fn random(order: usize, [least, most]: [i32; 2], factor: f64) -> Self {
        let random = &mut Random::seed_from_u64(order as u64);
        let pairs = (0..order).flat_map(|one| (0..one).map(move |other| (one, other)));
        let pairs = Vec::from_iter(pairs.map(|(a, b)| (a, b, random.random_range(least..=most))));
        let biases = (0..order).map(|_| f64::from(random.random_range(-most..=most))).collect();
        Self { pairs, biases, factor }
    }

    fn spins(&self) -> DenseSpins {
        let mut draft = CouplingsDraft::new(self.biases.len()).unwrap();
        self.pairs.iter().for_each(|&(one, other, it)| _ = draft.add(one, other, it).unwrap());
        DenseSpins::new(Arc::new(draft.finish()), self.factor, self.biases.clone(), 7.0)
    }

    fn cost(&self, choices: &[u32]) -> f64 {
        let spin = |it: usize| 2.0 * f64::from(choices[it]) - 1.0;
        let pairs =
            self.pairs.iter().map(|&(a, b, it)| self.factor * f64::from(it) * spin(a) * spin(b));
        7.0 - pairs
            .chain(self.biases.iter().enumerate().map(|(it, bias)| bias * spin(it)))
            .sum::<f64>()
    }
}

fn trials(spins: &DenseSpins, count: u64, simd: Simd, start: Option<&[u32]>) -> Vec<Candidate> {
    let stopped = &AtomicBool::new(false);
    let batch =
        Batch { seed: 3, trials: 0..count, simd, fixed: &[], start, sweeps_a_step: 1.0, stopped };
    spins.run(&COOLING, &batch, &mut vec![0xdead_beef; spins.words()]).unwrap()
}

#[test]
fn answers_are_local_optima_with_true_costs_and_the_same_on_every_back_end() {
    // Where all pull the same way, a field passes 16 bits.
    let kinds = [
        (1, [-1, 1]),
        (17, [-1, 1]),
        (64, [-127, 127]),
        (300, [126, 127]),
        (70, [-32767, 32767]),
        (33, [128, 128]),
    ];
    for ((order, range), factor) in kinds.into_iter().flat_map(|it| [(it, 0.25), (it, -1.0)]) {
        let plain = Plain::random(order, range, factor);
        let spins = plain.spins();
        for start in [None, Some(&vec![1; order][..])] {
            let expected = trials(&spins, 2, Simd::Scalar, start);
            for Candidate { assignment, score } in &expected {
                assert_eq!([score.value, spins.cost(assignment)], [plain.cost(assignment); 2]);
                for spin in (0..order).step_by(1 + order / 20) {
                    let mut flipped = assignment.clone();
                    flipped[spin] ^= 1;
                    assert!(plain.cost(&flipped) >= score.value && score.value >= spins.bound());
                }
            }
            for simd in Simd::available() {
                let own = trials(&spins, 2, simd, start);
                assert!(
                    own.iter().zip(&expected).all(|(a, b)| a.assignment == b.assignment),
                    "{simd:?}"
                );
            }
        }
    }
}

#[test]
fn trials_reach_the_brute_force_optimum() {
    for order in 10..14 {
        let plain = Plain::random(order, [-100, 100], 0.5);
        let all = (0..1u32 << order)
            .map(|bits| plain.cost(&Vec::from_iter((0..order).map(|it| bits >> it & 1))));
        let found =
            trials(&plain.spins(), 128, Simd::Scalar, None).into_iter().map(|it| it.score.value);
        assert_eq!(found.reduce(f64::min), all.reduce(f64::min));
    }
}

#[test]
fn a_restriction_differs_from_the_whole_by_a_constant() {
    let (plain, free) = (Plain::random(40, [-300, 300], -0.25), [1, 5, 16, 17, 39]);
    let mut choices = Vec::from_iter((0..40).map(|it| it % 3 % 2));
    let smaller = plain.spins().restricted(&free, &choices);
    let differences = Vec::from_iter((0..32).map(|bits| {
        let own = [0, 1, 2, 3, 4].map(|it| bits >> it & 1);
        free.iter().zip(own).for_each(|(&spin, choice)| choices[spin] = choice);
        plain.cost(&choices) - smaller.cost(&own)
    }));
    assert_eq!(differences, [differences[0]; 32]);
}

#[test]
fn cells_are_as_narrow_as_their_sums_allow() {
    let bytes_a_cell = |weights: &[i32]| {
        let mut draft = CouplingsDraft::new(32).unwrap();
        weights.iter().try_for_each(|&weight| draft.add(3, 1, weight).map(drop))?;
        draft.add(0, 1, 2)?;
        let couplings = draft.finish();
        assert_eq!([couplings.get(1, 3), couplings.get(3, 1)], [weights.iter().sum::<i32>(); 2]);
        Some(couplings.bytes() / 1024)
    };
    let cases: [&[i32]; 7] =
        [&[-127], &[254], &[100, 29], &[-256], &[32767], &[-32768], &[30_000, 30_000]];
    assert_eq!(cases.map(bytes_a_cell), [Some(1), Some(1), Some(2), Some(2), Some(2), None, None]);
}
