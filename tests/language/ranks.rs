//! Goals, answers that keep a distance, and planning again.

use polychoice::{Graph, Instance, Options, StopReason};

use super::random::{SIZES, Sample, sum};
use super::read;
use crate::support::*;

fn distance(one: &[u32], other: &[u32]) -> usize {
    one.iter().zip(other).filter(|(a, b)| a != b).count()
}

#[test]
fn goals_rank_before_the_objective_in_their_order() {
    for seed in 0..40 {
        let (sample, mut random) = (Sample::new(seed, 1), random(1000 + seed));
        let goals = [sum(&mut random, 1), sum(&mut random, 1)];
        let instance = read(&format!(
            "{}goal maximize one : {}\ngoal minimize two : {}\n",
            sample.text, goals[0].text, goals[1].text
        ));
        let key = |at: &Vec<u32>| {
            Some([-(goals[0].value)(at), (goals[1].value)(at), sample.sign * sample.value(at)?])
        };
        let best =
            assignments(&SIZES).iter().filter_map(key).min_by(|a, b| a.partial_cmp(b).unwrap());
        let solution = instance.solve(&Options::default().with_trials(60)).unwrap();
        assert_eq!(key(&solution.best.assignment), best, "{seed}");
        let Some([one, two, value]) = best else { continue };
        let reported: Vec<_> =
            instance.goals(&solution.best).iter().map(|it| it.value.to_f64()).collect();
        assert_eq!(
            (reported, solution.best.objective.to_f64()),
            (vec![-one, two], sample.sign * value)
        );
    }
}

#[test]
fn an_unproven_goal_leaves_the_answer_unproven() {
    let cuts = random_edges(&mut random(0), 60, 400)
        .into_iter()
        .map(|(u, v, weight)| format!("{weight:+} (g{u} != g{v})"));
    let groups: String = (0..60).map(|it| format!("g{it} ")).collect();
    let text = format!(
        "poly 1\ngroup {groups}: a b c\nbinary x\ngoal maximize cut : {}\n-1 x\n",
        Vec::from_iter(cuts).join(" ")
    );
    let solution = read(&text).solve(&Options::default().with_trials(40)).unwrap();
    assert_eq!(
        (solution.best.objective, solution.exact, solution.stop_reason),
        ((-1).into(), false, StopReason::Budget)
    );
    assert!(solution.trials <= 40 && solution.bound.is_none());
}

#[test]
fn each_answer_is_the_best_that_keeps_its_distance_from_those_before() {
    let mut listed = 0;
    for seed in 0..20 {
        let (sample, least) = (Sample::new(seed, 1), 2 + seed as usize % 4);
        let solution = read(&sample.text)
            .solve(&Options::default().with_top(4).with_distance(least).with_trials(80))
            .unwrap();
        let answers: Vec<_> = solution.answers().filter(|it| it.is_feasible()).collect();
        for place in 0..4.min(answers.len() + 1) {
            let is_apart = |at: &[u32]| {
                answers[..place].iter().all(|it| distance(&it.assignment, at) >= least)
            };
            assert_eq!(
                answers.get(place).map(|it| it.objective.to_f64()),
                sample.optimum(is_apart),
                "{seed} {place}"
            );
            assert!(answers.get(place).is_none_or(|it| is_apart(&it.assignment)));
        }
        listed += answers.len();
    }
    assert!(listed > 50, "{listed}");
}

#[test]
fn cuts_keep_their_distance_however_parts_are_named() {
    let instance =
        Instance::cut(Graph::from_edges(random_edges(&mut random(3), 12, 40)).unwrap(), 3).unwrap();
    let solution =
        instance.solve(&Options::default().with_top(3).with_distance(4).with_trials(90)).unwrap();
    let answers: Vec<_> = solution.answers().map(|it| &it.assignment).collect();
    assert_eq!(answers.len(), 3);
    for names in assignments(&[3; 3]).iter().filter(|it| (0..3).all(|part| it.contains(&part))) {
        for (one, other) in [(0, 1), (0, 2), (1, 2)] {
            let renamed: Vec<_> = answers[one].iter().map(|&it| names[it as usize]).collect();
            assert!(distance(&renamed, answers[other]) >= 4);
        }
    }
    Folder::with("g", hard_graph()).run("cut g --distance 3").refused(2, &["give `top` too"]);
}

#[test]
fn planning_again_pins_prices_and_caps_changes_from_a_file_and_from_flags() {
    let earlier = [1, 0, 1, 3, 2, 1, 0];
    let saved = json!({"assignment": {"x": 1, "y": 0, "s": 1, "n": 1, "m": 2, "a": "g", "c": "b", "gone": 4}});
    for seed in 0..16 {
        let sample = Sample::new(seed, 1);
        let allowed =
            assignments(&SIZES).into_iter().filter(|it| it[5] == 1 && distance(it, &earlier) <= 3);
        let priced = allowed.filter_map(|it| {
            Some(sample.sign * sample.value(&it)? + 1.5 * distance(&it, &earlier) as f64)
        });
        let Some(best) = priced.min_by(f64::total_cmp) else { continue };
        let stated = format!(
            "earlier x !y s=1 n=1 m=2 a=g c=b\npin a\n{} changes()\nrow : changes() <= 3\n",
            1.5 * sample.sign
        );
        let folder = Folder::with("m.poly", &sample.text)
            .and("again.poly", sample.text.clone() + &stated)
            .and("old.json", saved.to_string());
        let flagged = folder.run(
            "solve m.poly --replan old.json --pin a* --change-price 1.5 --max-changes 3 --json",
        );
        assert!(
            flagged.stderr.contains("1 value fits no variable of the model, first that of `gone`")
        );
        for answer in [folder.answer("solve again.poly"), flagged.json(0)] {
            assert_eq!(answer["objective"].as_f64(), Some(sample.sign * best), "{seed}");
        }
        assert_eq!(
            folder.and("new.json", flagged.stdout).run("check m.poly new.json").status,
            Some(0)
        );
    }
    let folder = Folder::with("m.poly", Sample::new(0, 0).text).and("old.json", saved.to_string());
    folder
        .run("solve m.poly --replan old.json --pin z*")
        .refused(1, &["no variable is called `z*`"]);
    folder.run("solve m.poly --max-changes 1").refused(2, &["--replan"]);
}

#[test]
fn a_pin_on_a_program_loses_no_value_that_only_it_makes_worth_while() {
    let hires = "Minimize\n obj: n + own + 10 hired\nSubject To\n r: own + hired - 2 n >= 0\nBounds\n hired <= 9\n n <= 9\nGeneral\n n own hired\nEnd\n";
    let sets = "Minimize\n obj: 5 a + b + 3 c\nSubject To\n a + b + c = 1\nBinary\n a b c\nEnd\n";
    for (text, earlier, flags, least) in [
        (hires, json!({"n": 4, "own": 4, "hired": 0}), "--pin n", 12),
        (sets, json!({"a": 1, "b": 0, "c": 0}), "--pin c", 1),
        (hires, json!({"n": 4, "own": 4, "hired": 4}), "--max-changes 0 --among hired", 40),
    ] {
        let folder =
            Folder::with("m.lp", text).and("old.json", json!({"assignment": earlier}).to_string());
        assert_eq!(
            folder.answer(&format!("solve m.lp --replan old.json {flags}"))["objective"],
            least,
            "{flags}"
        );
    }
}
