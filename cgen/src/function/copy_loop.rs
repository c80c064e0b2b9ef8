//! Loop idiom recognition: a loop that only copies elements becomes one call, which checks its ranges once.

use stackc_lang::entity::Entity;
use stackc_lang::ir::{BlockId, Op, Operand, Terminator, Type};
use stackc_lang::scalar::BinaryOp;

use super::Writer;
use crate::analysis::{Fate, as_value, known_scalar};
use crate::syntax::Expr;

impl Writer<'_> {
    /// The call for `0 count [k:; from a k + at to b k + put] for`, where `a` and `b` may be left out.
    pub(super) fn copy_loop(&mut self, header: BlockId, latch: BlockId) -> Option<Expr> {
        let (function, analysis) = (self.function, &self.analysis);
        let (shape, trees) = (&analysis.shape, &analysis.trees);
        let mut carried = function.blocks[header].params.iter().filter(|&param| trees.fates[param] != Fate::Unused);
        let counter =
            carried.next().filter(|&it| analysis.counters.contains(it) && function.types[it] == Type::INT32)?;
        let Terminator::Branch { condition, .. } = function.blocks[header].terminator else { return None };
        let Op::Compare(_, _, count) = shape.source(function, condition)? else { return None };
        let starts_at_zero = known_scalar(function, shape.arguments(function, counter).next()?)?.is_zero();
        if carried.next().is_some() || !starts_at_zero || latch.index() != header.index() + 1 {
            return None;
        }
        let mut effects = function.body(latch).iter().filter(|inst| !inst.op.effects().is_empty());
        let (load, store) = (effects.next()?, effects.next()?);
        let (Op::Load { array: from, index: source }, Op::Store { buffer: to, index: target, value }) =
            (load.op, store.op)
        else {
            return None;
        };
        // Each index is the counter, or a sum of it and a start.
        let start = |index: Operand| match shape.source(function, index) {
            _ if index == counter.into() => Some(None),
            Some(Op::Binary(BinaryOp::Add, a, b)) if b == counter.into() => Some(Some(a)),
            Some(Op::Binary(BinaryOp::Add, a, b)) if a == counter.into() => Some(Some(b)),
            _ => None,
        };
        let operands = [Some(from), start(source)?, Some(to), start(target)?, Some(count)];
        let is_invariant = |operand: &Operand| {
            as_value(*operand).is_none_or(|value| shape.definitions[value].block < header)
                || matches!(shape.source(function, *operand), Some(Op::LoadGlobal(_)))
        };
        // The call sets neither the counter nor the test, so nothing after the loop may read them.
        let mut reads_inside = 0;
        for block in [header, latch] {
            trees.for_each_use(function, block, |value, _| reads_inside += u32::from(value == counter));
        }
        let is_private = trees.counts[counter] == reads_inside
            && trees.counts[as_value(condition)?] == 1
            && function.body(header).len() == 1;
        let is_copy = value == load.results.at(0).into() && effects.next().is_none();
        if !is_private || !is_copy || !operands.iter().flatten().all(is_invariant) {
            return None;
        }
        let arguments = operands.map(|operand| operand.map_or(Expr::atom("0"), |it| self.operand(it)));
        let places = [self.at(load.site), self.at(store.site)];
        Some(Expr::call(format_args!("stk_copyForward_{}", self.tag(to)), arguments.into_iter().chain(places)))
    }
}
