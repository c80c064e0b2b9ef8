//! Loads and stores, with store-to-load forwarding, redundant-load elimination and dead-store elimination.

mod address;
mod alias;
mod merge;
mod merge_stores;
mod promotion;

pub use self::alias::Location;
pub use self::promotion::Bounds;
pub(super) use self::promotion::Promotions;
use super::{Builder, Facts, Rule};
use crate::lir::{Access, Node, Op, Region, Size, Ty, Value};

/// How many earlier accesses a load looks back over.
const WINDOW: usize = 64;

/// An entry in the log of memory accesses. The log is in block order, so the events on any path between two points are
/// among those logged between them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum MemoryEvent {
    Load(Value),
    /// The node, and the value as a load would give it.
    Store(Value, Value),
    /// Anything may be read: after a failed check by the host, or by a load that spans elements.
    Observed,
    /// Anything may be written: by a call, or by later iterations of a loop.
    Clobber,
}

impl Builder {
    /// An invariant load.
    pub fn field(&mut self, base: Value, offset: usize, facts: Facts) -> Value {
        self.intern(Node::new(Op::Field(offset as i32), Ty::I64, [base]), facts)
    }

    pub fn load(&mut self, ty: Ty, access: Access, base: Value, index: Value) -> Value {
        let location @ Location { access, base, index } = self.simplest_address(access, base, index);
        let node = Node::new(Op::Load(access), ty, [base, index]);
        let facts = Facts::any(access.size.width().min(64));
        if access.region == Region::Machine {
            return self.append(node, facts);
        }
        if let Some(value) = self.forwarded_value(location) {
            self.rules.note(Rule::ForwardLoad);
            return self.in_class_of(ty, value);
        }
        let value = self.append(node, facts);
        self.events.push(MemoryEvent::Load(value));
        value
    }

    /// `value` has no bits beyond the size of the access.
    pub fn store(&mut self, access: Access, base: Value, index: Value, value: Value) {
        let location = self.simplest_address(access, base, index);
        let is_tracked = access.region != Region::Machine;
        if is_tracked && self.forwarded_value(location) == Some(value) {
            return self.rules.note(Rule::DeadStore);
        }
        self.append_store(location, value);
        if is_tracked {
            self.write_promoted(location, value);
        }
        if is_tracked && access.size == Size::One {
            self.merge_stores();
        }
    }

    fn append_store(&mut self, location @ Location { access, base, index }: Location, value: Value) {
        let written = self.without_mask(value, access.size.mask());
        let store = self.append(Node::new(Op::Store(access), Ty::I64, [base, index, written]), Facts::any(64));
        if access.region != Region::Machine {
            self.eliminate_dead_store(location);
            self.events.push(MemoryEvent::Store(store, value));
        }
    }

    /// The same bits in the register class of `ty`. Memory that is written as an integer may be read as a Real.
    pub fn in_class_of(&mut self, ty: Ty, value: Value) -> Value {
        if self.graph.ty(value).is_real() == ty.is_real() { value } else { self.bitcast(ty, value) }
    }

    /// Removes an earlier store of this block to the same location, if nothing can have read it.
    fn eliminate_dead_store(&mut self, location: Location) {
        for (position, &event) in self.events.iter().enumerate().rev().take(WINDOW) {
            let (MemoryEvent::Load(earlier) | MemoryEvent::Store(earlier, _)) = event else { return };
            match (event, Location::of(self.graph.nodes[earlier])) {
                _ if self.graph.places[earlier].block != self.current => return,
                (MemoryEvent::Store(..), Some(other)) if other == location => {
                    self.rules.note(Rule::DeadStore);
                    self.graph.nodes[earlier] = self.graph.nodes[Value::NONE];
                    self.events.remove(position);
                    return;
                }
                (MemoryEvent::Load(_), Some(other)) if !self.are_disjoint(location, other) => return,
                _ => {}
            }
        }
    }

    /// Keeps all earlier stores alive, before a read that alias analysis cannot follow.
    pub fn observe(&mut self) {
        self.events.push(MemoryEvent::Observed);
    }

    /// Forgets all that memory holds, at reads and writes that alias analysis cannot follow.
    pub fn clobber(&mut self) {
        self.events.push(MemoryEvent::Clobber);
        self.forget_promoted();
    }

    /// Drops the last accesses of a block that has no successor, since no later block sees them.
    pub(super) fn forget_last_block(&mut self) {
        self.events.truncate(self.first_event_of_block);
    }

    /// The value at a location, if an access that dominates this one had it and nothing since may have changed it.
    /// It is in either register class.
    pub fn forwarded_value(&self, location: Location) -> Option<Value> {
        for &event in self.events.iter().rev().take(WINDOW) {
            let (node, value) = match event {
                MemoryEvent::Load(load) => (load, load),
                MemoryEvent::Store(node, value) => (node, value),
                MemoryEvent::Observed => continue,
                MemoryEvent::Clobber => return None,
            };
            let other = Location::of(self.graph.nodes[node])?;
            if other == location && self.scoped_facts.dominates_current(self.graph.places[node].block) {
                return Some(value);
            }
            if matches!(event, MemoryEvent::Store(..)) && !self.are_disjoint(location, other) {
                return None;
            }
        }
        None
    }
}
