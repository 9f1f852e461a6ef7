//! A problem that brings its own gradient: spread transmitters over channels so that the sum of
//! the squared loads is least. As a polynomial it has a term for every pair; this takes none.

use core::ops::Range;

use polychoice_core::{
    Error, Inertial, Lanes, Point, Problem, Scale, Score, Settings, Shape, Simd, Solver,
};

const CHANNELS: usize = 3;
const TRAFFIC: [i32; 9] = [17, 13, 12, 9, 8, 7, 5, 3, 1];

struct LoadBalance;

impl Problem for LoadBalance {
    type Value = i32;

    fn groups(&self) -> usize {
        TRAFFIC.len()
    }

    fn slots(&self, transmitter: usize) -> Range<usize> {
        transmitter * CHANNELS..(transmitter + 1) * CHANNELS
    }

    /// Joining a channel costs twice one's own traffic times the others' expected load on it.
    #[inline(always)]
    fn gradient<V: Lanes>(&self, transmitter: usize, at: &mut Point<V>, field: &mut [V]) {
        field.fill(V::splat(0.0));
        for (other, coupling) in couplings(transmitter) {
            for (cost, slot) in field.iter_mut().zip(self.slots(other)) {
                *cost = *cost + V::splat(coupling) * at.probability(slot);
            }
        }
    }

    fn scale(&self, transmitter: usize) -> Scale {
        couplings(transmitter).map(|(_, coupling)| coupling).collect()
    }

    fn score(&self, channels: &[u32]) -> Score<i32> {
        Score::feasible(loads(channels).iter().map(|load| load * load).sum())
    }
}

fn couplings(transmitter: usize) -> impl Iterator<Item = (usize, f32)> {
    let others = (0..TRAFFIC.len()).filter(move |&other| other != transmitter);
    others.map(move |other| (other, (2 * TRAFFIC[transmitter] * TRAFFIC[other]) as f32))
}

fn loads(channels: &[u32]) -> [i32; CHANNELS] {
    let mut loads = [0; CHANNELS];
    channels.iter().zip(TRAFFIC).for_each(|(&channel, traffic)| loads[channel as usize] += traffic);
    loads
}

fn main() -> Result<(), Error> {
    const SHAPE: Shape = Shape::new(TRAFFIC.len(), TRAFFIC.len() * CHANNELS, CHANNELS);
    let mut workspace = [0; Inertial::workspace_words(SHAPE, Simd::Auto)];
    let mut solver =
        Solver::new(LoadBalance, Inertial::new(100), Settings::new(0, 64), &mut workspace)?;
    solver.step(usize::MAX);
    let best = solver.best().assignment;
    println!("loads {:?} with channels {best:?}", loads(best));
    Ok(())
}
