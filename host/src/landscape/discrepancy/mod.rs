//! The two landscapes of a point set, and the proof of its discrepancy.

mod ascent;
mod branch;
mod grid;
mod proof;

use polychoice_core::{Boxes, Discrepancy, Problem, Score};
use proof::Proof;

use super::{Landscape, View};
use crate::error::Result;
use crate::search::{Run, run_method, run_trials};
use crate::{Method, Points, Sense};

/// The trials that come before a proof, unless the user gives their number.
const TRIALS_BEFORE_PROOF: u64 = 400;

pub(crate) struct BoxLandscape<'a> {
    points: &'a Points,
    problem: Discrepancy<'a>,
    boxes: Boxes,
}

impl Landscape for BoxLandscape<'_> {
    type Core<'a>
        = Discrepancy<'a>
    where
        Self: 'a;

    const SENSE: Sense = Sense::Maximize;
    // Trials run one at a time here, and many short ones beat a few long ones.
    const BATCH: u64 = 4;
    const SHORTEST_SWEEPS: u32 = 2;
    const COUNTED_SWEEPS: u32 = 2;
    const LONGEST_SWEEPS: u32 = 16;
    const OVERHEAD_SWEEPS: f64 = 10.0;
    const RECOMBINES: bool = false;

    fn core(&self) -> Result<Discrepancy<'_>> {
        Ok(self.problem)
    }

    fn groups(&self) -> usize {
        self.points.axes
    }

    fn sweep_work(&self) -> f64 {
        Self::BATCH as f64
            * (1.6 * self.points.coordinates.len() as f64 + 100.0 * self.groups() as f64)
    }

    fn bytes(&self) -> u64 {
        self.points.count() as u64
    }

    fn score(&self, assignment: &[u32]) -> Score<f64> {
        self.problem.score(assignment)
    }

    fn descend(&self, assignment: &mut [u32]) {
        ascent::ascend(self.points, self.boxes, assignment);
    }

    fn distance(&self, one: &[u32], other: &[u32]) -> f64 {
        let ranks: u64 = one.iter().zip(other).map(|(a, &b)| u64::from(a.abs_diff(b))).sum();
        ranks as f64 / self.points.coordinates.len() as f64
    }

    fn initial_temperature(&self) -> Option<f32> {
        Some(1e-4)
    }
}

/// The user's assignment for these `ranks`.
fn with_kind(ranks: &[u32], boxes: Boxes) -> Vec<u32> {
    [ranks, &[(boxes == Boxes::Closed).into()]].concat()
}

pub(crate) fn search(points: &Points, run: &Run) -> Result<()> {
    let open = points.problem(Boxes::Open)?;
    let views = [Boxes::Open, Boxes::Closed].map(|boxes| {
        let landscape = BoxLandscape { points, problem: open.with_boxes(boxes), boxes };
        let mut view = View::new(landscape, 1.0, move |ranks| with_kind(ranks, boxes));
        let own = run
            .options
            .starts
            .iter()
            .filter_map(|start| start.split_last())
            .filter(|(kind, _)| (**kind == 1) == (boxes == Boxes::Closed));
        let highest = view.landscape.problem.choices(0) as u32 - 1;
        view.starts =
            own.map(|(_, ranks)| ranks.iter().map(|&rank| rank.min(highest)).collect()).collect();
        view
    });
    if run.options.method == Method::Inertial && run.options.top == 1 {
        Proof::attempt_quickly(points, run)?;
    }
    match run.options.prove {
        _ if run.is_stopped() => Ok(()),
        false => run_method(run, &views),
        true => {
            run_trials(run, &views, run.options.trials.unwrap_or(TRIALS_BEFORE_PROOF))?;
            Proof::complete(points, run)
        }
    }
}
