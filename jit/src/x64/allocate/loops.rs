//! Which values are in registers at the top of a loop.

use std::cmp::Reverse;

use stackc_lang::entity::{Entity, Table};

use super::Scan;
use super::edges::LEFT_BY_PARAMETERS;
use super::state::State;
use crate::lir::{Block, LoopId, Value};
use crate::x64::inst::{Need, Opcode, Position};
use crate::x64::register::Registers;

/// A use in an inner loop counts this many times as much, up to a depth beyond which the order no longer changes.
const INNER_WEIGHT: u64 = 8;
const DEPTH_WEIGHED: u32 = 6;
/// Invariants get this many registers even where a rare peak of pressure must spill them again.
const LEAST_INVARIANTS: usize = 3;
/// A loop with more levels inside it is not looked through, which would take time in proportion to their number.
const HEIGHT_SURVEYED: u32 = 16;
const KINDS: [Registers; 2] = [Registers::GENERAL, Registers::REAL];

/// A loop that the scan is in.
pub struct OpenLoop {
    pub first: Position,
    pub last: Position,
    pub header: State,
    /// The registers that its instructions overwrite.
    pub clobbers: Registers,
}

/// What a look through a loop found.
#[derive(Default)]
pub struct Survey {
    /// Zero outside a survey.
    tallies: Table<Value, Tally>,
    /// The values that it reads.
    read: Vec<Value>,
    /// The most values of its own that are live at once, for each kind of register.
    pressure: [usize; 2],
    clobbers: Registers,
    calls: Calls,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    weight: u64,
    uses: u32,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Calls {
    #[default]
    Never,
    Sometimes,
    Always,
}

impl Survey {
    fn count(&mut self, value: Value, weight: u64) {
        let tally = &mut self.tallies[value];
        self.read.extend((tally.uses == 0).then_some(value));
        *tally = Tally { weight: tally.weight + weight, uses: tally.uses + 1 };
    }
}

impl Scan<'_> {
    pub(super) fn enter_loop(&mut self, id: LoopId, preheader: Block) {
        self.continue_from(preheader);
        let (first, last) = (self.position, self.code.terminator(self.graph.loops[id].last));
        self.survey(id);
        let mut header = State::default();
        for kind in 0..KINDS.len() {
            self.plan(kind, preheader, &mut header);
        }
        let survey = &mut self.with.survey;
        survey.read.drain(..).for_each(|value| survey.tallies[value] = Tally::default());
        self.connect(preheader, self.block, header);
        self.with.open_loops.push(OpenLoop { first, last, header, clobbers: self.with.survey.clobbers });
        self.with.file.adopt(header);
    }

    fn survey(&mut self, id: LoopId) {
        let (graph, schedule, code, first) = (self.graph, self.schedule, &*self.code, self.position);
        let (survey, liveness, outer) = (&mut self.with.survey, &self.with.liveness, graph.loops[id]);
        if survey.tallies.len() < graph.nodes.len() {
            survey.tallies.reset(graph.nodes.len(), Tally::default());
        }
        (survey.pressure, survey.clobbers, survey.calls) = ([0; 2], Registers::NONE, Calls::Never);
        if outer.height > HEIGHT_SURVEYED {
            survey.calls = Calls::Always;
            return;
        }
        let kind = |value| usize::from(graph.ty(value).is_real());
        let mut live = [0usize; 2];
        // The furthest block that an edge seen so far leads to. Blocks before it can be skipped.
        let mut reach = outer.header;
        for block in (outer.header.index()..=outer.last.index()).map(Block::new) {
            let depth = graph.blocks[block].within.map_or(0, |id| graph.loops[id].depth - outer.depth);
            let weight = INNER_WEIGHT.pow(depth.min(DEPTH_WEIGHED)) * if reach <= block { 2 } else { 1 };
            graph.blocks[block]
                .parameters
                .iter()
                .filter(|&value| liveness.use_count(value) > 0)
                .for_each(|value| live[kind(value)] += 1);
            for position in code.blocks[block].iter() {
                let inst = &code.insts[position];
                let passed = (inst.opcode == Opcode::Jump).then(|| schedule.passed(graph, block)).into_iter().flatten();
                let needs = inst.reads().map(|(role, value)| (value, inst.need(role)));
                for (value, need) in needs.chain(passed.map(|(_, argument)| (argument, Need::Anywhere))) {
                    survey.count(value, if need == Need::Anywhere { 0 } else { weight });
                    if liveness.born(value) >= first && survey.tallies[value].uses == liveness.use_count(value) {
                        live[kind(value)] -= 1;
                    }
                }
                inst.results
                    .iter()
                    .filter(|&&value| value.is_some() && liveness.use_count(value) > 0)
                    .for_each(|&value| live[kind(value)] += 1);
                survey.pressure =
                    [survey.pressure[0].max(live[0] + inst.clobbers().len() / 2), survey.pressure[1].max(live[1])];
                match inst.opcode {
                    Opcode::Call(_) => {
                        survey.calls = survey.calls.max(if reach <= block { Calls::Always } else { Calls::Sometimes })
                    }
                    _ => survey.clobbers |= inst.clobbers(),
                }
            }
            reach = graph.successors(block).iter().copied().filter(|&next| next <= outer.last).fold(reach, Block::max);
        }
    }

    /// Fills one kind of register: with the loop's parameters, then the invariants that it uses most, and then, while
    /// there is room, whatever is in a register anyway.
    fn plan(&mut self, kind: usize, preheader: Block, header: &mut State) {
        let (registers, survey, entry) = (KINDS[kind], &self.with.survey, self.with.file.state);
        let is_of_kind = |value: Value| Registers::holding(self.graph.ty(value)) == registers;
        let by_weight = |&(value, _): &(Value, Value)| Reverse(survey.tallies[value].weight);
        let mut parameters: Vec<_> =
            self.schedule.passed(self.graph, preheader).filter(|&(value, _)| is_of_kind(value)).collect();
        parameters.sort_by_key(by_weight);
        parameters.truncate(registers.len() - LEFT_BY_PARAMETERS);

        let is_invariant = |value: Value| self.with.liveness.born(value) < self.position && is_of_kind(value);
        let used = survey.read.iter().copied().filter(|&value| is_invariant(value) && survey.tallies[value].weight > 0);
        let mut invariants: Vec<_> = used.map(|value| (value, value)).collect();
        invariants.sort_by_key(by_weight);
        let spare = registers.len().saturating_sub(survey.pressure[kind]);
        let room = match survey.calls {
            Calls::Always => 0,
            _ if invariants.len() <= spare => spare,
            _ => spare
                .saturating_sub(1)
                .max(LEAST_INVARIANTS.min((registers.len() - parameters.len()).saturating_sub(6))),
        };
        let idle = entry.contents().filter(|&(_, value)| is_of_kind(value) && survey.tallies[value].weight == 0);
        let idle = idle.filter(|&(_, value)| survey.calls == Calls::Never && !self.graph.nodes[value].op.is_constant());
        invariants.extend(idle.map(|(_, value)| (value, value)));
        let may_spill = survey.calls != Calls::Never || invariants.len() > spare;
        invariants.truncate(room.min(registers.len() - LEFT_BY_PARAMETERS - parameters.len()));

        // Whatever can stay where it is does so, before the rest is dealt out.
        let usable = registers - survey.clobbers;
        let mut homeless = Vec::new();
        let put = |header: &mut State, register, (value, source): (Value, Value)| {
            let stays_dirty = !may_spill && entry.find(value).is_some_and(|register| entry.dirty.contains(register));
            header.put(register, value, value != source || stays_dirty);
        };
        for &(value, source) in invariants.iter().chain(&parameters) {
            match entry.find(source).filter(|&register| (usable - header.occupied).contains(register)) {
                Some(register) => put(header, register, (value, source)),
                None => homeless.push((value, source)),
            }
        }
        for pair in homeless {
            let free = (usable - header.occupied).rather_without(Registers::CALLEE_SAVED);
            put(header, free.first().expect("the plan leaves registers for clobbers"), pair);
        }
        for (parameter, _) in parameters {
            header.find(parameter).into_iter().for_each(|register| self.with.hints.set(parameter, register));
        }
    }
}
