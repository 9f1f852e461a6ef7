//! AVX2 and AVX-512, chosen at run time.
//!
//! The vector types are private to this file, and the only code that names them runs behind a
//! check of the processor. Any use of their methods therefore proves that the instructions exist.

use core::arch::x86_64::*;

use bytemuck::must_cast;

use super::bytes::bytes;
use super::ints::ints;
use super::joined::Joined;
use super::{Backend, ByteTask, IntTask, Lanes, Register, Task, arithmetic, transparent_pod};

cpufeatures::new!(cpu_avx2, "avx2");
cpufeatures::new!(cpu_avx512, "avx512f", "avx512dq", "avx512vl", "avx512bw");

pub(super) fn has_avx2() -> bool {
    cpu_avx2::get()
}

pub(super) fn has_avx512() -> bool {
    cpu_avx512::get()
}

/// Defines functions that run a task with one processor feature, if the processor has it.
macro_rules! runners {
    ($($name:ident($bound:ident) if $has:ident, $features:literal: |$task:ident| $body:expr;)*) => {$(
        pub(super) fn $name<T: $bound>(task: T) -> Option<T::Output> {
            #[target_feature(enable = $features)]
            fn run<T: $bound>($task: T) -> T::Output {
                $body
            }
            // SAFETY: the processor has the features that `run` enables.
            $has().then(|| unsafe { run(task) })
        }
    )*};
}

runners! {
    // Two registers share the work of finding a neighbour, and use its whole cache line.
    run_avx2(Task) if has_avx2, "avx2": |task| task.run_on::<Joined<Avx2, 2, false>, 1>();
    run_avx512(Task) if has_avx512, "avx512f,avx512dq,avx512vl,avx512bw": |task| task.run_on::<Avx512, 1>();
    run_avx2_ints(IntTask) if has_avx2, "avx2": |task| task.run::<Avx2Ints>();
    run_avx2_bytes(ByteTask) if has_avx2, "avx2": |task| task.run::<Avx2Ints>();
    run_avx512_bytes(ByteTask) if has_avx512, "avx512f,avx512dq,avx512vl,avx512bw": |task| task.run::<Avx512Ints>();
    run_avx512_ints(IntTask) if has_avx512, "avx512f,avx512dq,avx512vl,avx512bw": |task| task.run::<Avx512Ints>();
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
        $name:ident($register:ty) with $features:literal:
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

            #[inline(always)]
            fn apart(work: impl FnOnce()) {
                #[inline(never)]
                #[target_feature(enable = $features)]
                fn run(work: impl FnOnce()) {
                    work();
                }
                // SAFETY: a back end's methods run only where its instructions exist.
                unsafe { run(work) }
            }
        }
    };
}

backend! {
    Avx2(__m256) with "avx2":
    _mm256_add_ps _mm256_sub_ps _mm256_mul_ps _mm256_div_ps _mm256_min_ps _mm256_max_ps,
    _mm256_set1_epi32 _mm256_add_epi32 _mm256_xor_si256 _mm256_sllv_epi32 _mm256_srlv_epi32,
    |a, b| _mm256_cmp_ps::<_CMP_LT_OQ>(a, b),
    |mask, yes, no| _mm256_blendv_ps(no, yes, mask),
    intrinsic!(_mm256_movemask_ps(mask)) != 0
}

backend! {
    Avx512(__m512) with "avx512f,avx512dq,avx512vl,avx512bw":
    _mm512_add_ps _mm512_sub_ps _mm512_mul_ps _mm512_div_ps _mm512_min_ps _mm512_max_ps,
    _mm512_set1_epi32 _mm512_add_epi32 _mm512_xor_si512 _mm512_sllv_epi32 _mm512_srlv_epi32,
    |a, b| _mm512_cmp_ps_mask::<_CMP_LT_OQ>(a, b),
    |mask, yes, no| _mm512_mask_blend_ps(mask, no, yes),
    mask != 0
}

macro_rules! register {
    ($name:ident($register:ty): $splat:ident $add:ident $sub:ident $mul:ident $and:ident $min:ident $max:ident $high:ident $left:ident $right:ident) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        struct $name($register);

        transparent_pod!([] $name);
        ints!([] $name, |a, b| splat intrinsic!($splat(a as i16)), add intrinsic!($add(a, b)),
            sub intrinsic!($sub(a, b)), mul intrinsic!($mul(a, b)), and intrinsic!($and(a, b)),
            min intrinsic!($min(a, b)), max intrinsic!($max(a, b)), high intrinsic!($high(a, b)),
            left intrinsic!($left(a, _mm_cvtsi32_si128(b as i32))),
            right intrinsic!($right(a, _mm_cvtsi32_si128(b as i32))));

        impl Register for $name {}
    };
}

register! {
    Avx2Ints(__m256i): _mm256_set1_epi16 _mm256_add_epi16 _mm256_sub_epi16 _mm256_mullo_epi16 _mm256_and_si256
    _mm256_min_epi16 _mm256_max_epi16 _mm256_mulhi_epi16 _mm256_sll_epi16 _mm256_sra_epi16
}

bytes!([] Avx2Ints, |a, b| word intrinsic!(_mm256_set1_epi32(a as i32)), add intrinsic!(_mm256_add_epi8(a, b)),
    sub intrinsic!(_mm256_sub_epi8(a, b)), saturating intrinsic!(_mm256_subs_epi8(a, b)),
    min intrinsic!(_mm256_min_epi8(a, b)), max intrinsic!(_mm256_max_epi8(a, b)),
    exceeds intrinsic!(_mm256_cmpgt_epi8(a, b)), look_up intrinsic!(_mm256_shuffle_epi8(a, b)),
    down intrinsic!(_mm256_srl_epi16(a, _mm_cvtsi32_si128(b as i32))));

register! {
    Avx512Ints(__m512i): _mm512_set1_epi16 _mm512_add_epi16 _mm512_sub_epi16 _mm512_mullo_epi16 _mm512_and_si512
    _mm512_min_epi16 _mm512_max_epi16 _mm512_mulhi_epi16 _mm512_sll_epi16 _mm512_sra_epi16
}

bytes!([] Avx512Ints, |a, b| word intrinsic!(_mm512_set1_epi32(a as i32)), add intrinsic!(_mm512_add_epi8(a, b)),
    sub intrinsic!(_mm512_sub_epi8(a, b)), saturating intrinsic!(_mm512_subs_epi8(a, b)),
    min intrinsic!(_mm512_min_epi8(a, b)), max intrinsic!(_mm512_max_epi8(a, b)),
    exceeds intrinsic!(_mm512_movm_epi8(_mm512_cmpgt_epi8_mask(a, b))), look_up intrinsic!(_mm512_shuffle_epi8(a, b)),
    down intrinsic!(_mm512_srl_epi16(a, _mm_cvtsi32_si128(b as i32))));
