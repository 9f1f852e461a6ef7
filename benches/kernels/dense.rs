//! The dense kernel, beside the processor's arithmetic and the time to read the matrix.

use std::hint::black_box;
use std::ops::Range;

use polychoice_core::terms::DenseCouplings;
use polychoice_core::{Lanes, Point, Problem, Scale, Score, Simd};

use crate::{load_seconds, sweep_seconds};

/// Spins with dense couplings; or, without any, as many multiplications and additions in registers.
#[derive(Clone, Copy)]
struct Spins<'a>(Option<DenseCouplings<'a>>, usize);

impl Problem for Spins<'_> {
    type Value = i64;

    fn groups(&self) -> usize {
        self.1
    }

    fn slots(&self, spin: usize) -> Range<usize> {
        spin..spin + 1
    }

    #[inline(always)]
    fn gradient<V: Lanes>(&self, spin: usize, at: &mut Point<V>, field: &mut [V]) {
        if let Some(couplings) = self.0 {
            couplings.gradient(spin, at, field);
            return;
        }
        // Enough chains to hide the latency of a multiplication and an addition.
        const CHAINS: usize = 16;
        let (mut chains, factor) =
            (black_box([at.probability(spin); CHAINS]), V::splat(black_box(0.5)));
        for _ in 0..self.1 / CHAINS {
            for chain in &mut chains {
                *chain = *chain * factor + factor;
            }
        }
        field[0] = black_box(chains)[0];
    }

    fn scale(&self, _spin: usize) -> Scale {
        [(self.1 as f32).sqrt()].into_iter().collect()
    }

    fn score(&self, _assignment: &[u32]) -> Score<i64> {
        Score::default()
    }

    fn memory(&self) -> usize {
        DenseCouplings::memory(1)
    }

    fn choices(&self, _spin: usize) -> usize {
        2
    }

    fn has_spins(&self) -> bool {
        true
    }
}

pub fn report() {
    let simd = Simd::Auto.resolve().unwrap();
    println!(
        "\nNanoseconds for each entry of a dense matrix, for all {} trials of {}.\n",
        simd.lanes(),
        simd.name()
    );
    println!(
        "| Spins | Dense kernel | Arithmetic bound | Bandwidth bound |\n| --- | --- | --- | --- |"
    );
    for spins in [512, 1024, 3008] {
        let weights: Vec<_> =
            (0..DenseCouplings::len(spins)).map(|at| (at * at % 7) as f32 - 3.0).collect();
        let [kernel, arithmetic] =
            [Some(DenseCouplings::new(&weights, spins)), None].map(|couplings| {
                1e9 * sweep_seconds(Spins(couplings, spins), simd) * simd.lanes() as f64
                    / weights.len() as f64
            });
        println!(
            "| {spins} | {kernel:.3} | {arithmetic:.3} | {:.3} |",
            1e9 * load_seconds(weights.len())
        );
    }
}
