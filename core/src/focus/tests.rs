use std::vec;
use std::vec::Vec;

use super::*;
use crate::testing::Random;
use crate::{Problem, Sense};

const POLICIES: [Policy; 6] = {
    use Policy::*;
    [Annealing, Tabu, Weights, Undercutting, Fading, Repairs]
};

/// Checks the ledger against exact scores, and returns what its value differs by from them.
fn audit(walk: &Walk<&mut [i32]>) -> i64 {
    let (problem, ledger) = (walk.problem, &walk.ledger);
    let sign = if problem.sense() == Sense::Maximize { -1 } else { 1 };
    let present: Vec<_> = (0..ledger.groups())
        .map(|it| ledger.chosen[it as usize] - ledger.slots(it).start)
        .collect();
    let score = problem.score(&present);
    for (group, &own) in ledger.chosen.iter().enumerate() {
        for (slot, choice) in problem.slots(group).zip(0..) {
            let mut moved = present.clone();
            moved[group] = choice;
            let change = ledger.costs[slot] - ledger.costs[own as usize];
            assert_eq!(i64::from(change), sign * (problem.score(&moved).value - score.value));
        }
    }
    assert_eq!(ledger.tally.violations + problem.always_broken, score.violations);
    sign * score.value - ledger.tally.value
}

#[test]
fn costs_and_violations_stay_exact_under_every_policy() {
    let mut random = Random::new(1);
    for (round, policy) in (0..120).zip(POLICIES.into_iter().cycle()) {
        let mut model = random.model([Sense::Minimize, Sense::Maximize][round / 6 % 2]);
        let problem = model.build().unwrap();
        let mut words = vec![u32::MAX; Walk::words(&problem, None, policy)];
        let (course, progress) = (Course::new(policy, 30_000), Progress::new(0, round as u64));
        let mut walk = Walk::new(&problem, None, course, progress, &[], &mut words);
        let mut offsets = Vec::new();
        while !walk.advance(300) {
            offsets.extend(walk.record().is_some().then(|| audit(&walk)));
        }
        assert!(offsets.len() > 5 && offsets.iter().all(|&it| it == offsets[0]), "{policy:?}");
    }
}
