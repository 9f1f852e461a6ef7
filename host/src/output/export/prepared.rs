//! The forms that are checked and scaled here, so that a device need not.

use polychoice_core::packing::{Eight, Packing, Six, Three, Two};
use polychoice_core::{Compact, Cut, Integer, Narrow};
use polychoice_kernels::WholeNetwork;

use super::{DeviceMethod, Language};
use crate::landscape::polynomial::{AllocationTables, AllocationWeights};

pub(super) struct Prepared {
    pub(super) words: Vec<u16>,
    pub(super) weights: Vec<i32>,
    pub(super) weight_bits: usize,
    pub(super) form: Form,
    pub(super) workspace_words: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Form {
    Compact { packing: &'static str, is_cut: bool },
    Allocation { has_links: bool, rows: usize },
}

/// What may have a compact form.
#[derive(Clone, Copy)]
pub(super) enum Original<'a> {
    Cut(Cut<'a, &'a [i32]>),
    Network(WholeNetwork<'a>),
}

impl Prepared {
    /// The narrowest compact form that `method` solves, if there is one. It has no more than so many `items`.
    pub(super) fn compact(
        original: Original,
        items: usize,
        method: DeviceMethod,
        language: Language,
    ) -> Option<Self> {
        fn of_type<W: Narrow>(
            original: Original,
            items: usize,
            method: DeviceMethod,
        ) -> Option<Prepared> {
            match method {
                DeviceMethod::Integer => Prepared::packed::<W, Two>(original, items, "Two"),
                DeviceMethod::Chain => Prepared::packed::<W, Three>(original, items, "Three")
                    .or_else(|| Prepared::packed::<W, Six>(original, items, "Six"))
                    .or_else(|| Prepared::packed::<W, Eight>(original, items, "Eight")),
                _ => None,
            }
        }
        // The C library has each packing for one type of weights.
        let wider =
            || of_type::<i16>(original, items, method).filter(|_| language == Language::Rust);
        of_type::<i8>(original, items, method).or_else(wider)
    }

    fn packed<W: Narrow, F: Packing>(
        original: Original,
        items: usize,
        packing: &'static str,
    ) -> Option<Self> {
        let (mut words, mut weights) = (vec![0; 100 + 2 * items], vec![W::default(); items]);
        let (word_count, weight_count, groups) = match original {
            Original::Cut(it) => it
                .compact::<W, F>(&mut words, &mut weights)
                .map(|it| (it.word_count(), it.weight_count(), it.groups())),
            Original::Network(it) => it
                .compact::<W, F>(&mut words, &mut weights)
                .map(|it| (it.word_count(), it.weight_count(), it.groups())),
        }
        .ok()?;
        words.truncate(word_count);
        Some(Self {
            words,
            weights: weights[..weight_count].iter().map(|it| it.get()).collect(),
            weight_bits: 8 * size_of::<W>(),
            form: Form::Compact { packing, is_cut: matches!(original, Original::Cut(_)) },
            workspace_words: Compact::<(), F>::workspace_words(groups),
        })
    }

    pub(super) fn allocation(tables: AllocationTables, groups: usize) -> Self {
        let AllocationTables { words, weights, rows } = tables;
        let widened = |weights: Vec<i16>| weights.into_iter().map(i32::from).collect();
        let (weights, weight_bits, has_links) = match weights {
            AllocationWeights::Plain(weights) => (widened(weights), 16, false),
            AllocationWeights::Linked(weights) => (widened(weights), 16, true),
            AllocationWeights::Wide(weights) => (weights, 32, true),
        };
        let (form, workspace_words) =
            (Form::Allocation { has_links, rows }, Integer::allocation_words(groups, rows));
        Self { words, weights, weight_bits, form, workspace_words }
    }

    /// C has no empty arrays.
    pub(super) fn weight_bytes(&self, language: Language) -> usize {
        self.weights.len().max((language == Language::C).into()) * self.weight_bits / 8
    }

    /// The words, and in C the structure that points to them.
    pub(super) fn structure_bytes(&self, language: Language) -> usize {
        2 * self.words.len() + if language == Language::C { 20 } else { 0 }
    }
}
