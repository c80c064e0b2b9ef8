//! What one check may use, so that no program makes it run away.

use super::checker::{Checker, Flow, Halt};
use super::report::{CheckError, Limit};

/// How deeply words, blocks, brackets, modules and the first calls of functions may nest while they are checked.
pub const MAX_DEPTH: usize = 65_536;

/// The steps of one check. A step is one word or literal, or one item that a word copies or compares.
pub const MAX_STEPS: u64 = 100_000_000;

/// The bytes of values, names and IR that one check may hold.
pub const MAX_MEMORY: usize = 512 << 20;

/// The parts of one tuple or record, those of nested ones included.
pub const MAX_PARTS: u32 = 1 << 22;

/// How deeply tuples and records may lie in each other.
pub const MAX_PART_DEPTH: u8 = 128;

/// The bytes of one known Text, of all the Texts in one tuple or record, and of the checker's output.
pub const MAX_TEXT: usize = 64 << 20;

/// The scalars, Texts and buffers among the inputs of one function, and among its outputs.
pub const MAX_SIGNATURE: u32 = 4_096;

/// The steps between two looks at memory, and at the host's wish to interrupt.
const SLICE: i64 = 1 << 14;

/// The native stack that must be free for a few more expansions, and for walking the deepest tuple.
const STACK_RESERVE: usize = 256 << 10;
const STACK_SEGMENT: usize = 8 << 20;
/// What mapping a segment costs, in steps.
const SEGMENT_STEPS: usize = 2_000;

pub(super) struct Budget {
    /// The steps left of the current slice.
    fuel: i64,
    /// The steps of the slices before it.
    spent: u64,
    /// The memory that earlier entries and the syntax hold, which this check is not charged for.
    pub exempt: usize,
    /// The memory of what is finished: functions, arrays, output and observations.
    pub retained: usize,
    /// During the forecast of a loop, the step at which it is abandoned.
    pub forecast_ends: Option<u64>,
}

impl Budget {
    pub fn new(exempt: usize) -> Self {
        Self { fuel: SLICE, spent: 0, exempt, retained: 0, forecast_ends: None }
    }

    pub fn steps(&self) -> u64 {
        self.spent + (SLICE - self.fuel) as u64
    }

    #[inline]
    pub fn charge(&mut self, steps: usize) {
        self.fuel -= steps as i64;
    }
}

impl Checker<'_> {
    /// Charges for steps, and stops the check if it has run away.
    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Flow {
        self.budget.charge(steps);
        if self.budget.fuel < 0 { self.audit() } else { Ok(()) }
    }

    #[cold]
    fn audit(&mut self) -> Flow {
        self.budget.spent = self.budget.steps();
        self.budget.fuel = SLICE;
        let tables = self.store.size() + self.body.builder.size() + self.unit.size() + self.log.size();
        let is_full = tables + self.definitions.size() + self.budget.retained > MAX_MEMORY + self.budget.exempt;
        let error = if self.host.interrupted() {
            CheckError::Interrupted
        } else if self.budget.forecast_ends.is_some_and(|end| self.budget.spent > end || is_full) {
            return Err(Halt::Abandoned);
        } else if self.budget.spent > MAX_STEPS {
            CheckError::Limit(Limit::Steps)
        } else if is_full {
            CheckError::Limit(Limit::Memory)
        } else {
            return Ok(());
        };
        self.doomed = true;
        self.reject(error)
    }

    /// Runs one level of the checker's recursion, on a new segment of native stack if the current one runs low.
    #[inline]
    pub(super) fn descend<T>(&mut self, level: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        if self.depth == MAX_DEPTH {
            return self.reject(CheckError::Limit(Limit::Depth));
        }
        self.spend(2)?;
        let low = self.depth.is_multiple_of(8) && stacker::remaining_stack().is_none_or(|free| free < STACK_RESERVE);
        self.depth += 1;
        let result = if low { self.on_new_segment(level) } else { level(self) };
        self.depth -= 1;
        result
    }

    #[cold]
    fn on_new_segment<T>(&mut self, level: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        self.budget.charge(SEGMENT_STEPS);
        stacker::grow(STACK_SEGMENT, || level(self))
    }
}
