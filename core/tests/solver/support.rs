use std::fmt::Debug;

use polychoice_core::*;
pub use rand::RngExt;
use rand::SeedableRng;
pub use rand_xoshiro::Xoshiro256PlusPlus as Random;

pub type Trial<T> = (Vec<u32>, Score<T>);
pub type Edges = Vec<(usize, usize, i32)>;
pub type Graph<W> = CutBuilder<W, 128, 2048>;

pub fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// Has self loops, repeats, and weights of both signs and zero.
pub fn random_edges(random: &mut Random, vertices: usize, count: usize) -> Edges {
    let mut edge = |_| {
        (
            random.random_range(0..vertices),
            random.random_range(0..vertices),
            random.random_range(-4..10),
        )
    };
    (0..count).map(&mut edge).collect()
}

pub fn graph<W: Weight>(vertices: usize, edges: &Edges, weight: impl Fn(i32) -> W) -> Graph<W> {
    let mut graph = Graph::new(vertices).unwrap();
    edges.iter().for_each(|&(u, v, w)| graph.add_edge(u, v, weight(w)).unwrap());
    graph
}

/// A cut with shared weights, which can be copied.
pub fn shared(vertices: usize, edges: &Edges, parts: usize) -> Cut<'static, &'static [i32]> {
    let mut lists = vec![std::collections::BTreeMap::new(); vertices];
    for &(u, v, weight) in edges.iter().filter(|edge| edge.0 != edge.1) {
        *lists[u].entry(v as u32).or_insert(0) += weight;
        *lists[v].entry(u as u32).or_insert(0) += weight;
    }
    let (mut ends, mut neighbours, mut weights) = (vec![], vec![], vec![]);
    for list in lists {
        neighbours.extend(list.keys());
        weights.extend(list.values());
        ends.push(neighbours.len() as u32);
    }
    Cut::new(ends.leak(), neighbours.leak(), &*weights.leak(), parts).unwrap()
}

pub fn cut_value(edges: &Edges, parts: &[u32]) -> i64 {
    edges.iter().filter(|&&(u, v, _)| parts[u] != parts[v]).map(|edge| i64::from(edge.2)).sum()
}

pub fn assignments(sizes: &[usize]) -> impl Iterator<Item = Vec<u32>> {
    (0..sizes.iter().product()).map(move |mut code: usize| {
        let mut digit = |&size: &usize| {
            let choice = code % size;
            code /= size;
            choice as u32
        };
        sizes.iter().map(&mut digit).collect()
    })
}

pub fn solver<P: solvable::Solvable, M: Engine<P>>(
    problem: P,
    method: M,
    settings: Settings,
) -> Solver<'static, P, M> {
    // Garbage in the workspace must not matter, nor its alignment.
    let workspace =
        vec![u32::MAX; M::words_for(&problem, problem.shape().unwrap(), settings.simd) + 1];
    Solver::new(problem, method, settings, &mut workspace.leak()[1..]).unwrap()
}

pub fn finish<P: solvable::Solvable, M: Engine<P>>(
    solver: &mut Solver<P, M>,
    visits: usize,
) -> Vec<Trial<P::Value>> {
    let mut trials = Vec::new();
    while solver.step_with(visits, |it| trials.push((it.assignment.to_vec(), it.score))).is_none() {
    }
    trials
}

pub fn best<P: solvable::Solvable, M: Engine<P>>(
    problem: P,
    method: M,
    trials: u64,
) -> Trial<P::Value> {
    let mut solver = solver(problem, method, Settings::new(1, trials));
    solver.step(usize::MAX);
    (solver.best().assignment.to_vec(), solver.best().score)
}

/// Checks that no back end and no size of step changes any trial, and returns the trials.
pub fn same_everywhere<P: solvable::Solvable + Copy, M: Engine<P>>(
    problem: P,
    method: M,
    trials: u64,
) -> Vec<Trial<P::Value>>
where
    P::Value: Debug,
{
    let run = |simd, visits| {
        let mut settings = Settings::new(9, trials);
        settings.simd = simd;
        finish(&mut solver(problem, method, settings), visits)
    };
    let expected = run(Simd::Scalar, usize::MAX);
    for (simd, visits) in Simd::available().zip([7, 1, 100, 3]) {
        assert_eq!(run(simd, visits), expected, "{simd:?}");
    }
    expected
}

/// Between steps of random length, makes a `change` or fixes a group; `value` recounts an answer.
pub fn stays_exact<P: solvable::Solvable<Value = i64>, M: Engine<P>, T>(
    mut solver: Solver<'static, P, M>,
    mut account: T,
    change: impl Fn(&mut Solver<'static, P, M>, &mut T, &mut Random),
    value: impl Fn(&T, &[u32]) -> i64,
    sizes: &[usize],
) {
    let (mut random, mut trials) = (random(1), 0);
    for round in 0..1500 {
        match round % 50 {
            20 => solver.fix(&[(round % sizes.len(), 1)]).unwrap(),
            21 => solver.release((round - 1) % sizes.len()).unwrap(),
            _ => change(&mut solver, &mut account, &mut random),
        }
        assert_eq!(solver.best().score.value, value(&account, solver.best().assignment), "{round}");
        assert_eq!(solver.best().score, solver.problem().score(solver.best().assignment));
        solver.step_with(random.random_range(0..40), |trial| {
            assert_eq!(trial.score.value, value(&account, trial.assignment), "{round}");
            trials += 1;
        });
    }
    assert!(trials > 30, "trials starve: {trials}");
    solver.step(usize::MAX);
    let (sense, best) = (solver.problem().sense(), solver.best().score);
    assert!(
        assignments(sizes).all(|x| !solver.problem().score(&x).beats(&best, sense)),
        "{sizes:?} {sense:?}"
    );
}

/// A network beside the plainest account of it. Without tables, links ask "same choice or not".
pub struct Pairs {
    pub sizes: Vec<usize>,
    pub costs: Vec<Vec<i32>>,
    /// The lower group, the higher, the factor and the table.
    pub links: Vec<(usize, usize, i32, usize)>,
    pub tables: Vec<Vec<i32>>,
    pub maximize: bool,
}

impl Pairs {
    /// With `parts` of 0, groups alternate between three and two choices, and have tables.
    pub fn random(random: &mut Random, groups: usize, parts: usize, largest: i32) -> Self {
        let sizes: Vec<_> =
            (0..groups).map(|it| if parts > 0 { parts } else { 3 - it % 2 }).collect();
        let mut draw = |count: usize, largest: i32| {
            (0..count).map(|_| random.random_range(-largest..=largest)).collect::<Vec<_>>()
        };
        let costs = sizes.iter().map(|&size| draw(size, largest)).collect();
        let tables =
            [9, 6, 6, 4].iter().filter(|_| parts == 0).map(|&cells| draw(cells, 5)).collect();
        let pairs = (0..groups)
            .flat_map(|v| (0..v).map(move |u| (u, v)))
            .filter(|(u, v)| (u * v + v) % 3 > 0);
        let links = pairs.map(|(u, v)| (u, v, draw(1, largest)[0], 2 * (u % 2) + v % 2)).collect();
        Self { sizes, costs, links, tables, maximize: random.random() }
    }

    pub fn value(&self, x: &[u32]) -> i64 {
        let cell = |u: usize, v: usize, table: usize| {
            let cell =
                self.tables.get(table).map(|it| it[x[u] as usize * self.sizes[v] + x[v] as usize]);
            i64::from(cell.unwrap_or((x[u] == x[v]).into()))
        };
        let own =
            self.costs.iter().zip(x).map(|(costs, &choice)| i64::from(costs[choice as usize]));
        7 + own
            .chain(
                self.links
                    .iter()
                    .map(|&(u, v, factor, table)| i64::from(factor) * cell(u, v, table)),
            )
            .sum::<i64>()
    }

    pub fn optimum(&self) -> i64 {
        let values = assignments(&self.sizes).map(|x| self.value(&x));
        if self.maximize { values.max() } else { values.min() }.unwrap()
    }

    /// The words and the weights.
    pub fn tables(&self) -> (&'static mut [u16], &'static mut [i32]) {
        let mut ends: Vec<_> =
            self.links.iter().flat_map(|&(u, v, w, t)| [(u, v, w, t), (v, u, w, t)]).collect();
        ends.sort_unstable();
        let running = |lengths: Vec<usize>| {
            (1..=lengths.len()).map(|it| lengths[..it].iter().sum()).collect::<Vec<usize>>()
        };
        let groups = self.sizes.len();
        let mut words = vec![
            1,
            self.maximize.into(),
            groups,
            self.tables.len(),
            if self.tables.is_empty() { self.sizes[0] } else { 0 },
        ];
        words.extend(
            (0..groups)
                .map(|group| ends.partition_point(|end| end.0 <= group))
                .chain(ends.iter().map(|end| end.1)),
        );
        if !self.tables.is_empty() {
            words.extend(
                [
                    running(self.sizes.clone()),
                    ends.iter().map(|end| end.3).collect(),
                    running(self.tables.iter().map(Vec::len).collect()),
                    if self.tables.len() == 1 { vec![self.sizes[0]] } else { vec![3, 2, 3, 2] },
                ]
                .concat(),
            );
        }
        let weights =
            [self.costs.concat(), ends.iter().map(|end| end.2).collect(), self.tables.concat()]
                .concat();
        (words.into_iter().map(|word| word as u16).collect::<Vec<_>>().leak(), weights.leak())
    }

    pub fn network(&self) -> Network<'static, u16, &'static [i32]> {
        let (words, weights) = self.tables();
        Network::new(words, &*weights, 7).unwrap()
    }
}
