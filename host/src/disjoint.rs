//! Choosing, among sets of bits that allow only one, those that become groups.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) struct OneHot {
    pub(crate) members: Vec<usize>,
    /// Whether all may be 0.
    pub(crate) or_none: bool,
}

/// The most first sets that are tried.
const SEEDS: usize = 3;

/// The places of some `sets` of which no two share one of so many `bits`, in order.
///
/// Sets that must have one come first. Where those cross, as the rows and the columns of an
/// assignment do, one family should be taken whole, in whatever order they come.
pub(crate) fn disjoint_sets(sets: &[OneHot], bits: usize) -> Vec<usize> {
    let mut holders = vec![Vec::new(); if sets.is_empty() { 0 } else { bits }];
    for (place, set) in sets.iter().enumerate().filter(|it| !it.1.or_none) {
        set.members.iter().for_each(|&bit| holders[bit].push(place));
    }
    // Sets that share a bit are of different families.
    let crossing =
        sets.iter().flat_map(|set| &set.members).map(|&bit| &holders[bit]).find(|it| it.len() > 1);
    let families = crossing
        .map_or(&[0][..], |it| it)
        .iter()
        .take(SEEDS)
        .map(|&seed| family(sets, &holders, seed));
    let covered = |family: &Vec<usize>| {
        Reverse(family.iter().map(|&it| sets[it].members.len()).sum::<usize>())
    };
    let mut chosen = families.min_by_key(covered).unwrap_or_default();

    let mut is_taken = vec![false; holders.len()];
    chosen.iter().flat_map(|&it| &sets[it].members).for_each(|&bit| is_taken[bit] = true);
    for place in (0..sets.len()).filter(|&it| sets[it].or_none) {
        if sets[place].members.iter().all(|&bit| !is_taken[bit]) {
            sets[place].members.iter().for_each(|&bit| is_taken[bit] = true);
            chosen.push(place);
        }
    }
    chosen.sort_unstable();
    chosen
}

/// From `seed` on, it takes next the set that crosses the most of those that are already lost.
fn family(sets: &[OneHot], holders: &[Vec<usize>], seed: usize) -> Vec<usize> {
    let equations = (0..sets.len()).filter(|&it| !sets[it].or_none);
    let mut due: BinaryHeap<_> =
        equations.map(|it| (usize::from(it == seed), Reverse(it))).collect();
    let (mut is_open, mut crossings, mut family) =
        (vec![true; sets.len()], vec![0; sets.len()], Vec::new());
    let crossed =
        |place: usize| sets[place].members.iter().flat_map(|&bit| holders[bit].iter().copied());
    while let Some((_, Reverse(place))) = due.pop() {
        if !std::mem::take(&mut is_open[place]) {
            continue;
        }
        family.push(place);
        let lost: Vec<_> = crossed(place).filter(|&it| std::mem::take(&mut is_open[it])).collect();
        let mut raised: Vec<_> =
            lost.into_iter().flat_map(crossed).filter(|&it| is_open[it]).collect();
        raised.iter().for_each(|&it| crossings[it] += 1);
        raised.sort_unstable();
        raised.dedup();
        due.extend(raised.into_iter().map(|it| (crossings[it], Reverse(it))));
    }
    family
}
