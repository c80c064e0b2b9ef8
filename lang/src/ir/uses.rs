//! The values that instructions and terminators use.

use super::{Function, Op, Operand, OperandKind, Terminator, Value};

/// Visits the values that an instruction reads.
pub fn for_each_read(function: &Function, op: Op, visit: impl FnMut(Value)) {
    let operands: &[Operand] = match op {
        Op::Opaque(a) | Op::Unary(_, a) | Op::Cast(a) | Op::Reinterpret(a) | Op::Assert(a) | Op::NewBuffer(a) => &[a],
        Op::Size(a) | Op::StoreGlobal(_, a) | Op::Print(_, a) | Op::Read(a) | Op::Argument(a) | Op::Parse(a) => &[a],
        Op::Binary(_, a, b) | Op::Compare(_, a, b) => &[a, b],
        Op::Load { array, index } => &[array, index],
        Op::Write { buffer, count } => &[buffer, count],
        Op::Store { buffer, index, value } => &[buffer, index, value],
        Op::Call(_, arguments) => &function.operands[arguments],
        Op::LoadGlobal(_) | Op::ArgumentCount => &[],
    };
    values(operands).for_each(visit);
}

/// Visits the values that a terminator reads.
pub fn for_each_passed(function: &Function, terminator: Terminator, visit: impl FnMut(Value)) {
    let operands: &[Operand] = match terminator {
        Terminator::Jump(edge) => &function.operands[edge.arguments],
        Terminator::Return(results) => &function.operands[results],
        Terminator::Branch { condition: a, .. } | Terminator::Switch { value: a, .. } => &[a],
        Terminator::Fail(a) | Terminator::Exit(a) => &[a],
    };
    values(operands).for_each(visit);
}

fn values(operands: &[Operand]) -> impl Iterator<Item = Value> {
    operands.iter().filter_map(|operand| match operand.kind() {
        OperandKind::Value(value) => Some(value),
        OperandKind::Constant(_) => None,
    })
}
