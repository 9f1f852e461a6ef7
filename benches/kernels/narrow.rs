//! The two kernels of the default search on cuts: batches in nibbles, and one trial on a matrix.

use std::hint::black_box;
use std::sync::atomic::AtomicBool;

use polychoice::Graph;
use polychoice_core::matrix::{BLOCK, Cells, Heat, Scales, Tables, Trial};
use polychoice_core::nibbles::LANES;
use polychoice_core::{IntegerTuning, Simd};
use polychoice_kernels::{Annealing, Batch, CutTables, NibbleCut};
use rand::{RngExt, SeedableRng};

use crate::{fastest, lists, load_seconds};

/// Seconds for one sweep of one trial.
pub fn nibble_seconds(graph: &Graph, parts: usize, simd: Simd) -> f64 {
    const SWEEPS: [u32; 2] = [20, 220];
    let width = if simd == Simd::Avx512 { 2 } else { 1 };
    let (ends, neighbours, weights) = lists(graph);
    let weights = Vec::from_iter(weights.into_iter().map(f64::from));
    let tables =
        CutTables { ends: &ends, neighbours: &neighbours, weights: &weights, parts, gains: &[] };
    let (cut, stopped) = (NibbleCut::new(tables, 1.0, None).unwrap(), &AtomicBool::new(false));
    let batch = Batch {
        seed: 0,
        trials: 0..LANES as u64,
        simd,
        fixed: &[],
        start: None,
        sweeps_a_step: 1.0,
        stopped,
    };
    let [short, long] = SWEEPS.map(|sweeps| {
        let annealing = Annealing {
            sweeps,
            cooling: 1.0,
            tuning: IntegerTuning::suiting(parts, sweeps),
            resampling: None,
            width,
            answers: 1,
        };
        let mut workspace = vec![0; cut.words(&annealing)];
        fastest(|| _ = black_box(cut.run(&annealing, &batch, &mut workspace)))
    });
    (long - short) / f64::from(SWEEPS[1] - SWEEPS[0]) / (width * LANES) as f64
}

/// Spin glasses with couplings of 1 and -1, over a whole cooling.
pub fn report_matrices() {
    const SWEEPS: u16 = 200;
    let names: Vec<_> = Simd::available().map(Simd::name).collect();
    println!(
        "\nNanoseconds for each row that a trial on a matrix of bytes adds, with all else in its sweeps.\n"
    );
    println!(
        "| Spins | Rows a sweep | Load bound | {} |\n{}|",
        names.join(" | "),
        "| --- ".repeat(names.len() + 3)
    );
    for spins in [512, 1024, 3008] {
        let (mut cells, mut random) =
            (vec![0; spins * spins], rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0));
        for (one, other) in (0..spins).flat_map(|one| (0..one).map(move |other| (one, other))) {
            cells[one * spins + other] = if random.random() { 1 } else { -1 };
            cells[other * spins + one] = cells[one * spins + other];
        }
        let scales = vec![
            Scales { norms: [(spins as f32).sqrt(); BLOCK], ..Scales::default() };
            spins / BLOCK
        ];
        let tables = Tables {
            cells: Cells::Bytes(&cells),
            largest: 1,
            sign: 1,
            biases: &vec![0.0; spins],
            scales: &scales,
        };
        let (mut memory, mut rows) = (vec![bytemuck::Zeroable::zeroed(); tables.lines()], 0.0);
        let start = Vec::from_iter((0..spins).map(|_| random.random_range(0..2)));
        let costs = Vec::from_iter(Simd::available().map(|simd| {
            let seconds = fastest(|| {
                let mut trial = Trial::new(tables, &mut memory, [0, 0], simd).unwrap();
                trial.place(&start);
                for left in (0..SWEEPS).rev().map(|it| f32::from(it) / f32::from(SWEEPS)) {
                    trial.sweep(Heat {
                        dead_zone: 0.05 + 0.07 * left,
                        push: 0.05 + 0.55 * left,
                        noise: 0.05 + 0.17 * left,
                    });
                }
                rows = trial.changes() as f64;
            });
            format!("{:.1}", 1e9 * seconds / rows)
        }));
        let bound = 1e9 * load_seconds(cells.len() / 4) * (spins / 4) as f64;
        println!(
            "| {spins} | {:.0} | {bound:.1} | {} |",
            rows / f64::from(SWEEPS),
            costs.join(" | ")
        );
    }
}
