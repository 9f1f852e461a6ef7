//! Bringing coefficients of any size into the range of the core's `f32` dynamics.

/// The power of two that, as a unit, makes the largest of `coefficients` at least 1 and below 2.
/// Dividing by it is exact, so it changes no comparison.
pub(crate) fn unit_of(coefficients: impl Iterator<Item = f64>) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    let largest = coefficients.fold(0.0, |largest: f64, value| largest.max(value.abs()));
    if largest == 0.0 {
        1.0
    } else {
        f64::from_bits(largest.to_bits() & EXPONENT).max(f64::MIN_POSITIVE)
    }
}

/// The copy that the dynamics read. What is too small to matter in them becomes 0, which keeps
/// products away from slow subnormal numbers.
pub(crate) fn rounded(coefficients: &[f64]) -> Vec<f32> {
    const NEGLIGIBLE: f64 = 1.0 / (1u128 << 70) as f64;
    coefficients
        .iter()
        .map(|&value| if value.abs() < NEGLIGIBLE { 0.0 } else { value as f32 })
        .collect()
}
