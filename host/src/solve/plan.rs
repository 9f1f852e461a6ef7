//! The steps from an instance to its answer, in order. Each does nothing where it does not apply.

use super::draft::Draft;
use super::{cut, dense, discrepancy, model, polynomial, program, trials};
use crate::Method;
use crate::error::Result;
use crate::exact::enumerate;
use crate::recognise::Restated;
use crate::run::Run;

type Step = fn(&mut Draft) -> Result<()>;

const AUTO: &[Step] = &[
    refute,
    // What the problem really is.
    dense::lay_out,
    cut::restate_small_as_model,
    program::lay_out,
    program::tabulate,
    model::linearise,
    model::close_tiers,
    model::find_cut,
    model::find_penalties,
    model::harden,
    model::settle_reading,
    enumerate,
    model::leave_to_turns,
    model::eliminate_small_cut,
    model::offer_greedy,
    // A working copy, and what can be taken from it.
    cut::copy_graph,
    cut::copy_model,
    cut::offer_greedy,
    cut::prove_by_dolls,
    cut::reduce,
    cut::lay_out,
    polynomial::copy,
    polynomial::presolve,
    polynomial::lay_out,
    discrepancy::lay_out,
    discrepancy::prove_quickly,
    // The search.
    trials::search,
    discrepancy::prove,
];

/// Independent trials run on the problem as it is stated, as firmware does.
const INDEPENDENT: &[Step] = &[
    refute,
    dense::lay_out,
    cut::restate_small_as_model,
    program::tabulate,
    model::linearise,
    model::offer_greedy,
    cut::copy_graph,
    cut::offer_greedy,
    trials::search_in_integers,
    cut::lay_out,
    polynomial::lay_out_verbatim,
    discrepancy::lay_out,
    trials::search,
    discrepancy::prove,
];

/// Takes the steps until one ends the run. A model with constraints among its penalties is not
/// searched here, but returned without them.
pub(super) fn follow(run: &Run) -> Result<Option<Restated>> {
    let mut draft = Draft::new(run);
    for step in if run.options.method == Method::AUTO { AUTO } else { INDEPENDENT } {
        if run.is_stopped() {
            return Ok(None);
        }
        step(&mut draft)?;
        if draft.is_finished {
            break;
        }
    }
    Ok(draft.restated)
}

fn refute(draft: &mut Draft) -> Result<()> {
    draft.refute(draft.run.instance.statement().impossibility());
    Ok(())
}

fn enumerate(draft: &mut Draft) -> Result<()> {
    if !draft.dolls_go_first() && enumerate::if_tiny(draft.run, &mut draft.allowance) {
        draft.restated = None;
        draft.is_finished = true;
    }
    Ok(())
}
