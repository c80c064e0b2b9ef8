//! Where references to buffers and Texts are given up.
//!
//! Constants, globals and a function's arguments are borrowed: something else keeps them alive, so using them costs
//! nothing. Every other array value owns a reference, which is released where the value dies, or handed on if it dies
//! as the argument of a jump or as a result.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use stackc_lang::entity::{Entity, Table};
use stackc_lang::ir::{BlockId, Function, InstId, Op, Value, for_each_passed, for_each_read};

/// A place in a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Point {
    Start(BlockId),
    After(InstId),
    /// The terminator.
    End(BlockId),
}

/// The owning values that die at each point.
#[derive(Default)]
pub struct Releases(FxHashMap<Point, SmallVec<[Value; 2]>>);

impl Releases {
    pub fn of(function: &Function) -> Self {
        let mut releases = Self::default();
        if function.types.values().iter().all(|ty| ty.scalar().is_some()) {
            return releases;
        }
        let mut predecessors = Table::from(vec![SmallVec::<[BlockId; 2]>::new(); function.blocks.len()]);
        for block in function.blocks.keys() {
            function.successors(block).for_each(|successor| predecessors[successor].push(block));
        }
        let mut live_in = Table::from(vec![None; function.blocks.len()]);
        for (value, mentions) in mentions_of_owners(function).iter().filter(|(_, mentions)| !mentions.is_empty()) {
            let home = mentions[0].0;
            let mut blocks = vec![home];
            let mut pending: Vec<BlockId> = mentions.iter().map(|&(block, _)| block).collect();
            while let Some(block) = pending.pop() {
                if block != home && live_in[block].replace(value) != Some(value) {
                    blocks.push(block);
                    pending.extend(&predecessors[block]);
                }
            }
            for block in blocks {
                let dead = |&successor: &BlockId| live_in[successor] != Some(value);
                if function.successors(block).all(|successor| dead(&successor)) {
                    let last = mentions.partition_point(|&(mentioned, _)| mentioned <= block) - 1;
                    releases.add(mentions[last].1, value);
                } else {
                    function
                        .successors(block)
                        .filter(dead)
                        .for_each(|successor| releases.add(Point::Start(successor), value));
                }
            }
        }
        releases
    }

    #[inline]
    pub fn at(&self, point: Point) -> &[Value] {
        if self.0.is_empty() { &[] } else { self.0.get(&point).map_or(&[], |values| values) }
    }

    fn add(&mut self, point: Point, value: Value) {
        self.0.entry(point).or_default().push(value);
    }
}

/// For each owning value, its definition and then its uses, in order.
fn mentions_of_owners(function: &Function) -> Table<Value, Vec<(BlockId, Point)>> {
    let mut mentions = Table::<Value, Vec<_>>::from(vec![Vec::new(); function.types.len()]);
    let is_array = |&value: &Value| function.types[value].scalar().is_none();
    let note_use = |list: &mut Vec<_>, mention| list.extend((!list.is_empty()).then_some(mention));
    for (block, data) in function.blocks.iter() {
        if block.index() > 0 {
            data.params.iter().filter(is_array).for_each(|value| mentions[value].push((block, Point::Start(block))));
        }
        for id in data.insts.iter() {
            let (inst, mention) = (function.insts[id], (block, Point::After(id)));
            for_each_read(function, inst.op, |value| note_use(&mut mentions[value], mention));
            if !matches!(inst.op, Op::LoadGlobal(_)) {
                inst.results.iter().filter(is_array).for_each(|value| mentions[value].push(mention));
            }
        }
        for_each_passed(function, data.terminator, |value| note_use(&mut mentions[value], (block, Point::End(block))));
    }
    mentions
}
