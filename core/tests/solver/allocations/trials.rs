//! What a solver finds, and what it knows of its answers.

use super::*;

#[test]
fn prices_reach_the_brute_force_optimum_under_rows_of_every_relation_and_size() {
    fn misses<W: Narrow, const LINKS: bool>(sizes: [i32; 2]) -> usize {
        let is_missed = |seed: &u64| {
            let job = Job::random(&mut random(*seed), LINKS, sizes);
            let problem = job.problem::<W, LINKS>();
            assert!(
                assignments(&job.pairs.sizes)
                    .step_by(7)
                    .all(|x| problem.score(&x) == job.score(&x))
            );
            let (x, score) = match seed % 2 {
                0 => best(problem, Integer::new(100), 20),
                _ => best(problem, Integer::new(100).with_swaps(), 20),
            };
            assert!(score == job.score(&x) && score.is_feasible(), "{seed} {sizes:?}");
            score != job.optimum()
        };
        (0..40).filter(is_missed).count()
    }
    let misses = [
        misses::<i8, false>([9, 3]),
        misses::<i16, false>([30_000, 500]),
        misses::<i16, false>([1, 500]),
        misses::<i16, true>([9, 5]),
        misses::<i32, true>([1_000_000, 1_000_000]),
        misses::<i32, false>([100_000_000, 3]),
    ];
    assert!(misses.iter().all(|&it| it <= 2), "{misses:?}");
}

#[test]
fn a_new_solver_knows_the_score_of_its_first_answer() {
    fn check<W: Narrow>(mut job: Job) {
        let mut problem = job.problem::<W, false>();
        problem.set_cost(2, 0, W::wrapped(11)).unwrap();
        job.pairs.costs[2][0] = 11;
        let mut solver = solver(problem, Integer::new(1), Settings::default());
        assert_eq!(solver.best().score, job.score(&[0; 8]));
        for row in 0..job.rows.len() {
            let exact = sum(&job.rows[row].0, &[0; 8]);
            solver.set_bounds(row, exact..=exact).unwrap();
        }
        assert!(solver.best().score.is_feasible());
    }
    for seed in 0..20 {
        let job = || Job::random(&mut random(seed), false, [9, 100]);
        check::<i16>(job());
        check::<i32>(job());
    }
    // Twenty first choices add up to more than 16 bits hold.
    let load = Vec::from_iter((0..20).map(|group| Addend::new(2000, Literal::is(group, 0))));
    let rows = [DraftRow::new(&load, 40_000..=40_000)];
    let draft = AllocationDraft::new(Sense::Minimize, &[2; 20], &[1; 40]).with_rows(&rows);
    let problem: Changing<i16, false> =
        draft.build(vec![0; 300].leak(), vec![0; 50].leak()).unwrap();
    let solver = solver(problem, Integer::new(1), Settings::default());
    assert_eq!(solver.best().score, Score { value: 20, violations: 0 });
}

#[test]
fn an_allocation_needs_no_rows() {
    for seed in 0..10 {
        let job = |has_links| Job {
            rows: Vec::new(),
            ..Job::random(&mut random(seed), has_links, [9, 5])
        };
        let (plain, linked) = (job(false), job(true));
        let (x, score) = best(plain.problem::<i16, false>(), Integer::new(20), 5);
        assert_eq!([score, plain.score(&x)], [plain.optimum(); 2]);
        let (x, score) = best(linked.problem::<i32, true>(), Integer::new(20).with_swaps(), 20);
        assert_eq!([score, linked.score(&x)], [linked.optimum(); 2]);
    }
}

#[test]
fn trials_depend_on_neither_the_steps_nor_the_trials_before() {
    let job = Job::random(&mut random(1), true, [9, 5]);
    let trials = |first_trial, visits| {
        let mut settings = Settings::new(5, 6 - first_trial);
        settings.first_trial = first_trial;
        let mut solver = solver(job.problem::<i16, true>(), Integer::new(1).with_swaps(), settings);
        (finish(&mut solver, visits), solver.best().assignment.to_vec())
    };
    let all = trials(0, usize::MAX);
    all.0.iter().for_each(|(x, score)| assert_eq!(job.score(x), *score));
    assert!(all.0.iter().any(|it| *it != all.0[0]));
    assert_eq!([trials(0, 1), trials(0, 5)], [all.clone(), all.clone()]);
    assert_eq!(trials(4, 7).0, all.0[4..]);
}
