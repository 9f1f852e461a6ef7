//! The tables of the core's `Network`, on which the integer method runs.

use polychoice_core::NetworkSummary;
use polychoice_kernels::WholeNetwork;

use crate::error::Result;

/// The sections of a network, as its layout lists them. Those from `choice_ends` on are for tables.
#[derive(Default)]
pub(super) struct Sections<'a> {
    pub(super) maximize: bool,
    pub(super) parts: usize,
    pub(super) link_ends: &'a [u32],
    pub(super) neighbours: &'a [u32],
    pub(super) choice_ends: &'a [u32],
    pub(super) tables: &'a [u32],
    pub(super) cell_ends: &'a [u32],
    pub(super) line_lengths: &'a [u32],
}

pub(crate) struct NetworkTables {
    pub(crate) words: Vec<u32>,
    pub(crate) weights: Vec<i32>,
    pub(crate) constant: i64,
    summary: NetworkSummary,
    slots: usize,
    /// The multiplications of a sweep.
    entries: usize,
    is_narrow: bool,
}

impl NetworkTables {
    /// `weights` holds the costs, the factors and the cells.
    pub(super) fn new(sections: Sections, weights: Vec<i32>, constant: i64) -> Result<Self> {
        const LAYOUT_VERSION: u32 = 1;
        let Sections {
            maximize,
            parts,
            link_ends,
            neighbours,
            choice_ends,
            tables,
            cell_ends,
            line_lengths,
        } = sections;
        let header = [
            LAYOUT_VERSION,
            maximize.into(),
            link_ends.len() as u32,
            cell_ends.len() as u32,
            parts as u32,
        ];
        let words =
            [&header, link_ends, neighbours, choice_ends, tables, cell_ends, line_lengths].concat();
        let summary = WholeNetwork::summarise_trusted(&words, &weights, constant)?;
        let (width, choices) =
            (if parts == 2 { 1 } else { parts }, choice_ends.last().map_or(0, |&end| end as usize));
        let cells = |&table: &u32| {
            6 * (cell_ends[table as usize]
                - table.checked_sub(1).map_or(0, |it| cell_ends[it as usize]))
                as usize
        };
        let factors = &weights[parts * link_ends.len() + choices..][..neighbours.len()];
        let load: u64 = factors.iter().map(|factor| u64::from(factor.unsigned_abs())).sum();
        Ok(Self {
            slots: width * link_ends.len() + choices,
            entries: width * neighbours.len() + tables.iter().map(cells).sum::<usize>(),
            is_narrow: load * width.min(2) as u64 <= 110 * link_ends.len() as u64,
            words,
            weights,
            constant,
            summary,
        })
    }

    pub(crate) fn core(&self) -> Result<WholeNetwork<'_>> {
        Ok(WholeNetwork::with_summary(&self.words, &self.weights[..], self.summary)?)
    }

    /// The work of one sweep of a batch of `lanes` trials.
    pub(crate) fn sweep_work(&self, lanes: u64) -> f64 {
        /// The bytes of views beyond which most neighbours are a trip to the next cache, and to memory.
        const CACHES: [u64; 2] = [1 << 20, 5 << 20];
        if lanes == 1 {
            return 1.2 * self.entries as f64 + 14.0 * self.slots as f64;
        }
        let misses = CACHES.iter().filter(|&&cache| self.slots as u64 * lanes > cache).count();
        let entry = if self.is_narrow { 0.45 } else { 0.7 } + [0.0, 0.5, 3.0][misses];
        entry * self.entries as f64 + 6.0 * self.slots as f64
    }
}
