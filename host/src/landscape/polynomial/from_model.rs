//! A model's terms and tables as factors.

use super::factors::{FORBIDDEN, Factor, Factors, cell_count, for_each_cell};
use super::substitute::Substitution;
use crate::error::Result;
use crate::instance::{CostTable, Costs};
use crate::landscape::coefficients::unit_of;
use crate::{Literal, Model, Number, Sense, limits, memory};

/// A sparse table is written out if it has at most this many cells, or this many for each tuple.
const SMALL_TABLE: usize = 4096;
const CELLS_A_TUPLE: usize = 16;

/// The factors, with every term in its place, and the unit that turns their sum into the objective.
pub(super) fn factors_of(model: &Model) -> Result<(Factors, f64)> {
    /// A factor in each of the forms that it passes through.
    const BYTES_AN_ENTRY: u64 = 100;
    const BYTES_A_CHOICE: u64 = 100;
    let products = [&model.terms, &model.forbidden]
        .map(|products| 2 * products.len() + products.literal_count());
    let cells = model.tables.iter().map(|table| {
        written_cells(table, model).unwrap_or(table.cells.stored() * table.scope.len())
    });
    let entries = limits::check(
        cells.chain(products).map(|count| count as u64).sum::<u64>(),
        limits::ENTRIES,
        "terms and cells",
    )?;
    let choices = limits::check(
        model.sizes.iter().map(|&size| u64::from(size)).sum::<u64>(),
        limits::ENTRIES,
        "choices",
    )?;
    memory::ensure(
        entries as u64 * BYTES_AN_ENTRY + choices as u64 * BYTES_A_CHOICE,
        "the working copy of the model",
    )?;

    let terms = || model.terms.iter().zip(model.weights.iter());
    let varying = terms().filter(|(literals, _)| !literals.is_empty()).map(|(_, weight)| weight);
    let all = varying.chain(model.tables.iter().flat_map(|table| table.cells.values()));
    let unit =
        unit_of(all.map(Number::to_f64)) * if model.sense == Sense::Maximize { -1.0 } else { 1.0 };
    let cost = |weight: Option<Number>| weight.map_or(FORBIDDEN, |weight| weight.to_f64() / unit);

    let mut factors = Factors { sizes: model.sizes.clone(), ..Factors::default() };
    let soft = terms().map(|(literals, weight)| (literals, Some(weight)));
    for (literals, weight) in soft.chain(model.forbidden.iter().map(|literals| (literals, None))) {
        match weight {
            Some(_) if literals.is_empty() => factors.constant += cost(weight),
            _ => factors
                .list
                .push(Factor::Product { literals: literals.to_vec(), cost: cost(weight) }),
        }
    }
    for table in &model.tables {
        add_table(&mut factors, table, written_cells(table, model).is_some(), cost);
    }
    // This leaves each table with distinct groups, all of which have a choice to make.
    Ok((Substitution::identity(&factors.sizes).apply(&factors), unit))
}

/// The cells of `table`, if it is dense enough to be written out.
fn written_cells(table: &CostTable, model: &Model) -> Option<usize> {
    Some(cell_count(&table.scope, &model.sizes))
        .filter(|&cells| cells <= SMALL_TABLE.max(CELLS_A_TUPLE * table.cells.stored()))
}

fn add_table(
    factors: &mut Factors,
    table: &CostTable,
    is_written: bool,
    cost: impl Fn(Option<Number>) -> f64,
) {
    let scope = table.scope.clone();
    let (Costs::Sparse { listed, default }, false) = (&table.cells.costs, is_written) else {
        let (axes, mut cells): (Vec<u32>, _) = ((0..scope.len() as u32).collect(), Vec::new());
        for_each_cell(&axes, &table.cells.sizes, &mut vec![0; axes.len()], |tuple| {
            cells.push(cost(table.cells.cost(tuple)))
        });
        return factors.list.push(Factor::Table { scope, cells });
    };
    let base = default.map_or(0.0, |_| cost(*default));
    factors.constant += base;
    for (tuple, &weight) in
        listed.iter().filter(|&(_, weight)| weight != default && cost(*weight) != base)
    {
        let literals =
            scope.iter().zip(tuple).map(|(&group, &choice)| Literal::is(group, choice)).collect();
        factors.list.push(Factor::Product { literals, cost: cost(weight) - base });
    }
    if default.is_none() {
        let tuples = listed
            .iter()
            .filter(|(_, weight)| weight.is_some())
            .flat_map(|(tuple, _)| tuple)
            .copied()
            .collect();
        factors.list.push(Factor::Allowed { scope, tuples });
    }
}
