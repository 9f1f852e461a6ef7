//! Costs on single choices and on pairs of groups, in the least memory.

mod layout;
mod pairwise;
mod update;

use core::ops::Range;

use layout::{Layout, total};

use crate::error::require;
use crate::kernels::links::magnitude;
use crate::kernels::sparse::span;
use crate::problem::sum_of_shares;
use crate::{
    Error, Index, Lanes, Point, Problem, Scale, Score, Sense, Shape, Tuning, Weight, Weights,
};

/// Groups that are linked in pairs: a cost for each choice, and for each link a factor times a
/// table that many links may share. Without tables, a link costs its factor when both of its groups
/// make the same choice, which covers quadratic models of bits or spins. Weights are integers.
///
/// `polychoice export --method integer` writes one, in the narrowest types that hold it.
#[derive(Clone, Copy, Debug)]
pub struct Network<'a, I, S> {
    layout: Layout<'a, I>,
    weights: S,
    summary: Summary,
}

/// What follows from a network's weights.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    constant: i64,
    /// The total of the links' factors, and whether all are 1.
    factors: i64,
    are_unit: bool,
    /// Whether any single choice may have a cost.
    has_costs: bool,
    /// The largest magnitude of a cell, and the largest sum of those in a line or a column.
    largest_cell: u64,
    heaviest_line: u64,
}

/// One end of a link.
struct Link<'a, W> {
    other: usize,
    factor: W,
    /// Empty if there are no tables.
    cells: &'a [W],
    /// From one own choice to the next, and from one choice of the other group to the next.
    strides: (usize, usize),
}

fn whole(weight: impl Weight) -> i64 {
    weight.to_integer().unwrap_or_default()
}

impl<W: Weight> Link<'_, W> {
    #[inline(always)]
    fn cell(&self, own: usize, other: usize) -> i64 {
        let place =
            own.wrapping_mul(self.strides.0).wrapping_add(other.wrapping_mul(self.strides.1));
        self.cells.get(place).map_or((own == other).into(), |&cell| whole(cell))
    }

    #[inline(always)]
    fn weight(&self, own: usize, other: usize) -> i64 {
        whole(self.factor).wrapping_mul(self.cell(own, other))
    }
}

impl Shape {
    /// The [`Network`] whose structure is in `words`.
    pub fn network<I: Index>(words: &[I]) -> Result<Self, Error> {
        let layout = Layout::parse(words).ok_or(Error::Malformed)?;
        Self::of(&Network { layout, weights: &[0i8; 0][..], summary: Summary::default() })
    }
}

impl<'a, I: Index, S: Weights<Exact: Weight<Sum = i64>>> Network<'a, I, S> {
    /// The network whose structure is in `words`, plus a `constant`.
    pub fn new(words: &'a [I], weights: S, constant: i64) -> Result<Self, Error> {
        let mut network =
            Self::with_summary(words, weights, Summary { constant, ..Summary::default() })?;
        let layout = network.layout;
        let expected = layout.first_cell.checked_add(total(layout.cell_ends));
        require(expected == Some(network.weights.exact().len()), Error::Malformed)?;
        let factor = |entry: usize| network.weights.exact().get(layout.first_factor + entry);
        layout.check(|entry, mirror| factor(entry) == factor(mirror))?;
        network.summarise().map(|()| network)
    }

    /// The summary of a network whose structure is known to be sound.
    #[doc(hidden)]
    pub fn summarise_trusted(words: &'a [I], weights: S, constant: i64) -> Result<Summary, Error> {
        let mut network =
            Self::with_summary(words, weights, Summary { constant, ..Summary::default() })?;
        network.summarise().map(|()| network.summary)
    }

    /// A network whose summary is known, without a pass over it.
    #[doc(hidden)]
    pub fn with_summary(words: &'a [I], weights: S, summary: Summary) -> Result<Self, Error> {
        Ok(Self { layout: Layout::parse(words).ok_or(Error::Malformed)?, weights, summary })
    }

    /// The same network with its weights, which are unchanged, in other storage.
    #[doc(hidden)]
    #[inline(always)]
    pub fn with_weights<T: Weights<Exact = S::Exact>>(&self, weights: T) -> Network<'a, I, T> {
        Network { layout: self.layout, weights, summary: self.summary }
    }

    /// Brings the summary up to date, unless a value could overflow.
    fn summarise(&mut self) -> Result<(), Error> {
        let (mut largest, mut heaviest) = (1, 1);
        for (table, length) in self.layout.line_lengths.iter().enumerate() {
            let (cells, length) = (self.cells(table), length.at().max(1));
            let (mut line, mut in_line) = (0u64, 0);
            for (place, &cell) in cells.iter().enumerate() {
                (line, in_line) = if in_line == length { (0, 1) } else { (line, in_line + 1) };
                line = line.saturating_add(magnitude(cell));
                let (mut column, mut below) = (0u64, place);
                while let (true, Some(&cell)) = (place < length, cells.get(below)) {
                    (column, below) = (column.saturating_add(magnitude(cell)), below + length);
                }
                (largest, heaviest) =
                    (magnitude(cell).max(largest), line.max(column).max(heaviest));
            }
        }
        let (costs, factors) = (self.part(0..self.layout.first_factor), self.factors());
        let sum = |weights: &[S::Exact]| {
            weights.iter().fold(0, |sum: u64, &it| sum.saturating_add(magnitude(it)))
        };
        let reach = sum(factors).saturating_mul(heaviest).saturating_add(sum(costs));
        require(
            reach.saturating_add(self.summary.constant.unsigned_abs()) < 1 << 60,
            Error::BadWeight,
        )?;
        self.summary = Summary {
            factors: factors.iter().map(|&factor| whole(factor)).sum::<i64>() >> 1,
            are_unit: factors.iter().all(|&factor| whole(factor) == 1),
            has_costs: sum(costs) > 0,
            largest_cell: largest,
            heaviest_line: heaviest,
            ..self.summary
        };
        Ok(())
    }

    #[inline(always)]
    fn part(&self, range: Range<usize>) -> &[S::Exact] {
        self.weights.exact().get(range).unwrap_or_default()
    }

    #[inline(always)]
    fn factors(&self) -> &[S::Exact] {
        self.part(self.layout.first_factor..self.layout.first_cell)
    }

    #[inline(always)]
    fn cells(&self, table: usize) -> &[S::Exact] {
        let cells = self.weights.exact().get(self.layout.first_cell..).unwrap_or_default();
        cells.get(span(self.layout.cell_ends, table)).unwrap_or_default()
    }

    #[inline(always)]
    fn own(&self, choice: usize) -> i64 {
        self.weights.exact().get(choice).map_or(0, |&cost| whole(cost))
    }

    #[inline(always)]
    fn link(&self, group: usize, entry: usize) -> Link<'_, S::Exact> {
        let (other, table) = (
            self.layout.neighbours.get(entry).map_or(0, |it| it.at()),
            self.layout.table_of(entry),
        );
        let length = self.layout.line_lengths.get(table).map_or(0, |it| it.at());
        Link {
            other,
            factor: self.factors().get(entry).copied().unwrap_or_default(),
            cells: self.cells(table),
            strides: if group < other { (length, 1) } else { (1, length) },
        }
    }

    #[inline(always)]
    fn links(&self, group: usize) -> impl Iterator<Item = Link<'_, S::Exact>> {
        span(self.layout.link_ends, group).map(move |entry| self.link(group, entry))
    }

    /// The other group and the factor of each link of `group`.
    pub(crate) fn factors_at(&self, group: usize) -> impl Iterator<Item = (usize, S::Exact)> {
        self.links(group).map(|link| (link.other, link.factor))
    }

    /// `None` unless all groups have one size, and there is at most one table.
    #[allow(clippy::type_complexity)]
    pub(crate) fn uniform_parts(&self) -> Option<(usize, i64, &[S::Exact], &[S::Exact])> {
        let choices = self.layout.choices(0).len();
        let is_uniform = (0..self.groups()).all(|it| self.layout.choices(it).len() == choices)
            && self.layout.cell_ends.len() <= 1
            && [0, choices * choices].contains(&self.cells(0).len());
        let costs = self.part(0..self.layout.first_factor);
        is_uniform.then_some((choices, self.summary.constant, costs, self.cells(0)))
    }

    /// The cost of a group's choice, and of its links to the groups below `limit`.
    fn cost_below(&self, group: usize, limit: usize, assignment: &[u32]) -> i64 {
        let choice = |group: usize| assignment.get(group).map_or(0, |&choice| choice as usize);
        let own = self.own(self.layout.choices(group).start.wrapping_add(choice(group)));
        let links = self.links(group).take_while(|link| link.other < limit);
        links
            .fold(own, |sum, link| sum.wrapping_add(link.weight(choice(group), choice(link.other))))
    }
}

impl<I: Index, S: Weights<Exact: Weight<Sum = i64>>> Problem for Network<'_, I, S> {
    type Value = i64;

    #[inline(always)]
    fn groups(&self) -> usize {
        self.layout.link_ends.len()
    }

    #[inline(always)]
    fn slots(&self, group: usize) -> Range<usize> {
        if self.has_spins() { group..group.wrapping_add(1) } else { self.layout.choices(group) }
    }

    #[inline(always)]
    fn gradient<V: Lanes>(&self, group: usize, at: &mut Point<V>, field: &mut [V]) {
        let (first, sign) =
            (self.layout.choices(group).start, if self.layout.maximize { -1.0 } else { 1.0 });
        for (choice, entry) in field.iter_mut().enumerate() {
            let own = if self.has_spins() {
                self.own(first + 1) - self.own(first)
            } else {
                self.own(first + choice)
            };
            let mut sum = V::splat(own as f32);
            for link in self.links(group) {
                let slots = self.slots(link.other);
                let others =
                    if self.layout.parts > 0 { choice..choice + 1 } else { 0..slots.len() };
                for other in others {
                    sum = sum
                        + at.probability(slots.start + other)
                            * V::splat(link.weight(choice, other) as f32);
                }
            }
            *entry = sum * V::splat(sign);
        }
    }

    fn scale(&self, group: usize) -> Scale {
        self.links(group)
            .map(|link| link.factor.to_f32() * self.summary.largest_cell as f32)
            .collect()
    }

    fn score(&self, assignment: &[u32]) -> Score<i64> {
        if self.groups() == 0 {
            Score::feasible(self.summary.constant)
        } else {
            sum_of_shares(self, assignment)
        }
    }

    fn score_share(&self, group: usize, assignment: &[u32]) -> Score<i64> {
        let constant = if group == 0 { self.summary.constant } else { 0 };
        Score::feasible(constant.wrapping_add(self.cost_below(group, group, assignment)))
    }

    fn score_around(&self, group: usize, assignment: &[u32]) -> Option<Score<i64>> {
        Some(Score::feasible(self.cost_below(group, usize::MAX, assignment)))
    }

    fn sense(&self) -> Sense {
        if self.layout.maximize { Sense::Maximize } else { Sense::Minimize }
    }

    fn tuning(&self) -> Tuning {
        if self.has_spins() { Tuning::SPINS } else { Tuning::POLYNOMIAL }
    }

    #[inline(always)]
    fn choices(&self, group: usize) -> usize {
        self.layout.choices(group).len()
    }

    #[inline(always)]
    fn has_spins(&self) -> bool {
        self.layout.parts == 2
    }
}
