//! Leaving and entering blocks.
//!
//! A block is made only when code arrives in it, so blocks come out in order and none is unreachable. Until then the
//! edges that lead there are [`Arrival`]s.

use smallvec::SmallVec;
use stackc_lang::entity::{Entity, Run};

use super::{Builder, Facts, Rule, transfer};
use crate::lir::{Block, BlockData, IntOp, JumpTable, Node, Op, Terminator, Ty, Value};

/// The most cycles of work that a branch's sides may do, with their conditional moves, in place of the branch.
const SPECULATION_BUDGET: usize = 9;

/// An edge whose target does not exist yet.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    pub(super) from: Block,
    way: Way,
    pub(super) carried: Run<Carried>,
}

impl Arrival {
    /// Whether this is the edge that a block's branch takes on 0.
    pub fn leaves_on_false(self, block: Block) -> bool {
        self.from == block && self.way == Way::Branch(false)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    Jump,
    Branch(bool),
    Table(usize),
}

/// An argument of a jump, with what was known about it there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Carried {
    pub value: Value,
    pub facts: Facts,
}

impl Builder {
    pub fn jump(&mut self, arguments: &[Value]) -> Arrival {
        let knowledge = &self.knowledge;
        let carried = self.carried.add(arguments.iter().map(|&value| Carried { value, facts: knowledge.facts(value) }));
        self.graph.blocks[self.current].site = self.site;
        Arrival { from: self.current, way: Way::Jump, carried }
    }

    /// The same edge, with more values after those that it carries.
    pub fn carry_also(&mut self, arrival: Arrival, more: &[Value]) -> Arrival {
        let all: Vec<Value> = self.carried_values(arrival).chain(more.iter().copied()).collect();
        Arrival { carried: self.jump(&all).carried, ..arrival }
    }

    /// The edges on which the condition holds and fails, where they can be taken.
    pub fn branch(&mut self, condition: Value) -> [Option<Arrival>; 2] {
        self.graph.blocks[self.current].site = self.site;
        self.branch_from(self.current, Carried { value: condition, facts: self.facts(condition) }, Run::EMPTY)
    }

    /// Turns a jump into a branch on one of the words that it carries. Both edges carry them all.
    pub fn branch_instead(&mut self, jump: Arrival, position: usize) -> [Option<Arrival>; 2] {
        self.rules.note(Rule::ThreadJump);
        self.branch_from(jump.from, self.carried[jump.carried][position], jump.carried)
    }

    fn branch_from(&mut self, from: Block, condition: Carried, carried: Run<Carried>) -> [Option<Arrival>; 2] {
        let by = |way| Arrival { from, way, carried };
        match condition.facts.constant() {
            Some(bits) => [bits != 0, bits == 0].map(|taken| taken.then(|| by(Way::Jump))),
            None => {
                self.graph.blocks[from].terminator =
                    Terminator::Branch { condition: condition.value, targets: [from; 2] };
                [true, false].map(|holds| Some(by(Way::Branch(holds))))
            }
        }
    }

    /// Jumps through a table whose entries number `count` targets, each of which occurs.
    pub fn table(&mut self, index: Value, entries: Vec<usize>, count: usize) -> impl Iterator<Item = Arrival> + use<> {
        self.rules.note(Rule::JumpTable);
        let from = self.current;
        self.finish(Terminator::Table { index, table: self.graph.tables.len() });
        self.graph.tables.push(JumpTable { targets: vec![from; count], entries });
        (0..count).map(move |target| Arrival { from, way: Way::Table(target), carried: Run::EMPTY })
    }

    pub fn leave(&mut self, results: &[Value]) {
        let results = self.graph.values.add(results.iter().copied());
        self.finish(Terminator::Return(results));
    }

    pub fn stop(&mut self) {
        self.finish(Terminator::Stop);
    }

    fn finish(&mut self, terminator: Terminator) {
        let block = &mut self.graph.blocks[self.current];
        (block.terminator, block.site) = (terminator, self.site);
    }

    /// Goes on where these edges meet, and adds the values that they carry, of these types, to `values`.
    pub fn arrive(&mut self, arrivals: &[Arrival], types: &[Ty], values: &mut Vec<Value>) {
        if let [only] = *arrivals {
            self.follow(only);
            for position in 0..types.len() {
                let Carried { value, facts } = self.carried[only.carried][position];
                self.sharpen(value, facts);
                values.push(value);
            }
        } else if !self.arrive_without_branch(arrivals, types, values) {
            self.merge(arrivals, types, values);
        }
    }

    /// Goes on at the end of one edge.
    pub fn follow(&mut self, arrival: Arrival) {
        let same_loop = self.graph.blocks[arrival.from].within == self.open_loops.last().map(|open| open.id);
        if arrival.way == Way::Jump && arrival.from == self.current && same_loop {
            return;
        }
        let block = self.start_block(&[arrival.from]);
        match (arrival.way, &mut self.graph.blocks[arrival.from].terminator) {
            (Way::Branch(holds), Terminator::Branch { condition, targets }) => {
                targets[usize::from(!holds)] = block;
                let condition = *condition;
                self.assume(condition, holds);
            }
            (Way::Table(target), Terminator::Table { table, .. }) => self.graph.tables[*table].targets[target] = block,
            (_, terminator) => *terminator = Terminator::Jump { target: block, arguments: Run::EMPTY },
        }
    }

    fn merge(&mut self, arrivals: &[Arrival], types: &[Ty], values: &mut Vec<Value>) {
        let mut sources = SmallVec::<[Block; 4]>::new();
        for &arrival in arrivals {
            // Moves need a block of their own on an edge from a branch.
            if arrival.way != Way::Jump {
                self.follow(arrival);
            }
            sources.push(if arrival.way == Way::Jump { arrival.from } else { self.current });
        }
        let target = self.start_block(&sources);
        let mut differing = SmallVec::<[usize; 8]>::new();
        let first = self.graph.nodes.len();
        for (position, &ty) in types.iter().enumerate() {
            let one = self.carried[arrivals[0].carried][position];
            let all = arrivals.iter().map(|arrival| self.carried[arrival.carried][position]);
            let (same, facts) = all.fold((true, one.facts), |(same, facts), other| {
                (same && other.value == one.value, facts.join(other.facts))
            });
            if same {
                values.push(one.value);
            } else {
                differing.push(position);
                values.push(self.append(Node::new(Op::Parameter, ty, []), facts.truncate(ty.width())));
            }
        }
        self.graph.blocks[target].parameters = Run::new(first..self.graph.nodes.len());
        for (arrival, source) in arrivals.iter().zip(sources) {
            let carried = &self.carried[arrival.carried];
            let arguments = self.graph.values.add(differing.iter().map(|&position| carried[position].value));
            self.graph.blocks[source].terminator = Terminator::Jump { target, arguments };
        }
    }

    /// If-conversion. Where the edges are the two short sides of the last branch, runs both sides and chooses between
    /// what they carry. Otherwise does nothing, and says so.
    pub fn arrive_without_branch(&mut self, arrivals: &[Arrival], types: &[Ty], values: &mut Vec<Value>) -> bool {
        let Some((fork, condition, sides)) = self.last_diamond(arrivals) else { return false };
        let carried = |position| sides.map(|side| self.carried[side.carried][position]);
        let choices = (0..types.len()).filter(|&position| carried(position)[0].value != carried(position)[1].value);
        let mut cost =
            choices.map(|position| if types[position].is_real() { SPECULATION_BUDGET + 1 } else { 1 }).sum::<usize>();
        let added = Run::<Value>::new(self.graph.blocks[fork.next()].parameters.range().start..self.graph.nodes.len());
        let moved = |builder: &Self, value: Value| builder.graph.places[value].block > fork;
        for value in added.iter().filter(|&value| moved(self, value)) {
            cost += speculation_cost(self.graph.nodes[value].op);
            if cost > SPECULATION_BUDGET {
                return false;
            }
        }
        if cost > SPECULATION_BUDGET {
            return false;
        }
        self.rules.note(Rule::IfConvert);
        self.knowledge.rewind(fork, self.graph.nodes.len());
        for value in added.iter() {
            if moved(self, value) {
                self.graph.places[value].block = fork;
                self.knowledge.redefine(value, transfer::anywhere(self.graph.nodes[value]));
            }
        }
        self.graph.blocks.truncate(fork.index() + 1);
        self.current = fork;
        for (position, &ty) in types.iter().enumerate() {
            let [then, otherwise] = sides.map(|side| self.carried[side.carried][position]);
            values.push(self.select_with(
                ty,
                condition,
                [then.value, otherwise.value],
                then.facts.join(otherwise.facts),
            ));
        }
        true
    }

    /// The block that branches to the last two blocks, its condition, and their edges, the side of truth first.
    fn last_diamond(&self, arrivals: &[Arrival]) -> Option<(Block, Value, [Arrival; 2])> {
        let &[a @ Arrival { way: Way::Jump, .. }, b @ Arrival { way: Way::Jump, .. }] = arrivals else { return None };
        let fork = Block::new(self.current.index().checked_sub(2)?);
        let Terminator::Branch { condition, targets } = self.graph.blocks[fork].terminator else { return None };
        let sides = [[a, b], [b, a]].into_iter().find(|sides| sides.map(|side| side.from) == targets)?;
        let within = self.open_loops.last().map(|open| open.id);
        let level =
            [fork, fork.next(), self.current].into_iter().all(|block| self.graph.blocks[block].within == within);
        (level && a.from > fork && b.from > fork && self.knowledge.is_open(fork)).then_some((fork, condition, sides))
    }

    pub(super) fn start_block(&mut self, predecessors: &[Block]) -> Block {
        self.knowledge.enter(predecessors);
        self.current = self.graph.blocks.push(BlockData {
            parameters: Run::new(self.graph.nodes.len()..self.graph.nodes.len()),
            predecessors: self.graph.predecessors.add(predecessors.iter().copied()),
            within: self.open_loops.last().map(|open| open.id),
            terminator: Terminator::Stop,
            site: self.site,
        });
        self.current
    }

    pub(super) fn add_parameters(&mut self, parameters: impl Iterator<Item = (Ty, Facts)>) -> Run<Value> {
        let first = self.graph.nodes.len();
        for (ty, facts) in parameters {
            self.append(Node::new(Op::Parameter, ty, []), facts);
        }
        let added = Run::new(first..self.graph.nodes.len());
        self.graph.blocks[self.current].parameters = added;
        added
    }
}

/// Roughly the cycles that a node takes, or more than the budget if it must stay behind its branch.
fn speculation_cost(op: Op) -> usize {
    match op {
        Op::Second => 0,
        Op::Int(IntOp::Mul) | Op::MulWide(_) | Op::Field(_) => 3,
        Op::Real(_) | Op::Sqrt | Op::Floor | Op::Ceil | Op::IntToReal | Op::RealToInt(_) => SPECULATION_BUDGET + 1,
        _ if op.may_speculate() => 1,
        _ => SPECULATION_BUDGET + 1,
    }
}
