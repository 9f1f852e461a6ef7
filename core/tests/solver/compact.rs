//! Compact problems give the answers of their originals, and stay exact while they change.

use polychoice_core::packing::{Eight, Packing, Six, Three, Two};
use polychoice_core::*;

use crate::support::*;

type Shared<F, W = i8, const IS_CUT: bool = true> = Compact<'static, &'static [W], F, IS_CUT>;
type SharedNetwork<F> = Shared<F, i8, false>;
type Changing<F, const IS_CUT: bool = true> = Compact<'static, &'static mut [i8], F, IS_CUT>;
type Tables<W> = (&'static mut [u16], &'static mut [W]);

fn room<W: Narrow>() -> Tables<W> {
    (vec![0xa5a5; 9000].leak(), vec![W::wrapped(-1); 9000].leak())
}

/// The words and the weights that `write` leaves.
fn written<F: Packing, W: Narrow, const IS_CUT: bool>(
    write: impl for<'r> FnOnce(
        &'r mut [u16],
        &'r mut [W],
    ) -> Result<Compact<'r, &'r mut [W], F, IS_CUT>, Error>,
) -> Tables<W> {
    let (words, weights) = room();
    let problem = write(words, weights).unwrap();
    let (word_count, weight_count) = (problem.word_count(), problem.weight_count());
    (&mut words[..word_count], &mut weights[..weight_count])
}

fn of_cut<F: Packing, W: Narrow>(cut: Cut<&[i32]>) -> Shared<F, W> {
    let (words, weights) = written::<F, W, true>(|words, weights| cut.compact(words, weights));
    Compact::new(words, weights).unwrap()
}

fn of_pairs<F: Packing>(pairs: &Pairs) -> SharedNetwork<F> {
    let network = pairs.network();
    let (words, weights) =
        written::<F, i8, false>(|words, weights| network.compact(words, weights));
    Compact::new(words, weights).unwrap()
}

/// Groups of so many `choices`, whose links share one symmetric table.
fn with_table(random: &mut Random, groups: usize, choices: usize) -> Pairs {
    let mut pairs = Pairs::random(random, groups, choices, 3);
    let cell = |at: usize| 4 >> (at / choices).abs_diff(at % choices);
    pairs.tables = vec![(0..choices * choices).map(cell).collect()];
    pairs.links.iter_mut().for_each(|link| link.3 = 0);
    pairs
}

/// The best answer after each trial, through a fix and a warm start.
fn history<P: solvable::Solvable<Value = i64>, M: Engine<P>>(
    problem: P,
    method: M,
    visits: usize,
) -> Vec<Trial<i64>> {
    let mut solver = solver(problem, method, Settings::new(3, 5));
    let best = |solver: &Solver<P, M>| (solver.best().assignment.to_vec(), solver.best().score);
    let mut seen = vec![best(&solver)];
    seen.extend(finish(&mut solver, visits));
    solver.fix(&[(2, 1), (5, 0)]).unwrap();
    seen.push(best(&solver));
    seen.extend(finish(&mut solver, visits));
    solver.warm_start(&seen[1].0).unwrap();
    seen.extend(finish(&mut solver, visits));
    seen.push(best(&solver));
    seen
}

#[test]
fn every_packing_gives_the_trials_of_the_original_in_steps_of_any_length() {
    fn cuts<F: Packing, W: Narrow, M>(method: M, parts: usize, factor: i32)
    where
        M: Engine<Shared<F, W>> + Engine<Cut<'static, &'static [i32]>>,
    {
        let edges = random_edges(&mut random(parts as u64), 43, 400);
        let edges: Edges = edges.into_iter().map(|(u, v, w)| (u, v, w * factor)).collect();
        let cut = shared(43, &edges, parts);
        let expected = history(cut, method, usize::MAX);
        assert!(
            expected.len() > 15 && expected.iter().all(|it| it.1.value == cut_value(&edges, &it.0))
        );
        for visits in [1, 13, usize::MAX] {
            assert_eq!(history(of_cut::<F, W>(cut), method, visits), expected, "{parts} {visits}");
        }
    }
    fn networks<F: Packing, M>(method: M, pairs: Pairs)
    where
        M: Engine<SharedNetwork<F>> + Engine<Network<'static, u16, &'static [i32]>>,
    {
        let seen = history(of_pairs::<F>(&pairs), method, 5);
        assert!(seen.iter().all(|it| it.1.value == pairs.value(&it.0)));
        assert_eq!(seen, history(pairs.network(), method, usize::MAX));
    }
    let (integer, chain) = (Integer::new(12), Chain::new(12));
    cuts::<Two, i8, _>(integer, 2, 1);
    cuts::<Two, i16, _>(integer, 2, 50);
    cuts::<Three, i8, _>(chain, 3, 3);
    (3..=6).for_each(|parts| cuts::<Six, i8, _>(chain, parts, 3));
    (3..=8).for_each(|parts| cuts::<Eight, i16, _>(chain, parts, 25));
    for seed in 0..6 {
        let random = &mut random(seed);
        networks::<Two, _>(integer, Pairs::random(random, 20, 2, 90));
        networks::<Three, _>(chain, Pairs::random(random, 20, 3, 20));
        networks::<Three, _>(chain, with_table(random, 20, 2));
        networks::<Six, _>(chain, with_table(random, 20, 5));
        networks::<Eight, _>(chain, with_table(random, 20, 8));
    }
}

#[test]
fn the_greedy_answer_comes_after_one_sweep_and_the_first_trial_goes_on_from_it() {
    fn check<F: Packing, M: Engine<Shared<F>>>(method: M, parts: usize) {
        let edges: Edges =
            random_edges(&mut random(4), 60, 600).iter().map(|it| (it.0, it.1, 1)).collect();
        let mut solver =
            solver(of_cut::<F, i8>(shared(60, &edges, parts)), method, Settings::new(0, 1));
        solver.step(60);
        let (best, all) = (solver.best(), edges.iter().filter(|it| it.0 != it.1).count());
        assert_eq!(best.score.value, cut_value(&edges, best.assignment));
        assert!(best.score.value as usize * parts >= all * (parts - 1));
        // One sweep, and a few to settle.
        assert_eq!(solver.step(6 * 60), Some(StopReason::Budget));
    }
    check::<Two, _>(Integer::new(1), 2);
    check::<Three, _>(Chain::new(1), 3);
}

#[test]
fn scores_stay_exact_while_edges_factors_and_costs_change() {
    fn changing<F: Packing, const IS_CUT: bool>(
        problem: Shared<F, i8, IS_CUT>,
    ) -> Changing<F, IS_CUT> {
        problem.copied_to(room().1).unwrap()
    }
    fn cuts<F: Packing + 'static, M: Engine<Changing<F>>>(method: M, parts: usize) {
        let edges: Edges = (0..7).flat_map(|u| (0..u).map(move |v| (u, v, u as i32 - 2))).collect();
        let mut solver = solver(
            changing(of_cut::<F, i8>(shared(7, &edges, parts))),
            method,
            Settings::new(0, 400),
        );
        let refusals = [solver.set_edge(2, 2, 1), solver.set_edge(2, 99, 1)];
        assert_eq!(refusals, [Err(Error::NoSuchTerm); 2]);
        let change = |solver: &mut Solver<'static, Changing<F>, M>,
                      edges: &mut Edges,
                      random: &mut Random| {
            let edge = &mut edges[random.random_range(0..21)];
            edge.2 = random.random_range(-5..9);
            solver.set_edge(edge.0, edge.1, edge.2 as i8).unwrap();
        };
        stays_exact(solver, edges, change, cut_value, &[parts; 7]);
    }
    fn networks<F: Packing + 'static, M: Engine<Changing<F, false>>>(method: M, pairs: Pairs) {
        let change = |solver: &mut Solver<'static, Changing<F, false>, M>,
                      pairs: &mut Pairs,
                      random: &mut Random| {
            let (weight, link) =
                (random.random_range(-4..5), random.random_range(0..pairs.links.len()));
            let ((u, v, ..), choice) = (pairs.links[link], random.random_range(0..2));
            match random.random_range(0..30) {
                2..15 => solver
                    .set_cost(u, choice, weight as i8)
                    .map(|()| pairs.costs[u][choice as usize] = weight),
                1 => solver
                    .update(|it| it.set_factor(u, v, weight as i8))
                    .map(|()| pairs.links[link].2 = weight),
                _ => solver.set_factor(v, u, weight as i8).map(|()| pairs.links[link].2 = weight),
            }
            .unwrap();
        };
        let (problem, sizes) = (changing(of_pairs::<F>(&pairs)), pairs.sizes.clone());
        stays_exact(
            solver(problem, method, Settings::new(0, 400)),
            pairs,
            change,
            Pairs::value,
            &sizes,
        );
    }
    let (mut integer, mut chain) = (Integer::new(6), Chain::new(6));
    (integer.reheat, chain.reheat) = (100, 100);
    cuts::<Two, _>(integer, 2);
    cuts::<Three, _>(chain, 3);
    cuts::<Six, _>(chain, 4);
    for maximize in [false, true] {
        let random = &mut random(2);
        networks::<Two, _>(integer, Pairs { maximize, ..Pairs::random(random, 7, 2, 9) });
        networks::<Three, _>(chain, Pairs { maximize, ..Pairs::random(random, 7, 3, 9) });
        networks::<Eight, _>(chain, Pairs { maximize, ..with_table(random, 6, 4) });
    }
}

#[test]
fn what_does_not_fit_is_refused_and_changes_nothing() {
    let star = |weight| Vec::from_iter((1..6).map(|v| (0, v, weight)));
    let refusal = |weight, parts, words| {
        shared(6, &star(weight), parts)
            .compact::<i8, Three>(&mut vec![0; words], &mut [0; 10])
            .err()
    };
    assert_eq!(refusal(102, 3, 41), None);
    assert_eq!(refusal(102, 3, 40), Some(Error::Full));
    assert_eq!(refusal(103, 3, 41), Some(Error::BadWeight));
    assert_eq!([refusal(1, 2, 99), refusal(1, 4, 99)], [Some(Error::TooLarge); 2]);
    let (words, weights) = room();
    let unequal =
        Pairs::random(&mut random(0), 5, 0, 3).network().compact::<i8, Six>(words, weights);
    assert_eq!(unequal.err(), Some(Error::TooLarge));

    let full = of_cut::<Three, i8>(shared(6, &star(102), 3)).copied_to(room().1).unwrap();
    let mut solver = solver(full, Chain::new(5), Settings::new(0, 4));
    solver.step(8);
    assert_eq!([solver.set_edge(0, 1, 103), solver.set_edge(1, 0, -1)], [Err(Error::BadWeight); 2]);
    assert_eq!((solver.step(1000), solver.best().score.value), (Some(StopReason::Optimal), 510));
}

#[test]
fn damaged_tables_are_refused_if_checked_and_do_no_harm_if_trusted() {
    fn check<F: Packing, M: Engine<Changing<F, false>>>(method: M, pairs: Pairs) {
        let network = pairs.network();
        let (words, weights) =
            written::<F, i8, false>(|words, weights| network.compact(words, weights));
        assert!(SharedNetwork::<F>::new(words, &weights[1..]).is_err());
        for (place, flip) in (0..words.len())
            .flat_map(|at| [1, 6, 0x7fff, 0xffff, words[at].max(2)].map(|it| (at, it)))
        {
            let mut altered = words.to_vec();
            altered[place] ^= flip;
            let altered = &*altered.leak();
            assert_eq!(SharedNetwork::<F>::new(altered, weights).err(), Some(Error::Malformed));
            let Ok(problem) = SharedNetwork::<F>::trusted(altered, weights.to_vec().leak()) else {
                continue;
            };
            let problem = problem.copied_to(weights.to_vec().leak()).unwrap();
            let mut solver = solver(problem, method, Settings::new(0, 3));
            solver.step(20);
            let _ =
                (solver.set_factor(0, 1, 100), solver.set_cost(1, 1, -9), solver.fix(&[(3, 1)]));
            solver.step(1000);
        }
    }
    check::<Two, _>(Integer::new(3), Pairs::random(&mut random(8), 5, 2, 9));
    check::<Three, _>(Chain::new(3), Pairs::random(&mut random(8), 5, 3, 9));
    check::<Eight, _>(Chain::new(3), with_table(&mut random(8), 5, 7));
}
