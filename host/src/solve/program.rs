//! The steps on a model as a program, with integers and derived values.

use std::borrow::Cow;

use super::draft::Draft;
use crate::error::Result;
use crate::instance::{Kind, Statement, counted};
use crate::landscape::program::ProgramLandscape;
use crate::run::PRESOLVE;
use crate::switches::rewrite;
use crate::technique::{greedy, mending};
use crate::tuning::{SMALL_PROGRAM, TABULATED_GROWTH, TABULATED_TERMS};
use crate::{Model, Sense, limits};

/// Whether it has no form in which every value is a choice, or that would be far larger.
fn is_wide(model: &Model) -> bool {
    let most = TABULATED_TERMS.max(TABULATED_GROWTH * model.evaluation_cost() as f64);
    !model.derived.is_empty()
        || model.sizes.iter().any(|&size| size as usize > limits::CHOICES)
        || model.has_amounts() && model.tabulated_size() > most
}

/// Constructs a first answer under rows. The program is then searched in place of a polynomial if
/// the model is wide, or if derived values shape it and it is too large for a proof.
pub(super) fn lay_out(draft: &mut Draft) -> Result<()> {
    let (run, Kind::Model(model)) = (draft.run, &*draft.run.instance.0) else { return Ok(()) };
    let is_wide = is_wide(model);
    if model.rows.is_empty() && !is_wide {
        return Ok(());
    }
    let products =
        model.terms.iter().filter(|it| it.len() > 1).count() + model.spin_terms.factors.len();
    let is_whole = is_wide
        || products <= model.sizes.len() && model.tables.iter().all(|it| it.scope.len() <= 1);
    let program = ProgramLandscape::new(model, run.allows(rewrite::DERIVED_VALUES), is_whole)?;
    let mut work = program.set_up_work();
    if run.allows(greedy::NAME)
        && let Some((answer, spent)) = mending::first_answer(&program, run)
    {
        work += spent;
        draft.offer_greedy(answer, work);
    }
    draft.allowance.charge(work);
    let is_shaped = is_whole
        && program.is_shaped()
        && model.evaluation_cost() > SMALL_PROGRAM
        && run.allows(mending::NAME);
    if is_wide || is_shaped {
        if let count @ 1.. = program.definitions.list.len() {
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
        draft.rescale(if model.sense == Sense::Maximize { -1.0 } else { 1.0 }, 0.0);
        draft.stated = None;
        draft.lay_out(program);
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
