//! Solves one `KIND` of problem from tables that the optimiser cannot see, changes a weight, fixes a
//! group, and prints its stack in hexadecimal. Its size, less that with no `KIND`, is the solver's.

#![no_std]
#![no_main]

use core::hint::black_box;

use polychoice_core::{
    Chain, Cut, Engine, Error, Inertial, Integer, Literal, Network, Polynomial, PolynomialBuilder,
    Problem, Sense, Settings, Solver,
};
use semihosting::io::Write;

#[allow(dead_code)]
#[path = "../models/mod.rs"]
mod models;
use models::{channels, hundred, radios};

/// A constant, so that the other kinds are not linked.
const KIND: &[u8] = match option_env!("KIND") {
    Some(kind) => kind.as_bytes(),
    None => b"",
};
const PAINT: u32 = 0xdead_beef;
const PAINTED_WORDS: usize = 800;

struct Input<'a> {
    graph: (&'a [u32], &'a [u32], &'a mut [i32]),
    network: (&'a [u8], &'a mut [i8]),
    polynomial: (&'a [u32], &'a mut [i32]),
    workspace: &'a mut [u32],
}

#[inline(always)]
fn solve<P: Problem, M: Engine<P>>(
    problem: P,
    method: M,
    workspace: &mut [u32],
    change: impl FnOnce(&mut Solver<P, M>) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut solver = Solver::new(problem, method, black_box(Settings::new(0, 2)), workspace)?;
    solver.fix(black_box(&[(0, 0)]))?;
    change(&mut solver)?;
    while solver.step(black_box(100)).is_none() {}
    black_box(solver.best());
    Ok(())
}

#[inline(never)]
fn run(input: &mut Input) -> Result<(), Error> {
    let Input { graph, network, polynomial, workspace } = input;
    let (sweeps, parts) = black_box((10, 3));
    let (integer, inertial) = (Integer::new(sweeps), Inertial::new(sweeps));
    let (u, v, weight) = black_box((0, hundred::NEIGHBOURS[0] as usize, 2));
    let term = black_box(&const { [Literal::is(0, 0), Literal::is(3, 0)] }[..]);
    match KIND {
        b"integer_cut" => {
            let cut = Cut::new(graph.0, graph.1, &mut *graph.2, parts)?;
            solve(cut, integer, workspace, |solver| solver.set_edge(u, v, weight))
        }
        b"chain_cut" => {
            let cut = Cut::new(graph.0, graph.1, &mut *graph.2, parts)?;
            solve(cut, Chain::new(sweeps), workspace, |solver| solver.set_edge(u, v, weight))
        }
        b"network" => {
            let network = Network::new(network.0, &mut *network.1, black_box(0))?;
            solve(network, Chain::new(sweeps), workspace, |solver| {
                solver.set_cost(u, black_box(1), weight as i8)
            })
        }
        b"cut" => {
            let cut = Cut::new(graph.0, graph.1, &mut *graph.2, parts)?;
            solve(cut, inertial, workspace, |solver| solver.set_edge(u, v, weight))
        }
        b"polynomial" => {
            let model = Polynomial::new(polynomial.0, &mut *polynomial.1)?;
            solve(model, inertial, workspace, |solver| solver.set_term(term, weight))
        }
        b"chain_polynomial" => {
            let model = Polynomial::new(polynomial.0, &mut *polynomial.1)?;
            solve(model, Chain::new(sweeps), workspace, |solver| solver.set_term(term, weight))
        }
        b"builder" => {
            let mut draft =
                PolynomialBuilder::<i32, 100, 20>::new(Sense::Minimize, black_box(&[3; 4]))?;
            draft.add_term(weight, term)?;
            draft.forbid(black_box(&const { [Literal::is(1, 0)] }))?;
            solve(draft.build()?, inertial, workspace, |solver| solver.set_term(term, weight))
        }
        _ => black_box(Ok(())),
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (mut cut, mut network, mut polynomial) =
        (hundred::WEIGHTS, radios::WEIGHTS, channels::WEIGHTS);
    let mut input = Input {
        graph: (&hundred::ENDS, &hundred::NEIGHBOURS, &mut cut),
        network: (&radios::WORDS, &mut network),
        polynomial: (&channels::WORDS, &mut polynomial),
        workspace: &mut [0; hundred::WORKSPACE_WORDS],
    };
    let bottom = (cortex_m::register::msp::read() as *mut u32).wrapping_sub(PAINTED_WORDS);
    for word in 0..PAINTED_WORDS {
        // SAFETY: this RAM is below the stack pointer and above the statics; interrupts are off.
        unsafe { bottom.add(word).write_volatile(PAINT) };
    }
    let failed = run(black_box(&mut input)).is_err();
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
