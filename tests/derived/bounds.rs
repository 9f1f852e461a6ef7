//! The bound, through derived values and beside one huge cost.

use std::fmt::Write;

use polychoice::{Instance, Model, Options, Row, Sense};

use super::read;
use crate::support::*;

/// Jobs of these `sizes` go to so many places. `limit` ends the row of each place.
fn placing(sizes: &[i64], places: usize, costs: &str, limit: impl Fn(usize) -> String) -> String {
    let mut text = format!("Minimize\n{costs}\nSubject To\n");
    for job in 0..sizes.len() {
        text.extend((0..places).map(|place| format!(" + x{job}_{place}")).chain([" = 1\n".into()]));
    }
    for place in 0..places {
        text.extend(
            sizes.iter().enumerate().map(|(job, size)| format!(" + {size} x{job}_{place}")),
        );
        writeln!(text, " {}", limit(place)).unwrap();
    }
    text += "Binary\n";
    text.extend((0..sizes.len() * places).map(|it| format!(" x{}_{}", it / places, it % places)));
    text
}

#[test]
fn the_bound_sees_a_mean_load_and_full_bins_beside_a_huge_cost() {
    let mut random = random(3);
    let sizes = Vec::from_iter((0..120).map(|_| random.random_range(10..40)));
    let total: i64 = sizes.iter().sum();
    for huge in ["", " + 1000000000 x0_0"] {
        let bound = |text: String| {
            let options = Options::default().with_trials(16).with_threads(1);
            read(&(text + "\nEnd\n")).unwrap().solve(&options).unwrap().bound
        };
        let span = placing(&sizes, 12, &format!(" span{huge}"), |_| "- span <= 0".into());
        assert_eq!(bound(span + "\nGenerals\n span"), Some(((total + 11) / 12).into()));
        let costs: String = (0..30).map(|it| format!(" + used{it}")).collect();
        let bins =
            placing(&sizes, 30, &(costs.clone() + huge), |it| format!("- 150 used{it} <= 0"));
        assert_eq!(bound(bins + &costs.replace('+', "")), Some(((total + 149) / 150).into()));
    }
}

#[test]
fn one_huge_cost_leaves_the_bound_of_a_knapsack_as_it_was() {
    let bound = |huge: i64| {
        let (mut model, mut random) = (Model::new(Sense::Maximize), random(5));
        let mut rows = vec![Row::new().at_most(900); 5];
        for item in 0..80 {
            let taken = model.add_binary(&format!("x{item}")).unwrap().is(1);
            model
                .add_term(random.random_range(10..99) - if item == 0 { huge } else { 0 }, [taken])
                .unwrap();
            rows.iter_mut().for_each(|row| {
                row.add_term(random.random_range(1..60) - 20 * i64::from(item == 0), [taken])
            });
        }
        rows.into_iter().for_each(|row| model.add_row(row).unwrap());
        let solution = Instance::from(model).solve(&Options::default().with_trials(16)).unwrap();
        solution.bound.unwrap().to_f64()
    };
    assert!(
        bound(1_000_000_000_000) <= 1.001 * bound(1000),
        "{} {}",
        bound(1_000_000_000_000),
        bound(1000)
    );
}
