//! Assigns channels to the radios of a sensor network without a heap, as firmware would.

use polychoice_core::{
    Error, Inertial, Literal, PolynomialBuilder, Sense, Settings, Shape, Simd, Solver,
};

const RADIOS: usize = 6;
const CHANNELS: usize = 3;
/// Pairs of radios that hear each other, and how loudly.
const LINKS: [(u32, u32, i16); 9] = [
    (0, 1, 9),
    (0, 2, 4),
    (0, 3, 2),
    (1, 2, 7),
    (1, 3, 3),
    (2, 3, 8),
    (2, 4, 5),
    (3, 5, 6),
    (4, 5, 9),
];
/// The one hard constraint keeps its penalty in one entry of memory.
const SHAPE: Shape = Shape::new(RADIOS, RADIOS * CHANNELS, CHANNELS).with_memory(1);

fn main() -> Result<(), Error> {
    let mut model =
        PolynomialBuilder::<i16, 600, 110>::new(Sense::Minimize, &[CHANNELS as u32; RADIOS])?;
    for (a, b, loudness) in LINKS {
        for channel in 0..CHANNELS as u32 {
            model.add_term(loudness, &[Literal::is(a, channel), Literal::is(b, channel)])?;
        }
    }
    // The gateway must keep off channel 0.
    model.forbid(&[Literal::is(0, 0)])?;

    let mut workspace = [0; Inertial::workspace_words(SHAPE, Simd::Auto)];
    let mut solver =
        Solver::new(model.build()?, Inertial::new(100), Settings::default(), &mut workspace)?;
    while solver.step(RADIOS).is_none() {
        // A control loop would do its other work here; `solver.best()` is always valid.
    }
    let best = solver.best();
    println!("interference {} with channels {:?}", best.score.value, best.assignment);
    Ok(())
}
