//! Rows of rounded numbers against the fractions that were meant, and rows with slacks against those without.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;
use crate::instance::{Kind, Statement};
use crate::testing::assignments;
use crate::{Input, ReadOptions};

const SIZES: [u32; 6] = [2, 3, 2, 4, 2, 2];

/// As PuLP, a spreadsheet, a double and a single leave it.
fn as_tools_round(real: f64, tool: u64) -> f64 {
    match tool % 4 {
        0 => format!("{real:.11e}").parse().unwrap(),
        1 => format!("{real:.14e}").parse().unwrap(),
        2 => real / 7.0 * 7.0,
        _ => (real as f32).into(),
    }
}

fn only_row(row: Row) -> WholeRow {
    let mut model = Model::default();
    SIZES
        .iter()
        .for_each(|&size| model.add_unnamed(size as usize, &Coding::Index).map(drop).unwrap());
    model.add_row(row).unwrap();
    model.rows.remove(0)
}

/// The row of `weights` for each choice but the first, and its bounds, by its `kind`.
fn row_of(weights: &[f64], bound: f64, kind: u64) -> Row {
    let slots =
        (0..).zip(SIZES).flat_map(|(group, size)| (1..size).map(move |it| Literal::is(group, it)));
    let row = Row::new().with_terms(weights.iter().copied().zip(slots));
    [Row::at_most, Row::at_least, Row::equal_to][kind as usize % 3](row, bound)
}

fn chosen<T: Copy>(weights: &[T], x: &[u32]) -> Vec<T> {
    let slots = (0..).zip(SIZES).flat_map(|(group, size)| (1..size).map(move |it| (group, it)));
    weights
        .iter()
        .zip(slots)
        .filter(|(_, (group, choice))| x[*group] == *choice)
        .map(|it| *it.0)
        .collect()
}

#[test]
fn rounded_fractions_hold_as_the_fractions_do_and_become_one_row_of_small_integers() {
    for round in 0..360 {
        let mut random = Random::seed_from_u64(round);
        // No multiple of these has a 0 in the twelfth place, which would make it a short decimal.
        let denominator = [3.0, 9.0, 7.0, 10.0, 0.9][round as usize / 12 % 5];
        let counts: Vec<i32> = (0..9).map(|_| random.random_range(-3..7)).collect();
        let bound: i32 = chosen(&counts, &[1, 2, 0, 3, 1, 0]).iter().sum();
        let rounded = |count: i32| as_tools_round(f64::from(count) * (1.0 / denominator), round);
        let weights: Vec<_> = counts.iter().map(|&it| rounded(it)).collect();
        let row = only_row(row_of(&weights, rounded(bound), round));
        let [exact] = &row.unrounded()[..] else { panic!("{round}: two rows") };
        assert!(exact.weights.iter().all(|it| it.abs() < 100), "{round}: {:?}", exact.weights);
        for x in assignments(&SIZES) {
            let sum: i32 = chosen(&counts, &x).iter().sum();
            let holds = [sum <= bound, sum >= bound, sum == bound][round as usize % 3];
            assert_eq!(
                [&row, exact].map(|it| it.excess(Point { assignment: &x, derived: &[] }).is_none()),
                [holds; 2],
                "{round} {x:?}"
            );
        }
    }
}

#[test]
fn any_rounded_row_is_restated_with_the_same_answers_and_no_higher_price() {
    let (mut forgiven, mut split) = (0, 0);
    for round in 0..720 {
        let mut random = Random::seed_from_u64(round);
        let weight = |_| match round / 12 % 3 {
            0 => random.random_range(-1.0..3.0),
            1 => f64::from(random.random_range(-3..7)) / 3.0,
            _ => {
                f64::from(random.random_range(1..7)) / 3.0 * 10f64.powi(random.random_range(0..12))
            }
        };
        let meant: Vec<f64> = (0..9).map(weight).collect();
        // Some bounds are on the very edge of what the doubts allow.
        let nudge =
            [0.0, 3e-15, 1e-12, 2e-6][round as usize / 36 % 4] * random.random_range(-9.0..9.0);
        let bound = chosen(&meant, &[1, 2, 0, 3, 1, 0]).iter().sum::<f64>() + nudge;
        let weights: Vec<_> = meant.iter().map(|&it| as_tools_round(it, round)).collect();
        let row = row_of(&weights, as_tools_round(bound, round), round);
        let row = only_row(match round / 144 {
            0 => row.with_price(2.5),
            1 => row.with_squared_price(2.5),
            _ => row,
        });
        let (exact, stated) = (row.unrounded(), WholeRow { doubts: None, ..row.clone() });
        assert!(exact.iter().all(|it| !it.is_rounded()));
        split += usize::from(exact.len() == 2);
        for x in assignments(&SIZES) {
            let cost = |row: &WholeRow| {
                Some(
                    row.cost(
                        row.price.unwrap_or(Number::ONE),
                        row.excess(Point { assignment: &x, derived: &[] })?,
                    )
                    .to_f64(),
                )
            };
            let (own, restated) = (cost(&row), exact.iter().filter_map(cost).reduce(|a, b| a + b));
            assert_eq!(own.is_some(), restated.is_some(), "{round} {x:?}");
            assert!(row.price.is_none() || restated <= own.map(|it| it * (1.0 + 1e-15)), "{round}");
            if let (Some(own), Some(restated), Some(_), 0 | 1) =
                (own, restated, row.price, round / 12 % 3)
            {
                assert!(own - restated < 1e-3 * own.max(1.0), "{round}");
            }
            forgiven += usize::from(own.is_none() && cost(&stated).is_some());
        }
    }
    assert!(forgiven >= 200 && split >= 50, "{forgiven} {split}");
}

#[test]
fn a_term_that_does_not_count_gives_no_room() {
    let weights = [f64::from(1e7f32 / 3.0 + 0.5) + 1e-5, 0.001, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    let row = only_row(row_of(&weights, 0.0, 0).at_most(0.000_999_999));
    assert!(row.is_rounded());
    assert_eq!(
        row.excess(Point { assignment: &[0, 1, 0, 0, 0, 0], derived: &[] }),
        Some(1e-9.into())
    );
}

/// An LP file with three bits and an integer, and up to three slacks of any kind in each of two rows.
fn with_slacks(random: &mut Random) -> String {
    let mut pick = |options: &[&'static str]| options[random.random_range(0..options.len())];
    let (mut costs, mut rows, mut bounds, mut whole) =
        (String::new(), String::new(), String::new(), String::new());
    for row in 0..2 {
        rows += &["a", "b", "c", "n"]
            .map(|it| format!(" {} {it}", pick(&["+1", "+2", "-3", "+5", "+1.5"])))
            .concat();
        for slack in
            (0..pick(&["1", "1", "2", "3"]).parse().unwrap()).map(|it| format!("s{row}{it}"))
        {
            rows += &format!(" {} {slack}", pick(&["+1", "-1", "-1", "+2", "-0.5", "+3"]));
            costs += &format!(" {} {slack}", pick(&["+0", "+1", "+4", "+0.3", "-2"]));
            bounds += &format!(
                " {} <= {slack} <= {}\n",
                pick(&["0", "0", "-1", "1", "-inf"]),
                pick(&["inf", "inf", "2", "3.25"])
            );
            whole += &pick(&["", "", "", " @"]).replace('@', &slack);
        }
        rows += &format!(" {} {}\n", pick(&["<=", ">=", "="]), pick(&["0", "3", "4.5"]));
    }
    let sense = pick(&["Minimize", "Minimize", "Maximize"]);
    format!(
        "{sense}\n a - 2 n{costs}\nSubject To\n{rows}Bounds\n n <= 3\n{bounds}Binary\n a b c\nGenerals\n n{whole}\nEnd\n"
    )
}

#[test]
fn slacks_become_bounds_and_prices_with_the_same_values() {
    let (mut folded, mut priced) = (0, 0);
    for seed in 0..4000 {
        let text = with_slacks(&mut Random::seed_from_u64(seed));
        let Ok(input) = Input::parse("m.lp", text.clone(), &ReadOptions::default()) else {
            continue;
        };
        let Kind::Model(model) = &*input.instance.0 else { continue };
        let Some(plain) = model.without_slacks() else { continue };
        for x in assignments(&model.sizes) {
            let [stated, own] = [model, &plain].map(|it| it.evaluate(&x).score);
            assert_eq!(stated.is_feasible(), own.is_feasible(), "{x:?}\n{text}");
            let error = (stated.value.to_f64() - own.value.to_f64()).abs();
            assert!(!own.is_feasible() || error < 1e-9, "{x:?}\n{text}");
        }
        (folded, priced) = (folded + 1, priced + u32::from(plain.rows.len() > 2));
    }
    assert!(folded > 300 && priced > 100, "{folded} {priced}");
}
