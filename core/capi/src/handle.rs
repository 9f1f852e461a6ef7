//! A solver of any kind, placed at the start of the caller's memory.

use core::ffi::c_void;

use polychoice_core::solvable::Solvable;
use polychoice_core::{Discrepancy, Engine, Error, Simd, Solver};

use crate::methods::FromSettings;
use crate::pointers::{checked, read, write, zeroed};
use crate::status::Status;
use crate::types::{Answer, Settings};
use crate::weights::{Change, Either, NewWeight};

/// The start of a solver's memory that holds the solver itself; its workspace follows.
pub const SOLVER_BYTES: usize = 768;
/// The alignment of a solver's memory.
pub const ALIGNMENT: usize = 8;

/// Tells a solver from memory that was never initialised.
const MARK: u32 = 0x706f_6c79;

/// A solver. It lives in the memory that it was given, and needs no freeing.
pub struct Handle {
    mark: u32,
    inner: *mut dyn AnySolver,
}

/// A solver with what its kind of problem adds. The defaults refuse.
pub(crate) trait Kind {
    type Problem: Solvable<Value: Either>;
    type Method: FromSettings + Engine<Self::Problem>;

    fn solver(&mut self) -> &mut Solver<'static, Self::Problem, Self::Method>;

    /// # Safety
    /// `weights` keeps the contract.
    unsafe fn change(
        &mut self,
        _weights: *mut c_void,
        _change: Change,
        _weight: NewWeight,
    ) -> Result<(), Status> {
        Err(Status::WrongSolver)
    }

    fn discrepancy(&self) -> Option<Discrepancy<'static>> {
        None
    }
}

/// [`Kind`] without its types. Through this, a program links only the kinds that it creates.
pub(crate) trait AnySolver {
    fn step(&mut self, visits: usize) -> Status;
    fn best(&mut self) -> (Answer, &[u32], Option<Discrepancy<'static>>);
    fn warm_start(&mut self, assignment: &[u32]) -> Result<(), Error>;
    fn fix(&mut self, group: usize, choice: Option<u32>) -> Result<(), Error>;
    fn set_target(&mut self, integer: Option<i64>, real: Option<f64>) -> Result<(), Status>;
    unsafe fn change(
        &mut self,
        weights: *mut c_void,
        change: Change,
        weight: NewWeight,
    ) -> Result<(), Status>;
}

impl<K: Kind> AnySolver for K {
    fn step(&mut self, visits: usize) -> Status {
        self.solver().step(visits).into()
    }

    fn best(&mut self) -> (Answer, &[u32], Option<Discrepancy<'static>>) {
        let discrepancy = self.discrepancy();
        let best = self.solver().best();
        let ((value, real_value), violations) = (best.score.value.split(), best.score.violations);
        let (assignment, groups) = (best.assignment.as_ptr(), best.assignment.len());
        (Answer { value, real_value, assignment, groups, violations }, best.assignment, discrepancy)
    }

    fn warm_start(&mut self, assignment: &[u32]) -> Result<(), Error> {
        self.solver().warm_start(assignment)
    }

    fn fix(&mut self, group: usize, choice: Option<u32>) -> Result<(), Error> {
        match choice {
            Some(choice) => self.solver().fix(&[(group, choice)]),
            None => self.solver().release(group),
        }
    }

    fn set_target(&mut self, integer: Option<i64>, real: Option<f64>) -> Result<(), Status> {
        self.solver().set_target(Some(Either::join(integer, real).ok_or(Status::WrongSolver)?));
        Ok(())
    }

    unsafe fn change(
        &mut self,
        weights: *mut c_void,
        change: Change,
        weight: NewWeight,
    ) -> Result<(), Status> {
        // SAFETY: the caller makes the same promise.
        unsafe { Kind::change(self, weights, change, weight) }
    }
}

/// The memory for a solver whose workspace has so many `words`.
pub(crate) fn bytes_for(words: usize) -> usize {
    words.saturating_mul(size_of::<u32>()).saturating_add(SOLVER_BYTES)
}

/// The caller's memory, on its way to becoming a solver.
pub(crate) struct Site {
    result: *mut *mut Handle,
    start: *mut u8,
    settings: Settings,
    pub(crate) words: &'static mut [u32],
}

impl Site {
    /// Sets `*result` to null, until [`Site::build`] succeeds.
    ///
    /// # Safety
    /// The arguments keep the contract.
    #[inline(always)]
    pub(crate) unsafe fn new(
        result: *mut *mut Handle,
        memory: *mut c_void,
        bytes: usize,
        settings: *const Settings,
    ) -> Result<Self, Status> {
        // SAFETY: the caller's promise.
        let settings =
            unsafe { write(result, core::ptr::null_mut()).and_then(|()| read(settings)) }?;
        let start = checked(memory.cast::<u8>(), bytes.max(1))?;
        if !start.addr().is_multiple_of(ALIGNMENT) {
            return Err(Status::Misaligned);
        }
        let words = bytes.checked_sub(SOLVER_BYTES).ok_or(Status::TooSmall)? / size_of::<u32>();
        // SAFETY: both parts lie within the caller's `bytes`. Clearing the mark ends any earlier solver.
        let words = unsafe {
            (&raw mut (*start.cast::<Handle>()).mark).write(0);
            zeroed(start.add(SOLVER_BYTES).cast(), words)
        }?;
        Ok(Self { result, start, settings, words })
    }

    /// Starts a solver on the fastest back end that the memory has room for.
    pub(crate) fn build<K: Kind + 'static>(
        self,
        problem: K::Problem,
        wrap: impl FnOnce(Solver<'static, K::Problem, K::Method>) -> K,
    ) -> Result<(), Status> {
        const OFFSET: usize = size_of::<Handle>().next_multiple_of(ALIGNMENT);
        const { assert!(OFFSET + size_of::<K>() <= SOLVER_BYTES && align_of::<K>() <= ALIGNMENT) };
        let shape = problem.shape()?;
        let mut settings = polychoice_core::Settings::new(self.settings.seed, self.settings.trials);
        let fits = |&simd: &Simd| K::Method::words_for(&problem, shape, simd) <= self.words.len();
        settings.simd = Simd::available().find(fits).ok_or(Status::TooSmall)?;
        let method = K::Method::from_settings(&self.settings);
        let kind = wrap(Solver::new(problem, method, settings, self.words)?);
        // SAFETY: `new` checked the pointers, and both values fit the first `SOLVER_BYTES`, aligned.
        unsafe {
            let inner = self.start.add(OFFSET).cast::<K>();
            inner.write(kind);
            self.start.cast::<Handle>().write(Handle { mark: MARK, inner });
            self.result.write(self.start.cast());
        }
        Ok(())
    }
}

/// # Safety
/// `handle` keeps the contract.
#[cfg_attr(target_os = "none", inline(never))]
pub(crate) unsafe fn open<'a>(handle: *const Handle) -> Result<&'a mut dyn AnySolver, Status> {
    let handle = checked(handle, 1)?;
    // SAFETY: the mark shows that `Site::build` wrote the handle, and the address that it has not
    // been moved since.
    unsafe {
        let is_solver = (*handle).mark == MARK
            && (*handle).inner.addr().wrapping_sub(handle.addr()) < SOLVER_BYTES;
        if is_solver { Ok(&mut *(*handle).inner) } else { Err(Status::WrongSolver) }
    }
}
