//! The words that run blocks, and those that end a run.

use rustc_hash::FxHashMap;

use super::Block;
use crate::check::Rule;
use crate::check::checker::{Checker, Flow};
use crate::check::flow::{Counter, Loop};
use crate::check::limits::MAX_STEPS;
use crate::check::report::{CaseError, CheckError, Expected, Limit};
use crate::check::store::{Slot, Value};
use crate::ir::{Op, Terminator, Type};
use crate::scalar::{Scalar, ScalarSchema};

impl Checker<'_> {
    #[inline]
    pub(in crate::check) fn perform(&mut self, block: Block) -> Flow {
        self.run_block(block.runnable, block.origin)
    }

    pub(super) fn call(&mut self) -> Flow {
        let [block] = self.pop();
        self.perform(self.block(block)?)
    }

    pub(super) fn dip(&mut self) -> Flow {
        let [aside, block] = self.pop();
        self.perform(self.block(block)?).map(|()| self.store.stack.push(aside))
    }

    pub(super) fn keep(&mut self) -> Flow {
        let [kept, block] = self.pop();
        self.store.stack.push(kept);
        self.perform(self.block(block)?).map(|()| self.store.stack.push(kept))
    }

    pub(super) fn if_else(&mut self) -> Flow {
        let [condition, then, otherwise] = self.pop();
        let blocks = [self.block(then)?, self.block(otherwise)?];
        self.choose(condition, blocks.map(Some), Self::perform, |_| ())
    }

    /// `when` and `unless`.
    pub(super) fn only_on(&mut self, truth: bool) -> Flow {
        let [condition, block] = self.pop();
        let block = Some(self.block(block)?);
        self.choose(condition, if truth { [block, None] } else { [None, block] }, Self::perform, |_| ())
    }

    /// `&&` and `||`, whose answer is `decisive` if their Cond is.
    pub(super) fn short_circuit(&mut self, decisive: bool) -> Flow {
        let [condition, block] = self.pop();
        let block = Some(self.block(block)?);
        let ask = |checker: &mut Self, block| {
            checker.perform(block)?;
            checker.pop_verdict(block).map(|verdict| checker.push(verdict))
        };
        self.choose(condition, if decisive { [None, block] } else { [block, None] }, ask, |checker| {
            checker.push(decisive.into())
        })
    }

    /// Takes the side for `TRUE` or the side for `FALSE`: `run` on its block, or `instead` if it has none.
    #[inline]
    fn choose(
        &mut self,
        condition: Slot,
        blocks: [Option<Block>; 2],
        run: impl Fn(&mut Self, Block) -> Flow,
        instead: impl Fn(&mut Self),
    ) -> Flow {
        let side = |checker: &mut Self, index: usize| match blocks[index] {
            Some(block) => run(checker, block),
            None => {
                instead(checker);
                Ok(())
            }
        };
        if let Some(truth) = self.cond(condition)? {
            self.note(Some(condition.value), Some(Rule::KnownCondition));
            return side(self, usize::from(!truth));
        }
        self.note(None, None);
        self.branch(condition.value, blocks.map(|block| Some(block?.origin)), side)
    }

    pub(super) fn case(&mut self) -> Flow {
        let [value, cases] = self.pop();
        let (keys, blocks) = self.cases(value, cases)?;
        if let Value::Scalar(known) = value.value {
            self.note(Some(value.value), Some(Rule::KnownCondition));
            return self.perform(blocks[keys.iter().position(|&key| key == known).unwrap_or(keys.len())]);
        }
        self.note(None, None);
        let (value, origins) =
            (self.operand(value.value), Vec::from_iter(blocks.iter().map(|block| Some(block.origin))));
        self.switch(value, &keys, &origins, |checker, index| checker.perform(blocks[index]))
    }

    /// The keys of a `case`, and their blocks followed by the default.
    #[inline(never)]
    fn cases(&mut self, value: Slot, cases: Slot) -> Flow<(Vec<Scalar>, Vec<Block>)> {
        let Value::Tuple(id) = cases.value else { return self.wrong(Expected::Cases, cases) };
        let schema = self.whole(value)?;
        self.spend(4 * self.store.aggregates.parts(id).len())?;
        let (pairs, rest) = self.store.aggregates.parts(id).as_chunks();
        let (mut keys, mut blocks, mut seen) = (Vec::new(), Vec::new(), FxHashMap::default());
        for &[key, block] in pairs {
            let error = match key.value {
                Value::Scalar(known) if known.schema() == schema => {
                    keys.push(known);
                    seen.insert(known, key).map(|first| CaseError::Repeated { first, again: key })
                }
                Value::Dynamic(..) => return self.reject(CheckError::NotKnown(key)),
                _ => Some(CaseError::Key { value, key }),
            };
            if let Some(error) = error {
                return self.reject(CheckError::Case(error));
            }
            blocks.push(self.block(block)?);
        }
        let &[default] = rest else { return self.reject(CheckError::Case(CaseError::NoDefault(cases))) };
        blocks.push(self.block(default)?);
        Ok((keys, blocks))
    }

    /// `loop`
    pub(super) fn do_while(&mut self) -> Flow {
        let [test] = self.pop();
        self.run_time_loop(Loop::Tested { test: self.block(test)?, body: None })
    }

    /// `while`
    pub(super) fn while_do(&mut self) -> Flow {
        let [test, body] = self.pop();
        self.run_time_loop(Loop::Tested { test: self.block(test)?, body: Some(self.block(body)?) })
    }

    pub(super) fn times(&mut self) -> Flow {
        let [count, body] = self.pop();
        let (body, schema) = (self.block(body)?, self.whole(count)?);
        self.count(schema, Value::Scalar(Scalar::zero(schema)), count.value, Counter::Hidden, body)
    }

    /// `for`
    pub(super) fn for_range(&mut self) -> Flow {
        let [from, to, body] = self.pop();
        let (body, schema) = (self.block(body)?, self.whole(from)?);
        if self.whole(to)? != schema {
            return self.reject(CheckError::Mismatch([from, to]));
        }
        self.count(schema, from.value, to.value, Counter::Pushed, body)
    }

    pub(super) fn each(&mut self) -> Flow {
        let [items, body] = self.pop();
        let body = self.block(body)?;
        match (items.value, items.value.ty()) {
            (Value::Tuple(id), _) => {
                let count = self.store.aggregates.parts(id).len();
                self.expand_each(count, body, |checker, index| checker.store.aggregates.parts(id)[index])
            }
            (value, Some(ty @ (Type::Text | Type::Buffer(_)))) => {
                let array = self.operand(value);
                let size = self.compute(Op::Size(array), Type::INT32);
                self.count(
                    ScalarSchema::Int32,
                    Value::Scalar(0.into()),
                    size,
                    Counter::Indexes(array, ty.element()),
                    body,
                )
            }
            _ => self.wrong(Expected::Items, items),
        }
    }

    pub(super) fn unroll(&mut self) -> Flow {
        let [count, body] = self.pop();
        let (body, count) = (self.block(body)?, self.known_whole(count)?);
        let Some(count) = count.index_below(MAX_STEPS as usize).or(count.is_negative().then_some(0)) else {
            return self.reject(CheckError::Limit(Limit::Steps));
        };
        let origin = self.cursor.node;
        self.expand_each(count, body, |_, index| Slot { value: Value::Scalar((index as i32).into()), origin })
    }

    fn expand_each(&mut self, count: usize, body: Block, item: impl Fn(&Self, usize) -> Slot) -> Flow {
        self.note(Some(Value::Scalar((count as i32).into())), Some(Rule::Unrolled));
        let cursor = self.cursor;
        self.cursor.repeater.get_or_insert((cursor.node, self.body.frames.len() as u32));
        let result = (0..count).try_for_each(|index| {
            self.cursor.route = cursor.route.then(index);
            self.store.stack.push(item(self, index));
            self.perform(body)
        });
        self.cursor = cursor;
        result
    }

    fn count(&mut self, schema: ScalarSchema, from: Value, to: Value, counter: Counter, body: Block) -> Flow {
        let (from, to) = (self.operand(from), self.operand(to));
        self.run_time_loop(Loop::Counted { schema, from, to, counter, body })
    }

    fn run_time_loop(&mut self, shape: Loop) -> Flow {
        self.note(None, None);
        self.repeat(shape)
    }

    pub(super) fn assert(&mut self) -> Flow {
        let [condition] = self.pop();
        if self.cond(condition)? == Some(true) {
            self.note(Some(condition.value), Some(Rule::AllKnown));
            return Ok(());
        }
        self.typed_operand(condition, Type::COND).map(|condition| self.perform_at_run_time(Op::Assert(condition)))
    }

    pub(super) fn fail(&mut self) -> Flow {
        let [message] = self.pop();
        let message = self.typed_operand(message, Type::Text)?;
        self.note(None, None);
        self.diverge(Terminator::Fail(message))
    }

    pub(super) fn exit(&mut self) -> Flow {
        let [status] = self.pop();
        let status = self.typed_operand(status, Type::INT32)?;
        self.note(None, None);
        self.diverge(Terminator::Exit(status))
    }
}
