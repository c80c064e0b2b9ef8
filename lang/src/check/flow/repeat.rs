//! Run-time loops.
//!
//! A loop is first tried as if a pass changed nothing, and then again with what did change as parameters of its
//! header, until a try finds nothing new. Only the last try leaves code, output or warnings.
//!
//! Inner loops keep what they learn across the tries of outer ones, and in the first of those take only one try
//! themselves. So a nest of any depth is usually checked twice.

use super::carried::Carried;
use super::{Effect, Place};
use crate::check::checker::{Checker, Flow, Halt, reaches_end};
use crate::check::observe::LogMark;
use crate::check::report::{CheckError, Disagreement};
use crate::check::store::{Checkpoint, ScopesMark, Slot, Value};
use crate::check::words::Block;
use crate::ir::{BlockId, BuilderMark, Op, Operand, SiteId, Terminator, Type};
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

/// What each try of a loop starts from.
#[derive(Clone, Copy)]
struct Start {
    site: SiteId,
    code: BuilderMark,
    log: LogMark,
    scopes: ScopesMark,
}

/// One try of a loop.
struct Try {
    header: BlockId,
    site: SiteId,
    counter: Option<Operand>,
    /// Whether to leave the loop before its test, in code that never runs. That gives the code after a loop whose
    /// test always fails a way in.
    bypass: bool,
    exit: Option<Exit>,
    /// What a pass does, if it can reach its end.
    pass: Option<Effect>,
    /// Whether it changed something that was not yet carried.
    news: bool,
}

/// Where a loop ends.
struct Exit {
    from: BlockId,
    condition: Operand,
    onward: BlockId,
    effect: Effect,
}

impl Checker<'_> {
    pub(in crate::check) fn repeat(&mut self, shape: Loop) -> Flow {
        let (mut carried, height) = (self.recall(), self.store.stack.height());
        let result = self.conditionally(|checker| checker.try_until_stable(shape, &mut carried));
        self.memorise(carried, height);
        result
    }

    fn try_until_stable(&mut self, shape: Loop, carried: &mut Vec<Carried>) -> Flow {
        let (before, site) = (self.body.builder.current(), self.site());
        let start =
            Start { site, code: self.body.builder.mark(), log: self.log.mark(), scopes: self.store.scopes.mark() };
        let (mut bypass, affirmed) = (false, self.body.lessons.affirmed);
        let outermost = self.body.lessons.open == 1;
        self.body.lessons.scouting |= outermost;
        loop {
            let attempt = self.try_once(shape, carried, site, bypass);
            self.body.lessons.scouting &= !outermost;
            let unsettled = outermost && std::mem::take(&mut self.body.lessons.unsettled);
            match attempt {
                Ok(ref attempt @ Try { news: false, exit: Some(ref exit), .. }) if !unsettled => {
                    return self.close(shape, carried, before, attempt, exit);
                }
                Ok(Try { exit: Some(ref exit), .. }) if self.body.lessons.scouting => {
                    // All this code will be taken back, so any new values will do for what has changed.
                    self.body.lessons.unsettled = true;
                    self.body.builder.open_block(site);
                    return self.go_past(carried, exit, &mut |checker, _, ty| {
                        Value::local(ty, checker.body.builder.param(ty))
                    });
                }
                Ok(attempt) => bypass |= attempt.exit.is_none(),
                Err(halt) if self.body.lessons.affirmed == affirmed => return Err(halt),
                Err(halt) => self.doubt(shape, carried, start, halt)?,
            }
            self.take_back(start);
            self.body.lessons.affirmed = affirmed;
        }
    }

    fn take_back(&mut self, start: Start) {
        self.body.builder.rewind(start.code);
        self.log.rewind(start.log);
        self.store.scopes.release(start.scopes);
    }

    /// An error in a try may come from a `known?` that affirmed a value which the rest of the pass changes. So the
    /// last few are made to deny it, until a try gets through. The error stands unless that try finds something new.
    #[cold]
    fn doubt(&mut self, shape: Loop, carried: &mut Vec<Carried>, start: Start, error: Halt) -> Flow {
        const MOST_DOUBTS: usize = 8;
        if self.doomed || !self.body.lessons.doubted.is_empty() {
            return Err(error);
        }
        let (events, suspect) = (self.log.cut(start.log), self.body.lessons.affirmed);
        let mut news = false;
        while let Some(last) =
            self.body.lessons.affirmed.take().filter(|_| self.body.lessons.doubted.len() < MOST_DOUBTS)
        {
            self.body.lessons.doubted.push(last);
            self.take_back(start);
            match self.try_once(shape, carried, start.site, false) {
                Err(halt) if self.doomed => return Err(halt),
                Err(_) => continue,
                Ok(attempt) => news = attempt.news,
            }
            break;
        }
        self.body.lessons.doubted.clear();
        self.body.lessons.affirmed = suspect;
        self.log.rewind(start.log);
        self.log.paste(events);
        if news { Ok(()) } else { Err(error) }
    }

    /// Checks one pass and learns from it. Leaves the store as it is at the header.
    fn try_once(&mut self, shape: Loop, carried: &mut Vec<Carried>, site: SiteId, bypass: bool) -> Flow<Try> {
        let mut attempt = self.open_header(shape, carried, site, bypass)?;
        let checkpoint = self.store.checkpoint();
        let reached = reaches_end(self.pass(shape, &mut attempt, checkpoint));
        let effect = Effect::since(&self.store, checkpoint);
        self.store.rewind(checkpoint);
        if reached? {
            self.check_balance(shape, &effect)?;
            attempt.news = self.learn(carried, &effect)?;
            attempt.pass = Some(effect);
        }
        Ok(attempt)
    }

    /// Starts the header, and puts its parameters in the places that are carried.
    fn open_header(&mut self, shape: Loop, carried: &[Carried], site: SiteId, bypass: bool) -> Flow<Try> {
        let header = self.body.builder.open_block(site);
        let counter = match shape {
            Loop::Counted { schema, .. } => Some(self.body.builder.param(Type::Scalar(schema)).into()),
            Loop::Tested { .. } => None,
        };
        for carried in carried {
            let mut param = |checker: &mut Self, _, ty| Value::local(ty, checker.body.builder.param(ty));
            let value = self.map_carried(carried, carried.initial.value, &mut param);
            self.set(carried.place, Slot { value, ..carried.initial });
            self.spend(8)?;
        }
        Ok(Try { header, site, counter, bypass, exit: None, pass: None, news: false })
    }

    fn pass(&mut self, shape: Loop, attempt: &mut Try, checkpoint: Checkpoint) -> Flow {
        match (shape, attempt.counter) {
            (Loop::Counted { schema, to, counter: role, body, .. }, Some(counter)) => {
                let more = self.compute(Op::Compare(CompareOp::Less, counter, to), Type::Scalar(ScalarSchema::Cond));
                self.leave_unless(more, attempt, checkpoint);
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
                if attempt.bypass {
                    self.leave_unless(true.into(), attempt, checkpoint);
                }
                self.perform(test)?;
                let more = self.pop_verdict(test)?;
                if !attempt.bypass {
                    self.leave_unless(more, attempt, checkpoint);
                }
                body.map_or(Ok(()), |body| self.perform(body))
            }
            (Loop::Counted { .. }, None) => unreachable!("the header of a counted loop has a counter"),
        }
    }

    fn leave_unless(&mut self, condition: Value, attempt: &mut Try, checkpoint: Checkpoint) {
        let (condition, from) = (self.operand(condition), self.body.builder.current());
        let onward = self.body.builder.open_block(attempt.site);
        attempt.exit = Some(Exit { from, condition, onward, effect: Effect::since(&self.store, checkpoint) });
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
    fn close(&mut self, shape: Loop, carried: &[Carried], before: BlockId, attempt: &Try, exit: &Exit) -> Flow {
        let (header, site, pass) = (attempt.header, attempt.site, attempt.pass.as_ref());
        let (mut first, mut next) = (None, None);
        if let (Loop::Counted { schema, from, .. }, Some(counter)) = (shape, attempt.counter) {
            first = Some(from);
            next = pass.map(|_| {
                let one = self.operand(Value::Scalar(Scalar::new(schema, 1)));
                self.body
                    .builder
                    .inst(Op::Binary(BinaryOp::Add, counter, one), &[Type::Scalar(schema)], site)
                    .at(0)
                    .into()
            });
        }
        let arguments = self.arguments(before, first, carried, |_, carried| carried.initial);
        self.body.builder.jump(before, header, &arguments, site);
        if let Some(pass) = pass {
            let latch = self.body.builder.current();
            let arguments =
                self.arguments(latch, next, carried, |checker, carried| pass.at(&checker.store, carried.place));
            self.body.builder.jump(latch, header, &arguments, site);
        }

        let otherwise = self.body.builder.open_block(site);
        self.body.builder.end(
            exit.from,
            Terminator::Branch { condition: exit.condition, then: exit.onward, otherwise },
            site,
        );
        // What a pass changes is dynamic after the loop, even if the last pass is sure to leave a known value.
        self.go_past(carried, exit, &mut |checker, value, ty| match value {
            Value::Dynamic(..) => value,
            _ => Value::local(ty, checker.operand(value)),
        })
    }

    /// Makes the store what it is after the loop, where `hide` gives each part that is carried.
    fn go_past(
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
