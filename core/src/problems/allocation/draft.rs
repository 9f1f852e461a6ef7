//! From plain lists of costs, rows and links to an allocation, without a heap.

use core::ops::{Range, RangeInclusive};

use bytemuck::Zeroable;

use super::first_prices::ROUNDS;
use super::layout::{Header, REACH, RowScale, VERSION, kind, number, number_words};
use super::scales::Amounts;
use super::{Allocation, list};
use crate::error::require;
use crate::problems::prepared::{Writer, halves, joined, seal, word};
use crate::{Addend, Error, Narrow, Sense};

/// A hard row of an [`AllocationDraft`].
#[derive(Clone, Copy, Debug)]
pub struct DraftRow<'a> {
    addends: &'a [Addend],
    bounds: [i32; 2],
}

impl<'a> DraftRow<'a> {
    /// The sum of `addends` must lie within `bounds`, in which `i32::MIN` and `i32::MAX` stand for none.
    pub const fn new(addends: &'a [Addend], bounds: RangeInclusive<i32>) -> Self {
        Self { addends, bounds: [*bounds.start(), *bounds.end()] }
    }

    /// Its sum at choice 0 in every group.
    fn first_sum(&self) -> i64 {
        let held = self.addends.iter().filter(|it| (it.literal.choice == 0) != it.literal.negated);
        held.map(|it| i64::from(it.coefficient)).sum()
    }
}

/// Costs on a pair of groups in an [`AllocationDraft`].
#[derive(Clone, Copy, Debug)]
pub struct DraftLink<'a> {
    groups: [usize; 2],
    factor: i32,
    cells: &'a [i32],
}

impl<'a> DraftLink<'a> {
    /// `factor` times a table of `cells`, with a line for each choice of `u` and a column for each of
    /// `v`. Equal tables are stored once.
    pub const fn new(u: usize, v: usize, factor: i32, cells: &'a [i32]) -> Self {
        Self { groups: [u, v], factor, cells }
    }
}

/// The parts of an [`Allocation`], whose documentation has an example.
#[derive(Clone, Copy, Debug)]
pub struct AllocationDraft<'a> {
    sense: Sense,
    sizes: &'a [u32],
    costs: &'a [i32],
    constant: i64,
    rows: &'a [DraftRow<'a>],
    links: &'a [DraftLink<'a>],
}

impl<'a> AllocationDraft<'a> {
    /// Groups of these `sizes`, with the `costs` of their choices, one group after another.
    pub const fn new(sense: Sense, sizes: &'a [u32], costs: &'a [i32]) -> Self {
        Self { sense, sizes, costs, constant: 0, rows: &[], links: &[] }
    }

    /// The same with a `constant` in every value.
    pub const fn with_constant(self, constant: i64) -> Self {
        Self { constant, ..self }
    }

    /// The same under `rows`, which are numbered from 0.
    pub const fn with_rows(self, rows: &'a [DraftRow<'a>]) -> Self {
        Self { rows, ..self }
    }

    /// The same with `links`, of which no two join the same groups.
    pub const fn with_links(self, links: &'a [DraftLink<'a>]) -> Self {
        Self { links, ..self }
    }

    /// Checks and scales the problem, and writes it into the start of `words` and `weights`.
    ///
    /// With n groups, s choices, r rows, e choices that addends stand for, l links and c cells in their
    /// tables, `20 + n + 3s + 9r + 2e` words and `s + 4r` weights of `i16` are enough. Links take
    /// `1 + n + 8l + c` more words and `2l` more weights, and `i32` weights `s + r + e + c` more words.
    ///
    /// Only `i32` weights go with a coefficient beyond 2,047. The magnitudes of a row add up to less
    /// than 2^29, and each cost is below that; otherwise the error is [`Error::BadWeight`]. More than
    /// 32,767 rows, or 65,535 of s + e, of 2l or of c, is [`Error::TooLarge`]. It finds the first prices in
    /// 48 passes over the problem.
    pub fn build<'r, W: Narrow, const LINKS: bool>(
        &self,
        words: &'r mut [u16],
        weights: &'r mut [W],
    ) -> Result<Allocation<'r, &'r mut [W], LINKS>, Error> {
        require(LINKS || self.links.is_empty(), Error::Malformed)?;
        require(self.constant.unsigned_abs() < 1 << 62, Error::BadWeight)?;
        let first_sums = self.rows.iter().map(|row| words_of::<W>(row.first_sum()));
        let has_sums = !LINKS && first_sums.clone().all(|it| it.is_some());
        let mut header = Header {
            version: VERSION,
            kind: kind::<W>(LINKS),
            maximize: (self.sense == Sense::Maximize).into(),
            groups: word(self.sizes.len())?,
            rows: word(2 * self.rows.len())? / 2,
            sum_words: if has_sums { word(self.rows.len() * number_words::<W>())? } else { 0 },
            constant: [0, 16, 32, 48].map(|shift| (self.constant >> shift) as u16),
            ..Header::zeroed()
        };
        let (mut words, mut weights) = (Writer::new(words), Writer::new(weights));
        words.extend(bytemuck::must_cast_slice(&[header]).iter().copied())?;
        self.write_choices(&mut words, &mut weights)?;
        let first_scale = self.write_entries::<W>(&mut words)?;
        if LINKS {
            self.write_links(&mut words, &mut weights)?;
        } else if has_sums {
            words.extend(first_sums.flatten().flatten())?;
        }
        weights.extend((0..8 / size_of::<W>() * self.rows.len()).map(|_| W::default()))?;

        let (words, weights) = (words.finish(), weights.finish());
        let plain = Allocation::<&[W], LINKS>::trusted(words, weights)?;
        plain.scale_costs(&mut header)?;
        let (regret, rows_a_choice) = (joined(header.regret) as u32, plain.rows_a_choice());
        overwrite(words, 0, bytemuck::must_cast_slice(&[header]));
        for (row, limit) in self.rows.iter().enumerate() {
            let only_forbids =
                limit.bounds[1] == 0 && limit.addends.iter().all(|it| it.coefficient >= 0);
            let amounts = self.amounts(&Allocation::<&[W], LINKS>::trusted(words, weights)?, row);
            let scale = amounts.scale::<W>(regret, rows_a_choice, only_forbids)?;
            put_scale(words, first_scale, row, scale);
        }
        self.write_first_prices::<W, LINKS>(words, weights, first_scale).ok_or(Error::Malformed)?;
        let mut problem =
            Allocation::<_, LINKS>::parse(words, &mut *weights).ok_or(Error::Malformed)?;
        for (row, limit) in self.rows.iter().enumerate() {
            problem.set_bounds(row, limit.bounds[0]..=limit.bounds[1])?;
        }
        seal(words, weights);
        Allocation::parse(words, weights).ok_or(Error::Malformed)
    }

    /// The weights that are to hold the rows' bounds hold their sums meanwhile.
    fn write_first_prices<W: Narrow, const LINKS: bool>(
        &self,
        words: &mut [u16],
        weights: &mut [W],
        first_scale: usize,
    ) -> Option<()> {
        for round in 0..ROUNDS {
            Allocation::<_, LINKS>::parse(words, &mut *weights)?.note_sums()?;
            for (row, limit) in self.rows.iter().enumerate() {
                let problem = Allocation::<_, LINKS>::parse(words, &*weights)?;
                let old = problem.scales.get(row)?;
                let first = halves(old.stepped(round, problem.bounds(row)[0], limit.bounds));
                put_scale(words, first_scale, row, RowScale { first, ..*old });
            }
        }
        Some(())
    }

    fn stored<W: Narrow>(&self, weight: i32) -> Result<W, Error> {
        require(weight.unsigned_abs() < REACH as u32, Error::BadWeight)?;
        W::of(if self.sense == Sense::Maximize { -weight } else { weight }.into())
    }

    fn write_choices<W: Narrow>(
        &self,
        words: &mut Writer<u16>,
        weights: &mut Writer<W>,
    ) -> Result<(), Error> {
        let mut slots = 0usize;
        words.push(0)?;
        for &size in self.sizes {
            require(size > 0, Error::TooFewChoices)?;
            slots = slots.saturating_add(size as usize);
            words.push(word(slots)?)?;
        }
        require(slots == self.costs.len(), Error::OutOfRange)?;
        self.costs.iter().try_for_each(|&cost| weights.push(self.stored(cost)?))
    }

    /// Shows `visit` each slot that an addend stands for, with its row and its coefficient.
    fn each_entry(
        &self,
        first_choices: &[u16],
        mut visit: impl FnMut(usize, usize, i32) -> Option<()>,
    ) -> Result<(), Error> {
        for (row, limit) in self.rows.iter().enumerate() {
            for &Addend { coefficient, literal } in limit.addends {
                let slots = list(first_choices, literal.group as usize);
                let named = slots.clone().nth(literal.choice as usize).ok_or(Error::OutOfRange)?;
                let slots = if literal.negated { slots } else { named..named + 1 };
                for slot in slots.filter(|&slot| (slot == named) != literal.negated) {
                    visit(slot, row, coefficient).ok_or(Error::TooLarge)?;
                }
            }
        }
        Ok(())
    }

    /// Writes all that follows the groups, up to the links. Returns where the rows' scales begin.
    fn write_entries<W: Narrow>(&self, words: &mut Writer<u16>) -> Result<usize, Error> {
        let (first_choice, width) = (size_of::<Header>() / 2, 1 + number_words::<W>());
        let (first_count, slots) = (words.len(), self.costs.len());
        let first_scale = first_count + slots + 1;
        words.extend((0..slots + 1 + self.rows.len() * size_of::<RowScale>() / 2).map(|_| 0))?;
        let first_entry = words.len();

        // A counting sort: each slot's word holds its count, then its start, and then its end.
        let (head, firsts) =
            words.written().split_at_mut_checked(first_count).ok_or(Error::Full)?;
        self.each_entry(head.get(first_choice..).unwrap_or_default(), |slot, _, _| {
            let count = firsts.get_mut(slot + 1)?;
            count.checked_add(1).map(|more| *count = more)
        })?;
        let mut total = 0;
        for first in firsts.iter_mut().take(slots + 1).skip(1) {
            // Each begins with an entry of 0 in row 0, for the case that it has no other.
            total += 1 + usize::from(core::mem::replace(first, word(total + 1)?));
        }
        words.extend((0..width * usize::from(word(total)?)).map(|_| 0))?;
        let (head, entries) =
            words.written().split_at_mut_checked(first_entry).ok_or(Error::Full)?;
        let (head, firsts) = head.split_at_mut_checked(first_count).ok_or(Error::Full)?;
        let mut fits = true;
        self.each_entry(head.get(first_choice..).unwrap_or_default(), |slot, row, amount| {
            let next = firsts.get_mut(slot + 1)?;
            fits &= put_entry::<W>(entries, usize::from(*next), row, amount.into());
            *next += 1;
            Some(())
        })?;
        require(fits, Error::BadWeight)?;
        let kept = merge_repeats::<W>(firsts.get_mut(..slots + 1).unwrap_or_default(), entries)?;
        words.truncate(first_entry + width * kept);
        Ok(first_scale)
    }

    /// What the entries of a row come to. A slot that the row names twice counts twice.
    fn amounts<W: Narrow, const LINKS: bool>(
        &self,
        problem: &Allocation<&[W], LINKS>,
        row: usize,
    ) -> Amounts {
        let mut amounts = Amounts::default();
        let alone = Self { rows: self.rows.get(row..=row).unwrap_or_default(), ..*self };
        // The addends have been checked.
        let _ = alone.each_entry(problem.first_choices, |slot, _, coefficient| {
            let merged = problem.entries(slot).find(|it| it.0 == row).map_or(0, |it| it.1);
            amounts.total += u64::from(coefficient.unsigned_abs());
            amounts.count += u32::from(coefficient != 0);
            amounts.largest = amounts.largest.max(merged.unsigned_abs());
            Some(())
        });
        amounts
    }

    fn write_links<W: Narrow>(
        &self,
        words: &mut Writer<u16>,
        weights: &mut Writer<W>,
    ) -> Result<(), Error> {
        let (first_count, groups) = (words.len(), self.sizes.len());
        let (first_link, first_factor) = (first_count + groups + 1, weights.len());
        let ends = usize::from(word(2 * self.links.len())?);
        words.extend((0..groups + 1 + 4 * ends).map(|_| 0))?;
        weights.extend((0..ends).map(|_| W::default()))?;
        let firsts = words.written().get_mut(first_count..first_link).unwrap_or_default();
        for &group in self.links.iter().flat_map(|link| &link.groups) {
            *firsts.get_mut(group.saturating_add(1)).ok_or(Error::OutOfRange)? += 1;
        }
        firsts.iter_mut().fold(0, |total, first| total + core::mem::replace(first, total));

        let first_cell = words.len();
        for link in self.links {
            let [u, v] = link.groups;
            let [lines, length] = [u, v].map(|it| self.sizes.get(it).map_or(0, |&it| it as usize));
            require(u != v && lines * length == link.cells.len(), Error::Malformed)?;
            let first = word(shared_table::<W>(words, first_cell, link.cells)?)?;
            for (group, other, strides) in [(u, v, [length as u16, 1]), (v, u, [1, length as u16])]
            {
                let next = words.written().get_mut(first_count + group + 1).ok_or(Error::Full)?;
                let entry = usize::from(core::mem::replace(next, *next + 1));
                let end = [other as u16, first, strides[0], strides[1]];
                overwrite(words.written(), first_link + 4 * entry, &end);
                overwrite(weights.written(), first_factor + entry, &[self.stored(link.factor)?]);
            }
        }
        let (firsts, ends) = words
            .written()
            .get(first_count..)
            .and_then(|it| it.split_at_checked(groups + 1))
            .unzip();
        let other = |entry: usize| ends?.get(4 * entry);
        let has_repeat = |own: Range<usize>| {
            own.clone().any(|entry| (own.start..entry).any(|it| other(it) == other(entry)))
        };
        let mut lists = (0..groups).map(|group| list(firsts.unwrap_or_default(), group));
        require(!lists.any(has_repeat), Error::Malformed)
    }
}

fn overwrite<T: Copy>(all: &mut [T], first: usize, items: &[T]) {
    all.iter_mut().skip(first).zip(items).for_each(|(to, from)| *to = *from);
}

fn put_scale(words: &mut [u16], first_scale: usize, row: usize, scale: RowScale) {
    let place = first_scale + row * size_of::<RowScale>() / 2;
    overwrite(words, place, bytemuck::must_cast_slice(&[scale]));
}

/// The words of a number, if they can hold it.
fn words_of<W: Narrow>(amount: i64) -> Option<impl Iterator<Item = u16>> {
    let words = halves(amount as i32);
    (i64::from(number::<W>(&words)) == amount).then(|| words.into_iter().take(number_words::<W>()))
}

/// Returns whether the amount fits.
fn put_entry<W: Narrow>(entries: &mut [u16], place: usize, row: usize, amount: i64) -> bool {
    let own = entries.iter_mut().skip(place * (1 + number_words::<W>()));
    let words = words_of::<W>(amount).map(|words| [2 * row as u16].into_iter().chain(words));
    words.map(|words| own.zip(words).for_each(|(to, from)| *to = from)).is_some()
}

/// Adds up each slot's entries in one row, which lie side by side. Returns how many are left, with one for each slot at least.
fn merge_repeats<W: Narrow>(firsts: &mut [u16], entries: &mut [u16]) -> Result<usize, Error> {
    let entry = |entries: &[u16], place: usize| {
        let (row, amount) = entries.get(place * (1 + number_words::<W>())..)?.split_first()?;
        Some((usize::from(*row >> 1), i64::from(number::<W>(amount))))
    };
    let (mut next, mut kept) = (0, 0);
    for end in firsts.iter_mut().skip(1) {
        let first = kept;
        while let Some((row, mut amount)) = entry(entries, next).filter(|_| next < (*end).into()) {
            next += 1;
            while let Some(same) =
                entry(entries, next).filter(|it| next < (*end).into() && it.0 == row)
            {
                (amount, next) = (amount + same.1, next + 1);
            }
            require(put_entry::<W>(entries, kept, row, amount), Error::BadWeight)?;
            kept += usize::from(amount != 0);
        }
        kept = kept.max(first + 1);
        entries
            .get_mut((kept - 1) * (1 + number_words::<W>()))
            .into_iter()
            .for_each(|head| *head |= 1);
        *end = kept as u16;
    }
    Ok(kept)
}

/// The first cell of a table among those from word `first` on, to which it is added if it is new.
fn shared_table<W: Narrow>(
    words: &mut Writer<u16>,
    first: usize,
    cells: &[i32],
) -> Result<usize, Error> {
    let stored = words.written().get(first..).unwrap_or_default();
    let count = stored.len() / number_words::<W>();
    let begins_at = |place: &usize| {
        let rest = stored.chunks_exact(number_words::<W>()).skip(*place).map(number::<W>);
        rest.take(cells.len()).eq(cells.iter().copied())
    };
    if let Some(place) = (0..count).find(begins_at) {
        return Ok(place);
    }
    for &cell in cells {
        words.extend(words_of::<W>(cell.into()).ok_or(Error::BadWeight)?)?;
    }
    Ok(count)
}
