//! Loads and stores: addressing, and reuse of what was just read or written.

use smallvec::SmallVec;

use super::{Builder, Facts, Rule};
use crate::lir::{Access, IntOp, Node, Op, Region, Size, Ty, Value};

/// How many earlier accesses a load looks back over.
const WINDOW: usize = 64;
/// Enough for eight bytes that are shifted in one after another.
const GATHER_DEPTH: u32 = 16;

/// How far into an index constants are looked for.
const SPLIT_DEPTH: u32 = 5;

type Pieces = SmallVec<[(u64, Value); 8]>;

/// Something that happened to memory. Events are listed in the order of their blocks, so those that lie on a path
/// between two points are among those listed between them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Event {
    Load(Value),
    /// The node, and the value as a load would give it.
    Store(Value, Value),
    /// A load that never runs, and the value that it would give.
    Held(Value, Value),
    /// A check, after which the host may look at the buffers; or a load that spans elements.
    Observed,
    /// A call, or the passes of a loop that are still to come.
    Unknown,
}

impl Builder {
    /// A word that never changes.
    pub fn field(&mut self, base: Value, offset: usize, facts: Facts) -> Value {
        self.intern(Node::new(Op::Field(offset as i32), Ty::I64, [base]), facts)
    }

    pub fn load(&mut self, ty: Ty, access: Access, base: Value, index: Value) -> Value {
        let (access, index) = self.simplest_address(access, index);
        let node = Node::new(Op::Load(access), ty, [base, index]);
        let facts = Facts::any(access.size.width());
        if access.region == Region::Machine {
            return self.append(node, facts);
        }
        if let Some(value) = self.recall(access, base, index) {
            return self.rewritten(Rule::ForwardLoad, value);
        }
        let value = self.append(node, facts);
        self.events.push(Event::Load(value));
        value
    }

    pub fn store(&mut self, access: Access, base: Value, index: Value, value: Value) {
        let (access, index) = self.simplest_address(access, index);
        let written = self.without_mask(value, access.size.mask());
        let store = self.append(Node::new(Op::Store(access), Ty::I64, [base, index, written]), Facts::any(64));
        if access.region != Region::Machine {
            self.drop_overwritten(access, base, index);
            self.events.push(Event::Store(store, value));
        }
    }

    /// Removes an earlier store of this block to the same place, if nothing can have seen what it wrote.
    fn drop_overwritten(&mut self, access: Access, base: Value, index: Value) {
        for (position, &event) in self.events.iter().enumerate().rev().take(WINDOW) {
            let (Event::Load(earlier) | Event::Store(earlier, _)) = event else { return };
            match self.graph.nodes[earlier] {
                _ if self.graph.places[earlier].block != self.current => return,
                Node { op: Op::Store(other), args, .. } if (other, args[0], args[1]) == (access, base, index) => {
                    self.rules.note(Rule::DeadStore);
                    self.graph.nodes[earlier] = self.graph.nodes[Value::NONE];
                    self.events.remove(position);
                    return;
                }
                Node { op: Op::Load(other), args, .. } if !are_apart((access, index), (other, args[1])) => return,
                _ => {}
            }
        }
    }

    /// The same index as a sum whose last term is all its constants, so that neighbouring indices share the rest.
    pub fn gather_offset(&mut self, ty: Ty, index: Value) -> Value {
        let (root, offset) = self.split_offset(ty, index, SPLIT_DEPTH);
        let (gathered, facts) = (self.int_by(IntOp::Add, ty, root, offset), self.facts(index));
        self.sharpen(gathered, facts);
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

    fn simplest_address(&mut self, access: Access, index: Value) -> (Access, Value) {
        let (access, rest) = self.fold_index(access, index);
        if rest.is_some() && rest != index {
            self.rules.note(Rule::IndexOffset);
        }
        (access, rest)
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

    /// The value of an element, if it is at hand.
    pub fn held(&self, access: Access, base: Value, index: Value) -> Option<Value> {
        let (access, index) = self.fold_index(access, index);
        self.recall(access, base, index)
    }

    /// Learns the value of an element.
    pub fn hold(&mut self, access: Access, base: Value, index: Value, value: Value) {
        let (access, index) = self.fold_index(access, index);
        let load = self.append(Node::new(Op::Load(access), self.graph.ty(value), [base, index]), Facts::any(64));
        self.events.push(Event::Held(load, value));
    }

    /// Keeps the stores so far, for something that reads the buffers in a way that the builder cannot follow.
    pub fn observe(&mut self) {
        self.events.push(Event::Observed);
    }

    /// The value at an address, if an access that dominates this one had it and nothing since may have changed it.
    fn recall(&self, access: Access, base: Value, index: Value) -> Option<Value> {
        for &event in self.events.iter().rev().take(WINDOW) {
            let (node, value) = match event {
                Event::Load(load) => (load, load),
                Event::Store(node, value) | Event::Held(node, value) => (node, value),
                Event::Observed => continue,
                Event::Unknown => return None,
            };
            let Node { op: Op::Load(other) | Op::Store(other), args, .. } = self.graph.nodes[node] else { return None };
            if (other, args[0], args[1]) == (access, base, index)
                && self.knowledge.is_open(self.graph.places[node].block)
            {
                return Some(value);
            }
            if matches!(event, Event::Store(..)) && !are_apart((access, index), (other, args[1])) {
                return None;
            }
        }
        None
    }

    /// Neighbouring elements that are joined into one number, as a single load.
    pub(super) fn merge_loads(&mut self, ty: Ty, a: Value, b: Value) -> Option<Value> {
        if !matches!(self.events.last(), Some(Event::Load(_) | Event::Observed)) {
            return None;
        }
        let mut pieces = Pieces::new();
        self.gather(ty, a, 0, &mut pieces, GATHER_DEPTH)?;
        self.gather(ty, b, 0, &mut pieces, GATHER_DEPTH)?;
        pieces.sort_by_key(|&(shift, _)| shift);
        let first = self.graph.nodes[pieces[0].1];
        let Op::Load(access) = first.op else { return None };
        let mut offsets = Vec::new();
        for (rank, &(shift, load)) in pieces.iter().enumerate() {
            let Node { op: Op::Load(own), args, .. } = self.graph.nodes[load] else { return None };
            let fits = args == first.args && own == Access { offset: own.offset, ..access };
            offsets.push((fits && shift == rank as u64 * u64::from(access.size.width())).then_some(own.offset)?);
        }
        let steps_by = |step: i32| offsets.windows(2).all(|pair| pair[0].checked_add(step) == Some(pair[1]));
        let width = pieces.len() as u32 * access.size.width();
        // Only a whole word is merged: a part that was merged early would no longer match its neighbours.
        let size = [Size::Four, Size::Eight].into_iter().find(|size| size.width() == width && width == ty.width())?;
        let swapped = access.size == Size::One && steps_by(-1);
        let earliest = pieces.iter().map(|&(_, load)| load).min()?;
        if access.region == Region::Machine
            || !(swapped || steps_by(access.size.bytes()))
            || !self.is_unchanged_since(earliest)
        {
            return None;
        }
        self.rules.note(Rule::MergeLoads);
        self.observe();
        let access = Access { size, offset: *offsets.iter().min()?, ..access };
        let merged = self.append(Node { op: Op::Load(access), ty, args: first.args }, Facts::any(width));
        Some(if swapped { self.unary(Op::ByteSwap, ty, merged) } else { merged })
    }

    /// Takes a value apart into loads, each with the count by which it is shifted left.
    fn gather(&self, ty: Ty, value: Value, shift: u64, pieces: &mut Pieces, depth: u32) -> Option<()> {
        let (Node { op, ty: own, args: [a, b, _] }, depth) = (self.graph.nodes[value], depth.checked_sub(1)?);
        match op {
            Op::Load(_) if pieces.len() < 8 => pieces.push((shift, value)),
            Op::Int(IntOp::Shl) if own == ty => self.gather(ty, a, shift + self.graph.constant(b)?, pieces, depth)?,
            Op::Int(IntOp::Or | IntOp::Add | IntOp::Xor) if own == ty => {
                self.gather(ty, a, shift, pieces, depth)?;
                self.gather(ty, b, shift, pieces, depth)?;
            }
            _ => return None,
        }
        Some(())
    }

    fn is_unchanged_since(&self, load: Value) -> bool {
        let since = self.events.iter().rev().take(WINDOW);
        since
            .take_while(|event| matches!(event, Event::Load(_) | Event::Observed))
            .any(|&event| event == Event::Load(load))
    }
}

/// Two buffers are the same or do not overlap, so different positions differ whatever their bases are.
fn are_apart((a, a_index): (Access, Value), (b, b_index): (Access, Value)) -> bool {
    a.region != b.region || a_index == b_index && a.offset != b.offset
}
