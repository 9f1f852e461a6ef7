//! What is exported, and in which types.

use polychoice_core::{Chain, Cut, Discrepancy, Inertial, Integer, Problem, Shape};

use super::prepared::{Form, Original, Prepared};
use super::{DeviceMethod, Language};
use crate::error::{Result, ensure};
use crate::instance::{Kind, Names};
use crate::landscape::cut::Adjacency;
use crate::landscape::network::NetworkTables;
use crate::landscape::polynomial::{
    Lowered, NO_SWAPS, allocation_of, is_constrained, is_pairwise, narrow_weight, network_of,
    verbatim, verbatim_for_chain,
};
use crate::{Error, Instance, Model, Points, Simd};

pub(super) enum Exported<'a> {
    Cut {
        graph: Adjacency,
        parts: usize,
        names: &'a Names,
    },
    Polynomial {
        tables: Box<Lowered>,
        model: &'a Model,
    },
    Network {
        tables: NetworkTables,
        model: &'a Model,
    },
    /// It has only a prepared form.
    Allocation(&'a Model),
    Points(&'a Points),
}

pub(super) struct Tables<'a> {
    pub(super) problem: Exported<'a>,
    pub(super) prepared: Option<Prepared>,
    pub(super) method: DeviceMethod,
    language: Language,
    pub(super) weights: Vec<f64>,
    /// The bits of an integer weight; `None` for doubles.
    pub(super) weight_bits: Option<usize>,
    pub(super) word_bits: usize,
}

/// The fewest bits of `choices` that hold `weights` as signed integers.
fn integer_bits(weights: &[f64], choices: &[usize]) -> Option<usize> {
    let holds = |bits: &usize| {
        let limit = 2f64.powi((*bits as i32 - 1).min(53));
        weights.iter().all(|weight| weight.fract() == 0.0 && weight.abs() < limit)
    };
    let adds_up = weights.iter().map(|weight| weight.abs()).sum::<f64>() < 2f64.powi(62);
    choices.iter().copied().find(holds).filter(|_| adds_up)
}

impl<'a> Tables<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        method: DeviceMethod,
        language: Language,
    ) -> Result<Self> {
        ensure!(
            instance.statement().precision().is_exportable(),
            "integer weights that add up to 2^53 or more cannot be exported exactly"
        );
        let is_integer = method != DeviceMethod::Inertial;
        let (has_swaps, mut prepared) = (method == DeviceMethod::IntegerSwaps, None);
        let (weights, problem) = match &*instance.0 {
            Kind::Model(model)
                if has_swaps || method == DeviceMethod::Integer && is_constrained(model)? =>
            {
                prepared = Some(Prepared::allocation(allocation_of(model)?, model.sizes.len()));
                (Vec::new(), Exported::Allocation(model))
            }
            Kind::Cut(_) if has_swaps => return Err(Error::new(NO_SWAPS)),
            Kind::Cut(cut) => {
                let graph = Adjacency::of(&cut.graph, cut.useful_parts(), 1.0)?;
                graph
                    .weights
                    .iter()
                    .filter(|_| is_integer)
                    .try_for_each(|&it| narrow_weight(it).map(drop))?;
                (
                    graph.weights.clone(),
                    Exported::Cut { graph, parts: cut.useful_parts(), names: &cut.graph.names },
                )
            }
            Kind::Model(model) if method == DeviceMethod::Chain && !is_pairwise(model)? => {
                let tables = Box::new(verbatim_for_chain(model)?.0);
                (tables.weights.clone(), Exported::Polynomial { tables, model })
            }
            Kind::Model(model) if is_integer => {
                let tables = network_of(model)?;
                (
                    tables.weights.iter().map(|&it| it.into()).collect(),
                    Exported::Network { tables, model },
                )
            }
            Kind::Model(model) => {
                let tables = Box::new(verbatim(model)?);
                (tables.weights.clone(), Exported::Polynomial { tables, model })
            }
            Kind::Dense(_) => return Err(Error::new("a matrix is exported by its terms")),
            Kind::Points(_) if is_integer => {
                return Err(Error::new("the integer method and the chain take no point sets"));
            }
            Kind::Points(points) => (points.coordinates.clone(), Exported::Points(points)),
        };
        let largest = weights.iter().fold(0.0, |largest: f64, weight| largest.max(weight.abs()));
        ensure!(
            largest == 0.0
                || matches!(problem, Exported::Points(_))
                || (1e-15..=1e24).contains(&largest),
            "the largest weight is {largest:e}, but on a device it must be from 1e-15 to 1e24: scale the weights"
        );
        let (mut word_bits, is_rust) = (32, language == Language::Rust);
        let mut weight_bits = match &problem {
            Exported::Points(_) => None,
            // A row's bounds are weights too, and may be changed to far more than any coefficient.
            Exported::Cut { .. } | Exported::Network { .. } if is_integer && is_rust => {
                integer_bits(&weights, &[8, 16, 32, 64])
            }
            Exported::Network { .. } => integer_bits(&weights, &[16]).or(Some(32)),
            _ => integer_bits(&weights, if is_rust { &[32, 64] } else { &[32] }),
        };
        if let Exported::Network { tables, .. } = &problem {
            let highest = tables.words.iter().copied().max().unwrap_or(0);
            word_bits = [8, 16].into_iter().find(|&bits| highest >> bits == 0).unwrap_or(32);
            // C has one function for words and weights of 16 bits, and one for those of 32.
            if !is_rust {
                word_bits = word_bits.max(weight_bits.unwrap_or(32));
                weight_bits = Some(word_bits);
            }
        }
        match &problem {
            Exported::Cut { graph, parts, .. } if is_integer => {
                let whole = Vec::from_iter(weights.iter().map(|&it| it as i32));
                let cut =
                    Original::Cut(Cut::new(&graph.ends, &graph.neighbours, &whole[..], *parts)?);
                prepared = Prepared::compact(cut, graph.ends.len() + whole.len(), method, language);
            }
            Exported::Network { tables, .. } => {
                prepared = Prepared::compact(
                    Original::Network(tables.core()?),
                    weights.len(),
                    method,
                    language,
                );
            }
            _ => {}
        }
        Ok(Self { problem, prepared, method, language, weights, weight_bits, word_bits })
    }

    pub(super) fn groups(&self) -> usize {
        match &self.problem {
            Exported::Cut { graph, .. } => graph.ends.len(),
            Exported::Polynomial { model, .. }
            | Exported::Network { model, .. }
            | Exported::Allocation(model) => model.sizes.len(),
            Exported::Points(points) => points.axes,
        }
    }

    pub(super) fn shape(&self) -> Result<Shape> {
        Ok(match &self.problem {
            Exported::Cut { graph, parts, .. } => Shape::cut(graph.ends.len(), *parts),
            Exported::Polynomial { tables, .. } => Shape::polynomial(&tables.words)?,
            Exported::Network { tables, .. } => Shape::network(&tables.words)?,
            Exported::Allocation(_) => Shape::new(0, 0, 0),
            Exported::Points(points) => Shape::discrepancy(points.count(), points.axes),
        })
    }

    /// Whether the integer method does better than the chain: on spins, and under rows.
    pub(super) fn suits_integer(&self) -> bool {
        match &self.problem {
            Exported::Cut { parts, .. } => *parts == 2,
            Exported::Network { tables, .. } => tables.core().is_ok_and(|it| it.has_spins()),
            _ => true,
        }
    }

    /// From Rust and from C, for a program that also changes a weight. `firmware/test` measures the usual kinds.
    pub(super) fn code_kibibytes(&self) -> usize {
        let has_swaps = self.method == DeviceMethod::IntegerSwaps;
        let is_wide = self.prepared.as_ref().is_some_and(|it| it.weight_bits == 32);
        let limits = match (self.prepared.as_ref().map(|it| it.form), &self.problem, self.method) {
            (Some(Form::Compact { is_cut: true, packing: "Two" | "Three" }), ..) => [4, 6],
            (Some(Form::Compact { is_cut: true, .. }), ..) => [5, 7],
            (Some(Form::Compact { .. }), ..) => [5, 8],
            (Some(Form::Allocation { has_links, .. }), ..) => match (has_links, has_swaps) {
                (false, false) => [6, 8],
                _ if is_wide || has_links && has_swaps => [8, 9],
                _ => [7, 8],
            },
            (_, Exported::Cut { .. }, DeviceMethod::Inertial) => [13, 16],
            (_, Exported::Cut { .. }, _) => [11, 13],
            (_, Exported::Network { .. }, _) => [13, 18],
            (_, Exported::Polynomial { .. }, DeviceMethod::Chain) => [54, 58],
            _ => [28, 31],
        };
        // Doubles bring their arithmetic with them.
        let is_real = self.weight_bits.is_none();
        limits[usize::from(self.language == Language::C)] + if is_real { 8 } else { 0 }
    }

    /// With one lane, and not of the prepared form.
    pub(super) fn workspace_words(&self) -> Result<usize> {
        let index = if let Exported::Points(points) = self.problem {
            Discrepancy::index_words(points.count(), points.axes)
        } else {
            0
        };
        if let (Exported::Polynomial { tables, .. }, DeviceMethod::Chain) =
            (&self.problem, self.method)
        {
            let [terms, literals, rows] = Chain::polynomial_counts(&tables.words)?;
            return Ok(Chain::polynomial_words(self.shape()?, terms, literals, rows));
        }
        Ok(match self.method {
            DeviceMethod::Inertial => {
                Inertial::workspace_words(self.shape()?, Simd::Scalar) + index
            }
            DeviceMethod::Integer | DeviceMethod::IntegerSwaps | DeviceMethod::Chain => {
                Integer::workspace_words(self.shape()?, Simd::Scalar)
            }
        })
    }

    /// C has no empty arrays.
    fn array_bytes(&self, len: usize, bits: usize) -> usize {
        len.max((self.language == Language::C).into()) * bits / 8
    }

    pub(super) fn weight_bytes(&self) -> usize {
        self.array_bytes(self.weights.len(), self.weight_bits.unwrap_or(64))
    }

    /// The words, and in C the structure that points to them.
    pub(super) fn structure_bytes(&self) -> usize {
        let words = |words: &[u32]| self.array_bytes(words.len(), self.word_bits);
        let (bytes, in_c) = match &self.problem {
            Exported::Cut { graph, .. } => (words(&graph.ends) + words(&graph.neighbours), 16),
            Exported::Polynomial { tables, .. } => (words(&tables.words), 12),
            Exported::Network { tables, .. } => (words(&tables.words), 24),
            Exported::Allocation(_) | Exported::Points(_) => (0, 0),
        };
        bytes + if self.language == Language::C { in_c } else { 0 }
    }

    /// Rust has a list of the fixed groups.
    pub(super) fn fixed_bytes(&self) -> usize {
        match self.problem {
            Exported::Polynomial { model, .. }
            | Exported::Network { model, .. }
            | Exported::Allocation(model)
                if self.language == Language::Rust =>
            {
                8 * model.fixed.len()
            }
            _ => 0,
        }
    }
}
