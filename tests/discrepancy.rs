use polychoice::*;

use crate::support::*;

/// Niederreiter's formula, over the whole grid.
fn brute_force(points: &[Vec<f64>]) -> f64 {
    let value = |ranks: Vec<u32>| {
        let corner: Vec<f64> = ranks
            .iter()
            .enumerate()
            .map(|(axis, &rank)| points.get(rank as usize).map_or(1.0, |point| point[axis]))
            .collect();
        let share = |inside: fn(&f64, &f64) -> bool| {
            points
                .iter()
                .filter(|point| point.iter().zip(&corner).all(|(x, edge)| inside(x, edge)))
                .count() as f64
                / points.len() as f64
        };
        let volume: f64 = corner.iter().product();
        (volume - share(f64::lt)).max(share(f64::le) - volume)
    };
    assignments(&vec![points.len() + 1; points[0].len()]).into_iter().map(value).fold(0.0, f64::max)
}

fn instance(points: &[Vec<f64>]) -> Instance {
    Points::new(points.concat(), points[0].len()).unwrap().into()
}

fn random_points(random: &mut Random, count: usize, axes: usize, levels: u32) -> Vec<Vec<f64>> {
    (0..count)
        .map(|_| {
            (0..axes)
                .map(|_| f64::from(random.random_range(0..=levels)) / f64::from(levels))
                .collect()
        })
        .collect()
}

#[test]
fn proofs_and_trials_match_brute_force_on_sets_with_many_ties() {
    let mut random = random(1);
    let mut trial_hits = 0;
    for round in 0..100 {
        let (count, axes) = [(1, 3), (200, 1), (60, 2), (24, 3), (12, 4)][round % 5];
        let points = random_points(&mut random, count, axes, [2, 5, 20, 1000][round % 4]);
        let optimum = brute_force(&points);
        // One poor trial leaves the finding to the proof.
        let mut options =
            Options::default().with_method(Method::InertialTrials { sweeps: 1 }).with_trials(1);
        options.prove = true;
        for options in [options, Options::default()] {
            let proven = instance(&points).solve(&options).unwrap();
            assert!(
                proven.exact && (proven.best.objective.to_f64() - optimum).abs() < 1e-12,
                "round {round}"
            );
        }
        for method in
            [Method::InertialTrials { sweeps: 4 }, Method::Reference(Reference::default())]
        {
            let value = instance(&points)
                .solve(&Options::default().with_method(method).with_trials(40))
                .unwrap()
                .best
                .objective
                .to_f64();
            assert!(
                value <= optimum + 1e-12 && value > 0.6 * optimum,
                "round {round}: {value} of {optimum}"
            );
            trial_hits += usize::from(value > optimum - 1e-12);
        }
    }
    assert!(trial_hits >= 170, "{trial_hits}");
}

#[test]
fn midpoints_in_one_dimension_give_half_a_point_and_are_proven_unasked() {
    for count in [1, 2, 7, 5000] {
        let midpoints: Vec<_> =
            (0..count).map(|i| vec![(f64::from(i) + 0.5) / f64::from(count)]).collect();
        let solution = instance(&midpoints).solve(&Options::default()).unwrap();
        assert!(
            solution.exact
                && (solution.best.objective.to_f64() - 0.5 / f64::from(count)).abs() < 1e-12
        );
    }
}

#[test]
fn a_hundred_dimensions_give_a_true_box() {
    let points = random_points(&mut random(2), 30, 100, 1000);
    let instance = instance(&points);
    let best = instance.solve(&Options::default().with_trials(40)).unwrap().best;
    let AnchoredBox { corner, closed } = instance.anchored_box(&best).unwrap();
    let inside = points
        .iter()
        .filter(|point| point.iter().zip(&corner).all(|(x, edge)| x < edge || closed && x == edge));
    let recounted = (inside.count() as f64 / 30.0 - corner.iter().product::<f64>()).abs();
    assert!(recounted > 0.6 && (recounted - best.objective.to_f64()).abs() < 1e-12);
}

#[test]
fn the_box_is_the_same_on_every_back_end_and_thread_count() {
    let instance = Instance::from(generate::halton(150, 9).unwrap());
    for (method, trials) in [
        (Method::Inertial, 120),
        (Method::InertialTrials { sweeps: 9 }, 6),
        (Method::Reference(Reference::default()), 1),
    ] {
        assert_same_everywhere(&instance, method, trials);
    }
}

#[test]
fn a_proof_that_runs_out_of_time_gives_true_bounds() {
    let folder = Folder::new();
    folder.run("generate halton -n 300 -d 12 -o p.txt");
    let bounded = folder.answer("discrepancy p.txt --exact --trials 8 --time-limit 0.5");
    let found = folder.answer("discrepancy p.txt --trials 400 --seed 1");
    assert_eq!(
        (&bounded["exact"], &bounded["stop_reason"], &found["upper_bound"]),
        (&json!(false), &json!("time"), &Value::Null)
    );
    assert!(
        bounded["upper_bound"].as_f64() >= found["objective"].as_f64()
            && bounded["upper_bound"].as_f64() < Some(1.0)
    );
    assert!(folder.run("discrepancy p.txt --trials 4").stdout.contains("(a lower bound)"));
}

fn npy(header: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    [
        b"\x93NUMPY\x01\x00\x76\x00".to_vec(),
        format!("{header:<117}\n").into(),
        data.into_iter().collect(),
    ]
    .concat()
}

#[test]
fn points_come_in_many_forms() {
    let doubles = [0.25f64, 0.5, 0.75, 0.125, 0.5, 1.0].into_iter().flat_map(f64::to_le_bytes);
    let singles_by_column =
        [0.25f32, 0.75, 0.5, 0.5, 0.125, 1.0].into_iter().flat_map(f32::to_be_bytes);
    for contents in [
        b"0.25 0.5\n0.75\t.125\n\n5e-1 1".to_vec(),
        b"x,y\r\n0.25, 0.5\r\n0.75, 0.125\r\n0.5, 1\r\n".to_vec(),
        b"My points;\nx1;x2\n0,25;0,5\n0,75;0,125\n0,5;1\n".to_vec(),
        b",0,1\n0,0.25,0.5\n1,0.75,0.125\n2,0.5,1.0\n".to_vec(),
        b"# from numpy\n3 2\n0.25 0.5\n0.75 0.125\n0.5 1\n".to_vec(),
        npy("{'descr': '<f8', 'fortran_order': False, 'shape': (3, 2), }", doubles),
        npy("{'descr': '>f4', 'fortran_order': True, 'shape': (3, 2), }", singles_by_column),
    ] {
        let folder = Folder::with("p", &contents);
        let answer = folder.answer("discrepancy p -o a.json");
        assert_eq!(
            answer["objective"].as_f64(),
            Some(brute_force(&[vec![0.25, 0.5], vec![0.75, 0.125], vec![0.5, 1.0]])),
            "{contents:?}"
        );
        assert_eq!(folder.answer("check p a.json")["objective"], answer["objective"]);
    }
}

#[test]
fn bad_points_get_their_line_and_cause_named() {
    for (contents, parts) in [
        (b"0.1 0.2\n0.3 1.5\n".to_vec(), ["line 2", "`1.5` is outside [0, 1]"]),
        (b"0.1 -0.2\n0.3 1\n".to_vec(), ["line 1", "outside"]),
        (b"0.1,0.2\n0.3\n0.5,0.6\n0.7,0.1\n".to_vec(), ["line 2", "has 1 coordinate"]),
        (b"nan nan\n0.3 0.4\n".to_vec(), ["line 1", "finite"]),
        (b"0.1 O.2\n0.3 0.4\n".to_vec(), ["line 1", "`O.2` is not a number"]),
        (b"x y\n".to_vec(), ["p:", "no points"]),
        (npy("{'descr': '<c8', 'fortran_order': False, 'shape': (1,), }", [0; 8]), ["p:", "<c8"]),
        (
            npy("{'descr': '<f8', 'fortran_order': False, 'shape': (900000, 9), }", [0; 8]),
            ["p:", "cut short"],
        ),
        (
            npy("{'descr': '<f8', 'fortran_order': False, 'shape': (1,), }", 2f64.to_le_bytes()),
            ["point 1", "outside"],
        ),
    ] {
        Folder::with("p", contents).run("discrepancy p").refused(1, &parts);
    }
}

#[test]
fn generated_instances_are_what_they_are_called() {
    let folder = Folder::new();
    let output = |arguments: &str| folder.run(&format!("generate {arguments}")).stdout;
    assert_eq!(
        output("halton -n 3 -d 2"),
        format!("0.5 {}\n0.25 {}\n0.75 {}\n", 1.0 / 3.0, 2.0 / 3.0, 1.0 / 9.0)
    );
    assert_eq!(
        output("sobol -n 5 -d 3"),
        "0 0 0\n0.5 0.5 0.5\n0.75 0.25 0.25\n0.25 0.75 0.75\n0.375 0.375 0.625\n"
    );
    assert_eq!(output("lattice -n 5 -g 1,2"), "0.1 0.3\n0.3 0.7\n0.5 0.1\n0.7 0.5\n0.9 0.9\n");
    // The best lattice of a Fibonacci number of points has the Fibonacci number before last.
    assert_eq!(generate::korobov_generator(89, 2).unwrap(), [1, 34]);
    let solve = |command: &str, generator| {
        folder.pipe(&format!("{command} - --json"), output(generator).as_bytes()).json(0)
    };
    assert_eq!(solve("cut", "torus --rows 6 --columns 10")["objective"], 120);
    assert_eq!(solve("cut", "random -n 9 -m 36")["objective"], 20);
    assert_eq!(solve("discrepancy", "sobol -n 500 -d 2")["exact"], true);
    assert!(
        output("random -n 50 -m 99 --signed --seed 1") != output("random -n 50 -m 99 --signed")
    );
    folder.run("generate random -n 3 -m 4").refused(2, &["only 3 pairs"]);
}
