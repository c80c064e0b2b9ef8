//! The rules for logic, shifts and rotations.

use super::{Builder, Rule};
use crate::lir::{Condition, IntOp, Node, Op, Ty, Value};

impl Builder {
    pub(super) fn rewrite_logic(
        &mut self,
        op: IntOp,
        ty: Ty,
        a: Value,
        b: Value,
        constant: Option<u64>,
    ) -> Option<Value> {
        let (left, right) = (self.facts(a), self.facts(b));
        match (op, constant) {
            (IntOp::Xor, _) if a == b => {
                self.rules.note(Rule::Identity);
                Some(self.constant(0))
            }
            (_, None) if a == b => Some(self.rewritten(Rule::Identity, a)),
            (IntOp::And, _) if left.zeros | right.ones | !ty.mask() == u64::MAX => {
                Some(self.rewritten(Rule::RedundantMask, a))
            }
            (IntOp::Or | IntOp::Xor, Some(0)) => Some(self.rewritten(Rule::Identity, a)),
            (IntOp::Xor, Some(bits)) if bits == ty.mask() => Some(self.unary(Op::Not, ty, a)),
            (IntOp::Xor, Some(1)) if let Op::Compare(condition, of) = self.graph.nodes[a].op => {
                let [x, y, _] = self.graph.nodes[a].args;
                Some(self.compare(condition.negated(), of, x, y))
            }
            (_, Some(bits)) => self.combine_constants(op, ty, a, bits),
            (IntOp::And, None) => {
                self.range_test(a, b, true).or_else(|| self.keep_low(ty, a, b)).or_else(|| self.keep_low(ty, b, a))
            }
            (IntOp::Or, None) => self
                .rewrite_disjoint(ty, a, b)
                .or_else(|| self.range_test(a, b, false))
                .or_else(|| self.masked_rotation(ty, a, b))
                .or_else(|| self.masked_rotation(ty, b, a)),
            _ => self.cancel_xor(ty, a, b).or_else(|| self.rewrite_disjoint(ty, a, b)),
        }
    }

    /// `x & (1 << n) - 1`
    fn keep_low(&mut self, ty: Ty, x: Value, mask: Value) -> Option<Value> {
        let (power, _) = self.by_constant(mask, IntOp::Add, ty).filter(|&(_, step)| self.bmi2 && step == ty.mask())?;
        let guarded = self.guarded_shift(ty, power);
        let (one, count) = self.operands_of(guarded.unwrap_or(power), IntOp::Shl, ty)?;
        (self.graph.constant(one) == Some(1) && (guarded.is_none() || self.facts(count).most < 256)).then(|| {
            self.rules.note(Rule::LowBits);
            // Unlike a shift, `bzhi` does not take its count modulo the width.
            let count = if guarded.is_some() {
                count
            } else {
                self.int_by(IntOp::And, Ty::I64, count, u64::from(ty.width() - 1))
            };
            self.int(IntOp::KeepLow, ty, x, count)
        })
    }

    fn cancel_xor(&mut self, ty: Ty, a: Value, b: Value) -> Option<Value> {
        if let Some(rest) = self.other_operand(b, IntOp::Xor, ty, a) {
            return Some(self.rewritten(Rule::Cancel, rest));
        }
        // `x & y ^ x & z` is `x & (y ^ z)`.
        let (x, y) = self.operands_of(a, IntOp::And, ty)?;
        let shared = |x, y| Some((x, y, self.other_operand(b, IntOp::And, ty, x)?));
        let (x, y, z) = shared(x, y).or_else(|| shared(y, x))?;
        self.rules.note(Rule::BitChoice);
        let either = self.int(IntOp::Xor, ty, y, z);
        Some(self.int(IntOp::And, ty, x, either))
    }

    /// Patterns whose two sides have no set bit in common, so that `+`, `or` and `xor` all join them alike.
    pub(super) fn rewrite_disjoint(&mut self, ty: Ty, a: Value, b: Value) -> Option<Value> {
        self.rotation(ty, a, b).or_else(|| self.rotation(ty, b, a)).or_else(|| self.merge_loads(ty, a, b))
    }

    /// `x << n` beside `x >> width - n`, or the reverse.
    fn rotation(&mut self, ty: Ty, first: Value, second: Value) -> Option<Value> {
        let node = self.graph.nodes[first];
        let (rotate, opposite) = match node.op {
            Op::Int(IntOp::Shl) if node.ty == ty => (IntOp::Rotl, IntOp::Shr),
            Op::Int(IntOp::Shr) if node.ty == ty => (IntOp::Rotr, IntOp::Shl),
            _ => return None,
        };
        let ([x, count, _], width) = (node.args, u64::from(ty.width()));
        let guarded = self.guarded_shift(ty, second);
        let (y, rest) = self.operands_of(guarded.unwrap_or(second), opposite, ty)?;
        let counts = self.facts(count);
        let complementary = match (self.known(count), self.known(rest)) {
            (Some(count), Some(rest)) => count.checked_add(rest) == Some(width),
            _ => {
                let difference = self.operands_of(rest, IntOp::Sub, self.graph.ty(rest));
                difference.is_some_and(|(from, n)| self.known(from) == Some(width) && n == count)
            }
        };
        // A shift by the width leaves `x` as it is, unless it is guarded.
        let both_shift = counts.most < width && (guarded.is_some() || counts.least > 0);
        (x == y && complementary && both_shift).then(|| {
            self.rules.note(Rule::Rotation);
            self.int(rotate, ty, x, count)
        })
    }

    /// `x << n | x >> -n`, with counts modulo the width. For a count of zero both sides are `x`, so only `or` will do.
    fn masked_rotation(&mut self, ty: Ty, left: Value, right: Value) -> Option<Value> {
        let ((x, up), (y, down)) = (self.operands_of(left, IntOp::Shl, ty)?, self.operands_of(right, IntOp::Shr, ty)?);
        let low_bits = u64::from(ty.width() - 1);
        let negates = |rest: Value, count: Value| {
            let Node { op, args: [a, b, _], .. } = self.graph.nodes[rest];
            let from_multiple = op == Op::Int(IntOp::Sub) && self.known(a).is_some_and(|from| from & low_bits == 0);
            (op == Op::Neg || from_multiple) && self.without_mask(if from_multiple { b } else { a }, low_bits) == count
        };
        let (rotate, count) =
            if negates(down, up) { (IntOp::Rotl, up) } else { negates(up, down).then_some((IntOp::Rotr, down))? };
        (x == y).then(|| {
            self.rules.note(Rule::MaskedRotation);
            self.int(rotate, ty, x, count)
        })
    }

    /// The shift in `count < width ? shift by count : 0`.
    fn guarded_shift(&self, ty: Ty, value: Value) -> Option<Value> {
        let node = self.graph.nodes[value];
        let [condition, shift, otherwise] = node.args;
        let test = self.graph.nodes[condition];
        let guards = node.op == Op::Select
            && self.graph.constant(otherwise) == Some(0)
            && matches!(test.op, Op::Compare(Condition::BELOW, _))
            && self.graph.constant(test.args[1]) == Some(ty.width().into())
            && test.args[0] == self.graph.nodes[shift].args[1];
        guards.then_some(shift)
    }

    pub(super) fn rewrite_shift(
        &mut self,
        op: IntOp,
        ty: Ty,
        a: Value,
        b: Value,
        constant: Option<u64>,
    ) -> Option<Value> {
        let width = u64::from(ty.width());
        if op == IntOp::Sar && self.facts(a).is_non_negative(ty.width()) {
            self.rules.note(Rule::Unsigned);
            return Some(self.int(IntOp::Shr, ty, a, b));
        }
        let Some(count) = constant else {
            let unmasked = self.without_mask(b, width - 1);
            return (unmasked != b).then(|| {
                self.rules.note(Rule::CountMask);
                self.int(op, ty, a, unmasked)
            });
        };
        if count >= width {
            return Some(self.int_by(op, ty, a, count % width));
        }
        if count == 0 {
            return Some(self.rewritten(Rule::Identity, a));
        }
        if op == IntOp::Rotl {
            return Some(self.int_by(IntOp::Rotr, ty, a, width - count));
        }
        let (x, inner) = self.by_constant(a, op, ty)?;
        let total = match op {
            IntOp::Sar => (inner + count).min(width - 1),
            IntOp::Rotr => inner + count,
            _ => Some(inner + count).filter(|&total| total < width)?,
        };
        self.rules.note(Rule::CombineConstants);
        Some(self.int_by(op, ty, x, total))
    }

    /// A value that agrees with `value` in the bits of `needed`, and may have anything in the others.
    pub(super) fn without_mask(&self, value: Value, needed: u64) -> Value {
        let node = &self.graph.nodes[value];
        let keeps_needed = || self.graph.constant(node.args[1]).is_some_and(|mask| mask & needed == needed);
        if node.op == Op::Int(IntOp::And) && keeps_needed() { node.args[0] } else { value }
    }
}
