//! Costs, factors and bounds that change while a solver runs.

use super::*;

#[test]
fn a_factor_can_change_before_its_groups_are_placed() {
    let mut job = Job::random(&mut random(4), true, [9, 5]);
    let mut solver = solver(job.problem::<i16, true>(), Integer::new(20), Settings::new(0, 2));
    for link in 0..job.pairs.links.len() {
        let (u, v, ..) = job.pairs.links[link];
        solver.set_factor(u, v, 5).unwrap();
        job.pairs.links[link].2 = 5;
        assert_eq!(solver.best().score, job.score(solver.best().assignment));
        solver.step(link % 2);
    }
    finish(&mut solver, 3).iter().for_each(|(x, score)| assert_eq!(job.score(x), *score));
}

#[test]
fn what_follows_a_change_does_not_depend_on_the_steps() {
    for seed in 0..50 {
        let bests = |visits: usize| {
            let random = &mut random(seed);
            let mut job = Job::random(random, false, [9, 20]);
            job.rows.truncate(2);
            let mut solver =
                solver(job.problem::<i16, false>(), Integer::new(15), Settings::new(0, u64::MAX));
            let period = |period: usize| {
                let (lower, width) = (random.random_range(-30..30), random.random_range(10..60));
                solver.set_bounds(period % 2, lower..=lower + width).unwrap();
                solver.set_cost(period % 8, 1, random.random_range(-9..10)).unwrap();
                (0..21 / visits).for_each(|_| _ = solver.step(visits));
                solver.best().assignment.to_vec()
            };
            Vec::from_iter((0..200).map(period))
        };
        assert!(bests(1) == bests(21), "{seed}");
    }
}

#[test]
fn the_best_answer_stays_exact_and_never_gets_worse_between_changes() {
    fn check<W: Narrow, M: Engine<Changing<W, true>>>(method: M, seed: u64) {
        let (random, mut trials) = (&mut random(seed), 0);
        let mut job = Job::random(random, true, [9, 20]);
        let mut solver = solver(job.problem::<W, true>(), method, Settings::new(0, 300));
        let first_bounds = Vec::from_iter(job.rows.iter().map(|it| it.1));
        for round in 0..1500 {
            let (weight, link) =
                (random.random_range(-9..10), random.random_range(0..job.pairs.links.len()));
            let ((u, v, ..), row) = (job.pairs.links[link], round % 3);
            let bounds = first_bounds[row]
                .map(|it| it.saturating_add(if round < 1490 { weight } else { 0 }));
            match round % 7 {
                _ if round % 50 == 20 => solver.fix(&[(3, 1)]),
                _ if round % 50 == 30 => solver.release(3),
                0 if round < 1490 => {
                    let kept = job.pairs.costs[u].clone();
                    job.pairs.costs[u]
                        .iter_mut()
                        .zip(1..)
                        .for_each(|(cost, by)| *cost = by - *cost);
                    let narrow =
                        |costs: &[i32]| Vec::from_iter(costs.iter().map(|&it| W::wrapped(it)));
                    solver.set_costs(u, &narrow(&job.pairs.costs[u])).unwrap();
                    assert_eq!(solver.best().score, job.score(solver.best().assignment));
                    (job.pairs.costs[u], job.pairs.costs[u][1]) = (kept, weight);
                    solver.set_costs(u, &narrow(&job.pairs.costs[u]))
                }
                1 if round < 1490 => solver
                    .set_cost(u, 1, W::wrapped(weight))
                    .map(|()| job.pairs.costs[u][1] = weight),
                2 if round < 1490 => solver
                    .set_factor(v, u, W::wrapped(weight))
                    .map(|()| job.pairs.links[link].2 = weight),
                3 => solver
                    .update(|it| it.set_bounds(row, bounds[0]..=bounds[1]))
                    .map(|()| job.rows[row].1 = bounds),
                _ => {
                    solver.set_bounds(row, bounds[0]..=bounds[1]).map(|()| job.rows[row].1 = bounds)
                }
            }
            .unwrap();
            let before = solver.best().score;
            assert_eq!(before, job.score(solver.best().assignment), "{round}");
            solver.step_with(random.random_range(0..40), |trial| {
                assert_eq!(trial.score, job.score(trial.assignment), "{round}");
                trials += 1;
            });
            let best = solver.best();
            assert!(
                best.score == job.score(best.assignment) && !before.beats(&best.score, job.sense())
            );
            assert!(!(20..30).contains(&(round % 50)) || best.assignment[3] == 1);
        }
        assert!(trials > 30, "trials starve: {trials}");
        solver.step(usize::MAX);
        assert_eq!(solver.best().score, job.optimum(), "{seed}");
    }
    for seed in 0..3 {
        check::<i16, _>(Integer::new(20), seed);
        check::<i32, _>(Integer::new(20).with_swaps(), seed);
    }
}

#[test]
fn costs_that_are_refused_change_nothing() {
    let job = Job::random(&mut random(2), false, [9, 5]);
    let (mut problem, size) = (job.problem::<i16, false>(), job.pairs.sizes[1]);
    let mut costs = vec![100; size + 1];
    assert_eq!(problem.set_costs(1, &costs), Err(Error::OutOfRange));
    assert_eq!(problem.set_costs(1, &costs[2..]), Err(Error::OutOfRange));
    assert_eq!(problem.set_costs(8, &[]), Err(Error::OutOfRange));
    assert_eq!(problem.set_cost(1, size as u32, 100), Err(Error::OutOfRange));
    costs[size] = i16::MIN;
    assert_eq!(problem.set_costs(1, &costs[1..]), Err(Error::BadWeight));
    assert!(assignments(&job.pairs.sizes).all(|x| problem.score(&x) == job.score(&x)));
}

#[test]
fn prices_outlast_a_change() {
    // Sixty items are worth 1,000 and a little. Ten fit, at a price far above the usual one.
    let costs = Vec::from_iter((0..60).flat_map(|item| [0, -1000 - 7 * item % 31]));
    let costs = [costs, (0..200).flat_map(|_| [0, 1]).collect()].concat();
    let load = Vec::from_iter((0..60).map(|item| Addend::new(10, Literal::is(item, 1))));
    let rows = [DraftRow::new(&load, 0..=100)];
    let draft = AllocationDraft::new(Sense::Minimize, &[2; 260], &costs).with_rows(&rows);
    let problem: Changing<i16, false> =
        draft.build(vec![0; 2000].leak(), vec![0; 600].leak()).unwrap();
    let mut solver = solver(problem, Integer::new(100), Settings::new(0, u64::MAX));
    let mut sweeps_to = |bound: Option<i32>, items: i64| {
        bound.into_iter().for_each(|it| solver.set_bounds(0, 0..=it).unwrap());
        let is_reached =
            |score: Score<i64>| score.is_feasible() && score.value < -1000 * items + 500;
        (1..).find(|_| solver.step(260).is_some() || is_reached(solver.best().score)).unwrap()
    };
    let (cold, warm) = (sweeps_to(None, 10), sweeps_to(Some(80), 8));
    assert!(cold >= 8 && warm <= 3, "{cold} {warm}");
}

/// The least cost of modes, each a cost and a use, within a `budget`, by dynamic programming.
fn least_cost(groups: &[Vec<(i32, i32)>], budget: i32) -> i64 {
    let within = groups.iter().fold(vec![0; budget as usize + 1], |before, modes| {
        let with = |room: i32, &(cost, amount): &(i32, i32)| {
            before.get((room - amount) as usize).map(|it| it + i64::from(cost))
        };
        let least = |room| modes.iter().filter_map(|it| with(room, it)).min().unwrap_or(1 << 40);
        (0..=budget).map(least).collect()
    });
    within[budget as usize]
}

#[test]
fn a_price_follows_either_bound_of_its_row() {
    // The visits until the answer is within 1% again, after a budget has fallen by a third.
    let visits = |seed: u64, sign: i32| {
        let random = &mut random(seed);
        let mut modes = |_| {
            let (worth, scale) = (random.random_range(30..120), random.random_range(1..4));
            Vec::from_iter((1..=8).map(|level| {
                (-worth * (100 * level as u32).isqrt() as i32 / 10, scale * level * level)
            }))
        };
        let groups = Vec::from_iter((0..30).map(&mut modes));
        let (all, mut load) = (groups.concat(), Vec::new());
        for (slot, mode) in (0..).zip(&all) {
            load.push(Addend::new(sign * mode.1, Literal::is(slot / 8, slot % 8)));
        }
        let bounds = |budget| if sign > 0 { i32::MIN..=budget } else { -budget..=i32::MAX };
        let (costs, rows) =
            (Vec::from_iter(all.iter().map(|it| it.0)), [DraftRow::new(&load, bounds(1500))]);
        let draft = AllocationDraft::new(Sense::Minimize, &[8; 30], &costs).with_rows(&rows);
        let problem: Changing<i16, false> =
            draft.build(vec![0; 2000].leak(), vec![0; 300].leak()).unwrap();
        let mut solver = solver(problem, Integer::new(100), Settings::new(seed, u64::MAX));
        solver.step(900);
        solver.set_bounds(0, bounds(1000)).unwrap();
        let goal = least_cost(&groups, 1000) * 99 / 100;
        (1..3000)
            .find(|_| {
                solver.step(1).is_some() || solver.best().score.reaches(&goal, Sense::Minimize)
            })
            .unwrap_or(3000)
    };
    let sweeps =
        [1, -1].map(|sign| (0..20).map(|seed| visits(seed, sign)).sum::<usize>() / (20 * 30));
    assert!(sweeps.iter().all(|&it| it < 2), "{sweeps:?}");
}

#[test]
fn a_feasible_answer_far_from_the_last_is_found_after_a_change() {
    // Two bits must turn at once, and high penalties on the row that stays broken hold them both.
    let load = [(0, 247), (1, 274), (2, 419)].map(|(bit, it)| Addend::new(it, Literal::is(bit, 1)));
    let rows = [DraftRow::new(&load, 0..=567)];
    let draft =
        AllocationDraft::new(Sense::Minimize, &[2; 3], &[0, -235, 0, -90, 0, 369]).with_rows(&rows);
    for (seed, costs_change) in (0..10).flat_map(|seed| [(seed, false), (seed, true)]) {
        let problem: Changing<i16, false> =
            draft.build(vec![0; 100].leak(), vec![0; 20].leak()).unwrap();
        let mut solver = solver(problem, Integer::new(50), Settings::new(seed, u64::MAX));
        solver.step(1000);
        solver.set_bounds(0, 568..=730).unwrap();
        for _period in 0..100 {
            costs_change.then(|| solver.set_cost(2, 1, 369).unwrap());
            solver.step(60);
        }
        assert!(solver.best().score.is_feasible(), "{seed} {costs_change}");
    }
}
