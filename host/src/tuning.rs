//! The constants that steer the search. None of them can make an answer or a claim wrong.
//!
//! Work is counted, never timed, in units of about a nanosecond of one core with AVX-512. What a
//! step costs in that unit is estimated beside the step's own code.
//!
//! Each comment ends with how the value was chosen:
//! - *reasoned*: it follows from the reason that is given;
//! - *by design*: it was fitted by a two-level factorial design around the value: for cuts on the odd-numbered
//!   G-set graphs and six others, and for mending on the everyday jobs of one seed;
//! - *by trial*: it was set from a few runs on the benchmark suites, and no range of values is on record.

use std::ops::Range;

// Budgets.

/// The work of a run with no budget. Reasoned: about a second on two cores.
pub(crate) const DEFAULT_WORK: f64 = 2.0e9;
/// What work on one thread counts for. Reasoned: it keeps the other of those cores waiting.
pub(crate) const LONE_WORK: f64 = 2.0;
/// The share of a budget that may go into enumeration and presolve. Reasoned: where they find
/// nothing, the loss is small.
pub(crate) const PRESOLVE_SHARE: f64 = 0.15;
/// The share of the default work that the search keeps, however long the set-up was. Reasoned: a
/// huge instance still gets some trials.
pub(crate) const LEAST_SEARCH_SHARE: f64 = 0.4;
/// The shares of a penalty QUBO's turns: without the penalties, as written, whichever did better,
/// and as written. By trial.
pub(crate) const TURNS: [f64; 4] = [0.45, 0.05, 0.45, 0.05];

// Convergence.

/// A run with no budget ends once so many independent jobs have found its best value, and it has done
/// this multiple of the work that its answers took, and this much in any case. Fitted on recorded runs of
/// one seed on the suites, where only G22 then ends short of the whole budget's value.
pub(crate) const CONVINCING_FINDS: u32 = 12;
pub(crate) const CONVINCING_FACTOR: f64 = 8.0;
pub(crate) const CONVINCING_WORK: f64 = 2e7;
/// The independent trials that it takes, since a job on a matrix may have only one. By trial.
pub(crate) const CONVINCING_TRIALS: u64 = 384;

// Independent pieces.

/// The fewest groups of a piece; the most pieces; and the work that one thread must have left for each.
/// Reasoned: a job's fixed work is then small, and every piece has a dozen jobs.
pub(crate) const LEAST_PIECE: usize = 8;
pub(crate) const MOST_PIECES: usize = 2048;
pub(crate) const WORK_A_PIECE: f64 = 2e6;
/// The groups of a piece that must have all of the [`CONVINCING_WORK`]. A smaller one needs the square of its
/// share of them. By trial.
pub(crate) const LARGE_PIECE: f64 = 100.0;
/// The most that all pieces together must have of it. Reasoned: they still end well within the default work.
pub(crate) const CONVINCING_TOTAL: f64 = 0.25 * DEFAULT_WORK;
/// The work of a piece that has converged, as a share of another's. Reasoned: it may yet improve.
pub(crate) const CONVERGED_SHARE: f64 = 0.05;
/// The jobs in flight where the answer must not depend on timing. Reasoned: they are short, and most
/// do not wait for each other's outcome.
pub(crate) const PIECE_JOBS_IN_FLIGHT: usize = 16;
/// The work between two offers of the whole, in its scorings. Reasoned: an offer takes about four.
pub(crate) const SCORINGS_AN_OFFER: f64 = 50.0;

// Exact methods and presolve.

/// The most work of an enumeration. Reasoned: a search takes as long to start.
pub(crate) const ENUMERATION_WORK: f64 = 2e7;
/// The most nodes of the Russian dolls. Reasoned: that is as much work as an enumeration has.
pub(crate) const DOLLS_NODES: f64 = 5e5;
/// The vertices up to which the dolls go before any other exact method. By trial.
pub(crate) const DOLLS_FIRST: usize = 26;
/// The cells that elimination may fill, in the whole problem and in a merged one. Reasoned: 32 MB
/// once, and under 1 MB in each job.
pub(crate) const ELIMINATION_CELLS: usize = 4_000_000;
pub(crate) const MERGED_CELLS: usize = 100_000;
/// The operations of an evaluation up to which elimination is tried on a model that is a cut.
/// Reasoned: it then takes about a millisecond to fail.
pub(crate) const SMALL_MODEL: usize = 4000;
/// The vertices times parts up to which a smallest or a balanced cut is searched as a model, which
/// can prove it. Reasoned: larger ones are beyond the exact methods.
pub(crate) const SMALL_CUT: usize = 200;
/// The vertices beyond which reducing a graph must be paid for. Reasoned: it then waits for memory.
pub(crate) const CACHED_VERTICES: usize = 100_000;
/// The share of the vertices that a round of reduction must remove for another to follow. Reasoned:
/// each round builds new lists.
pub(crate) const REDUCTION_SHARE: f64 = 0.02;
/// The most rounds of propagation, each of which can uncover more. By trial.
pub(crate) const PROPAGATION_ROUNDS: usize = 8;
/// The work of a proof of a discrepancy that nobody asked for. Reasoned: a tenth of a second.
pub(crate) const QUICK_PROOF_WORK: u64 = 70_000_000;
/// The trials before a proof that was asked for. Reasoned: a good box prunes most of its tree.
pub(crate) const TRIALS_BEFORE_PROOF: u64 = 400;

// Moves, and the lengths of trials.

/// The shares of the work for fresh trials, reheats and crosses. By trial.
pub(crate) const MOVE_SHARES: [f64; 3] = [0.3, 0.6, 0.1];
/// The share of the budget that the sweeps of a first trial may take. Reasoned: it must end in
/// time.
pub(crate) const FIRST_SHARE: f64 = 0.15;
/// The sweeps of the first trials: against the clock, and where trials are counted. By trial.
pub(crate) const SHORTEST_SWEEPS: u32 = 32;
pub(crate) const COUNTED_SWEEPS: u32 = 512;
/// Those of the first integer trials: on a graph like a lattice; and elsewhere one for so many
/// choices, within these limits, of which the upper is half as much again beyond two parts. By design.
pub(crate) const FIRST_LOCAL_SWEEPS: usize = 64;
pub(crate) const SLOTS_A_FIRST_SWEEP: usize = 10;
pub(crate) const FIRST_INTEGER_SWEEPS: [usize; 2] = [32, 104];
/// The sweeps below which a trial ends no better than the greedy answer. By trial.
pub(crate) const USEFUL_SWEEPS: u32 = 14;
/// A fresh trial is at most this share of the sweeps done so far, and this multiple of their root.
/// By trial.
pub(crate) const LENGTH_SHARE: f64 = 0.15;
pub(crate) const LENGTH_BY_ROOT: f64 = 12.0;
/// A walk is at most this share of the work done so far. By trial.
pub(crate) const WALK_SHARE: f64 = 0.1;
/// The length of a reheat, as a share of a fresh trial's, and how far up it may start. By trial.
pub(crate) const REHEAT_LENGTH: f64 = 0.3;
pub(crate) const REHEATS: Range<f32> = 0.2..0.85;
/// Of two landscapes, the leader gets this many times the other's work. By trial.
pub(crate) const LEADER_SHARE: f64 = 2.0;

// Trials in nibbles, whose lengths are learnt.

/// The shares of fresh trials, reheats and crosses where such trials go first. By design.
pub(crate) const LEARNT_MOVE_SHARES: [f64; 3] = [0.75, 0.17, 0.08];
/// A fresh trial is at most this share of the sweeps done so far, and a reheat this share of the length
/// that pays best. By design.
pub(crate) const LEARNT_LENGTH_SHARE: f64 = 0.7;
pub(crate) const LEARNT_REHEAT_LENGTH: f64 = 0.4;
/// The best answers by which lengths are judged. By trial.
pub(crate) const RECORDS: usize = 4;
/// The work of a length, as a share of that of its neighbour towards the one that pays best. By design.
pub(crate) const LONGER_SHARE: f64 = 0.85;
pub(crate) const SHORTER_SHARE: f64 = 0.1;
/// Resampling has this many rounds for the root of its sweeps, begins after this share of them, and
/// replaces so many of the 64 trials. By design.
pub(crate) const ROUNDS_BY_ROOT: f64 = 1.4;
pub(crate) const RESAMPLING_DELAY: f32 = 0.2;
pub(crate) const REPLACED_TRIALS: usize = 9;
/// What it counts for beside independent trials: on a graph like a lattice, and on others. By design.
pub(crate) const RESAMPLING_PRIORS: [f64; 2] = [0.3, 4.0];
/// The mean degree up to which a graph is like a lattice, and the sweeps for which independent trials
/// run alone there. By trial.
pub(crate) const LATTICE_DEGREE: f64 = 4.5;
pub(crate) const LATTICE_LEAD_SWEEPS: u32 = 400;
/// Two batches run side by side from so many sweeps on, up to so many vertices and choices. By trial: on
/// shorter or larger ones, the wait for a first answer or for memory costs more than that gains.
pub(crate) const WIDE_SWEEPS: u32 = 160;
pub(crate) const WIDE_VERTICES: usize = 3000;
pub(crate) const WIDE_CHOICES: usize = 10_000;
/// The heat of trials in nibbles, as the core's `IntegerTuning` lists it: for two, three and more parts,
/// and for 32 and 512 sweeps. Fitted by CMA-ES on fourteen G-set graphs, to the mean of a batch's best eight, and
/// for two parts then by design.
pub(crate) const NIBBLE_HEATS: [[[u16; 7]; 2]; 3] = [
    [[88, 218, 56, 22, 130, 198, 218], [66, 216, 94, 10, 105, 222, 235]],
    [[179, 305, 178, 12, 195, 221, 190], [160, 296, 157, 15, 190, 255, 228]],
    [[155, 262, 110, 9, 224, 145, 190], [105, 247, 125, 10, 215, 160, 208]],
];

// Trials on a matrix.

/// Their heat, as dead zone, push and noise, at the start and at the end: without biases, and where
/// those are half of the fields. Fitted by CMA-ES on twelve generated instances, to the time of a trial over its
/// chance of a nearly best answer, and checked on eleven others.
pub(crate) const MATRIX_HEATS: [[[f32; 3]; 2]; 2] =
    [[[0.12, 0.6, 0.22], [0.05, 0.05, 0.05]], [[0.1, 0.33, 0.17], [0.04, 0.02, 0.03]]];
/// The work of a sweep that a job has at least, if 16 trials have that. By trial.
pub(crate) const MATRIX_JOB_SWEEP: f64 = 4000.0;
/// The sweeps of the first trials. By trial.
pub(crate) const FIRST_MATRIX_SWEEPS: usize = 64;
/// The vertices, the mean degree and the share of all pairs from which a matrix beats nibbles on a cut in
/// two; the last where the weights differ in size, and where they do not. By trial, on 33 generated graphs.
pub(crate) const MATRIX_VERTICES: usize = 200;
pub(crate) const MATRIX_DEGREE: usize = 100;
pub(crate) const MATRIX_SHARES: [f64; 2] = [0.1, 0.6];

// The pool.

/// The most answers in it. By trial.
pub(crate) const POOL_CAPACITY: usize = 16;
/// The fruitless reheats after which a member leaves, unless it is the best. By trial.
pub(crate) const POOL_PATIENCE: u32 = 20;
/// How steeply the chance of a reheat falls with a member's rank. By trial.
pub(crate) const RANK_POWER: f64 = 0.8;
/// The distance within which two answers are variants of one, as a share of that between two
/// independent trials. By trial.
pub(crate) const RADIUS_SHARE: f64 = 0.15;

// The portfolio.

/// The share of the work for finding out whether a technique has begun to pay: for each, and for
/// all together. Reasoned: the loss is small where only one pays.
pub(crate) const LEAST_SHARE: f64 = 0.05;
pub(crate) const EXPLORATION: f64 = 0.2;
/// The factor by which a technique's rewards fade at each of its jobs. Reasoned: it remembers
/// twenty.
pub(crate) const REWARD_FADING: f64 = 0.95;
/// What a reheat counts for in the merit for fresh trials, and the other way round. By trial.
pub(crate) const SPILL: f64 = 0.2;
/// What a job's best trial counts for beside its progress, which is rarer; and the share of that
/// for a walk from an answer, which may have stayed near it. By trial.
pub(crate) const OWN_MERIT: f64 = 0.2;
pub(crate) const STAYING_MERIT: f64 = 0.15;
/// The factor by which the chance of a costly follower falls when it finds nothing. By trial.
pub(crate) const FOLLOWER_FADING: f64 = 0.6;
/// The sweeps for which the ODE runs in integers before floats are tried. By trial.
pub(crate) const INTEGER_LEAD_SWEEPS: u32 = 40_000;
/// The most that this lead may be where walks go first, in their own head starts. By trial.
pub(crate) const INTEGER_LEAD_AFTER_WALKS: f64 = 10.0;
/// What a walk counts for on a cut into few parts, where the ODE nearly always wins. By trial.
pub(crate) const WALK_PRIOR_ON_CUTS: f64 = 0.2;
/// The work before the first walk on such a cut, and for each of its entries. By trial.
pub(crate) const WALK_DELAY_ON_CUTS: f64 = 1e9;
pub(crate) const WALK_DELAY_AN_ENTRY: f64 = 1000.0;
/// The first jobs of the ODE by which walks run ahead: on permutations, and under both rows and
/// clauses. By trial.
pub(crate) const WALK_LEAD_ON_PERMUTATIONS: f64 = 30.0;
pub(crate) const WALK_LEAD_ON_PROGRAMS: f64 = 8.0;

// Walks. The core's `Course` gives the units.

/// The first and the last temperature on a permutation. By trial.
pub(crate) const PERMUTATION_HEAT: [u32; 2] = [150, 20];
/// The factor on the first temperature elsewhere, unless all terms weigh the same. By trial.
pub(crate) const UNEVEN_HEAT: f64 = 2.5;
/// What a broken row counts for in weighting, where there are only linear costs and rows. By trial.
pub(crate) const BROKEN_ROW_TOLL: u32 = 750;
/// The moves of an ejection chain, the growth of the rows' weights, and the soft edge that lets a
/// walk pass through many full knapsacks. By trial.
pub(crate) const EJECTION_DEPTH: u32 = 2;
pub(crate) const EJECTION_GROWTH: u32 = 320;
pub(crate) const EJECTION_SOFTNESS: u8 = 9;

// Kinds of landscape.

/// The mean degree up to which two cuts tend to differ in separate regions. By trial.
pub(crate) const LOCAL_DEGREE: f64 = 14.0;
/// The share of all weight by which the edges must pull together for a balanced cut to go by levels.
/// By trial.
pub(crate) const ATTRACTION: f64 = 0.2;
/// A vertex is held still if it is next to one in so many. By trial.
pub(crate) const HUB_REACH: usize = 4;
/// The parts from which a cut is more like a colouring. By trial.
pub(crate) const MANY_PARTS: usize = 8;
/// The share of all pairs, and the vertices, from which a matrix sweeps faster than lists. By
/// trial.
pub(crate) const DENSE_SHARE: f64 = 0.35;
pub(crate) const DENSE_VERTICES: usize = 48;
/// The slots beyond which integer trials run singly, since a batch would wait for memory. By trial.
pub(crate) const MOST_SLOTS_A_BATCH: usize = 120_000;

// Grafting and merging.

/// The answers that are grafted where merging does not pay. By trial.
pub(crate) const FEW_DONORS: usize = 4;
/// The same on a cut in two, where merging does the rest for less. By design.
pub(crate) const SPIN_DONORS: usize = 3;
/// Of two parts, the share in which a donor may differ. Reasoned: beyond it, it is mostly the base's
/// mirror image.
pub(crate) const MIRROR_SHARE: f64 = 0.75;
/// The work that presolve may take on a merged problem: in any case, and in passes over it. By trial.
pub(crate) const MERGED_PRESOLVE_WORK: f64 = 1e7;
pub(crate) const MERGED_PRESOLVE_PASSES: f64 = 12.0;
/// The answers that are merged: few suit three parts or more, and many suit two. By trial.
pub(crate) const MERGED_PARENTS: Range<usize> = 6..17;
/// The share of the whole beyond which a merged problem is no easier. By trial.
pub(crate) const LARGEST_MERGED_SHARE: f64 = 0.7;
/// The sweeps of its trials, which are recombined again. By trial.
pub(crate) const MERGED_SWEEPS: Range<u32> = 50..200;
/// The least chance of merging: where answers differ all over, and where they differ in separate
/// regions. By trial.
pub(crate) const LEAST_MERGING: [f64; 2] = [0.045, 0.15];
/// The work of a sweep, and of one merge, beyond which merging must first show its worth. Reasoned:
/// merging a batch then takes seconds.
pub(crate) const HUGE_SWEEP: f64 = 5e6;
pub(crate) const HUGE_MERGE: f64 = 1.5e7;

// Rows.

/// The choices that a narrowed job has for each binding row, as a power of two: where a move
/// changes few rows, and where it changes all; and how far that is varied. By trial.
pub(crate) const BREADTHS: [f64; 2] = [2.8, 1.5];
pub(crate) const BREADTH_SPREAD: f64 = 0.7;
/// The chance that a job has all choices even so. Reasoned: no answer stays out of reach.
pub(crate) const UNNARROWED: f64 = 0.04;

// Programs, and mending. The core's `mending::Course` gives the units.

/// The terms up to which integers are tabulated: in any case, and for each operation of an
/// evaluation. Reasoned: the set-up then takes a few milliseconds, or is in proportion.
pub(crate) const TABULATED_TERMS: f64 = 2e4;
pub(crate) const TABULATED_GROWTH: f64 = 10.0;
/// The operations of an evaluation up to which derived values are left to the other techniques.
/// Reasoned: clause learning may prove such a model.
pub(crate) const SMALL_PROGRAM: usize = 3000;
/// They shape a program if their costs are this share of those of its groups. By trial.
pub(crate) const DERIVED_SHARE: f64 = 0.5;
/// The share of the work for presolve that the bound of a program may take. Reasoned: it does
/// nothing for the search there.
pub(crate) const BOUND_SHARE: f64 = 0.2;
/// A first answer is mended until it has taken this multiple of its construction. By trial.
pub(crate) const FIRST_MENDING: u64 = 3;
/// The decisions up to which trials stay short and half of the fresh ones start at random, and their
/// sweeps for each decision. By trial.
pub(crate) const FEW_DECISIONS: usize = 64;
pub(crate) const SWEEPS_A_DECISION: u32 = 32;
/// The factor by which long jobs grow. Reasoned: the last then has most of the budget.
pub(crate) const LONG_GROWTH: f64 = 4.0;
/// The share of a warm trial in which it finds its temperature. By trial.
pub(crate) const REHEARSAL: f64 = 0.05;
/// By design; and by trial where a longest path is minimised.
pub(crate) const ACCEPTANCE: [f64; 2] = [0.006, 0.00003];
pub(crate) const PATH_ACCEPTANCE: [f64; 2] = [0.3, 0.02];
pub(crate) const FOCUS: [f64; 2] = [0.6, 0.9];
/// Where Kempe chains do most of the work: the acceptance, the first weight of a row, and the chains'
/// share beside those below. By trial, on exam timetables.
pub(crate) const CHAIN_ACCEPTANCE: [f64; 2] = [0.45, 0.02];
pub(crate) const CHAIN_STRICTNESS: f64 = 1000.0;
pub(crate) const CHAIN_SHARE: f64 = 30.0;
/// The rest by design. Weights fade while nothing is broken, and early on.
pub(crate) const WEIGHT_GROWTH: f64 = 0.02;
pub(crate) const WEIGHT_FADING: [f64; 2] = [0.0015, 0.0002];
pub(crate) const WEIGHT_PERIOD: u64 = 12_000;
pub(crate) const LEAST_PRICE: f64 = 4.0;
pub(crate) const MENDING_TRIES: u32 = 6;
pub(crate) const MENDING_PERSISTENCE: u32 = 870;
pub(crate) const MENDING_SHARES: [f64; 3] = [1.5, 1.0, 1.5];
pub(crate) const FILL: f64 = 0.5;

// Regions.

/// A region may take this multiple of the work of stating it, and grows by this factor if that is
/// enough. By trial.
pub(crate) const REGION_PATIENCE: u64 = 12;
pub(crate) const REGION_GROWTH: f64 = 1.25;
/// The draws for a region's first group, which should have a reason to move; and for the groups
/// that it may grow to through a row. By trial.
pub(crate) const SEED_DRAWS: usize = 30;
pub(crate) const ROW_DRAWS: usize = 8;
/// The work for each cell of its tables that a job needs to take on the whole problem. Reasoned:
/// stating it takes about as much.
pub(crate) const WORK_A_CELL: u64 = 20;
/// The chance that a search of the whole problem first asks for an answer that pays next to
/// nothing. By trial.
pub(crate) const HOPEFUL: f64 = 0.5;

// Multilevel cuts.

/// Coarsening ends at so many vertices for each part, or where it keeps this share of them. By
/// trial.
pub(crate) const COARSEST: usize = 20;
pub(crate) const STALLED: f64 = 0.93;
/// The cuts of the coarsest graph, of which the best is kept. By trial.
pub(crate) const FIRST_CUTS: usize = 6;
/// The fruitless moves that end a pass of rebalancing: on a level, and after a trial. By trial.
pub(crate) const LEVEL_PATIENCE: usize = 150;
pub(crate) const REBALANCE_PATIENCE: usize = 200;

// The diagnosis of a model without a feasible answer.

/// The share of a time limit that it may take beyond it. Reasoned: a limit should still mean about what it says.
pub(crate) const DIAGNOSIS_TIME: f64 = 0.25;
/// The work of a search that tries a set of constraints, and of one that decides. Reasoned: a hundred of the
/// first and three of the second fit the default work.
pub(crate) const SHORT_PROBE: f64 = 0.005 * DEFAULT_WORK;
pub(crate) const LONG_PROBE: f64 = 0.15 * DEFAULT_WORK;
/// How often a set grows before whole arrays of rows join it. By trial.
pub(crate) const FINE_ROUNDS: usize = 4;
/// How often it grows before all constraints are taken. Reasoned: halving then costs no more.
pub(crate) const GROWTH_ROUNDS: usize = 40;
