//! Each rule keeps the value, or the rank, of every assignment.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;
use crate::instance::Statement;
use crate::testing::{self, Price, Sample, is_near, number, unlimited};
use crate::{Group, Literal, Sense};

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
    testing::assignments(&model.sizes)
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

fn value_in(model: &Model, x: &[u32]) -> Option<f64> {
    let score = model.evaluate(x).score;
    score.is_feasible().then(|| score.value.to_f64())
}

#[track_caller]
fn assert_cut_has_the_values(sample: &Sample) {
    let cut = as_cut(&sample.model, &mut unlimited()).expect("a cut");
    for x in assignments(&sample.model) {
        let part = cut.way_back.parts(&x, cut.vertices);
        let edges = cut.edges.iter().filter(|edge| part[edge.0 as usize] != part[edge.1 as usize]);
        let gains = cut.gains.chunks(cut.parts).zip(&part).map(|(own, &part)| own[part as usize]);
        let value: f64 = edges.map(|edge| edge.2).chain(gains).sum();
        assert!(is_near(cut.constant + cut.sign * value, sample.value(&x).unwrap()));
    }
}

#[test]
fn cuts_keep_reals_of_mixed_scales() {
    for round in 0..48 {
        let mut bits = Sample::new(round, &[2; 7]);
        bits.add_terms(30, 2);
        bits.add_table(&[4, 1], |_| true);
        assert_cut_has_the_values(&bits);

        let mut colours = Sample::new(round, &[3; 5]);
        colours.add_terms(6, 1);
        for (u, v) in [(0, 1), (2, 1), (0, 2), (3, 2), (4, 3), (1, 0)] {
            let weight = colours.weight();
            (0..3).for_each(|it| {
                colours.add_term(weight, vec![Literal::is(u, it), Literal::is(v, it)])
            });
        }
        assert_cut_has_the_values(&colours);
    }
}

#[test]
fn reals_have_no_tiers() {
    let mut sample = Sample::new(0, &[2; 2]);
    sample.add_term(10i128.pow(24), vec![Literal::is(0, 1)]);
    sample.add_term(1000, vec![Literal::is(1, 1)]);
    assert!(Tiers::of_model(&sample.model).unwrap().is_some());
    sample.add_term(1, vec![Literal::is(1, 0)]);
    assert!(Tiers::of_model(&sample.model).unwrap().is_none());
}

#[test]
fn hardening_leaves_an_optimum_and_no_term_that_pays_to_break() {
    let (mut hardened_models, mut with_soft_terms) = (0, 0);
    for round in 0..160 {
        let mut sample = Sample::new(round, &[2; 9]);
        let (sign, gains) = (sample.sign(), Vec::from_iter((0..9).map(|_| sample.weight().abs())));
        let taken = |bit: usize| Literal::is(bit as u32, u32::from(!bit.is_multiple_of(3)));
        (0..9).for_each(|bit| sample.add_term(-sign * gains[bit], vec![taken(bit)]));
        for edge in 0..14 {
            let [u, v] = [edge % 9, (edge % 9 + sample.random.random_range(1..9)) % 9];
            // The first may be just too weak, and the others are just strong enough, or more.
            let margin = if edge == 0 {
                -i128::from(round / 8 % 2 == 0)
            } else {
                edge as i128 % 2 * gains[u]
            };
            sample.add_term(sign * (gains[u].min(gains[v]) + margin), vec![taken(u), taken(v)]);
        }
        let Some((hard, count)) = hardened(&sample.model, &mut unlimited()) else { continue };
        let left = assignments(&hard).into_iter().filter(|x| {
            value_in(&hard, x)
                .inspect(|&it| assert!(is_near(it, sample.value(x).unwrap())))
                .is_some()
        });
        assert_eq!(sample.best_of(left), sample.optimum(), "{round}");
        assert_eq!(count, 14 - usize::from(round / 8 % 2 == 0), "{round}");
        (hardened_models, with_soft_terms) = (hardened_models + 1, with_soft_terms + 14 - count);
    }
    assert!(hardened_models >= 150 && with_soft_terms >= 70, "{hardened_models} {with_soft_terms}");
}

#[test]
fn a_linearised_model_has_the_same_answers_and_never_costs_more() {
    let mut underrated = 0;
    for round in 0..64 {
        let mut sample = Sample::new(round, &[2, 3, 2, 3]);
        sample.add_terms(8, 2);
        let price = sample.weight().abs().min(9000);
        sample.add_random_row(4, 2, Price::Hard);
        let is_squared = round / 8 % 2 == 0;
        sample.add_random_row(
            5,
            3,
            if is_squared { Price::Squared(price) } else { Price::Linear(price) },
        );
        let linear = Linearised::of(&sample.model).unwrap().unwrap();
        assert!(
            linear
                .model
                .rows
                .iter()
                .all(|row| !row.is_squared && row.terms().all(|it| it.1.len() <= 1))
        );
        for own in assignments(&linear.model) {
            let x = &own[..4];
            let (found, stated) = (value_in(&linear.model, &own), sample.value(x));
            assert_eq!(found.is_some(), stated.is_some() && linear.extended(x) == own, "{round}");
            let Some((found, stated)) = found.zip(stated) else { continue };
            let shortfall = sample.sign() as f64 * (number(stated).to_f64() - found);
            assert!(
                is_near(found, stated) || is_squared && shortfall > 0.0,
                "{round}: {shortfall}"
            );
            underrated += usize::from(!is_near(found, stated));
        }
    }
    assert!(underrated > 0);
}

/// Adds `strength` times the square of the weighted sum of `bits` less `target`.
fn add_square(sample: &mut Sample, strength: i128, bits: &[(u32, i128)], target: i128) {
    let cost = sample.sign() * strength;
    sample.add_term(cost * target * target, Vec::new());
    for (place, &(bit, weight)) in bits.iter().enumerate() {
        sample.add_term(cost * weight * (weight - 2 * target), vec![Literal::is(bit, 1)]);
        for &(other, theirs) in &bits[..place] {
            sample.add_term(
                2 * cost * weight * theirs,
                vec![Literal::is(bit, 1), Literal::is(other, 1)],
            );
        }
    }
}

#[test]
fn without_its_penalties_a_model_ranks_the_answers_that_keep_them_as_before() {
    for round in 0..48 {
        let mut sample = Sample::new(round, &[2; 12]);
        let costs = Vec::from_iter((0..12).map(|_| sample.weight()));
        let strength = 30 * costs.iter().map(|it| it.abs()).max().unwrap();
        (0..12).for_each(|bit| sample.add_term(costs[bit as usize], vec![Literal::is(bit, 1)]));
        let set = |bits: std::ops::Range<u32>| bits.map(|bit| (bit, 1)).collect::<Vec<_>>();
        let equations = match round / 8 % 3 {
            0 => vec![(set(0..4), 1), (set(4..8), 1), (set(8..12), 1)],
            1 => vec![(set(0..12), 4)],
            _ => vec![((0..12).zip([3, 5, 2, 7, 4, 6, 1, 3, 8, 2, 5, 4]).collect(), 21)],
        };
        equations
            .iter()
            .for_each(|(bits, target)| add_square(&mut sample, strength, bits, *target));
        let cut = as_cut(&sample.model, &mut unlimited()).unwrap();
        let restated =
            without_penalties(&cut, &mut unlimited()).unwrap_or_else(|| panic!("{round}"));
        let (statement, mut offset) = (restated.instance.statement(), None);
        let keeps = |x: &Vec<u32>| {
            let sum = |bits: &Vec<(u32, i128)>| {
                bits.iter().map(|it| it.1 * i128::from(x[it.0 as usize])).sum::<i128>()
            };
            equations.iter().all(|(bits, target)| sum(bits) == *target)
        };
        let kept = Vec::from_iter(assignments(&sample.model).into_iter().filter(keeps));
        for x in &kept {
            let (own, cost) = (restated.restrict(x), sample.sign() * sample.value(x).unwrap());
            let score = statement.evaluate(&own).score;
            let (first, first_cost) = *offset.get_or_insert((score.value.to_f64(), cost));
            let error = 1000.0 * (score.value.to_f64() - first) - (cost - first_cost) as f64;
            // It may take for noise what is this small beside a penalty. It proves nothing.
            assert!(
                score.is_feasible() && error.abs() < 0.1 + 1e-6 * strength as f64,
                "{round}: {error}"
            );
            assert!(sample.sign() * sample.value(&restated.lift(&own)).unwrap() <= cost, "{round}");
        }
        let sizes = Vec::from_iter((0..statement.groups()).map(|it| statement.choices(it)));
        let feasible = testing::assignments(&sizes)
            .into_iter()
            .filter(|it| statement.evaluate(it).score.is_feasible());
        assert_eq!(feasible.count(), kept.len(), "{round}");
    }
}

#[test]
fn cells_that_a_box_shares_with_a_line_of_a_sudoku_are_no_equation() {
    for round in 0..40 {
        let (mut model, bits, mut random) = numbered(2 * round, 729, 2);
        let solution = Vec::from_iter((0..729).map(|bit| {
            let (row, column) = (bit / 81, bit / 9 % 9);
            u32::from(bit % 9 == (3 * row + row / 3 + column) % 9)
        }));
        // A clue is 1, and so drops out of its products.
        let is_open = Vec::from_iter(solution.iter().map(|&it| it == 0 || random.random()));
        let mut add = |weight: i32, own: &[usize]| {
            let open = own.iter().filter(|&&bit| is_open[bit]).map(|&bit| bits[bit].is(1));
            model.add_term(weight, open).unwrap()
        };
        for (a, b) in (0..9).flat_map(|a| (0..9).map(move |b| (a, b))) {
            let in_box = |it| [a / 3 * 3 + it / 3, a % 3 * 3 + it % 3, b];
            let lines = |it| [[a, b, it], [a, it, b], [it, a, b], in_box(it)];
            for kind in 0..4 {
                let bit = |it| lines(it)[kind].iter().fold(0, |bit, digit| 9 * bit + digit);
                for one in 0..9 {
                    add(-1, &[bit(one)]);
                    (0..one).for_each(|other| add(2, &[bit(one), bit(other)]));
                }
            }
        }
        let cut = as_cut(&model, &mut unlimited()).unwrap();
        let restated = without_penalties(&cut, &mut unlimited()).unwrap();
        let own = restated.restrict(&solution);
        assert!(restated.instance.statement().evaluate(&own).score.is_feasible(), "{round}");
        assert_eq!(restated.lift(&own), solution, "{round}");
    }
}
