//! Alias analysis.
//!
//! Slices let two buffers of one element type overlap at any offset. So two accesses are independent only if they are
//! in different [regions](crate::lir::Region), in different allocations, or apart at one base and index.

use stackc_lang::ir::GlobalId;

use crate::lir::{Access, IntOp, Node, Op, Service, Symbol, Value};
use crate::optimise::Builder;
use crate::runtime::Cell;

/// How many slices deep an address is followed to its allocation.
const SLICE_DEPTH: u32 = 4;
/// How many of a function's arrays are known to be arguments.
const MAX_ARGUMENTS: usize = 16;

/// The bytes that a load or store touches.
#[derive(Clone, Copy, PartialEq)]
pub struct Location {
    pub access: Access,
    pub base: Value,
    pub index: Value,
}

impl Location {
    pub fn of(node: Node) -> Option<Self> {
        let Node { op: Op::Load(access) | Op::Store(access), args: [base, index, _], .. } = node else { return None };
        Some(Self { access, base, index })
    }

    fn ends_before(self, other: Self) -> bool {
        i64::from(self.access.offset) + i64::from(self.access.size.bytes()) <= i64::from(other.access.offset)
    }
}

/// Where a buffer comes from.
#[derive(Clone, Copy)]
enum Allocation {
    /// A node of this function.
    Local(Value),
    /// A node of the top level, whose buffer came here through a global.
    TopLevel(Value),
    /// A node of this function, whose buffer lies in the frame.
    Frame(Value),
    /// An argument, which is older than all that this function allocates.
    Argument,
    /// A global about which nothing is known.
    Global,
}

impl Allocation {
    fn differs_from(self, other: Self) -> bool {
        use Allocation::{Argument, Frame, Global, Local, TopLevel};
        match (self, other) {
            (Local(a), Local(b)) | (TopLevel(a), TopLevel(b)) | (Frame(a), Frame(b)) => a != b,
            (Frame(_), _) | (_, Frame(_)) | (Local(_), Argument) | (Argument, Local(_)) => true,
            (Local(_) | TopLevel(_) | Argument | Global, Local(_) | TopLevel(_) | Argument | Global) => false,
        }
    }
}

impl Builder {
    pub(super) fn are_disjoint(&self, a: Location, b: Location) -> bool {
        if a.access.region != b.access.region {
            return true;
        }
        if a.base == b.base {
            return (a.index, a.access.scale) == (b.index, b.access.scale) && (a.ends_before(b) || b.ends_before(a));
        }
        let Some(a) = self.allocation(a.base, SLICE_DEPTH) else { return false };
        self.allocation(b.base, SLICE_DEPTH).is_some_and(|b| a.differs_from(b))
    }

    /// Learns that an address is that of the elements of an argument.
    pub fn assume_argument(&mut self, elements: Value) {
        if self.argument_elements.len() < MAX_ARGUMENTS {
            self.argument_elements.push(elements);
        }
    }

    /// The node of this function that allocated the elements at an address, if it is known.
    pub fn local_allocation(&self, address: Value) -> Option<Value> {
        match self.allocation(address, SLICE_DEPTH)? {
            Allocation::Local(call) => Some(call),
            Allocation::TopLevel(_) | Allocation::Frame(_) | Allocation::Argument | Allocation::Global => None,
        }
    }

    /// Learns the [`local_allocation`](Self::local_allocation) that the top level found, if any, for a global's array.
    pub fn assume_allocation(&mut self, global: GlobalId, call: Option<Value>) {
        self.global_allocations.insert(global, call);
    }

    fn allocation(&self, address: Value, depth: u32) -> Option<Allocation> {
        let Node { op, args: [a, b, _], .. } = self.graph.nodes[address];
        match op {
            Op::Call(call) if self.graph.calls[call].callee == Symbol::Service(Service::NewBuffer) => {
                Some(Allocation::Local(address))
            }
            Op::Field(offset)
                if offset == Cell::ELEMENTS as i32
                    && let Op::Address(Symbol::Global(global)) = self.graph.nodes[a].op =>
            {
                Some(self.global_allocations.get(&global)?.map_or(Allocation::Global, Allocation::TopLevel))
            }
            // A program cannot make a number of an address, so the other operand is the distance.
            Op::Int(IntOp::Add) if depth > 0 => self.allocation(a, depth - 1).or_else(|| self.allocation(b, depth - 1)),
            Op::Local(_) => Some(Allocation::Frame(address)),
            _ => self.argument_elements.contains(&address).then_some(Allocation::Argument),
        }
    }
}
