//! Operations on scalars, and the rules by which they fold.

use crate::check::checker::{Checker, Flow};
use crate::check::folding::{self, Folded, Rule};
use crate::check::report::{CheckError, Expected, Warning};
use crate::check::store::{Slot, Value};
use crate::ir::{Op, Operand, Type};
use crate::scalar::{BinaryOp, CompareOp, Scalar, ScalarSchema, UnaryOp};
use crate::syntax::Node;

impl Checker<'_> {
    pub(super) fn zero(&mut self, schema: ScalarSchema) -> Flow {
        self.push(Value::Scalar(Scalar::zero(schema)));
        Ok(())
    }

    pub(super) fn unary(&mut self, op: UnaryOp) -> Flow {
        let [operand] = self.pop();
        let Some(schema) = operand.value.scalar_schema().and_then(|schema| op.result(schema)) else {
            return self.wrong(Expected::scalars(|schema| op.result(schema).is_some()), operand);
        };
        match operand.value {
            Value::Scalar(known) => self.fold(Value::Scalar(op.apply(known)), Rule::AllKnown),
            dynamic => self.leave_unary(|operand| Op::Unary(op, operand), dynamic, schema),
        }
        Ok(())
    }

    pub(super) fn binary(&mut self, op: BinaryOp) -> Flow {
        let [left, right] = self.pop();
        let schema = match (left.value.scalar_schema(), right.value.scalar_schema()) {
            (Some(first), Some(second)) if op.accepts(first, second) => first,
            _ => return self.refuse_pair([left, right], Expected::scalars(|schema| op.accepts(schema, schema))),
        };
        let is_by_zero = || right.value.known_scalar().is_some_and(Scalar::is_zero) && schema.is_whole();
        match op {
            BinaryOp::Div | BinaryOp::Mod if is_by_zero() && self.body.conditional.is_none() => {
                return self.reject(CheckError::ZeroDivisor(right));
            }
            // Folding these two goes bit by bit.
            BinaryOp::DepositBits | BinaryOp::ExtractBits => self.budget.charge(schema.size() * 2),
            _ => {}
        }
        self.combine(op, schema, left.value, right.value);
        Ok(())
    }

    /// A shift or a rotation.
    pub(super) fn shift(&mut self, op: BinaryOp) -> Flow {
        let [value, count] = self.pop();
        let (schema, _) = (self.whole(value)?, self.whole(count)?);
        self.combine(op, schema, value.value, count.value);
        if let Some(known) = count.value.known_scalar() {
            if known.is_negative() {
                self.note_negative_count(known);
            }
            if folding::shifts_out(op, schema, Some(known)) && self.is_users_literal(count) {
                let (word, literal) = (self.cursor.node, count.origin);
                let call = self.body.frames.first().map(|frame| frame.call);
                self.log.warn(Warning::WideShift { word, literal, call, op, schema, count: known });
            }
        }
        Ok(())
    }

    /// Whether a value was written as a literal in the source of the current word, and that is the user's to change.
    fn is_users_literal(&self, slot: Slot) -> bool {
        let [literal, word] = [slot.origin, self.cursor.node].map(|node| self.store.code.span(node).file);
        matches!(self.store.code.node(slot.origin), Node::Small(..) | Node::Number(_))
            && literal == word
            && !self.store.sources[word].is_standard()
    }

    pub(super) fn compare(&mut self, op: CompareOp) -> Flow {
        let [left, right] = self.pop();
        let accepted = match (left.value.ty(), right.value.ty()) {
            (Some(Type::Scalar(left)), Some(Type::Scalar(right))) => op.accepts(left, right),
            (Some(Type::Text), Some(Type::Text)) => op.is_equality(),
            _ => false,
        };
        if !accepted {
            return self
                .refuse_pair([left, right], if op.is_equality() { Expected::ScalarOrText } else { Expected::Number });
        }
        match (left.value, right.value) {
            (Value::Scalar(left), Value::Scalar(right)) => self.fold(op.apply(left, right).into(), Rule::AllKnown),
            (Value::Text(_), Value::Text(_)) => {
                let truth = self.same_leaf(left.value, right.value) == (op == CompareOp::Equal);
                self.fold(truth.into(), Rule::AllKnown);
                self.spend(0)?;
            }
            (left, right) => {
                let op = Op::Compare(op, self.operand(left), self.operand(right));
                self.leave_op(op, Type::COND);
            }
        }
        Ok(())
    }

    pub(super) fn cast(&mut self) -> Flow {
        self.convert(ScalarSchema::casts_to, Scalar::cast, Op::Cast)
    }

    pub(super) fn reinterpret(&mut self) -> Flow {
        self.convert(ScalarSchema::reinterprets_as, Scalar::reinterpret, Op::Reinterpret)
    }

    #[inline]
    fn convert(
        &mut self,
        allows: impl Fn(ScalarSchema, ScalarSchema) -> bool,
        apply: impl Fn(Scalar, ScalarSchema) -> Scalar,
        op: impl Fn(Operand) -> Op,
    ) -> Flow {
        let [value, model] = self.pop();
        let (from, to) =
            (self.scalar(value, Expected::Scalar, |_| true)?, self.scalar(model, Expected::Scalar, |_| true)?);
        match value.value {
            _ if !allows(from, to) => return self.reject(CheckError::Conversion { value, model, from, to }),
            Value::Scalar(known) => self.fold(Value::Scalar(apply(known, to)), Rule::AllKnown),
            dynamic if from == to => self.fold(dynamic, Rule::SameSchema),
            dynamic => self.leave_unary(op, dynamic, to),
        }
        Ok(())
    }

    pub(super) fn dynamic(&mut self) -> Flow {
        let [slot] = self.pop();
        if let Value::Block(_) = slot.value {
            return self.wrong(Expected::NoBlock, slot);
        }
        let hidden = self.map_leaves(slot.value, &|_, _| true, &mut |checker, leaf| match leaf.ty() {
            Some(ty) => {
                let operand = checker.operand(leaf);
                checker.compute(Op::Opaque(operand), ty)
            }
            None => leaf,
        });
        self.leave(hidden);
        self.spend(0)
    }

    #[inline]
    fn leave_unary(&mut self, op: impl Fn(Operand) -> Op, operand: Value, schema: ScalarSchema) {
        let op = op(self.operand(operand));
        self.leave_op(op, Type::Scalar(schema));
    }

    #[inline(always)]
    fn combine(&mut self, op: BinaryOp, schema: ScalarSchema, left: Value, right: Value) {
        match folding::binary(op, schema, [left.known_scalar(), right.known_scalar()]) {
            Some((Folded::Known(result), rule)) => self.fold(Value::Scalar(result), rule),
            Some((Folded::Left, rule)) => self.fold(left, rule),
            None => {
                let op = Op::Binary(op, self.operand(left), self.operand(right));
                self.leave_op(op, Type::Scalar(schema));
            }
        }
    }

    /// Blames an operand that the word never takes, or else the two together.
    #[cold]
    pub(super) fn refuse_pair<T>(&self, operands: [Slot; 2], expected: Expected) -> Flow<T> {
        match operands.into_iter().find(|slot| !expected.admits(slot.value)) {
            Some(found) => self.wrong(expected, found),
            None => self.reject(CheckError::Mismatch(operands)),
        }
    }
}
