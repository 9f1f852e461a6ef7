//! A polynomial as the float dynamics see it: the core's tables, and the extras beside them.

use std::ops::Range;
use std::sync::OnceLock;

use polychoice_core::{Lanes, Point, Polynomial, Problem, Scale, Score, Tuning};

use super::Lowered;
use super::factors::{FORBIDDEN, Factor, Factors};
use crate::error::Result;
use crate::landscape::coefficients::rounded;

pub(super) struct Kernel {
    pub(super) tables: Lowered,
    weights: Vec<f32>,
    /// The penalty with which a hard constraint starts, if the tables alone do not tell it.
    penalty_unit: Option<f32>,
    /// Every batch asks for these.
    scales: OnceLock<Vec<Scale>>,
    bound: OnceLock<Option<f64>>,
}

impl Kernel {
    pub(super) fn new(tables: Lowered) -> Self {
        let penalty_unit = (!tables.extras.is_empty()).then(|| {
            let mut typical = tables.extras.typical;
            // The last three weights of each row are no costs.
            tables
                .weights
                .iter()
                .rev()
                .skip(3 * tables.rows)
                .for_each(|&weight| typical.add(weight));
            typical.get()
        });
        Self {
            weights: rounded(&tables.weights),
            tables,
            penalty_unit,
            scales: OnceLock::new(),
            bound: OnceLock::new(),
        }
    }

    pub(super) fn problem<'a>(&'a self, factors: &'a Factors) -> Result<PolynomialProblem<'a>> {
        let base =
            Polynomial::new(&self.tables.words, (&self.tables.weights[..], &self.weights[..]))?;
        let base = self.penalty_unit.map_or(base, |unit| base.with_penalty_unit(unit));
        Ok(PolynomialProblem {
            base,
            kernel: self,
            with_extras: self.penalty_unit.map(|_| factors),
        })
    }
}

pub(crate) struct PolynomialProblem<'a> {
    base: Polynomial<'a, (&'a [f64], &'a [f32])>,
    kernel: &'a Kernel,
    /// The whole objective, if `base` is only a part of it.
    with_extras: Option<&'a Factors>,
}

impl Problem for PolynomialProblem<'_> {
    type Value = f64;

    #[inline(always)]
    fn groups(&self) -> usize {
        self.base.groups()
    }

    #[inline(always)]
    fn slots(&self, group: usize) -> Range<usize> {
        self.base.slots(group)
    }

    #[inline(always)]
    fn gradient<V: Lanes>(&self, group: usize, at: &mut Point<V>, field: &mut [V]) {
        self.base.gradient(group, at, field);
        if self.with_extras.is_some() {
            self.kernel.tables.extras.add_gradient(group, at, self.base.memory(), field);
        }
    }

    fn scale(&self, group: usize) -> Scale {
        let of_group = |group| {
            let mut scale = self.base.coupling_scale(group);
            let has_extras = self.kernel.tables.extras.add_scale(group, &mut scale);
            if has_extras { scale } else { self.base.scale(group) }
        };
        self.kernel.scales.get_or_init(|| (0..self.groups()).map(of_group).collect())[group]
    }

    fn score(&self, assignment: &[u32]) -> Score<f64> {
        self.with_extras.map_or_else(|| self.base.score(assignment), |all| all.score(assignment))
    }

    fn score_share(&self, group: usize, assignment: &[u32]) -> Score<f64> {
        match (self.with_extras, group) {
            (None, _) => self.base.score_share(group, assignment),
            (_, 0) => self.score(assignment),
            _ => Score::default(),
        }
    }

    fn bound(&self) -> Option<f64> {
        let least = |factor: &Factor| match factor {
            Factor::Product { cost, .. } => cost.min(0.0),
            Factor::Spins { cost, .. } => -cost.abs(),
            Factor::Table { cells, .. } => cells.iter().copied().fold(FORBIDDEN, f64::min),
            Factor::Allowed { .. } => 0.0,
        };
        let whole =
            |all: &Factors| Some(all.list.iter().fold(0.0, |sum, factor| sum + least(factor)));
        *self.kernel.bound.get_or_init(|| self.with_extras.map_or_else(|| self.base.bound(), whole))
    }

    fn memory(&self) -> usize {
        self.base.memory() + self.kernel.tables.extras.memory()
    }

    fn tuning(&self) -> Tuning {
        self.base.tuning()
    }
}
