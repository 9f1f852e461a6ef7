//! AVX2 and AVX-512, chosen at run time.
//!
//! `Avx2` and `Avx512` are private to this file, and the only code that names them runs behind a
//! check of the processor. Any use of their methods therefore proves that the instructions exist.

use core::arch::x86_64::*;

use bytemuck::must_cast;

use super::joined::Joined;
use super::{Backend, Lanes, Task, arithmetic, transparent_pod};

cpufeatures::new!(cpu_avx2, "avx2");
cpufeatures::new!(cpu_avx512, "avx512f", "avx512dq", "avx512vl", "avx512bw");

pub(super) fn has_avx2() -> bool {
    cpu_avx2::get()
}

pub(super) fn has_avx512() -> bool {
    cpu_avx512::get()
}

/// Runs `task` with AVX2, if the processor has it.
pub(super) fn run_avx2<T: Task>(task: T) -> Option<T::Output> {
    #[target_feature(enable = "avx2")]
    fn run<T: Task>(task: T) -> T::Output {
        // Two registers share the work of finding a neighbour, and use its whole cache line.
        task.run_on::<Joined<Avx2, 2, false>, 1>()
    }
    // SAFETY: the processor has the feature that `run` enables.
    has_avx2().then(|| unsafe { run(task) })
}

/// Runs `task` with AVX-512, if the processor has it.
pub(super) fn run_avx512<T: Task>(task: T) -> Option<T::Output> {
    #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw")]
    fn run<T: Task>(task: T) -> T::Output {
        task.run_on::<Avx512, 1>()
    }
    // SAFETY: the processor has the features that `run` enables.
    has_avx512().then(|| unsafe { run(task) })
}

/// Calls register-only intrinsics on behalf of a back end.
macro_rules! intrinsic {
    ($call:expr) => {
        // SAFETY: a back end's methods run only where its instructions exist: see the module's
        // documentation. None of these intrinsics touches memory.
        unsafe { $call }
    };
}

macro_rules! backend {
    (
        $name:ident($register:ty):
        $add:ident $sub:ident $mul:ident $div:ident $min:ident $max:ident,
        $splat:ident $add_bits:ident $xor:ident $left:ident $right:ident,
        |$a:ident, $b:ident| $below:expr,
        |$mask:ident, $yes:ident, $no:ident| $select:expr,
        $any:expr
    ) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        struct $name($register);

        transparent_pod!([] $name);
        arithmetic!([] $name, |a, b| intrinsic!($add(a, b)), intrinsic!($sub(a, b)),
            intrinsic!($mul(a, b)), intrinsic!($div(a, b)));

        impl Lanes for $name {
            #[inline(always)]
            fn if_below(self, limit: Self, below: Self, otherwise: Self) -> Self {
                let ($a, $b, $yes, $no) = (self.0, limit.0, below.0, otherwise.0);
                let $mask = intrinsic!($below);
                Self(intrinsic!($select))
            }

            #[inline(always)]
            fn min(self, other: Self) -> Self {
                Self(intrinsic!($min(self.0, other.0)))
            }

            #[inline(always)]
            fn max(self, other: Self) -> Self {
                Self(intrinsic!($max(self.0, other.0)))
            }
        }

        impl Backend for $name {
            #[inline(always)]
            fn splat_bits(bits: u32) -> Self {
                must_cast(intrinsic!($splat(bits as i32)))
            }

            #[inline(always)]
            fn add_bits(self, other: Self) -> Self {
                must_cast(intrinsic!($add_bits(must_cast(self), must_cast(other))))
            }

            #[inline(always)]
            fn xor_bits(self, other: Self) -> Self {
                must_cast(intrinsic!($xor(must_cast(self), must_cast(other))))
            }

            #[inline(always)]
            fn shift_left(self, count: u32) -> Self {
                must_cast(intrinsic!($left(must_cast(self), $splat(count as i32))))
            }

            #[inline(always)]
            fn shift_right(self, count: u32) -> Self {
                must_cast(intrinsic!($right(must_cast(self), $splat(count as i32))))
            }

            #[inline(always)]
            fn any_positive(self) -> bool {
                let ($a, $b) = (Self::splat(0.0).0, self.0);
                let $mask = intrinsic!($below);
                $any
            }
        }
    };
}

backend! {
    Avx2(__m256):
    _mm256_add_ps _mm256_sub_ps _mm256_mul_ps _mm256_div_ps _mm256_min_ps _mm256_max_ps,
    _mm256_set1_epi32 _mm256_add_epi32 _mm256_xor_si256 _mm256_sllv_epi32 _mm256_srlv_epi32,
    |a, b| _mm256_cmp_ps::<_CMP_LT_OQ>(a, b),
    |mask, yes, no| _mm256_blendv_ps(no, yes, mask),
    intrinsic!(_mm256_movemask_ps(mask)) != 0
}

backend! {
    Avx512(__m512):
    _mm512_add_ps _mm512_sub_ps _mm512_mul_ps _mm512_div_ps _mm512_min_ps _mm512_max_ps,
    _mm512_set1_epi32 _mm512_add_epi32 _mm512_xor_si512 _mm512_sllv_epi32 _mm512_srlv_epi32,
    |a, b| _mm512_cmp_ps_mask::<_CMP_LT_OQ>(a, b),
    |mask, yes, no| _mm512_mask_blend_ps(mask, no, yes),
    mask != 0
}
