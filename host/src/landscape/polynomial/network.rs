//! A model of single and pair terms as the core's `Network`, with proportional tables stored once.

use std::collections::{BTreeMap, HashMap};

use super::factors::{Factor, Factors, cell_count, cell_index, for_each_cell};
use super::{Style, factors_of};
use crate::error::{Result, ensure};
use crate::landscape::coefficients::common_divisor;
use crate::landscape::network::{NetworkTables, Sections};
use crate::sort::SharedSort;
use crate::{Error, Model, Sense, memory};

pub(super) const ADVICE: &str = "the integer method takes terms and tables over one or two groups, and hard rows; use --method chain or inertial";

/// The cells of the table over each single group and each pair.
type Tables = BTreeMap<Vec<u32>, Vec<f64>>;

/// The factors but for `fix`, and their unit; `None` if there is any other constraint.
fn soft_factors(model: &Model) -> Result<Option<(Factors, f64)>> {
    if model.forbidden.len() != model.fixed.len()
        || !model.rows.is_empty()
        || model.has_rival_fixes()
    {
        return Ok(None);
    }
    let (mut factors, unit) = factors_of(model, Style::Verbatim)?;
    let all = factors.list.len();
    factors.list.retain(|factor| !factor.is_hard());
    Ok((all - factors.list.len() == model.fixed.len()).then_some((factors, unit)))
}

/// Whether `model` has a row, or a hard constraint other than `fix`.
pub(crate) fn is_constrained(model: &Model) -> Result<bool> {
    Ok(soft_factors(model)?.is_none())
}

/// The factors times their `unit`. A cell that is forbidden is infinite.
pub(super) fn tables_of(factors: &Factors, unit: f64) -> Result<Tables> {
    let (sizes, mut tables, mut assignment) =
        (&factors.sizes, Tables::new(), vec![0; factors.sizes.len()]);
    for factor in &factors.list {
        let scope = factor.groups();
        ensure!(scope.len() <= 2, "the model has a term over {} groups", scope.len());
        memory::ensure(8 * cell_count(&scope, sizes) as u64, "a table")?;
        let cells =
            tables.entry(scope.clone()).or_insert_with(|| vec![0.0; cell_count(&scope, sizes)]);
        for_each_cell(&scope, sizes, &mut assignment, |at| {
            cells[cell_index(&scope, sizes, at)] += unit * factor.cost(sizes, at)
        });
    }
    Ok(tables)
}

/// Whether `model` has no hard constraint but `fix`, and nothing over more than two groups.
pub(crate) fn is_pairwise(model: &Model) -> Result<bool> {
    let is_pair = |factor: &Factor| factor.groups().len() <= 2;
    Ok(soft_factors(model)?.is_some_and(|(factors, _)| factors.list.iter().all(is_pair)))
}

const SCALE: &str =
    "count all costs in a unit that makes them whole, such as cents; or use --method inertial";

pub(super) fn whole_constant(constant: f64) -> Result<i64> {
    if constant.fract() != 0.0 {
        let cause = format!("the integer method needs whole weights, not {constant}");
        return Err(Error::new(cause).help(SCALE));
    }
    Ok(constant as i64)
}

/// A weight as the network holds it.
pub(crate) fn narrow_weight(weight: f64) -> Result<i32> {
    if weight != f64::from(weight as i32) {
        let cause =
            format!("the integer method and the chain need whole weights below 2^31, not {weight}");
        return Err(Error::new(cause).help(SCALE));
    }
    Ok(weight as i32)
}

/// The greatest common divisor of a table's `cells`, with the sign of the first that is not 0.
pub(super) fn factor_of(cells: &[f64]) -> Option<f64> {
    let first = cells.iter().find(|&&cell| cell != 0.0)?;
    Some(common_divisor(cells.iter().copied(), 0.0)?.copysign(*first))
}

pub(crate) fn network_of(model: &Model) -> Result<NetworkTables> {
    let (factors, unit) =
        soft_factors(model)?.ok_or_else(|| Error::new("the model has hard constraints or rows"))?;
    let tables = tables_of(&factors, unit).map_err(|error| error.help(ADVICE))?;
    let mut constant = unit * factors.constant;
    let sizes = &model.sizes;
    let choice_ends: Vec<u32> = sizes
        .iter()
        .scan(0, |end, size| {
            *end += size;
            Some(*end)
        })
        .collect();
    let mut costs = vec![0.0; choice_ends.last().map_or(0, |&end| end as usize)];
    let pairs = || tables.iter().filter(|(scope, _)| scope.len() == 2);
    for (scope, cells) in tables.iter().filter(|(scope, _)| scope.len() == 1) {
        costs[choice_ends[scope[0] as usize] as usize - cells.len()..][..cells.len()]
            .copy_from_slice(cells);
    }
    let parts = sizes.first().map_or(2, |&size| size as usize);
    let asks_same_or_not = |cells: &Vec<f64>| {
        cells
            .iter()
            .enumerate()
            .all(|(at, &cell)| cell == cells[usize::from(at % (parts + 1) != 0)])
    };
    let is_plain = parts >= 2
        && sizes.iter().all(|&size| size as usize == parts)
        && pairs().all(|pair| asks_same_or_not(pair.1));

    // Without any table, the layout could not give groups different sizes.
    let unused = (!is_plain && pairs().count() == 0).then_some(1);
    let (mut cells, mut cell_ends, mut line_lengths): (Vec<f64>, Vec<u32>, Vec<u32>) = (
        unused.iter().map(|_| 0.0).collect(),
        unused.into_iter().collect(),
        unused.into_iter().collect(),
    );
    let (mut numbers, mut links) = (HashMap::new(), Vec::new());
    for (scope, own) in pairs() {
        let (factor, table) = if is_plain {
            constant += own[1];
            (own[0] - own[1], 0)
        } else {
            let factor = factor_of(own).unwrap_or(1.0);
            let shape: Vec<_> = own.iter().map(|cell| (cell / factor + 0.0).to_bits()).collect();
            let table = *numbers.entry((sizes[scope[1] as usize], shape)).or_insert_with(|| {
                cells.extend(own.iter().map(|cell| cell / factor));
                cell_ends.push(cells.len() as u32);
                line_lengths.push(sizes[scope[1] as usize]);
                cell_ends.len() as u32 - 1
            });
            (factor, table)
        };
        links.extend([(scope[0], scope[1], table, factor), (scope[1], scope[0], table, factor)]);
    }
    links.order_by_key(|link| (link.0, link.1));
    let link_ends: Vec<_> = (0..sizes.len() as u32)
        .map(|group| links.partition_point(|link| link.0 <= group) as u32)
        .collect();
    let (neighbours, tables): (Vec<_>, Vec<_>) = links.iter().map(|link| (link.1, link.2)).unzip();
    let plain = Sections {
        maximize: model.sense == Sense::Maximize,
        parts,
        link_ends: &link_ends,
        neighbours: &neighbours,
        ..Sections::default()
    };
    let sections = match is_plain {
        true => plain,
        false => Sections {
            parts: 0,
            choice_ends: &choice_ends,
            tables: &tables,
            cell_ends: &cell_ends,
            line_lengths: &line_lengths,
            ..plain
        },
    };
    let constant = whole_constant(constant)?;
    let weights =
        costs.into_iter().chain(links.iter().map(|link| link.3)).chain(cells).map(narrow_weight);
    NetworkTables::new(sections, weights.collect::<Result<_>>()?, constant)
}
