//! Passing over the groups that no move within a threshold could take off their choices.

use crate::packing::Packing;

/// The first of `rows`, from `first` on, that may have another lane within `threshold` of that of its
/// choice; or else their end. The threshold is below the top bit of a lane.
#[inline(always)]
pub(crate) fn skip<F: Packing>(
    rows: &[F::Row],
    choices: &[u32],
    first: usize,
    threshold: u32,
) -> usize {
    #[cfg(all(feature = "helium", target_arch = "arm", target_os = "none"))]
    return crate::lanes::helium::skip::<F>(rows, choices, first, threshold);
    #[cfg(not(all(feature = "helium", target_arch = "arm", target_os = "none")))]
    {
        let mut group = first;
        while let (Some(row), Some(&choice)) = (rows.get(group), choices.get(group))
            && is_settled::<F>(row, choice, threshold)
        {
            group += 1;
        }
        group
    }
}

/// A lane of a limit less the costs keeps its top bit where the cost is within the limit. A limit
/// that is too large for a lane fails the group's own choice.
#[inline(always)]
fn is_settled<F: Packing>(row: &F::Row, choice: u32, threshold: u32) -> bool {
    let (word, shift) = F::place(choice as usize);
    let own = row.as_ref().get(word).map_or(0, |word| word.wrapping_shr(shift));
    let limit = (own.wrapping_add(threshold) | F::TOP) & (2 * F::TOP - 1);
    let limits = limit.wrapping_mul(F::ONES);
    let within = row.as_ref().iter().zip(0..).fold(0, |within, (&costs, word): (_, u32)| {
        within | (limits.wrapping_sub(costs) & (F::TOP * F::ONES)) >> word
    });
    within == F::TOP.wrapping_shl(shift) >> word
}
