//! A model's terms and tables as factors.

use super::FORBIDDEN;
use super::factors::{Factor, Factors};
use super::lower::Style;
use super::row::{FAR, Row};
use super::substitute::Substitution;
use crate::error::Result;
use crate::instance::{Cells, CostTable, Costs, SpinTerm};
use crate::landscape::coefficients::unit_of;
use crate::number::Decimal;
use crate::{Literal, Model, Number, Sense, limits, memory};

/// A sparse table is written out if it is small, or has at most so many cells for each tuple.
const SMALL_TABLE: usize = 4096;
const TINY_TABLE: usize = 64;
const CELLS_A_TUPLE: usize = 16;
/// The most spins in a term that is multiplied out: for firmware, and for the search.
const MOST_SPINS_VERBATIM: usize = 16;
const MOST_SPINS_FASTEST: usize = 2;

/// The factors, with every term in its place, and the unit that turns their sum into the objective.
pub(crate) fn factors_of(model: &Model, style: Style) -> Result<(Factors, f64)> {
    /// A factor in each of the forms that it passes through.
    const BYTES_AN_ENTRY: u64 = 100;
    const BYTES_A_CHOICE: u64 = 100;
    let products = [&model.terms, &model.forbidden, &model.spin_terms.factors]
        .map(|products| 2 * products.len() + products.literal_count());
    let mut multiplied_out = 0;
    for term in model.spin_terms.iter().filter(|_| style == Style::Verbatim) {
        let spins =
            limits::check(term.spins.len(), MOST_SPINS_VERBATIM, "spins in one term for firmware")?;
        multiplied_out += (2 + spins + term.literals.len()) << spins;
    }
    let cells = model.tables.iter().map(|table| {
        written_cells(table, style).unwrap_or(table.cells.stored() * table.scope.len())
    });
    let entries = limits::check(
        cells
            .chain(products)
            .chain([multiplied_out])
            .chain(model.rows.iter().map(|row| 2 + row.weights.len()))
            .map(|count| count as u64)
            .sum::<u64>(),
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
    let all = varying
        .chain(model.spin_terms.weights.iter())
        .chain(model.tables.iter().flat_map(|table| table.cells.extremes()))
        .chain(model.rows.iter().filter_map(|row| {
            Some(
                row.price?
                    * Decimal::number(row.weights.iter().map(|it| it.abs()).max()?, row.places),
            )
        }));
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
    for SpinTerm { weight, spins, literals } in model.spin_terms.iter() {
        let (spins, cost): (Vec<_>, _) =
            (spins.iter().map(|spin| spin.group).collect(), cost(Some(weight)));
        if style == Style::Verbatim || spins.len() <= MOST_SPINS_FASTEST {
            factors.multiply_out(&spins, literals, cost);
        } else {
            factors.list.push(Factor::Spins { spins, literals: literals.to_vec(), cost });
        }
    }
    for table in &model.tables {
        add_table(&mut factors, table, written_cells(table, style).is_some(), cost);
    }
    for row in &model.rows {
        let row = Row::of(row, unit, &model.sizes, style == Style::Verbatim);
        // Bounds in the wrong order are two demands.
        let sides = (row.lower > row.upper)
            .then(|| [Row { lower: -FAR, ..row.clone() }, Row { upper: FAR, ..row.clone() }]);
        factors.rows.extend(sides.map_or_else(|| vec![row], Vec::from));
    }
    // This leaves each table with distinct groups, all of which have a choice to make.
    Ok((Substitution::identity(&factors.sizes).apply(&factors), unit))
}

/// The cells of `table`, if it is dense enough to be written out.
fn written_cells(table: &CostTable, style: Style) -> Option<usize> {
    // A few exceptions to a usual cost are leaner as products, unless firmware may change any cell.
    let has_usual_cost = matches!(table.cells.costs, Costs::Sparse { default: Some(_), .. });
    let small = if has_usual_cost && style != Style::Verbatim { TINY_TABLE } else { SMALL_TABLE };
    Cells::count(&table.cells.sizes)
        .ok()
        .filter(|&cells| cells <= small.max(CELLS_A_TUPLE * table.cells.stored()))
}

fn add_table(
    factors: &mut Factors,
    table: &CostTable,
    is_written: bool,
    cost: impl Fn(Option<Number>) -> f64,
) {
    let scope = table.scope.clone();
    let (Costs::Sparse { listed, default }, false) = (&table.cells.costs, is_written) else {
        let cells = table.cells.all().iter().map(|&cell| cost(cell)).collect();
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
