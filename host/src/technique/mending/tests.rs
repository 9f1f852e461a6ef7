//! The mender's running sums against a plain account of the stated model, and its answers against
//! brute force.

use polychoice_core::chain::mending::{Course, Mender};
use rand::RngExt;

use super::course;
use crate::landscape::program::ProgramLandscape;
use crate::testing::polynomials::{ROUNDS, general};
use crate::testing::{Price, Sample, assignments};
use crate::{Input, Literal};

/// Cools from `start` or from nothing, audits the record all the way, and returns its value.
#[track_caller]
fn audited(
    sample: &Sample,
    start: Option<&[u32]>,
    work: u64,
    adjust: fn(&mut Course),
) -> Option<i128> {
    let landscape = ProgramLandscape::new(&sample.model, true, true).unwrap();
    let (program, mut course) = (landscape.form.program(), course(&landscape.form));
    adjust(&mut course);
    let [doubles, words] = Mender::workspace(&program);
    let (mut doubles, mut words) = (vec![0.0; doubles], vec![0; words]);
    let mut mender = Mender::new(program, course, [1, 2], &mut doubles, &mut words);
    match start {
        Some(start) => mender.load(&landscape.restrict(start)),
        None => mender.construct(&|| false).unwrap(),
    }
    let mut value = None;
    for stage in 0..20 {
        let (record, standing) = mender.record();
        value = sample.value(&landscape.lift(record));
        assert_eq!(standing.excess == 0.0, value.is_some());
        if let Some(value) = value {
            // Tables hold single precision.
            let counted = 1000.0 * (standing.cost + landscape.form.constant);
            let error = (counted - (sample.sign() * value) as f64).abs();
            let tables: f64 = landscape.form.pairs.iter().map(|it| it.factor).sum();
            assert!(error <= 0.1 + 1000.0 * f64::from(f32::EPSILON) * tables, "{counted} {value}");
        }
        mender.advance(work / 20, f64::from(stage) / 20.0);
    }
    value
}

fn with_every_kind(round: u64) -> Sample {
    let mut sample = general(round, true);
    sample.add_spin_term(&[0, 2, 4], &[Literal::is(1, 2)]);
    sample.add_random_row(4, 2, Price::Squared(1000));
    sample
}

#[test]
fn a_loaded_answer_has_its_stated_value() {
    let mut feasible = 0;
    for round in 0..ROUNDS {
        let sample = with_every_kind(round);
        for start in
            assignments(&sample.model.sizes).iter().filter(|it| sample.value(it).is_some()).take(6)
        {
            assert_eq!(audited(&sample, Some(start), 0, |_| {}), sample.value(start), "{round}");
            feasible += 1;
        }
    }
    assert!(feasible > 150, "{feasible}");
}

#[test]
fn moves_keep_their_sums_and_mostly_find_the_optimum() {
    let mut optimal = 0;
    for round in 0..ROUNDS {
        let sample = with_every_kind(round);
        optimal += u64::from(
            audited(&sample, None, 400_000, |course| course.period = 500) == sample.optimum(),
        );
    }
    assert!(optimal >= ROUNDS * 3 / 4, "{optimal}");
}

/// Nine groups, most of which must differ unless they are the same modulo 3: by tables in even
/// rounds, and else by products.
fn timetable(round: u64) -> Sample {
    let mut sample = Sample::new(8 * round + round / 2 % 2, &[3; 9]);
    for (one, other) in (0..9).flat_map(|one| (0..one).map(move |other| (one, other))) {
        if one % 3 == other % 3 || sample.random.random_bool(0.1) {
        } else if round.is_multiple_of(2) {
            sample.add_table(&[one, other], |tuple| tuple[0] != tuple[1]);
        } else {
            for tuple in assignments(&[3, 3]) {
                let (literals, weight) = (
                    vec![Literal::is(one, tuple[0]), Literal::is(other, tuple[1])],
                    sample.weight(),
                );
                if tuple[0] == tuple[1] {
                    sample.forbid(literals)
                } else {
                    sample.add_term(weight, literals)
                }
            }
        }
    }
    sample.add_terms(10, 1);
    sample
}

#[test]
fn kempe_chains_alone_find_the_best_timetable() {
    let (start, mut gains) = ([0, 1, 2, 0, 1, 2, 0, 1, 2], 0);
    for round in 0..12 {
        let sample = timetable(round);
        let form = ProgramLandscape::new(&sample.model, true, true).unwrap().form;
        assert!(form.needs_chains() && form.derived.is_empty(), "{round}");
        let found =
            audited(&sample, Some(&start), 200_000, |course| course.shares = [0.0, 0.0, 0.0, 1.0]);
        assert_eq!(found, sample.optimum(), "{round}");
        gains += u32::from(found != sample.value(&start));
    }
    assert!(gains >= 8, "{gains}");
}

#[test]
fn formulas_have_their_exact_values_whichever_way_they_are_pushed() {
    let values = [
        "max(n - x, 2 m - 3, -1)",
        "min(0.1 n + 0.2 x, 0.3 m) + abs(n - 1.5 m)",
        "count(n + m >= 2, n + x < m, n = m - y, 0.1 x + 0.2 y > 0.3, any(x, y, m=1))",
        "n max(m - 1, x) + (max(0.1 n, 0.2 y) + 0.1 x >= 0.3)",
        "min(max(n, x y), abs(m - 2) + (n != m)) + all(x, abs(n) > m)",
    ];
    let uses =
        ["cost : {}", "cost : - 2.5 ({})", "row : {} <= 1", "row : {} > 0 if x", "soft 2 : {} = 1"];
    for (value, used) in values.iter().flat_map(|value| uses.map(|used| (value, used))) {
        let text = format!(
            "poly 1\nbinary x y\ninteger n : -2..2\ninteger m : 0..3\n{}",
            used.replace("{}", value)
        );
        let instance =
            Input::parse("m.poly", text.as_bytes(), &Default::default()).unwrap().instance;
        for start in assignments(&[2, 2, 5, 4]) {
            let exact = instance.evaluate(start.clone()).unwrap();
            let landscape =
                ProgramLandscape::new(instance.model_of(&exact).unwrap(), false, true).unwrap();
            let [doubles, words] = Mender::workspace(&landscape.form.program());
            let (mut doubles, mut words) = (vec![0.0; doubles], vec![0; words]);
            let mut mender = Mender::new(
                landscape.form.program(),
                course(&landscape.form),
                [1, 2],
                &mut doubles,
                &mut words,
            );
            mender.load(&landscape.restrict(&start));
            let (record, standing) = mender.record();
            // A choice that can never be feasible has no slot.
            assert_eq!(
                standing.excess == 0.0 && landscape.lift(record) == start,
                exact.is_feasible(),
                "{start:?} {text}"
            );
            let error = standing.cost + landscape.form.constant - exact.objective.to_f64();
            assert!(!exact.is_feasible() || error.abs() < 1e-9, "{start:?} {text}");
        }
    }
}
