//! A symmetric matrix of small whole numbers, in the narrowest cells that hold them.

use polychoice_core::matrix::{BLOCK, Cells};

/// Its diagonal is 0.
#[derive(Debug)]
pub struct Couplings {
    order: usize,
    store: Store,
    /// The power of two by which the cells are divided.
    unit: u16,
    /// For each row.
    sizes: Vec<RowSizes>,
}

#[derive(Debug)]
enum Store {
    Bytes(Vec<i8>),
    Halves(Vec<i16>),
}

/// [`Couplings`] while they are filled in.
pub struct CouplingsDraft {
    order: usize,
    /// Only those above the diagonal count.
    cells: Vec<i16>,
}

/// Evaluates `$body` with a `$row` of the `$couplings`, in whichever type it has.
macro_rules! with_row {
    ($couplings:expr, $number:expr, |$row:ident| $body:expr) => {{
        let order = $couplings.order;
        let first = $number * width(order);
        match &$couplings.store {
            Store::Bytes(cells) => {
                let $row = &cells[first..][..order];
                $body
            }
            Store::Halves(cells) => {
                let $row = &cells[first..][..order];
                $body
            }
        }
    }};
}

fn width(order: usize) -> usize {
    order.next_multiple_of(BLOCK)
}

impl CouplingsDraft {
    /// The most rows. Their sums then fit 31 bits.
    pub const MOST_ROWS: usize = 1 << 16;

    /// The memory that it takes at most.
    pub fn bytes(order: usize) -> u64 {
        3 * order as u64 * width(order) as u64
    }

    /// All its cells are 0. `None` if it would have too many rows.
    pub fn new(order: usize) -> Option<Self> {
        (order <= Self::MOST_ROWS).then(|| Self { order, cells: vec![0; order * width(order)] })
    }

    /// Adds to the coupling of two different spins, and returns it. `None` if it does not fit.
    #[inline]
    pub fn add(&mut self, one: usize, other: usize, weight: i32) -> Option<i16> {
        let cell = &mut self.cells[one.min(other) * width(self.order) + one.max(other)];
        let sum = i16::try_from(weight.checked_add((*cell).into())?).ok()?;
        (sum != i16::MIN).then(|| *cell = sum).map(|()| sum)
    }

    /// The couplings.
    pub fn finish(self) -> Couplings {
        let Self { order, mut cells } = self;
        let (bits, largest) = cells.iter().fold((0, 0), |(bits, largest): (i16, i16), cell| {
            (bits | cell, largest.max(cell.wrapping_abs()))
        });
        let shift = bits.trailing_zeros() % i16::BITS;
        let store = if largest >> shift <= i8::MAX.into() {
            let bytes = Vec::from_iter(cells.iter().map(|cell| (cell >> shift) as i8));
            drop(cells);
            Store::Bytes(mirrored(bytes, order))
        } else {
            cells.iter_mut().for_each(|cell| *cell >>= shift);
            Store::Halves(mirrored(cells, order))
        };
        Couplings::new(order, store, 1 << shift)
    }
}

/// Fills in the cells below the diagonal, in tiles that stay in the cache.
fn mirrored<C: Copy>(mut cells: Vec<C>, order: usize) -> Vec<C> {
    const TILE: usize = 64;
    let width = width(order);
    for top in (0..order).step_by(TILE) {
        for left in (0..=top).step_by(TILE) {
            for row in top..order.min(top + TILE) {
                for column in left..row.min(left + TILE) {
                    cells[row * width + column] = cells[column * width + row];
                }
            }
        }
    }
    cells
}

impl Couplings {
    fn new(order: usize, store: Store, unit: u16) -> Self {
        let mut couplings = Self { order, store, unit, sizes: Vec::new() };
        couplings.sizes = (0..order).map(|spin| couplings.measure(spin)).collect();
        couplings
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        match &self.store {
            Store::Bytes(cells) => size_of_val(&cells[..]),
            Store::Halves(cells) => size_of_val(&cells[..]),
        }
    }

    /// One coupling.
    pub fn get(&self, one: usize, other: usize) -> i32 {
        i32::from(self.unit) * with_row!(self, one, |row| i32::from(row[other]))
    }

    /// The couplings of a spin that are not 0, each with its other spin.
    pub fn of(&self, spin: usize) -> impl Iterator<Item = (usize, i32)> + Clone {
        (0..self.order).map(move |other| (other, self.get(spin, other))).filter(|it| it.1 != 0)
    }

    /// The sum of the first couplings of a spin, each times one of the `values`, which are -1, 0 or 1.
    pub fn weighted_sum(&self, spin: usize, values: &[i16]) -> i64 {
        fn sum<C: Copy + Into<i16>>(row: &[C], values: &[i16]) -> i32 {
            let products = row.iter().zip(values).map(|(&it, value)| value.wrapping_mul(it.into()));
            products.fold(0, |sum, product| sum.wrapping_add(product.into()))
        }
        i64::from(self.unit) * i64::from(with_row!(self, spin, |row| sum(row, values)))
    }

    /// What the couplings of a spin come to.
    pub fn sizes(&self, spin: usize) -> RowSizes {
        self.sizes[spin]
    }

    /// Whether all couplings that are not 0 have the magnitude of a cell of 1.
    pub fn is_uniform(&self) -> bool {
        self.sizes.iter().all(|it| it.largest <= self.unit.into())
    }

    /// The first pair whose coupling has the largest magnitude, unless all are 0.
    pub fn heaviest(&self) -> Option<(usize, usize)> {
        let largest = self.sizes.iter().fold(0.0, |most, it| it.largest.max(most));
        let spin = self.sizes.iter().position(|it| it.largest == largest)?;
        Some((spin, self.of(spin).find(|it| f64::from(it.1.abs()) == largest)?.0))
    }

    fn measure(&self, spin: usize) -> RowSizes {
        fn sizes<C: Copy + Into<i16>>(row: &[C]) -> (i16, [i32; 2], u64) {
            let cells = || row.iter().map(|&cell| cell.into());
            let square = |it: i16| i32::from(it).wrapping_mul(it.into());
            let squares = match size_of::<C>() {
                1 => cells().fold(0, |sum: i32, it| sum.wrapping_add(square(it))) as u64,
                _ => cells().fold(0, |sum: u64, it| sum.wrapping_add(square(it) as u64)),
            };
            let add = |sum: i32, it: i16| sum.wrapping_add(it.into());
            let magnitudes = || cells().map(i16::wrapping_abs);
            (
                magnitudes().fold(0, i16::max),
                [cells().fold(0, add), magnitudes().fold(0, add)],
                squares,
            )
        }
        let (largest, sums, squares) = with_row!(self, spin, |row| sizes(row));
        let ([sum, total], unit) = (sums.map(f64::from), f64::from(self.unit));
        RowSizes {
            largest: unit * f64::from(largest),
            total: unit * total,
            norm: unit * (squares as f64).sqrt(),
            scatter: unit * (squares as f64 - sum * sum / self.order as f64).max(0.0).sqrt(),
        }
    }

    /// The couplings among some `spins`.
    pub(super) fn among(&self, spins: &[usize]) -> Self {
        fn picked<C: Copy + Default>(cells: &[C], order: usize, spins: &[usize]) -> Vec<C> {
            let mut picked = vec![C::default(); spins.len() * width(spins.len())];
            for (own, spin) in picked.chunks_mut(width(spins.len()).max(1)).zip(spins) {
                let row = &cells[spin * width(order)..];
                own.iter_mut().zip(spins).for_each(|(cell, &other)| *cell = row[other]);
            }
            picked
        }
        let store = match &self.store {
            Store::Bytes(cells) => Store::Bytes(picked(cells, self.order, spins)),
            Store::Halves(cells) => Store::Halves(picked(cells, self.order, spins)),
        };
        Self::new(spins.len(), store, self.unit)
    }

    /// The cells, and what each counts for.
    pub(super) fn cells(&self) -> (Cells<'_>, f64) {
        let cells = match &self.store {
            Store::Bytes(cells) => Cells::Bytes(cells),
            Store::Halves(cells) => Cells::Halves(cells),
        };
        (cells, self.unit.into())
    }
}

/// The magnitudes in a row.
#[derive(Clone, Copy, Debug)]
pub struct RowSizes {
    /// The largest.
    pub largest: f64,
    /// Their sum.
    pub total: f64,
    /// The root of the sum of their squares.
    pub norm: f64,
    /// The same for the couplings less their mean.
    pub scatter: f64,
}
