//! The integer method on a dense matrix of spins, one trial at a time.
//!
//! Few levels change in a sweep, so the fields are kept, and only the rows of those are added. Lanes
//! lie along a row. They are plain arrays, which the compiler turns into each back end's vectors.

use bytemuck::{Pod, Zeroable};

use crate::lanes::Task;
use crate::random::{mix, noise_bits};
use crate::{Lanes, Simd};

/// The spins that are looked at together. A row is a whole number of blocks.
pub const BLOCK: usize = 32;
/// The rows that are added in one pass over the fields.
const BUNDLE: usize = 4;

/// A symmetric matrix with a diagonal of zeros, row after row.
#[derive(Clone, Copy)]
pub enum Cells<'a> {
    /// In 8 bits.
    Bytes(&'a [i8]),
    /// In 16 bits.
    Halves(&'a [i16]),
}

/// Each spin gains by the sign of its *field*, which is its row times the spins and `sign`, plus its bias.
#[derive(Clone, Copy)]
pub struct Tables<'a> {
    /// The magnitudes in a row add up to less than 2^31.
    pub cells: Cells<'a>,
    /// No cell's magnitude is larger.
    pub largest: u16,
    /// 1 or -1.
    pub sign: i16,
    /// One for each row.
    pub biases: &'a [f64],
    /// One for each block.
    pub scales: &'a [Scales],
}

/// What stays the same in a block. Beyond the last spin, all are 0.
#[derive(Clone, Copy, Default)]
pub struct Scales {
    /// The biases, rounded.
    pub biases: [f32; BLOCK],
    /// The root of the sum of each row's squares.
    pub norms: [f32; BLOCK],
    /// Whether its spins bear so much on each other that, moving at once, they would swing to and fro.
    pub is_tight: bool,
}

/// The heat of one sweep, in norms.
#[derive(Clone, Copy, Debug)]
pub struct Heat {
    /// The field within which a level is 0.
    pub dead_zone: f32,
    /// What is taken from the field that holds a spin where it is.
    pub push: f32,
    /// The width of the noise.
    pub noise: f32,
}

/// A cache line of a trial's memory.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Line([u32; 16]);

/// One trial, in the caller's memory.
pub struct Trial<'a> {
    tables: Tables<'a>,
    simd: Simd,
    /// A field is the sum of these two. Rows of bytes are added to the narrow one, while it has room.
    wide: &'a mut [i32],
    narrow: &'a mut [i16],
    room: i32,
    levels: &'a mut [f32],
    random: &'a mut [u32],
    /// Where the rows begin that are yet to be added, and how often. Those beyond `waiting` count 0 times.
    bundle: [(usize, i16); BUNDLE],
    waiting: usize,
    changes: u64,
}

impl Tables<'_> {
    /// The memory of a trial.
    pub fn lines(&self) -> usize {
        4 * BLOCK * size_of::<u32>() / size_of::<Line>() * self.scales.len()
    }
}

impl<'a> Trial<'a> {
    /// All its levels are 0. `None` if the tables do not fit each other, or the `memory`.
    pub fn new(
        tables: Tables<'a>,
        memory: &'a mut [Line],
        [seed, trial]: [u64; 2],
        simd: Simd,
    ) -> Option<Self> {
        let memory = memory.get_mut(..tables.lines())?;
        memory.fill(Line::zeroed());
        let (width, mut words) =
            (BLOCK * tables.scales.len(), bytemuck::must_cast_slice_mut::<_, u32>(memory));
        let mut part = || words.split_off_mut(..width);
        let (wide, levels, random, narrow) = (part()?, part()?, part()?, part()?);
        let key = noise_bits(seed, trial, 0);
        random.iter_mut().zip(0..).for_each(|(it, spin)| *it = mix(key ^ mix(spin)));
        (tables.biases.len() <= width).then_some(Self {
            tables,
            simd,
            wide: bytemuck::must_cast_slice_mut(wide),
            narrow: bytemuck::must_cast_slice_mut(narrow).get_mut(..width)?,
            room: i16::MAX.into(),
            levels: bytemuck::must_cast_slice_mut(levels),
            random,
            bundle: [(0, 0); BUNDLE],
            waiting: 0,
            changes: 0,
        })
    }

    /// Gives each spin the level -1 for a choice of 0, and else 1.
    pub fn place(&mut self, choices: &[u32]) -> Option<()> {
        self.dispatch(Pass::Place(choices))
    }

    /// Visits each spin in turn.
    pub fn sweep(&mut self, heat: Heat) -> Option<()> {
        self.dispatch(Pass::Sweep(heat))
    }

    /// Gives each spin the sign of its exact field, until none moves.
    pub fn settle(&mut self) -> Option<()> {
        self.dispatch(Pass::Settle)
    }

    /// How many rows it has added.
    pub fn changes(&self) -> u64 {
        self.changes
    }

    /// For each spin, 1 if its level is, and else 0.
    pub fn choices(&self) -> impl Iterator<Item = u32> {
        self.levels.iter().take(self.tables.biases.len()).map(|&level| u32::from(level > 0.0))
    }

    /// Each spin's field, without its bias.
    pub fn fields(&self) -> impl Iterator<Item = i32> {
        let sums = self.wide.iter().zip(&*self.narrow).take(self.tables.biases.len());
        sums.map(|(wide, &narrow)| wide.wrapping_add(narrow.into()))
    }

    fn dispatch(&mut self, pass: Pass) -> Option<()> {
        self.simd.dispatch(Work { trial: self, pass })?
    }

    #[inline(always)]
    fn run<C: Cell>(&mut self, cells: &[C], pass: Pass) -> Option<()> {
        match pass {
            Pass::Place(choices) => {
                for (spin, &choice) in choices.iter().enumerate() {
                    self.set(cells, spin, if choice == 0 { -1.0 } else { 1.0 })?;
                }
            }
            Pass::Sweep(heat) => {
                for block in 0..self.tables.scales.len() {
                    self.visit(cells, block, heat)?;
                }
            }
            Pass::Settle => while self.round(cells)? {},
        }
        self.add_bundle(cells)
    }

    /// The spins of a block decide at once, and without the rows that are waiting. In a tight block, those
    /// that would move are then asked again, one by one.
    #[inline(always)]
    #[allow(clippy::indexing_slicing, reason = "each lane is below BLOCK")]
    fn visit<C: Cell>(&mut self, cells: &[C], block: usize, heat: Heat) -> Option<()> {
        const PER_BIT: f32 = 1.0 / 4_294_967_296.0;
        let scales = self.tables.scales.get(block)?;
        let (wide, narrow) = (part(self.wide, block)?, part(self.narrow, block)?);
        let (levels, random) =
            (part(self.levels, block)?, self.random.as_chunks_mut::<BLOCK>().0.get_mut(block)?);
        let (mut extras, mut wanted, mut moving) = ([0.0; BLOCK], [0.0; BLOCK], 0u32);
        for lane in 0..BLOCK {
            random[lane] = random[lane].wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let shake = random[lane] as i32 as f32 * (heat.noise * PER_BIT);
            extras[lane] =
                scales.biases[lane] + scales.norms[lane] * (shake - heat.push * levels[lane]);
            let field = wide[lane].wrapping_add(narrow[lane].into());
            wanted[lane] =
                level_at(field as f32 + extras[lane], scales.norms[lane] * heat.dead_zone);
            moving |= u32::from(wanted[lane] != levels[lane]) << lane;
        }
        while let lane @ ..BLOCK = moving.trailing_zeros() as usize {
            let (spin, mut level) = (BLOCK * block + lane, wanted[lane]);
            moving &= moving - 1;
            if scales.is_tight {
                level = level_at(
                    self.field(cells, spin)? as f32 + extras[lane],
                    scales.norms[lane] * heat.dead_zone,
                );
                if level == *self.levels.get(spin)? {
                    continue;
                }
            }
            self.set(cells, spin, level)?;
        }
        Some(())
    }

    /// With the rows that are waiting.
    #[inline(always)]
    fn field<C: Cell>(&self, cells: &[C], spin: usize) -> Option<i32> {
        let mut field = self.wide.get(spin)?.wrapping_add((*self.narrow.get(spin)?).into());
        for (first, times) in self.bundle {
            let cell: i32 = (*cells.get(first.wrapping_add(spin))?).into();
            field = field.wrapping_add(cell.wrapping_mul(times.into()));
        }
        Some(field)
    }

    /// One pass without heat. Returns whether a spin has moved.
    #[inline(always)]
    fn round<C: Cell>(&mut self, cells: &[C]) -> Option<bool> {
        let before = self.changes;
        for (spin, bias) in self.tables.biases.iter().enumerate() {
            let field = self.wide.get(spin)?.wrapping_add((*self.narrow.get(spin)?).into());
            let (drive, level) = (f64::from(field) + bias, *self.levels.get(spin)?);
            if level == 0.0 || drive * f64::from(level) < 0.0 {
                self.set(cells, spin, if drive > 0.0 { 1.0 } else { -1.0 })?;
                self.add_bundle(cells)?;
            }
        }
        Some(self.changes > before)
    }

    #[inline(always)]
    fn set<C: Cell>(&mut self, cells: &[C], spin: usize, level: f32) -> Option<()> {
        let old = core::mem::replace(self.levels.get_mut(spin)?, level);
        let times = ((level - old) as i16).wrapping_mul(self.tables.sign);
        *self.bundle.get_mut(self.waiting)? = (spin.wrapping_mul(self.wide.len()), times);
        (self.waiting, self.changes) = (self.waiting + 1, self.changes + 1);
        if self.waiting == BUNDLE {
            self.add_bundle(cells)?;
        }
        Some(())
    }

    #[inline(always)]
    #[allow(clippy::indexing_slicing, reason = "each place is below BUNDLE")]
    fn add_bundle<C: Cell>(&mut self, cells: &[C]) -> Option<()> {
        let (width, count) = (self.wide.len(), core::mem::take(&mut self.waiting));
        let row = |place: usize| {
            let (first, times) = self.bundle[place];
            Some((cells.get(first..)?.get(..width)?, times))
        };
        match count {
            0 => {}
            1 => C::add(self, [row(0)?]),
            _ => C::add(self, [row(0)?, row(1)?, row(2)?, row(3)?]),
        }
        self.bundle.iter_mut().for_each(|it| it.1 = 0);
        Some(())
    }
}

#[inline(always)]
fn part<T>(items: &[T], block: usize) -> Option<&[T; BLOCK]> {
    items.as_chunks().0.get(block)
}

#[inline(always)]
fn level_at(drive: f32, dead_zone: f32) -> f32 {
    let above = if drive > dead_zone { 1.0 } else { 0.0 };
    if drive < -dead_zone { -1.0 } else { above }
}

trait Cell: Copy + Into<i32> {
    /// Adds each of the `rows`, which are as long as the fields, so many times.
    fn add<const N: usize>(trial: &mut Trial, rows: [(&[Self], i16); N]);
}

impl Cell for i8 {
    #[inline(always)]
    fn add<const N: usize>(trial: &mut Trial, rows: [(&[i8], i16); N]) {
        let times: i32 = rows.iter().map(|row| i32::from(row.1.unsigned_abs())).sum();
        let need = times * i32::from(trial.tables.largest);
        if need > trial.room {
            for (wide, narrow) in trial.wide.iter_mut().zip(&mut *trial.narrow) {
                *wide = wide.wrapping_add(core::mem::take(narrow).into());
            }
            trial.room = i16::MAX.into();
        }
        trial.room -= need;
        add_rows(trial.narrow, rows, |sum, cell, times| {
            sum.wrapping_add(times.wrapping_mul(cell.into()))
        });
    }
}

impl Cell for i16 {
    #[inline(always)]
    fn add<const N: usize>(trial: &mut Trial, rows: [(&[i16], i16); N]) {
        add_rows(trial.wide, rows, |sum, cell, times| {
            sum.wrapping_add(i32::from(times) * i32::from(cell))
        });
    }
}

#[inline(always)]
#[allow(clippy::indexing_slicing, reason = "the lengths are compared first")]
fn add_rows<C: Copy, S: Copy, const N: usize>(
    sums: &mut [S],
    rows: [(&[C], i16); N],
    plus: impl Fn(S, C, i16) -> S,
) {
    // One plain loop, without checks inside, is what the compiler vectorises.
    if rows.iter().any(|row| row.0.len() != sums.len()) {
        return;
    }
    for (place, own) in sums.iter_mut().enumerate() {
        *own = rows.iter().fold(*own, |sum, row| plus(sum, row.0[place], row.1));
    }
}

#[derive(Clone, Copy)]
enum Pass<'a> {
    Place(&'a [u32]),
    Sweep(Heat),
    Settle,
}

struct Work<'a, 'b> {
    trial: &'a mut Trial<'b>,
    pass: Pass<'a>,
}

impl Task for Work<'_, '_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Option<()> {
        match self.trial.tables.cells {
            Cells::Bytes(cells) => self.trial.run(cells, self.pass),
            Cells::Halves(cells) => self.trial.run(cells, self.pass),
        }
    }
}
