//! Arm's Helium vectors, over the neighbours of a group. Stable Rust has no intrinsics for them, and
//! cannot tell whether a target has them, so this is assembly behind the feature `helium`.

use core::arch::asm;

/// [`scatter`](crate::kernels::scatter::scatter), for four neighbours at a time and one word of their
/// rows after another. `W` is a signed integer.
#[inline(always)]
pub(crate) fn scatter<R: bytemuck::Pod + AsRef<[u32]>, W: bytemuck::Pod>(
    rows: &mut [R],
    neighbours: &[u16],
    factors: &[W],
    change: R,
) {
    const { assert!(size_of::<R>().is_power_of_two() && align_of::<R>() == 4 && size_of::<W>() <= 4) };
    let Some(last) = rows.len().checked_sub(1) else { return };
    let (first, count) = (rows.as_mut_ptr().cast::<u32>(), neighbours.len().min(factors.len()));
    for (word, &change) in change.as_ref().iter().enumerate().take(size_of::<R>() / 4) {
        if change == 0 {
            continue;
        }
        // SAFETY: the loop's predicate reads only `count` neighbours and factors. Each neighbour is held
        // to the last row, so only words of `rows` are read and written, and any bits are valid there.
        // The feature is the user's word that the core has these instructions.
        unsafe {
            asm!(
                ".cpu cortex-m55",
                "vdup.32 q3, {last}",
                "wlstp.32 lr, {count}, 3f",
                "2: vldrh.u32 q0, [r2], #8",
                ".if {bytes} == 1",
                "vldrb.s32 q1, [r3], #4",
                ".elseif {bytes} == 2",
                "vldrh.s32 q1, [r3], #8",
                ".else",
                "vldrw.u32 q1, [r3], #16",
                ".endif",
                "vmin.u32 q0, q0, q3",
                ".if {doublings}",
                "vshl.i32 q0, q0, #{doublings}",
                ".endif",
                "vldrw.u32 q2, [{words}, q0, uxtw #2]",
                "vmla.s32 q2, q1, {change}",
                "vstrw.32 q2, [{words}, q0, uxtw #2]",
                "letp lr, 2b",
                "3:",
                bytes = const size_of::<W>(),
                doublings = const size_of::<R>().ilog2() - 2,
                last = in(reg) last,
                count = in(reg) count,
                words = in(reg) first.wrapping_add(word),
                change = in(reg) change,
                // Loads that widen take only the low registers.
                inout("r2") neighbours.as_ptr() => _,
                inout("r3") factors.as_ptr() => _,
                out("lr") _,
                out("d0") _, out("d1") _, out("d2") _, out("d3") _,
                out("d4") _, out("d5") _, out("d6") _, out("d7") _,
                options(nostack),
            );
        }
    }
}
