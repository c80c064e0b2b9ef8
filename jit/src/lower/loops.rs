//! Loops, and the ranges that hold on every pass.
//!
//! A loop is lowered on a guess about each parameter. If the back edge does not bear the guesses out, the loop is taken
//! back and lowered on weaker ones. Guesses are remembered, so a retry of an outer loop does not repeat those inside it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use stackc_lang::entity::{Entity, Run};
use stackc_lang::ir::{BlockId, FunctionId, Type};

use super::agenda::{Agenda, Target};
use super::{Lowering, is_wide, word_count, word_facts, word_type};
use crate::lir::Value;
use crate::optimise::{Arrival, Facts, Rule};

/// After this many wrong guesses about one loop, nothing more is guessed.
const RETRIES: usize = 2;
/// Each retry lowers all inner loops again, so below this depth only loops of few blocks are guessed about.
const GUESSED_DEPTH: usize = 6;
const FEW_BLOCKS: usize = 32;

/// For each word of each loop's parameters, the boldest guess that has not failed.
pub type Guesses = FxHashMap<(FunctionId, BlockId), Vec<Guess>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Guess {
    /// It never falls below where it starts.
    Rises,
    NonNegative,
    Nothing,
}

impl Guess {
    fn facts(self, ty: Type, initial: Facts) -> Facts {
        let any = word_facts(ty);
        let Some(schema) = ty.scalar().filter(|&schema| schema.is_whole() && !is_wide(schema)) else { return any };
        let most = any.most >> u32::from(schema.is_signed());
        match self {
            Self::Rises if initial.most <= most => Facts::between(initial.least, most),
            Self::NonNegative if initial.most <= most => Facts::between(0, most),
            _ => any,
        }
    }
}

/// One word of a loop's parameters.
#[derive(Clone, Copy)]
pub struct Variable {
    pub ty: Type,
    pub initial: Value,
    pub initial_facts: Facts,
    pub assumed: Facts,
}

/// The edges out of one pass.
pub struct Pass {
    pub back: Option<Arrival>,
    pub exits: Vec<(Target, Arrival)>,
    /// Where its checks start in [`Lowering::index_checks`].
    pub first_check: usize,
    /// The same in [`Lowering::elements_read`].
    pub first_read: usize,
}

impl Lowering<'_> {
    /// Lowers the loop whose header has just been entered from outside, and adds its exits to the agenda.
    pub(super) fn lower_loop(&mut self, header: BlockId, latch: BlockId, agenda: &mut Agenda) {
        // Loops may nest as deep as the checker allows, and this may be a small thread.
        let exits = stacker::maybe_grow(64 * 1024, 1024 * 1024, || {
            if self.should_unroll(header, latch) {
                self.unroll(header, latch)
            } else {
                self.lower_repeating(header, latch)
            }
        });
        exits.into_iter().for_each(|(target, exit)| agenda.add(target, [exit]));
    }

    pub(super) fn lower_pass(&mut self, header: BlockId, latch: BlockId) -> Pass {
        let mut pass = Pass {
            back: None,
            exits: Vec::new(),
            first_check: self.index_checks.len(),
            first_read: self.elements_read.len(),
        };
        let mut leaving = self.lower_range(header, latch);
        while let Some((target, arrivals)) = leaving.take(Target::Caller) {
            match target {
                Target::Back => pass.back = arrivals.first().copied(),
                _ => pass.exits.extend(arrivals.into_iter().map(|exit| (target, exit))),
            }
        }
        pass
    }

    fn lower_repeating(&mut self, header: BlockId, latch: BlockId) -> Vec<(Target, Arrival)> {
        let mut variables = self.variables(header);
        let key = (self.frame.function.id, header);
        let is_cheap = self.builder.loop_depth() < GUESSED_DEPTH || latch.index() - header.index() <= FEW_BLOCKS;
        let boldest = if is_cheap { Guess::Rises } else { Guess::Nothing };
        let mut guesses = self.guesses.remove(&key).unwrap_or_else(|| vec![boldest; variables.len()]);
        let growth = self.growth;
        let mut failures = 0;
        let (mut pass, observed) = loop {
            for (variable, guess) in variables.iter_mut().zip(&guesses) {
                variable.assumed = guess.facts(variable.ty, variable.initial_facts);
            }
            let pass = self.try_loop(header, latch, &variables);
            let observed = self.observe(&pass, &variables);
            if variables.iter().zip(&observed).all(|(variable, seen)| seen.implies(variable.assumed)) {
                break (pass, observed);
            }
            failures += 1;
            for ((guess, variable), seen) in guesses.iter_mut().zip(&variables).zip(observed) {
                let holds =
                    |weaker: &Guess| weaker >= guess && seen.implies(weaker.facts(variable.ty, variable.initial_facts));
                let weaker = [Guess::Rises, Guess::NonNegative].into_iter().find(holds).filter(|_| failures <= RETRIES);
                *guess = weaker.unwrap_or(Guess::Nothing);
            }
            self.discard(&pass, growth);
        };
        self.guesses.insert(key, guesses);
        // What was seen under guesses that proved true is true as well, and may be much narrower.
        let narrower =
            |(variable, seen): (&Variable, &Facts)| seen.most < variable.assumed.most / 2 || seen.zeros & 1 == 1;
        if self.builder.in_innermost_loop() && variables.iter().zip(&observed).any(narrower) {
            self.builder.rules.note(Rule::LoopRange);
            self.discard(&pass, growth);
            variables.iter_mut().zip(observed).for_each(|(variable, seen)| variable.assumed = seen);
            pass = self.try_loop(header, latch, &variables);
        }
        if self.builder.in_innermost_loop()
            && let Some(plan) = self.plan_fast_loop(header, latch, &variables, &pass, growth)
        {
            self.discard(&pass, growth - plan.growth);
            self.lower_fast_loop(header, latch, &mut variables, plan);
            if self.should_unroll(header, latch) {
                return self.unroll(header, latch);
            }
            pass = self.try_loop(header, latch, &variables);
            self.builder.mark_as_remainder();
        }
        self.builder.close_loop(pass.back);
        pass.exits
    }

    fn discard(&mut self, pass: &Pass, growth: usize) {
        self.builder.discard_loop();
        self.index_checks.truncate(pass.first_check);
        self.elements_read.truncate(pass.first_read);
        self.growth = growth;
    }

    fn variables(&mut self, header: BlockId) -> Vec<Variable> {
        let function = self.frame.function;
        let mut variables = Vec::new();
        for parameter in function.blocks[header].params.iter() {
            let (ty, words) = (function.types[parameter], self.read(parameter.into()));
            variables.extend(words[..word_count(ty)].iter().map(|&initial| {
                let initial_facts = within(ty, self.builder.facts(initial));
                Variable { ty, initial, initial_facts, assumed: initial_facts }
            }));
        }
        variables
    }

    fn try_loop(&mut self, header: BlockId, latch: BlockId, variables: &[Variable]) -> Pass {
        self.open_loop(header, latch, variables);
        self.lower_pass(header, latch)
    }

    pub(super) fn open_loop(&mut self, header: BlockId, latch: BlockId, variables: &[Variable]) -> Run<Value> {
        let initial: SmallVec<[Value; 8]> = variables.iter().map(|variable| variable.initial).collect();
        let parameters = self
            .builder
            .open_loop(&initial, variables.iter().map(|variable| (word_type(variable.ty), variable.assumed)));
        self.define_all(self.frame.function.blocks[header].params, parameters.iter());
        self.builder.site = self.frame.function.blocks[latch].site;
        self.poll();
        parameters
    }

    /// The facts of each variable over both ways into the header.
    fn observe(&self, pass: &Pass, variables: &[Variable]) -> Vec<Facts> {
        let mut observed: Vec<Facts> = variables.iter().map(|variable| variable.initial_facts).collect();
        let carried = pass.back.into_iter().flat_map(|back| self.builder.carried_facts(back));
        for ((seen, facts), variable) in observed.iter_mut().zip(carried).zip(variables) {
            *seen = seen.join(within(variable.ty, facts));
        }
        observed
    }
}

/// Facts as they bear on a word of this type. Those of Reals say nothing.
fn within(ty: Type, facts: Facts) -> Facts {
    let any = word_facts(ty);
    if word_type(ty).is_real() { any } else { facts.truncate(any.most.count_ones()) }
}
