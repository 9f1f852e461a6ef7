//! The number types in which tables hold positions.

mod sealed {
    pub trait Sealed {}
}

/// A type of the words of a [`Network`](crate::Network): `u8`, `u16` or `u32`.
pub trait Index: Copy + sealed::Sealed {
    /// The position that it holds.
    #[doc(hidden)]
    fn at(self) -> usize;
}

macro_rules! indices {
    ($($word:ty),*) => {$(
        impl sealed::Sealed for $word {}

        impl Index for $word {
            #[inline(always)]
            fn at(self) -> usize {
                self as usize
            }
        }
    )*};
}
indices!(u8, u16, u32);
