//! How a [`Compact`](crate::Compact) problem packs the costs of a group's choices into words.
//!
//! One addition then moves several costs, and one subtraction compares them. The answers do not
//! depend on the packing.

mod sealed {
    pub trait Sealed {}
}

/// [`Two`], [`Three`], [`Six`] or [`Eight`], each of which holds up to so many choices.
pub trait Packing: Copy + sealed::Sealed {
    /// The most choices.
    #[doc(hidden)]
    const CHOICES: usize;
    /// The bits of each lane. The highest stays clear, for comparisons.
    #[doc(hidden)]
    const BITS: u32;
    /// The costs of one group.
    #[doc(hidden)]
    type Row: bytemuck::Pod + AsRef<[u32]> + AsMut<[u32]>;

    #[doc(hidden)]
    const WORDS: usize = size_of::<Self::Row>() / 4;
    #[doc(hidden)]
    const IS_SPIN: bool = Self::CHOICES == 2;
    #[doc(hidden)]
    const TOP: u32 = 1 << (Self::BITS - 1);
    /// A 1 in each lane of a word.
    #[doc(hidden)]
    const ONES: u32 = if Self::BITS == 10 { 1 | 1 << 10 | 1 << 20 } else { 1 | 1 << 16 };

    /// The word of a choice, and the lowest bit of its lane.
    #[doc(hidden)]
    #[inline(always)]
    fn place(choice: usize) -> (usize, u32) {
        (choice % Self::WORDS, ((choice / Self::WORDS) as u32).wrapping_mul(Self::BITS))
    }

    #[doc(hidden)]
    #[inline(always)]
    fn lane(row: &Self::Row, choice: usize) -> u32 {
        let (word, shift) = Self::place(choice);
        row.as_ref().get(word).map_or(0, |word| word.wrapping_shr(shift)) & (2 * Self::TOP - 1)
    }

    /// Adds `amount` to a lane. A negative one borrows from the lanes above, until the sum is whole.
    #[doc(hidden)]
    #[inline(always)]
    fn add(row: &mut Self::Row, choice: usize, amount: i32) {
        let (word, shift) = Self::place(choice);
        if let Some(word) = row.as_mut().get_mut(word) {
            *word = word.wrapping_add((amount as u32).wrapping_shl(shift));
        }
    }
}

/// A packing of three choices or more, which [`Chain`](crate::Chain) solves.
pub trait Packed: Packing {}

macro_rules! packings {
    ($($(#[$doc:meta])* $name:ident: $choices:literal in $words:literal of $bits:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub enum $name {}

        impl sealed::Sealed for $name {}

        impl Packing for $name {
            const CHOICES: usize = $choices;
            const BITS: u32 = $bits;
            type Row = [u32; $words];
        }
    )*};
}

packings! {
    /// A spin in one word, which [`Integer`](crate::Integer) solves. The magnitudes around a group
    /// add up to at most 8,191.
    Two: 2 in 1 of 16;
    /// Three choices in one word. The magnitudes around a group add up to at most 510.
    Three: 3 in 1 of 10;
    /// Six choices in two words, with the same limit.
    Six: 6 in 2 of 10;
    /// Eight choices in four words. The magnitudes around a group add up to at most 8,191.
    Eight: 8 in 4 of 16;
}

impl Packed for Three {}
impl Packed for Six {}
impl Packed for Eight {}
