//! The size of a group's coefficients, from which its temperature follows.
//!
//! Sizes are kept as logarithms read off the bits of an `f32`. Multiplying every coefficient by a
//! power of two shifts them all by one exact amount, so it changes no assignment.

/// A piecewise linear logarithm, in 128ths of an octave.
pub(crate) type Level = i32;

/// A summary of the coefficients that tie a group to others. Collect it from an iterator of
/// `f32`, or [`add`](Self::add) them one by one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scale {
    largest: f32,
    /// The sum of squares, in units of `largest` squared so that it cannot overflow.
    squares: f32,
    levels: Mean,
}

impl Scale {
    /// Takes a coefficient into account. Its sign does not matter, and 0 is ignored.
    #[inline]
    pub fn add(&mut self, coefficient: f32) {
        self.add_share(coefficient, 1.0);
    }

    /// Takes in a coefficient of which only `share` counts towards the sum of squares.
    #[doc(hidden)]
    #[inline]
    pub fn add_share(&mut self, coefficient: f32, share: f32) {
        let size = coefficient.abs();
        if !size.is_normal() {
            return;
        }
        if size > self.largest {
            let shrink = self.largest / size;
            (self.largest, self.squares) = (size, self.squares * shrink * shrink);
        }
        let relative = size / self.largest;
        self.squares += relative * relative * share;
        self.levels.add(level(size));
    }

    /// `None` for a group that is tied to no other.
    pub(crate) fn levels(&self) -> Option<Levels> {
        let norm = level(self.largest * libm::sqrtf(self.squares));
        Some(Levels { norm, grain: self.levels.get()? })
    }
}

impl FromIterator<f32> for Scale {
    fn from_iter<I: IntoIterator<Item = f32>>(coefficients: I) -> Self {
        let mut scale = Self::default();
        coefficients.into_iter().for_each(|coefficient| scale.add(coefficient));
        scale
    }
}

/// The two sizes that matter: a group freezes near its norm, and settles below its grain.
#[derive(Clone, Copy, Debug)]
pub struct Levels {
    /// The root of the sum of squared coefficients.
    pub(crate) norm: Level,
    /// The geometric mean of the coefficients.
    pub(crate) grain: Level,
}

impl Levels {
    /// The level of 1.0.
    pub(crate) const ONE: Level = 127 * Self::OCTAVE;
    /// The levels in a factor of two.
    pub(crate) const OCTAVE: Level = 128;

    /// Stores the levels of the groups from `first` on in `packed`, and returns their mean.
    pub(crate) fn measure(problem: &impl crate::Problem, first: usize, packed: &mut [u32]) -> Self {
        let (mut norms, mut grains) = (Mean::default(), Mean::default());
        for (word, group) in packed.iter_mut().zip(first..) {
            *word = 0;
            if let Some(levels) = problem.scale(group).levels() {
                norms.add(levels.norm);
                grains.add(levels.grain);
                *word = levels.pack();
            }
        }
        let mean = Self {
            norm: norms.get().unwrap_or(Self::ONE),
            grain: grains.get().unwrap_or(Self::ONE),
        };
        packed.iter_mut().filter(|word| **word == 0).for_each(|word| *word = mean.pack());
        mean
    }

    fn pack(self) -> u32 {
        (self.norm << 16 | self.grain) as u32
    }

    #[inline(always)]
    pub(crate) fn unpack(word: u32) -> Self {
        Self { norm: (word >> 16) as Level, grain: (word & 0xffff) as Level }
    }

    /// The level of a positive number.
    pub(crate) fn of(size: f32) -> Level {
        level(size)
    }

    /// The number at `level`, held among the normal floats.
    #[inline(always)]
    pub(crate) fn size(level: Level) -> f32 {
        f32::from_bits((level.clamp(Self::OCTAVE, 2 * Self::ONE) as u32) << 16)
    }
}

#[inline]
fn level(size: f32) -> Level {
    (size.to_bits() >> 16) as Level
}

/// A mean of levels that shifts exactly as they do, without 64-bit division.
#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    first: Level,
    offsets: f32,
    count: u32,
}

impl Mean {
    #[inline]
    fn add(&mut self, level: Level) {
        if self.count == 0 {
            self.first = level;
        }
        self.offsets += (level - self.first) as f32;
        self.count = self.count.saturating_add(1);
    }

    fn get(&self) -> Option<Level> {
        (self.count > 0).then(|| self.first + (self.offsets / self.count as f32) as Level)
    }
}
