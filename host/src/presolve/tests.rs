//! Each rule of presolve alone, against brute force on the stated model.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::cliques::cliques;
use super::permutation::{aligning, pairs_to_rows};
use super::propagate::propagate;
use super::unmentioned::merge_unmentioned;
use super::*;
use crate::Literal;
use crate::landscape::Landscape;
use crate::landscape::cut::CutLandscape;
use crate::landscape::polynomial::permutation::is_permutation;
use crate::landscape::polynomial::row::{FAR, Row};
use crate::landscape::polynomial::substitute::Image;
use crate::landscape::polynomial::{Style, factors_of};
use crate::testing::cuts::CutSample;
use crate::testing::polynomials::*;
use crate::testing::{Price, Sample, assignments, is_near, unlimited};

#[test]
fn the_working_copy_and_its_gathered_form_are_the_model() {
    for round in 0..ROUNDS {
        let sample = general(round, true);
        for style in [Style::FASTEST, Style::Verbatim] {
            let factors = factors_of(&sample.model, style).unwrap().0;
            assert_keeps_all(&sample, &factors, <[u32]>::to_vec);
            let gathered = gather(factors.clone());
            assert!(gathered.list.len() < factors.list.len());
            assert_keeps_all(&sample, &gathered, <[u32]>::to_vec);
        }
    }
}

#[test]
fn any_substitution_keeps_the_values() {
    for round in 0..ROUNDS {
        let mut sample = general(round, true);
        let mut follows = |group, size| {
            let choices = (0..4).map(|_| sample.random.random_range(0..size)).collect();
            Image::Follows { group, choices }
        };
        let images = vec![
            follows(0, 2),
            Image::Same(2),
            Image::Fixed(round as u32 / 8 % 2),
            follows(0, 4),
            follows(1, 2),
            follows(1, 3),
            Image::Same(3),
        ];
        let substitution = Substitution { sizes: vec![4, 4, 3, 2], images };
        let substituted = substitution.apply(&working_copy(&sample));
        assert!(lifted(&sample, &substituted, |own| substitution.lift(own)).len() >= 6);
    }
}

#[test]
fn spins_may_be_fixed_turned_and_merged() {
    for round in 0..ROUNDS {
        let mut sample = Sample::new(round, &[2; 7]);
        sample.add_spin_term(&[0, 1, 2, 3, 4], &[]);
        sample.add_spin_term(&[1, 3, 5, 6], &[Literal::is(0, round as u32 / 8 % 2)]);
        sample.add_spin_term(&[0, 4, 5], &[Literal::is_not(6, 1)]);
        let image = |_| match sample.random.random_range(0..7) {
            group @ 0..5 if sample.random.random() => Image::Same(group),
            group @ 0..5 => Image::Follows { group, choices: vec![1, 0] },
            fixed => Image::Fixed(fixed % 2),
        };
        let substitution = Substitution { sizes: vec![2; 5], images: (0..7).map(image).collect() };
        lifted(&sample, &substitution.apply(&working_copy(&sample)), |own| substitution.lift(own));
    }
}

#[test]
fn rows_that_are_simplified_ask_the_same() {
    let (mut dropped, mut clauses, mut misfits) = (0, 0, 0);
    for round in 0..8 * ROUNDS {
        let mut sample = Sample::new(round, &MIXED[..4]);
        let price = if round % 3 == 0 {
            Price::Linear(sample.weight().abs().min(5_000_000))
        } else {
            Price::Hard
        };
        sample.add_terms(4, 2);
        sample.add_random_row(1 + round as usize % 7, 1, price);
        let mut factors = working_copy(&sample);
        let terms = factors.list.len();
        simplify_rows(&mut factors);
        assert_keeps_all(&sample, &factors, <[u32]>::to_vec);
        match (factors.rows.len(), factors.list.len() - terms) {
            (0, 0) => dropped += 1,
            (0, _) => clauses += 1,
            (_, added) => misfits += usize::from(added > 0),
        }
    }
    assert!(dropped.min(clauses).min(misfits) >= 20, "{dropped} {clauses} {misfits}");
}

#[test]
fn a_narrowed_row_errs_only_to_the_side_that_it_may() {
    let mut errors = [0; 3];
    for round in 0..6 * ROUNDS {
        let random = &mut Sample::new(round, &[]).random;
        let slots =
            (0..4).flat_map(|group| (1..MIXED[group]).map(move |it| Literal::is(group as u32, it)));
        let weight = |it| {
            (it, random.random_range(20_000..99_999) * if random.random_bool(0.3) { -1 } else { 1 })
        };
        let terms: Vec<_> = slots.map(weight).collect();
        let bound = terms[0].1 + terms[1].1 + terms[6].1 + random.random_range(-60..60);
        let kind = round as usize % 3;
        let row = Row {
            terms,
            lower: [-FAR, -FAR, bound - 99][kind],
            upper: bound,
            price: f64::INFINITY,
            was_rounded: kind == 1,
        };
        let row = if round % 2 == 0 { row.mirrored() } else { row };
        let narrow = row.narrowed(1000, &MIXED);
        assert!(!narrow.is_exact && narrow.terms.iter().all(|it| it.coefficient.abs() <= 1000));
        for x in assignments(&MIXED[..4]) {
            let holding = narrow.terms.iter().filter(|it| it.literal.holds(&x));
            let sum: i64 = holding.map(|it| i64::from(it.coefficient)).sum();
            let is_taken = (narrow.bounds[0]..=narrow.bounds[1]).contains(&sum);
            if is_taken != row.score(&x).is_feasible() {
                // An exact limit is never passed, and no other row loses an answer.
                assert_eq!(is_taken, kind > 0, "{round}");
                errors[kind] += 1;
            }
        }
    }
    assert!(errors.iter().all(|&count| count >= 10), "{errors:?}");
}

#[test]
fn sets_of_bits_become_groups_that_lose_no_answer() {
    for round in 0..ROUNDS {
        let mut sample = Sample::new(round, &[2; 10]);
        sample.add_terms(20, 3);
        let mut bits =
            Vec::from_iter((0..10).map(|it| Literal::is(it, sample.random.random_range(0..2))));
        bits.shuffle(&mut sample.random);
        let [by_row, by_clauses] = [round / 8 % 2, round / 16 % 2].map(|it| it == 0);
        sample.add_row(
            bits[..4].iter().map(|&it| (7, vec![it])).collect(),
            [7 * i128::from(by_row), 9],
            Price::Hard,
        );
        // A soft set is none.
        sample.add_row(
            bits[7..].iter().map(|&it| (1, vec![it])).collect(),
            [1, 1],
            Price::Linear(1500),
        );
        [[4, 5], [4, 6], [5, 6]]
            .into_iter()
            .for_each(|pair| sample.forbid(pair.map(|it| bits[it]).to_vec()));
        if by_clauses {
            sample.forbid(bits[4..7].iter().map(|&it| !it).collect());
        }
        let mut factors = working_copy(&sample);
        simplify_rows(&mut factors);
        let (substitution, counts) = cliques(&factors).unwrap();
        let exact = usize::from(by_row) + usize::from(by_clauses);
        assert_eq!(counts, [exact, 2 - exact]);
        assert!(
            assignments(&substitution.sizes)
                .iter()
                .all(|it| substitution.restrict(&substitution.lift(it)) == *it)
        );
        assert_keeps_all(&sample, &substitution.apply(&factors), |own| substitution.lift(own));
    }
}

#[test]
fn unmentioned_choices_merge_and_leave_an_optimum() {
    for round in 0..ROUNDS {
        let mut sample = Sample::new(round, &[70, 3, 2]);
        sample.add_terms(12, 2);
        sample.add_rows();
        let factors = working_copy(&sample);
        let substitution = merge_unmentioned(&factors).unwrap();
        assert!(substitution.sizes[0] < 35);
        assert_keeps_an_optimum(&sample, &substitution.apply(&factors), |own| {
            substitution.lift(own)
        });
    }
}

#[test]
fn propagation_loses_no_feasible_answer() {
    for round in 0..ROUNDS {
        let mut sample = general(round, true);
        let shift = round as u32 / 8;
        sample.add_table(&[3, 5], |tuple| (tuple[0] + shift) % 3 == tuple[1]);
        sample.add_table(&[1, 2], |tuple| tuple[0] != shift % 3);
        sample.add_table(&[4, 1], |tuple| tuple[0] == 1 || tuple[1] == shift % 3);
        let factors = gather(working_copy(&sample));
        let substitution = propagate(&factors).unwrap();
        assert!(substitution.sizes.len() < MIXED.len(), "{round}");
        assert_keeps_all(&sample, &substitution.apply(&factors), |own| substitution.lift(own));
    }
}

#[test]
fn groups_that_differ_in_pairs_become_aligned_rows() {
    for round in 0..ROUNDS {
        let size = 4 + round as u32 / 8 % 2;
        let mut sample = Sample::new(round, &[size; 4]);
        sample.add_terms(20, 2);
        let price = Price::Linear(sample.weight().abs().min(5_000_000));
        sample.add_random_row(5, 1, price);
        let mut names = vec![Vec::from_iter(0..size); 4];
        names.iter_mut().for_each(|own| own.shuffle(&mut sample.random));
        let pairs = (0..4)
            .flat_map(|u| (0..u).flat_map(move |v| (0..size as usize).map(move |it| (u, v, it))));
        // With one pair allowed, they are no such groups.
        let is_whole = round / 16 != 1;
        for (u, v, value) in pairs.skip(usize::from(!is_whole)) {
            sample.forbid([u, v].map(|it| Literal::is(it as u32, names[it][value])).to_vec());
        }
        sample.forbid((0..4).map(|it| !Literal::is(it as u32, names[it][0])).collect());
        let mut factors = gather(working_copy(&sample));
        assert_eq!(pairs_to_rows(&mut factors).is_some(), is_whole);
        assert_keeps_all(&sample, &factors, <[u32]>::to_vec);
        if is_whole {
            let substitution = aligning(&factors).unwrap();
            let mut aligned = substitution.apply(&factors);
            assert_keeps_all(&sample, &aligned, |own| substitution.lift(own));
            aligned.rows.retain(Row::is_hard);
            assert_eq!(is_permutation(&aligned), size == 4);
        }
    }
}

#[test]
fn elimination_leaves_the_best_completion_of_every_assignment() {
    let (mut whole, mut partial) = (0, 0);
    for round in 0..ROUNDS {
        let mut sample = Sample::new(round, &MIXED);
        sample.add_terms(12, 3);
        sample.add_table(&[3, 1, 5], |tuple| tuple[0] != tuple[1]);
        let mut factors = gather(working_copy(&sample));
        let elimination =
            Elimination::new(&mut factors, [30, 9999][round as usize / 8 % 2], &mut unlimited());
        let complete = |own: &[u32]| {
            let mut x = own.to_vec();
            elimination.complete(&mut x);
            x
        };
        assert_keeps_an_optimum(&sample, &factors, complete);
        whole += usize::from(elimination.removed.len() == MIXED.len());
        partial += usize::from((1..MIXED.len()).contains(&elimination.removed.len()));
    }
    assert!(whole.min(partial) >= 16, "{whole} {partial}");
}

#[test]
fn all_rules_together_keep_an_optimum_and_on_request_every_answer() {
    for round in 0..ROUNDS {
        let mut sample = general(round, round / 8 % 2 == 0);
        sample.add_table(&[3, 5], |tuple| tuple[0] % 3 == tuple[1]);
        for most_cells in [None, Some(40)] {
            let mut presolve = Presolve::new(working_copy(&sample));
            let means = &mut Means {
                switches: Switches::default(),
                allowance: &mut unlimited(),
                most_cells,
            };
            presolve.group_bits(means);
            let removals = presolve.simplify(means);
            let Presolve { factors, way_back } = presolve;
            assert_eq!(
                removals.iter().map(|it| it.groups).sum::<usize>(),
                MIXED.len() - factors.sizes.len()
            );
            assert!(factors.sizes.len() < MIXED.len());
            match most_cells {
                None => assert_keeps_all(&sample, &factors, |own| way_back.lift(own)),
                Some(_) => assert_keeps_an_optimum(&sample, &factors, |own| way_back.lift(own)),
            }
        }
    }
}

#[test]
fn removed_vertices_leave_what_they_are_worth_at_best() {
    let mut partial = 0;
    for round in 0..96 {
        let sample = CutSample::new(round, 2 + round as usize / 48);
        let (left, reduction) = Reduction::new(sample.cut_graph(), true);
        let (landscape, mut best) = (CutLandscape::verbatim(left), i128::MIN);
        for part in assignments(&vec![sample.parts as u32; landscape.profile().groups]) {
            let stated = sample.value(&reduction.lift(&part));
            assert!(is_near(reduction.offset - landscape.score(&part).value, stated), "{round}");
            best = best.max(stated);
        }
        assert_eq!(Some(best), sample.all().iter().map(|part| sample.value(part)).max(), "{round}");
        partial += usize::from((1..sample.vertices).contains(&landscape.profile().groups));
    }
    assert!(partial >= 32, "{partial}");
}
