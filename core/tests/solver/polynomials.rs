use polychoice_core::*;

use crate::support::*;

type Builder<W> = PolynomialBuilder<W, 20_000, 4000>;

/// A model in its plainest form, to compare with. A term without a weight is forbidden.
struct Naive {
    sizes: Vec<u32>,
    terms: Vec<(Option<i32>, Vec<Literal>)>,
}

impl Naive {
    fn random(random: &mut Random, groups: usize, degree: usize, hard: usize) -> Self {
        let sizes: Vec<u32> = (0..groups).map(|_| random.random_range(1..=4)).collect();
        let term = |number| {
            let length = if number < hard { 3 } else { random.random_range(0..=degree) };
            let literal = |_| {
                let group = random.random_range(0..groups);
                Literal {
                    group: group as u32,
                    choice: random.random_range(0..sizes[group]),
                    negated: random.random_bool(0.3),
                }
            };
            let literals = (0..length).map(literal).collect();
            ((number >= hard).then(|| random.random_range(-9..10)), literals)
        };
        Self { terms: (0..6 * groups + hard).map(term).collect(), sizes }
    }

    fn builder(&self, sense: Sense) -> Box<Builder<i32>> {
        let mut builder = Box::new(Builder::new(sense, &self.sizes).unwrap());
        for (weight, literals) in &self.terms {
            match weight {
                Some(weight) => builder.add_term(*weight, literals).unwrap(),
                None => builder.forbid(literals).unwrap(),
            }
        }
        builder
    }

    fn score(&self, x: &[u32]) -> Score<i64> {
        let holds = |it: &Literal| (x[it.group as usize] == it.choice) != it.negated;
        let weights =
            || self.terms.iter().filter(|term| term.1.iter().all(holds)).map(|term| term.0);
        Score {
            value: weights().flatten().map(i64::from).sum(),
            violations: weights().filter(Option::is_none).count() as u32,
        }
    }

    fn all(&self) -> Vec<Vec<u32>> {
        assignments(&self.sizes.iter().map(|&size| size as usize).collect::<Vec<_>>()).collect()
    }
}

#[test]
fn random_models_of_degree_one_to_six_match_brute_force() {
    let mut random = random(1);
    let (mut rounds, mut hits) = (0, [0; 2]);
    for (degree, hard, sense) in (1..=6).flat_map(|degree| {
        (0..16).map(move |i| (degree, i % 4 * 2, [Sense::Minimize, Sense::Maximize][i / 8]))
    }) {
        let naive = Naive::random(&mut random, 7, degree, hard);
        let mut builder = naive.builder(sense);
        let polynomial = builder.build().unwrap();
        assert!(naive.all().iter().all(|x| polynomial.score(x) == naive.score(x)));
        let optimum = naive
            .all()
            .iter()
            .map(|x| naive.score(x))
            .reduce(|a, b| if b.beats(&a, sense) { b } else { a })
            .unwrap();
        assert!(!sense.prefers(optimum.value, polynomial.bound().unwrap()));
        let found = [
            best(builder.build().unwrap(), Inertial::new(30), 64),
            best(builder.build().unwrap(), Reference::default(), 16),
        ];
        for ((assignment, score), hits) in found.into_iter().zip(&mut hits) {
            assert_eq!(
                (score, score.is_feasible()),
                (naive.score(&assignment), optimum.is_feasible())
            );
            *hits += usize::from(score == optimum || !optimum.is_feasible());
        }
        rounds += 1;
    }
    assert!(hits[0] >= rounds - 3 && hits[1] >= rounds * 3 / 4, "{hits:?} of {rounds}");
}

#[test]
fn every_kind_of_factor_gives_the_same_trials_on_every_back_end() {
    let mut random = random(2);
    let mut naive = Naive::random(&mut random, 24, 7, 12);
    naive.sizes.extend([9, 7, 3]);
    let mut builder = naive.builder(Sense::Maximize);
    builder
        .add_table(&[25, 24], &(0..63).map(|_| random.random_range(-5..5)).collect::<Vec<_>>())
        .unwrap();
    builder
        .add_table(&[24, 26, 25], &(0..189).map(|_| random.random_range(-5..5)).collect::<Vec<_>>())
        .unwrap();
    builder.allow_only(&[26, 24], &[0, 3, 1, 1, 2, 8]).unwrap();
    let (words, weights) = builder.tables().unwrap();
    let polynomial = Polynomial::new(words, &*weights).unwrap();
    assert_eq!(same_everywhere(polynomial, Inertial::new(40), 18).len(), 18);
    assert_eq!(same_everywhere(polynomial, Reference::default(), 2).len(), 2);
}

#[test]
fn terms_are_normalised_as_in_the_paper() {
    let [a0, a1, b1] = [Literal::is(0, 0), Literal::is(0, 1), Literal::is(1, 1)];
    let tables = |terms: &[(i32, &[Literal])]| {
        let mut builder =
            PolynomialBuilder::<i32, 200, 40>::new(Sense::Minimize, &[3, 2, 1]).unwrap();
        terms.iter().for_each(|(weight, literals)| builder.add_term(*weight, literals).unwrap());
        builder.tables().map(|(words, weights)| (words.to_vec(), weights.to_vec())).unwrap()
    };
    let plain = tables(&[(5, &[a0, b1])]);
    assert_eq!(tables(&[(5, &[b1, a0, a0, b1])]), plain);
    assert_eq!(
        tables(&[(2, &[a0, b1]), (9, &[a0, a1, b1]), (3, &[b1, a0]), (4, &[a0, !a0])]),
        plain
    );
    assert_eq!(
        tables(&[(5, &[!a1, Literal::is_not(0, 2), Literal::is_not(1, 0), Literal::is(2, 0)])]),
        plain
    );
}

#[test]
fn hard_constraints_end_satisfied_beside_soft_costs_of_very_different_sizes() {
    // Each of 30 groups in a ring would like choice 0, some very much, but no two neighbours may.
    let mut builder = Builder::<i64>::new(Sense::Minimize, &[2; 30]).unwrap();
    for group in 0..30 {
        builder
            .add_term(if group % 10 == 0 { 1 << 40 } else { 1 }, &[Literal::is(group, 1)])
            .unwrap();
        builder.forbid(&[Literal::is(group, 0), Literal::is((group + 1) % 30, 0)]).unwrap();
    }
    assert_eq!(best(builder.build().unwrap(), Inertial::default(), 64).1, Score::feasible(15));
}

#[test]
fn a_hard_constraint_outgrows_any_reward() {
    let mut builder = Builder::<i64>::new(Sense::Maximize, &[2; 40]).unwrap();
    (1..40).for_each(|group| builder.add_term(1, &[Literal::is(group, 1)]).unwrap());
    builder
        .add_term(1 << 62, &[Literal::is(0, 0)])
        .and(builder.forbid(&[Literal::is(0, 0)]))
        .unwrap();
    assert_eq!(best(builder.build().unwrap(), Inertial::new(1), 1).1, Score::feasible(39));
}

#[test]
fn rounding_errors_do_not_pass_for_a_proof() {
    let mut builder = Builder::<f32>::new(Sense::Minimize, &[2; 20]).unwrap();
    builder.add_term(1e8, &[]).unwrap();
    (0..20).for_each(|a| {
        (0..a)
            .for_each(|b| builder.add_term(-1.0, &[Literal::is(a, 1), Literal::is(b, 1)]).unwrap())
    });
    assert_eq!(best(builder.build().unwrap(), Inertial::new(20), 4).0, [1; 20]);
}

#[test]
fn weights_change_in_place() {
    let [a, b, c] = [Literal::is(0, 1), Literal::is(1, 1), Literal::is_not(2, 0)];
    let cell = [Literal::is(2, 2), a];
    let mut builder = PolynomialBuilder::<i32, 200, 60>::new(Sense::Minimize, &[2, 2, 3]).unwrap();
    [&[a, b][..], &[a, b, c]]
        .into_iter()
        .for_each(|literals| builder.add_term(0, literals).unwrap());
    builder.add_table(&[0, 2], &[0; 6]).unwrap();
    let mut polynomial = builder.build().unwrap();
    for (literals, weight) in
        [(&[][..], 1), (&[b], 10), (&[b, a], 100), (&[c, a, b], 1000), (&cell, 10_000)]
    {
        polynomial.set_weight(literals, weight).unwrap();
    }
    assert_eq!(
        [[0, 0, 0], [0, 1, 0], [1, 1, 0], [1, 1, 1], [1, 1, 2]].map(|x| polynomial.score(&x).value),
        [1, 11, 111, 1111, 11_111]
    );
    assert_eq!(polynomial.set_weight(&[b, c], 1), Err(Error::NoSuchTerm));
    assert_eq!(polynomial.set_weight(&[Literal::is(3, 0)], 1), Err(Error::OutOfRange));
}

#[test]
fn bad_models_and_altered_tables_are_refused() {
    type Small = PolynomialBuilder<i32, 60, 20>;
    assert_eq!(Small::new(Sense::Minimize, &[2, 0]).err(), Some(Error::TooFewChoices));
    let mut builder = Small::new(Sense::Minimize, &[2, 2]).unwrap();
    assert_eq!(builder.add_term(1, &[Literal::is(0, 2)]), Err(Error::OutOfRange));
    assert_eq!(builder.add_table(&[0, 1], &[1, 2, 3]), Err(Error::Malformed));
    assert_eq!(builder.add_table(&[0, 0], &[1; 4]), Err(Error::Malformed));
    assert_eq!(builder.forbid(&[Literal::is(0, 0); 60]), Err(Error::Full));
    builder.add_term(3, &[Literal::is(0, 1), Literal::is(1, 1)]).unwrap();
    let (words, weights) = builder.tables().unwrap();
    assert_eq!(Polynomial::new(words, &*weights).unwrap().score(&[1, 1]).value, 3);
    for place in 0..words.len() {
        let mut altered = words.to_vec();
        altered[place] ^= 1;
        assert_eq!(Polynomial::new(&altered, &*weights).err(), Some(Error::Malformed));
        assert_eq!(Polynomial::new(&words[..place], &*weights).err(), Some(Error::Malformed));
    }
}

#[test]
fn the_chain_reaches_the_brute_force_optimum_however_it_is_cut_into_steps() {
    let mut random = random(7);
    for round in 0..60 {
        let sense = [Sense::Minimize, Sense::Maximize][round % 2];
        let naive = Naive::random(&mut random, 8, 1 + round % 5, round % 3 * 6);
        let mut builder = naive.builder(sense);
        let (words, weights) = builder.tables().unwrap();
        let polynomial = Polynomial::new(words, &*weights).unwrap();
        for (x, score) in same_everywhere(polynomial, Chain::new(20), 4) {
            assert_eq!(score, naive.score(&x), "{round}");
        }
        let found = best(polynomial, Chain::new(200), 16).1;
        assert!(!naive.all().iter().any(|x| naive.score(x).beats(&found, sense)), "{round}");
    }
}

#[test]
fn a_chain_that_names_its_kinds_of_term_gives_the_same_trials_or_refuses_the_model() {
    fn compare<const KINDS: u8>(polynomial: Polynomial<&[i32]>, has: u8) {
        let (plain, settings) = (Chain::new(20), Settings::new(0, 8));
        let named = plain.only::<KINDS>();
        if [has, has | Chain::TABLES].contains(&KINDS) {
            assert_eq!(
                same_everywhere(polynomial, named, 8),
                same_everywhere(polynomial, plain, 8)
            );
        } else {
            let refusal = Solver::new(polynomial, named, settings, &mut [0; 9000]).err();
            assert_eq!(refusal, Some(Error::BadSetting));
        }
    }
    let mut random = random(17);
    for round in 0..24 {
        let (has, mut naive) = (round as u8 % 4, Naive::random(&mut random, 12, 4, round % 3 * 4));
        naive.sizes.extend([2; 3]);
        let mut builder = naive.builder(Sense::Minimize);
        if has & Chain::ROWS != 0 {
            let terms = Vec::from_iter((0..15).map(|group| Addend::new(1, Literal::is(group, 0))));
            builder.add_row(&terms, 7..=9, None).unwrap();
        }
        if has & Chain::TABLES != 0 {
            builder.add_table(&[12, 13, 14], &[5, -3, 2, 7, 1, -8, 4, 0]).unwrap();
            builder.allow_only(&[12, 13, 14], &[0, 0, 1, 1, 1, 0]).unwrap();
        }
        let (words, weights) = builder.tables().unwrap();
        let polynomial = Polynomial::new(words, &*weights).unwrap();
        assert_eq!(Chain::kinds_of(&polynomial), has);
        for check in [compare::<0>, compare::<1>, compare::<2>, compare::<3>] {
            check(polynomial, has);
        }
    }
}

#[test]
fn the_chains_first_answer_follows_a_long_run_of_implications() {
    let mut builder = Box::new(Builder::<i32>::new(Sense::Minimize, &[2; 200]).unwrap());
    let order = |place: u32| place * 77 % 200;
    builder.forbid(&[Literal::is(order(0), 0)]).unwrap();
    for place in 1..200 {
        builder.forbid(&[Literal::is(order(place - 1), 1), Literal::is(order(place), 0)]).unwrap();
        builder.add_term(3, &[Literal::is(order(place), 1)]).unwrap();
    }
    let mut solver = solver(builder.build().unwrap(), Chain::new(1000), Settings::new(0, 1));
    solver.step(8 * 200);
    assert_eq!(solver.best().score, Score::feasible(3 * 199));
}

#[test]
fn the_chain_follows_changes_at_any_moment_of_a_trial() {
    let mut random = random(8);
    for pause in [1, 5, 12, 30, 70, 400] {
        let mut naive = Naive::random(&mut random, 7, 3, 4);
        naive.sizes.extend([3; 3]);
        let changed = [7, 8, 9].map(|group| Literal::is(group, 2));
        naive.terms.extend((1..=3).map(|length| (Some(9), changed[..length].to_vec())));
        let mut builder = naive.builder(Sense::Minimize);
        let mut solver = solver(builder.build().unwrap(), Chain::new(2000), Settings::new(0, 1));
        solver.fix(&[(0, 0)]).unwrap();
        solver.step(pause);
        for (weight, literals) in naive.terms.iter_mut().rev().take(3) {
            *weight = Some([0, 5, 5, -20][literals.len()]);
            solver.set_term(literals, weight.unwrap()).unwrap();
        }
        solver.step(usize::MAX);
        let Answer { assignment, score, .. } = solver.best();
        assert_eq!((assignment[0], score), (0, naive.score(assignment)));
        let beats = |x: &Vec<u32>| x[0] == 0 && naive.score(x).beats(&score, Sense::Minimize);
        assert!(!naive.all().iter().any(beats), "{pause}");
    }
}

#[test]
fn the_chain_refuses_weights_that_could_overflow_and_a_short_workspace() {
    let needed = Chain::polynomial_words(Shape::new(3, 6, 2), 0, 0, 0);
    for (weight, words, error) in
        [(1 << 30, needed, Error::BadWeight), (1, needed - 1, Error::WorkspaceTooSmall { needed })]
    {
        let mut builder = Box::new(Builder::<i32>::new(Sense::Minimize, &[2; 3]).unwrap());
        builder.add_term(weight, &[Literal::is(0, 1), Literal::is(2, 1)]).unwrap();
        let (problem, workspace) = (builder.build().unwrap(), &mut vec![0; words]);
        assert_eq!(
            Solver::new(problem, Chain::new(9), Settings::default(), workspace).err(),
            Some(error)
        );
    }
}
