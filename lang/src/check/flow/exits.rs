//! `break` and `continue`, and the unrolled loops that they can leave.
//!
//! Each records its state as a side of the place that it jumps to, and diverges. The loop merges those sides.

use super::apply;
use super::merge::join;
use crate::check::context::{Label, LoopExits, Side};
use crate::check::core::{Checker, Flow, Halt, reaches_end};
use crate::check::report::{CheckError, Construct, Jump};
use crate::check::store::{Block, Checkpoint, Delta, Slot};
use crate::syntax::NodeId;

pub fn jump(checker: &mut Checker<'_>, kind: Jump) -> Flow {
    let Some(target) = checker.body.exits.last() else {
        return checker.reject(CheckError::NothingToLeave(Construct::Loop));
    };
    if let Some(&bracket) = checker.body.brackets[target.brackets..].last() {
        return checker.reject(CheckError::LeavesBracket(bracket));
    }
    // The function could see a later name of the pass, which the runs that leave here never compute.
    if let Some(&function) = checker.definitions.in_order.get(target.functions)
        && checker.body.conditional.is_some()
    {
        return checker.reject(CheckError::LeavesDefinition(function));
    }

    let since = if kind == Jump::Break { target.breaks.since } else { target.continues.since };
    let side = side_here(checker, since, checker.cursor.node);
    // The expansions that end now must not free what the side refers to.
    for slot in &side.delta.top {
        checker.store.aggregates.pin(slot.value);
        if checker.store.aggregates.scope(slot.value) >= Some(since.first_scope) {
            checker.store.scopes.pin();
        }
    }
    checker.budget.retained += side.delta.size();
    checker.spend(4 + side.delta.cost())?;
    if let Some(target) = checker.body.exits.last_mut() {
        let label = if kind == Jump::Break { &mut target.breaks } else { &mut target.continues };
        label.retained += side.delta.size();
        label.sides.push(side);
    }
    Err(Halt::Diverged)
}

/// The way on from the current block.
pub(super) fn side_here(checker: &Checker<'_>, since: Checkpoint, origin: NodeId) -> Side {
    Side { origin: Some(origin), delta: Delta::since(&checker.store, since), last: checker.body.builder.current() }
}

/// Runs `code` as the innermost loop, and gives the jumps that it has not dealt with.
pub(super) fn as_innermost_loop<'h>(
    checker: &mut Checker<'h>,
    since: Checkpoint,
    code: impl FnOnce(&mut Checker<'h>) -> Flow,
) -> (Flow, LoopExits) {
    checker.body.exits.push(LoopExits {
        breaks: Label::new(since),
        continues: Label::new(since),
        brackets: checker.body.brackets.len(),
        functions: checker.definitions.in_order.len(),
    });
    let result = code(checker);
    (result, checker.body.exits.pop().expect("each loop takes only its own"))
}

/// Merges the ways to a label. The store is as it was at the label's checkpoint, which is closed.
pub(super) fn merge_jumps(checker: &mut Checker<'_>, Label { since, mut sides, retained }: Label) -> Flow {
    // A block that every side leaves may see names that only the later sides have defined.
    let has = |side: &Side, id| side.delta.names.binary_search_by_key(&id, |&(id, _)| id).is_ok();
    let own =
        sides.iter().flat_map(|side| &side.delta.names).map(|&(id, _)| id).filter(|&id| id >= since.first_binding);
    let mut partial: Vec<_> = own.collect();
    partial.sort_unstable();
    partial.dedup();
    partial.retain(|&id| !sides.iter().all(|side| has(side, id)));
    for &id in &partial {
        let binding = &mut checker.store.scopes[id];
        (binding.is_partial, binding.slot.value) = (true, false.into());
    }
    for side in &mut sides {
        side.delta.names.retain(|(id, _)| partial.binary_search(id).is_err());
    }
    checker.budget.retained -= retained;
    // A jump that the checker has taken itself needs no code.
    if let [only] = &sides[..]
        && only.last == checker.body.builder.current()
    {
        apply(checker, &only.delta);
        return Ok(());
    }
    let site = checker.site();
    join(checker, &sides, site)
}

/// Expands a body `count` times, each on the value that `item` gives for its index.
pub fn unrolled_loop<'h>(
    checker: &mut Checker<'h>,
    count: usize,
    body: Block,
    item: impl Fn(&Checker<'h>, usize) -> Slot,
) -> Flow {
    let (path, conditional, start) = (checker.cursor.path, checker.body.conditional, checker.store.checkpoint());
    let (result, exits) = as_innermost_loop(checker, start, |checker| {
        (0..count).try_for_each(|index| {
            checker.cursor.path = path.then(index);
            let since = checker.store.checkpoint();
            innermost(checker).continues.since = since;
            checker.store.stack.push(item(checker, index));
            let result = checker.run_block(body);
            let continues = std::mem::replace(&mut innermost(checker).continues, Label::new(since));
            if !innermost(checker).is_pending() {
                checker.body.conditional = conditional;
            }
            arrive(checker, continues, result, body.origin)
        })
    });
    checker.body.conditional = conditional;
    arrive(checker, exits.breaks, result, body.origin)
}

fn innermost<'a>(checker: &'a mut Checker<'_>) -> &'a mut LoopExits {
    checker.body.exits.last_mut().expect("a loop is being expanded")
}

/// Goes on at a label that the code before it may also fall into, and closes the label's checkpoint.
#[inline]
fn arrive(checker: &mut Checker<'_>, mut label: Label, before: Flow, origin: NodeId) -> Flow {
    let falls_in = reaches_end(before);
    if label.sides.is_empty() || falls_in.is_err() {
        checker.store.commit(label.since);
        return if falls_in? { Ok(()) } else { Err(Halt::Diverged) };
    }
    if falls_in? {
        label.sides.push(side_here(checker, label.since, origin));
    }
    checker.remember_assigned(label.since);
    checker.store.rewind(label.since);
    merge_jumps(checker, label)
}
