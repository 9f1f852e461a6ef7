//! Rows with products of literals, as rows over further bits that stand for the products.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::instance::WholeRow;
use crate::{Literal, Model};

/// A model whose rows have at most one literal in a term. Its further groups come last.
pub(crate) struct Linearised {
    pub(crate) model: Model,
    /// The product that each further group stands for.
    products: Vec<Vec<Literal>>,
}

impl Linearised {
    /// `None` if no row has a product.
    pub(crate) fn of(stated: &Model) -> Result<Option<Self>> {
        if stated.rows.iter().flat_map(WholeRow::terms).all(|term| term.1.len() <= 1) {
            return Ok(None);
        }
        let (mut model, mut products, mut bits) = (stated.clone(), Vec::new(), BTreeMap::new());
        for (number, row) in stated.rows.iter().enumerate() {
            model.rows[number].products = Default::default();
            for literals in row.products.iter() {
                let mut product = literals.to_vec();
                product.sort_unstable();
                product.dedup();
                if product.len() > 1 && !bits.contains_key(&product) {
                    let name = (products.len()..)
                        .map(|it| format!("product {it}"))
                        .find(|it| model.group(it).is_err());
                    let bit = model.add_binary(&name.unwrap_or_default())?;
                    model.forbid(product.iter().copied().chain([bit.is(0)]))?;
                    product.iter().try_for_each(|&literal| model.forbid([!literal, bit.is(1)]))?;
                    bits.insert(product.clone(), bit.is(1));
                    products.push(product.clone());
                }
                let single = bits.get(&product).or(product.first()).copied();
                model.rows[number].products.push(single, &model.sizes)?;
            }
        }
        Ok(Some(Self { model, products }))
    }

    /// An assignment of the stated model, with its further groups.
    pub(crate) fn extended(&self, assignment: &[u32]) -> Vec<u32> {
        let holds =
            |product: &Vec<Literal>| u32::from(product.iter().all(|it| it.holds(assignment)));
        assignment.iter().copied().chain(self.products.iter().map(holds)).collect()
    }
}
