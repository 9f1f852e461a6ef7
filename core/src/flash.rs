//! Keeping the optimiser from spending a microcontroller's flash.

/// Hides a value on a device, so that a loop over it is not unrolled, and one that stores it does not
/// become a call of `memset` or `memcpy`, which take up to a kilobyte.
#[inline(always)]
pub(crate) fn opaque<T>(value: T) -> T {
    if cfg!(target_os = "none") { core::hint::black_box(value) } else { value }
}
