//! MAX-k-CUT of two graphs in flash, and of graphs that arrive while the program runs.
//!
//! A message is bytes: the number of vertices, the number of parts, and `u v weight` for each edge.
//! Semihosting stands in for a serial port: a file `message.bin`, if there is one, is read too.

#![no_std]
#![no_main]

use defmt::{info, unwrap, warn};
use polychoice_core::{CutBuilder, Error, Inertial, Problem, Settings, Solver};
use polychoice_firmware::models::{hundred, petersen};
use semihosting::io::Read;

/// A wheel with five spokes, to be cut in three.
const WHEEL: &[u8] = &[
    6, 3, 0, 1, 2, 1, 2, 2, 2, 3, 2, 3, 4, 2, 4, 0, 2, 5, 0, 3, 5, 1, 3, 5, 2, 1, 5, 3, 3, 5, 4, 3,
];
/// More vertices than the buffers hold.
const OVERSIZED: &[u8] = &[200, 2, 0, 199, 1];

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut workspace = [0; hundred::WORKSPACE_WORDS];
    unwrap!(solve("petersen", unwrap!(petersen::problem()), &mut workspace));
    unwrap!(solve("hundred", unwrap!(hundred::problem()), &mut workspace));

    receive(WHEEL.iter().copied(), &mut workspace);
    receive(OVERSIZED.iter().copied(), &mut workspace);
    if let Ok(mut file) = semihosting::fs::File::open(c"message.bin") {
        let mut byte = [0];
        receive(
            core::iter::from_fn(|| file.read_exact(&mut byte).ok().map(|()| byte[0])),
            &mut workspace,
        );
    }
    polychoice_firmware::finish()
}

fn solve(name: &str, cut: impl Problem<Value = i64>, workspace: &mut [u32]) -> Result<(), Error> {
    let mut solver = Solver::new(cut, Inertial::new(100), Settings::new(0, 4), workspace)?;
    let reason = loop {
        if let Some(reason) = solver.step(100) {
            break reason;
        }
    };
    info!(
        "{=str}: cut {} ({}), parts {}",
        name,
        solver.best().score.value,
        reason,
        solver.best().assignment
    );
    Ok(())
}

fn receive(mut message: impl Iterator<Item = u8>, workspace: &mut [u32]) {
    let mut decode_and_solve = || {
        let (vertices, parts) = message.next().zip(message.next()).ok_or(Error::Malformed)?;
        let mut graph = CutBuilder::<i16, 40, 240>::new(vertices.into())?;
        while let Some(u) = message.next() {
            let (v, weight) = message.next().zip(message.next()).ok_or(Error::Malformed)?;
            graph.add_edge(u.into(), v.into(), weight.cast_signed().into())?;
        }
        solve("received", graph.cut(parts.into())?, workspace)
    };
    if let Err(error) = decode_and_solve() {
        warn!("received: refused, {}", error);
    }
}
