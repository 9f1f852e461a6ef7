//! A cut or a network as a device solves it fastest: checked, scaled and narrow.

mod layout;
mod prepare;
mod update;

use core::marker::PhantomData;
use core::ops::Range;

use layout::{CUT, Header, MAXIMIZE, MINIMIZE, Totals, VERSION};

use super::prepared::{check, copied, joined, list};
use crate::kernels::ternary::LARGEST_COST;
use crate::packing::Packing;
use crate::problem::solvable::Solvable;
use crate::{Error, Narrow, Score, Sense, Shape, Weights};

/// A [`Cut`](crate::Cut), or unless it `IS_CUT` a [`Network`](crate::Network), that is prepared for firmware, with 16-bit
/// words, narrow weights and a [`Packing`]. Its solver starts in one short pass, runs one trial at a
/// time, and gives the answers that the same method gives for the original.
///
/// [`Integer`](crate::Integer) solves it in two parts, and [`Chain`](crate::Chain) in three to eight.
/// `polychoice export` writes one where it fits, and [`Cut::compact`](crate::Cut::compact) and
/// [`Network::compact`](crate::Network::compact) make one on the device.
///
/// ```
/// use polychoice_core::{Chain, Compact, CutBuilder, Settings, Solver, packing::Three};
///
/// type Ring<'a> = Compact<'a, &'a mut [i8], Three>;
/// let mut graph = CutBuilder::<i8, 5, 10>::new(5)?;
/// (0..5).try_for_each(|u| graph.add_edge(u, (u + 1) % 5, 1))?;
/// let (mut words, mut weights) = ([0; 40], [0; 10]);
/// let ring: Ring = graph.cut(3)?.compact(&mut words, &mut weights)?;
///
/// let mut workspace = [0; Ring::workspace_words(5)];
/// let mut solver = Solver::new(ring, Chain::new(20), Settings::default(), &mut workspace)?;
/// solver.set_edge(0, 1, 3)?;
/// solver.step(1000);
/// assert_eq!(solver.best().score.value, 7);
/// # Ok::<(), polychoice_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Compact<'a, S, F, const IS_CUT: bool = true> {
    pub(crate) header: &'a Header,
    first_links: &'a [u16],
    /// Empty once a weight has changed.
    loads: &'a [u16],
    /// Empty if a link costs its factor where both ends make the same choice.
    pub(crate) table: &'a [u16],
    neighbours: &'a [u16],
    weights: S,
    totals: Totals,
    packing: PhantomData<F>,
}

impl<'a, W: Narrow, F: Packing, const IS_CUT: bool> Compact<'a, &'a [W], F, IS_CUT> {
    /// The problem in these `words` and `weights`, which are checked to be as they were written.
    pub fn new(words: &'a [u16], weights: &'a [W]) -> Result<Self, Error> {
        check(words, weights).and_then(|()| Self::trusted(words, weights))
    }

    /// The same without a pass over them, for tables that are part of the program. Damaged ones cause no
    /// panic and no endless step, but a trial may never end, and answers may hold any numbers.
    pub fn trusted(words: &'a [u16], weights: &'a [W]) -> Result<Self, Error> {
        Self::parse(words, weights).ok_or(Error::Malformed)
    }

    /// The same problem with its weights copied into `room`, where they can change.
    pub fn copied_to<'r>(
        &self,
        room: &'r mut [W],
    ) -> Result<Compact<'a, &'r mut [W], F, IS_CUT>, Error> {
        Ok(self.with_weights(copied(self.weights, room)?))
    }
}

impl<S, F: Packing, const IS_CUT: bool> Compact<'_, S, F, IS_CUT> {
    /// The length of the solver's workspace for so many `groups`, in `u32` words.
    pub const fn workspace_words(groups: usize) -> usize {
        groups.saturating_mul(if F::IS_SPIN { 3 } else { 3 + F::WORDS })
    }
}

impl<'a, S: Weights<Exact: Narrow>, F: Packing, const IS_CUT: bool> Compact<'a, S, F, IS_CUT> {
    fn parse(mut words: &'a [u16], weights: S) -> Option<Self> {
        let header = words.split_off(..size_of::<Header>() / 2)?;
        let header: &Header = bytemuck::try_from_bytes(bytemuck::must_cast_slice(header)).ok()?;
        let groups = usize::from(header.groups);
        let is_known = header.version == VERSION
            && usize::from(header.lanes) == F::CHOICES
            && (header.goal == CUT) == IS_CUT;
        let problem = Self {
            header,
            first_links: words.split_off(..groups + 1)?,
            loads: words.split_off(..if F::IS_SPIN { groups } else { 0 })?,
            table: words
                .split_off(..if F::IS_SPIN || IS_CUT { 0 } else { header.table_words.into() })?,
            neighbours: words,
            weights,
            totals: bytemuck::must_cast(header.totals.map(joined)),
            packing: PhantomData,
        };
        is_known.then_some(problem)
    }

    /// The same problem with its weights, which are unchanged, in other storage.
    #[doc(hidden)]
    #[inline(always)]
    pub fn with_weights<T>(&self, weights: T) -> Compact<'a, T, F, IS_CUT> {
        let Self { header, first_links, loads, table, neighbours, totals, packing, .. } = *self;
        Compact { header, first_links, loads, table, neighbours, weights, totals, packing }
    }

    /// Takes over what a change has made of the same problem.
    #[doc(hidden)]
    #[inline(always)]
    pub fn follow(&mut self, changed: &Self)
    where
        S: Copy,
    {
        (self.loads, self.weights, self.totals) = (changed.loads, changed.weights, changed.totals);
    }

    /// How many words it has.
    pub fn word_count(&self) -> usize {
        let lists = self.groups() * (1 + usize::from(F::IS_SPIN)) + 1 + self.neighbours.len();
        size_of::<Header>() / 2 + lists + self.table.len()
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

    /// The exact score of an assignment, which holds one choice for each group.
    pub fn score(&self, assignment: &[u32]) -> Score<i64> {
        let shares = (0..self.groups()).map(|group| self.value_below(group, group, assignment));
        Score::feasible(shares.fold(joined(self.header.constant), i32::wrapping_add).into())
    }

    /// A group's neighbours, and the factors of its links to them.
    #[inline(always)]
    pub(crate) fn links(&self, group: usize) -> (&[u16], &[S::Exact]) {
        let own = list(self.first_links, group);
        self.neighbours.get(own.clone()).zip(self.weights.exact().get(own)).unwrap_or_default()
    }

    /// The cost of each choice of a group. A cut has none.
    #[inline(always)]
    pub(crate) fn costs(&self, group: usize) -> &[S::Exact] {
        let choices = usize::from(self.header.choices);
        let first = self.neighbours.len().wrapping_add(group.wrapping_mul(choices));
        let own = self.weights.exact().get(first..first.wrapping_add(choices));
        own.filter(|_| !IS_CUT).unwrap_or_default()
    }

    /// The sum of the magnitudes of a spin's factors.
    #[inline(always)]
    pub(crate) fn load(&self, group: usize) -> u32 {
        match self.loads.get(group) {
            Some(&load) => load.into(),
            None => self.link_sums(group, (usize::MAX, 0)).into_iter().fold(0, u32::wrapping_add),
        }
    }

    /// The total of all groups' loads as the original has them, and the number of listed links.
    #[inline(always)]
    pub(crate) fn load_and_links(&self) -> (u32, u32) {
        let line = if IS_CUT { 1 } else { u32::from(self.header.heaviest_line) };
        let magnitude = self.totals.positive.wrapping_sub(self.totals.negative) as u32;
        (
            magnitude.wrapping_mul(if F::IS_SPIN { 2 } else { 4 * line }),
            self.neighbours.len() as u32,
        )
    }

    #[inline(always)]
    fn link_sums(&self, group: usize, replaced: (usize, i32)) -> [u32; 2] {
        sums_of_list(self.weights.exact(), self.first_links, group, replaced)
    }

    /// How far below 0, and above, the costs of a group can come if the weight at one place were `replaced`.
    #[inline(always)]
    fn reach(&self, group: usize, replaced: (usize, i32)) -> [u32; 2] {
        let links = self.link_sums(group, replaced);
        if IS_CUT {
            return links;
        }
        let (choices, largest) = (usize::from(self.header.choices), self.header.largest_cell);
        let first = self.neighbours.len().wrapping_add(group.wrapping_mul(choices));
        let own = signed_sums(self.weights.exact(), first..first.wrapping_add(choices), replaced);
        let both =
            |links: u32, own: u32| (links.min(1 << 15) * u32::from(largest)).saturating_add(own);
        [both(links[0], own[0]), both(links[1], own[1])]
    }

    /// What turns a stored weight into the user's.
    #[inline(always)]
    fn sign(&self) -> i32 {
        if !IS_CUT && self.header.goal == MAXIMIZE { -1 } else { 1 }
    }

    /// What a link with a factor of 1 is worth.
    #[inline(always)]
    pub(crate) fn cell(&self, own: usize, other: usize) -> i32 {
        match self.table.get(own.wrapping_mul(F::CHOICES).wrapping_add(other)) {
            Some(&cell) if !F::IS_SPIN && !IS_CUT => cell.into(),
            _ => ((own == other) != IS_CUT).into(),
        }
    }

    /// The value of a group's choice, and of its links to the groups below `limit`.
    #[inline(never)]
    fn value_below(&self, group: usize, limit: usize, assignment: &[u32]) -> i32 {
        let choice = |group: usize| assignment.get(group).map_or(0, |&choice| choice as usize);
        let (own, (neighbours, factors)) = (choice(group), self.links(group));
        let mut sum = self.costs(group).get(own).map_or(0, |cost| cost.get());
        for (&other, factor) in neighbours.iter().zip(factors) {
            if usize::from(other) < limit {
                let cell = self.cell(own, choice(other.into()));
                sum = sum.wrapping_add(factor.get().wrapping_mul(cell));
            }
        }
        sum.wrapping_mul(self.sign())
    }

    /// The score at which a trial's sum of costs is `energy`. That of spins counts each link as
    /// plus or minus its factor.
    #[inline(always)]
    pub(crate) fn score_at(&self, energy: i32) -> Score<i64> {
        let energy =
            if !IS_CUT && self.header.goal == MINIMIZE { energy } else { energy.wrapping_neg() };
        Score::feasible((self.totals.base.wrapping_add(energy) >> u32::from(F::IS_SPIN)).into())
    }

    #[inline(always)]
    pub(crate) fn first_score(&self) -> Score<i64> {
        Score::feasible(self.totals.first_value.into())
    }
}

impl<S: Weights<Exact: Narrow>, F: Packing, const IS_CUT: bool> Solvable
    for Compact<'_, S, F, IS_CUT>
{
    type Value = i64;

    #[inline(always)]
    fn shape(&self) -> Result<Shape, Error> {
        Ok(Shape::cut(self.groups(), self.header.choices.into()))
    }

    #[inline(always)]
    fn choices(&self, _group: usize) -> usize {
        self.header.choices.into()
    }

    #[inline(always)]
    fn sense(&self) -> Sense {
        if !IS_CUT && self.header.goal == MINIMIZE { Sense::Minimize } else { Sense::Maximize }
    }

    fn score(&self, assignment: &[u32]) -> Score<i64> {
        Self::score(self, assignment)
    }

    #[inline(always)]
    fn score_around(&self, group: usize, assignment: &[u32]) -> Option<Score<i64>> {
        Some(Score::feasible(self.value_below(group, usize::MAX, assignment).into()))
    }

    #[inline(always)]
    fn bound(&self) -> Option<i64> {
        IS_CUT.then_some(self.totals.positive.into())
    }
}

/// How far apart the costs that a group can come to may lie. A lane without a choice has more.
const fn room<F: Packing>() -> u32 {
    if F::TOP - 2 < LARGEST_COST { F::TOP - 2 } else { LARGEST_COST }
}

/// One copy serves weights in flash and in RAM.
#[inline(never)]
fn sums_of_list<W: Narrow>(
    weights: &[W],
    firsts: &[u16],
    index: usize,
    replaced: (usize, i32),
) -> [u32; 2] {
    signed_sums(weights, list(firsts, index), replaced)
}

/// The magnitudes of the negative and of the positive `weights` at some `places`, if the weight at one
/// place were `replaced`. Each counts for no more than 2^15, which is beyond any packing.
#[inline(always)]
fn signed_sums<W: Narrow>(weights: &[W], places: Range<usize>, replaced: (usize, i32)) -> [u32; 2] {
    let (mut below, mut above) = (0u32, 0u32);
    for place in places {
        let Some(weight) = weights.get(place) else { break };
        let weight = if place == replaced.0 { replaced.1 } else { weight.get() };
        let weight = if size_of::<W>() > 2 { weight.clamp(-1 << 15, 1 << 15) } else { weight };
        (below, above) =
            (below.wrapping_sub(weight.min(0) as u32), above.wrapping_add(weight.max(0) as u32));
    }
    [below, above]
}
