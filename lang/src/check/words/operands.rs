//! Taking operands off the stack, and holding them to what a word expects.

use crate::check::checker::{Checker, Flow};
use crate::check::report::{CheckError, Expected};
use crate::check::store::{Runnable, Slot, Value};
use crate::ir::{Operand, Type};
use crate::scalar::{Scalar, ScalarSchema};
use crate::syntax::{NodeId, TextRun};

/// A block that a builtin was given, and where it came from.
#[derive(Clone, Copy)]
pub struct Block {
    pub runnable: Runnable,
    pub origin: NodeId,
}

impl Checker<'_> {
    /// The inputs of the current builtin, bottom first.
    #[inline]
    pub(in crate::check) fn pop<const N: usize>(&mut self) -> [Slot; N] {
        self.store.stack.pop()
    }

    #[cold]
    pub(super) fn wrong<T>(&self, expected: Expected, found: Slot) -> Flow<T> {
        self.reject(CheckError::Operand { expected, found })
    }

    #[inline]
    pub(in crate::check) fn block(&self, slot: Slot) -> Flow<Block> {
        match slot.value {
            Value::Block(runnable) => Ok(Block { runnable, origin: slot.origin }),
            _ => self.wrong(Expected::Block, slot),
        }
    }

    /// The schema of a scalar that `accepts` allows.
    #[inline]
    pub(super) fn scalar(
        &self,
        slot: Slot,
        expected: Expected,
        accepts: impl Fn(ScalarSchema) -> bool,
    ) -> Flow<ScalarSchema> {
        match slot.value.scalar_schema() {
            Some(schema) if accepts(schema) => Ok(schema),
            _ => self.wrong(expected, slot),
        }
    }

    #[inline]
    pub(super) fn whole(&self, slot: Slot) -> Flow<ScalarSchema> {
        self.scalar(slot, Expected::Whole, ScalarSchema::is_whole)
    }

    pub(super) fn whole_operand(&mut self, slot: Slot) -> Flow<Operand> {
        self.whole(slot).map(|_| self.operand(slot.value))
    }

    pub(super) fn typed_operand(&mut self, slot: Slot, ty: Type) -> Flow<Operand> {
        if slot.value.ty() == Some(ty) { Ok(self.operand(slot.value)) } else { self.wrong(Expected::Exactly(ty), slot) }
    }

    /// The truth of a Cond, if it is known.
    #[inline]
    pub(super) fn cond(&self, slot: Slot) -> Flow<Option<bool>> {
        self.scalar(slot, Expected::Exactly(Type::COND), |schema| schema == ScalarSchema::Cond)?;
        Ok(slot.value.known_scalar().map(|truth| !truth.is_zero()))
    }

    pub(super) fn known_whole(&self, slot: Slot) -> Flow<Scalar> {
        self.whole(slot)?;
        slot.value.known_scalar().map_or_else(|| self.reject(CheckError::NotKnown(slot)), Ok)
    }

    pub(in crate::check) fn known_text(&self, slot: Slot) -> Flow<TextRun> {
        match slot.value {
            Value::Text(text) => Ok(text),
            Value::Dynamic(Type::Text, _) => self.reject(CheckError::NotKnown(slot)),
            _ => self.wrong(Expected::Exactly(Type::Text), slot),
        }
    }

    /// The Cond that a block has just left for the builtin that ran it.
    pub(in crate::check) fn pop_verdict(&mut self, block: Block) -> Flow<Value> {
        let verdict = self.store.stack.reach(1).then(|| self.pop::<1>()[0]);
        match verdict {
            Some(slot) if slot.value.ty() == Some(Type::COND) => Ok(slot.value),
            found => self.reject(CheckError::NoVerdict { block: block.origin, found }),
        }
    }
}
