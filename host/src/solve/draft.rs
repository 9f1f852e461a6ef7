//! A problem on its way to the search: the forms that it has at present, and the way back.

use std::borrow::Cow;

use crate::allowance::Allowance;
use crate::exact::dolls;
use crate::instance::{Kind, MaxCut, Statement, counted};
use crate::landscape::cut::CutGraph;
use crate::landscape::{Landscape, Lift};
use crate::presolve::Presolve;
use crate::recognise::{AsCut, Restated};
use crate::run::Run;
use crate::search::{Outlet, Units, View};
use crate::switches::rewrite;
use crate::technique::greedy;
use crate::tuning::DOLLS_FIRST;
use crate::{Method, Model, Number, Points, Sense};

/// A step that makes a form takes the one that it came from, so no copy outlives its use.
pub(super) struct Draft<'r> {
    pub(super) run: &'r Run,
    pub(super) allowance: Allowance<'r>,
    /// Set by a step after which there is nothing left to do.
    pub(super) is_finished: bool,

    pub(super) graph: Option<&'r MaxCut>,
    pub(super) points: Option<&'r Points>,
    /// A model with the user's values.
    pub(super) stated: Option<Cow<'r, Model>>,
    /// The same with its weights closer together, or with terms that have turned hard.
    pub(super) rewritten: Option<Model>,
    /// Other readings of the model.
    pub(super) as_cut: Option<AsCut>,
    pub(super) restated: Option<Restated>,
    /// Working copies.
    pub(super) cut: Option<CutGraph>,
    pub(super) polynomial: Option<Presolve>,
    pub(super) views: Vec<View<'r>>,

    /// Whether doubles hold every weight of the model beside the others.
    pub(super) fits_doubles: bool,
    /// Whether the model had rows before presolve.
    pub(super) has_rows: bool,
    /// The user's starts, in the latest form.
    pub(super) starts: Vec<Vec<u32>>,
    /// From the values of the latest form to the user's; `None` if it only ranks answers alike.
    pub(super) units: Option<Units>,
    /// The last is applied first.
    pub(super) way_back: Vec<Lift<'r>>,
}

impl<'r> Draft<'r> {
    pub(super) fn new(run: &'r Run) -> Self {
        let mut draft = Self {
            run,
            allowance: run.allowance(),
            is_finished: false,
            graph: None,
            points: None,
            stated: None,
            rewritten: None,
            as_cut: None,
            restated: None,
            cut: None,
            polynomial: None,
            views: Vec::new(),
            fits_doubles: true,
            has_rows: false,
            starts: run.options.starts.clone(),
            units: Some(Units { unit: 1.0, offset: 0.0 }),
            way_back: Vec::new(),
        };
        match &*run.instance.0 {
            Kind::Model(model) => draft.stated = Some(Cow::Borrowed(model)),
            Kind::Dense(_) => {}
            Kind::Points(points) => draft.points = Some(points),
            Kind::Cut(cut) => {
                if cut.useful_parts() < cut.parts {
                    draft.starts.iter_mut().for_each(|start| cut.normalise(start));
                }
                draft.graph = Some(cut);
            }
        }
        draft
    }

    /// Whether the run is the default search, and not independent trials.
    pub(super) fn is_auto(&self) -> bool {
        self.run.options.method == Method::AUTO
    }

    /// The latest model, and the allowance for working on it.
    pub(super) fn model(&mut self) -> Option<(&Model, &mut Allowance<'r>)> {
        Some((self.rewritten.as_ref().or(self.stated.as_deref())?, &mut self.allowance))
    }

    /// The same, if it has no rows.
    pub(super) fn model_without_rows(&mut self) -> Option<(&Model, &mut Allowance<'r>)> {
        self.model().filter(|(model, _)| model.rows.is_empty())
    }

    /// Notes that a value of the last form is `unit * (value + offset)` in the new one.
    pub(super) fn rescale(&mut self, unit: f64, offset: f64) {
        self.units = self
            .units
            .map(|old| Units { unit: old.unit * unit, offset: offset + old.offset / unit });
    }

    pub(super) fn restrict_starts(&mut self, restrict: impl Fn(&[u32]) -> Vec<u32>) {
        self.starts.iter_mut().for_each(|start| *start = restrict(start));
    }

    /// The user's assignment for one of the latest form.
    pub(super) fn lift(&self, assignment: Vec<u32>) -> Vec<u32> {
        lift(&self.way_back, assignment)
    }

    /// Takes the way back for the search.
    pub(super) fn outlet(&mut self) -> Outlet<'r> {
        let way_back = std::mem::take(&mut self.way_back);
        Outlet::new(self.units, Box::new(move |assignment| lift(&way_back, assignment.to_vec())))
    }

    /// Makes the latest form the one that is searched first.
    pub(super) fn lay_out(&mut self, landscape: impl Landscape + 'r) {
        let (starts, outlet) = (std::mem::take(&mut self.starts), self.outlet());
        self.views.insert(0, View { landscape: Box::new(landscape), starts, outlet });
    }

    /// Ends the run if there is a `constraint` that can never hold.
    pub(super) fn refute(&self, constraint: Option<String>) {
        if let Some(constraint) = constraint {
            self.run.note(
                "refutation",
                format!("{} can never hold", constraint.replace(char::is_control, "?")),
            );
            self.run.refute(constraint);
        }
    }

    /// Claims that no feasible answer of the latest form costs less than `cost`, by so many `limits`.
    pub(super) fn claim_bound(&self, cost: f64, limits: usize) {
        let (run, Some(units)) = (self.run, self.units) else { return };
        // With room for what doubles have lost, and on the grid that all values are on.
        let sign = if run.instance.sense() == Sense::Minimize { 1.0 } else { -1.0 };
        let least = run.precision().lower_bound(sign * units.objective(cost));
        let binding = counted(limits, "binding limit", "binding limits");
        run.note(rewrite::LAGRANGIAN, format!("a bound, from {binding}"));
        run.set_bound(Number::from(sign * least + 0.0));
    }

    /// Offers a first local optimum. Independent trials keep it only until they have an answer.
    pub(super) fn offer_greedy(&self, assignment: Vec<u32>, work: f64) {
        self.run.count_job(greedy::NAME, work);
        if self.is_auto() {
            self.run.offer(assignment, greedy::NAME);
        } else {
            self.run.guess(assignment, greedy::NAME);
        }
    }

    /// Whether the Russian dolls can prove a cut of this size.
    pub(super) fn suits_dolls(&self, vertices: usize, parts: usize) -> bool {
        parts == 2
            && vertices <= dolls::MOST_VERTICES
            && self.run.allows(dolls::NAME)
            && self.run.options.top == 1
            && self.run.precision().suits_doubles()
    }

    /// Whether they will do so sooner than any other exact method.
    pub(super) fn dolls_go_first(&self) -> bool {
        match (self.graph, &self.as_cut) {
            (Some(cut), _) => {
                cut.is_plain() && self.suits_dolls(cut.graph.vertex_count(), cut.parts)
            }
            (_, Some(cut)) => {
                cut.gains.is_empty()
                    && cut.vertices <= DOLLS_FIRST
                    && self.suits_dolls(cut.vertices, cut.parts)
            }
            _ => false,
        }
    }
}

fn lift(way_back: &[Lift], assignment: Vec<u32>) -> Vec<u32> {
    way_back.iter().rev().fold(assignment, |assignment, lift| lift(&assignment))
}
