//! The shape of a function's control flow.

use smallvec::SmallVec;

use super::ensure;
use crate::entity::{Entity, Table};
use crate::ir::{BlockId, Function, Terminator};

pub(super) struct Graph {
    /// The range of each block's subtree in a walk of the dominator tree.
    subtrees: Table<BlockId, (usize, usize)>,
    in_loop: Table<BlockId, bool>,
}

impl Graph {
    /// Holds a function to the rules on the order of blocks and on edges.
    pub fn of(function: &Function) -> Result<Self, String> {
        let count = function.blocks.len();
        ensure(count > 0, "no entry")?;
        let mut forward: Table<BlockId, SmallVec<[BlockId; 2]>> = vec![SmallVec::new(); count].into();
        let mut latches: Table<BlockId, Option<BlockId>> = vec![None; count].into();
        let jumps = |block: BlockId| matches!(function.blocks[block].terminator, Terminator::Jump(_));
        for block in function.blocks.keys() {
            for target in function.successors(block) {
                ensure((1..count).contains(&target.index()), "an edge leads to the entry or to no block")?;
                if target > block {
                    forward[target].push(block);
                } else {
                    ensure(jumps(block) && latches[target].replace(block).is_none(), "a loop has no single jump back")?;
                }
            }
        }

        // The innermost loop around each block, as its header and its latch.
        let mut loops: Vec<(BlockId, BlockId)> = Vec::new();
        let mut in_loop = Table::default();
        let mut dominators: Table<BlockId, BlockId> = Table::default();
        for block in function.blocks.keys() {
            while loops.pop_if(|&mut (_, latch)| latch < block).is_some() {}
            let sources = &forward[block];
            ensure(sources.is_empty() == (block.index() == 0), "a block cannot be reached")?;
            let one_way_in = sources.len() == 1 && latches[block].is_none() && function.blocks[block].params.is_empty();
            ensure(one_way_in || sources.iter().all(|&source| jumps(source)), "a critical edge")?;
            let inside = |&source: &BlockId| loops.last().is_none_or(|&(header, _)| source >= header);
            ensure(sources.iter().all(inside), "a loop is entered past its header")?;
            if let Some(latch) = latches[block] {
                ensure(sources.len() == 1, "a loop has two ways in")?;
                ensure(loops.last().is_none_or(|&(_, outer)| latch < outer), "two loops overlap")?;
                loops.push((block, latch));
            }
            in_loop.push(!loops.is_empty());
            let common = sources.iter().copied().reduce(|left, right| common_dominator(&dominators, left, right));
            dominators.push(common.unwrap_or(block));
        }
        Ok(Self { subtrees: subtrees(&dominators), in_loop })
    }

    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        let (start, end) = self.subtrees[above];
        (start..end).contains(&self.subtrees[below].0)
    }

    pub fn in_loop(&self, block: BlockId) -> bool {
        self.in_loop[block]
    }
}

fn common_dominator(dominators: &Table<BlockId, BlockId>, mut left: BlockId, mut right: BlockId) -> BlockId {
    while left != right {
        (left, right) = (left.min(right), dominators[left.max(right)]);
    }
    left
}

/// A dominator comes before all that it dominates, so two sweeps number the tree.
fn subtrees(dominators: &Table<BlockId, BlockId>) -> Table<BlockId, (usize, usize)> {
    let mut sizes: Table<BlockId, usize> = vec![1; dominators.len()].into();
    for block in dominators.keys().skip(1).rev() {
        sizes[dominators[block]] += sizes[block];
    }
    // The end of each range grows as its children take their places.
    let mut ranges: Table<BlockId, (usize, usize)> = vec![(0, 1)].into();
    for block in dominators.keys().skip(1) {
        let start = ranges[dominators[block]].1;
        ranges[dominators[block]].1 += sizes[block];
        ranges.push((start, start + 1));
    }
    ranges
}
