//! The steps on a model as a program, with integers and derived values.

use std::borrow::Cow;

use super::draft::Draft;
use crate::error::Result;
use crate::exact::lagrangian;
use crate::instance::{Cells, Kind, Statement, counted};
use crate::landscape::program::ProgramLandscape;
use crate::run::PRESOLVE;
use crate::search::{Outlet, Units, View};
use crate::switches::rewrite;
use crate::technique::{greedy, mending};
use crate::tuning::{BOUND_SHARE, SMALL_PROGRAM, TABULATED_GROWTH, TABULATED_TERMS};
use crate::{Literal, Model, Number, Sense, limits};

/// Whether it has no form in which every value is a choice, or that would be far larger.
fn is_wide(model: &Model) -> bool {
    let most = TABULATED_TERMS.max(TABULATED_GROWTH * model.evaluation_cost() as f64);
    !model.derived.is_empty()
        || model.sizes.iter().any(|&size| size as usize > limits::CHOICES)
        || model.has_amounts() && model.tabulated_size() > most
}

/// Whether it has costs, and more pairs of groups that must differ than half its choices.
fn is_crowded(model: &Model) -> bool {
    let differs = |cells: &Cells| match cells.sizes[..] {
        [one, other] => [0, one.min(other) - 1].iter().all(|&it| cells.cost(&[it, it]).is_none()),
        _ => false,
    };
    let share = |literals: &[Literal]| match *literals {
        [one, other] if one.choice == other.choice => {
            1.0 / f64::from(model.sizes[one.group as usize])
        }
        _ => 0.0,
    };
    let tables = || model.tables.iter().map(|it| &*it.cells);
    let pairs = tables().filter(|it| differs(it)).count() as f64
        + model.forbidden.iter().map(share).sum::<f64>();
    2.0 * pairs > model.sizes.iter().copied().map(f64::from).sum()
        && model.sizes.iter().any(|&size| size > 2)
        && (model.terms.iter().next().is_some()
            || tables().flat_map(Cells::extremes).any(|it| it != Number::ZERO))
}

/// Constructs a first answer under rows. The program is then searched in place of a polynomial if
/// the model is wide; or if it is too large for a proof, and derived values shape it or it needs
/// Kempe chains. Where the polynomial may do better, both are searched.
pub(super) fn lay_out(draft: &mut Draft) -> Result<()> {
    let (run, Kind::Model(model)) = (draft.run, &*draft.run.instance.0) else { return Ok(()) };
    let plain = model.without_slacks();
    let (is_wide, may_mend) = (is_wide(plain.as_ref().unwrap_or(model)), run.allows(mending::NAME));
    let is_crowded = may_mend && is_crowded(model);
    if plain.as_ref().unwrap_or(model).rows.is_empty() && !is_wide && !is_crowded {
        return Ok(());
    }
    let products =
        model.terms.iter().filter(|it| it.len() > 1).count() + model.spin_terms.factors.len();
    let mut is_whole = is_wide
        || is_crowded
        || products <= model.sizes.len() && model.tables.iter().all(|it| it.scope.len() <= 1);
    let derives = run.allows(rewrite::DERIVED_VALUES);
    let mut program = ProgramLandscape::new(model, derives, is_whole)?;
    if !is_whole && may_mend && program.form.widest > 0 {
        (program, is_whole) = (ProgramLandscape::new(model, derives, true)?, true);
    }
    let mut work = program.set_up_work();
    if run.allows(greedy::NAME)
        && let Some((answer, spent)) = mending::first_answer(&program, run)
    {
        work += spent;
        draft.offer_greedy(answer, work);
    }
    draft.allowance.charge(work);
    let sign = if model.sense == Sense::Maximize { -1.0 } else { 1.0 };
    let is_large = model.evaluation_cost() > SMALL_PROGRAM;
    let is_shaped = program.is_shaped() && is_large;
    let needs_chains = program.form.needs_chains() && program.form.entries.len() > SMALL_PROGRAM;
    // Among the next best answers are those in which a derived value is not at its best.
    let is_enough = needs_chains || is_shaped && !program.has_links && run.options.top == 1;
    if is_wide || may_mend && is_whole && is_enough {
        if let count @ 1.. = program.definitions.list.len() - model.formulas.len() {
            run.note_structure(
                rewrite::DERIVED_VALUES,
                counted(count, "derived value", "derived values"),
            );
        }
        if program.form.order.is_empty() {
            let only = Vec::from_iter(program.form.groups.iter().map(|group| group.slots.0));
            run.offer(program.lift(&only), PRESOLVE);
            run.prove_in_doubles();
            draft.is_finished = true;
        }
        draft.rescale(sign, 0.0);
        if run.allows(rewrite::LAGRANGIAN)
            && let Some((cost, limits)) =
                draft.allowance.lend(BOUND_SHARE, |it| lagrangian::bound_of(&program.form, it))
        {
            draft.claim_bound(cost, limits);
        }
        draft.stated = None;
        draft.lay_out(program);
        return Ok(());
    }
    let is_of_use = is_shaped || is_large && products == 0 && program.has_equations;
    if may_mend && is_whole && is_of_use && !program.form.order.is_empty() {
        let outlet =
            Outlet::new(Some(Units { unit: sign, offset: 0.0 }), Box::new(<[u32]>::to_vec));
        draft.views.push(View {
            landscape: Box::new(program),
            starts: draft.starts.clone(),
            outlet,
        });
    }
    if let Some(plain) = plain {
        let slacks = counted(model.derived.len(), "slack", "slacks");
        run.note_structure(
            rewrite::DERIVED_VALUES,
            format!("{slacks} as bounds and prices of rows"),
        );
        draft.stated = Some(Cow::Owned(plain));
    }
    Ok(())
}

/// Any other working copy has a term for each value of an integer.
pub(super) fn tabulate(draft: &mut Draft) -> Result<()> {
    if let Some(tabulated) = draft.stated.as_deref().map(Model::tabulated).transpose()?.flatten() {
        draft.refute(tabulated.impossibility());
        draft.stated = Some(Cow::Owned(tabulated));
    }
    Ok(())
}
