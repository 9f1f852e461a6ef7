//! A model of single and pair terms under hard constraints as the core's `Allocation`.

use polychoice_core::{Addend, Allocation, AllocationDraft, DraftLink, DraftRow, Narrow};
use polychoice_kernels::WholeAllocation;

use super::factors::{Factor, Factors};
use super::network::{ADVICE, factor_of, narrow_weight, tables_of, whole_constant};
use super::{FORBIDDEN, Style, factors_of};
use crate::error::{Result, ensure};
use crate::{Error, Literal, Model, Sense};

pub(crate) const NO_SWAPS: &str =
    "swaps are for models, and for cuts with a limit on their imbalance";

pub(crate) struct AllocationTables {
    pub(crate) words: Vec<u16>,
    pub(crate) weights: AllocationWeights,
    /// The model's, and then those that stand for what it forbids.
    pub(crate) rows: usize,
}

/// The narrowest form that holds it.
pub(crate) enum AllocationWeights {
    Plain(Vec<i16>),
    Linked(Vec<i16>),
    Wide(Vec<i32>),
}

impl AllocationTables {
    /// Of so many `trials`.
    pub(crate) fn sweep_work(&self, trials: u64) -> f64 {
        3.0 * (trials * self.words.len() as u64) as f64
    }

    pub(crate) fn core(&self) -> Result<WholeAllocation<'_>> {
        Ok(match &self.weights {
            AllocationWeights::Plain(it) => {
                WholeAllocation::Plain(Allocation::trusted(&self.words, it)?)
            }
            AllocationWeights::Linked(it) => {
                WholeAllocation::Linked(Allocation::trusted(&self.words, it)?)
            }
            AllocationWeights::Wide(it) => {
                WholeAllocation::Wide(Allocation::trusted(&self.words, it)?)
            }
        })
    }
}

#[derive(Default)]
struct Parts {
    costs: Vec<i32>,
    rows: Vec<(Vec<Addend>, [i32; 2])>,
    /// Two groups, a factor and the cells.
    links: Vec<([u32; 2], i32, Vec<i32>)>,
}

pub(crate) fn allocation_of(model: &Model) -> Result<AllocationTables> {
    let (parts, constant) = parts_of(model).map_err(|error| error.help(ADVICE))?;
    let rows = Vec::from_iter(
        parts.rows.iter().map(|(it, [lower, upper])| DraftRow::new(it, *lower..=*upper)),
    );
    let links = parts
        .links
        .iter()
        .map(|([u, v], factor, cells)| DraftLink::new(*u as usize, *v as usize, *factor, cells));
    let links = Vec::from_iter(links);
    let draft = AllocationDraft::new(model.sense, &model.sizes, &parts.costs)
        .with_constant(constant)
        .with_rows(&rows)
        .with_links(&links);
    let entries: usize = parts.rows.iter().map(|row| row.0.len()).sum();
    let cells: usize = parts.links.iter().map(|link| link.2.len()).sum();
    let most_weights = parts.costs.len() + 4 * rows.len() + 2 * links.len();
    let room = [21 + 6 * most_weights + 3 * entries + 2 * cells, most_weights];
    let narrow = match links.is_empty() {
        true => built::<i16, false>(&draft, room).map(|it| (it.0, AllocationWeights::Plain(it.1))),
        false => built::<i16, true>(&draft, room).map(|it| (it.0, AllocationWeights::Linked(it.1))),
    };
    let wide = |_| built::<i32, true>(&draft, room).map(|it| (it.0, AllocationWeights::Wide(it.1)));
    let (words, weights) = narrow.or_else(wide).map_err(|error| {
        let cause = match error {
            polychoice_core::Error::TooLarge => {
                "at most 65,535 choices and terms of rows together, and as many ends and cells of tables"
            }
            polychoice_core::Error::BadWeight => {
                "rows whose coefficients, and groups whose costs, add up to less than 2^29"
            }
            _ => return Error::from(error),
        };
        Error::new(format!("under constraints, the integer method takes {cause}"))
            .help("use --method chain or inertial")
    })?;
    Ok(AllocationTables { words, weights, rows: rows.len() })
}

fn built<W: Narrow, const LINKS: bool>(
    draft: &AllocationDraft,
    [words, weights]: [usize; 2],
) -> std::result::Result<(Vec<u16>, Vec<W>), polychoice_core::Error> {
    let (mut words, mut weights) = (vec![0; words], vec![W::default(); weights]);
    let problem = draft.build::<W, LINKS>(&mut words, &mut weights)?;
    let (word_count, weight_count) = (problem.word_count(), problem.weight_count());
    words.truncate(word_count);
    weights.truncate(weight_count);
    Ok((words, weights))
}

/// The parts and the constant.
fn parts_of(model: &Model) -> Result<(Parts, i64)> {
    let (mut factors, unit) = factors_of(model, Style::Verbatim)?;
    let (sizes, mut parts) = (&model.sizes, Parts::default());
    for row in &factors.rows {
        ensure!(row.is_hard(), "the model has a soft row");
        let row = row.narrowed_exactly(sizes)?;
        parts.rows.push((
            row.terms,
            row.bounds.map(|it| it.clamp(i32::MIN.into(), i32::MAX.into()) as i32),
        ));
    }
    model.fixed_choices().into_iter().for_each(|fixed| drop_fix(&mut factors, fixed));
    parts.rows.extend(model.has_rival_fixes().then_some((Vec::new(), [1, 1])));
    // No table over a pair holds a longer forbidden product, but a row does.
    factors.list.retain(|factor| match factor {
        Factor::Product { literals, cost: FORBIDDEN } if factor.groups().len() > 2 => {
            let row = literals.iter().map(|&it| Addend::new(1, it)).collect();
            parts.rows.push((row, [i32::MIN, literals.len() as i32 - 1]));
            false
        }
        _ => true,
    });

    let (mut costs, mut forbidden) =
        (Vec::from_iter(sizes.iter().map(|&it| vec![0; it as usize])), Vec::new());
    let one = |group: u32, choice: usize| Addend::new(1, Literal::is(group, choice as u32));
    for (scope, cells) in tables_of(&factors, unit)? {
        let allowed = allowed_costs(&cells, model.sense);
        match scope[..] {
            [group] => {
                forbidden.extend(
                    (0..cells.len()).filter(|&it| cells[it].is_infinite()).map(|it| one(group, it)),
                );
                costs[group as usize] =
                    allowed.into_iter().map(narrow_weight).collect::<Result<_>>()?;
            }
            [u, v] => {
                for (choice, line) in cells.chunks(sizes[v as usize] as usize).enumerate() {
                    let rivals =
                        (0..line.len()).filter(|&it| line[it].is_infinite()).map(|it| one(v, it));
                    let row = Vec::from_iter(rivals.chain([one(u, choice)]));
                    parts.rows.extend((row.len() > 1).then_some((row, [i32::MIN, 1])));
                }
                allowed.iter().try_for_each(|&cell| narrow_weight(cell).map(drop))?;
                if let Some(factor) = factor_of(&allowed) {
                    parts.links.push((
                        [u, v],
                        factor as i32,
                        allowed.iter().map(|cell| (cell / factor) as i32).collect(),
                    ));
                }
            }
            _ if cells[0].is_infinite() => parts.rows.push((Vec::new(), [1, 1])),
            _ => factors.constant += cells[0] / unit,
        }
    }
    parts.rows.extend((!forbidden.is_empty()).then_some((forbidden, [i32::MIN, 0])));
    parts.costs = costs.concat();
    let constant = unit * factors.constant;
    Ok((parts, whole_constant(constant)?))
}

/// Takes out the constraint that a `fix` is, since the solver holds such a group itself.
fn drop_fix(factors: &mut Factors, (group, choice): (usize, u32)) {
    let mut assignment = vec![0; group + 1];
    let is_fix = |factor: &Factor| {
        matches!(factor, Factor::Product { cost: FORBIDDEN, .. })
            && factor.groups() == [group as u32]
            && (0..factors.sizes[group]).all(|own| {
                assignment[group] = own;
                (factor.cost(&factors.sizes, &assignment) == FORBIDDEN) == (own != choice)
            })
    };
    if let Some(place) = factors.list.iter().position(is_fix) {
        factors.list.remove(place);
    }
}

/// The `cells`, with each that is forbidden as bad as the worst of the others, so that it tempts no group.
fn allowed_costs(cells: &[f64], sense: Sense) -> Vec<f64> {
    let finite = cells.iter().copied().filter(|it| it.is_finite());
    let worst = finite.reduce(|a, b| if sense.prefers(a, b) { b } else { a }).unwrap_or(0.0);
    cells.iter().map(|&cell| if cell.is_finite() { cell } else { worst }).collect()
}
