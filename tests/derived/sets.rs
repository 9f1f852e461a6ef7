//! Equations among bits: exactly-one sets that cross, and links.

use polychoice::{Instance, Model, Options, Row, Sense};

use super::read;
use crate::support::*;

#[test]
fn crossing_sets_become_the_same_groups_in_any_order() {
    // Six jobs have one of four slots each; slots 0 and 1 are filled exactly once.
    let set = |names: Vec<String>| format!(" {} = 1\n", names.join(" + "));
    let jobs = (0..6).map(|job| set((0..4).map(|slot| format!("x{job}_{slot}")).collect()));
    let slots = (0..2).map(|slot| set((0..6).map(|job| format!("x{job}_{slot}")).collect()));
    let mut rows: Vec<_> = jobs.chain(slots).collect();
    let bits: String = (0..24).map(|it| format!(" x{}_{}", it / 4, it % 4)).collect();
    for _ in 0..rows.len() {
        rows.rotate_left(1);
        let text = format!("Minimize\n x0_0\nSubject To\n{}Binary\n{bits}\nEnd\n", rows.concat());
        assert!(read(&text).unwrap().to_string().contains("over 6 groups"), "{text}");
    }
}

/// 60 flights, and 900 crews that each fly five. A crew costs the numbers of its flights, which
/// add up to 1,770, and a surcharge unless it is among twelve that cover each flight once.
fn crews(sense: Sense) -> Instance {
    let (mut model, mut random) = (Model::new(sense), random(1));
    let mut flights = vec![Row::new().at_least(1).at_most(1); 60];
    for crew in 0..900 {
        let flies = model.add_binary(&format!("crew{crew}")).unwrap().is(1);
        let is_planted = crew % 75 == 40;
        let mut cost = if is_planted { 0 } else { random.random_range(10..90) };
        for day in 0..5 {
            let flight = 12 * day + if is_planted { crew / 75 } else { random.random_range(0..12) };
            flights[flight].add_term(1, [flies]);
            cost += flight as i64;
        }
        model.add_term(if sense == Sense::Minimize { cost } else { -cost }, [flies]).unwrap();
    }
    flights.into_iter().for_each(|row| model.add_row(row).unwrap());
    model.into()
}

#[test]
fn set_partitioning_is_searched_by_mending_beside_the_other_techniques() {
    for (sense, optimum) in [(Sense::Minimize, 1770), (Sense::Maximize, -1770)] {
        let (instance, options) = (crews(sense), Options::default().without(["lagrangian"]));
        let solve = |options: Options| instance.solve(&options.with_trials(96)).unwrap();
        let alone = solve(options.clone().with_only(["mending"])).best;
        assert_eq!((alone.objective, alone.is_feasible()), (optimum.into(), true));

        let options = options.without(["lagrangian", "regions"]);
        let [one, three] = [1, 3].map(|threads| solve(options.clone().with_threads(threads)));
        let has_run = |name| one.techniques.iter().any(|it| it.name == name && it.jobs > 0);
        assert!(has_run("mending") && has_run("weighting"), "{:?}", one.techniques);
        assert_eq!((one.best.objective, &one.techniques), (optimum.into(), &three.techniques));
    }
}

/// 1,500 bits, each of which earns 0 to 6, and is in `relation` to the next.
fn chain_of_bits(relation: &str) -> Instance {
    let costs: String = (0..1500).map(|it| format!(" + {} x{it}", it % 7)).collect();
    let rows: String = (1..1500).map(|it| format!(" x{} - x{it} {relation} 0\n", it - 1)).collect();
    let bits: String = (0..1500).map(|it| format!(" x{it}")).collect();
    read(&format!("Maximize\n{costs}\nSubject To\n{rows}Binary\n{bits}\nEnd\n")).unwrap()
}

#[test]
fn linked_bits_are_left_to_presolve_and_derived_bits_hide_no_next_best_answer() {
    let all: i64 = (0..1500).map(|it| it % 7).sum();
    let linked = chain_of_bits("=").solve(&Options::default().with_trials(16)).unwrap();
    assert_eq!((linked.best.objective, linked.exact), (all.into(), true));
    assert!(linked.plan.iter().any(|it| it.name == "propagation"), "{:?}", linked.plan);

    let ordered =
        chain_of_bits("<=").solve(&Options::default().with_trials(64).with_top(2)).unwrap();
    assert_eq!((ordered.best.objective, ordered.answers().count()), (all.into(), 2));
}
