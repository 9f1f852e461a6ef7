//! The methods, as `polychoice_settings` describes them.

use polychoice_core::{Chain, Inertial, Integer, IntegerSwaps};

use crate::pointers::{read, write};
use crate::status::{Status, status};
use crate::types::Settings;

pub(crate) trait FromSettings {
    fn from_settings(settings: &Settings) -> Self;
}

impl FromSettings for Inertial {
    fn from_settings(settings: &Settings) -> Self {
        let mut method = Self::new(settings.sweeps);
        method.reheat = settings.reheat;
        method
    }
}

impl FromSettings for Integer {
    fn from_settings(settings: &Settings) -> Self {
        const ONE: u32 = 1f32.to_bits();
        let mut method = Self::new(settings.sweeps);
        // Read off its bits, so that no floating-point code is linked.
        method.reheat = match settings.reheat.to_bits() {
            bits @ ..=ONE => {
                let (mantissa, halvings) = (bits & 0x7f_ffff | 0x80_0000, 127 - (bits >> 23));
                (((100 * mantissa).checked_shr(halvings + 22).unwrap_or(0) + 1) >> 1) as u8
            }
            _ => u8::MAX,
        };
        method
    }
}

impl FromSettings for IntegerSwaps {
    fn from_settings(settings: &Settings) -> Self {
        Integer::from_settings(settings).with_swaps()
    }
}

impl FromSettings for Chain {
    fn from_settings(settings: &Settings) -> Self {
        let mut method = Self::new(settings.sweeps);
        method.reheat = Integer::from_settings(settings).reheat;
        method
    }
}

/// Sets the `sweeps` and `trials` with which the integer method or the chain makes the most of about `visits`
/// visits to a problem of so many `groups`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_integer_budget(
    settings: *mut Settings,
    visits: u32,
    groups: usize,
) -> Status {
    let (method, trials) = Integer::for_budget(visits, groups);
    // SAFETY: the contract.
    status(|| unsafe {
        write(settings, Settings { sweeps: method.sweeps, trials, ..read(settings)? })
    })
}
