//! Finds the inputs that a function may write to, so that no `&[T]` is lent to one.
//!
//! A buffer is followed back from each write through copies, jumps, calls and returns. Calls of one function are not
//! told apart, which can only find too much. Globals need no following: only the top level stores them.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use stackc_lang::entity::Entity;
use stackc_lang::ir::{
    BlockId, Function, FunctionId, Import, Op, Operand, OperandKind, SiteId, Terminator, Type, Unit, Value,
};

/// For each place whose buffer may be written, one operation that does so.
#[derive(Default)]
pub struct Writes(FxHashMap<Place, SiteId>);

/// Somewhere that a buffer can be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Value(FunctionId, Value),
    Input(FunctionId, usize),
    Output(FunctionId, usize),
}

#[derive(Default)]
struct Flows {
    /// The places from which a buffer comes to each place.
    origins: FxHashMap<Place, Vec<Place>>,
    written: Vec<(Place, SiteId)>,
}

impl Writes {
    /// `only_reads` says whether an import leaves the input at a position alone.
    pub fn of(unit: &Unit, only_reads: impl Fn(&Import, usize) -> bool) -> Self {
        let (mut writes, mut flows) = (Self::default(), Flows::default());
        let mut inputs = unit.functions.iter().filter(|it| it.exported).flat_map(|it| &it.signature.inputs);
        if !inputs.any(|ty| matches!(ty, Type::Buffer(_))) {
            return writes;
        }
        let imports: FxHashMap<_, _> = unit.imports.iter().map(|import| (import.id, import)).collect();
        let may_write = |callee, position| imports.get(&callee).is_some_and(|import| !only_reads(import, position));
        unit.functions.iter().for_each(|function| flows.add(function, may_write));
        flows.written.reverse();
        while let Some((place, site)) = flows.written.pop() {
            if let Entry::Vacant(entry) = writes.0.entry(place) {
                entry.insert(site);
                flows.written.extend(flows.origins.get(&place).into_iter().flatten().map(|&origin| (origin, site)));
            }
        }
        writes
    }

    /// An operation that may write to an input of a function.
    pub fn to_input(&self, function: FunctionId, position: usize) -> Option<SiteId> {
        self.0.get(&Place::Input(function, position)).copied()
    }
}

impl Flows {
    fn add(&mut self, function: &Function, import_may_write: impl Fn(FunctionId, usize) -> bool) {
        let id = function.id;
        let place = |operand: Operand| match (operand.kind(), function.type_of(operand)) {
            (OperandKind::Value(value), Type::Buffer(_)) => Some(Place::Value(id, value)),
            _ => None,
        };
        let mut flow = |from: Option<Place>, to: Option<Place>| {
            if let (Some(from), Some(to)) = (from, to) {
                self.origins.entry(to).or_default().push(from);
            }
        };
        let mut write = |buffer, site| self.written.extend(place(buffer).map(|place| (place, site)));

        for (position, input) in function.blocks[BlockId::new(0)].params.iter().enumerate() {
            flow(Some(Place::Input(id, position)), place(input.into()));
        }
        for inst in function.insts.values() {
            // Every operation is named, so that a new one cannot be overlooked.
            match inst.op {
                Op::Store { buffer, .. } | Op::Read(buffer) | Op::StoreGlobal(_, buffer) => write(buffer, inst.site),
                Op::Opaque(operand) => flow(place(operand), place(inst.results.at(0).into())),
                Op::Call(callee, arguments) => {
                    for (position, &argument) in function.operands[arguments].iter().enumerate() {
                        flow(place(argument), Some(Place::Input(callee, position)));
                        if import_may_write(callee, position) {
                            write(argument, inst.site);
                        }
                    }
                    for (position, result) in inst.results.iter().enumerate() {
                        flow(Some(Place::Output(callee, position)), place(result.into()));
                    }
                }
                Op::Unary(..) | Op::Binary(..) | Op::Compare(..) | Op::Cast(_) | Op::Reinterpret(_) | Op::Assert(_) => {
                }
                Op::NewBuffer(_) | Op::Size(_) | Op::Load { .. } | Op::LoadGlobal(_) => {}
                Op::Print(..) | Op::Write { .. } | Op::ArgumentCount | Op::Argument(_) | Op::Parse(_) => {}
            }
        }
        for block in function.blocks.values() {
            match block.terminator {
                Terminator::Jump(edge) => {
                    let parameters = function.blocks[edge.target].params.iter();
                    for (&argument, parameter) in function.operands[edge.arguments].iter().zip(parameters) {
                        flow(place(argument), place(parameter.into()));
                    }
                }
                Terminator::Return(results) => {
                    for (position, &result) in function.operands[results].iter().enumerate() {
                        flow(place(result), Some(Place::Output(id, position)));
                    }
                }
                Terminator::Branch { .. } | Terminator::Switch { .. } | Terminator::Fail(_) | Terminator::Exit(_) => {}
            }
        }
    }
}
