//! Walks a function's blocks in order, following only the edges that can be taken.

use smallvec::SmallVec;
use stackc_lang::entity::{Entity, Run};
use stackc_lang::ir::{self, BlockId, Operand, OperandKind, Terminator, Type};

use super::agenda::{Agenda, Arrivals, Target};
use super::ownership::Point;
use super::{Lowering, Words, each_word, word_count, word_type};
use crate::lir::{Service, Ty, Value};
use crate::optimise::Arrival;

impl Lowering<'_> {
    /// Lowers the current frame's function, and gives the edges that return from it if it is being inlined.
    pub(super) fn lower_body(&mut self) -> Arrivals {
        let last = BlockId::new(self.frame.function.blocks.len() - 1);
        let mut agenda = self.lower_range(BlockId::new(0), last);
        if let Some((_, detour)) = agenda.take(Target::Detour) {
            let function = self.frame.function;
            self.builder.follow(detour[0]);
            let arguments = function.blocks[BlockId::new(0)].params.iter().map(Operand::from);
            let words = self.call(function.id, arguments, &function.signature.outputs);
            agenda.add(Target::Caller, [self.builder.jump(&words)]);
        }
        agenda.take(Target::Caller).map(|(_, returns)| returns).unwrap_or_default()
    }

    /// Lowers a range of blocks whose first has been entered, and gives the edges that leave the range.
    pub(super) fn lower_range(&mut self, first: BlockId, last: BlockId) -> Agenda {
        let mut agenda = Agenda::default();
        self.lower_block(first, &mut agenda);
        while let Some((Target::Block(block), arrivals)) = agenda.take(Target::Block(last)) {
            if self.frame.outline.is_relay(self.frame.function, block) {
                self.relay(block, &arrivals, last, &mut agenda);
                continue;
            }
            self.enter(block, &arrivals);
            match self.frame.outline.latches.get(&block) {
                Some(&latch) => self.lower_loop(block, latch, &mut agenda),
                None => self.lower_block(block, &mut agenda),
            }
        }
        agenda
    }

    /// Goes on where the edges to a block meet.
    pub(super) fn enter(&mut self, block: BlockId, arrivals: &[Arrival]) {
        self.arrive(self.frame.outline.parameters(self.frame.function, block), arrivals);
    }

    /// Goes on where edges meet that carry these values.
    pub(super) fn arrive(&mut self, values: Run<ir::Value>, arrivals: &[Arrival]) {
        let types: SmallVec<[Ty; 16]> = self.word_types(values).map(word_type).collect();
        let mut words = std::mem::take(&mut self.scratch);
        self.builder.arrive(arrivals, &types, &mut words);
        self.define_all(values, words.drain(..));
        self.scratch = words;
    }

    /// The type of the value that each word of these values belongs to.
    pub(super) fn word_types(&self, values: Run<ir::Value>) -> impl Iterator<Item = Type> {
        each_word(self.frame.function.types.values()[values.range()].iter().copied())
    }

    /// Deals words out to values.
    pub(super) fn define_all(&mut self, values: Run<ir::Value>, mut words: impl Iterator<Item = Value>) {
        for value in values.iter() {
            let count = word_count(self.frame.function.types[value]);
            let own: Words =
                std::array::from_fn(|half| (half < count).then(|| words.next()).flatten().unwrap_or(Value::NONE));
            self.define(value, own);
        }
    }

    /// Lets each edge to a relay branch for itself. Two short sides are first made one, unless the test is a loop's:
    /// then they are likely to be predicted well.
    fn relay(&mut self, block: BlockId, arrivals: &[Arrival], last: BlockId, agenda: &mut Agenda) {
        let data = self.frame.function.blocks[block];
        let Terminator::Branch { condition, then, otherwise } = data.terminator else { return };
        let before = data.params.iter().take_while(|&parameter| condition != parameter.into());
        let position = before.map(|parameter| word_count(self.frame.function.types[parameter])).sum();
        let (types, mut words) = (self.word_types(data.params).map(word_type).collect::<Vec<_>>(), Vec::new());
        let is_combined = otherwise <= last && self.builder.arrive_without_branch(arrivals, &types, &mut words);
        let combined = is_combined.then(|| self.builder.jump(&words));
        for &arrival in if is_combined { combined.as_slice() } else { arrivals } {
            let [holds, fails] = self.builder.branch_instead(arrival, position);
            agenda.add(Target::Block(then), holds);
            agenda.add(Target::Block(otherwise), fails);
        }
    }

    fn lower_block(&mut self, block: BlockId, agenda: &mut Agenda) {
        let (function, data) = (self.frame.function, self.frame.function.blocks[block]);
        self.release_at(Point::Start(block));
        for id in data.insts.iter() {
            self.path[self.callers.len() - 1] = id;
            self.builder.site = function.insts[id].site;
            if self.is_too_large() || self.lower_inst(&function.insts[id]).is_break() {
                return;
            }
            self.release_at(Point::After(id));
        }
        self.builder.site = data.site;
        match data.terminator {
            Terminator::Jump(edge) => {
                let target = if edge.target <= block { Target::Back } else { Target::Block(edge.target) };
                let words = self.hand_on(block, edge.arguments);
                agenda.add(target, [self.builder.jump(&words)]);
            }
            Terminator::Branch { condition, then, otherwise } => {
                let [condition, _] = self.read(condition);
                if self.frame.passing == Some(block) {
                    self.builder.assume(condition, true);
                    return agenda.add(Target::Block(then), [self.builder.jump(&[])]);
                }
                let [holds, fails] = self.builder.branch(condition);
                for (side, arrival) in [(then, holds), (otherwise, fails)] {
                    agenda.add(
                        if self.frame.detour == Some(side) { Target::Detour } else { Target::Block(side) },
                        arrival,
                    );
                }
            }
            Terminator::Switch { value, cases, default } => {
                self.lower_switch(value, &function.cases[cases], default, agenda)
            }
            Terminator::Return(results) => {
                let words = self.hand_on(block, results);
                if self.callers.len() > 1 {
                    agenda.add(Target::Caller, [self.builder.jump(&words)])
                } else {
                    self.send_results(&words)
                }
            }
            Terminator::Fail(text) => self.stop(Service::Fail, text),
            Terminator::Exit(status) => self.stop(Service::Exit, status),
        }
    }

    /// The words of what a terminator passes on, each array with a reference of its own.
    fn hand_on(&mut self, block: BlockId, operands: Run<Operand>) -> SmallVec<[Value; 8]> {
        let function = self.frame.function;
        let mut dying = SmallVec::<[_; 2]>::from_slice(self.frame.outline.releases.at(Point::End(block)));
        let mut words = SmallVec::new();
        for &operand in &function.operands[operands] {
            let (own, ty) = (self.read(operand), function.type_of(operand));
            if ty.scalar().is_none() {
                match dying.iter().position(|&value| operand.kind() == OperandKind::Value(value)) {
                    Some(position) => _ = dying.swap_remove(position),
                    None => self.retain(own[0]),
                }
            }
            words.extend_from_slice(&own[..word_count(ty)]);
        }
        words
    }

    #[inline]
    fn release_at(&mut self, point: Point) {
        for position in 0..self.frame.outline.releases.at(point).len() {
            let [header, _] = self.read(self.frame.outline.releases.at(point)[position].into());
            self.service(Service::Release, &[header]);
        }
    }

    fn stop(&mut self, service: Service, operand: Operand) {
        let [word, _] = self.read(operand);
        self.service(service, &[word]);
        self.builder.stop();
    }
}
