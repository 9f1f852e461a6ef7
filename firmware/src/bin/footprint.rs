//! Solves one `KIND` of problem from tables that the optimiser cannot see, changes a weight, fixes a
//! group, and prints its stack in hexadecimal. Its size, less that with no `KIND`, is the solver's: all
//! else is static, so that it links no `memcpy` or `memset` for the solver to share.

#![no_std]
#![no_main]

use core::hint::black_box;

use polychoice_core::packing::{Eight, Three, Two};
use polychoice_core::solvable::Solvable;
use polychoice_core::{
    Allocation, Chain, Compact, Cut, Engine, Error, Inertial, Integer, Literal, Network,
    Polynomial, PolynomialBuilder, Sense, Settings, Solver,
};
use semihosting::io::Write;

#[allow(dead_code)]
#[path = "../models/mod.rs"]
mod models;
use models::{channels, forty, hundred, hundred_in_three, hundred_in_two, radios};
#[allow(dead_code)]
#[rustfmt::skip]
#[path = "../models/tasks.rs"]
mod tasks;

/// A constant, so that the other kinds are not linked.
const KIND: &[u8] = match option_env!("KIND") {
    Some(kind) => kind.as_bytes(),
    None => b"",
};
const PAINT: u32 = 0xdead_beef;
const PAINTED_WORDS: usize = 1000;

type Tables<W> = (&'static [u16], &'static [W]);

struct Flash {
    graph: (&'static [u32], &'static [u32]),
    network: &'static [u8],
    polynomial: &'static [u32],
    /// In two parts, in three, and the radios.
    compact: [Tables<i8>; 3],
    /// Without links, and with them.
    allocations: [Tables<i16>; 2],
}

static FLASH: Flash = Flash {
    graph: (&hundred::ENDS, &hundred::NEIGHBOURS),
    network: &radios::WORDS,
    polynomial: &channels::WORDS,
    compact: [
        (&hundred_in_two::compact::WORDS, &hundred_in_two::compact::WEIGHTS),
        (&hundred_in_three::compact::WORDS, &hundred_in_three::compact::WEIGHTS),
        (&radios::compact::WORDS, &radios::compact::WEIGHTS),
    ],
    allocations: [(&forty::WORDS, &forty::WEIGHTS), (&tasks::WORDS, &tasks::WEIGHTS)],
};

struct Ram {
    edges: [i32; hundred::WEIGHTS.len()],
    narrow: [i8; hundred::WEIGHTS.len()],
    network: [i8; radios::WEIGHTS.len()],
    polynomial: [i32; channels::WEIGHTS.len()],
    costs: [i16; forty::WEIGHT_COUNT],
    workspace: [u32; hundred::WORKSPACE_WORDS],
}

#[inline(always)]
fn solve<P: Solvable, M: Engine<P>>(
    problem: P,
    method: M,
    workspace: &mut [u32],
    change: impl FnOnce(&mut Solver<P, M>) -> Result<(), Error>,
) -> Result<(), Error> {
    let (seed, trials) = black_box((0u32, 2u32));
    let mut solver =
        Solver::new(problem, method, Settings::new(seed.into(), trials.into()), workspace)?;
    solver.fix(black_box(&[(0, 0)]))?;
    change(&mut solver)?;
    while solver.step(black_box(100)).is_none() {}
    black_box(solver.best());
    Ok(())
}

#[inline(never)]
fn run(flash: &Flash, ram: &mut Ram) -> Result<(), Error> {
    let Flash {
        graph,
        network,
        polynomial,
        compact: [two, three, radios],
        allocations: [plain, linked],
    } = flash;
    let (sweeps, u, v) = black_box((10, 0, hundred::NEIGHBOURS[0] as usize));
    let (integer, chain, inertial) =
        (Integer::new(sweeps), Chain::new(sweeps), Inertial::new(sweeps));
    let (workspace, narrow) = (black_box(&mut ram.workspace[..]), black_box(&mut ram.narrow[..]));
    let term = || black_box(&const { [Literal::is(0, 0), Literal::is(3, 0)] }[..]);
    macro_rules! cut {
        ($method:expr) => {
            solve(
                Cut::new(graph.0, graph.1, black_box(&mut ram.edges[..]), black_box(3))?,
                $method,
                workspace,
                |it| it.set_edge(u, v, black_box(2)),
            )
        };
    }
    macro_rules! compact {
        ($tables:expr, $packing:ty, $method:expr) => {{
            let cut = Compact::<_, $packing>::trusted($tables.0, $tables.1)?.copied_to(narrow)?;
            solve(cut, $method, workspace, |it| it.set_edge(u, v, black_box(2)))
        }};
    }
    macro_rules! rows {
        ($tables:expr, $links:literal, $method:expr) => {{
            let tasks = Allocation::<_, $links>::trusted($tables.0, $tables.1)?;
            solve(tasks.copied_to(black_box(&mut ram.costs[..]))?, $method, workspace, |it| {
                it.set_cost(u, black_box(1), black_box(2))?;
                it.set_bounds(u, black_box(0)..=black_box(90))
            })
        }};
    }
    macro_rules! polynomial {
        ($method:expr) => {{
            let model = Polynomial::new(polynomial, black_box(&mut ram.polynomial[..]))?;
            solve(model, $method, workspace, |it| it.set_term(term(), black_box(2)))
        }};
    }
    match KIND {
        b"compact_two" => compact!(two, Two, integer),
        b"compact_three" => compact!(three, Three, chain),
        b"compact_network" => {
            let network =
                Compact::<_, Eight, false>::trusted(radios.0, radios.1)?.copied_to(narrow)?;
            solve(network, chain, workspace, |it| it.set_cost(u, black_box(1), black_box(2)))
        }
        b"rows" => rows!(plain, false, integer),
        b"linked_rows" => rows!(linked, true, integer),
        b"rows_swaps" => rows!(plain, false, integer.with_swaps()),
        b"integer_cut" => cut!(integer),
        b"chain_cut" => cut!(chain),
        b"network" => {
            let network = Network::new(network, black_box(&mut ram.network[..]), black_box(0))?;
            solve(network, chain, workspace, |it| it.set_cost(u, black_box(1), black_box(2)))
        }
        b"cut" => cut!(inertial),
        b"polynomial" => polynomial!(inertial),
        b"chain_polynomial" => polynomial!(chain),
        b"chain_tables" => polynomial!(chain.only::<{ Chain::TABLES }>()),
        b"builder" => {
            let mut draft =
                PolynomialBuilder::<i32, 100, 20>::new(Sense::Minimize, black_box(&[3; 4]))?;
            draft.add_term(black_box(2), term())?;
            draft.forbid(black_box(&const { [Literal::is(1, 0)] }))?;
            solve(draft.build()?, inertial, workspace, |it| it.set_term(term(), black_box(2)))
        }
        _ => black_box(Ok(())),
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut RAM: Ram = Ram {
        edges: hundred::WEIGHTS,
        network: radios::WEIGHTS,
        polynomial: channels::WEIGHTS,
        narrow: [0; _],
        costs: [0; _],
        workspace: [0; _],
    };
    let bottom = (cortex_m::register::msp::read() as *mut u32).wrapping_sub(PAINTED_WORDS);
    for word in 0..PAINTED_WORDS {
        // SAFETY: this RAM is below the stack pointer and above the statics; interrupts are off.
        unsafe { bottom.add(word).write_volatile(PAINT) };
    }
    let failed = run(black_box(&FLASH), black_box(RAM)).is_err();
    // SAFETY: as above.
    let is_worn = |word: &usize| unsafe { bottom.add(*word).read_volatile() } != PAINT;
    let bytes = 4 * (PAINTED_WORDS - (0..PAINTED_WORDS).find(is_worn).unwrap_or(PAINTED_WORDS));
    let digits = [8, 4, 0].map(|shift| b"0123456789abcdef"[bytes >> shift & 15]);
    let printed = semihosting::io::stdout().and_then(|mut out| out.write(&digits));
    semihosting::process::exit((failed || printed.is_err()).into())
}

#[panic_handler]
fn fail(_: &core::panic::PanicInfo) -> ! {
    semihosting::process::exit(1)
}
