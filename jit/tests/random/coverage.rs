//! What the programs have reached: IR operations by schema, ways for a call to end, optimisation rules and instructions.

use rustc_hash::FxHashMap;
use stackc_jit::machine::{Machine, Rule};
use stackc_lang::ir::{Function, Op, Terminator, Type, Unit};
use stackc_lang::runtime::FaultKind;
use stackc_lang::scalar::{BinaryOp, CompareOp, ScalarSchema, UnaryOp};
use stackc_lang::vector::{HardwareOp, LaneOp, Reduction, VectorOp, VectorSchema, Width};

use crate::instructions::Instructions;
use crate::judge::{End, Event};

#[derive(Default)]
pub struct Coverage {
    goals: FxHashMap<Goal, u64>,
    /// By the width of the result, or else of the first operand.
    vector_ops: FxHashMap<(VectorOp, Width), u64>,
    /// In the order of [`Rule::ALL`].
    rules: Vec<u64>,
    pub instructions: Instructions,
}

type Goal = (&'static str, Option<Type>);

/// Operations that are wanted on every scalar schema, on Text, and on a buffer.
const ON_EVERY_TYPE: [&str; 3] = ["opaque", "load global", "store global"];
const ON_EVERY_SCALAR: [&str; 8] = ["cast", "load", "store", "load field", "store field", "fill", "format", "print"];
const ON_EVERY_NUMBER: [&str; 2] = ["load bytes", "store bytes"];
const ON_EVERY_VECTOR: [&str; 3] = ["opaque", "load bytes", "store bytes"];
const PLAIN: &[&str] = &[
    "program",
    "reinterpret",
    "assert",
    "new buffer",
    "size",
    "call",
    "read",
    "write",
    "argument count",
    "argument",
    "parse",
    "slice of a Text",
    "slice of records",
    "copy",
    "copy of records",
    "text",
    "concat",
    "open",
    "reason",
    "read file",
    "read all",
    "write file",
    "seek",
    "close",
    "jump",
    "branch",
    "switch",
    "return",
    "fail",
    "exit",
    "die",
    "ends with results",
    "ends by die",
    "ends by a bad range",
    "ends by exit",
    "ends by a zero divisor",
    "ends by a bad index",
    "ends by a bad buffer size",
    "ends by assert",
    "ends by fail",
    "ends by another fault",
];

impl Coverage {
    pub fn note_program(&mut self, unit: &Unit, events: &[Event]) {
        let mut note = |goal| *self.goals.entry(goal).or_default() += 1;
        note(("program", None));
        for function in &unit.functions {
            for inst in function.insts.values() {
                let result = inst.results.iter().next().map(|value| function.types[value]);
                note(operation(function, inst.op, result));
                if let Op::Vector(op, operands) = inst.op {
                    let first = function.type_of(function.operands[operands][0]);
                    if let Some(schema) = result.and_then(Type::vector).or(first.vector()) {
                        *self.vector_ops.entry((on_first_lane(op), schema.width)).or_default() += 1;
                    }
                }
            }
            for block in function.blocks.values() {
                note((terminator(block.terminator), None));
            }
        }
        for event in events {
            note((ending(&event.end), None));
        }
    }

    pub fn note_rules(&mut self, machine: &Machine) {
        self.rules.resize(Rule::ALL.len(), 0);
        let counts = machine.rule_counts();
        for (total, &rule) in self.rules.iter_mut().zip(Rule::ALL.iter()) {
            *total += u64::from(counts[rule]);
        }
    }

    /// Everything that should be reached, and how often it was.
    pub fn counts(&self) -> Vec<(String, u64)> {
        let goals = goals().into_iter().map(|goal| {
            let name = goal.1.map_or(goal.0.into(), |ty| format!("{} on {ty}", goal.0));
            (name, self.goals.get(&goal).copied().unwrap_or(0))
        });
        let count = |index| self.rules.get(index).copied().unwrap_or(0);
        let vector_ops = vector_ops().flat_map(|op| Width::ALL.map(|width| (op, width))).map(|goal @ (op, width)| {
            (format!("{op:?} on {width:?}"), self.vector_ops.get(&goal).copied().unwrap_or(0))
        });
        goals
            .chain(vector_ops)
            .chain(Rule::ALL.iter().enumerate().map(|(index, rule)| (format!("rule {rule:?}"), count(index))))
            .chain(self.instructions.counts())
            .collect()
    }
}

fn goals() -> Vec<Goal> {
    let mut goals: Vec<Goal> = PLAIN.iter().map(|&name| (name, None)).collect();
    for schema in ScalarSchema::ALL {
        let unary = UnaryOp::ALL.into_iter().filter(|op| op.result(schema).is_some()).map(UnaryOp::word);
        let binary = BinaryOp::ALL.into_iter().filter(|op| op.accepts(schema, schema)).map(BinaryOp::word);
        let compare = CompareOp::ALL.into_iter().filter(|op| op.accepts(schema, schema)).map(CompareOp::word);
        let names = unary.chain(binary).chain(compare).chain(ON_EVERY_TYPE).chain(ON_EVERY_SCALAR);
        let names = names.chain(ON_EVERY_NUMBER.into_iter().filter(|_| schema != ScalarSchema::Cond));
        let names = names.chain(schema.is_whole().then_some("slice from"));
        goals.extend(names.map(|name| (name, Some(Type::Scalar(schema)))));
    }
    goals.extend(ON_EVERY_TYPE.into_iter().chain(["=", "!=", "format", "print"]).map(|name| (name, Some(Type::Text))));
    goals.extend(ON_EVERY_TYPE.map(|name| (name, Some(Type::Buffer(ScalarSchema::Nat8)))));
    goals.extend(HardwareOp::ALL.map(|op| (op.word(), None)));
    for schema in VectorSchema::all() {
        goals.extend(ON_EVERY_VECTOR.map(|name| (name, Some(Type::Vector(schema)))));
    }
    goals.extend(["load global of a vector", "store global of a vector"].map(|name| (name, None)));
    goals
}

fn vector_ops() -> impl Iterator<Item = VectorOp> {
    use VectorOp::*;
    let others = [MulEven, Cast, Reinterpret, Splat, Pack, Extract(0), Insert(0), Select, MaskBits, Shuffle, Lookup];
    (UnaryOp::ALL.map(Unary).into_iter())
        .chain(BinaryOp::ALL.map(Binary))
        .chain(BinaryOp::ALL.into_iter().filter(|op| op.takes_count()).map(Shift))
        .chain(CompareOp::ALL.map(Compare))
        .chain(LaneOp::ALL.map(Lanes))
        .chain(Reduction::ALL.map(Reduce))
        .chain(others)
}

fn on_first_lane(op: VectorOp) -> VectorOp {
    match op {
        VectorOp::Extract(_) => VectorOp::Extract(0),
        VectorOp::Insert(_) => VectorOp::Insert(0),
        other => other,
    }
}

fn operation(function: &Function, op: Op, result: Option<Type>) -> Goal {
    let of = |operand| Some(function.type_of(operand));
    match op {
        Op::Opaque(_) => ("opaque", result),
        Op::Unary(op, operand) => (op.word(), of(operand)),
        Op::Binary(op, left, _) => (op.word(), of(left)),
        Op::Compare(op, left, _) => (op.word(), of(left)),
        Op::Cast(operand) => ("cast", of(operand)),
        Op::Reinterpret(_) => ("reinterpret", None),
        Op::Assert(_) => ("assert", None),
        Op::NewBuffer(_) => ("new buffer", None),
        Op::Size(_) => ("size", None),
        Op::Load { .. } => ("load", result),
        Op::Store { value, .. } => ("store", of(value)),
        Op::LoadGlobal(_) if matches!(result, Some(Type::Vector(_))) => ("load global of a vector", None),
        Op::StoreGlobal(_, value) if matches!(of(value), Some(Type::Vector(_))) => ("store global of a vector", None),
        Op::LoadGlobal(_) => ("load global", result),
        Op::StoreGlobal(_, value) => ("store global", of(value)),
        Op::Call(..) => ("call", None),
        Op::Print(_, value) => ("print", of(value)),
        Op::Read(_) => ("read", None),
        Op::Write { .. } => ("write", None),
        Op::ArgumentCount => ("argument count", None),
        Op::Argument(_) => ("argument", None),
        Op::Parse(_) => ("parse", None),
        Op::LoadField { .. } => ("load field", result),
        Op::StoreField { value, .. } => ("store field", of(value)),
        Op::Slice { .. } if result == Some(Type::Text) => ("slice of a Text", None),
        Op::Slice { .. } if matches!(result, Some(Type::Records(_))) => ("slice of records", None),
        Op::Slice { start, .. } => ("slice from", of(start)),
        Op::LoadBytes { .. } => ("load bytes", result),
        Op::StoreBytes { value, .. } => ("store bytes", of(value)),
        Op::Copy { to, .. } if matches!(of(to), Some(Type::Records(_))) => ("copy of records", None),
        Op::Copy { .. } => ("copy", None),
        Op::Fill { value, .. } => ("fill", of(value)),
        Op::ToText(_) => ("text", None),
        Op::Concat(_) => ("concat", None),
        Op::Format(_, value) => ("format", of(value)),
        Op::Open(..) => ("open", None),
        Op::Vector(op, _) => (op.word(), None),
        Op::Hardware(op, _) => (op.word(), None),
        Op::Reason => ("reason", None),
        Op::ReadFile { .. } => ("read file", None),
        Op::ReadAll(_) => ("read all", None),
        Op::WriteFile { .. } => ("write file", None),
        Op::Seek { .. } => ("seek", None),
        Op::Close(_) => ("close", None),
    }
}

fn terminator(terminator: Terminator) -> &'static str {
    match terminator {
        Terminator::Jump(_) => "jump",
        Terminator::Branch { .. } => "branch",
        Terminator::Switch { .. } => "switch",
        Terminator::Return(_) => "return",
        Terminator::Fail(_) => "fail",
        Terminator::Exit(_) => "exit",
        Terminator::Die(_) => "die",
    }
}

fn ending(end: &End) -> &'static str {
    match end {
        End::Results(_) => "ends with results",
        End::Die(_) => "ends by die",
        End::Fault(FaultKind::Range { .. }, _) => "ends by a bad range",
        End::Exit(_) => "ends by exit",
        End::Fault(FaultKind::ZeroDivisor { .. }, _) => "ends by a zero divisor",
        End::Fault(FaultKind::Index { .. }, _) => "ends by a bad index",
        End::Fault(FaultKind::BufferSize { .. }, _) => "ends by a bad buffer size",
        End::Fault(FaultKind::Assert, _) => "ends by assert",
        End::Fault(FaultKind::Fail(_), _) => "ends by fail",
        End::Fault(..) | End::Message(_) => "ends by another fault",
    }
}
