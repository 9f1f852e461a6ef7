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

pub fn solver<P: Problem, M: Method>(
    problem: P,
    method: M,
    settings: Settings,
) -> Solver<'static, P, M> {
    // Garbage in the workspace must not matter, nor its alignment.
    let workspace =
        vec![u32::MAX; M::workspace_words(Shape::of(&problem).unwrap(), settings.simd) + 1];
    Solver::new(problem, method, settings, &mut workspace.leak()[1..]).unwrap()
}

pub fn finish<P: Problem, M: Method>(
    solver: &mut Solver<P, M>,
    visits: usize,
) -> Vec<Trial<P::Value>> {
    let mut trials = Vec::new();
    while solver.step_with(visits, |it| trials.push((it.assignment.to_vec(), it.score))).is_none() {
    }
    trials
}

pub fn best<P: Problem, M: Method>(problem: P, method: M, trials: u64) -> Trial<P::Value> {
    let mut solver = solver(problem, method, Settings::new(1, trials));
    solver.step(usize::MAX);
    (solver.best().assignment.to_vec(), solver.best().score)
}

/// Checks that no back end and no size of step changes any trial, and returns the trials.
pub fn same_everywhere<P: Problem + Copy, M: Method>(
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
