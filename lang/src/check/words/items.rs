//! Tuples, Texts and buffers.

use std::sync::Arc;

use crate::check::Rule;
use crate::check::checker::{Checker, Flow};
use crate::check::limits::MAX_TEXT;
use crate::check::report::{CheckError, Expected, Limit};
use crate::check::store::{AggregateId, Slot, Value};
use crate::entity::Run;
use crate::ir::{Constant, Op, Operand, Terminator, Type};
use crate::scalar::{Scalar, ScalarSchema};

impl Checker<'_> {
    /// `Text`
    pub(super) fn empty_text(&mut self) -> Flow {
        self.push(Value::Text(Run::EMPTY));
        Ok(())
    }

    /// `Buffer`
    pub(super) fn empty_buffer(&mut self) -> Flow {
        let [model] = self.pop();
        let ty = Type::Buffer(self.scalar(model, Expected::Scalar, |_| true)?);
        let empty = self.array_operand(ty, Arc::default());
        self.push(Value::local(ty, empty));
        Ok(())
    }

    pub(super) fn buffer(&mut self) -> Flow {
        let [count, model] = self.pop();
        let (count, element) = (self.whole_operand(count)?, self.scalar(model, Expected::Scalar, |_| true)?);
        self.leave_op(Op::NewBuffer(count), Type::Buffer(element));
        Ok(())
    }

    pub(super) fn size(&mut self) -> Flow {
        let [items] = self.pop();
        let size = match items.value {
            Value::Tuple(id) => self.store.aggregates.parts(id).len(),
            Value::Text(text) => text.len(),
            Value::Dynamic(Type::Text | Type::Buffer(_), _) => {
                let array = self.operand(items.value);
                self.leave_op(Op::Size(array), Type::INT32);
                return Ok(());
            }
            _ => return self.wrong(Expected::Items, items),
        };
        self.fold(Value::Scalar((size as i32).into()), Rule::KnownSize);
        Ok(())
    }

    pub(super) fn at(&mut self) -> Flow {
        let [items, index] = self.pop();
        let element = match items.value {
            Value::Tuple(id) => return self.tuple_at(id, items, index),
            Value::Text(text) => match self.known_position(items, index, text.len())? {
                Some(position) => {
                    self.fold(Value::Scalar(self.store.code.text(text)[position].into()), Rule::AllKnown);
                    return Ok(());
                }
                None => ScalarSchema::Nat8,
            },
            Value::Dynamic(ty @ (Type::Text | Type::Buffer(_)), _) => ty.element(),
            _ => return self.wrong(Expected::Items, items),
        };
        let op = Op::Load { array: self.operand(items.value), index: self.whole_operand(index)? };
        self.leave_op(op, Type::Scalar(element));
        Ok(())
    }

    /// The position that an index is known to mean. One that is out of range is an error, unless the code may never
    /// run: then it is left to fault like a dynamic one.
    fn known_position(&self, items: Slot, index: Slot, size: usize) -> Flow<Option<usize>> {
        self.whole(index)?;
        match index.value.known_scalar().map(|known| known.index_below(size)) {
            Some(None) if self.body.conditional.is_none() => self.reject(CheckError::Index { items, index, size }),
            position => Ok(position.flatten()),
        }
    }

    fn tuple_at(&mut self, id: AggregateId, tuple: Slot, index: Slot) -> Flow {
        let size = self.store.aggregates.parts(id).len();
        if let Some(position) = self.known_position(tuple, index, size)? {
            self.fold(self.store.aggregates.parts(id)[position].value, Rule::KnownIndex);
            return Ok(());
        }
        let position = self.operand(index.value);
        if let Some(&(array, element)) = self.unit.tables.get(&id) {
            let array = self.body.builder.constant(Constant::Array(array, Type::Buffer(element)));
            self.leave_op(Op::Load { array, index: position }, Type::Scalar(element));
            return Ok(());
        }

        self.spend(size)?;
        let parts = self.store.aggregates.parts(id);
        let element = parts.first().and_then(|first| first.value.scalar_schema());
        let odd = parts.iter().find(|part| element.is_none() || part.value.scalar_schema() != element);
        match (element, odd) {
            (Some(element), None) if self.store.aggregates[id].known => {
                self.make_table(id, element);
                self.tuple_at(id, tuple, index)
            }
            (Some(element), None) => self.select(id, element, self.whole(index)?, position),
            (_, Some(&odd)) if index.value.known_scalar().is_none() => {
                self.reject(CheckError::MixedTuple { first: parts[0], odd, index })
            }
            // The index is out of range for sure, and no schema suggests itself for an item.
            _ => {
                self.fault_on_index(size, ScalarSchema::Nat8, position);
                let message = self.operand(Value::Text(Run::EMPTY));
                self.diverge(Terminator::Fail(message))
            }
        }
    }

    /// Makes a known tuple of one scalar schema into read-only data.
    fn make_table(&mut self, id: AggregateId, element: ScalarSchema) {
        let parts = self.store.aggregates.parts(id);
        let mut bytes = vec![0; parts.len() * element.size()];
        for (scalar, bytes) in
            parts.iter().filter_map(|part| part.value.known_scalar()).zip(bytes.chunks_mut(element.size()))
        {
            scalar.write_le_bytes(bytes);
        }
        let array = self.array(Type::Buffer(element), bytes.into());
        self.store.aggregates.pin(Value::Tuple(id));
        self.unit.tables.insert(id, (array, element));
    }

    /// Picks an item of a tuple with dynamic parts by branching on the index, so that the parts need no memory.
    fn select(&mut self, id: AggregateId, element: ScalarSchema, schema: ScalarSchema, index: Operand) -> Flow {
        let size = self.store.aggregates.parts(id).len();
        let keys: Vec<Scalar> =
            (0..size as u128).map_while(|position| Scalar::whole(schema, false, position)).collect();
        self.note(Some(Value::local(Type::Scalar(element), index)), None);
        self.switch(index, &keys, &vec![None; keys.len() + 1], |checker, position| {
            let item = match position < keys.len() {
                true => checker.store.aggregates.parts(id)[position].value,
                false => checker.fault_on_index(size, element, index),
            };
            checker.push(item);
            Ok(())
        })
    }

    /// Reports an index that is beyond `size` as any other: by a load from a table of that size.
    fn fault_on_index(&mut self, size: usize, element: ScalarSchema, index: Operand) -> Value {
        let array = self.array_operand(Type::Buffer(element), vec![0; size * element.size()].into());
        self.compute(Op::Load { array, index }, Type::Scalar(element))
    }

    pub(super) fn unwrap_tuple(&mut self) -> Flow {
        let [tuple] = self.pop();
        let Value::Tuple(id) = tuple.value else { return self.wrong(Expected::Tuple, tuple) };
        self.store.stack.extend(self.store.aggregates.parts(id));
        self.spend(self.store.aggregates.parts(id).len())
    }

    pub(super) fn put(&mut self) -> Flow {
        let [value, buffer, index] = self.pop();
        let Some(Type::Buffer(element)) = buffer.value.ty() else { return self.wrong(Expected::Buffer, buffer) };
        if value.value.scalar_schema() != Some(element) {
            return self.reject(CheckError::Element { value, buffer, element });
        }
        let (buffer, index, value) =
            (self.operand(buffer.value), self.whole_operand(index)?, self.operand(value.value));
        self.perform_at_run_time(Op::Store { buffer, index, value });
        Ok(())
    }

    pub(super) fn concat(&mut self) -> Flow {
        let [left, right] = self.pop();
        let (left, right) = (self.known_text(left)?, self.known_text(right)?);
        if left.len() + right.len() > MAX_TEXT {
            return self.reject(CheckError::Limit(Limit::Text));
        }
        let before = self.store.code.size();
        let joined = self.store.code.concat(left, right);
        self.fold(Value::Text(joined), Rule::AllKnown);
        self.spend((self.store.code.size() - before) / 32)
    }
}
