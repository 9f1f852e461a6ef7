//! Choosing a back end, and running code on it.

use super::joined::ROW;
use super::{IntTask, Task, scalar::Scalar};

/// A vector back end. All of them give the same answers; they differ in speed and memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Simd {
    /// The fastest one that this processor has; `Scalar` on bare metal.
    #[default]
    Auto,
    /// One trial at a time, in the least memory.
    Scalar,
    /// Eight trials at a time, with SSE2 or NEON. Not built for bare metal.
    Portable,
    /// Sixteen trials at a time, with AVX2.
    Avx2,
    /// Sixteen trials at a time, with AVX-512.
    Avx512,
}

impl Simd {
    /// The back ends that this processor has, fastest first.
    pub fn available() -> impl Iterator<Item = Self> + Clone {
        [Self::Avx512, Self::Avx2, Self::Portable, Self::Scalar].into_iter().filter(|simd| {
            match simd {
                Self::Scalar => true,
                Self::Portable => cfg!(not(target_os = "none")),
                #[cfg(target_arch = "x86_64")]
                Self::Avx2 => super::x86::has_avx2(),
                #[cfg(target_arch = "x86_64")]
                Self::Avx512 => super::x86::has_avx512(),
                _ => false,
            }
        })
    }

    /// The back end that this one stands for here, or `None` if the processor lacks it.
    pub fn resolve(self) -> Option<Self> {
        Self::available().find(|&simd| self == Self::Auto || self == simd)
    }

    /// How many trials run side by side. For `Auto`, the most that the target can have.
    pub const fn lanes(self) -> usize {
        match self {
            Self::Scalar => 1,
            Self::Portable => 8,
            Self::Avx2 | Self::Avx512 => 16,
            Self::Auto if cfg!(target_arch = "x86_64") => 16,
            Self::Auto if cfg!(target_os = "none") => 1,
            Self::Auto => 8,
        }
    }

    /// How many trials of the integer method run side by side: one in each byte of a register.
    pub const fn integer_lanes(self) -> usize {
        match self {
            Self::Scalar => 1,
            Self::Portable => 16,
            Self::Avx2 => 32,
            Self::Avx512 => 64,
            Self::Auto if cfg!(target_arch = "x86_64") => 64,
            Self::Auto if cfg!(target_os = "none") => 1,
            Self::Auto => 16,
        }
    }

    /// Runs `task` on the registers of a resolved back end; `None` if it has none.
    #[inline]
    #[cfg_attr(target_os = "none", allow(unused_variables))]
    pub(crate) fn dispatch_ints<T: IntTask>(self, task: T) -> Option<T::Output> {
        match self {
            #[cfg(not(target_os = "none"))]
            Self::Portable => Some(task.run::<super::portable::PortableInts>()),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => super::x86::run_avx2_ints(task),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => super::x86::run_avx512_ints(task),
            _ => None,
        }
    }

    /// The same on registers of 32 bytes. AVX-512 takes those of AVX2, which hold one batch.
    #[cfg(not(target_os = "none"))]
    #[inline]
    pub(crate) fn dispatch_bytes<T: super::ByteTask>(self, task: T) -> Option<T::Output> {
        match self {
            Self::Scalar => Some(task.run::<super::bytes::PlainBytes>()),
            Self::Portable => Some(task.run::<super::Both<super::portable::PortableInts>>()),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 | Self::Avx512 => super::x86::run_avx2_bytes(task),
            _ => None,
        }
    }

    /// The same for `rows` side by side. Only AVX-512 has registers for two.
    #[cfg(not(target_os = "none"))]
    #[inline]
    pub(crate) fn dispatch_rows<T: super::ByteTask>(
        self,
        rows: usize,
        task: T,
    ) -> Option<T::Output> {
        match (self, rows) {
            (_, 1) => self.dispatch_bytes(task),
            #[cfg(target_arch = "x86_64")]
            (Self::Avx512, 2) => super::x86::run_avx512_bytes(task),
            _ => None,
        }
    }

    /// The name that the command line uses.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Scalar => "scalar",
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    /// Runs `task` on a resolved back end; `None` if the processor lacks it.
    #[inline]
    pub(crate) fn dispatch<T: Task>(self, task: T) -> Option<T::Output> {
        match self {
            Self::Scalar => Some(task.run_on::<Scalar, ROW>()),
            #[cfg(not(target_os = "none"))]
            Self::Portable => Some(task.run_on::<super::portable::Portable, 2>()),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => super::x86::run_avx2(task),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => super::x86::run_avx512(task),
            _ => None,
        }
    }
}
