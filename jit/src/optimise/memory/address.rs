//! Address-mode folding: the constant parts of a base and an index become the displacement.

use super::Location;
use crate::lir::{Access, IntOp, Node, Op, Symbol, Ty, Value};
use crate::optimise::{Builder, Rule};

/// How far into an index constants are looked for.
const SPLIT_DEPTH: u32 = 5;

impl Builder {
    /// Reassociates an index to `root + constant`, so that adjacent indices share the root.
    pub fn extract_offset(&mut self, ty: Ty, index: Value) -> Value {
        let (root, offset) = self.split_offset(ty, index, SPLIT_DEPTH);
        let (gathered, facts) = (self.int_imm(IntOp::Add, ty, root, offset), self.facts(index));
        self.refine(gathered, facts);
        gathered
    }

    fn split_offset(&mut self, ty: Ty, value: Value, depth: u32) -> (Value, u64) {
        let Node { op: Op::Int(op), ty: own, args: [a, b, _] } = self.graph.nodes[value] else { return (value, 0) };
        if own != ty || depth == 0 || !matches!(op, IntOp::Add | IntOp::Sub | IntOp::Mul | IntOp::Shl) {
            return (value, 0);
        }
        let (left, left_offset) = self.split_offset(ty, a, depth - 1);
        let (right, offset) = match (op, self.graph.constant(b)) {
            (IntOp::Add, Some(addend)) => return (left, left_offset.wrapping_add(addend)),
            (IntOp::Mul, Some(factor)) => (b, left_offset.wrapping_mul(factor)),
            (IntOp::Shl, Some(count)) => (b, left_offset << count),
            (IntOp::Add | IntOp::Sub, _) => {
                let (right, own) = self.split_offset(ty, b, depth - 1);
                (right, if op == IntOp::Add { left_offset.wrapping_add(own) } else { left_offset.wrapping_sub(own) })
            }
            _ => return (value, 0),
        };
        if (left, right) == (a, b) { (value, 0) } else { (self.int(op, ty, left, right), offset) }
    }

    pub(super) fn simplest_address(&mut self, access: Access, base: Value, index: Value) -> Location {
        let location = self.locate(access, base, index);
        if location.index.is_some() && location.index != index {
            self.rules.note(Rule::IndexOffset);
        }
        location
    }

    /// The canonical form of an address, in which slices at constant starts share the base of their source.
    pub fn locate(&self, access: Access, base: Value, index: Value) -> Location {
        let (access, index) = self.fold_index(access, index);
        let folded = self.by_constant(base, IntOp::Add, Ty::I64).and_then(|(base, addend)| {
            let offset = access.offset.checked_add(addend.cast_signed().try_into().ok()?)?;
            Some(Location { access: Access { offset, ..access }, base, index })
        });
        folded.unwrap_or(Location { access, base, index })
    }

    /// The base, index and access that a load or store at this address has, if it is made here.
    pub fn canonical_address(&self, access: Access, base: Value, index: Value) -> (Value, Value, Access) {
        let Location { access, base, index } = self.locate(access, base, index);
        (base, index, access)
    }

    /// An address as a symbol and an offset, if it is constant.
    pub fn constant_address(&self, access: Access, base: Value, index: Value) -> Option<(Symbol, usize)> {
        let Location { access, base, index } = self.locate(access, base, index);
        let Op::Address(symbol) = self.graph.nodes[base].op else { return None };
        Some((symbol, access.offset.try_into().ok().filter(|_| !index.is_some())?))
    }

    /// Whether a value was computed before the innermost loop.
    pub fn is_loop_invariant(&self, value: Value) -> bool {
        self.loop_header().is_some_and(|header| self.graph.places[value].block < header)
    }

    /// Moves a constant index, or a constant that is added to it without wrapping, into the offset.
    fn fold_index(&self, access: Access, index: Value) -> (Access, Value) {
        let ty = self.graph.ty(index);
        let (rest, elements) = match (self.known(index), self.by_constant(index, IntOp::Add, ty)) {
            (Some(elements), _) => (Value::NONE, i128::from(elements)),
            (_, Some((rest, addend))) => {
                let facts = self.facts(rest);
                let decrement = addend.wrapping_neg() & ty.mask();
                if facts.most <= ty.mask() - addend {
                    (rest, i128::from(addend))
                } else if facts.least >= decrement && facts.most <= ty.mask() {
                    (rest, -i128::from(decrement))
                } else {
                    return (access, index);
                }
            }
            _ => return (access, index),
        };
        match i32::try_from(elements * i128::from(access.scale.bytes()) + i128::from(access.offset)) {
            Ok(offset) => (Access { offset, ..access }, rest),
            Err(_) => (access, index),
        }
    }
}
