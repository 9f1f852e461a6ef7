//! A model as a program: rows over groups, integers that move by jumps, and values that are derived.

mod form;
mod formulas;
mod places;
mod sheet;
mod simplify;
mod survey;
mod tables;
mod writer;

pub(crate) use form::Form;
use places::{Place, Places};
use polychoice_core::chain::mending::{Kind, NONE, Variable};
use polychoice_core::{Score, Shape};
use sheet::Sheet;
use writer::Writer;

use super::{Concrete, FloatForm, Landscape, Profile, Ties, TrialSizes, hamming_share};
use crate::error::Result;
use crate::instance::{Definitions, Evaluation, Statement, WholeRow, severity};
use crate::tuning::{DERIVED_SHARE, FEW_DECISIONS, SWEEPS_A_DECISION};
use crate::{Error, Model, Sense, memory};

/// Its assignments are those of the model.
pub(crate) struct ProgramLandscape<'m> {
    model: &'m Model,
    pub(crate) form: Form,
    pub(crate) definitions: Definitions,
    decisions: Vec<Option<Place>>,
    /// Whether a hard equation is left that has not become a group.
    pub(crate) has_equations: bool,
    /// Whether one of those only ties two choices together, which presolve undoes.
    pub(crate) has_links: bool,
}

impl<'m> ProgramLandscape<'m> {
    /// Bits and integers are derived only if it `derives`. Without `is_whole`, the search sees only
    /// the linear terms of the objective.
    pub(crate) fn new(model: &'m Model, derives: bool, is_whole: bool) -> Result<Self> {
        const BYTES_AN_OPERATION: u64 = 40;
        memory::ensure(
            BYTES_AN_OPERATION * model.evaluation_cost() as u64,
            "the working copy of the model",
        )?;
        let mut sheet = Sheet::default();
        let places = Places::new(model, &mut sheet, derives);
        let form = Form::new(Writer::new(model, &places, sheet).write(is_whole));
        let rows = model.rows.iter().zip(&places.is_group).filter(|it| !it.1).map(|it| it.0);
        let equations =
            rows.filter(|it| it.price.is_none() && it.lower.is_some() && it.lower == it.upper);
        let is_link = |row: &WholeRow| row.weights.len() == 2 && row.amounts.is_empty();
        let (has_equations, has_links) =
            (equations.clone().next().is_some(), equations.clone().any(is_link));
        let Places { definitions, decisions, .. } = places;
        Ok(Self { model, form, definitions, decisions, has_equations, has_links })
    }

    /// Whether derived values make up its objective, or tie its decisions together.
    pub(crate) fn is_shaped(&self) -> bool {
        let Form { variables, groups, derived, rows, maxima, .. } = &self.form;
        let slots = || groups.iter().map(|group| &variables[group.slots.range()]);
        let spread = |own: &[Variable]| {
            let costs = || own.iter().map(|it| it.cost);
            costs().fold(f64::MIN, f64::max) - costs().fold(f64::MAX, f64::min)
        };
        let values = variables[self.form.program().first_derived() as usize..].iter().zip(derived);
        let of_values = values.filter(|it| it.1.kind != Kind::Product).map(|it| it.0.cost.abs());
        let of_slacks = rows
            .iter()
            .filter(|row| row.defines == NONE && row.room.is_finite())
            .map(|row| row.price / row.scale);
        let switched = slots().filter(|own| own.iter().any(|it| it.switch != NONE)).count();
        !maxima.is_empty()
            || derived.iter().any(|it| it.kind == Kind::Ring)
            || 2 * switched > groups.len()
            || of_values.chain(of_slacks).sum::<f64>()
                > DERIVED_SHARE * slots().map(spread).sum::<f64>()
    }

    /// Whether many short trials do more than one long one.
    pub(crate) fn is_small(&self) -> bool {
        self.form.order.len() <= FEW_DECISIONS
    }

    /// The work of making it.
    pub(crate) fn set_up_work(&self) -> f64 {
        20.0 * self.model.evaluation_cost() as f64
    }

    /// The model's assignment for an answer of the core.
    pub(crate) fn lift(&self, answer: &[u32]) -> Vec<u32> {
        let Form { variables, groups, numbers, .. } = &self.form;
        let chosen = |old: u32| {
            variables.get(numbers[old as usize] as usize).map(|it| answer[it.decision as usize])
        };
        let choice = |(place, &size): (&Option<Place>, &u32)| match *place {
            None => 0,
            Some(Place::Scalar(scalar)) => chosen(scalar.variable).unwrap_or(0),
            Some(Place::Member(slot)) => u32::from(chosen(slot) == Some(numbers[slot as usize])),
            Some(Place::Slots(first)) => {
                let slot = (first..first + size).find_map(chosen).unwrap_or(groups[0].slots.0);
                variables[slot as usize].choice
            }
        };
        self.model.complete(
            &self.definitions,
            self.decisions.iter().zip(&self.model.sizes).map(choice).collect(),
        )
    }

    /// The answer of the core that lifts to `assignment`, or failing that, one near it.
    pub(crate) fn restrict(&self, assignment: &[u32]) -> Vec<u32> {
        let Form { variables, groups, integers, numbers, .. } = &self.form;
        // The slot of a set's last choice stands for none of its bits.
        let last = |slots: std::ops::Range<u32>| {
            slots.max_by_key(|&it| variables[it as usize].choice).unwrap_or(0)
        };
        let mut answer: Vec<_> = groups
            .iter()
            .map(|it| last(it.slots.0..it.slots.1))
            .chain(integers.iter().map(|_| 0))
            .collect();
        for (place, &choice) in self.decisions.iter().zip(assignment) {
            let (old, value) = match *place {
                Some(Place::Scalar(scalar)) => (scalar.variable, Some(choice)),
                Some(Place::Member(slot)) if choice == 1 => (slot, None),
                Some(Place::Slots(first)) => (first + choice, None),
                _ => continue,
            };
            let number = numbers[old as usize];
            if number != NONE {
                answer[variables[number as usize].decision as usize] = value.unwrap_or(number);
            }
        }
        answer
    }
}

impl Landscape for ProgramLandscape<'_> {
    fn profile(&self) -> Profile {
        let (form, score_work) = (&self.form, 4.0 * self.model.evaluation_cost() as f64);
        let size = form.variables.len() + form.entries.len() + 2 * form.rows.len();
        let longest = match self.is_small() {
            true => SWEEPS_A_DECISION * form.order.len().max(2) as u32,
            false => TrialSizes::USUAL.longest,
        };
        Profile {
            groups: form.order.len(),
            bytes: 10 * size as u64,
            ties: Ties::Rows,
            is_local: false,
            trials: TrialSizes { longest, ..TrialSizes::USUAL },
            sweep_work: 1000.0 * form.order.len() as f64,
            batch_overhead: 3.0 * score_work + 30.0 * size as f64,
            score_work,
            merge_work: self.set_up_work(),
        }
    }

    fn shape(&self) -> Result<Shape> {
        Ok(Shape::cut(1, 2))
    }

    fn float_form(&self, _start: Option<&[u32]>) -> Result<FloatForm<'_>> {
        Err(Error::new("the ODE takes no derived values"))
    }

    fn score(&self, assignment: &[u32]) -> Score<f64> {
        let Evaluation { score: Score { value, .. }, excess, .. } = self.model.evaluate(assignment);
        Score {
            value: if self.model.sense == Sense::Maximize {
                -value.to_f64()
            } else {
                value.to_f64()
            },
            violations: severity(excess),
        }
    }

    fn bound(&self) -> Result<Option<f64>> {
        Ok(None)
    }

    fn descend(&self, _assignment: &mut [u32]) {}

    fn distance(&self, one: &[u32], other: &[u32]) -> f64 {
        hamming_share(one, other)
    }

    fn concrete(&self) -> Concrete<'_> {
        Concrete::Program(self)
    }
}
