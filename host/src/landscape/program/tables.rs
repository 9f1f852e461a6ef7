//! Writing a model's tables on a sheet.

use std::collections::HashMap;

use polychoice_core::chain::mending::Pair;

use super::places::Place;
use super::writer::{Factor, Polynomial, Writer};
use crate::instance::{Cells, CostTable, Costs};
use crate::{Literal, Number};

/// A sparse table on two groups is written out if it has at most so many cells for each tuple.
const CELLS_A_TUPLE: usize = 64;

/// Each tuple of a table with its cost.
fn each_cell(cells: &Cells, mut visit: impl FnMut(&[u32], Option<Number>)) {
    let mut tuple = vec![0; cells.sizes.len()];
    loop {
        visit(&tuple, cells.cost(&tuple));
        let Some(last) = (0..tuple.len()).rev().find(|&it| tuple[it] + 1 < cells.sizes[it]) else {
            return;
        };
        tuple[last] += 1;
        tuple[last + 1..].fill(0);
    }
}

impl Writer<'_> {
    pub(super) fn write_tables(&mut self, objective: &mut Polynomial, is_whole: bool) {
        let (model, mut known) = (self.model, HashMap::new());
        for table in &model.tables {
            let is_dense = Cells::count(&table.cells.sizes)
                .is_ok_and(|it| it <= CELLS_A_TUPLE * table.cells.stored());
            let slots: Vec<_> =
                table.scope.iter().map(|&it| self.places.groups[it as usize]).collect();
            match slots[..] {
                _ if !is_whole && slots.len() > 1 && !table.cells.forbids() => {}
                [Place::Slots(one), Place::Slots(other)] if one != other && is_dense => {
                    self.write_pair(table, [one, other], &mut known)
                }
                _ => self.write_cells(objective, table),
            }
        }
    }

    /// Tables that are equal up to a factor are stored once, both ways.
    fn write_pair(
        &mut self,
        table: &CostTable,
        slots: [u32; 2],
        known: &mut HashMap<Vec<u32>, u32>,
    ) {
        let (sheet, [height, width], mut costs) =
            (&mut self.sheet, [0, 1].map(|it| table.cells.sizes[it]), Vec::new());
        each_cell(&table.cells, |tuple, cost| {
            sheet
                .conflicts
                .extend(cost.is_none().then(|| [slots[0] + tuple[0], slots[1] + tuple[1]]));
            costs.push(cost.map_or(0.0, |it| self.sign * it.to_f64()));
        });
        let largest = costs.iter().fold(0.0, |most: f64, it| most.max(it.abs()));
        if largest == 0.0 {
            return;
        }
        // Whole costs stay exact under their common divisor.
        let factor =
            crate::landscape::coefficients::common_divisor(costs.iter().copied(), largest * 1e-7)
                .unwrap_or(largest);
        let groups = slots.map(|it| sheet.group_of(it).unwrap_or(0));
        let turned =
            (0..height * width).map(|at| costs[(at % height * width + at / height) as usize]);
        for (own, costs, width) in [(1, turned.collect(), height), (0, costs.clone(), width)] {
            let cells: Vec<_> =
                Vec::into_iter(costs).map(|cost| ((cost / factor) as f32).to_bits()).collect();
            let first = *known.entry(cells).or_insert_with_key(|cells| {
                sheet.cells.extend(cells.iter().map(|&it| f32::from_bits(it)));
                (sheet.cells.len() - cells.len()) as u32
            });
            sheet.pairs.push((groups[own], Pair { group: groups[1 - own], first, width, factor }));
        }
    }

    /// A product for each cell that is not the usual one.
    fn write_cells(&mut self, objective: &mut Polynomial, table: &CostTable) {
        let (usual, mut allowed) = match table.cells.costs {
            Costs::Sparse { default, .. } => (default, Polynomial::default()),
            Costs::Dense(_) => (Some(Number::ZERO), Polynomial::default()),
        };
        let (sign, base) = (self.sign, usual.unwrap_or_default().to_f64());
        let mut write = |tuple: &[u32], cost: Option<Number>| {
            let literals: Vec<_> =
                table.scope.iter().zip(tuple).map(|(&group, &it)| Literal::is(group, it)).collect();
            let factors = || literals.iter().copied().map(Factor::Literal);
            match cost {
                None if usual.is_some() => self.forbid(&literals),
                None => {}
                Some(cost) => {
                    if usual.is_none() {
                        self.add(&mut allowed, 1.0, factors());
                    }
                    if cost.to_f64() != base {
                        self.add(objective, sign * (cost.to_f64() - base), factors());
                    }
                }
            }
        };
        match &table.cells.costs {
            Costs::Sparse { listed, .. } => {
                listed.iter().for_each(|(tuple, &cost)| write(tuple, cost))
            }
            Costs::Dense(_) => each_cell(&table.cells, write),
        }
        if usual.is_none() {
            self.demand(allowed);
        }
    }
}
