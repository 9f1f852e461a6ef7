//! Why nothing is feasible. A set of constraints grows by what its answers break until it has none, and
//! then loses all that it can. (Chinneck, *Feasibility and Infeasibility in Optimization*, chapter 6.)

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::supervisor::{Observer, supervise};
use crate::error::Result;
use crate::instance::{Constraint, Statement};
use crate::tuning::{
    DEFAULT_WORK, DIAGNOSIS_TIME, FINE_ROUNDS, GROWTH_ROUNDS, LONG_PROBE, SHORT_PROBE,
};
use crate::{
    Answer, Diagnosis, Instance, Method, Model, Number, Options, Progress, Solution, StopReason,
};

/// The work of copying a model and laying it out, for each operation of an evaluation.
const SET_UP_WORK: f64 = 100.0;

/// What a search of some constraints has shown.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Hold,
    Conflict { is_proven: bool },
    Unknown,
}

struct Inquiry<'a, 'o> {
    instance: &'a Instance,
    model: &'a Model,
    seed: u64,
    observer: &'a mut Observer<'o>,
    /// What is left, and when the time is up.
    work: f64,
    deadline: Option<Instant>,
    began: (Instant, Duration),
    was_interrupted: bool,
    /// The best answer to the whole, and the last to some of its constraints.
    best: Answer,
    latest: Vec<u32>,
    /// One that needs only bounds to move, in case the best one needs more.
    mendable: Option<Vec<u32>>,
    families: HashMap<Constraint, usize>,
}

/// Adds a diagnosis to a `solution` that is infeasible, or finds it a feasible answer on the way.
pub(super) fn add(
    instance: &Instance,
    options: &Options,
    observer: &mut Observer,
    solution: &mut Solution,
) -> Result<()> {
    let is_due = options.diagnoses
        && options.method == Method::AUTO
        && !solution.best.is_feasible()
        && solution.stop_reason != StopReason::Interrupted
        && !solution.is_premature()
        && !solution.is_unsearched();
    let Some(model) = instance.model_of(&solution.best).filter(|_| is_due) else { return Ok(()) };
    let time = options
        .time_limit
        .map(|limit| limit.saturating_sub(solution.elapsed).max(limit.mul_f64(DIAGNOSIS_TIME)));
    let mut inquiry = Inquiry {
        instance,
        model,
        seed: options.seed,
        observer,
        work: DEFAULT_WORK,
        deadline: time.and_then(|time| Instant::now().checked_add(time)),
        began: (Instant::now(), solution.elapsed),
        was_interrupted: false,
        best: solution.best.clone(),
        latest: solution.best.assignment.clone(),
        mendable: None,
        families: HashMap::new(),
    };
    // Only to miss a file's bound on the objective is no conflict among constraints.
    let conflict = if model.broken_constraints(&inquiry.latest).is_empty() {
        None
    } else {
        inquiry.conflict()?
    };
    solution.elapsed += inquiry.began.0.elapsed();
    if inquiry.was_interrupted {
        solution.stop_reason = StopReason::Interrupted;
    }
    let is_mendable = inquiry.needs_only_bounds(&inquiry.best.assignment);
    let nearest =
        inquiry.mendable.filter(|_| !is_mendable).unwrap_or(inquiry.best.assignment.clone());
    solution.replace_best(inquiry.best, "diagnosis");
    if let Some((mut constraints, is_proven)) = conflict.filter(|_| !solution.best.is_feasible()) {
        constraints.sort_unstable();
        let (conflict, loosening) = (model.titles(&constraints)?, model.loosenings(&nearest));
        solution.diagnosis = Some(Diagnosis { conflict, is_proven, loosening });
    }
    if solution.is_refuted() {
        // Any number would be a true bound, and the Lagrangian grows without end.
        solution.bound = None;
    }
    Ok(())
}

impl Inquiry<'_, '_> {
    /// The smallest set that was found, and whether it is proven to conflict.
    fn conflict(&mut self) -> Result<Option<(Vec<Constraint>, bool)>> {
        let all: Vec<_> = self.model.hard_constraints().collect();
        self.families = self.model.families(&all);
        let verdict = self.probe(&all, LONG_PROBE)?;
        let mut found = (all.clone(), verdict == Verdict::Conflict { is_proven: true });
        self.mendable = self.mendable_answer(&all)?;
        let mut work = SHORT_PROBE;
        while verdict != Verdict::Hold && !self.best.is_feasible() && !self.is_over() {
            let Some(grown) = self.grown(&all, work)? else { break };
            let (small, is_proven) = self.shrunk(grown, work)?;
            // A short search may just have missed an answer.
            match if is_proven {
                Verdict::Conflict { is_proven }
            } else {
                self.probe(&small, LONG_PROBE)?
            } {
                Verdict::Hold => work *= 4.0,
                verdict => {
                    found = (small, verdict == Verdict::Conflict { is_proven: true });
                    break;
                }
            }
        }
        Ok((verdict != Verdict::Hold).then_some(found))
    }

    fn needs_only_bounds(&self, assignment: &[u32]) -> bool {
        self.model.broken_constraints(assignment).into_iter().all(|it| self.model.can_give(it))
    }

    /// An answer that breaks bounds alone. What is forbidden outright is mostly a fact, such as a
    /// machine that cannot do a job, and to drop it is no advice.
    fn mendable_answer(&mut self, all: &[Constraint]) -> Result<Option<Vec<u32>>> {
        let (model, mut assignment) = (self.model, self.best.assignment.clone());
        if !self.needs_only_bounds(&assignment)
            && all.iter().any(|&it| model.can_give(it))
            && let Some((_, found)) = self.attempt(all, &|it| !model.can_give(it), LONG_PROBE)?
        {
            assignment = found;
        }
        Ok(Some(assignment).filter(|it| self.needs_only_bounds(it)))
    }

    /// A set that seems to conflict, the likeliest culprits first; `None` if `all` can hold.
    fn grown(&mut self, all: &[Constraint], work: f64) -> Result<Option<(Vec<Constraint>, bool)>> {
        self.latest = self.best.assignment.clone();
        let (mut kept, mut is_kept) = (Vec::new(), HashSet::new());
        let mut more = self.model.broken_constraints(&self.latest);
        more.extend(all.iter().filter(|&&it| self.model.may_define(it)));
        for round in 0..GROWTH_ROUNDS {
            // A shortage takes all rows of some arrays, which would join only one by one.
            if round >= FINE_ROUNDS {
                let mut counts = HashMap::<usize, usize>::new();
                kept.iter()
                    .chain(&more)
                    .for_each(|it| *counts.entry(self.families[it]).or_default() += 1);
                more.extend(
                    all.iter().filter(|it| {
                        counts.get(&self.families[it]).is_some_and(|&count| count > 1)
                    }),
                );
            }
            kept.extend(more.into_iter().filter(|&it| is_kept.insert(it)));
            match self.probe(&kept, work)? {
                Verdict::Conflict { is_proven } => return Ok(Some((kept, is_proven))),
                Verdict::Hold => more = self.model.broken_constraints(&self.latest),
                Verdict::Unknown => break,
            }
            if more.is_empty() {
                return Ok(None);
            }
        }
        kept.extend(all.iter().filter(|it| !is_kept.contains(it)));
        let is_proven = self.probe(&kept, work)? == Verdict::Conflict { is_proven: true };
        Ok(Some((kept, is_proven)))
    }

    /// Drops whole arrays, and then ever shorter runs of constraints.
    fn shrunk(
        &mut self,
        (mut kept, mut is_proven): (Vec<Constraint>, bool),
        work: f64,
    ) -> Result<(Vec<Constraint>, bool)> {
        let mut sizes = HashMap::<usize, usize>::new();
        kept.iter().for_each(|it| *sizes.entry(self.families[it]).or_default() += 1);
        let mut families: Vec<_> =
            sizes.into_iter().filter(|it| it.1 > 1).map(|(family, size)| (size, family)).collect();
        families.sort_unstable();
        for (_, family) in families.into_iter().rev() {
            let rest = kept.iter().copied().filter(|it| self.families[it] != family).collect();
            self.keep_if_in_conflict(rest, (&mut kept, &mut is_proven), work)?;
        }
        let mut length = kept.len();
        while length > 1 {
            length = length.div_ceil(2);
            let mut end = kept.len();
            // Some work is kept for the last check.
            while end > 0 && !self.is_over() && (is_proven || self.work > LONG_PROBE) {
                let start = end.saturating_sub(length);
                let rest = [&kept[..start], &kept[end..]].concat();
                self.keep_if_in_conflict(rest, (&mut kept, &mut is_proven), work)?;
                end = start;
            }
        }
        Ok((kept, is_proven))
    }

    /// Once a set is proven to conflict, it stays so.
    fn keep_if_in_conflict(
        &mut self,
        rest: Vec<Constraint>,
        (kept, is_proven): (&mut Vec<Constraint>, &mut bool),
        work: f64,
    ) -> Result<()> {
        if let Verdict::Conflict { is_proven: is_sure } = self.probe(&rest, work)?
            && (is_sure || !*is_proven)
        {
            (*kept, *is_proven) = (rest, is_sure);
        }
        Ok(())
    }

    fn is_over(&self) -> bool {
        self.work <= 0.0
            || self.was_interrupted
            || self.deadline.is_some_and(|it| Instant::now() >= it)
    }

    /// Searches for an answer that meets `constraints`.
    fn probe(&mut self, constraints: &[Constraint], work: f64) -> Result<Verdict> {
        let Some((solution, assignment)) = self.attempt(constraints, &|_| false, work)? else {
            return Ok(Verdict::Unknown);
        };
        if solution.best.is_feasible() && solution.best.objective == Number::ZERO {
            self.latest = assignment;
            return Ok(Verdict::Hold);
        }
        let is_proven =
            solution.impossible.is_some() || solution.bound.is_some_and(|it| it > Number::ZERO);
        Ok(match solution.stop_reason {
            StopReason::Interrupted if !is_proven => Verdict::Unknown,
            _ => Verdict::Conflict { is_proven },
        })
    }

    /// Searches the [relaxation](Model::relaxed) from the latest answer. Returns its solution, and that
    /// as an assignment of the whole.
    fn attempt(
        &mut self,
        constraints: &[Constraint],
        is_firm: &dyn Fn(Constraint) -> bool,
        work: f64,
    ) -> Result<Option<(Solution, Vec<u32>)>> {
        let relaxed =
            if self.is_over() { None } else { self.model.relaxed(constraints, is_firm)? };
        let Some(relaxed) = relaxed else { return Ok(None) };
        let set_up = SET_UP_WORK * (relaxed.evaluation_cost() + relaxed.groups()) as f64;
        let sizes = relaxed.sizes.clone();
        let start = self.latest.iter().zip(&sizes).map(|(&choice, &size)| choice.min(size - 1));
        let options = Options::for_refutation(work.max(10.0 * set_up))
            .with_seed(self.seed)
            .with_start(start.collect());
        let solution = self.search(&relaxed.into(), &options)?;
        self.work -= set_up + solution.work;

        let mut assignment = self.latest.clone();
        for ((own, &found), _) in
            assignment.iter_mut().zip(&solution.best.assignment).zip(sizes).filter(|it| it.1 > 1)
        {
            *own = found;
        }
        let answer = self.instance.evaluate(assignment)?;
        if answer.severity < self.best.severity {
            self.best = answer.clone();
        }
        Ok(Some((solution, answer.assignment)))
    }

    fn search(&mut self, instance: &Instance, options: &Options) -> Result<Solution> {
        // A long search leaves most of the time to those after it.
        let end = self
            .deadline
            .map(|end| end - end.saturating_duration_since(Instant::now()).mul_f64(0.8));
        let watch = &mut |_: &Progress| {
            let progress = Progress {
                elapsed: self.began.1 + self.began.0.elapsed(),
                spent: 1.0,
                best: None,
                bound: None,
            };
            self.was_interrupted |= (self.observer.watch)(&progress).is_break();
            match self.was_interrupted || end.is_some_and(|it| Instant::now() >= it) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        supervise(instance, options, &mut Observer { watch, log: None, found: None })
    }
}
