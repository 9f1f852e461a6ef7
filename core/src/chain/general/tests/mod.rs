//! The ledger against a recount, under every policy and with every kind of term.

mod audit;
mod coverage;
mod model;
mod pairs;
mod trial;

use coverage::{Coverage, Event, TermKind};
use model::{Family, Model};
use trial::Trial;

use super::Policy;
use crate::testing::Random;

const POLICIES: [Policy; 7] = {
    use Policy::*;
    [Annealing, Tabu, Weights, Undercutting, Fading, Swaps, Ejections]
};
const FAMILIES: [Family; 6] = {
    use Family::*;
    [Quadratic, Soft, Constrained, Rows, Everything, Permutation]
};

fn cases(rounds: usize) -> impl Iterator<Item = (Policy, Family)> {
    let pairs = POLICIES.into_iter().flat_map(|policy| FAMILIES.map(|family| (policy, family)));
    pairs.flat_map(move |case| std::iter::repeat_n(case, rounds))
}

#[test]
fn after_every_step_the_ledger_equals_a_recount() {
    use Event::*;
    use TermKind::*;

    let (mut random, mut coverage) = (Random::new(1), Coverage::default());
    for (policy, family) in cases(6) {
        let (mut trial, mut before) =
            (Trial::new(&mut random, policy, family, [9, 5], 15_000), None);
        while !trial.advance(1) {
            let after = trial.audit();
            if let (Some(before), Some(after)) = (&before, &after) {
                coverage.note(policy, before, after);
            }
            before = after;
        }
    }
    for policy in POLICIES {
        let factors = [Linear, Link, Product, Negated, Excluding, Clause, Table, Allowed];
        let kinds = factors.into_iter().chain([Pair, HardRow, SoftRow, SquaredRow]);
        coverage.assert_seen(policy, kinds.map(Turned).chain([Single]));
        let own: &[Event] = match policy {
            Policy::Annealing => &[Grew(Clause), Grew(Allowed), Grew(Negated)],
            Policy::Tabu => &[Swap],
            Policy::Weights | Policy::Undercutting => {
                &[Grew(Clause), Grew(Allowed), Grew(Negated), Grew(Excluding), Grew(HardRow)]
            }
            Policy::Fading => &[Grew(Table), Faded(Table), Grew(Pair), Faded(Pair), Faded(Clause)],
            Policy::Swaps => &[Swap, Grew(HardRow), Faded(HardRow)],
            Policy::Ejections => &[Chain, Grew(HardRow), Faded(HardRow)],
        };
        coverage.assert_seen(policy, own.iter().copied());
    }
}

#[test]
fn the_ledger_follows_changes_of_weights_and_bounds_at_any_moment() {
    let (mut random, mut changes) = (Random::new(2), [0; 3]);
    for (policy, family) in cases(2) {
        let mut model = Model::random(&mut random, family, [9, 5]);
        // Only the solver changes weights, and it has no pair terms.
        model.pairs.clear();
        let mut trial = Trial::of(model, &mut random, policy, 20_000);
        while !trial.advance(1 + random.below(400) as u64) {
            trial.audit();
            let kind = random.below(3);
            let change = [Trial::change_product, Trial::change_cell, Trial::change_bounds][kind];
            changes[kind] += usize::from(change(&mut trial, &mut random).is_some());
            trial.audit();
        }
    }
    assert!(changes.iter().all(|&count| count > 100), "{changes:?}");
}

/// The weights of what stays broken grow to their caps, beside costs that fill a group's load.
#[test]
fn nothing_overflows_in_long_trials_at_the_largest_scales() {
    let mut random = Random::new(3);
    for (policy, family) in cases(1) {
        for scales in [[1 << 24, 5], [9, 1 << 27], [1 << 24, 1 << 27]] {
            let mut trial = Trial::new(&mut random, policy, family, scales, 2_000_000);
            while !trial.advance(200_000) {
                trial.audit();
            }
            assert!(trial.offset.is_some());
        }
    }
}

#[test]
#[should_panic(expected = "a bad index in the chain")]
fn a_bad_index_is_loud() {
    let mut trial = Trial::new(&mut Random::new(4), Policy::Weights, Family::Soft, [9, 5], 10_000);
    trial.advance(5000);
    trial.with_walk(|walk, _| walk.shift(0, walk.ledger.costs.len() as u32));
}

#[test]
#[should_panic(expected = "an overflow in the chain")]
fn an_overflow_is_loud() {
    let mut trial = Trial::new(&mut Random::new(4), Policy::Weights, Family::Soft, [9, 5], 10_000);
    trial.advance(5000);
    trial.with_walk(|walk, _| walk.ledger.costs.fill(i32::MAX));
    trial.advance(5000);
}
