//! A job under rows. It keeps to the choices that are cheap under the rows' multipliers, and the
//! chain recombines its answers: it walks from the best of them.

use rand::RngExt;

use super::dynamics::{Course, Dynamics};
use super::job::{Harvest, Job, Move};
use super::walks::Walks;
use super::worker::Worker;
use crate::error::Result;
use crate::landscape::{Candidate, Landscape, Merged};

/// The choices that a narrowed job has for each binding row, as a power of two: where a move
/// changes few rows, and where it changes all. It is varied by up to `BREADTH_SPREAD`.
const BREADTHS: [f64; 2] = [2.8, 1.5];
const BREADTH_SPREAD: f64 = 0.7;
/// The chance that a job has all choices even so.
const UNNARROWED: f64 = 0.04;
/// The length of the walk after a batch, as a share of its work, and how warm it is.
const POLISH_SHARE: f64 = 0.3;
const POLISH_REHEAT: f32 = 0.5;

impl Job {
    pub(super) fn run_under_rows<L: Landscape>(
        &self,
        worker: &mut Worker,
        landscape: &L,
    ) -> Result<Harvest> {
        let parents: Vec<_> =
            self.parents.iter().map(|parent| &parent.answer.assignment[..]).collect();
        let random = &mut worker.random(!self.trials.start);
        let is_whole = self.course.dynamics == Dynamics::Exact && parents.is_empty()
            || random.random_bool(UNNARROWED);
        let traits = landscape.chain().map(|form| form.traits).unwrap_or_default();
        let usual = BREADTHS[usize::from(traits.rows.is_some_and(|rows| rows.is_dense))];
        let learnt = 2.0 * f64::from(self.course.offsets[4]);
        let breadth =
            libm::exp2(usual + learnt + random.random_range(-BREADTH_SPREAD..BREADTH_SPREAD));
        let mut start = parents.first().map(|first| first.to_vec());
        if let (Some(start), [_, other, ..]) = (&mut start, &parents[..]) {
            start
                .iter_mut()
                .zip(*other)
                .filter(|_| random.random())
                .for_each(|(own, theirs)| *own = *theirs);
        }
        let kept: Vec<_> = start.as_deref().into_iter().chain(parents).collect();
        let narrow = if is_whole { None } else { landscape.narrow(&kept, breadth)? };
        let (mut answers, work) = match narrow.filter(|it| it.landscape.groups() > 0) {
            None => self.batch(worker, landscape, self.course, start.as_deref())?,
            Some(Merged { landscape: smaller, start: own, lift, work: set_up }) => {
                let [whole, part] =
                    [landscape, &smaller].map(|it| self.course.dynamics.sweep_work(it));
                let course = Course {
                    sweeps: (f64::from(self.course.sweeps) * whole / part) as u32 + 1,
                    ..self.course
                };
                let (answers, work) =
                    self.batch(worker, &smaller, course, start.map(|_| &own[..]))?;
                // What is best among some choices need not be best among all.
                worker.has_proof = false;
                (answers.iter().map(|it| lift(it)).collect(), set_up + work)
            }
        };
        // The core's rows may be rounded, so all are scored afresh.
        let mut trials: Vec<_> = answers.drain(..).map(|it| landscape.candidate(it)).collect();
        let all = trials.iter().chain(self.parents.iter().map(|it| &*it.answer));
        let child = all
            .min_by(|a, b| a.rank::<L>(b))
            .cloned()
            .unwrap_or_else(|| landscape.candidate(vec![0; landscape.groups()]));
        trials.truncate(if self.kind == Move::Cross { 0 } else { L::BATCH as usize + 1 });
        Ok(Harvest {
            child,
            trials,
            merge_paid: false,
            is_optimal: std::mem::take(&mut worker.has_proof),
            work,
        })
    }

    /// The answers of `course`, then that of a walk from the best if they are the ODE's; and the work.
    fn batch<L: Landscape>(
        &self,
        worker: &mut Worker,
        landscape: &L,
        course: Course,
        start: Option<&[u32]>,
    ) -> Result<(Vec<Vec<u32>>, f64)> {
        let mut answers = course.run(worker, landscape, self.trials.clone(), start.as_slice())?;
        let mut work = course.dynamics.batch_work(landscape, course.sweeps);
        let policy =
            Dynamics::chains(landscape).first().copied().filter(|_| !course.dynamics.is_chain());
        if let Some((dynamics, best)) = policy.zip(answers.iter().min_by(|a, b| a.rank::<L>(b))) {
            let walks = Walks {
                dynamics,
                work: POLISH_SHARE * work,
                reheat: POLISH_REHEAT,
                offsets: Default::default(),
                trial: self.trials.start,
            };
            answers.push(walks.run(worker, landscape, &[&best.assignment])?);
            work += walks.work;
        }
        Ok((answers.into_iter().map(|it: Candidate| it.assignment).collect(), work))
    }
}
