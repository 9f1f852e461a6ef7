//! Problems as users state them: exact numbers, and names.

mod balance;
mod breach;
mod by_name;
mod dense;
mod explanation;
mod graph;
mod labels;
mod max_cut;
mod model;
mod points;
#[cfg(feature = "cli")]
mod replanning;

use std::sync::Arc;

pub(crate) use balance::Balance;
pub use breach::{Breach, RowUse};
pub(crate) use dense::{DenseDraft, DenseModel};
pub use explanation::{Loosening, Move, NamedValue};
pub use graph::Graph;
pub(crate) use labels::{Coding, Names, Variable, canonical};
pub use labels::{Label, VariableValue};
pub(crate) use max_cut::MaxCut;
pub(crate) use model::{
    Amount, Bond, Cells, Constraint, CostTable, Costs, Definition, Definitions, Demand, Formula,
    Operation, Side, SpinTerm, WholeRow, family, product_of_ranges,
};
pub use model::{Condition, Expression, Group, Model, Row};
pub use points::{AnchoredBox, Points};
use polychoice_core::Score;
#[cfg(feature = "cli")]
pub(crate) use replanning::Replanning;

use crate::error::{Result, ensure};
use crate::number::Precision;
use crate::{Number, Sense};

/// A problem that is ready to solve. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Instance(pub(crate) Arc<Kind>);

#[derive(Debug)]
pub(crate) enum Kind {
    Cut(MaxCut),
    Model(Box<Model>),
    Dense(Box<DenseModel>),
    Points(Points),
}

/// An assignment and its value, computed from the input's own numbers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The choice of each group; for a cut, the part of each vertex. For a point set,
    /// [`Instance::anchored_box`] decodes it.
    pub assignment: Vec<u32>,
    /// The objective, in the instance's own sense and units.
    pub objective: Number,
    /// How many hard constraints the assignment breaks.
    pub violations: u32,
    /// What ranks it before its objective does.
    pub(crate) severity: u32,
}

impl Answer {
    /// Whether no hard constraint is broken.
    pub fn is_feasible(&self) -> bool {
        self.violations == 0
    }

    pub(crate) fn score(&self) -> Score<Number> {
        Score { value: self.objective, violations: self.severity }
    }
}

/// The exact score of an assignment.
pub(crate) struct Evaluation {
    pub(crate) score: Score<Number>,
    /// Every term is at its best, which proves the assignment optimal.
    pub(crate) is_ideal: bool,
    /// How far hard rows are broken, each in its own mean weights. Any other breach counts 1.
    pub(crate) excess: f64,
}

impl Evaluation {
    pub(crate) fn answer(&self, assignment: Vec<u32>) -> Answer {
        let Score { value: objective, violations } = self.score;
        Answer { assignment, objective, violations, severity: severity(self.excess) }
    }
}

/// The name of the cost of changes in a file that is planned again. No name in a file has a space.
pub(crate) const CHANGES: &str = "price of changes";

/// What a broken row counts for beside its excess, so that of equal excesses the one in fewer rows wins.
pub(crate) const BREACH: f64 = 1.0 / 1024.0;

/// Stands for an `excess` in the place of a score's violations: it grows with it, and is 0 only for 0.
pub(crate) fn severity(excess: f64) -> u32 {
    if excess > 0.0 { (excess as f32).to_bits().max(1) } else { 0 }
}

/// What each kind of problem provides.
pub(crate) trait Statement {
    fn sense(&self) -> Sense;
    fn groups(&self) -> usize;
    fn choices(&self, group: usize) -> u32;
    fn evaluate(&self, assignment: &[u32]) -> Evaluation;
    /// What an infeasible `assignment` breaks.
    fn breaches<'a>(&'a self, _assignment: &'a [u32]) -> Box<dyn Iterator<Item = Breach> + 'a> {
        Box::new(std::iter::empty())
    }
    fn row_uses<'a>(&'a self, _assignment: &'a [u32]) -> Box<dyn Iterator<Item = RowUse> + 'a> {
        Box::new(std::iter::empty())
    }
    /// A constraint that can never hold, if that is plain to see.
    fn impossibility(&self) -> Option<String> {
        None
    }
    /// About how many operations `evaluate` takes.
    fn evaluation_cost(&self) -> usize;
    fn precision(&self) -> Precision;
    /// An answer in linear time, for a run that ends before its first trial does.
    fn first_guess(&self) -> Vec<u32>;
    /// Turns assignments that are the same answer into the same assignment.
    fn normalise(&self, _assignment: &mut [u32]) {}
    /// The named variables through which users see an assignment.
    fn variables(&self) -> Box<dyn Iterator<Item = Variable<'_>> + '_>;
    /// The problem and its size, in a few words.
    fn describe(&self) -> String;
}

impl Instance {
    /// MAX-k-CUT: split `graph` into at most `parts` parts so that the edges between them weigh most.
    pub fn cut(graph: Graph, parts: usize) -> Result<Self> {
        Self::partition(graph, parts, Sense::Maximize, None)
    }

    /// The largest or the smallest cut into `parts` parts. With an `imbalance` E, no part weighs
    /// more than (1 + E) ceil(W / parts), where W is the weight of all vertices.
    pub fn partition(
        graph: Graph,
        parts: usize,
        sense: Sense,
        imbalance: Option<f64>,
    ) -> Result<Self> {
        Ok(Self(Arc::new(Kind::Cut(MaxCut::new(graph, parts, sense, imbalance)?))))
    }

    /// The same cut, where the vertices have these `weights`.
    #[doc(hidden)]
    pub fn with_vertex_weights(&self, weights: Vec<u32>) -> Result<Self> {
        let Kind::Cut(cut) = &*self.0 else {
            return Err(crate::Error::new("only a graph has vertices"));
        };
        let mut graph = cut.graph.clone();
        graph.set_vertex_weights(weights)?;
        Self::partition(graph, cut.parts, cut.sense, cut.balance.as_ref().map(|it| it.imbalance))
    }

    /// The exact value of an assignment.
    pub fn evaluate(&self, assignment: Vec<u32>) -> Result<Answer> {
        self.check(&assignment)?;
        Ok(self.statement().evaluate(&assignment).answer(assignment))
    }

    /// Whether lower or higher values are better.
    pub fn sense(&self) -> Sense {
        self.statement().sense()
    }

    /// The name of each vertex or variable, in the order of [`labels`](Self::labels).
    pub fn names(&self) -> impl Iterator<Item = Label<'_>> {
        self.statement().variables().map(|variable| variable.name)
    }

    /// Each vertex or variable by name, with its value in `answer`, which must be an answer to
    /// this instance. Only [`values`](Self::values) has the variables that are no groups.
    pub fn labels<'a>(
        &'a self,
        answer: &'a Answer,
    ) -> impl Iterator<Item = (Label<'a>, Label<'a>)> {
        self.statement().variables().filter_map(|variable| {
            Some((variable.name, variable.coding.label(*answer.assignment.get(variable.group)?)))
        })
    }

    /// The same, and then the values that no assignment holds: the continuous and unbounded variables
    /// of a program, which its rows define, and those that a model [shows](Model::show).
    pub fn values<'a>(
        &'a self,
        answer: &'a Answer,
    ) -> impl Iterator<Item = (Label<'a>, VariableValue<'a>)> {
        let models = self.model_of(answer).into_iter();
        let derived = (models
            .flat_map(|it| it.further_names().zip(it.further_values(&answer.assignment))))
        .map(|(name, value)| (Label::Text(name), VariableValue::Number(value)));
        self.labels(answer).map(|(name, label)| (name, label.into())).chain(derived)
    }

    /// For a point set, the box that `answer` stands for.
    pub fn anchored_box(&self, answer: &Answer) -> Option<AnchoredBox> {
        let Kind::Points(points) = &*self.0 else { return None };
        Some(points.box_of(&answer.assignment))
    }

    pub(crate) fn check(&self, assignment: &[u32]) -> Result<()> {
        let (statement, given) = (self.statement(), assignment.len());
        let groups = statement.groups();
        ensure!(given == groups, "the assignment has {given} choices for {groups} groups");
        for (group, &choice) in assignment.iter().enumerate() {
            ensure!(
                choice < statement.choices(group),
                "group {group} has no choice {choice}: choices are numbered from 0, whatever their names"
            );
        }
        Ok(())
    }

    pub(crate) fn statement(&self) -> &dyn Statement {
        match &*self.0 {
            Kind::Cut(cut) => cut,
            Kind::Model(model) => &**model,
            Kind::Dense(model) => &**model,
            Kind::Points(points) => points,
        }
    }
}

impl From<Model> for Instance {
    fn from(model: Model) -> Self {
        Self(Arc::new(Kind::Model(Box::new(model))))
    }
}

impl From<DenseModel> for Instance {
    fn from(model: DenseModel) -> Self {
        Self(Arc::new(Kind::Dense(Box::new(model))))
    }
}

impl From<Points> for Instance {
    fn from(points: Points) -> Self {
        Self(Arc::new(Kind::Points(points)))
    }
}

impl std::fmt::Display for Instance {
    /// The problem and its size, in a few words.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.statement().describe())
    }
}

/// `count` and the noun that goes with it.
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
