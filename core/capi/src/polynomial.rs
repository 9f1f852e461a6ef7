//! Polynomials over choices.

use core::ffi::c_void;

use polychoice_core::{Polynomial, PolynomialDraft, Sense, Shape, Solver, Weight};

use crate::handle::{Either, Handle, Kind, Site, bytes_for, open};
use crate::pointers::{Lent, items, items_mut, read, write, zeroed};
use crate::status::{Status, status};
use crate::types::{Settings, Tables, Term};

impl Term {
    /// # Safety
    /// `literals` keeps the contract.
    unsafe fn literals(&self) -> Result<&[polychoice_core::Literal], Status> {
        // SAFETY: the caller's promise; both literal types are `repr(C)` with the same fields.
        unsafe { items(self.literals.cast(), self.count) }
    }
}

struct PolynomialSolver<W: Weight + 'static> {
    solver: Solver<'static, Polynomial<'static, &'static [W]>>,
    words: &'static [u32],
    weights: *const W,
    weight_count: usize,
    /// How a term's weight becomes one of the solver's, if it can.
    convert: Option<fn(i32) -> W>,
}

impl<W: Weight<Sum: Either>> Kind for PolynomialSolver<W> {
    type Problem = Polynomial<'static, &'static [W]>;

    fn solver(&mut self) -> &mut Solver<'static, Self::Problem> {
        &mut self.solver
    }

    unsafe fn set_terms(&mut self, lent: *mut i32, terms: &[Term]) -> Result<(), Status> {
        let Self { words, weights, weight_count, convert, .. } = *self;
        let convert =
            convert.filter(|_| lent.addr() == weights.addr()).ok_or(Status::WrongSolver)?;
        // SAFETY: the weights are writable and the terms valid. The problem's own view of the
        // weights is not used between the writes and its replacement by a new one.
        self.solver.update(|problem| unsafe {
            let mut writable = Polynomial::new(words, items_mut(lent.cast::<W>(), weight_count)?)?;
            let written = terms.iter().try_for_each(|term| match term.forbidden {
                true => Err(Status::NoSuchTerm),
                false => Ok(writable.set_weight(term.literals()?, convert(term.weight))?),
            });
            *problem = Polynomial::new(words, items(weights, weight_count)?)?;
            written
        })
    }
}

/// # Safety
/// The pointers keep the contract.
unsafe fn start<W: Weight<Sum: Either> + 'static>(
    site: Site,
    tables: *const Tables,
    weights: *const W,
    convert: Option<fn(i32) -> W>,
) -> Result<(), Status> {
    // SAFETY: the caller's promise.
    let Tables { words, word_count, weight_count } = unsafe { read(tables) }?;
    // SAFETY: the caller's promise.
    let (words, shared) = unsafe { (items(words, word_count)?, items(weights, weight_count)?) };
    site.build(Polynomial::new(words, shared)?, |solver| PolynomialSolver {
        solver,
        words,
        weights,
        weight_count,
        convert,
    })
}

/// Fills `tables`, and the start of `words` and `weights`, with the sum of `terms` over groups of
/// the given `sizes`. For m groups, n choices, and t terms with l literals in all, room for
/// `10 + 3m + 2n + 9t + 4l` words and `1 + n + 3t` weights is enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_polynomial_build(
    tables: *mut Tables,
    maximize: bool,
    sizes: *const u32,
    groups: usize,
    terms: *const Term,
    term_count: usize,
    words: *mut u32,
    word_room: usize,
    weights: *mut i32,
    weight_room: usize,
) -> Status {
    // SAFETY: the contract. The tables lie within the two arrays, to whose starts they are moved.
    status(|| unsafe {
        let sense = if maximize { Sense::Maximize } else { Sense::Minimize };
        let buffers =
            (Lent::new(zeroed(words, word_room)?), Lent::new(zeroed(weights, weight_room)?));
        let mut draft =
            PolynomialDraft::with_buffers(buffers.0, buffers.1, sense, items(sizes, groups)?)?;
        for term in items(terms, term_count)? {
            if term.forbidden {
                draft.forbid(term.literals()?)
            } else {
                draft.add_term(term.weight, term.literals()?)
            }?;
        }
        let (built_words, built_weights) = draft.tables()?;
        let (word_count, weight_count) = (built_words.len(), built_weights.len());
        let starts = (built_words.as_ptr().addr(), built_weights.as_ptr().addr());
        words.copy_from(words.with_addr(starts.0), word_count);
        weights.copy_from(weights.with_addr(starts.1), weight_count);
        write(tables, Tables { words, word_count, weight_count })
    })
}

/// Sets `*bytes` to the memory with which a polynomial runs fastest here. Less will do if the
/// processor has a vector unit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_polynomial_bytes(
    tables: *const Tables,
    bytes: *mut usize,
) -> Status {
    // SAFETY: the contract.
    status(|| unsafe {
        let tables = read(tables)?;
        write(bytes, bytes_for(Shape::polynomial(items(tables.words, tables.word_count)?)?, 0))
    })
}

/// Starts a solver for a polynomial in `memory`, and points `*solver` at it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_polynomial_init(
    solver: *mut *mut Handle,
    memory: *mut c_void,
    bytes: usize,
    settings: *const Settings,
    tables: *const Tables,
    weights: *const i32,
) -> Status {
    // SAFETY: the contract.
    status(|| unsafe {
        start(Site::new(solver, memory, bytes, settings)?, tables, weights, Some(|weight| weight))
    })
}

/// The same with weights in double precision.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_polynomial_init_real(
    solver: *mut *mut Handle,
    memory: *mut c_void,
    bytes: usize,
    settings: *const Settings,
    tables: *const Tables,
    weights: *const f64,
) -> Status {
    // SAFETY: the contract.
    status(|| unsafe { start(Site::new(solver, memory, bytes, settings)?, tables, weights, None) })
}

/// Gives existing soft terms new weights, and carries on from the best answer with a new budget of
/// trials. `weights` is the array that the solver was started with, which is written to. On an error, the
/// terms before the bad one have changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polychoice_set_terms(
    solver: *mut Handle,
    weights: *mut i32,
    terms: *const Term,
    count: usize,
) -> Status {
    // SAFETY: the contract.
    status(|| unsafe { open(solver)?.set_terms(weights, items(terms, count)?) })
}
