//! Never run. That it links proves that the solving path cannot panic, whatever its input: the
//! panic handler calls a function that does not exist, so it must have been optimised away.

#![no_std]
#![no_main]

use core::hint::black_box;

use polychoice_core::packing::{Eight, Six, Two};
use polychoice_core::solvable::Solvable;
use polychoice_core::{
    Allocation, AllocationDraft, Boxes, Chain, Compact, Cut, CutBuilder, Discrepancy, Engine,
    Error, Inertial, Integer, Method, Network, Polynomial, PolynomialBuilder, Reference, Sense,
    Settings, Solver,
};

/// A value of which the compiler knows nothing.
fn unknown<T: Default>() -> T {
    black_box(T::default())
}

fn exercise<P: Solvable, M: Engine<P>>(
    problem: P,
    method: M,
    change: impl FnOnce(&mut Solver<P, M>) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut solver = Solver::new(problem, method, unknown::<Settings>(), unknown())?;
    solver.warm_start(unknown())?;
    solver.fix(unknown())?;
    solver.release(unknown())?;
    solver.set_target(unknown());
    black_box(solver.step(unknown()));
    solver.update(|problem| black_box(problem).choices(0));
    change(&mut solver)?;
    while solver.step(unknown()).is_none() {}
    black_box(solver.best());
    Ok(())
}

fn every_problem(method: impl Method) -> Result<(), Error> {
    let cut = Cut::<&mut [i32]>::new(unknown(), unknown(), unknown(), unknown())?;
    exercise(cut, method, |it| it.set_edge(unknown(), unknown(), unknown()))?;
    let polynomial = Polynomial::<&mut [f32]>::new(unknown(), unknown())?;
    exercise(polynomial, method, |it| {
        it.set_term(unknown(), unknown()).and(it.set_bounds(unknown(), unknown()..=unknown()))
    })?;
    exercise(
        Discrepancy::new(unknown(), unknown(), unknown(), black_box(Boxes::Open))?,
        method,
        |_| Ok(()),
    )
}

fn in_integers() -> Result<(), Error> {
    let cut = Cut::<&mut [i8]>::new(unknown(), unknown(), unknown(), unknown())?;
    exercise(cut, unknown::<Integer>(), |it| it.set_edge(unknown(), unknown(), unknown()))?;
    let cut = Cut::<&mut [i32]>::new(unknown(), unknown(), unknown(), unknown())?;
    exercise(cut, unknown::<Chain>(), |it| it.set_edge(unknown(), unknown(), unknown()))?;
    exercise(
        Network::<u8, &[i8]>::new(unknown(), unknown(), unknown())?,
        unknown::<Chain>(),
        |_| Ok(()),
    )?;
    let network = Network::<u16, &mut [i16]>::new(unknown(), unknown(), unknown())?;
    exercise(network, Integer::for_budget(unknown(), unknown()).0, |it| {
        it.set_cost(unknown(), unknown(), unknown())?;
        it.set_factor(unknown(), unknown(), unknown())?;
        it.update(|network| network.set_cell(unknown(), unknown(), unknown()))
    })
}

fn prepared() -> Result<(), Error> {
    let cut = Compact::<&[i8], Two>::new(unknown(), unknown())?.copied_to(unknown())?;
    exercise(cut, unknown::<Integer>(), |it| it.set_edge(unknown(), unknown(), unknown()))?;
    let cut = Cut::<&[i32]>::new(unknown(), unknown(), unknown(), unknown())?;
    exercise(cut.compact::<i16, Six>(unknown(), unknown())?, unknown::<Chain>(), |it| {
        it.set_edge(unknown(), unknown(), unknown())
    })?;
    let network = Network::<u16, &[i16]>::new(unknown(), unknown(), unknown())?;
    exercise(network.compact::<i8, Eight>(unknown(), unknown())?, unknown::<Chain>(), |it| {
        it.set_cost(unknown(), unknown(), unknown()).and(it.set_factor(
            unknown(),
            unknown(),
            unknown(),
        ))
    })?;
    let tasks = Allocation::<&[i16]>::new(unknown(), unknown())?.copied_to(unknown())?;
    exercise(tasks, unknown::<Integer>(), |it| it.set_bounds(unknown(), unknown()..=unknown()))?;
    let draft = AllocationDraft::new(black_box(Sense::Minimize), unknown(), unknown());
    let draft = draft.with_constant(unknown()).with_rows(unknown()).with_links(unknown());
    exercise(
        draft.build::<i32, true>(unknown(), unknown())?,
        unknown::<Integer>().with_swaps(),
        |it| {
            black_box(it.problem().score(unknown()));
            it.set_costs(unknown(), unknown())?;
            it.set_cost(unknown(), unknown(), unknown()).and(it.set_factor(
                unknown(),
                unknown(),
                unknown(),
            ))
        },
    )
}

fn builders() -> Result<(), Error> {
    let mut graph = CutBuilder::<i32, 8, 20>::new(unknown())?;
    black_box(&mut graph).add_edge(unknown(), unknown(), unknown())?;
    black_box(graph.cut(unknown())?);
    let mut model = PolynomialBuilder::<i32, 100, 20>::new(black_box(Sense::Minimize), unknown())?;
    black_box(&mut model).add_term(unknown(), unknown())?;
    model.forbid(unknown())?;
    model.add_row(unknown(), unknown()..=unknown(), unknown())?;
    model.add_table(unknown(), unknown())?;
    model.allow_only(unknown(), unknown())?;
    black_box(model.build()?);
    Discrepancy::sort(unknown(), unknown(), unknown())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    loop {
        // All at once would not fit the M0's flash.
        let result = match const { option_env!("KIND") }.map(str::as_bytes) {
            Some(b"inertial") => every_problem(unknown::<Inertial>()),
            Some(b"reference") => every_problem(unknown::<Reference>()),
            Some(b"prepared") => prepared(),
            Some(b"chain") => {
                Polynomial::<&mut [i32]>::new(unknown(), unknown()).and_then(|model| {
                    exercise(model, unknown::<Chain>(), |it| {
                        it.set_term(unknown(), unknown())
                            .and(it.set_bounds(unknown(), unknown()..=unknown()))
                    })
                })
            }
            _ => in_integers().and(builders()),
        };
        black_box(result.is_ok());
        // `./test` checks that with this, linking fails.
        #[cfg(feature = "provoke-panic")]
        black_box(unknown::<&[u8]>()[0]);
    }
}

#[panic_handler]
fn unreachable(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn the_solving_path_can_panic() -> !;
    }
    the_solving_path_can_panic()
}
