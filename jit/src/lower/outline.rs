use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use stackc_lang::entity::{Entity, Table};
use stackc_lang::ir::{BlockId, Function, Op, Operand, OperandKind, Terminator, Value};

use super::ownership::Releases;

/// What lowering must know of a function before it gets there.
#[derive(Default)]
pub struct Outline {
    /// The last block of the loop that each header starts.
    pub latches: FxHashMap<BlockId, BlockId>,
    pub releases: Releases,
    use_counts: OnceCell<Table<Value, u32>>,
}

impl Outline {
    pub fn of(function: &Function) -> Self {
        let back_edges = function.blocks.iter().filter_map(|(block, data)| match data.terminator {
            Terminator::Jump(edge) if edge.target <= block => Some((edge.target, block)),
            _ => None,
        });
        Self { latches: back_edges.collect(), releases: Releases::of(function), use_counts: OnceCell::new() }
    }

    pub fn use_count(&self, function: &Function, value: Value) -> u32 {
        let count_all = || {
            let mut counts = Table::from(vec![0; function.types.len()]);
            let mut count = |value| counts[value] += 1;
            function.insts.values().iter().for_each(|inst| for_each_read(function, inst.op, &mut count));
            function.blocks.values().iter().for_each(|block| for_each_passed(function, block.terminator, &mut count));
            counts
        };
        self.use_counts.get_or_init(count_all)[value]
    }
}

/// The instructions and blocks in a range of blocks: the measure of what inlining and unrolling add.
pub fn weight(function: &Function, first: BlockId, last: BlockId) -> usize {
    function.blocks.values()[first.index()..=last.index()].iter().map(|block| block.insts.len() + 1).sum()
}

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
