//! A quadratic function of bits or spins is a cut into two parts.
//!
//! A product of two spins is 1, less 2 if their edge is cut. A linear term is such a product with
//! one more spin, the *anchor*, whose side stands for choice 0.

use super::{AsCut, WayBack, sign_of};
use crate::instance::Statement;
use crate::{Literal, Model, Number, memory};

/// A spin and its sign.
type Signed = (u32, f64);

struct Ising {
    /// The choice of each group that has only one to make.
    settled: Vec<Option<u32>>,
    edges: Vec<(u32, u32, f64)>,
    /// For each spin, its coefficient and the sum of the magnitudes that went into it.
    fields: Vec<(f64, f64)>,
    constant: f64,
    sign: f64,
}

pub(super) fn as_cut(model: &Model) -> Option<AsCut> {
    let is_pairwise = model.sizes.iter().all(|&size| size <= 2)
        && model.tables.iter().all(|table| table.scope.len() <= 2);
    let settled = is_pairwise.then(|| settled_choices(model))??;
    let (groups, sign) = (settled.len(), sign_of(model));
    let mut ising =
        Ising { settled, edges: Vec::new(), fields: vec![(0.0, 0.0); groups], constant: 0.0, sign };
    let most_edges = model.terms.len() + model.spin_terms.factors.len() + model.tables.len();
    memory::reserve(&mut ising.edges, most_edges + groups, "the edges").ok()?;

    for (literals, weight) in model.terms.iter().zip(model.weights.iter()) {
        ising.add(weight, &[], literals)?;
    }
    for term in model.spin_terms.iter() {
        ising.add(term.weight, term.spins, term.literals)?;
    }
    for table in &model.tables {
        for cell in 0..1u32 << table.scope.len() {
            let tuple = &[cell & 1, cell >> 1][..table.scope.len()];
            if tuple.iter().zip(&table.cells.sizes).all(|(choice, size)| choice < size) {
                let literals: Vec<_> = table
                    .scope
                    .iter()
                    .zip(tuple)
                    .map(|(&it, &choice)| Literal::is(it, choice))
                    .collect();
                ising.add(table.cells.cost(tuple)?, &[], &literals)?;
            }
        }
    }
    Some(ising.into_cut(model))
}

/// `None` if a constraint is about several groups, or leaves one without a choice.
fn settled_choices(model: &Model) -> Option<Vec<Option<u32>>> {
    let mut settled: Vec<_> = model.sizes.iter().map(|&size| (size == 1).then_some(0)).collect();
    for forbidden in model.forbidden.iter() {
        let &[Literal { group, choice, negated }] = forbidden else { return None };
        let only = choice ^ u32::from(!negated);
        (*settled[group as usize].get_or_insert(only) == only).then_some(())?;
    }
    Some(settled)
}

impl Ising {
    /// Adds `weight` times `spins` and `literals`; `None` if over two of their groups are free.
    #[inline(always)]
    fn add(&mut self, weight: Number, spins: &[Literal], literals: &[Literal]) -> Option<()> {
        let is_plain = |a: &Literal, b: &Literal| {
            a.group != b.group
                && [a, b].iter().all(|it| {
                    it.choice == 1 && !it.negated && self.settled[it.group as usize].is_none()
                })
        };
        // Nearly all terms of a large file are one of these two.
        match (spins, literals) {
            ([a, b], []) if is_plain(a, b) => self.couple(a.group, b.group, weight.to_f64()),
            ([], [a, b]) if is_plain(a, b) => {
                let quarter = 0.25 * weight.to_f64();
                self.constant += quarter;
                self.add_field(a.group, quarter);
                self.add_field(b.group, quarter);
                self.couple(a.group, b.group, quarter);
            }
            _ => self.add_any(weight, spins, literals)?,
        }
        Some(())
    }

    fn add_any(&mut self, weight: Number, spins: &[Literal], literals: &[Literal]) -> Option<()> {
        let (mut weight, mut count) = (weight.to_f64(), 0);
        // Each factor is `offset + slope * spin`.
        let mut factors: [(f64, Signed); 2] = Default::default();
        for (place, literal) in spins.iter().chain(literals).enumerate() {
            let direction = if (literal.choice == 1) == literal.negated { -1.0 } else { 1.0 };
            let (offset, slope) =
                if place < spins.len() { (0.0, 1.0) } else { (0.5, 0.5 * direction) };
            let earlier = factors[..count].iter().find(|(_, (group, _))| *group == literal.group);
            match (self.settled[literal.group as usize], earlier) {
                (Some(choice), _) => weight *= offset + slope * (2.0 * f64::from(choice) - 1.0),
                (_, Some(&(_, (_, same)))) => weight *= f64::from(u8::from(same == slope)),
                _ => {
                    *factors.get_mut(count)? = (offset, (literal.group, slope));
                    count += 1;
                }
            }
        }
        match factors[..count] {
            [(a, (u, along_u)), (b, (v, along_v))] => {
                self.constant += weight * a * b;
                self.add_field(u, weight * along_u * b);
                self.add_field(v, weight * along_v * a);
                self.couple(u, v, weight * along_u * along_v);
            }
            [(offset, (only, slope))] => {
                self.constant += weight * offset;
                self.add_field(only, weight * slope);
            }
            _ => self.constant += weight,
        }
        Some(())
    }

    #[inline]
    fn add_field(&mut self, spin: u32, weight: f64) {
        let (sum, magnitudes) = &mut self.fields[spin as usize];
        (*sum, *magnitudes) = (*sum + weight, *magnitudes + weight.abs());
    }

    #[inline]
    fn couple(&mut self, u: u32, v: u32, weight: f64) {
        self.constant += weight;
        self.edges.push((u, v, -2.0 * self.sign * weight));
    }

    fn into_cut(mut self, model: &Model) -> AsCut {
        /// What is left of reals that cancel.
        const ROUNDING: f64 = 1e-14;
        let (groups, couplings) = (self.fields.len(), self.edges.len());
        let is_noise = |&(sum, magnitudes): &(f64, f64)| sum.abs() <= ROUNDING * magnitudes;
        let has_noise = self.fields.iter().any(|field| field.0 != 0.0 && is_noise(field))
            && !model.precision().is_whole();
        for (field, spin) in std::mem::take(&mut self.fields).into_iter().zip(0..) {
            if field.0 != 0.0 && !(has_noise && is_noise(&field)) {
                self.couple(spin, groups as u32, -field.0);
            }
        }
        let has_fields = self.edges.len() > couplings;
        let settled = self.settled.iter().enumerate();
        AsCut {
            vertices: groups + usize::from(has_fields),
            parts: 2,
            edges: self.edges,
            gains: Vec::new(),
            constant: self.constant,
            sign: self.sign,
            way_back: WayBack::Sides {
                groups,
                settled: settled.filter_map(|(group, &choice)| Some((group, choice?))).collect(),
            },
            description: format!(
                "quadratic in spins{}",
                if has_fields { ", with fields" } else { "" }
            ),
        }
    }
}
