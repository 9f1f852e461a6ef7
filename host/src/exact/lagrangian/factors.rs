//! The linear part of a polynomial's working copy.

use super::linear::Linear;
use crate::Literal;
use crate::landscape::polynomial::FORBIDDEN;
use crate::landscape::polynomial::factors::{Factor, Factors, for_each_cell};
use crate::landscape::polynomial::row::FAR;

impl Linear {
    /// `None` if the objective is not linear. Lists of allowed tuples are left out, which only
    /// weakens the bound.
    pub(super) fn of_factors(factors: &Factors) -> Option<Self> {
        let sizes = &factors.sizes;
        let ends = sizes.iter().scan(0, |end, &size| {
            *end += size as usize;
            Some(*end)
        });
        let starts: Vec<_> = [0].into_iter().chain(ends).collect();
        let mut linear = Self { costs: vec![0.0; starts[sizes.len()]], starts, ..Self::default() };
        let mut at = vec![0; sizes.len()];
        for factor in &factors.list {
            match (factor, &factor.groups()[..]) {
                (_, &[group]) => for_each_cell(&[group], sizes, &mut at, |at| {
                    linear.costs[linear.starts[group as usize] + at[group as usize] as usize] +=
                        factor.cost(sizes, at);
                }),
                (Factor::Product { literals, cost: FORBIDDEN }, _) => {
                    linear.forbid(literals.iter().copied())
                }
                (Factor::Table { scope, cells }, _)
                    if cells.iter().all(|&it| it == 0.0 || it == FORBIDDEN) =>
                {
                    for_each_cell(scope, sizes, &mut at, |at| {
                        if factor.cost(sizes, at) == FORBIDDEN {
                            linear.forbid(
                                scope.iter().map(|&group| Literal::is(group, at[group as usize])),
                            );
                        }
                    })
                }
                (Factor::Allowed { .. }, _) => {}
                _ => return None,
            }
        }
        for row in factors
            .rows
            .iter()
            .flat_map(|row| [row.clone(), row.mirrored()])
            .filter(|it| it.upper != FAR)
        {
            // An excess is on one side at a time, so each side may take the whole price.
            linear.limit_literals(
                row.terms.iter().map(|it| (it.0, it.1 as f64)),
                row.upper as f64,
                row.price,
            );
        }
        Some(linear)
    }

    /// The negated literals of one group exclude each other's failure, so they count as one.
    fn forbid(&mut self, literals: impl Iterator<Item = Literal>) {
        let terms: Vec<_> = literals.map(|it| (it, if it.negated { -1.0 } else { 1.0 })).collect();
        let plain = terms.iter().filter(|term| !term.0.negated).count();
        self.limit_literals(terms.into_iter(), plain as f64 - 1.0, FORBIDDEN);
    }

    fn limit_literals(
        &mut self,
        terms: impl Iterator<Item = (Literal, f64)>,
        bound: f64,
        price: f64,
    ) {
        let slot = |it: Literal| self.starts[it.group as usize] as u32 + it.choice;
        self.limit(terms.map(|(literal, weight)| (slot(literal), weight)).collect(), bound, price);
    }
}
