//! SSA construction for promoted elements: the value of each at the end of every block of their loop.
//!
//! Load forwarding only finds a value that one access gives on all paths. Here a join gets a parameter for the values
//! that its edges bring, and an edge that brings none, as after a call, loads the element again.

use smallvec::SmallVec;
use stackc_lang::entity::Entity;

use super::MemoryEvent;
use super::alias::Location;
use crate::lir::{Access, Block, Node, Op, Region, Ty, Value};
use crate::optimise::cfg::Argument;
use crate::optimise::{Builder, Edge, Facts, Rule};

#[derive(Default)]
pub struct Promotions {
    elements: Vec<Promoted>,
    /// The number of the loop's header.
    first_block: usize,
    /// For each block from there on, the value of each element, or [`Value::NONE`].
    values: Vec<SmallVec<[Value; 8]>>,
}

/// The operands of an element's bounds check. Slices that share a location may differ in whether it exists.
#[derive(Clone, Copy, PartialEq)]
pub struct Bounds {
    pub index: Value,
    pub size: Value,
}

#[derive(Clone, Copy)]
struct Promoted {
    location: Location,
    bounds: Bounds,
    /// An address that is safe to load from anywhere in the loop. It is the element's, if that exists.
    address: Value,
    ty: Ty,
}

impl Promotions {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.elements.is_empty()
    }

    /// Starts a block with the values of its first predecessor. A join or a loop then corrects them.
    pub fn enter(&mut self, block: Block, predecessor: Block) {
        self.values.truncate(block.index() - self.first_block);
        self.values.push(self.at(predecessor).into());
    }

    fn at(&self, block: Block) -> &[Value] {
        &self.values[block.index() - self.first_block]
    }

    fn at_mut(&mut self, block: Block) -> &mut [Value] {
        &mut self.values[block.index() - self.first_block]
    }
}

impl Builder {
    /// Follows an element through the loop whose header is the current block, where it holds `value`.
    pub fn promote(&mut self, location: Location, bounds: Bounds, address: Value, value: Value) {
        let element = Promoted { location, bounds, address, ty: self.graph.ty(value) };
        self.promotions.first_block = self.current.index();
        self.promotions.elements.push(element);
        self.promotions.values.resize(1, SmallVec::new());
        self.promotions.values[0].push(value);
    }

    pub fn end_promotions(&mut self) {
        self.promotions.elements.clear();
        self.promotions.values.clear();
    }

    /// Whether the innermost loop has written an element, and nothing that may overlap it.
    pub fn is_loop_state(&self, location: Location) -> bool {
        let mut overlapping = self
            .events_of_loop()
            .iter()
            .filter_map(|&event| match event {
                MemoryEvent::Store(store, _) => Location::of(self.graph.nodes[store]),
                MemoryEvent::Load(_) | MemoryEvent::Observed | MemoryEvent::Clobber => None,
            })
            .filter(|&other| !self.are_disjoint(location, other));
        overlapping.next() == Some(location) && overlapping.all(|other| other == location)
    }

    #[inline]
    pub fn has_promotions(&self) -> bool {
        !self.promotions.is_empty()
    }

    /// The value of a promoted element. It is junk unless the element exists, so only a load that has passed the same
    /// bounds check may take it.
    pub fn promoted_value(&self, location: Location, bounds: Bounds) -> Option<Value> {
        let is_same = |element: &Promoted| element.location == location && element.bounds == bounds;
        let position = self.promotions.elements.iter().position(is_same)?;
        Some(self.promotions.at(self.current)[position]).filter(|value| value.is_some())
    }

    /// Notes a store. The elements that it only may overlap become unknown.
    #[inline]
    pub(super) fn write_promoted(&mut self, location: Location, value: Value) {
        for position in 0..self.promotions.elements.len() {
            let element = self.promotions.elements[position];
            if !self.are_disjoint(location, element.location) {
                let value =
                    if location == element.location { self.in_class_of(element.ty, value) } else { Value::NONE };
                self.promotions.at_mut(self.current)[position] = value;
            }
        }
    }

    #[inline]
    pub(super) fn forget_promoted(&mut self) {
        if !self.promotions.is_empty() {
            self.promotions.at_mut(self.current).fill(Value::NONE);
        }
    }

    /// Like [`merge`](Self::merge), with the promoted elements as further arguments.
    pub(in crate::optimise) fn merge_promoted(&mut self, edges: &[Edge], types: &[Ty], values: &mut Vec<Value>) {
        let count = self.promotions.elements.len();
        let extend = |&edge: &Edge| {
            let mut arguments: Vec<Argument> = self.edge_arguments[edge.arguments][..types.len()].to_vec();
            arguments.extend((0..count).map(|position| self.promoted_argument(edge.from, position)));
            Edge { arguments: self.edge_arguments.add(arguments), ..edge }
        };
        let edges: Vec<Edge> = edges.iter().map(extend).collect();
        let types: Vec<Ty> =
            types.iter().copied().chain(self.promotions.elements.iter().map(|element| element.ty)).collect();
        self.merge(&edges, &types, values);
        let merged = values.split_off(values.len() - count);
        if merged != self.promotions.at(self.current) {
            self.rules.note(Rule::PromoteAcrossJoin);
        }
        self.promotions.at_mut(self.current).copy_from_slice(&merged);
    }

    /// The value of an element at the end of a finished block.
    fn promoted_argument(&mut self, block: Block, position: usize) -> Argument {
        let Promoted { location, address, ty, .. } = self.promotions.elements[position];
        let facts = Facts::any(if ty.is_real() { 64 } else { location.access.size.width() });
        if !self.promotions.at(block)[position].is_some() {
            let access = Access { region: Region::Machine, offset: 0, ..location.access };
            let load = self.append_to(block, Node::new(Op::Load(access), ty, [address]), facts);
            self.promotions.at_mut(block)[position] = load;
        }
        Argument { value: self.promotions.at(block)[position], facts }
    }
}
