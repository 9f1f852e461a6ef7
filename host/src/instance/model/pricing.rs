//! A model without its formulas. An excess that only costs is a soft row, and the ODE, the walks and
//! firmware take those.

use super::amounts::ValueTerms;
use super::formula::Operation;
use super::{Amount, Model, WholeRow};
use crate::{Number, Sense};

impl Model {
    /// Every assignment keeps its value. An error has the number of a derived value that is no such excess, unless memory ran out.
    pub(super) fn without_formulas(&self) -> Result<Self, Option<u32>> {
        let derived =
            |amount| if let Amount::Derived(number) = amount { Some(number) } else { None };
        let in_rows = self.all_rows().flat_map(|row| row.amounts.all()).find_map(derived);
        let declared = (0..).zip(&self.derived).find(|it| !it.1.is_formula).map(|it| it.0);
        in_rows.or(declared).map_or(Ok(()), |it| Err(Some(it)))?;
        let (mut prices, mut value_terms) =
            (vec![Number::ZERO; self.derived.len()], ValueTerms::default());
        for (weight, literals, amounts) in self.value_terms.iter() {
            match amounts.iter().find_map(derived) {
                None => {
                    let amounts = Vec::from_iter(amounts.iter());
                    value_terms
                        .push(weight, literals.iter().copied(), &amounts, &self.sizes)
                        .map_err(|_| None)?
                }
                Some(number) if !literals.is_empty() || amounts.len() > 1 => {
                    return Err(Some(number));
                }
                Some(number) => {
                    let price = &mut prices[number as usize];
                    *price = *price + if self.sense == Sense::Maximize { -weight } else { weight };
                }
            }
        }
        let mut soft = Vec::new();
        for formula in &self.formulas {
            match prices[formula.number as usize] {
                price if price == Number::ZERO => {}
                price if price > Number::ZERO && formula.operation == Operation::Excess => {
                    soft.push(WholeRow { price: Some(price), ..formula.rows[0].clone() })
                }
                _ => return Err(Some(formula.number)),
            }
        }
        let mut model = Self { value_terms, ..self.clone() };
        (model.derived, model.definitions, model.formulas) = Default::default();
        (model.goals, model.shown, model.named_costs) = Default::default();
        model.rows.extend(soft);
        Ok(model)
    }
}
