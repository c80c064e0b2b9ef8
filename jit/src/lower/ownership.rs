//! Where references to buffers and Texts are given up.
//!
//! Constants, globals and a function's arguments are borrowed: something else keeps them alive, so using them costs
//! nothing. Every other array value owns a reference, which is released where the value dies, or handed on if it dies
//! as the argument of a jump or as a result.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use stackc_lang::entity::{Entity, Table};
use stackc_lang::ir::{BlockId, Function, InstId, Op, Terminator, Value, for_each_passed, for_each_read};

use super::chains::Chains;

/// A value that would die in more places than this, as on most sides of a large `case`, dies where they meet again.
const MOST_PLACES: usize = 64;

/// A place in a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Point {
    Start(BlockId),
    After(InstId),
    /// The terminator.
    End(BlockId),
}

/// The owning values that die at each point. A way that can only end the run may leave them to the heap.
#[derive(Default)]
pub struct Releases(FxHashMap<Point, SmallVec<[Value; 2]>>);

impl Releases {
    pub fn of(function: &Function, latches: &FxHashMap<BlockId, BlockId>) -> Self {
        let mut releases = Self::default();
        if function.types.values().iter().all(|ty| ty.scalar().is_some()) {
            return releases;
        }
        let mut walk = Walk::new(function);
        for (value, mentions) in mentions_of_owners(function, latches).iter().filter(|(_, all)| !all.is_empty()) {
            for point in walk.deaths(value, mentions) {
                releases.0.entry(point).or_default().push(value);
            }
        }
        releases
    }

    #[inline]
    pub fn at(&self, point: Point) -> &[Value] {
        if self.0.is_empty() { &[] } else { self.0.get(&point).map_or(&[], |values| values) }
    }
}

/// Finds where values die, by going from their uses back to their definitions.
struct Walk<'a> {
    function: &'a Function,
    chains: Chains,
    /// Without back edges.
    predecessors: Table<BlockId, SmallVec<[BlockId; 2]>>,
    /// The last value that was found to be live at the start of each block.
    live_in: Table<BlockId, Option<Value>>,
}

impl<'a> Walk<'a> {
    fn new(function: &'a Function) -> Self {
        let mut predecessors = Table::from(vec![SmallVec::new(); function.blocks.len()]);
        for block in function.blocks.keys() {
            function.successors(block).filter(|&next| next > block).for_each(|next| predecessors[next].push(block));
        }
        Self { function, chains: Chains::of(function), predecessors, live_in: vec![None; function.blocks.len()].into() }
    }

    fn deaths(&mut self, value: Value, mentions: &[Mention]) -> SmallVec<[Point; 2]> {
        let (home, mut deaths) = (mentions[0].block, SmallVec::new());
        let mut pending: BinaryHeap<_> = mentions.iter().map(|mention| (mention.block, Lead::Mention)).collect();
        let meeting = pending.peek().and_then(|(last, _)| self.chains.first_from(home, BlockId::new(last.index() + 1)));
        // The blocks from here on have been dealt with.
        let mut done = BlockId::new(self.function.blocks.len());
        while let Some((block, lead)) = pending.pop() {
            match (lead, self.function.blocks[block].terminator) {
                _ if block >= done => continue,
                (_, Terminator::Jump(back)) if home < back.target && back.target <= block => {}
                (Lead::Mention, _) => {
                    deaths.push(mentions[mentions.partition_point(|mention| mention.block <= block) - 1].point);
                }
                (Lead::Successor, _) => {
                    for side in self.function.successors(block).filter(|&side| self.live_in[side] != Some(value)) {
                        deaths.push(Point::Start(side));
                        if let Some(meeting) = meeting.filter(|_| deaths.len() > MOST_PLACES) {
                            return [Point::Start(meeting)].into_iter().collect();
                        }
                    }
                }
            }
            // The value lives through all that lies between two blocks of a chain.
            done = self.chains.first_from(block, home).unwrap_or(block);
            if done == home {
                break;
            }
            self.live_in[done] = Some(value);
            pending.extend(self.predecessors[done].iter().map(|&block| (block, Lead::Successor)));
        }
        deaths
    }
}

/// Why the walk comes to a block. The later one takes precedence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Lead {
    Mention,
    /// The value is live after the block.
    Successor,
}

#[derive(Clone, Copy)]
struct Mention {
    block: BlockId,
    point: Point,
}

/// For each owning value, its definition and then its uses, in order. A use in a loop that began after the definition
/// counts as one at the loop's end, since the next pass needs the value again.
fn mentions_of_owners(function: &Function, latches: &FxHashMap<BlockId, BlockId>) -> Table<Value, Vec<Mention>> {
    let mut mentions = Table::<Value, Vec<Mention>>::from(vec![Vec::new(); function.types.len()]);
    let is_array = |&value: &Value| function.types[value].scalar().is_none();
    let mut open_loops: Vec<(BlockId, BlockId)> = Vec::new();
    for (block, data) in function.blocks.iter() {
        while open_loops.pop_if(|&mut (_, latch)| latch < block).is_some() {}
        open_loops.extend(latches.get(&block).map(|&latch| (block, latch)));
        let note_use = |own: &mut Vec<Mention>, point| {
            let Some(definition) = own.first() else { return };
            own.push(match open_loops.get(open_loops.partition_point(|&(header, _)| header <= definition.block)) {
                Some(&(_, latch)) => Mention { block: latch, point: Point::End(latch) },
                None => Mention { block, point },
            });
        };
        for parameter in data.params.iter().filter(is_array).filter(|_| block.index() > 0) {
            mentions[parameter].push(Mention { block, point: Point::Start(block) });
        }
        for id in data.insts.iter() {
            let (inst, point) = (function.insts[id], Point::After(id));
            for_each_read(function, inst.op, |value| note_use(&mut mentions[value], point));
            if !matches!(inst.op, Op::LoadGlobal(_)) {
                inst.results.iter().filter(is_array).for_each(|value| mentions[value].push(Mention { block, point }));
            }
        }
        for_each_passed(function, data.terminator, |value| note_use(&mut mentions[value], Point::End(block)));
    }
    mentions
}
