//! From factors to the core's tables.

use polychoice_core::PolynomialDraft;
use polychoice_kernels::Extras;

use super::FORBIDDEN;
use super::factors::{Factor, Factors, for_each_cell};
use crate::error::Result;
use crate::landscape::growing::Growing;
use crate::{Literal, Sense};

/// The most groups in one of the core's dense tables.
const DENSE_ARITY: usize = 8;

/// The arguments of [`polychoice_core::Polynomial::new`].
pub(crate) struct Lowered {
    pub(crate) words: Vec<u32>,
    pub(crate) weights: Vec<f64>,
    /// An estimate of the work of one sweep.
    pub(super) sweep_work: f64,
    /// What the dynamics see beside the tables.
    pub(super) extras: Extras,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// Every cell of a table keeps its place, so that firmware can change its weight.
    Verbatim,
    /// Each table takes the form that sweeps fastest.
    Fastest { shares_tables: bool },
}

impl Style {
    pub(crate) const FASTEST: Self = Self::Fastest { shares_tables: true };
}

struct Lowering<'a> {
    draft: PolynomialDraft<Growing<u32>, Growing<f64>>,
    sizes: &'a [u32],
    unit: f64,
    assignment: Vec<u32>,
    work: f64,
    extras: Extras,
}

/// The tables of `unit * (factors + constant)`, to be maximised if `unit` is negative.
pub(super) fn lower(factors: &Factors, unit: f64, constant: f64, style: Style) -> Result<Lowered> {
    let sizes = &factors.sizes[..];
    let draft =
        PolynomialDraft::new(if unit < 0.0 { Sense::Maximize } else { Sense::Minimize }, sizes)?;
    let work = 12.0 * sizes.iter().map(|&size| f64::from(size)).sum::<f64>();
    let mut lowering = Lowering {
        draft,
        sizes,
        unit,
        assignment: vec![0; sizes.len()],
        work,
        extras: Extras::new(sizes),
    };
    lowering.product(constant, &[])?;
    for factor in &factors.list {
        match factor {
            Factor::Product { literals, cost } => lowering.product(*cost, literals)?,
            Factor::Spins { spins, literals, cost } => {
                lowering.work += lowering.extras.add_spins(*cost, spins, literals)
            }
            Factor::Table { scope, cells } => lowering.table(scope, cells, style)?,
            Factor::Allowed { scope, tuples } => lowering.allowed(scope, tuples)?,
        }
    }
    for row in &factors.rows {
        let row = match style == Style::Verbatim {
            true => row.narrowed_exactly(sizes)?,
            false => row.narrowed(i32::MAX, sizes),
        };
        let [lower, upper] = row.bounds.map(|bound| bound as f64);
        lowering.work += 60.0 + 16.0 * row.terms.len() as f64;
        lowering.draft.add_row(
            &row.terms,
            lower..=upper,
            row.price.map(|price| price * unit.abs()),
        )?;
    }
    let (words, weights) = lowering.draft.tables()?;
    Ok(Lowered {
        words: words.to_vec(),
        weights: weights.to_vec(),
        sweep_work: lowering.work,
        extras: lowering.extras,
    })
}

impl Lowering<'_> {
    fn product(&mut self, cost: f64, literals: &[Literal]) -> Result<()> {
        self.work += if cost != FORBIDDEN && literals.len() <= 2 { 0.7 } else { 11.0 }
            * literals.len() as f64;
        Ok(if cost == FORBIDDEN {
            self.draft.forbid(literals)
        } else {
            self.draft.add_term(cost * self.unit, literals)
        }?)
    }

    fn allowed(&mut self, scope: &[u32], tuples: &[u32]) -> Result<()> {
        self.work += (tuples.len() * scope.len()) as f64 * 1.5;
        Ok(self.draft.allow_only(scope, tuples)?)
    }

    /// The tuples whose cell `wanted` picks, end to end.
    fn tuples(&mut self, scope: &[u32], cells: &[f64], wanted: impl Fn(f64) -> bool) -> Vec<u32> {
        let (mut cells, mut tuples) = (cells.iter(), Vec::new());
        for_each_cell(scope, self.sizes, &mut self.assignment, |at| {
            if cells.next().is_some_and(|&cell| wanted(cell)) {
                tuples.extend(scope.iter().map(|&group| at[group as usize]));
            }
        });
        tuples
    }

    /// Adds a product for each cell that `wanted` picks, at its cost less `base`.
    fn products(
        &mut self,
        scope: &[u32],
        cells: &[f64],
        base: f64,
        wanted: impl Fn(f64) -> bool + Copy,
    ) -> Result<()> {
        let tuples = self.tuples(scope, cells, wanted);
        tuples.chunks(scope.len()).zip(cells.iter().filter(|&&cell| wanted(cell))).try_for_each(
            |(tuple, cell)| {
                let literals: Vec<_> = scope
                    .iter()
                    .zip(tuple)
                    .map(|(&group, &choice)| Literal::is(group, choice))
                    .collect();
                self.product(cell - base, &literals)
            },
        )
    }

    fn table(&mut self, scope: &[u32], cells: &[f64], style: Style) -> Result<()> {
        let mut allowed: Vec<f64> =
            cells.iter().copied().filter(|&cell| cell != FORBIDDEN).collect();
        if 2 * allowed.len() >= cells.len() {
            self.products(scope, cells, 0.0, |cell| cell == FORBIDDEN)?;
        } else {
            let tuples = self.tuples(scope, cells, |cell| cell != FORBIDDEN);
            self.allowed(scope, &tuples)?;
        }
        // A forbidden cell must not lure with a low cost.
        allowed.sort_unstable_by(f64::total_cmp);
        let worst = allowed.last().copied().unwrap_or(0.0);
        let soft: Vec<f64> = cells.iter().map(|&cell| cell.min(worst)).collect();
        let commonest = allowed
            .chunk_by(|a, b| a == b)
            .max_by_key(|same| same.len())
            .map_or(0.0, |same| same[0]);
        let unusual = soft.iter().filter(|&&cell| cell != commonest).count();
        let cells_a_product = if scope.len() == 2 { 2 } else { 12 };

        match (scope, &soft[..]) {
            ([_], _) => self.products(scope, &soft, 0.0, |_| true),
            (&[a, b], &[neither, only_b, only_a, both])
                if style != Style::Verbatim && unusual > 1 =>
            {
                let (a, b) = (Literal::is(a, 1), Literal::is(b, 1));
                let terms: [(f64, &[Literal]); 4] = [
                    (neither, &[]),
                    (only_a - neither, &[a]),
                    (only_b - neither, &[b]),
                    (both - only_a - only_b + neither, &[a, b]),
                ];
                terms.into_iter().try_for_each(|(cost, literals)| self.product(cost, literals))
            }
            (&[a, b], _)
                if style == Style::FASTEST
                    && (2 * unusual > soft.len()
                        || unusual
                            > (self.sizes[a as usize] + self.sizes[b as usize]) as usize) =>
            {
                self.work += self.extras.add_table([a, b], &soft, commonest);
                Ok(())
            }
            _ if scope.len() > DENSE_ARITY
                || style != Style::Verbatim && unusual * cells_a_product <= soft.len() =>
            {
                self.product(commonest, &[])?;
                self.products(scope, &soft, commonest, |cell| cell != commonest)
            }
            _ => {
                self.work += (0.4 * soft.len() as f64 + 20.0) * scope.len() as f64;
                Ok(self.draft.add_table(
                    scope,
                    &soft.iter().map(|cell| cell * self.unit).collect::<Vec<_>>(),
                )?)
            }
        }
    }
}
