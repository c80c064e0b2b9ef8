//! The words that ask the checker, or speak through it.

use crate::check::Rule;
use crate::check::checker::{Checker, Flow, Halt};
use crate::check::report::{CheckError, Expected};
use crate::check::store::Value;
use crate::scalar::ScalarSchema;

impl Checker<'_> {
    pub(super) fn print_stack(&mut self) -> Flow {
        for index in 0..self.store.stack.visible().len() {
            let value = self.store.stack.visible()[index].value;
            self.spend(self.store.item_cost(value))?;
            self.write_output(self.store.item(value).to_string().into_bytes())?;
        }
        Ok(())
    }

    pub(super) fn print_message(&mut self) -> Flow {
        let [text] = self.pop();
        self.write_output(self.store.code.text(self.known_text(text)?).to_vec())
    }

    pub(super) fn compile_error(&mut self) -> Flow {
        let [text] = self.pop();
        self.reject(CheckError::Requested(self.known_text(text)?))
    }

    pub(super) fn is_known(&mut self) -> Flow {
        let [slot] = self.pop();
        let is_held = self.store.aggregates.is_known(slot.value);
        if !is_held && self.budget.forecast_ends.is_some() {
            return Err(Halt::Abandoned);
        }
        let known = is_held && self.affirm();
        self.answer(known.into())
    }

    pub(super) fn schema_is(&mut self, test: fn(ScalarSchema) -> bool) -> Flow {
        let [slot] = self.pop();
        self.answer(slot.value.scalar_schema().is_some_and(test).into())
    }

    pub(super) fn is_tuple(&mut self) -> Flow {
        let [slot] = self.pop();
        self.answer(matches!(slot.value, Value::Tuple(_)).into())
    }

    pub(super) fn same(&mut self) -> Flow {
        let [left, right] = self.pop();
        let same = self.same_schema(left.value, right.value)?;
        self.answer(same.into())
    }

    pub(super) fn bit_width(&mut self) -> Flow {
        let [slot] = self.pop();
        let width = self.scalar(slot, Expected::Scalar, |_| true)?.width();
        self.answer(Value::Scalar((width as i32).into()))
    }

    fn answer(&mut self, answer: Value) -> Flow {
        self.fold(answer, Rule::Reflection);
        Ok(())
    }
}
