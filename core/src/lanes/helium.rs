//! Arm's Helium vectors, over groups and over the neighbours of one. Stable Rust has no intrinsics for them, and
//! cannot tell whether a target has them, so this is assembly behind the feature `helium`.

use core::arch::asm;

use super::packing::Packing;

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

/// [`skip`](crate::kernels::skip::skip), for four groups at a time. A group ends the search if two of its
/// lanes are within the limit.
#[inline(always)]
pub(crate) fn skip<F: Packing>(
    rows: &[F::Row],
    choices: &[u32],
    first: usize,
    threshold: u32,
) -> usize {
    const { assert!(F::WORDS.is_power_of_two() && F::WORDS <= 4 && align_of::<F::Row>() == 4) };
    let end = rows.len().min(choices.len());
    let count = end.saturating_sub(first);
    let (left, hits): (usize, u32);
    // SAFETY: the loop's predicate reads only the `count` choices and rows before `end`, and each choice is held to the
    // words of its row. Leaving the loop early clears that predicate. The feature is the user's word
    // that the core has these instructions.
    unsafe {
        asm!(
            ".cpu cortex-m55",
            "vdup.32 q3, r2",
            ".if {words} > 1",
            "movs r2, #0",
            "vidup.u32 q4, r2, #{words}",
            ".endif",
            "wlstp.32 lr, lr, 4f",
            // The word of the group's own choice.
            "2: vldrw.u32 q0, [{choices}], #16",
            ".if {words} > 1",
            "vmov.i32 q1, #{words} - 1",
            "vand q1, q1, q0",
            "vadd.i32 q1, q1, q4",
            "vldrw.u32 q2, [{rows}, q1, uxtw #2]",
            "vshr.u32 q0, q0, #{halvings}",
            ".else",
            "vldrw.u32 q2, [{rows}], #16",
            ".endif",
            // Its lane plus the threshold, which saturates at the top of the word, and then in every lane.
            "vmul.i32 q0, q0, {down}",
            "vshl.u32 q1, q2, q0",
            "vshl.i32 q1, q1, #{spare}",
            "vqadd.u32 q1, q1, {threshold}",
            "vshr.u32 q1, q1, #{spare}",
            "vorr.i32 q1, #{top}",
            "vmul.i32 q1, q1, {ones}",
            // One bit for each lane that is within the limit.
            ".if {words} > 1",
            "vldrw.u32 q2, [{rows}, q4, uxtw #2]",
            ".endif",
            "vsub.i32 q2, q1, q2",
            "vand q2, q2, q3",
            ".rept {words} - 1",
            "adds {rows}, #4",
            "vldrw.u32 q0, [{rows}, q4, uxtw #2]",
            "vsub.i32 q0, q1, q0",
            "vand q0, q0, q3",
            "vshr.u32 q2, q2, #1",
            "vorr q2, q2, q0",
            ".endr",
            ".if {words} > 1",
            "adds {rows}, #12 * {words} + 4",
            ".endif",
            "vneg.s32 q0, q2",
            "vbic q2, q2, q0",
            "vcmp.i32 ne, q2, zr",
            "vmrs r2, p0",
            "cbnz r2, 3f",
            "letp lr, 2b",
            "4: movs r2, #1",
            "mov lr, #0",
            "3: lctp",
            words = const F::WORDS,
            halvings = const F::WORDS.ilog2(),
            spare = const 33 - F::BITS,
            top = const F::TOP,
            down = in(reg) F::BITS.wrapping_neg(),
            ones = in(reg) F::ONES,
            threshold = in(reg) threshold << (33 - F::BITS),
            choices = inout(reg) choices.as_ptr().wrapping_add(first) => _,
            rows = inout(reg) rows.as_ptr().wrapping_add(first) => _,
            inout("r2") F::TOP * F::ONES => hits,
            inout("lr") count => left,
            out("d0") _, out("d1") _, out("d2") _, out("d3") _, out("d4") _,
            out("d5") _, out("d6") _, out("d7") _, out("d8") _, out("d9") _,
            options(nostack, readonly),
        );
    }
    end.wrapping_sub(left).wrapping_add(hits.trailing_zeros() as usize / 4)
}
