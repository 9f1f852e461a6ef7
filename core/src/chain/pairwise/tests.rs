//! The fields of the chain on pair terms, against a recount. `general` has the audit for polynomials.

use std::vec;
use std::vec::Vec;

use super::Chain;
use crate::engine::{Engine, Memory, Series};
use crate::ode::integer::view;
use crate::testing::Random;
use crate::{CutBuilder, Network, Pairwise, Shape, Simd};

const GROUPS: usize = 7;

/// The lower group, the higher, and a factor.
type Link = (usize, usize, i32);

fn links(random: &mut Random, largest: i32) -> Vec<Link> {
    let pairs = (0..GROUPS).flat_map(|u| (u + 1..GROUPS).map(move |v| (u, v)));
    pairs.filter(|(u, v)| (u + v) % 3 != 0).map(|(u, v)| (u, v, random.within(largest))).collect()
}

/// The words and weights of groups of three choices that share `table`, or without one, of `parts`.
fn network(
    links: &[Link],
    parts: usize,
    table: &[i32],
    random: &mut Random,
) -> (Vec<u16>, Vec<i32>) {
    let lists = Vec::from_iter((0..GROUPS).map(|group| {
        let own = links.iter().filter(|it| it.0 == group || it.1 == group);
        Vec::from_iter(own.map(|&(u, v, factor)| (u + v - group, factor)))
    }));
    let has_table = usize::from(!table.is_empty());
    let mut words = vec![1, random.below(2), GROUPS, has_table, parts * (1 - has_table)];
    words.extend((1..=GROUPS).map(|end| lists[..end].concat().len()));
    words.extend(lists.concat().iter().map(|it| it.0));
    if has_table == 1 {
        words.extend((1..=GROUPS).map(|end| 3 * end).chain(vec![0; 2 * links.len()]).chain([9, 3]));
    }
    let mut weights = Vec::from_iter((0..GROUPS * parts).map(|_| random.within(9)));
    weights.extend(lists.concat().iter().map(|it| it.1).chain(table.iter().copied()));
    (words.iter().map(|&word| word as u16).collect(), weights)
}

/// Recounts all fields after each visit. Returns how often the weights were halved.
fn audit<P: Pairwise>(problem: &P, links: &[Link], table: &[i32]) -> u32 {
    let (chain, shape) = (Chain::new(12), Shape::of(problem).unwrap());
    let mut state = chain.prepare(problem, shape, Simd::Scalar).unwrap();
    let mut words = vec![0; Chain::workspace_words(shape, Simd::Scalar)];
    let (starts, words) = words.split_at_mut(GROUPS);
    let mut memory = Memory { starts, words };
    Chain::learn(&mut state, problem, &mut memory, 0..GROUPS);
    let (mut series, mut moves) = (Series { seed: 0, next_trial: 0, warm: false }, 0);
    let (width, mut before) = (shape.slots / GROUPS, Vec::new());
    while series.next_trial < 3 {
        let outcome = chain.advance(&mut state, problem, series, &mut memory, &mut 1);
        series.next_trial += u64::from(outcome.is_some_and(|it| it.is_trial));
        if !state.passes.progress.is_moving() {
            continue;
        }
        let store = state.passes.single(memory.words);
        let views = Vec::from_iter(store.cells[..shape.slots].iter().map(|&cell| view(cell)));
        let mut fields = vec![0; shape.slots];
        for (&(u, v, factor), cell) in
            links.iter().flat_map(|it| (0..width * width).map(move |cell| (it, cell)))
        {
            let (a, b) = (cell / width, cell % width);
            let weight =
                f64::from(factor) * f64::from(*table.get(cell).unwrap_or(&(a == b).into()));
            let weight = (weight / f64::from(1 << store.shift) + 0.5).floor() as i32;
            fields[u * width + a] += weight * views[v * width + b];
            fields[v * width + b] += weight * views[u * width + a];
        }
        assert!(store.cells.iter().map(|cell| cell >> 16).take(shape.slots).eq(fields));
        assert!(width == 1 || views.chunks(width).all(|own| [0, 2].contains(&own.iter().sum())));
        moves += usize::from(views != before);
        before = views;
    }
    assert!(moves > 3 * GROUPS, "{moves}");
    state.passes.single(memory.words).shift
}

#[test]
fn fields_of_spins_parts_and_shared_tables_equal_a_recount_after_every_visit() {
    let mut random = Random::new(1);
    for (parts, largest) in [2, 3, 5].into_iter().flat_map(|parts| [(parts, 9), (parts, 1 << 20)]) {
        let links = links(&mut random, largest);
        let mut graph = CutBuilder::<i32, GROUPS, 42>::new(GROUPS).unwrap();
        links.iter().for_each(|&(u, v, weight)| graph.add_edge(u, v, weight).unwrap());
        let mut shifts = vec![audit(&graph.cut(parts).unwrap(), &links, &[])];

        let table = Vec::from_iter((0..9).map(|_| random.within(5)));
        for (parts, table) in [(parts, &[][..]), (3, &table)] {
            let (words, weights) = network(&links, parts, table, &mut random);
            shifts.push(audit(&Network::new(&words, &weights[..], 0).unwrap(), &links, table));
        }
        assert!(shifts.iter().all(|&shift| (shift > 0) == (largest > 9)), "{shifts:?}");
    }
}

#[test]
#[should_panic(expected = "an overflow in the chain")]
fn a_field_beyond_its_bound_is_loud() {
    let mut graph = Random::new(2).graph(GROUPS);
    let (problem, chain) = (&graph.cut(3).unwrap(), Chain::new(12));
    let mut state = chain.prepare(problem, Shape::of(problem).unwrap(), Simd::Scalar).unwrap();
    let mut memory = Memory { starts: &mut [0; GROUPS], words: &mut [1 << 30; 4 * GROUPS] };
    let series = Series { seed: 0, next_trial: 0, warm: false };
    chain.advance(&mut state, problem, series, &mut memory, &mut 1);
}
