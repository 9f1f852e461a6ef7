//! What the integer method needs to know about a problem.

use super::Problem;
use crate::lanes::{Both, Ints, Register};

/// How large a group's fields can be, in weights as they are stored.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Load {
    /// The most that its links can add to a field.
    pub(crate) links: u64,
    /// The most that its own costs add.
    pub(crate) own: u64,
    /// The number of its links.
    pub(crate) count: u32,
}

/// A group's slot, counted from its first, and how much its view has grown.
pub(crate) type Change = (usize, i32);

/// A problem whose terms join at most two groups and have integer weights, which
/// [`Integer`](crate::Integer) and [`Chain`](crate::Chain) can solve:
/// a [`Cut`](crate::Cut) or a [`Network`](crate::Network).
/// It cannot be implemented outside this crate.
//
// A slot's *view* is 0, 1 or 2 halves of a probability, or for a spin -1, 0 or 1. Its *field* is
// the sum of weights times views, with each weight halved `shift` times and rounded.
pub trait Pairwise: Problem<Value = i64> {
    /// A copy whose fields the compiler can keep in registers. `SPINS` is whether it has spins.
    #[doc(hidden)]
    fn borrowed<const SPINS: bool>(&self) -> impl Pairwise;

    #[doc(hidden)]
    fn load(&self, group: usize) -> Load;

    /// The share of a load, in 256ths, that typical views make use of.
    #[doc(hidden)]
    fn typical_share(&self) -> u32 {
        256
    }

    /// Adds up the fields of `group` from packed `views`. They fit a byte if `is_narrow`.
    #[doc(hidden)]
    fn gather<R: Register>(
        &self,
        group: usize,
        shift: u32,
        is_narrow: bool,
        views: &[R],
        fields: &mut [Both<R>],
    );

    /// Adds what `changes` in `group` do to other fields, which are the upper halves of `cells`.
    #[doc(hidden)]
    fn push(&self, group: usize, shift: u32, changes: [Change; 2], cells: &mut [i32]);

    /// What `slot` costs when its field is `field`.
    #[doc(hidden)]
    #[inline(always)]
    fn cost<V: Ints>(&self, _slot: usize, _shift: u32, field: V) -> V {
        field
    }

    /// The weight on one choice alone.
    #[doc(hidden)]
    #[inline(always)]
    fn own_weight(&self, _group: usize, _choice: u32) -> i64 {
        0
    }

    /// The value, less own weights, of an assignment in which the fields of the chosen slots, times
    /// their spins if they have them, add up to `fields`.
    #[doc(hidden)]
    fn value(&self, fields: i64) -> i64;

    /// The value when every group makes choice 0.
    #[doc(hidden)]
    fn first_value(&self) -> i64;
}
