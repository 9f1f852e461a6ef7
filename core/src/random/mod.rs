//! All random numbers, and the hashes that seed them. Each follows from a seed and a trial alone.

mod scalar;
mod streams;

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
pub(crate) use scalar::{EXPONENTIAL, LARGEST_VARIATE, Random, congruential};
pub(crate) use streams::Streams;

/// The state from which stream number `stream` of `seed` starts.
pub(crate) fn initial_state(seed: u64, stream: u64) -> [u32; 4] {
    let key = SplitMix64::seed_from_u64(seed).next_u64();
    let mut mixer = SplitMix64::seed_from_u64(key ^ stream);
    bytemuck::must_cast(
        [mixer.next_u64(), mixer.next_u64()].map(|word| [word as u32, (word >> 32) as u32]),
    )
}

/// The bits of a trial's noise in one sweep.
#[inline(always)]
pub(crate) fn noise_bits(seed: u64, trial: u64, sweep: u32) -> u32 {
    let key = checksum([seed as u32, (seed >> 32) as u32, (trial >> 32) as u32]);
    checksum([key ^ trial as u32, sweep, key])
}

/// Spreads a word's bits, one to one.
#[inline(always)]
pub(crate) fn mix(word: u32) -> u32 {
    let product = word.wrapping_add(1).wrapping_mul(0x9e37_79b1);
    product ^ product >> 15
}

/// A well-mixed hash of three words.
#[inline]
pub(crate) fn checksum(words: [u32; 3]) -> u32 {
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn round(hash: u32, word: u32) -> u32 {
        let mixed = (hash ^ word).wrapping_mul(0x9e37_79b1);
        (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b).rotate_left(13)
    }
    words.into_iter().fold(0x6a09_e667, round)
}
