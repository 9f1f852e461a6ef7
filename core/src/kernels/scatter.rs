//! Adding a change, times the factor of each link, to the packed words of a group's neighbours.

use crate::Narrow;

/// Each word of a row may hold several lanes. The sums wrap, so borrows between lanes cancel.
#[inline(always)]
pub(crate) fn scatter<R: bytemuck::Pod + AsRef<[u32]> + AsMut<[u32]>, W: Narrow>(
    rows: &mut [R],
    (neighbours, factors): (&[u16], &[W]),
    change: R,
) {
    #[cfg(all(feature = "helium", target_arch = "arm", target_os = "none"))]
    crate::lanes::helium::scatter(rows, neighbours, factors, change);
    #[cfg(not(all(feature = "helium", target_arch = "arm", target_os = "none")))]
    for (&neighbour, factor) in neighbours.iter().zip(factors) {
        let Some(row) = rows.get_mut(usize::from(neighbour)) else { return };
        for (word, change) in row.as_mut().iter_mut().zip(change.as_ref()) {
            *word = word.wrapping_add(change.wrapping_mul(factor.get() as u32));
        }
    }
}
