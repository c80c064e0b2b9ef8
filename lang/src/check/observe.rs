//! What a check records on request: what became of each operation, and how the stack changed.

use super::checker::{Checker, Flow};
use super::store::Value;
use super::{Item, Rule};
use crate::entity::Entity;
use crate::ir::{Op, SiteId, Type};
use crate::scalar::Scalar;
use crate::source::Span;
use crate::syntax::NodeId;

/// What became of one operation, in one expansion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    /// In the sites of the unit.
    pub site: SiteId,
    /// The builtin, or `call` for the call of a function.
    pub word: &'static str,
    pub outcome: Outcome,
    /// A negative count of a shift or rotation, and the Nat that it counts as.
    pub count: Option<(Scalar, u128)>,
}

/// A result reads as `printStack` would show it, shortened. It is empty if the word leaves nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Folded { result: String, rule: Rule },
    RunTime { result: String },
}

/// The stack after one word at the top level of an entry. Its globals are stored as the run passes that word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceStep {
    pub span: Span,
    pub stack: Vec<Item>,
}

impl Checker<'_> {
    /// Pushes a result that needed no code.
    #[inline]
    pub(super) fn fold(&mut self, result: Value, rule: Rule) {
        self.push(result);
        self.note(Some(result), Some(rule));
    }

    /// Pushes a result that is computed at run time.
    #[inline(always)]
    pub(super) fn leave(&mut self, result: Value) {
        self.push(result);
        self.note(Some(result), None);
    }

    /// Emits an instruction for the current builtin, and pushes its result.
    #[inline(always)]
    pub(super) fn leave_op(&mut self, op: Op, ty: Type) {
        let result = self.compute(op, ty);
        self.leave(result);
    }

    /// Emits an instruction with no result for the current builtin.
    pub(super) fn perform_at_run_time(&mut self, op: Op) {
        self.note(None, None);
        self.emit(op);
    }

    /// Tells the observer that the current builtin folded by a rule, or else was left for run time.
    #[inline]
    pub(super) fn note(&mut self, result: Option<Value>, rule: Option<Rule>) {
        if self.options.explain {
            self.observe(self.cursor.builtin.get().name, result, rule);
        }
    }

    #[cold]
    pub(super) fn observe(&mut self, word: &'static str, result: Option<Value>, rule: Option<Rule>) {
        let result = result.map(|value| self.store.brief(value)).unwrap_or_default();
        self.budget.retained += size_of::<Observation>() + 32 + result.len();
        let outcome = match rule {
            Some(rule) => Outcome::Folded { result, rule },
            None => Outcome::RunTime { result },
        };
        let observation = Observation { site: self.site(), word, outcome, count: None };
        self.log.observe(observation);
    }

    /// Adds to the observation that was just made.
    pub(super) fn note_negative_count(&mut self, count: Scalar) {
        if let Some(last) = self.log.last_observation() {
            last.count = Some((count, count.bits()));
        }
    }

    /// Runs what a source holds, and records the stack after each word.
    pub(super) fn run_traced(&mut self, root: NodeId) -> Flow {
        let mut rest = self.store.code.inside(root).range();
        while rest.start < rest.end {
            let node = NodeId::new(rest.start);
            rest.start += self.step(node)?;
            let mut stack = Vec::new();
            for index in 0..self.store.stack.height() {
                let value = self.globalise(self.store.stack.above(index)[0].value);
                self.budget.retained += 8 * self.store.item_cost(value);
                self.spend(self.store.item_cost(value))?;
                stack.push(self.store.global_item(value));
            }
            self.store_globals();
            self.log.trace.push(TraceStep { span: self.store.code.span(node), stack });
        }
        Ok(())
    }
}
