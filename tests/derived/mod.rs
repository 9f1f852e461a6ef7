//! Derived values and wide integers, against brute force over every variable.

use std::fmt::Write;

use polychoice::{
    Format, Input, Instance, Model, Number, Options, ReadOptions, Row, Sense, Solution,
    VariableValue,
};

use crate::support::*;

/// Terms, a lower bound and an upper one.
type Limit = (Vec<(i64, usize)>, Option<i64>, Option<i64>);

/// A program to minimise. Its variables range from 0, and the first `DECISIONS` are bits.
#[derive(Default)]
struct Program {
    tops: Vec<i64>,
    costs: Vec<i64>,
    rows: Vec<Limit>,
}

const DECISIONS: usize = 5;

impl Program {
    fn add(&mut self, top: i64, cost: i64) -> usize {
        self.tops.push(top);
        self.costs.push(cost);
        self.tops.len() - 1
    }

    /// Random terms on the variables so far, and `own`.
    fn terms(&self, random: &mut Random, known: usize, own: &[(i64, usize)]) -> Vec<(i64, usize)> {
        let others = (0..3).map(|_| (random.random_range(-2..4), random.random_range(0..known)));
        others.chain(own.iter().copied()).collect()
    }

    /// Bits, and then up to four further variables in the shapes in which people state derived
    /// values. Costs of either sign and further rows make some of them decisions.
    fn random(random: &mut Random) -> Self {
        let mut program = Self::default();
        for _ in 0..DECISIONS {
            program.add(1, random.random_range(-6..5));
        }
        while program.tops.len() < DECISIONS + 3 {
            let (known, bound) = (program.tops.len(), random.random_range(0..3));
            let (cost, top) = (random.random_range(-1..4), random.random_range(2..6));
            let step = [1, 1, 1, 2][random.random_range(0..4)];
            let (value, shape) = (program.add(top, cost), random.random_range(0..7));
            let mut rows = Vec::new();
            let mut row = |program: &Self, own: &[(i64, usize)], lower, upper| {
                rows.push((program.terms(random, known, own), lower, upper))
            };
            match shape {
                0 => (0..3).for_each(|_| row(&program, &[(-step, value)], None, Some(bound))),
                1 => (0..2).for_each(|_| row(&program, &[(-step, value)], Some(-bound), None)),
                2 => row(&program, &[(-step, value)], Some(bound), Some(bound)),
                3 | 4 => {
                    let other = (if shape == 3 { 1 } else { -1 }, program.add(3, 2));
                    row(
                        &program,
                        &[(-step, value), other],
                        (shape == 3).then_some(bound),
                        Some(bound),
                    )
                }
                5 => {
                    program.tops[value] = 1;
                    (0..2).for_each(|_| row(&program, &[(-9, value)], None, Some(0)))
                }
                _ => {
                    let other = program.add(top, 0);
                    rows.push((vec![(1, value), (-1, other), (7, 0)], None, Some(6)));
                    rows.push((vec![(-1, value), (1, other), (7, 1)], None, Some(5)));
                }
            }
            program.rows.extend(rows);
        }
        if random.random() {
            let terms = program.terms(random, program.tops.len(), &[]);
            program.rows.push((terms, None, Some(random.random_range(1..6))));
        }
        program
    }

    fn value(&self, point: &[f64]) -> Option<f64> {
        let holds = |(terms, lower, upper): &Limit| {
            let sum: f64 = terms.iter().map(|&(weight, it)| weight as f64 * point[it]).sum();
            lower.is_none_or(|it| sum >= it as f64) && upper.is_none_or(|it| sum <= it as f64)
        };
        let is_inside =
            point.iter().zip(&self.tops).all(|(&it, &top)| (0.0..=top as f64).contains(&it));
        let cost = point.iter().zip(&self.costs).map(|(it, &cost)| it * cost as f64).sum();
        (is_inside && self.rows.iter().all(holds)).then_some(cost)
    }

    /// Over the points at which the further variables are multiples of 1 / `steps`.
    fn optimum(&self, steps: i64) -> Option<f64> {
        let steps = |variable: usize| if variable < DECISIONS { 1 } else { steps };
        let sizes = Vec::from_iter(
            self.tops.iter().enumerate().map(|(it, top)| (top * steps(it) + 1) as usize),
        );
        let point = |choices: Vec<u32>| {
            Vec::from_iter(
                choices
                    .iter()
                    .enumerate()
                    .map(|(it, &choice)| f64::from(choice) / steps(it) as f64),
            )
        };
        assignments(&sizes).into_iter().filter_map(|it| self.value(&point(it))).reduce(f64::min)
    }

    /// Its rows come in any order and with either sign. An integer that nothing names makes the
    /// model too wide for any search but mending.
    fn lp(&self, random: &mut Random, is_continuous: bool) -> String {
        let sum = |terms: &mut dyn Iterator<Item = (i64, usize)>| {
            terms.map(|(weight, it)| format!(" {weight:+} x{it}")).collect::<String>()
        };
        let mut rows = Vec::new();
        for (terms, lower, upper) in &self.rows {
            let sign = [1, -1][random.random_range(0..2)];
            let relation = match (lower, upper) {
                (Some(_), Some(_)) => "=",
                _ if upper.is_some() == (sign == 1) => "<=",
                _ => ">=",
            };
            let left = sum(&mut terms.iter().map(|&(weight, it)| (sign * weight, it)));
            let line = format!("{left} {relation} {}\n", sign * lower.or(*upper).unwrap());
            rows.insert(random.random_range(0..=rows.len()), line);
        }
        let costs = sum(&mut self.costs.iter().copied().zip(0..));
        let mut text = format!(
            "Minimize\n{costs} + 0 idle\nSubject To\n{}Bounds\n idle <= 2000000\n",
            rows.concat()
        );
        self.tops
            .iter()
            .enumerate()
            .for_each(|(it, top)| writeln!(text, " x{it} <= {top}").unwrap());
        let whole = (0..if is_continuous { DECISIONS } else { self.tops.len() })
            .map(|it| format!(" x{it}"));
        text + "Generals\n idle" + &whole.collect::<String>() + "\nEnd\n"
    }

    /// The same with each further variable as `x / 4 + 0.29`, each row in hundredths, and terms that cancel.
    fn lp_in_decimals(&self, is_wide: bool) -> String {
        let hundredths = |count: i64| format!("{:+}", count as f64 / 100.0);
        let sum = |terms: &[(i64, usize)], unit: i64| {
            let factor = |variable: usize| if variable < DECISIONS { unit } else { 4 * unit };
            let text = terms
                .iter()
                .map(|&(weight, it)| format!(" {} x{it}", hundredths(weight * factor(it))));
            let shift: i64 = terms.iter().filter(|it| it.1 >= DECISIONS).map(|it| 116 * it.0).sum();
            (text.collect::<String>(), shift)
        };
        let (costs, shift) = sum(&Vec::from_iter(self.costs.iter().copied().zip(0..)), 100);
        let mut text = format!("Minimize\n{costs} + 0 idle {}\nSubject To\n", hundredths(-shift));
        for (terms, lower, upper) in &self.rows {
            let relation = if lower.is_none() {
                "<="
            } else if upper.is_none() {
                ">="
            } else {
                "="
            };
            let ((left, shift), last) = (sum(terms, 1), self.tops.len() - 1);
            let bound = (100 * lower.or(*upper).unwrap() + shift) as f64 / 1e4;
            writeln!(text, "{left} + 2 x{last} - 2 x{last} {relation} {bound}").unwrap();
        }
        writeln!(text, "Bounds\n idle <= {}", if is_wide { 2_000_000 } else { 1 }).unwrap();
        for (it, top) in self.tops.iter().enumerate().skip(DECISIONS) {
            writeln!(text, " 0.29 <= x{it} <= {}", hundredths(29 + 25 * top)).unwrap();
        }
        text + "Generals\n idle\nBinary\n x0 x1 x2 x3 x4\nEnd\n"
    }

    /// The value of the answer that is found, by this file's own arithmetic, and whether anything was derived.
    fn solved(&self, instance: &Instance) -> (Option<f64>, bool) {
        let solution = instance.solve(&Options::default().with_trials(16).with_threads(1)).unwrap();
        let mut point = vec![f64::NAN; self.tops.len()];
        for (name, value) in instance.values(&solution.best) {
            if let (Some(number), VariableValue::Number(value)) =
                (name.to_string().strip_prefix('x'), value)
            {
                point[number.parse::<usize>().unwrap()] = value.to_f64();
            }
        }
        let claimed = solution.best.is_feasible().then(|| solution.best.objective.to_f64());
        let bound = solution.bound.map(Number::to_f64);
        assert!(claimed.is_none() || bound.is_some() && bound <= claimed, "{bound:?} {claimed:?}");
        let is_dyadic = point.iter().all(|it| (it * 1024.0).fract() == 0.0);
        assert!(!is_dyadic || self.value(&point) == claimed, "{point:?} for {claimed:?}");
        (claimed, solution.plan.iter().any(|it| it.name == "derived-values"))
    }
}

fn read(text: &str) -> Result<Instance, polychoice::Error> {
    let mut options = ReadOptions::default();
    options.format = Some(Format::Lp);
    Input::parse("program.lp", text, &options).map(|input| input.instance)
}

#[test]
fn integers_that_are_derived_keep_the_optimum() {
    let (mut feasible, mut derived) = (0, 0);
    for seed in 0..400 {
        let program = Program::random(&mut random(seed));
        let text = program.lp(&mut random(seed + 1), false);
        let (value, has_derived) = program.solved(&read(&text).unwrap());
        assert_eq!(value, program.optimum(1), "seed {seed}\n{text}");
        (feasible, derived) =
            (feasible + u32::from(value.is_some()), derived + u32::from(has_derived));
    }
    assert!(feasible > 200 && derived > 250, "{feasible} {derived}");
}

#[test]
fn continuous_variables_are_at_their_best_or_refused_by_name() {
    let (mut solved, mut refused) = (0, 0);
    for seed in 1000..1200 {
        let program = Program::random(&mut random(seed));
        let text = program.lp(&mut random(seed + 1), true);
        match read(&text) {
            Ok(instance) => {
                // The answer is checked, and no point of a finer grid may beat it.
                let (value, on_grid) = (program.solved(&instance).0, program.optimum(2));
                assert!(
                    on_grid.is_none_or(|it| value.is_some_and(|own| own <= it + 1e-9)),
                    "{value:?} {on_grid:?}\n{text}"
                );
                solved += u32::from(value.is_some());
            }
            Err(error) => {
                assert!(
                    error.to_string().contains("the variable `x")
                        && error.to_string().contains("continuous"),
                    "{error}"
                );
                refused += 1;
            }
        }
    }
    assert!(solved > 60 && refused > 10, "{solved} {refused}");
}

#[test]
fn a_fraction_is_exact_and_survives_an_answer_file() {
    let text = "Minimize\n span\nSubject To\n 3 a + 4 b - 3 span <= 0\n 5 a + 6 b + 7 span >= 11\nBinary\n a b\nEnd\n";
    let folder = Folder::with("m.lp", text);
    let answer = folder.run("solve m.lp --json").json(0);
    assert_eq!(answer["assignment"], json!({"a": 1, "b": 0, "span": 1}));
    assert_eq!(answer["exact"], true);
    let folder = folder.and("m.lp", text.replace(">= 11", ">= 13"));
    for file in ["a.json", "a.csv"] {
        folder.run(&format!("solve m.lp -o {file}"));
        assert!(folder.read(file).contains(&(8.0 / 7.0).to_string()));
        assert_eq!(
            folder.run(&format!("check m.lp {file} --json")).json(0)["objective"],
            8.0 / 7.0
        );
    }
    folder.run("export m.lp --lang c").refused(1, &["`span`", "derived"]);
}

#[test]
fn integers_of_a_billion_values_are_solved_also_in_products() {
    let mut model = Model::new(Sense::Minimize);
    let [x, y] = ["x", "y"].map(|name| model.add_integer(name, 0..=1_000_000_000).unwrap());
    model.add_value_term(-1, &[x, y], &[]).unwrap();
    let mut row = Row::new().at_most(20_000);
    row.add_value_term(1, &[x], &[]);
    row.add_value_term(4, &[y], &[]);
    model.add_row(row).unwrap();
    model.forbid([y.is(2500)]).unwrap();
    let best = Instance::from(model).solve(&Options::default().with_trials(160)).unwrap().best;
    assert_eq!((best.objective, best.is_feasible()), (Number::from(-10_004 * 2499), true));
}

#[test]
fn sites_that_are_counted_may_be_open_without_users() {
    let mut text = String::from("Minimize\n 0 idle + 3 s0 + 1 s1 + 2 s2 + 9 s3");
    let users = || (0..6).flat_map(|user| (0..4).map(move |site| (user, site)));
    users().for_each(|(user, site)| write!(text, " + {} x{user}_{site}", 5 * (3 - site)).unwrap());
    text += "\nSubject To\n s0 + s1 + s2 + s3 = 3\n";
    (0..6).for_each(|it| writeln!(text, " x{it}_0 + x{it}_1 + x{it}_2 + x{it}_3 = 1").unwrap());
    users().for_each(|(user, site)| writeln!(text, " x{user}_{site} - s{site} <= 0").unwrap());
    text += "Bounds\n idle <= 2000000\nGenerals\n idle\nBinary\n s0 s1 s2 s3";
    users().for_each(|(user, site)| write!(text, " x{user}_{site}").unwrap());
    let solution =
        read(&(text + "\nEnd\n")).unwrap().solve(&Options::default().with_trials(32)).unwrap();
    assert_eq!((solution.best.objective, solution.best.is_feasible()), (12.into(), true));
    assert!(solution.plan.iter().any(|it| it.finding == "4 derived values"), "{:?}", solution.plan);
}

#[test]
fn check_warns_of_a_derived_value_that_is_not_the_files() {
    let text = "Minimize\n span\nSubject To\n 3 a - 2 span <= 0\n a >= 1\nBinary\n a\nEnd\n";
    let answer = |span: f64| json!({"assignment": {"a": 1, "span": span}}).to_string();
    let folder =
        Folder::with("m.lp", text).and("low.json", answer(1.0)).and("same.json", answer(1.5));
    assert!(
        folder
            .run("check m.lp low.json")
            .stderr
            .contains("`span` is derived, and counts as 1.5, not `1")
    );
    assert_eq!(folder.run("check m.lp same.json").stderr, "");
}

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

#[test]
fn infeasible_answers_rank_by_their_excess() {
    // With x, one row is far off. Without it, two are off by a little.
    let text = "Minimize\n 0 x\nSubject To\n 10 x + y <= 1\n y >= 1\n x + 20 y >= 21\n x + 30 y >= 31\nBinary\n x y\nEnd\n";
    let options = Options::default().with_trials(16);
    for text in [text.into(), text.replace("10 x + y <= 1", "0.01 x + 0.001 y <= 0.001")] {
        let best = read(&text).unwrap().solve(&options).unwrap().best;
        assert_eq!((best.assignment, best.violations), (vec![0, 1], 2));
    }
}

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

#[test]
fn a_range_row_suits_every_method_and_firmware() {
    let text = "Maximize\n 3 a + 4 b + 5 c - 0.5 over\nSubject To\n 2 a + 3 b + 4 c - Rg = 5\n a + b + c - over <= 1\nBounds\n Rg <= 1.5\nBinary\n a b c\nEnd\n";
    let folder = Folder::with("m.lp", text);
    for method in ["--method auto", "--sweeps 100"] {
        let answer = folder.run(&format!("solve m.lp --json --trials 64 {method}")).json(0);
        assert_eq!(answer["assignment"], json!({"a": 1, "b": 0, "c": 1, "Rg": 1, "over": 1}));
        assert_eq!(answer["objective"], 7.5);
    }
    assert!(folder.run("export m.lp --lang c").stdout.contains("polychoice"));
}

#[test]
fn decimals_and_terms_that_cancel_change_no_claim() {
    let mut solved = 0;
    for seed in 2000..2300 {
        let program = Program::random(&mut random(seed));
        let text = program.lp_in_decimals(seed % 2 == 0);
        let (Ok(instance), Some(on_grid)) = (read(&text), program.optimum(1)) else { continue };
        let solution = instance.solve(&Options::default().with_trials(32).with_threads(1)).unwrap();
        let (value, bound) = (solution.best.objective.to_f64(), solution.bound.map(Number::to_f64));
        assert!(
            solution.best.is_feasible() && value <= on_grid + 1e-9,
            "{value} {on_grid}\n{text}"
        );
        assert!(bound.is_none_or(|it| it <= value + 1e-9), "{bound:?} {value}\n{text}");
        solved += 1;
    }
    assert!(solved > 80, "{solved}");
}

#[test]
fn awkward_numbers_keep_their_optima() {
    for (costs, rest, optimum) in [
        // A load that just meets a decimal cap.
        ("- 10 x + s", "0.29 x - s <= 0\n 0.1 x - s <= 0\nBounds\n s <= 0.29\nBinary\n x", -9.71),
        // A slack whose partner rests at a fraction.
        ("u", "- 3 x - 5 y + u - v = -2\n x + y >= 1\nBounds\n v >= 0.5\nBinary\n x y", 1.5),
        // A weight of 0 in a ring.
        ("a + b", "a + 0 b >= 2\n b - a - 20 x >= -17\n a - b + 20 x >= 9\nBinary\n x", 7.0),
        // The rows fix `d` at 0, by sums that doubles round.
        (
            "d",
            "- 0.7 d - u - v = 1\nBounds\n d >= -0.9\n -2 <= u <= 0\n 1 <= v <= 5\nGenerals\n u v",
            0.0,
        ),
        // Only its cost bounds `n`.
        ("n - m", "n + m >= 7\n n - 2 m >= 1\nBounds\n m <= 3\nGenerals\n n m", 3.0),
    ] {
        let instance = read(&format!("Minimize\n {costs}\nSubject To\n {rest}\nEnd\n")).unwrap();
        for without in [&[][..], &["enumeration"]] {
            let options = Options::default().with_trials(32).without(without.iter().copied());
            let Solution { best, bound, .. } = instance.solve(&options).unwrap();
            assert_eq!((best.objective.to_f64(), best.is_feasible()), (optimum, true), "{rest}");
            assert!(bound.is_none_or(|it| it.to_f64() <= optimum), "{rest}");
        }
    }
}

#[test]
fn a_long_cycle_of_precedences_is_infeasible() {
    let cycle: String =
        (0..30_000).map(|it| format!(" t{} - t{it} >= 1\n", (it + 1) % 30_000)).collect();
    let instance = read(&format!("Minimize\n t0\nSubject To\n{cycle}End\n")).unwrap();
    let answer = instance.evaluate(Vec::new()).unwrap();
    // It is seen at once, and not after a round for each of them.
    assert!(!answer.is_feasible() && answer.objective.to_f64() < 1e6, "{}", answer.objective);
}
