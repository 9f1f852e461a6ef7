//! Costs on choices and on pairs of groups, under hard rows, as a device solves them.

mod draft;
mod first_prices;
mod layout;
mod links;
mod scales;
mod update;

use core::ops::Range;

pub use draft::{AllocationDraft, DraftLink, DraftRow};
pub(crate) use layout::RowScale;
use layout::{Entry, Header, VERSION, kind, number, number_words};
use links::Links;

use super::prepared::{check, copied, list};
use crate::problem::solvable::Solvable;
use crate::{Error, Narrow, Score, Sense, Shape, Weights};

/// Tasks under capacities, modes under budgets, and the like: a cost for each choice, hard rows of
/// any relation and sign, and if it has `LINKS`, tables of costs on pairs of groups. All are integers.
///
/// [`Integer`](crate::Integer) solves it by prices, in a few kilobytes and without floating point.
/// `polychoice export --method integer` writes one for a model with rows, and [`AllocationDraft`]
/// makes one on the device.
///
/// ```
/// use polychoice_core::{Addend, Allocation, AllocationDraft, Integer, DraftRow, Literal};
/// use polychoice_core::{Sense, Settings, Solver};
///
/// // Three tasks run on the processor, or for less on the DSP.
/// let load = [(0, 45), (1, 40), (2, 30)].map(|(task, it)| Addend::new(it, Literal::is(task, 1)));
/// let rows = [DraftRow::new(&load, 0..=100)];
/// let draft = AllocationDraft::new(Sense::Minimize, &[2; 3], &[9, 3, 8, 2, 4, 3]).with_rows(&rows);
/// let (mut words, mut weights) = ([0; 60], [0i16; 10]);
/// let tasks: Allocation<_> = draft.build(&mut words, &mut weights)?;
///
/// let mut workspace = [0; Integer::allocation_words(3, 1)];
/// let mut solver = Solver::new(tasks, Integer::new(20), Settings::default(), &mut workspace)?;
/// solver.step(1000);
/// assert_eq!(solver.best().assignment, [1, 1, 0]);
/// solver.set_bounds(0, 0..=35)?;
/// solver.step(1000);
/// assert_eq!(solver.best().assignment, [0, 0, 1]);
/// # Ok::<(), polychoice_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Allocation<'a, S, const LINKS: bool = false> {
    pub(crate) header: &'a Header,
    first_choices: &'a [u16],
    first_entries: &'a [u16],
    pub(crate) scales: &'a [RowScale],
    /// And after them the first sums.
    entries: &'a [u16],
    links: Links<'a>,
    weights: S,
}

impl<'a, W: Narrow, const LINKS: bool> Allocation<'a, &'a [W], LINKS> {
    /// The problem in these `words` and `weights`, which are checked to be as they were written.
    pub fn new(words: &'a [u16], weights: &'a [W]) -> Result<Self, Error> {
        check(words, weights).and_then(|()| Self::trusted(words, weights))
    }

    /// The same without a pass over them, for tables that are part of the program. Damaged ones cause no
    /// panic and no endless step, but a trial may never end, and answers may hold any numbers.
    pub fn trusted(words: &'a [u16], weights: &'a [W]) -> Result<Self, Error> {
        Self::parse(words, weights).ok_or(Error::Malformed)
    }

    /// The same problem with its weights copied into `room`, where costs and bounds can change.
    pub fn copied_to<'r>(
        &self,
        room: &'r mut [W],
    ) -> Result<Allocation<'a, &'r mut [W], LINKS>, Error> {
        Ok(self.with_weights(copied(self.weights, room)?))
    }
}

impl<'a, S: Weights<Exact: Narrow>, const LINKS: bool> Allocation<'a, S, LINKS> {
    /// Whether amounts and costs may need halving before they are priced.
    pub(crate) const IS_WIDE: bool = size_of::<S::Exact>() == 4;
    const ENTRY_WORDS: usize = 1 + number_words::<S::Exact>();
    /// The weights that hold one bound.
    const BOUND_WEIGHTS: usize = 4 / size_of::<S::Exact>();

    fn parse(mut words: &'a [u16], weights: S) -> Option<Self> {
        let header = words.split_off(..size_of::<Header>() / 2)?;
        let header: &Header = bytemuck::try_from_bytes(bytemuck::must_cast_slice(header)).ok()?;
        let (groups, total) = (usize::from(header.groups), |it: &[u16]| it.last().copied());
        let first_choices = words.split_off(..groups + 1)?;
        let first_entries = words.split_off(..usize::from(total(first_choices)?) + 1)?;
        let scales = words.split_off(..size_of::<RowScale>() / 2 * usize::from(header.rows))?;
        let entry_words = Self::ENTRY_WORDS * usize::from(total(first_entries)?);
        let entries = words.split_off(..entry_words + usize::from(header.sum_words))?;
        let first_links = words.split_off(..if LINKS { groups + 1 } else { 0 })?;
        let scales = bytemuck::try_cast_slice(scales).ok()?;
        let links = Links { firsts: first_links, words: if LINKS { words } else { &[] } };
        (header.version == VERSION && header.kind == kind::<S::Exact>(LINKS)).then_some(Self {
            header,
            first_choices,
            first_entries,
            scales,
            entries,
            links,
            weights,
        })
    }

    /// The same problem with its weights, which are unchanged, in other storage.
    #[doc(hidden)]
    #[inline(always)]
    pub fn with_weights<T>(&self, weights: T) -> Allocation<'a, T, LINKS> {
        Allocation {
            header: self.header,
            first_choices: self.first_choices,
            first_entries: self.first_entries,
            scales: self.scales,
            entries: self.entries,
            links: self.links,
            weights,
        }
    }

    /// Reads its weights through another reference to them.
    #[doc(hidden)]
    #[inline(always)]
    pub fn follow(&mut self, weights: S) {
        self.weights = weights;
    }

    /// How many words it has.
    pub fn word_count(&self) -> usize {
        let lists = [
            self.first_choices,
            self.first_entries,
            self.entries,
            self.links.firsts,
            self.links.words,
        ];
        let bytes = size_of::<Header>() + size_of_val(self.scales);
        bytes / 2 + lists.iter().map(|it| it.len()).sum::<usize>()
    }

    /// How many weights it has.
    pub fn weight_count(&self) -> usize {
        self.weights.exact().len()
    }

    /// The number of groups.
    #[inline(always)]
    pub fn groups(&self) -> usize {
        self.header.groups.into()
    }

    /// The number of rows.
    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.scales.len()
    }

    /// The exact value of an assignment, which holds one choice for each group, and the number of rows
    /// that it breaks. It takes a pass over the groups for each row.
    pub fn score(&self, assignment: &[u32]) -> Score<i64> {
        let is_broken = |row: &usize| {
            let mut sum = 0i32;
            self.cost(assignment, |own, amount| {
                sum = sum.wrapping_add(if own == *row { amount } else { 0 })
            });
            let [lower, upper] = self.bounds(*row);
            sum < lower || sum > upper
        };
        let violations = (0..self.rows()).filter(is_broken).count() as u32;
        Score { value: self.value_at(self.cost(assignment, |_, _| {})), violations }
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub(crate) fn slots(&self, group: usize) -> Range<usize> {
        list(self.first_choices, group)
    }

    /// The entries of some `slots` in a row.
    #[cfg_attr(target_os = "none", inline(never))]
    pub(crate) fn entries_of(&self, slots: Range<usize>) -> Option<&[Entry<S::Exact>]> {
        let [first, end] =
            [*self.first_entries.get(slots.start)?, *self.first_entries.get(slots.end)?];
        let words = self
            .entries
            .get(Self::ENTRY_WORDS * usize::from(first)..Self::ENTRY_WORDS * usize::from(end));
        bytemuck::try_cast_slice(words?).ok()
    }

    #[inline(always)]
    pub(crate) fn costs_of(&self, slots: Range<usize>) -> Option<&[S::Exact]> {
        self.weights.exact().get(slots)
    }

    /// The rows that a choice adds to, and how much.
    #[inline(always)]
    pub(crate) fn entries(&self, slot: usize) -> impl Iterator<Item = (usize, i32)> {
        let own = self.entries_of(slot..slot.wrapping_add(1)).unwrap_or_default();
        own.iter().map(|entry| (entry.row(), entry.amount()))
    }

    /// The sum of each row at choice 0 in every group, if the words have them.
    #[inline(always)]
    pub(crate) fn first_sums(&self) -> impl ExactSizeIterator<Item = i32> {
        let first = self.entries.len().wrapping_sub(self.header.sum_words.into());
        let words = self.entries.get(first..).unwrap_or_default();
        words.chunks_exact(number_words::<S::Exact>()).map(number::<S::Exact>)
    }

    /// The cost of choice 0 in every group, without the links. It is not stored, since weights change.
    #[inline(always)]
    pub(crate) fn first_cost(&self) -> i64 {
        let slots = self.first_choices.split_last().map_or(&[][..], |it| it.1).iter();
        let costs = slots.map_while(|&slot| self.weights.exact().get(usize::from(slot)));
        costs.map(|it| i64::from(it.get())).sum()
    }

    /// The place among the weights of the first factor.
    #[inline(always)]
    fn first_factor(&self) -> usize {
        self.first_entries.len().wrapping_sub(1)
    }

    #[inline(always)]
    fn bound_places(&self, row: usize) -> Range<usize> {
        let first =
            self.first_factor().wrapping_add(if LINKS { self.links.end_count() } else { 0 });
        let first = first.wrapping_add(row.wrapping_mul(2 * Self::BOUND_WEIGHTS));
        first..first.wrapping_add(2 * Self::BOUND_WEIGHTS)
    }

    /// A row's least and greatest sum, within [`REACH`](layout::REACH).
    #[inline(always)]
    pub(crate) fn bounds(&self, row: usize) -> [i32; 2] {
        let own = self.weights.exact().get(self.bound_places(row)).unwrap_or_default();
        let bits = 8 * size_of::<S::Exact>() as u32;
        let bound = |first: usize| {
            (0..Self::BOUND_WEIGHTS).fold(0, |bound, part| {
                let weight = own.get(first + part).map_or(0, |it| it.get() as u32);
                bound | (weight & u32::MAX >> (32 - bits)) << (bits * part as u32)
            }) as i32
        };
        [bound(0), bound(Self::BOUND_WEIGHTS)]
    }

    #[inline(always)]
    pub(crate) fn own_cost(&self, slot: usize) -> i32 {
        self.weights.exact().get(slot).map_or(0, |cost| cost.get())
    }

    /// What a group's `choice` costs in its links to the groups that `others` has a choice for.
    #[inline(always)]
    pub(crate) fn link_cost(&self, group: usize, choice: usize, others: &[u32]) -> i32 {
        LINKS.then(|| self.sum_of_links(group, choice, others)).flatten().unwrap_or(0)
    }

    #[inline(never)]
    fn sum_of_links(&self, group: usize, choice: usize, others: &[u32]) -> Option<i32> {
        let (own, mut sum) = (self.links.of(group), 0i32);
        let factors = self.weights.exact().get(self.first_factor().wrapping_add(own.start)..)?;
        let (ends, cells) = self.links.ends_and_cells()?;
        for (link, factor) in ends.get(own)?.iter().zip(factors) {
            let Some(&other) = others.get(usize::from(link.other)) else { continue };
            let cell = link.cell::<S::Exact>(cells, choice, other as usize)?;
            sum = sum.wrapping_add(factor.get().wrapping_mul(cell));
        }
        Some(sum)
    }

    /// The cost of the groups that `assignment` has a choice for. It shows `add` each of their entries.
    #[inline(always)]
    pub(crate) fn cost(&self, assignment: &[u32], mut add: impl FnMut(usize, i32)) -> i64 {
        let mut sum = 0i64;
        for (group, (&choice, &first)) in assignment.iter().zip(self.first_choices).enumerate() {
            let (slot, before) =
                (usize::from(first).wrapping_add(choice as usize), assignment.get(..group));
            let links = self.link_cost(group, choice as usize, before.unwrap_or_default());
            sum += i64::from(self.own_cost(slot).wrapping_add(links));
            self.entries(slot).for_each(|(row, amount)| add(row, amount));
        }
        sum
    }

    /// From a stored cost to the user's, and back.
    #[inline(always)]
    pub(crate) fn signed(&self, cost: i64) -> i64 {
        if self.header.maximize == 0 { cost } else { cost.wrapping_neg() }
    }

    /// The user's value at a sum of costs.
    #[cfg_attr(target_os = "none", inline(never))]
    pub(crate) fn value_at(&self, cost: i64) -> i64 {
        let constant = self.header.constant.iter().rfold(0, |sum, &it| sum << 16 | i64::from(it));
        constant.wrapping_add(self.signed(cost))
    }
}

impl<S: Weights<Exact: Narrow>, const LINKS: bool> Solvable for Allocation<'_, S, LINKS> {
    type Value = i64;
    const IS_BOUNDED: bool = false;

    #[inline(always)]
    fn shape(&self) -> Result<Shape, Error> {
        Ok(Shape::new(self.groups(), self.first_factor(), 0).with_memory(self.rows()))
    }

    #[inline(always)]
    fn choices(&self, group: usize) -> usize {
        self.slots(group).len()
    }

    #[inline(always)]
    fn sense(&self) -> Sense {
        if self.header.maximize == 0 { Sense::Minimize } else { Sense::Maximize }
    }

    fn score(&self, assignment: &[u32]) -> Score<i64> {
        Self::score(self, assignment)
    }
}
