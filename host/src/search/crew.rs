//! The threads and the back end that a run uses.

use crate::error::Result;
use crate::run::Run;
use crate::{Error, Simd, memory};

#[derive(Clone, Copy)]
pub(super) struct Crew {
    pub(super) threads: usize,
    pub(super) simd: Simd,
}

impl Crew {
    /// The widest back end, and then the most threads, that fit in memory. Each thread needs a
    /// workspace of `words` and `job_bytes`, and all of them share `common_bytes`.
    pub(super) fn fitting(
        run: &Run,
        words: &dyn Fn(Simd) -> usize,
        job_bytes: u64,
        common_bytes: u64,
    ) -> Result<Self> {
        let threads = run.thread_count();
        let bytes = |crew: &Self| {
            let workspace = (words(crew.simd) as u64).saturating_mul(4);
            (workspace.saturating_add(job_bytes).saturating_mul(crew.threads as u64))
                .saturating_add(common_bytes)
        };
        let mut crews = Simd::available()
            .filter(|&simd| [Simd::Auto, simd].contains(&run.options.simd))
            .flat_map(|simd| {
                (0..=threads.ilog2()).map(move |halved| Self { threads: threads >> halved, simd })
            });
        let leanest = crews.clone().last().ok_or_else(|| Error::new("no back end is available"))?;
        memory::ensure(bytes(&leanest), "solving this instance")?;
        let crew = crews.find(|crew| memory::fits(bytes(crew))).unwrap_or(leanest);
        run.note_simd(crew.simd);
        Ok(crew)
    }
}
