//! Random programs with values that may be derived, and their optima by brute force.

use std::fmt::Write;

use polychoice::{Instance, Number, Options, VariableValue};

use crate::support::*;

/// Terms, a lower bound and an upper one.
type Limit = (Vec<(i64, usize)>, Option<i64>, Option<i64>);

/// A program to minimise. Its variables range from 0, and the first `DECISIONS` are bits.
#[derive(Default)]
pub struct Program {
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
    pub fn random(random: &mut Random) -> Self {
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
    pub fn optimum(&self, steps: i64) -> Option<f64> {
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
    pub fn lp(&self, random: &mut Random, is_continuous: bool) -> String {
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
    pub fn lp_in_decimals(&self, is_wide: bool) -> String {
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
    pub fn solved(&self, instance: &Instance) -> (Option<f64>, bool) {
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
