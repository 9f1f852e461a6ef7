//! The constants of the integer method, and the heat that they give each group.

use crate::engine::FULL_COOLING;
use crate::flash::opaque;
use crate::kernels::ternary::{Heat, LARGEST_HEAT};
use crate::lanes::Ints;

/// The constants of the [`Integer`](crate::Integer) method, in 256ths. Each list holds the doubt, the
/// push and the noise, which fall linearly from `hot` norms to `cold` grains.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct IntegerTuning {
    pub hot: [u16; 3],
    pub cold: [u16; 3],
    /// How far a group's heat follows its own load, and not the mean. A choice comes back to a
    /// group from each neighbour, so the echo that the push must cancel grows as the load does.
    pub hub: u16,
}

impl IntegerTuning {
    /// No constant is larger.
    pub const MOST: u16 = 1023;

    /// For trials of `sweeps` sweeps over groups of about so many `choices`. Short trials do best
    /// with more doubt and push, and long ones with more noise.
    pub fn suiting(choices: usize, sweeps: u32) -> Self {
        let mut tuning = Self::default();
        tuning.suit(choices, sweeps);
        tuning
    }

    /// The same in place, since a copy would link `memcpy`.
    #[inline]
    pub(super) fn suit(&mut self, choices: usize, sweeps: u32) {
        /// Each constant for 8 sweeps and for 256.
        const FITTED: [[[u8; 2]; 7]; 3] = [
            [[130, 74], [193, 190], [45, 100], [60, 8], [205, 82], [85, 195], [255, 215]],
            [[125, 82], [138, 122], [110, 170], [32, 10], [145, 88], [60, 115], [195, 205]],
            [[75, 74], [80, 105], [80, 155], [38, 8], [105, 62], [45, 80], [225, 215]],
        ];
        let fitted = match choices {
            ..=2 => const { &FITTED[0] },
            3 => const { &FITTED[1] },
            _ => const { &FITTED[2] },
        };
        let (mut weight, mut length) = (0, 11);
        let most = opaque(8);
        while weight < most && length <= sweeps {
            (weight, length) = (weight + 1, length + length / 2);
        }
        let constants: &mut [u16; 7] = bytemuck::must_cast_mut(self);
        for (constant, &[short, long]) in
            opaque(&mut constants[..]).iter_mut().zip(opaque(&fitted[..]))
        {
            *constant = (u16::from(short) * (8 - weight) + u16::from(long) * weight) >> 3;
        }
    }
}

/// The sizes of a problem's fields.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sizes {
    /// The bits below the point in all that follows.
    pub(crate) fraction: u32,
    /// The root of the sum of squares of a typical group's weights, and a typical weight.
    pub(crate) norm: u32,
    grain: u32,
    /// The norm that goes with a load of 4096.
    slope: u32,
}

impl Sizes {
    /// From the total of all groups' loads, of which typical views use `share` 256ths, fewer than 2^24
    /// `links`, and the [`degree_root`](crate::kernels::links::degree_root).
    #[inline]
    pub(crate) fn new(load: u32, links: u32, root: u32, share: u32) -> Self {
        let (links, root) = (links.max(1), root.max(1));
        let grain =
            (((load / links) << 7) + ((load % links) << 7) / links).wrapping_mul(share) >> 8;
        let mut sizes = Self {
            fraction: opaque(7),
            norm: (grain >> 2).saturating_mul(root) >> 2,
            grain,
            slope: (share << 15) / root,
        };
        while sizes.norm >= 1024 && sizes.fraction > 0 {
            sizes = Self {
                fraction: sizes.fraction - 1,
                norm: sizes.norm >> 1,
                grain: sizes.grain >> 1,
                slope: sizes.slope >> 1,
            };
        }
        sizes
    }
}

/// The heat of one sweep, which is linear in a group's load.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// For the doubt, the push, the noise and the margin: what a load of 4096 adds, and the rest.
    lines: [(u32, u32); 4],
    fraction: u32,
}

impl Schedule {
    /// `remaining` falls from [`FULL_COOLING`] to 0 over a full trial.
    #[inline(always)]
    pub(super) fn new(tuning: &IntegerTuning, sizes: Sizes, remaining: u32) -> Self {
        let Sizes { fraction, norm, grain, slope } = sizes;
        let (own, shared) = (u32::from(tuning.hub), 256u32.saturating_sub(tuning.hub.into()));
        // The sizes of a compact problem may be damaged.
        let slope = (slope.wrapping_mul(own) >> 8).wrapping_mul(remaining) >> 10;
        let (norm, grain) = (
            (norm.min(1 << 13) * shared * remaining) >> 14,
            (grain.min(1 << 13) * (FULL_COOLING - remaining)) >> 6,
        );
        let line = |hot: u16, cold: u16| {
            let rest = (norm * u32::from(hot) + grain * u32::from(cold)) >> 12;
            ((slope.wrapping_mul(hot.into()) >> 8).min(1 << 17), rest)
        };
        let (hot, cold) = (tuning.hot, tuning.cold);
        let (doubt, push, noise) =
            (line(hot[0], cold[0]), line(hot[1], cold[1]), line(hot[2], cold[2]));
        // The noise reaches only half of its width to either side, and the margin rounds up.
        let margin = (doubt.0 + push.0 + noise.0 / 2 + 1, doubt.1 + push.1 + noise.1 / 2 + 4);
        Self { lines: [doubt, push, noise, margin], fraction }
    }

    #[inline(always)]
    fn part((slope, rest): (u32, u32), load: u32) -> u32 {
        (slope.wrapping_mul(load) >> 12) + rest
    }

    #[inline(always)]
    pub(super) fn heat<V: Ints>(&self, load: u32, lowest: i32) -> Heat<V> {
        let part = |line| Self::part(line, load).min(LARGEST_HEAT) as i32;
        Heat::new(
            [part(self.lines[0]), part(self.lines[1]), part(self.lines[2])],
            self.fraction,
            lowest,
        )
    }

    /// A drive beyond this decides a slot whatever the noise.
    #[inline(always)]
    pub(super) fn margin(&self, load: u32) -> i32 {
        Self::part(self.lines[3], load).wrapping_shr(self.fraction) as i32
    }

    #[inline(always)]
    pub(super) fn freezing(&self) -> Freezing {
        let (slope, rest) = self.lines[3];
        let up = |part: u32| part.wrapping_shr(self.fraction) as i32 + 1;
        Freezing { slope: up(slope), rest: up(rest << 12) }
    }
}

/// A [margin](Schedule::margin) in 4096ths that is no less, and quicker to compare.
#[derive(Clone, Copy)]
pub(super) struct Freezing {
    slope: i32,
    rest: i32,
}

impl Freezing {
    /// The first spin from `group` on that noise could move, or else the end of the `starts`.
    #[inline(always)]
    pub(super) fn skip(self, starts: &[u32], cells: &[u32], mut group: usize) -> usize {
        let cells = cells.get(..starts.len()).unwrap_or_default();
        while let (Some(&start), Some(&cell)) = (starts.get(group), cells.get(group)) {
            // The upper half is its load, or anything if it is fixed.
            let margin = self.slope.wrapping_mul(start as i32 >> 16).wrapping_add(self.rest);
            if ((cell as i32 >> 16).wrapping_mul((cell as i16).into()) << 12).wrapping_add(margin)
                >= 0
            {
                break;
            }
            group += 1;
        }
        group
    }
}
