//! Drafts that are refused, and words that are damaged.

use super::*;

#[test]
fn a_draft_says_what_it_cannot_take() {
    let one = |coefficient, group, choice| [Addend::new(coefficient, Literal::is(group, choice))];
    let refusal = |sizes: &[u32], costs: &[i32], addends: &[Addend], links: &[DraftLink]| {
        let rows = [DraftRow::new(addends, 0..=1)];
        let draft =
            AllocationDraft::new(Sense::Maximize, sizes, costs).with_rows(&rows).with_links(links);
        draft.build::<i16, true>(&mut [0; 70], &mut [0; 20]).err()
    };
    let link = |u, v| DraftLink::new(u, v, 1, &[0, 1, 1, 0]);
    assert_eq!(refusal(&[2, 2], &[0; 4], &one(2047, 1, 1), &[link(0, 1)]), None);
    for (refusal, error) in [
        (refusal(&[2, 0], &[0; 2], &[], &[]), Error::TooFewChoices),
        (refusal(&[2, 2], &[0; 3], &[], &[]), Error::OutOfRange),
        (refusal(&[2, 2], &[0, 0, 0, -32768], &[], &[]), Error::BadWeight),
        (refusal(&[2, 2], &[0; 4], &one(2048, 1, 1), &[]), Error::BadWeight),
        (refusal(&[2, 2], &[0; 4], &one(1, 1, 2), &[]), Error::OutOfRange),
        (refusal(&[2, 2], &[0; 4], &one(1, 2, 0), &[]), Error::OutOfRange),
        (refusal(&[2, 2], &[0; 4], &[], &[link(0, 2)]), Error::OutOfRange),
        (refusal(&[2, 2], &[0; 4], &[], &[link(1, 1)]), Error::Malformed),
        (refusal(&[2, 3], &[0; 5], &[], &[link(0, 1)]), Error::Malformed),
        (refusal(&[2, 2], &[0; 4], &[], &[link(0, 1), link(1, 0)]), Error::Malformed),
        (refusal(&[9, 9], &[0; 18], &[], &[]), Error::Full),
    ] {
        assert_eq!(refusal, Some(error));
    }
}

#[test]
fn damaged_tables_are_refused_if_checked_and_do_no_harm_if_trusted() {
    let (words, weights) = (&mut [0; 2000], &mut [0; 400]);
    let job = Job::random(&mut random(3), true, [9, 20]);
    let problem = job.build::<i32, true>(words, weights).unwrap();
    let (word_count, weight_count) = (problem.word_count(), problem.weight_count());
    let (words, weights) = (&words[..word_count], &weights[..weight_count]);
    assert!(Allocation::<_, true>::new(words, weights).is_ok());
    assert!(Allocation::<_, false>::new(words, weights).is_err());
    for (place, flip) in (0..word_count).flat_map(|at| [1, 0x7fff, 0xffff].map(|it| (at, it))) {
        let mut altered = words.to_vec();
        altered[place] ^= flip;
        assert_eq!(Allocation::<_, true>::new(&altered, weights).err(), Some(Error::Malformed));
        let Ok(problem) = Allocation::<_, true>::trusted(&altered, weights) else { continue };
        let mut room = weights.to_vec();
        let mut solver = solver(
            problem.copied_to(&mut room).unwrap(),
            Integer::new(4).with_swaps(),
            Settings::new(0, 2),
        );
        solver.step(20);
        let _ =
            (solver.set_bounds(1, -5..=5), solver.set_cost(1, 1, 1 << 28), solver.fix(&[(3, 1)]));
        solver.step(1000);
    }
}
