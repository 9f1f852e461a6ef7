//! Counts instructions on the M4F board, for `./test` to judge.

#![no_std]
#![no_main]

use core::hint::black_box;

use defmt::{info, unwrap};
use polychoice_core::{
    Chain, CutBuilder, Error, Inertial, Integer, Literal, Network, Polynomial, PolynomialBuilder,
    Sense, Settings, Solver,
};
use polychoice_firmware::counting::{instructions, longest_change, longest_step, start_counting};
use polychoice_firmware::finish;
use polychoice_firmware::models::{channels, hundred, radios};

/// The value, after everything from checking the tables to the last step.
#[inline(never)]
fn solve_hundred(sweeps: u32, seed: u64, workspace: &mut [u32]) -> i64 {
    let mut solver = unwrap!(Solver::new(
        black_box(unwrap!(hundred::problem())),
        Inertial::new(sweeps),
        Settings::new(seed, 1),
        workspace
    ));
    while solver.step(black_box(100)).is_none() {}
    solver.best().score.value
}

/// Eight groups tied by pair terms, by terms of four, by a long clause, by one table, or by a list
/// of allowed tuples. A hard constraint that cannot hold keeps the solver from stopping early.
fn model_of_kind(kind: u8) -> Result<PolynomialBuilder<i32, 2000, 600>, Error> {
    const GROUPS: [u32; 8] = [0, 1, 2, 3, 4, 5, 6, 7];
    let mut model = PolynomialBuilder::new(Sense::Minimize, &[if kind == 3 { 2 } else { 3 }; 8])?;
    model.forbid(&[])?;
    let subsets = |size| (0..256u32).filter(move |subset| subset.count_ones() == size);
    let product = |subset: u32, choice| -> heapless::Vec<Literal, 8> {
        GROUPS
            .into_iter()
            .filter(|group| subset >> group & 1 == 1)
            .map(|group| Literal::is(group, choice))
            .collect()
    };
    match kind {
        0 => subsets(2).try_for_each(|pair| {
            (0..3).try_for_each(|choice| model.add_term(1, &product(pair, choice)))
        }),
        1 => subsets(4).try_for_each(|four| model.forbid(&product(four, four % 3))),
        2 => model.forbid(&GROUPS.map(|group| Literal::is_not(group, 0))),
        3 => model.add_table(
            &GROUPS,
            &core::array::from_fn::<_, 256, _>(|cell| (cell * cell % 7) as i32),
        ),
        _ => model.allow_only(
            &GROUPS,
            &core::array::from_fn::<_, 160, _>(|at| (at / 8 / [1, 3, 9][at % 8 % 3] % 3) as u32),
        ),
    }?;
    Ok(model)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    start_counting();
    let mut workspace = [0; 8000];
    let [short, long] =
        [50, 150].map(|sweeps| instructions(|| solve_hundred(sweeps, 0, &mut workspace)).1);
    info!("sweep {}", (long - short) / 100);
    for seed in 0..10 {
        let (value, count) = instructions(|| solve_hundred(190, seed, &mut workspace));
        info!("run {} {}", value, count);
    }

    for visits in [1, 7, 200] {
        for (degree, parts) in
            [(2, 2), (2, 3), (2, 50), (8, 2), (8, 5), (40, 2), (40, 3), (40, 8), (40, 20)]
        {
            // Each vertex is joined to the next `degree / 2`, with weights that no cut can all please.
            let mut graph = unwrap!(CutBuilder::<i32, 41, { 41 * 40 }>::new(41));
            for (u, ahead) in (0..41).flat_map(|u| (1..=degree / 2).map(move |ahead| (u, ahead))) {
                unwrap!(graph.add_edge(
                    u,
                    (u + ahead) % 41,
                    if u == 0 { 1 } else { -1 - (u % 3) as i32 }
                ));
            }
            info!(
                "step {} {} {} {}",
                visits,
                parts,
                degree,
                longest_step(unwrap!(graph.cut(parts)), Inertial::new(6), visits, &mut workspace)
            );
            let cut = unwrap!(graph.cut(parts));
            let count = longest_step(cut, Integer::new(6), visits, &mut workspace);
            let count = count.max(longest_step(
                unwrap!(graph.cut(parts)),
                Chain::new(6),
                visits,
                &mut workspace,
            ));
            info!("integer_step {} 41 {} {} {}", visits, parts, degree, count);

            let count =
                longest_change(unwrap!(graph.cut(parts)), Inertial::new(6), &mut workspace, |it| {
                    it.set_edge(0, 1, 9)
                });
            info!("edge {} {}", degree, count);
            let count =
                longest_change(unwrap!(graph.cut(parts)), Integer::new(6), &mut workspace, |it| {
                    it.set_edge(0, 1, 9)
                });
            info!("integer_edge {} {} {}", parts, degree, count);
            let count =
                longest_change(unwrap!(graph.cut(parts)), Integer::new(6), &mut workspace, |it| {
                    it.fix(&[(1, 1)]).and(it.release(1))
                });
            info!("fix {} {}", degree, count);
        }
        // No radio has more than 14 links.
        let count =
            longest_step(unwrap!(radios::problem()), Integer::new(6), visits, &mut workspace);
        let count = count.max(longest_step(
            unwrap!(radios::problem()),
            Chain::new(6),
            visits,
            &mut workspace,
        ));
        info!("network_step {} 24 8 14 {}", visits, count);
        info!(
            "polynomial_step {} 3 5 45 {}",
            visits,
            longest_step(unwrap!(channels::problem()), Inertial::new(6), visits, &mut workspace)
        );
        let count =
            longest_step(unwrap!(channels::problem()), Chain::new(30), visits, &mut workspace);
        info!("chain_terms_step {} {} 3 5 45 {}", visits, channels::NAMES.len(), count);
        for (kind, factors, entries) in
            [(0, 0, 21), (1, 35, 140), (2, 1, 8), (3, 1, 256), (4, 1, 160)]
        {
            let mut model = unwrap!(model_of_kind(kind));
            let count =
                longest_step(unwrap!(model.build()), Inertial::new(6), visits, &mut workspace);
            info!("polynomial_step {} 3 {} {} {}", visits, factors, entries, count);
            let count =
                longest_step(unwrap!(model.build()), Chain::new(30), visits, &mut workspace);
            info!("chain_terms_step {} 8 3 {} {} {}", visits, factors, entries, count);
        }
    }
    let (mut links, mut terms) = (radios::WEIGHTS, channels::WEIGHTS);
    for other in 1..24 {
        let mut network = unwrap!(Network::new(&radios::WORDS, &mut links[..], 0));
        if network.set_factor(0, other, 2).is_ok() {
            let count = longest_change(network, Integer::new(6), &mut workspace, |it| {
                it.set_factor(0, other, 3)
            });
            info!("link 8 14 {}", count);
        }
    }
    let model = unwrap!(Polynomial::new(&channels::WORDS, &mut terms[..]));
    let term = [Literal::is(0, 0), Literal::is(3, 0)];
    info!(
        "term 10 90 {}",
        longest_change(model, Inertial::new(6), &mut workspace, |it| it.set_term(&term, 9))
    );
    finish()
}
