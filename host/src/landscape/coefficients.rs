//! Bringing coefficients of any size into the range of the core's `f32` dynamics.

/// The power of two that, as a unit, makes the largest of `coefficients` at least 1 and below 2.
/// Dividing by it is exact, so it changes no comparison.
pub(crate) fn unit_of(coefficients: impl Iterator<Item = f64>) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    let largest = coefficients
        .fold(0.0, |largest: f64, value| if value.abs() > largest { value.abs() } else { largest });
    if largest == 0.0 {
        1.0
    } else {
        f64::from_bits(largest.to_bits() & EXPONENT).max(f64::MIN_POSITIVE)
    }
}

/// A coefficient as the dynamics read it. What is too small to matter in them becomes 0, which
/// keeps products away from slow subnormal numbers.
pub(super) fn single(coefficient: f64) -> f32 {
    const NEGLIGIBLE: f64 = 1.0 / (1u128 << 70) as f64;
    if coefficient.abs() < NEGLIGIBLE { 0.0 } else { coefficient as f32 }
}

/// The copy that the dynamics read.
pub(super) fn rounded(coefficients: &[f64]) -> Vec<f32> {
    coefficients.iter().map(|&coefficient| single(coefficient)).collect()
}

/// The typical magnitude of coefficients other than 0. It averages their bits, so it is the same on
/// every machine.
#[derive(Clone, Copy, Default)]
pub(super) struct GeometricMean {
    bits: u64,
    count: u64,
}

impl GeometricMean {
    pub(super) fn add(&mut self, coefficient: f64) {
        let bits = single(coefficient).abs().to_bits();
        (self.bits, self.count) = (self.bits + u64::from(bits), self.count + u64::from(bits != 0));
    }

    pub(super) fn get(self) -> f32 {
        self.bits.checked_div(self.count).map_or(1.0, |bits| f32::from_bits(bits as u32))
    }
}

/// The largest number of which all `coefficients` are whole multiples, if it is at least `least`.
pub(super) fn common_divisor(coefficients: impl Iterator<Item = f64>, least: f64) -> Option<f64> {
    let mut divisor = 0.0;
    for mut size in coefficients.map(f64::abs) {
        if size == divisor || divisor > 0.0 && divisor * f64::from((size / divisor) as i32) == size
        {
            continue;
        }
        // The remainder of doubles is exact.
        while size > 0.0 {
            (divisor, size) = (size, divisor % size);
        }
        if divisor < least {
            return None;
        }
    }
    (divisor > 0.0).then_some(divisor)
}
