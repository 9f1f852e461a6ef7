//! What a CP-SAT model states, in a few forms over sums of its variables.

use std::ops::Neg;

/// The least and the greatest value.
pub type Range = [i128; 2];
pub const UNBOUNDED: i128 = 1 << 100;

/// Ranges in rising order, with holes between them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Domain(pub Vec<Range>);

impl Domain {
    pub fn between(least: i128, most: i128) -> Self {
        Self(vec![[least, most]])
    }

    pub fn hull(&self) -> Option<Range> {
        Some([self.0.first()?[0], self.0.last()?[1]])
    }

    pub fn count(&self) -> i128 {
        self.0.iter().map(|[least, most]| most - least + 1).sum()
    }

    pub fn holes(&self) -> impl Iterator<Item = Range> {
        self.0.windows(2).map(|it| [it[0][1] + 1, it[1][0] - 1])
    }

    pub fn within(&self, [low, high]: Range) -> Self {
        let cut = self.0.iter().map(|it| [it[0].max(low), it[1].min(high)]);
        Self(cut.filter(|it| it[0] <= it[1]).collect())
    }

    /// The other values of a range.
    pub fn complement(&self, range: Range) -> Self {
        let Some([least, most]) = self.hull() else { return Self(vec![range]) };
        let outer = [[range[0], least - 1]].into_iter().chain(self.holes());
        Self(outer.chain([[most + 1, range[1]]]).collect()).within(range)
    }
}

/// Weights times variables, each once and in order, and a constant.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    pub terms: Vec<(i128, usize)>,
    pub constant: i128,
}

impl Sum {
    pub fn new(mut terms: Vec<(i128, usize)>, constant: i128) -> Self {
        terms.sort_unstable_by_key(|it| it.1);
        terms.dedup_by(|later, kept| {
            kept.0 += if later.1 == kept.1 { later.0 } else { 0 };
            later.1 == kept.1
        });
        terms.retain(|it| it.0 != 0);
        Self { terms, constant }
    }

    pub fn of_variable(variable: usize) -> Self {
        Self { terms: vec![(1, variable)], constant: 0 }
    }

    pub fn total(parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut terms, mut constant) = (Vec::new(), 0);
        for part in parts {
            terms.extend(part.terms);
            constant += part.constant;
        }
        Self::new(terms, constant)
    }

    /// For a literal, its negation.
    pub fn opposite(self) -> Self {
        Self { constant: 1 - self.constant, ..-self }
    }

    pub fn range(&self, ranges: &[Range]) -> Range {
        self.terms.iter().fold([self.constant; 2], |[least, most], &(weight, variable)| {
            let [low, high] = ranges[variable].map(|it| it * weight);
            [least + low.min(high), most + low.max(high)]
        })
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().map(|it| it.1)
    }
}

impl Neg for Sum {
    type Output = Self;

    fn neg(mut self) -> Self {
        self.terms.iter_mut().for_each(|it| it.0 = -it.0);
        Self { constant: -self.constant, ..self }
    }
}

/// Whether their maximum is the magnitude of the first.
pub fn is_magnitude(sums: &[Sum]) -> bool {
    matches!(sums, [one, other] if *one == -other.clone())
}

/// What is computed from some sums.
pub enum Function {
    /// The only one.
    Identity,
    Max,
    Product,
    /// The one of the later sums that the first picks; 0 if it picks none.
    Element,
    /// The place of the one that has this value.
    Position(i128),
    /// 1 if the only one is in the domain, and else 0.
    Truth(Domain),
}

impl Function {
    /// Its values where the model's other statements hold.
    pub fn range(&self, sums: &[Sum], ranges: &[Range]) -> Range {
        let own = sums.iter().map(|it| it.range(ranges));
        match self {
            Self::Identity | Self::Max => own.reduce(|a, b| [a[0].max(b[0]), a[1].max(b[1])]),
            Self::Product => Some(own.fold([1, 1], |a: Range, b| {
                let corners = [0, 1, 2, 3].map(|it| a[it / 2].saturating_mul(b[it % 2]));
                corners
                    .into_iter()
                    .fold([i128::MAX, i128::MIN], |[least, most], it| [least.min(it), most.max(it)])
            })),
            Self::Element => own.skip(1).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]),
            Self::Position(_) => Some([0, sums.len() as i128 - 1]),
            Self::Truth(_) => Some([0, 1]),
        }
        .unwrap_or_default()
    }
}

/// What is claimed of some sums.
pub enum Claim {
    /// Of the only one.
    Within(Domain),
    /// That this target is their function.
    Equal(Sum, Function),
    AllDifferent,
    /// That they have the values of one of these tuples, which are end to end.
    Allowed(Vec<i64>),
    Forbidden(Vec<i64>),
    /// That an odd number of these literals hold.
    Odd,
}

pub struct Statement {
    pub name: String,
    /// The literals that must hold for it to count.
    pub premises: Vec<Sum>,
    pub claim: Claim,
    pub sums: Vec<Sum>,
}

impl Statement {
    /// Its sum and its range, if it is no more than a row.
    pub fn as_row(&self) -> Option<(&Sum, Range)> {
        match (&self.claim, &self.premises[..]) {
            (Claim::Within(Domain(ranges)), []) if ranges.len() == 1 => {
                Some((&self.sums[0], ranges[0]))
            }
            _ => None,
        }
    }
}

/// A fixed variable is in no sum.
pub struct Stated {
    pub names: Vec<String>,
    pub domains: Vec<Domain>,
    /// The hulls of the domains.
    pub ranges: Vec<Range>,
    pub statements: Vec<Statement>,
    pub maximize: bool,
    /// Each a weight, times a variable if it has one.
    pub costs: Vec<(polychoice::Number, Option<usize>)>,
}
