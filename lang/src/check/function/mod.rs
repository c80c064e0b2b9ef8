//! Functions: their definitions, their bodies and their calls.

mod body;
mod capture;
mod declare;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use capture::Capture;
pub use declare::Linkage;

use super::checker::{Body, Checker, Flow};
use super::report::CheckError;
use super::store::{AggregateId, HistoryId, Value};
use super::words::Block;
use crate::entity::{Entity, Table};
use crate::ir::{FunctionId, Op, Operand, Type};
use crate::syntax::{NodeId, Symbol};

/// The functions that one check has defined.
#[derive(Default)]
pub struct Definitions {
    /// In the order of their definitions, less those of the modules that have ended.
    in_order: Vec<FunctionId>,
    unchecked: FxHashMap<FunctionId, Unchecked>,
    /// The newest function to be exported under each name.
    exports: FxHashMap<Symbol, FunctionId>,
    /// The exports that a newer one has replaced.
    pub replaced: Vec<FunctionId>,
    newest: Option<FunctionId>,
    histories: Table<HistoryId, capture::History>,
    /// Emptied bodies, whose tables the next function can use.
    spare: Vec<Body>,
}

/// A function whose body is still to be checked.
#[derive(Clone, Copy)]
struct Unchecked {
    name: Symbol,
    definition: NodeId,
    inputs: AggregateId,
    outputs: NodeId,
    body: Block,
    exported: bool,
}

impl Checker<'_> {
    pub(super) fn new_function_id(&mut self) -> FunctionId {
        self.store.function_count += 1;
        FunctionId::new(self.store.function_count - 1)
    }

    pub(super) fn call_function(&mut self, function: FunctionId) -> Flow {
        self.check_body(function)?;
        let interface = self.store.functions[&function].interface.clone();
        if !self.store.stack.reach(interface.inputs.len()) {
            return self.reject(CheckError::TooFewArguments(&interface));
        }
        let base = self.store.stack.height() - interface.inputs.len();
        let mut leaves = SmallVec::<[Value; 4]>::new();
        for (index, ((_, schema), &found)) in interface.inputs.iter().zip(self.store.stack.above(base)).enumerate() {
            if !schema.take_apart(&self.store, found.value, &mut leaves) {
                return self.reject(CheckError::Argument { interface: &interface, index, found });
            }
        }
        self.store.stack.truncate(base);
        let operands: SmallVec<[Operand; 8]> = leaves.iter().map(|&leaf| self.operand(leaf)).collect();
        let mut types = SmallVec::<[Type; 8]>::new();
        interface.outputs.iter().for_each(|output| output.flatten(&mut types));

        let (call, site) = (Op::Call(function, self.body.builder.operands(&operands)), self.site());
        let (results, mut taken) = (self.body.builder.inst(call, &types, site), 0);
        self.body.callees.push(function);
        let mut last = None;
        for output in &interface.outputs {
            let value = self.assemble(output, &mut |_, ty| {
                taken += 1;
                Value::local(ty, results.at(taken - 1))
            });
            self.push(value);
            last = Some(value);
        }
        if self.options.explain {
            self.observe("call", last, None);
        }
        self.spend(operands.len())
    }

    /// Runs a file, and then checks the functions that it has defined and not called. Says whether a run can reach
    /// the end of the file.
    pub(super) fn run_file(&mut self, root: NodeId, run: fn(&mut Self, NodeId) -> Flow) -> Flow<bool> {
        let first = self.definitions.in_order.len();
        let reached = super::checker::reaches_end(run(self, root))?;
        self.cursor.node = root;
        for function in self.definitions.in_order.split_off(first) {
            self.check_body(function)?;
        }
        Ok(reached)
    }
}
