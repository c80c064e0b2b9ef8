//! One try of a run-time loop: its header, one pass, and the edges that make them a loop.

use super::carried::Carried;
use super::{Effect, Place};
use crate::check::checker::{Checker, Flow, reaches_end};
use crate::check::report::{CheckError, Disagreement};
use crate::check::store::{Checkpoint, Slot, Value};
use crate::check::words::Block;
use crate::ir::{BlockId, Op, Operand, SiteId, Terminator, Type};
use crate::scalar::{BinaryOp, CompareOp, Scalar, ScalarSchema};

#[derive(Clone, Copy)]
pub enum Loop {
    /// Runs `test`, pops a Cond, and on `TRUE` runs `body` and starts again. `loop` is this without a body.
    Tested { test: Block, body: Option<Block> },
    /// Counts from `from` up to but not including `to`, both of the Whole `schema`.
    Counted { schema: ScalarSchema, from: Operand, to: Operand, counter: Counter, body: Block },
}

/// What a counted loop pushes for its body.
#[derive(Clone, Copy)]
pub enum Counter {
    Hidden,
    Pushed,
    /// The element of a Text or a buffer at the counter.
    Indexes(Operand, ScalarSchema),
}

pub(super) struct Try {
    header: Header,
    pub exit: Exit,
    /// What a pass does, if it can reach its end.
    pub pass: Option<Effect>,
    /// Whether it changed something that was not yet carried.
    pub news: bool,
}

#[derive(Clone, Copy)]
struct Header {
    block: BlockId,
    site: SiteId,
    counter: Option<Operand>,
}

/// The branch that leaves a loop, and the state in which it does.
pub(super) struct Exit {
    from: BlockId,
    condition: Operand,
    onward: BlockId,
    effect: Effect,
}

impl Checker<'_> {
    /// Checks one pass and learns from it. Leaves the store as it is at the header.
    pub(super) fn try_once(&mut self, shape: Loop, carried: &mut Vec<Carried>, site: SiteId) -> Flow<Try> {
        let attempt = self.check_pass(shape, carried, site)?;
        let news = attempt.pass.as_ref().map_or(Ok(false), |pass| self.learn(carried, pass))?;
        Ok(Try { news, ..attempt })
    }

    /// The same without learning.
    pub(super) fn check_pass(&mut self, shape: Loop, carried: &[Carried], site: SiteId) -> Flow<Try> {
        let header = self.open_header(shape, carried, site)?;
        let (checkpoint, mut exit) = (self.store.checkpoint(), None);
        let reached = reaches_end(self.pass(shape, header, checkpoint, &mut exit));
        let effect = Effect::since(&self.store, checkpoint);
        self.store.rewind(checkpoint);
        let pass = reached?.then_some(effect);
        pass.iter().try_for_each(|pass| self.check_balance(shape, pass))?;
        Ok(Try { header, exit: exit.unwrap_or_else(|| self.unused_exit()), pass, news: false })
    }

    /// Starts the header, and puts its parameters in the places that are carried.
    fn open_header(&mut self, shape: Loop, carried: &[Carried], site: SiteId) -> Flow<Header> {
        let block = self.body.builder.open_block(site);
        let counter = match shape {
            Loop::Counted { schema, .. } => Some(self.body.builder.param(Type::Scalar(schema)).into()),
            Loop::Tested { .. } => None,
        };
        for carried in carried {
            let value = self.map_carried(carried, carried.initial.value, &mut |checker, _, ty| checker.parameter(ty));
            self.set(carried.place, Slot { value, ..carried.initial });
            self.spend(8)?;
        }
        Ok(Header { block, site, counter })
    }

    fn pass(&mut self, shape: Loop, header: Header, checkpoint: Checkpoint, exit: &mut Option<Exit>) -> Flow {
        let mut leave_unless = |checker: &mut Self, more| {
            let (condition, from) = (checker.operand(more), checker.body.builder.current());
            let onward = checker.body.builder.open_block(header.site);
            *exit = Some(Exit { from, condition, onward, effect: Effect::since(&checker.store, checkpoint) });
        };
        match (shape, header.counter) {
            (Loop::Counted { schema, to, counter: role, body, .. }, Some(counter)) => {
                let more = self.compute(Op::Compare(CompareOp::Less, counter, to), Type::COND);
                leave_unless(self, more);
                match role {
                    Counter::Hidden => {}
                    Counter::Pushed => self.push(Value::local(Type::Scalar(schema), counter)),
                    Counter::Indexes(array, element) => {
                        let element = self.compute(Op::Load { array, index: counter }, Type::Scalar(element));
                        self.push(element);
                    }
                }
                self.perform(body)
            }
            (Loop::Tested { test, body }, _) => {
                self.perform(test)?;
                let more = self.pop_verdict(test)?;
                leave_unless(self, more);
                body.map_or(Ok(()), |body| self.perform(body))
            }
            (Loop::Counted { .. }, None) => unreachable!("the header of a counted loop has a counter"),
        }
    }

    /// The code after a loop whose test always fails is checked all the same. A branch that is never taken, just
    /// before the failure, gives it a way in.
    #[cold]
    fn unused_exit(&mut self) -> Exit {
        let (condition, from) = (self.operand(true.into()), self.body.builder.current());
        let effect = Effect { base: self.store.stack.height(), top: Default::default(), names: Default::default() };
        Exit { from, condition, onward: self.body.builder.split_off_end(), effect }
    }

    /// A pass must leave the depth and the schemas as it found them.
    fn check_balance(&mut self, shape: Loop, pass: &Effect) -> Flow {
        let (body, pushes) = match shape {
            Loop::Tested { test, body } => (body.unwrap_or(test).origin, false),
            Loop::Counted { body, counter, .. } => (body.origin, !matches!(counter, Counter::Hidden)),
        };
        if pass.height() != self.store.stack.height() {
            return self.reject(CheckError::Pass { body, pushes, pass, about: Disagreement::Depth });
        }
        for place in (pass.base..pass.height()).map(Place::Stack) {
            let slots = [place.get(&self.store), pass.at(&self.store, place)];
            if !self.same_schema(slots[0].value, slots[1].value)? {
                return self.reject(CheckError::Pass { body, pushes, pass, about: Disagreement::Schema(slots) });
            }
        }
        Ok(())
    }

    /// Adds the edges into the header and out of the loop, and goes on after it.
    #[inline(never)]
    pub(super) fn close(&mut self, shape: Loop, carried: &[Carried], before: BlockId, last: &Try) -> Flow {
        let Try { header: Header { block: header, site, counter }, ref exit, ref pass, .. } = *last;
        let counting = if let Loop::Counted { schema, from, .. } = shape { Some((schema, from)) } else { None };
        let arguments = self.arguments(before, counting.map(|(_, from)| from), carried, |_, carried| carried.initial);
        self.body.builder.jump(before, header, &arguments, site);
        if let Some(pass) = pass {
            let next = counter.zip(counting).map(|(counter, (schema, _))| {
                let step = Op::Binary(BinaryOp::Add, counter, self.operand(Value::Scalar(Scalar::new(schema, 1))));
                self.body.builder.inst(step, &[Type::Scalar(schema)], site).at(0).into()
            });
            let latch = self.body.builder.current();
            let arguments =
                self.arguments(latch, next, carried, |checker, carried| pass.at(&checker.store, carried.place));
            self.body.builder.jump(latch, header, &arguments, site);
        }

        let otherwise = self.body.builder.open_block(site);
        let branch = Terminator::Branch { condition: exit.condition, then: exit.onward, otherwise };
        self.body.builder.end(exit.from, branch, site);
        // What a pass changes is dynamic after the loop, even if the last pass is sure to leave a known value.
        self.go_past(carried, exit, &mut |checker, value, ty| match value {
            Value::Dynamic(..) => value,
            _ => Value::local(ty, checker.operand(value)),
        })
    }

    /// Adds only the edges by which one pass follows another, and gives the header.
    pub(super) fn close_for_study(&mut self, carried: &[Carried], attempt: &Try, pass: &Effect) -> BlockId {
        let (Header { block: header, site, counter }, latch) = (attempt.header, self.body.builder.current());
        let arguments = self.arguments(latch, counter, carried, |checker, it| pass.at(&checker.store, it.place));
        self.body.builder.jump(latch, header, &arguments, site);
        self.body.builder.jump(attempt.exit.from, attempt.exit.onward, &[], site);
        header
    }

    /// Makes the store what it is after the loop, where `hide` gives each part that is carried.
    pub(super) fn go_past(
        &mut self,
        carried: &[Carried],
        exit: &Exit,
        hide: &mut dyn FnMut(&mut Self, Value, Type) -> Value,
    ) -> Flow {
        self.apply(&exit.effect);
        for carried in carried {
            if !matches!(carried.place, Place::Stack(height) if height >= self.store.stack.height()) {
                let slot = carried.place.get(&self.store);
                let value = self.map_carried(carried, slot.value, hide);
                self.set(carried.place, Slot { value, ..slot });
            }
        }
        self.spend(exit.effect.cost())
    }

    /// What a block passes to the header: the counter, and then each carried part of what `source` gives.
    fn arguments(
        &mut self,
        block: BlockId,
        counter: Option<Operand>,
        carried: &[Carried],
        source: impl Fn(&Self, &Carried) -> Slot,
    ) -> Vec<Operand> {
        let mut arguments = Vec::from_iter(counter);
        for carried in carried {
            self.map_carried(carried, source(self, carried).value, &mut |checker, value, _| {
                arguments.push(checker.operand_in(block, value));
                value
            });
        }
        arguments
    }
}
