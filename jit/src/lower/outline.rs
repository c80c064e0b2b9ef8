use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use stackc_lang::entity::{Entity, Table};
use stackc_lang::ir::{BlockId, Function, Terminator, Value, for_each_passed, for_each_read};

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
