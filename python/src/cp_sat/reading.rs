//! From the messages of a model that CP-SAT has found valid to its statements.

use std::collections::HashSet;

use polychoice::Number;
use prost::Message;

use super::proto::{self, CpModel, Kind};
use super::statement::{Claim, Domain, Function, Stated, Statement, Sum, UNBOUNDED};

fn domain(ends: &[i64]) -> Domain {
    Domain(ends.as_chunks().0.iter().map(|it| it.map(i128::from)).collect())
}

/// Each variable's own name, with its number if that is empty or taken.
fn names(variables: Vec<proto::Variable>) -> Vec<String> {
    let mut taken = HashSet::new();
    // Names that differ only in how a letter is composed would count as one.
    let mut is_free = |name: &String| {
        !name.is_empty() && name.is_ascii() && !name.contains('#') && taken.insert(name.clone())
    };
    let named = variables.into_iter().enumerate();
    named
        .map(
            |(number, it)| {
                if is_free(&it.name) { it.name } else { format!("{}#{number}", it.name) }
            },
        )
        .collect()
}

/// Refuses by its number the first constraint of another kind than those in `proto`.
pub fn read(model: CpModel) -> Result<Stated, usize> {
    let domains = Vec::from_iter(model.variables.iter().map(|it| domain(&it.domain)));
    let mut stated = Stated {
        names: names(model.variables),
        ranges: domains.iter().map(|it| it.hull().unwrap_or_default()).collect(),
        domains,
        statements: Vec::new(),
        maximize: false,
        costs: Vec::new(),
    };
    for (number, bytes) in model.constraints.into_iter().enumerate() {
        let constraint = proto::Constraint::decode(bytes.clone()).map_err(|_| number)?;
        if constraint.kind.is_none() && constraint.encoded_len() == bytes.len() {
            continue;
        }
        let name = if constraint.name.is_empty() {
            format!("constraint {number}")
        } else {
            constraint.name
        };
        let premises = stated.literals(&constraint.enforcement_literal);
        for (claim, sums, premises) in stated.claims(constraint.kind.ok_or(number)?, premises) {
            stated.state(&name, premises, claim, sums);
        }
    }
    for literal in stated.literals(&model.assumptions) {
        stated.state(
            "an assumption",
            Vec::new(),
            Claim::Within(Domain::between(1, 1)),
            vec![literal],
        );
    }
    if let Some(objective) = model.objective {
        let sum = stated.sum(&objective.vars, &objective.coeffs, 0);
        let factor = if objective.scaling_factor == 0.0 { 1.0 } else { objective.scaling_factor };
        let terms = sum.terms.iter().map(|it| (it.0.into(), Some(it.1)));
        let all = terms.chain([(sum.constant.into(), None), (objective.offset.into(), None)]);
        stated.costs = all.map(|(weight, it): (Number, _)| (weight * factor.into(), it)).collect();
        stated.maximize = factor < 0.0;
        if !objective.domain.is_empty() {
            let claim = Claim::Within(domain(&objective.domain));
            stated.state("the objective's domain", Vec::new(), claim, vec![sum]);
        }
    }
    if let Some(objective) = model.floating_point_objective {
        (stated.maximize, stated.costs) =
            (objective.maximize, vec![(objective.offset.into(), None)]);
        for (&variable, &weight) in objective.vars.iter().zip(&objective.coeffs) {
            let Sum { terms, constant } = stated.variable(variable);
            let (factor, variable) =
                terms.first().map_or((constant, None), |it| (it.0, Some(it.1)));
            stated.costs.push((Number::from(weight) * factor.into(), variable));
        }
    }
    Ok(stated)
}

impl Stated {
    /// A negative reference stands for minus its variable.
    fn sum(&self, references: &[i32], weights: &[i64], offset: i64) -> Sum {
        let (mut terms, mut constant) = (Vec::with_capacity(weights.len()), i128::from(offset));
        for (&reference, &weight) in references.iter().zip(weights) {
            let variable = reference.max(!reference) as usize;
            let weight = i128::from(weight) * if reference < 0 { -1 } else { 1 };
            match self.ranges[variable] {
                [least, most] if least == most => constant += weight * least,
                _ => terms.push((weight, variable)),
            }
        }
        Sum::new(terms, constant)
    }

    fn variable(&self, reference: i32) -> Sum {
        self.sum(&[reference], &[1], 0)
    }

    fn variables(&self, references: &[i32]) -> Vec<Sum> {
        references.iter().map(|&it| self.variable(it)).collect()
    }

    fn literals(&self, references: &[i32]) -> Vec<Sum> {
        references.iter().map(|&it| self.sum(&[it], &[1], (it < 0).into())).collect()
    }

    fn expression(&self, it: &proto::Expression) -> Sum {
        self.sum(&it.vars, &it.coeffs, it.offset)
    }

    fn expressions(&self, all: &[proto::Expression]) -> Vec<Sum> {
        all.iter().map(|it| self.expression(it)).collect()
    }

    /// Those of one constraint, each with its sums and its premises.
    fn claims(&self, kind: Kind, premises: Vec<Sum>) -> Vec<(Claim, Vec<Sum>, Vec<Sum>)> {
        let within = |sum, least, most| (Claim::Within(Domain::between(least, most)), vec![sum]);
        let count = |it: proto::Literals| Sum::total(self.literals(&it.literals));
        let clause = |sum: Sum| {
            let lapses = premises.iter().cloned().map(Sum::opposite);
            let (claim, sums) = within(Sum::total(lapses.chain([sum])), 1, UNBOUNDED);
            (claim, sums, Vec::new())
        };
        let equal = |it: proto::Function, function| {
            (Claim::Equal(self.expression(&it.target), function), self.expressions(&it.exprs))
        };
        let claims = match kind {
            Kind::BoolOr(it) => return vec![clause(count(it))],
            Kind::BoolAnd(it) => {
                return self.literals(&it.literals).into_iter().map(clause).collect();
            }
            Kind::AtMostOne(it) => vec![within(count(it), 0, 1)],
            Kind::ExactlyOne(it) => vec![within(count(it), 1, 1)],
            Kind::BoolXor(it) => vec![(Claim::Odd, self.literals(&it.literals))],
            Kind::Linear(it) => {
                vec![(Claim::Within(domain(&it.domain)), vec![self.sum(&it.vars, &it.coeffs, 0)])]
            }
            // The maximum of nothing is no value.
            Kind::LinMax(it) if it.exprs.is_empty() => vec![within(Sum::default(), 1, 1)],
            Kind::LinMax(it) => vec![equal(it, Function::Max)],
            Kind::IntProd(it) => vec![equal(it, Function::Product)],
            Kind::AllDiff(it) => vec![(Claim::AllDifferent, self.expressions(&it.exprs))],
            Kind::Element(it) => {
                let (index, target, cells) = match it.exprs.is_empty() {
                    true => (
                        self.variable(it.index),
                        self.variable(it.target),
                        self.variables(&it.vars),
                    ),
                    false => (
                        self.expression(&it.linear_index),
                        self.expression(&it.linear_target),
                        self.expressions(&it.exprs),
                    ),
                };
                let picks_one = within(index.clone(), 0, cells.len() as i128 - 1);
                vec![
                    picks_one,
                    (Claim::Equal(target, Function::Element), [vec![index], cells].concat()),
                ]
            }
            Kind::Table(it) => {
                let claim = if it.negated { Claim::Forbidden } else { Claim::Allowed };
                vec![(
                    claim(it.values),
                    [self.variables(&it.vars), self.expressions(&it.exprs)].concat(),
                )]
            }
            Kind::Inverse(it) => {
                let direct = self.variables(&it.f_direct);
                let places =
                    direct.iter().map(|it| within(it.clone(), 0, direct.len() as i128 - 1));
                let inverse = self.variables(&it.f_inverse).into_iter().zip(0..);
                let inverse = inverse.map(|(it, value)| {
                    (Claim::Equal(it, Function::Position(value)), direct.clone())
                });
                places.chain(inverse).chain([(Claim::AllDifferent, direct.clone())]).collect()
            }
        };
        claims.into_iter().map(|(claim, sums)| (claim, sums, premises.clone())).collect()
    }

    fn state(&mut self, name: &str, mut premises: Vec<Sum>, claim: Claim, sums: Vec<Sum>) {
        if !premises.contains(&Sum::default()) {
            premises.retain(|it| !it.terms.is_empty());
            self.statements.push(Statement { name: name.into(), premises, claim, sums });
        }
    }
}
