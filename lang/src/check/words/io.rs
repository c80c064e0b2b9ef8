//! Input and output, which always happen at run time.

use crate::check::checker::{Checker, Flow};
use crate::check::report::Expected;
use crate::check::store::Value;
use crate::ir::{Op, Style, Type};
use crate::scalar::ScalarSchema;

impl Checker<'_> {
    pub(super) fn print(&mut self, style: Style) -> Flow {
        let [slot] = self.pop();
        let expected = if matches!(style, Style::Hex | Style::Bits) { Expected::Whole } else { Expected::ScalarOrText };
        if !expected.admits(slot.value) {
            return self.wrong(expected, slot);
        }
        let operand = self.operand(slot.value);
        self.perform_at_run_time(Op::Print(style, operand));
        Ok(())
    }

    pub(super) fn read(&mut self) -> Flow {
        let [buffer] = self.pop();
        self.typed_operand(buffer, Type::BYTES).map(|buffer| self.leave_op(Op::Read(buffer), Type::INT32))
    }

    pub(super) fn write(&mut self) -> Flow {
        let [buffer, count] = self.pop();
        let op = Op::Write { buffer: self.typed_operand(buffer, Type::BYTES)?, count: self.whole_operand(count)? };
        self.perform_at_run_time(op);
        Ok(())
    }

    pub(super) fn argument_count(&mut self) -> Flow {
        self.leave_op(Op::ArgumentCount, Type::INT32);
        Ok(())
    }

    pub(super) fn argument(&mut self) -> Flow {
        let [index] = self.pop();
        self.whole_operand(index).map(|index| self.leave_op(Op::Argument(index), Type::Text))
    }

    pub(super) fn parse_number(&mut self) -> Flow {
        let [text, model] = self.pop();
        let text = self.typed_operand(text, Type::Text)?;
        let ty = Type::Scalar(self.scalar(model, Expected::Number, |schema| schema != ScalarSchema::Cond)?);
        let site = self.site();
        let results = self.body.builder.inst(Op::Parse(text), &[ty, Type::COND], site);
        self.leave(Value::local(ty, results.at(0)));
        self.push(Value::local(Type::COND, results.at(1)));
        Ok(())
    }
}
