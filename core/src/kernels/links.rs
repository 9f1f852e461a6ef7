//! Exact integer sums over links that cost their weight when both ends make the same choice.
//!
//! Wide back ends gather a field afresh, and one lane pushes each change to the fields that it
//! affects. Both get the same number.

use crate::lanes::{Both, Ints, Register};
use crate::loud::LoudLookup;
use crate::problem::{Change, Load};
use crate::{Index, Weight};

/// `weight` halved `shift` times, to the nearest integer.
#[inline(always)]
pub(crate) fn rounded<W: Weight>(weight: W, shift: u32) -> i32 {
    let weight = weight.to_integer().unwrap_or_default();
    let halves = match size_of::<W>() {
        _ if shift == 0 => return weight as i32,
        8 => weight.wrapping_shr(shift - 1) as i32,
        _ => (weight as i32) >> Ord::min(shift - 1, 31),
    };
    halves.wrapping_add(1) >> 1
}

#[inline(always)]
pub(crate) fn magnitude(weight: impl Weight) -> u64 {
    weight.to_integer().unwrap_or_default().unsigned_abs()
}

/// One group's links.
#[derive(Clone, Copy)]
pub(crate) struct Links<'a, I, W> {
    pub(crate) neighbours: &'a [I],
    pub(crate) weights: &'a [W],
    /// The slots of every group: 1 for spins.
    pub(crate) width: usize,
    /// Whether all weights are 1.
    pub(crate) are_unit: bool,
}

impl<I: Index, W: Weight> Links<'_, I, W> {
    pub(crate) const NONE: Self = Self { neighbours: &[], weights: &[], width: 1, are_unit: true };

    #[inline]
    pub(crate) fn load(self) -> Load {
        let count = self.weights.len() as u32;
        let sum =
            || self.weights.iter().fold(0, |sum: u64, &weight| sum.wrapping_add(magnitude(weight)));
        let sum = if self.are_unit { count.into() } else { sum() };
        Load { links: if self.width == 1 { sum } else { sum.saturating_add(sum) }, own: 0, count }
    }

    #[inline(always)]
    pub(crate) fn gather<R: Register>(
        self,
        shift: u32,
        is_narrow: bool,
        mut views: &[R],
        mut fields: &mut [Both<R>],
    ) {
        macro_rules! block {
            ($width:literal, $stride:expr) => {{
                let Some((block, rest)) = fields.split_first_chunk_mut::<$width>() else { return };
                *block = match (is_narrow, self.are_unit && shift == 0) {
                    (true, true) => self.sums::<R, $width, true, true>(0, views, $stride),
                    (true, false) if shift == 0 => {
                        self.sums::<R, $width, true, false>(0, views, $stride)
                    }
                    _ => self.sums::<R, $width, false, false>(shift, views, $stride),
                };
                (views.get($width..).unwrap_or_default(), rest)
            }};
        }
        if let [_] = fields {
            block!(1, 1);
            return;
        }
        loop {
            (views, fields) = match fields.len() {
                0 => return,
                2 | 6 => block!(2, self.width),
                3 | 7 => block!(3, self.width),
                4 | 8 => block!(4, self.width),
                _ => block!(5, self.width),
            };
        }
    }

    /// The fields of `N` slots. Packed sums that are not `NARROW` mix their two numbers, which a
    /// second sum of the odd ones alone tells apart again.
    #[inline(always)]
    fn sums<R: Register, const N: usize, const NARROW: bool, const UNIT: bool>(
        self,
        shift: u32,
        views: &[R],
        stride: usize,
    ) -> [Both<R>; N] {
        let (mut packed, mut odd) = ([R::splat(0); N], [R::splat(0); N]);
        let mut fields = [Both::splat(0); N];
        let Some(last_start) = views.len().checked_sub(N) else { return fields };
        macro_rules! add {
            ($packed:ident, $odd:ident, $neighbour:expr, $weight:expr) => {
                let (start, weight) =
                    ($neighbour.at().wrapping_mul(stride), R::splat(rounded($weight, shift)));
                if start > last_start {
                    return fields;
                }
                for ((packed, odd), &view) in $packed
                    .iter_mut()
                    .zip(&mut $odd)
                    .zip(views.get(start..start + N).unwrap_or_default())
                {
                    *packed = *packed + if UNIT { view } else { view * weight };
                    if !NARROW {
                        *odd = *odd + Both::odd(view) * weight;
                    }
                }
            };
        }
        let mut rest = (self.neighbours, self.weights);
        if N == 1 {
            // A single sum would wait for its own additions, and spend as long on counting them.
            let (mut other_packed, mut other_odd) = (packed, odd);
            let (neighbours, weights) =
                (self.neighbours.as_chunks::<4>(), self.weights.as_chunks::<4>());
            for (neighbours, weights) in neighbours.0.iter().zip(weights.0) {
                add!(packed, odd, neighbours[0], weights[0]);
                add!(other_packed, other_odd, neighbours[1], weights[1]);
                add!(packed, odd, neighbours[2], weights[2]);
                add!(other_packed, other_odd, neighbours[3], weights[3]);
            }
            if let ([packed], [odd], [more], [more_odd]) =
                (&mut packed[..], &mut odd[..], &other_packed[..], &other_odd[..])
            {
                (*packed, *odd) = (*packed + *more, *odd + *more_odd);
            }
            rest = (neighbours.1, weights.1);
        }
        for (&neighbour, &weight) in rest.0.iter().zip(rest.1) {
            add!(packed, odd, neighbour, weight);
        }
        for ((field, packed), odd) in fields.iter_mut().zip(packed).zip(odd) {
            *field =
                if NARROW { Both::unpack(packed) } else { Both([packed - odd.shift_left(8), odd]) };
        }
        fields
    }

    /// The sums wrap: while weights change, a field may overflow before all weights are halved.
    #[inline(always)]
    pub(crate) fn push(
        self,
        shift: u32,
        [(first, rise), (second, other_rise)]: [Change; 2],
        cells: &mut [i32],
    ) {
        let (rise, other_rise) = (rise << 16, other_rise << 16);
        let links = self.neighbours.iter().zip(self.weights);
        if self.width == 1 && shift == 0 {
            for (neighbour, &weight) in links {
                let Some(cell) = cells.get_mut(neighbour.at()).loud() else { return };
                *cell = cell.wrapping_add(rounded(weight, 0).wrapping_mul(rise));
            }
        } else if shift == 0 {
            // One check of the start of a neighbour's slots covers both changes.
            let count = cells.len().saturating_sub(Ord::max(first, second));
            let others = core::cell::Cell::from_mut(cells).as_slice_of_cells();
            let from = |slot: usize| others.get(slot..).and_then(|rest| rest.get(..count)).loud();
            let (Some(firsts), Some(seconds)) = (from(first), from(second)) else { return };
            for (neighbour, &weight) in links {
                let (start, weight) = (neighbour.at().wrapping_mul(self.width), rounded(weight, 0));
                let (Some(one), Some(other)) =
                    (firsts.get(start).loud(), seconds.get(start).loud())
                else {
                    return;
                };
                one.set(one.get().wrapping_add(weight.wrapping_mul(rise)));
                other.set(other.get().wrapping_add(weight.wrapping_mul(other_rise)));
            }
        } else {
            for (slot, rise) in [(first, rise), (second, other_rise)] {
                for (neighbour, &weight) in links.clone() {
                    let Some(cell) = cells
                        .get_mut(neighbour.at().wrapping_mul(self.width).wrapping_add(slot))
                        .loud()
                    else {
                        return;
                    };
                    *cell = cell.wrapping_add(rounded(weight, shift).wrapping_mul(rise));
                }
            }
        }
    }
}

/// The root of the mean degree in 16ths, for fewer than 2^24 `links`.
pub(crate) fn degree_root(links: u32, groups: u32) -> u32 {
    let degree = Ord::max((links << 8) / Ord::max(groups, 1), 256);
    // Newton's steps from above, which take less flash than a table.
    let mut root = degree / 32 + 8;
    while let Some(quotient) = degree.checked_div(root).filter(|&it| it < root) {
        root = (root + quotient) >> 1;
    }
    root
}
