//! Searching the boxes of a point set, and proving the worst.

use super::proof::Proof;
use super::{enumerate, is_default};
use crate::Points;
use crate::allowance::Allowance;
use crate::error::Result;
use crate::landscape::discrepancy::{BoxLandscape, with_kind};
use crate::search::{Run, View, run_method, run_trials};

/// The trials that come before a proof, unless the user gives their number.
const TRIALS_BEFORE_PROOF: u64 = 400;

pub(super) fn search(points: &Points, run: &Run, allowance: &mut Allowance) -> Result<()> {
    if enumerate::if_tiny(run, allowance) {
        return Ok(());
    }
    let views = BoxLandscape::both(points)?.map(|landscape| {
        let starts =
            run.options.starts.iter().filter_map(|start| landscape.restrict(start)).collect();
        let boxes = landscape.boxes;
        let mut view = View::new(landscape, Some((1.0, 0.0)), move |ranks| with_kind(ranks, boxes));
        view.starts = starts;
        view
    });
    if is_default(run) && run.options.top == 1 {
        Proof::attempt_quickly(points, run, allowance)?;
    }
    match run.options.prove {
        _ if run.is_stopped() => Ok(()),
        false => run_method(run, &views, allowance.spent()),
        true => {
            run_trials(run, &views, run.options.trials.unwrap_or(TRIALS_BEFORE_PROOF))?;
            Proof::complete(points, run)
        }
    }
}
