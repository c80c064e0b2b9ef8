//! Operations on scalars, and the rules by which they fold.

use super::operands::COND;
use crate::check::Rule;
use crate::check::checker::{Checker, Flow};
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
        let known = [left.value.known_scalar(), right.value.known_scalar()];
        if let [Some(left), Some(right)] = known
            && let Ok(result) = op.apply(left, right)
        {
            // These two go bit by bit.
            if let BinaryOp::DepositBits | BinaryOp::ExtractBits = op {
                self.budget.charge(schema.size() * 2);
            }
            self.fold(Value::Scalar(result), Rule::AllKnown);
            return Ok(());
        }
        let either = |test: fn(Scalar) -> bool| known.into_iter().flatten().find(|&scalar| test(scalar));
        let decided = match op {
            _ if schema.is_real() => None,
            BinaryOp::And | BinaryOp::Mul => either(Scalar::is_zero).zip(Some(Rule::ZeroOperand)),
            BinaryOp::Or => either(Scalar::is_all_ones).zip(Some(Rule::AllOnesOperand)),
            BinaryOp::Div | BinaryOp::Mod
                if known[1].is_some_and(Scalar::is_zero) && self.body.conditional.is_none() =>
            {
                return self.reject(CheckError::ZeroDivisor(right));
            }
            _ => None,
        };
        match decided {
            Some((result, rule)) => self.fold(Value::Scalar(result), rule),
            None => self.leave_binary(op, left.value, right.value, schema),
        }
        Ok(())
    }

    /// A shift or a rotation.
    pub(super) fn shift(&mut self, op: BinaryOp) -> Flow {
        let [value, count] = self.pop();
        let (schema, _) = (self.whole(value)?, self.whole(count)?);
        let known_count = count.value.known_scalar();
        let wide = matches!(op, BinaryOp::Lshift | BinaryOp::Rshift)
            && known_count.is_some_and(|count| count.bits() >= schema.width().into());
        match (value.value.known_scalar(), known_count) {
            (Some(value), Some(count)) if let Ok(result) = op.apply(value, count) => {
                self.fold(Value::Scalar(result), if wide { Rule::WideCount } else { Rule::AllKnown });
            }
            (Some(zero), _) if zero.is_zero() => self.fold(value.value, Rule::ZeroValue),
            (_, Some(zero)) if zero.is_zero() => self.fold(value.value, Rule::ZeroCount),
            _ if wide && (op == BinaryOp::Lshift || !schema.is_signed()) => {
                self.fold(Value::Scalar(Scalar::zero(schema)), Rule::WideCount);
            }
            _ => self.leave_binary(op, value.value, count.value, schema),
        }
        if let Some(known) = known_count {
            if known.is_negative() {
                self.note_negative_count(known);
            }
            if wide && self.is_users_literal(count) {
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
                self.leave_op(op, COND);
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

    #[inline]
    fn leave_binary(&mut self, op: BinaryOp, left: Value, right: Value, schema: ScalarSchema) {
        let op = Op::Binary(op, self.operand(left), self.operand(right));
        self.leave_op(op, Type::Scalar(schema));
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
