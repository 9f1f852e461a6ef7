//! The cost of a sweep on each back end, beside the least that loading its data can cost.
//!
//! A sweep's time is the difference between trials of two lengths, which leaves out set-up and
//! rounding. Each is the best of several runs, since noise only ever adds time.

mod dense;
mod narrow;

use std::hint::black_box;
use std::time::Instant;

use polychoice::Graph;
use polychoice::generate::{self, EdgeWeights};
use polychoice_core::{Cut, Engine, Inertial, Integer, Problem, Settings, Shape, Simd, Solver};

/// Seconds that each measurement should take.
const EFFORT: f64 = 0.03;

fn fastest(mut work: impl FnMut()) -> f64 {
    let seconds = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..5).map(seconds).fold(f64::MAX, f64::min)
}

fn lists(graph: &Graph) -> (Vec<u32>, Vec<u32>, Vec<f32>) {
    let both_ways = graph.edges().flat_map(|(u, v, weight)| [(u, v, weight), (v, u, weight)]);
    let mut entries: Vec<_> =
        both_ways.map(|(u, v, weight)| (u, v as u32, weight.to_f64() as f32)).collect();
    entries.sort_by_key(|entry| (entry.0, entry.1));
    let ends = (0..graph.vertex_count())
        .map(|vertex| entries.partition_point(|entry| entry.0 <= vertex) as u32);
    (
        ends.collect(),
        entries.iter().map(|entry| entry.1).collect(),
        entries.iter().map(|entry| entry.2).collect(),
    )
}

/// Seconds for one sweep of one trial.
fn sweep_seconds(cut: impl Problem + Copy, simd: Simd) -> f64 {
    method_seconds(cut, Inertial::new, simd, simd.lanes())
}

fn method_seconds<P: Problem + Copy, M: Engine<P>>(
    cut: P,
    method: fn(u32) -> M,
    simd: Simd,
    lanes: usize,
) -> f64 {
    let mut workspace = vec![0; M::words(Shape::of(&cut).unwrap(), simd)];
    let mut settings = Settings::new(0, lanes as u64);
    // Trial 0 would begin with a greedy answer.
    settings.first_trial = 1;
    settings.simd = simd;
    let mut seconds = |sweeps: usize| {
        fastest(|| {
            let mut solver =
                Solver::new(cut, method(sweeps as u32), settings, &mut workspace).unwrap();
            // One pass places the start.
            black_box(solver.step((1 + sweeps) * cut.groups()));
        })
    };
    let set_up = seconds(2);
    let sweeps = (EFFORT / (seconds(6) - set_up).max(1e-5) * 4.0).clamp(4.0, 3000.0) as usize;
    (seconds(2 + sweeps) - set_up) / (sweeps * lanes) as f64
}

#[inline(always)]
fn read_all(words: &[u32]) -> u32 {
    words.iter().fold(0, |sum, word| sum ^ word)
}

#[allow(unsafe_code)]
fn read_widely(words: &[u32]) -> u32 {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f")]
        fn read_512(words: &[u32]) -> u32 {
            read_all(words)
        }
        #[target_feature(enable = "avx2")]
        fn read_256(words: &[u32]) -> u32 {
            read_all(words)
        }
        match Simd::Auto.resolve() {
            // SAFETY: a back end resolves only on a processor that has its feature.
            Some(Simd::Avx512) => return unsafe { read_512(words) },
            // SAFETY: as above.
            Some(Simd::Avx2) => return unsafe { read_256(words) },
            _ => {}
        }
    }
    read_all(words)
}

/// Seconds to load one word, when reading an array of `words` words from end to end.
fn load_seconds(words: usize) -> f64 {
    let (array, rounds) = (vec![1; words + 16], 1 + 200_000_000 / words);
    let aligned = &array[array.as_ptr().align_offset(64)..][..words];
    fastest(|| (0..rounds).for_each(|_| _ = black_box(read_widely(black_box(aligned)))))
        / (rounds * words) as f64
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let graphs = [
        ("800 vertices, degree 48", generate::random_graph(800, 19_200, EdgeWeights::Unit, 0)?),
        ("2,000 vertices, degree 20", generate::random_graph(2000, 20_000, EdgeWeights::Unit, 0)?),
        ("torus of 10,000, signed", generate::torus(100, 100, EdgeWeights::Signed, 0)?),
    ];
    let names: Vec<_> = Simd::available().map(Simd::name).collect();
    println!(
        "Nanoseconds for each edge, choice and trial. With two parts, a vertex has one number.\n"
    );
    println!("| Graph | k | Method | Load bound | {} |", names.join(" | "));
    println!("{}|", "| --- ".repeat(names.len() + 4));
    for (name, graph) in &graphs {
        let (ends, neighbours, weights) = lists(graph);
        let whole: Vec<_> = weights.iter().map(|&weight| weight as i8).collect();
        for parts in [2, 3] {
            let cut = Cut::new(&ends, &neighbours, &weights[..], parts)?;
            let integer_cut = Cut::new(&ends, &neighbours, &whole[..], parts)?;
            let numbers = cut.slots(0).len();
            // Each edge loads a number at both of its ends: a word for floats, a byte for integers.
            let bound = 2e9
                * load_seconds(ends.len() * numbers * Simd::Auto.resolve().map_or(1, Simd::lanes));
            let row = |method: &str, bound: f64, seconds: &dyn Fn(Simd) -> f64| {
                let cost = |simd| 1e9 * seconds(simd) / (graph.edge_count() * numbers) as f64;
                let cells: Vec<_> =
                    Simd::available().map(|simd| format!("{:.3}", cost(simd))).collect();
                println!("| {name} | {parts} | {method} | {bound:.3} | {} |", cells.join(" | "));
            };
            row("float", bound, &|simd| sweep_seconds(cut, simd));
            row("integer", bound / 4.0, &|simd| {
                method_seconds(integer_cut, Integer::new, simd, simd.integer_lanes())
            });
            row("nibbles", bound / 8.0, &|simd| narrow::nibble_seconds(graph, parts, simd));
        }
    }
    narrow::report_matrices();
    dense::report();
    Ok(())
}
