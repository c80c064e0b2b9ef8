//! `if` and `case` on a dynamic value.

use smallvec::SmallVec;

use super::{Effect, Place};
use crate::check::checker::{Checker, Flow, Halt, reaches_end};
use crate::check::report::{CheckError, Disagreement};
use crate::check::store::{BindingId, Slot, Value};
use crate::ir::{BlockId, Case, Operand, SiteId, Terminator};
use crate::scalar::Scalar;
use crate::syntax::NodeId;

/// One way through a branch that reaches its end.
pub struct Side {
    /// The block that was written for it, or `None` for the side that `when`, `unless`, `&&` and `||` imply.
    pub origin: Option<NodeId>,
    pub effect: Effect,
    last: BlockId,
}

/// The first block of each side.
type Targets = SmallVec<[BlockId; 2]>;

/// For each parameter of the block where sides meet, what each side passes.
type Arguments = SmallVec<[Value; 8]>;

impl Checker<'_> {
    /// Branches on a dynamic Cond. `side` checks the side for `TRUE` when given 0, and that for `FALSE` when given 1.
    pub(in crate::check) fn branch(
        &mut self,
        condition: Value,
        origins: [Option<NodeId>; 2],
        mut side: impl FnMut(&mut Self, usize) -> Flow,
    ) -> Flow {
        let condition = self.operand(condition);
        self.fork(&origins, &mut side, &|_, targets| Terminator::Branch {
            condition,
            then: targets[0],
            otherwise: targets[1],
        })
    }

    /// Branches on a dynamic Whole. `side` checks the side for each key by its position, and then the default.
    pub(in crate::check) fn switch(
        &mut self,
        value: Operand,
        keys: &[Scalar],
        origins: &[Option<NodeId>],
        mut side: impl FnMut(&mut Self, usize) -> Flow,
    ) -> Flow {
        self.fork(origins, &mut side, &|checker, targets| {
            let cases =
                checker.body.builder.cases(keys.iter().zip(targets).map(|(&key, &target)| Case { key, target }));
            Terminator::Switch { value, cases, default: targets[keys.len()] }
        })
    }

    fn fork(
        &mut self,
        origins: &[Option<NodeId>],
        side: &mut dyn FnMut(&mut Self, usize) -> Flow,
        terminator: &dyn Fn(&mut Self, &[BlockId]) -> Terminator,
    ) -> Flow {
        let (head, site) = (self.body.builder.current(), self.site());
        let (mut targets, mut sides) = (Targets::new(), SmallVec::<[Side; 2]>::new());
        self.conditionally(|checker| {
            for (index, &origin) in origins.iter().enumerate() {
                targets.push(checker.body.builder.open_block(site));
                let checkpoint = checker.store.checkpoint();
                let reached = reaches_end(side(checker, index));
                let effect = Effect::since(&checker.store, checkpoint);
                checker.store.rewind(checkpoint);
                if reached? {
                    checker.budget.retained += effect.size();
                    checker.spend(4 + effect.cost())?;
                    sides.push(Side { origin, effect, last: checker.body.builder.current() });
                }
            }
            Ok(())
        })?;
        let terminator = terminator(self, &targets);
        self.body.builder.end(head, terminator, site);
        let joined = self.join(&sides, site);
        self.budget.retained -= sides.iter().map(|side| side.effect.size()).sum::<usize>();
        joined
    }

    /// Goes on in a new block, whose parameters are what the sides disagree on.
    #[inline(never)]
    fn join(&mut self, sides: &[Side], site: SiteId) -> Flow {
        let Some(first) = sides.first() else { return Err(Halt::Diverged) };
        let height = first.effect.height();
        if let Some(other) = sides.iter().find(|side| side.effect.height() != height) {
            return self.reject(CheckError::Branches { sides: [first, other], about: Disagreement::Depth });
        }
        let base = sides.iter().map(|side| side.effect.base).min().unwrap_or(height);
        let mut names: SmallVec<[BindingId; 4]> =
            sides.iter().flat_map(|side| &side.effect.names).map(|&(id, _)| id).collect();
        names.sort_unstable();
        names.dedup();

        let target = self.body.builder.open_block(site);
        let mut arguments = Arguments::new();
        let mut merged = Effect { base, top: SmallVec::new(), names: SmallVec::new() };
        for height in base..height {
            merged.top.push(self.merge_place(sides, Place::Stack(height), &mut arguments)?);
        }
        for id in names {
            merged.names.push((id, self.merge_place(sides, Place::Name(id), &mut arguments)?));
        }
        self.apply(&merged);

        for (index, side) in sides.iter().enumerate() {
            let passed = arguments.iter().skip(index).step_by(sides.len());
            let operands: SmallVec<[Operand; 8]> = passed.map(|&value| self.operand_in(side.last, value)).collect();
            self.body.builder.jump(side.last, target, &operands, site);
        }
        self.budget.retained -= arguments.len() * size_of::<Value>();
        Ok(())
    }

    fn merge_place(&mut self, sides: &[Side], place: Place, arguments: &mut Arguments) -> Flow<Slot> {
        let slots: SmallVec<[Slot; 2]> = sides.iter().map(|side| side.effect.at(&self.store, place)).collect();
        // An assignment keeps the schema of a name, so only the stack can disagree.
        for (side, &slot) in sides.iter().zip(&slots).skip(1).filter(|_| matches!(place, Place::Stack(_))) {
            if !self.same_schema(slots[0].value, slot.value)? {
                let about = Disagreement::Schema([slots[0], slot]);
                return self.reject(CheckError::Branches { sides: [&sides[0], side], about });
            }
        }
        self.merge(&slots, arguments)
    }

    /// The value that stands for one value of the same schema from each side.
    fn merge(&mut self, slots: &[Slot], arguments: &mut Arguments) -> Flow<Slot> {
        self.spend(slots.len())?;
        let first = slots[0];
        if slots[1..].iter().all(|other| self.same_leaf(first.value, other.value)) {
            return Ok(first);
        }
        let value = match (first.value.ty(), first.value.aggregate()) {
            (Some(ty), _) => {
                self.budget.retained += slots.len() * size_of::<Value>();
                arguments.extend(slots.iter().map(|slot| slot.value));
                self.parameter(ty)
            }
            (None, Some(id)) => {
                let mut parts = self.store.aggregates.parts(id).to_vec();
                for (index, part) in parts.iter_mut().enumerate() {
                    let ids = slots.iter().filter_map(|slot| slot.value.aggregate());
                    let column: SmallVec<[Slot; 2]> = ids.map(|id| self.store.aggregates.parts(id)[index]).collect();
                    *part = self.merge(&column, arguments)?;
                }
                self.store.aggregates.like(first.value, &parts, &self.store.code.symbols)
            }
            (None, None) => unreachable!("blocks of one schema are the same"),
        };
        Ok(Slot { value, origin: self.cursor.node })
    }
}
