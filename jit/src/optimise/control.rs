//! Leaving and entering blocks.
//!
//! A block is made only when code arrives in it, so blocks come out in order and none is unreachable. Until then the
//! edges that lead there are [`Arrival`]s.

use smallvec::SmallVec;
use stackc_lang::entity::Run;

use super::{Builder, Facts, Rule};
use crate::lir::{Arm, Block, BlockData, JumpTable, Node, Op, Terminator, Ty, Value};

/// An edge whose target does not exist yet.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    pub(super) from: Block,
    pub(super) way: Way,
    pub(super) carried: Run<Carried>,
}

impl Arrival {
    /// Whether this is the edge that a block's branch takes on 0.
    pub fn leaves_on_false(self, block: Block) -> bool {
        self.from == block && self.way == Way::Branch(false)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Way {
    Jump,
    Branch(bool),
    Table(Arm),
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
    pub fn table(&mut self, index: Value, entries: Vec<Arm>, count: usize) -> impl Iterator<Item = Arrival> + use<> {
        self.rules.note(Rule::JumpTable);
        let from = self.current;
        let table = self.graph.tables.push(JumpTable { targets: vec![from; count].into(), entries });
        self.finish(Terminator::Table { index, table });
        self.graph.tables[table].targets.keys().map(move |arm| Arrival {
            from,
            way: Way::Table(arm),
            carried: Run::EMPTY,
        })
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
