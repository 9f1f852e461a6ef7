//! The layout of the caller's memory.
//!
//! With m groups and L trials side by side, it holds in `u32` words: m levels, m starts, L + 1
//! rows of m choices (one for each trial and one for the best answer), and then the vectors.

use crate::method::memory::{registers, trials, workspace_words};
use crate::method::{Arena, Dynamics};
use crate::{Error, Lanes, Shape, Simd};

/// The most trials that run side by side on this target.
const MAX_TRIALS: usize = Simd::Auto.lanes();

/// The assignments of the trials that have just been rounded, and the best one so far.
pub(super) struct Rows<'w> {
    choices: &'w mut [u32],
    groups: usize,
    /// The row of each trial. A trial that sets a record trades rows with `best`: nothing is copied.
    of_trial: [u8; MAX_TRIALS],
    best: u8,
    pub(super) trials: usize,
}

impl Rows<'_> {
    fn range(&self, row: u8) -> core::ops::Range<usize> {
        usize::from(row) * self.groups..(usize::from(row) + 1) * self.groups
    }

    pub(super) fn trial(&self, lane: usize) -> &[u32] {
        let row = self.of_trial.get(lane).copied().unwrap_or_default();
        self.choices.get(self.range(row)).unwrap_or_default()
    }

    pub(super) fn best(&self) -> &[u32] {
        self.choices.get(self.range(self.best)).unwrap_or_default()
    }

    pub(super) fn best_mut(&mut self) -> &mut [u32] {
        let range = self.range(self.best);
        self.choices.get_mut(range).unwrap_or_default()
    }

    /// Sets the choice of `group` in each trial.
    pub(super) fn record(&mut self, group: usize, choices: &[f32]) {
        for (&row, &choice) in self.of_trial.iter().zip(choices).take(self.trials) {
            if let Some(entry) = self.choices.get_mut(usize::from(row) * self.groups + group) {
                *entry = choice as u32;
            }
        }
    }

    pub(super) fn make_best(&mut self, lane: usize) {
        if let Some(row) = self.of_trial.get_mut(lane) {
            core::mem::swap(row, &mut self.best);
        }
    }
}

pub(super) struct Workspace<'w> {
    shape: Shape,
    pub(super) levels: &'w mut [u32],
    pub(super) starts: &'w mut [u32],
    pub(super) rows: Rows<'w>,
    vectors: &'w mut [u32],
}

impl<'w> Workspace<'w> {
    /// A workspace whose starts and best answer are all choice 0.
    pub(super) fn new<M: Dynamics>(
        mut words: &'w mut [u32],
        shape: Shape,
        simd: Simd,
    ) -> Result<Self, Error> {
        let needed = workspace_words::<M>(shape, simd);
        crate::error::require(words.len() >= needed, Error::WorkspaceTooSmall { needed })?;
        let (groups, trials) = (shape.groups, trials(shape, simd));
        let mut take = |len: usize| words.split_off_mut(..len).unwrap_or_default();
        let (levels, starts, choices) = (take(groups), take(groups), take(groups * (trials + 1)));
        let of_trial = core::array::from_fn(|lane| lane as u8 + 1);
        let mut rows = Rows { choices, groups, of_trial, best: 0, trials };
        starts.fill(0);
        rows.best_mut().fill(0);
        Ok(Self { shape, levels, starts, rows, vectors: words })
    }

    #[inline(always)]
    pub(super) fn split<V: Lanes, M: Dynamics>(&mut self) -> Option<(Arena<'_, V>, &mut Rows<'w>)> {
        let misalignment = self.vectors.as_ptr().addr().wrapping_neg() % align_of::<V>();
        let aligned = self.vectors.get_mut(misalignment / size_of::<u32>()..)?;
        let whole = aligned.get_mut(..aligned.len() / V::WIDTH * V::WIDTH)?;
        let (streams, mut rest) =
            bytemuck::try_cast_slice_mut(whole).ok()?.split_first_chunk_mut()?;
        let arena = Arena {
            streams,
            registers: rest.split_off_mut(..registers::<M>())?,
            field: rest.split_off_mut(..self.shape.widest)?,
            y: rest.split_off_mut(..self.shape.slots)?,
            arrays: rest.split_off_mut(..self.shape.slots * M::ARRAYS)?,
            memory: rest.split_off_mut(..self.shape.memory)?,
            levels: self.levels,
            starts: self.starts,
        };
        Some((arena, &mut self.rows))
    }
}
