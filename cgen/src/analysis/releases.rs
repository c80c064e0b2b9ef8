//! Where references are taken and released. An owner is released after the last use of itself and its borrowers.

use rustc_hash::{FxHashMap, FxHashSet};
use stackc_lang::entity::Entity;
use stackc_lang::ir::{BlockId, Function, InstId, Operand, Terminator, Value};

use super::liveness::Liveness;
use super::ownership::Owners;
use super::{Fate, Shape, Trees, as_value};

#[derive(Default)]
pub struct Releases {
    /// What only the other sides of a branch use.
    pub at_start: FxHashMap<BlockId, Vec<Value>>,
    pub after: FxHashMap<InstId, Vec<Value>>,
    /// Before a jump or a return: the arrays that gain a reference, and then the owners that lose theirs.
    pub at_end: FxHashMap<BlockId, (Vec<Value>, Vec<Value>)>,
}

impl Releases {
    pub fn of(function: &Function, shape: &Shape, trees: &Trees, owners: &Owners, mut budget: usize) -> Option<Self> {
        let is_owner = |value| owners.owns(value) && trees.fates[value] == Fate::Variable;
        let liveness = Liveness::of(function, shape, trees, owners, &is_owner, budget)?;
        let mut releases = Self::default();
        for (id, block) in function.blocks.iter().filter(|(_, block)| !stops(block.terminator)) {
            let mut dying = Vec::new();
            for (point, owner) in liveness.deaths(id) {
                if point < block.insts.range().end {
                    releases.after.entry(InstId::new(point)).or_default().push(owner);
                } else {
                    dying.push(owner);
                }
            }
            let kept: Vec<Operand> = match block.terminator {
                Terminator::Jump(_) => {
                    trees.moves(function, id).filter(|&(param, _)| owners.owns(param)).map(|(_, it)| it).collect()
                }
                Terminator::Return(results) => {
                    function.operands[results].iter().copied().filter(|&it| function.type_of(it).is_array()).collect()
                }
                _ => {
                    let live_out = liveness.live_out(id);
                    for target in function.successors(id).filter(|&it| !stops(function.blocks[it].terminator)) {
                        budget = budget.checked_sub(live_out.len())?;
                        let dead = live_out.iter().filter(|it| liveness.live_in[target].binary_search(it).is_err());
                        releases.at_start.insert(target, dead.copied().collect());
                    }
                    continue;
                }
            };
            // An owner that dies here hands its reference on. Its borrowers cannot: on some path, they may be another array.
            let mut spare: FxHashSet<Value> = dying.iter().copied().collect();
            let retained = kept.into_iter().filter_map(as_value).filter(|it| !spare.remove(it)).collect();
            dying.retain(|owner| spare.contains(owner));
            releases.at_end.insert(id, (retained, dying));
        }
        Some(releases)
    }
}

/// Whether it ends the call from C, which then frees all that it holds.
fn stops(terminator: Terminator) -> bool {
    matches!(terminator, Terminator::Fail(_) | Terminator::Exit(_) | Terminator::Die(_))
}
