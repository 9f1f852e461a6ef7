//! The steps on the working copy of a model that is no cut.

use super::draft::Draft;
use crate::error::Result;
use crate::exact::lagrangian::Relaxation;
use crate::instance::counted;
use crate::landscape::polynomial::factors::Factor;
use crate::landscape::polynomial::permutation::value_rows;
use crate::landscape::polynomial::{PolynomialLandscape, Style, factors_of};
use crate::presolve::{Means, Presolve, Removal};
use crate::run::{PRESOLVE, Run};
use crate::switches::rewrite;
use crate::technique::greedy;
use crate::tuning::ELIMINATION_CELLS;

pub(super) fn copy(draft: &mut Draft) -> Result<()> {
    let (run, Some(stated)) = (draft.run, draft.stated.take()) else { return Ok(()) };
    let (factors, unit) =
        factors_of(draft.rewritten.take().as_ref().unwrap_or(&stated), Style::FASTEST)?;
    (draft.polynomial, draft.has_rows) = (Some(Presolve::new(factors)), !stated.rows.is_empty());
    draft.rescale(unit, 0.0);
    if !draft.fits_doubles {
        // The search works in doubles; exact arithmetic takes the last steps that they cannot see.
        draft.way_back.push(Box::new(move |answer| {
            let finished = greedy::descend(&stated, answer.to_vec(), &mut run.allowance());
            finished.unwrap_or_else(|_| answer.to_vec())
        }));
    }
    Ok(())
}

pub(super) fn presolve(draft: &mut Draft) -> Result<()> {
    let (run, Some(presolve)) = (draft.run, &mut draft.polynomial) else { return Ok(()) };
    let before = draft.allowance.spent();
    let most_cells = (run.options.top == 1).then_some(ELIMINATION_CELLS);
    let means = &mut Means {
        switches: run.options.switches(),
        allowance: &mut draft.allowance,
        most_cells,
    };
    let kinds = [["exactly-one set", "exactly-one sets"], ["at-most-one set", "at-most-one sets"]];
    for (count, [one, many]) in presolve.group_bits(means).into_iter().zip(kinds) {
        if count > 0 {
            run.note_structure(rewrite::ONE_HOT, counted(count, one, many));
        }
    }
    for Removal { rule, groups, choices } in presolve.simplify(means) {
        let (groups, choices) =
            (counted(groups, "group", "groups"), counted(choices, "choice", "choices"));
        run.note(rule, format!("removed {groups} and {choices}"));
    }
    run.count_job(PRESOLVE, draft.allowance.spent() - before);
    Ok(())
}

pub(super) fn lay_out(draft: &mut Draft) -> Result<()> {
    let Some(Presolve { factors, way_back }) = draft.polynomial.take() else { return Ok(()) };
    draft.rescale(1.0, factors.constant);
    draft.restrict_starts(|start| way_back.restrict(start));
    draft.way_back.push(Box::new(move |simplified| way_back.lift(simplified)));
    let mut landscape = PolynomialLandscape::new(factors, draft.run.options.switches())?;
    note_structure(draft.run, &landscape);
    draft.allowance.charge(landscape.set_up_work());
    bound(draft, &mut landscape);
    draft.lay_out(landscape);
    Ok(())
}

/// The tables that `export` writes.
pub(super) fn lay_out_verbatim(draft: &mut Draft) -> Result<()> {
    let Some(model) = draft.stated.take() else { return Ok(()) };
    let (factors, unit) = factors_of(&model, Style::Verbatim)?;
    // Exported tables hold the constant, and sums of reals must round as theirs do.
    let constant = if draft.run.precision().is_whole() { 0.0 } else { factors.constant };
    draft.rescale(unit, factors.constant - constant);
    let mut landscape = PolynomialLandscape::verbatim(factors, constant)?;
    landscape.fixed = model.fixed_choices();
    draft.allowance.charge(landscape.set_up_work());
    draft.lay_out(landscape);
    Ok(())
}

/// Notes what the kernels and the techniques exploit.
fn note_structure(run: &Run, landscape: &PolynomialLandscape) {
    if let Some(rows) = value_rows(&landscape.factors) {
        let finding = match rows[0].terms.len() {
            count if count == rows.len() => format!("a permutation of {count}"),
            count => format!("{count} groups that all differ"),
        };
        let name = if run.allows(rewrite::PERMUTATION) { rewrite::PERMUTATION } else { "rows" };
        run.note_structure(name, finding);
    }
    let (uses, stored) =
        (landscape.float.extras().table_uses, landscape.float.extras().stored_tables());
    if stored < uses {
        run.note_structure(
            rewrite::SHARED_TABLES,
            format!("{uses} pair tables stored as {stored}"),
        );
    }
    let spins =
        landscape.factors.list.iter().filter(|it| matches!(it, Factor::Spins { .. })).count();
    if spins > 0 {
        run.note_structure("spins", counted(spins, "product of spins", "products of spins"));
    }
}

/// If the objective is linear, finds a value that no feasible answer beats. From then on the
/// landscape can be narrowed.
fn bound(draft: &mut Draft, landscape: &mut PolynomialLandscape) {
    let run = draft.run;
    if draft.has_rows
        && run.allows(rewrite::LAGRANGIAN)
        && draft.units.is_some()
        && let Some(relaxation) = Relaxation::of(&landscape.factors, &mut draft.allowance)
    {
        draft.claim_bound(relaxation.bound, relaxation.reduced_costs.binding);
        if run.allows(rewrite::NARROWING) {
            run.note(
                rewrite::NARROWING,
                "jobs may keep to the choices that are cheap at those prices".into(),
            );
        }
        landscape.reduced_costs = Some(relaxation.reduced_costs);
    }
}
