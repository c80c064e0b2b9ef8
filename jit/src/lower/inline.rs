//! Inlining: lowering a callee's body in place of the call.

use std::ops::ControlFlow;

use smallvec::SmallVec;
use stackc_lang::entity::{Entity, Run};
use stackc_lang::ir::{self, BlockId, Function, FunctionId, Operand, Terminator};

use super::Lowering;
use super::outline::{BRIEF, is_brief};
use crate::optimise::Rule;

/// The largest function that is inlined anywhere, and the largest inside a loop.
const SMALL: usize = 40;
const SMALL_IN_LOOP: usize = 400;
/// The largest function whose quick way out is inlined. Each such call costs a look at the whole function.
const LARGE: usize = 1000;
/// How often a function may occur in a chain of inlined calls, and how long the chain may be.
const RECURSION_DEPTH: usize = 4;
const INLINE_DEPTH: usize = 8;

/// How much of a function takes the place of a call.
pub struct Inlining<'a> {
    body: &'a Function,
    /// For a function of which only the quick way out is inlined: the block where the call is made after all.
    detour: Option<BlockId>,
}

impl<'a> Lowering<'a> {
    pub(super) fn worth_inlining(&mut self, callee: FunctionId) -> Option<Inlining<'a>> {
        let unit = self.surroundings.unit;
        let runs_once = self.callers[0] == unit.top_level || Some(self.callers[0]) == unit.main;
        if runs_once && !self.builder.in_loop() {
            return None;
        }
        let body = *self.surroundings.functions.get(&callee)?;
        let occurrences = self.callers.iter().filter(|&&caller| caller == callee).count();
        let weight = body.insts.len() + body.blocks.len();
        let limit = match occurrences {
            _ if occurrences >= RECURSION_DEPTH || self.callers.len() >= INLINE_DEPTH => 0,
            0 if self.builder.in_loop() => SMALL_IN_LOOP,
            // Beside a loop, a call costs little.
            1.. if weight <= SMALL && has_loop(body) => 0,
            _ => SMALL,
        };
        let (detour, added) = match weight {
            _ if weight <= limit => (None, weight),
            ..=LARGE => (Some(slow_side(body)?), 2 * BRIEF),
            _ => return None,
        };
        self.growth = self.growth.checked_sub(added)?;
        Some(Inlining { body, detour })
    }

    pub(super) fn inline(
        &mut self,
        inlining: Inlining<'a>,
        arguments: &[Operand],
        results: Run<ir::Value>,
    ) -> ControlFlow<()> {
        self.builder.rules.note(if inlining.detour.is_some() { Rule::InlineEarlyExit } else { Rule::Inline });
        let arguments: SmallVec<[_; 8]> = arguments.iter().map(|&argument| self.read(argument)).collect();
        let outer = self.open_frame(inlining.body);
        self.frame.detour = inlining.detour;
        for (parameter, words) in inlining.body.blocks[BlockId::new(0)].params.iter().zip(arguments) {
            self.define(parameter, words);
        }
        let returns = self.lower_body();
        self.close_frame(outer);
        if returns.is_empty() {
            return ControlFlow::Break(());
        }
        self.arrive(results, &returns);
        ControlFlow::Continue(())
    }
}

fn has_loop(function: &Function) -> bool {
    function.blocks.keys().any(|block| function.successors(block).any(|successor| successor <= block))
}

/// If a function starts with a test, one side of which returns at once, the other side. Nothing before it has an effect.
fn slow_side(function: &Function) -> Option<BlockId> {
    let entry = BlockId::new(0);
    let Terminator::Branch { then, otherwise, .. } = function.blocks[entry].terminator else { return None };
    let returns =
        |block| is_brief(function, block) && matches!(function.blocks[block].terminator, Terminator::Return(_));
    let leaves = |block| match function.blocks[block].terminator {
        Terminator::Jump(edge) => is_brief(function, block) && returns(edge.target),
        _ => returns(block),
    };
    let sides = [(then, otherwise), (otherwise, then)];
    sides.into_iter().find(|&(quick, _)| is_brief(function, entry) && leaves(quick)).map(|(_, slow)| slow)
}
