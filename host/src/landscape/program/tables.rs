//! Writing a model's tables on a sheet, and the products that make up tables.

use polychoice_core::chain::mending::Pair;

use super::places::Place;
use super::sheet::Sum;
use super::writer::{Factor, Polynomial, Writer};
use crate::instance::{Cells, CostTable, Costs};
use crate::sort::SharedSort;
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
        for table in &self.model.tables {
            let is_dense = Cells::count(&table.cells.sizes)
                .is_ok_and(|it| it <= CELLS_A_TUPLE * table.cells.stored());
            let slots: Vec<_> =
                table.scope.iter().map(|&it| self.places.groups[it as usize]).collect();
            match slots[..] {
                _ if !is_whole && slots.len() > 1 && !table.cells.forbids() => {}
                [Place::Slots(one), Place::Slots(other)] if one != other && is_dense => {
                    self.write_table(table, [one, other])
                }
                _ => self.write_cells(objective, table),
            }
        }
    }

    fn write_table(&mut self, table: &CostTable, slots: [u32; 2]) {
        let (width, mut costs) = (table.cells.sizes[1], Vec::new());
        for (place, cost) in (0..).zip(table.cells.all().iter()) {
            let tuple = || [slots[0] + place / width, slots[1] + place % width];
            self.sheet.conflicts.extend(cost.is_none().then(tuple));
            costs.push(cost.map_or(0.0, |it| self.sign * it.to_f64()));
        }
        self.write_pair(slots.map(|it| self.sheet.group_of(it).unwrap_or(0)), costs);
    }

    /// Takes the products of two slots out of `objective`, where they fill enough of a table.
    pub(super) fn write_couplings(&mut self, objective: &mut Polynomial) {
        let (mut cells, mut factors) = (Vec::new(), Vec::new());
        for (own, sum) in &objective.products {
            let [Factor::Literal(literal)] = own[..] else { continue };
            let (slot, false) = self.indicator(literal) else { continue };
            for (place, &(other, _)) in sum.terms.iter().enumerate() {
                let slots = [slot.min(other), slot.max(other)];
                if let [Some(low), Some(high)] = slots.map(|it| self.sheet.group_of(it))
                    && low != high
                {
                    cells.push(([low, high], slots, factors.len(), place));
                }
            }
            factors.push(own.clone());
        }
        cells.order_by_key(|cell| cell.0);
        let mut sums: Vec<_> =
            factors.iter().filter_map(|it| objective.products.remove(it)).collect();
        for same in cells.chunk_by(|a, b| a.0 == b.0) {
            let [lines, columns] = same[0].0.map(|it| self.sheet.groups[it as usize].clone());
            if lines.len() * columns.len() <= CELLS_A_TUPLE * same.len() {
                let mut costs = vec![0.0; lines.len() * columns.len()];
                for &(_, [line, column], sum, place) in same {
                    let cell = (line - lines.start) as usize * columns.len()
                        + (column - columns.start) as usize;
                    costs[cell] += std::mem::take(&mut sums[sum].terms[place].1);
                }
                self.write_pair(same[0].0, costs);
            }
        }
        let is_left = |sum: &Sum| sum.constant != 0.0 || sum.terms.iter().any(|term| term.1 != 0.0);
        objective.products.extend(factors.into_iter().zip(sums).filter(|it| is_left(&it.1)));
    }

    /// Tables that are equal up to a factor are stored once, both ways.
    fn write_pair(&mut self, groups: [u32; 2], costs: Vec<f64>) {
        let sheet = &mut self.sheet;
        let [height, width] = groups.map(|it| sheet.groups[it as usize].len() as u32);
        let largest = costs.iter().fold(0.0, |most: f64, it| most.max(it.abs()));
        if largest == 0.0 {
            return;
        }
        // Whole costs stay exact under their common divisor.
        let factor =
            crate::landscape::coefficients::common_divisor(costs.iter().copied(), largest * 1e-7)
                .unwrap_or(largest);
        let turned =
            (0..height * width).map(|at| costs[(at % height * width + at / height) as usize]);
        for (own, costs, width) in [(1, turned.collect(), height), (0, costs.clone(), width)] {
            let cells: Vec<_> =
                Vec::into_iter(costs).map(|cost| ((cost / factor) as f32).to_bits()).collect();
            let first = *self.known_tables.entry(cells).or_insert_with_key(|cells| {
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
        self.sheet.constant += sign * base;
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
