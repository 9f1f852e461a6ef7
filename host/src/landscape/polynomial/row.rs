//! A row of the working copy: exact, linear, and with one weight for each choice.

use polychoice_core::{Addend, Score};

use super::FORBIDDEN;
use crate::Literal;
use crate::error::{Result, ensure};
use crate::instance::{BREACH, WholeRow};
use crate::number::divisor;

/// Stands for no bound.
pub(crate) const FAR: i128 = 1 << 124;

#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// In order, each choice once, none negated, and none with weight 0.
    pub(crate) terms: Vec<(Literal, i128)>,
    pub(crate) lower: i128,
    pub(crate) upper: i128,
    /// Of each unit of excess; [`FORBIDDEN`] if it is hard.
    pub(crate) price: f64,
    /// Whether it stands for rounded numbers, whose author means a sum on the bound to hold.
    pub(crate) was_rounded: bool,
}

/// A row as the core takes it.
pub(crate) struct NarrowRow {
    pub(crate) terms: Vec<Addend>,
    pub(crate) bounds: [i64; 2],
    pub(crate) price: Option<f64>,
    pub(crate) is_exact: bool,
}

/// The least and the greatest weight among the choices of one group's `terms`.
pub(crate) fn extremes(terms: &[(Literal, i128)], sizes: &[u32]) -> [i128; 2] {
    let unlisted = (terms.len() < sizes[terms[0].0.group as usize] as usize).then_some(0);
    let weights = terms.iter().map(|term| term.1).chain(unlisted);
    weights.fold([FAR, -FAR], |[least, most], weight| [least.min(weight), most.max(weight)])
}

impl Row {
    /// A stated row that has no products. A negated literal becomes the other choices if that
    /// `keeps_sum`, and else moves the bounds.
    pub(crate) fn of(row: &WholeRow, unit: f64, sizes: &[u32], keeps_sum: bool) -> Self {
        let (mut terms, mut constant) = (Vec::new(), 0);
        for (weight, literals) in row.terms() {
            match literals.first() {
                None => constant += weight,
                Some(&literal) if !literal.negated => terms.push((literal, weight)),
                Some(&Literal { group, choice, .. }) if keeps_sum => {
                    let others = (0..sizes[group as usize]).filter(|&other| other != choice);
                    terms.extend(others.map(|other| (Literal::is(group, other), weight)));
                }
                Some(&literal) => {
                    constant += weight;
                    terms.push((!literal, -weight));
                }
            }
        }
        let price = row
            .price
            .map_or(FORBIDDEN, |it| it.to_f64() / unit.abs() / libm::pow(10.0, row.places.into()));
        let empty = Self {
            terms: Vec::new(),
            lower: row.lower.unwrap_or(-FAR),
            upper: row.upper.unwrap_or(FAR),
            price,
            was_rounded: row.was_rounded,
        };
        empty.with_terms(terms, constant)
    }

    /// The same bounds and price on the sum of `terms`, in any order, and a `constant`.
    pub(crate) fn with_terms(&self, mut terms: Vec<(Literal, i128)>, constant: i128) -> Self {
        terms.sort_unstable_by_key(|term| term.0);
        terms.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0 };
            later.0 == kept.0
        });
        terms.retain(|term| term.1 != 0);
        let [lower, upper] =
            [self.lower, self.upper].map(|it| if it.abs() == FAR { it } else { it - constant });
        Self { terms, lower, upper, ..*self }
    }

    pub(crate) fn is_hard(&self) -> bool {
        self.price == FORBIDDEN
    }

    /// The terms of each of its groups.
    pub(crate) fn runs(&self) -> impl Iterator<Item = &[(Literal, i128)]> {
        self.terms.chunk_by(|a, b| a.0.group == b.0.group)
    }

    /// The least and the greatest sum.
    pub(crate) fn reach(&self, sizes: &[u32]) -> [i128; 2] {
        self.runs()
            .map(|run| extremes(run, sizes))
            .fold([0; 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]])
    }

    /// The same row with all signs turned.
    pub(crate) fn mirrored(&self) -> Self {
        let terms = self.terms.iter().map(|&(literal, weight)| (literal, -weight)).collect();
        Self { terms, lower: -self.upper, upper: -self.lower, ..*self }
    }

    /// Negative within the bounds.
    fn excess(&self, assignment: &[u32]) -> i128 {
        let sum: i128 =
            self.terms.iter().filter(|term| term.0.holds(assignment)).map(|term| term.1).sum();
        (sum - self.upper).max(self.lower - sum)
    }

    /// How far it is broken, in its mean weights.
    pub(super) fn breach(&self, assignment: &[u32]) -> Option<f64> {
        let excess = Some(self.excess(assignment)).filter(|&it| it > 0 && self.is_hard())?;
        let total: i128 = self.terms.iter().map(|term| term.1.abs()).sum();
        Some(BREACH + excess as f64 * self.terms.len().max(1) as f64 / total.max(1) as f64)
    }

    /// As firmware takes it.
    pub(super) fn narrowed_exactly(&self, sizes: &[u32]) -> Result<NarrowRow> {
        let row = self.narrowed(i32::MAX, sizes);
        ensure!(
            row.is_exact,
            "for firmware and independent trials, a row's coefficients must be below 2^31 in units of its last decimal place, or of a fraction that its rounded ones share"
        );
        Ok(row)
    }

    pub(crate) fn score(&self, assignment: &[u32]) -> Score<f64> {
        match self.excess(assignment) {
            ..=0 => Score::default(),
            _ if self.is_hard() => Score { value: 0.0, violations: 1 },
            excess => Score::feasible(self.price * excess as f64),
        }
    }

    /// The same demand in the fewest and smallest terms, and without a bound that cannot be passed.
    pub(crate) fn reduced(&self, sizes: &[u32]) -> Self {
        let (mut terms, mut constant) = (Vec::with_capacity(self.terms.len()), 0);
        for run in self.runs() {
            let is_full = run.len() == sizes[run[0].0.group as usize] as usize;
            let shared = run
                .iter()
                .map(|term| term.1)
                .min_by_key(|it| it.abs())
                .filter(|_| is_full)
                .unwrap_or(0);
            terms.extend(run.iter().map(|&(literal, weight)| (literal, weight - shared)));
            constant += shared;
        }
        let mut row = self.with_terms(terms, constant);
        let [least, most] = row.reach(sizes);
        row.lower = if row.lower <= least { -FAR } else { row.lower };
        row.upper = if row.upper >= most { FAR } else { row.upper };
        // A soft row's excess may be any share of a step.
        let bounds =
            [row.lower, row.upper].into_iter().filter(|it| it.abs() != FAR && !self.is_hard());
        let step = row.terms.iter().map(|term| term.1).chain(bounds).fold(0, divisor).max(1);
        row.terms.iter_mut().for_each(|term| term.1 /= step);
        let down = |bound: i128| if bound.abs() == FAR { bound } else { bound.div_euclid(step) };
        (row.lower, row.upper, row.price) =
            (-down(-row.lower), down(row.upper), row.price * step as f64);
        let is_upside_down =
            row.upper == FAR || row.lower != -FAR && row.terms.iter().all(|it| it.1 < 0);
        if is_upside_down { row.mirrored() } else { row }
    }

    /// Drops decimal places until no weight is above `largest`. A hard row with one bound is rounded
    /// to its safe side, and one with two gets room for the rounding. So does one that was rounded
    /// before, unless a whole term would fit into that room.
    pub(crate) fn narrowed(&self, largest: i32, sizes: &[u32]) -> NarrowRow {
        let (top, mut unit) = (self.terms.iter().map(|term| term.1.abs()).max().unwrap_or(0), 1);
        while top / unit >= largest.into() {
            unit *= 10;
        }
        let inexact =
            self.runs().filter(|run| run.iter().any(|term| term.1 % unit != 0)).count() as i128;
        let is_generous =
            self.was_rounded && self.terms.iter().all(|it| it.1.abs() > inexact * unit);
        let (bias, room) = match (self.is_hard(), self.lower == -FAR, self.upper == FAR) {
            (true, true, _) => (if is_generous { 0 } else { unit - 1 }, 0),
            (true, _, true) => (if is_generous { unit - 1 } else { 0 }, 0),
            (is_hard, ..) => (unit / 2, if is_hard { inexact } else { 0 }),
        };
        let terms =
            self.terms.iter().map(|&(literal, weight)| (literal, (weight + bias).div_euclid(unit)));
        let narrow = Self { terms: terms.collect(), ..*self };
        // A bound that is none becomes one that cannot be passed.
        let [least, most] = narrow.reach(sizes);
        let lower = if self.lower == -FAR { least } else { -(-self.lower).div_euclid(unit) - room };
        let upper = if self.upper == FAR { most } else { self.upper.div_euclid(unit) + room };
        let bounds =
            if self.lower == -FAR { [lower.min(upper), upper] } else { [lower, upper.max(lower)] };
        NarrowRow {
            terms: narrow
                .terms
                .iter()
                .map(|&(literal, weight)| Addend::new(weight as i32, literal))
                .collect(),
            bounds: bounds.map(|bound| bound.clamp(-1 << 60, 1 << 60) as i64),
            price: (!self.is_hard()).then_some(self.price * unit as f64),
            is_exact: unit == 1 && !self.was_rounded,
        }
    }
}
