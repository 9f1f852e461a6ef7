//! Each rule keeps the value, or the rank, of every assignment.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;
use crate::instance::Statement;
use crate::{Group, Literal, Number, Sense};

fn unlimited() -> Allowance<'static> {
    Allowance::new(f64::MAX, None)
}

fn numbered(round: u64, groups: usize, size: usize) -> (Model, Vec<Group>, Random) {
    let mut model = Model::new([Sense::Minimize, Sense::Maximize][round as usize % 2]);
    let handles =
        (0..groups).map(|it| model.add_numbered(&it.to_string(), size).unwrap()).collect();
    (model, handles, Random::seed_from_u64(round))
}

fn literals(random: &mut Random, groups: &[Group], size: u32, count: usize) -> Vec<Literal> {
    let mut one = |_| Literal {
        negated: random.random(),
        ..groups[random.random_range(0..groups.len())].is(random.random_range(0..size))
    };
    (0..count).map(&mut one).collect()
}

fn assignments(model: &Model) -> Vec<Vec<u32>> {
    model.sizes.iter().fold(vec![vec![]], |starts, &size| {
        let longer = |start: Vec<u32>| (0..size).map(move |last| [&start[..], &[last]].concat());
        starts.into_iter().flat_map(longer).collect()
    })
}

#[track_caller]
fn assert_is_the_same_cut(model: &Model) {
    let cut = as_cut(model, &mut unlimited()).expect("a cut");
    for x in assignments(model).into_iter().filter(|x| model.evaluate(x).score.is_feasible()) {
        let part = cut.way_back.parts(&x, cut.vertices);
        let edges = cut.edges.iter().filter(|edge| part[edge.0 as usize] != part[edge.1 as usize]);
        let gains = cut.gains.chunks(cut.parts).zip(&part).map(|(own, &part)| own[part as usize]);
        let value: f64 = edges.map(|edge| edge.2).chain(gains).sum();
        assert_eq!(cut.constant + cut.sign * value, model.evaluate(&x).score.value.to_f64());
        assert_eq!(cut.way_back.choices(&part), x);
    }
}

#[test]
fn quadratic_models_of_bits_spins_and_tables_are_cuts() {
    for round in 0..60 {
        let (mut model, groups, mut random) = numbered(round, 6, 2);
        for term in 0..20 {
            let (weight, chosen) =
                (random.random_range(-9..10), literals(&mut random, &groups, 2, 2));
            let scope: Vec<_> = chosen.iter().map(|it| Group(it.group)).collect();
            match term % 5 {
                0 => model.add_term(weight, chosen[..term % 3].iter().copied()),
                1 => model.add_term(weight, chosen),
                2 => model.add_spin_term(weight, &scope, &[]),
                3 => model.add_spin_term(weight, &scope[..1], &chosen[1..]),
                _ => model.add_table(&scope, [weight, 3, -weight * weight, 1].map(Some)),
            }
            .unwrap();
        }
        if round % 3 == 0 {
            model.fix(groups[2], random.random_range(0..2)).unwrap();
        }
        assert_is_the_same_cut(&model);
        model.add_term(1, [0, 1, 3].map(|it| groups[it].is(1))).unwrap();
        assert!(as_cut(&model, &mut unlimited()).is_none());
    }
}

#[test]
fn same_choice_terms_are_a_cut_in_whatever_order_the_choices_come() {
    for round in 0..60 {
        let size = 3 + round as u32 % 2;
        let (mut model, groups, mut random) = numbered(round, 5, size as usize);
        let mut names = vec![Vec::from_iter(0..size); 5];
        names.iter_mut().for_each(|own| own.shuffle(&mut random));
        for (u, v) in [(0, 1), (2, 1), (0, 2), (3, 2), (4, 3), (1, 0)] {
            let weight = 2 * random.random_range(-4..5) + u as i32 % 2 * 100 + 1;
            let cells = (0..size).flat_map(|a| (0..size).map(move |b| (a, b)));
            let is_same = |&(a, b): &(u32, u32)| names[u][a as usize] == names[v][b as usize];
            let form = random.random_range(0..4);
            if form == 0 {
                model
                    .add_table(
                        &[groups[u], groups[v]],
                        cells.map(|it| Some(if is_same(&it) { weight } else { 200 })),
                    )
                    .unwrap();
                continue;
            }
            for (a, b) in cells.filter(|it| is_same(it) == (form < 3)) {
                model
                    .add_term(
                        weight,
                        [groups[u].is(a), Literal { negated: form == 2, ..groups[v].is(b) }],
                    )
                    .unwrap();
            }
        }
        model.add_term(7, literals(&mut random, &groups, size, round as usize % 2)).unwrap();
        assert_is_the_same_cut(&model);

        // A matching that no renaming of a triangle undoes.
        let mut twisted = numbered(round, 3, 3).0;
        for (u, v, turn) in [(0, 1, 0), (1, 2, 0), (0, 2, 1)] {
            (0..3).for_each(|it| {
                twisted.add_term(1, [groups[u].is(it), groups[v].is((it + turn) % 3)]).unwrap()
            });
        }
        model.add_term(1, [groups[0].is(0), groups[4].is(1)]).unwrap();
        assert!([model, twisted].iter().all(|it| as_cut(it, &mut unlimited()).is_none()));
    }
}

#[test]
fn products_of_spins_that_were_multiplied_out_are_found_again() {
    for round in 0..20 {
        let (mut model, groups, mut random) = numbered(round, 7, 2);
        for first in 0..4 {
            let weight = random.random_range(1..9);
            for subset in 0..16u32 {
                let bits =
                    (0..4).filter(|it| subset >> it & 1 == 1).map(|it| groups[first + it].is(1));
                model.add_term(weight * (-2i32).pow(subset.count_ones()), bits).unwrap();
            }
        }
        model.add_term(5, literals(&mut random, &groups, 2, 3)).unwrap();
        let (restated, factor) = spin_basis(&model, &mut unlimited()).unwrap();
        assert!(restated.spin_terms.iter().filter(|term| term.spins.len() > 2).count() <= 5);
        for x in assignments(&model) {
            assert_eq!(
                restated.evaluate(&x).score.value,
                model.evaluate(&x).score.value * Number::from(factor)
            );
        }
    }
}

#[test]
fn closing_the_gaps_between_tiers_keeps_every_rank() {
    for round in 0..40 {
        let (mut model, groups, mut random) = numbered(round, 7, 2);
        let units = [[10i128.pow(26), 10i128.pow(15), 1], [1 << 80, 0, 1], [3i128.pow(40), 0, 0]]
            [round as usize % 3];
        for term in 0..30 {
            let weight = units[term % 3] * random.random_range(-5..6)
                + i128::from(term % 3 == 2 || round % 3 < 2);
            model.add_term(weight, literals(&mut random, &groups, 2, 2)).unwrap();
        }
        let closer = Tiers::of_model(&model).unwrap().unwrap();
        assert!(closer.precision().suits_doubles() && !model.precision().suits_doubles());
        let value = |model: &Model, x: &[u32]| model.evaluate(x).score.value;
        let mut all = assignments(&model);
        all.sort_by(|a, b| value(&model, a).partial_cmp(&value(&model, b)).unwrap());
        for two in all.windows(2) {
            let order = |model| value(model, &two[0]).partial_cmp(&value(model, &two[1]));
            assert_eq!(order(&model), order(&closer));
        }
    }
}
