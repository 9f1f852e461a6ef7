//! When a run ends by itself: once it has converged, or has run out of patience.

use std::time::Duration;

use polychoice::generate::{self, EdgeWeights};
use polychoice::{
    Graph, Group, Instance, Method, Model, Options, Patience, Row, Sense, Simd, Solution,
    StopReason,
};

use crate::support::*;

fn cut(vertices: usize, edges: Edges) -> Instance {
    let mut graph = Graph::new(vertices).unwrap();
    edges.into_iter().for_each(|(u, v, weight)| graph.add_edge(u, v, weight).unwrap());
    Instance::cut(graph, 2).unwrap()
}

/// Trials soon agree on it, but no run can prove it.
fn easy() -> Instance {
    cut(100, random_edges(&mut random(0), 100, 400))
}

/// Forty tasks on five machines, with a penalty for each that has not exactly one.
fn penalised() -> Instance {
    let (random, mut model) = (&mut random(3), Model::new(Sense::Minimize));
    let bits = Vec::from_iter((0..200).map(|it| model.add_binary(&it.to_string()).unwrap()));
    for (i, j) in (0..200).flat_map(|i| (i..200).map(move |j| (i, j))) {
        let weight = if i == j {
            -500
        } else if i / 5 == j / 5 {
            1000
        } else {
            random.random_range(0..9)
        };
        model
            .add_term(weight, [bits[i].is(1), bits[j].is(1)].into_iter().skip(usize::from(i == j)))
            .unwrap();
    }
    model.into()
}

/// Checks that threads and back ends change nothing.
fn reproduced(instance: &Instance, options: &Options) -> Solution {
    let [one, other] = [(1, Simd::Auto), (3, Simd::Portable)].map(|(threads, simd)| {
        let mut options = options.clone().with_threads(threads);
        options.simd = simd;
        instance.solve(&options).unwrap()
    });
    assert_eq!(
        (&one.best, one.trials, one.stop_reason),
        (&other.best, other.trials, other.stop_reason)
    );
    one
}

#[test]
fn a_run_with_no_budget_ends_when_trials_agree() {
    let (instance, options) = (easy(), Options::default());
    let converged = reproduced(&instance, &options);
    assert_eq!((converged.stop_reason, converged.exact), (StopReason::Converged, false));
    // A target that is out of reach takes the whole default budget.
    let whole = instance.solve(&options.clone().with_target(1 << 30)).unwrap();
    assert_eq!(
        (whole.stop_reason, whole.best.objective),
        (StopReason::Budget, converged.best.objective)
    );
    assert!(whole.trials > 4 * converged.trials, "{} {}", whole.trials, converged.trials);
    let counted = instance.solve(&options.with_trials(2 * converged.trials)).unwrap();
    assert_eq!(counted.stop_reason, StopReason::Budget);
}

#[test]
fn a_run_whose_trials_disagree_does_not_converge() {
    let lattice =
        Instance::cut(generate::torus(100, 100, EdgeWeights::Signed, 1).unwrap(), 2).unwrap();
    assert_eq!(lattice.solve(&Options::default()).unwrap().stop_reason, StopReason::Budget);
}

#[test]
fn independent_parts_are_done_when_each_is() {
    const SIZE: usize = 40;
    let parts = Vec::from_iter((0..150).map(|seed| random_edges(&mut random(seed % 5), SIZE, 200)));
    let optimum = |edges: &Edges| {
        cut(SIZE, edges.clone())
            .solve(&Options::default().with_trials(640))
            .unwrap()
            .best
            .objective
            .to_f64()
    };
    let sum = 30.0 * parts[..5].iter().map(optimum).sum::<f64>();
    let shifted = parts.iter().enumerate().flat_map(|(at, own)| {
        own.iter().map(move |&(u, v, it)| (at * SIZE + u, at * SIZE + v, it))
    });
    // Parts that share one vertex are as independent, like those of a QUBO with linear terms.
    let joined = shifted.clone().map(|(u, v, it)| {
        (if u % SIZE == 0 { 0 } else { u }, if v % SIZE == 0 { 0 } else { v }, it)
    });
    for edges in [shifted.collect(), joined.collect()] {
        let solution = cut(150 * SIZE, edges).solve(&Options::default()).unwrap();
        // The first pieces' gains show before the last are searched.
        assert!(solution.improvements.len() > 2, "{:?}", solution.improvements);
        assert_eq!(
            (solution.stop_reason, solution.best.objective.to_f64()),
            (StopReason::Converged, sum)
        );
    }
}

#[test]
fn parts_under_rows_are_proven_one_by_one() {
    let (random, mut model, mut sum) = (&mut random(5), Model::new(Sense::Maximize), 0);
    for part in 0..40 {
        let items = [(); 12].map(|()| [random.random_range(20..60), random.random_range(20..60)]);
        let bits: [Group; 12] =
            std::array::from_fn(|it| model.add_binary(&format!("{part}.{it}")).unwrap());
        let mut row = Row::new().at_most(200);
        for (at, (bit, [worth, weight])) in bits.iter().zip(items).enumerate() {
            model.add_term(worth, [bit.is(1)]).unwrap();
            model.add_term(9, [bit.is(1), bits[(at + 1) % 12].is(1)]).unwrap();
            row.add_term(weight, [bit.is(1)]);
        }
        model.add_row(row).unwrap();
        let total = |x: &[u32], column: usize| {
            items.iter().zip(x).map(|(it, &bit)| it[column] * bit).sum::<u32>()
        };
        let value = |x: Vec<u32>| {
            total(&x, 0) + (0..12).map(|at| 9 * x[at] * x[(at + 1) % 12]).sum::<u32>()
        };
        sum += assignments(&[2; 12])
            .into_iter()
            .filter(|x| total(x, 1) <= 200)
            .map(value)
            .max()
            .unwrap();
    }
    let solution = Instance::from(model).solve(&Options::default()).unwrap();
    assert!(solution.plan.iter().any(|step| step.name == "components"));
    assert_eq!((solution.stop_reason, solution.best.objective), (StopReason::Optimal, sum.into()));
}

#[test]
fn patience_in_trials_counts_from_the_last_improvement() {
    let lattice =
        Instance::cut(generate::torus(30, 30, EdgeWeights::Signed, 1).unwrap(), 2).unwrap();
    let options = Options::default().with_method(Method::IntegerTrials { sweeps: 10 });
    let patient = reproduced(&lattice, &options.clone().with_patience(Patience::Trials(640)));
    let best_of =
        |trials| lattice.solve(&options.clone().with_trials(trials)).unwrap().best.objective;
    assert!(patient.stop_reason == StopReason::Patience && patient.trials > 640 + 64);
    assert!(
        best_of(patient.trials - 640) == patient.best.objective
            && best_of(patient.trials - 640 - 64) < patient.best.objective
    );
    for instance in [easy(), penalised()] {
        let options = Options::default().with_patience(Patience::Trials(300));
        let solution = reproduced(&instance, &options);
        assert!(solution.stop_reason == StopReason::Patience && solution.trials >= 300);
        let capped = instance.solve(&options.clone().with_trials(1 << 30)).unwrap();
        assert!(capped.stop_reason == StopReason::Patience && capped.trials == solution.trials);
        assert_eq!(
            instance.solve(&options.with_trials(20)).unwrap().stop_reason,
            StopReason::Budget
        );
    }
}

#[test]
fn patience_in_time_counts_from_the_last_improvement() {
    let wait = Duration::from_millis(150);
    for instance in [easy(), penalised()] {
        let options = Options::default().with_patience(Patience::Time(wait));
        let solution = instance.solve(&options.clone().with_time_limit(1000 * wait)).unwrap();
        assert!(
            solution.stop_reason == StopReason::Patience
                && solution.elapsed >= solution.found_after + wait
        );
        assert_eq!(
            instance.solve(&options.with_time_limit(wait / 3)).unwrap().stop_reason,
            StopReason::Time
        );
    }
}

#[test]
fn the_command_line_takes_patience_with_a_unit_or_in_trials() {
    let folder = Folder::with("g", hard_graph());
    for patience in ["30ms", "100", "100trials"] {
        assert_eq!(
            folder.answer(&format!("cut g --patience {patience}"))["stop_reason"],
            "patience"
        );
    }
    folder.run("cut g --patience 0.5").refused(2, &["a time with its unit"]);
    folder.run("cut g --patience 0").refused(2, &["more than 0"]);
    assert_eq!(folder.answer("cut g")["stop_reason"], "converged");
}
