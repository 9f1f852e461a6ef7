//! The steps on a model: what it really is, and its first answer.

use std::borrow::Cow;

use super::draft::Draft;
use crate::error::Result;
use crate::instance::{Statement, counted};
use crate::landscape::polynomial::{Style, factors_of};
use crate::presolve::{Means, Presolve};
use crate::recognise::{Linearised, Tiers, as_cut, hardened, without_penalties};
use crate::run::PRESOLVE;
use crate::switches::rewrite;
use crate::technique::greedy;
use crate::tuning::{ELIMINATION_CELLS, SMALL_MODEL};

/// No working copy takes rows with products, squared prices or rounded numbers.
pub(super) fn linearise(draft: &mut Draft) -> Result<()> {
    let Some(stated) = &draft.stated else { return Ok(()) };
    let Some(linear) = Linearised::of(stated)? else { return Ok(()) };
    let bits =
        counted(linear.model.sizes.len() - stated.sizes.len(), "further bit", "further bits");
    draft.run.note("linear-rows", format!("rows made linear and exact, with {bits}"));
    draft.restrict_starts(|start| linear.extended(start));
    draft.stated = Some(Cow::Owned(linear.model));
    Ok(())
}

pub(super) fn close_tiers(draft: &mut Draft) -> Result<()> {
    let run = draft.run;
    let Some((model, _)) = draft.model_without_rows() else { return Ok(()) };
    if run.precision().suits_doubles() {
        return Ok(());
    }
    let closer = if run.allows(rewrite::TIERS) { Tiers::of_model(model)? } else { None };
    draft.fits_doubles = closer.as_ref().is_some_and(|it| it.precision().suits_doubles());
    if closer.is_some() {
        run.note(rewrite::TIERS, "weights of far different sizes brought closer".into());
        (draft.rewritten, draft.units) = (closer, None);
    }
    Ok(())
}

pub(super) fn find_cut(draft: &mut Draft) -> Result<()> {
    // Spins share out each weight, where the smallest could be lost among the others.
    if draft.fits_doubles
        && (draft.run.allows(rewrite::CUT) || draft.run.allows(rewrite::PENALTIES))
        && let Some((model, allowance)) = draft.model_without_rows()
    {
        draft.as_cut = as_cut(model, allowance);
    }
    Ok(())
}

pub(super) fn find_penalties(draft: &mut Draft) -> Result<()> {
    let (run, groups) = (draft.run, draft.run.instance.statement().groups());
    if run.options.sees_penalties
        && run.allows(rewrite::PENALTIES)
        && draft.stated.as_ref().is_some_and(|model| model.sizes.len() == groups)
        && let Some(cut) = &draft.as_cut
    {
        draft.restated = without_penalties(cut, &mut draft.allowance);
    }
    Ok(())
}

/// An independent set is found sooner as a cut, and the next best answers may well pay such terms.
pub(super) fn harden(draft: &mut Draft) -> Result<()> {
    let run = draft.run;
    if draft.fits_doubles
        && draft.as_cut.is_none()
        && run.options.top == 1
        && run.allows(rewrite::HARDENING)
        && let Some((model, allowance)) = draft.model_without_rows()
        && let Some((hard, count)) = hardened(model, allowance)
    {
        let terms =
            counted(count, "term that acts as a constraint", "terms that act as constraints");
        run.note_structure(rewrite::HARDENING, terms);
        draft.rewritten = Some(hard);
    }
    Ok(())
}

/// Keeps at most one of the two readings.
pub(super) fn settle_reading(draft: &mut Draft) -> Result<()> {
    let run = draft.run;
    if !run.allows(rewrite::CUT) {
        draft.as_cut = None;
    }
    match (&draft.restated, &draft.as_cut) {
        (Some(restated), _) => {
            run.note_structure(rewrite::PENALTIES, restated.description());
            run.note_penalties(restated.constraints());
            if draft.dolls_go_first() {
                draft.restated = None;
            } else {
                draft.as_cut = None;
            }
        }
        (None, Some(cut)) => run.note_structure(rewrite::CUT, cut.description.clone()),
        (None, None) => {}
    }
    Ok(())
}

pub(super) fn leave_to_turns(draft: &mut Draft) -> Result<()> {
    draft.is_finished = draft.restated.is_some();
    Ok(())
}

/// A cut has no elimination of its own, and it may leave nothing of a small one.
pub(super) fn eliminate_small_cut(draft: &mut Draft) -> Result<()> {
    let run = draft.run;
    if draft.as_cut.is_some()
        && draft.units.is_some()
        && run.options.top == 1
        && !draft.dolls_go_first()
        && let Some((model, allowance)) = draft.model()
        && model.evaluation_cost() <= SMALL_MODEL
    {
        let before = allowance.spent();
        let mut presolve = Presolve::new(factors_of(model, Style::FASTEST)?.0);
        let (switches, most_cells) = (run.options.switches(), Some(ELIMINATION_CELLS));
        presolve.simplify(&mut Means { switches, allowance, most_cells });
        run.count_job(PRESOLVE, allowance.spent() - before);
        if presolve.factors.is_empty() {
            run.note(rewrite::ELIMINATION, "removed every group".into());
            run.offer(presolve.way_back.lift(&[]), PRESOLVE);
            run.prove_in_doubles();
        }
    }
    Ok(())
}

/// A cut has a quicker one, and under rows one has been constructed.
pub(super) fn offer_greedy(draft: &mut Draft) -> Result<()> {
    if draft.as_cut.is_none()
        && draft.run.allows(greedy::NAME)
        && let Some(stated) = &draft.stated
        && stated.rows.is_empty()
    {
        let before = draft.allowance.spent();
        let answer = greedy::descend(stated, stated.first_guess(), &mut draft.allowance)?;
        draft.offer_greedy(answer, draft.allowance.spent() - before);
    }
    Ok(())
}
